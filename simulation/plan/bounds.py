"""Refusing, before it starts, a scenario that would fill the memory or never end."""

from __future__ import annotations

from collections.abc import Iterator

from processmodel.errors import InputError, Key
from simulation.plan.plan import Plan, Route, Source

MOST_INSTANCES = 10_000  # of one activity, for one unit
MOST_MACHINES = 100_000  # in a fleet, or in a pool that can stop
MOST_PARTS = 1_000_000  # in one amount of stock
MOST_HAPPENINGS = 100_000_000  # of one kind in one replication


def check(plan: Plan) -> None:
    for key, count, most in _counts(plan):
        if count > most:
            cause = f"this comes to {count:,.0f}, which is more than the limit of {most:,}"
            raise InputError(cause, "Check the figure.", key=key)
    for key, what, count in _happenings(plan):
        if count > MOST_HAPPENINGS:
            cause = f"a replication would hold about {count:.1e} {what}, and the limit is {MOST_HAPPENINGS:,}"
            raise InputError(cause, "Check the figures and their units, or shorten the run.", key=key)


def _counts(plan: Plan) -> Iterator[tuple[Key, float, int]]:
    """Each of these things is an object of its own in a run."""
    for source in plan.sources:
        yield ("arrivals", source.label, "fleet"), source.spec.fleet or 0, MOST_MACHINES
        yield ("arrivals", source.label, "exchange"), source.spec.exchange, MOST_MACHINES
    for name, resource in plan.resources.items():
        if resource.spec.stops:
            yield ("resources", name, "count"), resource.count, MOST_MACHINES
    for name, item in plan.stock.items():
        for level in ("initial", "reorder_at", "order"):
            yield ("stock", name, level), getattr(item.spec, level) or 0, MOST_PARTS
    for key, amount in _amounts(plan):
        yield key, amount, MOST_PARTS
    for route in plan.routes:
        for id in (id for id, repeat in route.repeats.items() if repeat.instances):
            yield ("tasks", plan.labels[id], "instances"), _instances(plan, route, id), MOST_INSTANCES


def _instances(plan: Plan, route: Route, id: str) -> float:
    """An activity's mean count, times those of the sub-processes round it."""
    nodes, count = plan.wiring.model.nodes, 1.0
    while id in nodes:
        if (repeat := route.repeats.get(id)) and repeat.instances:
            count *= repeat.instances.mean
        id = nodes[id].parent
    return count


def _amounts(plan: Plan) -> Iterator[tuple[Key, int]]:
    for id, work in (each for route in plan.routes for each in route.works.items()):
        for key, amounts in (("takes", work.takes), ("gives", work.gives)):
            yield from ((("tasks", plan.labels[id], key, name), amount) for name, amount in amounts.items())


def _happenings(plan: Plan) -> Iterator[tuple[Key, str, float]]:
    """Estimates from the means."""
    horizon_h, units = plan.warmup_h + plan.length_h, 0.0
    for source in plan.sources:
        units += (arriving := _arrivals(plan, source, horizon_h))
        yield ("arrivals", source.label), "arrivals", arriving
    for key, amount in _amounts(plan):
        yield key, "parts", units * amount
    for name, resource in plan.resources.items():
        # A run that lasts until it is done is far shorter than its horizon, and so is a pool's busy time.
        machines = 1 if plan.until_done else resource.count
        if stop := resource.spec.breakdowns:
            cycle_h = stop.one_of("after", "every").mean + stop.repair.mean
            count = (machines if stop.every else 1) * horizon_h / cycle_h
            yield ("resources", name, "breakdowns"), "breakdowns", count
        if service := resource.spec.maintenance:
            yield ("resources", name, "maintenance"), "services", machines * horizon_h / service.every
    for id, event in (each for route in plan.routes for each in route.events.items()):
        if event.delay and event.delay.mean > 0:
            yield ("events", plan.labels[id]), "repeats", min(event.repeats, horizon_h / event.delay.mean)


def _arrivals(plan: Plan, source: Source, horizon_h: float) -> float:
    spec, counted_h = source.spec, source.clock.reading(horizon_h)
    if spec.fleet and spec.life:
        repair_h = min((work.time.mean for route in plan.routes for work in route.works.values()), default=0)
        return (spec.fleet + spec.exchange) * counted_h / (spec.life.mean + max(0, repair_h))
    if spec.every:
        moments = counted_h / spec.every.mean
        batch = spec.batch.mean if spec.batch else 1
        return min(moments * max(1, batch), source.supply / min(1, batch) if batch > 0 else moments)
    return source.supply
