"""The keys and values of a study as a reader sees them. English has them as they are written.

Their translations are the terms that begin with "key:" and "value:". Names are never translated.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence

from repairsim.language import Language
from repairsim.language.terms import scenario_name
from repairsim.overrides import path_parts
from repairsim.whatif.factors import ALL, SCENARIO, Space

_BEFORE_NAMES = (
    "scenarios", "calendars", "resources", "arrivals", "types", "stock", "groups", "dimensions", "gauges",
    "joints", "chains", "links", "static", "rotating", "shafts", "loads", "sections", "tasks", "needs",
    "holds", "takes", "gives", "cost", "makes", "inspects", "events", "gateways", "calls", "details", "crew",
)  # fmt: skip
_WORD = re.compile(r"(?<![^\W\d])[^\W\d]+\b")
_SIZE = re.compile(r"\d[A-Za-z]{1,2}\d+(/[A-Za-z]{1,2}\d+)?")  # 50H7/k6


def decimal(figures: object, say: Language) -> str:
    """A text in which every point is a decimal one, such as a toleranced size."""
    return str(figures).replace(".", ",") if say.code == "ru" else str(figures)


def value_name(value: str, say: Language) -> str:
    """A figure, a time or a law. A value with any other word in it may be a name, and stays."""
    words = _WORD.findall(_SIZE.sub("", value))
    if say.code == "en" or not all(f"value:{word}" in say.terms for word in words):
        return value
    if not re.search(r"\d,\d", value):  # or it is not plain which commas are decimal
        value = decimal(value.replace(",", ";"), say)
    return _WORD.sub(lambda word: say.terms.get(f"value:{word[0]}", word[0]), value)


def _parts(key: Sequence[str], say: Language) -> Iterator[str]:
    names = 0
    for part in key:
        yield part if names else say.terms.get(f"key:{part}", part)
        names = names - 1 if names else 2 if part == "gateways" else int(part in _BEFORE_NAMES)


def place_name(place: str, say: Language) -> str:
    """A place such as "tasks > Grind > time"."""
    return " > ".join(_parts(place.split(" > "), say))


class Settings:
    """What the columns, values and points of a sweep or a search are called."""

    def __init__(self, space: Space, say: Language) -> None:
        self._space, self._say = space, say
        titles = space.headings if say.code == "en" else list(map(self._title, space.columns))
        self.headings = {
            path: title if titles.count(title) == 1 else path
            for path, title in zip(space.columns, titles, strict=True)
        }

    def _title(self, path: str) -> str:
        key = path_parts(path.removeprefix(ALL))
        first, *rest = list(_parts(key, self._say))[len(key) > 1 :]
        return f"{first}: {', '.join(rest)}" if rest else first

    def value(self, path: str, value: str) -> str:
        return scenario_name(value, self._say) if path == SCENARIO else value_name(value, self._say)

    def cells(self, settings: Mapping[str, str]) -> list[str]:
        return [self.value(path, value) for path, value in settings.items()]

    def label(self, settings: Mapping[str, str]) -> str:
        paths = [factor.path for factor in self._space.factors if factor.path in settings]
        named = (f"{self.headings[path]} = {self.value(path, settings[path])}" for path in paths)
        return (", " if self._say.code == "en" else "; ").join(named)
