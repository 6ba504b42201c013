"""From the base to each scenario's economic effect, category by category."""

from __future__ import annotations

import math
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from repairsim.charts.common import WIDTH, figure_beside, numbered, rows_of, whisker
from repairsim.charts.style import BLUE, GREY, INK, RED, SLATE, chart, legend, wrapped
from repairsim.digits import spans_zero
from repairsim.language import Language
from repairsim.lookup import Lookup
from repairsim.results import Results
from simulation.summary import Row


def effect(results: Results, say: Language, scenarios: Sequence[str]) -> Figure | None:
    """A waterfall for each of these scenarios, all on one scale, so that their bars can be compared."""
    if not scenarios:
        return None
    rows = Lookup(results._summary.results)
    categories, columns = rows.nonzero("category_effect"), min(2, len(scenarios))
    lines, names = math.ceil(len(scenarios) / columns), [*map(say.term, categories), say("Effect")]
    units = dict.fromkeys(
        say.unit(row.unit) for row in rows.of("economic_effect") if row.scenario in scenarios
    )
    title = ", ".join([say("Economic effect against base"), *units])
    money = (*rows.of("category_effect"), *rows.of("economic_effect"))
    largest = max(abs(row.mean) for row in money if row.scenario in scenarios)
    with chart(WIDTH, 0.5 + lines * (1.1 + 0.23 * len(names)), title) as figure:
        for at, scenario in enumerate(scenarios):
            axes = figure.add_subplot(lines, columns, at + 1, sharex=figure.axes[0] if at else None)
            rows_of(axes, names, say, lines=1)
            axes.get_yticklabels()[-1].set_fontweight("bold")
            axes.tick_params(labelleft=at % columns == 0, labelsize=9)
            axes.set_title(wrapped(scenario, 70 // columns, 2), size=10, weight="bold")
            total = rows(scenario, "economic_effect")
            assert total
            steps = [rows(scenario, "category_effect", each) for each in categories]
            _waterfall(axes, steps, total, largest, say)
        meanings = {BLUE: say("saves"), RED: say("costs more")}
        meanings |= {GREY: say("cannot be told from zero")} if results.replications > 1 else {}
        legend(figure, [Patch(color=colour) for colour in meanings], list(meanings.values()))
    return figure


def _waterfall(axes: Axes, steps: Sequence[Row | None], total: Row, largest: float, say: Language) -> None:
    unit, reached = say.unit(total.unit), 0.0
    factor, label = (
        (1e-6, say("million {unit}", unit=unit)) if largest >= 1e6
        else (1e-3, say("thousand {unit}", unit=unit)) if largest >= 1e4
        else (1, unit)
    )  # fmt: skip
    axes.axvline(0, color=INK, linewidth=0.8)
    links = []
    for y, row in enumerate(steps):
        if row and row.mean:
            axes.barh(y, factor * row.mean, 0.7, left=reached, color=_colour(row))
            figure_beside(axes, say.interval(row, sign=True), y)
            reached += factor * row.mean
        links.append(reached)
    axes.vlines(links, range(len(steps)), range(1, len(steps) + 1), color=SLATE, linewidth=0.6, zorder=0.9)
    axes.barh(len(steps), factor * total.mean, 0.7, color=_colour(total))
    whisker(axes, total, len(steps), factor)
    figure_beside(axes, say.interval(total, sign=True), len(steps), weight="bold")
    axes.use_sticky_edges = False
    axes.spines["left"].set_visible(False)
    axes.set_xlabel(wrapped(label, 30, 2), size=9)
    numbered(axes.xaxis, say, 4)


def _colour(row: Row) -> str:
    return GREY if spans_zero(row) else BLUE if row.mean > 0 else RED
