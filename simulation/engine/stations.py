"""Resource pools and the queues for them.

Jobs that need the same resources at the same priority share a station. Whenever something comes free,
the most urgent job that can have all it needs starts, the longest waiting first.
"""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

from simpy import Timeout
from simpy.events import NORMAL

from simulation.calendar import SLACK_H, Clock
from simulation.engine.run import Name, Run, call_off
from simulation.engine.scope import Afterwards
from simulation.engine.tasks import Job

if TYPE_CHECKING:
    from simulation.engine.machines import Machine


class Pool:
    __slots__ = ("count", "free", "idle", "name", "stations")

    def __init__(self, name: str, count: int) -> None:
        self.name = name
        self.count = self.free = count
        self.stations: list[Station] = []
        self.idle: deque[Machine] | None = None  # only machines that can stop are told apart


Needs = tuple[tuple[Pool, int], ...]


class Alarm(Timeout):
    """A timeout that is set again after it has rung, which costs less than making a new one."""

    job: Job


class Station:
    __slots__ = (
        "active", "alone", "asleep", "before", "clock", "closes", "env", "needs", "offset", "opens",
        "priority", "queue", "ring", "rivals", "rung", "served", "team", "uses",
    )  # fmt: skip

    def __init__(self, run: Run, needs: Needs, priority: float, clock: Clock) -> None:
        self.env = run.env
        self.needs = needs
        self.team = tuple((pool.name, amount) for pool, amount in needs)
        self.uses = needs  # whose busy time this is
        self.priority = priority
        self.clock = clock
        self.opens, self.closes, self.before = clock.span_at(0)
        self.asleep = False
        self.queue: deque[Job] = deque()
        self.rivals: list[Station] = [self]  # all that compete for its pools, directly or not
        self.alone = True
        self.served = self.active = 0
        self.offset = 0.0
        self.ring: list[Callable[[Any], None]] = [self.finish]
        self.rung: list[Alarm] = []
        run.meters.append(self.totals)

    def totals(self) -> Iterator[tuple[Name, float]]:
        busy = self.offset + self.active * self.clock.reading(self.env.now)
        for pool, amount in self.uses:
            yield ("busy", pool.name), busy * amount
            yield ("queue", pool.name), len(self.queue)
            yield ("served", pool.name), self.served

    def request(self, job: Job) -> None:
        job.place = self
        if self.alone and not self.queue and self.can_start(now := self.env.now):
            self.start(job, now)
        else:
            self.queue.append(job)
            if not self.alone:  # alone, it is already due to be called by whatever it waits for
                self.dispatch()

    def can_start(self, now: float) -> bool:
        for pool, amount in self.needs:
            if pool.free < amount:
                return False
        if now + SLACK_H >= self.closes:
            self.opens, self.closes, self.before = self.clock.span_at(now)
        if now + SLACK_H >= self.opens:
            return True
        if not self.asleep:
            self.asleep = True
            Timeout(self.env, self.opens - now).callbacks.append(self._wake)
        return False

    def _wake(self, _: object) -> None:
        self.asleep = False
        self.dispatch()

    def dispatch(self) -> None:
        now = self.env.now
        while True:
            best = None
            for station in self.rivals:
                if station.queue and station.can_start(now) and (best is None or station.precedes(best)):
                    best = station
            if best is None:
                return
            job = best.queue.popleft()
            if job.place is not best:
                assert isinstance(job.place, Either)
                job.place.settle(job, best)
            best.start(job, now)

    def precedes(self, other: Station) -> bool:
        return (-self.priority, self.queue[0].ready) < (-other.priority, other.queue[0].ready)

    def start(self, job: Job, now: float) -> None:
        self.take(job)
        self.served += 1
        job.owner.begun(job, now)
        self.occupy(job, job.work, now)

    def take(self, job: Job) -> None:
        for pool, amount in self.needs:
            pool.free -= amount

    def give_back(self, job: Job) -> None:
        for pool, amount in self.needs:
            pool.free += amount

    def occupy(self, job: Job, span: float, now: float) -> None:
        """Work on the job for so many working hours."""
        if self.opens <= now and now + span < self.closes:
            reading, delay = self.before + now - self.opens, span
        else:
            reading = self.clock.reading(now)
            delay = max(0.0, self.clock.when(reading + span) - now)
        self.active += 1
        self.offset -= reading
        job.due = reading + span
        if self.rung:
            self.env.schedule(alarm := self.rung.pop(), NORMAL, delay)
        else:
            alarm = Alarm(self.env, delay)
        alarm.callbacks, alarm.job, job.timeout = self.ring, job, alarm

    def interrupt(self, job: Job) -> float:
        """Stop working on the job; gives the hours that its stretch had left."""
        call_off(job.timeout)
        reading = self.clock.reading(self.env.now)
        self.active -= 1
        self.offset += reading
        return max(0.0, job.due - reading)

    def finish(self, alarm: Alarm) -> None:
        job = alarm.job
        job.timeout = None
        self.rung.append(alarm)
        self.active -= 1
        self.offset += job.due
        self.give_back(job)
        # The token moves first: it may cancel a queued job, or bring a more urgent one.
        job.owner.done(job)
        if self.queue or not self.alone:
            self.dispatch()

    def withdraw(self, job: Job, afterwards: Afterwards) -> None:
        if job.timeout is None:
            self.queue.remove(job)
        else:
            self.interrupt(job)
            self.give_back(job)
            afterwards.append(self.dispatch)


class SoleStation(Station):
    """The usual case made quick: always open, and no other station wants its pools."""

    __slots__ = ("places",)

    def __init__(self, run: Run, needs: Needs, priority: float, clock: Clock) -> None:
        super().__init__(run, needs, priority, clock)
        self.places = min((pool.count // amount for pool, amount in needs), default=math.inf)

    def request(self, job: Job) -> None:
        job.place = self
        if self.active < self.places and not self.queue:
            self.start(job, self.env.now)
        else:
            self.queue.append(job)

    def dispatch(self) -> None:
        while self.queue and self.active < self.places:
            self.start(self.queue.popleft(), self.env.now)

    def start(self, job: Job, now: float) -> None:
        self.served += 1
        self.active += 1
        self.offset -= now
        job.owner.begun(job, now)
        job.due = now + job.work
        if self.rung:
            self.env.schedule(alarm := self.rung.pop(), NORMAL, job.work)
        else:
            alarm = Alarm(self.env, job.work)
        alarm.callbacks, alarm.job, job.timeout = self.ring, job, alarm

    def give_back(self, job: Job) -> None:
        """Nothing to do: `active` stands for the pools."""

    def finish(self, alarm: Alarm) -> None:
        job = alarm.job
        job.timeout = None
        self.rung.append(alarm)
        self.active -= 1
        self.offset += job.due
        job.owner.done(job)
        while self.queue and self.active < self.places:
            self.start(self.queue.popleft(), job.due)


class Either:
    """Alternative stations: the job queues at all of them, and prefers the earlier when it can choose."""

    def __init__(self, run: Run, stations: Sequence[Station], name: Name) -> None:
        self.run = run
        self.stations = stations
        self.name = name

    def request(self, job: Job) -> None:
        job.place = self
        for station in self.stations:
            station.queue.append(job)
            station.dispatch()
            if job.place is not self:
                return

    def settle(self, job: Job, chosen: Station) -> None:
        for station in self.stations:
            if station is not chosen and job in station.queue:
                station.queue.remove(job)
        job.place = chosen
        for pool, amount in chosen.needs:
            self.run.totals["chosen", *self.name, pool.name] += amount

    def withdraw(self, job: Job, afterwards: Afterwards) -> None:
        for station in self.stations:
            station.queue.remove(job)
