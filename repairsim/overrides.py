"""`--set path.to.key=value` as a piece of study to lay over the file."""

from __future__ import annotations

import re
from typing import Any

from processmodel.errors import InputError, Key
from processmodel.names import fold
from repairsim import yamlfile


def overlay_of(setting: str, data: dict[str, Any]) -> tuple[Key, dict[str, Any]]:
    """The key that a setting names, and the setting as a study."""
    path, equals, text = setting.partition("=")
    place = f"--set {setting}"
    if not equals or not path.strip() or not text.strip():
        raise InputError("this is not a setting", "Write it as resources.fitter.count=4.", file=place)
    keys = _keys(path_parts(path.strip()), data)
    if not keys or keys[0] in ("model", "format"):
        raise InputError("this cannot be set from outside", "Change it in the study file.", file=place)
    value = yamlfile.parse(text, place).data
    for key in reversed(keys):
        value = {key: value}
    return tuple(keys), dict(value)


def _keys(parts: list[str], data: Any) -> list[str]:
    """The parts of a path, joined again wherever the study has a name with dots in it."""
    known = {fold(name): name for name in data} if isinstance(data, dict) else {}
    for count in range(len(parts), 0, -1):
        if name := known.get(fold(".".join(parts[:count]))):
            return [name, *_keys(parts[count:], data[name])]
    return parts


def path_parts(path: str) -> list[str]:
    """Split at the dots outside double quotes."""
    return [quoted or plain for quoted, plain in re.findall(r'"([^"]+)"|([^.]+)', path)]
