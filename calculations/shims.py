"""Shims that compensate a chain: which to keep, which to fit, and how many assemblies they put right."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from calculations.chains import Closing, Link, generator, probable, require_coefficients, worst_case
from calculations.errors import require
from calculations.integrals import atoms, expectation, landmarks, share_between, weighted_sum
from calculations.iso286 import Limits, clean
from calculations.laws import Floats, Law, normal_or_constant
from calculations.ranges import Range, require_range

MOST_SHIMS = 100
MOST_STACKS = 5000


@dataclass(frozen=True)
class Stack:
    """Shims laid together: their nominal thicknesses, and the mean and deviation of the real total."""

    shims_mm: tuple[float, ...]
    mean_mm: float
    sd_mm: float

    @property
    def law(self) -> Law:
        return normal_or_constant(self.mean_mm, self.sd_mm)


@dataclass(frozen=True)
class ShimSet:
    """The shims at hand for one assembly, each usable once. Each is normal with σ = scatter·T/6.

    >>> ShimSet(tuple(Limits(h, 0, 0) for h in (0.1, 0.2, 0.4))).best_stack(0.52).shims_mm
    (0.4, 0.1)
    """

    shims: tuple[Limits, ...]
    scatter: float = 1.0

    def __post_init__(self) -> None:
        require(0 < len(self.shims) <= MOST_SHIMS, f"a set must have from 1 to {MOST_SHIMS} shims")
        require_coefficients("the shims", self.scatter)
        for shim in self.shims:
            require(
                shim.low_mm > 0, f"the shim {shim} may have no thickness at all; give it a finer tolerance"
            )

    @cached_property
    def stacks(self) -> tuple[Stack, ...]:
        """Every stack from none to all, thinnest first. Of equally thick ones, that with fewest shims."""
        found = {0.0: Stack((), 0.0, 0.0)}
        for shim in sorted(self.shims, key=lambda shim: -shim.size_mm):
            for stack in list(found.values()):
                sd_mm = math.hypot(stack.sd_mm, self.scatter * shim.tolerance_mm / 6)
                thicker = Stack((*stack.shims_mm, shim.size_mm), clean(stack.mean_mm + shim.mid_mm), sd_mm)
                if len(thicker.shims_mm) <= len(found.get(thicker.mean_mm, thicker).shims_mm):
                    found[thicker.mean_mm] = thicker
            require(len(found) <= MOST_STACKS, f"the set makes over {MOST_STACKS} stacks; use fewer shims")
        return tuple(found[mean_mm] for mean_mm in sorted(found))

    @cached_property
    def _borders_mm(self) -> list[float]:
        return [clean((thin.mean_mm + thick.mean_mm) / 2) for thin, thick in pairwise(self.stacks)]

    def best_stack(self, wanted_mm: float) -> Stack:
        """The stack whose mean thickness is nearest to the wanted one; the thinner of two as near."""
        require(not math.isnan(wanted_mm), "the wanted thickness must be a number")
        return self.stacks[bisect_left(self._borders_mm, clean(wanted_mm))]

    def fixed_share(self, gap: Law, left_mm: Range) -> float:
        """The share of assemblies in which gap − stack ends within `left_mm`, at the first try.

        The gap is known exactly; the stack is the best for mid-range, and its real thickness scatters.
        """
        require_range(*left_mm, "limits")
        require(all(map(math.isfinite, left_mm)), "shims need both limits of the closing link")
        mid_mm = sum(left_mm) / 2
        if separate := atoms(gap):
            chances = [self._chance(gap_mm, left_mm) for gap_mm in separate[0].tolist()]
            return min(1.0, float(separate[1] @ chances))
        served = pairwise([-math.inf, *(border + mid_mm for border in self._borders_mm), math.inf])
        shares = [
            _fixed_by(stack, gap, gaps, left_mm) for stack, gaps in zip(self.stacks, served, strict=True)
        ]
        return min(1.0, math.fsum(shares))

    def _chance(self, gap_mm: float, left_mm: Range) -> float:
        stack = self.best_stack(gap_mm - sum(left_mm) / 2)
        return share_between(stack.law, clean(gap_mm - left_mm[1]), clean(gap_mm - left_mm[0]))

    def fixable_share(self, gap: Law, left_mm: Range, draws: int = 200_000, seed: int = 1) -> float:
        """By Monte Carlo, the share that some stack puts right, if the fitter measures shims or retries."""
        require_range(*left_mm, "limits")
        rng = generator(draws, seed)
        gaps_mm, fixed = gap.sample(rng, draws), np.zeros(draws, dtype=bool)
        real_mm: dict[float, list[Floats]] = {}
        for shim in self.shims:
            drawn = rng.normal(shim.mid_mm, self.scatter * shim.tolerance_mm / 6, draws)
            real_mm.setdefault(shim.size_mm, []).append(drawn)
        for stack in self.stacks:
            counts = Counter(stack.shims_mm).items()
            left = np.round(gaps_mm - sum(sum(real_mm[size][:count]) for size, count in counts), 9)
            fixed |= (left >= left_mm[0]) & (left <= left_mm[1])
        return float(fixed.mean())


def _fixed_by(stack: Stack, gap: Law, served_mm: Range, left_mm: Range) -> float:
    """The share of all assemblies that get this stack and are put right by it."""
    if share_between(gap, *served_mm) < 1e-15:
        return 0.0

    def share(thickness_mm: float) -> float:
        low_mm, high_mm = thickness_mm + left_mm[0], thickness_mm + left_mm[1]
        return share_between(gap, max(low_mm, served_mm[0]), min(high_mm, served_mm[1]))

    breaks = [mark - left for mark in (*served_mm, *landmarks(gap)) for left in left_mm]
    return expectation(stack.law, share, breaks)


@dataclass(frozen=True)
class Compensation:
    """A chain, the link that the shims make, and the required limits of the closing link.

    `closing_scatter` and `closing_asymmetry` are λ and α of the closing link.
    """

    links: tuple[Link, ...]
    shim: Link
    required_mm: Range
    closing_scatter: float = 1.0
    closing_asymmetry: float = 0.0

    def __post_init__(self) -> None:
        require(
            -math.inf < self.required_mm[0] < self.required_mm[1] < math.inf, "shims need two distinct limits"
        )
        require(self.needed_mm[1] > 0, "no assembly has room for a shim; check the signs of the ratios")

    @property
    def _mid_mm(self) -> float:
        return sum(self.required_mm) / 2

    @property
    def gap(self) -> Law:
        """The law of the thickness that would make the closing link zero."""
        return weighted_sum([(-link.ratio / self.shim.ratio, link.law) for link in self.links])

    @property
    def left_mm(self) -> Range:
        """The required limits, as limits of gap − stack."""
        low_mm, high_mm = sorted(clean(-limit / self.shim.ratio) for limit in self.required_mm)
        return low_mm, high_mm

    @property
    def needed_mm(self) -> Range:
        """The thicknesses that bring the two worst cases to the middle of the required range."""
        rest = worst_case(self.links)
        low_mm, high_mm = sorted(
            (self._mid_mm - end) / self.shim.ratio for end in (rest.low_mm, rest.high_mm)
        )
        return clean(low_mm), clean(high_mm)

    @property
    def uncompensated(self) -> Closing:
        """The probable closing link with the one shim of the drawing."""
        return probable((*self.links, self.shim), self.closing_scatter, self.closing_asymmetry)

    @property
    def correction_mm(self) -> float:
        """em_k: what to add to the drawing's shim to centre the closing link."""
        closing = self.uncompensated
        return clean((self._mid_mm - closing.nominal_mm - closing.mid_deviation_mm) / self.shim.ratio)

    @property
    def largest_mm(self) -> float:
        """Yk_max, the thickness to which the published method sizes a set."""
        half_mm = 0.5 * self.shim.size.tolerance_mm / abs(self.shim.ratio)
        return clean(self.shim.size.size_mm + self.correction_mm + half_mm)

    @property
    def step_mm(self) -> float:
        """The coarsest step between stacks that cannot jump over the required range."""
        return clean(self.left_mm[1] - self.left_mm[0])


def equal_set(reach_mm: float, step_mm: float) -> tuple[float, ...]:
    """The fewest equal shims, none thicker than the step, that add up to `reach_mm` or a little more."""
    count = _steps(reach_mm, step_mm)
    require(count <= MOST_SHIMS, f"an equal set would need {count} shims; add a fixed spacer to the chain")
    return (_rounded_up(reach_mm / count, step_mm),) * count


def graded_set(reach_mm: float, step_mm: float) -> tuple[float, ...]:
    """The fewest shims, each twice the last, that add up to `reach_mm` or a little more.

    >>> graded_set(3.06, 0.5)
    (0.44, 0.88, 1.76)
    """
    count = _steps(reach_mm, step_mm).bit_length()
    thinnest_mm = _rounded_up(reach_mm / (2**count - 1), step_mm)
    return tuple(clean(thinnest_mm * 2**index) for index in range(count))


def _steps(reach_mm: float, step_mm: float) -> int:
    require(0 < reach_mm < math.inf, f"a set must add up to more than zero, not {reach_mm:g} mm")
    require(1e-4 <= step_mm < math.inf, f"the step of a set must be 0.0001 mm or more, not {step_mm:g}")
    return max(1, math.ceil(clean(reach_mm / step_mm)))


def _rounded_up(thickness_mm: float, step_mm: float) -> float:
    """To a hundredth of a millimetre, but never past the step."""
    return min(step_mm, max(1, math.ceil(clean(100 * thickness_mm))) / 100)
