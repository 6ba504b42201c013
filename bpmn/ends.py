"""What the two ends of an arrow are tied to."""

from __future__ import annotations

from collections import defaultdict
from typing import Literal

from bpmn.document import Document, Item, Sort, unprefixed
from bpmn.drawing import touches
from bpmn.elements import children, content, reference

End = Literal["source", "target"]

_LISTS: dict[End, str] = {"source": "outgoing", "target": "incoming"}
_VERBS: dict[End, str] = {"source": "starts", "target": "ends"}


def written_end(arrow: Item, end: End) -> str:
    return reference(arrow.element, f"{end}Ref")


class Ends:
    """An arrow's own reference decides. Failing that, the node that lists the arrow; then the drawing."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._listed: dict[tuple[End, str], list[Item]] = defaultdict(list)
        for node in document.all("node"):
            for end, name in _LISTS.items():
                for id in {unprefixed(content(entry)) for entry in children(node.element, name)} - {""}:
                    self._listed[end, id].append(node)

    def find(self, arrow: Item, end: End, *sorts: Sort) -> Item | None:
        document = self._document
        written = written_end(arrow, end)
        named = document.find(written, *sorts)
        if named:
            return named[0] if len(named) == 1 else self._choose(arrow, end, named)
        if other := document.find(written):
            return other[0]
        for found, how in ((self._listing(arrow, end), "lists it"), (self._drawn(arrow, end), "it touches")):
            if len(found) == 1:
                fault = f"at '{written}', which is not in the file" if written else "nowhere"
                document.note(f"Flow {arrow} {_VERBS[end]} {fault}; it was tied to {found[0]}, which {how}.")
                return found[0]
        return None

    def _choose(self, arrow: Item, end: End, named: list[Item]) -> Item:
        """The one meant, of several elements that share an id."""
        clues = (
            [item for item in named if item.sort == "node"],
            [item for item in named if item.parent is arrow.parent],
            self._listing(arrow, end),
            self._drawn(arrow, end),
        )
        for clue in map(set, clues):
            named = [item for item in named if item in clue] or named
        if len(named) == 1:
            return named[0]
        lines = " and ".join(str(item.line) for item in named[:4])
        cause = f"the flow {_VERBS[end]} at '{written_end(arrow, end)}', but lines {lines} both have this id"
        raise self._document.error(arrow, cause, "Give each element an id of its own.")

    def _listing(self, arrow: Item, end: End) -> list[Item]:
        return self._listed.get((end, unprefixed(arrow.written_id)), [])

    def _drawn(self, arrow: Item, end: End) -> list[Item]:
        edge = arrow.edge
        if edge is None:
            return []
        tied = self._document.find(edge.source if end == "source" else edge.target, "node", "participant")
        if len(tied) == 1 or len(edge.waypoints) < 2:
            return tied
        point = edge.waypoints[0 if end == "source" else -1]
        near = self._document.outlines.near(edge.plane, point)
        touched = dict.fromkeys(item for item, shape in near if touches(shape, point))
        # An arrow from a boundary event also starts within its activity.
        return [item for item in touched if item.kind == "boundary" and end == "source"] or list(touched)
