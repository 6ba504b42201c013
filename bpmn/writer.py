"""A process model to a BPMN 2.0 file."""

from __future__ import annotations

from lxml import etree

from bpmn.document import NODES
from bpmn.elements import Element
from bpmn.markup import NAMESPACES, VALID_ID, Ids, add, qualified
from bpmn.outlines import add_outlines
from bpmn.planes import add_planes
from processmodel.layout import laid_out
from processmodel.layout.lanes import LaneTree
from processmodel.layout.pieces import sheets
from processmodel.layout.text import writable
from processmodel.model import ACTIVITIES, Flow, Loop, Node, ProcessModel, Timer, Trigger
from processmodel.wiring import Wiring

WITH_DEFAULT = (*ACTIVITIES, "exclusive", "inclusive", "complex")

_TAGS = {identity: tag for tag, identity in NODES.items()}
_ZEEBE = "http://camunda.org/schema/zeebe/1.0"


def write(model: ProcessModel) -> bytes:
    """The model as BPMN 2.0 XML with diagram positions, which are worked out where it has none."""
    root = _Writer(laid_out(model)).root
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", pretty_print=True)


class _Writer:
    def __init__(self, model: ProcessModel) -> None:
        self._wiring, self._ids = Wiring(model), Ids(model)
        self._model = model = self._wiring.model
        self._tree = LaneTree(model)
        self._shared: dict[tuple[str, str], str] = {}
        self._listed: dict[str, list[str]] = {id: [] for id in self._tree.lanes}
        for node in model.nodes.values():
            if lane := self._tree.lane_of.get(node.attached_to or node.id):
                self._listed[lane].append(node.id)
        self._flows: dict[str, list[Flow]] = {id: [] for id in self._wiring.members}
        for flow in model.flows:
            self._flows[model.nodes[flow.source].parent].append(flow)
        self.root = etree.Element(qualified("definitions"), nsmap=NAMESPACES)
        self.root.attrib.update({"id": self._ids.fresh("Definitions"), "name": writable(model.name)})
        self.root.attrib.update({"targetNamespace": "urn:repairsim:model", "exporter": "repairsim"})
        self._called = {node.calls for node in model.nodes.values()}
        self._pools = {
            id: self._ids.fresh(f"Pool_{self._ids[id]}") if self._has_process(id) else self._ids[id]
            for id, process in model.processes.items()
            if process.pooled
        }
        collaboration = self._collaboration() if self._pools or model.messages else ""
        for id in filter(self._has_process, model.processes):
            name = model.processes[id].name
            self._content(add(self.root, "process", id=self._ids[id], name=name, isExecutable=False), id)
        add_outlines(self.root, self._wiring.whole, self._ids)
        add_planes(self.root, self._wiring, self._ids, self._pools, self._subjects(collaboration))

    def _has_process(self, id: str) -> bool:
        """A collapsed pool has none."""
        filled = self._wiring.members[id] or self._tree.children.get(id)
        return bool(filled) or id in self._called or not self._model.processes[id].pooled

    def _subjects(self, collaboration: str) -> dict[str, list[str]]:
        """The element that each diagram shows, with the containers that are drawn on it."""
        talking = {self._model.process_of(flow.source) for flow in self._model.messages}
        return {
            collaboration if set(sheet) & {*self._pools, *talking} else self._ids[sheet[0]]: sheet
            for sheet in sheets(self._wiring)
        }

    def _collaboration(self) -> str:
        ids, own = self._ids, self._ids.fresh("Collaboration")
        element = add(self.root, "collaboration", id=own)
        for id, pool in self._pools.items():
            process = ids[id] if self._has_process(id) else None
            add(element, "participant", id=pool, name=self._model.processes[id].name, processRef=process)
        for flow in self._model.messages:
            source, target = (self._pools.get(end) or ids[end] for end in (flow.source, flow.target))
            ends = {"sourceRef": source, "targetRef": target}
            add(element, "messageFlow", id=ids.arrow(flow.id), name=flow.name, **ends)
        return own

    def _content(self, element: Element, container: str) -> None:
        ids = self._ids
        self._lanes(element, container, "laneSet")
        for node in self._wiring.members[container]:
            self._node(element, node)
        for flow in self._flows[container]:
            ends = {"sourceRef": ids[flow.source], "targetRef": ids[flow.target]}
            arrow = add(element, "sequenceFlow", id=ids.arrow(flow.id), name=flow.name, **ends)
            if flow.condition is not None:
                _expression(arrow, "conditionExpression", flow.condition)

    def _lanes(self, element: Element, parent: str, tag: str) -> None:
        if lanes := self._tree.children.get(parent):
            group = add(element, tag, id=self._ids.fresh("LaneSet"))
            for id in lanes:
                lane = add(group, "lane", id=self._ids.lane(id), name=self._tree.lanes[id].name)
                for member in (node for each in (id, *self._tree.under(id)) for node in self._listed[each]):
                    add(lane, "flowNodeRef", self._ids[member])
                self._lanes(lane, id, "childLaneSet")

    def _node(self, parent: Element, node: Node) -> None:
        ids, wiring = self._ids, self._wiring
        tag = _TAGS.get((node.kind, node.variant)) or _TAGS[node.kind, ""]
        element = add(parent, tag, id=ids[node.id], name=node.name, **self._attributes(node))
        if node.calls and element.get("calledElement") is None:
            # An expression is no QName, so it goes where Camunda 8 keeps it.
            holder, called = add(element, "extensionElements"), {"processId": writable(node.calls)}
            etree.SubElement(holder, f"{{{_ZEEBE}}}calledElement", called, nsmap={"zeebe": _ZEEBE})
        for name, flows in (("incoming", wiring.incoming), ("outgoing", wiring.outgoing)):
            for flow in flows[node.id]:
                add(element, name, ids.arrow(flow.id))
        for trigger in node.triggers:
            self._trigger(element, trigger)
        for mechanism in node.mechanisms if node.kind in ACTIVITIES else ():
            performer = add(element, "performer", id=ids.fresh("Performer"), name=mechanism)
            add(performer, "resourceRef", self._definition("resource", mechanism))
        if node.loop:
            _loop(element, node.loop)
        if node.kind == "subprocess":
            self._content(element, node.id)

    def _attributes(self, node: Node) -> dict[str, str | bool | None]:
        default = next((flow for flow in self._wiring.outgoing[node.id] if flow.default), None)
        called = self._ids[node.calls] if node.calls in self._model.processes else node.calls
        catches = node.kind in ("start", "catch", "boundary")
        return {
            "default": self._ids.arrow(default.id) if default and node.kind in WITH_DEFAULT else None,
            "calledElement": called if VALID_ID.fullmatch(called) else None,
            "attachedToRef": node.attached_to and self._ids[node.attached_to],
            "cancelActivity": False if node.kind == "boundary" and not node.interrupting else None,
            "isInterrupting": False if node.kind == "start" and not node.interrupting else None,
            "parallelMultiple": (node.all_triggers and catches) or None,
            "isForCompensation": (node.compensates and node.kind in ACTIVITIES) or None,
            "triggeredByEvent": node.variant == "event" or None,
            "eventGatewayType": "Parallel" if node.variant == "parallel" else None,
        }

    def _trigger(self, event: Element, trigger: Trigger) -> None:
        kind = trigger.kind
        element = add(event, f"{kind}EventDefinition", id=self._ids.fresh(f"{kind.title()}Definition"))
        if kind == "link":
            element.set("name", writable(trigger.name))
        elif kind == "conditional":
            _expression(element, "condition", "")
        elif trigger.timer:
            _expression(element, _timer_tag(trigger.timer), trigger.timer.text)
        elif trigger.name and kind in ("message", "signal", "error", "escalation"):
            element.set(f"{kind}Ref", self._definition(kind, trigger.name))

    def _definition(self, tag: str, name: str) -> str:
        """The id of the file's one message, signal, error, escalation or resource of this name."""
        if (tag, name) not in self._shared:
            self._shared[tag, name] = id = self._ids.fresh(tag.title())
            code = {f"{tag}Code": name} if tag in ("error", "escalation") else {}
            add(self.root, tag, id=id, name=name, **code)
        return self._shared[tag, name]


def _expression(parent: Element, tag: str, text: str) -> None:
    add(parent, tag, text).set(qualified("xsi:type"), "bpmn:tFormalExpression")


def _timer_tag(timer: Timer) -> str:
    cron = "*" in timer.text
    if timer.repeats != 1 or cron or timer.text.upper().startswith("R1/"):
        return "timeCycle"
    return "timeDate" if timer.date else "timeDuration"


def _loop(activity: Element, loop: Loop) -> None:
    if loop.kind == "standard":
        before = loop.test_before or None
        marker = add(activity, "standardLoopCharacteristics", testBefore=before, loopMaximum=loop.count)
    else:
        marker = add(activity, "multiInstanceLoopCharacteristics", isSequential=loop.kind == "sequential")
        if loop.count:
            _expression(marker, "loopCardinality", str(loop.count))
    if loop.condition:
        _expression(
            marker, "loopCondition" if loop.kind == "standard" else "completionCondition", loop.condition
        )
