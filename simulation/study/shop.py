"""The study's sections on the shop and its demand: calendars, resources, stock and arrivals."""

from __future__ import annotations

import re
from datetime import date, datetime
from typing import Annotated, Any, Self

from pydantic import PlainValidator, ValidationInfo, model_validator

from processmodel.errors import InputError
from simulation.study import dates, moments, units
from simulation.study.sizes import Size
from simulation.study.values import (
    Chance,
    Count,
    CountLaw,
    Hours,
    Money,
    Needs,
    Positive,
    Rate,
    Section,
    SizeLaw,
    Table,
    TimeLaw,
    Whole,
    reader_of,
    validated,
)


class Calendar(Section):
    """Weekly shifts, less holidays, within a season. Without any shifts it is open round the clock."""

    week: dict[int, tuple[dates.Shift, ...]] = {}  # Monday is 0
    holidays: tuple[dates.Days, ...] = ()
    season: tuple[dates.Days, ...] = ()

    @classmethod
    def from_shorthand(cls, value: Any) -> Any:
        if not isinstance(value, dict):
            return value
        read: dict[str, Any] = {"week": {}}
        given: dict[int, str] = {}
        for key, text in value.items():
            try:
                if key in ("holidays", "season"):
                    read[key] = tuple(map(dates.days, _listed(text)))
                elif text is not None:
                    for day in dates.weekdays(key):
                        if given.setdefault(day, key) != key:
                            raise ValueError(f"'{given[day]}' and '{key}' share a day. Give each day once.")
                        read["week"][day] = tuple(filter(None, map(dates.shift, _listed(text))))
            except ValueError as error:
                raise InputError(str(error), key=(key,)) from None
        if not any(read.values()):
            raise ValueError("this calendar has no hours. Add some, such as 'mon-fri: 08:00-17:00'.")
        return read

    def shifts_on(self, day: date) -> tuple[dates.Shift, ...]:
        """The shifts that begin on this day."""
        in_season = not self.season or any(span.holds(day) for span in self.season)
        if not in_season or any(span.holds(day) for span in self.holidays):
            return ()
        return self.week.get(day.weekday(), ()) if self.week else ((0.0, units.DAY_H),)


def _listed(value: object) -> list[str]:
    items = [] if value is None else value if isinstance(value, list) else [value]
    apart = r";|,(?! ?\d{4}(?![-./\d]))"  # but not the comma of "March 1, 2027"
    return [part.strip() for item in items for part in re.split(apart, units.text_of(item, "a text"))]


class Breakdowns(Section):
    after: TimeLaw | None = None  # of busy time
    every: TimeLaw | None = None  # by the clock, from the end of the last repair
    repair: TimeLaw
    crew: Needs = {}
    cost: Money = 0

    @model_validator(mode="after")
    def _one_clock(self) -> Self:
        between = self.one_of("after", "every")
        if between.mean <= 0:
            raise ValueError("the time between breakdowns is zero. Give a longer one.")
        return self


class Maintenance(Section):
    every: Hours
    first: Hours | None = None  # after the start of the run
    time: TimeLaw
    crew: Needs = {}
    cost: Money = 0

    @model_validator(mode="after")
    def _leaves_time(self) -> Self:
        if self.every <= self.time.mean:
            raise ValueError(
                "'time' is not shorter than 'every', so the machine would never work. Correct one."
            )
        return self


class Resource(Section):
    count: Count | None = None
    calendar: str | None = None
    cost: Rate = 0
    standing_cost: Rate = 0
    running_cost: Rate = 0
    breakdowns: Breakdowns | None = None
    maintenance: Maintenance | None = None

    @classmethod
    def from_shorthand(cls, value: Any) -> Any:
        return value if isinstance(value, dict) else {"count": value}

    @property
    def stops(self) -> dict[str, Breakdowns | Maintenance]:
        """The ways in which it stops, by their keys."""
        kinds: dict[str, Breakdowns | Maintenance | None] = {
            "breakdowns": self.breakdowns,
            "maintenance": self.maintenance,
        }
        return {kind: stop for kind, stop in kinds.items() if stop}


class Group(Section):
    size: Size
    when: Chance


MOST_GROUPS = 50


def _groups(value: object, info: ValidationInfo) -> dict[str, Group] | int:
    if not isinstance(value, dict):
        if not 1 <= (count := units.whole(value)) <= MOST_GROUPS:
            raise ValueError(f"there cannot be {count} groups. Give 1 to {MOST_GROUPS}, or list them.")
        return count
    groups = {}
    for name, group in value.items():
        try:
            groups[str(name)] = validated(Group, group, info.context)
        except InputError as error:
            error.key = (name, *error.key)
            raise
    return groups


class Stock(Section):
    initial: Count | None = None
    reorder_at: Whole | None = None
    order: Positive | None = None
    lead_time: TimeLaw | None = None
    cost: Money = 0
    holding_cost: Rate = 0
    dimension: str | None = None
    sizes: SizeLaw | None = None
    groups: Annotated[dict[str, Group] | int, PlainValidator(_groups)] = {}
    keep: Positive | None = None

    @model_validator(mode="after")
    def _whole_policy(self) -> Self:
        self.together("reorder_at", "order", "lead_time")
        self.only_with("dimension", "sizes", "groups")
        self.only_with("groups", "keep")
        if self.keep and self.keep <= (self.reorder_at or 0):
            raise ValueError("'keep' is not above 'reorder_at', so orders would never stop. Raise it.")
        return self


class Warranty(Section):
    within: Hours
    cost: Money = 0


def _dates(value: object, info: ValidationInfo) -> tuple[datetime, ...]:
    if isinstance(value, dict):
        return tuple(sorted(reader_of(info).dates(validated(Table, value))))
    return tuple(sorted(map(moments.moment, _listed(value))))


def _season(value: object) -> tuple[float, ...]:
    if not isinstance(value, dict):
        raise ValueError(
            "a season gives each month's demand against the usual. Write it as {aug: 2, sep-oct: 3}."
        )
    factors: dict[int, float] = {}
    for key, factor in value.items():
        for month in dates.months(key):
            if month in factors or units.number(factor) < 0:
                raise ValueError(
                    f"'{key}' repeats a month or is negative. Give each month once, as 0 or more."
                )
            factors[month] = units.number(factor)
    return tuple(factors.get(month, 1.0) for month in range(12))


def _running(value: object) -> float:
    amount, slash, unit = units.text_of(value, "running hours").partition("/")
    fraction = units.hours(amount.strip()) / units.unit_hours(unit) if slash else 0
    if not 0 < fraction <= 1:
        raise ValueError(f"'{value}' is not a part of the time. Write it as '10 h/d' or '2000 h/year'.")
    return fraction


class Arrival(Section):
    every: TimeLaw | None = None
    dates: Annotated[tuple[datetime, ...], PlainValidator(_dates)] | None = None
    fleet: Positive | None = None
    calendar: str | None = None
    season: Annotated[tuple[float, ...], PlainValidator(_season)] | None = None
    batch: CountLaw | None = None
    limit: Positive | None = None
    life: TimeLaw | None = None
    life_factor: str | None = None
    running: Annotated[float, PlainValidator(_running)] | None = None
    exchange: Count = 0
    exchange_time: TimeLaw | None = None
    warranty: Warranty | None = None
    downtime_cost: Rate = 0

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        self.one_of("every", "dates", "fleet")
        self.together("fleet", "life")
        self.only_with("fleet", "life_factor", "running", "exchange", "warranty")
        self.only_with("exchange", "exchange_time")
        self.only_with("every", "season", "batch", "limit")
        self.not_both("dates", "calendar")
        self.not_both("running", "calendar")
        if (interval := self.every or self.life) and interval.mean <= 0:
            raise ValueError("units would arrive with no time between them. Give a time above zero.")
        return self
