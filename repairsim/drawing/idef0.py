"""An IDEF0 model drawn sheet under sheet, each in a frame with its title block."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import PurePath

from processmodel.idef0.model import TOP, Arrow, Box, End, Idef0Model
from processmodel.layout.geometry import bottom, grown, moved, right, spanning
from processmodel.layout.text import Text, fitted, wrapped
from processmodel.model import Bounds, Point, ProcessModel
from repairsim.drawing.canvas import FAINT, PAPER, WIDER, Canvas, Picture, along_end
from repairsim.drawing.marks import Mark, Marks, arrowheads, mark_box, mark_lines
from repairsim.drawing.process import process_picture
from repairsim.drawing.staircase import NAME_SIZE, Staircase
from repairsim.drawing.wires import Wire

_LEAST_WIDTH, _BORDER, _TITLE_BLOCK, _GAP = 820, 40, 48, 40
_CAPTIONS = {False: ("NODE", "TITLE", "NUMBER"), True: ("УЗЕЛ", "НАЗВАНИЕ", "НОМЕР")}

_Codes = dict[tuple[str, str], str]  # the ICOM code of each port of each box


def idef0_svg(
    model: Idef0Model, marks: Marks | None = None, details: Mapping[str, ProcessModel] | None = None
) -> str:
    """The model as SVG. `details` are BPMN diagrams of boxes; each gets a sheet after the model's own.

    A box goes by its node number: in `marks`, in `details`, and in the `data-id` of its group.
    """
    return _drawn(_Book(model, apart=False), marks or {}, details or {}, {}).picture.svg()


def idef0_sheets(
    model: Idef0Model, marks: Marks, details: Mapping[str, ProcessModel], badges: Mapping[Arrow, str]
) -> list[tuple[str, str]]:
    """The same with badges on arrows, and each sheet as an SVG of its own, after the id of its box."""
    book = _drawn(_Book(model, apart=True), marks, details, badges)
    return [(sheet, picture.svg()) for sheet, picture in book.sheets]


def _drawn(
    book: _Book, marks: Marks, details: Mapping[str, ProcessModel], badges: Mapping[Arrow, str]
) -> _Book:
    model, codes = book.model, _Codes()
    words = {replace(arrow, line=None): badge for arrow, badge in badges.items()}  # as the wires have them
    for sheet, boxes in model.sheets.items():
        stairs = Staircase(boxes, model.arrows_on(sheet), _LEAST_WIDTH)
        corner = book.add_sheet(sheet, stairs.width, stairs.height)
        canvas = book.picture.stamp(corner)
        _arrows(canvas, stairs, {port: code for (box, port), code in codes.items() if box == sheet})
        for box, bounds in zip(boxes, stairs.boxes, strict=True):
            decomposed = box.id in model.sheets or box.number in details
            _box(canvas, box, bounds, decomposed, marks.get(box.number, Mark()))
        taken = [
            *stairs.boxes,
            *(label.bounds for label in stairs.labels),
            *arrowheads(stairs.paths.values()),
        ]
        mark_lines(canvas, [(path, words.get(wire.arrow, "")) for wire, path in stairs.paths.items()], taken)
        for port in (port for ports in stairs.wires.ports.values() for port in ports if port.end.port):
            codes.setdefault((port.end.box, port.end.port), f"{port.side[0].upper()}{port.place + 1}")
    for box in (box for box in model.boxes.values() if box.number in details):
        own = {
            id.removeprefix(f"{box.number}."): mark
            for id, mark in marks.items()
            if id.startswith(f"{box.number}.")
        }
        detail = process_picture(details[box.number], own)
        corner = book.add_sheet(box.id, max(detail.extent.width, _LEAST_WIDTH), detail.extent.height)
        detail.move_to(book.picture, corner)
    return book


class _Book:
    def __init__(self, model: Idef0Model, *, apart: bool) -> None:
        self.model, self._apart, self._top = model, apart, 0.0
        self.sheets: list[tuple[str, Picture]] = []
        self._name = model.name or PurePath(model.file).stem
        names = "".join(box.name for box in model.boxes.values()).lower()
        self._captions = _CAPTIONS[len(re.findall("[а-я]", names)) > len(re.findall("[a-z]", names))]
        self.picture = Picture(self._name)

    def add_sheet(self, sheet: str, width: float, height: float) -> Point:
        """Draw a frame for content of this size, and give the corner at which that goes."""
        if self._apart:
            self.picture, self._top = Picture(self._name), 0
        self.sheets.append((sheet, self.picture))
        frame = Bounds(0, self._top, width + 2 * _BORDER, height + 2 * _BORDER + _TITLE_BLOCK)
        self._top = bottom(frame) + _GAP
        roots = self.model.sheets[TOP]
        if box := self.model.boxes.get(sheet):
            node, title = box.number, box.name
        elif len(roots) == 1:
            node, title = "A-0", roots[0].name
        else:
            node, title = "A0", ""
        _frame(self.picture, frame, self._captions, (node, title or self._name, str(len(self.sheets))))
        return _BORDER, frame.y + _BORDER


def _frame(canvas: Canvas, frame: Bounds, captions: Sequence[str], fields: Sequence[str]) -> None:
    canvas.rectangle(frame)
    x, y = frame.x, bottom(frame) - _TITLE_BLOCK
    for caption, field, width in zip(captions, fields, (140, frame.width - 260, 120), strict=True):
        canvas.rectangle(Bounds(x, y, width, _TITLE_BLOCK))
        canvas.text(Text((caption,), 9), Bounds(x + 6, y + 4, width - 12, 11), "start", fill=FAINT)
        room = Bounds(x + 10, y + 13, width - 20, _TITLE_BLOCK - 17)
        canvas.text(fitted(field, room.width / WIDER, room.height, 15), room)
        x += width


def _box(sheet: Canvas, box: Box, bounds: Bounds, decomposed: bool, mark: Mark) -> None:
    canvas = sheet.group(box.name, data_id=box.number)
    if decomposed:
        edge = moved(bounds, 2, 2)
        shadow = (edge.x + 2, bottom(edge)), (right(edge), bottom(edge)), (right(edge), edge.y + 2)
        canvas.line(shadow, stroke=FAINT, stroke_width=4, stroke_opacity=0.6, stroke_linejoin="miter")
    canvas.rectangle(bounds, fill=mark.fill, stroke_width=1.8)
    canvas.text(wrapped(box.name, bounds.width - 20, NAME_SIZE), moved(bounds, 0, -3))
    canvas.text(Text((box.number,), 11), Bounds(bounds.x, bottom(bounds) - 17, bounds.width - 5, 14), "end")
    mark_box(canvas, mark, bounds)


def _arrows(canvas: Canvas, stairs: Staircase, codes: dict[str, str]) -> None:
    ends: dict[Point, tuple[End, Sequence[Point]]] = {}
    for wire, path in stairs.paths.items():
        _arrow(canvas, wire, path)
        ends |= {path[0]: (wire.arrow.source, path[::-1]), path[-1]: (wire.arrow.target, path)}
    for end, way in ends.values():
        _end(canvas, end, way, codes.get(end.port, "") if end.kind == "border" else "")
    for label in stairs.labels:
        canvas.text(
            label.text, label.bounds, label.anchor, stroke=PAPER, stroke_width=3, paint_order="stroke"
        )


def _arrow(sheet: Canvas, wire: Wire, path: Sequence[Point]) -> None:
    canvas = sheet.group(wire.arrow.name)
    canvas.line(path, 8, stroke_width=1.1)
    canvas.arrowhead(path[::-1] if wire.call else path)


def _end(canvas: Canvas, end: End, way: Sequence[Point], code: str) -> None:
    """What marks the last point of `way`: a tunnel's brackets, a ring if it is loose, or its ICOM code."""
    if end.tunnel:
        for side in (1, -1):
            canvas.line(along_end(way, ((1, 5 * side), (7, 11 * side), (13, 5 * side))), 9, stroke_width=1.1)
    elif end.kind == "loose":
        canvas.circle(along_end(way, [(-3, 0)])[0], 3, fill=PAPER, stroke_width=1.1)
    if code:
        beyond = along_end(way, [(-14 if way[-1][1] == way[-2][1] else -8, 0)])
        canvas.text(Text((code,), 10), grown(spanning(beyond), 8), fill=FAINT)
