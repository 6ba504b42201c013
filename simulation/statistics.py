"""Intervals over replications, and percentiles in constant memory."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

import numpy as np

_BINS_PER_E = 500  # each bin is 0.2 % wide
_SHORTEST_H, _LONGEST_H = 1e-6, 1e8
_BINS = int(_BINS_PER_E * math.log(_LONGEST_H / _SHORTEST_H)) + 1
_BUFFER = 4096
_FEW_EVENTS = 30


@dataclass(frozen=True)
class Estimate:
    """A mean with its 95 % interval, which a single replication cannot give."""

    mean: float
    low: float | None
    high: float | None


def estimate(values: Sequence[float], confidence: float = 0.95) -> Estimate:
    """Student's interval for the mean of independent replications.

    >>> round(estimate([1, 2, 3]).high, 3)
    4.484
    """
    mean = fmean(values)
    if len(values) < 2:
        return Estimate(mean, None, None)
    half = student(len(values), confidence) * _deviation(values, mean) / math.sqrt(len(values))
    return Estimate(mean, mean - half, mean + half)


def student(count: int, confidence: float = 0.95) -> float:
    """The half-width of the interval of so many values, in standard errors."""
    from scipy.special import stdtrit  # slow to import

    return float(stdtrit(count - 1, (1 + confidence) / 2))


def _deviation(values: Sequence[float], mean: float) -> float:
    if min(values) == max(values):
        return 0.0
    return math.sqrt(math.fsum((value - mean) ** 2 for value in values) / (len(values) - 1))


def rare(events: int, trials: int) -> tuple[float, float] | None:
    """The exact 95 % interval of a rate (Clopper and Pearson), if its events are too few for Student's.

    >>> [round(end, 5) for end in rare(0, 1000)]
    [0.0, 0.00368]
    """
    if not trials or min(events, trials - events) >= _FEW_EVENTS or events == trials:
        return None
    from scipy.special import betaincinv

    low = float(betaincinv(events, trials - events + 1, 0.025)) if events else 0.0
    return low, float(betaincinv(events + 1, trials - events, 0.975))


class Percentiles:
    """Times in narrow bins. A percentile is the mean of its bin, so a constant time comes out exact."""

    def __init__(self) -> None:
        self._waiting: list[float] = []
        self._counts = np.zeros(_BINS)
        self._sums = np.zeros(_BINS)

    def add(self, hours: float) -> None:
        self._waiting.append(hours)
        if len(self._waiting) == _BUFFER:
            self._sort_in()

    def _sort_in(self) -> None:
        values = np.array(self._waiting)
        bins = (_BINS_PER_E * np.log(values.clip(_SHORTEST_H, _LONGEST_H) / _SHORTEST_H)).astype(int)
        self._counts += np.bincount(bins, minlength=_BINS)
        self._sums += np.bincount(bins, values, minlength=_BINS)
        self._waiting.clear()

    def at(self, share: float) -> float | None:
        self._sort_in()
        cumulative = self._counts.cumsum()
        if not cumulative[-1]:
            return None
        found = np.searchsorted(cumulative, share * cumulative[-1])
        return float(self._sums[found] / self._counts[found])
