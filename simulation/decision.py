"""Which scenario is best, and which others cannot be told from it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean

from simulation.effect import effect
from simulation.experiment import BASE
from simulation.goals import Metric
from simulation.metrics import Figure
from simulation.outcome import Outcome
from simulation.plan.notes import Notes
from simulation.statistics import Estimate, estimate


@dataclass(frozen=True)
class Decision:
    best: str
    metric: str
    leads: dict[str, Estimate]  # of the best over each other, paired by replication

    @property
    def ties(self) -> list[str]:
        """With one replication that is all of them, since nothing is known of chance."""
        return [name for name, lead in self.leads.items() if lead.low is None or lead.low <= 0]

    def left_out(self, scenarios: Iterable[str]) -> list[str]:
        return [name for name in scenarios if name != self.best and name not in self.leads]


@dataclass(frozen=True)
class Gains:
    """What the base and each scenario with an economic effect are worth, in each replication."""

    figure: Figure
    values: dict[str, list[float]]

    @property
    def decision(self) -> Decision:
        return decide(self.figure.metric, self.values)


def gains(outcomes: Mapping[str, Outcome]) -> Gains | None:
    """By net present value as soon as any scenario invests, and otherwise by economic effect.

    None if none has an effect, or if that of one lot would be set against a yearly one.
    """
    base = outcomes[BASE]
    npv = any(each.npv or each.plan.investment != base.plan.investment for each in outcomes.values())
    figure, values, lots = None, {BASE: [0.0] * len(base.tallies)}, set()
    for name, outcome in outcomes.items():
        series = {} if outcome is base else effect(base.diagnosis, outcome.diagnosis, Notes(), npv=npv)
        if own := Metric("npv" if npv else "economic_effect").among(series):
            figure, values[name] = own, series[own]
            lots.add(base.plan.is_one_lot or outcome.plan.is_one_lot)
    return Gains(figure, values) if figure and len(lots) == 1 else None


def decide(metric: str, values: Mapping[str, Sequence[float]]) -> Decision:
    """`values` has each contender's value in each replication, and more is better. The first wins a draw."""
    best, *others = sorted(values, key=lambda name: -fmean(values[name]))
    leads = {name: [a - b for a, b in zip(values[best], values[name], strict=False)] for name in others}
    return Decision(best, metric, {name: estimate(lead) for name, lead in leads.items()})
