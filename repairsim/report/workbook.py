"""A document as an Excel workbook: its opening and closing words, then a sheet for each table and list."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator, Sequence
from typing import Any

from lxml.etree import SerialisationError
from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from processmodel.errors import InputError
from processmodel.layout.text import writable
from repairsim.digits import decimals
from repairsim.language import Language
from repairsim.report.document import Bullets, Cell, Document, Headline, Number, Paragraph, Table, Tag

_LONGEST_TITLE, _LONGEST_TEXT = 31, 32_767  # Excel's limits
_PROSE_WIDTH, _TEXT_WIDTH, _NUMBER_WIDTH = 120, 60, 14
_HEADER_ROW = 3
_TITLE, _BOLD, _FAINT = Font(bold=True, size=13), Font(bold=True), Font(color="5F6872")
_WRAPPED = Alignment(wrap_text=True, vertical="top")


def workbook(document: Document) -> bytes:
    book = Workbook()
    book.remove(book.worksheets[0])
    book.properties.creator = "repairsim"
    opening, ending = document.sections[0], document.sections[-1]
    blocks = (*opening.blocks, *(ending.blocks if ending is not opening else ()))
    words = [block.text for block in blocks if isinstance(block, Headline | Paragraph)]
    _prose(_sheet(book, opening.title, document.title), [document.subtitle, *words])
    for block in (*document.blocks, *document.data):
        if isinstance(block, Table):
            _table(_sheet(book, block.title, block.title), block, document.say)
        elif isinstance(block, Bullets):
            _prose(_sheet(book, block.title, block.title), block.items)
    buffer = io.BytesIO()
    try:
        book.save(buffer)
    except (OSError, SerialisationError) as error:  # openpyxl writes each sheet to a temporary file
        remedy = "Nothing was changed. Free some space on the disk that holds temporary files."
        raise InputError(f"the workbook cannot be written: {error}", remedy) from None
    return buffer.getvalue()


def _sheet(book: Workbook, name: str, title: str) -> Worksheet:
    """The tab bears the title up to its first comma, after which units come."""
    short = re.sub(r"[\\/*?:\[\]'\s]+", " ", writable(name).partition(",")[0])[:_LONGEST_TITLE].strip()
    taken = {each.lower() for each in book.sheetnames}
    names = (short, *(f"{short[: _LONGEST_TITLE - 4]} {count}" for count in range(2, len(taken) + 3)))
    sheet: Worksheet = book.create_sheet(next(each for each in names if each and each.lower() not in taken))
    _put(sheet, 1, 1, title).font = _TITLE
    return sheet


def _put(sheet: Worksheet, row: int, column: int, text: str) -> Any:
    """Text stays text, even if it looks like a formula or an error, and even after the cell is edited."""
    text = "\n".join(map(writable, text.split("\n")))
    cell = sheet.cell(row, column, text if len(text) <= _LONGEST_TEXT else text[: _LONGEST_TEXT - 1] + "…")
    cell.data_type = "s"
    if text.startswith(("=", "+", "-", "@")):
        cell.quotePrefix = True
    return cell


def _prose(sheet: Worksheet, paragraphs: Sequence[str]) -> None:
    sheet.column_dimensions["A"].width = _PROSE_WIDTH
    for row, paragraph in enumerate(paragraphs, _HEADER_ROW):
        _put(sheet, row, 1, paragraph).alignment = _WRAPPED


def _columns(table: Table, say: Language) -> Iterator[tuple[str, str, list[Cell]]]:
    """Heading, field and cells. A column with intervals becomes three."""
    for at, heading in enumerate(table.headings):
        cells = [row[at] for row in table.rows]
        group = table.groups[at] if table.groups else ""
        heading = f"{group}: {heading}" if group else heading
        yield heading, "mean", cells
        if any(isinstance(cell, Number) and cell.low != cell.high for cell in cells):
            yield say("{heading}; 95 % from", heading=heading), "low", cells
            yield say("{heading}; 95 % to", heading=heading), "high", cells


def _table(sheet: Worksheet, table: Table, say: Language) -> None:
    if table.note:
        _put(sheet, 2, 1, table.note).font = _FAINT
    for column, (heading, field, cells) in enumerate(_columns(table, say), 1):
        head = _put(sheet, _HEADER_ROW, column, heading)
        head.font, head.alignment = _BOLD if field == "mean" else _FAINT, _WRAPPED
        head.fill, head.border = PatternFill("solid", fgColor="EEF1F4"), Border(bottom=Side("thin"))
        width = _NUMBER_WIDTH
        for row, cell in enumerate(cells, _HEADER_ROW + 1):
            if isinstance(cell, Number):
                _number(sheet, row, column, cell, field)
                width = max(width, len(f"{cell.mean:,.0f}") + 4)
            elif cell and field == "mean":
                text = cell.text if isinstance(cell, Tag) else cell
                _put(sheet, row, column, text)
                width = max(width, len(text) + 2)
        sheet.column_dimensions[get_column_letter(column)].width = min(width, _TEXT_WIDTH)
    sheet.freeze_panes = f"B{_HEADER_ROW + 1}"
    sheet.auto_filter.ref = f"A{_HEADER_ROW}:{get_column_letter(sheet.max_column)}{sheet.max_row}"


def _number(sheet: Worksheet, row: int, column: int, number: Number, field: str) -> None:
    """The cell holds every digit, and shows those that the interval supports."""
    cell = sheet.cell(row, column, getattr(number, field))
    digits = f"#,##0.{'0' * decimals(number)}".rstrip(".") + "%" * (number.unit == "fraction")
    cell.number_format = f"+{digits};-{digits};0" if number.sign else digits
    if field != "mean":
        cell.font = _FAINT
