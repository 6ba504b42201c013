"""A sweep as curves and as a heat map."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle

from repairsim.charts.common import WIDTH, figure_beside, numbered, scale_of, stroke
from repairsim.charts.slices import Slice, ticks_of
from repairsim.charts.style import BLUE, INK, RED, SLATE, chart, legend, wrapped
from repairsim.digits import significant
from repairsim.language import Language
from repairsim.language.terms import figure_title
from repairsim.lookup import Lookup
from simulation import metrics
from simulation.goals import BETTER, EFFECTS

if TYPE_CHECKING:
    from repairsim.whatif.swept import Sweep, Swept

_MOST_LINES = 6
_MOST_PANELS = 6
_MOST_WRITTEN = 10  # cells across that still have room for their figures
_LOSS_TO_GAIN = LinearSegmentedColormap.from_list("effect", [RED, "#E8E8E8", BLUE], 255)
_FRAME: dict[str, Any] = {"fill": False, "edgecolor": INK, "linewidth": 3, "clip_on": False, "zorder": 5}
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


def _look(index: int, *, joined: bool) -> dict[str, Any]:
    return {**stroke(index), "linestyle": stroke(index - 1)["linestyle"] if joined else ""}


def curve(sweep: Sweep, say: Language) -> Figure:
    cut, shown = Slice.of(sweep, say), sweep._shown[:_MOST_PANELS]
    values, lines = cut.values(cut.across), cut.values(cut.down)
    scale = sweep._space.factors[cut.across].scale
    places = scale or list(map(float, range(len(values))))
    drawn = sorted({*np.linspace(0, len(lines) - 1, _MOST_LINES).round().astype(int).tolist()})
    title = cut.title(say("Results by {factor}", factor=cut.heading(cut.across)), say)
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
            else:
                _mark_the_base(axes, sweep, each, say)
            axes.set_title(wrapped(figure_title(each, say), 90, 2), size=10)
            axes.grid(axis="y")
            numbered(axes.yaxis, say, 5)
        ticks = ticks_of(len(values))
        grid[-1].set_xticks(
            [places[at] for at in ticks], [wrapped(values[at], 110 // len(ticks)) for at in ticks]
        )
        note = (
            say("whiskers: 95 % interval")
            if sweep.replications > 1
            else say("one replication, so no intervals")
        )
        grid[-1].set_xlabel(wrapped(f"{cut.heading(cut.across)} ({note})", 90, 2), size=9)
        _key(figure, cut, drawn, say)
    return figure


def _spare_the_scale(axes: Axes, points: list[Swept], figure: metrics.Figure) -> None:
    """The endless waits of an overloaded setting would flatten all the others, so they run off the top."""
    sound = [row for each in points if not each.overloaded and (row := each.row(figure))]
    top = max((scale_of(row) * (row.high or row.mean) for row in sound), default=0)
    if 0 < 3 * top < axes.get_ylim()[1] and len(sound) > 1:
        axes.set_ylim(0, 1.5 * top)


def _mark_the_base(axes: Axes, sweep: Sweep, figure: metrics.Figure, say: Language) -> None:
    """A base far from all the settings would flatten their curves, so it gets only its figure."""
    if (level := base_level(sweep, figure)) is None:
        return
    (low, high), level = axes.get_ylim(), scale_of(figure) * level
    if 3 * low - 2 * high <= level <= 3 * high - 2 * low:
        axes.axhline(level, color=SLATE, linewidth=0.8, linestyle=":")
        low, high = axes.get_ylim()
    words = say("base: {amount}", amount=say.number(significant(level, 3)))
    figure_beside(axes, words, min(max(level, low), high), color=SLATE)


def base_level(sweep: Sweep, figure: metrics.Figure) -> float | None:
    """The base's mean, from a setting's paired difference. None if the base changes with the settings."""
    if sweep._space.changes_base:
        return None
    point = max(sweep._points, key=lambda each: (not each.overloaded, each.replications))
    row, change = point.row(figure), Lookup(point.differences)(point.label, figure.metric, figure.element)
    return round(row.mean - change.mean, 9) if row and change else None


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
    means = [scale_of(row) * row.mean if row else math.nan for row in rows]
    axes.plot([x for x, _ in points], means, marker="o", markersize=4, **look)
    for (x, each), row, mean in zip(points, rows, means, strict=True):
        if each and row:
            if row.low is not None and row.high is not None:
                ends = [scale_of(row) * row.low, scale_of(row) * row.high]
                axes.plot([x, x], ends, color=look["color"], linewidth=1, marker="_")
            if each.overloaded:
                axes.plot(x, mean, color=look["color"], **_OVERLOADED)
            if each is sweep._best and figure == sweep._shown[0]:
                axes.plot(x, mean, **_BEST)


def _key(figure: Figure, cut: Slice, drawn: list[int], say: Language) -> None:
    keys = []
    for index, line in enumerate(drawn if cut.down is not None else (), 1):
        keys.append(
            (
                Line2D([], [], marker="o", **_look(index, joined=cut.joined)),
                f"{cut.heading(cut.down or 0)} = {cut.values(cut.down)[line]}",
            )
        )
    if cut.sweep._best:
        keys.append((Line2D([], [], **_BEST), say("best mean")))
    if any(each.overloaded for each in cut.cells.values()):
        keys.append((Line2D([], [], color=SLATE, **_OVERLOADED), say("overloaded")))
    if keys:
        legend(figure, *zip(*keys, strict=True))


def heat_map(sweep: Sweep, say: Language) -> Figure | None:
    cut, shown = Slice.of(sweep, say), sweep._shown[0]
    if cut.down is None:
        return None
    columns, lines = cut.values(cut.across), cut.values(cut.down)
    grid = np.full((len(lines), len(columns)), math.nan)
    for (x, y), each in cut.cells.items():
        if (row := each.row(shown)) and not each.overloaded:  # or its figure would set the scale
            grid[y, x] = scale_of(row) * row.mean
    colours = _colours(shown, float(np.abs(np.nan_to_num(grid)).max()))
    with chart(WIDTH, 1.8 + min(6.0, 0.55 * len(lines)), cut.title(figure_title(shown, say), say)) as figure:
        axes = figure.subplots()
        image = axes.imshow(np.ma.masked_invalid(grid), aspect="auto", origin="lower", **colours)
        numbered(figure.colorbar(image).ax.yaxis, say)
        for (x, y), each in cut.cells.items():
            if max(len(columns), len(lines)) <= _MOST_WRITTEN:
                red, green, *_ = image.to_rgba(np.array(np.nan_to_num(grid[y, x])))
                ink = "white" if red + 2 * green < 1.5 and not math.isnan(grid[y, x]) else INK
                axes.text(x, y, _written(each, shown, say), ha="center", va="center", size=8, color=ink)
            if each is sweep._best:
                axes.add_patch(Rectangle((x - 0.5, y - 0.5), 1, 1, **_FRAME))
        across, down = ticks_of(len(columns)), ticks_of(len(lines))
        axes.set_xticks(across, [wrapped(columns[at], 90 // len(across)) for at in across])
        axes.set_yticks(down, [wrapped(lines[at], 20, 2) for at in down])
        note = say("framed: the best; white: overloaded or no figure")
        axes.set_xlabel(wrapped(f"{cut.heading(cut.across)} ({note})", 90, 2), size=9)
        axes.set_ylabel(wrapped(cut.heading(cut.down), 30), size=9)
    return figure


def _colours(figure: metrics.Figure, largest: float) -> dict[str, Any]:
    """An effect is grey at zero, and a gain is as deep as a loss of the same size."""
    if figure.metric in EFFECTS:
        colours = _LOSS_TO_GAIN.reversed() if BETTER[figure.metric] < 0 else _LOSS_TO_GAIN
        return {"cmap": colours, "vmin": -(largest or 1), "vmax": largest or 1}
    return {"cmap": "cividis_r" if BETTER[figure.metric] < 0 else "cividis"}


def _written(point: Swept, figure: metrics.Figure, say: Language) -> str:
    if point.overloaded:
        return say("overloaded")
    row = point.row(figure)
    return say.interval(row, sign=figure.metric in EFFECTS).replace(" ±", "\n±") if row else "–"
