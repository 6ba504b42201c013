"""The study's dimensions, with the laws by which they arrive."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from calculations.integrals import weighted_sum
from calculations.iso286 import Limits, Side
from calculations.laws import Law, constant
from calculations.plausibility import implausible, like_micrometres
from calculations.repair_sizes import choose_size, clean_size_mm
from calculations.scatter import capable
from processmodel.errors import InputError, Key
from simulation.plan.notes import Notes
from simulation.plan.parts import Part, Window
from simulation.study import sizes

FILLS_TOLERANCE = "sizes are normal and fill their tolerance (σ = tolerance / 6)"


def window_of(limits: Limits) -> Window:
    return limits.low_mm, limits.high_mm


@dataclass(frozen=True)
class Dimension:
    name: str
    index: int  # among a unit's parts
    spec: sizes.Dimension
    side: Side | None
    arrives: Law

    @cached_property
    def window(self) -> Window:
        return window_of(self.spec.size)

    def next_repair_size(self, part: Part) -> int:
        """The number of the repair size that this part can be made to, or 0 if none is left."""
        spec, side = self.spec, self.side or "shaft"
        low, high = part.limits
        new_mm, wear_mm = (high, high - part.size) if side == "shaft" else (low, part.size - low)
        metal_left = wear_mm < 0 or part.verdict == (1 if side == "shaft" else -1)
        if part.repair_size and metal_left:  # it is only taken down to the same size again
            return part.repair_size
        clean_mm = clean_size_mm(new_mm, max(0, wear_mm), spec.allowance or 0, spec.unevenness or 1, side)
        chosen = choose_size(spec.repair_sizes, clean_mm, side)
        return spec.repair_sizes.index(chosen) + 1 if chosen else 0


def _known(side: Side | None, name: str, key: Key) -> Side:
    if side is None:
        cause = f"'{name}' could be a hole or a shaft, so it is not known which way it wears"
        raise InputError(cause, f"Add 'side: hole' or 'side: shaft' to dimensions > {name}.", key=key)
    return side


def filling(limits: Limits, cp: float | None = None, shift: float = 0.0) -> Law:
    """The sizes of a process of this capability; by default, one that just fills the tolerance."""
    return capable(limits, cp or 1.0, shift) if limits.tolerance_um else constant(limits.mid_mm)


def dimension(name: str, index: int, spec: sizes.Dimension, role: Side | None, notes: Notes) -> Dimension:
    """`role` is the side that a joint gives it."""
    side, arrives = spec.side or spec.size.side or role, spec.arrives or sizes.Arriving()
    law = arrives.law or filling(arrives.size or spec.size, arrives.cp, arrives.shift)
    if spec.arrives and not (arrives.law or arrives.cp):
        notes.default(FILLS_TOLERANCE, f"{name}, when new")
    if arrives.wear:
        outward = _known(side, name, ("dimensions", name, "arrives", "wear")) == "hole"
        law = weighted_sum([(1, law), (1 if outward else -1, arrives.wear)])
        if arrives.wear.below(0) > 0.01:
            notes.warn(
                f"The wear of '{name}' is negative on {arrives.wear.below(0):.0%} of parts; try lognormal."
            )
    if spec.repair_sizes:
        _check_repair_sizes(name, spec, side, notes)
    warn_if_implausible(law, spec.size, f"The sizes in which '{name}' arrives", notes)
    return Dimension(name, index, spec, side, law)


def _check_repair_sizes(name: str, spec: sizes.Dimension, side: Side | None, notes: Notes) -> None:
    key = ("dimensions", name, "repair_sizes")
    sign = 1 if _known(side, name, key) == "hole" else -1
    if wrong := [size for size in spec.repair_sizes if sign * (size.mid_mm - spec.size.mid_mm) <= 0]:
        cause = f"a {side} of {spec.size} cannot be machined to {wrong[0]}"
        raise InputError(cause, "A shaft's repair sizes are smaller, a hole's larger.", key=key)
    for warning in (warning for size in spec.repair_sizes for warning in size.warnings):
        notes.warn(warning)
    warn_if_micrometres([spec.allowance or 0], spec.size.size_mm / 300, f"The allowance of '{name}'", notes)
    if spec.allowance is None:
        notes.default("no machining allowance", name)
    if spec.unevenness is None:
        notes.default("wear is even all round", name)


def warn_if_implausible(law: Law, limits: Limits, what: str, notes: Notes) -> None:
    for warning in (*limits.warnings, *implausible(law, limits, what)):
        notes.warn(warning)


def warn_if_micrometres(ends_mm: Iterable[float], usual_mm: float, what: str, notes: Notes) -> None:
    for warning in like_micrometres(ends_mm, usual_mm, what):
        notes.warn(warning)
