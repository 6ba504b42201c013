"""Waypoints for every arrow: the author's if they reach their shapes, or else a route of ours."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

from processmodel.layout.geometry import between, bottom, centre, grown, holds, right
from processmodel.layout.labels import usual_place
from processmodel.layout.pieces import is_expanded
from processmodel.layout.routing import EAST, NORTH, SOUTH, WEST, Port, Route, Router
from processmodel.model import ACTIVITIES, EVENTS, Bounds, Flow, Node, Point, ProcessModel
from processmodel.wiring import Wiring

_REACH = 30  # how far short of its shape the author's arrow may stop

# What it costs to leave or enter by the east, south, west and north.
_EXITS, _ENTRIES = (0, 70, 300, 75), (300, 70, 0, 75)
_GATEWAY_EXITS, _GATEWAY_ENTRIES = (0, 10, 200, 15), (200, 10, 0, 15)
_RETURNS = (100, 0, 60, 5)
_MESSAGES = (150, 0, 150, 0)


def with_arrows(model: ProcessModel) -> ProcessModel:
    """The model, whose shapes are all placed, with at least two waypoints on every arrow."""
    arrows = _Arrows(model)
    return replace(
        model,
        flows=tuple(replace(flow, waypoints=arrows.lines[flow]) for flow in model.flows),
        messages=tuple(replace(flow, waypoints=arrows.lines[flow]) for flow in model.messages),
    )


class _Arrows:
    def __init__(self, model: ProcessModel) -> None:
        self._model = model
        self._boxes = {id: each.bounds for id, each in model.processes.items() if each.bounds}
        self._boxes |= {id: node.bounds for id, node in model.nodes.items() if node.bounds}
        self.lines = {flow: self._kept(flow) for flow in (*model.flows, *model.messages)}
        if not all(self.lines.values()):
            self._route()

    def _kept(self, flow: Flow) -> tuple[Point, ...]:
        points = flow.waypoints
        ends = ((flow.source, points[0]), (flow.target, points[-1])) if len(set(points)) > 1 else ()
        if not ends or not all(holds(grown(self._boxes[id], _REACH), point) for id, point in ends):
            return ()
        return self._trimmed(self._trimmed(points, flow.source)[::-1], flow.target)[::-1]

    def _trimmed(self, points: tuple[Point, ...], id: str) -> tuple[Point, ...]:
        """Some tools start a line in the middle of its shape."""
        node, box = self._model.nodes.get(id), self._boxes[id]
        outside = next((n for n, point in enumerate(points) if not _inside(node, box, point)), 0)
        if not outside or not _inside(node, grown(box, -3), points[0]):
            return points
        within, beyond = points[outside - 1], points[outside]
        for _ in range(24):
            middle = between(within, beyond, 0.5)
            within, beyond = (middle, beyond) if _inside(node, box, middle) else (within, middle)
        return ((round(beyond[0], 1), round(beyond[1], 1)), *points[outside:])

    def _route(self) -> None:
        routes = {flow: self._sequence(flow) for flow in sorted(self._model.flows, key=self._urgency)}
        routes |= {flow: self._message(flow) for flow in sorted(self._model.messages, key=self._urgency)}
        wanted = [flow for flow in routes if not self.lines[flow]]
        router = self._router(
            [port for flow in wanted for port in (*routes[flow].exits, *routes[flow].entries)]
        )
        for flow, route in routes.items():
            router.occupy(route, self.lines[flow])
        for flow in wanted:
            self.lines[flow] = router.find(routes[flow])

    def _router(self, ports: list[Port]) -> Router:
        model, wiring = self._model, Wiring(self._model)
        frames = {
            id: box
            for id, box in self._boxes.items()
            if id in model.processes or is_expanded(wiring, model.nodes[id])
        }
        lanes = [lane.bounds for lane in model.lanes if lane.bounds]
        shapes = [box for id, box in self._boxes.items() if id not in frames]
        router = Router(shapes, [*frames.values(), *lanes], ports)
        for box in lanes:
            router.fence(box)
        for id, box in frames.items():
            router.fence(box, id)
        for node in model.nodes.values():
            if node.name and node.kind not in (*ACTIVITIES, "boundary"):
                router.reserve(usual_place(node))
        return router

    def _urgency(self, flow: Flow) -> tuple[bool, bool, float]:
        """Short, straight, forward arrows get the best places."""
        start, end = centre(self._boxes[flow.source]), centre(self._boxes[flow.target])
        return end[0] <= start[0], start[1] != end[1], math.dist(start, end)

    def _sequence(self, flow: Flow) -> Route:
        source, target = self._model.nodes[flow.source], self._model.nodes[flow.target]
        exits = _EXITS if source.kind in ACTIVITIES + EVENTS else _GATEWAY_EXITS
        entries = _ENTRIES if target.kind in ACTIVITIES + EVENTS else _GATEWAY_ENTRIES
        if self._urgency(flow)[0]:
            exits, entries = (60, 0, 100, 5), _RETURNS
        starts, ends = list(self._ports(source, exits)), list(self._ports(target, entries))
        if source is target:
            starts, ends = starts[:1], [port for port in ends if port.outward != starts[0].outward] or ends
        return Route(flow.source, flow.target, "sequence", starts, ends)

    def _message(self, flow: Flow) -> Route:
        crosses = set(self._model.processes)
        for id in (flow.source, flow.target):
            while node := self._model.nodes.get(id):
                crosses.add(id := node.parent)
        exits, entries = self._docks(flow.source, flow.target), self._docks(flow.target, flow.source)
        return Route(flow.source, flow.target, f"message {flow.id}", exits, entries, crosses)

    def _docks(self, id: str, partner: str) -> list[Port]:
        """Where a message may touch a node, or a pool across from the other end."""
        if node := self._model.nodes.get(id):
            return list(self._ports(node, _MESSAGES))
        box, middle = self._boxes[id], centre(self._boxes[partner])[0]
        middle = min(max(middle, box.x + 40), right(box) - 40)
        sides = ((box.y, NORTH), (bottom(box), SOUTH))
        return [Port((middle + dx, y), way, abs(dx) / 4) for y, way in sides for dx in (0, -30, 30)]

    def _ports(self, node: Node, costs: tuple[int, ...]) -> Iterator[Port]:
        box = self._boxes[node.id]
        x, y = centre(box)
        sides = {EAST: (right(box), y), SOUTH: (x, bottom(box)), WEST: (box.x, y), NORTH: (x, box.y)}
        if node.attached_to:
            host = grown(self._boxes[node.attached_to], 5)
            clear = {way: point for way, point in sides.items() if not holds(host, point)}
            away = {way: point for way, point in clear.items() if way in (SOUTH, NORTH)}
            yield from (Port(point, way) for way, point in (away or clear or sides).items())
            return
        yield from (Port(point, way, costs[way]) for way, point in sides.items())
        if node.kind in ACTIVITIES and box.width >= 80:
            for way in (SOUTH, NORTH):
                yield from (Port((x + dx, sides[way][1]), way, costs[way] + 35) for dx in (-30, 30))


def _inside(node: Node | None, box: Bounds, point: Point) -> bool:
    if box.width <= 0 or box.height <= 0:
        return False
    x, y = centre(box)
    across, down = abs(point[0] - x) / box.width * 2, abs(point[1] - y) / box.height * 2
    if node is None or node.kind in ACTIVITIES:
        return max(across, down) < 1
    return math.hypot(across, down) < 1 if node.kind in EVENTS else across + down < 1
