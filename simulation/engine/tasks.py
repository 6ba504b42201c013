"""Tasks and their jobs. A job passes a row of gates (parts, bays, a batch) and is worked at the last."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Protocol

from simpy import Timeout

from simulation.calendar import ALWAYS
from simulation.engine.diary import Spell
from simulation.engine.run import Draw, Name, Run, call_off
from simulation.engine.scope import Afterwards, Scope, Step

if TYPE_CHECKING:
    from simulation.engine.machines import Machine
    from simulation.engine.store import Claim


class Gate(Protocol):
    def request(self, job: Job) -> None: ...

    def withdraw(self, job: Job, afterwards: Afterwards) -> None: ...


class Owner(Protocol):
    """Whoever a job is done for: a task, a batch, or a machine that needs mending."""

    @property
    def at(self) -> str: ...

    @property
    def gates(self) -> Sequence[Gate]: ...

    def begun(self, job: Job, now: float) -> None: ...

    def done(self, job: Job) -> None: ...


class Job:
    """One execution, made by `new_job`. The slots after `timeout` are set by the gates that need them."""

    __slots__ = ("claim", "due", "machines", "owner", "place", "ready", "scope", "timeout", "work")
    owner: Owner
    ready: float
    work: float
    timeout: Timeout | None  # set once it has begun
    place: Gate
    scope: Scope
    due: float  # the reading of its station's clock at which this stretch of work ends
    machines: list[Machine]
    claim: Claim

    @property
    def at(self) -> str:
        return self.owner.at

    def passed(self, gate: Gate) -> None:
        """Go on to the gate after this one."""
        gates = self.owner.gates
        gates[gates.index(gate) + 1].request(self)

    def cancel(self, afterwards: Afterwards) -> None:
        if isinstance(self.owner, Task):
            self.owner.cut_short(self)
        self.place.withdraw(self, afterwards)
        if hasattr(self, "claim"):
            self.claim.give_back(afterwards)


def new_job(owner: Owner, ready: float, work: float) -> Job:
    """A function, because calling a class with an `__init__` takes twice as long."""
    job = Job()
    job.owner, job.ready, job.work = owner, ready, work
    job.timeout = None
    return job


class TaskCount:
    """What is counted for one task and one type of unit."""

    __slots__ = ("last_unit", "name", "repeats", "scrapped", "started", "visits", "waited")

    def __init__(self, name: Name) -> None:
        self.name = name
        self.started = 0
        self.waited = 0.0
        # These three count the executions of units that have finished.
        self.visits = self.repeats = self.scrapped = 0
        self.last_unit = -1

    def totals(self) -> Iterator[tuple[Name, float]]:
        for what in ("started", "waited", "visits", "repeats", "scrapped"):
            yield (what, *self.name), getattr(self, what)


class Task(Step):
    __slots__ = ("at", "count", "draw", "env", "gates", "request")

    def __init__(self, run: Run, at: str, route: str, draw: Draw, gates: Sequence[Gate]) -> None:
        self.env = run.env
        self.at = at
        self.draw = draw
        self.gates = gates
        self.request = gates[0].request
        self.count = TaskCount((at, route))
        run.meters.append(self.count.totals)

    def enter(self, scope: Scope) -> None:
        job = new_job(self, self.env.now, self.draw())
        job.scope = scope
        if scope.stays is not None:
            scope.stays[job] = None
        self.request(job)

    def begun(self, job: Job, now: float) -> None:
        count = self.count
        count.started += 1
        count.waited += now - job.ready
        unit = job.scope.unit
        unit.trail.append(count)
        if unit.diary is not None:
            unit.diary.begin(job, _spell(job, now, begun=True))

    def done(self, job: Job) -> None:
        scope = job.scope
        if scope.stays is not None:
            del scope.stays[job]
        if scope.unit.diary is not None:
            scope.unit.diary.end(job, self.env.now)
        self.next.enter(scope)

    def cut_short(self, job: Job) -> None:
        if diary := job.scope.unit.diary:
            diary.open.setdefault(job, _spell(job, self.env.now, begun=False))
            diary.end(job, self.env.now).cut_short = True


def _spell(job: Job, now: float, *, begun: bool) -> Spell:
    worked = job.place.carrier if isinstance(job.place, Load) else job
    station = getattr(worked, "place", None)  # a load that still gathers has none
    supplied = job.claim.handed if hasattr(job, "claim") else job.ready
    return Spell(
        job.at,
        job.ready,
        now if supplied is None else supplied,
        now,
        now,
        worked.work if begun else None,
        getattr(station, "clock", ALWAYS),
        getattr(station, "team", ()),
    )


class Batcher:
    """Gathers jobs into loads. A load that still waits for its machine takes on more, until it is full."""

    def __init__(self, run: Run, size: int, longest_wait: float | None) -> None:
        self.run = run
        self.size = size
        self.longest_wait = longest_wait
        self.filling: Load | None = None

    def request(self, job: Job) -> None:
        load = self.filling = self.filling or Load(self, job)
        load.request(job)

    def withdraw(self, job: Job, afterwards: Afterwards) -> None:
        job.place.withdraw(job, afterwards)


class Load:
    def __init__(self, batcher: Batcher, first: Job) -> None:
        self.batcher = batcher
        self.at = first.at
        self.gates = first.owner.gates[-1:]
        self.jobs: dict[Job, None] = {}
        self.carrier = new_job(self, first.ready, first.work)
        self.sent = self.over = False
        wait = batcher.longest_wait
        self.timer = None if wait is None else batcher.run.after(wait, self._send)

    def request(self, job: Job) -> None:
        job.place = self
        self.jobs[job] = None
        if len(self.jobs) == self.batcher.size:
            self._shut()
            call_off(self.timer)
            self._send()

    def _shut(self) -> None:
        if self.batcher.filling is self:
            self.batcher.filling = None

    def _send(self) -> None:
        if not self.sent:
            self.sent = True
            self.gates[0].request(self.carrier)

    def begun(self, job: Job, now: float) -> None:
        self._shut()
        for member in self.jobs:
            assert isinstance(member.owner, Task)
            # Types of unit may share a load, and then share its cost.
            self.batcher.run.totals["loads", *member.owner.count.name] += 1 / len(self.jobs)
            member.owner.begun(member, now)
            if hasattr(member, "claim"):
                member.claim.job = None  # its parts are used up

    def done(self, job: Job) -> None:
        self.over = True
        while self.jobs:  # one that leaves may cancel another
            member = next(iter(self.jobs))
            del self.jobs[member]
            member.owner.done(member)

    def withdraw(self, job: Job, afterwards: Afterwards) -> None:
        del self.jobs[job]
        if not self.jobs and not self.over:
            self._shut()
            if self.sent:
                self.carrier.cancel(afterwards)
            else:
                call_off(self.timer)
