"""Finished replications on disk, so that an interrupted job resumes."""

from __future__ import annotations

import gzip
import hashlib
import json
import os
import zlib
from collections import Counter, defaultdict
from contextlib import suppress
from pathlib import Path

from simulation.engine.replication import Tally
from simulation.running.jobs import version

MOST_BYTES = 500_000_000
_SUFFIX = ".replication"


def usual_folder() -> Path:
    from platformdirs import user_cache_path

    return Path(os.environ.get("REPAIRSIM_CACHE") or user_cache_path("repairsim", appauthor=False))


class Cache:
    """A file for each replication, named by a digest of the plan, seed, number and code."""

    def __init__(self, folder: Path, notes: list[str]) -> None:
        self.folder = folder
        self.notes = notes
        self.writable = True
        self._prune()

    def _path(self, key: str) -> Path:
        return self.folder / (hashlib.sha256(f"{version()} {key}".encode()).hexdigest()[:40] + _SUFFIX)

    def get(self, key: str) -> Tally | None:
        try:
            return _tally(gzip.decompress(self._path(key).read_bytes()))
        except (OSError, EOFError, zlib.error, ValueError, TypeError, KeyError):
            return None  # not there, or cut short, which gzip's checksum shows: it is done again

    def put(self, key: str, tally: Tally) -> None:
        if not self.writable:
            return
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            self._path(key).write_bytes(gzip.compress(_json(tally), 1))
        except OSError as error:
            self.writable = False
            self.notes.append(f"Finished replications could not be kept in {self.folder}: {error.strerror}.")

    def _prune(self) -> None:
        """Remove the oldest beyond the limit."""
        room = MOST_BYTES
        with suppress(OSError):
            files = [(path.stat(), path) for path in self.folder.glob(f"*{_SUFFIX}")]
            for status, path in sorted(files, key=lambda file: -file[0].st_mtime):
                if (room := room - status.st_size) < 0:
                    path.unlink()


def _json(tally: Tally) -> bytes:
    fields = {name: list(v.items()) if isinstance(v, dict) else v for name, v in vars(tally).items()}
    return json.dumps(fields).encode()


def _tally(text: bytes) -> Tally:
    fields = json.loads(text)

    def named(field: str) -> dict[tuple[str, ...], float]:
        return {tuple(name): value for name, value in fields[field]}

    return Tally(
        measured=defaultdict(float, named("measured")),
        final=defaultdict(float, named("final")),
        lead_times_h=dict(fields["lead_times_h"]),
        samples={tuple(name): [(x, (w[0], w[1])) for x, w in sample] for name, sample in fields["samples"]},
        stuck=Counter({name: int(count) for name, count in named("stuck").items()}),
        times_h=fields["times_h"],
        areas=dict(fields["areas"]),
    )
