"""Changing one value in a study's text, and no other character.

ruamel.yaml says where each value stands. Its own round trip is not used, as that drops the comments which
follow a removed key.
"""

from __future__ import annotations

import json
import re
from contextlib import suppress
from copy import deepcopy
from functools import lru_cache
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.nodes import MappingNode, Node, ScalarNode

from processmodel.errors import InputError
from repairsim import yamlfile

Place = tuple[str, ...]
Pair = tuple[Node, Node]

ABSENT: Any = object()


def data_of(text: str) -> Any:
    return deepcopy(_parsed(text))


@lru_cache(32)  # one edit asks for the old text and the new several times each
def _parsed(text: str) -> Any:
    return yamlfile.parse(text, "").data


def spliced(text: str, place: Place, value: Any) -> str:
    """The text with this value at that place; `ABSENT` removes the key. Keys are spelt as in the text."""
    wanted = _replaced(data_of(text), place, value)
    new = _splice(text, place, value)
    with suppress(InputError):
        if _same(data_of(new), wanted):
            return new
    cause = "this cannot be changed by itself, as happens where YAML anchors share a value"
    raise InputError(cause, "Change it in the study's text.")


def inline(value: Any) -> str:
    """The value as YAML that may stand inside brackets."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_name(name)}: {inline(each)}" for name, each in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(inline, value)) + "]"
    return value if isinstance(value, str) and _reads(f"[{value}]", [value]) else _quoted(value)


def _quoted(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False)


def _name(name: str) -> str:
    return name if _reads(f"{{{name}: 1}}", {name: 1}) and _reads(f"{name}: 1", {name: 1}) else _quoted(name)


def _alone(value: Any) -> str:
    """On a line of its own a text needs fewer quotes."""
    return value if isinstance(value, str) and _reads(f"a: {value}", {"a": value}) else inline(value)


def _reads(text: str, data: Any) -> bool:
    with suppress(InputError):
        return bool(data_of(text) == data)
    return False


def _same(found: Any, wanted: Any) -> bool:
    """Equal in order too, since the first condition that holds wins."""
    return json.dumps(found) == json.dumps(wanted)


def _replaced(data: Any, place: Place, value: Any) -> Any:
    old = data if isinstance(data, dict) else {}
    if not place and isinstance(value, dict):
        return {name: _replaced(old.get(name), (), value[name]) for name in old | value if name in value}
    if not place:
        return value
    if value is ABSENT and len(place) == 1:
        return {name: each for name, each in old.items() if name != place[0]}
    return old | {place[0]: _replaced(old.get(place[0]), place[1:], value)}


def _splice(text: str, place: Place, value: Any) -> str:
    parent = YAML(typ="safe", pure=True).compose(re.sub("[\u00a0\u202f]", " ", text))
    outer: Pair | None = None
    for depth, name in enumerate(place):
        pair = next((each for each in parent.value if each[0].value == name), None)
        nested = value
        for inner in reversed(place[depth + 1 :]):
            nested = {inner: nested}
        if pair is None:
            return text if value is ABSENT else _append(text, parent, name, nested)
        is_filled = isinstance(pair[1], MappingNode) and bool(pair[1].value)
        if depth + 1 < len(place) and is_filled:
            parent, outer = pair[1], pair
        elif value is ABSENT:
            return _remove(text, parent, pair, outer) if depth + 1 == len(place) else text
        elif is_filled and isinstance(value, dict):
            return _update(text, place, [key.value for key, _ in pair[1].value], value)
        else:
            return _replace(text, parent, pair, nested)
    return text


def _update(text: str, place: Place, old: list[str], new: dict[str, Any]) -> str:
    """Key by key, so that the comments between them stay."""
    for name, value in (new | {name: ABSENT for name in old if name not in new}).items():
        text = _splice(text, (*place, name), value)
    return text


def _end(text: str, pair: Pair) -> int:
    """Where the value's last character is. A block's own end mark lies past the comments after it."""
    key, node = pair
    while not isinstance(node, ScalarNode) and not node.flow_style:  # type: ignore[attr-defined]
        if isinstance(node, MappingNode):
            return _end(text, node.value[-1])
        node = node.value[-1]
    is_blank = node.value == "" and not node.style  # type: ignore[attr-defined]
    if is_blank or node.start_mark.index < key.end_mark.index:  # an alias has the marks of its anchor
        rest = re.compile(r" *:( *\*[^\s,}]+)?|").match(text, key.end_mark.index)
        assert rest
        return rest.end()
    return len(text[: node.end_mark.index].rstrip())


def _line_end(text: str, at: int) -> int:
    return (text + "\n").index("\n", at)


def _block(name: str, value: Any, indent: int) -> str:
    head = f"\n{' ' * indent}{_name(name)}:"
    if isinstance(value, dict) and value:
        return head + "".join(_block(inner, each, indent + 2) for inner, each in value.items())
    return f"{head} {_alone(value)}"


def _append(text: str, parent: MappingNode, name: str, value: Any) -> str:
    if parent.flow_style:
        at = _end(text, parent.value[-1]) if parent.value else parent.start_mark.index + 1
        return f"{text[:at]}{', ' * bool(parent.value)}{_name(name)}: {inline(value)}{text[at:]}"
    at, indent = _line_end(text, _end(text, parent.value[-1])), parent.value[0][0].start_mark.column
    gap = "" if indent else "\n"
    return text[:at] + gap + _block(name, value, indent) + text[at:]


def _replace(text: str, parent: MappingNode, pair: Pair, value: Any) -> str:
    start, end = pair[0].end_mark.index, _end(text, pair)
    if parent.flow_style or not (isinstance(value, dict) and value):
        return f"{text[:start]}: {inline(value) if parent.flow_style else _alone(value)}{text[end:]}"
    lines = "".join(_block(name, each, pair[0].start_mark.column + 2) for name, each in value.items())
    stop = _line_end(text, end)
    return f"{text[:start]}:{text[end:stop]}{lines}{text[stop:]}"


def _remove(text: str, parent: MappingNode, pair: Pair, outer: Pair | None) -> str:
    before, after = text[: pair[0].start_mark.index], text[_end(text, pair) :]
    if parent.flow_style:
        if pair is parent.value[-1]:
            return re.sub(r", *\Z", "", before) + re.sub(r"\A *,", "", after)
        return before + re.sub(r"\A\s*, *", "", after)
    if len(parent.value) == 1 and outer:  # left blank, it would be null, which means more than nothing
        at = before.index(":", outer[0].end_mark.index) + 1
        before = f"{before[:at]} {{}}{before[at:]}"
    after = after.lstrip(" ")
    return before + after if after.startswith("#") else before.rstrip(" ") + after.removeprefix("\n")
