"""The charts of a run, by name."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from matplotlib.figure import Figure

from processmodel.errors import InputError
from repairsim.charts import bars, levels
from repairsim.charts.sizes import sizes
from repairsim.charts.waterfall import effect
from repairsim.language import Language, language
from repairsim.lookup import Lookup
from repairsim.results import Results
from simulation.experiment import BASE


class _Listed(NamedTuple):
    """A chart that grows with a list of items, of which a printed page holds at `most` so many."""

    draw: Callable[[Results, Language, Sequence[str]], Figure | None]
    items: Callable[[Results], list[str]]
    most: int


def _with_effect(results: Results) -> list[str]:
    return [row.scenario for row in results._summary.results if row.metric == "economic_effect"]


def _resources(results: Results) -> list[str]:
    rows = Lookup(results._summary.results)
    return sorted(rows.elements("utilisation"), key=lambda name: -rows.mean(BASE, "utilisation", name))


def _stocked(results: Results) -> list[str]:
    return list(dict.fromkeys(part for each in results._summary.histories.values() for part in each.stock))


def _checks(results: Results) -> list[str]:
    return list(dict.fromkeys(each.element for each in results._summary.scatters if each.sample))


_WHOLE = {
    "throughput": bars.throughput,
    "downtime": bars.downtime,
    "cost": bars.cost,
    "lead_time": bars.lead_time,
    "wip": levels.wip,
}
_LISTED = {
    "effect": _Listed(effect, _with_effect, 4),
    "utilisation": _Listed(bars.utilisation, _resources, 24),
    "stock": _Listed(levels.stock, _stocked, 8),
    "sizes": _Listed(sizes, _checks, 6),
}
CHARTS = (*_WHOLE, *_LISTED)


def results_chart(results: Results, name: str | None, lang: str) -> Figure:
    """One of `CHARTS`, whole."""
    name = name or ("effect" if _with_effect(results) else "throughput")
    if name not in CHARTS:
        raise InputError(f"there is no chart '{name}'", f"Choose one of: {', '.join(CHARTS)}.")
    say, listed = language(lang), _LISTED.get(name)
    figure = listed.draw(results, say, listed.items(results)) if listed else _WHOLE[name](results, say)
    if figure is None:
        raise InputError(f"this study has nothing to show in the chart '{name}'", "Choose another.")
    return figure


def pages(results: Results, name: str, say: Language) -> dict[str, Figure]:
    """The chart in parts that each fit a page, by file name; none if the study has nothing to show in it."""
    if listed := _LISTED.get(name):
        items = listed.items(results)
        count = math.ceil(len(items) / listed.most)
        step = 2 * math.ceil(len(items) / count / 2) if count else 1  # panels stand in pairs
        figures = [listed.draw(results, say, items[at : at + step]) for at in range(0, len(items), step)]
    else:
        figures = [_WHOLE[name](results, say)]
    return {f"{name}-part{at}" if at > 1 else name: each for at, each in enumerate(figures, 1) if each}
