"""What a gauge's error does to the verdict on a part, and what that costs."""

from __future__ import annotations

import math
from dataclasses import dataclass

from calculations.errors import require
from calculations.integrals import atoms, expectation, landmarks, share_between
from calculations.laws import Law, Normal
from calculations.ranges import Range, require_range
from calculations.scatter import mismatch_warnings


@dataclass(frozen=True)
class Risks:
    """Fractions of all inspected parts."""

    false_accept: float
    false_reject: float
    defective: float
    warnings: tuple[str, ...] = ()

    @property
    def accepted(self) -> float:
        return min(1.0, max(0.0, 1 - self.defective - self.false_reject + self.false_accept))

    @property
    def defective_among_accepted(self) -> float | None:
        """What the next operation sees; None when next to nothing is accepted."""
        return min(1.0, self.false_accept / self.accepted) if self.accepted > 1e-9 else None


def risks(law: Law, sigma: float, limits: Range, accept: Range | None = None) -> Risks:
    """Wrong verdicts on sizes that follow `law`, read with an unbiased normal error of deviation `sigma`.

    A part is good within `limits`, and passes if it reads within `accept`, by default the same.
    Any limit may be infinite. All figures share one unit.

    >>> round(risks(Normal(0, 1), 0.25, (-2, 2)).false_accept, 7)
    0.0080061
    """
    accept = limits if accept is None else accept
    require(0 <= sigma < math.inf, f"a gauge's standard deviation must be zero or more, not {sigma:g}")
    require_range(*limits, "limits")
    require_range(*accept, "acceptance limits")
    if sigma == 0:
        wrong = _bad_within(law, limits, accept), _bad_within(law, accept, limits)
    elif atoms(law):
        wrong = _over_sizes(law, sigma, limits, accept)
    else:
        wrong = _over_errors(law, sigma, limits, accept)
    defective = law.below(limits[0]) + law.above(limits[1])
    return Risks(*wrong, defective, mismatch_warnings(defective, "parts"))


def _bad_within(law: Law, good: Range, within: Range) -> float:
    """The share of sizes that are in the range `within` but not in `good`."""
    both = max(good[0], within[0]), min(good[1], within[1])
    return max(0.0, share_between(law, *within) - share_between(law, *both))


def _over_sizes(law: Law, sigma: float, limits: Range, accept: Range) -> tuple[float, float]:
    error = Normal(0, sigma)

    def passes_if_bad(size: float) -> float:
        return (
            0 if limits[0] <= size <= limits[1] else share_between(error, accept[0] - size, accept[1] - size)
        )

    def fails_if_good(size: float) -> float:
        good = limits[0] <= size <= limits[1]
        return error.below(accept[0] - size) + error.above(accept[1] - size) if good else 0

    return expectation(law, passes_if_bad), expectation(law, fails_if_good)


def _over_errors(law: Law, sigma: float, limits: Range, accept: Range) -> tuple[float, float]:
    """Averaged over the error, not the size, so that no gauge is too fine for the integral to notice."""
    error = Normal(0, sigma)
    breaks = [edge - size for edge in accept for size in (*limits, *landmarks(law))]
    return (
        expectation(error, lambda e: _bad_within(law, limits, (accept[0] - e, accept[1] - e)), breaks),
        expectation(error, lambda e: _bad_within(law, (accept[0] - e, accept[1] - e), limits), breaks),
    )


def coarse_warnings(sigma: float, limits: Range) -> list[str]:
    """So coarse a gauge is more often a σ typed in µm."""
    if sigma <= limits[1] - limits[0]:
        return []
    return ["The gauge's σ is wider than the whole tolerance. Check that it is in mm."]


def guarded(limits: Range, band: float) -> Range:
    """Acceptance limits that lie `band` inside each finite limit."""
    require_range(*limits, "limits")
    require(
        2 * band <= limits[1] - limits[0], f"a guard band of {band:g} on each side leaves nothing to accept"
    )
    return limits[0] + band, limits[1] - band


def guard_band(law: Law, sigma: float, limits: Range, false_accept: float) -> float:
    """The narrowest guard band that holds false accepts to this share of all parts; 0 if none is needed."""
    require(1e-12 <= false_accept < 1, f"the target risk must be from 1e-12 to below 1, not {false_accept:g}")
    if risks(law, sigma, limits).false_accept <= false_accept:
        return 0.0
    narrow, wide = 0.0, min(8 * sigma, (limits[1] - limits[0]) / 2)
    for _ in range(32):
        band = (narrow + wide) / 2
        if risks(law, sigma, limits, guarded(limits, band)).false_accept > false_accept:
            narrow = band
        else:
            wide = band
    return wide


@dataclass(frozen=True)
class YearlyCost:
    """A year of inspecting with one gauge, in any one currency."""

    measuring: float
    losses: float

    def __post_init__(self) -> None:
        require(0 <= self.measuring < math.inf and 0 <= self.losses < math.inf, "a cost must be zero or more")

    @property
    def total(self) -> float:
        return self.measuring + self.losses


def yearly_losses(risk: Risks, parts: float, false_accept_cost: float, false_reject_cost: float) -> float:
    """What the wrong verdicts on `parts` a year cost, given the loss from one of each kind."""
    figures = parts, false_accept_cost, false_reject_cost
    require(all(0 <= each < math.inf for each in figures), "the volume and the losses must be zero or more")
    return parts * (risk.false_accept * false_accept_cost + risk.false_reject * false_reject_cost)
