"""The files of a document, and writing them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from pathlib import Path

from repairsim.report.document import Chart, Document
from repairsim.report.page import html
from repairsim.report.workbook import workbook
from repairsim.writing import write_files

REPORT, WORKBOOK = "report.html", "results.xlsx"


def write_report(
    folder: Path, document: Document, others: Mapping[str, bytes], charts: Iterable[str] = ()
) -> list[Path]:
    """The page, the workbook, each chart as PNG and SVG, and the `others`: all of them or none.

    `charts` names all that such a report can have, so that those of an earlier one do not stay behind.
    """
    files = {REPORT: html(document).encode("utf-8"), WORKBOOK: workbook(document), **others}
    for chart in (block for block in document.blocks if isinstance(block, Chart)):
        files |= {f"{chart.name}.{kind}": content for kind, content in chart.files.items()}
    patterns = [rf"{re.escape(name)}(-part\d+)?\.(png|svg)" for name in charts]
    earlier = [path.name for path in folder.glob("*") if any(re.fullmatch(p, path.name) for p in patterns)]
    write_files(folder, files, outdated=earlier)
    return [folder / name for name in files]
