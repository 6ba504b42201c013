"""One scenario of a study, as typed. Names are still as the user wrote them."""

from __future__ import annotations

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, model_validator

from processmodel.names import fold
from simulation.study import units
from simulation.study.shaft import Shaft
from simulation.study.shop import Arrival, Calendar, Resource, Stock
from simulation.study.sizes import Chain, Dimension, Gauge, Inspection, Joint, Making
from simulation.study.values import (
    Chance,
    Costs,
    Count,
    CountLaw,
    Hours,
    Moment,
    Money,
    Needs,
    Options,
    Positive,
    Section,
    Share,
    TimeLaw,
    Whole,
)

UNTIL_DONE = -1.0


def _length(value: object) -> float:
    return UNTIL_DONE if fold(str(value)) == fold("until done") else units.hours(value)


class Run(Section):
    length: Annotated[float, BeforeValidator(_length)] | None = None
    warmup: Hours | None = None
    replications: Positive | None = None
    seed: Count = 1
    start: Moment | None = None

    @model_validator(mode="after")
    def _takes_time(self) -> Self:
        if self.length == 0:
            raise ValueError("the run has no length. Give one, such as 'length: 1 year'.")
        return self


class Batch(Section):
    size: Positive
    wait: Hours | None = None


class Task(Section):
    time: TimeLaw | None = None
    unattended: TimeLaw | None = None
    needs: Options | None = None
    holds: Needs = {}
    releases: Annotated[tuple[str, ...], BeforeValidator(lambda v: [v] if isinstance(v, str) else v)] = ()
    priority: Whole = 0
    batch: Batch | None = None
    takes: Needs = {}
    gives: Needs = {}
    cost: Costs = {}
    rework: bool | None = None
    makes: dict[str, Making] = {}
    inspects: dict[str, Inspection] = {}
    instances: CountLaw | None = None
    repeat: Chance | None = None


class Event(Section):
    time: TimeLaw | None = None
    repeats: Positive | Literal["always"] | None = None
    share: Share | None = None
    when: str | None = None
    cost: Costs = {}
    scrap: bool = False


class UnitType(Section):
    """Its tasks, events and gateways are merged over the study's before they are validated."""

    share: Chance
    priority: Whole = 0
    tasks: dict[str, Any] = {}
    events: dict[str, Any] = {}
    gateways: dict[str, Any] = {}


class Economics(Section):
    social_charges: Share | None = None
    unit_value: Money | None = None
    discount_rate: Share | None = None
    horizon: Hours | None = None


class Routing(Section):
    """The sections that a type of unit may change."""

    tasks: dict[str, Task] = {}
    events: dict[str, Event] = {}
    gateways: dict[str, dict[str, Chance | None]] = {}


class Heading(Section):
    """The keys that say which diagram files make the model."""

    model: str = ""
    calls: dict[str, str] = {}


class Scenario(Heading, Routing):
    name: str = ""
    currency: str = ""
    run: Run = Run()
    calendars: dict[str, Calendar] = {}
    resources: dict[str, Resource] = {}
    arrivals: dict[str, Arrival] = {}
    wip_limit: Positive | None = None
    types: dict[str, UnitType] = {}
    stock: dict[str, Stock] = {}
    dimensions: dict[str, Dimension] = {}
    gauges: dict[str, Gauge] = {}
    joints: dict[str, Joint] = {}
    chains: dict[str, Chain] = {}
    shafts: dict[str, Shaft] = {}
    economics: Economics = Economics()
    investment: Money = 0
    builds_on: str | None = None
