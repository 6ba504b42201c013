"""From a scenario as typed to a plan."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime
from typing import Any

from processmodel.errors import InputError
from simulation.calendar import Clock
from simulation.plan import bounds, coherence
from simulation.plan.activities import bind_activities
from simulation.plan.context import Context
from simulation.plan.decisions import bind_decisions
from simulation.plan.directory import Directory
from simulation.plan.events import bind_events
from simulation.plan.measures import bind_sizing, placed
from simulation.plan.notes import Notes
from simulation.plan.plan import Plan, Route
from simulation.plan.supply import bind_resources, bind_sources, bind_stock
from simulation.study import units
from simulation.study.overlay import merged, surprises
from simulation.study.schema import UNTIL_DONE, Routing, Scenario
from simulation.study.values import OTHERWISE, TableReader, validated

USUAL_START = datetime(2018, 1, 1)  # a Monday that begins a common year
LONGEST_WAIT_H = 20 * units.YEAR_H  # for a run that lasts until its units are done
LONGEST_RUN_H = 200 * units.YEAR_H  # for calendars, which are laid out day by day
MOST_CALENDAR_H = 10 * LONGEST_RUN_H  # of all calendars together
MOST_TYPES = 200


def bind(directory: Directory, data: Mapping[str, Any], tables: TableReader | None = None) -> Plan:
    """Validate one scenario's data and bind it to its model."""
    scenario, notes = validated(Scenario, data, tables), Notes()
    warmup_h, length_h = _times(scenario, notes)
    start, horizon_h = scenario.run.start or USUAL_START, warmup_h + length_h
    clocks = dict(_clocks(scenario, start, horizon_h, notes))
    context = Context(directory, scenario, notes, bind_sizing(scenario, notes), start, clocks)
    bind_resources(context)
    sources = bind_sources(context, horizon_h)
    context.reached = directory.wiring.reached(
        id for s in sources for first in s.entry.starts for id in first
    )
    plan = Plan(
        wiring=directory.wiring,
        start=start,
        warmup_h=warmup_h,
        length_h=length_h,
        seasonal=any(s.spec.season for s in sources) or any(c.season for c in scenario.calendars.values()),
        until_done=scenario.run.length == UNTIL_DONE,
        currency=scenario.currency,
        resources=context.resources,
        stock=bind_stock(context),
        sources=sources,
        wip_limit=scenario.wip_limit,
        sizing=context.sizing,
        routes=tuple(_routes(context, data, tables)),
        economics=scenario.economics,
        investment=scenario.investment,
        builds_on=scenario.builds_on,
    )
    bounds.check(plan)
    coherence.check(plan, notes)
    return replace(plan, notes=notes.lines())


def _times(scenario: Scenario, notes: Notes) -> tuple[float, float]:
    length_h, warmup_h = scenario.run.length, scenario.run.warmup
    endings = [bool(each.dates or each.limit) for each in scenario.arrivals.values()]
    if length_h == UNTIL_DONE:
        if not (endings and all(endings)):
            remedy = "Give every entry under arrivals a 'limit' or 'dates', or give the run a length."
            raise InputError(
                "the run would never be done, as units keep arriving", remedy, key=("run", "length")
            )
        return warmup_h or 0, LONGEST_WAIT_H
    if length_h is None:
        length_h = units.YEAR_H
        notes.default("the run is 1 year long")
    if warmup_h is None:
        warmup_h = 0 if any(endings) else min(30 * units.DAY_H, length_h / 10)
        notes.default(f"the warm-up is {units.spoken(warmup_h)}")
    return warmup_h, length_h


def _clocks(
    scenario: Scenario, start: datetime, horizon_h: float, notes: Notes
) -> Iterator[tuple[str, Clock]]:
    seasonal = any(each.season for each in scenario.arrivals.values())
    if (scenario.calendars or seasonal) and (horizon_h > LONGEST_RUN_H or not 1900 < start.year < 9000):
        cause = "calendars reach 200 years, from a start between 1900 and 9000"
        raise InputError(cause, "Shorten the run, or move its start.", key=("run",))
    if len(scenario.calendars) * horizon_h > MOST_CALENDAR_H:
        cause = f"the calendars together cover more than {MOST_CALENDAR_H / units.YEAR_H:,.0f} years"
        raise InputError(cause, "Shorten the run, or let resources share calendars.", key=("calendars",))
    for name, calendar in scenario.calendars.items():
        days = (*calendar.holidays, *calendar.season)
        if scenario.run.start is None and not all(span.yearly for span in days):
            remedy = "Add one, or write days that come every year as '1 Jan'."
            raise InputError(
                "dates with a year need run > start to be placed", remedy, key=("calendars", name)
            )
        seasonal |= bool(days)
        yield name, Clock.of(calendar.shifts_on, start, horizon_h)
    if seasonal and scenario.run.start is None:
        notes.default("the run starts on Monday 1 January")


def _routes(context: Context, data: Mapping[str, Any], tables: TableReader | None) -> Iterator[Route]:
    types = context.scenario.types
    if len(types) > MOST_TYPES:
        raise InputError(
            f"there are more than {MOST_TYPES} types", "Merge those that are alike.", key=("types",)
        )
    if not types:
        yield _route(context, "", 1.0, 0, context.scenario)
    usual = {section: data.get(section) for section in Routing.model_fields}
    for name, share in _type_shares(context.scenario).items():
        own = {section: getattr(types[name], section) for section in usual}
        for warning in surprises(usual, own, context.directory.identity):
            context.notes.warn(f"For the type '{name}', {warning}")
        with _within_type(name):
            routing = validated(Routing, merged(usual, own, context.directory.identity), tables)
            yield _route(context, name, share, types[name].priority, routing)


@contextmanager
def _within_type(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        error.key = ("types", name, *error.key)
        raise


def _type_shares(scenario: Scenario) -> dict[str, float]:
    given = {name: each.share for name, each in scenario.types.items()}
    total = math.fsum(share for share in given.values() if isinstance(share, float))
    words = [share for share in given.values() if isinstance(share, str)]
    if given and (words not in ([], [OTHERWISE]) or total > 1.001 or (not words and total < 0.999)):
        cause = f"the shares of the types add up to {100 * total:.6g}%, not 100%"
        raise InputError(cause, "Correct them, or write 'otherwise' for one type.", key=("types",))
    return {name: share if isinstance(share, float) else max(0, 1 - total) for name, share in given.items()}


def _route(context: Context, name: str, share: float, priority: int, routing: Routing) -> Route:
    with placed(("tasks",)):
        works, repeats = bind_activities(context, routing.tasks, priority)
    timed = {id for id, (_, task) in context.directory.bind("tasks", routing.tasks).items() if task.time}
    events = bind_events(context, routing.events, timed)
    return Route(name, share, works, repeats, events, bind_decisions(context, routing.gateways))
