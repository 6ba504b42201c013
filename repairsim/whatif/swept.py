"""What a sweep found."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from repairsim.results import frame
from repairsim.whatif.answer import Answer
from repairsim.whatif.factors import SCENARIO, Point, Space
from simulation.decision import Decision
from simulation.metrics import Figure
from simulation.summary import Row

if TYPE_CHECKING:
    import pandas as pd

    from repairsim.language import Language
    from repairsim.report.document import Document
    from repairsim.whatif.answer import Charts


@dataclass(frozen=True)
class Swept:
    """One combination and its figures."""

    point: Point
    label: str
    settings: dict[str, str]
    results: list[Row]
    differences: list[Row]
    replications: int
    overloaded: bool
    series: dict[Figure, list[float]]  # of the figures that may be shown

    def row(self, figure: Figure) -> Row | None:
        return next((each for each in self.results if (each.metric, each.element) == figure[:2]), None)


@dataclass(frozen=True, repr=False)
class Sweep(Answer):
    _space: Space
    _points: list[Swept]
    _shown: list[Figure]
    _decision: Decision | None  # on the first figure shown
    _doubts: list[str]  # those of the warnings that are about the choice

    @property
    def best(self) -> dict[str, str] | None:
        """The settings with the best mean of the first metric, where more or less of that is better."""
        return self._best.settings if self._best else None

    @cached_property
    def _best(self) -> Swept | None:
        return next((p for p in self._points if self._decision and p.label == self._decision.best), None)

    def _charts(self) -> Charts:
        from repairsim.charts.curves import curve, heat_map

        return {"curve": curve, "heat_map": heat_map}

    def _report(self, say: Language) -> Document:
        from repairsim.report.whatif import sweep_report

        return sweep_report(self, say)

    def _files(self) -> dict[str, pd.DataFrame | str]:
        return {"summary.csv": self.summary, "differences.csv": self.differences}

    @cached_property
    def summary(self) -> pd.DataFrame:
        """A column for each path, then the columns of `Results.summary`."""
        return self._frame("results")

    @cached_property
    def differences(self) -> pd.DataFrame:
        """Each combination less `base`, paired replication by replication."""
        return self._frame("differences")

    def _frame(self, table: str) -> pd.DataFrame:
        found = frame([each for point in self._points for each in getattr(point, table)])
        for at, (path, typed) in enumerate(self._typed().items()):
            found.insert(
                at,
                "of_scenario" if path == SCENARIO else path,
                [typed[p.settings[path]] for p in self._points for _ in getattr(p, table)],
            )
        return found

    def _typed(self) -> dict[str, dict[str, str | float]]:
        """Each path's values, as numbers if all of them are."""
        columns = self._space.columns
        return {path: dict(zip(values, _numbers(values), strict=True)) for path, values in columns.items()}

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        typed = self._typed()

        def settings(point: Swept) -> dict[str, str | float]:
            return {path: typed[path][value] for path, value in point.settings.items()}

        def table(name: str) -> list[dict[str, Any]]:
            return [r._asdict() | {"settings": settings(p)} for p in self._points for r in getattr(p, name)]

        points = [
            {
                "scenario": p.label,
                "settings": settings(p),
                "replications": p.replications,
                "overloaded": p.overloaded,
            }
            for p in self._points
        ]
        best = self._decision and {
            "scenario": self._decision.best,
            "metric": self._decision.metric,
            "ties": self._decision.ties,
        }
        tables = {name: table(name) for name in ("results", "differences")}
        return {"format": 1, "points": points, "best": best, **tables, "warnings": list(self.warnings)}


def _numbers(values: Sequence[str]) -> Sequence[str | float]:
    for kind in (int, float):
        try:
            return [kind(value) for value in values]
        except ValueError:
            continue
    return values
