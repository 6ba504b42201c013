"""Which scenario is best, and which others cannot be told from it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean

from simulation.statistics import Estimate, estimate


@dataclass(frozen=True)
class Decision:
    best: str
    metric: str
    leads: dict[str, Estimate]  # of the best over each other, paired by replication

    @property
    def ties(self) -> list[str]:
        """With one replication that is all of them, since nothing is known of chance."""
        return [name for name, lead in self.leads.items() if lead.low is None or lead.low <= 0]


def decide(metric: str, gains: Mapping[str, Sequence[float]]) -> Decision:
    """`gains` has each contender's value in each replication, and more is better. The first wins a draw."""
    best, *others = sorted(gains, key=lambda name: -fmean(gains[name]))
    leads = {name: [a - b for a, b in zip(gains[best], gains[name], strict=True)] for name in others}
    return Decision(best, metric, {name: estimate(lead) for name, lead in leads.items()})
