"""The YAML file of `calc gauge-cost`."""

from __future__ import annotations

from pydantic import Field

from calculations.gauges import YearlyCost, coarse_warnings, risks, yearly_losses
from calculations.iso286 import Limits
from processmodel.errors import InputError
from repairsim.calc.files import SizeOrRange, ends_mm
from simulation.study.figures import Gap
from simulation.study.values import Money, Section, SizeLaw


class GaugeEntry(Section):
    measuring: Money
    losses: Money | None = None
    sigma: Gap | None = None
    price: Money | None = None


class PartsEntry(Section):
    limits: SizeOrRange
    law: SizeLaw
    per_year: Money
    false_accept_cost: Money
    false_reject_cost: Money


class GaugeFile(Section):
    currency: str = ""
    parts: PartsEntry | None = None
    gauges: dict[str, GaugeEntry] = Field(min_length=1)

    def yearly_cost(self, name: str, warnings: list[str]) -> YearlyCost:
        gauge, parts = self.gauges[name], self.parts
        if gauge.losses is not None and gauge.sigma is None:
            return YearlyCost(gauge.measuring, gauge.losses)
        if gauge.losses is not None or gauge.sigma is None or parts is None:
            remedy = "Give either 'losses', or 'sigma' together with the file's 'parts'."
            raise InputError("the gauge needs exactly one source of its losses", remedy, key=("gauges", name))
        limits_mm = ends_mm(parts.limits)
        risk = risks(parts.law, gauge.sigma, limits_mm)
        warnings += parts.limits.warnings if isinstance(parts.limits, Limits) else ()
        warnings += [
            *(f"'{name}': {each}" for each in coarse_warnings(gauge.sigma, limits_mm)),
            *risk.warnings,
        ]
        losses = yearly_losses(risk, parts.per_year, parts.false_accept_cost, parts.false_reject_cost)
        return YearlyCost(gauge.measuring, losses)
