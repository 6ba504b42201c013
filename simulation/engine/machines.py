"""Machines that break down or stop for maintenance."""

from __future__ import annotations

import math
from collections import Counter, deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from simulation.calendar import Clock
from simulation.engine.run import Draw, Level, Name, Run
from simulation.engine.scope import Afterwards
from simulation.engine.stations import Alarm, Needs, Pool, Station
from simulation.engine.tasks import Job, new_job

Team = tuple[tuple[str, int], ...]


@dataclass(frozen=True)
class Outage:
    """A kind of stop, and who ends it."""

    kind: str
    time: Draw
    crew: dict[str, int]
    station: Callable[[Team, Team], Station]  # given those to be fetched, and those whose time it is


@dataclass
class Halt:
    """A job that waits for its machines."""

    machines: int = 0
    lending: bool = False
    in_line: deque[Machine] = field(default_factory=deque)  # for the people that the job lends
    abandoned: bool = False


class Machine:
    """One member of a pool. It is also the owner of its own repair jobs."""

    def __init__(self, run: Run, pool: Pool, clock: Clock) -> None:
        self.run = run
        self.pool = pool
        self.at = pool.name
        self.clock = clock
        self.gates: tuple[Station, ...] = ()
        self.job: Job | None = None
        self.station: MachineStation | None = None
        self.life = math.inf  # busy hours until it fails
        self.busy_life: Draw | None = None
        self.clock_life: Draw | None = None
        self.breakdown: Outage | None = None
        self.service_due: Outage | None = None
        self.outage: Outage | None = None
        self.repair: Job | None = None
        self.borrows = False  # its repair uses people of the job that it halted
        self.down = Level()
        run.meters.append(self._totals)

    def _totals(self) -> Iterator[tuple[Name, float]]:
        yield ("down", self.at), self.down.area(self.clock.reading(self.run.env.now))

    def renew(self) -> None:
        if self.busy_life:
            self.life = self.busy_life()
        elif self.clock_life:
            self.run.after(self.clock_life(), self._fail_by_clock)

    def _fail_by_clock(self) -> None:
        assert self.breakdown
        if self.outage:  # under maintenance, which cannot fail
            self.renew()
        else:
            self.stop(self.breakdown)

    def plan_service(self, service: Outage, delay: float, every: float, *, on_shift: bool) -> None:
        def fall_due() -> None:
            if self.job or self.outage:
                self.service_due = service
            else:
                self.stop(service)

        def comes_round() -> None:
            self.plan_service(service, every, every, on_shift=on_shift)
            now = self.run.env.now
            self.run.after(max(0, self.clock.span_at(now)[0] - now) if on_shift else 0, fall_due)

        self.run.after(delay, comes_round)

    def stop(self, outage: Outage) -> None:
        self.outage = outage
        self.down.add(1, self.clock.reading(self.run.env.now))
        self.run.totals[outage.kind, self.at] += 1
        if self.job and self.station:
            self.station.halt(self.job, self)
            return
        if self.pool.idle and self in self.pool.idle:
            self.pool.idle.remove(self)
            self.pool.free -= 1
        self.call(Counter(), Counter())

    def call(self, idled: Counter[str], held: Counter[str]) -> None:
        """Send for the crew, less those that the halted job has idle and those that its unit holds."""
        assert self.outage
        working = Counter(self.outage.crew) - held
        fetched = working - idled
        self.borrows = fetched != Counter(self.outage.crew)
        crew = self.outage.station(tuple(sorted(fetched.items())), tuple(sorted(working.items())))
        self.gates = (crew,)
        self.repair = new_job(self, self.run.env.now, self.outage.time())
        crew.request(self.repair)

    def begun(self, job: Job, now: float) -> None:
        """A repair needs no counting."""

    def done(self, job: Job) -> None:
        assert self.outage
        if self.outage is self.breakdown:
            self.renew()
        self.outage = self.repair = None
        self.down.add(-1, self.clock.reading(self.run.env.now))
        if self.job and self.station:
            self.station.mended(self.job, lent=self.borrows)
        else:
            self.return_to_pool()
            if self.pool.stations:
                self.pool.stations[0].dispatch()

    def return_to_pool(self) -> None:
        self.job = None
        if self.outage:
            return
        if service := self.service_due:
            self.service_due = None
            self.stop(service)
        else:
            assert self.pool.idle is not None
            self.pool.idle.append(self)
            self.pool.free += 1


class MachineStation(Station):
    """Works a job in stretches, each until it is done or a machine gives out.

    A halted job keeps all that it holds, though none of it is busy, and goes on where it stopped.
    """

    __slots__ = ("halts",)

    def __init__(self, run: Run, needs: Needs, priority: float, clock: Clock) -> None:
        super().__init__(run, needs, priority, clock)
        self.halts: dict[Job, Halt] = {}

    def take(self, job: Job) -> None:
        job.machines = machines = []
        for pool, amount in self.needs:
            pool.free -= amount
            if pool.idle is not None:
                for _ in range(amount):
                    machine = pool.idle.popleft()
                    machine.job, machine.station = job, self
                    machines.append(machine)

    def give_back(self, job: Job) -> None:
        for pool, amount in self.needs:
            if pool.idle is None:
                pool.free += amount
        for machine in job.machines:
            machine.return_to_pool()

    def occupy(self, job: Job, span: float, now: float) -> None:
        for machine in job.machines:
            if machine.life < span:
                span = machine.life
        for machine in job.machines:
            machine.life -= span
        job.work -= span
        Station.occupy(self, job, span, now)

    def interrupt(self, job: Job) -> float:
        left = super().interrupt(job)
        job.work += left
        for machine in job.machines:
            machine.life += left
        return left

    def finish(self, alarm: Alarm) -> None:
        job = alarm.job
        if job.work <= 0:
            Station.finish(self, alarm)
            return
        for machine in job.machines:
            if machine.life <= 0 and machine.breakdown:
                machine.stop(machine.breakdown)

    def halt(self, job: Job, machine: Machine) -> None:
        if job not in self.halts:
            self.interrupt(job)
        halt = self.halts.setdefault(job, Halt())
        halt.machines += 1
        if halt.lending:
            halt.in_line.append(machine)
        else:
            self._call_for(machine, job, halt)

    def _call_for(self, machine: Machine, job: Job, halt: Halt) -> None:
        holds = job.scope.unit.held.values() if hasattr(job, "scope") and not halt.abandoned else ()
        held = Counter({pool.name: amount for hold in holds for pool, amount in hold.needs})
        machine.call(Counter({pool.name: amount for pool, amount in self.needs}), held)
        halt.lending = machine.borrows

    def mended(self, job: Job, *, lent: bool) -> None:
        halt = self.halts[job]
        halt.machines -= 1
        halt.lending &= not lent
        while halt.in_line and not halt.lending:
            self._call_for(halt.in_line.popleft(), job, halt)
        if halt.abandoned and not halt.lending:
            del self.halts[job]
            self.give_back(job)
            self.dispatch()
        elif not halt.machines:
            del self.halts[job]
            self.occupy(job, job.work, self.env.now)

    def withdraw(self, job: Job, afterwards: Afterwards) -> None:
        if job not in self.halts:
            super().withdraw(job, afterwards)
        elif self.halts[job].lending:
            self.halts[job].abandoned = True  # its people finish the repair first
        else:
            del self.halts[job]
            self.give_back(job)
            afterwards.append(self.dispatch)
