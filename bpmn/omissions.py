"""What a conversion does not carry over, said so that the user need not find it out."""

from __future__ import annotations

from collections import Counter

from bpmn.elements import content, tag
from bpmn.markup import Ids
from bpmn.parsing import parse
from bpmn.writer import WITH_DEFAULT
from processmodel.model import ProcessModel
from processmodel.names import quoted

_NOT_IN_THE_MODEL = {
    "dataObject": "data objects",
    "dataInput": "data inputs and outputs",
    "dataOutput": "data inputs and outputs",
    "dataStoreReference": "data stores",
    "textAnnotation": "annotations",
    "group": "groups",
    "association": "associations",
    "documentation": "documentation texts",
    "script": "scripts",
    "condition": "conditions of events",
    "performer": "performers",
    "humanPerformer": "performers",
    "potentialOwner": "performers",
    "extensionElements": "modellers' own extensions",
}
_TEXTS = ("documentation", "script", "condition")
_SIMULATION = {"BPSimData": "BPSim", "processSimulationInfo": "BIMP/QBP"}


def unread(data: bytes, file: str) -> list[str]:
    """Notes on what a BPMN file holds beyond its process model."""
    root, _ = parse(data, file)
    elements = [each for each in root.iter("*") if tag(each) not in _TEXTS or content(each)]
    tags = [tag(each) for each in elements if tag(each) != "extensionElements" or len(each)]
    counts = Counter(_NOT_IN_THE_MODEL[name] for name in tags if name in _NOT_IN_THE_MODEL)
    listed = ", ".join(f"{what} ({count})" for what, count in counts.items())
    notes = [f"Not carried over: {listed}."] if counts else []
    return notes + [
        f"The embedded {dialect} simulation data is not carried over; run the original to use it."
        for name, dialect in _SIMULATION.items()
        if name in tags
    ]


def unwritten(model: ProcessModel) -> list[str]:
    """Notes on what in a model a BPMN file cannot say in the same way."""
    notes = []
    if changed := list(Ids(model).changed.items()):
        old, new = changed[0]
        notes.append(f"Ids that BPMN tools refuse were changed ({len(changed)}), such as '{old}' to '{new}'.")
    sources = (model.nodes[flow.source] for flow in model.flows if flow.default)
    if plain := [model.labels[node.id] for node in sources if node.kind not in WITH_DEFAULT]:
        notes.append(f"BPMN allows no default flow out of {quoted(plain)}; it was written as a plain flow.")
    if any(node.variant == "outline" for node in model.nodes.values()):
        notes.append(
            "Decomposed boxes were written as groups that are not drawn: their leaves lie in one process."
        )
    if gathering := [flow.target for flow in model.flows if model.nodes[flow.source].awaits]:
        boxes = quoted(model.labels[id] for id in gathering)
        notes.append(
            f"BPMN has no join that waits for repeated parallel work, so {boxes} may run more often."
        )
    if any(node.mechanisms for node in model.nodes.values()):
        notes.append(
            "Mechanisms were written as performers; a study of the new file lists them under 'needs'."
        )
    return notes
