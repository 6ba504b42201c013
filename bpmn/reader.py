"""A BPMN file to a process model."""

from __future__ import annotations

from pathlib import PureWindowsPath

from bpmn.boundaries import attach
from bpmn.document import Document, Item
from bpmn.elements import attribute, child
from bpmn.flows import connect
from bpmn.lanes import Lanes
from bpmn.nodes import node
from bpmn.outlines import with_outlines
from processmodel.errors import InputError
from processmodel.model import Node, Process, ProcessModel


def read(data: bytes, file: str) -> ProcessModel:
    """The model in a BPMN 2.0 file. What was mended or left out is in its `notes`.

    `file` is only a name for messages. Raises InputError where the meaning is not clear.
    """
    document = Document(data, file)
    _require_nodes(document)
    pools = _pools(document)
    hosts = attach(document)
    lanes = Lanes(document)
    arrows = connect(document, pools)
    shown = {process: participant for participant, process in reversed(pools.items())}
    nodes = {}
    for item in document.all("node"):
        names = lanes.of(hosts.get(item, item))
        if (origin := _origin(item, arrows.absorbed)) and (pool := _process(origin, shown).name):
            names += (pool,)
        nodes[item.id] = node(document, item, names, hosts.get(item))
    _note_unknown(document)
    return ProcessModel(
        name=PureWindowsPath(file).stem,
        file=file,
        processes=_processes(
            document, shown, nodes, {end for m in arrows.messages for end in (m.source, m.target)}
        ),
        nodes=with_outlines(nodes, document),
        flows=arrows.flows,
        messages=arrows.messages,
        lanes=lanes.lanes(),
        notes=tuple(dict.fromkeys(document.notes)),
    )


def _require_nodes(document: Document) -> None:
    for item in document.all("unknown"):
        if "horeography" in item.tag and not any(node.kind == "task" for node in document.all("node")):
            cause = "the file holds a choreography, which shows messages but not the work"
            raise document.error(item, cause, "Draw the work as a process or a collaboration of pools.")
    if not document.all("node"):
        others = sorted({f"<{item.tag}>" for item in document.all("unknown")})
        cause = "the file holds no task, event or gateway" + (
            f", only {', '.join(others[:5])}" if others else ""
        )
        raise InputError(cause, "Draw the process, or export the diagram that holds it.", file=document.file)


def _pools(document: Document) -> dict[Item, Item]:
    """The process of each participant; a collapsed pool stands for its own."""
    pools: dict[Item, Item] = {}
    taken: set[Item] = set()
    for participant in document.all("participant"):
        reference = attribute(participant.element, "processRef")
        named = document.find(reference, "process")
        if reference and not named:
            document.note(
                f"The process of pool {participant} is not in the file; the pool was read as collapsed."
            )
        pools[participant] = ([each for each in named if each not in taken] or named or [participant])[0]
        taken.add(pools[participant])
        many = child(participant.element, "participantMultiplicity")
        if many is not None and attribute(many, "maximum") != "1":
            document.note(f"Pool {participant} is marked as several participants; it was read as one.")
    return pools


def _origin(item: Item | None, absorbed: dict[Item, Item]) -> Item | None:
    while item and item not in absorbed:
        item = item.parent
    return absorbed[item] if item else None


def _process(item: Item, shown: dict[Item, Item]) -> Process:
    pool = shown.get(item)
    return (
        Process(item.id, pool.name or item.name, True, pool.bounds) if pool else Process(item.id, item.name)
    )


def _processes(
    document: Document, shown: dict[Item, Item], nodes: dict[str, Node], parties: set[str]
) -> dict[str, Process]:
    used = parties | {node.parent for node in nodes.values()} | {node.calls for node in nodes.values()}
    processes = {}
    for item in document.items:
        if item in shown or (item.sort == "process" and item.id in used):
            processes[item.id] = _process(item, shown)
        elif item.sort == "process":
            document.note(f"Process {item} is empty; it was left out.")
    return processes


def _note_unknown(document: Document) -> None:
    for item in document.all("unknown"):
        document.note(
            f"<{item.tag}> {item} on line {item.line} is not part of a process's flow; it was left out."
        )
