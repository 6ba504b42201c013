"""The door: from a study file or a bare diagram to a validated `Study`."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import bpmn
from processmodel.errors import InputError
from processmodel.model import ProcessModel
from processmodel.names import fold
from processmodel.text import text_in
from repairsim import yamlfile
from repairsim.files import read_bytes, reading
from repairsim.marks import marks, unmarked
from repairsim.overrides import overlay_of
from repairsim.scenarios import Binder
from repairsim.study import Assumption, Study, gathered, located
from repairsim.yamlfile import Document
from simulation.experiment import BASE
from simulation.plan.directory import Directory
from simulation.plan.notes import DEFAULT
from simulation.study.overlay import merged, surprises
from simulation.study.schema import Run
from simulation.study.values import validated

FORMAT = 1
MOST_SCENARIOS = 500
FOR_ALL_SCENARIOS = ("format", "run", "currency", "scenarios")


def load(path: str | os.PathLike[str], *, settings: Iterable[str] = ()) -> Study:
    """Read a study, or a bare diagram. `settings` change it as `--set` does: "resources.fitter.count=4"."""
    path, settings = Path(path), tuple(settings)
    with reading() as own:
        bare = Document(str(path), {"format": FORMAT, "model": path.name})
        document = yamlfile.read(path) if is_study(path) else bare
    binder = Binder(document, path.parent, list(document.notes))
    with located(document):
        base = _base(binder, settings)
        overlays = _overlays(base.pop("scenarios", None))
    scenarios = binder.scenarios(base, overlays)
    layers = overlays | {BASE: base}
    assumptions = [Assumption(name, m.place, m.value, m.kind) for name in layers for m in marks(layers[name])]
    model, run = scenarios[BASE].plan.wiring.whole, validated(Run, unmarked(base.get("run")))
    warnings = gathered({name: scenario.warnings for name, scenario in scenarios.items()})
    return Study(
        name=str(base.get("name") or model.name or path.stem),
        model=model,
        warnings=(*dict.fromkeys(binder.notes), *warnings),
        _plans={name: scenario.plan for name, scenario in scenarios.items()},
        _document=document,
        _replications=run.replications,
        _seed=run.seed,
        _assumptions=tuple(assumptions),
        _inputs={_from(path.parent, file): digest for file, digest in (own.hashes | binder.hashes).items()},
        _settings=settings,
        _folder=path.parent.absolute(),
        _base=base,
        _overlays=overlays,
    )


def _from(folder: Path, file: Path) -> str:
    return file.relative_to(folder).as_posix() if file.is_relative_to(folder) else file.name


def is_study(path: Path) -> bool:
    if path.suffix.lower() in (".yaml", ".yml", ".json"):
        return True
    return re.search(r"^model *:", text_in(read_bytes(path)[:100_000]), re.MULTILINE) is not None


def _base(binder: Binder, settings: Iterable[str]) -> dict[str, Any]:
    """The study, over the simulation data in its diagram, and under the settings."""
    data, notes = binder.document.data, binder.notes
    if not isinstance(data, dict):
        raise InputError("this is not a study", "Start one with 'repairsim init diagram.bpmn'.")
    _check_format(data := dict(data), notes)
    directory = binder.directory(data)
    model = directory.wiring.model
    is_bpmn = isinstance(binder.diagram(data), ProcessModel)
    if is_bpmn and (embedded := bpmn.embedded(read_bytes(Path(model.file)), model)):
        notes += [f"Figures were read from the {embedded.source} data in the diagram.", *embedded.notes]
        own = directory.readable(embedded.study)
        notes += surprises(own, data, directory.identity)
        data = _laid_over(own, data, directory)
    for setting in settings:
        key, overlay = overlay_of(setting, data)
        binder.document.settings[key] = setting
        notes += surprises(data, overlay, directory.identity)
        if key[0] == "scenarios" and len(key) > 2 and key[1] not in (data.get("scenarios") or ()):
            notes.append(f"The study has no scenario '{key[1]}', so --set adds one.")
        data = _laid_over(data, overlay, directory)
    data.pop("format", None)
    return dict(data)


def _check_format(data: dict[str, Any], notes: list[str]) -> None:
    found = data.pop("format", None)
    if found is None:
        notes.append(f"{DEFAULT}the study is in format {FORMAT}.")
    elif str(found) != str(FORMAT):
        cause = f"this study is in format {found}, and this version of repairsim reads format {FORMAT}"
        raise InputError(cause, "Upgrade repairsim, or correct the number.", key=("format",))


def _laid_over(base: dict[str, Any], over: dict[str, Any], directory: Directory) -> dict[str, Any]:
    """Like `merged`, but a null inside a scenario stays, to remove its key when that scenario is run."""
    data: dict[str, Any] = merged(base, over, directory.identity)
    if all(isinstance(each.get("scenarios"), dict) for each in (base, over)):
        data["scenarios"] = merged(
            base["scenarios"], over["scenarios"], directory.identity, ("scenarios",), keep_nulls=True
        )
    return data


def _overlays(scenarios: Any) -> dict[str, dict[str, Any]]:
    if not isinstance(scenarios, dict | None):
        raise InputError(
            "scenarios need names", "Write each as 'name:' with its changes below.", key=("scenarios",)
        )
    if len(scenarios or {}) > MOST_SCENARIOS:
        cause = f"there are more than {MOST_SCENARIOS} scenarios"
        raise InputError(cause, "Try many values with 'repairsim sweep'.", key=("scenarios",))
    for name, overlay in (scenarios or {}).items():
        key = ("scenarios", name)
        if fold(name) == BASE:
            raise InputError("'base' is the study itself", "Give this scenario another name.", key=key)
        if not isinstance(overlay, dict | None):
            raise InputError("a scenario lists what it changes", "Write lines of 'key: value' here.", key=key)
        if shared := [each for each in FOR_ALL_SCENARIOS if each in (overlay or {})]:
            cause = f"'{shared[0]}' must be the same in all scenarios, or they could not be compared"
            raise InputError(cause, "Move it to the top of the study.", key=(*key, shared[0]))
    return {BASE: {}} | {name: overlay or {} for name, overlay in (scenarios or {}).items()}
