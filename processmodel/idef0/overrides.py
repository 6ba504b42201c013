"""The study's `idef0` section, which overrides the rules of lowering."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from processmodel.errors import InputError, Key
from processmodel.idef0.links import Link
from processmodel.idef0.model import Idef0Model
from processmodel.names import Names, suggestion

ARROW_KINDS = ("forward", "feedback", "ignored")
WITH_UNIT, ON_REQUEST = "with the unit", "on request"


@dataclass(frozen=True)
class Overrides:
    arrows: dict[Link, str]  # "forward", "feedback" or "ignored"
    starts: dict[str, str]  # by box
    independent: frozenset[str]  # boxes whose outputs do not exclude one another

    def declared(self, kind: str) -> set[Link]:
        return {link for link, each in self.arrows.items() if each == kind}


class BoxNames(Names):
    """Boxes by name or node number. A leaf wins over a decomposed box of the same name."""

    def __init__(self, model: Idef0Model) -> None:
        leaves = {box.id: box.name for box in model.leaves}
        super().__init__("box", leaves, {id: box.name for id, box in model.boxes.items() if id not in leaves})
        self._model = model

    def matches(self, name: str) -> list[str]:
        return super().matches(name) or super().matches(re.sub(r"^[aаА](?=[\d.]+$)", "A", name))

    def leaf(self, name: str, key: Key) -> str:
        if (id := self.find(name, key)) in self._model.sheets:
            raise InputError(f"{self._model.title(id)} is decomposed", "Name a box inside it.", key=key)
        return id


def section(data: Any, key: Key) -> dict[str, Any]:
    if not isinstance(data, Mapping | None):
        raise InputError(
            "names with their values are expected here", "Write lines of 'name: value'.", key=key
        )
    return {str(name): value for name, value in (data or {}).items()}


def overrides(data: Any, model: Idef0Model, links: Sequence[Link]) -> Overrides:
    given, boxes = section(data, ("idef0",)), BoxNames(model)
    for name in given:
        if name not in (keys := ("arrows", "starts", "independent")):
            raise InputError(f"there is no key '{name}' here", suggestion(name, keys), key=("idef0", name))
    arrows: dict[Link, str] = {}
    for name, kind in section(given.get("arrows"), ("idef0", "arrows")).items():
        key = ("idef0", "arrows", name)
        word = _word(kind, ARROW_KINDS, key)
        arrows |= dict.fromkeys(_arrows(name, model, links, key), word)
    starts = {
        boxes.leaf(name, ("idef0", "starts", name)): _word(
            when, (WITH_UNIT, ON_REQUEST), ("idef0", "starts", name)
        )
        for name, when in section(given.get("starts"), ("idef0", "starts")).items()
    }
    listed = given.get("independent") or []
    names = listed if isinstance(listed, list) else [listed]
    return Overrides(arrows, starts, frozenset(boxes.leaf(str(n), ("idef0", "independent")) for n in names))


def _word(value: object, words: tuple[str, ...], key: Key) -> str:
    return Names.of("choice", words).find(str(value), key)


def _arrows(typed: str, model: Idef0Model, links: Sequence[Link], key: Key) -> list[Link]:
    """The links called "Arrow", "Arrow -> Box" or "Box -> Box"."""
    inner, boxes = [link for link in links if link.inner], BoxNames(model)
    found = [link for link in inner if link.is_called(typed)]
    name, sign, target = (part.strip() for part in typed.replace("→", "->").rpartition("->"))
    if sign and not found:
        into = [link for link in inner if boxes.find(target, key) in model.lineage(link.target)]
        found = [link for link in into if link.is_called(name)] or [
            link for link in into if set(boxes.matches(name)) & set(model.lineage(link.source))
        ]
    if not found:
        remedy = suggestion(typed, (label for link in inner for label in link.labels))
        raise InputError(f"there is no arrow '{typed}' between two boxes", remedy, key=key)
    return found
