"""Where the diagram's shapes and arrows are drawn."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Generic, TypeVar

from bpmn.elements import Element, attribute, child, children, descendants, tag
from processmodel.layout.geometry import Atlas, centre, grown, spanning
from processmodel.model import Bounds, Point

T = TypeVar("T")

_TOUCH = 6.0  # how far from a shape an arrow may end, in the drawing's units
_MARGIN = 25  # a boundary event's centre may lie this far outside its activity


@dataclass(frozen=True)
class Shape:
    plane: int  # positions compare only within one diagram of the file
    bounds: Bounds

    @property
    def centre(self) -> Point:
        return centre(self.bounds)

    def outside_by(self, point: Point) -> float:
        """The distance from the outline to a point; negative inside."""
        box, (x, y) = self.bounds, point
        return max(box.x - x, x - box.x - box.width, box.y - y, y - box.y - box.height)

    def holds(self, other: Shape) -> bool:
        return self.plane == other.plane and self.outside_by(other.centre) <= 0


@dataclass(frozen=True)
class Edge:
    plane: int
    waypoints: tuple[Point, ...]
    source: str = ""  # ids of the elements whose shapes it is tied to
    target: str = ""


def drawn(root: Element) -> Iterator[tuple[str, Shape | Edge]]:
    """Each shape and edge, with its reference to the element that it shows."""
    for plane, diagram in enumerate(descendants(root, "BPMNPlane")):
        items = list(children(diagram, "BPMNShape", "BPMNEdge"))
        shows = {attribute(item, "id"): attribute(item, "bpmnElement") for item in items if item.get("id")}
        for item in items:
            figure = _shape(item, plane) if tag(item) == "BPMNShape" else _edge(item, plane, shows)
            if figure:
                yield attribute(item, "bpmnElement"), figure


def _shape(item: Element, plane: int) -> Shape | None:
    box = child(item, "Bounds")
    numbers = _numbers(box, "x", "y", "width", "height") if box is not None else None
    return Shape(plane, Bounds(*numbers)) if numbers else None


def _edge(item: Element, plane: int, shows: dict[str, str]) -> Edge:
    points = (_numbers(point, "x", "y") for point in children(item, "waypoint"))
    source, target = (shows.get(attribute(item, end), "") for end in ("sourceElement", "targetElement"))
    return Edge(plane, tuple((point[0], point[1]) for point in points if point), source, target)


def _numbers(element: Element, *names: str) -> list[float] | None:
    try:
        numbers = [float((element.get(name) or "").replace(",", ".")) for name in names]
    except ValueError:
        return None
    return numbers if all(abs(number) < 1e9 for number in numbers) else None


class Outlines(Generic[T]):
    """Finds the shapes that a point touches, without looking at them all."""

    def __init__(self, shapes: Iterable[tuple[T, Shape]]) -> None:
        self._planes: dict[int, Atlas[tuple[T, Shape]]] = defaultdict(lambda: Atlas(most_cells=100))
        for thing, shape in shapes:
            self._planes[shape.plane].add(grown(shape.bounds, _MARGIN), (thing, shape))

    def near(self, plane: int, point: Point) -> list[tuple[T, Shape]]:
        return [found for _, found in self._planes[plane].near(spanning([point]))]


def touches(shape: Shape, point: Point) -> bool:
    """Whether a point is on the outline, or within a shape too small to hold others."""
    gap = shape.outside_by(point)
    return abs(gap) <= _TOUCH or (gap < 0 and shape.bounds.width <= 160 and shape.bounds.height <= 120)
