"""Choosing which points of a large space to try, with Optuna."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Any

from simulation.seeking.aims import Standing
from simulation.seeking.racing import Judge

Point = tuple[int, ...]

_AT_ONCE = 8  # not the number of workers, on which no result may depend
_FOR_NEIGHBOURS = 0.25  # of the trials
_WORST = 1e30  # the sampler goes by rank alone


@dataclass(frozen=True)
class Axis:
    length: int
    ordered: bool


def explore(axes: Sequence[Axis], judge: Judge[Point], count: int, trials: int, seed: int) -> list[Point]:
    """At most so many points: first by Parzen estimators, then step by step from the best so far."""
    seen = _sampled(axes, judge, count, math.ceil(trials * (1 - _FOR_NEIGHBOURS)), seed)
    while len(seen) < trials:
        best = min(seen, key=lambda point: seen[point].rank)
        if not (fresh := [point for point in _neighbours(best, axes) if point not in seen]):
            break
        seen |= judge(fresh[: trials - len(seen)], count)
    return list(seen)


def _sampled(
    axes: Sequence[Axis], judge: Judge[Point], count: int, trials: int, seed: int
) -> dict[Point, Standing]:
    import optuna

    optuna.logging.set_verbosity(optuna.logging.WARNING)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", optuna.exceptions.ExperimentalWarning)
        sampler = optuna.samplers.TPESampler(seed=seed % 2**32, multivariate=True, constant_liar=True)
    study = optuna.create_study(sampler=sampler)
    seen: dict[Point, Standing] = {}
    for _ in range(math.ceil(2 * trials / _AT_ONCE)):  # it may ask for a point again
        asked = [study.ask() for _ in range(min(_AT_ONCE, trials - len(seen)))]
        points = [tuple(_suggested(trial, str(at), axis) for at, axis in enumerate(axes)) for trial in asked]
        seen |= judge([point for point in dict.fromkeys(points) if point not in seen], count)
        for trial, point in zip(asked, points, strict=True):
            study.tell(trial, _loss(seen[point]))
    return seen


def _suggested(trial: Any, name: str, axis: Axis) -> int:
    last = axis.length - 1
    return int(
        trial.suggest_int(name, 0, last)
        if axis.ordered
        else trial.suggest_categorical(name, list(range(last + 1)))
    )


def _loss(standing: Standing) -> float:
    if standing.feasible:
        return -fmean(standing.gains)
    return _WORST * (_WORST if standing.fault else 1 + standing.shortfall)


def _neighbours(point: Point, axes: Sequence[Axis]) -> Iterator[Point]:
    for at, axis in enumerate(axes):
        for index in (point[at] - 1, point[at] + 1) if axis.ordered else range(axis.length):
            if 0 <= index < axis.length:
                yield (*point[:at], index, *point[at + 1 :])
