"""From one replication's totals to the figures that users read."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from simulation import costs, rates
from simulation.engine.replication import Tally
from simulation.engine.run import Totals
from simulation.plan.origins import FINISH
from simulation.plan.plan import Plan
from simulation.study.units import DAY_H, YEAR_H


class Figure(NamedTuple):
    """What a number is."""

    metric: str
    element: str
    unit: str


Figures = dict[Figure, float]
Ratio = tuple[Figure, float, float]  # a figure is left out where its denominator is zero
_WAITS = ("queue", "off shift", "parts", "breakdowns", "other")
GOOD_THROUGHPUT = Figure("good_throughput", "", "units/d")
CALCULATED = "_calculated"
RATES = {"defect_rate": "defective", "false_accept": "false_accept", "false_reject": "false_reject"}


def _years(totals: Totals) -> float:
    return totals["hours",] / YEAR_H


def good_units(totals: Totals) -> float:
    return finished_units(totals) - totals["scrapped",]


def finished_units(totals: Totals) -> float:
    return sum(total for name, total in totals.items() if name[0] == "finished")


def counted(totals: Totals, what: str, checks: Iterable[rates.Check]) -> float:
    return sum(totals[what, *check.name] for check in checks)


class Metrics:
    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.money = plan.currency or "money"
        self.waste = costs.Waste(plan)
        self.checks = self._named(rates.checks(plan))
        self.groups = self._groups()

    def _named(self, checks: list[rates.Check]) -> dict[str, rates.Check]:
        """A check goes by its task's name, or its joint's, unless that would not tell it from another."""

        def short(check: rates.Check) -> str:
            return check.subject if check.stage == "judged" else self.plan.labels[check.site]

        uses = Counter(map(short, checks))
        return {
            short(check) if uses[short(check)] == 1 or check.site == FINISH
            else f"{self.plan.labels[check.site]}: {check.subject}": check
            for check in checks
        }  # fmt: skip

    def _groups(self) -> dict[str, list[rates.Check]]:
        """The checks behind each element's rates: one, or all those of a task that inspects several sizes."""
        groups = {name: [check] for name, check in self.checks.items()}
        for name, check in self.checks.items():
            if check.stage == "inspected" and name != (task := self.plan.labels[check.site]):
                groups.setdefault(task, []).append(check)
        return groups

    def of(self, tally: Tally) -> Figures:
        totals = tally.measured
        parts = (
            self._flow(tally), self._lead_time_parts(totals), self._tasks(totals), self._resources(totals),
            self._stock(totals), self._quality(totals), self._fleet(totals), self._money(totals),
        )  # fmt: skip
        return {figure: top / bottom for part in parts for figure, top, bottom in part if bottom}

    def _flow(self, tally: Tally) -> Iterator[Ratio]:
        plan, totals = self.plan, tally.measured
        finished, days = finished_units(totals), totals["hours",] / DAY_H
        yield Figure("completed", "", "units"), finished, 1
        yield Figure("unfinished", "", "units"), tally.final["wip",], 1
        yield Figure("throughput", "", "units/d"), finished, days
        yield GOOD_THROUGHPUT, good_units(totals), days
        yield Figure("lead_time", "", "h"), sum(totals["lead", route.name] for route in plan.routes), finished
        for percent, hours in tally.lead_times_h.items():
            yield Figure(f"lead_time_p{percent}", "", "h"), hours, 1
        yield Figure("wip", "", "units"), totals["wip area",], totals["hours",]
        if plan.wip_limit:
            yield (
                Figure("admission_wait", "", "h"),
                totals["held outside",],
                totals["arrived",] - totals["outside",],
            )
        for name in (route.name for route in plan.routes if route.name):
            yield Figure("throughput", name, "units/d"), totals["finished", name], days
            yield Figure("lead_time", name, "h"), totals["lead", name], totals["finished", name]
        for id in plan.ends:
            yield Figure("share", plan.labels[id], "fraction"), totals["ended", id], finished

    def _lead_time_parts(self, totals: Totals) -> Iterator[Ratio]:
        """The mean lead time, shared out as that of the watched units was."""
        routes, hours = self.plan.routes, {"work": 0.0, "rework": 0.0}
        for route in routes:
            for id in route.works:
                first, repeats = (totals["path", kind, id, route.name] for kind in ("first", "repeat"))
                rework = self.waste.reworked(route, id, in_all=first + repeats, in_repeats=repeats)
                hours["work"] += first + repeats - rework
                hours["rework"] += rework
        hours |= {name: totals["path", name] for name in _WAITS}
        lead_h, whole = sum(totals["lead", route.name] for route in routes), math.fsum(hours.values())
        for name, part in hours.items():
            yield Figure("lead_time_part", name, "h"), lead_h * part, finished_units(totals) * whole

    def _tasks(self, totals: Totals) -> Iterator[Ratio]:
        plan, finished = self.plan, finished_units(totals)
        for id in plan.routes[0].works:
            visits, waited, started = (
                sum(totals[what, id, route.name] for route in plan.routes)
                for what in ("visits", "waited", "started")
            )
            yield Figure("visits", plan.labels[id], "per unit"), visits, finished
            yield Figure("wait", plan.labels[id], "h"), waited, started
            yield (
                Figure("beyond_repair", plan.labels[id], "fraction"),
                totals["beyond repair", id],
                totals["reground", id],
            )

    def _resources(self, totals: Totals) -> Iterator[Ratio]:
        for name, resource in self.plan.resources.items():
            scheduled_h = totals["scheduled", name]
            yield Figure("utilisation", name, "fraction"), totals["busy", name], scheduled_h
            if resource.spec.stops:
                yield Figure("stopped", name, "fraction"), totals["down", name], scheduled_h

    def _stock(self, totals: Totals) -> Iterator[Ratio]:
        for name, item in self.plan.stock.items():
            for label in [f"{name}: {group.name}" for group in item.groups] or [name]:
                yield Figure("stock", label, "parts"), totals["stock area", name, label], totals["hours",]
                yield (
                    Figure("shortage", label, "fraction"),
                    totals["short", name, label],
                    totals["asked", name, label],
                )
                if item.groups:
                    yield (
                        Figure("surplus", label, "parts/year"),
                        totals["surplus", name, label],
                        _years(totals),
                    )
            if item.groups:
                yield (
                    Figure("surplus", f"{name}: no group", "parts/year"),
                    totals["surplus", name, ""],
                    _years(totals),
                )

    def _quality(self, totals: Totals) -> Iterator[Ratio]:
        for name, checks in self.groups.items():
            for metric in RATES if checks[0].stage == "inspected" else ("defect_rate",):
                events, trials = (counted(totals, what, checks) for what in (RATES[metric], "checked"))
                yield Figure(metric, name, "fraction"), events, trials

    def _fleet(self, totals: Totals) -> Iterator[Ratio]:
        fleets = [source for source in self.plan.sources if source.spec.fleet]

        def total(what: str) -> float:
            return sum(totals[what, source.entry.id] for source in fleets)

        yield (
            Figure("downtime", "", "h/year"),
            total("out") if fleets else totals["wip area",],
            _years(totals),
        )
        if fleets:
            yield Figure("availability", "", "fraction"), total("wanted") - total("out"), total("wanted")
            yield Figure("failures", "", "per year"), total("failures"), _years(totals)
            yield Figure("service_life", "", "h"), total("life"), total("lives")
        if any(source.spec.warranty for source in fleets):
            yield Figure("warranty_repairs", "", "per year"), total("warranty"), _years(totals)

    def _money(self, totals: Totals) -> Iterator[Ratio]:
        categories, good = costs.by_category(self.plan, totals), good_units(totals)
        if not categories:
            return
        for name, amount in {"": math.fsum(categories.values()), **categories}.items():
            yield (
                Figure("category_cost" if name else "cost_per_unit", name, f"{self.money}/unit"),
                amount,
                good,
            )
            yield Figure("yearly_cost", name, f"{self.money}/year"), amount, _years(totals)
        rework, sunk = self.waste.costs(totals)
        yield Figure("rework_cost", "", f"{self.money}/unit"), rework, good
        yield Figure("sunk_in_scrap", "", f"{self.money}/unit"), sunk, good
