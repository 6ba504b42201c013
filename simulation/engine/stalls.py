"""Units that can never move again, or never finish, and why."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from processmodel.errors import InputError
from processmodel.names import quoted
from simulation.engine.floor import Floor
from simulation.engine.holds import Hold
from simulation.engine.machines import Machine
from simulation.engine.scope import Scope, Unit
from simulation.engine.shop import Shop
from simulation.engine.stations import Either, Pool, Station
from simulation.engine.tasks import Job, Load
from simulation.engine.waits import Handler, Vigil

MOST_EXECUTIONS = 20_000  # of one unit
_LONG_AGO = 0.95  # of the time that has passed


def _parked(scope: Scope) -> Iterator[str]:
    """The node of each token that only another token of its unit could move."""
    for join, waiting in scope.joins.items():
        yield from [join.at] * sum(waiting)
    for stay in scope.stays or ():
        if isinstance(stay, Vigil) and any(not isinstance(each, Handler) for each in stay.triggers):
            yield stay.at


def _moving(unit: Unit) -> list[object]:
    """The unit's jobs and running timers."""
    stays = [stay for scope in unit.walk() for stay in scope.stays or () if not isinstance(stay, Scope)]
    return [stay for stay in stays if not isinstance(stay, Vigil) or stay.timeouts]


def stuck_units(units: Iterable[Unit]) -> Counter[tuple[str, ...]]:
    """How many units wait for good, by the nodes at which they do."""
    stuck: Counter[tuple[str, ...]] = Counter()
    for unit in units:
        places = [at for scope in unit.walk() for at in _parked(scope)]
        if places and (len(places) == unit.tokens if unit.stays is None else not _moving(unit)):
            stuck[tuple(sorted(set(places)))] += 1
    return stuck


@dataclass
class _Holder:
    holds: list[tuple[Pool, int]]
    waits: list[tuple[str, Station]]  # any one of these would let it go on


def _queues(job: object) -> list[tuple[str, Station]] | None:
    """Where a job waits for resources; None if it is under way, or waits for something else."""
    if not isinstance(job, Job):
        return None
    stations = job.place.stations if isinstance(job.place, Either) else [job.place]
    queued = [(job.at, each) for each in stations if isinstance(each, Station) and job in each.queue]
    return queued or None


def _unit_holder(unit: Unit) -> _Holder | None:
    queues = [_queues(stay) for stay in _moving(unit)]
    if None in queues:
        return None
    return _Holder([hold.needs[0] for hold in unit.held.values()], [each for q in queues for each in q or ()])


def _machine_holder(machine: Machine) -> _Holder | None:
    if not (waits := _queues(machine.repair)):
        return None
    halted = machine.job and machine.station and next(m for m in machine.job.machines if m.outage) is machine
    if machine.job and not halted:
        return None
    return _Holder(list(machine.station.needs) if machine.station and halted else [(machine.pool, 1)], waits)


def refuse_deadlock(shop: Shop, units: Iterable[Unit], labels: dict[str, str]) -> None:
    """Raise if some holders of resources wait only for what they hold among themselves."""
    found = [_unit_holder(unit) for unit in units if unit.held] + [_machine_holder(m) for m in shop.machines]
    blocked = [holder for holder in found if holder]
    while True:
        taken: Counter[Pool] = Counter()
        for holder in blocked:
            taken.update(dict(holder.holds))
        still = [
            holder
            for holder in blocked
            if not any(all(p.count - taken[p] >= n for p, n in station.needs) for _, station in holder.waits)
        ]
        if len(still) == len(blocked):
            break
        blocked = still
    if knots := sorted({_knot(holder, labels) for holder in blocked if holder.waits}):
        remedy = "Take held resources in one order everywhere, leave them out of 'needs', or add more."
        raise InputError(f"the shop came to a deadlock over resources: {'; '.join(knots)}", remedy)


def _knot(holder: _Holder, labels: dict[str, str]) -> str:
    at, station = holder.waits[0]
    who = f"'{labels[at]}'" if at in labels else f"the repair of '{at}'"
    verb = "to hold" if isinstance(station, Hold) else "for"
    wanted, held = quoted(p.name for p, _ in station.needs), quoted(p.name for p, _ in holder.holds)
    return f"{who} waits {verb} {wanted} while it keeps {held}"


def refuse_unfillable(floor: Floor, labels: dict[str, str]) -> None:
    """Raise if a batch waits to fill while the units that would fill it are kept out by those in it."""
    outside = {unit for unit, _ in floor.outside}
    stays = [stay for unit in floor.units if unit not in outside for stay in _moving(unit)]
    jobs = [stay for stay in stays if isinstance(stay, Job)]
    gathering = [
        job for job in jobs if isinstance(job.place, Load) and not (job.place.sent or job.place.timer)
    ]
    shut_out = [job for job in jobs if isinstance(job.place, Hold)]
    since = min([*(job.ready for job in shut_out), *(unit.arrived for unit in outside)], default=math.inf)
    if gathering and len(gathering) + len(shut_out) == len(stays) and since < _LONG_AGO * floor.env.now:
        barrier = quoted({job.place.needs[0][0].name for job in shut_out if isinstance(job.place, Hold)})
        raise InputError(
            f"deadlock: this batch waits to fill, and its units use up {barrier or 'wip_limit'}",
            "Give the batch a longest 'wait'.",
            key=("tasks", labels[gathering[0].at], "batch"),
        )


def refuse_endless(units: Iterable[Unit], labels: dict[str, str]) -> None:
    for unit in units:
        if len(unit.trail) > MOST_EXECUTIONS:
            often = quoted(labels[count.name[0]] for count, _ in Counter(unit.trail).most_common(3))
            cause = f"one unit has been through more than {MOST_EXECUTIONS:,} tasks, mostly {often}"
            raise InputError(
                cause, "See that the loop there has a way out, and that its tokens do not multiply."
            )
