"""Chains of eccentricities and clearances: misalignment and runout of a shaft against its seal."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from calculations.chains import fractions, generator, require_coefficients, require_ratio
from calculations.errors import require
from calculations.fits import Fit
from calculations.integrals import root_sum_of_squares, weighted_sum
from calculations.laws import Floats, Law, constant

COVERED = 0.9973  # the share of assemblies within a probable figure
_RAYLEIGH_REACH = math.sqrt(-2 * math.log(1 - COVERED))
_PART_SCATTER = 1.2
_PART_ASYMMETRY = 0.1
_CLEARANCE_ASYMMETRY = -0.1


@dataclass(frozen=True)
class Play:
    """A fit as a link of a chain, µm."""

    radial_tolerance_um: float
    mean_radial_clearance_um: float

    @property
    def tolerance_um(self) -> float:
        """The link's tolerance. A fit that is always tight has no play."""
        return max(0.0, 2 * self.mean_radial_clearance_um + self.radial_tolerance_um)


def play(fit: Fit) -> Play:
    """The play of a fit whose parts both lean towards more metal. The clearance's own λ is 1."""
    radial_um = 0.5 * _PART_SCATTER * fit.probable_tolerance_um
    clearance_um = -fit.mean_interference_um - _PART_ASYMMETRY * fit.tolerance_um
    return Play(radial_um, 0.5 * clearance_um - _CLEARANCE_ASYMMETRY * radial_um)


@dataclass(frozen=True)
class VectorLink:
    """An eccentricity or a `clearance`. A `rotating` link makes runout, any other misalignment."""

    name: str
    tolerance_mm: float
    rotating: bool = False
    clearance: bool = False
    scatter: float = 1.0
    ratio: float = 1.0

    def __post_init__(self) -> None:
        require(0 <= self.tolerance_mm < math.inf, f"the tolerance of {self.name} must be zero or more")
        require_ratio(self.name, self.ratio)
        require_coefficients(self.name, self.scatter)

    @property
    def weight(self) -> float:
        return abs(self.ratio) * self.scatter

    @property
    def effect_mm(self) -> float:
        return self.weight * self.tolerance_mm


@dataclass(frozen=True)
class Offsets:
    misalignment_mm: float
    runout_mm: float

    @property
    def total_mm(self) -> float:
        """What the seal's lip must follow; leaks begin when it reaches the seal's limit."""
        return self.misalignment_mm + self.runout_mm

    @property
    def pooled_mm(self) -> float:
        """The classical figure, which does not tell static links from rotating ones."""
        return math.hypot(self.misalignment_mm, self.runout_mm)


@dataclass(frozen=True)
class Exceeding:
    """Fractions of assemblies above a limit."""

    misalignment: float
    runout: float
    total: float


@dataclass(frozen=True)
class VectorChain:
    links: tuple[VectorLink, ...]

    def __post_init__(self) -> None:
        require(len(self.links) > 0, "a chain needs at least one link")
        require(len({link.name for link in self.links}) == len(self.links), "each link needs its own name")

    @cached_property
    def _weights(self) -> tuple[tuple[float, bool], ...]:
        return tuple((link.weight, link.rotating) for link in self.links)

    def closing(self, values_mm: Sequence[float]) -> Offsets:
        """The probable offsets of one unit, whose own values, in link order, stand in for the tolerances."""
        squares = [0.0, 0.0]
        for (weight, rotating), value_mm in zip(self._weights, values_mm, strict=True):
            squares[rotating] += (weight * value_mm) ** 2
        return Offsets(math.sqrt(squares[0]), math.sqrt(squares[1]))

    @property
    def probable(self) -> Offsets:
        return self.closing([link.tolerance_mm for link in self.links])

    @property
    def worst_case(self) -> Offsets:
        """Every link at its limit, and all pointing the same way."""
        sums_mm = [0.0, 0.0]
        for link in self.links:
            sums_mm[link.rotating] += abs(link.ratio) * link.tolerance_mm
        return Offsets(*sums_mm)

    @property
    def warnings(self) -> tuple[str, ...]:
        worst, probable = self.worst_case, self.probable
        if max(probable.misalignment_mm - worst.misalignment_mm, probable.runout_mm - worst.runout_mm) > 1e-9:
            return ("A probable figure exceeds its worst case, because a link with λ above 1 dominates it.",)
        return ()

    def group_mm(self, *, rotating: bool | None = None, clearance: bool | None = None) -> float:
        """The probable sum of one sort of link; None takes both kinds."""
        return math.hypot(
            *(
                link.effect_mm
                for link in self.links
                if rotating in (None, link.rotating) and clearance in (None, link.clearance)
            )
        )

    @property
    def contributions(self) -> dict[str, float]:
        """Each link's fraction of the squared misalignment, or of the squared runout if it rotates."""
        shares: dict[str, float] = {}
        for rotating in (False, True):
            group = [link for link in self.links if link.rotating == rotating]
            parts = fractions([link.effect_mm**2 for link in group])
            shares |= {link.name: part for link, part in zip(group, parts, strict=True)}
        return shares

    def leak_value_mm(self, name: str, limit_mm: float) -> float | None:
        """The value to which one link may wear before misalignment + runout reaches the limit.

        None if the other links pass the limit without it.
        """
        self._require([name], limit_mm)
        worn = next(link for link in self.links if link.name == name)
        room_mm = limit_mm - self.group_mm(rotating=not worn.rotating)
        fellows = (link for link in self.links if link.rotating == worn.rotating and link is not worn)
        fellows_mm = math.hypot(*(link.effect_mm for link in fellows))
        return math.sqrt(room_mm**2 - fellows_mm**2) / worn.weight if room_mm >= fellows_mm else None

    def exceeding(self, laws: Mapping[str, Law], limit_mm: float) -> Exceeding:
        """The shares of units whose `closing` is above the limit, when these links vary from unit to unit."""
        self._require(list(laws), limit_mm)
        static, rotating = (
            root_sum_of_squares(
                [(link.weight, self._law(link, laws)) for link in self.links if link.rotating == turning],
                ceiling=1.5 * limit_mm,
            )
            for turning in (False, True)
        )
        total = weighted_sum([(1, static), (1, rotating)]).above(limit_mm)
        return Exceeding(static.above(limit_mm), rotating.above(limit_mm), total)

    def monte_carlo(
        self, laws: Mapping[str, Law] | None = None, draws: int = 200_000, seed: int = 1
    ) -> tuple[Floats, Floats]:
        """Misalignments and runouts, mm, of assemblies whose links point in random directions.

        Each length follows the Rayleigh law with 99.73 % below k·λ·T: the assumption under which the
        root of the sum of squares is exact.
        """
        self._require(list(laws or {}), 1)
        rng, sums_mm = generator(draws, seed), np.zeros((2, 2, draws))
        for link in self.links:
            sd_mm = link.weight * self._law(link, laws or {}).sample(rng, draws) / _RAYLEIGH_REACH
            sums_mm[int(link.rotating)] += sd_mm * rng.standard_normal((2, draws))
        return np.hypot(*sums_mm[0]), np.hypot(*sums_mm[1])

    @staticmethod
    def _law(link: VectorLink, laws: Mapping[str, Law]) -> Law:
        return laws.get(link.name, constant(link.tolerance_mm))

    def _require(self, names: Sequence[str], limit_mm: float) -> None:
        require(0 < limit_mm < math.inf, f"the limit must be above zero, not {limit_mm:g} mm")
        known = [link.name for link in self.links]
        for name in names:
            require(name in known, f"the chain has no link '{name}'; its links are {', '.join(known)}")
