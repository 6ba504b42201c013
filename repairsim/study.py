"""A loaded study, and the way back from a fault in it to the line where it was typed."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from processmodel.errors import InputError, Key
from processmodel.model import ProcessModel
from processmodel.names import fold, quoted
from repairsim.yamlfile import Document
from simulation.experiment import BASE
from simulation.plan.plan import Plan

_LAYERS = ("scenarios", "types")


@dataclass(frozen=True)
class Assumption:
    """A figure that the study marks as `assumed` or `calibrated`."""

    scenario: str
    place: str
    value: str
    kind: str


@dataclass(frozen=True, repr=False)
class Study:
    """A diagram with its figures and scenarios, validated and ready to run."""

    name: str
    model: ProcessModel
    warnings: tuple[str, ...]
    _plans: dict[str, Plan]
    _document: Document
    _replications: int | None
    _seed: int
    _assumptions: tuple[Assumption, ...] = field(default=())
    _inputs: dict[str, str] = field(default_factory=dict)  # each file's SHA-256, by its path from the study
    _settings: tuple[str, ...] = ()
    _folder: Path = Path()
    _base: dict[str, Any] = field(default_factory=dict)  # the data, to make other plans from
    _overlays: dict[str, dict[str, Any]] = field(default_factory=dict)

    @property
    def scenarios(self) -> list[str]:
        """Their names, with "base" first."""
        return list(self._plans)

    def _repr_html_(self) -> str:
        from repairsim.report.notebook import study_html

        return study_html(self)

    def __repr__(self) -> str:
        return f"<Study '{self.name}': {', '.join(self._plans)}>"


def gathered(by_scenario: Mapping[str, Sequence[str]]) -> list[str]:
    """Each warning once, saying which scenarios it is about unless that is all of them."""
    places: dict[str, list[str]] = {}
    for scenario, warnings in by_scenario.items():
        for warning in dict.fromkeys(warnings):
            places.setdefault(warning, []).append(scenario)

    def where(names: list[str]) -> str:
        others = [name for name in by_scenario if name not in names]
        if len(names) > max(2, len(others)):
            return f"In all but {quoted(others, len(others))}: " if others else ""
        return f"In {quoted(names, len(names))}: " if others else ""

    return [where(names) + warning for warning, names in places.items()]


@contextmanager
def located(document: Document, scenario: str = BASE) -> Iterator[None]:
    """Give an error that knows only its key the file and line of that key."""
    try:
        yield
    except InputError as error:
        if not error.file:
            key = error.key if scenario == BASE else ("scenarios", scenario, *error.key)
            error.key = key
            setting = _setting(document, key)
            error.file, error.line = (setting, None) if setting else (document.file, _line(document, key))
        raise


def _folded(key: Key) -> Key:
    return tuple(fold(part) if isinstance(part, str) else part for part in key)


def _setting(document: Document, key: Key) -> str:
    """The setting that gave the value at this key, or put the key there."""
    wanted = _folded(key)
    for place, setting in reversed(document.settings.items()):
        given = _folded(place)
        made_by_it = given[: len(wanted)] == wanted and wanted not in map(_folded, document.lines)
        if wanted and (wanted[: len(given)] == given or made_by_it):
            return f"--set {setting}"
    return ""


def _line(document: Document, key: Key) -> int | None:
    """Where a value was typed: in its scenario or type if they give it, else in what they lie over."""
    lines = {_folded(place): line for place, line in document.lines.items()}
    prefixes: list[Key] = [()]
    while len(key) > 2 and key[0] in _LAYERS:
        prefixes = [(*prefix, *_folded(key[:2])) for prefix in prefixes] + prefixes
        key = key[2:]
    places = (prefix + _folded(key[:depth]) for depth in range(len(key), -1, -1) for prefix in prefixes)
    return next((lines[place] for place in places if place and place in lines), None)
