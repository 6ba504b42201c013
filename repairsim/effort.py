"""What every kind of run shares: how many replications, where they are done, and the closing notes."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from numbers import Integral
from pathlib import Path

from processmodel.errors import InputError
from repairsim.cache import Cache
from repairsim.study import Study, located
from simulation.plan.notes import DEFAULT
from simulation.precision import Precision
from simulation.running.cluster import Cluster
from simulation.running.cores import Cores
from simulation.running.runner import Progress, Runner
from simulation.vetting import vetted

USUAL_REPLICATIONS = 10
MOST_REPLICATIONS = 10_000
MOST_WORKERS = 1_024


def whole(name: str, value: object, least: int, most: float = float("inf")) -> int | None:
    if value is None:
        return None
    if not isinstance(value, Integral) or not least <= int(value) <= most:
        bounds = f"from {least} to {most:,}" if most < float("inf") else f"{least} or more"
        raise InputError(f"{name} cannot be {value}", f"Give a whole number, {bounds}.")
    return int(value)


@dataclass(frozen=True)
class Effort:
    count: int  # of replications, to begin with
    seed: int
    precision: Precision | None
    defaulted: bool

    @classmethod
    def of(
        cls,
        study: Study,
        replications: int | None,
        seed: int | None,
        precision: str | float | None = None,
        cap: int | None = None,
    ) -> Effort:
        if not isinstance(study, Study):
            raise TypeError(f"a study is needed, not {type(study).__name__}: use repairsim.load(path)")
        wanted = study._replications if replications is None else replications
        given = whole("replications", wanted, 1, MOST_REPLICATIONS)
        seed, cap = whole("seed", seed, 0), whole("max_replications", cap, 2, MOST_REPLICATIONS)
        if cap and precision is None:
            raise InputError(
                "--max-replications is the cap of --precision", "Add that, or use --replications."
            )
        aim = None if precision is None else Precision.parse(precision, cap)
        count = given or USUAL_REPLICATIONS
        return cls(aim.first(count) if aim else count, study._seed if seed is None else seed, aim, not given)


@contextmanager
def running(
    workers: int | None,
    scheduler: str | None,
    cache: str | os.PathLike[str] | None,
    progress: Progress | None,
) -> Iterator[tuple[Runner, list[str]]]:
    """A runner, and a list that gets any warnings about it."""
    workers = whole("workers", workers, 1, MOST_WORKERS)
    if workers and scheduler is not None:
        raise InputError("--workers is for this computer, and a cluster has its own", "Give one of the two.")
    notes: list[str] = []
    store = None if cache is None else Cache(Path(cache), notes)
    with closing(Cores(workers) if scheduler is None else Cluster(scheduler)) as place:
        yield Runner(place, store, progress), notes


def vetted_scenarios(study: Study) -> dict[str, list[str]]:
    faults = {}
    for name, plan in study._plans.items():
        with located(study._document, name):
            faults[name] = vetted(plan)
    return faults


def closing_notes(study: Study, effort: Effort) -> list[str]:
    wording = {"assumed": "assumptions, not measurements", "calibrated": "calibrations, not published laws"}
    places = {kind: dict.fromkeys(a.place for a in study._assumptions if a.kind == kind) for kind in wording}
    marked = [
        f"The study marks {len(places[kind])} figure(s) as {words}: {'; '.join(places[kind])}."
        for kind, words in wording.items()
        if places[kind]
    ]
    defaulted = effort.defaulted and not effort.precision
    return [*study.warnings, *marked, *[f"{DEFAULT}{effort.count} replications."] * defaulted]
