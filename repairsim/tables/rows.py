"""A table as rows of cells, whichever kind of file it came from."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass

from processmodel.errors import InputError

Cell = str | float

MOST_ROWS = 100_000
MOST_COLUMNS = 1_000
MOST_CELLS = 2_000_000  # rows × the widest of them
_LONGEST_CELL = 200  # a longer one is a remark, and only its start is ever shown

# Full-width characters become plain ones, and invisible ones go.
_PLAIN = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | dict.fromkeys(
    (0x200B, 0x200E, 0x200F, 0xFEFF, 0x1A)
)


@dataclass(frozen=True)
class Row:
    """Cells, without empty ones at the end. A `summary` row has a formula over the cells above it."""

    line: int
    cells: tuple[Cell, ...]
    summary: bool = False

    @classmethod
    def of(cls, line: int, cells: Iterable[Cell], summary: bool = False) -> Row:
        tidy = [_tidy(cell) if cell and isinstance(cell, str) else cell for cell in cells]
        while tidy and tidy[-1] == "":
            tidy.pop()
        return cls(line, tuple(tidy), summary)

    def at(self, place: int) -> Cell:
        return self.cells[place] if place < len(self.cells) else ""

    @property
    def label(self) -> str:
        return next(str(cell) for cell in self.cells if cell != "")


@dataclass(frozen=True)
class Sheet:
    """The rows that are not empty. `separator` is "" for Excel and for a single column."""

    file: str
    rows: tuple[Row, ...]
    separator: str
    notes: tuple[str, ...]
    is_workbook: bool = False


def _tidy(text: str) -> str:
    text = " ".join(text.translate(_PLAIN).split())
    if len(text) > _LONGEST_CELL:
        return text[:_LONGEST_CELL] + "…"
    return re.sub(r'^="(.*)"$|^\'(?=[-+\d])', r"\1", text)  # the two ways to make Excel keep a number as text


def too_large(file: str) -> InputError:
    cause = f"the table has more than {MOST_ROWS:,} rows, {MOST_COLUMNS:,} columns or {MOST_CELLS:,} cells"
    return InputError(cause, "Save only the rows and columns that the study needs.", file=file)


def filled(file: str, rows: Iterable[Row]) -> tuple[Row, ...]:
    """The rows that are not empty, within the limits."""
    kept, widest = [], 0
    for row in rows:
        if row.cells:
            kept.append(row)
            widest = max(widest, len(row.cells))
            if len(kept) > MOST_ROWS or widest > MOST_COLUMNS or len(kept) * widest > MOST_CELLS:
                raise too_large(file)
    return tuple(kept)
