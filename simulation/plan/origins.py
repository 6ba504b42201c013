"""Where the size that a task or gateway meets has come from, traced backward through the diagram.

A closed form for a defect rate needs the law of that size. It is known only when every path gives the
same one and nothing on the way has sorted units by it.
"""

from __future__ import annotations

from collections import defaultdict
from functools import cached_property
from itertools import combinations

import networkx as nx

from processmodel.graphs import flood
from simulation.plan.formula import Formula
from simulation.plan.makers import Drawn, Maker, Reground
from simulation.plan.plan import Plan, Route
from simulation.plan.sizing import REPAIR_STATE

ROOT, FINISH = "<arrival>", "<finish>"
Origin = Maker | None  # None: not known


def _exit_of(id: str) -> str:
    return f"<after {id}>"


class Origins:
    def __init__(self, plan: Plan, route: Route) -> None:
        self.plan, self.route, self.wiring = plan, route, plan.wiring
        self.arrivals = {name: Drawn(d, d.arrives, d.window) for name, d in plan.sizing.dimensions.items()}
        self.writers: defaultdict[str, dict[str, Origin]] = defaultdict(dict)
        self.sorters: defaultdict[str, set[str]] = defaultdict(set)
        self.repair_sorters: defaultdict[str, set[str]] = defaultdict(set)
        self._find_writers()
        for id, formula in self._formulas():
            self._note_sorting(id, formula)

    def _find_writers(self) -> None:
        given = {item for route in self.plan.routes for work in route.works.values() for item in work.gives}
        for id, work in self.route.works.items():
            for name in work.takes:
                item = self.plan.stock[name]
                if item.spec.dimension and item.spec.sizes:
                    own = self.plan.sizing.dimensions[item.spec.dimension]
                    mixed = item.groups or name in given
                    self.writers[own.name][id] = None if mixed else Drawn(own, item.spec.sizes, own.window)
            for name, maker in work.makes.items():
                self.writers[name][id] = maker

    def _formulas(self) -> list[tuple[str, Formula]]:
        route, nodes = self.route, self.wiring.model.nodes
        found = [(id, each) for id, split in route.splits.items() for each in split.conditions.values()]
        chances = [(nodes[id].attached_to or nodes[nodes[id].parent].parent, event.chance)
                   for id, event in route.events.items() if event.chance is not None]  # fmt: skip
        chances += [(id, repeat.again) for id, repeat in route.repeats.items()]
        return found + [(id, chance) for id, chance in chances if isinstance(chance, Formula)]

    def _note_sorting(self, id: str, formula: Formula) -> None:
        for subject, attribute in formula.terms:
            own = self.plan.sizing.bearing_on(subject)
            tied = [each for d in own for m in self.writers[d.name].values() if m for each in m.follows]
            for dimension in (*own, *tied):
                (self.repair_sorters if attribute in REPAIR_STATE else self.sorters)[dimension.name].add(id)

    @cached_property
    def graph(self) -> nx.DiGraph[str]:
        """The flow with sub-processes opened out: each is entered at its id and left at `_exit_of` it."""
        wiring = self.wiring
        graph: nx.DiGraph[str] = nx.DiGraph()
        graph.add_nodes_from((ROOT, FINISH, *wiring.model.nodes))
        graph.add_edges_from(
            (ROOT, id) for s in self.plan.sources for first in s.entry.starts for id in first
        )
        for id, node in wiring.model.nodes.items():
            body, leaves = wiring.body(node), id
            if body and node.variant != "event":
                leaves = _exit_of(id)
                graph.add_edges_from((id, first) for first in wiring.first_nodes(body))
                graph.add_edge(_exit_of(body) + "<body>", leaves)
            if node.loop and node.loop.kind == "standard":
                graph.add_edge(leaves, id)
            onward = [to for to in wiring.successors(node) if not wiring.model.nodes[to].attached_to]
            ending = FINISH if node.parent in wiring.pools else _exit_of(node.parent) + "<body>"
            graph.add_edges_from((leaves, to) for to in onward or [ending])
        side = [id for id, node in wiring.model.nodes.items() if self._sets_off_aside(id)]
        return graph.subgraph(
            {*side, ROOT}.union(*(nx.descendants(graph, id) for id in (*side, ROOT)))
        ).copy()

    def _sets_off_aside(self, id: str) -> bool:
        node = self.wiring.model.nodes[id]
        return id in self.plan.reached and (self.wiring.is_handler(node) or self.wiring.opens_pool(node))

    @cached_property
    def _dominators(self) -> dict[str, str]:
        return nx.immediate_dominators(self.graph, ROOT)

    def _meets(self, id: str) -> bool:
        """Whether branches that ran side by side come together here."""
        node = self.wiring.model.nodes.get(id)
        return node is not None and self.wiring.joins(node) != "any"

    @cached_property
    def _successors(self) -> dict[str, list[str]]:
        return {id: list(self.graph.successors(id)) for id in self.graph}

    def _onward(self, first: str, stops: set[str]) -> set[str]:
        following = self._successors
        return set(flood([first], lambda id: () if id in stops else following[id])) - stops

    def _branches(self, fork: str, a: str, b: str) -> tuple[set[str], set[str]]:
        """What each of two branches passes before they meet."""
        closing = self._post_dominators.get(fork, FINISH)
        bounds = {fork, closing} if self._meets(closing) else {fork}
        common = self._onward(a, bounds) & self._onward(b, bounds)
        stops = bounds | {id for id in common if self._meets(id) or id.startswith("<")}
        return self._onward(a, stops), self._onward(b, stops)

    @cached_property
    def _post_dominators(self) -> dict[str, str]:
        return nx.immediate_dominators(self.graph.reverse(), FINISH) if FINISH in self.graph else {}

    @cached_property
    def _side_by_side(self) -> list[tuple[set[str], set[str]]]:
        """Pairs of regions in which one unit can have tokens at the same time."""
        wiring, nodes, pairs = self.wiring, self.wiring.model.nodes, []
        forks = [
            (ROOT, [id for first in source.entry.starts for id in first]) for source in self.plan.sources
        ]
        for id in self.graph:
            if (node := nodes.get(id)) and wiring.splits(node) in ("all", "some"):
                forks.append((id, [flow.target for flow in wiring.outgoing[id]]))
            if node and (body := wiring.body(node)):
                forks.append((id, list(wiring.first_nodes(body))))
        for fork, firsts in forks:
            pairs += [
                self._branches(fork, *two) for two in combinations(filter(self.graph.has_node, firsts), 2)
            ]
        for id in filter(self._sets_off_aside, nodes):
            if not nodes[id].interrupting or wiring.opens_pool(nodes[id]):
                aside = self._onward(id, set())
                pairs.append((aside, set(self.graph) - aside))
        return pairs

    def of(self, site: str, dimension: str) -> set[Origin]:
        """What may last have sized the dimension by the time a token comes to the site."""
        writers = self.writers[dimension]
        touching = {*writers, *self.sorters[dimension], *self.repair_sorters[dimension]}
        if not touching:
            return {self.arrivals[dimension]}
        if site not in self.graph or any(
            (site in a and touching & b) or (site in b and touching & a) for a, b in self._side_by_side
        ):
            return {None}
        found: set[Origin] = set()
        pending, seen = [(before, False) for before in self._before(site, touching)], set()
        while pending:
            id, by_repair = step = pending.pop()
            if step in seen:
                continue
            seen.add(step)
            by_repair |= id in self.repair_sorters[dimension]
            if id in self.sorters[dimension] or (id in self.wiring.model.nodes and self._sets_off_aside(id)):
                found.add(None)
            elif id in writers or id == ROOT:
                origin = writers.get(id, self.arrivals[dimension])
                found.add(origin if not by_repair or isinstance(origin, Reground) else None)
            else:
                pending += [(before, by_repair) for before in self._before(id, touching)]
        return found

    def _before(self, id: str, touching: set[str]) -> list[str]:
        """The nodes before this one; at a parallel join, only on the branches that touched the size."""
        before = list(self.graph.predecessors(id))
        node = self.wiring.model.nodes.get(id)
        if node is None or self.wiring.joins(node) != "all" or id not in self._dominators:
            return before
        branches = nx.restricted_view(self.graph, {self._dominators[id], id}, [])
        touched = [
            each for each in before if each in branches and touching & {each, *nx.ancestors(branches, each)}
        ]
        return touched or before
