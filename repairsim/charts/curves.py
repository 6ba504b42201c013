"""A sweep as curves and as a heat map. Factors beyond the first two stay at the best setting's values."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle

from repairsim.charts.common import WIDTH, numbered, stroke
from repairsim.charts.style import INK, SLATE, chart, legend, wrapped
from repairsim.language import Language
from repairsim.language.terms import figure_title
from simulation import metrics
from simulation.goals import BETTER, EFFECTS
from simulation.summary import Row

if TYPE_CHECKING:
    from repairsim.whatif.swept import Sweep, Swept

_MOST_LINES = 6
_MOST_PANELS = 6
_MOST_TICKS = 12
_MOST_WRITTEN = 10  # cells across that still have room for their figures
_BEST: dict[str, Any] = {
    "marker": "*",
    "markersize": 19,
    "markeredgewidth": 1.3,
    "color": "none",
    "markeredgecolor": INK,
    "linestyle": "",
    "zorder": 5,
}
_OVERLOADED: dict[str, Any] = {
    "marker": "o",
    "markersize": 6,
    "markerfacecolor": "white",
    "linestyle": "",
    "zorder": 4,
}


@dataclass(frozen=True)
class _Slice:
    sweep: Sweep
    across: int  # places among the factors
    down: int | None
    cells: dict[tuple[int, int], Swept]
    fixed: str

    @classmethod
    def of(cls, sweep: Sweep) -> _Slice:
        factors, best = sweep._space.factors, sweep._best or sweep._points[0]
        moving = [at for at, factor in enumerate(factors) if len(factor.values) > 1] or [0]
        across, down, rest = moving[0], moving[1] if len(moving) > 1 else None, moving[2:]
        cells = {
            (each.point[across], 0 if down is None else each.point[down]): each
            for each in sweep._points
            if all(each.point[at] == best.point[at] for at in rest)
        }
        fixed = ", ".join(f"{sweep._space.titles[at]} = {factors[at].values[best.point[at]]}" for at in rest)
        return cls(sweep, across, down, cells, fixed)

    def values(self, factor: int | None) -> list[str]:
        return [""] if factor is None else self.sweep._space.factors[factor].values

    @property
    def joined(self) -> bool:
        """Values that are only names have nothing between them."""
        return self.sweep._space.factors[self.across].ordered

    def title(self, words: str, say: Language) -> str:
        return say("{title}, at {settings}", title=words, settings=self.fixed) if self.fixed else words


def _factor(row: Row) -> float:
    return 100 if row.unit == "fraction" else 1


def _look(index: int, *, joined: bool) -> dict[str, Any]:
    return {**stroke(index), "linestyle": stroke(index - 1)["linestyle"] if joined else ""}


def _ticks(count: int) -> range:
    return range(0, count, math.ceil(count / _MOST_TICKS))


def curve(sweep: Sweep, say: Language) -> Figure:
    cut, shown = _Slice.of(sweep), sweep._shown[:_MOST_PANELS]
    values, lines = cut.values(cut.across), cut.values(cut.down)
    scale = sweep._space.factors[cut.across].scale
    places = scale or list(map(float, range(len(values))))
    drawn = sorted({*np.linspace(0, len(lines) - 1, _MOST_LINES).round().astype(int).tolist()})
    title = cut.title(say("Results by {factor}", factor=sweep._space.titles[cut.across]), say)
    dodge = (max(places) - min(places) or 1) / max(120, 8 * len(places))  # so that whiskers stay apart
    heights = [3, *[1.7] * (len(shown) - 1)]
    with chart(WIDTH, 1 + sum(heights), title) as figure:
        grid = figure.subplots(len(shown), squeeze=False, sharex=True, height_ratios=heights)[:, 0]
        for axes, each in zip(grid, shown, strict=True):
            for index, line in enumerate(drawn):
                aside = dodge * (index - (len(drawn) - 1) / 2)
                points = [(x + aside, cut.cells.get((at, line))) for at, x in enumerate(places)]
                _line(axes, points, each, index + 1, sweep, joined=cut.joined)
            _spare_the_scale(axes, [*cut.cells.values()], each)
            if each.metric in EFFECTS:
                axes.axhline(0, color=SLATE, linewidth=0.8)
            axes.set_title(wrapped(figure_title(each, say), 90, 2), size=10)
            axes.grid(axis="y")
            numbered(axes.yaxis, say, 5)
        ticks = _ticks(len(values))
        grid[-1].set_xticks(
            [places[at] for at in ticks], [wrapped(values[at], 110 // len(ticks)) for at in ticks]
        )
        note = (
            say("whiskers: 95 % interval")
            if sweep.replications > 1
            else say("one replication, so no intervals")
        )
        grid[-1].set_xlabel(wrapped(f"{sweep._space.titles[cut.across]} ({note})", 90, 2), size=9)
        _key(figure, cut, drawn, say)
    return figure


def _spare_the_scale(axes: Axes, points: list[Swept], figure: metrics.Figure) -> None:
    """The endless waits of an overloaded setting would flatten all the others, so they run off the top."""
    sound = [row for each in points if not each.overloaded and (row := each.row(figure))]
    top = max((_factor(row) * (row.high or row.mean) for row in sound), default=0)
    if 0 < 3 * top < axes.get_ylim()[1] and len(sound) > 1:
        axes.set_ylim(0, 1.5 * top)


def _line(
    axes: Axes,
    points: list[tuple[float, Swept | None]],
    figure: metrics.Figure,
    index: int,
    sweep: Sweep,
    *,
    joined: bool,
) -> None:
    look = _look(index, joined=joined)
    rows = [each.row(figure) if each else None for _, each in points]
    means = [_factor(row) * row.mean if row else math.nan for row in rows]
    axes.plot([x for x, _ in points], means, marker="o", markersize=4, **look)
    for (x, each), row, mean in zip(points, rows, means, strict=True):
        if each and row:
            if row.low is not None and row.high is not None:
                ends = [_factor(row) * row.low, _factor(row) * row.high]
                axes.plot([x, x], ends, color=look["color"], linewidth=1, marker="_")
            if each.overloaded:
                axes.plot(x, mean, color=look["color"], **_OVERLOADED)
            if each is sweep._best and figure == sweep._shown[0]:
                axes.plot(x, mean, **_BEST)


def _key(figure: Figure, cut: _Slice, drawn: list[int], say: Language) -> None:
    keys = []
    for index, line in enumerate(drawn if cut.down is not None else (), 1):
        keys.append(
            (
                Line2D([], [], marker="o", **_look(index, joined=cut.joined)),
                f"{cut.sweep._space.titles[cut.down or 0]} = {cut.values(cut.down)[line]}",
            )
        )
    if cut.sweep._best:
        keys.append((Line2D([], [], **_BEST), say("best mean")))
    if any(each.overloaded for each in cut.cells.values()):
        keys.append((Line2D([], [], color=SLATE, **_OVERLOADED), say("overloaded")))
    if keys:
        legend(figure, *zip(*keys, strict=True))


def heat_map(sweep: Sweep, say: Language) -> Figure | None:
    cut, shown = _Slice.of(sweep), sweep._shown[0]
    if cut.down is None:
        return None
    columns, lines = cut.values(cut.across), cut.values(cut.down)
    grid = np.full((len(lines), len(columns)), math.nan)
    for (x, y), each in cut.cells.items():
        if (row := each.row(shown)) and not each.overloaded:  # or its figure would set the scale
            grid[y, x] = _factor(row) * row.mean
    with chart(WIDTH, 1.8 + min(6.0, 0.55 * len(lines)), cut.title(figure_title(shown, say), say)) as figure:
        axes = figure.subplots()
        colours = "cividis_r" if BETTER[shown.metric] < 0 else "cividis"
        image = axes.imshow(np.ma.masked_invalid(grid), colours, aspect="auto", origin="lower")
        numbered(figure.colorbar(image).ax.yaxis, say)
        for (x, y), each in cut.cells.items():
            if max(len(columns), len(lines)) <= _MOST_WRITTEN:
                red, green, *_ = image.to_rgba(np.array(np.nan_to_num(grid[y, x])))
                ink = "white" if red + green < 1.1 and not math.isnan(grid[y, x]) else INK
                axes.text(x, y, _written(each, shown, say), ha="center", va="center", size=8, color=ink)
            if each is sweep._best:
                axes.add_patch(
                    Rectangle(
                        (x - 0.5, y - 0.5),
                        1,
                        1,
                        fill=False,
                        edgecolor=INK,
                        linewidth=3,
                        clip_on=False,
                        zorder=5,
                    )
                )
        across, down = _ticks(len(columns)), _ticks(len(lines))
        axes.set_xticks(across, [wrapped(columns[at], 90 // len(across)) for at in across])
        axes.set_yticks(down, [wrapped(lines[at], 20, 2) for at in down])
        note = say("framed: the best; white: overloaded or no figure")
        axes.set_xlabel(wrapped(f"{sweep._space.titles[cut.across]} ({note})", 90, 2), size=9)
        axes.set_ylabel(wrapped(sweep._space.titles[cut.down], 30), size=9)
    return figure


def _written(point: Swept, figure: metrics.Figure, say: Language) -> str:
    row = point.row(figure)
    return say("overloaded") if point.overloaded else say.interval(row).replace(" ±", "\n±") if row else "–"
