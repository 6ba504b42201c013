"""Visio drawings (.vsdx), as pages of plain geometry."""

from __future__ import annotations

import math
import posixpath
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

from processmodel.errors import damaged
from processmodel.idef0.assembly import tidy
from processmodel.idef0.sketch import Page, Shape, around, node_number, squared
from processmodel.model import Point
from processmodel.packed import Archive, Element, number

MARK = "visio/document.xml"
_RELATION = "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}id"
_RECTANGLES = ("", "rectangle", "rounded rectangle", "square", "box", "process")
_TEXTS = ("text block", "node")

Transform = Callable[[Point], Point]


def _parts(archive: Archive, folder: str, tag: str) -> Iterator[tuple[Element, str]]:
    """Each page or master, and the archive member that holds its shapes."""
    links = archive.xml(f"visio/{folder}/_rels/{folder}.xml.rels")
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    for entry in archive.xml(f"visio/{folder}/{folder}.xml").findall(f"{{*}}{tag}"):
        link = entry.find("{*}Rel")
        target = targets.get(None if link is None else link.get(_RELATION), "")
        yield entry, posixpath.normpath(posixpath.join("visio", folder, target)).lstrip("/")


def pages(archive: Archive) -> Iterator[Page]:
    listed = _parts(archive, "masters", "Master") if "visio/masters/masters.xml" in archive else ()
    masters = {
        entry.get("ID", ""): _Master(entry.get("NameU", "").split(".")[0].lower(), archive.xml(part))
        for entry, part in listed
    }
    for at, (entry, part) in enumerate(_parts(archive, "pages", "Page"), 1):
        if entry.get("Background") != "1":
            name = entry.get("Name") or entry.get("NameU") or f"Page-{at}"
            yield _Sheet(archive.xml(part), masters, f"{at}:", name).page


@dataclass
class _Master:
    name: str
    root: Element

    def shape(self, id: str | None) -> Element | None:
        return next((each for each in self.root.iter("{*}Shape") if id in (None, each.get("ID"))), None)


class _Shape:
    """Whatever a shape does not say itself, it inherits from its master."""

    def __init__(
        self, element: Element, masters: dict[str, _Master], master: _Master | None, outer: Transform
    ) -> None:
        self.element, self._masters, self._outer = element, masters, outer
        own = element.get("Master")
        if own is not None and own not in masters:
            raise damaged("a shape refers to a master that is not there")
        self._master = masters[own] if own is not None else master
        self.kind = masters[own].name if own is not None else ""
        inherits = self._master is not None and (own is not None or "MasterShape" in element.attrib)
        model = self._master.shape(element.get("MasterShape")) if self._master and inherits else None
        self._layers = [element] if model is None else [model, element]
        self.cells = {k: v for layer in self._layers for k, v in _cells(layer).items()}

    def value(self, name: str, usual: float = 0.0) -> float:
        return number(self.cells.get(name), usual)

    def place(self, point: Point) -> Point:
        """From its own coordinates to those of the page."""
        x, y = point[0] - self.value("LocPinX"), point[1] - self.value("LocPinY")
        x, y = (-x if self.cells.get("FlipX") == "1" else x), (-y if self.cells.get("FlipY") == "1" else y)
        cos, sin = math.cos(self.value("Angle")), math.sin(self.value("Angle"))
        return self._outer((self.value("PinX") + x * cos - y * sin, self.value("PinY") + x * sin + y * cos))

    @property
    def corners(self) -> list[Point]:
        return [self.place((x, y)) for x in (0, self.value("Width")) for y in (0, self.value("Height"))]

    @property
    def ends(self) -> list[Point]:
        return [self._outer((self.value(f"{end}X"), self.value(f"{end}Y"))) for end in ("Begin", "End")]

    @cached_property
    def children(self) -> list[_Shape]:
        inside = self.element.findall("{*}Shapes/{*}Shape")
        return [_Shape(e, self._masters, self._master, self.place) for e in inside if e.get("Del") != "1"]

    @property
    def texts(self) -> list[str]:
        """Its own and its parts', without the placeholders of the master."""
        found = (tidy("".join(map(str, each.itertext()))) for each in self.element.iter("{*}Text"))
        return [text for text in found if text]

    def field(self, name: str, *, inherited: bool = False) -> str:
        path = f"{{*}}Section[@N='Property']/{{*}}Row[@N='{name}']/{{*}}Cell[@N='Value']"
        cells = [
            cell for layer in (self._layers if inherited else [self.element]) for cell in layer.findall(path)
        ]
        return tidy(cells[-1].get("V", "")) if cells else ""

    def outlines(self) -> Iterator[list[Point]]:
        sections: dict[str | None, dict[int, dict[str, str]]] = {}
        for layer in self._layers:
            for section in layer.findall("{*}Section[@N='Geometry']"):
                rows = sections.setdefault(section.get("IX"), {})
                for row in section.findall("{*}Row"):
                    at = int(number(row.get("IX")))
                    kind = {"T": row.get("T", "")} if row.get("T") else {}
                    rows[at] = {} if row.get("Del") == "1" else rows.get(at, {}) | _cells(row) | kind
        for rows in sections.values():
            yield [self._vertex(row) for _, row in sorted(rows.items()) if row]

    def _vertex(self, row: dict[str, str]) -> Point:
        relative = row.get("T", "").startswith("Rel")
        width, height = (self.value("Width"), self.value("Height")) if relative else (1.0, 1.0)
        return self.place((number(row.get("X")) * width, number(row.get("Y")) * height))


def _cells(element: Element) -> dict[str, str]:
    cells = element.findall("{*}Cell")
    return {cell.get("N", ""): cell.get("V", "") for cell in cells if cell.get("V") != "Themed"}


class _Sheet:
    def __init__(self, root: Element, masters: dict[str, _Master], prefix: str, name: str) -> None:
        self.page, self._prefix = Page(name), prefix
        tops = [_Shape(e, masters, None, lambda p: (p[0], -p[1])) for e in root.findall("{*}Shapes/{*}Shape")]
        shapes = [each for top in tops for each in _ungrouped(top)]
        whole = {part.get("ID"): self._id(s) for s in shapes for part in s.element.iter("{*}Shape")}
        self._glue = {
            (prefix + each.get("FromSheet", ""), each.get("FromCell")): whole.get(each.get("ToSheet"), "")
            for each in root.iter("{*}Connect")
        }
        for shape in shapes:
            self._add(shape)

    def _id(self, shape: _Shape) -> str:
        return self._prefix + shape.element.get("ID", "")

    def _add(self, shape: _Shape) -> None:
        page, id, kind = self.page, self._id(shape), shape.kind
        glued = self._glue.get((id, "BeginX"), ""), self._glue.get((id, "EndX"), "")
        drawn = Shape(id, around(*shape.corners), " ".join(shape.texts))
        if kind == "activity box":
            page.rectangles.append(_activity(shape, drawn))
        elif kind == "title block":
            page.titles += [*shape.texts, shape.field("Node"), shape.field("Title")]
        elif kind == "label":
            drawn.anchors, drawn.owner = tuple(shape.ends), glued[0] or glued[1]
            page.texts.append(drawn)
        elif "BeginX" in shape.cells:
            usual = "1" if "connector" in kind else "0"
            heads = shape.cells.get("BeginArrow", "0") != "0", shape.cells.get("EndArrow", usual) != "0"
            page.add_line(id, _route(shape), glued, heads, drawn.text)
        elif kind.startswith(_TEXTS) or _is_bare_text(shape):
            page.texts.append(drawn)
        else:
            (page.rectangles if kind in _RECTANGLES else page.foreign).append(drawn)


def _ungrouped(shape: _Shape) -> Iterator[_Shape]:
    if shape.kind or not shape.children:
        yield shape
    else:
        yield from (each for child in shape.children for each in _ungrouped(child))


def _is_bare_text(shape: _Shape) -> bool:
    """The text tool gives its shapes the built-in style "Text Only", which is number 1."""
    unlined = shape.cells.get("LinePattern") == "0" or shape.element.get("LineStyle") == "1"
    return shape.kind in _RECTANGLES and (unlined or not any(shape.outlines()))


def _activity(shape: _Shape, drawn: Shape) -> Shape:
    """Authors type over the text and leave the data field stale, so the text wins."""
    numbers = [each for each in map(node_number, shape.texts) if each]
    words = [text for text in shape.texts if not node_number(text)]
    drawn.text, drawn.typed = " ".join(words) or shape.field("Name"), True
    drawn.number = numbers[0] if numbers else node_number(shape.field("ID", inherited=True))
    return drawn


def _route(shape: _Shape) -> list[Point]:
    begin, end = shape.ends
    for outline in (each for part in (shape, *shape.children) for each in part.outlines()):
        if len(outline) > 1 and math.dist(outline[0], begin) + math.dist(outline[-1], end) < 0.1:
            return [begin, *outline[1:-1], end]
    return squared([begin, end], "output", "input") if shape.kind == "idef0 connector" else [begin, end]
