"""Solving flow equations: what passes a place is what comes in from outside and from other places."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import TypeVar

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from processmodel.graphs import flood, graph_of

Place = TypeVar("Place")

_DENSE = 300  # places in a loop that is solved without scipy
_MOST_PASSES = 1e9  # a loop that multiplies by more is taken to have no finite answer


def solve(
    inflow: Mapping[Place, float], gains: Mapping[Place, Sequence[tuple[Place, float]]]
) -> dict[Place, float]:
    """The count at each place that the inflow reaches. NaN is unknown, and spreads to all that it feeds.

    Places in a loop that does not die away get infinity or NaN.
    """

    def fed(place: Place) -> list[Place]:
        return [to for to, gain in gains.get(place, ()) if gain]

    graph = graph_of(flood(inflow, fed), fed)
    order = {place: at for at, place in enumerate(graph)}
    counts = dict.fromkeys(graph, 0.0) | dict(inflow)
    parts = nx.condensation(graph)
    for part in nx.topological_sort(parts):
        members = parts.nodes[part]["members"]
        places = sorted(members, key=order.__getitem__)
        if len(places) > 1 or graph.has_edge(places[0], places[0]):
            counts |= zip(places, _loop(places, counts, gains), strict=True)
        for place in places:
            for to, gain in gains.get(place, ()):
                if gain and to not in members:
                    counts[to] += gain * counts[place]
    return counts


def _loop(
    places: list[Place], inflow: Mapping[Place, float], gains: Mapping[Place, Sequence[tuple[Place, float]]]
) -> list[float]:
    index = {place: at for at, place in enumerate(places)}
    terms = [(index[to], index[at], -gain) for at in places for to, gain in gains[at] if to in index]
    terms += [(at, at, 1.0) for at in range(len(places))]
    rows, columns, values = map(np.array, zip(*terms, strict=True))
    # The second column is a probe: its solution is positive exactly when the loop dies away.
    given = np.array([(inflow[place], 1.0) for place in places])
    if not (np.isfinite(values).all() and np.isfinite(given).all()):
        return [math.nan] * len(places)
    found = _linear(rows, columns, values, given)
    if found is None or not ((found[:, 1] > 0) & (found[:, 1] < _MOST_PASSES * len(places))).all():
        return [math.inf] * len(places)
    return [float(count) for count in found[:, 0]]


def _linear(
    rows: NDArray[np.int_], columns: NDArray[np.int_], values: NDArray[np.float64], given: NDArray[np.float64]
) -> NDArray[np.float64] | None:
    """None when the matrix is singular."""
    size = len(given)
    try:
        if size <= _DENSE:
            matrix = np.zeros((size, size))
            np.add.at(matrix, (rows, columns), values)
            return np.asarray(np.linalg.solve(matrix, given), dtype=np.float64)
        from scipy.sparse import csc_array
        from scipy.sparse.linalg import splu

        return splu(csc_array((values, (rows, columns)), shape=(size, size))).solve(given)
    except (np.linalg.LinAlgError, RuntimeError):
        return None
