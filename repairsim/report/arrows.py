"""How often units took each arrow of an IDEF0 model, from the flows of the process that it was lowered to."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from processmodel.idef0.links import OUTSIDE, Link, Links
from processmodel.idef0.model import TOP, Arrow, End, Idef0Model
from processmodel.model import Flow
from processmodel.wiring import Wiring

_GATEWAYS = ("exclusive", "inclusive", "parallel")


def arrow_visits(model: Idef0Model, wiring: Wiring, flows: Mapping[str, float]) -> dict[Arrow, float]:
    """The ids of `model` are its node numbers. An arrow is left out unless it has one sure count."""
    tracer, found = _Tracer(model, wiring, flows), {}
    for arrow in model.arrows:
        links = [link for link in tracer.links if tracer.carries(arrow, link)]
        counts = {(tracer.runs_as(link.source), tracer.visits(link)) for link in links}
        if len(counts) == 1 and (count := counts.pop()[1]) is not None:
            found[arrow] = count
    return found


class _Tracer:
    def __init__(self, model: Idef0Model, wiring: Wiring, flows: Mapping[str, float]) -> None:
        self._model, self._wiring, self._flows, self._nodes = model, wiring, flows, wiring.model.nodes
        self.links = Links(model).flows
        self._doors = {door: id for id in model.boxes for door in (id, f"{id}_inputs")}

    def runs_as(self, leaf: str) -> str:
        """A box that is detailed in BPMN runs in place of all the boxes inside it."""
        return next((id for id in self._model.lineage(leaf) if id in self._nodes), OUTSIDE)

    def carries(self, arrow: Arrow, link: Link) -> bool:
        named = set(arrow.labels) <= set(link.labels)
        side = arrow.target.box != link.target or not link.target or arrow.target.side == link.side
        ends = (arrow.source, link.source), (arrow.target, link.target)
        return named and side and all(self._leads_to(arrow.sheet, *each) for each in ends)

    def _leads_to(self, sheet: str, end: End, leaf: str) -> bool:
        above = list(self._model.lineage(leaf))
        if end.kind == "box":
            return end.box in above and end.side != "mechanism"
        return leaf == OUTSIDE if sheet == TOP or end.kind == "loose" else sheet not in above

    def visits(self, link: Link) -> float | None:
        source, target = self.runs_as(link.source), self.runs_as(link.target)
        if source == target and link.source != link.target:
            return None
        ways = [flow for id in self._origins(link) for flow in self._exits(id) if self._ends(flow, link)]
        twins = sum(
            (self.runs_as(each.source), self.runs_as(each.target)) == (source, target) for each in self.links
        )
        if link.inner and twins > 1 and len(ways) > 1:
            # Several arrows join the two boxes, so only the name can tell which flow is whose.
            ways = [flow for flow in ways if link.is_called(flow.name)]
            return self._flows[ways[0].id] if len(ways) == 1 else None
        return sum(self._flows[flow.id] for flow in ways) if ways else None

    def _origins(self, link: Link) -> list[str]:
        if source := self.runs_as(link.source):
            return [source, *(node.id for node in self._wiring.boundaries[source])]
        return [id for id, node in self._nodes.items() if node.kind == "start" and link.is_called(node.name)]

    def _exits(self, id: str) -> Iterator[Flow]:
        """The flows by which units leave a node and the gateways that follow it."""
        for flow in self._wiring.outgoing[id]:
            if self._nodes[flow.target].kind in _GATEWAYS and flow.target not in self._doors:
                yield from self._exits(flow.target)
            else:
                yield flow

    def _ends(self, flow: Flow, link: Link) -> bool:
        if link.target:
            return self._doors.get(flow.target) == self.runs_as(link.target)
        return self._nodes[flow.target].kind == "end" and link.is_called(self._nodes[flow.target].name)
