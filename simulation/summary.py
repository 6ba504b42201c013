"""Replications summed up into rows: results, paired differences, and calculated rates."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from simulation.decision import Decision, decide
from simulation.diagnosis import Diagnosis
from simulation.effect import Series, effect, estimates, worth
from simulation.engine.replication import Tally
from simulation.engine.shape import tasks_that_count
from simulation.experiment import BASE
from simulation.metrics import RATES, Figure, Figures, Metrics, finished_units
from simulation.plan.notes import Notes
from simulation.plan.parts import Window
from simulation.plan.plan import Plan
from simulation.settling import History, history, warmup
from simulation.statistics import Estimate, estimate
from simulation.study.units import spoken

CALCULATED = "_calculated"
STEP = "step_"  # before a metric that compares a scenario with the one it builds on
SIZE_AXIS = "true size, mm"
_ZERO_IF_ABSENT = ("category_cost", "yearly_cost")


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


def possible(figure: Figure, value: Estimate) -> Estimate:
    """The interval of a fraction, cut to what a fraction can be."""
    if figure.unit != "fraction" or value.low is None or value.high is None:
        return value
    return Estimate(value.mean, max(min(0.0, value.mean), value.low), min(max(1.0, value.mean), value.high))


def _estimates(replications: Sequence[Figures]) -> dict[Figure, Estimate]:
    order = dict.fromkeys(figure for each in sorted(replications, key=len, reverse=True) for figure in each)
    return {figure: estimate([each[figure] for each in replications if figure in each]) for figure in order}


def _difference(base: Figures, own: Figures) -> Figures:
    return {
        figure: own.get(figure, 0) - base.get(figure, 0)
        for figure in own | base
        if (figure in own and figure in base) or figure.metric in _ZERO_IF_ABSENT
    }


def _calculated(metrics: Metrics, tallies: Sequence[Tally]) -> Iterator[tuple[Figure, Estimate]]:
    for element, check in metrics.checks.items():
        # A spent part keeps its old size, which the calculation does not allow for.
        if not any(tally.measured["spent", check.site, check.stage, check.subject] for tally in tallies):
            for metric in (metric for metric in RATES if metric in check.calculated):
                figure = Figure(metric + CALCULATED, element, "fraction")
                yield figure, estimate([check.calculated[metric]] * len(tallies))


def _scatters(scenario: str, metrics: Metrics, tallies: Sequence[Tally]) -> Iterator[Scatter]:
    for element, check in metrics.checks.items():
        name, quantity = (
            (check.site, check.stage, check.subject),
            metrics.plan.sizing.quantities.get(check.subject),
        )
        checked = round(sum(tally.measured["checked", *name] for tally in tallies))
        sample = [value for tally in tallies for value in tally.samples.get(name, ())]
        if checked:
            axis = quantity.axis if quantity else SIZE_AXIS
            yield Scatter(scenario, element, check.subject, axis, checked, sample)


def _flows(plan: Plan, tallies: Sequence[Tally]) -> dict[str, float]:
    twins, totals = tasks_that_count(plan), [tally.measured for tally in tallies]

    def passes(id: str) -> float:
        names = [("visits", twins[id], r.name) for r in plan.routes] if id in twins else [("passed", id)]
        return sum(each[name] for each in totals for name in names)

    finished = sum(map(finished_units, totals))
    return {flow.id: passes(flow.id) / finished for flow in plan.wiring.model.flows} if finished else {}


def _warmup(diagnosis: Diagnosis, notes: Notes) -> dict[Figure, Estimate]:
    found = None if diagnosis.falls_behind() else warmup(diagnosis.plan, diagnosis.tallies)
    if found and found.bias:
        notes.warn(
            f"The warm-up is too short: work in progress settles only after about "
            f"{spoken(found.suggested_h)}, so its mean and the lead time come out about {-found.bias:.0%} "
            "too low. Lengthen the warm-up."
        )
    count = len(diagnosis.tallies)
    return {Figure("suggested_warmup", "", "h"): estimate([found.suggested_h] * count)} if found else {}


def _decision(effects: Mapping[str, Series], plans: Mapping[str, Plan]) -> Decision | None:
    if not (known := {name: series for name, series in effects.items() if series}):
        return None
    figure, gains = worth(known, plans)
    return decide(figure.metric, {BASE: [0.0] * len(next(iter(gains.values())))} | gains)


def summarise(plans: Mapping[str, Plan], tallies: Mapping[str, Sequence[Tally]]) -> Summary:
    summary = Summary([], [], [], {}, {}, {})
    diagnoses = {name: Diagnosis(plan, tallies[name]) for name, plan in plans.items()}
    figures: dict[str, list[Figures]] = {}
    effects: dict[str, Series] = {}
    for name, plan in plans.items():
        metrics, notes = Metrics(plan), Notes()
        figures[name] = [metrics.of(each) for each in tallies[name]]
        for warning in diagnoses[name].warnings():
            notes.warn(warning)
        found = _estimates(figures[name]) | dict(_calculated(metrics, tallies[name]))
        found |= _warmup(diagnoses[name], notes)
        if name != BASE:
            effects[name] = effect(diagnoses[BASE], diagnoses[name], notes)
            found |= estimates(effects[name])
            if plan.builds_on:
                step = estimates(effect(diagnoses[plan.builds_on], diagnoses[name], notes))
                found |= {key._replace(metric=STEP + key.metric): value for key, value in step.items()}
            paired = _estimates(list(map(_difference, figures[BASE], figures[name])))
            summary.differences.extend(row(name, *each) for each in paired.items())
        summary.results.extend(row(name, key, possible(key, value)) for key, value in found.items())
        summary.scatters.extend(_scatters(name, metrics, tallies[name]))
        summary.warnings[name] = list(notes.lines())
        summary.flows[name], summary.histories[name] = _flows(plan, tallies[name]), history(tallies[name])
    return replace(summary, decision=_decision(effects, plans))
