"""Writing files so that a failure leaves the old ones whole."""

from __future__ import annotations

import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from processmodel.errors import InputError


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


def check_writable(folder: Path) -> None:
    """Find out before a long run, not after it, that its output has nowhere to go."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not nearest.is_dir() or not os.access(nearest, os.W_OK):
        cause = f"'{nearest}' is not a folder that can be written to"
        raise InputError(cause, "Choose another folder.", file=str(folder))
