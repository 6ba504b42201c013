"""The parts that are installed only on request."""

from __future__ import annotations

from importlib.util import find_spec

from processmodel.errors import InputError

_MODULES = {"cluster": "distributed", "search": "optuna", "web": "nicegui"}


def require(extra: str, purpose: str) -> None:
    """Say what to install, unless the extra is there."""
    if find_spec(_MODULES[extra]) is None:
        raise InputError(
            f"{purpose} needs the '{extra}' extra, which is not installed",
            f'In the folder of repairsim, run: pip install ".[{extra}]"',
        )
