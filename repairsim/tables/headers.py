"""The rows of a table that are not data: its header, totals and comments."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path

from processmodel.errors import InputError
from processmodel.names import fold, suggestion
from repairsim.tables.figures import is_unit
from repairsim.tables.rows import Row, Sheet

TOTAL = re.compile(r"(?:(?:grand |sub)?totals?|sum|average|mean|итого?|всего|сумма|среднее)\b", re.IGNORECASE)
STATISTIC = re.compile(
    r"(?:min(?:imum)?|max(?:imum)?|avg|median|sd|std|stdev|count|range|σ|мин(?:имум)?|макс(?:имум)?|ско|размах)"
    r"[.:]?",
    re.IGNORECASE,
)


def is_comment(row: Row) -> bool:
    return bool(re.match(r"(#|//) \w", str(row.cells[0])))


def split_header(header: str) -> tuple[str, str]:
    """A header's name and unit: "d, mm", "time (min)", "d_mm"."""
    forms = (r"(.*?)\s*[(\[](.+)[)\]]", r"(.*)[,/]\s*(.+)", r"(.*)_([^dwy]|..+)", r"(.*) (?!in$)(\S\S+|ч|h)")
    for form in forms:
        if (match := re.fullmatch(form, header)) and is_unit(match[2]):
            return match[1], match[2].strip()
    return ("", header) if len(header) > 1 and is_unit(header) else (header, "")


def places(header: Row, column: str) -> list[int]:
    """Exact names win, because d and D are a shaft and its hole."""
    names = [(str(cell), split_header(str(cell))[0]) for cell in header.cells]
    exact = [place for place, forms in enumerate(names) if column in forms]
    return exact or [place for place, forms in enumerate(names) if fold(column) in map(fold, forms)]


def named_place(table: Sheet, headers: Sequence[Row], column: str) -> int:
    found = places(headers[0], column) if headers else []
    if len(found) > 1:
        remedy = f"Give its number instead: {' or '.join(str(place + 1) for place in found)}."
        raise InputError(
            f"several columns are named '{column}'", remedy, file=table.file, line=headers[0].line
        )
    if found:
        return found[0]
    if column.isdecimal() and 1 <= int(column) <= max(len(row.cells) for row in table.rows):
        return int(column) - 1
    remedy = (
        suggestion(column, map(str, headers[0].cells)) if headers else "Add a header, or give its number."
    )
    raise InputError(f"there is no column '{column}'", remedy, file=table.file)


def listed(lines: Sequence[int]) -> str:
    return ", ".join(map(str, lines[:8])) + (f" and {len(lines) - 8} more" if len(lines) > 8 else "")


def skip_notes(path: Path, skipped: dict[int, str]) -> list[str]:
    notes = []
    for reason in dict.fromkeys(skipped[line] for line in sorted(skipped)):
        lines = sorted(line for line in skipped if skipped[line] == reason)
        notes.append(f"{path.name}: skipped line{'s' * (len(lines) > 1)} {listed(lines)} ({reason}).")
    return notes
