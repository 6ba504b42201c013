"""Doing each replication once, wherever that is."""

from __future__ import annotations

from collections import OrderedDict
from collections.abc import Callable, Sequence
from contextlib import closing
from typing import Protocol

from processmodel.errors import InputError
from simulation.engine.replication import Tally
from simulation.running.cores import Done
from simulation.running.jobs import Job, Result

Progress = Callable[[int, int], None]  # replications done, and in all as far as is known

_REMEMBERED = 2_000


class Place(Protocol):
    def run(self, jobs: list[Job], later: int) -> Done: ...

    def close(self) -> None: ...


class Store(Protocol):
    """Where finished replications outlast the process."""

    def get(self, key: str) -> Tally | None: ...

    def put(self, key: str, tally: Tally) -> None: ...


class Runner:
    def __init__(self, place: Place, store: Store | None = None, progress: Progress | None = None) -> None:
        self.place = place
        self.store = store
        self.progress = progress
        self.done = self.expected = 0
        self._recent: OrderedDict[str, Result] = OrderedDict()

    def expect(self, count: int) -> None:
        """So many more replications will be asked for."""
        self.expected = self.done + count

    def results(self, jobs: Sequence[Job], *, stop_at_error: bool = False) -> list[Result]:
        """The results in order; with `stop_at_error`, up to the first error."""
        self.expected = max(self.expected, self.done + len(jobs))
        alike: dict[str, list[Job]] = {}
        for job in jobs:
            alike.setdefault(job.key, []).append(job)
        found = {key: known for key, same in alike.items() if (known := self._known(same[0]))}
        self._count(sum(len(alike[key]) for key in found))
        fresh = [same[0] for key, same in alike.items() if key not in found]
        failed = False
        with closing(self.place.run(fresh, self.expected - self.done - len(fresh))) as finished:
            for job, result in finished:
                found[job.key] = self._keep(job, result)
                self._count(len(alike[job.key]))
                failed |= stop_at_error and isinstance(result, InputError)
                if failed and (ordered := _up_to_error(jobs, found)):
                    return ordered
        return [found[job.key] for job in jobs]

    def _known(self, job: Job) -> Result | None:
        if job.key in self._recent:
            self._recent.move_to_end(job.key)
            return self._recent[job.key]
        if self.store and job.plan.key and (tally := self.store.get(job.key)):
            return self._remember(job, tally)
        return None

    def _keep(self, job: Job, result: Result) -> Result:
        if self.store and job.plan.key and isinstance(result, Tally):
            self.store.put(job.key, result)
        return self._remember(job, result)

    def _remember(self, job: Job, result: Result) -> Result:
        if job.lean and job.plan.key:
            self._recent[job.key] = result
            if len(self._recent) > _REMEMBERED:
                self._recent.popitem(last=False)
        return result

    def _count(self, more: int) -> None:
        self.done += more
        if more and self.progress:
            self.progress(self.done, self.expected)


def _up_to_error(jobs: Sequence[Job], found: dict[str, Result]) -> list[Result]:
    """Nothing while a job before the first error is still under way."""
    ordered = []
    for job in jobs:
        if job.key not in found:
            break
        ordered.append(found[job.key])
        if isinstance(ordered[-1], InputError):
            return ordered
    return []
