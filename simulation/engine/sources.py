"""Where units come from: a stream of orders, a table of dates, or a fleet whose machines fail."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from simpy import Timeout

from processmodel.errors import InputError
from simulation.calendar import ALWAYS
from simulation.engine.floor import Floor
from simulation.engine.run import Level, Name, Run
from simulation.engine.scope import Step, Unit
from simulation.plan.formula import Reader, reader
from simulation.plan.plan import Source
from simulation.plan.sizing import Sizing

_AGE_SAMPLE = 20_000


class _Feed:
    def __init__(self, run: Run, floor: Floor, source: Source, firsts: Sequence[Step]) -> None:
        self.run = run
        self.floor = floor
        self.source = source
        self.firsts = firsts
        self.clock = source.clock
        self.name = source.entry.id


class Stream(_Feed):
    """Units from outside, each after an interval or on its date."""

    def __init__(self, run: Run, floor: Floor, source: Source, firsts: Sequence[Step]) -> None:
        super().__init__(run, floor, source, firsts)
        spec = source.spec
        self.left = spec.limit or math.inf
        self.batch = run.stream(spec.batch, "batch", self.name) if spec.batch else None
        self.away = Level()
        self.finished = self._back if spec.downtime_cost else None
        run.meters.append(lambda: [(("out", self.name), self.away.area(run.env.now))])
        if spec.every:
            self.interval = run.stream(spec.every, "arrivals", self.name)
            self.ring: list[Callable[[Any], None]] = [self._arrive]
            Timeout(run.env, self._delay()).callbacks = self.ring
        for moment in source.moments_h:
            run.after(moment, self._admit)

    def _delay(self) -> float:
        delay = self.interval()
        return delay if self.clock is ALWAYS else self.clock.delay(self.run.env.now, delay)

    def _arrive(self, timeout: Timeout) -> None:
        if self.batch is None:
            self._admit()
        else:
            for _ in range(int(min(self.left, self.batch() + 0.5))):
                self._admit()
        if self.left:
            timeout.callbacks = self.ring
            self.run.env.schedule(timeout, delay=self._delay())

    def _admit(self) -> None:
        self.left -= 1
        if self.finished:
            self.away.add(1, self.run.env.now)
        self.floor.admit(self.firsts, self.finished)

    def _back(self, unit: Unit, scrap: bool) -> None:
        self.away.add(-1, self.run.env.now)


def life_factor(source: Source, read: Reader | None, unit: Unit, scrap: bool) -> float:
    """What the unit's sizes do to its next life. A scrapped unit is replaced by an ordinary new one."""
    factor = 1.0 if scrap or read is None else float(read(unit.parts))
    if not 0 < factor < math.inf:
        cause = f"the life factor came to {factor:.3g} for some unit, and it must be above zero"
        raise InputError(
            cause, "Bound it, as in max(0.05, …).", key=("arrivals", source.label, "life_factor")
        )
    return factor


class Fleet(_Feed):
    """Machines that work until their unit fails, then stand until they get a repaired or a spare one."""

    def __init__(
        self,
        run: Run,
        floor: Floor,
        source: Source,
        firsts: Sequence[Step],
        sizing: Sizing,
        factors: list[float],
    ) -> None:
        """`factors` is a sample of the life factors that this process gives its units."""
        super().__init__(run, floor, source, firsts)
        spec = source.spec
        assert spec.life and spec.fleet
        self.life = run.stream(spec.life, "life", self.name)
        self.factor = reader(source.life_factor, sizing)
        self.standing = Level()
        self.lacking = 0  # of those that stand, the machines that have no unit yet
        self.fitting = run.stream(spec.exchange_time, "exchange", self.name) if spec.exchange_time else None
        run.meters.append(self._totals)
        # In a fleet that has run for long, long lives are met more often, and at any point of them.
        generator = run.generator("ages", self.name)
        lives = spec.life.sample(generator, _AGE_SAMPLE) * np.resize(factors, _AGE_SAMPLE)
        lives = np.sort(lives[lives >= 0])
        picks, parts_left = generator.random((2, spec.fleet))
        current = lives[np.searchsorted(lives.cumsum(), picks * lives.sum()).clip(max=len(lives) - 1)]
        for life, part_left in zip(current.tolist(), parts_left.tolist(), strict=True):
            self._work(life, life * part_left)
        self.spares = deque(generator.choice(lives, spec.exchange).tolist())  # each by the life it has in it

    def _totals(self) -> Iterator[tuple[Name, float]]:
        reading = self.clock.reading(self.run.env.now)
        yield ("out", self.name), self.standing.area(reading)
        yield ("wanted", self.name), reading * (self.source.spec.fleet or 0)

    def _work(self, life: float, left: float) -> None:
        delay = self.clock.delay(self.run.env.now, left / (self.source.spec.running or 1))
        self.run.after(delay, lambda: self._fail(life))

    def _fail(self, life: float) -> None:
        totals, warranty = self.run.totals, self.source.spec.warranty
        totals["failures", self.name] += 1
        if warranty and life < warranty.within:
            totals["warranty", self.name] += 1
        self.standing.add(1, self.clock.reading(self.run.env.now))
        if self.spares:
            self._fit(self.spares.popleft())
        else:
            self.lacking += 1
        self.floor.admit(self.firsts, self._repaired)

    def _repaired(self, unit: Unit, scrap: bool) -> None:
        life = self.life() * life_factor(self.source, self.factor, unit, scrap)
        self.run.totals["lives", self.name] += 1
        self.run.totals["life", self.name] += life
        self.run.totals["replaced", self.name] += scrap
        if self.lacking:
            self.lacking -= 1
            self._fit(life)
        else:
            self.spares.append(life)

    def _fit(self, life: float) -> None:
        def back_at_work() -> None:
            self.standing.add(-1, self.clock.reading(self.run.env.now))
            self._work(life, life)

        if self.fitting:
            self.run.after(self.clock.delay(self.run.env.now, self.fitting()), back_at_work)
        else:
            back_at_work()
