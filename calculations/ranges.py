"""Checks on the figures that a method is given. NaN fails all of them."""

import math

from calculations.errors import require

Range = tuple[float, float]


def _spoken(name: str) -> str:
    for suffix in ("_mm", "_um", "_nm", "_n", "_mpa", "_deg", "_rpm", "_kg", "_h"):
        name = name.removesuffix(suffix)
    return name.replace("_", " ")


def positive(**values: float) -> None:
    for name, value in values.items():
        require(0 < value < math.inf, f"the {_spoken(name)} must be above zero, not {value:g}")


def not_negative(**values: float) -> None:
    for name, value in values.items():
        require(0 <= value < math.inf, f"the {_spoken(name)} must be zero or more, not {value:g}")


def finite(**values: float) -> None:
    for name, value in values.items():
        require(math.isfinite(value), f"the {_spoken(name)} must be a finite number")


def between(low: float, high: float, unit: str = "", **values: float) -> None:
    allowed = f"from {low:.10g} to {high:.10g} {unit}".strip()
    for name, value in values.items():
        require(low <= value <= high, f"the {_spoken(name)} must be {allowed}, not {value:g}")


def require_range(low: float, high: float, what: str) -> None:
    """Either end may be infinite."""
    require(low <= high, f"the lower of the {what}, {low:g}, must not be above the upper, {high:g}")
