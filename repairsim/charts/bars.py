"""Scenarios compared by bars. Each function gives None when the study has nothing to show in it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from repairsim.charts.common import WIDTH, figure_beside, labelled, rows_of, stroke, whisker
from repairsim.charts.style import BLUE, GREEN, GREY, ORANGE, PURPLE, RED, SKY, SLATE, YELLOW, chart, legend
from repairsim.language import Language
from repairsim.language.terms import LEAD_TIME_PARTS, element_name, scenario_name
from repairsim.lookup import Lookup
from repairsim.results import Results

_FILLS = (BLUE, SKY, ORANGE, GREEN, PURPLE, RED, YELLOW, GREY, SLATE)
_PART_FILLS = dict(zip(LEAD_TIME_PARTS, (BLUE, RED, ORANGE, "#C9CED4", GREEN, PURPLE, SKY), strict=True))
_HATCHES = ("", "///", "...", "xx")
_MARKERS = "oDs^vP<>X*h"


def _fill(index: int) -> dict[str, Any]:
    hatch = _HATCHES[index // len(_FILLS) % len(_HATCHES)]
    return {"facecolor": _FILLS[index % len(_FILLS)], "hatch": hatch, "edgecolor": "white", "linewidth": 0.6}


def _names(results: Results, say: Language) -> list[str]:
    return [scenario_name(name, say) for name in results.study.scenarios]


def _bars(
    results: Results, say: Language, title: str, axis: str, metrics: Mapping[str, str]
) -> Figure | None:
    rows, scenarios = Lookup(results._summary.results), results.study.scenarios
    series = {name: found for metric, name in metrics.items() if any(found := rows.across(scenarios, metric))}
    if not series:
        return None
    thickness = min(0.6, 0.8 / len(series))
    with chart(WIDTH, 1.1 + len(scenarios) * max(0.38, 0.22 * len(series)), title) as figure:
        axes = figure.subplots()
        for index, found in enumerate(series.values()):
            for at, row in enumerate(found):
                y = at + thickness * (index - (len(series) - 1) / 2)
                figure_beside(axes, say.interval(row) if row else "–", y)
                if row:
                    axes.barh(y, row.mean, thickness, **_fill(index))
                    whisker(axes, row, y)
        rows_of(axes, _names(results, say), say)
        axes.set_xlim(left=0)
        labelled(axes, axis, results.replications, say)
        if len(series) > 1:
            legend(figure, [Patch(**_fill(index)) for index in range(len(series))], list(series))
    return figure


def throughput(results: Results, say: Language) -> Figure | None:
    rows = Lookup(results._summary.results)
    scrap = any(
        row.mean != rows.mean(row.scenario, "good_throughput")
        for row in rows.of("throughput")
        if not row.element
    )
    metrics = {"throughput": say("all finished")} | ({"good_throughput": say("good")} if scrap else {})
    return _bars(results, say, say("Throughput"), say("units per day"), metrics)


def downtime(results: Results, say: Language) -> Figure | None:
    return _bars(
        results, say, say("Downtime"), say("machine-hours out of service per year"), {"downtime": ""}
    )


def _stacks(
    results: Results, say: Language, title: str, axis: str, whole: str, part: str, fills: Mapping[str, Any]
) -> Figure:
    rows, scenarios = Lookup(results._summary.results), results.study.scenarios
    with chart(WIDTH, 1.1 + 0.4 * len(scenarios), title) as figure:
        axes, reached = figure.subplots(), [0.0] * len(scenarios)
        for element, fill in fills.items():
            amounts = [rows.mean(name, part, element) for name in scenarios]
            axes.barh(range(len(scenarios)), amounts, 0.62, left=reached, **fill)
            reached = [sum(pair) for pair in zip(reached, amounts, strict=True)]
        for y, total in enumerate(rows.across(scenarios, whole)):
            figure_beside(axes, say.interval(total) if total else "–", y)
            if total:
                whisker(axes, total, y)
        rows_of(axes, _names(results, say), say)
        axes.set_xlim(0, 1.03 * axes.dataLim.x1)
        labelled(axes, axis, results.replications, say)
        keys = [Patch(**fill) for fill in fills.values()]
        legend(figure, keys, [element_name(part, element, say) for element in fills])
    return figure


def cost(results: Results, say: Language) -> Figure | None:
    rows = Lookup(results._summary.results)
    if not (fills := {name: _fill(at) for at, name in enumerate(rows.nonzero("category_cost"))}):
        return None
    title, axis = say("Cost per good unit, by category"), say.unit(rows.of("cost_per_unit")[0].unit)
    return _stacks(results, say, title, axis, "cost_per_unit", "category_cost", fills)


def lead_time(results: Results, say: Language) -> Figure | None:
    parts = Lookup(results._summary.results).nonzero("lead_time_part")
    if not (fills := {part: _fill(0) | {"facecolor": _PART_FILLS[part]} for part in parts}):
        return None
    title, axis = say("Where lead time goes"), say("mean hours from arrival to finish")
    return _stacks(results, say, title, axis, "lead_time", "lead_time_part", fills)


def _marker(index: int) -> dict[str, Any]:
    shape = _MARKERS[(index - 1) % len(_MARKERS)]
    return {"color": stroke(index)["color"], "marker": shape, "markersize": 5, "linestyle": ""}


def utilisation(results: Results, say: Language, resources: Sequence[str]) -> Figure | None:
    """The base as a bar and each other scenario as a mark, so that twenty take the room of one."""
    rows, (base, *others) = Lookup(results._summary.results), results.study.scenarios
    if not resources:
        return None
    with chart(WIDTH, 1.1 + 0.38 * len(resources), say("Utilisation")) as figure:
        axes, fill = figure.subplots(), "#D5DAE0" if others else BLUE
        for y, name in enumerate(resources):
            if row := rows(base, "utilisation", name):
                axes.barh(y, 100 * row.mean, 0.7, color=fill)
                whisker(axes, row, y, 100)
                figure_beside(axes, say.interval(row), y)
        for at, scenario in enumerate(others, 1):
            aside = 0.56 * (at - 1) / (len(others) - 1) - 0.28 if len(others) > 1 else 0.2
            found = {
                y: row for y, name in enumerate(resources) if (row := rows(scenario, "utilisation", name))
            }
            axes.plot([100 * row.mean for row in found.values()], [y + aside for y in found], **_marker(at))
        rows_of(axes, resources, say)
        axes.set_xlim(0, max(101.5, axes.dataLim.x1))
        labelled(axes, say("busy, % of scheduled hours"), results.replications, say)
        if others:
            keys = [Patch(color=fill), *(Line2D([], [], **_marker(at + 1)) for at in range(len(others)))]
            legend(figure, keys, [say("base (bars and figures)"), *others])
    return figure
