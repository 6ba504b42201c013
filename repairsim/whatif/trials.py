"""The points of a space as outcomes, and what is to be said of them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence

from processmodel.errors import InputError
from processmodel.names import fold
from repairsim.study import gathered
from repairsim.whatif.factors import ALL, SCENARIO, Point, Space
from simulation.experiment import BASE
from simulation.goals import Metric
from simulation.metrics import Figure
from simulation.outcome import Outcome
from simulation.vetting import vetted


class Trials:
    def __init__(self, space: Space, metrics: Iterable[Metric]) -> None:
        self.space = space
        self.base = Outcome(space.scenarios[BASE].plan)
        columns = space.columns
        used = [n for n in space.scenarios if n in (BASE, space.scenario, *columns.get(SCENARIO, ()))]
        invested = {space.scenarios[name].plan.investment for name in used}
        asked = any(metric.name in ("npv", "investment") for metric in metrics)
        self.npv = len(invested) > 1 or "investment" in map(fold, columns) or asked
        self.bases: dict[Outcome, Outcome] = {}  # of the points that change the base too
        self.warnings: dict[str, list[str]] = {}
        self._said = {warning for each in space.scenarios.values() for warning in each.warnings}
        self._faults: dict[str, list[str]] = {}

    def outcome(self, point: Point) -> Outcome:
        """Ready to be run, or with the error that says why it cannot be."""
        try:
            base, scenario = self.space.bound(point)
            if scenario.plan.key not in self._faults:
                self._faults[scenario.plan.key] = vetted(scenario.plan)
        except InputError as error:
            return Outcome(self.base.plan, error=error)
        fresh = [warning for warning in scenario.warnings if warning not in self._said]
        self.warnings[self.space.label(point)] = [*self._faults[scenario.plan.key], *fresh]
        outcome = Outcome(scenario.plan, npv=self.npv)
        if self.space.shared(point):
            self.bases[outcome] = Outcome(base.plan)
        return outcome

    def base_of(self, outcome: Outcome) -> Outcome:
        return self.bases.get(outcome, self.base)

    def note(self, point: Point, warnings: Iterable[str]) -> None:
        self.warnings.setdefault(self.space.label(point), []).extend(warnings)

    def notes(self) -> list[str]:
        notes = gathered(self.warnings)
        if self.space.scenario != BASE or SCENARIO in self.space.columns:
            notes += [
                f"The base keeps its own {factor.path}. If it would change too, sweep {ALL}{factor.path}."
                for factor in self.space.factors
                if "cost" in factor.path.split(".")[-1] and not factor.shared
            ]
        return notes

    def idle_factors(self, marks: Mapping[Point, object]) -> Iterator[str]:
        """Warnings of factors whose values all gave the very same figures."""
        for at, factor in enumerate(self.space.factors):
            rows: dict[Point, list[object]] = {}
            for point, mark in marks.items():
                rows.setdefault(point[:at] + point[at + 1 :], []).append(mark)
            compared = [row for row in rows.values() if len(row) > 1]
            if compared and all(mark == row[0] for row in compared for mark in row):
                yield f"Varying {factor.path} changed no figure at all. Check that the process uses it."


def left_out(error: InputError) -> str:
    return f"This setting cannot be run and is left out: {error.cause.removesuffix('.')}."


def headlines(figures: Sequence[Figure]) -> list[Figure]:
    """What to show when the user names no metric: money first."""

    def first(*names: str) -> list[Figure]:
        return [figure for name in names if (figure := Metric(name).among(figures))][:1]

    fleet = first("availability")
    money = first("npv") + first("economic_effect") or first("cost_per_unit")
    return [*money, *first("lead_time"), *first("downtime" if fleet else "good_throughput")]
