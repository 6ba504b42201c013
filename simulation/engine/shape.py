"""What the compiler needs to know of a graph's shape."""

from __future__ import annotations

import networkx as nx

from processmodel.model import Flow, Node
from processmodel.names import quoted
from processmodel.wiring import Wiring
from simulation.plan.plan import Plan, Route

_LONGEST_RUSH = 15  # nodes passed in one call stack


def is_plain(plan: Plan) -> bool:
    """Whether nothing in it is ever cancelled, awaited or looked for, so that units need keep no stays."""
    wiring = plan.wiring
    holds = any(work.holds or work.batch for route in plan.routes for work in route.works.values())
    return not (
        holds or wiring.heard or any(len(source.entry.starts) > 1 for source in plan.sources)
    ) and all(
        not (node.loop or wiring.body(node) or wiring.waits(node) or node.kind == "boundary")
        and not (wiring.thrown(node) or node.trigger("terminate") or wiring.joins(node) == "some")
        and wiring.splits(node) != "race"
        for node in wiring.model.nodes.values()
    )


def tasks_that_count(plan: Plan) -> dict[str, str]:
    """Flows that need no counter, each with the task that is done exactly as often as it is taken."""
    wiring, works = plan.wiring, plan.routes[0].works
    firsts = {id for source in plan.sources for id in source.entry.starts[0]}

    def twin(flow: Flow) -> str:
        if flow.source in works and not any(flow.source in route.splits for route in plan.routes):
            return flow.source
        only_way_in = len(wiring.incoming[flow.target]) == 1 and flow.target not in firsts
        return flow.target if flow.target in works and only_way_in else ""

    return {flow.id: task for flow in wiring.model.flows if (task := twin(flow))} if is_plain(plan) else {}


def instant_graph(wiring: Wiring, route: Route) -> nx.DiGraph[str]:
    """The nodes that a token may pass without the clock moving, and the ways between them."""

    def takes_time(node: Node) -> bool:
        if work := route.works.get(node.id):
            slow = work.time.mean > 0 or (work.unattended is not None and work.unattended.mean > 0)
            return slow and not (node.loop or wiring.boundaries[node.id])
        event = route.events.get(node.id)
        return (
            node.kind == "catch"
            and node.id not in wiring.heard
            and bool(event and event.delay and event.delay.mean)
        )

    quick = {id: node for id, node in wiring.model.nodes.items() if not takes_time(node)}
    graph: nx.DiGraph[str] = nx.DiGraph()
    graph.add_nodes_from(quick)
    graph.add_edges_from(
        (id, to) for id, node in quick.items() for to in wiring.successors(node) if to in quick
    )
    return graph


def breathing_places(instant: nx.DiGraph[str]) -> set[str]:
    """Nodes that break every instant loop and every long instant chain."""
    order = list(nx.dfs_postorder_nodes(instant))[::-1]
    rank = {id: at for at, id in enumerate(order)}
    places: set[str] = set()
    rush: dict[str, int] = {}
    for id in order:
        before = list(instant.predecessors(id))
        rush[id] = 1 + max((rush.get(each, 0) for each in before), default=0)
        if rush[id] > _LONGEST_RUSH or any(rank[each] >= rank[id] for each in before):
            places.add(id)
            rush[id] = 0
    return places


def loop_through(instant: nx.DiGraph[str], id: str, labels: dict[str, str]) -> str:
    """The names on the instant loop that holds this node."""
    loop = next((part for part in nx.strongly_connected_components(instant) if id in part), {id})
    return quoted(label for each, label in labels.items() if each in loop)


def reach_bits(wiring: Wiring, join: Node) -> dict[str, int]:
    """For each node, a bit for each of the join's incoming flows that a token there can still come to."""
    before: dict[str, list[str]] = {}
    for node in wiring.members[join.parent]:
        for successor in wiring.successors(node):
            before.setdefault(successor, []).append(node.id)
    bits: dict[str, int] = {}
    for index, flow in enumerate(wiring.incoming[join.id]):
        pending = [flow.source]
        while pending:
            id = pending.pop()
            if not bits.get(id, 0) >> index & 1:
                bits[id] = bits.get(id, 0) | 1 << index
                pending += before.get(id, ()) if id != join.id else ()
    return bits
