"""The study's assumed figures, each as something that can be made larger or smaller."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from processmodel.errors import Key
from processmodel.names import fold
from repairsim.marks import Marked, marks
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

    def applied(self, data: Any, multiple: float, key: Key = ()) -> Any:
        """A copy of the study's or a scenario's data, with the figure changed wherever it stands."""
        if isinstance(data, dict):
            return {name: self.applied(value, multiple, (*key, name)) for name, value in data.items()}
        if isinstance(data, list):
            return [self.applied(value, multiple, (*key, at)) for at, value in enumerate(data)]
        same = any(_identity(mark) == _identity(self.mark) for mark in marks(data, key))
        return self.scaled(multiple) if same else data


def _identity(mark: Marked) -> tuple[str, str]:
    return fold(mark.place), mark.value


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


def marked(study: Study, scenarios: list[str]) -> Iterator[Marked]:
    """A figure that stands in the same place with the same value in several scenarios is one."""
    layers = (study._base, *(study._overlays[name] for name in scenarios))
    yield from {_identity(mark): mark for data in layers for mark in marks(data)}.values()
