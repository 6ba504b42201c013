"""Metrics as users name them: to show, to make precise, to seek, or to keep within a bound."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Protocol, TypeVar

from processmodel.errors import InputError
from processmodel.names import fold, quoted, suggestion
from simulation.metrics import CALCULATED, RATES, Figure
from simulation.study import units

_MORE = "completed throughput good_throughput availability service_life economic_effect category_effect npv"
_LESS = """unfinished lead_time lead_time_p50 lead_time_p90 lead_time_p95 lead_time_part wip admission_wait
    wait beyond_repair stopped shortage surplus downtime failures warranty_repairs cost_per_unit
    category_cost yearly_cost rework_cost sunk_in_scrap"""
_NEITHER = "share visits utilisation stock investment"

BETTER = (
    dict.fromkeys(_MORE.split(), 1)
    | dict.fromkeys([*_LESS.split(), *RATES, *(rate + CALCULATED for rate in RATES)], -1)
    | dict.fromkeys(_NEITHER.split(), 0)
)
"""Every metric that each replication gives: 1 where more is better, −1 where less is."""

EFFECTS = ("economic_effect", "category_effect", "npv", "investment")
_TRUE_IN_OVERLOAD = ("completed", "unfinished", "throughput", "good_throughput", *EFFECTS)


class _Named(Protocol):
    @property
    def metric(self) -> str: ...

    @property
    def element(self) -> str: ...


Named = TypeVar("Named", bound=_Named)


@dataclass(frozen=True)
class Metric:
    name: str
    element: str = ""

    @classmethod
    def parse(cls, text: str, place: str) -> Metric:
        """
        >>> Metric.parse("wait: Grind", "")
        Metric(name='wait', element='Grind')
        """
        name, _, element = (part.strip() for part in text.partition(":"))
        if (name := name.lower().replace(" ", "_")) == "payback":
            raise InputError("a replication has no payback time of its own", "Use npv.", file=place)
        if name not in BETTER:
            raise InputError(f"there is no metric '{name}'", suggestion(name, BETTER), file=place)
        return cls(name, element)

    def __str__(self) -> str:
        return f"{self.name}:{self.element}" if self.element else self.name

    @property
    def flatters_overload(self) -> bool:
        """A shop that leaves work undone looks cheaper and quicker than it is."""
        return self.name not in _TRUE_IN_OVERLOAD

    def among(self, figures: Iterable[Named]) -> Named | None:
        wanted = fold(self.element)
        return next((f for f in figures if f.metric == self.name and fold(f.element) == wanted), None)

    def find(self, figures: Iterable[Figure]) -> Figure:
        alike = [figure for figure in figures if figure.metric == self.name]
        if found := self.among(alike):
            return found
        elements = list(dict.fromkeys(figure.element for figure in alike))
        if not elements:
            why = "needs prices, a scenario and a base that keeps up with its work" * (self.name in EFFECTS)
            raise InputError(
                f"this study gives no {self.name}{why and ', which '}{why}", "Choose another metric."
            )
        if not self.element:
            remedy = f"Write it as '{self.name}:{elements[0]}'; there are {quoted(elements)}."
            raise InputError(f"{self.name} needs an element", remedy)
        remedy = suggestion(self.element, elements) if any(elements) else "It is of the whole process."
        raise InputError(f"there is no {self.name} of '{self.element}'", remedy)


@dataclass(frozen=True)
class Constraint:
    metric: Metric
    sign: int  # 1: at least; −1: at most
    bound: str

    @classmethod
    def parse(cls, text: str) -> Constraint:
        place = f"--subject-to {text}"
        if not (match := re.fullmatch(r"(.+)(?<![<>])(<=|>=|<(?!=)|>(?!=)|≤|≥)(.*\S.*)", text)):
            raise InputError("this is not a constraint", "Write it as 'lead_time_p95 <= 5 d'.", file=place)
        return cls(Metric.parse(match[1], place), -1 if match[2][0] in "<≤" else 1, match[3].strip())

    def __str__(self) -> str:
        return f"{self.metric} {'≥' if self.sign > 0 else '≤'} {self.bound}"

    def limit(self, figure: Figure) -> float:
        """The bound in the figure's own unit."""
        try:
            if figure.unit == "h":
                return units.hours(self.bound)
            if figure.unit == "fraction":
                return units.share(self.bound)
            what, _, per = map(re.escape, figure.unit.partition("/"))
            return units.number(re.sub(rf"\s*({what})?\s*(/\s*{per})?$", "", self.bound))
        except ValueError as error:
            remedy = "" if figure.unit in ("h", "fraction") else f"{self.metric} is in {figure.unit}."
            raise InputError(str(error), remedy, file=f"--subject-to {self}") from None
