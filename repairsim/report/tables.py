"""Rows of results as tables."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from repairsim.language import Language
from repairsim.language.terms import element_name, metric_name, scenario_name
from repairsim.lookup import Lookup
from repairsim.report.document import Cell, Table, number
from simulation.summary import Row

Line = tuple[str, str, str]  # title, metric and element


def side_by_side(
    title: str,
    lines: Iterable[Line],
    rows: Lookup,
    scenarios: Sequence[str],
    say: Language,
    *,
    sign: bool = False,
    note: str = "",
) -> list[Table]:
    """A column for each scenario. Lines that no scenario has are left out, and so is a table without any."""
    cells: list[list[Cell]] = []
    for name, metric, element in lines:
        found = rows.across(scenarios, metric, element)
        if unit := next((row.unit for row in found if row), ""):
            label = name if unit == "fraction" else f"{name}, {say.unit(unit)}"
            cells.append([label, *(number(row, sign=sign) for row in found)])
    headings = [say("Metric"), *(scenario_name(name, say) for name in scenarios)]
    return [Table(title, headings, cells, note)] if cells else []


def listed(title: str, rows: Iterable[Row], say: Language) -> Table:
    """Every row as it is, for the workbook. The last column has the metric's name in the CSV files."""
    headings = [say("Scenario"), say("Metric"), say("Element"), say("Mean"), say("Unit"), say("Key")]
    cells: list[list[Cell]] = [
        [
            scenario_name(row.scenario, say),
            metric_name(row.metric, say),
            element_name(row.metric, row.element, say),
            number(row),
            say("fraction") if row.unit == "fraction" else say.unit(row.unit),
            row.metric,
        ]
        for row in rows
    ]
    return Table(title, headings, cells)
