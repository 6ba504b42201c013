"""The number in a cell, and the units that stand after one or in a header."""

from __future__ import annotations

import re
from contextlib import suppress

from repairsim.tables.rows import Cell
from simulation.study import units

_FIGURE = re.compile(
    r"([-+]?(?:\d{1,3}(?:[ '’]\d{3})+|\d*)(?:[.,]\d+)*[.,]?(?:[eE][-+]?\d+)?) ?([^\W\d]*\.?)"
)
# Units that we do not convert are still units: whoever reads the column must refuse them, not assume mm.
_FOREIGN_UNITS = {
    "m", "cm", "nm", "in", "inch", "inches", "mil", "thou", "micron", "microns", "ms", "month", "months",
    "м", "см", "нм", "дюйм", "мк", "мс", "мес", "%",
}  # fmt: skip


def unit_meaning(text: str) -> str:
    """The same text for every spelling of one unit, and "" for a word that is no unit."""
    word = text.strip().lower().rstrip(".")
    for convert in (units.unit_hours, units.unit_millimetres) if word else ():
        with suppress(ValueError):
            return f"{convert.__name__} {convert(word)}"
    return word if word in _FOREIGN_UNITS else ""


def is_unit(text: str) -> bool:
    return bool(unit_meaning(text))


def is_time(text: str) -> bool:
    return unit_meaning(text).startswith(units.unit_hours.__name__)


def figure_in(cell: Cell) -> tuple[str, str] | None:
    """The digits of a cell that holds a number, and the unit after them."""
    if isinstance(cell, float):
        return repr(cell), ""
    match = _FIGURE.fullmatch(re.sub("^[−–] ?", "-", cell))
    if not match or not re.match(r"[-+]?[.,]?\d", match[1]) or (match[2] and not is_unit(match[2])):
        return None
    is_date = re.fullmatch(r"\d+\.\d\d?\.\d+", match[1])
    return None if is_date else (re.sub("[ '’]", "", match[1]), match[2])
