"""A study's text as the forms see it: what each scenario will run with, and how to change that."""

from __future__ import annotations

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from processmodel.errors import InputError, Key
from processmodel.names import fold
from repairsim.scenarios import footing_of
from repairsim.web.splicing import ABSENT, Place, data_of, inline, spliced
from simulation.experiment import BASE
from simulation.plan.directory import Directory
from simulation.study.overlay import merged

Data = dict[str, Any]


def value_of(typed: str) -> Any:
    """What a field's text stands for. Only brackets and quotes make it YAML."""
    typed = re.sub("[\u00a0\u202f]", " ", typed).strip()
    if typed.lower() in ("", "null"):
        return None
    if typed[0] in '[{"':
        try:
            value = data_of(typed)
        except InputError as error:
            raise InputError(error.cause, error.remedy) from None
        if blank := [name for name, each in _keys(value).items() if each is None and "null" not in typed]:
            remedy = "Write one after a colon, as in {fitter: 1, lathe: 1}."
            raise InputError(f"'{blank[0]}' has no value", remedy)  # YAML would take it for a removal
        return value
    with suppress(InputError):
        if re.fullmatch(r"[\w.+-]+", typed) and isinstance(number := data_of(typed), int | float):
            return number
    return typed


def text_of(value: Any) -> str:
    if isinstance(value, str) and not re.search(r'\A[\[{"]|\n', value):
        return value
    return "" if value is None else inline(value)


def _keys(data: Any) -> Data:
    return data if isinstance(data, dict) else {}


@dataclass(frozen=True)
class Draft:
    text: str
    drawn: Data = field(default_factory=dict)  # the simulation data inside the diagram
    directories: Mapping[str, Directory] = field(default_factory=dict)  # by scenario
    _layers: dict[str, tuple[Data, Data]] = field(default_factory=dict, init=False, compare=False)

    @cached_property
    def data(self) -> Data | None:
        """None if the text is not YAML with keys."""
        with suppress(InputError):
            return data if isinstance(data := data_of(self.text), dict) else None
        return None

    @cached_property
    def scenarios(self) -> list[str]:
        names = (*_keys(self.drawn.get("scenarios")), *_keys(_keys(self.data).get("scenarios")))
        spelt: dict[str, str] = {}
        for name in (BASE, *names):
            spelt.setdefault(fold(name), name)
        return list(spelt.values())

    def identity(self, within: Key, name: str) -> str:
        base = self.directories.get(BASE)
        return base.identity(within, name) if base else fold(name)

    def canonical(self, key: Key) -> Place:
        """The same for all spellings of a place."""
        return tuple(self.identity(key[:depth], str(name)) for depth, name in enumerate(key))

    def shown(self, scenario: str, place: Place = ()) -> Any:
        """The value that the scenario runs with, or None."""
        return self._at(self._laid(scenario)[1], place)

    def inherited(self, scenario: str, place: Place) -> Any:
        """The value that it would run with if it said nothing."""
        return self._at(self._laid(scenario)[0], place)

    def entries(self, scenario: str, place: Place) -> list[str]:
        return list(_keys(self._long(self.shown(scenario, place), place)))

    def changes(self, scenario: str) -> Data:
        """What the text and the diagram say of a scenario."""
        drawn, own = self._part(self.drawn, scenario), self._part(_keys(self.data), scenario)
        return _keys(merged(drawn, own, self.identity, keep_nulls=True))

    def typed(self, scenario: str, place: Place, typed: str) -> Draft:
        """The study in which the scenario runs with exactly this value; with none, if it is blank."""
        value, under = value_of(typed), self.inherited(scenario, place)
        if value == self.shown(scenario, place):
            return self
        if value is None and place[0] == "calendars" and place[2:] and self._is_alone(scenario, place):
            return self.typed(scenario, place[:2], "")  # left with no days, it would be open round the clock
        within = () if scenario == BASE else ("scenarios", scenario)
        draft, spelt = self._opened((*within, *place))
        if value != under:
            return draft._with(spelt, self._covering(under, value, place))
        return draft._with(spelt, ABSENT)._pruned(spelt) if within else draft._with(spelt, ABSENT)

    def without_row(self, scenario: str, place: Place) -> Draft:
        """What held only this row goes with it: no form would show an empty entry, or let it be removed."""
        while len(place) > 2 and self._is_alone(scenario, place):
            place = place[:-1]
        return self.typed(scenario, place, "")

    def with_copy(self, scenario: str, name: str) -> Draft:
        name = " ".join(name.split())
        if not name or fold(name) in map(fold, self.scenarios):
            raise InputError("each scenario needs a name of its own", "Type another.")
        return self._with(("scenarios", name), {} if scenario == BASE else self.changes(scenario))

    def without(self, scenario: str) -> Draft:
        if fold(scenario) in map(fold, _keys(self.drawn.get("scenarios"))):
            raise InputError("this scenario is part of the diagram's own data", "Remove it there.")
        return self._with(("scenarios", scenario), ABSENT)

    def _is_alone(self, scenario: str, place: Place) -> bool:
        return self.shown(scenario, place) is not None and len(self.entries(scenario, place[:-1])) == 1

    def _with(self, place: Place, value: Any) -> Draft:
        if self.data is None:
            raise InputError("the study's text cannot be read", "Mend it first.")
        return replace(self, text=spliced(self.text, place, value))

    def _part(self, data: Data, scenario: str) -> Data:
        if scenario == BASE:
            return {key: value for key, value in data.items() if key != "scenarios"}
        return _keys(self._at(data, ("scenarios", scenario)))

    def _laid(self, scenario: str) -> tuple[Data, Data]:
        """The data under the scenario's own, and with it."""
        if scenario not in self._layers:
            under, own = self._part(self.drawn, scenario), self._part(_keys(self.data), scenario)
            if scenario != BASE:
                under = merged(self._footing(scenario, under | own), under, self.identity)
            self._layers[scenario] = under, merged(under, own, self.identity)
        return self._layers[scenario]

    def _footing(self, scenario: str, overlay: Data) -> Data:
        if scenario not in self.scenarios:
            raise InputError(f"there is no longer a scenario '{scenario}'", "Choose another.")
        footing = BASE
        with suppress(InputError):  # loading the study reports it
            footing = footing_of(overlay, self.scenarios[: self.scenarios.index(scenario)])
        data = self._laid(footing)[1]
        return data if footing == BASE else data | {"investment": None, "builds_on": None}

    def _long(self, value: Any, within: Place) -> Any:
        """`fitter: 3` as `fitter: {count: 3}`."""
        return merged(value, {}, self.identity, within)

    def _spelling(self, data: Data, within: Place, name: str) -> str:
        if name in data:
            return name
        wanted = self.identity(within, name)
        return next((each for each in data if self.identity(within, each) == wanted), name)

    def _at(self, data: Any, place: Place) -> Any:
        for depth, name in enumerate(place):
            data = self._long(data, place[:depth])
            data = data.get(self._spelling(data, place[:depth], name))
        return data

    def _opened(self, place: Place) -> tuple[Draft, Place]:
        """The study with any short form on the way written out, and the place as its text spells it."""
        draft, data, spelt = self, self.data, Place()
        for name in place:
            if data is not None and not isinstance(data, dict):
                draft = draft._with(spelt, data := self._long(data, spelt))
            spelt = (*spelt, self._spelling(_keys(data), spelt, name))
            data = _keys(data).get(spelt[-1])
        return draft, spelt

    def _covering(self, under: Any, value: Any, within: Place) -> Any:
        """Keys merge, so those that are to go must be set to null."""
        if not isinstance(value, dict) or under is None:
            return value
        old = self._long(under, within)
        kept = {name: self._spelling(old, within, name) for name in value}
        covered = {name: self._covering(old.get(kept[name]), value[name], (*within, name)) for name in value}
        return covered | {name: None for name in old if name not in kept.values()}

    def _pruned(self, place: Place) -> Draft:
        """A scenario lists only what it changes."""
        draft, parent = self, place[:-1]
        while len(parent) > 2 and draft._at(draft.data, parent) == {}:
            draft, parent = draft._with(parent, ABSENT), parent[:-1]
        return draft
