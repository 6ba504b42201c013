"""The value of a figure at which one scenario's lead over another is gone.

A figure is given as a multiple of its present value. The lead is a value for each replication, all on
shared random numbers.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from statistics import fmean

import numpy as np

from simulation.statistics import Estimate, estimate, student

Lead = Callable[[float], Sequence[float] | None]  # None where the two cannot be compared

_MOST_TRIES = 7
_OVERSHOOT = 1.25
_CLOSE = 0.005


def forecast(lead: Lead, near: float) -> float | None:
    """Where a straight line through 1 and `near` meets zero; None unless the lead surely falls that way."""
    if (here := lead(1.0)) is None or (there := lead(near)) is None:
        return None
    change = estimate([b - a for a, b in zip(here, there, strict=True)])
    if change.high is None or change.high >= -1e-9 * abs(fmean(here)):
        return None
    return 1 + (near - 1) * fmean(here) / -change.mean


def turning_point(
    lead: Lead, near: float, farthest: float, snap: Callable[[float], float]
) -> Estimate | None:
    """The multiple, on the side of `near`, at which the lead is zero. It lies between two simulated ones.

    `snap` gives the nearest multiple that the figure can have. The interval holds the multiples at which
    the lead cannot be told from zero; an end is None where they have no bound.
    """
    if (guess := forecast(lead, near)) is None or abs(guess - 1) > 2 * abs(farthest - 1):
        return None
    ahead, behind, barrier, trial = 1.0, None, None, near
    tried = {1.0}
    for _ in range(_MOST_TRIES):
        tried.add(trial)
        if (values := lead(trial)) is None:
            barrier = trial
        elif fmean(values) > 0:
            ahead = trial
        else:
            behind = trial
        if behind is not None:
            trial = snap(_crossing(lead, ahead, behind))
        elif barrier is not None:
            trial = snap((ahead + barrier) / 2)
        else:
            trial = snap(_onward(lead, ahead, farthest))
        if any(abs(trial - other) < _CLOSE for other in tried):
            break
    return None if behind is None else _with_interval(lead, ahead, behind, near)


def _mean(lead: Lead, at: float) -> float:
    return fmean(lead(at) or ())


def _crossing(lead: Lead, one: float, other: float) -> float:
    return one + (other - one) * _mean(lead, one) / (_mean(lead, one) - _mean(lead, other))


def _onward(lead: Lead, ahead: float, farthest: float) -> float:
    if _mean(lead, ahead) >= _mean(lead, 1.0):
        return ahead
    step = _OVERSHOOT * (_crossing(lead, 1.0, ahead) - 1)
    return farthest if abs(step) > abs(farthest - 1) else 1 + step


def _with_interval(lead: Lead, ahead: float, behind: float, near: float) -> Estimate:
    """Fieller's interval, with each replication's lead taken as straight near the crossing."""
    at, far = _crossing(lead, ahead, behind), max(near, behind, key=lambda each: abs(each - 1))
    first, last, start, end = (np.array(lead(each)) for each in (ahead, behind, 1.0, far))
    levels, slopes = first + (last - first) * (at - ahead) / (behind - ahead), (end - start) / (far - 1)
    (level_spread, shared), (_, slope_spread) = (
        np.cov(levels, slopes) * student(len(levels)) ** 2 / len(levels)
    )
    sureness = slopes.mean() ** 2 - slope_spread
    if sureness <= 0:
        return Estimate(at, None, None)
    root = math.sqrt(shared**2 + sureness * level_spread)
    return Estimate(at, float(at + (shared - root) / sureness), float(at + (shared + root) / sureness))
