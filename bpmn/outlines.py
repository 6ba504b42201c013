"""Decomposed IDEF0 boxes in a BPMN file.

Arrows cross their borders freely, which a sub-process forbids, so each is a group. An attribute of ours
on a node or a group names the group that it belongs to.
"""

from __future__ import annotations

from dataclasses import replace

from bpmn.document import Document
from bpmn.elements import Element, attribute, descendants
from bpmn.markup import Ids, add, qualified
from processmodel.model import Node, ProcessModel

_OUTLINE = qualified("repairsim:outline")


def add_outlines(root: Element, model: ProcessModel, ids: Ids) -> None:
    """Groups for the outlines of a model whose processes are written."""
    outlines = [node for node in model.nodes.values() if node.variant == "outline"]
    if not outlines:
        return
    written = {element.get("id"): element for element in root.iter("*")}
    category = add(root, "category", id=ids.fresh("Category"), name="IDEF0")
    for node in outlines:
        value = add(category, "categoryValue", id=ids.fresh(f"{node.id}_name"), value=node.name)
        group = add(written[ids[node.parent]], "group", id=ids[node.id], categoryValueRef=value.get("id"))
        group.set(_OUTLINE, "")
        written[ids[node.id]] = group
    for node in model.nodes.values():
        if node.outline:
            written[ids[node.id]].set(_OUTLINE, ids[node.outline])


def with_outlines(nodes: dict[str, Node], document: Document) -> dict[str, Node]:
    """The nodes read from a file, with the outlines that `add_outlines` wrote into it."""
    marked = [item for item in document.items if item.element.get(_OUTLINE) is not None]
    if not marked:
        return nodes
    values = descendants(document.root, "categoryValue")
    names = {attribute(value, "id"): attribute(value, "value") for value in values}
    outlines: dict[str, Node] = {}
    for item in marked:
        if item.tag == "group" and item.parent and item.id not in nodes and item.id not in outlines:
            name = names.get(attribute(item.element, "categoryValueRef"), "")
            outer = item.element.get(_OUTLINE, "")
            outer = outer if outer in outlines else ""
            outlines[item.id] = Node(item.id, name, "subprocess", item.parent.id, "outline", outline=outer)
    grouped = {
        item.id: replace(nodes[item.id], outline=outer)
        for item in marked
        if item.sort == "node" and (outer := item.element.get(_OUTLINE, "")) in outlines
    }
    return outlines | nodes | grouped
