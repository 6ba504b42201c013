"""Running a study, and what comes of it."""

from __future__ import annotations

import os
from dataclasses import dataclass
from functools import cached_property
from numbers import Integral
from pathlib import Path
from typing import TYPE_CHECKING, Any

from processmodel.errors import InputError
from repairsim.study import Study, gathered, located
from simulation.experiment import Progress, replicate_all
from simulation.plan.notes import DEFAULT
from simulation.summary import Row, Summary, summarise
from simulation.vetting import vetted

if TYPE_CHECKING:
    import pandas as pd

USUAL_REPLICATIONS = 10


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
        return _frame(self._summary.results)

    @cached_property
    def differences(self) -> pd.DataFrame:
        """Each scenario less `base`, paired replication by replication, in the same columns."""
        return _frame(self._summary.differences)

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        return {
            "format": 1,
            "results": [row._asdict() for row in self._summary.results],
            "differences": [row._asdict() for row in self._summary.differences],
            "warnings": list(self.warnings),
        }

    def save(self, folder: str | os.PathLike[str], *, lang: str = "en") -> list[Path]:
        """Write the tables and charts, as `--out` does: all of them, or on a failure none."""
        from repairsim.output import save

        return save(self, Path(folder), lang)

    def __repr__(self) -> str:
        return f"<Results of '{self.study.name}': {self.replications} replications, seed {self.seed}>"


def _frame(rows: list[Row]) -> pd.DataFrame:
    import pandas as pd

    return pd.DataFrame(rows, columns=list(Row._fields)).astype(dict.fromkeys(("mean", "low", "high"), float))


def run(
    study: Study,
    replications: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
    *,
    progress: Progress | None = None,
) -> Results:
    """Simulate every scenario. What is not given here comes from the study.

    Without `workers`, a long job uses all cores; the figures never depend on how many there are.
    `progress` is called with the number of replications done and the number in all.
    """
    for name, value, least in (("replications", replications, 1), ("seed", seed, 0), ("workers", workers, 1)):
        if value is not None and (not isinstance(value, Integral) or value < least):
            raise InputError(f"{name} cannot be {value}", f"Give a whole number, {least} or more.")
    count = int(replications or study._replications or USUAL_REPLICATIONS)
    seed = study._seed if seed is None else int(seed)
    faults = {}
    for name, plan in study._plans.items():
        with located(study._document, name):
            faults[name] = vetted(plan)
    with located(study._document):
        summary = summarise(study._plans, replicate_all(study._plans, seed, count, workers, progress))
    warnings = [*gathered(faults), *gathered(summary.warnings), *study.warnings, *_on_assumptions(study)]
    if not (replications or study._replications):
        warnings.append(f"{DEFAULT}{count} replications.")
    return Results(study, seed, count, warnings, summary)


def _on_assumptions(study: Study) -> list[str]:
    wording = {"assumed": "assumptions, not measurements", "calibrated": "calibrations, not published laws"}
    places = {kind: dict.fromkeys(a.place for a in study._assumptions if a.kind == kind) for kind in wording}
    return [
        f"The study marks {len(places[kind])} figure(s) as {words}: {'; '.join(places[kind])}."
        for kind, words in wording.items()
        if places[kind]
    ]
