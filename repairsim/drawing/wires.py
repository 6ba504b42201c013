"""The way that each arrow of an IDEF0 sheet takes, in named lines that have no coordinates yet.

On a staircase each box has a row and a column to itself, so the convention alone keeps arrows off the
boxes: feedback to a control goes up and over, and feedback to an input or a mechanism down and under.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from processmodel.idef0.model import Arrow, Box, End, Side

# Across the sheet: its first edge; for each box the tracks before it, a loose arrow's start, its near side,
# its ports, its far side, a loose arrow's end and the tracks after it; then the sheet's last edge.
Part = Literal["first", "before", "loose_start", "near", "port", "far", "loose_end", "after", "last"]


class Line(NamedTuple):
    """An upright or a level line. Tracks in one gap are ordered by their keys."""

    box: int
    part: Part
    key: tuple[int, ...] = ()


Corner = tuple[Line, Line]
SIDES: tuple[Side, ...] = ("input", "control", "output", "mechanism")
FIRST, LAST = Line(0, "first"), Line(0, "last")


@dataclass(eq=False)
class Port:
    """Where arrows touch a box."""

    box: int
    side: Side
    end: End
    place: int = 0  # counted from the left or from the top

    @property
    def line(self) -> Line:
        return Line(self.box, "port", (SIDES.index(self.side), self.place))


@dataclass(eq=False)
class Wire:
    arrow: Arrow
    net: int  # the same for the branches of a fork
    call: bool = False  # a call arrow, turned round so that it lies like a mechanism
    start: Port | None = None
    stop: Port | None = None
    alone: bool = True  # no branch of a fork
    corners: Sequence[Corner] = ()
    first_label: str = ""  # stands at its source
    last_label: str = ""  # stands at its target

    @property
    def edge(self) -> Side | None:
        """The edge of the sheet that it comes from."""
        source = self.arrow.source
        if source.kind != "border":
            return None
        return "input" if source.side == "output" else source.side


class Wires:
    def __init__(self, boxes: Sequence[Box], arrows: Sequence[Arrow]) -> None:
        self._index = {box.id: index for index, box in enumerate(boxes)}
        self._last = len(boxes) - 1
        self.all: list[Wire] = []
        self._nets: dict[int, list[Wire]] = defaultdict(list)
        numbers: dict[End | int, int] = {}
        for count, arrow in enumerate(dict.fromkeys(replace(arrow, line=None) for arrow in arrows)):
            source, target = arrow.source, arrow.target
            if call := (source.kind == "box" and source.side == "mechanism" and target.kind != "box"):
                arrow = replace(arrow, source=replace(target, kind="border", side="mechanism"), target=source)
            forks = not call and (source.kind == "box" or (source.kind, target.kind) == ("border", "box"))
            self.all.append(Wire(arrow, numbers.setdefault(source if forks else count, len(numbers)), call))
            self._nets[self.all[-1].net].append(self.all[-1])
        self.ports = self._ports()
        self._exits = self._exit_levels()
        for net in self._nets.values():
            _name_fork(net)
        joins: dict[Corner, list[Wire]] = defaultdict(list)
        for wire in self.all:
            wire.corners = self._way(wire)
            joins[wire.corners[-1]].append(wire)
        for join in joins.values():
            _name_join(join)

    def _ports(self) -> dict[tuple[int, Side], list[Port]]:
        """In the order that makes the fewest crossings."""
        made: dict[tuple[End, bool, int], Port] = {}
        users: dict[Port, list[Wire]] = defaultdict(list)
        outsiders: dict[End, int] = {}
        for wire in self.all:
            source, target = wire.arrow.source, wire.arrow.target
            if source.kind == "box":
                wire.start = made.setdefault(
                    (source, True, 0), Port(self._index[source.box], "output", source)
                )
                users[wire.start].append(wire)
            if target.kind == "box":
                # An arrow from outside shares a port only if it then shares no more than its last stretch.
                plain = len(self._nets[wire.net]) == 1
                shares = wire.start or (plain and outsiders.setdefault(target, wire.net) == wire.net)
                turn = -1 if shares else wire.net
                side = "input" if target.side == "output" else target.side
                wire.stop = made.setdefault(
                    (target, False, turn), Port(self._index[target.box], side, target)
                )
                users[wire.stop].append(wire)
        ports: dict[tuple[int, Side], list[Port]] = defaultdict(list)
        for outputs, rank in ((True, _output_rank), (False, _entry_rank)):
            chosen = [port for port in users if (port.side == "output") == outputs]
            for port in sorted(chosen, key=lambda port: min(map(rank, users[port]))):
                port.place = len(ports[port.box, port.side])
                ports[port.box, port.side].append(port)
        return ports

    def _way(self, wire: Wire) -> list[Corner]:
        start, stop = wire.start, wire.stop
        if start and stop:
            way = _forward(start, stop) if stop.box > start.box else _feedback(start, stop)
            return [(Line(start.box, "far"), start.line), *way, _tip(stop)]
        if start:
            return [(Line(start.box, "far"), start.line), *self._outward(wire, start)]
        if stop is None:
            return self._astray(wire)
        if wire.edge is None:
            return [_tip(stop, "loose_start", "loose_end"), _tip(stop)]
        return [*self._inward(wire, stop), _tip(stop)]

    def _outward(self, wire: Wire, start: Port) -> list[Corner]:
        if wire.arrow.target.kind == "loose":
            return [(Line(start.box, "loose_end"), start.line)]
        main, y = self._exits[wire.arrow.target]
        if y == start.line:
            return [(LAST, y)]
        # It joins only after the other's last branch, or it would seem to feed that too.
        branches = (each.stop.box for each in self.all if each.start is main and each.stop)
        x = Line(max((main.box, *branches)), "after", (2, main.box, main.place, *y.key))
        return [(x, start.line), (x, y), (LAST, y)]

    def _exit_levels(self) -> dict[End, tuple[Port, Line]]:
        """For each way out of the sheet, the last port that feeds it and the level on which it leaves."""
        leaving = [(w.start, w.arrow.target) for w in self.all if w.start and w.arrow.target.kind == "border"]
        exits: dict[End, tuple[Port, Line]] = {}
        for port, end in sorted(leaving, key=lambda pair: (-pair[0].box, -pair[0].place)):
            forks = any(port is other and end != way for other, way in leaving)
            exits.setdefault(end, (port, Line(port.box, "after", (-1, len(exits))) if forks else port.line))
        return exits

    def _inward(self, wire: Wire, stop: Port) -> list[Corner]:
        """A trunk runs straight to the box nearest to its edge, and the other branches leave it before."""
        stops = [each.stop for each in self._nets[wire.net] if each.stop]
        nearest = max if wire.edge == "mechanism" else min
        box = nearest(each.box for each in stops)
        main = min((each for each in stops if each.box == box), key=lambda each: each.side != wire.edge)
        if wire.edge == "input":
            y, x = _from_left(main)[0], Line(box, "before", (-1, wire.net))
            own, rest = _from_left(stop)
            return [(FIRST, y), *([] if stop is main else [(x, y), (x, own)]), *rest]
        top = wire.edge == "control"
        x = _upright(main, top)[0]
        y = Line(box, "before", (-1, -wire.net)) if top else Line(box, "after", (2, wire.net))
        own, rest = _upright(stop, top)
        return [(x, FIRST if top else LAST), *([] if stop is main else [(x, y), (own, y)]), *rest]

    def _astray(self, wire: Wire) -> list[Corner]:
        """An arrow that touches no box runs past them all, or stays in the margin."""
        before, after = Line(0, "before", (-2, wire.net)), Line(self._last, "after", (3, wire.net))
        through = wire.arrow.target.kind == "border"
        if wire.edge is None:
            return [(after, after), (LAST, after)]
        if wire.edge == "input":
            return [(FIRST, after), (LAST if through else before, after)]
        edge, y = (FIRST, before) if wire.edge == "control" else (LAST, after)
        return [(after, edge), (after, y), *([(LAST, y)] if through else [])]


def _name_fork(net: list[Wire]) -> None:
    """What all branches are called at first names the trunk. A branch that ends otherwise says so there."""
    first, firsts = net[0], {wire.arrow.labels[0] if wire.arrow.labels else "" for wire in net}
    if not first.start and not first.edge:
        first.last_label = first.arrow.name
        return
    trunk = [firsts.pop() if len(firsts) == 1 else ""]
    for wire in net:
        wire.alone, name = len(net) == 1, wire.arrow.name
        if wire.stop or (wire.start and wire.arrow.target.kind == "border"):
            wire.last_label = "" if name == trunk[0] else name
        else:
            trunk.append(name)
    first.first_label = _together(trunk)


def _together(names: Iterable[str]) -> str:
    return "; ".join(dict.fromkeys(name for name in names if name))


def _name_join(join: list[Wire]) -> None:
    """Arrows that end together have one label there. One that leaves the sheet is named at the edge."""
    names = {wire.arrow.name for wire in join}
    if join[0].start and join[0].arrow.target.kind == "border" and len(names) == 1:
        join[0].last_label = names.pop()
        if len(join) == 1 and join[0].alone and join[0].first_label == join[0].last_label:
            join[0].first_label = ""
    together = _together(wire.last_label for wire in join)
    for wire in join:
        wire.last_label = together if wire is join[0] else ""


def _output_rank(wire: Wire) -> tuple[int, int, int]:
    """From the top: feedback that goes over, what leaves the sheet, far boxes, near ones, the rest."""
    start, stop = wire.start, wire.stop
    if not start or not stop:
        return 1, 0, 0
    if stop.box > start.box:
        return 2, -stop.box, stop.side != "control"
    return (0, -stop.box, 0) if stop.side == "control" else (3, stop.box, 0)


def _entry_rank(wire: Wire) -> tuple[int, int, int]:
    """Earlier boxes, then the outside, then feedback."""
    start, stop = wire.start, wire.stop
    if not start or not stop:
        return 1, 0, 0
    if start.box >= stop.box:
        return 2, -start.box, -start.place if stop.side == "control" else start.place
    return (0, -start.box, -start.place) if stop.side == "control" else (0, start.box, start.place)


def _tip(stop: Port, near: Part = "near", far: Part = "far") -> Corner:
    if stop.side == "input":
        return Line(stop.box, near), stop.line
    return stop.line, Line(stop.box, near if stop.side == "control" else far)


def _from_left(stop: Port) -> tuple[Line, list[Corner]]:
    """The level on which to come to a port, and the corners from there."""
    if stop.side == "input":
        return stop.line, []
    above, below = Line(stop.box, "before", (1, -stop.place)), Line(stop.box, "after", (0, stop.place))
    y = above if stop.side == "control" else below
    return y, [(stop.line, y)]


def _upright(stop: Port, downward: bool) -> tuple[Line, list[Corner]]:
    """The upright line on which to come to a port, and the corners from there."""
    if stop.side == ("control" if downward else "mechanism"):
        return stop.line, []
    y, rest = _from_left(stop)
    x = Line(stop.box, "before", (2 if stop.side == "input" else 1, downward, stop.place * (-1) ** downward))
    return x, [(x, y), *rest]


def _forward(start: Port, stop: Port) -> list[Corner]:
    x, rest = _upright(stop, True)
    return [(x, start.line), *rest]


def _feedback(start: Port, stop: Port) -> list[Corner]:
    if stop.side == "control":
        x, y = Line(start.box, "after", (0, start.place)), Line(stop.box, "before", (0, stop.place))
        return [(x, start.line), (x, y), (stop.line, y)]
    x = y = Line(start.box, "after", (1, -start.place))
    up, rest = _upright(stop, False)
    return [(x, start.line), (x, y), (up, y), *rest]
