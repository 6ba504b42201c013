"""What a sensitivity analysis found."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from repairsim.digits import significant
from repairsim.whatif.answer import Answer
from simulation.decision import Decision
from simulation.statistics import Estimate
from simulation.summary import Row

if TYPE_CHECKING:
    import pandas as pd

    from repairsim.language import Language
    from repairsim.report.document import Document
    from repairsim.whatif.answer import Charts


@dataclass(frozen=True)
class Side:
    """One assumption made smaller or larger."""

    value: str
    change: Row | None  # in the result, paired by replication
    fault: str = ""  # why there is none


@dataclass(frozen=True)
class Swing:
    place: str
    value: str
    scatter: bool
    replications: int
    lower: Side
    higher: Side

    @property
    def width(self) -> float:
        return max(abs(side.change.mean) if side.change else 0.0 for side in (self.lower, self.higher))


@dataclass(frozen=True)
class BreakEven:
    place: str
    value: str
    multiple: Estimate  # of the present value
    at: str
    low: str | None
    high: str | None
    rival: str  # the scenario that is better beyond it
    overloaded: bool  # there the leader cannot keep up with its work


@dataclass(frozen=True, repr=False)
class Sensitivity(Answer):
    _result: Row  # as the study stands
    _swing: float
    _swings: list[Swing]  # widest first
    _break_evens: list[BreakEven]  # nearest first
    _decision: Decision | None
    _gaps: bool  # some assumption could not be tried over its whole range

    @cached_property
    def summary(self) -> pd.DataFrame:
        """Two rows for each assumption, widest first: the change in the result, and its 95 % interval."""
        import pandas as pd

        return pd.DataFrame(self._sides(), columns=list(_SIDE)).astype(
            dict.fromkeys(("mean", "low", "high"), float)
        )

    @cached_property
    def break_evens(self) -> pd.DataFrame:
        """The assumptions that can reverse the decision, the nearest to doing so first."""
        import pandas as pd

        return pd.DataFrame(self._turns(), columns=list(_TURN))

    def _charts(self) -> Charts:
        from repairsim.charts.tornado import tornado

        return {"tornado": tornado}

    def _report(self, say: Language) -> Document:
        from repairsim.report.whatif import sensitivity_report

        return sensitivity_report(self, say)

    def _files(self) -> dict[str, pd.DataFrame | str]:
        return {"summary.csv": self.summary, "break_evens.csv": self.break_evens}

    def _sides(self) -> list[tuple[Any, ...]]:
        return [
            (
                s.place,
                s.value,
                side.value,
                *(side.change[3:6] if side.change else [None] * 3),
                self._result.unit,
                s.replications,
                side.fault,
            )
            for s in self._swings
            for side in (s.lower, s.higher)
        ]

    def _turns(self) -> list[tuple[Any, ...]]:
        return [
            (b.place, b.value, b.at, b.low, b.high, round(b.multiple.mean, 6), b.rival, b.overloaded)
            for b in self._break_evens
        ]

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        decision = self._decision
        return {
            "format": 1,
            "best": decision
            and {"scenario": decision.best, "metric": decision.metric, "ties": decision.ties},
            "result": self._result._asdict(),
            "changes": [dict(zip(_SIDE, each, strict=True)) for each in self._sides()],
            "break_evens": [dict(zip(_TURN, each, strict=True)) for each in self._turns()],
            "warnings": list(self.warnings),
        }


_SIDE = ("assumption", "value", "tried", "mean", "low", "high", "unit", "replications", "fault")
_TURN = ("assumption", "value", "break_even", "low", "high", "multiple", "then_best", "overloaded")


def times(multiple: Estimate, say: Language) -> str:
    """A multiple with its interval, as in ×1.58 (1.46–1.7)."""
    mean, low, high = (
        "…" if end is None else say.number(significant(max(end, 0), 3))
        for end in (multiple.mean, multiple.low, multiple.high)
    )
    return f"×{mean}" + f" ({low}–{high})" * (low != high or multiple.low is None)
