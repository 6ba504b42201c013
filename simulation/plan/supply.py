"""Binding the study's resources, stock and arrivals."""

from __future__ import annotations

from dataclasses import replace
from datetime import datetime, timedelta
from itertools import pairwise

from calculations.laws import constant, exponential
from processmodel.errors import InputError, Key
from processmodel.wiring import Entry
from simulation.calendar import ALWAYS, Clock
from simulation.plan import formula
from simulation.plan.activities import counted
from simulation.plan.context import Context
from simulation.plan.dimensions import FILLS_TOLERANCE, filling, warn_if_implausible
from simulation.plan.groups import bind_groups
from simulation.plan.plan import Item, Resource, Source
from simulation.study import shop, units

USUAL_INTERVAL_H = 8.0


def bind_resources(context: Context) -> None:
    for name, spec in context.scenario.resources.items():
        if spec.count is None:
            context.notes.default("a count of 1", name)
        if spec.maintenance and spec.maintenance.first is None and spec.calendar:
            context.notes.default("maintenance that falls due off shift is done in working hours", name)
        clock = context.clock(spec.calendar, ("resources", name, "calendar"))
        context.resources[name] = Resource(1 if spec.count is None else spec.count, clock, spec)
    for name, resource in context.resources.items():
        stops = {}
        for kind, stop in resource.spec.stops.items():
            key = ("resources", name, kind, "crew")
            if name in (crew := context.team(stop.crew, key)):
                raise InputError(f"'{name}' cannot mend itself", "Name another resource.", key=key)
            stops[kind] = stop.model_copy(update={"crew": crew})
        context.resources[name] = replace(resource, spec=resource.spec.model_copy(update=stops))


def bind_stock(context: Context) -> dict[str, Item]:
    stock = {}
    for name, spec in context.scenario.stock.items():
        key = ("stock", name)
        filled: dict[str, object] = {"initial": spec.initial or 0}
        if spec.initial is None:
            context.notes.default("no stock at the start", name)
        if spec.dimension:
            dimension = context.sizing.dimension(spec.dimension, (*key, "dimension"))
            filled |= {"dimension": dimension.name, "sizes": spec.sizes or filling(dimension.spec.size)}
            if spec.sizes:
                warn_if_implausible(
                    spec.sizes, dimension.spec.size, f"The sizes of stock > {name}", context.notes
                )
            else:
                context.notes.default(FILLS_TOLERANCE, f"{name} from the store")
        if spec.groups and spec.keep is None:
            keep = filled["keep"] = max(spec.initial or 1, (spec.reorder_at or 0) + 2 * (spec.order or 0))
            context.notes.default(f"a group's parts beyond {keep} on hand are written off", name)
        spec = spec.model_copy(update=filled)
        stock[name] = Item(spec, bind_groups(context, spec, (*key, "groups")) if spec.groups else ())
    return stock


def bind_sources(context: Context, horizon_h: float) -> tuple[Source, ...]:
    wiring = context.wiring
    entries = {entry.id: entry for entry in wiring.entries}
    named = context.directory.bind("arrivals", context.scenario.arrivals)
    if named:
        return tuple(_source(context, entries[id], key, spec, horizon_h) for id, (key, spec) in named.items())
    return tuple(_usual_source(context, entry) for entry in entries.values() if entry.usual)


def entry_label(context: Context, entry: Entry) -> str:
    model = context.wiring.model
    return model.labels[entry.id] if entry.id in model.nodes else model.processes[entry.id].name or entry.id


def _usual_source(context: Context, entry: Entry) -> Source:
    label, start = entry_label(context, entry), context.wiring.model.nodes[entry.starts[0][0]]
    trigger = start.trigger("timer") if start.kind == "start" else None
    if trigger and trigger.timer and trigger.timer.hours:
        context.notes.default(
            f"units arrive every {units.spoken(trigger.timer.hours)}, the timer's period, without end", label
        )
        spec = shop.Arrival.model_construct(every=constant(trigger.timer.hours))
    else:
        context.notes.default(f"units arrive every exponential({USUAL_INTERVAL_H:g} h)", label)
        spec = shop.Arrival.model_construct(every=exponential(USUAL_INTERVAL_H))
    return Source(entry, label, spec, ALWAYS)


def _source(context: Context, entry: Entry, key: Key, spec: shop.Arrival, horizon_h: float) -> Source:
    clock = context.clock(spec.calendar, (*key, "calendar"))
    if spec.season:
        clock &= _seasonal(spec.season, context.start, horizon_h)
    if not clock.opens:
        raise InputError("this calendar or season is never open within the run", "Widen it.", key=key)
    if spec.exchange and spec.exchange_time is None:
        context.notes.default("fitting an exchange unit takes no time", entry_label(context, entry))
    if spec.batch:
        counted(spec.batch, (*key, "batch"))
    factor = None
    if spec.life_factor:
        factor = formula.parse(spec.life_factor, float, context.sizing, (*key, "life_factor"))
    moments_h = _moments(context, spec.dates, (*key, "dates"), horizon_h) if spec.dates else ()
    return Source(entry, entry_label(context, entry), spec, clock, moments_h, factor)


def _seasonal(factors: tuple[float, ...], start: datetime, horizon_h: float) -> Clock:
    firsts = [
        datetime(start.year + month // 12, month % 12 + 1, 1)
        for month in range(start.month - 1, start.month + int(horizon_h / (28 * 24)) + 2)
    ]
    hours = [max(0.0, (first - start) / timedelta(hours=1)) for first in firsts]
    months = [(span, factors[first.month - 1]) for first, span in zip(firsts, pairwise(hours), strict=False)]
    return Clock([span for span, pace in months if pace], [pace for _, pace in months if pace])


def _moments(context: Context, dates: tuple[datetime, ...], key: Key, horizon_h: float) -> tuple[float, ...]:
    if context.scenario.run.start is None:
        remedy = f"Add one, such as 'start: {dates[0]:%Y-%m-%d}'."
        raise InputError("arrival dates need run > start to be placed", remedy, key=key)
    moments = [(moment - context.start) / timedelta(hours=1) for moment in dates]
    within = tuple(moment for moment in moments if 0 <= moment < horizon_h)
    if not within:
        cause = f"these dates, {dates[0]:%Y-%m-%d} to {dates[-1]:%Y-%m-%d}, all lie outside the run"
        raise InputError(cause, "Change run > start or run > length.", key=key)
    if len(within) < len(moments):
        left = len(moments) - len(within)
        context.notes.warn(f"{left} of the {len(moments)} arrival dates of '{key[1]}' lie outside the run.")
    return within
