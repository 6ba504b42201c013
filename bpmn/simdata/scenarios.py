"""The scenarios of BPSim data as one study: the first is its base, the others are overlays."""

from __future__ import annotations

from typing import Any

from bpmn.document import Document
from bpmn.elements import Element, attribute, children, line
from bpmn.simdata.bpsim import translate
from bpmn.simdata.draft import unique
from bpmn.simdata.scenario import Scenario
from processmodel.errors import InputError
from processmodel.model import ProcessModel

MAX_SCENARIOS = 100


def has_figures(block: Element) -> bool:
    """Some modellers write a scenario that is empty, or all zeros, into every file."""
    given = (each for element in _inputs([block]) for each in Scenario.of([element]).elements.values())
    return any(not parameter.is_zero for each in given for parameter in each.values())


def study(document: Document, model: ProcessModel, blocks: list[Element]) -> tuple[dict[str, Any], list[str]]:
    elements = _inputs(blocks)
    if len(elements) > MAX_SCENARIOS:
        cause = f"the file has more than {MAX_SCENARIOS} BPSim scenarios"
        raise InputError(cause, "Delete those that you do not need.", file=model.file)
    by_id = {attribute(element, "id"): element for element in reversed(elements)}
    drafts = [translate(document, model, Scenario.of(_lineage(each, by_id, model.file))) for each in elements]
    base, notes = drafts[0].study, list(drafts[0].notes)
    overlays: dict[str, Any] = {}
    for element, draft in zip(elements[1:], drafts[1:], strict=True):
        name = unique(_name(element), ["base", *overlays])
        overlay = overlays[name] = _changes(base, draft.study)
        notes += [f"Scenario '{name}': {note}" for note in draft.notes if note not in drafts[0].notes]
        for key in ("run", "currency"):
            if changed := overlay.pop(key, None):
                own = ", ".join(f"{k} {v}" for k, v in changed.items() if v) if key == "run" else changed
                if own:
                    notes.append(f"Scenario '{name}' shares the {key} of the base: '{own}' was left out.")
    if overlays:
        notes.insert(0, f"Scenario '{_name(elements[0])}' is the base.")
    return base | ({"scenarios": overlays} if overlays else {}), notes


def _inputs(blocks: list[Element]) -> list[Element]:
    """The scenarios that are not the results of another."""
    return [each for block in blocks for each in children(block, "Scenario") if not each.get("result")]


def _name(scenario: Element) -> str:
    return attribute(scenario, "name") or attribute(scenario, "id") or "scenario"


def _lineage(scenario: Element, by_id: dict[str, Element], file: str) -> list[Element]:
    lineage = [scenario]
    while parent := attribute(lineage[0], "inherits"):
        if parent not in by_id or by_id[parent] in lineage:
            fault = "which inherits from it in turn" if parent in by_id else "which is not in the file"
            cause = f"BPSim scenario '{_name(lineage[0])}' inherits from '{parent}', {fault}"
            raise InputError(cause, "Correct or delete its `inherits`.", file=file, line=line(lineage[0]))
        lineage.insert(0, by_id[parent])
    return lineage


def _changes(base: dict[str, Any], other: dict[str, Any]) -> dict[str, Any]:
    """What to merge over `base` to get `other`; None deletes a key."""
    changes: dict[str, Any] = {key: None for key in base if key not in other}
    for key, value in other.items():
        if value != base.get(key):
            nested = isinstance(value, dict) and isinstance(base.get(key), dict)
            changes[key] = _changes(base[key], value) if nested else value
    return changes
