"""Compiling a route into steps wired to their successors.

Each node becomes a short row of steps: its join, its action, what it sends, and then its way out.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from copy import copy
from functools import partial
from itertools import pairwise

from processmodel.model import ACTIVITIES, Flow, Node
from processmodel.wiring import Entry
from simulation.engine import holds, shape
from simulation.engine.blocks import (
    Block,
    Boundary,
    EventStart,
    Guard,
    Instances,
    Launch,
    Loop,
    Terminate,
    Throw,
)
from simulation.engine.choices import Choices
from simulation.engine.delays import Breath, Delay
from simulation.engine.measuring import Measuring
from simulation.engine.routing import (
    Door,
    Effect,
    Fork,
    GatheringJoin,
    InclusiveJoin,
    Join,
    Mark,
    Passage,
    Sink,
    count_pass,
    multiply,
    stir,
)
from simulation.engine.run import Draw, Run
from simulation.engine.scope import Scope, Step
from simulation.engine.shop import Shop
from simulation.engine.tasks import Task
from simulation.engine.waits import Handler, Letter, Trigger, Wait, broadcast, post
from simulation.plan.events import is_raced
from simulation.plan.formula import Formula
from simulation.plan.plan import Occurrence, Plan, Repeat, Route

SINK = Sink()


def _row(*steps: Step) -> Step:
    """Link the steps one after another; gives the first."""
    for step, following in pairwise(steps):
        step.next = following
    return steps[0]


class Compiler:
    def __init__(self, run: Run, plan: Plan, route: Route, shop: Shop, measuring: Measuring) -> None:
        self.run, self.plan, self.route, self.shop, self.measuring = run, plan, route, shop, measuring
        self.wiring = wiring = plan.wiring
        self.nodes = nodes = wiring.model.nodes
        self.choices = Choices(run, plan.sizing, route.name)
        self.instant = shape.instant_graph(wiring, route)
        self.breathing = shape.breathing_places(self.instant)
        self.uncounted = shape.tasks_that_count(plan)
        self.bits = {id: 1 << bit for bit, id in enumerate(plan.ends)}
        self.joins = {id: self._join(node) for id, node in nodes.items() if wiring.joins(node) != "any"}
        self.stirred = {
            nodes[id].parent for id, join in self.joins.items() if isinstance(join, InclusiveJoin)
        }
        self.handlers = {id: self._handler(node) for id, node in nodes.items() if wiring.is_handler(node)}
        self.triggers = {id: self._trigger(Trigger, node) for id, node in nodes.items() if wiring.waits(node)}
        self._later: list[Callable[[], None]] = []  # links that need every row to exist
        self.rows = {id: list(self._steps(node)) for id, node in nodes.items()}
        self._exits: dict[str, Step] = {}
        for id, row in self.rows.items():
            _row(*row, self._exit(nodes[id]))
        for id, join in self.joins.items():
            join.next = self._head(id)
        for id, handler in self.handlers.items():
            handler.next = self._handled(nodes[id])
        self._link()

    def _link(self) -> None:
        while self._later:
            self._later.pop()()

    def entry(self, entry: Entry) -> Step:
        """The step at which a new unit enters."""
        if shape.is_plain(self.plan):
            return self._begin(entry.starts[0])
        launch = Launch([self._pool(first) for first in entry.starts])
        self._link()
        return launch

    def _label(self, id: str) -> str:
        return self.plan.labels.get(id, id)

    def _event(self, id: str) -> Occurrence:
        return self.route.events.get(id, Occurrence())

    def _breath(self, id: str) -> Step:
        return Breath(self.run, id, partial(shape.loop_through, self.instant, id, self.plan.labels))

    def _head(self, id: str) -> Step:
        return self.rows[id][0] if self.rows[id] else self._exit(self.nodes[id])

    def _target(self, flow: Flow) -> Step:
        join = self.joins.get(flow.target)
        step = Door(join, self.wiring.incoming[flow.target].index(flow)) if join else self._head(flow.target)
        return step if flow.id in self.uncounted else _row(Passage(self.run, ("passed", flow.id)), step)

    def _all(self, steps: Sequence[Step], id: str) -> Step:
        return Fork(steps, self._label(id)) if len(steps) > 1 else steps[0] if steps else SINK

    def _begin(self, first: Sequence[str]) -> Step:
        return self._all([self._head(id) for id in first], first[0] if first else "")

    def _join(self, node: Node) -> Join:
        width = len(self.wiring.incoming[node.id])
        if self.wiring.joins(node) == "all":
            return Join(node.id, width)
        if node.awaits:
            return GatheringJoin(self.run, node.id, width, node.awaits)
        return InclusiveJoin(self.run, node.id, width, shape.reach_bits(self.wiring, node))

    def _delay(self, id: str) -> Draw | None:
        event, env = self._event(id), self.run.env
        if (until_h := event.until_h) is not None:
            return lambda: max(0.0, until_h - env.now)
        return self.run.stream(event.delay, "event", id, self.route.name) if event.delay else None

    def _trigger(self, kind: type[Trigger], node: Node) -> Trigger:
        event = self._event(node.id)
        trigger = kind(
            node.id, heard=node.id in self.wiring.heard, delay=self._delay(node.id), repeats=event.repeats
        )
        if event.timed and event.chance is not None:
            trigger.armed = self.choices.test(event.chance, "armed", node.id)
        return trigger

    def _handler(self, node: Node) -> Handler:
        handler = self._trigger(Boundary if node.kind == "boundary" else EventStart, node)
        assert isinstance(handler, Handler)
        handler.last = node.interrupts
        return handler

    def _handled(self, node: Node) -> Step:
        """What a handler sets off: a boundary event's flow, or an event sub-process in its own scope."""
        if node.kind == "boundary":
            return self._head(node.id)
        return _row(self._container(node.parent, node.parent, [node.id]), SINK)

    def _steps(self, node: Node) -> Iterator[Step]:
        if node.id in self.breathing:
            yield self._breath(node.id)
        if self._waits_first(node):
            yield from self._wait(node)
        if node.kind in ACTIVITIES and node.variant != "event":
            yield from self._activity(node)
        yield from self._outcome(node)

    def _outcome(self, node: Node) -> Iterator[Step]:
        id, wiring = node.id, self.wiring
        if id in self.bits:
            yield Mark(self.bits[id])
        if self._event(id).costs:
            yield Effect(partial(self._count, ("happened", id, self.route.name)))
        if not wiring.sends_each_pass(node):
            yield from self._messages(node)
        for to in wiring.listeners.get(id, ()):
            yield Effect(self._sender(self.nodes[to], signal=True))
        if thrown := wiring.thrown(node):
            catchers = {each.id for each in wiring.catchers(node) if each}
            yield Throw(catchers, fatal=thrown.kind != "escalation")
        if node.kind == "end" and node.trigger("terminate"):
            yield Terminate(guarded=bool(wiring.handlers(node.parent)))
        if (split := self.route.splits.get(id)) and (judge := self.measuring.judging(id, split)):
            yield Effect(judge)
        if node.parent in self.stirred:
            yield Effect(stir)

    def _messages(self, node: Node) -> Iterator[Step]:
        for to in self.wiring.recipients.get(node.id, ()):
            yield Effect(self._sender(self.nodes[to], signal=False))

    def _count(self, name: tuple[str, ...], scope: Scope) -> None:
        self.run.totals[name] += 1

    def _waits_first(self, node: Node) -> bool:
        """A receive task waits under its boundary events and loop, unless an event gateway waits for it."""
        return self.wiring.waits(node) and (node.kind == "catch" or is_raced(self.wiring, node))

    def _wait(self, node: Node) -> tuple[Step, Step]:
        return Wait(self.run, node.id, [self.triggers[node.id]]), self.triggers[node.id]

    def _activity(self, node: Node) -> list[Step]:
        id, label = node.id, self._label(node.id)
        body = self.wiring.body(node)
        steps: list[Step]
        steps = [self._container(id, body, self.wiring.first_nodes(body))] if body else list(self._work(node))
        if repeat := self.route.repeats.get(id):
            block = self._repeater(node, repeat)
            block.inner = _row(self._breath(id), *steps, SINK)
            steps = [block]
        if self.wiring.boundaries[id]:
            guard = self._guard(id, label, self.wiring.boundaries[id])
            guard.inner = _row(*steps, SINK)
            steps = [guard]
        return steps

    def _work(self, node: Node) -> Iterator[Step]:
        id, name, work = node.id, self.route.name, self.route.works[node.id]
        if self.wiring.waits(node) and not self._waits_first(node):
            yield from self._wait(node)
        yield Task(
            self.run, id, name, self.run.stream(work.time, "task", id, name), self.shop.gates(id, name, work)
        )
        if work.unattended:
            yield Delay(self.run, id, self.run.stream(work.unattended, "unattended", id, name))
        yield from map(Effect, self.measuring.working(id, name, work))
        for item, amount in work.gives.items():
            yield Effect(partial(self.shop.shelves[item].restore, amount=amount))
        if work.releases:
            yield Effect(lambda scope: holds.release(scope.unit, work.releases))
        if self.wiring.sends_each_pass(node):
            yield from self._messages(node)

    def _repeater(self, node: Node, repeat: Repeat) -> Block:
        assert node.loop
        id, label = node.id, self._label(node.id)
        if repeat.instances:
            draw = self.run.stream(repeat.instances, "instances", id, self.route.name)
            return Instances(
                id, label, lambda: math.floor(draw() + 0.5), parallel=node.loop.kind == "parallel"
            )
        holds_again = self.choices.test(repeat.again, "repeat", id)

        def counted(scope: Scope) -> bool:
            count_pass(scope, label)
            return holds_again(scope)

        again = counted if isinstance(repeat.again, Formula) else holds_again
        return Loop(id, label, again, repeat.most, test_before=node.loop.test_before)

    def _guard(self, id: str, label: str, nodes: Sequence[Node]) -> Guard:
        handlers = [(self.handlers[node.id], self._event(node.id)) for node in nodes]
        return Guard(self.run, id, label, [each for each, _ in handlers], self.choices.at_end(id, handlers))

    def _container(self, id: str, body: str, first: Sequence[str]) -> Block:
        """A block, standing at node `id`, that runs a process or sub-process from these nodes."""
        label, starts = self._label(id), self.wiring.handlers(body)
        block = self._guard(id, label, starts) if starts else Block(id, label)
        block.inner = breath = self._breath(id)
        self._later.append(lambda: setattr(breath, "next", self._begin(first)))
        return block

    def _pool(self, first: Sequence[str]) -> Step:
        return _row(self._container(first[0], self.nodes[first[0]].parent, first), SINK)

    def _sender(self, to: Node, *, signal: bool) -> Callable[[Scope], None]:
        run, label = self.run, self._label(to.id)
        pool = self._pool([to.id]) if self.wiring.opens_pool(to) else None
        law = self._event(to.id).transit
        transit = run.stream(law, "transit", to.id, self.route.name) if law else None

        def send(scope: Scope) -> None:
            if pool:
                multiply(scope.unit, 1, label)
                pool.enter(scope.unit)
            if signal and not pool:
                broadcast(run, scope.unit, to.id)
            elif transit:
                Letter(run, scope.unit, to.id, transit())
            elif to.kind != "start" or not pool:
                post(run, scope.unit, to.id)

        return send

    def _raced(self, flow: Flow) -> Trigger:
        """The event at the end of a flow out of an event gateway, counting that flow when it wins."""
        trigger, passage = copy(self.triggers[flow.target]), Passage(self.run, ("passed", flow.id))
        trigger.next = passage
        self._later.append(lambda: setattr(passage, "next", self.triggers[flow.target].next))
        return trigger

    def _exit(self, node: Node) -> Step:
        if node.id not in self._exits:
            self._exits[node.id] = self._way_out(node)
        return self._exits[node.id]

    def _way_out(self, node: Node) -> Step:
        id, wiring = node.id, self.wiring
        flows = [] if node.kind == "end" else wiring.outgoing[id]
        split = self.route.splits.get(id)
        if id in wiring.links:
            return self._head(wiring.links[id])
        if wiring.splits(node) == "race" and not split:
            return Wait(self.run, id, [self._raced(flow) for flow in flows if flow.target in self.triggers])
        targets = {flow.id: self._target(flow) for flow in flows}
        if not split or not flows:
            return self._all(list(targets.values()), id)
        if not split.inclusive:
            return self.choices.exclusive(id, self._label(id), split, targets)
        certain = {flow.id for flow in flows if wiring.is_certain(flow)}
        return self.choices.inclusive(id, self._label(id), split, targets, certain)
