"""A JSON Schema of the study, for editors.

It knows every key, so that an editor can offer them and mark a misspelt one. It leaves values open, since
nearly any may be text with a unit or a mark, and requires none, since a scenario gives only its changes.
"""

from __future__ import annotations

import json
from types import UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BeforeValidator, PlainValidator

from calculations.laws import Law
from processmodel.idef0.overrides import ARROW_KINDS, ON_REQUEST, WITH_UNIT
from repairsim.loading import FOR_ALL_SCENARIOS, FORMAT
from simulation.study.schema import Routing, Scenario, UnitType
from simulation.study.shop import Calendar
from simulation.study.sizes import Arriving, Making
from simulation.study.values import Section, Table

Json = dict[str, Any]

_VALUE: Json = {"type": ["string", "number", "boolean", "null"]}
_KEYS: Json = {"type": ["object", "null"]}
_ALSO_TAKES: dict[type, type[Section]] = {UnitType: Routing, Arriving: Table, Making: Table}


def _named(each: Json) -> Json:
    return _KEYS | {"additionalProperties": each}


def _closed(properties: Json) -> Json:
    return {"properties": properties, "additionalProperties": False}


def _words(*words: object) -> Json:
    return _VALUE | {"examples": list(words)}


class _Writer:
    def __init__(self) -> None:
        self.definitions: dict[str, Json] = {}

    def keys(self, section: type[Section]) -> Json:
        return {
            field.alias or name: self.of(field.annotation, field.metadata)
            for name, field in section.model_fields.items()
        }

    def of(self, kind: Any, validators: Any = ()) -> Json:
        origin, inner = get_origin(kind), [each for each in get_args(kind) if each is not type(None)]
        if origin is Annotated:
            return self.of(inner[0], [*validators, *inner[1:]])
        if origin in (Union, UnionType):
            options = [self.of(each, validators) for each in inner]
            return next((each for each in options if not each.items() <= _VALUE.items()), options[0])
        # A validator reads short forms, which have another shape than the field.
        loose = any(isinstance(each, BeforeValidator | PlainValidator) for each in validators)
        if kind is Law:
            return _closed(self.keys(Table))
        if isinstance(kind, type) and issubclass(kind, Section):
            return _closed(self.keys(kind)) if loose else self._reference(kind)
        if origin is Literal:
            return _words(*inner)
        if any(isinstance(each, PlainValidator) for each in validators) and origin is not dict:
            return {}
        if origin is dict:
            return {"additionalProperties": self.of(inner[1])} | ({} if loose else _KEYS)
        if origin is tuple:
            return {"items": self.of(inner[0])} | ({} if loose else {"type": ["array", "null"]})
        return {} if kind is Any else _VALUE

    def _reference(self, section: type[Section]) -> Json:
        name = f"{section.__module__.rpartition('.')[2]}.{section.__name__}"
        self.definitions[name] = self._section(section)
        return {"$ref": f"#/definitions/{name}"}

    def _section(self, section: type[Section]) -> Json:
        if section is Calendar:
            return _KEYS | {
                "properties": {key: {} for key in ("mon-fri", "sat", "sun", "holidays", "season")}
            }
        more = _ALSO_TAKES.get(section)
        short = any(
            "from_shorthand" in vars(each) for each in section.__mro__[: section.__mro__.index(Section)]
        )
        return _closed(self.keys(section) | (self.keys(more) if more else {})) | ({} if short else _KEYS)


def study_schema() -> str:
    writer = _Writer()
    idef0 = {
        "arrows": _named(_words(*ARROW_KINDS)),
        "starts": _named(_words(WITH_UNIT, ON_REQUEST)),
        "independent": {},
    }
    keys = writer.keys(Scenario) | {"idef0": _KEYS | _closed(idef0), "details": _named(_VALUE)}
    scenario = _KEYS | _closed({key: each for key, each in keys.items() if key not in FOR_ALL_SCENARIOS})
    schema = {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": f"A repairsim study, format {FORMAT}",
        "type": "object",
        **_closed({"format": _words(FORMAT), **keys, "scenarios": _named(scenario)}),
        "definitions": writer.definitions,
    }
    return json.dumps(schema) + "\n"
