"""Which lanes each node lies in."""

from __future__ import annotations

from collections import defaultdict

from bpmn.document import Document, Item
from bpmn.elements import attribute, child, children, content
from processmodel.model import Lane


class Lanes:
    """A lane's own list of nodes decides; the drawing places those that it leaves out."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._lanes = document.all("lane")
        by_element = {lane.element: lane for lane in self._lanes}
        self._chains: dict[Item, tuple[Item, ...]] = {}  # a lane, then the lanes around it
        self._listing: dict[Item, list[Item]] = defaultdict(list)
        self._within: dict[Item | None, list[Item]] = defaultdict(list)
        for lane in self._lanes:
            around = (by_element.get(element) for element in lane.element.iterancestors())
            self._chains[lane] = (lane, *(outer for outer in around if outer))
            self._within[lane.parent].append(lane)
            for entry in children(lane.element, "flowNodeRef"):
                named = document.find(content(entry), "node")
                for node in [node for node in named if node.process is lane.process] or named:
                    self._listing[node].append(lane)
        self._holders = {node: node.parent for node in document.all("node")}
        for node in self._holders:
            if written_in := by_element.get(next(node.element.iterancestors())):
                self._listing[node].append(written_in)
        self._around: dict[Item, tuple[Item, ...]] = {}

    def lanes(self) -> tuple[Lane, ...]:
        return tuple(Lane(lane.id, self._name(lane), lane.process.id, lane.bounds) for lane in self._lanes)

    def of(self, node: Item) -> tuple[str, ...]:
        """The names of a node's lanes, innermost first."""
        return tuple(dict.fromkeys(filter(None, map(self._name, self.around(node)))))

    def around(self, node: Item) -> tuple[Item, ...]:
        """The lanes themselves, named or not."""
        if node not in self._around:
            holder = self._holders[node]
            inherited = self.around(holder) if holder and holder.sort == "node" else ()
            lane = self._innermost(node)
            outer = inherited if lane is None or lane.parent is holder else ()
            self._around[node] = (self._chains[lane] if lane else ()) + outer
        return self._around[node]

    def _innermost(self, node: Item) -> Item | None:
        listed = self._deepest(self._listing.get(node, []))
        drawn = self._deepest([lane for lane in self._within[self._holders[node]] if _holds(lane, node)])
        agreed = [lane for lane in drawn if not listed or set(listed) & set(self._chains[lane])]
        found = agreed or listed
        if len(found) > 1 and node.kind == "task":
            self._document.note(f"{node} lies in both lanes {found[0]} and {found[1]}; the first was used.")
        return found[0] if found else None

    def _deepest(self, lanes: list[Item]) -> list[Item]:
        around = {outer for lane in lanes for outer in self._chains[lane][1:]}
        return [lane for lane in dict.fromkeys(lanes) if lane not in around]

    def _name(self, lane: Item) -> str:
        if lane.name:
            return lane.name
        partition = child(lane.element, "partitionElement")
        if partition is None:
            partition = self._document.definition(attribute(lane.element, "partitionElementRef"))
        return "" if partition is None else attribute(partition, "name")


def _holds(lane: Item, node: Item) -> bool:
    return any(outer.holds(inner) for outer in lane.shapes for inner in node.shapes)
