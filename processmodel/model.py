"""The process graph: what a diagram says, whatever notation it was drawn in."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Literal, get_args

import networkx as nx

Activity = Literal["task", "subprocess", "call"]
Event = Literal["start", "end", "catch", "throw", "boundary"]
Gateway = Literal["exclusive", "parallel", "inclusive", "complex", "event_gateway"]
Kind = Activity | Event | Gateway
ACTIVITIES: tuple[Kind, ...] = get_args(Activity)
EVENTS: tuple[Kind, ...] = get_args(Event)

TriggerKind = Literal[
    "timer", "message", "signal", "error", "escalation", "conditional",
    "link", "terminate", "cancel", "compensate",
]  # fmt: skip

Point = tuple[float, float]


@dataclass(frozen=True)
class Bounds:
    """A shape on the drawing; y grows downward."""

    x: float
    y: float
    width: float
    height: float


@dataclass(frozen=True)
class Timer:
    """A timer as the diagram sets it. With neither `hours` nor `date`, its text could not be read."""

    text: str
    hours: float | None = None
    date: datetime | None = None
    repeats: int | None = 1  # None: without end


@dataclass(frozen=True)
class Trigger:
    """What an event waits for or throws."""

    kind: TriggerKind
    name: str = ""  # of the signal, link or message; the code, else the name, of an error or escalation
    timer: Timer | None = None


@dataclass(frozen=True)
class Loop:
    """The repetition marker of an activity."""

    kind: Literal["standard", "sequential", "parallel"]
    count: int | None = None  # the number of instances; for a standard loop, the most passes
    condition: str = ""  # to go on looping; for instances, to finish early
    test_before: bool = False


@dataclass(frozen=True)
class Node:
    """An activity, event or gateway."""

    id: str
    name: str
    kind: Kind
    parent: str  # id of the process or sub-process that holds it
    # A task's type: "", "user", "manual", "service", "script", "business_rule", "send" or "receive".
    # A sub-process's: "", "event", "transaction" or "ad_hoc". An event gateway's: "" or "parallel".
    # An "outline" sub-process is a decomposed IDEF0 box: it groups nodes, but holds none and never runs.
    variant: str = ""
    lanes: tuple[str, ...] = ()  # names, innermost first
    mechanisms: tuple[str, ...] = ()  # names of all that an IDEF0 box requires
    outline: str = ""  # id of the outline that groups it
    triggers: tuple[Trigger, ...] = ()
    all_triggers: bool = False  # it waits for every trigger, not for any one
    attached_to: str = ""  # the activity of a boundary event
    interrupting: bool = True  # of a boundary event, or the start of an event sub-process
    loop: Loop | None = None
    calls: str = ""  # id of the process that a call activity names, which may not be in the model
    compensates: bool = False  # an activity that runs only to undo another
    # An inclusive join that instead waits until no token is at any of these, and then takes all it has.
    awaits: tuple[str, ...] = ()
    bounds: Bounds | None = None
    line: int | None = None
    file: str = ""  # set when it comes from another file than the model

    def trigger(self, *kinds: TriggerKind) -> Trigger | None:
        """Its first trigger of one of these kinds."""
        return next((trigger for trigger in self.triggers if trigger.kind in kinds), None)

    @property
    def interrupts(self) -> bool:
        """A caught error or cancellation does, however the event is drawn."""
        return self.interrupting or self.trigger("error", "cancel") is not None


@dataclass(frozen=True)
class Flow:
    """An arrow. The ends of a sequence flow are nodes with one parent; a message may also touch a pool."""

    id: str
    source: str
    target: str
    name: str = ""
    condition: str | None = None  # the diagram's own text, never evaluated; "" when marked but blank
    default: bool = False
    waypoints: tuple[Point, ...] = ()
    line: int | None = None


@dataclass(frozen=True)
class Process:
    """A pool, or a process drawn without one. A collapsed pool is a process that holds no nodes."""

    id: str
    name: str = ""
    pooled: bool = False  # drawn as a pool
    bounds: Bounds | None = None


@dataclass(frozen=True)
class Lane:
    id: str
    name: str
    process: str
    bounds: Bounds | None = None


@dataclass(frozen=True)
class ProcessModel:
    """A whole diagram. Ids are unique, and everything keeps the order of the file."""

    name: str
    file: str
    processes: dict[str, Process]
    nodes: dict[str, Node]
    flows: tuple[Flow, ...]
    messages: tuple[Flow, ...] = ()
    lanes: tuple[Lane, ...] = ()
    notes: tuple[str, ...] = ()  # what the reader mended or left out
    lowered: bool = False  # its top level was made from IDEF0, by rules, not drawn

    @cached_property
    def graph(self) -> nx.MultiDiGraph[str]:
        """Every node at every level of nesting, joined by the sequence flows, which are keyed by id."""
        graph: nx.MultiDiGraph[str] = nx.MultiDiGraph(name=self.name)
        for node in self.nodes.values():
            lane = node.lanes[0] if node.lanes else ""
            graph.add_node(
                node.id, name=node.name, kind=node.kind, parent=node.parent, lane=lane, bounds=node.bounds
            )
            if node.outline:
                graph.nodes[node.id]["parent"] = node.outline
        for flow in self.flows:
            graph.add_edge(flow.source, flow.target, flow.id, name=flow.name, waypoints=flow.waypoints)
        return graph

    @cached_property
    def labels(self) -> dict[str, str]:
        """What to call each node in results: its name, with its id if it has none or shares it."""

        def family(node: Node) -> str:
            return "task" if node.kind in ACTIVITIES else node.kind

        uses = Counter((family(node), node.name) for node in self.nodes.values())
        return {
            id: node.name if node.name and uses[family(node), node.name] == 1
            else f"{node.name} [{id}]" if node.name
            else id
            for id, node in self.nodes.items()
        }  # fmt: skip

    def process_of(self, id: str) -> str:
        """The process that holds a node, however deeply; a process's own id gives itself."""
        while id in self.nodes:
            id = self.nodes[id].parent
        return id
