"""Simulation data embedded in a BPMN file, as a study. Private to repairsim."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from bpmn.document import Document
from bpmn.elements import descendants, namespace
from bpmn.parsing import parse
from bpmn.simdata import qbp, scenarios
from processmodel.model import ProcessModel


@dataclass(frozen=True)
class Embedded:
    """A file's own simulation data."""

    study: dict[str, Any]  # plain data in the study format, with elements keyed by id
    source: str  # "BPSim 1.0", "BPSim 2.0" or "BIMP/QBP"
    notes: tuple[str, ...]  # what was approximated or has no counterpart


def embedded(data: bytes, model: ProcessModel) -> Embedded | None:
    """The BPSim or BIMP/QBP data of the file that `model` was read from, or None if it has none."""
    root, _ = parse(data, model.file)
    if not any(
        len(block) for name in ("BPSimData", "processSimulationInfo") for block in descendants(root, name)
    ):
        return None
    document = Document(data, model.file)
    bpsim = [block for block in descendants(document.root, "BPSimData") if scenarios.has_figures(block)]
    bimp = [block for block in descendants(document.root, "processSimulationInfo") if len(block)]
    if bpsim:
        study, notes = scenarios.study(document, model, bpsim)
        if bimp:
            notes.append("The file also holds BIMP/QBP data, which was not used.")
        version = "1.0" if namespace(bpsim[0]).endswith("1.0") else "2.0"
        return Embedded(study, f"BPSim {version}", tuple(dict.fromkeys(notes)))
    if bimp:
        study, notes = qbp.study(document, model, bimp[0])
        if len(bimp) > 1:
            notes.append(f"The file holds {len(bimp)} sets of BIMP/QBP data; only the first was used.")
        return Embedded(study, "BIMP/QBP", tuple(dict.fromkeys(notes)))
    return None
