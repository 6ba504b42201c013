"""One replication as a parcel that any process can work on."""

from __future__ import annotations

import hashlib
import pickle
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from pathlib import Path

import numpy as np

from processmodel.errors import InputError
from simulation.engine.replication import Tally, replicate
from simulation.plan.plan import Plan

Result = Tally | InputError
_PACKAGES = ("bpmn", "calculations", "processmodel", "repairsim", "simulation")


@dataclass(frozen=True, eq=False)
class Job:
    plan: Plan
    seed: int
    replication: int
    lean: bool  # without the sample of sizes, which only charts need

    @property
    def key(self) -> str:
        return f"{self.plan.key or id(self.plan)} {self.seed} {self.replication} {self.lean}"

    def done(self, pulse: Callable[[], None] | None = None) -> Result:
        """An error is handed back, so that the first in order is raised however the work is shared out."""
        try:
            tally = replicate(self.plan, self.seed, self.replication, pulse=pulse)
        except InputError as error:
            return error
        return replace(tally, samples={}) if self.lean else tally


@cache
def version() -> str:
    """A digest of all the code that a replication's figures depend on, whatever its line ends."""
    digest, home = hashlib.sha256(np.__version__.encode()), Path(__file__).parents[2]
    for package in _PACKAGES:
        for file in sorted((home / package).rglob("*.py"), key=Path.as_posix):
            digest.update(file.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]


Parcel = tuple[bytes, int, int, bool]


class Packer:
    """Pickles a plan once for all its replications."""

    def __init__(self) -> None:
        self._packed: dict[int, bytes] = {}

    def __call__(self, job: Job) -> Parcel:
        if id(job.plan) not in self._packed:
            self._packed[id(job.plan)] = pickle.dumps(job.plan)
        return self._packed[id(job.plan)], job.seed, job.replication, job.lean


_unpacked = lru_cache(maxsize=8)(pickle.loads)


def work(parcel: Parcel) -> Result:
    plan, *rest = parcel
    return Job(_unpacked(plan), *rest).done()  # type: ignore[arg-type]
