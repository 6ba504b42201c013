"""Work in progress and stock over time."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from repairsim.charts.common import WIDTH, numbered, scenario_legend, stroke
from repairsim.charts.style import chart, wrapped
from repairsim.language import Language
from repairsim.results import Results
from simulation.experiment import BASE
from simulation.settling import History
from simulation.study.units import DAY_H

_WARMUP = "#ECEEF1"


def _lines(axes: Axes, results: Results, say: Language, level: Callable[[History], Sequence[float]]) -> None:
    histories = [results._summary.histories[name] for name in results.study.scenarios]
    end_h = max(history.edges_h[-1] for history in histories)
    unit_h = DAY_H if end_h >= 4 * DAY_H else 1
    for at, history in enumerate(histories):
        if levels := level(history):
            edges = history.edges_h
            middles = [(edges[i] + edges[i + 1]) / 2 / unit_h for i in range(len(levels))]
            axes.plot(middles, levels, **stroke(at, 1.1))
    axes.axvspan(0, results.study._plans[BASE].warmup_h / unit_h, color=_WARMUP, zorder=0)
    axes.set(xlim=(0, end_h / unit_h), ylim=(0, 1.08 * axes.dataLim.y1 or 1))
    axes.set_xlabel(say("hours from the start") if unit_h == 1 else say("days from the start"), size=9)
    axes.grid(axis="y")
    numbered(axes.xaxis, say)
    numbered(axes.yaxis, say, 4)


def _legend(figure: Figure, results: Results, say: Language) -> None:
    warmup = [(Patch(color=_WARMUP), say("warm-up"))] if results.study._plans[BASE].warmup_h else []
    scenario_legend(figure, results.study.scenarios, say, *warmup)


def wip(results: Results, say: Language) -> Figure | None:
    if not any(any(history.wip) for history in results._summary.histories.values()):
        return None
    with chart(WIDTH, 2.9, say("Work in progress over time")) as figure:
        axes = figure.subplots()
        _lines(axes, results, say, lambda history: history.wip)
        axes.set_ylabel(say("units in the process"), size=9)
        _legend(figure, results, say)
    return figure


def stock(results: Results, say: Language, parts: Sequence[str]) -> Figure | None:
    if not parts:
        return None
    columns = min(2, len(parts))
    lines = math.ceil(len(parts) / columns)
    with chart(WIDTH, 0.6 + 2 * lines, say("Stock over time")) as figure:
        for at, part in enumerate(parts, 1):
            axes = figure.add_subplot(lines, columns, at)
            _lines(axes, results, say, _stock_of(part))
            axes.set_title(wrapped(part, 44, 2), size=10, weight="bold")
            axes.set_ylabel(say("parts on hand"), size=9)
        _legend(figure, results, say)
    return figure


def _stock_of(part: str) -> Callable[[History], Sequence[float]]:
    return lambda history: history.stock.get(part, ())
