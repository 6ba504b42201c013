"""Reading users' files, and writing ours so that a failure leaves the old ones whole."""

from __future__ import annotations

import hashlib
import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO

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


def write_files(folder: Path, files: Mapping[str, bytes], *, outdated: Iterable[str] = ()) -> None:
    """Write all of the files into the folder or none, and remove the `outdated` ones with them."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        stage = Path(tempfile.mkdtemp(prefix=".writing-", dir=folder))
        try:
            (stage / "new").mkdir()
            (stage / "old").mkdir()
            for name, content in files.items():
                (stage / "new" / name).write_bytes(content)
            _swap(folder, stage, list(dict.fromkeys([*files, *outdated])))
        finally:
            shutil.rmtree(stage, ignore_errors=True)
    except OSError as error:
        remedy = "Nothing was changed. Close any program that has these files open, or choose another folder."
        cause = f"cannot write here: {error.strerror or error}"
        raise InputError(cause, remedy, file=str(folder)) from None


@contextmanager
def streamed(path: Path) -> Iterator[BinaryIO]:
    """A file too large to hold in memory. It takes the place of the old one only once it is whole."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".writing-", dir=path.parent) as stage:
            with (new := Path(stage) / "new").open("wb") as file:
                yield file
            new.replace(path)
    except OSError as error:
        remedy = "Nothing was changed. Close any program that has this file open, or choose another."
        raise InputError(f"cannot write here: {error.strerror or error}", remedy, file=str(path)) from None


def _swap(folder: Path, stage: Path, names: list[str]) -> None:
    moves = [(folder / name, stage / "old" / name) for name in names if (folder / name).is_file()]
    moves += [(stage / "new" / name, folder / name) for name in names if (stage / "new" / name).exists()]
    begun: list[tuple[Path, Path]] = []
    try:
        for source, target in moves:
            begun.append((source, target))  # first, as an interrupt may come just after the move
            source.replace(target)
    except BaseException:
        for source, target in reversed(begun):
            if not source.exists():
                target.replace(source)
        raise


def beside(folder: Path, name: str) -> Path:
    """A path that a study gives relative to its own folder, with either kind of slash."""
    return folder / name.replace("\\", "/")


def check_writable(folder: Path) -> None:
    """Find out before a long run, not after it, that its output has nowhere to go."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not nearest.is_dir() or not os.access(nearest, os.W_OK):
        cause = f"'{nearest}' is not a folder that can be written to"
        raise InputError(cause, "Choose another folder.", file=str(folder))
