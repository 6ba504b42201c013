"""The plan: all that a replication needs, as plain data that can be sent to another process."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property

from calculations.laws import Law
from processmodel.wiring import Entry, Wiring
from simulation.calendar import Clock
from simulation.plan.formula import Formula
from simulation.plan.makers import Maker
from simulation.plan.parts import Window
from simulation.plan.sizing import Inspection, Sizing
from simulation.study import schema, shop
from simulation.study.units import YEAR_H

Amounts = dict[str, int]


@dataclass(frozen=True)
class Work:
    """A task."""

    time: Law
    unattended: Law | None = None
    options: tuple[Amounts, ...] = ({},)  # alternative sets of resources
    holds: Amounts = field(default_factory=dict)
    releases: tuple[str, ...] = ()
    priority: int = 0
    batch: schema.Batch | None = None
    takes: Amounts = field(default_factory=dict)
    gives: Amounts = field(default_factory=dict)
    costs: dict[str, float] = field(default_factory=dict)
    rework: bool | None = None
    makes: dict[str, Maker] = field(default_factory=dict)
    inspects: dict[str, Inspection] = field(default_factory=dict)


@dataclass(frozen=True)
class Repeat:
    """How often a marked activity runs: a number of instances, or a chance of going round again."""

    instances: Law | None = None
    again: float | Formula = 0.0
    most: float = math.inf


@dataclass(frozen=True)
class Occurrence:
    """An event. A boundary event with a chance but no delay is decided as its activity ends."""

    delay: Law | None = None
    until_h: float | None = None  # a fixed moment, in place of a delay
    transit: Law | None = None  # of a message that the model itself sends
    repeats: float = 1
    chance: float | Formula | None = None
    costs: dict[str, float] = field(default_factory=dict)
    scrap: bool = False

    @property
    def timed(self) -> bool:
        return self.delay is not None or self.until_h is not None


@dataclass(frozen=True)
class Split:
    """How a decision picks among flows, by their ids."""

    inclusive: bool
    conditions: dict[str, Formula]
    shares: dict[str, float]  # exclusive: of the units that meet no condition. Inclusive: independent
    fallback: str | None = None  # inclusive only: taken when no other is


@dataclass(frozen=True)
class Route:
    """The process as one type of unit meets it."""

    name: str
    share: float
    works: dict[str, Work]
    repeats: dict[str, Repeat]
    events: dict[str, Occurrence]
    splits: dict[str, Split]


@dataclass(frozen=True)
class Resource:
    count: int
    clock: Clock
    spec: shop.Resource  # with the names of its crews resolved


@dataclass(frozen=True)
class Group:
    name: str
    window: Window
    share: float  # of the parts that are bought
    when: Formula | None  # None: for every other unit


@dataclass(frozen=True)
class Item:
    """A stocked part."""

    spec: shop.Stock  # with its dimension resolved and its defaults filled in
    groups: tuple[Group, ...]


@dataclass(frozen=True)
class Source:
    """Where units come from."""

    entry: Entry
    label: str
    spec: shop.Arrival
    clock: Clock  # counts the time between arrivals, or a fleet's time at work
    moments_h: tuple[float, ...] = ()
    life_factor: Formula | None = None

    @property
    def demand(self) -> object:
        """All that sets how much work it asks for, to compare between scenarios."""
        spec, hours = self.spec, tuple(self.clock.before)
        return spec.fleet, spec.running, spec.every, spec.batch, spec.limit, self.moments_h, hours

    @property
    def supply(self) -> float:
        """How many units it gives in all."""
        return len(self.moments_h) or self.spec.limit or math.inf


@dataclass(frozen=True)
class Plan:
    wiring: Wiring
    start: datetime
    warmup_h: float
    length_h: float
    seasonal: bool
    until_done: bool  # the measured time ends with the last unit, and `length_h` is only a bound
    currency: str
    resources: dict[str, Resource]
    stock: dict[str, Item]
    sources: tuple[Source, ...]
    wip_limit: int | None
    sizing: Sizing
    routes: tuple[Route, ...]
    economics: schema.Economics
    investment: float
    builds_on: str | None  # the scenario to which this one adds a step, if not the base
    notes: tuple[str, ...] = ()
    key: str = ""  # the same for plans whose replications count the same, whatever their prices

    @property
    def labels(self) -> dict[str, str]:
        return self.wiring.model.labels

    @property
    def has_fleet(self) -> bool:
        return any(source.spec.fleet for source in self.sources)

    @property
    def is_one_lot(self) -> bool:
        """Whether its units come once, so that its figures say nothing of a year."""
        return self.until_done or any(source.spec.limit for source in self.sources)

    @property
    def cuts_a_season(self) -> bool:
        years = self.length_h / YEAR_H
        return self.seasonal and not self.is_one_lot and not math.isclose(years, round(years), rel_tol=0.005)

    @property
    def prices_scrap(self) -> bool:
        scrapping = [event for route in self.routes for event in route.events.values() if event.scrap]
        return bool(scrapping) and all(event.costs for event in scrapping)

    @cached_property
    def reached(self) -> set[str]:
        """The nodes that units from these sources can come to."""
        return self.wiring.reached(id for s in self.sources for first in s.entry.starts for id in first)

    @cached_property
    def ends(self) -> list[str]:
        return [
            id for id, node in self.wiring.model.nodes.items() if node.kind == "end" and id in self.reached
        ]
