"""A column of dates from a CSV or Excel table, as people really keep them."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from datetime import datetime, timedelta
from pathlib import Path

from processmodel.errors import InputError
from processmodel.names import quoted
from repairsim.tables.headers import (
    STATISTIC,
    TOTAL,
    is_comment,
    is_total,
    listed,
    named_place,
    numbering,
    places,
    skip_notes,
)
from repairsim.tables.rows import Cell, Row, Sheet
from repairsim.tables.sheets import read_sheet
from simulation.study import moments

_DAY_ZERO = datetime(1899, 12, 30)  # of Excel's day numbers
_SERIALS = range(32_874, 73_051)  # 1990 to 2099
_DATE_HEADER = re.compile(r"\b(date|дата|datum|eingang\w*|received|arriv(ed|al)|поступ\w+)\b", re.IGNORECASE)
_MOST_FACTS = 3  # lines such as "Printed; 01.04.2027" above the header


def read_dates(
    path: Path, column: str | None = None, sheet: str | None = None
) -> tuple[tuple[datetime, ...], list[str]]:
    """A date for each row of a column, by default of the only one with dates; and notes on the rest."""
    table = read_sheet(path, sheet)
    place, start = _named(table, column) if column else _only(table)
    header = table.rows[start - 1] if start else None
    skipped = {row.line: "above the table" for row in table.rows[: max(0, start - 1)]}
    skipped |= _not_data(table.rows[start:], place, header)
    body = [row for row in table.rows[start:] if row.line not in skipped]
    dated = [row for row in body if re.search(r"\d", str(row.at(place)))]
    if not dated:
        raise _no_dates(table)
    found, remarks = _moments(table, dated, place)
    if blank := sorted({row.line for row in body} - {row.line for row in dated}):
        remarks.append(f"line(s) {listed(blank)} have no date and were left out.")
    if len(dated[0].cells) > 1:
        remarks.append(f"each of its {len(found)} dated rows is one unit; other columns are not read.")
    return found, [*table.notes, *skip_notes(path, skipped), *(f"{path.name}: {each}" for each in remarks)]


def _no_dates(table: Sheet) -> InputError:
    remedy = "Format them as dates, or write 2027-03-01 08:00."
    return InputError("the table holds no dates that can be read", remedy, file=table.file)


def _is_date(cell: Cell) -> bool:
    return isinstance(cell, str) and moments.looks_like_date(cell)


def _serial(cell: Cell) -> float | None:
    """The day number that Excel shows for a date whose format is lost."""
    match = re.fullmatch(r"(\d{5})(?:[.,]\d+)?", str(cell))
    return float(match[0].replace(",", ".")) if match and int(match[1]) in _SERIALS else None


def _named(table: Sheet, column: str) -> tuple[int, int]:
    """The column, and the index of the first row below its header."""
    for index, row in enumerate(table.rows):
        if not any(map(_is_date, row.cells)) and places(row, column):
            return named_place(table, [row], column), index + 1
    if not table.rows:
        raise _no_dates(table)
    widest = max(table.rows[:10], key=lambda row: len(row.cells))
    place = named_place(table, [] if any(map(_is_date, widest.cells)) else [widest], column)
    return place, _start(table.rows, place)


def _only(table: Sheet) -> tuple[int, int]:
    counts = Counter(at for row in table.rows for at, cell in enumerate(row.cells) if _is_date(cell))
    starts = {at: _start(table.rows, at) for at in sorted(counts)}
    # A date that stands only above another column's header is the report's own.
    below = table.rows[max(starts.values(), default=0) :]
    starts = {at: start for at, start in starts.items() if any(_is_date(row.at(at)) for row in below)}
    starts = starts or _serial_columns(table.rows)
    if not starts:
        raise _no_dates(table)
    if len(starts) > 1:
        names = (str(table.rows[start - 1].at(at) if start else at + 1) for at, start in starts.items())
        cause = f"the columns {quoted(names)} all hold dates"
        raise InputError(cause, "Choose one with 'column'.", file=table.file)
    return starts.popitem()


def _serial_columns(rows: Sequence[Row]) -> dict[int, int]:
    """A price can look like a day number, so only a header makes it one."""
    found = {at for row in rows for at, cell in enumerate(row.cells) if _serial(cell)}
    starts = {at: _start(rows, at) for at in sorted(found)}
    return {at: n for at, n in starts.items() if n and _DATE_HEADER.search(str(rows[n - 1].at(at)))}


def _start(rows: Sequence[Row], place: int) -> int:
    """The index of the first row below the header, which a title or a few labelled facts may precede."""
    dated = [at for at, row in enumerate(rows) if _is_date(row.at(place)) or _serial(row.at(place))]
    for index in dated[: _MOST_FACTS + 1]:
        above = [at for at in range(index) if _is_header(rows[at], place, len(rows[index].cells))]
        if above:
            widest = max(above, key=lambda at: (len(rows[at].cells), at))
            return widest + 1
        if re.search(r"\d", rows[index].label):
            break
    return 0


def _is_header(row: Row, place: int, width: int) -> bool:
    has_values = any(re.match(r"[-+]?\d", str(cell)) or _is_date(cell) for cell in row.cells)
    return bool(row.at(place)) and not has_values and len(row.cells) >= min(2, width)


def _not_data(rows: Sequence[Row], place: int, header: Row | None) -> dict[int, str]:
    skipped = numbering(rows)
    at_foot = True
    for row in reversed(rows):
        cell, label = row.at(place), row.label
        # Beside a date, "Total Oil" is a customer and "Max" may be a fitter.
        totals = TOTAL.fullmatch(label.rstrip(":.")) if _is_date(cell) else is_total(label)
        if row.summary or totals or (STATISTIC.fullmatch(label) and not _is_date(cell)):
            skipped[row.line] = "totals"
        elif is_comment(row) or (header and row.cells == header.cells):
            skipped[row.line] = "a comment or a repeated header"
        elif at_foot and not _is_date(cell) and not re.match(r"\d", str(cell) or label):
            skipped[row.line] = "below the table"
        else:
            at_foot = False
    return skipped


def _moments(table: Sheet, rows: Sequence[Row], place: int) -> tuple[tuple[datetime, ...], list[str]]:
    texts = [str(row.at(place)) for row in rows]
    day_first, found = moments.day_comes_first(texts), []
    for row, text in zip(rows, texts, strict=True):
        try:
            serial = _serial(text)
            found.append(_day(serial) if serial else moments.moment_in_order(text, day_first))
        except ValueError as error:
            raise InputError(str(error), file=table.file, line=row.line) from None
    remarks = []
    if serial := next(filter(None, map(_serial, texts)), None):
        remarks.append(f"numbers were read as Excel's dates: {serial:g} is {_day(serial):%Y-%m-%d}.")
    if any(map(moments.has_zone, texts)):
        remarks.append("its time zones were dropped, and the times read as the plant's own.")
    return tuple(found), remarks


def _day(serial: float) -> datetime:
    return _DAY_ZERO + timedelta(seconds=round(serial * 24 * 3600))
