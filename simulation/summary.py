"""Replications summed up into rows: results, paired differences, and calculated rates."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from simulation.decision import Decision, gains
from simulation.effect import estimates
from simulation.engine.shape import tasks_that_count
from simulation.experiment import BASE
from simulation.metrics import GOOD_THROUGHPUT, Figure, Figures, finished_units
from simulation.outcome import Outcome, by_figure
from simulation.plan.notes import Notes
from simulation.plan.parts import Window
from simulation.settling import History, history, warmup
from simulation.statistics import Estimate, estimate
from simulation.study.units import spoken

STEP = "step_"  # before a metric that compares a scenario with the one it builds on
SIZE_AXIS = "true size, mm"


class Row(NamedTuple):
    scenario: str
    metric: str
    element: str
    mean: float
    low: float | None
    high: float | None
    unit: str


@dataclass(frozen=True)
class Scatter:
    """A sample of the true values met at one check, each with the limits that applied to it."""

    scenario: str
    element: str
    subject: str
    axis: str
    checked: int  # in all replications
    sample: list[tuple[float, Window]]


@dataclass(frozen=True)
class Summary:
    results: list[Row]
    differences: list[Row]
    scatters: list[Scatter]
    warnings: dict[str, list[str]]  # this and the next two by scenario
    flows: dict[str, dict[str, float]]  # how often a finished unit took each flow, by its id
    histories: dict[str, History]
    decision: Decision | None = None  # among the base and the scenarios that have an economic effect


def row(scenario: str, figure: Figure, value: Estimate) -> Row:
    # Twelve digits are far beyond any interval, and keep rounding noise such as 4.999999999999 out.
    mean, low, high = (
        None if x is None else float(f"{x:.12g}") + 0.0 for x in (value.mean, value.low, value.high)
    )
    return Row(scenario, figure.metric, figure.element, mean or 0.0, low, high, figure.unit)


def rows(name: str, outcome: Outcome, base: Outcome, notes: Notes) -> tuple[list[Row], list[Row]]:
    """One scenario's results, and its differences from the base. What casts doubt on them is noted."""
    for warning in outcome.diagnosis.warnings():
        notes.warn(warning)
    found = {figure: outcome.estimate(figure, values) for figure, values in outcome.series().items()}
    found |= _warmup(outcome, notes)
    paired = {}
    if outcome is not base:
        found |= estimates(outcome.effect(base, notes))
        paired = by_figure(list(map(_difference, base.figures, outcome.figures)))
    results = [row(name, figure, value) for figure, value in found.items()]
    return results, [row(name, figure, estimate(values)) for figure, values in paired.items()]


def _difference(base: Figures, own: Figures) -> Figures:
    """A cost that only one has is zero in the other, unless that has no good unit to divide it by."""
    good = all(each.get(GOOD_THROUGHPUT) for each in (base, own))
    zero_if_absent = ("yearly_cost", "category_cost") if good else ("yearly_cost",)
    return {
        figure: own.get(figure, 0) - base.get(figure, 0)
        for figure in own | base
        if (figure in own and figure in base) or figure.metric in zero_if_absent
    }


def _warmup(outcome: Outcome, notes: Notes) -> dict[Figure, Estimate]:
    found = None if outcome.diagnosis.falls_behind() else warmup(outcome.plan, outcome.tallies)
    if found and found.bias:
        notes.warn(
            f"The warm-up is too short: work in progress settles only after about "
            f"{spoken(found.suggested_h)}, so its mean and the lead time come out about {-found.bias:.0%} "
            "too low. Lengthen the warm-up."
        )
    count = len(outcome.tallies)
    return {Figure("suggested_warmup", "", "h"): estimate([found.suggested_h] * count)} if found else {}


def _scatters(scenario: str, outcome: Outcome) -> Iterator[Scatter]:
    for element, check in outcome.metrics.checks.items():
        quantity = outcome.plan.sizing.quantities.get(check.subject)
        checked = outcome.count("checked", check)
        sample = [value for tally in outcome.tallies for value in tally.samples.get(check.name, ())]
        if checked:
            axis = quantity.axis if quantity else SIZE_AXIS
            yield Scatter(scenario, element, check.subject, axis, checked, sample)


def _flows(outcome: Outcome) -> dict[str, float]:
    plan, totals = outcome.plan, [tally.measured for tally in outcome.tallies]
    twins = tasks_that_count(plan)

    def passes(id: str) -> float:
        names = [("visits", twins[id], r.name) for r in plan.routes] if id in twins else [("passed", id)]
        return sum(each[name] for each in totals for name in names)

    finished = sum(map(finished_units, totals))
    return {flow.id: passes(flow.id) / finished for flow in plan.wiring.model.flows} if finished else {}


def summarise(outcomes: Mapping[str, Outcome]) -> Summary:
    summary = Summary([], [], [], {}, {}, {})
    for name, outcome in outcomes.items():
        results, differences = rows(name, outcome, outcomes[BASE], notes := Notes())
        if footing := outcome.plan.builds_on:
            step = estimates(outcome.effect(outcomes[footing], notes))
            results += [row(name, f._replace(metric=STEP + f.metric), value) for f, value in step.items()]
        summary.results.extend(results)
        summary.differences.extend(differences)
        summary.scatters.extend(_scatters(name, outcome))
        summary.warnings[name] = list(notes.lines())
        summary.flows[name], summary.histories[name] = _flows(outcome), history(outcome.tallies)
    found = gains(outcomes)
    return replace(summary, decision=found.decision if found else None)
