"""All scenarios in order of worth, each with its verdict."""

from __future__ import annotations

from repairsim.digits import significant, spans_zero
from repairsim.language import Language
from repairsim.language.terms import metric_name, scenario_name
from repairsim.lookup import Lookup, judging_step
from repairsim.report.document import Cell, Number, Table, Tag, number
from repairsim.results import Results
from simulation.decision import Decision
from simulation.effect import annuity_of
from simulation.experiment import BASE
from simulation.plan.notes import Notes
from simulation.plan.plan import Plan
from simulation.summary import STEP, Row

_COLUMNS = ("economic_effect", "investment", "payback", "npv")


def payback_years(row: Row, say: Language) -> str:
    return say.count(significant(row.mean, 2), "year|years")


def payback_range(row: Row, say: Language) -> str:
    low, high = (say.number(significant(years or 0, 2)) for years in (row.low, row.high))
    return say("from {low} to {high}", low=low, high=high) if low != high else ""


def ranking(results: Results, found: Decision, say: Language) -> Table:
    rows, plans = Lookup(results._summary.results), results.study._plans
    lines: list[tuple[str, dict[str, Row], Cell]] = []
    for name in dict.fromkeys([found.best, *found.leads, *plans]):
        under = plans[name].builds_on
        for prefix in ("", STEP) if under else ("",):
            figures = _figures(rows, name, prefix, plans[name], discounted=found.metric == "npv")
            verdict: Cell = _verdict(name, figures.get("npv") or figures.get("economic_effect"), say)
            title = scenario_name(name, say)
            if prefix and under:
                title = say("↳ its own step beyond {name}", name=say.quoted([under]))
            elif judging_step(rows, name):
                figures.pop("payback", None)
                verdict = ""
            lines.append((title, figures, verdict))
    units = {m: figures[m].unit for m in _COLUMNS for _, figures, _ in lines if m in figures}
    cells = [
        [title, *(_cell(figures.get(metric), say) for metric in units), verdict]
        for title, figures, verdict in lines
    ]
    headings = [f"{metric_name(metric, say)}, {say.unit(unit)}" for metric, unit in units.items()]
    note = say("In order of the means, each against the base.")
    if any(judging_step(rows, name) for name in plans):
        note += " " + say("An investment is judged by what its own step adds.")
    return Table(say("Ranking"), [say("Scenario"), *headings, say("Verdict")], cells, note)


def _figures(rows: Lookup, name: str, prefix: str, plan: Plan, *, discounted: bool) -> dict[str, Row]:
    """Where others invest, a scenario that does not is ranked by the present value of its effect."""
    found = {metric: row for metric in _COLUMNS if (row := rows(name, prefix + metric))}
    if discounted and "npv" not in found and (effect := found.get("economic_effect")):
        factor = annuity_of(plan, Notes()) if effect.unit.endswith("/year") else 1
        low, high = (None if end is None else factor * end for end in (effect.low, effect.high))
        money = effect.unit.rpartition("/")[0]
        found["npv"] = Row(name, "npv", "", factor * effect.mean, low, high, money)
    return found


def _cell(row: Row | None, say: Language) -> Number | None:
    if row and row.metric.endswith("payback"):
        mean, low, high = (say.number(significant(years or 0, 2)) for years in (row.mean, row.low, row.high))
        return number(row, shown=mean + f" ({low}–{high})" * (low != high))
    return number(row, sign=bool(row and not row.metric.endswith("investment")))


def _verdict(name: str, worth: Row | None, say: Language) -> Tag:
    if name == BASE:
        return Tag(say("as it is now"), "plain")
    if worth is None:
        return Tag(say("effect withheld"), "unsure")
    if worth.low == worth.high == 0:
        return Tag(say("changes nothing"), "plain")
    if worth.low is None or spans_zero(worth):
        return Tag(say("undecided"), "unsure")
    return Tag(say("pays"), "good") if worth.mean > 0 else Tag(say("does not pay"), "bad")
