"""A CSV file or an Excel sheet as rows of cells."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator
from pathlib import Path

from processmodel.errors import InputError
from repairsim.files import read_bytes, read_text
from repairsim.tables.figures import is_unit
from repairsim.tables.rows import MOST_CELLS, MOST_COLUMNS, MOST_ROWS, Cell, Row, Sheet, filled, too_large

_SURE_UNITS = ("mm", "мм", "µm", "μm", "мкм", "мин", "ч")


def read_sheet(path: Path, sheet: str | None = None) -> Sheet:
    """The file's content decides what it is, whatever its name ends in."""
    data = read_bytes(path)
    if data.startswith(b"PK\x03\x04"):
        from repairsim.tables.excel import read_excel

        return read_excel(str(path), data, sheet)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        cause = "this is an old (.xls) or password-protected workbook"
        raise InputError(cause, "Save it as .xlsx without a password, or as CSV.", file=str(path))
    if sheet is not None:
        raise InputError(f"a text file has no sheet '{sheet}'", "Leave the sheet out.", file=str(path))
    text, notes = read_text(path)
    return _from_text(str(path), text, notes)


def _from_text(file: str, text: str, notes: list[str]) -> Sheet:
    text = re.sub(r"(?m)^[;,\t ]++$", "", text)  # Excel saves every row that was ever formatted
    text = text.rstrip("\n") + "\n"
    if text.count("\n") > 2 * MOST_ROWS or max(map(text.count, "\t;|,")) > 2 * MOST_CELLS:
        raise too_large(file)
    if declared := re.match(r'"?sep=([^"\n])"?[ \t]*(?=\n)', text, re.IGNORECASE):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = _separator(file, text)
    rows = filled(file, _split(file, text, separator))
    return Sheet(
        file, tuple(map(_with_units_joined, rows) if separator == "," else rows), separator, (*notes,)
    )


def _split(file: str, text: str, separator: str) -> Iterator[Row]:
    line = 1
    try:
        reader = csv.reader(
            io.StringIO(text), delimiter=separator or "\x1f", skipinitialspace=separator != " "
        )
        for cells in reader:
            if reader.line_num > line + 1 and any(map(_swallows_lines, cells)):
                raise csv.Error("a quotation mark is not closed, and swallows the lines after it")
            if any(cells[MOST_COLUMNS:]):
                raise too_large(file)
            yield Row.of(line, cells[:MOST_COLUMNS])
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"this is not CSV: {error}", "Mend that line.", file=file, line=line) from None


def _swallows_lines(cell: str) -> bool:
    later = cell.split("\n")[1:]
    return len(later) > 1 and any(line.rstrip().rstrip(".,")[-1:].isdigit() for line in later)


def _separator(file: str, text: str) -> str:
    lines = [re.sub(r'"[^"]*"', '""', line).strip(" ") for line in text.split("\n")]
    with_figures = [line for line in lines if re.search(r'\d|""', line)]
    for separator in "\t;|,":
        if 2 * sum(separator in line for line in with_figures) > len(with_figures):
            return "" if separator == "," and _has_decimal_commas(file, lines) else separator
    return ""


def _has_decimal_commas(file: str, lines: list[str]) -> bool:
    """Whether lines such as 50,016 are one number each, and not two."""
    split = [(index, line) for index, line in enumerate(lines) if re.search(r"\d,|,[-\d\"]", line)]
    decimal = r"[-+−]?\d[\d\s]*,\d+(?:[eE][-+]?\d+)?(?:\s*[^\W\d]+)?\s*"
    pairs = [(index, line) for index, line in split if re.fullmatch(decimal, line)]
    if 2 * len(pairs) <= len(split):
        return False
    first, value = pairs[0]
    header = next((line for line in reversed(lines[:first]) if re.search(r'[^\W\d]|"', line)), "")
    if "," in header:
        if is_unit(after := header.partition(",")[2]):
            return True
        # Where its separator is the semicolon, Excel puts no quotes round a header such as "Time, shifts".
        if after.startswith(" "):
            cause = f"'{value}' under '{header}' may be one number with a decimal comma, or two numbers"
            remedy = "If one, put the header in double quotes. If two, delete the space after its comma."
            raise InputError(cause, remedy, file=file, line=first + 1)
        return False
    wholes = [line.partition(",")[0] for _, line in pairs]
    if not header and len(pairs) > 2 and wholes == [str(count + 1) for count in range(len(pairs))]:
        cause = f"'{value}' may be one number with a decimal comma, or two numbers"
        raise InputError(cause, "Add a header line that names each column.", file=file, line=first + 1)
    return True


def _with_units_joined(row: Row) -> Row:
    """A header such as `no,d, mm`, typed without quotes, names two columns."""
    texts = [str(cell) for cell in row.cells if cell]
    if texts[0] in _SURE_UNITS or any(re.match(r"[-+.\d]", t) for t in texts):
        return row
    cells: list[Cell] = []
    for cell in row.cells:
        if cells and cells[-1] and cell in _SURE_UNITS:
            cells[-1] = f"{cells[-1]}, {cell}"
        else:
            cells.append(cell)
    return Row(row.line, tuple(cells))
