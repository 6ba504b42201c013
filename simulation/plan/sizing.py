"""A scenario's dimensions and quantities, and the words by which formulas read them."""

from __future__ import annotations

import math
from collections.abc import Collection
from dataclasses import dataclass

from calculations.gauges import guarded
from processmodel.errors import InputError, Key
from processmodel.names import Names, suggestion
from simulation.plan.dimensions import Dimension
from simulation.plan.formula import Reader
from simulation.plan.notes import Notes
from simulation.plan.parts import Part, Parts, Window
from simulation.plan.quantities import Quantity
from simulation.study import sizes

READINGS = ("ok", "over", "under", "reading")  # what only an inspection can tell
REPAIR_STATE = ("beyond_repair", "repair_size")
_VERDICTS = {"under": -1, "ok": 0, "over": 1}


@dataclass(frozen=True)
class Inspection:
    sigma_mm: float
    limits: Window | None  # None: the part's own
    accept: Window | float  # the readings that pass, or a guard band inside the limits

    def accepted(self, limits: Window) -> Window:
        return self.accept if isinstance(self.accept, tuple) else guarded(limits, self.accept)


@dataclass(frozen=True)
class Sizing:
    dimensions: dict[str, Dimension]
    gauges: dict[str, float]
    quantities: dict[str, Quantity]

    @property
    def subjects(self) -> list[str]:
        return [*self.dimensions, *self.quantities]

    def dimension(self, name: str, key: Key) -> Dimension:
        return self.dimensions[Names.of("dimension", self.dimensions).find(name, key)]

    def quantity(self, name: str, key: Key) -> Quantity:
        return self.quantities[Names.of("joint or chain", self.quantities).find(name, key)]

    def inspection(
        self, typed: str, spec: sizes.Inspection, key: Key, notes: Notes
    ) -> tuple[str, Inspection]:
        dimension = self.dimension(typed, key)
        if spec.gauge is None:
            notes.default("the gauge has no error", f"{dimension.name} at {key[1]}")
        sigma = (
            self.gauges[Names.of("gauge", self.gauges).find(spec.gauge, (*key, "gauge"))] if spec.gauge else 0
        )
        inspection = Inspection(sigma, spec.limits, spec.accept or 0.0)
        low, high = limits = spec.limits or dimension.window
        if isinstance(spec.accept, float) and 2 * spec.accept > high - low:
            raise InputError(
                "this guard band leaves nothing to accept", "Give it in mm.", key=(*key, "accept")
            )
        if (
            sigma > high - low
            or inspection.accepted(limits)[0] > high
            or inspection.accepted(limits)[1] < low
        ):
            notes.warn(
                f"The gauge or 'accept' for '{typed}' at '{key[1]}' is wider than its tolerance. Is it in mm?"
            )
        if spec.limits and _far_from(spec.limits, dimension.window):
            notes.warn(
                f"The limits for '{typed}' at '{key[1]}' are far from the drawing's. Are they sizes in mm?"
            )
        return dimension.name, inspection

    def term(self, subject: str, attribute: str, key: Key) -> tuple[Reader, type]:
        name = Names.of("dimension, joint, chain or shaft", self.subjects).find(subject, key)
        if name in self.dimensions:
            terms = _part_terms(self.dimensions[name], key)
        else:
            terms = _quantity_terms(self.quantities[name])
        if attribute not in terms:
            known = ", ".join(f".{each}" for each in terms)
            remedy = suggestion(attribute, terms)
            remedy = remedy if remedy.startswith("Did") else f"It has {known}."
            raise InputError(f"'{name}' has no .{attribute}", remedy, key=key)
        return terms[attribute]

    def bearing_on(self, subject: str) -> tuple[Dimension, ...]:
        """The dimensions that decide a subject's value."""
        return (
            (self.dimensions[subject],) if subject in self.dimensions else self.quantities[subject].dimensions
        )

    def describe(self, parts: Parts, subjects: Collection[str]) -> str:
        """These subjects as one unit has them, for a message."""
        words = [
            f"{name} read as {part.reading:.4f} mm"
            if part.reading is not None
            else f"{name} of {part.size:.4f} mm"
            for name, part in zip(self.dimensions, parts, strict=True)
            if name in subjects
        ]
        words += [
            f"{name} at {q.value(parts):.4f}" for name, q in self.quantities.items() if name in subjects
        ]
        return " and ".join(words) or "its sizes"


def _far_from(limits: Window, drawn: Window) -> bool:
    """Catches µm, and deviations typed for limits. A lower limit of 0 is an open end."""
    margin = max(0.5 * drawn[1], 10 * (drawn[1] - drawn[0]))
    return any(
        0 < abs(end) < math.inf and not drawn[0] - margin <= end <= drawn[1] + margin for end in limits
    )


def _part_terms(dimension: Dimension, key: Key) -> dict[str, tuple[Reader, type]]:
    index = dimension.index

    def inspected(parts: Parts) -> Part:
        if parts[index].verdict is None:
            cause = f"a unit got here before '{dimension.name}' was inspected, so it has no reading"
            remedy = f"Add 'inspects' to an earlier task on every path, or compare {dimension.name}.size."
            raise InputError(cause, remedy, key=key)
        return parts[index]

    def verdict(wanted: int) -> Reader:
        return lambda parts: inspected(parts).verdict == wanted

    terms: dict[str, tuple[Reader, type]] = {word: (verdict(sign), bool) for word, sign in _VERDICTS.items()}
    terms["reading"] = (lambda parts: inspected(parts).reading), float
    terms["size"] = (lambda parts: parts[index].size), float
    if dimension.spec.repair_sizes:
        terms["repairable"] = (lambda parts: dimension.next_repair_size(parts[index]) > 0), bool
        terms["beyond_repair"] = (lambda parts: parts[index].spent), bool
        terms["repair_size"] = (lambda parts: parts[index].repair_size), float
    return terms


def _quantity_terms(quantity: Quantity) -> dict[str, tuple[Reader, type]]:
    (low, high), value = quantity.limits, quantity.value
    below, above = quantity.verdicts
    tests: dict[str, Reader] = {
        "ok": lambda parts: low <= value(parts) <= high,
        below: lambda parts: value(parts) < low,
        above: lambda parts: value(parts) > high,
    }
    terms: dict[str, tuple[Reader, type]] = {word: (test, bool) for word, test in tests.items() if word}
    return terms | {word: (read, float) for word, read in quantity.values().items()}
