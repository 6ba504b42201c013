"""Reading users' files."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path

from processmodel.errors import InputError
from processmodel.names import suggestion
from processmodel.text import decode

MOST_BYTES = 50_000_000  # of one file


@dataclass(frozen=True)
class Reading:
    """The files that one study is made of."""

    within: Path | None
    hashes: dict[Path, str] = field(default_factory=dict)

    def admit(self, path: Path) -> None:
        # The spelling is judged first: merely to resolve //host/share would call that host.
        if self.within and not (
            Path(os.path.abspath(path)).is_relative_to(os.path.abspath(self.within))  # noqa: PTH100
            and path.resolve().is_relative_to(self.within.resolve())
        ):
            remedy = "Put the file beside the study, and name it without a path."
            raise InputError("this lies outside the study's own folder", remedy, file=path.name)


_reading: ContextVar[Reading | None] = ContextVar("reading", default=None)


@contextmanager
def reading(within: Path | None = None) -> Iterator[Reading]:
    """Note the SHA-256 of each file read inside the block, and refuse any outside the folder `within`."""
    outer = _reading.get()
    token = _reading.set(found := Reading(within or (outer.within if outer else None)))
    try:
        yield found
    finally:
        _reading.reset(token)


def read_bytes(path: Path, *, counts: bool = True) -> bytes:
    """A file's content. One that is only searched through does not count among a study's inputs."""
    current = _reading.get() or Reading(None)
    try:
        current.admit(path)
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
    except InputError:
        raise
    except FileNotFoundError:
        beside = [each.name for each in path.parent.glob(f"*{path.suffix}") if each.is_file()]
        remedy = suggestion(path.name, sorted(beside)) if beside else "Check the path."
        raise InputError("there is no such file", remedy, file=str(path)) from None
    except (OSError, ValueError) as error:
        cause = "this is a folder" if path.is_dir() else f"the file cannot be read ({error})"
        raise InputError(cause, "Name a file that you may read.", file=str(path)) from None
    if len(data) > MOST_BYTES:
        cause = f"the file is larger than the limit of {MOST_BYTES // 10**6} MB"
        raise InputError(cause, "Save only the part that the study needs.", file=str(path))
    if counts:
        current.hashes[path] = hashlib.sha256(data).hexdigest()
    return data


def read_text(path: Path) -> tuple[str, list[str]]:
    """The file's text with \\n line ends, and a note if its encoding had to be guessed."""
    return decode(read_bytes(path), str(path))


def beside(folder: Path, name: str) -> Path:
    """A path that a study gives relative to its own folder, with either kind of slash."""
    return folder / name.replace("\\", "/")
