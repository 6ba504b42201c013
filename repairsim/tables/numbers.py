"""A column of numbers from a CSV or Excel table, as people really keep them."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean, median, mode

from processmodel.errors import InputError
from repairsim.tables.figures import figure_in, unit_meaning
from repairsim.tables.headers import (
    STATISTIC,
    SUM,
    is_comment,
    is_total,
    named_place,
    numbering,
    skip_notes,
    split_header,
)
from repairsim.tables.layout import (
    CLOCK,
    MISSING,
    NO_CLOCKS,
    has_figures,
    header_rows,
    is_data,
    only_place,
    refuse_clocks,
    start_of_data,
    unnumbered,
)
from repairsim.tables.rows import Row, Sheet
from repairsim.tables.sheets import read_sheet

_THOUSANDS = r"[-+]?[1-9]\d{0,2}(?:%s\d{3})+"


@dataclass(frozen=True)
class Column:
    """`name` and `unit` are "" where the table does not state them. `notes` tell what was skipped."""

    name: str
    values: tuple[float, ...]
    unit: str
    notes: tuple[str, ...]


def read_column(
    path: Path, column: str | None = None, sheet: str | None = None, *, sizes: bool = True
) -> Column:
    """The numbers of a column given by header or by number; by default, of the only column of figures.

    Among `sizes`, 50,016 is a decimal: no part is fifty metres across. Other figures need evidence.
    """
    table = read_sheet(path, sheet)
    if not any(map(has_figures, table.rows)):
        refuse_clocks(table)
        remedy = "Keep one number to a cell, with semicolons, commas or tabs between the cells."
        raise InputError("the table holds no numbers", remedy, file=table.file)
    start = start_of_data(table.rows, column)
    headers = header_rows(table.rows[:start])
    body, skipped = _without_summaries(table.rows[start:], headers)
    _refuse_shifted_rows(table, headers, body)
    place = named_place(table, headers, column) if column else only_place(table, headers, body)
    skipped |= {row.line: "above the table" for row in table.rows[: start - len(headers)]}
    skipped |= {row.line: "a word in place of its number or date" for row in unnumbered(headers, body, place)}
    skipped |= {row.line: "no value" for row in body if MISSING.fullmatch(str(row.at(place)))}
    entries = [_entry(table, row, place) for row in body if row.line not in skipped]
    values, remarks = _numbers(table, entries, sizes=sizes)
    if _is_bare_total(table, entries, values):
        skipped[entries[-1].row.line] = "totals"
        values.pop()
    unit = _unit(table, [str(row.at(place)) for row in headers], entries)
    name = str(headers[0].at(place)) if headers else ""
    return Column(name, tuple(values), unit, (*table.notes, *skip_notes(path, skipped), *remarks))


def _without_summaries(rows: Sequence[Row], headers: Sequence[Row]) -> tuple[list[Row], dict[int, str]]:
    """The rows of data, and why each other line was skipped."""
    seen = Counter(cell for row in rows for cell in row.cells)
    skipped = numbering(rows) if headers else {}
    at_foot = True
    for row in reversed(rows):
        label = row.label
        statistic = at_foot and (
            (seen[label] == 1 and STATISTIC.fullmatch(label))
            or any(seen[cell] == 1 and SUM.fullmatch(str(cell)) for cell in row.cells)
        )
        if row.summary or ((is_total(label) or statistic) and re.search(r"\d", str(row.cells))):
            skipped[row.line] = "totals"
        elif is_comment(row) or any(row.cells == header.cells for header in headers):
            skipped[row.line] = "a comment or a repeated header"
        elif at_foot and not is_data(row):
            skipped[row.line] = "below the table"
        else:
            at_foot = False
    return [row for row in rows if row.line not in skipped], skipped


def _refuse_shifted_rows(table: Sheet, headers: Sequence[Row], body: Sequence[Row]) -> None:
    """A decimal comma in a comma-separated file makes a row too long, and its figures wrong."""
    if table.separator != "," or not body:
        return
    width = len(headers[0].cells) if headers else mode(len(row.cells) for row in body)
    if row := next((row for row in body if len(row.cells) > width), None):
        cause = f"'{','.join(map(str, row.cells))}' has {len(row.cells)} cells where {width} are expected"
        remedy = "Use decimal points, or put semicolons between the cells."
        raise InputError(cause, remedy, file=table.file, line=row.line)


@dataclass(frozen=True)
class _Entry:
    """A cell that holds a number. Only in one `typed` as text can a comma or a point mark thousands."""

    row: Row
    digits: str
    unit: str
    typed: bool


def _entry(table: Sheet, row: Row, place: int) -> _Entry:
    cell = row.at(place)
    if figure := figure_in(cell):
        return _Entry(row, *figure, typed=isinstance(cell, str))
    remedy = "Correct it, or empty the cell."
    if str(cell).startswith("="):
        remedy = "Open the file in Excel and save it."
    elif CLOCK.fullmatch(str(cell)):
        remedy = NO_CLOCKS
    raise InputError(f"'{cell}' is not a number", remedy, file=table.file, line=row.line)


def _numbers(table: Sheet, entries: Sequence[_Entry], *, sizes: bool) -> tuple[list[float], list[str]]:
    """The values, and a note if it had to be guessed that their commas or points are decimal ones."""
    if not entries:
        raise InputError("the column holds no numbers", "Name another column.", file=table.file)
    typed = [entry.digits for entry in entries if entry.typed]
    grouping = next((mark for mark in ",." if any(_is_surely_grouped(each, mark) for each in typed)), "")
    values = [_value(table, entry, grouping) for entry in entries]
    # A point marks thousands only where decimals take a comma, and there no CSV is parted by commas.
    doubted = ",." if _may_be_continental(table) or not (sizes or table.separator == ",") else ","
    notes = [_settled(table, entries, values, mark, sizes=sizes) for mark in doubted if not grouping]
    return values, [note for each in notes for note in each]


def _settled(
    table: Sheet, entries: Sequence[_Entry], values: Sequence[float], mark: str, *, sizes: bool
) -> list[str]:
    """Refuse a mark that was read as a decimal one if it may as well mark thousands."""
    marked = [(entry, value) for entry, value in zip(entries, values, strict=True) if _has(entry, mark)]
    if not marked or not all(re.fullmatch(_THOUSANDS % f"[{mark}]", entry.digits) for entry, _ in marked):
        return []
    entry, value = marked[0]
    others = [abs(each) for other, each in zip(entries, values, strict=True) if not _has(other, mark)]
    if any(others):
        is_near = median(filter(None, others)) <= 30 * abs(value)  # nearer to them as it is than as thousands
        has_other_mark = any(_has(each, "." if mark == "," else ",") for each in entries)
        if is_near and (sizes or not has_other_mark):
            return []
    elif (mark, table.separator) == (",", ";") or _shows_decimals(table, mark):
        return []
    elif mark == "." and not (_may_be_continental(table) or _shows_decimals(table, ",")):
        return [f"{Path(table.file).name}: '{entry.digits}' was read as {value:g}, with a decimal point."]
    elif sizes:
        note = f"{Path(table.file).name}: '{entry.digits}' was read as {value:g}, with a decimal comma."
        return [note] if mark == "," else []
    cause = f"the '{mark}' in '{entry.digits}' may mark thousands or decimals"
    remedy = f"If thousands, save the column without it. If decimals, write {entry.digits}0 in this cell."
    raise InputError(cause, remedy, file=table.file, line=entry.row.line)


def _may_be_continental(table: Sheet) -> bool:
    return table.separator == ";" or table.is_workbook


def _shows_decimals(table: Sheet, mark: str) -> bool:
    """Whether some cell has the mark where no thousands could be, as in 1,5 or 0,125. 01.03 may be a date."""
    decimal = re.compile(rf"(?!\d\d\.[01]\d$)[-+]?(?:0[{mark}]\d+|\d+[{mark}](?:\d\d?|\d{{4,}}))")
    cells = (cell for row in table.rows for cell in row.cells if isinstance(cell, str))
    return any(map(decimal.fullmatch, cells))


def _has(entry: _Entry, mark: str) -> bool:
    return entry.typed and mark in entry.digits


def _is_surely_grouped(digits: str, mark: str) -> bool:
    """As in 1,234.5 or 1,234,567."""
    decimals = r"\.\d+" if mark == "," else r",\d+"
    return bool(re.fullmatch(_THOUSANDS % f"[{mark}]" + rf"(?:{decimals}|[{mark}]\d{{3}})", digits))


def _value(table: Sheet, entry: _Entry, grouping: str) -> float:
    digits = entry.digits
    if grouping and entry.typed and re.match(_THOUSANDS % f"[{grouping}]" + r"(?!\d)", digits):
        digits = digits.replace(grouping, "")
    try:
        if math.isfinite(value := float(digits.replace(",", "."))):
            return value
    except ValueError:
        pass
    raise InputError(f"'{entry.digits}' is not a number", "Correct it.", file=table.file, line=entry.row.line)


def _is_bare_total(table: Sheet, entries: Sequence[_Entry], values: Sequence[float]) -> bool:
    """Whether the last figure is a sum or a mean of the others that has no label."""
    if len(values) < 3:
        return False
    *rest, last = values
    filled = [sum(cell != "" for cell in entry.row.cells) for entry in entries]
    is_sum = math.isclose(last, math.fsum(rest), rel_tol=1e-6) and last > max(rest) and min(rest) >= 0
    if filled[-1] < min(filled[:-1]):
        decimals = len(re.sub(r"^[^.,]*.?", "", entries[-1].digits))
        rounding = 0.501 * 10.0**-decimals if decimals else 0
        return is_sum or (len(rest) > 2 and math.isclose(last, fmean(rest), rel_tol=1e-6, abs_tol=rounding))
    if is_sum and len(rest) > 3:
        cause = f"the last value, {entries[-1].digits}, is the sum of those above it"
        remedy = "Delete it if it is a total; if it is a measurement, move it up a row."
        raise InputError(cause, remedy, file=table.file, line=entries[-1].row.line)
    return False


def _unit(table: Sheet, headers: Sequence[str], entries: Sequence[_Entry]) -> str:
    below_name = [text.strip("()[]") for text in headers[1:] if not MISSING.fullmatch(text)]
    unit = next(iter(below_name), split_header(headers[0])[1] if headers else "")
    for entry in entries:
        unit = unit or entry.unit
        if entry.unit and unit_meaning(entry.unit) != unit_meaning(unit):
            cause = f"'{entry.digits} {entry.unit}' is in another unit than the column's {unit}"
            raise InputError(cause, "Use one unit throughout.", file=table.file, line=entry.row.line)
    return unit
