"""A diagram as small steps with one job each, which the checks search and the visit counts solve.

A node becomes a short row: the doors of its join, its wait, its activity, and last what it sends and how it
splits. Only a step with a block holds other steps inside it.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal

import networkx as nx

from processmodel.graphs import flood, graph_of
from processmodel.model import ACTIVITIES, Flow, Node
from processmodel.wiring import Entry, Wiring

Mode = Literal["certain", "optional", "default"]


@dataclass(frozen=True)
class Settled:
    """What a study has decided about flows and handlers, by id."""

    never: Collection[str] = ()
    always: Collection[str] = ()
    otherwise: Collection[str] = ()  # flows that stand in for their split's default flow
    at_end: Collection[str] = ()  # handlers that fire by chance as their activity ends, and not before


@dataclass(eq=False, slots=True)
class Arc:
    source: Step | None  # None: it begins a block
    to: Step | None  # None: the token ends
    flow: str = ""
    needs: str = ""  # the node whose message or signal it takes
    mode: Mode = "certain"  # in a split to "some"
    via: tuple[str, ...] = ()  # nodes that a reduction has folded into it


@dataclass(eq=False, slots=True)
class Handler:
    """A boundary event or the start of an event sub-process. Its token appears beside the block."""

    node: str
    arc: Arc
    interrupts: bool
    clears: bool  # it also cancels the event sub-processes that run beside the block
    outside: bool
    at_end: bool
    needs: str
    catches: bool  # an escalation is thrown to it


@dataclass(eq=False, slots=True)
class Block:
    first: list[Arc]
    handlers: list[Handler] = field(default_factory=list)


@dataclass(eq=False, slots=True)
class Step:
    index: int
    node: str
    counts: bool = False  # passing it is an execution of the node
    split: str = "all"
    out: list[Arc] = field(default_factory=list)
    incoming: list[Arc] = field(default_factory=list)
    sources: list[Step] = field(default_factory=list)  # as drawn, whatever the study or a reduction does
    join: str = "any"
    doors: list[Step] = field(default_factory=list)  # of a join: where tokens wait, one for each flow
    gate: Step | None = None  # of a door: its join
    block: Block | None = None
    posts: list[str] = field(default_factory=list)
    opens: list[Arc] = field(default_factory=list)
    throws: bool = False
    aborts: bool = False  # uncaught, what it throws ends the pool
    catchers: frozenset[str] = frozenset()
    terminates: int = 0  # how many blocks it ends, from the inside out
    matters: bool = False  # two tokens here would do something twice

    @property
    def handlers(self) -> Sequence[Handler]:
        return self.block.handlers if self.block else ()

    @property
    def has_effect(self) -> bool:
        return bool(self.posts or self.opens or self.throws or self.terminates)

    @property
    def forks(self) -> bool:
        return self.split != "one" and len(self.out) > 1

    def exits(self) -> list[Arc]:
        return [*self.out, *(handler.arc for handler in self.handlers)]

    def onward(self) -> list[Step]:
        """Where in the same block its token can go next."""
        return [self.gate] if self.gate else targets(self.exits())

    def begun(self) -> list[Arc]:
        """The arcs on which it sets new tokens going: in its own block, and in the pools that it opens."""
        return [*(self.block.first if self.block else ()), *self.opens]

    def following(self) -> list[Step]:
        return self.onward() + targets(self.begun())


def targets(arcs: Iterable[Arc]) -> list[Step]:
    return [arc.to for arc in arcs if arc.to]


def spawning(steps: Collection[Step]) -> set[Arc]:
    """The arcs on which a split inside a loop sends a token out of the loop, pass after pass."""
    forks = [step for step in steps if step.forks]
    if not forks:
        return set()
    parts = nx.strongly_connected_components(graph_of(dict.fromkeys(steps), Step.onward))
    loop: dict[Step | None, int] = {step: at for at, part in enumerate(parts) for step in part}
    return {
        arc
        for fork in forks
        if any(loop.get(arc.to) == loop[fork] for arc in fork.out)
        for arc in fork.out
        if loop.get(arc.to) != loop[fork]
    }


class Net:
    def __init__(self, wiring: Wiring, entries: Sequence[Entry], settled: Settled) -> None:
        self.wiring, self._settled = wiring, settled
        self.steps: list[Step] = []
        self._nodes = nodes = wiring.model.nodes
        self._mailed = {id for ids in wiring.audience.values() for id in ids}
        self._last = {id: self._step(id, counts=not self._is_activity(node)) for id, node in nodes.items()}
        self._action = {id: self._step(id) for id, node in nodes.items() if self._is_activity(node)}
        self._doors: dict[str, Step] = {}
        self._heads = {id: self._head(node) for id, node in nodes.items()}
        self._blocks: dict[tuple[str, tuple[str, ...]], Block] = {}
        self._pools: dict[tuple[str, ...], Step] = {}
        self._unfilled: list[tuple[Block, str, tuple[str, ...]]] = []
        for node in nodes.values():
            if node.id in self._action:
                self._activity(node)
            self._effects(node)
            self._way_out(node)
        self.starts = [[self._pool(first) for first in entry.starts] for entry in entries]
        while self._unfilled:
            self._fill(*self._unfilled.pop())
        self._mark_what_matters()

    def live_steps(self) -> list[Step]:
        """The steps that the arcs lead to from the start."""
        return list(flood(targets(arc for start in self.starts for arc in start), Step.following))

    @staticmethod
    def _is_activity(node: Node) -> bool:
        return node.kind in ACTIVITIES and node.variant != "event"

    def _step(self, node: str, *, counts: bool = False) -> Step:
        self.steps.append(Step(len(self.steps), node, counts))
        return self.steps[-1]

    @staticmethod
    def _arc(source: Step | None, to: Step | None) -> Arc:
        arc = Arc(source, to)
        if to:
            to.incoming.append(arc)
            to.sources += [source] if source else []
        return arc

    def _link(self, source: Step, to: Step | None, needs: str = "") -> Arc:
        source.out.append(arc := self._arc(source, to))
        arc.needs = needs
        return arc

    def _is_outside(self, node: Node) -> bool:
        return self.wiring.from_outside(node) and node.id not in self._settled.never

    def _needs(self, node: Node) -> str:
        return node.id if self.wiring.waits(node) and not self._is_outside(node) else ""

    def _waits_first(self, node: Node) -> bool:
        """A receive task waits under its boundary events, unless an event gateway waits for it."""
        sources = (self._nodes[flow.source] for flow in self.wiring.incoming[node.id])
        return node.kind == "catch" or any(self.wiring.splits(source) == "race" for source in sources)

    def _waiting(self, node: Node, then: Step) -> Step:
        if not self._needs(node):
            return then
        wait = self._step(node.id)
        wait.split = "one"
        self._link(wait, then, node.id)
        return wait

    def _after_wait(self, id: str) -> Step:
        return self._action.get(id) or self._last[id]

    def _head(self, node: Node) -> Step:
        head = self._after_wait(node.id)
        head.join = self.wiring.joins(node)
        for flow in self.wiring.incoming[node.id] if head.join != "any" else ():
            door = self._doors[flow.id] = self._step(node.id)
            door.gate = head
            head.doors.append(door)
            head.sources.append(door)
        return self._waiting(node, head) if self.wiring.waits(node) and self._waits_first(node) else head

    def _activity(self, node: Node) -> None:
        action, boundaries = self._action[node.id], self.wiring.boundaries[node.id]
        waits = bool(self._needs(node)) and not self._waits_first(node)
        work = self._step(node.id) if boundaries or waits else action
        work.counts = True
        if body := self.wiring.body(node):
            work.block = self._container(body, self.wiring.first_nodes(body))
        self._link(action, self._last[node.id])
        if work is not action:
            self._link(work, None)
            first = self._arc(None, self._waiting(node, work) if waits else work)
            handlers = (self._handler(action, each, self._heads[each.id]) for each in boundaries)
            action.block = Block([first], [handler for handler in handlers if handler])

    def _handler(self, guard: Step, node: Node, to: Step) -> Handler | None:
        undoes = node.trigger("compensate") is not None and len(node.triggers) == 1
        at_end = node.id in self._settled.at_end and node.id not in self._settled.never
        outside = (self._is_outside(node) or at_end) and not undoes
        if not outside and node.id not in self.wiring.heard:
            to.sources.append(guard)
            return None
        interrupts = node.interrupts
        clears = interrupts and node.kind == "start"
        needs = node.id if node.id in self._mailed else ""
        catches = node.trigger("escalation") is not None and node.id in self.wiring.heard
        return Handler(node.id, self._arc(guard, to), interrupts, clears, outside, at_end, needs, catches)

    def _container(self, body: str, first: tuple[str, ...]) -> Block:
        """The block of a process or sub-process, which all its callers share."""
        if (body, first) not in self._blocks:
            self._blocks[body, first] = Block([])
            self._unfilled.append((self._blocks[body, first], body, first))
        return self._blocks[body, first]

    def _fill(self, block: Block, body: str, first: tuple[str, ...]) -> None:
        block.first = [self._arc(None, self._heads[id]) for id in first]
        if starts := self.wiring.handlers(body):
            guard = self._step(body)
            self._link(guard, None)
            handlers = (self._handler(guard, start, self._event_subprocess(start)) for start in starts)
            guard.block = Block(block.first, [handler for handler in handlers if handler])
            block.first = [self._arc(None, guard)]

    def _event_subprocess(self, start: Node) -> Step:
        step = self._step(start.parent, counts=True)
        step.block = self._container(start.parent, (start.id,))
        self._link(step, None)
        return step

    def _pool(self, first: tuple[str, ...]) -> Arc:
        if first not in self._pools:
            pool = self._nodes[first[0]].parent
            step = self._pools[first] = self._step(pool)
            step.block = self._container(pool, first)
            self._link(step, None)
        return self._arc(None, self._pools[first])

    def _effects(self, node: Node) -> None:
        wiring, step = self.wiring, self._last[node.id]
        for id in wiring.audience.get(node.id, ()):
            to = self._nodes[id]
            if wiring.opens_pool(to):
                step.opens.append(self._pool((id,)))
            if self._needs(to) or wiring.is_handler(to):
                step.posts.append(id)
        if thrown := wiring.thrown(node):
            step.catchers = frozenset(each.id for each in wiring.catchers(node) if each)
            step.aborts = thrown.kind != "escalation"
            step.throws = step.aborts or bool(step.catchers)
        if node.kind == "end" and node.trigger("terminate"):
            step.terminates = 2 if wiring.handlers(node.parent) else 1

    def _way_out(self, node: Node) -> None:
        wiring, step = self.wiring, self._last[node.id]
        if node.id in wiring.links:
            self._link(step, self._heads[wiring.links[node.id]])
        elif node.kind != "end":
            how = wiring.splits(node)
            step.split = "one" if how == "race" else how
            for flow, mode in self._modes(wiring.outgoing[node.id]):
                self._flow(step, flow, mode, raced=how == "race")
        if step.split == "some" and sorted(arc.mode for arc in step.out) == ["default", "optional"]:
            step.split = "one"
        if not step.out:
            self._link(step, None)

    def _modes(self, flows: list[Flow]) -> Iterator[tuple[Flow, Mode | None]]:
        """Each flow with its part in a split to "some"; None when it is never taken."""
        settled, is_certain = self._settled, self.wiring.is_certain
        defaults = [f for f in flows if f.id in settled.otherwise] or [f for f in flows if f.default]
        inclusive = bool(flows) and self.wiring.splits(self._nodes[flows[0].source]) == "some"
        forced = inclusive and any(f.id in settled.always and not is_certain(f) for f in flows)
        for flow in flows:
            if flow.id in settled.never:
                yield flow, None
            elif flow.id in settled.always:
                yield flow, "certain"
            elif flow in defaults[:1]:
                yield flow, None if forced else "default"
            else:
                yield flow, "certain" if is_certain(flow) else "optional"

    def _flow(self, step: Step, flow: Flow, mode: Mode | None, *, raced: bool) -> None:
        target = self._nodes[flow.target]
        raced = raced and self.wiring.waits(target)
        to = self._after_wait(target.id) if raced else self._doors.get(flow.id) or self._heads[target.id]
        if mode is None:
            to.sources.append(step)
        else:
            arc = self._link(step, to, self._needs(target) if raced else "")
            arc.flow, arc.mode = flow.id, mode

    def _mark_what_matters(self) -> None:
        events = (
            id for id, n in self._nodes.items() if n.kind in ("catch", "throw") and not n.trigger("link")
        )
        doing = [*self._action.values(), *(self._last[id] for id in events)]
        for step in flood(doing, lambda step: step.sources):
            step.matters = True
