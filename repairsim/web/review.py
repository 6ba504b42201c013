"""What `check` and `draw` would say of a study in the workbench."""

from __future__ import annotations

import logging
import os
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import bpmn
from calculations.errors import CalculationError
from processmodel import idef0
from processmodel.errors import InputError, Key
from processmodel.model import ProcessModel
from processmodel.soundness import Fault
from repairsim import yamlfile
from repairsim.drawing.marks import Mark
from repairsim.drawing.whole import diagram_svg
from repairsim.files import read_bytes, read_text, reading
from repairsim.loading import load
from repairsim.scenarios import Binder
from repairsim.study import Study, gathered
from repairsim.web.draft import Draft
from simulation.experiment import BASE
from simulation.plan.directory import Directory
from simulation.plan.plan import Plan
from simulation.vetting import as_error, verdict

FAULTY = "#f9d3b8"

Diagram = ProcessModel | idef0.Idef0Model


@dataclass(frozen=True)
class Problem:
    """An error in words that name no folder of the server."""

    full: str
    brief: str
    key: Key = ()


@dataclass(frozen=True)
class Review:
    draft: Draft
    name: str
    problem: Problem | None = None
    diagram: Diagram | None = None
    faults: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    svg: str = ""
    gave_up: bool = False  # the search for faults
    assumed: int = 0  # how many figures are marked so


def unrooted(text: str, folder: Path) -> str:
    return text.replace(f"{folder}{os.sep}", "")


def problem_of(error: Exception, folder: Path) -> Problem:
    if isinstance(error, InputError):
        brief = str(InputError(error.cause, error.remedy))
        return Problem(unrooted(str(error), folder), unrooted(brief, folder), error.key)
    if isinstance(error, CalculationError):
        return Problem(str(error), str(error))
    logging.getLogger("repairsim").error("repairsim has a fault of its own", exc_info=error)
    text = f"repairsim has a fault of its own ({type(error).__name__}). Its terminal has the details."
    return Problem(text, text)


def review(folder: Path, file: Path, earlier: Review | None = None) -> Review:
    """While the study cannot be loaded, its forms rest on what could last be read."""
    with reading(within=folder):
        text = read_text(file)[0]
        found = Review(Draft(text), file.stem)
        if earlier:
            found = Review(replace(earlier.draft, text=text), earlier.name)
        try:
            with suppress(InputError):  # loading says it better
                found = _outlined(found, file)
            return _checked(found, load(file), folder)
        except Exception as error:
            with suppress(InputError):
                found = replace(found, svg=diagram_svg(found.diagram) if found.diagram else "")
            return replace(found, problem=problem_of(error, folder))


def _outlined(found: Review, file: Path) -> Review:
    data, binder = found.draft.data or {}, Binder(yamlfile.Document(str(file)), file.parent)
    diagram = binder.diagram(data)
    found, drawn = replace(found, diagram=diagram), dict[str, Any]()
    with suppress(InputError):
        directory = binder.directory(data)
        model = directory.wiring.model
        if isinstance(diagram, ProcessModel) and (own := bpmn.embedded(read_bytes(Path(model.file)), model)):
            drawn = directory.readable(own.study)
        found = replace(
            found, draft=Draft(found.draft.text, drawn, {**found.draft.directories, BASE: directory})
        )
    return found


def _checked(found: Review, study: Study, folder: Path) -> Review:
    assert found.diagram
    plans = study._plans
    verdicts = {name: verdict(plan) for name, plan in plans.items()}
    told = {name: _told(plans[name], each.faults) for name, each in verdicts.items()}
    gave_up = gathered({name: [each.gave_up] * bool(each.gave_up) for name, each in verdicts.items()})
    marks = _marks(list(told[BASE].values()), found.diagram)  # the base's faults are listed first
    directories = {name: Directory(plan.wiring) for name, plan in plans.items()}
    return Review(
        draft=replace(found.draft, directories=directories),
        name=study.name,
        diagram=found.diagram,
        faults=[
            unrooted(fault, folder) for fault in gathered({name: list(each) for name, each in told.items()})
        ],
        warnings=[unrooted(warning, folder) for warning in (*gave_up, *study.warnings)],
        svg=diagram_svg(found.diagram, study.model, marks),
        gave_up=bool(gave_up),
        assumed=len({each.place for each in study._assumptions if each.kind == "assumed"}),
    )


def _told(plan: Plan, faults: Iterable[Fault]) -> dict[str, list[str]]:
    """Each fault in the words of a run's warning, which has a translation, and the elements to mark."""
    told: dict[str, list[str]] = {}
    for fault in faults:
        error = as_error(plan, fault)
        told.setdefault(f"The diagram has a fault, {error.cause}. {error.remedy}", []).extend(fault.elements)
    return told


def _marks(faults: list[list[str]], diagram: Diagram) -> dict[str, Mark]:
    numbers: dict[str, dict[str, None]] = {}
    for number, elements in enumerate(faults, 1):
        for id in elements:
            # The gateways that stand for an IDEF0 box's arrows have ids such as A4_inputs.
            drawn = id if isinstance(diagram, ProcessModel) else re.sub(r"\A([^._]+)_.*", r"\1", id)
            numbers.setdefault(drawn, {})[str(number)] = None
    return {id: Mark(FAULTY, "! " + ", ".join(each)) for id, each in numbers.items()}
