"""What a diagram implies but does not draw: where processes begin, and who hears whom.

The engine and the checks both read the model through this, so they agree on its meaning.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import networkx as nx

from processmodel.graphs import flood
from processmodel.model import ACTIVITIES, Flow, Node, ProcessModel, Trigger
from processmodel.names import fold


@dataclass(frozen=True)
class Entry:
    """A way for a unit to come in."""

    id: str  # of its start event; of the process, if that has none
    starts: tuple[tuple[str, ...], ...]  # first nodes: of its own pool, then of each that starts with it
    usual: bool  # units come in here unless a study says otherwise


class Wiring:
    """Look-ups by node id. A container is a process or a sub-process.

    Outlines take no part in the flow: `model` is without them, and `whole` is the model as it was given.
    """

    def __init__(self, model: ProcessModel) -> None:
        self.whole = model
        working = {id: node for id, node in model.nodes.items() if node.variant != "outline"}
        if len(working) < len(model.nodes):
            model = replace(model, nodes={id: replace(node, outline="") for id, node in working.items()})
        self.model = model
        self.outgoing: dict[str, list[Flow]] = {id: [] for id in model.nodes}
        self.incoming: dict[str, list[Flow]] = {id: [] for id in model.nodes}
        self.members: dict[str, list[Node]] = {id: [] for id in (*model.processes, *model.nodes)}
        self.boundaries: dict[str, list[Node]] = {id: [] for id in model.nodes}
        for flow in model.flows:
            self.outgoing[flow.source].append(flow)
            self.incoming[flow.target].append(flow)
        for node in model.nodes.values():
            self.members[node.parent].append(node)
            if node.attached_to:
                self.boundaries[node.attached_to].append(node)

    def body(self, node: Node) -> str | None:
        """The container that an activity runs. Without one it is simulated as a task."""
        inner = node.calls if node.kind == "call" else node.id
        return inner if self.members.get(inner) else None

    def is_work(self, node: Node) -> bool:
        """Whether it takes time and resources of its own."""
        return node.kind in ACTIVITIES and self.body(node) is None

    def handlers(self, container: str) -> list[Node]:
        """The start events of the container's event sub-processes."""
        return [
            start
            for node in self.members[container]
            if node.variant == "event"
            for start in self.members[node.id]
            if start.kind == "start"
        ]

    def first_nodes(self, container: str) -> tuple[str, ...]:
        """Where tokens appear when a sub-process or a called process begins."""
        starts = [node for node in self.members[container] if node.kind == "start"]
        if starts:
            return (min(starts, key=lambda node: bool(node.triggers)).id,)
        return tuple(node.id for node in self._loose(container))

    def _loose(self, container: str) -> list[Node]:
        return [
            node
            for node in self.members[container]
            if not self.incoming[node.id]
            and node.kind not in ("start", "boundary")
            and not (node.variant == "event" or node.compensates or node.trigger("link"))
        ]

    def is_handler(self, node: Node) -> bool:
        """Whether it is a boundary event or starts an event sub-process."""
        parent = self.model.nodes.get(node.parent)
        in_event_subprocess = parent is not None and parent.variant == "event"
        return node.kind == "boundary" or (node.kind == "start" and in_event_subprocess)

    def waits(self, node: Node) -> bool:
        """Whether a token there waits for something to happen."""
        return (node.kind == "catch" and not node.trigger("link")) or node.variant == "receive"

    def splits(self, node: Node) -> str:
        """How a token leaves: on "all" flows, on "one", on "some", or on the first to "race" home."""
        flows = self.outgoing[node.id]
        if node.kind == "exclusive":
            return "one" if len(flows) > 1 else "all"
        if node.kind in ("inclusive", "complex"):
            return "some" if len(flows) > 1 else "all"
        if node.kind == "event_gateway":
            return "race" if len(flows) > 1 and node.variant != "parallel" else "all"
        conditional = any(flow.condition is not None or flow.default for flow in flows)
        return "some" if conditional and len(flows) > 1 and node.kind != "parallel" else "all"

    def is_certain(self, flow: Flow) -> bool:
        """Whether a flow out of a node that splits to "some" always gets a token.

        Beside a default flow and no condition at all, plain flows are the choices that it is the default of.
        """
        gateway = self.model.nodes[flow.source].kind in ("inclusive", "complex")
        marked = any(each.condition is not None and not each.default for each in self.outgoing[flow.source])
        return marked and not gateway and flow.condition is None and not flow.default

    def joins(self, node: Node) -> str:
        """What it waits for before it fires: "all" incoming flows, "some" that can still come, or "any"."""
        if len(self.incoming[node.id]) < 2:
            return "any"
        return {"parallel": "all", "inclusive": "some", "complex": "some"}.get(node.kind, "any")

    @cached_property
    def links(self) -> dict[str, str]:
        """The catching link event that each throwing one jumps to: by the link's name, else by label."""
        ends: dict[str, dict[str, tuple[str, str]]] = {"catch": {}, "throw": {}}
        for node in self.model.nodes.values():
            if (link := node.trigger("link")) and not (self.incoming[node.id] and self.outgoing[node.id]):
                side = "catch" if node.kind in ("catch", "start") else "throw"
                ends[side][node.id] = (node.parent, fold(link.name or node.name))
        targets = {key: id for id, key in ends["catch"].items()}
        found = {id: targets[key] for id, key in ends["throw"].items() if key in targets}
        labels = {
            id: (self.model.nodes[id].parent, fold(self.model.nodes[id].name))
            for id in ends["catch"] | ends["throw"]
        }
        for id in ends["throw"]:
            alike = [each for each in ends["catch"] if labels[each] == labels[id] and labels[id][1]]
            if id not in found and len(alike) == 1:
                found[id] = alike[0]
        return found

    @cached_property
    def pools(self) -> list[str]:
        """The processes that run by themselves, not only when called."""
        model = self.model
        filled = [id for id in model.processes if self.members[id]]
        called = {node.calls for node in model.nodes.values() if node.calls != model.process_of(node.id)}
        return [id for id in filled if id not in called] or filled[:1]

    def _can_hear(self, node: Node) -> bool:
        return (
            self.waits(node) or self.is_handler(node) or (node.kind == "start" and node.parent in self.pools)
        )

    @cached_property
    def recipients(self) -> dict[str, list[str]]:
        """For each sender, the nodes that wait for its message, which leaves as the sender finishes."""
        nodes, found = self.model.nodes, defaultdict(list)
        for flow in self.model.messages:
            if flow.source in nodes and (receiver := self.receiver(flow)):
                found[flow.source].append(receiver)
        return dict(found)

    def sends_each_pass(self, node: Node) -> bool:
        """A repeated task sends its messages every time; a sub-process only when it is over."""
        return node.loop is not None and self.is_work(node)

    def receiver(self, flow: Flow) -> str | None:
        """Who waits for a message. One drawn to a pool's border goes to its only free message start."""
        if node := self.model.nodes.get(flow.target):
            return node.id if self._can_hear(node) else None
        aimed = {each.target for each in self.model.messages}
        starts = [n for n in self.members[flow.target] if n.kind == "start" and n.trigger("message")]
        free = [node.id for node in starts if node.id not in aimed and self._can_hear(node)]
        return free[0] if len(free) == 1 else None

    @cached_property
    def listeners(self) -> dict[str, list[str]]:
        """For each event that throws a signal, the events that catch it."""
        signals = [
            (node, fold(signal.name or node.name))
            for node in self.model.nodes.values()
            if (signal := node.trigger("signal"))
        ]
        return {
            thrower.id: [node.id for node, other in signals if other == name and self._can_hear(node)]
            for thrower, name in signals
            if thrower.kind in ("throw", "end")
        }

    @cached_property
    def audience(self) -> dict[str, list[str]]:
        """For each sender, those who wait for its message or its signal."""
        senders = self.recipients | self.listeners
        return {id: [*self.recipients.get(id, ()), *self.listeners.get(id, ())] for id in senders}

    @cached_property
    def _callers(self) -> dict[str, list[Node]]:
        found = defaultdict(list)
        for node in self.model.nodes.values():
            if body := self.body(node):
                found[body].append(node)
        return found

    def thrown(self, node: Node) -> Trigger | None:
        """The error, cancellation or escalation that an event sends up to what encloses it."""
        thrown = node.trigger("error", "cancel", "escalation") if node.kind in ("throw", "end") else None
        return thrown and replace(thrown, name=thrown.name or node.name)

    @staticmethod
    def catcher(thrown: Trigger, candidates: Iterable[Node]) -> Node | None:
        """The candidate that names this very one, by code or label, else one that takes any."""
        alike = [(node, own) for node in candidates if (own := node.trigger(thrown.kind))]
        exact = (node for node, own in alike if fold(own.name or node.name) == fold(thrown.name))
        return next(exact, None) or next((node for node, own in alike if not own.name), None)

    def catchers(self, thrower: Node) -> list[Node | None]:
        """Who catches what an event throws: one for each place that its process is called from.

        The search goes outward: a container's event sub-processes, then its boundary events.
        An event sub-process does not catch for its own siblings. None stands for nobody.
        """
        thrown = self.thrown(thrower)
        found: list[Node | None] = []
        pending, seen = [(thrower.parent, True)], set()
        while thrown and pending:
            container, handled = step = pending.pop()
            if step in seen:
                continue
            seen.add(step)
            if handled and (handler := self.catcher(thrown, self.handlers(container))):
                found.append(handler)
                continue
            if container in self.pools:
                found.append(None)
            for activity in self._callers[container]:
                if boundary := self.catcher(thrown, self.boundaries[activity.id]):
                    found.append(boundary)
                else:
                    pending.append((activity.parent, activity.variant != "event"))
        return found

    @cached_property
    def heard(self) -> set[str]:
        """The nodes that something in the model sets off: a message, signal, error or escalation."""
        sent = {id for ids in self.audience.values() for id in ids}
        return sent | {each.id for node in self.model.nodes.values() for each in self.catchers(node) if each}

    @cached_property
    def from_pools(self) -> set[str]:
        """The nodes that a message reaches from a pool as a whole, such as a collapsed one."""
        return {flow.target for flow in self.model.messages if flow.source not in self.model.nodes}

    def from_outside(self, node: Node) -> bool:
        """Whether what it waits for can come from outside the model, at a time that a study gives."""
        timed = node.trigger("timer", "conditional") is not None
        return timed or node.id not in self.heard or node.id in self.from_pools

    def opens_pool(self, node: Node) -> bool:
        """Whether a message or signal to this node starts its pool afresh."""
        first = node.kind == "start" or (self.waits(node) and not self.incoming[node.id])
        return first and node.parent in self.pools and node.id in self.heard

    def successors(self, node: Node) -> Iterator[str]:
        """Where in the same container a token at this node can go next."""
        if node.kind != "end":
            yield from (flow.target for flow in self.outgoing[node.id])
        yield from (boundary.id for boundary in self.boundaries[node.id])
        if node.id in self.links:
            yield self.links[node.id]

    @cached_property
    def spread(self) -> nx.DiGraph[str]:
        """Every way in which a token at one node leads to a token at another. Containers are nodes too."""
        graph: nx.DiGraph[str] = nx.DiGraph()
        graph.add_nodes_from(self.members)
        for node in self.model.nodes.values():
            targets = list(self.successors(node))
            targets += [id for id in self.audience.get(node.id, ()) if self.opens_pool(self.model.nodes[id])]
            if (body := self.body(node)) and node.variant != "event":
                targets += self.first_nodes(body)
            if node.kind == "start" or not self.incoming[node.id]:
                targets += [each.id for each in self.handlers(node.parent) if each.id != node.id]
            graph.add_edges_from((node.id, target) for target in targets)
        return graph

    def reached(self, first: Iterable[str]) -> set[str]:
        """The nodes that tokens at these can lead to, themselves included."""
        return set(flood(first, self.spread.successors))

    def _doors(self, pool: str) -> dict[str, tuple[str, ...]]:
        """The pool's ways of starting that nothing in the model has to set off."""
        starts = [node for node in self.members[pool] if node.kind == "start" and not node.trigger("link")]
        loose = [node for node in self._loose(pool) if not self.opens_pool(node)]
        if not starts:
            return {pool: tuple(node.id for node in loose)} if loose else {}
        gateways = [node for node in loose if node.kind == "event_gateway"]
        return {node.id: (node.id,) for node in starts + gateways if self.from_outside(node)}

    def _partners(self) -> list[list[str]]:
        """The pools in groups that exchange messages or signals, and so serve one unit."""
        model = self.model
        graph: nx.Graph[str] = nx.Graph()
        graph.add_nodes_from(self.pools)
        pairs = [(flow.source, flow.target) for flow in model.messages]
        pairs += [(id, each) for id, heard in self.listeners.items() for each in heard]
        pairs += [(node.id, node.calls) for node in model.nodes.values() if node.calls]
        for pair in pairs:
            ends = [model.process_of(id) for id in pair]
            if all(self.members.get(end) for end in ends):
                graph.add_edge(*ends)
        groups = [[id for id in self.pools if id in part] for part in nx.connected_components(graph)]
        return [group for group in groups if group]

    def _pools_reached(self, first: Iterable[str]) -> set[str]:
        return {self.model.process_of(id) for id in self.reached(first)}

    @cached_property
    def entries(self) -> list[Entry]:
        """Every way in. A partner pool that no message would start begins together with the unit."""
        found: list[Entry] = []
        for group in self._partners():
            doors = {pool: self._doors(pool) for pool in group}
            reach = {
                pool: self._pools_reached(id for first in doors[pool].values() for id in first)
                for pool in group
            }
            order = sorted((pool for pool in group if doors[pool]), key=lambda pool: -len(reach[pool]))
            companions: set[str] = set()
            for pool in order:
                usual = pool not in companions
                for id, first in doors[pool].items():
                    starts, running = [first], self._pools_reached(first)
                    for other in order:
                        if other not in running:
                            starts.append(next(iter(doors[other].values())))
                            running |= self._pools_reached(starts[-1])
                            companions.add(other)
                    found.append(Entry(id, tuple(starts), usual))
        return found
