"""What a report lays over a diagram: a colour and a few words on any element."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from processmodel.layout.geometry import between, bottom, grown, right, spanning
from processmodel.layout.text import Text, writable
from processmodel.model import Bounds, Point
from repairsim.drawing.canvas import INK, PAPER, WIDER, Canvas

FLAG, COUNT = "#a31515", "#00619a"
_SIZE = 12
_ALONG = (0.5, 0.35, 0.65, 0.2, 0.8)


@dataclass(frozen=True)
class Mark:
    fill: str = PAPER  # of a node or box
    badge: str = ""  # on the corner of a node or box, or the middle of a flow
    flag: str = ""  # under a node or box, which it rings


Marks = Mapping[str, Mark]
"""By the id of a node or a flow, or the node number of an IDEF0 box."""


def _room(words: str, at: Point) -> Bounds:
    width = WIDER * Text((words,), _SIZE).width + 6
    return Bounds(at[0] - width / 2, at[1] - 8, width, 16)


def _pill(canvas: Canvas, words: str, at: Point, fill: str, ink: str, edge: str) -> None:
    box = _room(writable(words), at)
    canvas.rectangle(box, rx=8, fill=fill, stroke=edge, stroke_width=0.8)
    canvas.text(Text((writable(words),), _SIZE), box, fill=ink)


def mark_box(canvas: Canvas, mark: Mark, box: Bounds) -> None:
    if mark.flag:
        canvas.rectangle(grown(box, 4), rx=8, stroke=FLAG, stroke_width=3)
        _pill(canvas, f" {mark.flag} ", (box.x + box.width / 2, bottom(box) + 8), FLAG, PAPER, FLAG)
    if mark.badge:
        _pill(canvas, mark.badge, (right(box) - 14, box.y - 2), INK, PAPER, PAPER)


def mark_lines(canvas: Canvas, lines: Sequence[tuple[Sequence[Point], str]], taken: Iterable[Bounds]) -> None:
    """The words of each line, where they hide least of what is `taken`, and can belong to no other line."""
    covered = list(taken)
    strokes = [
        (at, grown(spanning(step), 1)) for at, (path, _) in enumerate(lines) for step in pairwise(path)
    ]
    for at, (path, words) in enumerate(lines):
        if words:
            reach = grown(spanning(path), 50)
            others = [box for owner, box in strokes if owner != at and _shared(box, reach)]
            near = [box for box in covered if _shared(box, reach)]
            spot = min(_spots(path), key=lambda spot: _harm(words, spot, near, others))[0]
            _pill(canvas, words, spot, PAPER, COUNT, COUNT)
            covered.append(_room(words, spot))


def _spots(path: Sequence[Point]) -> list[tuple[Point, Point]]:
    """Places for a badge, each with the point of the line that it is on or beside; the likeliest first."""
    steps = sorted(pairwise(path), key=lambda step: -math.dist(*step))
    points = [between(*step, share) for step in steps for share in _ALONG]
    return [((x, y + aside), (x, y)) for aside in (0, -12, 12) for x, y in points]


def _harm(words: str, spot: tuple[Point, Point], taken: Sequence[Bounds], strokes: Sequence[Bounds]) -> float:
    room, point = _room(words, spot[0]), grown(spanning([spot[1]]), 1)
    hidden = sum(_shared(room, box) for box in (*taken, *strokes))
    return hidden + 200 * any(_shared(point, box) for box in strokes) + math.dist(*spot)


def _shared(a: Bounds, b: Bounds) -> float:
    width, height = min(right(a), right(b)) - max(a.x, b.x), min(bottom(a), bottom(b)) - max(a.y, b.y)
    return max(width, 0) * max(height, 0)


def arrowheads(paths: Iterable[Sequence[Point]]) -> list[Bounds]:
    return [grown(spanning([path[-1]]), 8) for path in paths]
