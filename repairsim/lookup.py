"""Rows of results, found by scenario, metric and element."""

from __future__ import annotations

from collections.abc import Iterable

from simulation.summary import Row


class Lookup:
    def __init__(self, rows: Iterable[Row]) -> None:
        self._rows = {(row.scenario, row.metric, row.element): row for row in rows}

    def __call__(self, scenario: str, metric: str, element: str = "") -> Row | None:
        return self._rows.get((scenario, metric, element))

    def mean(self, scenario: str, metric: str, element: str = "") -> float:
        """Zero where there is no such row."""
        return row.mean if (row := self(scenario, metric, element)) else 0.0

    def of(self, metric: str) -> list[Row]:
        return [row for row in self._rows.values() if row.metric == metric]

    def elements(self, metric: str) -> list[str]:
        return list(dict.fromkeys(row.element for row in self.of(metric)))

    def nonzero(self, metric: str) -> list[str]:
        """The elements that have some of it in some scenario."""
        some = {row.element for row in self.of(metric) if row.mean}
        return [element for element in self.elements(metric) if element in some]

    def across(self, scenarios: Iterable[str], metric: str, element: str = "") -> list[Row | None]:
        return [self(scenario, metric, element) for scenario in scenarios]
