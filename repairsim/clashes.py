"""A user's own simulation.py or bpmn.py hides the package of that name, which repairsim needs."""

from __future__ import annotations

import sys
from importlib.util import find_spec
from pathlib import Path

_PACKAGES = ("bpmn", "calculations", "processmodel", "simulation")
_HOME = Path(__file__).resolve().parents[1]


def _stranger(name: str) -> str | None:
    """The file that this name would import, if that is not repairsim's."""
    if name in sys.modules:
        file = getattr(sys.modules[name], "__file__", None)
    else:
        file = spec.origin if (spec := find_spec(name)) else None
    return file if file and Path(file).resolve().parent != _HOME / name else None


def refuse_clashes() -> None:
    for name in _PACKAGES:
        if file := _stranger(name):
            raise ImportError(
                f"{file} hides repairsim's own package '{name}'. Rename it, or move it to another folder.",
                name=name,
                path=file,
            )


def avoid_clashes() -> None:
    """A command needs none of the user's modules, so it does not look in the folders that hold these."""
    while files := [Path(file).resolve() for name in _PACKAGES if (file := _stranger(name))]:
        folders = {file.parents[file.name == "__init__.py"] for file in files} - {_HOME}
        kept = [entry for entry in sys.path if Path(entry).resolve() not in folders]
        if kept == sys.path:
            return
        sys.path[:] = kept
