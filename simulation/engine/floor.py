"""The shop floor: units from their arrival to their finish."""

from __future__ import annotations

import math
from collections import Counter, deque
from collections.abc import Callable, Iterator, Sequence

from processmodel.errors import InputError
from simulation.calendar import SLACK_H
from simulation.engine import holds
from simulation.engine.diary import Diary, Spell
from simulation.engine.measuring import Measuring
from simulation.engine.routing import Lottery
from simulation.engine.run import Level, Name, Run
from simulation.engine.scope import Step, Unit
from simulation.plan.plan import Plan
from simulation.statistics import Percentiles

MOST_UNITS = 200_000  # in the process at once
_WATCHED = 50  # units all keep a diary; of later ones a random, ever smaller share does

Finished = Callable[[Unit, bool], None]  # the unit, and whether it is scrap
Witness = Callable[[Unit, bool | None], None]  # the same, with None for a unit that is not finished


class Floor:
    def __init__(self, run: Run, plan: Plan, measuring: Measuring) -> None:
        self.run = run
        self.env = run.env
        self.measuring = measuring
        self.names = [route.name for route in plan.routes]
        self.end_ids = plan.ends
        self.scrap_bits = [
            sum(1 << bit for bit, id in enumerate(plan.ends) if id in route.events and route.events[id].scrap)
            for route in plan.routes
        ]
        shares = [(index, route.share) for index, route in enumerate(plan.routes)]
        self.pick_route = Lottery(shares, run.chances("type")).pick if len(shares) > 1 else int
        self.room = plan.wip_limit or math.inf
        self.outside: deque[tuple[Unit, Step]] = deque()  # held back by the limit on work in progress
        self.units: dict[Unit, Finished | None] = {}
        self.wip = Level()
        self.serial = self.arrived = self.scrapped = 0
        self.finished = [0] * len(shares)
        self.lead_h = [0.0] * len(shares)
        self.outcomes: Counter[int] = Counter()
        self.lead_times = Percentiles()
        self.toss = run.chances("watched")
        self.unwatched_before = 0  # the arrivals before the measured time
        self.witness: Witness | None = None
        self.keeps_diaries = False  # of all units, and not only of those that are watched
        self.supply = sum(source.supply for source in plan.sources)
        self.done = run.env.event()  # when the last unit that will ever come has finished
        run.meters.append(self._totals)

    def _totals(self) -> Iterator[tuple[Name, float]]:
        yield ("hours",), self.env.now
        yield ("arrived",), self.arrived
        yield ("scrapped",), self.scrapped
        yield ("wip",), self.wip.count
        yield ("wip area",), self.wip.area(self.env.now)
        yield ("outside",), len(self.outside)
        for name, finished, lead_h in zip(self.names, self.finished, self.lead_h, strict=True):
            yield ("finished", name), finished
            yield ("lead", name), lead_h
        for bits, count in self.outcomes.items():
            yield from ((("ended", id), count) for bit, id in enumerate(self.end_ids) if bits >> bit & 1)

    def begin_measuring(self, witness: Witness | None) -> None:
        self.witness = witness
        self.lead_times = Percentiles()
        self.unwatched_before = self.arrived

    def admit(self, firsts: Sequence[Step], finished: Finished | None) -> None:
        """Take in a unit, at the first step of its type's route."""
        now, route = self.env.now, self.pick_route()
        unit = Unit(now, route, self.measuring.arriving(), self._finish)
        self.units[unit] = finished
        self.arrived += 1
        weight = (self.arrived - self.unwatched_before) / _WATCHED
        if self.toss() * weight < 1:
            unit.diary = Diary(self.arrived, max(1.0, weight))
        elif self.keeps_diaries:
            unit.diary = Diary(self.arrived, 0.0)
        self.wip.add(1, now)
        if len(self.units) > MOST_UNITS:
            cause = f"more than {MOST_UNITS:,} units are in the process at once"
            raise InputError(cause, "Check the units of the arrival and task times.", key=("arrivals",))
        if self.room and not self.outside:
            self.room -= 1
            firsts[route].enter(unit)
        else:
            self.outside.append((unit, firsts[route]))

    def _finish(self, unit: Unit) -> None:
        now = self.env.now
        lead_h = now - unit.arrived
        self.wip.add(-1, now)
        self.finished[unit.route] += 1
        self.lead_h[unit.route] += lead_h
        self.lead_times.add(lead_h)
        self.outcomes[unit.ends] += 1
        self.serial = serial = self.serial + 1
        for task in unit.trail:
            task.visits += 1
            if task.last_unit == serial:
                task.repeats += 1
            task.last_unit = serial
        for passage in unit.passages:
            passage.visits += 1
        scrap = bool(unit.ends & self.scrap_bits[unit.route])
        if unit.parts:
            scrap = self.measuring.finished(unit.parts, scrap=scrap)
        if scrap:
            self.scrapped += 1
            for task in unit.trail:
                task.scrapped += 1
        if unit.diary:
            self._read(unit, unit.diary, scrap=scrap)
        if finished := self.units.pop(unit):
            finished(unit, scrap)
        if unit.held:
            holds.release(unit, list(unit.held))
        self.room += 1
        if serial == self.supply:
            self.done.succeed()
        if self.outside:
            self.run.after(0, self._let_in)

    def _read(self, unit: Unit, diary: Diary, *, scrap: bool) -> None:
        totals = self.run.totals
        if diary.weight:
            for name, hours in diary.critical_path(unit.arrived, self.env.now, self.names[unit.route]):
                if hours > SLACK_H:
                    totals["path", *name] += diary.weight * hours
        if self.witness:
            self.witness(unit, scrap)

    def _let_in(self) -> None:
        now = self.env.now
        while self.room and self.outside:
            unit, first = self.outside.popleft()
            self.room -= 1
            self.run.totals["held outside",] += now - unit.arrived
            if unit.diary:
                unit.diary.spells.append(Spell("", unit.arrived, unit.arrived, now, now))
            first.enter(unit)
