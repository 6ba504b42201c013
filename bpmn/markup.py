"""What writing a BPMN file needs: its namespaces, elements, and ids that every modeller accepts."""

from __future__ import annotations

import re

from lxml import etree

from bpmn.elements import Element
from processmodel.layout.text import writable
from processmodel.model import ProcessModel

NAMESPACES = {
    "bpmn": "http://www.omg.org/spec/BPMN/20100524/MODEL",
    "bpmndi": "http://www.omg.org/spec/BPMN/20100524/DI",
    "dc": "http://www.omg.org/spec/DD/20100524/DC",
    "di": "http://www.omg.org/spec/DD/20100524/DI",
    "xsi": "http://www.w3.org/2001/XMLSchema-instance",
    "repairsim": "urn:repairsim",
}

# The schema allows any alphabet in an id, but Camunda Modeler drops elements whose ids are not ASCII.
VALID_ID = re.compile(r"[A-Za-z_][\w.-]*", re.ASCII)


def qualified(name: str) -> str:
    """lxml's form of a name such as "dc:Bounds". One without a prefix is BPMN's own."""
    prefix, _, local = name.rpartition(":")
    return f"{{{NAMESPACES[prefix or 'bpmn']}}}{local}"


def add(parent: Element, tag: str, content: str = "", /, **attributes: str | float | None) -> Element:
    """A new last child. Attributes that are None or blank are left out."""
    element = etree.SubElement(parent, qualified(tag))
    element.text = writable(content) or None
    for name, value in attributes.items():
        if value is not None and value != "":
            element.set(name, _written(value))
    return element


def _written(value: str | float) -> str:
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, float):
        return f"{value:.2f}".rstrip("0").rstrip(".")
    return writable(str(value))


class Ids:
    """The id that each thing has in the file: its own if that is valid and free."""

    def __init__(self, model: ProcessModel) -> None:
        arrows = (flow.id for flow in (*model.flows, *model.messages))
        ids = [("shape", id) for id in (*model.nodes, *model.processes)]
        ids += [("arrow", id) for id in arrows] + [("lane", lane.id) for lane in model.lanes]
        valid = {id: (sort, id) for sort, id in reversed(ids) if VALID_ID.fullmatch(id)}
        self._taken = set(valid) | {node.calls for node in model.nodes.values()}
        self._counts: dict[str, int] = {}
        self._ids = {key: key[1] if valid.get(key[1]) == key else self.fresh(key[1]) for key in ids}

    def __getitem__(self, id: str) -> str:
        """Of a node or a process."""
        return self._ids["shape", id]

    def arrow(self, id: str) -> str:
        return self._ids["arrow", id]

    def lane(self, id: str) -> str:
        return self._ids["lane", id]

    @property
    def changed(self) -> dict[str, str]:
        return {old: new for (_, old), new in self._ids.items() if old != new}

    def fresh(self, wish: str) -> str:
        stem = re.sub(r"[^\w.-]+", "_", wish, flags=re.ASCII).strip("_")
        id = stem = stem if VALID_ID.fullmatch(stem) else f"id_{stem}".rstrip("_")
        while id in self._taken:
            self._counts[stem] = self._counts.get(stem, 1) + 1
            id = f"{stem}_{self._counts[stem]}"
        self._taken.add(id)
        return id
