"""Steps that run something in a scope of its own: sub-processes, repeated and guarded activities."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence

from processmodel.errors import InputError
from simulation.engine.census import Census
from simulation.engine.routing import Test, multiply, spread
from simulation.engine.run import Run
from simulation.engine.scope import Scope, Step
from simulation.engine.waits import Handler, Vigil
from simulation.plan.bounds import MOST_INSTANCES

DEEPEST = 120  # scopes inside one another
MOST_OPEN = 100_000  # parallel instances of one activity at once, in all units
MOST_DEEP = 10_000  # the same for a call or sub-process that lies deeper than _SHALLOW
_SHALLOW = 12


class Block(Step):
    """Runs `inner` in a new scope and goes on when that is empty."""

    __slots__ = ("at", "deep", "inner", "label")
    inner: Step

    def __init__(self, at: str, label: str) -> None:
        self.at = at
        self.label = label
        self.deep = Census(label, MOST_DEEP, "Check for a process that keeps calling itself.")

    def enter(self, scope: Scope) -> None:
        self.inner.enter(self.open(scope))

    def open(self, scope: Scope) -> Scope:
        if scope.depth <= _SHALLOW:
            return Scope(scope, self.at, self.leave)
        if scope.depth > DEEPEST:
            cause = f"calls and sub-processes are nested too deeply here, past {DEEPEST} levels"
            raise InputError(cause, "Check for a process that keeps calling itself.", element=self.label)
        self.deep.add(inside := Scope(scope, self.at, self.leave), 1)
        return inside

    def leave(self, inside: Scope) -> None:
        self.next.enter(inside.parent)


class Loop(Block):
    """A standard loop: passes for as long as `again` holds, up to `most`."""

    __slots__ = ("again", "most", "test_before")

    def __init__(self, at: str, label: str, again: Test, most: float, *, test_before: bool) -> None:
        super().__init__(at, label)
        self.again = again
        self.most = most
        self.test_before = test_before

    def enter(self, scope: Scope) -> None:
        self._go(self.open(scope), 0)

    def _go(self, frame: Scope, done: int) -> None:
        if done < self.most and ((not done and not self.test_before) or self.again(frame)):
            self.inner.enter(Scope(frame, self.at, lambda _: self._go(frame, done + 1)))
        else:
            frame.drop()


class Instances(Block):
    """A multi-instance activity. Each instance works on its own copy of the sizes; the last one's stay."""

    __slots__ = ("census", "count", "parallel")

    def __init__(self, at: str, label: str, count: Callable[[], int], *, parallel: bool) -> None:
        super().__init__(at, label)
        self.count = count
        self.parallel = parallel
        self.census = Census(label, MOST_OPEN, "Check its count, its time and its resources.")

    def enter(self, scope: Scope) -> None:
        frame, count = self.open(scope), self.count()
        if count > MOST_INSTANCES:
            cause = f"{count:,} instances were drawn, which is more than the limit of {MOST_INSTANCES:,}"
            raise InputError(cause, "Narrow the distribution.", key=("tasks", self.label, "instances"))
        frame.tokens += count
        if self.parallel:
            self.census.add(frame, count)
        before = scope.parts.copy()
        left = iter(range(count))

        def begin() -> None:
            if not frame.closed and next(left, None) is not None:
                instance = Scope(frame, self.at, end)
                instance.parts = before.copy()
                self.inner.enter(instance)

        def end(instance: Scope) -> None:
            frame.parts.adopt(instance.parts, before)
            begin()
            if not frame.closed:
                frame.drop()

        for _ in range(count if self.parallel else 1):
            begin()
        if not frame.closed:
            frame.drop()


class Guard(Block):
    """Runs an activity under its boundary events, or a container under its event sub-processes.

    The guarding scope holds the handlers' vigil and, one level in, the scope of the work itself.
    """

    __slots__ = ("at_end", "handlers", "run", "watched")

    def __init__(
        self,
        run: Run,
        at: str,
        label: str,
        handlers: Sequence[Handler],
        at_end: Callable[[Scope], list[Handler]],
    ) -> None:
        """`at_end` picks the handlers that fire, by chance or condition, as the work ends."""
        super().__init__(at, label)
        self.run = run
        self.handlers = tuple(handlers)
        self.watched = [handler for handler in handlers if handler.heard or handler.delay]
        self.at_end = at_end

    def enter(self, scope: Scope) -> None:
        guard = self.open(scope)
        guard.handlers = self.handlers
        vigil = Vigil(self.run, guard, self.at, self.watched)

        def work_ended(_: Scope) -> None:
            vigil.close()
            for handler in self.at_end(guard):
                handler.enter(guard)
                if handler.last or guard.closed or not guard.handlers:
                    return
            guard.drop()

        self.inner.enter(Scope(guard, self.at, work_ended))


class Boundary(Handler):
    __slots__ = ()

    def enter(self, scope: Scope) -> None:
        if self.last:
            scope.abort()
        else:
            multiply(scope.parent, 1, self.at)
        self.next.enter(scope.parent)


class EventStart(Handler):
    """Starts an event sub-process beside the container's own flow, or instead of it."""

    __slots__ = ()

    def enter(self, scope: Scope) -> None:
        if self.last:
            scope.clear()
            scope.handlers = ()
            scope.tokens = 1
        else:
            multiply(scope, 1, self.at)
        self.next.enter(scope)


class Terminate(Step):
    """Ends the container that it stands in, event sub-processes and all."""

    __slots__ = ("guarded",)

    def __init__(self, *, guarded: bool) -> None:
        self.guarded = guarded

    def enter(self, scope: Scope) -> None:
        (scope.parent if self.guarded else scope).finish()


class Throw(Step):
    """Sends an error, cancellation or escalation outward to the nearest scope that catches it."""

    __slots__ = ("catchers", "fatal")

    def __init__(self, catchers: Collection[str], *, fatal: bool) -> None:
        self.catchers = catchers
        self.fatal = fatal

    def enter(self, scope: Scope) -> None:
        outer = scope
        while (
            not (found := [each for each in outer.handlers if each.at in self.catchers]) and outer.depth > 1
        ):
            outer = outer.parent
        if found:
            found[0].enter(outer)
        elif self.fatal:
            outer.finish()
        if not scope.closed:
            self.next.enter(scope)


class Launch(Step):
    """Starts a unit's pools, each in its own scope."""

    __slots__ = ("pools",)

    def __init__(self, pools: Sequence[Step]) -> None:
        self.pools = pools

    def enter(self, scope: Scope) -> None:
        scope.stays = {}
        spread(scope, self.pools, "")
