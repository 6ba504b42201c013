"""Work in progress and stock over time, and the warm-up that they suggest."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from simulation.engine.history import WIP
from simulation.engine.replication import Tally
from simulation.plan.plan import Plan
from simulation.statistics import estimate

_FEWEST_POINTS = 20
_NEARLY_AS_GOOD = 1.1  # of the least standard error squared
_MATTERS = 0.01  # of the mean


@dataclass(frozen=True)
class History:
    """The mean level between each two edges, over all replications and from time zero."""

    edges_h: list[float]
    wip: list[float]
    stock: dict[str, list[float]]


def _edges(tallies: Sequence[Tally]) -> NDArray[np.float64]:
    return np.unique(max((tally.times_h for tally in tallies), key=lambda times: times[-1]))


def _levels(tallies: Sequence[Tally], name: str, edges: NDArray[np.float64]) -> NDArray[np.float64]:
    """A row for each replication. One that was done sooner stays at its last level of stock."""
    rows = []
    for tally in tallies:
        times, areas = tally.times_h, tally.areas[name]
        after = 0 if name == WIP else tally.final["on shelf", name] * (edges - times[-1]).clip(0)
        rows.append(np.diff(np.interp(edges, times, areas) + after) / np.diff(edges))
    return np.array(rows).clip(0)


def history(tallies: Sequence[Tally]) -> History:
    edges = _edges(tallies)
    if len(edges) > 2 and edges[-1] - edges[-2] < 0.99 * edges[1]:
        edges = edges[:-1]  # a part of a week would not be like the whole ones
    means = {name: _levels(tallies, name, edges).mean(axis=0).tolist() for name in tallies[0].areas}
    return History(edges.tolist(), means.pop(WIP), means)


def _truncation(series: NDArray[np.float64]) -> int | None:
    """How many first points to drop, by the marginal standard error rule; None if it has not settled."""
    half = len(series) // 2
    errors = np.array([series[drop:].var() / (len(series) - drop) for drop in range(half + 1)])
    drop = int(np.argmax(errors <= _NEARLY_AS_GOOD * errors.min() + 1e-12 * series.mean() ** 2))
    return drop if errors.argmin() < half or drop < half // 2 else None


@dataclass(frozen=True)
class Warmup:
    suggested_h: float
    bias: float  # of the mean work in progress, from the study's own warm-up; 0 unless sure and it matters


def warmup(plan: Plan, tallies: Sequence[Tally]) -> Warmup | None:
    """None where the work has no steady level: one lot, dated or seasonal arrivals, or a run too short."""
    edges = np.array(history(tallies).edges_h)
    unsteady = plan.is_one_lot or plan.seasonal or any(source.moments_h for source in plan.sources)
    if unsteady or len(edges) < _FEWEST_POINTS:
        return None
    levels = _levels(tallies, WIP, edges)
    if (drop := _truncation(levels.mean(axis=0))) is None:
        return None
    drop = max(drop, 1)  # the shop starts empty, so it needs some, if less than can be seen here
    first, bias = int(np.searchsorted(edges, plan.warmup_h)), 0.0
    if first < drop and (steady := levels[:, drop:].mean()):
        shift = estimate(((levels[:, first:].mean(axis=1) - levels[:, drop:].mean(axis=1)) / steady).tolist())
        if shift.high is not None and shift.high < 0 and shift.mean < -_MATTERS:
            bias = shift.mean
    return Warmup(float(edges[drop]), bias)
