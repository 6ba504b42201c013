"""What `--out` writes: the report, the workbook, CSV tables, charts and the warnings in full."""

from __future__ import annotations

import csv
import io
import json
from collections.abc import Iterable, Sequence
from dataclasses import astuple
from pathlib import Path

from repairsim.charts.results import CHARTS
from repairsim.language import language
from repairsim.report.files import write_report
from repairsim.report.run import run_report
from repairsim.results import Results
from simulation.summary import Row


def _cell(value: object) -> object:
    """A spreadsheet would take text that begins like a formula for one."""
    return (
        f"'{value}"
        if isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r"))
        else value
    )


def _csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows([header, *([_cell(value) for value in row] for row in rows)])
    return text.getvalue().encode("utf-8-sig")  # the mark makes Excel read Cyrillic


def save(results: Results, folder: Path, lang: str) -> list[Path]:
    summary = results._summary
    files = {
        "summary.csv": _csv(Row._fields, summary.results),
        "differences.csv": _csv(Row._fields, summary.differences),
        "assumptions.csv": _csv(
            ("scenario", "place", "value", "kind"), map(astuple, results.study._assumptions)
        ),
        "warnings.txt": "".join(f"{warning}\n" for warning in results.warnings).encode("utf-8"),
        "results.json": json.dumps(results.to_dict(), ensure_ascii=False, indent=1).encode("utf-8"),
    }
    return write_report(folder, run_report(results, language(lang)), files, CHARTS)
