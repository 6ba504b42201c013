"""Replications on a dask.distributed cluster. Plans travel with the jobs, so workers need no files."""

from __future__ import annotations

import logging
import queue
import time
from typing import Any

from processmodel.errors import InputError
from simulation.extras import require
from simulation.running.cores import Done
from simulation.running.jobs import Job, Packer, Parcel, Result, version, work

CONNECT_S = 5.0
NO_WORKERS_S = 30.0
_AHEAD = 4  # jobs sent for each thread
_SAME_CODE = "Install the same repairsim and numpy on the scheduler and on every worker."


def _checked_work(wanted: str, parcel: Parcel) -> Result | None:
    return work(parcel) if version() == wanted else None


class Cluster:
    """dask itself gives a lost worker's jobs to another."""

    def __init__(self, address: str) -> None:
        require("cluster", "--scheduler")
        from distributed import Client

        self.place = f"--scheduler {address}"
        logging.getLogger("distributed.client").setLevel(logging.CRITICAL)  # each fault is raised here too
        try:
            self.client: Any = Client(address, timeout=CONNECT_S, set_as_default=False)  # type: ignore[no-untyped-call]
        except (OSError, ValueError, TypeError, RuntimeError):
            remedy = "Check that 'dask scheduler' runs there, and write its address as tcp://host:8786."
            raise InputError("no scheduler answers at this address", remedy, file=self.place) from None

    def run(self, jobs: list[Job], later: int) -> Done:
        pack, waiting = Packer(), jobs[::-1]
        under_way: dict[Any, Job] = {}
        finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
        try:
            threads = self._threads()
            while waiting or under_way:
                while waiting and len(under_way) < _AHEAD * threads:
                    future = self.client.submit(_checked_work, version(), pack(waiting[-1]), pure=False)
                    under_way[future] = waiting.pop()
                    future.add_done_callback(finished.put)
                try:
                    future = finished.get(timeout=1)
                except queue.Empty:
                    threads = self._threads()
                    continue
                if (result := self._result(future)) is None:
                    future.add_done_callback(finished.put)
                else:
                    yield under_way.pop(future), result
        finally:
            if under_way and self.client.status == "running":
                self.client.cancel(list(under_way))

    def _threads(self) -> int:
        deadline = time.monotonic() + NO_WORKERS_S
        while True:
            try:
                threads = sum(self.client.nthreads().values())
            except Exception:
                raise self._lost() from None
            if threads:
                return int(threads)
            if time.monotonic() > deadline:
                cause = f"the cluster has had no worker for {NO_WORKERS_S:g} s"
                raise InputError(cause, "Start one with 'dask worker ADDRESS'.", file=self.place)
            time.sleep(0.2)

    def _result(self, future: Any) -> Result | None:
        """None if its worker was lost before the result was fetched, so that it is being done again."""
        try:
            result: Result | None = future.result(timeout=CONNECT_S)
        except TimeoutError:
            return None
        except Exception as error:
            if self.client.status != "running" or "scheduler-connection-lost" in str(error):
                raise self._lost() from None
            cause = f"the cluster could not run a replication ({type(error).__name__}: {str(error)[:200]})"
            raise InputError(cause, _SAME_CODE, file=self.place) from None
        if result is None:
            cause = "a worker has another version of repairsim or numpy, which could give other figures"
            raise InputError(cause, _SAME_CODE, file=self.place)
        return result

    def _lost(self) -> InputError:
        return InputError(
            "the scheduler no longer answers", "Start it again, and repeat this.", file=self.place
        )

    def close(self) -> None:
        self.client.close()
