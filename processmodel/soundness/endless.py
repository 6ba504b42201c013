"""Loops and calls that a token can never get out of, found from the net's shape alone."""

from __future__ import annotations

from collections.abc import Sequence

import networkx as nx

from processmodel.graphs import graph_of
from processmodel.net import Arc, Step


def _may_stop(step: Step, stopping: set[Step]) -> bool:
    """Whether all that a token here sets going can come to rest. Waiting for others counts as rest."""

    def stops(arc: Arc) -> bool:
        return not arc.to or bool(arc.needs) or arc.to in stopping

    if step.gate or step.throws or step.terminates or any(each.interrupts for each in step.handlers):
        return True
    if not all(map(stops, step.begun())):
        return False
    if step.split == "one":
        return any(map(stops, step.out))
    if step.split == "all":
        return all(map(stops, step.out))
    certain = [arc for arc in step.out if arc.mode == "certain"]
    others = [arc for arc in step.out if arc.mode != "certain"]
    may_skip = bool(certain) and all(arc.mode != "default" for arc in others)
    return all(map(stops, certain)) and (may_skip or any(map(stops, others)))


def endless_loops(steps: Sequence[Step]) -> dict[int, list[Step]]:
    """For each place on a cycle that goes on for ever unless it is cancelled, the steps of that cycle."""
    graph = graph_of(dict.fromkeys(steps), Step.following)
    stopping: set[Step] = set()
    pending = list(steps)
    while pending:
        step = pending.pop()
        if step not in stopping and _may_stop(step, stopping):
            stopping.add(step)
            pending += graph.predecessors(step)
    graph.remove_nodes_from(stopping)
    found: dict[int, list[Step]] = {}
    for part in nx.strongly_connected_components(graph):
        loop = sorted(part, key=lambda step: step.index)
        if (len(loop) > 1 or graph.has_edge(loop[0], loop[0])) and _holds_tokens(loop, stopping):
            found |= dict.fromkeys((step.index for step in loop), loop)
    return found


def _holds_tokens(loop: list[Step], stopping: set[Step]) -> bool:
    """Whether the cycle is endless by itself, and does not just lead to one that is."""
    inside = set(loop)
    free = stopping | {to for step in loop for to in step.following() if to not in inside}
    return not any(_may_stop(step, free) for step in loop)
