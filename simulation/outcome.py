"""A plan with the replications made of it so far, and their figures."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from processmodel.errors import InputError
from simulation.diagnosis import Diagnosis
from simulation.effect import Series, effect
from simulation.engine.replication import Tally
from simulation.metrics import CALCULATED, RATES, Figure, Figures, Metrics, counted
from simulation.plan.notes import Notes
from simulation.plan.plan import Plan
from simulation.rates import Check
from simulation.statistics import Estimate, estimate, rare


@dataclass(eq=False)
class Outcome:
    plan: Plan
    tallies: list[Tally] = field(default_factory=list)
    error: InputError | None = None  # why it cannot be run
    npv: bool = False  # its effect has a net present value, whether or not it invests
    _figures: list[Figures] = field(default_factory=list)
    _diagnoses: dict[int, Diagnosis] = field(default_factory=dict)

    @cached_property
    def metrics(self) -> Metrics:
        return Metrics(self.plan)

    @property
    def figures(self) -> list[Figures]:
        self._figures += map(self.metrics.of, self.tallies[len(self._figures) :])
        return self._figures

    @property
    def diagnosis(self) -> Diagnosis:
        return self._diagnosis(len(self.tallies))

    def _diagnosis(self, count: int) -> Diagnosis:
        return self._diagnoses.setdefault(count, Diagnosis(self.plan, self.tallies[:count]))

    def effect(self, base: Outcome, notes: Notes | None = None) -> Series:
        """Against as many of the base's replications as this has."""
        return effect(base._diagnosis(len(self.tallies)), self.diagnosis, notes or Notes(), npv=self.npv)

    def series(self) -> Series:
        """A figure's series is shorter where some replications lack it."""
        return by_figure(self.figures) | dict(self._calculated())

    def _calculated(self) -> Iterator[tuple[Figure, list[float]]]:
        for element, check in self.metrics.checks.items():
            # A spent part keeps its old size, which the calculation does not allow for.
            if not self.count("spent", check):
                for metric in (metric for metric in RATES if metric in check.calculated):
                    figure = Figure(metric + CALCULATED, element, "fraction")
                    yield figure, [check.calculated[metric]] * len(self.tallies)

    def count(self, what: str, *checks: Check) -> int:
        """In all replications."""
        return round(sum(counted(tally.measured, what, checks) for tally in self.tallies))

    def estimate(self, figure: Figure, values: Sequence[float]) -> Estimate:
        """Student's interval, cut to what a fraction can be and widened for a rate of rare events."""
        value = estimate(values)
        if figure.unit != "fraction" or value.low is None or value.high is None:
            return value
        low, high = max(min(0.0, value.mean), value.low), min(max(1.0, value.mean), value.high)
        checks = self.metrics.groups.get(figure.element, []) if figure.metric in RATES else []
        if any(value.mean or check.calculated.get(figure.metric) != 0 for check in checks):
            events, trials = self.count(RATES[figure.metric], *checks), self.count("checked", *checks)
            if exact := rare(events, trials):
                low, high = min(low, exact[0]), max(high, exact[1])
        return Estimate(value.mean, low, high)


def by_figure(replications: Sequence[Figures]) -> Series:
    order = dict.fromkeys(figure for each in sorted(replications, key=len, reverse=True) for figure in each)
    return {figure: [each[figure] for each in replications if figure in each] for figure in order}
