"""The economic effect of a scenario against another, replication by replication."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from simulation import costs
from simulation.diagnosis import Diagnosis
from simulation.engine.run import Totals
from simulation.metrics import Figure, good_units
from simulation.plan.notes import Notes
from simulation.plan.plan import Plan
from simulation.statistics import Estimate, estimate
from simulation.study.units import YEAR_H

USUAL_RATE = 0.1
USUAL_HORIZON_H = 5 * YEAR_H
OUTPUT = "change in output"


def _of_fleets(plan: Plan, totals: Totals, what: str) -> float:
    return sum(totals[what, source.entry.id] for source in plan.sources if source.spec.fleet)


def _output(plan: Plan, totals: Totals) -> float:
    """The good units that came from outside, not from a fleet."""
    return good_units(totals) - _of_fleets(plan, totals, "lives") + _of_fleets(plan, totals, "replaced")


@dataclass(frozen=True)
class _Pair:
    base: Diagnosis
    own: Diagnosis

    @property
    def plans(self) -> tuple[Plan, Plan]:
        return self.base.plan, self.own.plan

    @property
    def has_fleet(self) -> bool:
        return any(plan.has_fleet for plan in self.plans)

    @property
    def replications(self) -> Sequence[tuple[Totals, Totals]]:
        return [(a.measured, b.measured) for a, b in zip(self.base.tallies, self.own.tallies, strict=True)]

    def rises(self, count: Callable[[Plan, Totals], float]) -> bool:
        """Whether the scenario clearly has more of something."""
        base, own = self.plans
        change = estimate([count(own, after) - count(base, before) for before, after in self.replications])
        return (change.mean if change.low is None else change.low) > 0

    def savings(self, before: Totals, after: Totals) -> dict[str, float]:
        """The saving in each category over the measured time.

        A fleet asks for as many repairs as it needs, so its costs compare as they are. Other output is
        brought level: at the study's value of a unit, or else at the scenario's own cost per unit.
        """
        base, own = self.plans
        old, new = costs.by_category(base, before), costs.by_category(own, after)
        value, scale, extra = own.economics.unit_value, 1.0, {}
        if value is not None:
            extra = {OUTPUT: value * (_output(own, after) - _output(base, before))}
        elif not self.has_fleet:
            scale = good_units(before) / good_units(after)
        return {name: old.get(name, 0) - scale * new.get(name, 0) for name in old | new} | extra

    def obstacle(self) -> str:
        """Why a saving would be misleading, if it would."""
        if any(plan.cuts_a_season for plan in self.plans):
            return "the run is not a whole number of years, yet the work is seasonal"
        if len({frozenset(source.spec.downtime_cost for source in plan.sources) for plan in self.plans}) > 1:
            return "the two put different prices on downtime"
        return (self.has_fleet and self._fleet_obstacle()) or self._output_obstacle()

    def _output_obstacle(self) -> str:
        base, own = self.plans
        fewer = self.rises(lambda plan, totals: -_output(plan, totals))
        if (value := own.economics.unit_value) is not None:
            waiting_costs = any(source.spec.downtime_cost for source in own.sources)
            if waiting_costs and (self.own.falls_behind() or self.base.falls_behind()):
                return "work piles up in one of the two, so its downtime costs more with every year"
            direct = max(costs.variable_per_unit(base, before) for before, _ in self.replications)
            cheap = f"its output is lower, and economics > unit_value is below a unit's cost of {direct:,.0f}"
            return cheap if fewer and value < direct else ""
        remedy = "give economics > unit_value, so that lost output has a price"
        if self.own.falls_behind() or self.base.falls_behind():
            return f"{'it' if self.own.falls_behind() else 'the other'} leaves work undone; {remedy}"
        if self.has_fleet:
            return f"it finishes fewer good units from outside the fleet; {remedy}" if fewer else ""
        none = not all(good_units(totals) for pair in self.replications for totals in pair)
        return "some replications finished no good unit" if none else ""

    def _fleet_obstacle(self) -> str:
        own = self.own.plan
        if len({tuple(source.demand for source in plan.sources) for plan in self.plans}) > 1:
            return "the two serve different fleets or demand"
        if self.own.falls_behind() or self.base.falls_behind():
            return "work is still piling up in one of the two"
        unpriced = any(source.spec.fleet and not source.spec.downtime_cost for source in own.sources)
        if unpriced and self.rises(lambda plan, totals: _of_fleets(plan, totals, "out")):
            return "its machines stand idle for longer, and that has no price; give the fleet a downtime_cost"
        if not own.prices_scrap and self.rises(lambda plan, totals: _of_fleets(plan, totals, "replaced")):
            return (
                "it scraps more of the fleet's units, and a new one has no price; give the end event a cost"
            )
        return ""


def annuity(rate: float, years: float) -> float:
    """The present value of 1 at the end of each year.

    >>> round(annuity(0.1, 5), 4)
    3.7908
    """
    return (1 - math.pow(1 + rate, -years)) / rate if rate else years


Series = dict[Figure, list[float]]  # a value for each replication


def effect(base: Diagnosis, own: Diagnosis, notes: Notes, *, npv: bool = False) -> Series:
    """A yearly effect; or, if the work is one lot of units that does not recur, that of the whole lot.

    With `npv`, it has a net present value even without an investment, to set beside those that have one.
    """
    pair, plan = _Pair(base, own), own.plan
    priced = any(costs.by_category(each.plan, each.tallies[0].measured) for each in (base, own))
    if not (priced or plan.economics.unit_value):
        return {}
    if obstacle := pair.obstacle():
        notes.warn(f"No economic effect is given, because {obstacle}. A lower cost here is not a saving.")
        return {}
    money, lot = plan.currency or "money", any(each.is_one_lot for each in pair.plans)
    unit, scale = (f"{money}/lot", 1.0) if lot else (f"{money}/year", YEAR_H / plan.length_h)
    savings = [pair.savings(*totals) for totals in pair.replications]
    totals = [scale * math.fsum(each.values()) for each in savings]
    found = {Figure("economic_effect", "", unit): totals}
    for name in savings[0]:
        found[Figure("category_effect", name, unit)] = [scale * each[name] for each in savings]
    if (investment := plan.investment - base.plan.investment) or npv:
        factor = 1.0 if lot else annuity_of(plan, notes)
        found[Figure("investment", "", money)] = [investment] * len(totals)
        found[Figure("npv", "", money)] = [factor * total - investment for total in totals]
    return found


def estimates(series: Series) -> dict[Figure, Estimate]:
    """The figures of an effect, and its payback time."""
    found = {figure: estimate(values) for figure, values in series.items()}
    yearly = next(
        (found[f] for f in found if f.metric == "economic_effect" and f.unit.endswith("/year")), None
    )
    investment = next((found[figure].mean for figure in found if figure.metric == "investment"), 0)
    if yearly and investment and (payback := _payback(investment, yearly)):
        found[Figure("payback", "", "years")] = payback
    return found


def annuity_of(plan: Plan, notes: Notes) -> float:
    rate, horizon_h = plan.economics.discount_rate, plan.economics.horizon
    if rate is None:
        notes.default(f"a discount rate of {USUAL_RATE:.0%} a year")
    if horizon_h is None:
        notes.default(f"net present value is taken over {USUAL_HORIZON_H / YEAR_H:g} years")
    return annuity(USUAL_RATE if rate is None else rate, (horizon_h or USUAL_HORIZON_H) / YEAR_H)


def _payback(investment: float, yearly: Estimate) -> Estimate | None:
    """Years, given only when the effect is surely a gain: otherwise it may never pay."""
    if investment < 0 or (yearly.mean if yearly.low is None else yearly.low) <= 0:
        return None
    ends = [end and investment / end for end in (yearly.high, yearly.low)]
    return Estimate(investment / yearly.mean, *ends)
