"""The YAML files of `calc locating`, `spare-parts`, `restoration` and `effect`."""

from __future__ import annotations

import math
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from calculations import economics, locating, spare_parts
from processmodel.errors import InputError
from processmodel.names import Names, suggestion
from repairsim.calc.tolerance_files import Size
from simulation.study import units
from simulation.study.figures import Above0, Extent, From0, Gap
from simulation.study.values import Money, Number, Section, Share


def _ratio(value: object) -> float:
    """A number, a percentage or a fraction such as 20/26."""
    text = units.text_of(value, "a number, a percentage or a fraction")
    if text.endswith("%"):
        return units.decimal(text[:-1].strip()) / 100
    above, slash, below = text.partition("/")
    divisor = units.number(below) if slash else 1.0
    if not divisor:
        raise ValueError(f"'{text}' divides by zero. Correct it.")
    return units.number(above) / divisor


Ratio = Annotated[float, BeforeValidator(_ratio), Field(ge=0)]


class Flatness(Section):
    base: Gap
    guide: Gap
    stop: Gap


class Squareness(Section):
    guide_to_base: Gap
    stop_to_base: Gap
    stop_to_guide: Gap


class Row(Section):
    spacing: Extent
    overhang: Gap


class LocatingFile(Section):
    name: str = "Locating error"
    height: Size
    width: Size
    length: Size
    flatness: Flatness
    squareness: Squareness
    supports: Literal["pointed", "spherical", "flat", "plates"]
    layout: Literal[1, 2]
    across_base: Row
    along_base: Row
    along_guide: Row
    height_reach: Extent
    width_reach: Extent

    def errors_mm(self) -> tuple[float, float, float]:
        faces = {"across_base": self.width, "along_base": self.length, "along_guide": self.length}
        rows = [locating.Row(getattr(self, key).spacing, getattr(self, key).overhang) for key in faces]
        for (key, face), row in zip(faces.items(), rows, strict=True):
            if row.spacing_mm + row.overhang_mm > face.size_mm:
                cause = f"spacing and overhang come to more than the face's {face.size_mm:g} mm"
                raise InputError(cause, "Check both.", key=(key,))
        shape = locating.SUPPORT_SHAPES[self.supports]
        fixture = locating.Fixture(
            rows[0], rows[1], rows[2], self.height_reach, self.width_reach, shape, self.layout
        )
        form = locating.FormErrors(**dict(self.flatness), **dict(self.squareness))
        return locating.locating_errors_mm(self.height.size_mm, self.width.size_mm, form, fixture)


class PartsFile(Section):
    """Each part has a `price` and a value for each property, or a `quality` that is already scored."""

    name: str = "Spare parts"
    currency: str = ""
    groups: dict[str, dict[str, Literal["more", "less"]]] = Field(default_factory=dict)
    judgements: dict[str, dict[str, Ratio]] = Field(default_factory=dict)
    weights: dict[str, Ratio] = Field(default_factory=dict)
    from_zero: bool = False
    price_weight: Share = 0.7
    parts: dict[str, dict[str, Number]] = Field(min_length=2)

    @model_validator(mode="after")
    def _complete(self) -> Self:
        self.not_both("judgements", "weights")
        self.only_with("groups", "judgements", "weights", "from_zero")
        wanted = ["price", *([name for group in self.groups.values() for name in group] or ["quality"])]
        for part, values in self.parts.items():
            for name in values:
                if name not in wanted:
                    raise InputError(
                        f"unknown key '{name}'", suggestion(name, wanted), key=("parts", part, name)
                    )
            if lacking := [name for name in wanted if name not in values]:
                raise InputError(f"'{lacking[0]}' is missing", "Add it.", key=("parts", part))
        return self

    def _group(self, name: str, *key: str) -> str:
        return Names.of("group", self.groups).find(name, key)

    def group_weights(self) -> spare_parts.Weights:
        if self.weights:
            return spare_parts.given_weights(
                {self._group(name, "weights", name): w for name, w in self.weights.items()}
            )
        if not self.judgements:
            return spare_parts.given_weights(dict.fromkeys(self.groups, 1.0))
        pairs = {
            (self._group(first, "judgements", first), self._group(second, "judgements", first, second)): times
            for first, row in self.judgements.items()
            for second, times in row.items()
        }
        return spare_parts.judged_weights(list(self.groups), pairs)

    def _column(self, name: str) -> tuple[float, ...]:
        return tuple(values[name] for values in self.parts.values())

    def offers(self) -> list[spare_parts.Offer]:
        groups = {
            group: [
                spare_parts.Property(name, self._column(name), better == "more")
                for name, better in properties.items()
            ]
            for group, properties in self.groups.items()
        }
        scores = (
            spare_parts.qualities(groups, self.group_weights(), from_zero=self.from_zero)
            if groups
            else self._column("quality")
        )
        return list(map(spare_parts.Offer, self.parts, scores, self._column("price")))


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
