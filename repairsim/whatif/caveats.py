"""Ways in which the best setting by one metric can still be a bad choice."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from repairsim.lookup import Lookup
from simulation.experiment import BASE
from simulation.goals import EFFECTS, Metric
from simulation.plan.plan import Plan
from simulation.summary import Row

_PER_REPAIR = ("cost_per_unit", "category_cost")
_OUTPUT = ("completed", "throughput", "good_throughput")
_NOTICEABLE = 0.01  # of the base's output


def rewards_failures(objective: Metric, plan: Plan) -> bool:
    """A fleet that fails more often spreads the shop's fixed costs over more repairs."""
    return objective.name in _PER_REPAIR and plan.has_fleet


@dataclass(frozen=True)
class Winner:
    label: str
    results: Lookup  # the base's too
    changes: Lookup
    overloaded: bool


def doubts(objective: Metric, sign: int, best: Winner, base: Plan) -> Iterator[str]:
    winner, results, changes = best.label, best.results, best.changes
    if best.overloaded:
        yield "The winner is overloaded: work piles up, and its figures depend on the run's length."
    if objective.name in EFFECTS:
        yield from _base_doubts(results(winner, objective.name), sign)
    else:
        own = (row for row in changes.of(objective.name) if row.scenario == winner)
        if (change := objective.among(own)) and _surely(change, -sign):
            yield f"By {objective} the base is better than the winner."
        elif _surely(results(winner, "economic_effect"), -1):
            yield f"The winner costs more than the base, which {objective} does not show."
    output, usual = changes(winner, "good_throughput"), results.mean(BASE, "good_throughput")
    fewer = output and _surely(output, -1) and -output.mean > _NOTICEABLE * usual
    if base.has_fleet and objective.name in _OUTPUT:
        yield "A fleet that fails more often needs more repairs, so more throughput may be no gain."
    elif fewer and not base.has_fleet and objective.name not in (*EFFECTS, *_PER_REPAIR, "good_throughput"):
        yield f"The winner finishes fewer good units than the base, and {objective} leaves that out."
    passed = (row for row in changes.of("false_accept") if row.scenario == winner and _surely(row, 1))
    if more := next(passed, None):
        yield (
            f"The winner passes more bad parts at '{more.element}' than the base. "
            "Check that the study prices what they do later."
        )


def _base_doubts(worth: Row | None, sign: int) -> Iterator[str]:
    if worth and worth.metric != "investment" and sign > 0 and not _surely(worth, 1):
        worse = worth.mean < 0 if worth.high is None else worth.high < 0
        yield "The base is better still." if worse else "It is no clear gain over the base."


def investment_doubts(objective: Metric, investments: Iterable[float]) -> Iterator[str]:
    if objective.name not in ("npv", "investment") and len(set(investments)) > 1:
        yield f"The candidates need different investments, which {objective} leaves out; npv counts them."


def _surely(row: Row | None, sign: int) -> bool:
    """Whether it lies on that side of zero. One replication is taken at its word."""
    return row is not None and all(sign * end > 0 for end in (row.mean, row.low, row.high) if end is not None)
