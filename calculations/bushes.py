"""A pressed bush that must give its running clearance without being reamed."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Literal

from calculations.errors import require
from calculations.fits import Fit
from calculations.iso286 import Limits, clean, mid_deviation_um
from calculations.laws import Normal, normal_quantile
from calculations.ranges import between, not_negative

Compensating = Literal["hole", "shaft", "both"]


def scatter_at_risk(risk: float) -> float:
    """k in σ = k·T/6, when the share `risk` of a link's sizes falls outside its tolerance.

    >>> round(scatter_at_risk(0.02), 2)
    1.29
    """
    require(1e-9 <= risk <= 0.5, f"the risk must be a share above 0 and up to 50 %, not {100 * risk:g} %")
    return 3 / normal_quantile(1 - risk / 2)


@dataclass(frozen=True)
class PressedBush:
    """Pressing takes `shrinkage_um` of the clearance of `running`, with a full range of `range_um`.

    It is the same whether the bush's bore closes in a housing or its outside grows on a shaft.
    """

    running: Fit
    shrinkage_um: float
    range_um: float

    def __post_init__(self) -> None:
        require(self.running.kind == "clearance", f"{self.running} is not a clearance fit")
        require(
            self.running.hole.tolerance_um * self.running.shaft.tolerance_um > 0,
            "both parts need a tolerance",
        )
        not_negative(mean_shrinkage=self.shrinkage_um, range_of_the_shrinkage=self.range_um)
        require(
            self.range_um <= 2 * self.shrinkage_um,
            "the range of the shrinkage cannot exceed twice its mean: pressing never adds clearance",
        )

    def won_um(self, scatter: float) -> float:
        """T*, the tolerance that is gained by accepting the risk behind this k."""
        between(0.3, 5, relative_scatter=scatter)
        return (scatter - 1) * math.hypot(self.running.probable_tolerance_um, self.range_um)

    def worst_case_um(self, compensating: Compensating = "hole") -> float:
        """The tolerance left to the compensating parts at no risk. It may be negative."""
        return self._tolerance_um(compensating) - self.range_um

    def shifted(self, compensating: Compensating = "hole", narrowed_um: float = 0.0) -> Fit:
        """The sizes to machine: moved by the mean shrinkage, and narrowed in proportion to their widths."""
        scale = 1 - narrowed_um / self._tolerance_um(compensating)
        require(
            scale > 0,
            "the scatter of the shrinkage leaves no tolerance; share it between both parts, or ream",
        )
        hole, shaft = self.running.hole, self.running.shaft
        shift_um = self.shrinkage_um / 2 if compensating == "both" else self.shrinkage_um
        return Fit(
            hole if compensating == "shaft" else _moved(hole, shift_um, scale),
            shaft if compensating == "hole" else _moved(shaft, -shift_um, scale),
        )

    def compensated(self, scatter: float, compensating: Compensating = "hole") -> Fit:
        return self.shifted(compensating, self.range_um - self.won_um(scatter))

    def clearance_um(self, machined: Fit, scatter: float) -> Normal:
        """After pressing, when sizes and shrinkage are normal with σ = k·T/6."""
        spread_um = scatter * math.hypot(machined.probable_tolerance_um, self.range_um)
        return Normal(-machined.mean_interference_um - self.shrinkage_um, spread_um / 6)

    def rejects(self, machined: Fit, scatter: float) -> tuple[float, float]:
        """The shares that are too tight, and can be reamed, and too loose."""
        law = self.clearance_um(machined, scatter)
        return law.below(self.running.min_clearance_um), law.above(self.running.max_clearance_um)

    def _tolerance_um(self, compensating: Compensating) -> float:
        parts: dict[str, Limits | Fit] = {"hole": self.running.hole, "shaft": self.running.shaft}
        return parts.get(compensating, self.running).tolerance_um


def _moved(size: Limits, shift_um: float, scale: float) -> Limits:
    middle_um, half_um = mid_deviation_um(size) + shift_um, scale * size.tolerance_um / 2
    return Limits(size.size_mm, clean(middle_um + half_um), clean(middle_um - half_um))
