"""The part of a sweep that is drawn. Factors beyond the first two stay at the best setting's values."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

from repairsim.charts.settings import Settings
from repairsim.language import Language

if TYPE_CHECKING:
    from repairsim.whatif.swept import Sweep, Swept

_MOST_TICKS = 12


@dataclass(frozen=True)
class Slice:
    sweep: Sweep
    names: Settings
    across: int  # places among the factors
    down: int | None
    cells: dict[tuple[int, int], Swept]
    fixed: str

    @classmethod
    def of(cls, sweep: Sweep, say: Language) -> Slice:
        factors, best = sweep._space.factors, sweep._best or sweep._points[0]
        moving = [at for at, factor in enumerate(factors) if len(factor.values) > 1] or [0]
        across, down, rest = moving[0], moving[1] if len(moving) > 1 else None, moving[2:]
        cells = {
            (each.point[across], 0 if down is None else each.point[down]): each
            for each in sweep._points
            if all(each.point[at] == best.point[at] for at in rest)
        }
        names = Settings(sweep._space, say)
        fixed = names.label({factors[at].path: factors[at].values[best.point[at]] for at in rest})
        return cls(sweep, names, across, down, cells, fixed)

    def heading(self, factor: int) -> str:
        return self.names.headings[self.sweep._space.factors[factor].path]

    def values(self, factor: int | None) -> list[str]:
        if factor is None:
            return [""]
        found = self.sweep._space.factors[factor]
        return [self.names.value(found.path, value) for value in found.values]

    @property
    def joined(self) -> bool:
        """Values that are only names have nothing between them."""
        return self.sweep._space.factors[self.across].ordered

    def title(self, words: str, say: Language) -> str:
        return say("{title}, at {settings}", title=words, settings=self.fixed) if self.fixed else words


def ticks_of(count: int) -> range:
    return range(0, count, math.ceil(count / _MOST_TICKS))
