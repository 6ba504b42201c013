"""draw.io drawings, as pages of plain geometry."""

from __future__ import annotations

import base64
import html
import re
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from urllib.parse import unquote_to_bytes

from processmodel.errors import damaged
from processmodel.idef0.assembly import tidy, too_large
from processmodel.idef0.model import Side
from processmodel.idef0.sketch import Page, Shape, around, nearest_on, side_at, squared
from processmodel.layout.geometry import centre
from processmodel.model import Bounds, Point
from processmodel.packed import MOST_UNPACKED, Element, number, parsed, too_packed

_RECTANGLES = ("", "rect", "rectangle", "label", "ext", "mxgraph.basic.rect", "mxgraph.flowchart.process")
_FURNITURE = ("group", "table", "tableRow", "partialRectangle", "swimlane", "line", "image", "waypoint")
_PASTED = re.compile(r"%3CmxGraphModel%3E\S*")  # what a paste into a label leaves there, unseen
_BREAKS = re.compile(r"</?(br|div|p|li|tr|td|h\d)\b[^<>]*>", re.IGNORECASE)
_DEEPEST = 100
MOST_CELLS = 50_000  # on all pages


def looks_like(text: str) -> bool:
    return re.match(r"\s*(<[?!][^<>]*>\s*)*<(mxfile|mxGraphModel)\b", text) is not None


def pages(text: str) -> Iterator[tuple[Page, bool]]:
    """Each page, and whether it has BPMN shapes."""
    root, room = parsed(text.strip().encode(), "the drawing", "utf-8"), MOST_UNPACKED
    cells = 0
    for at, diagram in enumerate([root] if root.tag == "mxGraphModel" else root.findall("diagram"), 1):
        name = diagram.get("name") or f"Page-{at}"
        if not len(diagram) and (diagram.text or "").strip():
            data = _inflated(diagram.text or "", room, name)
            diagram, room = parsed(unquote_to_bytes(data), f"the page '{name}'"), room - len(data)
        styles = [cell.get("style", "") for cell in diagram.iter("mxCell")]
        if (cells := cells + len(styles)) > MOST_CELLS:
            raise too_large(f"more than {MOST_CELLS:,} shapes and lines")
        yield _Cells(diagram, f"{at}:").page(name), any("mxgraph.bpmn" in style for style in styles)


def _inflated(text: str, room: int, name: str) -> bytes:
    inflater = zlib.decompressobj(-zlib.MAX_WBITS)
    try:
        data = inflater.decompress(base64.b64decode(text), room + 1)
    except (ValueError, zlib.error):
        data = b""
    if len(data) > room:
        raise too_packed()
    if not inflater.eof:
        raise damaged(f"the page '{name}' cannot be unpacked")
    return data


@dataclass
class _Cell:
    id: str
    element: Element
    style: dict[str, str]
    text: str

    @property
    def shape(self) -> str:
        return self.style.get("shape") or next((key for key, value in self.style.items() if not value), "")

    @property
    def is_edge(self) -> bool:
        return self.element.get("edge") == "1"


def _cell(element: Element, prefix: str) -> _Cell:
    wrapper = element.getparent()
    holder = wrapper if wrapper is not None and wrapper.tag in ("object", "UserObject") else element
    parts = [part.partition("=") for part in element.get("style", "").split(";") if part]
    style = {key: value for key, sign, value in parts if value or not sign}
    text = holder.get("label") or element.get("value") or ""
    if style.get("html") == "1" or style.get("whiteSpace") == "wrap":
        text = html.unescape(re.sub(r"<[^<>]*>", "", _BREAKS.sub(" ", text)))
    return _Cell(prefix + holder.get("id", ""), element, style, tidy(_PASTED.sub("", text)))


class _Cells:
    def __init__(self, diagram: Element, prefix: str) -> None:
        self._prefix = prefix
        cells = [_cell(element, prefix) for element in diagram.iter("mxCell")]
        self._cells = {cell.id: cell for cell in cells}

    def _related(self, cell: _Cell, role: str) -> _Cell | None:
        name = cell.element.get(role)
        return self._cells.get(self._prefix + name) if name else None

    def _lineage(self, cell: _Cell) -> list[_Cell]:
        found = [cell]
        while parent := self._related(found[-1], "parent"):
            found.append(parent)
            if len(found) > _DEEPEST:
                raise damaged("its shapes lie inside one another without end")
        return found

    def _origin(self, cell: _Cell) -> Point:
        corners = [
            _point(each.element.find("mxGeometry")) for each in self._lineage(cell)[1:] if not each.is_edge
        ]
        return sum(x for x, _ in corners), sum(y for _, y in corners)

    def _bounds(self, cell: _Cell) -> Bounds:
        geometry = cell.element.find("mxGeometry")
        (x, y), (left, top) = _point(geometry), self._origin(cell)
        size = (
            (0.0, 0.0)
            if geometry is None
            else (number(geometry.get("width")), number(geometry.get("height")))
        )
        parent = self._related(cell, "parent")
        if geometry is not None and geometry.get("relative") == "1" and parent and not parent.is_edge:
            frame = self._bounds(parent)
            x, y = x * frame.width, y * frame.height
        return Bounds(left + x, top + y, *size)

    def page(self, name: str) -> Page:
        page = Page(name)
        for cell in self._cells.values():
            if any(each.element.get("visible") == "0" for each in self._lineage(cell)):
                continue
            if cell.is_edge:
                self._line(cell, page)
            elif cell.element.get("vertex") == "1":
                self._shape(cell, page)
        return page

    def _shape(self, cell: _Cell, page: Page) -> None:
        parent = self._related(cell, "parent")
        shape = Shape(cell.id, self._bounds(cell), cell.text)
        if 45 < number(cell.style.get("rotation")) % 180 < 135:
            (x, y), width, height = centre(shape.bounds), shape.bounds.height, shape.bounds.width
            shape.bounds = Bounds(x - width / 2, y - height / 2, width, height)
        if parent and parent.is_edge:
            shape.owner = parent.id
            shape.anchors = tuple(self._route(parent)[:1])
            page.texts.append(shape)
        elif cell.shape in ("text", "edgeLabel") or _invisible(cell):
            page.texts.append(shape)
        elif cell.shape in _RECTANGLES:
            page.rectangles.append(shape)
        elif cell.shape not in _FURNITURE:
            page.foreign.append(shape)
        elif cell.text:
            page.titles.append(cell.text)

    def _line(self, cell: _Cell, page: Page) -> None:
        if route := self._route(cell):
            source, target = (self._related(cell, role) for role in ("source", "target"))
            glued = source.id if source else "", target.id if target else ""
            heads = cell.style.get("startArrow", "none") != "none", cell.style.get("endArrow") != "none"
            page.add_line(cell.id, route, glued, heads, cell.text)

    def _route(self, cell: _Cell, depth: int = 0) -> list[Point]:
        left, top = self._origin(cell)

        def points(path: str) -> list[Point]:
            return [(left + x, top + y) for x, y in map(_point, cell.element.findall(f"mxGeometry/{path}"))]

        bends = points("Array[@as='points']/mxPoint")
        ends = [self._related(cell, role) for role in ("source", "target")]
        free = [points(f"mxPoint[@as='{role}Point']") for role in ("source", "target")]
        places = [
            self._place(cell, end, way, own, depth)
            for end, way, own in zip(ends, ("exit", "entry"), free, strict=True)
        ]
        if places[0] is None or places[1] is None:
            return []
        first = _facing(places[0], around(bends[0]) if bends else places[1])
        last = _facing(places[1], around(bends[-1] if bends else first))
        if not re.search("orthogonal|elbow|segment", cell.style.get("edgeStyle", "")):
            return [first, *bends, last]
        return squared([first, *bends, last], self._side(ends[0], first), self._side(ends[1], last))

    def _place(self, edge: _Cell, end: _Cell | None, way: str, own: list[Point], depth: int) -> Bounds | None:
        """The point at which an edge ends, or the whole shape if it may float around that."""
        if end is None:
            return around(own[0]) if own else None
        if end.is_edge:
            route = self._route(end, depth + 1) if depth < 3 else []
            if not route:
                return around(own[0]) if own else None
            return around(nearest_on(route, centre(around(*route)))[2])
        box = self._bounds(end)
        if f"{way}X" not in edge.style or f"{way}Y" not in edge.style:
            return box
        x, y = number(edge.style[f"{way}X"]), number(edge.style[f"{way}Y"])
        return around((box.x + x * box.width, box.y + y * box.height))

    def _side(self, end: _Cell | None, point: Point) -> Side | None:
        return side_at(self._bounds(end), point) if end and not end.is_edge else None


def _invisible(cell: _Cell) -> bool:
    blank = cell.style.get("fillColor", "none").lower() in ("none", "#ffffff", "default")
    return (
        cell.shape in _RECTANGLES
        and blank
        and cell.style.get("strokeColor", "").lower() in ("none", "#ffffff")
    )


def _point(element: Element | None) -> Point:
    return (0.0, 0.0) if element is None else (number(element.get("x")), number(element.get("y")))


def _facing(shape: Bounds, other: Bounds) -> Point:
    """The point on the outline that faces the other: at its left or right, unless that is above or below."""
    (x, y), (own_x, own_y) = centre(other), centre(shape)
    right, bottom = shape.x + shape.width, shape.y + shape.height
    if other.x >= right or other.x + other.width <= shape.x:
        return (right if x > own_x else shape.x), (y if shape.y < y < bottom else own_y)
    return (x if shape.x < x < right else own_x), (bottom if y > own_y else shape.y)
