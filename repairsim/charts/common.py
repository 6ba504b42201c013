"""What the charts of results share: the look of each scenario, and axes and figures in a language."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, MaxNLocator

from repairsim.charts.style import BLUE, GREEN, INK, ORANGE, PURPLE, RED, SKY, SLATE, legend, wrapped
from repairsim.digits import Measured
from repairsim.language import Language
from repairsim.language.terms import scenario_name
from simulation import metrics

WIDTH = 9.0  # inches; the same for all, so that their letters come out alike on the page
_SCENARIOS = (BLUE, ORANGE, GREEN, PURPLE, RED, SKY)
_STROKES = ("-", (0, (4, 1.5)), (0, (1, 1)), (0, (5, 1, 1, 1)), (0, (2, 3)))


def stroke(index: int, width: float = 1.4) -> dict[str, Any]:
    """The line of the scenario with this place in the study. The base is the first."""
    colour = _SCENARIOS[(index - 1) % len(_SCENARIOS)] if index else SLATE
    return {"color": colour, "linestyle": _STROKES[index % len(_STROKES)], "linewidth": width}


def scenario_legend(figure: Figure, scenarios: Sequence[str], say: Language, *more: tuple[Any, str]) -> None:
    keys = [(Line2D([], [], **stroke(at)), scenario_name(name, say)) for at, name in enumerate(scenarios)]
    legend(figure, *zip(*keys, *more, strict=True))


def numbered(axis: Axis, say: Language, most: int = 6) -> None:
    axis.set_major_locator(MaxNLocator(most, steps=[1, 2, 2.5, 5, 10]))
    axis.set_major_formatter(FuncFormatter(lambda value, _: say.exact(value)))


def rows_of(axes: Axes, names: Sequence[str], say: Language, lines: int = 2) -> None:
    """Named rows from the top down, over a numbered axis."""
    axes.set_yticks(range(len(names)), [wrapped(name, 30, lines) for name in names])
    axes.set_ylim(len(names) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0)
    axes.grid(axis="x")
    numbered(axes.xaxis, say)


def labelled(axes: Axes, label: str, replications: int, say: Language) -> None:
    note = say("whiskers: 95 % interval") if replications > 1 else say("one replication, so no intervals")
    axes.set_xlabel(wrapped(f"{label} ({note})", 80, 2), size=9)


def scale_of(figure: Measured | metrics.Figure) -> float:
    """A fraction is drawn as a percentage."""
    return 100 if figure.unit == "fraction" else 1


def whisker(axes: Axes, row: Measured, y: float, factor: float = 1, start: float = 0) -> None:
    if row.low is not None and row.high is not None and row.high > row.low:
        ends = [start + factor * row.low, start + factor * row.high]
        axes.plot(ends, [y, y], color=INK, linewidth=1, marker="|", markersize=5)


def figure_beside(axes: Axes, words: str, y: float, **style: Any) -> None:
    """In a column to the right of the plot, where no bar can run into it."""
    axes.text(1.02, y, words, transform=axes.get_yaxis_transform(), va="center", size=9, **style)
