"""Running a study, and what comes of it."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from repairsim.effort import Effort, closing_notes, running, vetted_scenarios
from repairsim.study import Study, gathered, located
from simulation.experiment import BASE, Lab
from simulation.outcome import Outcome
from simulation.running.runner import Progress
from simulation.summary import Row, Summary, summarise

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


@dataclass(frozen=True, repr=False)
class Results:
    study: Study
    seed: int
    replications: int
    warnings: list[str]
    _summary: Summary

    @cached_property
    def summary(self) -> pd.DataFrame:
        """One row for each scenario, metric and element: mean, 95 % interval (low, high) and unit."""
        return frame(self._summary.results)

    @cached_property
    def differences(self) -> pd.DataFrame:
        """Each scenario less `base`, paired replication by replication, in the same columns."""
        return frame(self._summary.differences)

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        return {
            "format": 1,
            "results": [row._asdict() for row in self._summary.results],
            "differences": [row._asdict() for row in self._summary.differences],
            "warnings": list(self.warnings),
        }

    def chart(self, name: str | None = None, *, lang: str = "en") -> Figure:
        """The chart whose files have this name; by default the economic effect, or else throughput."""
        from repairsim.charts.results import results_chart

        return results_chart(self, name, lang)

    def save(self, folder: str | os.PathLike[str], *, lang: str = "en") -> list[Path]:
        """Write the report, the tables and the charts, as `--out` does: all of them, or on a failure none."""
        from repairsim.output import save

        return save(self, Path(folder), lang)

    def save_log(self, file: str | os.PathLike[str], scenario: str = BASE, replication: int = 1) -> int:
        """Write one replication's event log as CSV or XES, by the file's ending; gives its length."""
        from repairsim.eventlog import write_log

        return write_log(self.study, Path(file), scenario, self.seed, replication)

    def _repr_html_(self) -> str:
        from repairsim.report.notebook import results_html

        return results_html(self)

    def __repr__(self) -> str:
        return f"<Results of '{self.study.name}': {self.replications} replications, seed {self.seed}>"


def frame(rows: Sequence[Row]) -> pd.DataFrame:
    import pandas as pd

    return pd.DataFrame(rows, columns=list(Row._fields)).astype(dict.fromkeys(("mean", "low", "high"), float))


def run(
    study: Study,
    replications: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
    *,
    precision: str | float | None = None,
    max_replications: int | None = None,
    scheduler: str | None = None,
    cache: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
) -> Results:
    """Simulate every scenario. What is not given here comes from the study.

    Without `workers`, a long job uses all cores; the figures never depend on where they are worked out.
    `precision`, such as "2%", adds replications up to `max_replications`. `scheduler` is the address of
    a dask cluster, and `cache` a folder that keeps finished replications.
    `progress` is called with the number of replications done and the number in all.
    """
    effort = Effort.of(study, replications, seed, precision, max_replications)
    faults = vetted_scenarios(study)
    outcomes = {name: Outcome(plan) for name, plan in study._plans.items()}
    with running(workers, scheduler, cache, progress) as (runner, notes), located(study._document):
        lab = Lab(runner, effort.seed, lean=False)
        lab.grow_scenarios(outcomes, effort.count)
        misses = lab.refine(outcomes, effort.precision) if effort.precision else []
        summary = summarise(outcomes)
    warnings = [
        *misses,
        *gathered(faults),
        *gathered(summary.warnings),
        *notes,
        *closing_notes(study, effort),
    ]
    return Results(study, effort.seed, len(outcomes[BASE].tallies), warnings, summary)
