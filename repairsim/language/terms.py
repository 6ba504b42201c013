"""What metrics, their elements, scenarios and spans of time are called."""

from __future__ import annotations

from repairsim.language import Language, text
from simulation.experiment import BASE
from simulation.metrics import CALCULATED, Figure
from simulation.study.units import DAY_H, YEAR_H
from simulation.summary import STEP, Row

METRICS = {
    "completed": text("Units finished"),
    "unfinished": text("Units unfinished at the end"),
    "throughput": text("Throughput"),
    "good_throughput": text("Good throughput"),
    "lead_time": text("Lead time"),
    "lead_time_p50": text("Lead time, median"),
    "lead_time_p90": text("Lead time, 90th percentile"),
    "lead_time_p95": text("Lead time, 95th percentile"),
    "lead_time_part": text("Part of lead time"),
    "wip": text("Work in progress"),
    "admission_wait": text("Wait for admission"),
    "suggested_warmup": text("Suggested warm-up"),
    "share": text("Share of units"),
    "visits": text("Visits"),
    "wait": text("Mean wait"),
    "utilisation": text("Utilisation"),
    "stopped": text("Under repair or maintenance"),
    "stock": text("Mean stock"),
    "shortage": text("Demands that had to wait"),
    "surplus": text("Surplus parts"),
    "defect_rate": text("Defective"),
    "beyond_repair": text("No repair size left"),
    "false_accept": text("Falsely accepted"),
    "false_reject": text("Falsely rejected"),
    "downtime": text("Downtime"),
    "availability": text("Fleet at work"),
    "failures": text("Failures"),
    "warranty_repairs": text("Warranty repairs"),
    "service_life": text("Life after repair"),
    "cost_per_unit": text("Cost per good unit"),
    "category_cost": text("Cost per good unit, by category"),
    "yearly_cost": text("Yearly cost"),
    "rework_cost": text("Rework, per good unit"),
    "sunk_in_scrap": text("Sunk in scrap, per good unit"),
    "economic_effect": text("Economic effect"),
    "category_effect": text("Economic effect, by category"),
    "investment": text("Investment"),
    "payback": text("Payback"),
    "npv": text("Net present value"),
}
LEAD_TIME_PARTS = {
    "work": text("work"),
    "rework": text("rework"),
    "queue": text("queue"),
    "off shift": text("off shift"),
    "parts": text("waiting for parts"),
    "breakdowns": text("breakdowns"),
    "other": text("other waits"),
}
_UNSORTED = ": no group"  # after a part that fits none of its size groups
_BY_CATEGORY = ("category_cost", "yearly_cost", "category_effect", STEP + "category_effect")


def metric_name(metric: str, say: Language) -> str:
    if metric.startswith(STEP):
        return say("{metric}, own step", metric=metric_name(metric.removeprefix(STEP), say))
    if metric.endswith(CALCULATED):
        return say("{metric}, calculated", metric=metric_name(metric.removesuffix(CALCULATED), say))
    return say(METRICS[metric]) if metric in METRICS else metric


def element_name(metric: str, element: str, say: Language) -> str:
    """Only the engine's own words are translated, never a name from the diagram or the study."""
    if metric == "lead_time_part":
        return say(LEAD_TIME_PARTS[element])
    if metric == "surplus" and element.endswith(_UNSORTED):
        return say("{part}: no group", part=element.removesuffix(_UNSORTED))
    return say.term(element) if metric in _BY_CATEGORY else element


def figure_name(figure: Figure | Row, say: Language) -> str:
    name = metric_name(figure.metric, say)
    return f"{name}: {element_name(figure.metric, figure.element, say)}" if figure.element else name


def figure_title(figure: Figure | Row, say: Language) -> str:
    """With its unit, for an axis or a column."""
    return f"{figure_name(figure, say)}, {'%' if figure.unit == 'fraction' else say.unit(figure.unit)}"


def scenario_name(name: str, say: Language) -> str:
    return say("base") if name == BASE else name


def span(hours: float, say: Language) -> str:
    if hours and hours % YEAR_H == 0:
        return say.count(hours / YEAR_H, "year|years")
    if hours >= 4 * DAY_H:
        return say("{count} days", count=say.number(hours / DAY_H))
    return say("{count} h", count=say.number(hours))
