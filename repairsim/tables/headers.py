"""The rows of a table that are not data: its header, totals and comments."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path

from processmodel.errors import InputError
from processmodel.names import fold, suggestion
from repairsim.tables.figures import figure_in, is_time, is_unit, unit_meaning
from repairsim.tables.rows import Row, Sheet

_SUM = (
    r"(?:grand |sub)?totals?|sum|(?:общий |промежуточный |под)?итог[ои]?|всего|сумма"
    r"|(?:gesamt|zwischen)?summe|gesamt(?:ergebnis)?|insgesamt"
)
SUM = re.compile(rf"(?:{_SUM})[.:]?", re.IGNORECASE)
TOTAL = re.compile(
    rf"(?:{_SUM}|average|mean|среднее|в среднем|mittelwert|durchschnitt)\b",
    re.IGNORECASE,
)
STATISTIC = re.compile(
    r"(?:min(?:imum)?|max(?:imum)?|avg|median|sd|std|st(?:d?\.? ?|andard )dev(?:iation)?|count|range|σ"
    r"|мин(?:имум)?|макс(?:имум)?|ско|размах|медиана|количество|кол-во|ср(?:едн)?(?:\.? ?знач\w*)?"
    r"|ст(?:анд\w*)?\.? ?откл\w*|anzahl|ergebnis|spannweite|stabw|standardabweichung)[.:]?",
    re.IGNORECASE,
)


def is_total(label: str) -> bool:
    """Also "March Total", which is how Excel labels the subtotal of a group."""
    return bool(TOTAL.match(label) or re.search(" (?:total|итог|ergebnis)$", label, re.IGNORECASE))


def is_comment(row: Row) -> bool:
    return bool(re.match(r"(#|//) \w", str(row.cells[0])))


def numbering(rows: Sequence[Row]) -> dict[int, str]:
    """The row 1, 2, 3 that a printed form has under its header, if `rows` begin with it, and why it goes."""
    if len(rows) < 2:
        return {}
    first, second = ([str(cell).removesuffix(".0") for cell in row.cells if cell != ""] for row in rows[:2])
    counts = len(first) > 1 and first == [str(place + 1) for place in range(len(first))]
    unlike = second[0] == "1" or not all(map(figure_in, second))
    return {rows[0].line: "the numbers of the columns"} if counts and unlike else {}


def split_header(header: str) -> tuple[str, str]:
    """A header's name and unit: "d, mm", "time (min)", "d_mm"."""
    forms = (r"(.*?)\s*[(\[](.+)[)\]]", r"(.*)[,/]\s*(.+)", r"(.*)_([^dwy]|..+)", r"(.*) (?!in$)(\S\S+|ч|h)")
    for form in forms:
        if (match := re.fullmatch(form, header)) and is_unit(match[2]):
            return (header, "") if _is_rate(match[1], match[2]) else (match[1], match[2].strip())
    return ("", header) if len(header) > 1 and is_unit(header) else (header, "")


def _is_rate(name: str, unit: str) -> bool:
    """In "h/day" and "work per day" the day is not the unit. In "d/mm" the mm is."""
    words = re.findall(r"[^\W\d]+", name.lower())
    if words[-1:] in (["per"], ["pro"], ["je"], ["за"]):
        return True
    before = [word for word in words if word != "в"][-1:]
    return is_time(unit) and any(
        is_time(word) and unit_meaning(word) != unit_meaning(unit) for word in before
    )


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
