"""Sizes and coordinates for containers that have no drawing of their own."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from processmodel.layout.geometry import moved
from processmodel.layout.grid import Grid, Link
from processmodel.layout.lanes import LaneTree
from processmodel.layout.text import caption, widest_word, width_of, wrapped
from processmodel.model import ACTIVITIES, EVENTS, Bounds, Node
from processmodel.wiring import Wiring

HEADER = 30  # the strip that holds the name of a pool or a lane

_EVENT, _GATEWAY = 36, 50
_COLUMN_GAP, _ROW_GAP, _POOL_GAP = 50, 50, 70
_MARGIN = 40


@dataclass
class Block:
    """Nodes, lanes and pools by id, measured from the block's own top left corner."""

    width: float = 0
    height: float = 0
    shapes: dict[str, Bounds] = field(default_factory=dict)

    def put(self, other: Block, x: float, y: float) -> None:
        self.shapes |= {id: moved(box, x, y) for id, box in other.shapes.items()}


@dataclass
class _Figure:
    """A node with all that it holds or carries, and the room that their labels take."""

    block: Block
    room: float  # the width of its column, at least
    above: float = 0
    below: float = 0


def arranged(wiring: Wiring, tree: LaneTree, containers: Sequence[str], pools: set[str]) -> Block:
    """Containers one under another, on common columns. Those in `pools` get a frame."""
    nodes = [node for id in containers for node in wiring.members[id]]
    for node in nodes:
        nodes += wiring.members[node.id]
    figures: dict[str, _Figure] = {}
    for node in reversed(nodes):
        if wiring.members[node.id]:
            inner = _Table(wiring, tree, figures, [node.id], set()).block
            figures[node.id] = _activity(
                node, wiring.boundaries[node.id], inner, bool(tree.children.get(node.id))
            )
        elif node.kind in ACTIVITIES:
            figures[node.id] = _activity(node, wiring.boundaries[node.id])
        else:
            figures[node.id] = _symbol(node)
    return _Table(wiring, tree, figures, containers, pools).block


def _tens(length: float) -> int:
    return 10 * math.ceil(length / 10)


def _symbol(node: Node) -> _Figure:
    label, side = caption(node.name), _EVENT if node.kind in EVENTS else _GATEWAY
    block = Block(side, side, {node.id: Bounds(0, 0, side, side)})
    room = max(side, label.width - 20)
    if node.kind in EVENTS:
        return _Figure(block, room, below=label.height)
    return _Figure(block, room, above=label.height)


def _activity(node: Node, events: list[Node], inner: Block | None = None, lanes: bool = False) -> _Figure:
    labels = [caption(event.name) for event in events]
    pitches = [_tens(max(50, label.width + 20)) for label in labels]
    rim = sum(pitches[1:]) + 80
    block = _opened(node, inner, rim, lanes) if inner else _closed(node, rim)
    block.shapes[node.id] = Bounds(0, 0, block.width, block.height)
    x = block.width - 30
    for event, pitch in zip(events, [*pitches[1:], 0], strict=False):
        block.shapes[event.id] = Bounds(x - _EVENT / 2, block.height - _EVENT / 2, _EVENT, _EVENT)
        x -= pitch
    return _Figure(block, block.width, below=max((label.height + 20 for label in labels), default=0))


def _closed(node: Node, least_width: float) -> Block:
    widths = [width for width in (120, 140, 160, 180) if widest_word(node.name) <= width - 16]
    width = next((width for width in widths if len(wrapped(node.name, width - 16).lines) <= 3), 180)
    width = 20 * math.ceil(max(width, least_width) / 20)
    return Block(width, max(80, 20 * math.ceil((wrapped(node.name, width - 16).height + 36) / 20)))


def _opened(node: Node, inner: Block, least_width: float, lanes: bool) -> Block:
    width = 20 * math.ceil(max(inner.width, least_width, min(width_of(node.name) + 30, 400)) / 20)
    # Without lanes, the name may reach into the margin of the content.
    title = max(_tens(wrapped(node.name, width - 20).height + (10 if lanes else -10)), 0)
    block = Block(width, 20 * math.ceil((title + inner.height) / 20))
    block.put(inner, 0, title)
    return block


class _Table:
    """Columns that all bands share, and rows within each band. A band is a lane, or a container's rest."""

    def __init__(
        self,
        wiring: Wiring,
        tree: LaneTree,
        figures: dict[str, _Figure],
        containers: Sequence[str],
        pools: set[str],
    ) -> None:
        self._wiring, self._tree = wiring, tree
        nodes = [node for id in containers for node in wiring.members[id] if not node.attached_to]
        nodes.sort(key=lambda node: node.kind != "start")
        self._figures = {node.id: figures[node.id] for node in nodes}
        homes = {lane: id for id in containers for lane in tree.under(id)}
        seats = {node.id: tree.lane_of.get(node.id, "") for node in nodes}
        bands = {n.id: seats[n.id] if homes.get(seats[n.id]) == n.parent else n.parent for n in nodes}
        flowing = {node.id: bands[node.id] for node in nodes if not self._stands_apart(node)}
        self._grid = Grid(flowing, self._links(flowing), self._messages(flowing))
        self._rows: dict[str, dict[int, list[str]]] = defaultdict(lambda: defaultdict(list))
        self._apart: dict[str, list[str]] = defaultdict(list)
        for id, band in bands.items():
            (self._rows[band][self._grid.row[id]] if id in flowing else self._apart[band]).append(id)
        self._left = _MARGIN + HEADER * max(self._depth(id) + (id in pools) for id in containers)
        self._centres, edge = self._columns()
        strips = (sum(self._figures[id].room + _COLUMN_GAP for id in ids) for ids in self._apart.values())
        edge = max(edge, self._left + max(strips, default=0) - _COLUMN_GAP)
        self.block = Block(_tens(max(edge + _MARGIN, 400 if pools else 0)))
        for id in containers:
            self._container(id, id in pools)
        self.block.height -= _POOL_GAP

    def _stands_apart(self, node: Node) -> bool:
        """An event sub-process would only widen the first column."""
        wiring = self._wiring
        linked = wiring.incoming[node.id] or wiring.outgoing[node.id] or wiring.boundaries[node.id]
        return node.variant == "event" and not linked

    def _links(self, ids: dict[str, str]) -> Iterator[Link]:
        for id in ids:
            for source in (id, *(event.id for event in self._wiring.boundaries[id])):
                targets = (self._standing_for(flow.target) for flow in self._wiring.outgoing[source])
                yield from (Link(id, target, source != id) for target in targets if target in ids)

    def _messages(self, ids: dict[str, str]) -> Iterator[tuple[str, str]]:
        for flow in self._wiring.model.messages:
            source, target = self._standing_for(flow.source), self._standing_for(flow.target)
            if source in ids and target in ids:
                yield source, target

    def _standing_for(self, id: str) -> str:
        """The node of this table that carries or holds another."""
        while id not in self._figures and (node := self._wiring.model.nodes.get(id)):
            id = node.attached_to or node.parent
        return id

    def _depth(self, id: str) -> int:
        return max((1 + self._depth(lane) for lane in self._tree.children.get(id, ())), default=0)

    def _columns(self) -> tuple[dict[str, float], float]:
        """The middle of each node, and the right edge of the last column."""
        members: dict[int, list[str]] = defaultdict(list)
        for id, column in self._grid.column.items():
            members[column].append(id)
        centres: dict[str, float] = {}
        edge, gap = self._left, 0
        for _, ids in sorted(members.items()):
            halves = {id: _tens(self._figures[id].room / 2) for id in ids}
            # Beside a wide sub-process the others keep to the left, near what they follow.
            usual = max((half for id, half in halves.items() if not self._wiring.members[id]), default=0)
            centres |= {id: edge + gap + max(half, usual) for id, half in halves.items()}
            edge += gap + 2 * max(halves.values())
            flows = [flow for id in ids for flow in self._wiring.outgoing[id]]
            gap = _tens(max([_COLUMN_GAP, *(caption(flow.name).width + 40 for flow in flows)]))
        return centres, edge

    def _container(self, id: str, pooled: bool) -> None:
        top, process = self.block.height, self._wiring.model.processes.get(id)
        if self._wiring.members[id] or self._tree.children.get(id):
            self._band(id, HEADER * pooled, _upright_room(process.name) if process and pooled else 0)
        else:
            self.block.height += 60
        if pooled:
            self.block.shapes[id] = Bounds(0, top, self.block.width, self.block.height - top)
        self.block.height += _POOL_GAP

    def _band(self, id: str, x: float, least: float) -> None:
        """Its own nodes, then its lanes, whose left edge is at `x`."""
        top, lanes = self.block.height, self._tree.children.get(id, [])
        if self._rows[id] or self._apart[id] or not lanes:
            self._fill(id, 0 if lanes else least)
        for lane in lanes:
            y = self.block.height
            owed = top + least - y if lane == lanes[-1] else 0
            self._band(lane, x + HEADER, max(owed, _upright_room(self._tree.lanes[lane].name)))
            self.block.shapes[lane] = Bounds(x, y, self.block.width - x, self.block.height - y)

    def _fill(self, band: str, least: float) -> None:
        rows = Block()
        for _, ids in sorted(self._rows[band].items()):
            rows.height += 10 * min(max(self._grid.detours(ids) - 2, 0), 8) if rows.height else 0
            self._row(rows, {id: self._centres[id] for id in ids})
        x, strip = float(self._left), {}
        for id in self._apart[band]:
            strip[id] = x + self._figures[id].room / 2
            x += self._figures[id].room + _COLUMN_GAP
        if strip:
            self._row(rows, strip)
        height = max(rows.height - _ROW_GAP + 2 * _MARGIN, 60)
        self.block.put(rows, 0, self.block.height + _MARGIN + _tens(max(least - height, 0) / 2))
        self.block.height += max(height, least)

    def _row(self, rows: Block, centres: dict[str, float]) -> None:
        figures = [self._figures[id] for id in centres]
        flows = [flow for id in centres for flow in (*self._wiring.incoming[id], *self._wiring.outgoing[id])]
        above = [each.block.height / 2 + each.above for each in figures]
        middle = rows.height + _tens(max(above + [caption(flow.name).height for flow in flows]))
        for figure, x in zip(figures, centres.values(), strict=True):
            rows.put(figure.block, x - figure.block.width / 2, middle - figure.block.height / 2)
        rows.height = middle + _tens(max(each.block.height / 2 + each.below for each in figures)) + _ROW_GAP


def _upright_room(name: str) -> int:
    """The height at which a name fits a header in two lines."""
    heights = range(80, 600, 20)
    return next((height for height in heights if len(wrapped(name, height - 20).lines) <= 2), 600)
