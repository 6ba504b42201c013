"""The boxes and arrows that one page of a drawing seems to show."""

from __future__ import annotations

import math
import statistics
from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

import networkx as nx
from networkx.utils import UnionFind

from processmodel.idef0.assembly import too_large
from processmodel.idef0.junctions import followed
from processmodel.idef0.model import Arrow, End
from processmodel.idef0.sketch import (
    Line,
    Page,
    Shape,
    around,
    gap,
    holds,
    nearest_on,
    node_number,
    side_at,
    without_code,
)
from processmodel.idef0.strands import segments
from processmodel.layout.geometry import centre
from processmodel.names import quoted

# Distances, in heights of a typical box.
_ON = 0.02  # no need to mention it
_TOUCH = 0.06
_SNAP = 0.3
_CAPTION = 1.2
_MOST_SHAPES = 2_000

Tip = tuple[Line, int]  # 0 for its first point, -1 for its last


def _name(tip: Tip) -> str:
    return f"{tip[0].id} {tip[1]}"


class Tracing:
    def __init__(self, page: Page) -> None:
        if len(page.rectangles) + len(page.texts) + len(page.lines) > _MOST_SHAPES:
            raise too_large(f"more than {_MOST_SHAPES:,} shapes on a page")
        self.page = page
        self.guesses: list[str] = []
        self._lines = list(page.lines)
        self._texts = [replace(each, text=name) for each in page.texts if (name := without_code(each.text))]
        self._tips = [(line, at) for line in page.lines for at in (0, -1)]
        self._labels = {line: name for line in page.lines if (name := without_code(line.label))}
        self.boxes = self._candidates()
        self._unit = statistics.median([box.bounds.height for box in self.boxes] or [1]) or 1
        self._on = self._attach()
        self._weed()
        self._take_pointers()
        self._label()
        self._note_snaps()
        self._spots = {_name(tip): tip[0].points[tip[1]] for tip in self._on}
        self.arrows = self._arrows()
        self._note_forks()

    def _candidates(self) -> list[Shape]:
        """Rectangles other than frames, each with the name and the number that lie on it."""
        shapes = self.page.rectangles
        if typed := [each for each in shapes if each.typed]:
            self._texts += [each for each in shapes if each.text and not each.typed]
            return typed
        marks = [each for each in shapes if node_number(each.text) and self._under(each)]
        self._texts += marks
        shapes = [each for each in shapes if each not in marks]
        inner = [each.bounds for each in shapes if each.text]
        boxes = [each for each in shapes if not any(holds(each.bounds, other) for other in inner)]
        boxes = [each for each in boxes if each.text or not any(holds(each.bounds, o.bounds) for o in boxes)]
        return [self._inscribed(box) for box in boxes]

    def _under(self, shape: Shape) -> bool:
        return any(holds(each.bounds, shape.bounds) for each in self.page.rectangles)

    def _inscribed(self, box: Shape) -> Shape:
        on = [
            each
            for each in self._texts
            if not each.owner and not gap(box.bounds, around(centre(each.bounds)))
        ]
        numbers = [each for each in on if node_number(each.text)]
        words = [] if box.text else [each for each in on if each not in numbers]
        self._texts = [each for each in self._texts if each not in (*numbers, *words)]
        name = box.text or " ".join(each.text for each in words)
        number = node_number(numbers[0].text) if numbers else ""
        parts = name.split()
        for at in (-1, 0):
            if len(parts) > 1 and not number and node_number(parts[at].strip(":()[]")).startswith("A"):
                number = node_number(parts.pop(at).strip(":()[]"))
        return replace(box, text=" ".join(parts).strip(" -–—"), number=number)

    def _attach(self) -> dict[Tip, Shape]:
        by_id, found = {box.id: box for box in self.boxes}, {}
        for line, at in self._tips if self.boxes else ():
            tip, other = around(line.points[at]), around(line.points[-1 - at])
            box = by_id.get(line.glued[at]) or min(self.boxes, key=lambda box: gap(box.bounds, tip))
            distance = gap(box.bounds, tip) / self._unit
            # A short arrow has both ends near one box, and only the nearer is meant to meet it.
            short_of = distance <= _SNAP and distance < gap(box.bounds, other) / self._unit
            if (
                line.glued[at] == box.id
                or distance <= _TOUCH
                or (short_of and self._points_at(box, (line, at)) and not self._touched((line, at)))
            ):
                found[line, at] = box
        return found

    def _points_at(self, box: Shape, tip: Tip) -> bool:
        line, at = tip
        (x, y), (px, py) = line.points[at], line.points[-2 if at else 1]
        scale = _SNAP * self._unit / (math.hypot(x - px, y - py) or 1)
        return gap(box.bounds, around((x + (x - px) * scale, y + (y - py) * scale))) <= _TOUCH * self._unit

    def _touched(self, tip: Tip, within: float = _TOUCH) -> tuple[Line, float] | None:
        """The line that this end lies on, and how far along it."""
        line, at = tip
        others = [each for each in self._lines if each is not line]
        glued = [each for each in others if each.id == line.glued[at]]
        spot, reach = around(line.points[at]), within * self._unit
        close = glued or [each for each in others if gap(around(*each.points), spot) <= reach]
        near = [(nearest_on(each.points, line.points[at]), each) for each in close]
        if not near:
            return None
        (distance, along, _), other = min(near, key=lambda pair: pair[0][0])
        return (other, along) if glued or distance <= reach else None

    def _weed(self) -> None:
        """Rectangles that no arrow meets are decoration, and those that only give or take are captions."""
        tips: dict[Shape, set[int]] = defaultdict(set)
        for (_, at), box in self._on.items():
            tips[box].add(at)
        plain = [box for box in self.boxes if not (box.typed or (box.number and box.text))]
        unused = [box for box in plain if not tips[box]]
        in_style = any(tips[box] == {0} and self._feeds_a_flank(box) for box in plain)
        captions = [box for box in plain if len(tips[box]) == 1 and (in_style or not box.text)]
        self.boxes = [box for box in self.boxes if box not in (*unused, *captions)]
        for tip, box in list(self._on.items()):
            if box in captions:
                del self._on[tip]
                self._labels |= {tip[0]: box.text} if box.text and tip[0] not in self._labels else {}
        self._texts += [box for box in unused if box.text]
        if names := [box.text for box in captions if box.text]:
            self.guesses.append(f"these rectangles name arrows and are not boxes: {quoted(names, 50)}.")
        if names := [box.text for box in unused if box.text]:
            self.guesses.append(
                f"no arrow meets these rectangles, so they are not boxes: {quoted(names, 50)}."
            )

    def _feeds_a_flank(self, box: Shape) -> bool:
        """Whether its arrows leave by its top or bottom, as those of no activity do."""
        lines = [line for (line, _), each in self._on.items() if each is box]
        return all(side_at(box.bounds, line.points[0]) in ("control", "mechanism") for line in lines)

    def _label(self) -> None:
        lines, free = {line.id: line for line in self._lines}, []
        for text in (each for each in self._texts if not node_number(each.text)):
            ending = [line for line in self._lines if text.id in line.glued]
            unnamed = [
                e for e in ([lines[text.owner]] if text.owner in lines else ending) if e not in self._labels
            ]
            self._labels |= dict.fromkeys(unnamed, text.text)
            if not unnamed:
                free.append(text)
        nearest = self._nearest(free)
        for text, line in nearest.items():
            self._labels[line] = text.text
            self.guesses.append(f"'{text.text}' labels the nearest arrow{self._where(line)}.")
        if unplaced := [each.text for each in free if each not in nearest]:
            self.guesses.append(f"these texts label no arrow: {quoted(unplaced, 50)}.")

    def _nearest(self, texts: list[Shape]) -> dict[Shape, Line]:
        """Texts and unnamed lines in pairs, as close as they can be on the whole."""
        reach = _CAPTION * self._unit
        near: nx.Graph[int] = nx.Graph()
        for at, text in enumerate(texts):
            for other, line in enumerate(self._lines, len(texts)):
                if line not in self._labels and (distance := self._distance(text, line)) < reach:
                    near.add_edge(at, other, weight=round(1000 * (1 - distance / reach)) + 1)
        pairs = sorted(sorted(pair) for pair in nx.max_weight_matching(near))
        return {texts[at]: self._lines[other - len(texts)] for at, other in pairs}

    def _take_pointers(self) -> None:
        """A slanting line from a text to an arrow is the squiggle that ties a label to it."""
        for line, at in self._tips:
            slants = any(
                min(abs(a[0] - b[0]), abs(a[1] - b[1])) > _TOUCH * self._unit
                for a, b in pairwise(line.points)
            )
            if slants and line in self._lines and not {(line, 0), (line, -1)} & set(self._on):
                tip = around(line.points[at])
                text = min(self._texts, key=lambda each: gap(each.bounds, tip), default=None)
                touched = self._touched((line, -1 - at), _SNAP)
                if text and touched and gap(text.bounds, tip) <= _SNAP * self._unit:
                    self._texts[self._texts.index(text)] = replace(text, owner=touched[0].id)
                    self._lines.remove(line)
        self._tips = [tip for tip in self._tips if tip[0] in self._lines]

    def _note_snaps(self) -> None:
        for (line, at), box in self._on.items():
            if line.glued[at] != box.id and gap(box.bounds, around(line.points[at])) > _ON * self._unit:
                self.guesses.append(
                    f"{self._called(line)} stops short of '{box.text}' and is meant to meet it."
                )

    def _distance(self, text: Shape, line: Line) -> float:
        if text.anchors:
            return min(nearest_on(line.points, each)[0] for each in text.anchors)
        edge = min(gap(text.bounds, around(*piece)) for piece in pairwise(line.points))
        return edge + 0.3 * nearest_on(line.points, centre(text.bounds))[0]

    def _called(self, line: Line) -> str:
        return f"the arrow '{self._labels[line]}'" if line in self._labels else "an unnamed arrow"

    def _where(self, line: Line) -> str:
        ends = [("from", self._on.get((line, 0))), ("to", self._on.get((line, -1)))]
        return "".join(f" {word} '{box.text}'" for word, box in ends if box)

    def _end(self, tip: Tip) -> End | str:
        name = _name(tip)
        if box := self._on.get(tip):
            return End("box", side_at(box.bounds, tip[0].points[tip[1]]), box.id, name)
        return name

    def _stops(self) -> dict[Line, list[End | str]]:
        """The ends of each line, with the places between them where other lines meet it."""
        between: dict[Line, list[tuple[float, str]]] = defaultdict(list)
        same: UnionFind[End | str] = UnionFind()
        for tip in (tip for tip in self._tips if tip not in self._on):
            if touched := self._touched(tip):
                line, name = touched[0], str(self._end(tip))
                for at in (0, -1):
                    near = math.dist(line.points[at], tip[0].points[tip[1]]) <= _TOUCH * self._unit
                    if near and (line, at) not in self._on:
                        same.union(name, self._end((line, at)))
                between[line].append((touched[1], name))
        return {
            line: [
                str(same[each]) if isinstance(each, str) else each
                for each in (
                    self._end((line, 0)),
                    *(n for _, n in sorted(between[line])),
                    self._end((line, -1)),
                )
            ]
            for line in self._lines
        }

    def _arrows(self) -> list[Arrow]:
        """An end that meets nothing comes from, or goes to, the border of the sheet."""
        found = []
        for arrow in followed(segments(self._stops(), self._labels)):
            source, target = arrow.source, arrow.target
            if not source.box:
                source = End("border", target.side, port=source.port)
            if not target.box:
                target = End("border", "output", port=target.port)
            if source.box or target.box:
                found.append(replace(arrow, source=source, target=target))
            elif arrow.labels:
                self.guesses.append(f"the arrow '{arrow.name}' meets no box and is left out.")
        return [arrow if arrow.labels else self._named_by_fork(arrow, found) for arrow in found]

    def _note_forks(self) -> None:
        names = {"": "the border"} | {box.id: f"'{box.text}'" for box in self.boxes}
        for word, near, far in (("fork from", "source", "target"), ("join at", "target", "source")):
            together: dict[End, list[Arrow]] = defaultdict(list)
            for arrow in self.arrows:
                together[getattr(arrow, near)].append(arrow)
            for end, arrows in together.items():
                if len(arrows) > 1:
                    labels = quoted(dict.fromkeys(label for each in arrows for label in each.labels))
                    others = ", ".join(dict.fromkeys(names[getattr(each, far).box] for each in arrows))
                    self.guesses.append(
                        f"lines that touch make a {word} {names[end.box]}, "
                        f"{labels or 'unnamed'}, with {others}."
                    )

    def _named_by_fork(self, arrow: Arrow, arrows: list[Arrow]) -> Arrow:
        """An unnamed branch bears the name of the others from its source, if they have just one."""
        spot = self._spot(arrow.source)
        names = {each.labels[0] for each in arrows if each.labels and self._spot(each.source) == spot}
        return replace(arrow, labels=tuple(names)) if len(names) == 1 else arrow

    def _spot(self, source: End) -> object:
        return self._spots.get(source.port, source.port)
