"""What a replication cost, by category, and how much of that went on rework and scrap."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

import networkx as nx

from processmodel.model import ACTIVITIES
from processmodel.wiring import Wiring
from simulation.engine.run import Totals
from simulation.plan.activities import mean_time
from simulation.plan.plan import Plan, Route

CATEGORIES = (
    "labour", "machine time", "parts", "surplus parts", "inspection", "holding", "scrap", "warranty",
    "downtime",
)  # fmt: skip


def _wage(plan: Plan, name: str) -> float:
    return plan.resources[name].spec.cost * (1 + (plan.economics.social_charges or 0))


def _entries(plan: Plan, totals: Totals) -> Iterator[tuple[str, float, float]]:
    """Category, price and quantity."""
    for name, resource in plan.resources.items():
        spec = resource.spec
        yield "labour", _wage(plan, name), totals["scheduled", name]
        yield "machine time", spec.standing_cost, totals["scheduled", name]
        yield "machine time", spec.running_cost, totals["busy", name]
        for kind, stop in spec.stops.items():
            yield "machine time", stop.cost, totals[kind, name]
    for name, item in plan.stock.items():
        area = sum(total for key, total in list(totals.items()) if key[:2] == ("stock area", name))
        yield "parts", item.spec.cost, totals["bought used", name]
        yield "surplus parts", item.spec.cost if item.groups else 0, totals["bought surplus", name]
        yield "holding", item.spec.holding_cost, area
    for route in plan.routes:
        for id, work in route.works.items():
            yield from (
                (kind, price, totals["started", id, route.name]) for kind, price in work.costs.items()
            )
        for id, event in route.events.items():
            yield from (
                (kind, price, totals["happened", id, route.name]) for kind, price in event.costs.items()
            )
    for source in plan.sources:
        warranty = source.spec.warranty
        yield "warranty", warranty.cost if warranty else 0, totals["warranty", source.entry.id]
        yield "downtime", source.spec.downtime_cost, totals["out", source.entry.id]


def by_category(plan: Plan, totals: Totals) -> dict[str, float]:
    """The costs of the measured time. A category is there if the study prices anything in it."""
    found: defaultdict[str, float] = defaultdict(float)
    for category, price, quantity in _entries(plan, totals):
        if price:
            found[category] += price * quantity
    return {name: found[name] for name in (*CATEGORIES, *found) if name in found}


def variable_per_unit(plan: Plan, totals: Totals) -> float:
    """What a finished unit costs beyond the wages and standing costs, which are paid in any case."""
    fixed = sum(
        (_wage(plan, n) + r.spec.standing_cost) * totals["scheduled", n] for n, r in plan.resources.items()
    )
    finished = sum(totals["finished", route.name] for route in plan.routes)
    return (sum(by_category(plan, totals).values()) - fixed) / finished if finished else 0.0


def _direct_cost(plan: Plan, route: Route, id: str, totals: Totals) -> float:
    """The mean cost of one execution: its price, its parts, and its resources for the time that it takes."""
    work, started = route.works[id], totals["started", id, route.name]
    team: dict[str, float] = dict(work.options[0])
    if len(work.options) > 1 and started:
        team = {name: totals["chosen", id, route.name, name] / started for name in plan.resources}
    elif work.batch and started:
        team = {name: amount * totals["loads", id, route.name] / started for name, amount in team.items()}
    specs = {name: plan.resources[name].spec for name in team}
    hourly = sum(
        n * (_wage(plan, r) + specs[r].running_cost + specs[r].standing_cost) for r, n in team.items()
    )
    parts = sum(
        amount * plan.stock[name].spec.cost * totals["bought used", name] / (totals["used", name] or 1)
        for name, amount in work.takes.items()
    )
    return sum(work.costs.values()) + parts + hourly * mean_time(work.time)


class Waste:
    """Which executions are rework: a unit's repeats of a task, and tasks that lie only on the way back."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.on_way_back = _on_way_back(plan.wiring)
        self.repeated_by_design = _repeated_by_design(plan.wiring)

    def reworked(self, route: Route, id: str, *, in_all: float, in_repeats: float) -> float:
        """How much of a task's executions, or of its hours, is rework."""
        marked = route.works[id].rework
        if marked or (marked is None and id in self.on_way_back):
            return in_all
        return 0 if marked is False or id in self.repeated_by_design else in_repeats

    def costs(self, totals: Totals) -> tuple[float, float]:
        """The direct cost of the rework on finished units, and of all work on those that were scrapped."""
        rework = sunk = 0.0
        for route in self.plan.routes:
            for id in route.works:
                if visits := totals["visits", id, route.name]:
                    repeats = totals["repeats", id, route.name]
                    each = _direct_cost(self.plan, route, id, totals)
                    rework += each * self.reworked(route, id, in_all=visits, in_repeats=repeats)
                    sunk += each * totals["scrapped", id, route.name]
        return rework, sunk


def _on_way_back(wiring: Wiring) -> set[str]:
    """Tasks that always come after some activity and always lead back to it, with what is inside them."""
    nodes = wiring.model.nodes
    graph: nx.DiGraph[str] = nx.DiGraph()
    graph.add_nodes_from(("<in>", "<out>"))
    for id, node in nodes.items():
        graph.add_edges_from((id, to) for to in list(wiring.successors(node)) or ["<out>"])
    graph.add_edges_from(("<in>", id) for id in nodes if not graph.in_degree(id))
    trees = nx.immediate_dominators(graph, "<in>"), nx.immediate_dominators(graph.reverse(), "<out>")

    def activities_above(tree: dict[str, str], id: str) -> set[str]:
        above = set()
        while (id := tree.get(id, "")) in nodes:
            above.add(id)
        return {each for each in above if nodes[each].kind in ACTIVITIES}

    looping = {id for part in nx.strongly_connected_components(graph) if len(part) > 1 for id in part}
    found = {id for id in looping if activities_above(trees[0], id) & activities_above(trees[1], id)}
    return _with_contents(wiring, found)


def _repeated_by_design(wiring: Wiring) -> set[str]:
    nodes = wiring.model.nodes.values()
    callers = [node.calls for node in nodes if node.calls]
    marked = {
        node.id for node in nodes if node.loop or node.variant == "event" or callers.count(node.calls) > 1
    }
    return _with_contents(wiring, marked)


def _with_contents(wiring: Wiring, activities: set[str]) -> set[str]:
    found, pending = set(activities), list(activities)
    while pending:
        body = wiring.body(wiring.model.nodes[pending.pop()])
        inner = {node.id for node in wiring.members[body]} - found if body else set()
        found |= inner
        pending += inner
    return found
