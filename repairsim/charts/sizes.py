"""The true sizes that a run met, against their limits."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from repairsim.charts.common import WIDTH, numbered, scenario_legend, stroke
from repairsim.charts.style import INK, chart, wrapped
from repairsim.language import Language
from repairsim.results import Results
from simulation.plan.parts import Window
from simulation.summary import SIZE_AXIS, Scatter

_COLUMNS = 2
_BINS = 40
_OUTSIDE = "#F9E9DF"


def sizes(results: Results, say: Language, checks: Sequence[str]) -> Figure | None:
    if not checks:
        return None
    scenarios, columns = results.study.scenarios, min(_COLUMNS, len(checks))
    rows = math.ceil(len(checks) / columns)
    with chart(WIDTH, 0.6 + 2.3 * rows, say("True sizes against their limits")) as figure:
        for at, element in enumerate(checks, 1):
            scatters = [each for each in results._summary.scatters if each.element == element and each.sample]
            _panel(figure.add_subplot(rows, columns, at), element, scatters, scenarios, say)
        limit = Line2D([], [], color=INK, linewidth=1), say("limits (in colour: one scenario's own)")
        scenario_legend(figure, scenarios, say, limit, (Patch(color=_OUTSIDE), say("outside the limits")))
    return figure


def _centred(window: Window) -> Window:
    half = round((window[1] - window[0]) / 2, 9)
    return -half, half


def _panel(axes: Axes, element: str, scatters: list[Scatter], scenarios: list[str], say: Language) -> None:
    """Parts made to different repair sizes are shown by their distance from mid-tolerance."""
    windows = {window for scatter in scatters for _, window in scatter.sample}
    centred = (
        len(windows) > 1
        and scatters[0].axis == SIZE_AXIS
        and all(math.isfinite(low + high) for low, high in windows)
    )
    owned = [{_centred(window) if centred else window for _, window in each.sample} for each in scatters]
    windows = {window for own in owned for window in own}
    samples = [
        np.array([value - (sum(w) / 2 if centred else 0) for value, w in each.sample]) for each in scatters
    ]
    limits = sorted({limit for window in windows for limit in window if math.isfinite(limit)})
    low, high = min([*limits, *map(np.min, samples)]), max([*limits, *map(np.max, samples)])
    margin = 0.06 * (high - low) or 0.01
    edges = np.linspace(low - margin, high + margin, _BINS + 1)
    for scatter, values in zip(scatters, samples, strict=True):
        shares = 100 * np.histogram(values, edges)[0] / len(values)
        axes.stairs(shares, edges, **stroke(scenarios.index(scatter.scenario)))
    widest = min(low for low, _ in windows), max(high for _, high in windows)
    for limit in limits:
        owner = next(each for each, own in zip(scatters, owned, strict=True) if any(limit in w for w in own))
        colour = INK if limit in widest else stroke(scenarios.index(owner.scenario))["color"]
        axes.axvline(limit, color=colour, linewidth=1)
    for start, end in ((edges[0], widest[0]), (widest[1], edges[-1])):
        if start < end:
            axes.axvspan(start, end, color=_OUTSIDE, zorder=0)
    subject = scatters[0].subject
    title = element if subject in element else f"{element}: {subject}"
    axes.set_title(wrapped(title, 40, 2), size=10, weight="bold")
    axis = say("true size less its mid-tolerance, mm") if centred else say.term(scatters[0].axis)
    axes.set_xlabel(axis, size=9)
    axes.set_ylabel(say("% of parts"), size=9)
    axes.set_xlim(edges[0], edges[-1])
    numbered(axes.xaxis, say, 5)
    numbered(axes.yaxis, say, 4)
