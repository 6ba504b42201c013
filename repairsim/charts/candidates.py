"""The leading candidates of an optimisation, against the objective and each constraint."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from repairsim.charts.common import WIDTH, numbered, rows_of, scale_of, whisker
from repairsim.charts.settings import Settings
from repairsim.charts.style import BLUE, GREY, ORANGE, RED, SKY, chart, legend, wrapped
from repairsim.language import Language, text
from repairsim.language.terms import figure_title
from simulation import metrics

if TYPE_CHECKING:
    from repairsim.whatif.optimum import Optimum

STATUSES = {
    "best": (text("best"), ORANGE, "*"),
    "tie": (text("cannot be told from the best"), BLUE, "o"),
    "not ruled out": (text("not ruled out"), SKY, "s"),
    "worse": (text("worse"), GREY, "o"),
    "infeasible": (text("misses a constraint"), RED, "X"),
}
_MOST_ROWS = 12
_MOST_PANELS = 3


def _mark(status: str) -> dict[str, Any]:
    _, colour, shape = STATUSES[status]
    return {
        "color": colour,
        "marker": shape,
        "markersize": 14 if shape == "*" else 7,
        "linestyle": "",
        "zorder": 3,
    }


def candidates(optimum: Optimum, say: Language) -> Figure:
    shown = [each for each in optimum._candidates if each.figures][:_MOST_ROWS]
    labels = list(map(Settings(optimum._space, say).label, (each.settings for each in shown)))
    heads = shown[0].figures[:_MOST_PANELS]
    with chart(WIDTH, 1.7 + 0.5 * len(shown), say("The leading candidates")) as figure:
        grid = figure.subplots(1, len(heads), squeeze=False, sharey=True)[0]
        for at, (axes, head) in enumerate(zip(grid, heads, strict=True)):
            factor = scale_of(head)
            for y, each in enumerate(shown):
                whisker(axes, each.figures[at], y, factor)
                axes.plot(factor * each.figures[at].mean, y, **_mark(each.status))
            if at:
                limit = optimum._aim.constraints[at - 1].limit(
                    metrics.Figure(head.metric, head.element, head.unit)
                )
                axes.axvline(factor * limit, color=RED, linewidth=1, linestyle="--")
            rows_of(axes, labels, say, 3)
            numbered(axes.xaxis, say, 6 // len(heads) + 1)
            axes.set_title(wrapped(figure_title(head, say), 70 // len(heads)), size=10)
        grid[0].set_xlabel(say("whiskers: 95 % interval"), size=9)
        met = [status for status in STATUSES if any(each.status == status for each in shown)]
        keys = [(Line2D([], [], **_mark(status)), say(STATUSES[status][0])) for status in met]
        keys += [(Line2D([], [], color=RED, linewidth=1, linestyle="--"), say("the bound"))] * (
            len(heads) > 1
        )
        legend(figure, *zip(*keys, strict=True))
    return figure
