"""Where units come in, and which boxes start with them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import networkx as nx

from processmodel.errors import InputError
from processmodel.graphs import flood
from processmodel.idef0.links import Link, graph_of
from processmodel.idef0.overrides import ON_REQUEST, WITH_UNIT
from processmodel.idef0.routes import Routes
from processmodel.names import fold, quoted, suggestion


@dataclass
class Start:
    id: str
    name: str
    boxes: list[str]


class Starts:
    """`all` has one for each name under `arrivals`, or else for the input that reaches the most boxes."""

    def __init__(self, routes: Routes, arrivals: Sequence[str]) -> None:
        self._routes, self._model = routes, routes.model
        self._forward = routes.forward_graph()
        self._outer = [link for link in routes.links if not link.source]
        self._firsts = [id for id in self._forward if not self._forward.in_degree(id)]
        self._whole = self._model.name or "Start"
        self.notes: list[str] = []
        self.companions: set[str] = set()
        self.all = [self._named(name) for name in arrivals] or [self._usual()]
        if len({start.id for start in self.all}) < len(self.all):
            raise InputError("two of these name the same input", "Keep one.", key=("arrivals",))
        self._add_companions()
        ways = graph_of(self._forward, routes.rework)
        ways.add_edges_from(self._forward.edges)
        self.running = _reach(ways, (id for start in self.all for id in start.boxes))
        if idle := [id for id in self._forward if id not in self.running]:
            self.notes.append(f"No unit comes to {self._titles(idle)}: no arrow that fires leads there.")

    def _titles(self, ids: Iterable[str]) -> str:
        return ", ".join(map(self._model.title, ids))

    def _start(self, name: str, links: Sequence[Link]) -> Start:
        id = f"input_{self._outer.index(links[0]) + 1}" if links else "input"
        return Start(id, name, list(dict.fromkeys(link.target for link in links)))

    def _named(self, name: str) -> Start:
        links = [link for link in self._outer if link.is_called(name)]
        if links:
            return self._start(next(e for e in links[0].labels if fold(e) == fold(name)), links)
        if fold(name) != fold(self._whole):
            inputs = [label for link in self._outer if link.side == "input" for label in link.labels]
            remedy = suggestion(name, inputs or [self._whole])
            raise InputError(
                f"no input '{name}' comes from outside the model", remedy, key=("arrivals", name)
            )
        return self._start(self._whole, [])

    def _usual(self) -> Start:
        names = [link.labels[0] for link in self._outer if link.side == "input" and link.labels]
        options = [self._named(name) for name in dict.fromkeys(names)]
        if not options:
            self.notes.append(
                f"No named input comes from outside, so units arrive at '{self._whole}' itself."
            )
            return self._start(self._whole, [])
        rank = {id: at for at, id in enumerate(self._forward)}
        best = min(
            options, key=lambda s: (-len(_reach(self._forward, s.boxes)), min(rank[b] for b in s.boxes))
        )
        if others := [each.name for each in options if each is not best]:
            self.notes.append(
                f"Units are taken to arrive on '{best.name}', with {quoted(others)} always at hand. "
                "Name another input under 'arrivals' to change that."
            )
        return best

    def _add_companions(self) -> None:
        """A box that waits for no other box, and gets no arriving input, has all that it needs at once."""
        told = self._routes.overrides.starts
        arriving = {id for start in self.all for id in start.boxes}
        for id in told:
            if id not in self._firsts or id in arriving:
                cause = f"{self._model.title(id)} starts when its arrows arrive"
                remedy = "Remove this line, or declare those arrows ignored."
                raise InputError(cause, remedy, key=("idef0", "starts"))
        reaches = [_reach(self._forward, start.boxes) for start in self.all]
        for id in self._firsts:
            if id not in arriving and told.get(id, self._when(id)) == WITH_UNIT:
                self.companions.add(id)
                own = _reach(self._forward, [id])
                served = [start for start, reach in zip(self.all, reaches, strict=True) if own & reach]
                for start in served or self.all:
                    start.boxes.append(id)
        if not all(start.boxes for start in self.all):
            raise InputError("no box starts with the unit", "Let one do so.", key=("idef0", "starts"))
        if arriving and (untold := [id for id in self._firsts if id in self.companions and id not in told]):
            self.notes.append(
                f"The arriving input does not lead to {self._titles(untold)}; such a box starts once with "
                f"each unit. To change that, write '{ON_REQUEST}' for it under idef0 > starts."
            )

    def _when(self, id: str) -> str:
        """A box whose only input is feedback, from work that can go on without it, waits for that."""
        routes = self._routes
        inputs = [link for link in routes.links if link.target == id and link.side == "input"]
        elsewhere = [each for each in self._firsts if each != id and self._has_supply(each)]
        reached = _reach(self._forward, [*elsewhere, *(b for start in self.all for b in start.boxes)])
        waits = bool(inputs) and all(link.source in reached for link in inputs)
        return ON_REQUEST if waits or id in routes.detours else WITH_UNIT

    def _has_supply(self, id: str) -> bool:
        return id not in self._routes.detours and any(
            link.target == id and link.side == "input" for link in self._outer
        )


def _reach(graph: nx.DiGraph[str], firsts: Iterable[str]) -> set[str]:
    return set(flood(firsts, graph.successors))
