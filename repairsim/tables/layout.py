"""Where in a table its figures are: below which header, and in which column."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from statistics import mode

from processmodel.errors import InputError
from processmodel.names import quoted
from repairsim.tables.figures import figure_in, is_unit
from repairsim.tables.headers import is_comment, places, split_header
from repairsim.tables.rows import Row, Sheet
from simulation.study import moments

MISSING = re.compile(r"[-–—]*|n/?a|#n/a|nan|null|none|нет|#?н/д|#nv|k\. ?a\.", re.IGNORECASE)
_MISTYPED = re.compile(r"[-+]?inf$|[<>~≈=]|#[A-ZА-Я/0]+[!?]|[-+−]?[\dOoОо]+[.,]+[\dOoОо]\S*(?: \S{1,3})?$")
CLOCK = re.compile(r"\d+:\d\d(?::\d\d)?")
NO_CLOCKS = "It could be hours or minutes before the colon. Keep plain numbers in one unit."
_COUNTER = re.compile(r"(?:№|#|no|nr|id|номер)(?![^\W\d]).*", re.IGNORECASE)


def has_figures(row: Row) -> bool:
    return any(map(figure_in, row.cells))


def is_data(row: Row) -> bool:
    texts = [str(cell) for cell in row.cells]
    return has_figures(row) or any(map(_MISTYPED.match, texts)) or all(map(MISSING.fullmatch, texts))


def start_of_data(rows: Sequence[Row], column: str | None) -> int:
    """The index of the first row below the header, which a title or a few labelled facts may precede."""
    least = min(2, mode(len(row.cells) for row in rows if has_figures(row)))
    for index, row in enumerate(rows[:-1]):
        if column and not is_data(row) and places(row, column):
            return index + 1 + _is_unit_row(rows[index + 1])
    for index, row in enumerate(rows[:-1]):
        if is_data(row):
            if figure_in(row.cells[0]) or index > 10:
                break
        elif len(row.cells) >= least and not is_comment(row) and _begins_data(rows[index + 1], row, least):
            return index + 1
    return next(index for index, row in enumerate(rows) if is_data(row))


def _begins_data(row: Row, above: Row, least_width: int) -> bool:
    """A first row whose value is missing or spoilt must not pass for the header."""
    if is_data(row) or (len(row.cells) < least_width and not is_comment(row)):
        return True
    if len(row.cells) > len(above.cells) or _is_unit_row(row):
        return False
    states_unit = [any(split_header(str(cell))[1] for cell in each.cells) for each in (above, row)]
    return not states_unit[1] and (states_unit[0] or bool(re.search(r"\d[.,]\d", str(row.cells[-1]))))


def _is_unit_row(row: Row) -> bool:
    stated = [str(cell).strip("()[]") for cell in row.cells if not MISSING.fullmatch(str(cell))]
    return bool(stated) and all(map(is_unit, stated)) and not {"d", "D"} & set(stated)  # d is a diameter


def header_rows(above: Sequence[Row]) -> Sequence[Row]:
    """The row of names, with the row of units if there is one."""
    named = len(above) > 1 and len(above[-2].cells) >= len(above[-1].cells)
    return above[-2:] if named and _is_unit_row(above[-1]) else above[-1:]


def only_place(table: Sheet, headers: Sequence[Row], body: Sequence[Row]) -> int:
    counts = Counter(place for row in body for place, cell in enumerate(row.cells) if figure_in(cell))
    names = {place: str(headers[0].at(place)) if headers else "" for place in sorted(counts)}
    found = [place for place in names if not _is_counter(names[place], body, place, alone=len(names) == 1)]
    if len(found) == 1:
        return found[0]
    if not found:
        refuse_clocks(table)
    choices = quoted(names[place] or str(place + 1) for place in found or names)
    cause = "several columns hold numbers" if found else "no column holds measurements"
    raise InputError(cause, f"Name the column: one of {choices}." if choices else "", file=table.file)


def unnumbered(headers: Sequence[Row], body: Sequence[Row], place: int) -> list[Row]:
    """Where rows have numbers or dates, those at either end with a word instead: "Nominal", "x̄"."""
    key = next((at for at, cell in enumerate(headers[0].cells) if cell != ""), 0) if headers else 0
    cells = [str(row.at(key)) for row in body]
    if _is_counter(str(headers[0].at(key)) if headers else "", body, key, alone=False):
        keyed = [at for at, cell in enumerate(cells) if re.search(r"\d", cell)]
    else:
        keyed = [at for at, cell in enumerate(cells) if moments.looks_like_date(cell)]
    if key == place or 2 * len(keyed) < max(1, len(body)):
        return []
    ends = (*body[: keyed[0]], *body[keyed[-1] + 1 :])
    return [row for row in ends if not MISSING.fullmatch(str(row.at(key)))]


def refuse_clocks(table: Sheet) -> None:
    """Where a table has no figures, its user may have meant durations such as 1:30."""
    for row in table.rows:
        if clock := next((cell for cell in row.cells if CLOCK.fullmatch(str(cell))), None):
            raise InputError(f"'{clock}' is not a number", NO_CLOCKS, file=table.file, line=row.line)


def _is_counter(name: str, body: Sequence[Row], place: int, *, alone: bool) -> bool:
    figures = [figure[0].removesuffix(".0") for row in body if (figure := figure_in(row.at(place)))]
    runs = ([str(first + count) for count in range(len(figures))] for first in (0, 1))
    return bool(_COUNTER.fullmatch(name)) or (not alone and len(figures) > 2 and figures in runs)
