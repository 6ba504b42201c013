"""Faults that show in the drawing itself, without a search."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence

import networkx as nx

from processmodel.graphs import flood, graph_of
from processmodel.model import Node
from processmodel.soundness.paths import LONGEST
from processmodel.soundness.reports import named
from processmodel.soundness.verdict import Fault
from processmodel.wiring import Entry, Wiring


def _first(entries: Sequence[Entry]) -> list[str]:
    return [id for entry in entries for start in entry.starts for id in start]


def no_start(wiring: Wiring) -> Fault:
    nodes = wiring.model.nodes
    starts = tuple(id for id, node in nodes.items() if node.kind == "start" and node.parent in wiring.pools)
    if not nodes:
        return Fault("no_start", (), (), "The diagram holds no process to run.", "Draw one.", fatal=True)
    if starts:
        cause = f"Nothing starts the process: {named(wiring, *starts)} can be set off only from inside it."
    else:
        cause = "Nothing starts the process: it has no start event, and no step that could stand in for one."
    remedy = "Add a start event where units come in."
    return Fault("no_start", starts or (next(iter(nodes)),), (), cause, remedy, fatal=True)


def malformed(wiring: Wiring, entries: Sequence[Entry], met: Collection[str]) -> Iterator[Fault]:
    """Elements that cannot work as drawn. They are fatal if they are among those that units meet."""

    def path(id: str) -> tuple[str, ...]:
        ways = (way for first in _first(entries) for way in _ways(wiring, first, id))
        return tuple(min(ways, key=len, default=[id])[-LONGEST:])

    for id, node in wiring.model.nodes.items():
        targets = [wiring.model.nodes[flow.target] for flow in wiring.outgoing[id]]
        hasty = [each.id for each in targets if not wiring.waits(each)]
        if hasty and wiring.splits(node) == "race":
            cause = (
                f"The event gateway {named(wiring, id)} leads to {named(wiring, *hasty)}, "
                "which cannot wait for an event."
            )
            remedy = "Begin each branch with a catching event or a receive task, or use an exclusive gateway."
            yield Fault(
                "malformed", (id, *hasty), (*path(id), hasty[0])[-LONGEST:], cause, remedy, fatal=id in met
            )
        if node.kind in ("throw", "end") and node.trigger("link") and not targets and id not in wiring.links:
            cause = f"The link {named(wiring, id)} leads nowhere: no catching link beside it has its name."
            remedy = "Give both link events one name, in the same process or sub-process."
            yield Fault("malformed", (id,), path(id), cause, remedy, fatal=id in met)


def _ways(wiring: Wiring, source: str, target: str) -> list[list[str]]:
    try:
        return [nx.shortest_path(wiring.spread, source, target)]
    except nx.NetworkXNoPath:
        return []


def _in_use(wiring: Wiring, entries: Sequence[Entry]) -> Collection[str]:
    """What tokens reach, with what is drawn for compensation and for other ways to start a called process."""
    nodes = wiring.model.nodes

    def following(id: str) -> Iterator[str]:
        yield from wiring.spread.successors(id)
        if body := wiring.body(nodes[id]):
            yield from (each.id for each in wiring.members[body] if each.kind == "start")
        if nodes[id].kind == "start" and wiring.is_handler(nodes[id]):
            yield nodes[id].parent

    undoing = [id for id, node in nodes.items() if node.compensates]
    return flood([*_first([*wiring.entries, *entries]), *undoing], following)


def unreachable(wiring: Wiring, entries: Sequence[Entry]) -> Iterator[Fault]:
    """One fault for each connected piece that no token comes to."""
    used = _in_use(wiring, entries)
    lost = {id: node for id, node in wiring.model.nodes.items() if id not in used}
    graph = graph_of(lost, wiring.spread.successors)
    graph.add_edges_from((node.parent, id) for id, node in lost.items() if node.parent in lost)
    order = {id: at for at, id in enumerate(lost)}
    for piece in nx.weakly_connected_components(graph):
        head = min(piece, key=lambda id: (graph.in_degree(id) > 0, order[id]))
        rest = sorted(piece - {head}, key=order.__getitem__)
        why, remedy = _why_lost(wiring, lost[head])
        cause = f"No unit reaches {named(wiring, head)}: {why}."
        cause += f" Cut off with it: {named(wiring, *rest)}." if rest else ""
        yield Fault("unreachable", (head, *rest), (), cause, remedy)


def _why_lost(wiring: Wiring, node: Node) -> tuple[str, str]:
    sources = [wiring.model.nodes[flow.source] for flow in wiring.incoming[node.id]]
    if ends := [source.id for source in sources if source.kind == "end"]:
        return f"it follows the end event {named(wiring, *ends)}", "Make that an intermediate event."
    if node.variant == "event":
        return "this event sub-process has no start event that can fire", "Give it a start event."
    if node.trigger("link") and not sources:
        return "no link is thrown to it", "Give both link events one name, in the same process."
    if node.kind == "start":
        return "nothing that runs sets it off", "Send its message, or make its call, from a step that runs."
    why = "no flow leads to it from a start" if sources else "no sequence flow leads to it"
    return why, "Connect it with a sequence flow, or delete it."
