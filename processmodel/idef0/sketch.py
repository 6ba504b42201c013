"""A page of a drawing as plain geometry, with y growing downward."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from processmodel.idef0.model import Side
from processmodel.layout.geometry import area, centre, spanning
from processmodel.model import Bounds, Point

_NODE = re.compile(r"[AАaа] ?-?\d[\d.]*|\d[\d.]{0,5}")
_CODE = re.compile(r"(^| )[IlCOMСОМ]\d\d?$")


@dataclass(eq=False)
class Shape:
    """A rectangle, or a text that has no outline."""

    id: str
    bounds: Bounds
    text: str = ""
    number: str = ""
    typed: bool = False  # its stencil says that it is an activity
    anchors: tuple[Point, ...] = ()  # of a label's pointer
    owner: str = ""  # the line that a text is glued to


@dataclass(eq=False)
class Line:
    id: str
    points: list[Point]
    glued: tuple[str, str] = ("", "")
    directed: bool = True  # it has one head, at its last point
    label: str = ""


@dataclass(eq=False)
class Page:
    name: str
    rectangles: list[Shape] = field(default_factory=list)
    texts: list[Shape] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)
    foreign: list[Shape] = field(default_factory=list)  # diamonds, actors and the like
    titles: list[str] = field(default_factory=list)  # what its title blocks say

    def add_line(
        self, id: str, points: list[Point], glued: tuple[str, str], heads: tuple[bool, bool], label: str
    ) -> None:
        if heads == (True, False):
            points, glued = points[::-1], (glued[1], glued[0])
        self.lines.append(Line(id, points, glued, heads[0] != heads[1], label))


def node_number(text: str) -> str:
    """The text as a node number with a Latin A, or nothing if it is none."""
    if not _NODE.fullmatch(text):
        return ""
    return re.sub(r"^\D ?-?", "A", text).rstrip(".")


def without_code(label: str) -> str:
    """A label without the ICOM code, such as I1 or M2, that stands beside it at the border."""
    return _CODE.sub("", label)


def gap(one: Bounds, other: Bounds) -> float:
    across = max(one.x - other.x - other.width, other.x - one.x - one.width, 0)
    return math.hypot(across, max(one.y - other.y - other.height, other.y - one.y - one.height, 0))


def around(*points: Point) -> Bounds:
    return spanning(points)


def holds(outer: Bounds, inner: Bounds) -> bool:
    """Whether the larger one has the other's centre."""
    return area(outer) > area(inner) and not gap(outer, around(centre(inner)))


def side_at(box: Bounds, point: Point) -> Side:
    x, y = point
    past: dict[Side, float] = {
        "input": box.x - x,
        "output": x - box.x - box.width,
        "control": box.y - y,
        "mechanism": y - box.y - box.height,
    }
    return max(past, key=past.__getitem__)


def nearest_on(points: Sequence[Point], to: Point) -> tuple[float, float, Point]:
    """The distance to a broken line, how far along the line its nearest point lies, and that point."""
    found, run = [], 0.0
    for (x1, y1), (x2, y2) in pairwise(points):
        length = math.hypot(x2 - x1, y2 - y1)
        along = ((to[0] - x1) * (x2 - x1) + (to[1] - y1) * (y2 - y1)) / length**2 if length > 1e-9 else 0
        along = min(1, max(0, along))
        point = x1 + along * (x2 - x1), y1 + along * (y2 - y1)
        found.append((math.dist(point, to), run + along * length, point))
        run += length
    return min(found)


def squared(points: Sequence[Point], first: Side | None, last: Side | None) -> list[Point]:
    """The route with the bends that a drawing program adds to keep it level or upright."""
    route, level = [points[0]], first not in ("control", "mechanism")
    for at, (x, y) in enumerate(points[1:], 2):
        px, py = route[-1]
        if abs(x - px) > 1e-6 and abs(y - py) > 1e-6:
            arrives_level = last in ("input", "output") if last and at == len(points) else not level
            if arrives_level == level and len(points) == 2:
                mx, my = (px + x) / 2, (py + y) / 2
                route += [(mx, py), (mx, y)] if level else [(px, my), (x, my)]
            else:
                route.append((px, y) if arrives_level else (x, py))
        level = abs(y - route[-1][1]) > 1e-6
        route.append((x, y))
    return route
