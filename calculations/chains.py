"""Linear dimension chains: the closing link is Σ k·size over the links."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from calculations.errors import require
from calculations.integrals import weighted_sum
from calculations.iso286 import Limits, clean, mid_deviation_um
from calculations.laws import Floats, Law, normal_or_constant

MOST_DRAWS = 20_000_000


def require_ratio(name: str, ratio: float) -> None:
    require(0 < abs(ratio) < math.inf, f"the ratio of {name} must be a number other than zero")


def require_coefficients(name: str, scatter: float, asymmetry: float = 0.0) -> None:
    require(0 < scatter <= 3, f"the scatter λ of {name} must be above 0 and at most 3, not {scatter:g}")
    require(abs(asymmetry) <= 0.5, f"the asymmetry α of {name} must be within ±0.5, not {asymmetry:g}")


def generator(draws: int, seed: int) -> np.random.Generator:
    require(1000 <= draws <= MOST_DRAWS, f"the number of draws must be from 1,000 to {MOST_DRAWS:,}")
    require(seed >= 0, "the seed must be zero or more")
    return np.random.default_rng(seed)


@dataclass(frozen=True)
class Link:
    """A size with its transfer ratio k: +1 if it increases the closing link, −1 if it decreases it.

    Its sizes are normal, with σ = scatter·T/6 and a mean asymmetry·T above mid-tolerance, unless `made`
    gives their law in mm.
    """

    name: str
    size: Limits
    ratio: float = 1.0
    scatter: float = 1.0
    asymmetry: float = 0.0
    made: Law | None = None

    def __post_init__(self) -> None:
        require_ratio(self.name, self.ratio)
        require_coefficients(self.name, self.scatter, self.asymmetry)

    @property
    def law(self) -> Law:
        if self.made is not None:
            return self.made
        mean_mm = self.size.mid_mm + self.asymmetry * self.size.tolerance_mm
        return normal_or_constant(mean_mm, self.scatter * self.size.tolerance_mm / 6)


@dataclass(frozen=True)
class Closing:
    """The range of a closing link, mm, which may be negative."""

    nominal_mm: float
    mid_deviation_mm: float
    tolerance_mm: float
    warnings: tuple[str, ...] = ()

    @property
    def low_mm(self) -> float:
        return clean(self.nominal_mm + self.mid_deviation_mm - self.tolerance_mm / 2)

    @property
    def high_mm(self) -> float:
        return clean(self.nominal_mm + self.mid_deviation_mm + self.tolerance_mm / 2)


def worst_case(links: Sequence[Link]) -> Closing:
    """The range that no assembly of parts within their tolerances can leave."""
    require(len(links) > 0, "a chain needs at least one link")
    return Closing(
        clean(math.fsum(link.ratio * link.size.size_mm for link in links)),
        clean(math.fsum(link.ratio * mid_deviation_um(link.size) / 1000 for link in links)),
        clean(math.fsum(abs(link.ratio) * link.size.tolerance_mm for link in links)),
    )


def probable(links: Sequence[Link], scatter: float = 1.0, asymmetry: float = 0.0) -> Closing:
    """The probabilistic range, given λ and α of the closing link; at λ = 1 it leaves out 0.27 %.

    It is cut to the worst case, with a warning, where the links scatter beyond their own tolerances.
    """
    require_coefficients("the closing link", scatter, asymmetry)
    worst = worst_case(links)
    tolerance_mm = 6 * math.hypot(*(link.ratio * link.law.sd for link in links)) / scatter
    mid_mm = math.fsum(link.ratio * link.law.mean for link in links) - asymmetry * tolerance_mm
    ends_mm = clean(mid_mm - tolerance_mm / 2), clean(mid_mm + tolerance_mm / 2)
    low_mm, high_mm = (min(max(end_mm, worst.low_mm), worst.high_mm) for end_mm in ends_mm)
    warning = (
        f"The probable range, {ends_mm[0]:.6g} to {ends_mm[1]:.6g} mm, was cut to the worst case: it counts "
        "parts that are outside their own tolerances."
    )
    warnings = () if math.dist((low_mm, high_mm), ends_mm) < 1e-8 else (warning,)
    return Closing(
        worst.nominal_mm, clean((low_mm + high_mm) / 2 - worst.nominal_mm), high_mm - low_mm, warnings
    )


@dataclass(frozen=True)
class Contribution:
    """A link's fractions of the closing link's worst-case tolerance and of its variance."""

    name: str
    of_worst_case: float
    of_variance: float


def fractions(parts: Sequence[float]) -> list[float]:
    total = math.fsum(parts)
    return [part / total if total else 0.0 for part in parts]


def contributions(links: Sequence[Link]) -> tuple[Contribution, ...]:
    linear = fractions([abs(link.ratio) * link.size.tolerance_mm for link in links])
    squared = fractions([(link.ratio * link.law.sd) ** 2 for link in links])
    return tuple(map(Contribution, (link.name for link in links), linear, squared))


def closing_law(links: Sequence[Link]) -> Law:
    """The law of the closing link, mm, for unscreened parts: `below` and `above` give its defect shares."""
    return weighted_sum([(link.ratio, link.law) for link in links])


def monte_carlo(links: Sequence[Link], draws: int = 200_000, seed: int = 1) -> Floats:
    """The closing links, mm, of assemblies made of parts drawn at random."""
    rng, total_mm = generator(draws, seed), np.zeros(draws)
    for link in links:
        total_mm += link.ratio * link.law.sample(rng, draws)
    return total_mm.round(9)
