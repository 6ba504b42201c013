"""What `--out` writes: the report, the workbook, CSV tables, charts and the warnings in full."""

from __future__ import annotations

import json
from dataclasses import astuple
from pathlib import Path

from repairsim.cells import csv_bytes
from repairsim.charts.results import CHARTS
from repairsim.language import language
from repairsim.printable import printable
from repairsim.report.files import write_report
from repairsim.report.run import run_report
from repairsim.results import Results
from simulation.summary import Row


def save(results: Results, folder: Path, lang: str) -> list[Path]:
    summary = results._summary
    files = {
        "summary.csv": csv_bytes(Row._fields, summary.results),
        "differences.csv": csv_bytes(Row._fields, summary.differences),
        "assumptions.csv": csv_bytes(
            ("scenario", "place", "value", "kind"), map(astuple, results.study._assumptions)
        ),
        "warnings.txt": "".join(f"{printable(warning)}\n" for warning in results.warnings).encode("utf-8"),
        "results.json": json.dumps(results.to_dict(), ensure_ascii=False, indent=1).encode("utf-8"),
    }
    return write_report(folder, run_report(results, language(lang)), files, CHARTS)
