"""The diagram part of a BPMN file: a shape for each node, lane and pool, and an edge for each arrow."""

from __future__ import annotations

from collections.abc import Mapping

from bpmn.elements import Element
from bpmn.markup import Ids, add
from processmodel.layout.geometry import around, moved
from processmodel.layout.labels import labels
from processmodel.layout.lanes import LaneTree
from processmodel.layout.pieces import is_expanded, is_upright, shown_in
from processmodel.model import Bounds, Flow, Point
from processmodel.wiring import Wiring

_CORNER = (160, 80)  # where a diagram begins, clear of a modeller's palette


def add_planes(
    root: Element, wiring: Wiring, ids: Ids, pools: Mapping[str, str], subjects: Mapping[str, list[str]]
) -> None:
    """A diagram for each subject, showing its containers. `pools` gives each process's participant."""
    planes = _Planes(wiring, ids, pools)
    for subject, containers in subjects.items():
        planes.add(root, subject, containers)


class _Planes:
    def __init__(self, wiring: Wiring, ids: Ids, pools: Mapping[str, str]) -> None:
        self._wiring, self._ids, self._pools = wiring, ids, pools
        self._tree, self._labels = LaneTree(wiring.model), labels(wiring)
        self._first = True

    def add(self, root: Element, subject: str, containers: list[str]) -> None:
        wiring, ids = self._wiring, self._ids
        shapes = [shape for id in containers for shape in self._shapes(id)]
        if not shapes:
            return
        extent = around(box for _, _, box, _ in shapes)
        shift = (0, 0) if self._first else (round(_CORNER[0] - extent.x), round(_CORNER[1] - extent.y))
        self._first = False
        diagram = add(root, "bpmndi:BPMNDiagram", id=ids.fresh("Diagram"))
        plane = add(diagram, "bpmndi:BPMNPlane", id=ids.fresh("Plane"), bpmnElement=subject)
        for id, written, box, flags in shapes:
            shape = add(
                plane, "bpmndi:BPMNShape", id=ids.fresh(f"{written}_di"), bpmnElement=written, **flags
            )
            _bounds(shape, box, shift)
            self._label(shape, id, shift)
        shown = {id for id, *_ in shapes}
        for flow in (*wiring.model.flows, *wiring.model.messages):
            if flow.source in shown and flow.target in shown:
                self._edge(plane, flow, shift)

    def _shapes(self, container: str) -> list[tuple[str, str, Bounds, dict[str, bool]]]:
        """Each shape's id in the model and in the file, its bounds and its flags."""
        wiring, ids = self._wiring, self._ids
        process, nodes = wiring.model.processes.get(container), list(shown_in(wiring, container))
        level = {"isHorizontal": not is_upright(wiring.model, container)}
        shapes = (
            [(container, self._pools[container], process.bounds, level)] if process and process.bounds else []
        )
        for holder in (container, *(node.id for node in nodes if is_expanded(wiring, node))):
            lanes = (self._tree.lanes[id] for id in self._tree.under(holder))
            shapes += [("", ids.lane(lane.id), lane.bounds, level) for lane in lanes if lane.bounds]
        for node in sorted(nodes, key=lambda node: node.kind == "boundary"):
            assert node.bounds
            flags = {"isExpanded": is_expanded(wiring, node)} if node.kind == "subprocess" else {}
            flags |= {"isMarkerVisible": True} if node.kind == "exclusive" else {}
            shapes.append((node.id, ids[node.id], node.bounds, flags))
        return shapes

    def _edge(self, plane: Element, flow: Flow, shift: Point) -> None:
        written = self._ids.arrow(flow.id)
        edge = add(plane, "bpmndi:BPMNEdge", id=self._ids.fresh(f"{written}_di"), bpmnElement=written)
        for x, y in flow.waypoints:
            add(edge, "di:waypoint", x=x + shift[0], y=y + shift[1])
        self._label(edge, flow.id, shift)

    def _label(self, figure: Element, id: str, shift: Point) -> None:
        if box := self._labels.get(id):
            _bounds(add(figure, "bpmndi:BPMNLabel"), box, shift)


def _bounds(figure: Element, box: Bounds, shift: Point) -> None:
    box = moved(box, *shift)
    add(figure, "dc:Bounds", x=box.x, y=box.y, width=box.width, height=box.height)
