"""Activities, events and gateways."""

from __future__ import annotations

import re

from bpmn.document import NODES, Document, Item, unprefixed
from bpmn.elements import Element, attribute, child, children, content, flag, tag
from bpmn.triggers import triggers
from processmodel.model import ACTIVITIES, EVENTS, Kind, Loop, Node


def node(document: Document, item: Item, lanes: tuple[str, ...], host: Item | None) -> Node:
    """The node of an item; `host` is the activity of a boundary event."""
    assert item.parent
    element = item.element
    kind, variant, name, calls = _identity(document, item)
    _note_what_is_not_run(document, item)
    return Node(
        item.id,
        name,
        kind,
        item.parent.id,
        variant,
        lanes,
        triggers=triggers(document, item) if kind in EVENTS else (),
        all_triggers=flag(element, "parallelMultiple"),
        attached_to=host.id if host else "",
        interrupting=flag(element, "cancelActivity" if kind == "boundary" else "isInterrupting", True),
        loop=_loop(document, item) if kind in ACTIVITIES else None,
        calls=calls,
        compensates=flag(element, "isForCompensation"),
        bounds=item.bounds,
        line=item.line,
    )


def _identity(document: Document, item: Item) -> tuple[Kind, str, str, str]:
    """Kind, variant, name and the process called."""
    kind, variant = NODES[item.tag]
    if kind == "subprocess" and flag(item.element, "triggeredByEvent"):
        variant = "event"
    if kind == "event_gateway" and attribute(item.element, "eventGatewayType").lower() == "parallel":
        variant = "parallel"
    if kind != "call":
        return kind, variant, item.name, ""
    called = _called(item.element)
    if processes := document.find(called, "process"):
        return kind, variant, item.name, processes[0].id
    task = document.definition(called)
    if task is not None and (typed := re.fullmatch(r"global(\w*Task)", tag(task))):
        _, variant = NODES.get(typed[1][0].lower() + typed[1][1:], ("task", ""))
        return "task", variant, item.name or attribute(task, "name"), ""
    return kind, variant, item.name, called if "{" in called else unprefixed(called)


def _called(call: Element) -> str:
    if called := attribute(call, "calledElement"):
        return called
    for holder in (call, *children(call, "extensionElements")):
        for extension in children(holder, "calledElement"):
            if called := attribute(extension, "processId") or content(extension):
                return called
    return ""


def _loop(document: Document, item: Item) -> Loop | None:
    marker = child(item.element, "standardLoopCharacteristics", "multiInstanceLoopCharacteristics")
    if marker is None:
        return None
    if tag(marker) == "standardLoopCharacteristics":
        most = _count(document, item, attribute(marker, "loopMaximum"), "loop maximum")
        return Loop("standard", most, content(child(marker, "loopCondition")), flag(marker, "testBefore"))
    if (
        marker.get("oneBehaviorEventRef")
        or marker.get("noneBehaviorEventRef")
        or child(marker, "complexBehaviorDefinition") is not None
    ):
        document.note(f"The events that the instances of {item} throw as they finish are not simulated.")
    count = _count(document, item, content(child(marker, "loopCardinality")), "number of instances")
    finish = content(child(marker, "completionCondition"))
    return Loop("sequential" if flag(marker, "isSequential") else "parallel", count, finish)


def _count(document: Document, item: Item, text: str, what: str) -> int | None:
    """Modellers write 0 for a count that was never filled in."""
    number = re.fullmatch(r"(?:[$#]\{|=)? ?(\d{1,15})(?:\.0+)? ?\}?", text)
    if number and int(number[1]):
        return int(number[1])
    if text:
        document.note(f"The {what} of {item} is '{text}', not a positive number; it was read as not given.")
    return None


def _note_what_is_not_run(document: Document, item: Item) -> None:
    for quantity in ("startQuantity", "completionQuantity"):
        if (value := attribute(item.element, quantity)) not in ("", "0", "1"):
            document.note(f"{item} has {quantity} {value}, which is not simulated: it was read as 1.")
    if flag(item.element, "instantiate"):
        document.note(f"{item} is marked as starting its process; only its arrows say when it runs.")
    for name in ("completionCondition", "activationCondition"):
        if text := content(child(item.element, name)):
            document.note(f"The {name} of {item}, '{text}', is not evaluated.")
