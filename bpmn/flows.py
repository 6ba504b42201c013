"""Sequence and message flows, mended so that each joins what the notation lets it join."""

from __future__ import annotations

from dataclasses import dataclass

from bpmn.document import Document, Item, unprefixed
from bpmn.elements import attribute, child, content
from bpmn.ends import End, Ends, written_end
from processmodel.model import ACTIVITIES, Flow


@dataclass(eq=False)
class Arrow:
    item: Item
    source: Item
    target: Item


@dataclass(frozen=True)
class Arrows:
    flows: tuple[Flow, ...]
    messages: tuple[Flow, ...]
    absorbed: dict[Item, Item]  # nodes that were moved to another process, each with the one it came from


def connect(document: Document, pools: dict[Item, Item]) -> Arrows:
    """All the arrows. `pools` gives the process of each participant."""
    ends = Ends(document)
    arrows = [arrow for item in document.all("flow") if (arrow := _sequence(document, ends, item))]
    arrows = _without_repeats(document, arrows)
    for arrow in arrows:
        _lift(document, arrow)
    sent = _messages_in_disguise(document, arrows)
    arrows = [arrow for arrow in arrows if arrow not in sent]
    absorbed = _join_pools(document, arrows)
    for arrow in arrows:
        _check_level(document, arrow)
    messages = [
        arrow for item in document.all("message_flow") if (arrow := _message(document, ends, item, pools))
    ]
    _note_missing_defaults(document, arrows)
    return Arrows(
        tuple(map(_flow, arrows)),
        tuple(_message_flow(document, arrow) for arrow in (*messages, *sent)),
        absorbed,
    )


def _sequence(document: Document, ends: Ends, item: Item) -> Arrow | None:
    source, target = ends.find(item, "source", "node"), ends.find(item, "target", "node")
    if source is None and target is None:
        document.note(f"Flow {item} joins nothing that is in the file; it was left out.")
        return None
    if any(end and end.tag in ("textAnnotation", "group") for end in (source, target)):
        document.note(f"Flow {item} leads to or from an annotation; it was read as an association.")
        return None
    return Arrow(item, _node(document, item, "source", source), _node(document, item, "target", target))


def _node(document: Document, flow: Item, end: End, found: Item | None) -> Item:
    if found is None:
        written = written_end(flow, end)
        cause = f"the flow's {end} '{written}' is not in the file" if written else f"the flow has no {end}"
        raise document.error(flow, cause, "Connect both ends of the arrow, or delete it.")
    if found.sort == "unknown":
        cause = f"<{found.tag}> is not an element of a BPMN 2.0 process, so it cannot be simulated"
        raise document.error(found, cause, "Replace it with a task, an event or a gateway.")
    if found.sort != "node":
        cause = f"the {end} of the sequence flow is {found}, a <{found.tag}>"
        remedy = "Connect it to a task, event or gateway. Data takes an association, a pool a message flow."
        raise document.error(flow, cause, remedy)
    return found


def _without_repeats(document: Document, arrows: list[Arrow]) -> list[Arrow]:
    """A flow declared both in a sub-process and around it would otherwise double the tokens."""
    first: dict[tuple[str, Item, Item], Arrow] = {}
    for arrow in arrows:
        key = (arrow.item.written_id or arrow.item.id, arrow.source, arrow.target)
        if first.setdefault(key, arrow) is not arrow:
            document.note(f"'{key[0]}' is written twice; it was read once.")
    return list(first.values())


def _lift(document: Document, arrow: Arrow) -> None:
    """An arrow to a sub-process's only start event, or from its only end event, means the sub-process."""
    source, target = arrow.source, arrow.target
    if source.parent is target.parent:
        return
    for new_source in _with_holder(source, "end"):
        for new_target in _with_holder(target, "start"):
            if new_source.parent is new_target.parent:
                arrow.source, arrow.target = new_source, new_target
                document.note(
                    f"Flow {arrow.item} crosses the border of a sub-process; "
                    f"it was read as leading from {new_source} to {new_target}."
                )
                return


def _with_holder(node: Item, kind: str) -> list[Item]:
    holder = node.parent
    if node.kind != kind or holder is None or holder.kind != "subprocess":
        return [node]
    return [node, holder] if len(holder.element.findall(node.element.tag)) == 1 else [node]


def _messages_in_disguise(document: Document, arrows: list[Arrow]) -> dict[Arrow, None]:
    """Sequence flows to something in another pool that can only be waiting for a message."""
    entered = {arrow.target for arrow in arrows if arrow.source.parent is arrow.target.parent}
    sent: dict[Arrow, None] = {}
    for arrow in arrows:
        source, target = arrow.source, arrow.target
        if source.process is target.process or source.kind not in (*ACTIVITIES, "throw", "end"):
            continue
        receives = target.tag == "receiveTask" or child(target.element, "messageEventDefinition") is not None
        waits = receives and target in entered and target.kind in ("task", "catch")
        if (waits or target.kind == "start") and child(arrow.item.element, "conditionExpression") is None:
            document.note(
                f"Sequence flow {arrow.item} leads to {target} in another pool; it was read as a message."
            )
            sent[arrow] = None
    return sent


def _join_pools(document: Document, arrows: list[Arrow]) -> dict[Item, Item]:
    """A pool without a start event that sequence flows lead into is a lane in all but name."""
    crossing = [arrow for arrow in arrows if arrow.source.process is not arrow.target.process]
    members: dict[Item | None, list[Item]] = {}
    for node in document.all("node") if crossing else ():
        members.setdefault(node.parent, []).append(node)
    started = {holder for holder, nodes in members.items() if any(node.kind == "start" for node in nodes)}
    origins: dict[Item, Item] = {}
    for arrow in crossing:
        kept, joined = arrow.source.process, arrow.target.process
        if (
            kept is joined
            or joined in started
            or (arrow.source.parent, arrow.target.parent) != (kept, joined)
        ):
            continue
        document.note(
            f"Sequence flow {arrow.item} leads to {arrow.target} in a pool that has no start event; "
            f"that pool was read as a lane of the pool of {arrow.source}."
        )
        for node in members.pop(joined):
            origins.setdefault(node, joined)
            node.parent = kept
            members[kept].append(node)
    return origins


def _check_level(document: Document, arrow: Arrow) -> None:
    source, target = arrow.source, arrow.target
    if source.process is not target.process:
        cause = f"the sequence flow from {source} to {target} leads from one pool to another"
        raise document.error(arrow.item, cause, "Draw a message flow, or make the pools lanes of one pool.")
    if source.parent is not target.parent:
        cause = f"the sequence flow from {source} to {target} crosses the border of a sub-process"
        raise document.error(arrow.item, cause, "End the arrow on the border, or move both ends to one side.")


def _message(document: Document, ends: Ends, item: Item, pools: dict[Item, Item]) -> Arrow | None:
    def party(end: End) -> Item | None:
        found = ends.find(item, end, "node", "participant", "process", "lane")
        if found is None or found.sort in ("node", "process"):
            return found
        return found.process if found.sort == "lane" else pools.get(found)

    source, target = party("source"), party("target")
    if source and target:
        return Arrow(item, source, target)
    known = f" from {source}" if source else f" to {target}" if target else ""
    document.note(f"Message flow {item}{known} has a loose end; it was left out.")
    return None


def _is_default(arrow: Arrow) -> bool:
    named = attribute(arrow.source.element, "default")
    return bool(named) and arrow.item.written_id in (named, unprefixed(named))


def _note_missing_defaults(document: Document, arrows: list[Arrow]) -> None:
    served = {arrow.source for arrow in arrows if _is_default(arrow)}
    for node in document.all("node"):
        if (named := attribute(node.element, "default")) and node not in served:
            document.note(f"The default flow of {node}, '{named}', does not leave it; it has no default.")


def _flow(arrow: Arrow) -> Flow:
    item = arrow.item
    condition = child(item.element, "conditionExpression")
    return Flow(
        item.id,
        arrow.source.id,
        arrow.target.id,
        item.name,
        condition=None if condition is None else content(condition),
        default=_is_default(arrow),
        waypoints=item.edge.waypoints if item.edge else (),
        line=item.line,
    )


def _message_flow(document: Document, arrow: Arrow) -> Flow:
    item = arrow.item
    message = document.definition(attribute(item.element, "messageRef"))
    name = item.name or ("" if message is None else attribute(message, "name"))
    waypoints = item.edge.waypoints if item.edge else ()
    return Flow(item.id, arrow.source.id, arrow.target.id, name, waypoints=waypoints, line=item.line)
