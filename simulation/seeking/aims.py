"""An objective with its constraints, and how one candidate stands against them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import fmean

from simulation.experiment import series
from simulation.goals import Constraint, Metric
from simulation.metrics import CALCULATED, Figure
from simulation.outcome import Outcome
from simulation.statistics import Estimate, estimate


@dataclass(frozen=True)
class Margin:
    """By how much a constraint is met in each replication."""

    constraint: Constraint
    figure: Figure
    limit: float
    values: list[float]
    reported: Estimate  # of the values themselves, and wider than Student's for a rare event

    def interval(self, confidence: float = 0.95) -> Estimate:
        own, sign = estimate(self.values, confidence), self.constraint.sign
        given = (own.low, own.high, self.reported.low, self.reported.high)
        ends = [sign * (end - self.limit) for end in given if end is not None]
        return Estimate(sign * (own.mean - self.limit), min(ends, default=None), max(ends, default=None))


@dataclass(frozen=True)
class Standing:
    gains: list[float]  # the objective in each replication, turned so that more is better
    margins: list[Margin]
    figure: Figure | None = None  # of the objective
    fault: str = ""  # why it cannot be the answer, whatever its figures

    @property
    def shortfall(self) -> float:
        """How far its means miss the constraints, as shares of their bounds; 0 if it meets them all."""
        return sum(max(0.0, -each.interval().mean) / (abs(each.limit) or 1) for each in self.margins)

    @property
    def feasible(self) -> bool:
        return not self.fault and not self.shortfall

    @property
    def rank(self) -> tuple[bool, float, float]:
        """Less is better."""
        return (True, 0, 0) if self.fault else (False, self.shortfall, -fmean(self.gains))

    def surely_feasible(self, confidence: float) -> bool:
        lows = [each.interval(confidence).low for each in self.margins]
        return not self.fault and all(low is not None and low >= 0 for low in lows)

    def surely_infeasible(self, confidence: float) -> bool:
        highs = [each.interval(confidence).high for each in self.margins]
        return bool(self.fault) or any(high is not None and high < 0 for high in highs)

    def lead_over(self, other: Standing, confidence: float = 0.95) -> Estimate:
        return estimate([a - b for a, b in zip(self.gains, other.gains, strict=False)], confidence)


@dataclass(frozen=True)
class Aim:
    objective: Metric
    sign: int  # 1 to maximise, −1 to minimise
    constraints: Sequence[Constraint]

    @property
    def metrics(self) -> list[Metric]:
        return [self.objective, *(each.metric for each in self.constraints)]

    def standing(self, outcome: Outcome, base: Outcome) -> Standing:
        if outcome.error:
            return Standing([], [], fault="cannot be run")
        if outcome.diagnosis.falls_behind() and any(each.flatters_overload for each in self.metrics):
            return Standing([], [], fault="leaves work undone")
        values = series(outcome, base, self.metrics)
        whole = [figure for figure, each in values.items() if len(each) == len(outcome.tallies)]
        figures = [metric.among(whole) for metric in self.metrics]
        found = [figure for figure in figures if figure]
        if len(found) < len(figures):
            return Standing([], [], fault="gives no figure")

        def margins() -> Iterator[Margin]:
            for constraint, figure in zip(self.constraints, found[1:], strict=True):
                # A rate's closed form is exact, and a count of rare events is not.
                exact = values.get(figure._replace(metric=figure.metric + CALCULATED))
                reported = estimate(exact) if exact else outcome.estimate(figure, values[figure])
                yield Margin(constraint, figure, constraint.limit(figure), exact or values[figure], reported)

        return Standing([self.sign * value for value in values[found[0]]], list(margins()), found[0])
