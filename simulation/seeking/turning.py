"""The value of a figure at which the leading scenario stops leading.

A figure is given as a multiple of its present value. A lead is a value for each replication, all on shared
random numbers.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean

import numpy as np

from simulation.statistics import Estimate, estimate, student

_MOST_TRIES = 10
_CLOSE = 0.005
_NEAR_COLLAPSE = 0.04  # this and the next as shares of the multiple
_NEAR_UNKNOWN = 0.3


@dataclass(frozen=True)
class Contest:
    """How the leader stands at one multiple."""

    leads: Mapping[str, Sequence[float]]  # over each rival that it can be compared with
    heir: str = ""  # a scenario that keeps up with its work, if the leader does not
    fault: str = ""  # why it can be compared with none


@dataclass(frozen=True)
class Turn:
    multiple: Estimate
    rival: str
    collapse: bool  # the leader falls behind its work, somewhere between the ends of the estimate


@dataclass(frozen=True)
class Barrier:
    """The leader leads up to this multiple, and nothing is known beyond it."""

    multiple: float
    fault: str


@dataclass(frozen=True)
class Side:
    """The multiples from 1 through `near` to `far`."""

    contest: Callable[[float], Contest]
    glance: Callable[[float], Contest]  # the same on fewer replications
    snap: Callable[[float], float]  # the nearest multiple that the figure can have
    near: float
    far: float

    def search(self) -> Turn | Barrier | None:
        """None if the leader still leads at `near` and at `far`."""
        if not self._holds(self.near):
            return self._narrow(1.0, self.near)
        if abs(self.far - 1) <= abs(self.near - 1) or self._seems_safe() or self._holds(self.far):
            return None
        return self._narrow(self.near, self.far)

    def _seems_safe(self) -> bool:
        now, there = self.contest(1.0).leads, self.glance(self.far)
        return not (there.fault or there.heir) and all(
            list(lead) == list(now[rival][: len(lead)]) or (estimate(lead).low or 0) > 0
            for rival, lead in there.leads.items()
        )

    def _overtakers(self, at: float) -> list[str]:
        """A rival within chance of the leader is not said to pass it, unless the figure surely helped it."""
        now, found = self.contest(1.0).leads, []
        for rival, lead in self.contest(at).leads.items():
            change = estimate([after - before for before, after in zip(now[rival], lead, strict=True)])
            if fmean(lead) <= 0 and (change.high or 0) < -1e-9 * abs(fmean(now[rival])):
                found.append(rival)
        return found

    def _holds(self, at: float) -> bool:
        there = self.contest(at)
        return not (there.fault or there.heir or self._overtakers(at))

    def _narrow(self, ahead: float, beyond: float) -> Turn | Barrier:
        for step in range(_MOST_TRIES):
            trial = self._following(ahead, beyond, halve=step % 3 == 2)
            if trial is None or not min(ahead, beyond) < trial < max(ahead, beyond):
                break
            ahead, beyond = (trial, beyond) if self._holds(trial) else (ahead, trial)
        if first := self._first_crossing(ahead, beyond):
            return Turn(self._with_interval(first[1], first[0], ahead, beyond), first[1], collapse=False)
        there = self.contest(beyond)
        if heir := there.heir or next(iter(self._overtakers(beyond)), ""):
            return Turn(Estimate(beyond, *sorted((ahead, beyond))), heir, collapse=bool(there.heir))
        return Barrier(ahead, there.fault)

    def _following(self, ahead: float, beyond: float, *, halve: bool) -> float | None:
        """False position, with a halving now and then in case the lead is far from straight."""
        middle = self.snap((ahead + beyond) / 2)
        if first := self._first_crossing(ahead, beyond):
            settled = min(abs(first[0] - ahead), abs(first[0] - beyond)) < _CLOSE
            if settled and (abs(beyond - ahead) < 0.25 * ahead or self._is_level(first[1], ahead, beyond)):
                return None
            return middle if halve or settled else self.snap(first[0])
        enough = _NEAR_COLLAPSE if self.contest(beyond).heir else _NEAR_UNKNOWN
        return middle if abs(beyond - ahead) > enough * ahead else None

    def _is_level(self, rival: str, *ends: float) -> bool:
        least = min(abs(fmean(self.contest(end).leads[rival])) for end in ends)
        return least < 0.01 * fmean(self.contest(1.0).leads[rival])

    def _first_crossing(self, ahead: float, beyond: float) -> tuple[float, str] | None:
        crossings = []
        for rival in self._overtakers(beyond):
            if rival in self.contest(ahead).leads:
                before, after = (fmean(self.contest(end).leads[rival]) for end in (ahead, beyond))
                part = before / (before - after) if before > 0 else 0.0
                crossings.append((part, ahead + (beyond - ahead) * part, rival))
        return min(crossings)[1:] if crossings else None

    def _with_interval(self, rival: str, at: float, ahead: float, beyond: float) -> Estimate:
        """Fieller's interval, with each replication's lead taken as straight near the crossing.

        It holds the multiples at which the lead cannot be told from zero; its ends are None without a bound.
        """
        near = self.near if rival in self.contest(self.near).leads else beyond
        far = max(near, beyond, key=lambda each: abs(each - 1))
        first, last, start, end = (np.array(self.contest(x).leads[rival]) for x in (ahead, beyond, 1.0, far))
        levels, slopes = first + (last - first) * (at - ahead) / (beyond - ahead), (end - start) / (far - 1)
        spreads = np.cov(levels, slopes) * student(len(levels)) ** 2 / len(levels)
        (level_spread, shared), (_, slope_spread) = spreads
        sureness = slopes.mean() ** 2 - slope_spread
        if sureness <= 0:
            return Estimate(at, None, None)
        root = math.sqrt(shared**2 + sureness * level_spread)
        return Estimate(at, float(at + (shared - root) / sureness), float(at + (shared + root) / sureness))
