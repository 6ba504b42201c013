"""Replications on this computer's cores."""

from __future__ import annotations

import signal
import threading
import time
import warnings
from collections.abc import Generator, Iterator
from concurrent.futures import BrokenExecutor
from contextlib import closing, contextmanager

from processmodel.errors import InputError
from simulation.running.jobs import Job, Packer, Parcel, Result, work

Done = Generator[tuple[Job, Result], None, None]

_WORTH_WORKERS_S = 3.0  # starting them takes a second or two
_LONG_JOB_S = 1.5
_MOST_LOSSES = 3  # of a worker, with nothing done in between


class _TooLongError(Exception):
    pass


class Cores:
    """With no number of workers given, it works alone until that has proved slow."""

    def __init__(self, workers: int | None) -> None:
        self.workers = workers
        self.spent_s = 0.0
        self.count = 0

    def run(self, jobs: list[Job], later: int) -> Done:
        """`later` more jobs are known to follow these."""
        waiting = dict.fromkeys(jobs)
        for job in jobs:
            if self.workers not in (None, 1) and len(waiting) > 1:
                break
            if (result := self._alone(job, len(waiting) - 1, later)) is not None:
                del waiting[job]
                yield job, result
            else:
                break
        losses = 0
        while waiting:
            try:
                with closing(self._shared(list(waiting))) as finished:
                    for job, result in finished:
                        del waiting[job]
                        losses = 0
                        yield job, result
            except BrokenExecutor:
                if (losses := losses + 1) == _MOST_LOSSES:
                    cause = f"worker processes died {losses} times in a row, perhaps for want of memory"
                    raise InputError(cause, "Try fewer workers.") from None

    def _alone(self, job: Job, others: int, later: int) -> Result | None:
        """None if it was given up, so as not to keep the other cores waiting."""
        began = time.perf_counter()

        def pulse() -> None:
            if time.perf_counter() - began > _LONG_JOB_S:
                raise _TooLongError

        try:
            result = job.done(pulse if self.workers is None and others and _cores() > 1 else None)
        except _TooLongError:
            self.workers = _cores()
            return None
        self.spent_s += time.perf_counter() - began
        self.count += 1
        in_all_s = self.spent_s * (1 + (others + later) / self.count)
        if self.workers is None and in_all_s > _WORTH_WORKERS_S:
            self.workers = _cores()
        return result

    def _shared(self, jobs: list[Job]) -> Done:
        from joblib import Parallel, delayed

        pack, pool = Packer(), Parallel(self.workers, return_as="generator_unordered")
        with _deaf_to_interrupts():
            results = pool(delayed(_numbered)(at, pack(job)) for at, job in enumerate(jobs))
        try:
            for at, result in results:
                yield jobs[at], result
        finally:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # that tasks are cancelled, which is meant
                results.close()

    def close(self) -> None:
        """joblib keeps its workers for the next call, and ends them when they have long been idle."""


def _cores() -> int:
    from joblib import cpu_count

    return int(cpu_count())


def _numbered(at: int, parcel: Parcel) -> tuple[int, Result]:
    return at, work(parcel)


@contextmanager
def _deaf_to_interrupts() -> Iterator[None]:
    """Workers started here inherit this, so Ctrl-C is left to their parent and they print no tracebacks."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    usual = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)
