"""How many replications an interval needs to be as tight as was asked."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from processmodel.errors import InputError
from simulation.goals import Metric
from simulation.statistics import Estimate
from simulation.study import units

FEWEST = 10  # with fewer, a chance agreement would too often stop the run early
USUAL_CAP = 200
HEADLINES = tuple(map(Metric, ("throughput", "lead_time", "downtime", "cost_per_unit")))

Reached = Mapping[tuple[str, Metric], Estimate]  # by scenario and metric


@dataclass(frozen=True)
class Precision:
    share: float  # the half-width against the mean
    metric: Metric | None
    cap: int

    @classmethod
    def parse(cls, given: str | float, cap: int | None) -> Precision:
        """From `2%`, or `economic_effect=10%` for one metric."""
        name, _, text = str(given).rpartition("=")
        place = f"--precision {given}"
        try:
            share = units.share(text)
        except ValueError as error:
            raise InputError(str(error), file=place) from None
        if not 0 < share < 1:
            raise InputError("a precision lies between 0 and 100%", "Write it as 2%.", file=place)
        if cap is not None and cap < 2:
            raise InputError("an interval needs two replications", "Raise --max-replications.", file=place)
        return cls(share, Metric.parse(name, place) if name else None, cap or USUAL_CAP)

    def metrics(self, usual: Sequence[Metric] = HEADLINES) -> Sequence[Metric]:
        return [self.metric] if self.metric else usual

    def first(self, count: int) -> int:
        return min(self.cap, max(count, FEWEST))

    def following(self, count: int, reached: Iterable[Estimate]) -> int:
        """The number to go on to, which is `count` itself once the intervals are tight or the cap is met."""
        needed = max((self._needed(count, each) for each in reached), default=count)
        return count if needed <= count else int(min(self.cap, 3 * count, max(needed, 1.15 * count + 1)))

    def _needed(self, count: int, value: Estimate) -> float:
        return count * (_spread(value) / self.share) ** 2

    def misses(self, count: int, reached: Reached) -> Iterator[str]:
        for (scenario, metric), value in reached.items():
            if (needed := self._needed(count, value)) > count:
                more = f"about {float(f'{needed:.2g}'):,.0f}" if needed < 1e6 else "over a million"
                yield (
                    f"The precision of {100 * self.share:g} % was not reached for {metric} in '{scenario}' "
                    f"at the cap of {count} replications; it would take {more}."
                )


def _spread(value: Estimate) -> float:
    half = math.inf if value.low is None or value.high is None else (value.high - value.low) / 2
    return half / abs(value.mean) if value.mean else math.inf if half > 1e-12 else 0.0
