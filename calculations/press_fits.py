"""Standard fits against a window of interference, and the chance that one slips."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

from calculations.errors import CalculationError, require
from calculations.fits import Fit
from calculations.interference import HubJoint, Window
from calculations.iso286 import LETTERS, Limits, limits, split_class
from calculations.laws import Law, Normal, normal_cdf
from calculations.ranges import between, not_negative
from calculations.scatter import JointDefects, joint_defects


@dataclass(frozen=True)
class Candidate:
    """A fit's worst cases against a window. A negative reserve is a miss, however small."""

    fit: Fit
    window_um: tuple[float, float]

    @property
    def service_reserve_um(self) -> float:
        return self.fit.min_interference_um - self.window_um[0]

    @property
    def strength_reserve_um(self) -> float:
        return self.window_um[1] - self.fit.max_interference_um

    @property
    def least_reserve_um(self) -> float:
        return min(self.service_reserve_um, self.strength_reserve_um)

    @property
    def passes(self) -> bool:
        return self.least_reserve_um >= 0

    @property
    def accuracy_reserve(self) -> float:
        """The window's width over the fit's tolerance."""
        width_um = max(0.0, self.window_um[1] - self.window_um[0])
        return width_um / self.fit.tolerance_um if self.fit.tolerance_um else math.inf

    def defects(self, hole: Law, shaft: Law) -> JointDefects:
        """Unscreened parts of these sizes, mm: `loose` joints may slip, and `tight` ones yield."""
        return joint_defects(hole, shaft, (self.window_um[0] / 1000, self.window_um[1] / 1000))


def _shafts(size_mm: float, grades: range) -> Iterator[Limits]:
    for letter in LETTERS[LETTERS.index("n") :]:
        for grade in grades:
            with suppress(CalculationError):  # not every letter exists at every size
                yield limits(size_mm, f"{letter}{grade}")


def standard_fits(
    size_mm: float, window_um: tuple[float, float], holes: Sequence[str] = ("H7", "H8"), finest_grade: int = 6
) -> tuple[Candidate, ...]:
    """Every fit of these holes with a shaft no coarser than the hole.

    Those that pass come first, the coarsest and so cheapest leading. The others follow, nearest miss first.

    >>> str(standard_fits(50, (37.74, 116.98))[0].fit)
    '50H8/v7'
    """
    between(1, 18, finest_grade=finest_grade)
    require(bool(holes), "give at least one class of hole")
    candidates = []
    for hole in dict.fromkeys(limits(size_mm, name) for name in holes):
        grade = split_class(hole.name)[1]
        shafts = _shafts(size_mm, range(min(finest_grade, grade), grade + 1))
        candidates += [Candidate(Fit(hole, shaft), window_um) for shaft in shafts]
    return tuple(
        sorted(candidates, key=lambda each: (-each.passes * each.fit.tolerance_um, -each.least_reserve_um))
    )


def grip_torque(joint: HubJoint, window: Window, friction: float, interference_um: Normal) -> Normal:
    """The torque, N·m, that friction holds. Only the interference scatters, and nothing yields."""
    nm_per_um = friction * joint.contact_mm2 * joint.size_mm / 2000 / joint.compliance_um_per_mpa
    return Normal(nm_per_um * (interference_um.mean - window.losses_um), nm_per_um * interference_um.sd)


def slip_probability(grip: Normal, peak_nm: float, peak_sd_nm: float) -> float:
    """The chance that a normal peak torque exceeds the grip."""
    not_negative(peak_torque=peak_nm, deviation_of_the_peak_torque=peak_sd_nm)
    return normal_cdf((peak_nm - grip.mean) / math.hypot(grip.sd, peak_sd_nm))
