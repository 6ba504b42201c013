"""How every `repairsim calc` command answers: a table, JSON, and a chart on request."""

from __future__ import annotations

import json
import math
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NamedTuple

import typer

from calculations.errors import require
from processmodel.errors import InputError

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from rich.table import Table as RichTable

Cell = float | str | bool | None | tuple[float, ...]

Json = Annotated[bool, typer.Option("--json", help="Print only JSON. Shares are fractions of 1 there.")]
Plot = Annotated[Path | None, typer.Option("--plot", metavar="FILE", help="Save a chart as .png or .svg.")]


class Span(NamedTuple):
    """A range: "1 to 2" for people, and [1, 2] in JSON, where null is no limit."""

    low: float
    high: float

    @classmethod
    def of(cls, *ends: float) -> Span:
        return cls(min(ends), max(ends))


@dataclass(frozen=True)
class Value:
    """One result. `key` names it in JSON, with its unit; `label` names it for people.

    The unit "%" marks a fraction of 1, which people see as a percentage. `digits` are decimal places.
    """

    key: str
    label: str
    value: Cell
    unit: str = ""
    digits: int | None = None


@dataclass(frozen=True)
class Table:
    """Like results, a row each; a list of objects in JSON. The first row gives the headings."""

    key: str
    title: str
    rows: Sequence[Sequence[Value]]


def show(
    title: str,
    *parts: Value | Table,
    warnings: Sequence[str] = (),
    as_json: bool = False,
    plot: Path | None = None,
    draw: Callable[[], Figure] | None = None,
) -> None:
    """Give a command's answer. `draw` is called only if `plot` names a file."""
    warnings = list(dict.fromkeys(warnings))
    document = {"format": 1, **{part.key: _plain(part) for part in parts}, "warnings": warnings}
    if plot is not None and draw is not None:
        _save(plot, draw)
    if as_json:
        # Escaped to ASCII, so that a redirected Windows console cannot garble it.
        sys.stdout.write(json.dumps(document, indent=2, allow_nan=False) + "\n")
    else:
        saved = [f"Chart saved as {plot}"] if plot and draw else []
        _print(title, parts, [f"Warning: {warning}" for warning in warnings] + saved)


def _plain(part: Value | Table) -> object:
    if isinstance(part, Table):
        return [{cell.key: _plain(cell) for cell in row} for row in part.rows]
    if isinstance(part.value, tuple):
        return [_plain(Value(part.key, part.label, item)) for item in part.value]
    if isinstance(part.value, float):
        require(not math.isnan(part.value), f"'{part.label}' has no value for this input; check the figures")
        return float(f"{part.value + 0:.12g}") if math.isfinite(part.value) else None
    return part.value


def _save(path: Path, draw: Callable[[], Figure]) -> None:
    from repairsim.charts.style import render
    from repairsim.writing import write_files

    kind = path.suffix.lower().removeprefix(".")
    if kind not in ("png", "svg"):
        raise InputError("a chart is saved as PNG or SVG", "End its name in .png or .svg.", file=str(path))
    write_files(path.parent, {path.name: render(draw(), kind)})


def written(value: Cell, unit: str = "", digits: int | None = None) -> str:
    """A value for people, without its unit."""
    if value is None:
        return "–"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, str):
        return value
    if isinstance(value, Span):
        low, high = (written(end, unit, digits) for end in value)
        if math.isinf(value.low):
            return f"up to {high}"
        return f"from {low}" if math.isinf(value.high) else f"{low} to {high}"
    if isinstance(value, tuple):
        return ", ".join(written(item, unit, digits) for item in value) or "none"
    if math.isinf(value):
        return "no limit"
    if unit == "%":
        return _percentage(value, 3 if digits is None else digits)
    if digits is None:
        return f"{value + 0:.10g}" if isinstance(value, int) or abs(value) >= 1e7 else f"{value + 0:.7g}"
    return f"{round(value, digits) + 0:.{digits}f}"


def _percentage(share: float, digits: int) -> str:
    """Rounding must not turn "rarely" into "never", nor "nearly all" into "all"."""
    step = 10.0**-digits
    if 0 < 100 * share < step:
        return f"<{step:.{digits}f}"
    if 100 - step < 100 * share < 100:
        return f">{100 - step:.{digits}f}"
    return f"{100 * share:.{digits}f}"


def _print(title: str, parts: Sequence[Value | Table], notes: Sequence[str]) -> None:
    from rich.console import Console

    console = Console(markup=False, emoji=False, highlight=False)
    console.print(title, style="bold")
    for is_table, run in groupby(parts, lambda part: isinstance(part, Table)):
        group = list(run)
        if not is_table:
            console.print("", _listing([part for part in group if isinstance(part, Value)]))
        for table in (part for part in group if isinstance(part, Table) and part.rows):
            console.print(f"\n{table.title}" if table.title else "", style="bold")
            console.print(_grid(table))
    for note in notes:
        console.print(f"\n{note}", style="yellow" if note.startswith("Warning") else "")


def _listing(values: Sequence[Value]) -> RichTable:
    from rich.table import Table as RichTable

    listing = RichTable(box=None, show_header=False, pad_edge=False)
    listing.add_column(overflow="fold")
    listing.add_column(overflow="fold")
    for item in values:
        has_unit = item.value not in (None, (), math.inf, -math.inf)
        text = written(item.value, item.unit, item.digits)
        listing.add_row(item.label, f"{text} {item.unit}".strip() if has_unit else text)
    return listing


def _grid(table: Table) -> RichTable:
    from rich import box
    from rich.table import Table as RichTable

    grid = RichTable(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for cell in table.rows[0]:
        heading = f"{cell.label}, {cell.unit}" if cell.unit else cell.label
        # Folded, never cut short: a number with its last digits missing still looks like a number.
        grid.add_column(heading, justify="left" if isinstance(cell.value, str) else "right", overflow="fold")
    for row in table.rows:
        grid.add_row(*(written(cell.value, cell.unit, cell.digits) for cell in row))
    return grid
