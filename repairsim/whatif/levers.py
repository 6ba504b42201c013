"""The study's assumed figures, each as something that can be made larger or smaller."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass
from functools import reduce
from operator import getitem
from typing import Any

from processmodel.errors import Key
from repairsim.marks import Marked, unmarked
from repairsim.scenarios import Data
from repairsim.study import Study
from repairsim.whatif.values import split
from simulation.study import units

_WHOLE = (
    "count", "fleet", "initial", "reorder_at", "order", "keep", "exchange", "limit", "wip_limit", "instances",
    "batch", "repeats", "priority",
)  # fmt: skip
_OF_WHOLES = ("resources", "needs", "holds", "takes", "gives", "crew", "batch")
_SIZES = (
    "arrives",
    "sizes",
    "size",
    "limits",
    "repair_sizes",
    "interference",
    "clearance",
    "diameter",
    "law",
)
_BY_SPREAD = ("normal", "lognormal", "gamma")
_AMOUNT = re.compile(
    r"([-+]?\d[\d ]*(?:[.,]\d+)?(?:[eE][-+]?\d+)?)(\s*(?:%|[^\W\d]*\.?(?:\s*/\s*[^\W\d]+\.?)?))"
)
_LAW = re.compile(r"(\w+)\s*\((.*)\)")


def _written(number: float) -> str:
    return f"{float(f'{number:.6g}'):.12f}".rstrip("0").rstrip(".")


def _amount(text: str) -> tuple[float, str] | None:
    """A number and its unit. A time in several units comes in hours."""
    if match := _AMOUNT.fullmatch(text.strip()):
        return float(match[1].replace(" ", "").replace(",", ".")), " " * match[1].endswith(" ") + match[2]
    try:
        return units.hours(text), " h"
    except ValueError:
        return None


@dataclass(frozen=True)
class Lever:
    mark: Marked
    scaled: Callable[[float], str]  # the value, so many times as large
    whole: float = 0  # the present value, if it must be a whole number
    scatter: bool = False  # a law of sizes keeps its middle, and only its scatter is scaled

    @property
    def name(self) -> str:
        return self.mark.place

    def snap(self, multiple: float) -> float:
        """The nearest multiple that it can have; a whole number moves by at least 1."""
        if not self.whole:
            return round(multiple, 6)
        count = round(self.whole * multiple)
        return (count if count != self.whole else self.whole + math.copysign(1, multiple - 1)) / self.whole

    def near(self, multiple: float) -> str:
        """For people: with three digits, and a whole number rounded away from the present one."""
        if self.whole:
            return self.scaled(
                (math.ceil if multiple > 1 else math.floor)(self.whole * multiple) / self.whole
            )
        if amount := _amount(self.mark.value):
            return self.scaled(float(f"{amount[0] * multiple:.3g}") / amount[0])
        return self.scaled(float(f"{multiple:.3g}"))

    def applied(self, data: Data, multiple: float, *, rebalance: bool = False) -> Data:
        """A copy of the whole study with the figure changed; and with `rebalance`, the shares beside it."""
        changed, key = deepcopy(data), self.mark.key
        _parent(changed, key)[key[-1]] = self.scaled(multiple)
        others = {each: _share(data, each) for each in _siblings(data, key)} if rebalance else {}
        before, after = _share(data, key), _share(changed, key)
        if rest := math.fsum(others.values()):
            for each, share in others.items():
                _parent(changed, each)[each[-1]] = f"{share * (rest + before - after) / rest:.9f}"
        return changed


def _parent(data: Any, key: Key) -> Any:
    return reduce(getitem, key[:-1], data)


def _siblings(data: Data, key: Key) -> list[Key]:
    """The places of the shares that must add up with the one at this key."""
    if key[-3:-2] == ("gateways",):
        return [(*key[:-1], name) for name in _parent(data, key) if name != key[-1]]
    if key[-3:-2] == ("types",) and key[-1] == "share":
        types = _parent(data, key[:-1])
        return [(*key[:-2], name, "share") for name in types if name != key[-2] and types[name]]
    return []


def _share(data: Data, key: Key) -> float:
    parent = _parent(data, key)
    with suppress(ValueError):
        return units.share(unmarked(parent.get(key[-1]))) if isinstance(parent, dict) else 0.0
    return 0.0


def _is_size(key: Key) -> bool:
    name = next((part for part in reversed(key) if isinstance(part, str)), "")
    return (name in _SIZES and "batch" not in key) or key[-2:-1] in (("makes",), ("dimensions",))


def _of_law(mark: Marked, name: str, amounts: list[tuple[float, str]]) -> Lever | None:
    sizes, kind = _is_size(mark.key), name.lower()
    if sizes and (
        (len({unit.strip() for _, unit in amounts}) > 1 and kind not in _BY_SPREAD)
        or kind in ("weibull", "exponential")
    ):
        return None
    middle = amounts[1][0] if len(amounts) == 3 else (amounts[0][0] + amounts[-1][0]) / 2

    def moved(at: int, number: float, multiple: float) -> str:
        if not sizes:
            return _written(number if kind == "weibull" and at else number * multiple)
        if kind in _BY_SPREAD:
            return _written(number * multiple) if at else f"{number:.12g}"
        return f"{middle + (number - middle) * multiple:.9g}"

    def scaled(multiple: float) -> str:
        return f"{name}({', '.join(moved(at, n, multiple) + unit for at, (n, unit) in enumerate(amounts))})"

    return Lever(mark, scaled, scatter=sizes)


def lever_of(mark: Marked) -> Lever | None:
    """None for what has no multiple: a calendar, a formula, a drawing's size, zero."""
    if law := _LAW.fullmatch(mark.value.strip()):
        parts = split(law[2], ";" if ";" in law[2] else ",")
        amounts = [amount for part in parts if (amount := _amount(part))]
        known = law[1].lower() in (*_BY_SPREAD, "uniform", "triangular", "pert", "weibull", "exponential")
        return _of_law(mark, law[1], amounts) if known and len(amounts) == len(parts) else None
    if _is_size(mark.key) or mark.key[0] == "run" or not (amount := _amount(mark.value)) or not amount[0]:
        return None
    number, unit = amount
    whole = not unit and (mark.key[-1] in _WHOLE or mark.key[-2:-1] in [(name,) for name in _OF_WHOLES])
    return Lever(
        mark,
        lambda multiple: _written(round(number * multiple) if whole else number * multiple) + unit,
        abs(number) * whole,
    )


def whole_study(study: Study, scenarios: Iterable[str]) -> Data:
    """A figure that is written in a scenario is that scenario's own, even if another has the same."""
    return study._base | {"scenarios": {name: study._overlays[name] for name in scenarios}}
