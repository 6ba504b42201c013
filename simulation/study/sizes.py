"""The study's sections on sizes: dimensions, gauges, joints, chains, and what tasks do to them."""

from __future__ import annotations

import math
from typing import Annotated, Any, Literal, Self

from pydantic import Field, PlainValidator, model_validator

from calculations import Limits, parse_size
from simulation.study import units
from simulation.study.loads import Loads
from simulation.study.values import Millimetres, Number, Section, SizeLaw, validated


def _window(value: object) -> tuple[float, float]:
    """[low, high] with null for an open end, or a size with its tolerance."""
    if isinstance(value, str):
        size = parse_size(value)
        return size.low_mm, size.high_mm
    if not isinstance(value, list) or len(value) != 2 or value == [None, None]:
        raise ValueError("these are not limits. Write [low, high] in mm, with null for an open end.")
    low = -math.inf if value[0] is None else units.millimetres(value[0])
    high = math.inf if value[1] is None else units.millimetres(value[1])
    if low > high:
        raise ValueError(f"the lower limit {low:g} is above the upper limit {high:g}. Swap them.")
    return low, high


def _size(value: object) -> Limits:
    if isinstance(value, list):
        low, high = _window(value)
        return Limits(low, 1000 * (high - low), 0)
    return parse_size(units.text_of(value, "a size such as 50h9"))


def _accept(value: object) -> tuple[float, float] | float:
    return _window(value) if isinstance(value, list) else units.millimetres(value)


def _fit_window(value: object) -> tuple[float, float] | Loads:
    return validated(Loads, value) if isinstance(value, dict) else _window(value)


Size = Annotated[Limits, PlainValidator(_size)]
Window = Annotated[tuple[float, float], PlainValidator(_window)]
Length = Annotated[Millimetres, Field(ge=0)]


class _Process(Section):
    """A law of sizes, or the capability with which a tolerance is met."""

    law: SizeLaw | None = None
    size: Size | None = None
    cp: Annotated[Number, Field(gt=0)] | None = None
    shift: Number = 0

    @classmethod
    def from_shorthand(cls, value: Any) -> Any:
        if isinstance(value, dict):
            return {"law": value} if "data" in value else value
        if str(value).lower() == "new":
            return {}
        try:
            units.millimetres(value)
        except ValueError:
            return {"law" if "(" in str(value) else "size": value}
        return {"law": value}

    @model_validator(mode="after")
    def _one_scatter(self) -> Self:
        self.not_both("law", "cp")
        self.not_both("law", "shift")
        return self


class Arriving(_Process):
    wear: SizeLaw | None = None


class Making(_Process):
    repair_size: Literal["next"] | None = None
    matches: str | None = None
    shims: tuple[Size, ...] = ()
    chain: str | None = None

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        self.together("shims", "chain")
        self.not_both("repair_size", "matches", "shims", "size")
        self.not_both("law", "repair_size", "shims")
        self.not_both("shims", "shift")
        return self


class Dimension(Section):
    size: Size
    side: Literal["hole", "shaft"] | None = None
    arrives: Arriving | None = None
    repair_sizes: tuple[Size, ...] = ()
    allowance: Length | None = None
    unevenness: Annotated[Number, Field(ge=1)] | None = None

    @classmethod
    def from_shorthand(cls, value: Any) -> Any:
        return value if isinstance(value, dict) else {"size": value}

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self.only_with("repair_sizes", "allowance", "unevenness")
        if self.side and self.size.side not in (None, self.side):
            raise ValueError(
                f"'size' {self.size} is a {self.size.side}, but 'side' says {self.side}. Correct one."
            )
        return self


class Gauge(Section):
    sigma: Length


class Inspection(Section):
    gauge: str | None = None
    limits: Window | None = None
    accept: Annotated[tuple[float, float] | float, PlainValidator(_accept)] | None = None

    @classmethod
    def from_shorthand(cls, value: Any) -> Any:
        return {"gauge": value} if isinstance(value, str) else value


class Joint(Section):
    hole: str
    shaft: str
    interference: Annotated[tuple[float, float] | Loads, PlainValidator(_fit_window)] | None = None
    clearance: Window | None = None

    @model_validator(mode="after")
    def _one_window(self) -> Self:
        self.not_both("interference", "clearance")
        return self


class VectorLink(Section):
    """Without a tolerance, the link is the unit's own dimension of that name."""

    tolerance: Length | None = None
    scatter: Annotated[Number, Field(gt=0)] = 1
    ratio: Number = 1

    @classmethod
    def from_shorthand(cls, value: Any) -> Any:
        return value if isinstance(value, dict) else {"tolerance": value}


class Chain(Section):
    limits: Window
    links: dict[str, Number] = {}  # dimensions, with their transfer ratios
    static: dict[str, VectorLink] = {}
    rotating: dict[str, VectorLink] = {}

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        self.not_both("links", "static")
        self.not_both("links", "rotating")
        if not self.given("links", "static", "rotating"):
            raise ValueError("this chain has no links. Give 'links', or 'static' and 'rotating'.")
        if not self.links and (self.limits[0] > 0 or not 0 < self.limits[1] < math.inf):
            raise ValueError("misalignment and runout have only an upper limit. Write it as [0, 0.15].")
        if 0 in self.links.values():
            raise ValueError("a link's ratio is zero. Give 1 if it increases the closing link, or -1.")
        return self
