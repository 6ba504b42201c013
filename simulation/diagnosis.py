"""Signs, in a scenario's replications, that its figures should not be taken at face value."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean

from processmodel.errors import InputError
from processmodel.names import quoted
from simulation.engine.replication import Tally
from simulation.forecast import forecast
from simulation.metrics import finished_units
from simulation.plan.plan import Plan
from simulation.study.units import spoken

_NEARLY_FULL = 0.9
_ALL_BUT_FULL = 0.95
_LONG_STAY = 0.1  # of the measured time


@dataclass(frozen=True)
class Diagnosis:
    plan: Plan
    tallies: Sequence[Tally]

    def _mean(self, *name: str) -> float:
        return fmean(tally.measured[name] for tally in self.tallies)

    def _load(self, name: str) -> float:
        hours = self._mean("scheduled", name)
        return (self._mean("busy", name) + self._mean("down", name)) / hours if hours else 1.0

    def _grows(self, growth: float, served: float, *, full: bool) -> bool:
        """A queue that only just keeps up wanders by about the root of the number served."""
        return growth > (0.5 * math.sqrt(served) + 2 if full else 3 * math.sqrt(served) + 10)

    @cached_property
    def _overbooked(self) -> set[str]:
        """The resources of which more is asked than they have hours, however slowly that shows in a run."""
        full = [
            name
            for name in self.plan.resources
            if self._load(name) > _ALL_BUT_FULL and self._mean("queue", name)
        ]
        if not full or self.plan.has_fleet or self.plan.is_one_lot:
            return set()
        return {
            name for name, load in forecast(self.plan).loads.items() if name in full and load.fraction >= 1
        }

    def _resources(self) -> list[str]:
        growing = [
            name
            for name in sorted(self.plan.resources, key=self._load, reverse=True)
            if name in self._overbooked
            or self._grows(
                self._mean("queue", name), self._mean("served", name), full=self._load(name) > _NEARLY_FULL
            )
        ]
        if full := [name for name in growing if self._load(name) > _NEARLY_FULL]:
            return [f"'{name}' is busy or stopped for {self._load(name):.0%} of its hours" for name in full]
        return [
            f"the queue for {quoted(growing)} grows although none is fully busy, because they are needed "
            "together, or share few shifts, or are kept by paused jobs"
        ] * bool(growing)

    def bottlenecks(self) -> list[str]:
        """What the work piles up at, worst first."""
        found = self._resources()
        given = {name for route in self.plan.routes for work in route.works.values() for name in work.gives}
        for name, item in self.plan.stock.items():
            owed = self._mean("owed", name)
            if owed > 0 and not (item.spec.order or name in given):
                found.append(f"the store runs out of '{name}', which is never reordered")
            elif self._grows(owed, self._mean("used", name), full=False):
                found.append(f"the store runs out of '{name}', and the parts owed grew by {owed:,.0f}")
        if self._grows(outside := self._mean("outside"), self._mean("arrived"), full=True):
            found.append(f"the queue outside the limit on work in progress grew by {outside:,.0f} units")
        return found

    def _stuck(self) -> Counter[tuple[str, ...]]:
        return sum((tally.stuck for tally in self.tallies), Counter())

    def falls_behind(self) -> bool:
        """Whether work that came in was left undone, for want of capacity or because units are stuck."""
        return bool(self.bottlenecks() or self._stuck())

    def warnings(self) -> Iterator[str]:
        runs, labels = len(self.tallies), self.plan.labels
        finished = [finished_units(tally.measured) for tally in self.tallies]
        unfinished = fmean(tally.final["wip",] for tally in self.tallies)
        left_out = f"Lead time covers only finished units, and {unfinished:,.0f} were unfinished at the end"
        for places, count in self._stuck().most_common():
            where = quoted(labels[id] for id in places)
            if not any(finished_units(tally.final) for tally in self.tallies):
                remedy = "Run 'repairsim check' on it, and see that whatever is awaited there can come."
                raise InputError(f"no unit finished: they wait for good at {where}", remedy)
            yield f"In a replication, {count / runs:,.1f} units get stuck for good at {where}. {left_out}."
        yield from self._idle_end(unfinished)
        if causes := self.bottlenecks():
            yield (
                f"The shop is overloaded. The bottleneck: {'; '.join(causes)}. {left_out}, so it "
                "understates the wait, which would grow with a longer run."
            )
        if not any(finished) and not self._mean("arrived") and not unfinished:
            yield "No unit arrived in the measured time, so there are no figures per unit."
        elif not all(finished):
            yield (
                f"No unit finished in the measured time of {finished.count(0)} of {runs} replications, which "
                f"give no figures per unit; {unfinished:,.0f} were unfinished at the end. Lengthen the run."
            )
        elif not causes and not self._stuck():
            yield from self._short_run(unfinished, fmean(finished), left_out)

    def _idle_end(self, unfinished: float) -> Iterator[str]:
        plan, means = self.plan, "Throughput, utilisation and yearly figures are means over all of"
        if plan.until_done and unfinished:
            yield f"Some units were not done in {spoken(plan.length_h)}. {means} that time."
        elif not plan.until_done and not unfinished and all(s.supply < math.inf for s in plan.sources):
            yield f"The last unit finished before the run ended. {means} it; try 'length: until done'."

    def _short_run(self, unfinished: float, finished: float, left_out: str) -> Iterator[str]:
        stay_h = self._mean("wip area") / max(finished, self._mean("arrived"))
        if unfinished >= 1 and stay_h > _LONG_STAY * self._mean("hours"):
            yield f"{left_out}. Units stay about {spoken(stay_h)}, which is long for this run: lengthen it."
        elif self._mean("wip") > 0.05 * finished + 2:
            growth = f"{self._mean('wip'):,.0f} more than when measuring began"
            yield f"{left_out}, {growth}. Lengthen the warm-up or the run."
