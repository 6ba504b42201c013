"""Rectangles and lines."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from typing import Generic, TypeVar

from processmodel.model import Bounds, Point

T = TypeVar("T")


def right(box: Bounds) -> float:
    return box.x + box.width


def bottom(box: Bounds) -> float:
    return box.y + box.height


def centre(box: Bounds) -> Point:
    return box.x + box.width / 2, box.y + box.height / 2


def area(box: Bounds) -> float:
    return box.width * box.height


def moved(box: Bounds, dx: float, dy: float) -> Bounds:
    return Bounds(box.x + dx, box.y + dy, box.width, box.height)


def grown(box: Bounds, by: float) -> Bounds:
    return Bounds(box.x - by, box.y - by, box.width + 2 * by, box.height + 2 * by)


def holds(box: Bounds, point: Point) -> bool:
    return box.x <= point[0] <= right(box) and box.y <= point[1] <= bottom(box)


def shared_area(one: Bounds, other: Bounds) -> float:
    width = min(right(one), right(other)) - max(one.x, other.x)
    height = min(bottom(one), bottom(other)) - max(one.y, other.y)
    return width * height if width > 0 and height > 0 else 0.0


def spanning(points: Iterable[Point]) -> Bounds:
    xs, ys = zip(*points, strict=True)
    return Bounds(min(xs), min(ys), max(xs) - min(xs), max(ys) - min(ys))


def around(boxes: Iterable[Bounds]) -> Bounds:
    return spanning(corner for box in boxes for corner in ((box.x, box.y), (right(box), bottom(box))))


def between(start: Point, end: Point, share: float) -> Point:
    return start[0] + (end[0] - start[0]) * share, start[1] + (end[1] - start[1]) * share


def corners(points: Sequence[Point]) -> tuple[Point, ...]:
    """A line of upright and level steps, without the points at which it does not turn."""
    kept: list[Point] = []
    for point in points:
        while len(kept) > 1 and any(kept[-2][axis] == kept[-1][axis] == point[axis] for axis in (0, 1)):
            kept.pop()
        if not kept or kept[-1] != point:
            kept.append(point)
    return tuple(kept)


class Atlas(Generic[T]):
    """Finds what lies near a rectangle, without looking at everything."""

    _CELL = 200

    def __init__(self, most_cells: int = 2000) -> None:
        self._most_cells = most_cells
        self._entries: list[tuple[Bounds, T]] = []
        self._cells: dict[tuple[int, int] | None, list[int]] = defaultdict(list)

    def add(self, box: Bounds, thing: T) -> None:
        cells: Sequence[tuple[int, int] | None] = self._covered(box)
        for cell in cells or [None]:
            self._cells[cell].append(len(self._entries))
        self._entries.append((box, thing))

    def near(self, box: Bounds) -> Iterator[tuple[Bounds, T]]:
        cells = [*(self._covered(box) or self._cells), None]
        found = {index for cell in cells for index in self._cells.get(cell, ())}
        return (self._entries[index] for index in sorted(found))

    def _covered(self, box: Bounds) -> list[tuple[int, int]]:
        """Nothing for a rectangle so large that it counts as near everything."""
        columns = range(int(box.x // self._CELL), int(right(box) // self._CELL) + 1)
        rows = range(int(box.y // self._CELL), int(bottom(box) // self._CELL) + 1)
        return list(product(columns, rows)) if len(columns) * len(rows) <= self._most_cells else []
