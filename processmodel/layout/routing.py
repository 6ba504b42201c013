"""The cheapest line of upright and level steps between two shapes, found by A* on a sparse grid."""

from __future__ import annotations

import heapq
from bisect import bisect_left, bisect_right, insort
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise, product

from processmodel.layout.geometry import bottom, corners, grown, right, spanning
from processmodel.model import Bounds, Point

EAST, SOUTH, WEST, NORTH = range(4)
_STEPS = ((1, 0), (0, 1), (-1, 0), (0, -1))

# Costs, as the length of the detour that is worth making to avoid each.
_BEND, _BORDER, _LABEL, _SHAPE = 40, 15, 8, 3000
_CLEARANCE = 11
_BUDGET = 150_000  # steps that each manner of search may waste on lines that it does not find

_Cell = tuple[int, int]
_State = tuple[int, int, int]  # a cell, and the heading on which it was entered


@dataclass(frozen=True)
class _Manner:
    crossing: float  # the cost of crossing another line
    overlap: float  # of each step along one
    haste: float  # 1 finds the cheapest line, and more finds a fair one sooner
    patience: int  # steps


# In a tangle the best line takes too long to find, so each manner asks less than the one before.
_MANNERS = (_Manner(170, 400, 1.05, 15_000), _Manner(5, 200, 2, 10_000), _Manner(0, 0, 3, 50_000))


@dataclass(frozen=True)
class Port:
    """A place on an outline where an arrow may start or end."""

    point: Point
    outward: int
    cost: float = 0


@dataclass(frozen=True)
class Route:
    """What to join. Lines of one `style` may run together if they share one of their ends."""

    source: str
    target: str
    style: str
    exits: Sequence[Port]
    entries: Sequence[Port]
    crosses: Collection[str] = ()  # frames whose border it may pass

    def merges_with(self, other: Route) -> bool:
        return self.style == other.style and (self.source == other.source) != (self.target == other.target)


class Router:
    """Each line that it finds becomes something for later ones to keep off."""

    def __init__(self, shapes: Sequence[Bounds], frames: Sequence[Bounds], ports: Iterable[Port]) -> None:
        ports = list(ports)
        self._xs = _lines(
            [(box.x, right(box)) for box in shapes],
            [(box.x, right(box)) for box in frames],
            [port.point[0] for port in ports if port.outward % 2],
        )
        self._ys = _lines(
            [(box.y, bottom(box)) for box in shapes],
            [(box.y, bottom(box)) for box in frames],
            [port.point[1] for port in ports if not port.outward % 2],
        )
        self._tolls: dict[_Cell, float] = defaultdict(float)
        self._borders: dict[_Cell, list[str]] = defaultdict(list)
        self._used: dict[_Cell, list[tuple[Route, int]]] = defaultdict(list)
        self._wasted = dict.fromkeys(_MANNERS, 0)
        self._labels: set[_Cell] = set()
        for cell in (cell for box in shapes for cell in self._cells(grown(box, _CLEARANCE))):
            self._tolls[cell] += _SHAPE

    def reserve(self, label: Bounds) -> None:
        self._labels.update(self._cells(grown(label, 3)))

    def fence(self, box: Bounds, id: str = "") -> None:
        """A frame's border. One with an id is closed to routes that do not name it."""
        across = (Bounds(box.x, y, box.width, 0) for y in (box.y, bottom(box)))
        down = (Bounds(x, box.y, 0, box.height) for x in (box.x, right(box)))
        cells = {cell for side in (*across, *down) for cell in self._cells(grown(side, _CLEARANCE))}
        for cell in cells:
            self._tolls[cell] = max(self._tolls[cell], _BORDER)
            if id:
                self._borders[cell].append(id)

    def occupy(self, route: Route, points: Sequence[Point]) -> None:
        for (x0, y0), (x1, y1) in pairwise(points):
            if x0 == x1 or y0 == y1:
                heading = EAST if x1 > x0 else WEST if x1 < x0 else SOUTH if y1 > y0 else NORTH
                for cell in self._cells(grown(spanning([(x0, y0), (x1, y1)]), 6)):
                    # A few lines on one spot say as much as many.
                    self._used[cell] = [*self._used[cell][-3:], (route, heading)]

    def find(self, route: Route) -> tuple[Point, ...]:
        points: tuple[Point, ...] = ()
        for manner in _MANNERS:
            spare = self._wasted[manner] < _BUDGET or manner is _MANNERS[-1]
            if points := self._search(route, manner, manner.patience if spare else 500):
                break
            self._wasted[manner] += manner.patience
        points = points or _elbow(route.exits[0].point, route.entries[0].point)
        self.occupy(route, points)
        return points

    def _cells(self, box: Bounds) -> Iterator[_Cell]:
        columns = range(bisect_left(self._xs, box.x), bisect_right(self._xs, right(box)))
        return product(columns, range(bisect_left(self._ys, box.y), bisect_right(self._ys, bottom(box))))

    def _doorstep(self, port: Port) -> _Cell:
        """The first cell outside a port that is clear of its shape."""
        dx, dy = _STEPS[port.outward]
        x, y = port.point[0] + dx * (_CLEARANCE + 1), port.point[1] + dy * (_CLEARANCE + 1)
        return (
            bisect_right(self._xs, x) - 1 if dx < 0 else bisect_left(self._xs, x),
            bisect_right(self._ys, y) - 1 if dy < 0 else bisect_left(self._ys, y),
        )

    def _toll(self, route: Route, manner: _Manner, cell: _Cell, heading: int) -> float:
        message = bool(route.crosses)  # dashed, and so less in the way
        toll = self._tolls.get(cell, 0.0) + _LABEL * (cell in self._labels and not message)
        crossing = manner.crossing / 4 if message else manner.crossing
        if cell in self._borders:
            toll += _SHAPE * any(id not in route.crosses for id in self._borders[cell])
        worst = 0.0
        for other, way in self._used.get(cell, ()) if manner.overlap else ():
            if not route.merges_with(other):
                worst = max(worst, crossing if (way - heading) % 2 else manner.overlap)
            elif (way - heading) % 4 == 2:
                worst = manner.overlap
        return toll + worst

    def _search(self, route: Route, manner: _Manner, patience: int) -> tuple[Point, ...]:
        xs, ys = self._xs, self._ys
        goals = {(*self._doorstep(port), (port.outward + 2) % 4): port for port in route.entries}
        doorsteps = {goal[:2] for goal in goals}
        aims = [(*port.point, port.cost) for port in route.entries]
        came: dict[_State, _State | Port] = {}
        queue: list[tuple[float, float, int, _State, _State | Port, Port | None]] = []
        pushed = 0

        def push(state: _State, cost: float, origin: _State | Port, entry: Port | None = None) -> None:
            nonlocal pushed
            left = 0 if entry else _least_cost(xs[state[0]], ys[state[1]], aims)
            pushed += 1
            heapq.heappush(queue, (cost + manner.haste * left, -cost, pushed, state, origin, entry))

        for port in route.exits:
            i, j = self._doorstep(port)
            cost = (
                port.cost
                + _distance(port.point, (xs[i], ys[j]))
                + self._toll(route, manner, (i, j), port.outward)
            )
            push((i, j, port.outward), cost, port)
        while queue and len(came) < patience:
            _, spent, _, state, origin, entry = heapq.heappop(queue)
            if entry:
                return self._traced(came, state, entry)
            if state in came:
                continue
            came[state] = origin
            i, j, heading = state
            for way in (heading, (heading + 1) % 4, (heading + 3) % 4):
                cost = -spent + _BEND * (way != heading)
                if (i, j) in doorsteps and (entry := goals.get((i, j, way))):
                    last = _distance(entry.point, (xs[i], ys[j])) + self._toll(route, manner, (i, j), way)
                    push(state, cost + entry.cost + last, origin, entry)
                k, m = i + _STEPS[way][0], j + _STEPS[way][1]
                if 0 <= k < len(xs) and 0 <= m < len(ys) and (k, m, way) not in came:
                    step = abs(xs[k] - xs[i]) + abs(ys[m] - ys[j])
                    push((k, m, way), cost + step + self._toll(route, manner, (k, m), way), state)
        return ()

    def _traced(self, came: dict[_State, _State | Port], last: _State, entry: Port) -> tuple[Point, ...]:
        points = [entry.point]
        at: _State | Port = last
        while not isinstance(at, Port):
            points.append((self._xs[at[0]], self._ys[at[1]]))
            at = came[at]
        line = corners([at.point, *reversed(points)])
        return line if len(line) > 1 else ()


def _distance(one: Point, other: Point) -> float:
    return abs(one[0] - other[0]) + abs(one[1] - other[1])


def _least_cost(x: float, y: float, aims: list[tuple[float, float, float]]) -> float:
    return min(abs(x - ax) + abs(y - ay) + fee + _BEND * (x != ax and y != ay) for ax, ay, fee in aims)


def _elbow(start: Point, end: Point) -> tuple[Point, ...]:
    return start, (end[0], start[1]), end


def _lines(
    shapes: list[tuple[float, float]], frames: list[tuple[float, float]], ports: list[float]
) -> list[float]:
    """Along one axis: a line through each port, shape and border, and passing lanes where there is room."""
    edges = [edge for span in (*shapes, *frames) for edge in span] + ports
    needed = {
        *ports,
        *((low + high) / 2 for low, high in shapes),
        *(edge for span in frames for edge in span),
    }
    lines = sorted({*needed, min(edges) - 100, max(edges) + 100})
    for offset in (20, 35, 50, 65, 80):
        for line in sorted({at for low, high in (*shapes, *frames) for at in (low - offset, high + offset)}):
            index = bisect_left(lines, line)
            if all(abs(line - other) >= 10 for other in lines[max(index - 1, 0) : index + 1]):
                insort(lines, line)
    return lines
