"""What happened to one unit, and where its lead time went. Only watched units keep a diary."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from simulation.calendar import ALWAYS, SLACK_H, Clock
from simulation.engine.run import Name


@dataclass(slots=True)
class Spell:
    """A token's stay at one node: for its parts, for its resources, and then at work."""

    at: str
    ready: float
    supplied: float
    began: float
    ended: float
    work: float | None = None  # working hours; None where no job was begun
    clock: Clock = ALWAYS
    team: tuple[tuple[str, int], ...] = ()
    repeat: bool = False
    cut_short: bool = False

    def parts(self, route: str) -> Iterator[tuple[Name, float]]:
        reading = self.clock.reading
        at_start = reading(self.began)
        queued, attended = at_start - reading(self.supplied), reading(self.ended) - at_start
        yield ("parts",), self.supplied - self.ready
        yield ("queue",), queued
        yield ("off shift",), self.ended - self.supplied - queued - attended
        if self.work is None:
            yield ("other",), attended
        else:
            yield ("repeat" if self.repeat else "first", self.at, route), min(attended, self.work)
            yield ("breakdowns",), max(0.0, attended - self.work)


class Diary:
    __slots__ = ("begun", "number", "open", "spells", "weight")

    def __init__(self, number: int, weight: float) -> None:
        self.number = number  # in order of arrival
        self.weight = weight  # how many units it stands for
        self.spells: list[Spell] = []  # in the order in which they ended
        self.open: dict[object, Spell] = {}
        self.begun: set[str] = set()

    def begin(self, job: object, spell: Spell) -> None:
        spell.repeat = spell.at in self.begun
        self.begun.add(spell.at)
        self.open[job] = spell

    def end(self, job: object, now: float) -> Spell:
        self.spells.append(spell := self.open.pop(job))
        spell.ended = now
        return spell

    def paused(self, since: float, now: float) -> None:
        """A timer, or time in which a task needs nobody."""
        if now > since:
            self.spells.append(Spell("", since, since, since, now))

    def critical_path(self, arrived: float, now: float, route: str) -> Iterator[tuple[Name, float]]:
        """The lead time in parts, going back from the finish through whatever was awaited last."""
        for spell in reversed(self.spells):
            if spell.ended <= now + SLACK_H:
                yield ("other",), now - spell.ended
                yield from spell.parts(route)
                now = spell.ready
        yield ("other",), now - arrived
