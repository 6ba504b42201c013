"""Where tokens live. A token has no object of its own: a step is entered with the scope that counts it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, Protocol

if TYPE_CHECKING:
    from simulation.engine.diary import Diary
    from simulation.engine.holds import Hold
    from simulation.engine.routing import Passage
    from simulation.engine.tasks import TaskCount
    from simulation.engine.waits import Handler, Trigger, Vigil
    from simulation.plan.parts import Parts

Afterwards = list[Callable[[], None]]


class Step:
    """A compiled piece of the process. This base passes the token straight on."""

    __slots__ = ("next",)
    next: Step

    def enter(self, scope: Scope) -> None:
        self.next.enter(scope)


class Stay(Protocol):
    """A token's stay at a node: a job, a wait or an inner scope."""

    @property
    def at(self) -> str:
        """The node's id."""

    def cancel(self, afterwards: Afterwards) -> None:
        """Stop. Whatever that lets start is put off until everything else has stopped too."""


class Scope:
    """One running instance of a process, a sub-process or a guarded activity."""

    __slots__ = (
        "at", "closed", "depth", "handlers", "joins", "parent", "parts", "passes", "stays", "then", "tokens",
        "unit",
    )  # fmt: skip

    def __init__(self, parent: Scope, at: str, then: Callable[[Scope], None]) -> None:
        """Begin inside `parent` with one token; `then` is called with this scope when it has none left."""
        self.unit: Unit = parent.unit
        self.parts: Parts = parent.parts
        self.parent = parent
        self.depth: int = parent.depth + 1
        self.at = at
        self.then = then
        self.tokens = 1
        self.passes = 0
        self.closed = False
        self.handlers: tuple[Handler, ...] = ()
        self.joins: dict[Any, list[int]] = {}  # tokens waiting on each incoming flow of a join
        self.stays: dict[Stay, None] | None = {}
        parent.keep(self)

    def keep(self, stay: Stay) -> None:
        if self.stays is not None:
            self.stays[stay] = None

    def forget(self, stay: Stay) -> None:
        if self.stays is not None:
            self.stays.pop(stay, None)

    def drop(self) -> None:
        """End one token."""
        self.tokens -= 1
        if not self.tokens:
            self.finish()

    def finish(self) -> None:
        """End with whatever tokens are left, and go on outside."""
        self.abort()
        self.then(self)

    def abort(self) -> None:
        """End without going on."""
        self.parent.forget(self)
        self.clear()
        self.closed = True

    def clear(self) -> None:
        """Cancel everything inside."""
        if self.stays:
            afterwards: Afterwards = []
            self._cancel_stays(afterwards)
            for call in afterwards:
                call()

    def cancel(self, afterwards: Afterwards) -> None:
        self.closed = True
        self._cancel_stays(afterwards)

    def _cancel_stays(self, afterwards: Afterwards) -> None:
        while self.stays:
            self.stays.popitem()[0].cancel(afterwards)

    def walk(self) -> Iterator[Scope]:
        """This scope and all inside it."""
        yield self
        for stay in self.stays or ():
            if isinstance(stay, Scope):
                yield from stay.walk()


class Unit(Scope):
    """One thing under repair. Its tokens are the running instances of its pools.

    In a model where nothing is ever cancelled or looked for, it is its only pool's scope itself,
    and keeps no stays.
    """

    __slots__ = (
        "arrived", "diary", "ends", "held", "mail", "passages", "route", "spinning", "spins", "spun_at",
        "trail", "vigils",
    )  # fmt: skip

    spinning: Callable[[], str]  # names the last loop that it went round without the clock moving

    def __init__(self, now: float, route: int, parts: Parts, then: Callable[[Any], None]) -> None:
        self.unit = self.parent = self
        self.parts = parts
        self.then = then
        self.at = ""
        self.tokens = 1
        self.depth = self.passes = self.spins = 0
        self.closed = False
        self.handlers = ()
        self.joins = {}
        self.stays = None
        self.arrived = self.spun_at = now
        self.route = route
        self.ends = 0  # a bit for each end event reached
        self.trail: list[TaskCount] = []
        self.passages: list[Passage] = []
        self.diary: Diary | None = None
        self.held: dict[str, Hold] = {}
        self.mail: dict[str, int] = {}
        self.vigils: dict[str, dict[Vigil, Trigger]] = {}

    def finish(self) -> None:
        self.then(self)
        del self.unit, self.parent  # or the cycles would wait for the garbage collector
