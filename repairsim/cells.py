"""CSV that a spreadsheet reads as it was meant."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable, Sequence

# Where Excel's list separator is the semicolon, as in Russia, a cell also begins after each of those.
_FORMULA = re.compile(r"^(?=[-=+@\t\r\n])|(?<=;)(?=[-=+@])")


def as_text(value: object) -> object:
    """A spreadsheet would take text that begins like a formula for one."""
    return _FORMULA.sub("'", value) if isinstance(value, str) else value


def csv_bytes(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows([as_text(value) for value in row] for row in (header, *rows))
    return text.getvalue().encode("utf-8-sig")  # the mark makes Excel read Cyrillic
