"""Laying one part of a study over another: a scenario over the base, a unit type over the usual."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from processmodel.errors import InputError, Key
from processmodel.names import quoted
from simulation.study.sizes import Making
from simulation.study.values import USUAL

Identity = Callable[[Key, str], str]

# The key that a bare value stands for in each entry of these sections.
_SHORT = {
    "resources": "count",
    "dimensions": "size",
    "inspects": "gauge",
    "static": "tolerance",
    "rotating": "tolerance",
}


def merged(base: Any, over: Any, identity: Identity, within: Key = (), *, keep_nulls: bool = False) -> Any:
    """Keys merge at every depth, null removes one, and anything else replaces what was there."""
    if not isinstance(over, dict):
        if over is None or not isinstance(base, dict) or not (len(within) > 1 and within[-2] in _SHORT):
            return over
        over = _long_form(over, within)  # `fitter: 3` changes only the count
    if not isinstance(base, dict):
        base = _long_form(base, within)
    result = dict(base)
    spelling = {identity(within, name): name for name in base}
    removed: dict[str, str] = {}  # any other repeat stays in the result, and is refused when that is bound
    for typed, value in over.items():
        name = spelling.pop(id := identity(within, typed), typed)
        if id in removed:
            cause = f"'{removed[id]}' and '{typed}' name the same thing"
            raise InputError(cause, "Keep one.", key=(*within, typed))
        if value is None and name in result and not keep_nulls:
            del result[name]
            removed[id] = typed
        else:
            result[name] = merged(result.get(name), value, identity, (*within, name), keep_nulls=keep_nulls)
    return result


def _long_form(value: Any, within: Key) -> dict[str, Any]:
    """The keys that a short form stands for, so that it survives when more are laid over it."""
    *_, section, name = ("", "", *within)
    if value is None or isinstance(value, list):
        return {"size": value} if section == "dimensions" and value else {}
    if section == "makes" or name == "arrives":
        return dict(Making.from_shorthand(value))
    if name in ("needs", "holds", "takes", "gives", "crew"):
        return {str(value): 1}
    key = (
        USUAL if name == "cost" else {"hub": "material", "steel": "grade", "repair": "method"}.get(str(name))
    )
    key = _SHORT.get(str(section), key)
    return {} if key is None else {key: value}


def surprises(base: Any, over: Any, identity: Identity, within: Key = ()) -> Iterator[str]:
    """Warnings of merges that may do more than was meant."""
    if not isinstance(over, dict) or base is None:
        return
    base = base if isinstance(base, dict) else _long_form(base, within)
    old = {identity(within, name): name for name in base}
    new = {identity(within, name): name for name in over}
    place = " > ".join(map(str, within))
    if (
        within[-1:] == ("needs",)
        and new.keys() - old.keys()
        and (kept := [old[id] for id in old if id not in new])
    ):
        yield f"{place} adds to {quoted(kept)}, which is still needed too; set that to null to replace it."
    adds_wages = within[-2:-1] == ("resources",) and "cost" in new.keys() - old.keys()
    if adds_wages and identity(within, "running_cost") in old.keys() - new.keys():
        yield f"{place} > cost is paid on top of its running_cost; set that to null to replace it."
    if within[-1:] == ("cost",) and USUAL in old.keys() - new.keys():
        yield f'{place} adds to the plain cost, which is still paid; to drop that, add "": null.'
    for id, name in new.items():
        if id in old and over[name] is None and within in (("tasks",), ("events",), ("gateways",)):
            yield f"{place} > {name} is blank or null, which removes its figures; {{}} keeps them."
        elif id in old:
            yield from surprises(base[old[id]], over[name], identity, (*within, name))
