"""An SVG picture that grows to hold what is drawn on it.

It has no ids, styles or scripts, so that several can stand in one web page without affecting each other.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from lxml import etree

from processmodel.layout.geometry import around, between, centre, grown, right, spanning
from processmodel.layout.text import LEADING, Text, writable
from processmodel.model import Bounds, Point

INK, PAPER, FAINT, SHADE = "#22262b", "#ffffff", "#5f6872", "#f2f4f6"

_SVG = "http://www.w3.org/2000/svg"
_FONTS = "Arial, 'Liberation Sans', Helvetica, sans-serif"
WIDER = 1.16  # DejaVu Sans against Arial: a computer with none of those fonts falls back on it

Value = str | float | None


class Canvas:
    """Shapes are outlined in ink and not filled, unless their attributes say otherwise."""

    def __init__(self, element: etree._Element, covered: list[Bounds]) -> None:
        self._element, self._covered = element, covered

    def add(self, tag: str, **attributes: Value) -> Canvas:
        """An underscore in an attribute's name stands for a hyphen."""
        return Canvas(self._child(tag, attributes), self._covered)

    def group(self, tip: str = "", **attributes: Value) -> Canvas:
        """Shapes that belong together, with the text that a pointer resting on them shows."""
        group = self.add("g", **attributes)
        if tip:
            group._child("title", {}).text = writable(tip)
        return group

    def stamp(self, at: Point, scale: float = 1.0, **attributes: Value) -> Canvas:
        """A group with its origin at a point, for a symbol within some shape that is already drawn."""
        transform = f"translate({_number(at[0])} {_number(at[1])})"
        transform += f" scale({scale:.3g})" if scale != 1 else ""
        return Canvas(self._child("g", {"transform": transform, **attributes}), [])

    def rectangle(self, box: Bounds, **attributes: Value) -> None:
        self._covered.append(box)
        self.add("rect", x=box.x, y=box.y, width=max(box.width, 0), height=max(box.height, 0), **attributes)

    def circle(self, at: Point, radius: float, **attributes: Value) -> None:
        self._covered.append(grown(spanning([at]), radius))
        self.add("circle", cx=at[0], cy=at[1], r=max(radius, 0), **attributes)

    def polygon(self, points: Sequence[Point], **attributes: Value) -> None:
        self._covered.append(spanning(points))
        self.add("polygon", points=" ".join(map(_pair, points)), **attributes)

    def line(self, points: Sequence[Point], radius: float = 0, **attributes: Value) -> None:
        """A line through the points, with its corners rounded."""
        self._covered.append(spanning(points))
        path = f"M{_pair(points[0])}"
        for before, corner, after in zip(points, points[1:], points[2:], strict=False):
            cut = min(radius, math.dist(before, corner) / 2, math.dist(corner, after) / 2)
            path += f"L{_pair(toward(corner, before, cut))}"
            path += f"Q{_pair(corner)} {_pair(toward(corner, after, cut))}" if cut else ""
        self.add("path", d=f"{path}L{_pair(points[-1])}", **attributes)

    def arrowhead(self, points: Sequence[Point], fill: str = INK) -> None:
        self.polygon(along_end(points, ((0.5, 0), (9, 3.6), (9, -3.6))), fill=fill, stroke_width=1)

    def text(self, text: Text, box: Bounds, anchor: str = "middle", **attributes: Value) -> None:
        """Lines in the middle of a box's height; `anchor` is "start", "middle" or "end" of its width."""
        if not text.lines:
            return
        self._covered.append(box)
        x = {"start": box.x, "middle": centre(box)[0], "end": right(box)}[anchor]
        top = centre(box)[1] - text.height / 2
        style: dict[str, Value] = {
            "font_size": text.size,
            "text_anchor": anchor,
            "fill": INK,
            "stroke": "none",
        }
        element = self.add("text", **(style | attributes))
        element._element.text = ""  # or indentation would come between the lines and shift them
        for row, line in enumerate(text.lines):
            span = element._child("tspan", {"x": x, "y": top + text.size * (LEADING * row + 0.95)})
            span.text = line

    def upright_text(self, text: Text, box: Bounds) -> None:
        """Lines that read upward."""
        level = Bounds(-box.height / 2, -box.width / 2, box.height, box.width)
        self.stamp(centre(box)).text(text, level, transform="rotate(-90)")

    def _child(self, tag: str, attributes: dict[str, Value]) -> etree._Element:
        written = {
            name.replace("_", "-"): writable(value) if isinstance(value, str) else _number(value)
            for name, value in attributes.items()
            if value is not None
        }
        return etree.SubElement(self._element, f"{{{_SVG}}}{tag}", written)


class Picture(Canvas):
    def __init__(self, title: str) -> None:
        super().__init__(etree.Element(f"{{{_SVG}}}svg", nsmap={None: _SVG}), [])  # type: ignore[dict-item]
        self._child("title", {}).text = writable(title)
        self._paper = self._child("rect", {"fill": PAPER, "stroke": "none"})

    @property
    def extent(self) -> Bounds:
        return around(self._covered or [Bounds(0, 0, 0, 0)])

    def move_to(self, canvas: Canvas, corner: Point) -> None:
        """Hand all that is drawn over to a part of another picture."""
        stamp = canvas.stamp((corner[0] - self.extent.x, corner[1] - self.extent.y))
        stamp._element.extend(list(self._paper.itersiblings()))

    def svg(self) -> str:
        box = grown(self.extent, 20)
        x, y, width, height = (str(round(value)) for value in (box.x, box.y, box.width, box.height))
        self._paper.attrib.update({"x": x, "y": y, "width": width, "height": height})
        root = self._element
        root.attrib.update({"viewBox": f"{x} {y} {width} {height}", "width": width, "height": height})
        root.attrib.update({"font-family": _FONTS, "fill": "none", "stroke": INK, "stroke-width": "1.3"})
        root.attrib.update({"stroke-linejoin": "round", "role": "img"})
        return etree.tostring(root, encoding="unicode", pretty_print=True)


def toward(start: Point, end: Point, length: float) -> Point:
    return between(start, end, length / (math.dist(start, end) or 1))


def along_end(points: Sequence[Point], offsets: Sequence[Point]) -> list[Point]:
    """Points given by how far back from a line's end they lie, and how far to its side."""
    x, y = end = points[-1]
    back = toward(end, next((point for point in reversed(points) if math.dist(point, end) > 2), points[0]), 1)
    dx, dy = back[0] - x, back[1] - y
    return [(x + dx * far - dy * aside, y + dy * far + dx * aside) for far, aside in offsets]


def _number(value: float) -> str:
    return f"{value:.1f}".removesuffix(".0")


def _pair(point: Point) -> str:
    return f"{_number(point[0])},{_number(point[1])}"
