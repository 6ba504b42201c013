"""A shaft as a beam on two hinges: its loads, reactions and bending moments in two planes.

z runs along the shaft. An axial force towards +z that acts on the +x side makes a positive `couple_x_nm`.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

from calculations.errors import require
from calculations.ranges import between, finite, not_negative, positive


@dataclass(frozen=True)
class Load:
    """What acts at one point. `free_n` is a force across the shaft whose direction is not known."""

    at_mm: float
    x_n: float = 0.0
    y_n: float = 0.0
    couple_x_nm: float = 0.0
    couple_y_nm: float = 0.0
    free_n: float = 0.0

    def __post_init__(self) -> None:
        finite(position=self.at_mm, force=self.x_n + self.y_n, couple=self.couple_x_nm + self.couple_y_nm)
        not_negative(force_of_unknown_direction=self.free_n)


def gear_load(
    at_mm: float,
    torque_nm: float,
    pitch_diameter_mm: float,
    *,
    helix_deg: float = 0.0,
    mesh_deg: float = 90.0,
    driving: bool = False,
) -> Load:
    """The forces on a cylindrical gear with 20° teeth, whose mesh lies `mesh_deg` from x towards y.

    The helix angle is positive when the thrust points towards +z. The shaft turns from y towards x.
    """
    positive(pitch_diameter=pitch_diameter_mm, torque_of_a_gear=torque_nm)
    between(-45, 45, "degrees", helix_angle=helix_deg)
    helix, cos, sin = math.radians(helix_deg), *_direction(mesh_deg)
    tangential_n = 2000 * torque_nm / pitch_diameter_mm
    radial_n = tangential_n * math.tan(math.radians(20)) / math.cos(helix)
    couple_nm = tangential_n * math.tan(helix) * pitch_diameter_mm / 2000
    along_n = -tangential_n if driving else tangential_n
    x_n, y_n = along_n * sin - radial_n * cos, -along_n * cos - radial_n * sin
    return Load(at_mm, x_n, y_n, couple_nm * cos, couple_nm * sin)


def belt_load(at_mm: float, pretension_n: float, wrap_deg: float, direction_deg: float | None = None) -> Load:
    """The pull of a belt, from the pretension of one strand."""
    positive(pretension=pretension_n)
    between(1, 359, "degrees", wrap_angle=wrap_deg)
    pull_n = 2 * pretension_n * math.sin(math.radians(wrap_deg) / 2)
    if direction_deg is None:
        return Load(at_mm, free_n=pull_n)
    cos, sin = _direction(direction_deg)
    return Load(at_mm, pull_n * cos, pull_n * sin)


def coupling_force_n(torque_nm: float, *, multi_stage_output: bool = False) -> float:
    """The radial force to allow for a coupling of which nothing is known."""
    positive(torque_of_a_coupling=torque_nm)
    return (250 if multi_stage_output else 125) * math.sqrt(torque_nm)


def _direction(angle_deg: float) -> tuple[float, float]:
    finite(direction=angle_deg)
    return round(math.cos(math.radians(angle_deg)), 15), round(math.sin(math.radians(angle_deg)), 15)


@dataclass(frozen=True)
class Across:
    """A force, moment, deflection or slope across the shaft. Loads of unknown direction add `free`."""

    x: float
    y: float
    free: float = 0.0

    @property
    def total(self) -> float:
        """The magnitude when those loads point the worst way."""
        return math.hypot(self.x, self.y) + self.free


@dataclass(frozen=True)
class Plane:
    """The loads of one plane, each as (position in mm, force in N, couple in N·m)."""

    supports_mm: tuple[float, float]
    loads: tuple[tuple[float, float, float], ...]

    @cached_property
    def reactions_n(self) -> tuple[float, float]:
        a, b = self.supports_mm
        at_b = -sum(force * (at - a) - 1000 * couple for at, force, couple in self.loads) / (b - a)
        return -sum(force for _, force, _ in self.loads) - at_b, at_b

    def moment_nm(self, z_mm: float, right: bool) -> float:
        """The moment just left or just right of `z_mm`: it jumps at a couple."""
        forces = [*zip(self.supports_mm, self.reactions_n, strict=True), *(load[:2] for load in self.loads)]
        couples_nm = sum(couple for at, _, couple in self.loads if at < z_mm or (right and at == z_mm))
        return round(sum(force * max(z_mm - at, 0) for at, force in forces) / 1000 + couples_nm, 9) + 0.0


@dataclass(frozen=True)
class Beam:
    """The torque acts from one end of `torque_between_mm` to the other, ends included."""

    supports_mm: tuple[float, float]
    loads: tuple[Load, ...]
    torque_nm: float = 0.0
    torque_between_mm: tuple[float, float] = (-math.inf, math.inf)

    def __post_init__(self) -> None:
        a, b = self.supports_mm
        require(-math.inf < a < b < math.inf, "the second support must lie beyond the first")
        require(self.torque_between_mm[0] < self.torque_between_mm[1], "the torque must end beyond its start")
        not_negative(torque=self.torque_nm)

    @cached_property
    def planes(self) -> tuple[Plane, ...]:
        """The planes of x and y, then one for each load of unknown direction."""
        x = tuple((load.at_mm, load.x_n, load.couple_x_nm) for load in self.loads)
        y = tuple((load.at_mm, load.y_n, load.couple_y_nm) for load in self.loads)
        free = [((load.at_mm, load.free_n, 0.0),) for load in self.loads if load.free_n]
        return tuple(Plane(self.supports_mm, loads) for loads in (x, y, *free))

    @property
    def points_mm(self) -> list[float]:
        """Where a moment or the torque changes its course."""
        torque_ends = filter(math.isfinite, self.torque_between_mm)
        return sorted({*self.supports_mm, *(load.at_mm for load in self.loads), *torque_ends})

    @property
    def reactions_n(self) -> tuple[Across, Across]:
        at_a, at_b = (combined([plane.reactions_n[end] for plane in self.planes]) for end in (0, 1))
        return at_a, at_b

    def moment_nm(self, z_mm: float, right: bool) -> Across:
        return combined([plane.moment_nm(z_mm, right) for plane in self.planes])

    def bending_nm(self, z_mm: float) -> float:
        """The resultant moment, on the worse side of any couple."""
        return max(self.moment_nm(z_mm, right).total for right in (False, True))

    def torque_at_nm(self, z_mm: float) -> float:
        return self.torque_nm if self.torque_between_mm[0] <= z_mm <= self.torque_between_mm[1] else 0.0


def combined(by_plane: list[float]) -> Across:
    """One figure for each of `Beam.planes`, put together."""
    return Across(by_plane[0], by_plane[1], sum(map(abs, by_plane[2:]), 0.0))
