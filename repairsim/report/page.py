"""A document as one HTML file that needs nothing else."""

from __future__ import annotations

import base64
import math
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import groupby

import jinja2

from processmodel.layout.text import writable
from repairsim.printable import printable
from repairsim.report.document import Chart, Diagram, Document, Number, Table

_MOST_COLUMNS = 8  # beside the keys; so many fit across a sheet of A4
_TILE_PX = 1900, 1100  # the most of a diagram whose letters can be read on one sheet, turned sideways
_OVERLAP_PX = 60
_MOST_TILES = 12


def html(document: Document, *, links: bool = True) -> str:
    sections = [section for section in document.sections if section.blocks]
    page = (
        _environment()
        .get_template("page.html")
        .render(document=document, sections=sections, say=document.say, links=links)
    )
    return "\n".join(map(writable, printable(page).split("\n")))


def framed(document: Document, height_px: int = 640) -> str:
    """The page inside a frame, so that its styles and those of a notebook leave each other alone."""
    frame = _environment().from_string(
        '<iframe title="{{ title }}" sandbox srcdoc="{{ page }}" '
        'style="width: 100%; height: {{ height }}px; border: 0; resize: vertical"></iframe>'
    )
    page = html(document, links=False)  # in such a frame, a link to a section would load the notebook itself
    return frame.render(title=writable(document.title), page=page, height=height_px)


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("repairsim.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "kind": lambda block: type(block).__name__,
        "parts": _parts,
        "spans": lambda names: [(name, len(list(run))) for name, run in groupby(names)],
        "numeric": _numeric,
        "halves": _halves,
        "address": _address,
        "size": _size,
        "tiles": _tiles,
    }
    return environment


def _parts(table: Table) -> Iterator[Table]:
    count = len(table.headings) - table.keys
    step = math.ceil(count / math.ceil(count / _MOST_COLUMNS)) if count else 1
    for first in range(table.keys, max(len(table.headings), table.keys + 1), step):
        kept = [*range(table.keys), *range(first, min(first + step, len(table.headings)))]
        yield replace(
            table,
            headings=[table.headings[at] for at in kept],
            groups=[table.groups[at] for at in kept if table.groups],
            rows=[[row[at] for at in kept] for row in table.rows],
        )


def _numeric(table: Table) -> list[bool]:
    return [
        all(isinstance(row[at], Number | None) for row in table.rows) for at in range(len(table.headings))
    ]


def _address(chart: Chart) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(chart.files["svg"]).decode()


def _halves(interval: str) -> tuple[str, str]:
    """The mean and the ± are set apart, so a per cent sign has to go with the mean."""
    mean, sign, half = interval.partition(" ±")
    if half.endswith("%"):
        mean, half = mean + half[-2:], half[:-2]
    return mean, sign.strip() + half


def _size(diagram: Diagram) -> tuple[int, int]:
    width, height = re.findall(r'<svg[^>]* width="(\d+)" height="(\d+)"', diagram.svg)[0]
    return int(width), int(height)


def _tiles(diagram: Diagram) -> list[str]:
    """The view boxes of the parts in which a large diagram is printed once more, row by row."""
    width, height = size = _size(diagram)
    across, down = (max(1, round(px / most + 0.15)) for px, most in zip(size, _TILE_PX, strict=True))
    if not 1 < across * down <= _MOST_TILES:
        return []
    wide, high = (width - _OVERLAP_PX) // across, (height - _OVERLAP_PX) // down
    return [
        f"{x * wide} {y * high} {wide + _OVERLAP_PX} {high + _OVERLAP_PX}"
        for y in range(down)
        for x in range(across)
    ]
