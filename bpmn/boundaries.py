"""Which activity each boundary event sits on."""

from __future__ import annotations

from bpmn.document import Document, Item, unprefixed
from bpmn.elements import reference
from bpmn.ends import written_end
from processmodel.model import ACTIVITIES


def attach(document: Document) -> dict[Item, Item]:
    """The activity of each boundary event, which is moved beside it if it was declared elsewhere."""
    hosts = {}
    entered = {unprefixed(written_end(flow, "target")) for flow in document.all("flow")}
    for event in [item for item in document.all("node") if item.kind == "boundary"]:
        if event.written_id in entered and not _drawn_under(document, event) and _is_adrift(document, event):
            document.note(f"Boundary event {event} stands in the flow, on no border; it was read as waiting.")
            event.tag = "intermediateCatchEvent"
            continue
        hosts[event] = host = _host(document, event)
        if event.parent is not host.parent:
            document.note(f"Boundary event {event} is declared apart from {host}; it was moved beside it.")
            event.parent = host.parent
    return hosts


def _attachment(event: Item) -> str:
    return reference(event.element, "attachedToRef")


def _is_adrift(document: Document, event: Item) -> bool:
    """Whether it is attached to nothing but the sub-process that it stands in."""
    return all(item is event.parent for item in document.find(_attachment(event), "node"))


def _host(document: Document, event: Item) -> Item:
    written = _attachment(event)
    named = [item for item in document.find(written, "node") if item.kind in ACTIVITIES]
    if len(named) > 1:
        named = [item for item in named if item.parent is event.parent] or named
    if len(named) == 1:
        return named[0]
    under = [item for item in _drawn_under(document, event) if not named or item in named]
    if len(under) == 1:
        document.note(f"Boundary event {event} names no single activity; it is drawn on {under[0]}.")
        return under[0]
    fault = f"'{written}', the id of several activities" if named else f"'{written}', which is no activity"
    cause = f"the boundary event is attached to {fault if written else 'nothing'}"
    raise document.error(event, cause, "Drop it on the border of a task or sub-process, or delete it.")


def _drawn_under(document: Document, event: Item) -> set[Item]:
    return {
        item
        for own in event.shapes
        for item, shape in document.outlines.near(own.plane, own.centre)
        if item.kind in ACTIVITIES and abs(shape.outside_by(own.centre)) <= own.bounds.width / 2
    }
