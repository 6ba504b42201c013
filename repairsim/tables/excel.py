"""A sheet of an Excel workbook as rows of cells."""

from __future__ import annotations

import io
import re
import warnings
from collections.abc import Iterator
from itertools import repeat
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.utils import get_column_letter

from processmodel.errors import InputError
from processmodel.names import fold, quoted, suggestion
from processmodel.packed import Archive, refuse_entities
from repairsim.tables.rows import MOST_CELLS, Cell, Row, Sheet, filled, too_large

_LAST_ROW = 1_048_576  # Excel's own
_MOST_PLACES = 10 * MOST_CELLS  # looked at, the empty ones before a row's last included
_SUMMARY = re.compile(r"(?:SUM|AVERAGE|MEDIAN|MIN|MAX|STDEV|VAR|COUNT|SUBTOTAL)[.\w]*\((.*)", re.IGNORECASE)


def read_excel(file: str, data: bytes, name: str | None) -> Sheet:
    _vet(file, data)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, none of which we use
            return _sheet(file, data, name)
    except InputError:
        raise
    except Exception:  # a damaged workbook raises whatever its zip or XML reader happens to
        raise _unreadable(file) from None


def _unreadable(file: str) -> InputError:
    return InputError("this is not a readable workbook", "Save it as .xlsx or CSV.", file=file)


def _vet(file: str, data: bytes) -> None:
    """openpyxl unpacks without limit and expands entities, so every part is looked at before it does."""
    try:
        archive = Archive(data)
    except InputError:
        raise _unreadable(file) from None
    try:
        for part in archive:
            refuse_entities(archive.read(part), f"'{part}'")
    except InputError as error:
        error.file = file
        raise


def _workbook(data: bytes, *, data_only: bool) -> Any:
    # Only the read-only mode leaves a merged range or a far-off cell unexpanded.
    return openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=data_only, keep_links=False)


def _sheet(file: str, data: bytes, name: str | None) -> Sheet:
    formulas = _workbook(data, data_only=False)
    title, notes = _title(file, formulas, name)
    with formulas[title]._get_source() as source:  # in this mode openpyxl tells nothing of hidden rows
        xml = source.read()
    has_formulas = re.search(rb"[<:]f[\s/>]", xml)
    results = _values(file, _workbook(data, data_only=True)[title]) if has_formulas else repeat(())
    pairs = enumerate(zip(_values(file, formulas[title]), results, strict=False), 1)
    rows = filled(file, (_row(line, typed, shown or typed) for line, (typed, shown) in pairs if typed))
    hidden = set(map(int, re.findall(rb'row r="(\d+)"[^<>]{0,300} hidden="(?:1|true)"', xml)))
    if count := sum(row.line in hidden for row in rows):
        notes.append(f"{Path(file).name}: {count} hidden row(s) were read with the rest.")
    return Sheet(file, rows, "", tuple(notes), is_workbook=True)


def _values(file: str, sheet: Any) -> Iterator[tuple[Any, ...]]:
    """Every row from the first, an empty one as ()."""
    sheet.reset_dimensions()  # some programs state them wrongly
    places = 0
    for line, row in enumerate(sheet.iter_rows(values_only=True), 1):
        places += len(row)
        if line > _LAST_ROW or places > _MOST_PLACES:
            raise too_large(file)
        yield row if row.count(None) < len(row) else ()


def _title(file: str, book: Any, name: str | None) -> tuple[str, list[str]]:
    """The sheet to read, and a note if it had to be picked."""
    titles: list[str] = [sheet.title for sheet in book.worksheets]
    if name is not None:
        if found := [title for title in titles if fold(title) == fold(name)]:
            return name if name in found else found[0], []
        raise InputError(f"there is no sheet '{name}'", suggestion(name, titles), file=file)
    used = [title for title in titles if any(_values(file, book[title]))] or titles[:1]
    if len(used) == 1:
        return used[0], []
    figured = [title for title in used if any(map(_has_figures, _values(file, book[title])))] or used
    if len(figured) > 1:
        raise InputError("several sheets hold data", f"Name the sheet: one of {quoted(figured)}.", file=file)
    return figured[0], [f"{Path(file).name}: the sheet '{figured[0]}' was read, as no other holds figures."]


def _has_figures(row: tuple[Any, ...]) -> bool:
    """A number, a date or a formula, even one kept as text."""
    figure = r"[\s'+−–-]*[.,]?\d|=|[^\W\d]+\.? \d\d?, \d"
    return any(re.match(figure, str(cell)) for cell in row if cell is not None)


def _row(line: int, typed: tuple[Any, ...], shown: tuple[Any, ...]) -> Row:
    cells = [_cell(value, formula) for value, formula in zip(shown, typed, strict=True)]
    formulas = ((place, _formula(cell)) for place, cell in enumerate(typed, 1) if cell is not None)
    return Row.of(line, cells, any(_sums_its_column(formula, place) for place, formula in formulas))


def _formula(typed: object) -> str:
    text = str(getattr(typed, "text", typed))  # an array formula is an object
    return text if text.startswith("=") else ""


def _cell(value: object, typed: object) -> Cell:
    if value is None or (value is typed and _formula(typed)):
        # A program other than Excel saves a formula without its result; "" is a result that Excel drops.
        return "" if typed is None or '""' in _formula(typed) else _formula(typed)
    return float(value) if isinstance(value, int | float) and not isinstance(value, bool) else str(value)


def _sums_its_column(formula: str, place: int) -> bool:
    if not (match := _SUMMARY.search(formula[:1000])):
        return False
    column = rf"\$?{get_column_letter(place)}\$?\d+"
    # The second form is the totals row of an Excel table: SUBTOTAL(109,[d]).
    return bool(re.search(rf"(?<![!A-Z$]){column}:{column}|^10\d,.*\[", match[1]))
