"""Rows of results, found by scenario, metric and element."""

from __future__ import annotations

from collections.abc import Iterable

from simulation.metrics import CALCULATED, RATES
from simulation.summary import STEP, Row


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

    def differing(self, check: str, scenarios: Iterable[str]) -> list[str]:
        """The scenarios whose rates at a check clearly differ from those of each one listed before."""
        listed: list[str] = []
        for scenario in scenarios:
            if not any(self._same_rates(check, scenario, other) for other in listed):
                listed.append(scenario)
        return listed

    def _same_rates(self, check: str, one: str, other: str) -> bool:
        """Whether two scenarios' rates of defects and false verdicts are within their intervals."""
        for metric in (*RATES, *(each + CALCULATED for each in RATES)):
            a, b = self.across((one, other), metric, check)
            if a is None or b is None:
                if a is not b:
                    return False
            elif abs(a.mean - b.mean) > sum((row.high or row.mean) - row.mean for row in (a, b)) + 1e-9:
                return False
        return True


def judging_step(rows: Lookup, scenario: str) -> bool:
    """The gain of the scenario under it must not pay for a step's investment, but its loss must count."""
    whole, step = (rows(scenario, prefix + "economic_effect") for prefix in ("", STEP))
    return invests_in_step(rows, scenario) and bool(whole and step and step.mean <= whole.mean)


def invests_in_step(rows: Lookup, scenario: str) -> bool:
    """Whether all its investment is in its own step."""
    step = rows(scenario, STEP + "investment")
    return step is not None and step.mean == rows.mean(scenario, "investment")
