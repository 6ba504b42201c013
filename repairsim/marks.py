"""The marks `assumed` and `calibrated` before a study's figures."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from processmodel.errors import Key

_MARK = re.compile(r"(assumed|calibrated)\s+(\S.*)", re.IGNORECASE | re.DOTALL)


class Marked(NamedTuple):
    key: Key
    value: str
    kind: str

    @property
    def place(self) -> str:
        return " > ".join(str(part + 1) if isinstance(part, int) else part for part in self.key)


def marks(data: Any, key: Key = ()) -> Iterator[Marked]:
    if isinstance(data, dict | list):
        for name, value in data.items() if isinstance(data, dict) else enumerate(data):
            yield from marks(value, (*key, name))
    elif isinstance(data, str) and key != ("name",) and (mark := _MARK.fullmatch(data)):
        yield Marked(key, mark[2], mark[1].lower())


def unmarked(data: Any) -> Any:
    if isinstance(data, dict):
        return {name: unmarked(value) for name, value in data.items()}
    if isinstance(data, list):
        return [unmarked(value) for value in data]
    return mark[2] if isinstance(data, str) and (mark := _MARK.fullmatch(data)) else data
