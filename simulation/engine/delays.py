"""Steps that hold a token by the clock, even for no time."""

from __future__ import annotations

from collections.abc import Callable

from simpy import Timeout

from processmodel.errors import InputError
from simulation.engine.run import Draw, Run, call_off
from simulation.engine.scope import Afterwards, Scope, Step

MOST_SPINS = 100_000  # steps of one unit with the clock standing still


class Delay(Step):
    """Holds the token for a time by the clock."""

    __slots__ = ("at", "draw", "env")

    def __init__(self, run: Run, at: str, draw: Draw) -> None:
        self.env = run.env
        self.at = at
        self.draw = draw

    def enter(self, scope: Scope) -> None:
        _Delayed(self, scope)


class _Delayed:
    __slots__ = ("at", "scope", "since", "step", "timeout")

    def __init__(self, step: Delay, scope: Scope) -> None:
        self.step = step
        self.scope = scope
        self.at = step.at
        self.since = step.env.now
        self.timeout = Timeout(step.env, step.draw())
        self.timeout.callbacks.append(self._over)
        scope.keep(self)

    def _over(self, _: object) -> None:
        self.scope.forget(self)
        if diary := self.scope.unit.diary:
            diary.paused(self.since, self.step.env.now)
        self.step.next.enter(self.scope)

    def cancel(self, afterwards: Afterwards) -> None:
        call_off(self.timeout)


class Breath(Delay):
    """A delay of no time. It keeps the call stack shallow, and notices when the clock stands still."""

    __slots__ = ("loop",)

    def __init__(self, run: Run, at: str, loop: Callable[[], str]) -> None:
        super().__init__(run, at, float)
        self.loop = loop

    def enter(self, scope: Scope) -> None:
        unit, now = scope.unit, self.env.now
        unit.spins = unit.spins + 1 if unit.spun_at == now else 0
        unit.spun_at, unit.spinning = now, self.loop
        if unit.spins > MOST_SPINS:
            raise timeless_loop(self.loop())
        _Delayed(self, scope)


def timeless_loop(loop: str) -> InputError:
    cause = f"the loop through {loop} takes no time, and a unit goes round it without end"
    return InputError(cause, "Give a task in the loop a time, and make sure that a unit can leave it.")
