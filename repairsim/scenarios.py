"""From a study's data to the plan of each scenario."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

import bpmn
from processmodel import idef0
from processmodel.errors import InputError, Key
from processmodel.idef0.lowering import OWN_KEYS
from processmodel.idef0.overrides import section
from processmodel.model import ProcessModel
from processmodel.names import Names
from processmodel.wiring import Wiring
from repairsim.diagrams import read_details, read_diagram, with_called
from repairsim.files import beside, read_bytes, reading
from repairsim.marks import unmarked
from repairsim.study import located
from repairsim.tables.reader import table_reader
from repairsim.yamlfile import Document
from simulation.experiment import BASE
from simulation.plan.binding import bind
from simulation.plan.directory import Directory
from simulation.plan.plan import Plan
from simulation.study.overlay import merged, surprises
from simulation.study.schema import Heading
from simulation.study.values import TableReader, validated

Data = dict[str, Any]

# Keys that change no count of a replication, so that plans which differ only in them share replications.
_UNCOUNTED = (
    "name", "currency", "economics", "investment", "builds_on", "run replications", "run seed",
    "resources * cost", "resources * running_cost", "resources * standing_cost",
    "resources * breakdowns cost", "resources * maintenance cost", "stock * cost", "stock * holding_cost",
    "tasks * cost", "arrivals * downtime_cost", "arrivals * warranty cost", "events * cost",
)  # fmt: skip


@dataclass(frozen=True)
class Scenario:
    data: Data  # merged, and with its marks
    plan: Plan
    warnings: list[str]


@dataclass
class Binder:
    """Reads each of the study's other files once, however many plans are made of them."""

    document: Document
    folder: Path
    notes: list[str] = field(default_factory=list)
    hashes: dict[Path, str] = field(default_factory=dict)
    _directories: dict[str, Directory] = field(default_factory=dict)
    _diagrams: dict[str, ProcessModel | idef0.Idef0Model] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._plan_of = lru_cache(maxsize=32)(self._bind)
        self._prepared = lru_cache(maxsize=32)(self._prepare)

    @cached_property
    def _tables(self) -> TableReader:
        return table_reader(self.folder, self.notes)

    def scenarios(self, base: Data, overlays: Mapping[str, Data]) -> dict[str, Scenario]:
        """`overlays` begins with the base's own, which is empty."""
        found: dict[str, Scenario] = {}
        for name, overlay in overlays.items():
            with located(self.document, name):
                footing = footing_of(overlay, found or [BASE])
                under = dict(found[footing].data if found else base)
                identity, invested = self.directory(under).identity, 0.0
                if footing != BASE:  # a step's investment comes on top of that of the scenario under it
                    invested, under["investment"] = found[footing].plan.investment, None
                data = merged(under, overlay, identity)
                data["builds_on"] = None if footing == BASE else footing
                plan = self._plan_of(json.dumps(unmarked(data)))
            warnings = [*surprises(under, overlay, identity), *plan.wiring.model.notes, *plan.notes]
            found[name] = Scenario(data, replace(plan, investment=invested + plan.investment), warnings)
        return found

    def directory(self, data: Data) -> Directory:
        return self._prepared(json.dumps(unmarked(data | {"builds_on": data.get("builds_on")})))[0]

    def _bind(self, text: str) -> Plan:
        with reading() as files:
            plan = bind(*self._prepared(text), self._tables)
        self.hashes |= files.hashes
        # Whether an event or downtime has a price at all decides whether it is counted.
        priced = [sorted(id for id, event in route.events.items() if event.costs) for route in plan.routes]
        counted = (_counted(json.loads(text)), priced, [bool(s.spec.downtime_cost) for s in plan.sources])
        key = json.dumps([counted, list(self.hashes.values())])
        return replace(plan, key=hashlib.sha256(key.encode()).hexdigest())

    def _prepare(self, text: str) -> tuple[Directory, Data]:
        """The model that this scenario runs, and its data. How IDEF0 is lowered depends on that data."""
        data = json.loads(text)
        heading, diagram = _heading(data), self.diagram(data)
        with reading() as files:
            if isinstance(diagram, idef0.Idef0Model):
                details = section(data.get("details"), ("details",))
                named = {box: str(file) for box, file in details.items() if file}
                model, data = idef0.lower_for(diagram, data, read_details(named, heading.calls, self.folder))
                directory = Directory(Wiring(model))
            else:
                directory = self._bpmn_directory(diagram, heading, data)
        self.hashes |= files.hashes
        return directory, data

    def _bpmn_directory(self, diagram: ProcessModel, heading: Heading, data: Data) -> Directory:
        for key in (key for key in OWN_KEYS if key in data):
            cause = f"'{key}' is for IDEF0 models, and {heading.model} is BPMN"
            raise InputError(cause, "Remove it.", key=(key,))
        if repr(heading) not in self._directories:
            model = with_called(diagram, heading.calls, self.folder)
            self._directories[repr(heading)] = Directory(Wiring(model))
        return self._directories[repr(heading)]

    def diagram(self, data: Data) -> ProcessModel | idef0.Idef0Model:
        """The diagram that the data names, in its own notation."""
        if not (name := _heading(data).model):
            raise InputError("the study names no diagram", "Add a line such as 'model: overhaul.bpmn'.")
        if name not in self._diagrams:
            path = beside(self.folder, name)
            with reading() as files:
                try:
                    content = read_bytes(path)
                except InputError as error:
                    raise InputError(f"{name}: {error.cause}", error.remedy, key=("model",)) from None
            self.hashes |= files.hashes
            diagram = read_diagram(path)
            if self._diagrams and isinstance(diagram, ProcessModel) and bpmn.embedded(content, diagram):
                self.notes.append(f"The simulation data inside {name} is not used: only the base's is.")
            self._diagrams[name] = diagram
        return self._diagrams[name]


def _heading(data: Data) -> Heading:
    return validated(Heading, {key: value for key, value in data.items() if key in Heading.model_fields})


def footing_of(overlay: Data, earlier: Iterable[str]) -> str:
    """The scenario over which this one is laid."""
    name = str(overlay.get("builds_on") or BASE)
    return Names.of("earlier scenario", earlier).find(name, ("builds_on",))


def _counted(data: Any, key: Key = ()) -> Any:
    if not isinstance(data, dict):
        return data
    pattern = key if len(key) < 2 or key[0] == "run" else (key[0], "*", *key[2:])
    return {
        name: _counted(value, (*key, name))
        for name, value in data.items()
        if " ".join(map(str, (*pattern, name))) not in _UNCOUNTED or (len(key) == 1 and key != ("run",))
    }
