"""The door: from a study file or a bare diagram to a validated `Study`."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import bpmn
from processmodel import idef0
from processmodel.errors import InputError, Key
from processmodel.idef0.lowering import OWN_KEYS
from processmodel.idef0.overrides import section
from processmodel.model import ProcessModel
from processmodel.names import Names, fold
from processmodel.wiring import Wiring
from repairsim import yamlfile
from repairsim.columns import table_reader
from repairsim.diagrams import read_details, read_diagram, with_called
from repairsim.files import beside, read_bytes, reading
from repairsim.overrides import overlay_of
from repairsim.study import Assumption, Study, gathered, located
from repairsim.yamlfile import Document
from simulation.experiment import BASE
from simulation.plan.binding import bind
from simulation.plan.directory import Directory
from simulation.plan.notes import DEFAULT
from simulation.plan.plan import Plan
from simulation.study.overlay import merged, surprises
from simulation.study.schema import Heading, Run
from simulation.study.values import TableReader, validated

FORMAT = 1
_MARK = re.compile(r"(assumed|calibrated)\s+(\S.*)", re.IGNORECASE | re.DOTALL)
_FOR_ALL_SCENARIOS = ("format", "run", "currency", "scenarios")


def load(path: str | os.PathLike[str], *, settings: Iterable[str] = ()) -> Study:
    """Read a study, or a bare diagram. `settings` change it as `--set` does: "resources.fitter.count=4"."""
    path, settings = Path(path), tuple(settings)
    with reading() as files:
        study = _load(path, settings)
    inputs = {_from(path.parent, file): digest for file, digest in files.hashes.items()}
    return replace(study, _inputs=inputs, _settings=settings)


def _from(folder: Path, file: Path) -> str:
    return file.relative_to(folder).as_posix() if file.is_relative_to(folder) else file.name


def _load(path: Path, settings: Iterable[str]) -> Study:
    document = (
        yamlfile.read(path) if is_study(path) else Document(str(path), {"format": FORMAT, "model": path.name})
    )
    loader = _Loader(document, path.parent, list(document.notes))
    with located(document):
        base = loader.base(settings)
        overlays = _overlays(base.pop("scenarios", None))
    plans: dict[str, Plan] = {}
    warnings, assumptions, laid = {}, dict[tuple[str, str], Assumption](), {BASE: base}
    for name, overlay in overlays.items():
        with located(document, name):
            footing = _footing(overlay, laid)
            under, identity = dict(laid[footing]), loader.directory(laid[footing]).identity
            invested = 0.0
            if footing != BASE:  # a step's investment comes on top of that of the scenario under it
                invested, under["investment"] = plans[footing].investment, None
            data = laid[name] = merged(under, overlay, identity)
            data["builds_on"] = None if footing == BASE else footing
            for assumption in _marks(name, data, ()):
                assumptions.setdefault((assumption.place, assumption.value), assumption)
            plan = loader.plan(_unmarked(data))
        plans[name] = replace(plan, investment=invested + plan.investment)
        warnings[name] = [*surprises(under, overlay, identity), *plan.wiring.model.notes, *plan.notes]
    model, run = plans[BASE].wiring.whole, validated(Run, _unmarked(base.get("run")))
    return Study(
        name=str(base.get("name") or model.name or path.stem),
        model=model,
        warnings=(*dict.fromkeys(loader.notes), *gathered(warnings)),
        _plans=plans,
        _document=document,
        _replications=run.replications,
        _seed=run.seed,
        _assumptions=tuple(assumptions.values()),
    )


def is_study(path: Path) -> bool:
    if path.suffix.lower() in (".yaml", ".yml", ".json"):
        return True
    return re.search(rb"^(\xef\xbb\xbf)?model *:", read_bytes(path)[:100_000], re.MULTILINE) is not None


@dataclass
class _Loader:
    document: Document
    folder: Path
    notes: list[str]
    directories: dict[str, Directory] = field(default_factory=dict)
    diagrams: dict[str, ProcessModel | idef0.Idef0Model] = field(default_factory=dict)

    @cached_property
    def tables(self) -> TableReader:
        """One reader for all scenarios, so that each table of measurements is read once."""
        return table_reader(self.folder, self.notes)

    def base(self, settings: Iterable[str]) -> dict[str, Any]:
        """The study, over the simulation data in its diagram, and under the settings."""
        data = self.document.data
        if not isinstance(data, dict):
            raise InputError("this is not a study", "Start one with 'repairsim init diagram.bpmn'.")
        self._check_format(data := dict(data))
        directory = self.directory(data)
        model = directory.wiring.model
        is_bpmn = isinstance(self._diagram(_heading(data)), ProcessModel)
        if is_bpmn and (embedded := bpmn.embedded(read_bytes(Path(model.file)), model)):
            self.notes += [
                f"Figures were read from the {embedded.source} data in the diagram.",
                *embedded.notes,
            ]
            own = directory.readable(embedded.study)
            self.notes += surprises(own, data, directory.identity)
            data = _laid_over(own, data, directory)
        for setting in settings:
            key, overlay = overlay_of(setting, data)
            self.document.settings[key] = setting
            self.notes += surprises(data, overlay, directory.identity)
            data = _laid_over(data, overlay, directory)
        data.pop("format", None)
        return dict(data)

    def _check_format(self, data: dict[str, Any]) -> None:
        found = data.pop("format", None)
        if found is None:
            self.notes.append(f"{DEFAULT}the study is in format {FORMAT}.")
        elif str(found) != str(FORMAT):
            cause = f"this study is in format {found}, and this version of repairsim reads format {FORMAT}"
            raise InputError(cause, "Upgrade repairsim, or correct the number.", key=("format",))

    def directory(self, data: dict[str, Any]) -> Directory:
        return self._prepared(_unmarked(data))[0]

    def plan(self, data: dict[str, Any]) -> Plan:
        return bind(*self._prepared(data), self.tables)

    def _prepared(self, data: dict[str, Any]) -> tuple[Directory, dict[str, Any]]:
        """The model that this scenario runs, and its data. How IDEF0 is lowered depends on that data."""
        heading = _heading(data)
        diagram = self._diagram(heading)
        if isinstance(diagram, idef0.Idef0Model):
            files = {
                box: str(file) for box, file in section(data.get("details"), ("details",)).items() if file
            }
            model, data = idef0.lower_for(diagram, data, read_details(files, heading.calls, self.folder))
            return Directory(Wiring(model)), data
        for key in (key for key in OWN_KEYS if key in data):
            cause = f"'{key}' is for IDEF0 models, and {heading.model} is BPMN"
            raise InputError(cause, "Remove it.", key=(key,))
        if repr(heading) not in self.directories:
            self.directories[repr(heading)] = Directory(
                Wiring(with_called(diagram, heading.calls, self.folder))
            )
        return self.directories[repr(heading)], data

    def _diagram(self, heading: Heading) -> ProcessModel | idef0.Idef0Model:
        """Scenarios that share a diagram read it once."""
        if not heading.model:
            raise InputError("the study names no diagram", "Add a line such as 'model: overhaul.bpmn'.")
        if heading.model not in self.diagrams:
            path = beside(self.folder, heading.model)
            try:
                read_bytes(path)
            except InputError as error:
                raise InputError(f"{heading.model}: {error.cause}", error.remedy, key=("model",)) from None
            diagram = read_diagram(path)
            if (
                self.diagrams
                and isinstance(diagram, ProcessModel)
                and bpmn.embedded(read_bytes(path), diagram)
            ):
                self.notes.append(
                    f"The simulation data inside {heading.model} is not used: only the base's is."
                )
            self.diagrams[heading.model] = diagram
        return self.diagrams[heading.model]


def _heading(data: dict[str, Any]) -> Heading:
    return validated(Heading, {key: value for key, value in data.items() if key in Heading.model_fields})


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
    for name, overlay in (scenarios or {}).items():
        key = ("scenarios", name)
        if fold(name) == BASE:
            raise InputError("'base' is the study itself", "Give this scenario another name.", key=key)
        if not isinstance(overlay, dict | None):
            raise InputError("a scenario lists what it changes", "Write lines of 'key: value' here.", key=key)
        if shared := [each for each in _FOR_ALL_SCENARIOS if each in (overlay or {})]:
            cause = f"'{shared[0]}' must be the same in all scenarios, or they could not be compared"
            raise InputError(cause, "Move it to the top of the study.", key=(*key, shared[0]))
    return {BASE: {}} | {name: overlay or {} for name, overlay in (scenarios or {}).items()}


def _footing(overlay: dict[str, Any], earlier: Iterable[str]) -> str:
    """The scenario over which this one is laid."""
    name = str(overlay.get("builds_on") or BASE)
    return Names.of("earlier scenario", earlier).find(name, ("builds_on",))


def _marks(scenario: str, data: Any, key: Key) -> Iterator[Assumption]:
    if isinstance(data, dict | list):
        for name, value in data.items() if isinstance(data, dict) else enumerate(data, 1):
            yield from _marks(scenario, value, (*key, name))
    elif isinstance(data, str) and key != ("name",) and (mark := _MARK.fullmatch(data)):
        yield Assumption(scenario, " > ".join(map(str, key)), mark[2], mark[1].lower())


def _unmarked(data: Any) -> Any:
    if isinstance(data, dict):
        return {name: _unmarked(value) for name, value in data.items()}
    if isinstance(data, list):
        return [_unmarked(value) for value in data]
    return mark[2] if isinstance(data, str) and (mark := _MARK.fullmatch(data)) else data
