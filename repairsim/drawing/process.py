"""A process model drawn in BPMN's notation."""

from __future__ import annotations

from collections.abc import Iterator

from processmodel.layout import laid_out
from processmodel.layout.geometry import around, bottom, centre, grown, right, spanning
from processmodel.layout.labels import labels
from processmodel.layout.lanes import LaneTree
from processmodel.layout.pieces import is_expanded, is_upright, sheets, shown_in
from processmodel.layout.placing import HEADER
from processmodel.layout.text import caption, fitted, wrapped
from processmodel.model import ACTIVITIES, EVENTS, Bounds, Flow, Node, ProcessModel
from processmodel.wiring import Wiring
from repairsim.drawing import symbols
from repairsim.drawing.canvas import FAINT, INK, PAPER, SHADE, Canvas, Picture, along_end
from repairsim.drawing.marks import Mark, Marks, arrowheads, mark_box, mark_lines


def process_svg(model: ProcessModel, marks: Marks | None = None) -> str:
    """The model as SVG, from its own positions where it has them. Each element's group has a `data-id`."""
    return process_picture(model, marks or {}).svg()


def process_picture(model: ProcessModel, marks: Marks) -> Picture:
    return _Drawing(Wiring(laid_out(model)).model, marks).picture


class _Drawing:
    def __init__(self, model: ProcessModel, marks: Marks) -> None:
        self._model, self._marks, self._wiring, self._tree = model, marks, Wiring(model), LaneTree(model)
        self._labels = labels(self._wiring)
        self.picture = Picture(model.name)
        parts = [sheet for sheet in sheets(self._wiring) if any(self._wiring.members[id] for id in sheet)]
        containers = [id for sheet in sheets(self._wiring) for id in sheet]
        nodes = [node for id in containers for node in shown_in(self._wiring, id)]
        for id in containers:
            self._pool(id)
        for node in sorted(nodes, key=lambda node: node.kind == "boundary"):
            self._node(node)
        for flow in model.flows:
            self._sequence(flow)
        for flow in model.messages:
            self._message(flow)
        for sheet in parts if len(parts) > 1 else ():
            self._heading(sheet[0])
        self._badges(nodes)

    def _pool(self, id: str) -> None:
        process = self._model.processes.get(id)
        if process and process.bounds:
            canvas, box = self.picture.group(data_id=id), process.bounds
            if self._wiring.members[id] or self._tree.children.get(id):
                _swimlane(canvas, box, process.name, is_upright(self._model, id), SHADE)
            else:
                canvas.rectangle(box, fill=SHADE, stroke=FAINT)
                _title(canvas, process.name, box, turned=box.height > box.width)
        self._lanes(id)

    def _lanes(self, container: str) -> None:
        upright = is_upright(self._model, self._model.process_of(container))
        for lane in (self._tree.lanes[id] for id in self._tree.under(container)):
            if lane.bounds:
                _swimlane(self.picture.group(data_id=lane.id), lane.bounds, lane.name, upright, None)

    def _heading(self, container: str) -> None:
        """The name of a part that is drawn apart from the rest."""
        process = self._model.processes.get(container)
        if process and process.pooled:
            return
        callers = (node.name for node in self._model.nodes.values() if node.calls == container)
        name = (process.name or next(callers, "")) if process else self._model.labels[container]
        extent = around(self._covered(container))
        text = wrapped(name, max(extent.width, 600), 14)
        box = Bounds(extent.x, extent.y - text.height - 12, text.width * 1.1, text.height)
        self.picture.text(text, box, "start", font_weight="bold")

    def _covered(self, container: str) -> Iterator[Bounds]:
        lanes = (self._tree.lanes[id].bounds for id in self._tree.under(container))
        yield from filter(None, lanes)
        for node in shown_in(self._wiring, container):
            flows = self._wiring.outgoing[node.id]
            ids = (node.id, *(flow.id for flow in flows))
            yield from filter(None, (node.bounds, *map(self._labels.get, ids)))
            yield from (spanning(flow.waypoints) for flow in flows)

    def _node(self, node: Node) -> None:
        assert node.bounds
        canvas = self.picture.group(node.name, data_id=node.id)
        fill = self._marks.get(node.id, Mark()).fill
        if node.kind in ACTIVITIES:
            expanded = is_expanded(self._wiring, node)
            _activity(canvas, node, node.bounds, fill, expanded)
            if expanded:
                self._lanes(node.id)
        else:
            (_event if node.kind in EVENTS else _gateway)(canvas, node, node.bounds, fill)
            self._label(canvas, node)

    def _label(self, canvas: Canvas, named: Node | Flow) -> None:
        if box := self._labels.get(named.id):
            canvas.text(caption(named.name), box, stroke=PAPER, stroke_width=3, paint_order="stroke")

    def _sequence(self, flow: Flow) -> None:
        canvas, backward = self.picture.group(data_id=flow.id), flow.waypoints[::-1]
        canvas.line(flow.waypoints, 6)
        canvas.arrowhead(flow.waypoints)
        if flow.default:
            canvas.line(along_end(backward, ((6, 5), (13, -5))))
        elif flow.condition is not None and self._model.nodes[flow.source].kind in ACTIVITIES:
            canvas.polygon(along_end(backward, ((0, 0), (8, 4.5), (16, 0), (8, -4.5))), fill=PAPER)
        self._label(canvas, flow)

    def _message(self, flow: Flow) -> None:
        canvas = self.picture.group(data_id=flow.id, stroke=FAINT)
        canvas.line(flow.waypoints, 6, stroke_dasharray="7 5")
        canvas.circle(flow.waypoints[0], 3.5, fill=PAPER)
        canvas.arrowhead(flow.waypoints, PAPER)
        self._label(canvas, flow)

    def _badges(self, nodes: list[Node]) -> None:
        flows = (*self._model.flows, *self._model.messages)
        boxes = [node.bounds for node in nodes if node.bounds and not is_expanded(self._wiring, node)]
        lines = [(flow.waypoints, self._marks.get(flow.id, Mark()).badge) for flow in flows]
        heads = arrowheads(flow.waypoints for flow in flows)
        mark_lines(self.picture, lines, [*boxes, *heads, *self._labels.values()])
        for id, mark in self._marks.items():
            if (node := self._model.nodes.get(id)) and node.bounds:
                mark_box(self.picture, mark, node.bounds)


def _swimlane(canvas: Canvas, box: Bounds, name: str, upright: bool, shade: str | None) -> None:
    header = Bounds(box.x, box.y, box.width, HEADER) if upright else Bounds(box.x, box.y, HEADER, box.height)
    if shade:
        canvas.rectangle(header, fill=shade, stroke=FAINT, stroke_width=1)
    canvas.rectangle(box, stroke=FAINT, stroke_width=1.3 if shade else 1)
    _title(canvas, name, header, turned=not upright)


def _title(canvas: Canvas, name: str, box: Bounds, *, turned: bool) -> None:
    if turned:
        canvas.upright_text(fitted(name, box.height - 8, box.width), box)
    else:
        canvas.text(fitted(name, box.width - 8, box.height), box)


def _activity(canvas: Canvas, node: Node, box: Bounds, fill: str, expanded: bool) -> None:
    dots, thickness = "2 3" if node.variant == "event" else None, 3.5 if node.kind == "call" else 1.5
    canvas.rectangle(box, rx=10, fill=fill, stroke_width=thickness, stroke_dasharray=dots)
    if node.variant == "transaction":
        canvas.rectangle(grown(box, -3.5), rx=7, stroke_width=1)
    typed = node.kind == "task" and bool(node.variant)
    scale = min(1, max(box.height / 70, 0.6))
    if typed:
        symbols.task_type(canvas.stamp((box.x + 14 * scale, box.y + 13 * scale), 0.9 * scale), node)
    markers = symbols.markers(node, node.kind != "task" and not expanded)
    for place, name in enumerate(markers):
        x = centre(box)[0] + 18 * scale * (place - (len(markers) - 1) / 2)
        symbols.marker(canvas.stamp((x, bottom(box) - 10 * scale), scale), name)
    if expanded:
        text = fitted(node.name, box.width - 20, box.height / 3)
        canvas.text(text, Bounds(box.x + 10, box.y + 6, box.width - 20, text.height), "start")
    else:
        _inscribe(canvas, node.name, box, 20 * scale if typed else 2, 17 * scale if markers else 2)


def _inscribe(canvas: Canvas, name: str, box: Bounds, head: float, foot: float) -> None:
    """A name in the middle of its box, or as near to it as the markers above and below allow."""
    text = fitted(name, box.width - 16, box.height - head - foot)
    if text.size < 12:
        text = fitted(name, box.width - 6, box.height - head - foot)
    top = min(max(centre(box)[1] - text.height / 2, box.y + head), bottom(box) - foot - text.height)
    canvas.text(text, Bounds(box.x, top, box.width, text.height))


def _event(canvas: Canvas, node: Node, box: Bounds, fill: str) -> None:
    at, radius = centre(box), min(box.width, box.height) / 2
    dashes = None if node.interrupting else "5 3"
    thickness = {"start": 1.5, "end": 3.5}.get(node.kind, 1.1)
    canvas.circle(at, radius, fill=fill, stroke=INK, stroke_width=thickness, stroke_dasharray=dashes)
    if node.kind not in ("start", "end"):
        canvas.circle(at, radius * 5 / 6, stroke_width=thickness, stroke_dasharray=dashes)
    if node.triggers:
        symbols.trigger(canvas.stamp(at, radius / 18), node)


def _gateway(canvas: Canvas, node: Node, box: Bounds, fill: str) -> None:
    x, y = centre(box)
    canvas.polygon(((x, box.y), (right(box), y), (x, bottom(box)), (box.x, y)), fill=fill, stroke_width=1.5)
    symbols.gateway(canvas.stamp((x, y), min(box.width, box.height) / 50), node)
