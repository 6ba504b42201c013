"""Work in progress and stock through a run, in constant memory."""

from __future__ import annotations

from collections.abc import Mapping

from simulation.engine.run import Level, Run
from simulation.plan.plan import Plan
from simulation.study.units import DAY_H

WIP = ""
_POINTS = 120
_MOST_POINTS = 256


def _step_h(plan: Plan) -> float:
    """Whole weeks or days where they fit, so that shifts leave no false waves."""
    if plan.until_done:
        return DAY_H / 256
    step_h = (plan.warmup_h + plan.length_h) / _POINTS
    period = next((period for period in (7 * DAY_H, DAY_H) if step_h > period / 2), step_h)
    return period * round(step_h / period)


class Recorder:
    """The integral of each level at even steps. When there are too many, every other one is dropped."""

    def __init__(self, run: Run, plan: Plan, levels: Mapping[str, Level]) -> None:
        self.run = run
        self.levels = levels
        self.step_h = _step_h(plan)
        self.times_h: list[float] = []
        self.areas: dict[str, list[float]] = {name: [] for name in levels}
        self._tick()

    def _tick(self) -> None:
        self.note()
        if len(self.times_h) > _MOST_POINTS:
            self.step_h *= 2
            for series in (self.times_h, *self.areas.values()):
                del series[1::2]
        self.run.after(self.step_h, self._tick)

    def note(self) -> None:
        now = self.run.env.now
        self.times_h.append(now)
        for name, level in self.levels.items():
            self.areas[name].append(level.area(now))
