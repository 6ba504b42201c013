"""Replicating plans with shared luck, until there are enough."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass

from processmodel.errors import InputError
from simulation.effect import Series
from simulation.goals import EFFECTS, Metric
from simulation.metrics import Figure
from simulation.outcome import Outcome
from simulation.precision import Precision, Reached
from simulation.running.jobs import Job
from simulation.running.runner import Runner

BASE = "base"


@dataclass(frozen=True)
class Lab:
    runner: Runner
    seed: int
    lean: bool = True

    def grow(self, counts: Mapping[Outcome, int], *, stop_at_error: bool = False) -> None:
        """Bring each to so many replications. One that cannot be run gets its `error` instead."""
        wanted = [
            (outcome, Job(outcome.plan, self.seed, index, self.lean))
            for index in range(max(counts.values(), default=0))
            for outcome, count in counts.items()
            if len(outcome.tallies) <= index < count and not outcome.error
        ]
        results = self.runner.results([job for _, job in wanted], stop_at_error=stop_at_error)
        for (outcome, _), result in zip(wanted, results, strict=False):
            if isinstance(result, InputError):
                outcome.error = outcome.error or result
            elif not outcome.error:
                outcome.tallies.append(result)

    def grow_scenarios(self, outcomes: Mapping[str, Outcome], count: int) -> None:
        """The same for a study's own scenarios, all of which must run."""
        self.grow(dict.fromkeys(outcomes.values(), count), stop_at_error=True)
        for name, outcome in outcomes.items():
            if outcome.error:
                error = copy(outcome.error)
                error.key = error.key if name == BASE else ("scenarios", name, *error.key)
                raise error

    def refine(self, outcomes: Mapping[str, Outcome], precision: Precision) -> list[str]:
        """Add replications to all scenarios alike; gives warnings of what is still too wide at the cap."""
        base = outcomes[BASE]
        if precision.metric:
            precision.metric.find(figures(outcomes.values(), base))
        while True:
            count, now = len(base.tallies), reached(outcomes, base, precision.metrics())
            if (following := precision.following(count, now.values())) == count:
                return list(precision.misses(count, now))
            self.grow_scenarios(outcomes, following)


def series(outcome: Outcome, base: Outcome, metrics: Sequence[Metric] | None = None) -> Series:
    """All its figures; those of its effect are left out unless the metrics, if given, ask for one."""
    wanted = metrics is None or any(metric.name in EFFECTS for metric in metrics)
    return outcome.series() | (outcome.effect(base) if wanted and outcome is not base else {})


def figures(outcomes: Iterable[Outcome], base: Outcome) -> list[Figure]:
    return list({figure: None for each in outcomes if not each.error for figure in series(each, base)})


def reached(outcomes: Mapping[str, Outcome], base: Outcome, metrics: Sequence[Metric]) -> Reached:
    found = {}
    for name, outcome in outcomes.items():
        values = series(outcome, base, metrics)
        for metric in metrics:
            if figure := metric.among(values):
                found[name, metric] = outcome.estimate(figure, values[figure])
    return found
