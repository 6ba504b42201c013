"""Waiting for timers, messages and signals."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from simpy import Timeout

from simulation.engine.run import Draw, Run, call_off
from simulation.engine.scope import Afterwards, Scope, Step, Unit


class Trigger(Step):
    """An event that can happen, and where the token goes when it does."""

    __slots__ = ("armed", "at", "delay", "heard", "last", "repeats")

    def __init__(self, at: str, *, heard: bool, delay: Draw | None, repeats: float = 1) -> None:
        self.at = at
        self.heard = heard  # a message or signal from inside the model sets it off
        self.delay = delay
        self.armed: Callable[[Scope], bool] | None = None  # whether its timer runs this time
        self.repeats = repeats
        self.last = True  # it ends the vigil


class Handler(Trigger):
    """A boundary event or the start of an event sub-process. It is entered with the scope it guards."""

    __slots__ = ()


class Vigil:
    """One token's, or one scope's, watch for any of several triggers."""

    __slots__ = ("at", "open", "run", "scope", "since", "timeouts", "triggers")

    def __init__(self, run: Run, scope: Scope, at: str, triggers: Sequence[Trigger]) -> None:
        self.run = run
        self.scope = scope
        self.at = at
        self.triggers = triggers
        self.since = run.env.now
        self.open = True
        self.timeouts: dict[Trigger, Timeout] = {}
        scope.keep(self)
        for trigger in triggers:
            if trigger.heard:
                scope.unit.vigils.setdefault(trigger.at, {})[self] = trigger
                if scope.unit.mail.get(trigger.at):
                    _hand_out_soon(run, scope.unit, trigger.at)
            if trigger.armed is None or trigger.armed(scope):
                self._wind(trigger, trigger.repeats)

    def _wind(self, trigger: Trigger, times: float) -> None:
        if times > 0 and trigger.delay is not None:
            self.timeouts[trigger] = self.run.after(trigger.delay(), lambda: self._ring(trigger, times))

    def _ring(self, trigger: Trigger, times: float) -> None:
        del self.timeouts[trigger]
        if not trigger.last:
            self._wind(trigger, times - 1)
        if isinstance(trigger, Handler):
            self.run.after(0, lambda: self.fire(trigger))  # work that ends on its deadline is in time
        else:
            if diary := self.scope.unit.diary:
                diary.paused(self.since, self.run.env.now)
            self.fire(trigger)

    def fire(self, trigger: Trigger) -> None:
        if self.open:
            if trigger.last:
                self.close()
            trigger.enter(self.scope)

    def close(self) -> None:
        self.scope.forget(self)
        self.cancel([])

    def cancel(self, afterwards: Afterwards) -> None:
        self.open = False
        while self.timeouts:
            call_off(self.timeouts.popitem()[1])
        for trigger in self.triggers:
            if trigger.heard:
                self.scope.unit.vigils[trigger.at].pop(self, None)


class Wait(Step):
    """Holds a token until the first of its triggers happens. On a tie the first in the file wins."""

    __slots__ = ("at", "run", "triggers")

    def __init__(self, run: Run, at: str, triggers: Sequence[Trigger]) -> None:
        self.run = run
        self.at = at
        self.triggers = triggers

    def enter(self, scope: Scope) -> None:
        Vigil(self.run, scope, self.at, self.triggers)


def post(run: Run, unit: Unit, to: str) -> None:
    """Send a message, which is kept until its receiver takes it."""
    unit.mail[to] = unit.mail.get(to, 0) + 1
    if unit.vigils.get(to):
        _hand_out_soon(run, unit, to)


class Letter:
    """A message on its way. It is one of its unit's stays, so that the unit does not pass for stuck."""

    def __init__(self, run: Run, unit: Unit, to: str, delay: float) -> None:
        def arrive() -> None:
            unit.forget(self)
            post(run, unit, to)

        self.at = to
        self.timeout = run.after(delay, arrive)
        unit.keep(self)

    def cancel(self, afterwards: Afterwards) -> None:
        call_off(self.timeout)


def _hand_out_soon(run: Run, unit: Unit, to: str) -> None:
    """Give the kept messages to those who wait for them, the longest waiting first."""

    def hand_out() -> None:
        while unit.mail[to] and (waiting := unit.vigils[to]):
            unit.mail[to] -= 1
            vigil, trigger = next(iter(waiting.items()))
            vigil.fire(trigger)

    run.after(0, hand_out)


def broadcast(run: Run, unit: Unit, to: str) -> None:
    """Send a signal, which only those hear who are waiting for it at this instant."""

    def deliver() -> None:
        for vigil, trigger in list(unit.vigils.get(to, {}).items()):
            vigil.fire(trigger)

    run.after(0, deliver)
