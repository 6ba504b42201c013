"""Numbers for people, with no more digits than their interval supports."""

from __future__ import annotations

import math
from typing import Protocol


class Measured(Protocol):
    """A mean with its 95 % interval, such as a row of results."""

    @property
    def mean(self) -> float: ...
    @property
    def low(self) -> float | None: ...
    @property
    def high(self) -> float | None: ...
    @property
    def unit(self) -> str: ...


def _places(mean: float, half: float) -> int:
    """Two digits of the half-width; without one, four of the mean."""
    scale, digits = (half, 2) if half > 1e-6 * abs(mean) else (abs(mean), 4)
    return digits - 1 - math.floor(math.log10(scale)) if scale else 0


def _fixed(value: float, places: int, sign: str = "") -> str:
    return f"{round(value, places) + 0.0:{sign},.{max(0, min(places, 8))}f}".replace("-", "−")


def _trimmed(text: str) -> str:
    return text.rstrip("0").rstrip(".") if "." in text else text


def plain(value: float, *, sign: bool = False) -> str:
    """
    >>> plain(1234567), plain(0.25), plain(2.0, sign=True)
    ('1,234,567', '0.25', '+2')
    """
    return _trimmed(_fixed(value, max(0, _places(value, 0)), "+" if sign and value else ""))


def significant(value: float, digits: int) -> float:
    """
    >>> significant(1234.5, 2), significant(0.01278, 3)
    (1200.0, 0.0128)
    """
    return float(f"{value:.{digits}g}")


def _scaled(row: Measured) -> tuple[float, float]:
    """The mean and the half-width; fractions as percentages."""
    factor = 100 if row.unit == "fraction" else 1
    half = 0 if row.low is None or row.high is None else max(row.high - row.mean, row.mean - row.low)
    return factor * row.mean, factor * half if half > 1e-6 * abs(row.mean) else 0


def decimals(row: Measured) -> int:
    """How many decimal places of the mean are worth showing; of the percentage, for a fraction."""
    mean, half = _scaled(row)
    return max(0, min(_places(mean, half), 8)) if half else len(plain(mean).partition(".")[2])


def with_interval(row: Measured, *, sign: bool = False) -> str:
    """A row's mean ± half-width; fractions as percentages."""
    (mean, half), suffix = _scaled(row), " %" if row.unit == "fraction" else ""
    if not half:
        return plain(mean, sign=sign) + suffix
    places = _places(mean, half)
    return f"{_fixed(mean, places, '+' if sign else '')} ± {_fixed(half, places)}{suffix}"


def spans_zero(row: Measured) -> bool:
    return row.low is not None and row.high is not None and row.low <= 0 <= row.high
