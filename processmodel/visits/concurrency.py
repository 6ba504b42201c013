"""What side-by-side tokens in one block do to its counts."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable

import networkx as nx

from processmodel.graphs import flood, graph_of
from processmodel.net import Arc, Step, spawning, targets


def _extra(step: Step) -> list[Arc]:
    return [handler.arc for handler in step.handlers if not handler.interrupts]


def _reach(arcs: Iterable[Arc]) -> set[Step]:
    return set(flood(targets(arcs), Step.onward))


def _between(graph: nx.DiGraph[Step], top: Step, join: Step) -> Collection[Step]:
    return flood(graph.predecessors(join), lambda step: () if step is top else graph.predecessors(step))


class Concurrency:
    """`origins` has, for each join, the step that fires exactly as often, where there is one.
    `timed` holds the steps whose count depends on which token is quicker.
    """

    def __init__(
        self, first: list[Arc], steps: Collection[Step], cancelling: set[Step], faulty: set[Step]
    ) -> None:
        self.origins: dict[Step, Step | None] = {}  # None: the beginning of the block
        self.timed: set[Step] = set()
        self._cancelling = cancelling
        self._closed: set[Step | None] = set()  # splits whose tokens all meet again
        self._beside: set[Step] = set()  # steps at which a token may have company in the block
        self._crowded: set[Step] = set()  # steps that may hold two tokens at once
        if len(first) < 2 and not any(step.forks or _extra(step) for step in steps):
            return
        self._first = first
        self._find_origins(steps, cancelling | faulty)
        if None not in self._closed:
            self._open_split([_reach([arc]) for arc in first])
        for step in steps:
            if step.forks and step not in self._closed:
                self._open_split([_reach([arc]) for arc in step.out])
            if _extra(step):
                self._open_handlers(step)
        self._judge_joins(steps)

    def _following(self, step: Step | None) -> list[Step]:
        return step.onward() if step else targets(self._first)

    def _find_origins(self, steps: Collection[Step], unsafe: set[Step]) -> None:
        # A step of no index stands for the beginning, since a graph cannot hold None.
        root = Step(-1, "")
        graph = graph_of(dict.fromkeys([root, *steps]), lambda s: self._following(None if s is root else s))
        dominators, spawns = nx.immediate_dominators(graph, root), spawning(steps)
        for join in (step for step in steps if step.doors):
            top = dominators[join]
            region = _between(graph, top, join)
            if join not in region and join not in unsafe and unsafe.isdisjoint(region):
                arcs = [arc for step in region for arc in (self._first if step is root else step.exits())]
                extra = {arc for step in region for arc in _extra(step)}
                sealed = all((arc.to in region) != (arc in extra) and arc not in spawns for arc in arcs)
                if sealed and not self._returns(top, region):
                    self.origins[join] = None if top is root else top
                    self._closed |= {None if step is root else step for step in region}

    @staticmethod
    def _returns(top: Step, region: Collection[Step]) -> bool:
        """Whether a token can come back to the region's first step without passing its join."""
        return any(top in step.onward() for step in region)

    def _open_split(self, branches: list[set[Step]]) -> None:
        if len(branches) < 2:
            return
        reached = Counter(step for branch in branches for step in branch)
        self._beside.update(reached)
        self._crowded.update(step for step, times in reached.items() if times > 1)
        for branch in branches:
            if not branch.isdisjoint(self._cancelling):
                self.timed.update(step for step, times in reached.items() if times > (step in branch))

    def _open_handlers(self, step: Step) -> None:
        extra = _reach(_extra(step))
        own = {step} | _reach(arc for arc in step.exits() if arc not in _extra(step))
        self._open_split([own, extra])
        self._crowded |= extra  # a handler may fire again before its last token is through
        if any(handler.clears for handler in step.handlers):
            self.timed |= extra

    def _judge_joins(self, steps: Collection[Step]) -> None:
        """An inclusive join takes together whatever tokens happen to be on their way."""
        for join in (step for step in steps if step.join == "some"):
            if join in self.origins:
                if self.origins[join] in self._crowded:
                    self.timed.add(join)
            elif join in self._beside or join in self._closed:
                self.timed.add(join)
