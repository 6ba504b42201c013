"""Where the names of events, gateways and arrows go: on the side where they cover least."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from processmodel.layout.geometry import Atlas, between, bottom, centre, grown, right, shared_area, spanning
from processmodel.layout.pieces import is_expanded
from processmodel.layout.placing import HEADER
from processmodel.layout.text import Text, caption, width_of
from processmodel.model import ACTIVITIES, EVENTS, Bounds, Node, Point
from processmodel.wiring import Wiring

_SPACE = 4


class _Page:
    """What is drawn so far, each thing with the harm that covering it does."""

    def __init__(self) -> None:
        self._atlas: Atlas[float] = Atlas()

    def add(self, box: Bounds, harm: float = 1.0) -> None:
        self._atlas.add(box, harm)

    def add_line(self, points: Sequence[Point], harm: float = 4.0) -> None:
        for start, end in pairwise(points):
            slant = min(abs(end[0] - start[0]), abs(end[1] - start[1]))
            parts = min(int(slant // 8) + 1, 50)
            for pair in pairwise(between(start, end, n / parts) for n in range(parts + 1)):
                self.add(grown(spanning(pair), 1), harm if parts == 1 else harm / 4)

    def add_frame(self, box: Bounds) -> None:
        edge = (box.x, box.y), (right(box), box.y), (right(box), bottom(box)), (box.x, bottom(box))
        self.add_line((*edge, edge[0]), 2.0)

    def place(self, choices: Iterable[Bounds]) -> Bounds:
        """The first choice that covers nothing, or else the one that covers least."""
        tried: list[tuple[float, int, Bounds]] = []
        for rank, box in enumerate(choices):
            covered = sum(shared_area(box, other) * harm for other, harm in self._atlas.near(box))
            tried.append((covered + 3 * rank, rank, box))
            if not covered:
                break
        best = min(tried)[2]
        self.add(grown(best, 2), 8.0)
        return best


def labels(wiring: Wiring) -> dict[str, Bounds]:
    """The label of each named event, gateway and arrow in a model that is laid out."""
    model, page = wiring.model, _page(wiring)
    placed = {
        id: page.place(_beside(node))
        for id, node in model.nodes.items()
        if node.name.strip() and node.kind not in ACTIVITIES
    }
    for flow in (*model.flows, *model.messages):
        if flow.name.strip():
            others = [*wiring.outgoing.get(flow.source, ()), *wiring.incoming.get(flow.target, ())]
            shared = [other.waypoints for other in others if other.id != flow.id]
            placed[flow.id] = page.place(_along(_own_parts(flow.waypoints, shared), caption(flow.name)))
    return placed


def usual_place(node: Node) -> Bounds:
    return next(_beside(node))


def _page(wiring: Wiring) -> _Page:
    model, page = wiring.model, _Page()
    for node in model.nodes.values():
        assert node.bounds
        if is_expanded(wiring, node):
            page.add_frame(node.bounds)
            title = Bounds(node.bounds.x + 10, node.bounds.y + 6, width_of(node.name), 14)
            page.add(title, 3.0)
        elif node.kind in ACTIVITIES:
            page.add(grown(node.bounds, 1), 3.0)
        else:
            page.add(grown(node.bounds, -node.bounds.width / 8), 3.0)
    for box in (*(lane.bounds for lane in model.lanes), *(pool.bounds for pool in model.processes.values())):
        if box:
            page.add_frame(box)
            page.add(Bounds(box.x, box.y, HEADER, box.height), 0.3)
    for flow in (*model.flows, *model.messages):
        page.add_line(flow.waypoints)
        page.add(grown(spanning(flow.waypoints[-1:]), 5))
    return page


def _beside(node: Node) -> Iterator[Bounds]:
    assert node.bounds
    box, text = node.bounds, caption(node.name)
    (x, y), width, height = centre(box), text.width, text.height
    below, above = bottom(box) + _SPACE, box.y - _SPACE - height
    rows = (below, above) if node.kind in EVENTS else (above, below)
    spots = [(x - width / 2, row) for row in rows]
    spots += [(column, row) for row in rows for column in (x - width - 7, x + 7)]
    spots += [(column, y - height / 2) for column in (right(box) + _SPACE, box.x - _SPACE - width)]
    spots += [(column, row) for row in (y + 6, y - 6 - height) for column in (right(box), box.x - width)]
    return (Bounds(left, top, width, height) for left, top in spots)


def _own_parts(points: Sequence[Point], others: list[tuple[Point, ...]]) -> list[tuple[Point, Point]]:
    """The steps of a line on which it runs alone, so that a name there can only be its own."""

    def is_shared(point: Point) -> bool:
        steps = (grown(spanning(pair), 1) for line in others for pair in pairwise(line))
        return any(
            min(box.width, box.height) < 4 and shared_area(box, grown(spanning([point]), 1)) for box in steps
        )

    steps = list(pairwise(points))
    return [step for step in steps if not is_shared(between(*step, 0.3))] or steps


def _along(steps: Sequence[tuple[Point, Point]], text: Text) -> Iterator[Bounds]:
    """Places beside a line, those near its start first."""
    width, height = text.width, text.height
    for start, end in steps:
        level, length = abs(end[0] - start[0]) >= abs(end[1] - start[1]), math.dist(start, end)
        near = ((width if level else height) / 2 + 8) / (length or 1)
        for share in (near, 0.5, 0.25, 0.75, 1 - near) if near < 0.5 else (0.5,):
            x, y = between(start, end, share)
            if level:
                yield from (Bounds(x - width / 2, top, width, height) for top in (y - height - 3, y + _SPACE))
            else:
                yield from (Bounds(left, y - height / 2, width, height) for left in (x + 6, x - width - 6))
