"""One replication of a plan."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from calculations.laws import constant
from processmodel.errors import InputError
from simulation.engine import stalls
from simulation.engine.compiler import Compiler
from simulation.engine.floor import Floor, Witness
from simulation.engine.history import WIP, Recorder
from simulation.engine.measuring import Measuring
from simulation.engine.run import Name, Run, Totals
from simulation.engine.scope import Step, Unit
from simulation.engine.shop import Shop
from simulation.engine.sources import Fleet, Stream, life_factor
from simulation.plan.formula import reader
from simulation.plan.parts import Window
from simulation.plan.plan import Plan, Route, Source

PERCENTILES = (50, 90, 95)
_LOOKS = 40  # for units that go on without end, in each stretch of a run
_TRIAL_UNITS = 300


@dataclass(frozen=True)
class Tally:
    """What one replication counted."""

    measured: Totals  # the growth of each total over the measured time
    final: Totals
    lead_times_h: dict[int, float]  # by percentile
    samples: dict[Name, list[tuple[float, Window]]]
    stuck: Counter[tuple[str, ...]]
    times_h: list[float]
    areas: dict[str, list[float]]  # the integral of work in progress, and of each stock, at those times


@dataclass(frozen=True)
class Trial:
    totals: Totals
    life_factors: list[float]


class World:
    """A plan compiled and ready for units."""

    def __init__(self, run: Run, plan: Plan) -> None:
        self.run = run
        self.labels = plan.labels
        self.pulse: Callable[[], None] | None = None
        self.shop = Shop(run, plan)
        self.measuring = Measuring(run, plan)
        self.floor = Floor(run, plan, self.measuring)
        self.compilers = [Compiler(run, plan, route, self.shop, self.measuring) for route in plan.routes]

    def firsts(self, source: Source) -> list[Step]:
        return [compiler.entry(source.entry) for compiler in self.compilers]

    def advance(self, until_h: float, *, or_done: bool = False) -> None:
        env, done = self.run.env, self.floor.done
        try:
            for stop_h in np.linspace(env.now, until_h, _LOOKS + 1).tolist()[1:]:
                if stop_h > env.now and not (or_done and done.triggered):
                    env.run(done | env.timeout(stop_h - env.now) if or_done else stop_h)
                    stalls.refuse_endless(self.floor.units, self.labels)
                    if self.pulse:
                        self.pulse()
        except RecursionError:
            cause = "sub-processes and calls are nested too deeply to run"
            raise InputError(cause, "Check for a process that keeps calling itself.") from None


def opened(plan: Plan, seed: int, replication: int, *, keeps_diaries: bool = False) -> World:
    """The world at time zero, with its sources of units."""
    world = World(run := Run(seed, replication), plan)
    world.floor.keeps_diaries = keeps_diaries
    for source in plan.sources:
        if source.spec.fleet:
            # It starts as if it had always been repaired this way. Otherwise a longer life would only
            # begin to show once every machine had failed.
            factors = [1.0]
            if source.life_factor:
                factors = trial(plan, source, Run(seed, replication, "trial"), _TRIAL_UNITS).life_factors
            Fleet(run, world.floor, source, world.firsts(source), plan.sizing, factors)
        else:
            Stream(run, world.floor, source, world.firsts(source))
    return world


def replicate(
    plan: Plan,
    seed: int,
    replication: int,
    *,
    witness: Witness | None = None,
    pulse: Callable[[], None] | None = None,
) -> Tally:
    """The witness is shown each unit that finishes in the measured time, and the others at the end.

    `pulse` is called now and then, and may raise to give the replication up.
    """
    world = opened(plan, seed, replication, keeps_diaries=witness is not None)
    world.pulse = pulse
    run, floor, counts = world.run, world.floor, world.measuring.counts
    bins = [each for shelf in world.shop.shelves.values() for each in shelf.bins]
    recorder = Recorder(run, plan, {WIP: floor.wip} | {each.name: each.on_hand for each in bins})
    world.advance(plan.warmup_h)
    before = run.reading()
    floor.begin_measuring(witness)
    for count in counts.values():
        count.sample.clear()
    world.advance(plan.warmup_h + plan.length_h, or_done=plan.until_done)
    stalls.refuse_deadlock(world.shop, floor.units, plan.labels)
    stalls.refuse_unfillable(floor, plan.labels)
    final = run.reading()
    recorder.note()
    if witness:
        for unit in floor.units:
            witness(unit, None)
    return Tally(
        measured=defaultdict(float, {name: total - before[name] for name, total in final.items()}),
        final=final,
        lead_times_h={p: hours for p in PERCENTILES if (hours := floor.lead_times.at(p / 100)) is not None},
        samples={name: count.sample for name, count in counts.items()},
        stuck=stalls.stuck_units(floor.units),
        times_h=recorder.times_h,
        areas=recorder.areas,
    )


def trial(plan: Plan, source: Source, run: Run, units: int, waves: int = 1) -> Trial:
    """Send waves of so many units through the process, with nothing in their way."""
    read, factors = reader(source.life_factor, plan.sizing), []

    def finished(unit: Unit, scrap: bool) -> None:
        factors.append(life_factor(source, read, unit, scrap))

    world = World(run, _unhindered(plan))
    firsts = world.firsts(source)
    for wave in range(1, waves + 1):
        for _ in range(units):
            world.floor.admit(firsts, finished)
        world.advance(wave * (plan.warmup_h + plan.length_h))
    return Trial(run.reading(), factors or [1.0])


def _unhindered(plan: Plan) -> Plan:
    def free(route: Route) -> Route:
        works = {id: replace(work, options=({},), holds={}, batch=None) for id, work in route.works.items()}
        return replace(route, works=works)

    at_once = {"reorder_at": 0, "order": 1, "lead_time": constant(0)}
    stock = {
        name: replace(item, spec=item.spec.model_copy(update=at_once)) for name, item in plan.stock.items()
    }
    return replace(plan, routes=tuple(map(free, plan.routes)), stock=stock, resources={}, wip_limit=None)
