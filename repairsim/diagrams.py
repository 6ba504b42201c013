"""Reading a diagram file, with the processes that it calls in other files."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import bpmn
from processmodel import idef0
from processmodel.errors import InputError
from processmodel.model import Flow, Node, ProcessModel
from processmodel.names import Names, quoted
from repairsim.files import beside, read_bytes
from repairsim.model import Model

_MOST_NEIGHBOURS = 500
_IDEF0_SUFFIXES = (".idef0", ".idl", ".rsf", ".bp1", ".vsd", ".vsdx")


def read_model(path: str | os.PathLike[str]) -> ProcessModel:
    """The process model in a diagram file. `.graph` is its networkx graph."""
    return Model.of(read_diagram(Path(path)))


def read_diagram(path: Path) -> ProcessModel | idef0.Idef0Model:
    """A diagram in its own notation. The file's name only decides which reader explains a refusal."""
    data = read_bytes(path)
    named = path.suffix.lower() in _IDEF0_SUFFIXES and b"definitions" not in data.replace(b"\0", b"")
    reader = idef0.read if named or idef0.recognises(data) else bpmn.read
    return reader(data, str(path))


def read_details(
    details: Mapping[str, str], calls: Mapping[str, str], folder: Path
) -> dict[str, ProcessModel]:
    """The BPMN diagram of each IDEF0 box that a study details."""
    found = {}
    for box, file in details.items():
        path = beside(folder, file)
        try:
            data = read_bytes(path)
        except InputError as error:
            raise InputError(f"{file}: {error.cause}", error.remedy, key=("details", box)) from None
        found[box] = bpmn.read(data, str(path))
    names = {box: _callers(model) for box, model in found.items()}
    for name in calls:
        if not any(each.matches(name) for each in names.values()):
            raise InputError(
                f"no detail has a call activity '{name}'", "Check its name.", key=("calls", name)
            )
    return {
        box: with_called(
            model, {name: file for name, file in calls.items() if names[box].matches(name)}, folder
        )
        for box, model in found.items()
    }


def _callers(model: ProcessModel) -> Names:
    return Names("call activity", {id: node.name for id, node in model.nodes.items() if node.kind == "call"})


def with_called(model: ProcessModel, calls: Mapping[str, str], folder: Path) -> ProcessModel:
    """The model and every process that it calls: from the file in `calls`, or else from one beside it."""
    callers = _callers(model)
    chosen = {callers.find(name, ("calls", name)): beside(folder, file) for name, file in calls.items()}
    tried: set[str] = set()
    adopted: dict[tuple[Path, str], str] = {}
    while node := next((each for each in _unresolved(model, chosen) if each.id not in tried), None):
        tried.add(node.id)
        homes = [chosen[node.id]] if node.id in chosen else _homes(node, model)
        if len(homes) == 1:
            model = _link(model, node, homes[0], adopted)
        elif homes:
            files = quoted(home.name for home in homes)
            note = f"'{model.labels[node.id]}' could call a process in {files}; choose one under 'calls'."
            model = replace(model, notes=(*model.notes, note))
    return model


def _filled(model: ProcessModel) -> list[str]:
    parents = {node.parent for node in model.nodes.values()}
    return [id for id in model.processes if id in parents]


def _unresolved(model: ProcessModel, chosen: Mapping[str, Path]) -> list[Node]:
    filled = _filled(model)
    return [n for n in model.nodes.values() if n.kind == "call" and (n.id in chosen or n.calls not in filled)]


def _homes(caller: Node, model: ProcessModel) -> list[Path]:
    """The BPMN files beside the caller's that hold the process it names."""
    own, homes = Path(caller.file or model.file), []
    neighbours = sorted(path for path in own.parent.iterdir() if path.suffix.lower() in (".bpmn", ".bpmn2"))
    for path in neighbours[:_MOST_NEIGHBOURS] if caller.calls else ():
        try:
            data = read_bytes(path, counts=False)
            mentioned = caller.calls.encode() in data.replace(b"\0", b"") or not caller.calls.isascii()
            if path != own and mentioned and caller.calls in _filled(bpmn.read(data, str(path))):
                homes.append(path)
        except InputError:
            continue  # somebody else's file; if it was the one, the call is reported as unresolved
    return homes


def _link(
    model: ProcessModel, caller: Node, path: Path, adopted: dict[tuple[Path, str], str]
) -> ProcessModel:
    other = read_model(path)
    filled = _filled(other)
    if caller.calls not in filled and len(filled) != 1:
        cause = f"{path.name} has no process '{caller.calls}', and {len(filled)} others to choose from"
        raise InputError(cause, "Set the called element in the diagram.", key=("calls", caller.name))
    process = caller.calls if caller.calls in filled else filled[0]
    note = f"'{model.labels[caller.id]}' runs the process '{process}' of {path.name}."
    if (path, process) not in adopted:
        model, adopted[path, process] = _adopt(model, other, process)
    nodes = model.nodes | {caller.id: replace(caller, calls=adopted[path, process])}
    return replace(model, nodes=nodes, notes=(*model.notes, note))


def _adopt(model: ProcessModel, other: ProcessModel, process: str) -> tuple[ProcessModel, str]:
    """The model with one process of another file, and those that it calls there, under ids of their own."""
    wanted, filled = [process], _filled(other)
    for id in wanted:
        called = {node.calls for node in other.nodes.values() if other.process_of(node.id) == id}
        wanted += sorted(called & set(filled) - set(wanted))
    taken = {*model.nodes, *model.processes, *(flow.id for flow in model.flows)}

    def own(id: str) -> str:
        while id in taken:
            id = f"{Path(other.file).stem}.{id}"
        return id

    nodes = {
        own(id): replace(
            node,
            id=own(id),
            parent=own(node.parent),
            attached_to=node.attached_to and own(node.attached_to),
            calls=own(node.calls) if node.calls in wanted else node.calls,
            bounds=None,
            file=other.file,
        )
        for id, node in other.nodes.items()
        if other.process_of(id) in wanted
    }

    def moved(flow: Flow) -> Flow:
        return replace(flow, id=own(flow.id), source=own(flow.source), target=own(flow.target), waypoints=())

    processes = {
        own(id): replace(other.processes[id], id=own(id), bounds=None, pooled=False) for id in wanted
    }
    left_out = f"The message flows of {Path(other.file).name}, and any other pools in it, are left out."
    joined = replace(
        model,
        processes=model.processes | processes,
        nodes=model.nodes | nodes,
        flows=(*model.flows, *(moved(flow) for flow in other.flows if own(flow.source) in nodes)),
        notes=(*model.notes, *other.notes, *[left_out] * bool(other.messages)),
    )
    return joined, own(process)
