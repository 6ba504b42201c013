"""What is varied, and the plan of each combination."""

from __future__ import annotations

import json
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice, product
from typing import Any

from processmodel.errors import InputError, Key
from processmodel.names import Names, fold, suggestion
from repairsim.overrides import overlay_of, path_parts
from repairsim.scenarios import Binder, Data, Scenario, footing_of
from repairsim.study import Study
from repairsim.whatif.values import MOST_VALUES, scale_of, split, values_of
from simulation.experiment import BASE
from simulation.study import schema
from simulation.study.overlay import merged

Vary = Mapping[str, str | Iterable[object]] | Iterable[str] | str
Point = tuple[int, ...]  # the place of a value for each factor

SCENARIO = "scenario"
ALL = "all."  # before a path that changes the base too, as --set does
_FIXED = ("run", "currency", "scenarios", "name", "builds_on")
_OF_NAMES = (
    "calendars", "resources", "types", "stock", "dimensions", "gauges", "joints", "chains", "shafts",
    "groups", "static", "rotating", "links",
)  # fmt: skip
_WITH = rf"\s+with\s+(?=(all|{'|'.join(schema.Scenario.model_fields)})\s*[.=])"


@dataclass(frozen=True)
class Factor:
    """One or more paths whose values move in step."""

    columns: dict[str, list[str]]
    text: str

    @property
    def path(self) -> str:
        return next(iter(self.columns))

    @property
    def values(self) -> list[str]:
        return self.columns[self.path]

    @cached_property
    def scale(self) -> list[float] | None:
        """The number in each value, if the values differ in one number only and it rises or falls."""
        return scale_of(self.values)

    @property
    def shared(self) -> bool:
        return any(path.startswith(ALL) for path in self.columns)

    @property
    def ordered(self) -> bool:
        return self.scale is not None


@contextmanager
def _about(text: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        error.file, error.line = f"--vary {text}", None
        error.key = error.key[2:] if error.key[:1] == ("scenarios",) else error.key
        raise


def _column(text: str) -> tuple[str, list[str]]:
    path, equals, values = text.partition("=")
    if not equals or not path.strip():
        raise InputError("this names no values", "Write it as resources.fitter.count=2..5.")
    return path.strip(), values_of(values)


def _factor(columns: Sequence[tuple[str, list[str]]], text: str) -> Factor:
    if len(counts := [len(values) for _, values in columns]) > 1 and len(set(counts)) > 1:
        cause = f"values that move in step must be as many, and these are {' and '.join(map(str, counts))}"
        raise InputError(cause, "Give one for each.")
    if not 0 < counts[0] <= MOST_VALUES:
        raise InputError(
            f"the range is {'too long' if counts[0] else 'empty'}", f"Give 1 to {MOST_VALUES:,} values."
        )
    for values in (values for _, values in columns[:1] if len(set(values)) < len(values)):
        twice = next(value for value in values if values.count(value) > 1)
        raise InputError(f"the value '{twice}' is given twice", "Keep one.")
    if len(factor := dict(columns)) < len(columns):
        raise InputError("a path is given twice", "Keep one.")
    return Factor(factor, text)


def factors_of(vary: Vary) -> list[Factor]:
    found = []
    if isinstance(vary, Mapping):
        for path, given in vary.items():
            with _about(path):
                many = values_of(given) if isinstance(given, str) else given
                listed = islice(many, MOST_VALUES + 1) if isinstance(many, Iterable) else [many]
                values = [
                    json.dumps(v) if isinstance(v, list | tuple | dict | None) else str(v) for v in listed
                ]
                found.append(_factor([(path, values)], f"{path}={'; '.join(values)}"))
    else:
        for text in [vary] if isinstance(vary, str) else vary:
            with _about(text):
                found.append(_factor([_column(part) for part in split(text, _WITH)], text))
    if not found:
        raise InputError("nothing is varied", "Add --vary, as in --vary resources.fitter.count=2..5.")
    return found


class Space:
    """A study's scenario with every combination of the factors' values laid over it."""

    def __init__(self, study: Study, factors: Sequence[Factor], scenario: str | None) -> None:
        self.study = study
        self.names = Names.of(SCENARIO, study.scenarios)
        self.scenario = self.names.find(scenario or BASE, ())
        self.factors = [self._named(factor) for factor in factors]
        if len(self.columns) < sum(len(factor.columns) for factor in factors):
            raise InputError("one path is varied twice", "Keep one of the two.")
        self.size = math.prod(len(factor.values) for factor in factors)
        if scenario and any(SCENARIO in factor.columns for factor in self.factors):
            raise InputError("the scenario is both given and varied", "Keep one of the two.")
        self._binder = Binder(study._document, study._folder)

    def _named(self, factor: Factor) -> Factor:
        if SCENARIO not in factor.columns:
            return factor
        with _about(SCENARIO):
            names = [self.names.find(value.strip("'\""), ()) for value in factor.columns[SCENARIO]]
        return replace(factor, columns=factor.columns | {SCENARIO: names})

    @cached_property
    def columns(self) -> dict[str, list[str]]:
        return {path: values for factor in self.factors for path, values in factor.columns.items()}

    @property
    def changes_base(self) -> bool:
        return any(factor.shared for factor in self.factors)

    @property
    def texts(self) -> list[str]:
        """The factors as `--vary` takes them."""
        return [factor.text for factor in self.factors]

    @cached_property
    def scenarios(self) -> dict[str, Scenario]:
        return self._binder.scenarios(self.study._base, self.study._overlays)

    def points(self) -> Iterator[Point]:
        return product(*(range(len(factor.values)) for factor in self.factors))

    def settings(self, point: Point) -> dict[str, str]:
        return {
            path: values[at]
            for factor, at in zip(self.factors, point, strict=True)
            for path, values in factor.columns.items()
        }

    @cached_property
    def titles(self) -> list[str]:
        """Of each factor."""
        named = dict(zip(self.columns, self.headings, strict=True))
        return [named[factor.path] for factor in self.factors]

    @property
    def headings(self) -> list[str]:
        """Each column's path, less the sections that a reader does not need."""
        short = [_title(path) for path in self.columns]
        return [t if t and short.count(t) == 1 else path for t, path in zip(short, self.columns, strict=True)]

    def label(self, point: Point) -> str:
        named = zip(self.titles, self.factors, point, strict=True)
        return ", ".join(f"{title} = {factor.values[at]}" for title, factor, at in named)

    def overlay(self, point: Point) -> tuple[str, Data]:
        """The scenario that the point changes, and all that the two together change."""
        settings = self.settings(point)
        name = settings.pop(SCENARIO, self.scenario)
        own = {path: value for path, value in settings.items() if not path.startswith(ALL)}
        return name, self._changed(self.study._overlays[name], own, name, keep_nulls=True)

    def shared(self, point: Point) -> dict[str, str]:
        return {path: value for path, value in self.settings(point).items() if path.startswith(ALL)}

    def _changed(self, overlay: Data, settings: dict[str, str], name: str, *, keep_nulls: bool) -> Data:
        data, keys = self.scenarios[name].data, list[Key]()
        identity = self._binder.directory(data).identity
        for path, value in settings.items():
            with _about(f"{path}={value}"):
                key, change = overlay_of(f"{path.removeprefix(ALL)}={value}", data)
                self._check_path(key, data)
                same = tuple(identity(key[:at], str(part)) for at, part in enumerate(key))
                if any(same[: len(other)] == other[: len(same)] for other in keys):
                    raise InputError("another --vary sets this too", "Keep one of the two.")
            keys.append(same)
            overlay = merged(overlay, change, identity, keep_nulls=keep_nulls)
        return overlay

    def _check_path(self, key: Key, data: Any) -> None:
        """A misspelt name would otherwise add an unused resource or gauge, and give a flat curve."""
        if key[0] in _FIXED:
            raise InputError(f"'{key[0]}' cannot be varied, as it is the same for all that is compared")
        nodes = self.study.model.nodes.values()
        drawn = {name for node in nodes for name in (*node.lanes, *node.mechanisms)}
        for section, name in zip((None, *key), key, strict=False):
            known = {fold(each): each for each in data} if isinstance(data, dict) else {}
            offered = [*known.values(), *(drawn if section == "resources" else ())]
            if section in _OF_NAMES and fold(str(name)) not in map(fold, offered):
                raise InputError(f"the study has no '{name}' under {section}", suggestion(str(name), offered))
            data = data[known[fold(str(name))]] if fold(str(name)) in known else None

    def bound(self, point: Point) -> tuple[Scenario, Scenario]:
        """The point's base, and the point itself."""
        base = self._changed(self.study._base, self.shared(point), BASE, keep_nulls=False)
        name, overlay = self.overlay(point)
        chain = {f"{name} ": overlay}
        while (name := footing_of(overlay, self.scenarios)) != BASE:
            overlay = self.study._overlays[name]
            chain = {name: overlay} | chain
        with _about("; ".join(f"{path}={value}" for path, value in self.settings(point).items())):
            found = self._binder.scenarios(base, {BASE: {}} | chain)
        return found[BASE], found.popitem()[1]

    def check(self, most: int = 40) -> None:
        """Refuse a path or value that is wrong in itself, before any time is spent on the others."""
        for at, factor in enumerate(self.factors):
            count = len(factor.values)
            for index in sorted({*range(0, count, math.ceil(count / most)), count - 1}):
                ends = [
                    tuple(index if n == at else end % len(f.values) for n, f in enumerate(self.factors))
                    for end in (0, -1)
                ]
                try:
                    self.bound(ends[0])
                except InputError as error:
                    if not self._fits(ends[1]):
                        raise error from None

    def _fits(self, point: Point) -> bool:
        try:
            self.bound(point)
        except InputError:
            return False
        return True


def _title(path: str) -> str:
    parts = [part for part in path_parts(path.removeprefix(ALL))[1:] if part not in ("makes", "inspects")]
    return f"{parts[0]}: {' '.join(parts[1:])}" if len(parts) > 2 else " ".join(parts)
