"""Results as a plant engineer reads them in a terminal."""

from __future__ import annotations

import math
import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from processmodel.names import quoted
from repairsim.digits import plain, significant, spans_zero, with_interval
from repairsim.lookup import Lookup, judging_step
from repairsim.printable import printable
from repairsim.results import Results
from repairsim.study import Study
from simulation.experiment import BASE
from simulation.metrics import CALCULATED, RATES
from simulation.study.units import spoken
from simulation.summary import STEP, Row

_HEADLINES = {
    "throughput": "Throughput",
    "good_throughput": "  of which good",
    "lead_time": "Lead time",
    "lead_time_p95": "  95 % within",
    "wip": "Work in progress",
    "availability": "Fleet at work",
    "downtime": "Downtime",
    "service_life": "Life after repair",
    "warranty_repairs": "Warranty repairs",
    "cost_per_unit": "Cost per good unit",
    "rework_cost": "  of which rework",
    "suggested_warmup": "Suggested warm-up",
}
_RATE_NAMES = {
    "defect_rate": "defective",
    "false_accept": "falsely accepted",
    "false_reject": "falsely rejected",
}
_RANKED_BY = {"npv": "net present value", "economic_effect": "economic effect"}
_LONGEST_WARNING = 420
_BUSIEST = 3
_LONGEST_WAITS = 1


class _Console(Console):
    def render_str(self, text: str, **options: Any) -> Text:
        """Every string passes through here, whether it is printed or stands in a table."""
        return super().render_str(printable(text), **options)


def console(*, errors: bool = False) -> Console:
    """A console on which users' text stays text. Into a file or a pipe, lines are not squeezed."""
    made = _Console(stderr=errors, markup=False, highlight=False, emoji=False)
    if not made.is_terminal:
        made.width = max(made.width, 130)
    return made


def table(*headings: str, left: int = 1) -> Table:
    made = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    for at, heading in enumerate(headings):
        made.add_column(heading, justify="left" if at < left else "right", overflow="fold")
    return made


def show_warnings(out: Console, warnings: Iterable[str], *, short: bool = False) -> None:
    for warning in warnings:
        if short and len(warning) > _LONGEST_WARNING and not warning.startswith("In "):
            warning = textwrap.shorten(
                warning, 2 * _LONGEST_WARNING // 3, placeholder=" … (in full with --out or --json)"
            )
        out.print(textwrap.fill(warning, out.width - 1, initial_indent="• ", subsequent_indent="  "))


def show_heading(study: Study, out: Console, replications: int | str, seed: int) -> None:
    plan = study._plans[BASE]
    out.print(study.name, style="bold")
    length = "until the last unit is done," if plan.until_done else spoken(plan.length_h)
    interval = "one replication gives no intervals" if replications == 1 else "± is the 95 % interval"
    out.print(
        f"{replications} × {length} after a warm-up of {spoken(plan.warmup_h)}, seed {seed}; {interval}.\n"
    )


def show_notes(out: Console, warnings: Sequence[str]) -> None:
    if warnings:
        out.print("Warnings and assumptions", style="bold")
    # Lists of names are cut short; what says that a figure cannot be trusted never is.
    for warning in warnings:
        show_warnings(out, [warning], short=bool(re.search("Assumed by default|The study marks", warning)))


def show(results: Results, out: Console) -> None:
    scenarios = results.study.scenarios
    rows, differences = Lookup(results._summary.results), Lookup(results._summary.differences)
    show_heading(results.study, out, results.replications, results.seed)
    tables = math.ceil(len(scenarios) / max(2, (out.width - 26) // 18))
    step = math.ceil(len(scenarios) / tables)
    for first in range(0, len(scenarios), step):
        out.print(_comparison(rows, scenarios[first : first + step], scenarios), "")
    if rows.elements("availability"):
        out.print(
            "A fleet that fails less needs fewer repairs, so judge by economic effect, not throughput.\n"
        )
    if rows.elements("defect_rate"):
        out.print(_quality(results, rows), "")
    for name in scenarios[1:]:
        out.print(f"{name}, against base", style="bold")
        show_warnings(out, _verdict(name, results.study._plans[name].builds_on, rows, differences))
        out.print()
    if (decision := results._summary.decision) and len(decision.leads) > 1 and results.replications > 1:
        doubt = (
            f"; undecided against {quoted(decision.ties)}" if decision.ties else ", clearly ahead of the rest"
        )
        if left := decision.left_out(scenarios):
            doubt += f"; not ranked: {quoted(left)}"
        out.print(f"Best by {_RANKED_BY[decision.metric]}: {decision.best}{doubt}.\n", style="bold")
    show_notes(out, results.warnings)


def _lines(rows: Lookup, scenarios: Sequence[str]) -> Iterator[tuple[str, str, str]]:
    """Title, metric and element of each line of the comparison."""

    def means(metric: str, element: str = "") -> list[float]:
        return [row.mean for row in rows.across(scenarios, metric, element) if row]

    for metric, title in _HEADLINES.items():
        repeats = metric == "good_throughput" and means(metric) == means("throughput")
        if not repeats and (any(means(metric)) or metric == "throughput"):
            yield title, metric, ""
    if len(ends := rows.elements("share")) > 1:
        yield from ((f"Reach: {end}", "share", end) for end in ends)
    spent = [task for task in rows.elements("beyond_repair") if any(means("beyond_repair", task))]
    yield from ((f"No repair size left: {task}", "beyond_repair", task) for task in spent)
    busiest = sorted(rows.elements("utilisation"), key=lambda name: -max(means("utilisation", name)))
    yield from ((f"Busy: {name}", "utilisation", name) for name in busiest[:_BUSIEST])
    waits = sorted(rows.elements("wait"), key=lambda task: -max(means("wait", task)))[:_LONGEST_WAITS]
    yield from ((f"Wait: {task}", "wait", task) for task in waits if any(means("wait", task)))
    yield from (
        (f"Surplus {n}", "surplus", n) for n in rows.elements("surplus") if max(means("surplus", n)) > 0
    )


def _comparison(rows: Lookup, shown: Sequence[str], scenarios: Sequence[str]) -> Table:
    made = table("", *shown)
    for title, metric, element in _lines(rows, scenarios):
        cells = rows.across(shown, metric, element)
        if unit := next((row.unit for row in cells if row), ""):
            label = (
                title
                if unit == "fraction" or title.startswith("  of")
                else f"{title}, {unit.replace('parts/', 'a ')}"
            )
            made.add_row(label, *(with_interval(row) if row else "–" for row in cells))
    return made


def _quality(results: Results, rows: Lookup) -> Table:
    """A line for each check, and a further one for each scenario in which it clearly differs."""
    made = table("Check, %: simulated (calculated)", *_RATE_NAMES.values())
    checked = {(each.scenario, each.element): each.checked for each in results._summary.scatters}

    def cell(scenario: str, metric: str, element: str) -> str:
        row, exact = (rows(scenario, each, element) for each in (metric, metric + CALCULATED))
        count = checked.get((scenario, element))
        simulated = "" if row is None else f"0 of {count:,}" if count and not row.mean else with_interval(row)
        return simulated.removesuffix(" %") + (f" ({_percent(exact)})" if exact else "")

    for element in rows.elements("defect_rate"):
        for name in rows.differing(element, (n for n in results.study.scenarios if (n, element) in checked)):
            title = element if name == BASE else f"{element}, in {name}"
            made.add_row(title, *(cell(name, metric, element) for metric in RATES))
    return made


def _percent(row: Row) -> str:
    return "< 0.0001" if 0 < row.mean < 1e-6 else f"{significant(100 * row.mean, 3):g}"


def _payback(row: Row) -> str:
    mean, low, high = (f"{significant(years or 0, 2):g}" for years in (row.mean, row.low, row.high))
    return f"pays back in {mean} years" + (f" ({low} to {high})" if low != high else "")


def _money(name: str, rows: Lookup, prefix: str, title: str, *, with_investment: bool) -> Iterator[str]:
    effect, investment, payback, npv = (
        rows(name, prefix + metric) for metric in ("economic_effect", "investment", "payback", "npv")
    )
    if effect:
        doubt = "; undecided, as the interval spans zero" if spans_zero(effect) and effect.mean else ""
        yield f"{title}: {with_interval(effect, sign=True)} {effect.unit}{doubt}."
    if investment and npv and with_investment:
        amount = f"{plain(abs(investment.mean))} {investment.unit}"
        if investment.mean < 0:
            needs = f"It needs {amount} less investment"
        elif effect and effect.unit.endswith("/lot"):
            needs = f"It needs an investment of {amount}"
        else:
            needs = (
                f"The investment of {amount} {_payback(payback) if payback else 'has no sure payback time'}"
            )
        yield f"{needs}; net present value {with_interval(npv, sign=True)} {npv.unit}."


def _verdict(name: str, builds_on: str | None, rows: Lookup, differences: Lookup) -> Iterator[str]:
    yield from _money(name, rows, "", "Economic effect", with_investment=not judging_step(rows, name))
    yield from _money(name, rows, STEP, f"Of that, its own step beyond '{builds_on}'", with_investment=True)
    changed, unclear = [], []
    for metric in ("good_throughput", "lead_time", "downtime", "cost_per_unit"):
        title = {"good_throughput": "good throughput"}.get(metric, _HEADLINES[metric].lower())
        if row := differences(name, metric):
            if row.low == row.high == 0:
                continue
            if spans_zero(row):
                unclear.append(title)
            else:
                changed.append(f"{title} {with_interval(row, sign=True)} {row.unit}")
    if changed:
        yield f"Changes: {'; '.join(changed)}."
    if unclear:
        yield f"Undecided, as the interval spans zero: the change in {', '.join(unclear)}."
