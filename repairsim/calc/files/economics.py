"""The YAML files of `calc restoration` and `calc effect`."""

from __future__ import annotations

import math
from typing import Annotated, Self

from pydantic import Field, model_validator

from calculations import economics
from processmodel.names import Names
from repairsim.calc.files import Ratio
from simulation.study.figures import Above0, From0
from simulation.study.values import Money, Section, Share


class RestorationFile(Section):
    name: str = "Restoration"
    currency: str = ""
    costs: dict[str, Money] = Field(min_length=1)
    new_price: Above0
    life: Ratio = 1.0
    per_year: Above0 | None = None
    investment: Money | None = None

    @model_validator(mode="after")
    def _has_a_volume(self) -> Self:
        self.only_with("per_year", "investment")
        return self


class Crop(Section):
    hectares_per_day: From0
    yield_per_hectare: From0
    price: Money


class EffectFile(Section):
    """All figures are for one machine and one year."""

    name: str = "Yearly effect"
    currency: str = ""
    running_hours: Above0
    failures: dict[str, From0] = Field(min_length=1)
    removes: dict[str, Annotated[Ratio, Field(le=1)]] = Field(min_length=1)
    labour_hours: From0
    downtime_days: From0
    wage: Money
    social_charges: Share
    downtime_cost: Money | None = None
    crop: Crop | None = None
    investment: Money | None = None

    @model_validator(mode="after")
    def _one_loss(self) -> Self:
        self.one_of("downtime_cost", "crop")
        return self

    def years(self) -> tuple[economics.MachineYear, economics.MachineYear]:
        """Before and after the change."""
        crop, kinds = self.crop, Names.of("kind of failure", self.failures)
        per_day = (
            economics.crop_loss_per_day(crop.hectares_per_day, crop.yield_per_hectare, crop.price)
            if crop
            else self.downtime_cost or 0.0
        )
        removed = [
            share * self.failures[kinds.find(kind, ("removes", kind))] for kind, share in self.removes.items()
        ]
        before = economics.MachineYear(
            self.running_hours,
            math.fsum(self.failures.values()),
            self.labour_hours,
            self.downtime_days,
            self.wage,
            self.social_charges,
            per_day,
        )
        return before, before.without(math.fsum(removed))
