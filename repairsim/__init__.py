"""Simulate a repair process whose defect and rework rates come from its fits and tolerances.

    study = repairsim.load("study.yaml")
    results = repairsim.run(study)
    results.summary

The names in `__all__` are the whole public interface.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from processmodel.errors import InputError
    from repairsim.diagrams import read_model
    from repairsim.loading import load
    from repairsim.results import Results, run
    from repairsim.study import Study
    from repairsim.whatif.optimizing import optimize
    from repairsim.whatif.optimum import Optimum
    from repairsim.whatif.sensed import Sensitivity
    from repairsim.whatif.sensing import sensitivity
    from repairsim.whatif.sweeping import sweep
    from repairsim.whatif.swept import Sweep

__all__ = [
    "InputError",
    "Optimum",
    "Results",
    "Sensitivity",
    "Study",
    "Sweep",
    "load",
    "optimize",
    "read_model",
    "run",
    "sensitivity",
    "sweep",
]

_HOMES = {
    "InputError": "processmodel.errors",
    "Results": "repairsim.results",
    "Study": "repairsim.study",
    "load": "repairsim.loading",
    "read_model": "repairsim.diagrams",
    "run": "repairsim.results",
    "Optimum": "repairsim.whatif.optimum",
    "Sensitivity": "repairsim.whatif.sensed",
    "Sweep": "repairsim.whatif.swept",
    "optimize": "repairsim.whatif.optimizing",
    "sensitivity": "repairsim.whatif.sensing",
    "sweep": "repairsim.whatif.sweeping",
}


def __getattr__(name: str) -> Any:
    """Imports on first use, so that the command line starts quickly."""
    if name not in _HOMES:
        raise AttributeError(f"module 'repairsim' has no attribute '{name}'")
    import_module("repairsim.clashes").refuse_clashes()
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return __all__
