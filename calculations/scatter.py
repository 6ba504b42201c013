"""How a process's scatter meets a tolerance: capability, and the defects of parts and of joints."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from calculations.errors import require
from calculations.integrals import atoms, expectation, landmarks, weighted_sum
from calculations.iso286 import Limits, Side
from calculations.laws import Law, Normal
from calculations.ranges import finite, positive, require_range


def capable(limits: Limits, cp: float = 1.0, shift: float = 0.0) -> Normal:
    """The sizes, mm, of a process of capability `cp`, set `shift` tolerances (Kn) above mid-tolerance."""
    positive(capability_Cp=cp)
    finite(setting_coefficient=shift)
    require(limits.tolerance_um > 0, f"{limits} has no tolerance, so no scatter follows from it")
    return Normal(limits.mid_mm + shift * limits.tolerance_mm, limits.tolerance_mm / (6 * cp))


@dataclass(frozen=True)
class Capability:
    """A process against its tolerance. Shares are fractions of all parts."""

    mean_mm: float
    sd_mm: float
    limits: Limits
    below: float
    above: float
    side: Side | None
    warnings: tuple[str, ...]

    @property
    def spread_um(self) -> float:
        """ω = 6σ."""
        return 6000 * self.sd_mm

    @property
    def offset_um(self) -> float:
        """How far the mean lies above mid-tolerance."""
        return 1000 * (self.mean_mm - self.limits.mid_mm)

    @property
    def accuracy(self) -> float:
        """Kt: above 1, the scatter is wider than the tolerance."""
        return self.spread_um / self.limits.tolerance_um

    @property
    def setting(self) -> float:
        """Kn."""
        return self.offset_um / self.limits.tolerance_um

    @property
    def cp(self) -> float:
        return 1 / self.accuracy

    @property
    def cpk(self) -> float:
        return self.cp * (1 - 2 * abs(self.setting))

    @property
    def defective(self) -> float:
        return self.below + self.above

    @property
    def repairable(self) -> float | None:
        """The share with metal left to remove; None when the size is not known to be a hole or a shaft."""
        return {"hole": self.below, "shaft": self.above, None: None}[self.side]

    @property
    def irreparable(self) -> float | None:
        return {"hole": self.above, "shaft": self.below, None: None}[self.side]


def capability(law: Law, limits: Limits, side: Side | None = None) -> Capability:
    """Coefficients and defect shares of sizes, mm, that follow `law`. `side` is for explicit deviations.

    >>> from calculations import parse_size
    >>> round(capability(Normal(50.016, 0.012), parse_size("50H8")).repairable, 4)
    0.0912
    """
    require(limits.tolerance_um > 0, f"{limits} has no tolerance to compare a scatter with")
    require(law.sd > 0, "the sizes do not scatter at all; give a deviation above zero, or finer readings")
    require(not (side and limits.side) or side == limits.side, f"{limits} is a {limits.side}, not a {side}")
    below, above = law.below(limits.low_mm), law.above(limits.high_mm)
    warnings = list(mismatch_warnings(below + above, "parts"))
    if not isinstance(law, Normal):
        warnings.append("Kt, Cp and Cpk take 6σ as the spread, which suits a normal law; go by the shares.")
    return Capability(law.mean, law.sd, limits, below, above, side or limits.side, tuple(warnings))


def mismatch_warnings(defective: float, things: str) -> tuple[str, ...]:
    """Next to nothing within the limits is more often a slip in the input than a finding."""
    if defective < 0.99:
        return ()
    return (f"Nearly all {things} are outside the limits. Check that sizes and limits are both in mm.",)


def difference_tails(first: Law, second: Law, low: float, high: float) -> tuple[float, float]:
    """The shares of random pairs in which first − second is below `low`, and above `high`.

    With a shaft first these are a joint's loose and tight shares. A limit may be infinite.
    """
    require_range(low, high, "limits")
    if isinstance(first, Normal) and isinstance(second, Normal):
        difference = weighted_sum([(1, first), (-1, second)])
        return difference.below(low), difference.above(high)
    if atoms(first):
        if atoms(second):
            return _counted_tails(first, second, low, high)
        above, below = difference_tails(second, first, -high, -low)
        return below, above
    marks = landmarks(first)
    return (
        expectation(second, lambda value: first.below(value + low), (mark - low for mark in marks)),
        expectation(second, lambda value: first.above(value + high), (mark - high for mark in marks)),
    )


def _counted_tails(first: Law, second: Law, low: float, high: float) -> tuple[float, float]:
    firsts, seconds = atoms(first), atoms(second)
    assert firsts and seconds
    values, cumulative = firsts[0].round(9), np.append(0.0, firsts[1].cumsum())
    below = cumulative[np.searchsorted(values, (seconds[0] + low).round(9))]
    above = cumulative[-1] - cumulative[np.searchsorted(values, (seconds[0] + high).round(9), "right")]
    return min(1.0, float(below @ seconds[1])), min(1.0, float(above @ seconds[1]))


@dataclass(frozen=True)
class JointDefects:
    """Joints of unscreened parts, paired at random. Shares are fractions of all joints."""

    mean_interference_mm: float
    sd_mm: float
    loose: float
    tight: float
    warnings: tuple[str, ...]

    @property
    def defective(self) -> float:
        return self.loose + self.tight


def joint_defects(hole: Law, shaft: Law, interference_mm: tuple[float, float]) -> JointDefects:
    """The joints whose interference is outside its limits. A clearance is a negative interference."""
    loose, tight = difference_tails(shaft, hole, *interference_mm)
    warnings = mismatch_warnings(loose + tight, "joints")
    return JointDefects(shaft.mean - hole.mean, math.hypot(shaft.sd, hole.sd), loose, tight, warnings)
