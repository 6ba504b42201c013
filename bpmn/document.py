"""The elements of a BPMN file, each with a unique id, and the references between them."""

from __future__ import annotations

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from lxml import etree

from bpmn.drawing import Edge, Outlines, Shape, drawn
from bpmn.elements import Element, attribute, line, namespace, tag
from bpmn.parsing import parse
from processmodel.errors import InputError
from processmodel.model import Bounds, Kind

Sort = Literal["process", "participant", "node", "lane", "flow", "message_flow", "passive", "unknown"]

MAX_ELEMENTS = 100_000

NODES: dict[str, tuple[Kind, str]] = {
    "task": ("task", ""),
    "userTask": ("task", "user"),
    "manualTask": ("task", "manual"),
    "serviceTask": ("task", "service"),
    "scriptTask": ("task", "script"),
    "businessRuleTask": ("task", "business_rule"),
    "sendTask": ("task", "send"),
    "receiveTask": ("task", "receive"),
    "subProcess": ("subprocess", ""),
    "transaction": ("subprocess", "transaction"),
    "adHocSubProcess": ("subprocess", "ad_hoc"),
    "callActivity": ("call", ""),
    "startEvent": ("start", ""),
    "endEvent": ("end", ""),
    "intermediateCatchEvent": ("catch", ""),
    "intermediateThrowEvent": ("throw", ""),
    "boundaryEvent": ("boundary", ""),
    "exclusiveGateway": ("exclusive", ""),
    "parallelGateway": ("parallel", ""),
    "inclusiveGateway": ("inclusive", ""),
    "complexGateway": ("complex", ""),
    "eventBasedGateway": ("event_gateway", ""),
}
_SORTS: dict[str, Sort] = {
    "process": "process",
    "participant": "participant",
    "lane": "lane",
    "sequenceFlow": "flow",
    "messageFlow": "message_flow",
}
_SPELLING = {name.lower(): name for name in (*NODES, *_SORTS)}
_GROUPINGS = {"collaboration", "laneSet", "childLaneSet"}
_NO_EFFECT = {
    "association", "auditing", "BPMNDiagram", "category", "categoryValueRef", "completionCondition",
    "correlationKey", "correlationProperty", "correlationSubscription", "dataInput", "dataInputAssociation",
    "dataObject", "dataObjectReference", "dataOutput", "dataOutputAssociation", "dataStore",
    "dataStoreReference", "documentation", "endPoint", "error", "escalation", "extension",
    "extensionElements", "flowNodeRef", "group", "humanPerformer", "import", "incoming", "interface",
    "ioBinding", "ioSpecification", "itemDefinition", "message", "messageFlowAssociation", "monitoring",
    "multiInstanceLoopCharacteristics", "outgoing", "participantAssociation", "partitionElement",
    "partnerEntity", "partnerRole", "performer", "potentialOwner", "processSimulationInfo", "property",
    "relationship", "resource", "resourceRole", "signal", "standardLoopCharacteristics", "supports",
    "supportedInterfaceRef", "textAnnotation",
}  # fmt: skip


@dataclass(eq=False)
class Item:
    """An element of the file."""

    element: Element
    sort: Sort
    tag: str
    parent: Item | None  # the process or sub-process that holds it
    written_id: str
    id: str = ""  # unique
    shapes: list[Shape] = field(default_factory=list)
    edge: Edge | None = None

    @property
    def name(self) -> str:
        return attribute(self.element, "name")

    @property
    def kind(self) -> Kind | None:
        return NODES[self.tag][0] if self.sort == "node" else None

    @property
    def line(self) -> int | None:
        return line(self.element)

    @property
    def bounds(self) -> Bounds | None:
        return self.shapes[0].bounds if self.shapes else None

    @property
    def process(self) -> Item:
        return self.parent.process if self.parent else self

    def __str__(self) -> str:
        return f"'{self.name or self.id}'"


class Document:
    """A parsed file, and the notes that reading it has given so far."""

    def __init__(self, data: bytes, file: str) -> None:
        self.file = file
        self.root, self.notes = parse(data, file)
        self.items: list[Item] = []
        self._by_id: dict[str, list[Item]] = defaultdict(list)
        self._seen: set[tuple[Item | None, bytes]] = set()
        self._collect(self.root, None)
        self._assign_ids()
        self._place()

    def all(self, sort: Sort) -> list[Item]:
        return [item for item in self.items if item.sort == sort]

    def find(self, reference: str, *sorts: Sort) -> list[Item]:
        """The items of these sorts that a reference may mean, with or without its prefix."""
        for id in (reference, unprefixed(reference)):
            if found := [item for item in self._by_id.get(id, ()) if not sorts or item.sort in sorts]:
                return found
        return []

    def definition(self, reference: str) -> Element | None:
        """The message, signal, global task or the like that a reference names."""
        found = self.find(reference, "passive")
        return found[0].element if found else None

    @cached_property
    def outlines(self) -> Outlines[Item]:
        return Outlines((item, shape) for item in self.all("node") for shape in item.shapes)

    def note(self, text: str) -> None:
        self.notes.append(text)

    def error(self, item: Item, cause: str, remedy: str) -> InputError:
        return InputError(cause, remedy, file=self.file, line=item.line, element=item.name or item.id)

    def _collect(self, holder: Element, parent: Item | None) -> None:
        for element in holder:
            name = _SPELLING.get(tag(element).lower(), tag(element))
            if name in _GROUPINGS:
                self._collect(element, parent)
                continue
            item = Item(element, self._sort(element, name), name, parent, attribute(element, "id"))
            if (item.sort == "passive" and not item.written_id) or self._is_repeated(item):
                continue
            self._add(item)
            if item.sort == "process" or item.kind == "subprocess":
                self._collect(element, item)
            elif item.sort in ("lane", "unknown") and self._is_bpmn(element) and "horeography" not in name:
                self._collect(element, parent)
            elif item.sort == "node":
                self._collect_strays(item)

    def _collect_strays(self, node: Item) -> None:
        """Flow elements written inside a task or an event, where the schema has no room for them."""
        for element in node.element:
            name = tag(element)
            if name in ("boundaryEvent", "sequenceFlow"):
                self._add(
                    Item(element, self._sort(element, name), name, node.parent, attribute(element, "id"))
                )
            elif name in NODES:
                cause = f"<{node.tag}> holds a <{name}>, as only a sub-process can"
                raise InputError(cause, "Make it a sub-process.", file=self.file, line=line(element))

    def _add(self, item: Item) -> None:
        if len(self.items) >= MAX_ELEMENTS:
            cause = f"the file has more than {MAX_ELEMENTS:,} elements"
            raise InputError(cause, "Export only the diagrams that you simulate.", file=self.file)
        if item.sort == "process":
            item.parent = None
        elif item.sort in ("node", "lane") and item.parent is None:
            cause = f"<{item.tag}> stands outside any process"
            raise self.error(item, cause, "Move it into a pool, or into a <process> element.")
        self.items.append(item)
        if item.written_id:
            self._by_id[item.written_id].append(item)

    def _is_bpmn(self, element: Element) -> bool:
        space = namespace(element)
        return space in ("", namespace(self.root)) or "/spec/BPMN/" in space or "undeclared:bpmn" in space

    def _sort(self, element: Element, name: str) -> Sort:
        if name in _NO_EFFECT or name.endswith("EventDefinition") or name.startswith("global"):
            return "passive"
        if not self._is_bpmn(element):
            return "unknown"
        return "node" if name in NODES else _SORTS.get(name, "unknown")

    def _is_repeated(self, item: Item) -> bool:
        """Whether the very same element has been written before in the same place."""
        twins = self._by_id.get(item.written_id)
        if not twins or item.sort == "passive":
            return False
        if len(twins) == 1:
            self._seen.add((twins[0].parent, etree.tostring(twins[0].element, with_tail=False)))
        key = (item.parent, etree.tostring(item.element, with_tail=False))
        if key in self._seen:
            self.note(f"'{item.name or item.written_id}' is written twice; it was read once.")
            return True
        self._seen.add(key)
        return False

    def _assign_ids(self) -> None:
        """Of those that share an id, a node keeps it before a pool, and a pool before an arrow."""
        order: tuple[Sort, ...] = ("node", "process", "participant", "flow", "message_flow", "lane")
        taken: set[str] = set()
        counts: Counter[str] = Counter()
        for item in (item for sort in order for item in self.all(sort)):
            item.id = stem = item.written_id or item.tag
            while item.id in taken or (item.id != item.written_id and item.id in self._by_id):
                counts[stem] += 1
                item.id = f"{stem}_{counts[stem] + 1}"
            taken.add(item.id)
            if item.written_id not in ("", item.id):
                self.note(f"The id '{stem}' is used again on line {item.line}; there it became '{item.id}'.")
        for item in self.items:
            item.id = item.id or item.written_id or item.tag

    def _place(self) -> None:
        """Elements that share an id take its shapes in the order of the file."""
        turns: Counter[tuple[str, bool]] = Counter()
        for reference, figure in drawn(self.root):
            is_shape = isinstance(figure, Shape)
            sorts: tuple[Sort, ...] = (
                ("node", "lane", "participant") if is_shape else ("flow", "message_flow")
            )
            if not (found := self.find(reference, *sorts)):
                continue
            item = found[turns[reference, is_shape] % len(found)]
            turns[reference, is_shape] += 1
            if isinstance(figure, Shape):
                item.shapes.append(figure)
            elif item.edge is None:
                item.edge = figure


def unprefixed(reference: str) -> str:
    """The id in a reference written as `prefix:id` or `file#id`."""
    return reference.rpartition(":")[2].rpartition("#")[2]
