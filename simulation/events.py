"""One replication told case by case, for an event log."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from simulation.engine.diary import Spell
from simulation.engine.replication import replicate
from simulation.engine.scope import Unit
from simulation.plan.plan import Plan


@dataclass(frozen=True)
class Event:
    """An execution of a task. Times are hours since the run began."""

    activity: str
    resource: str
    ready_h: float
    start_h: float
    end_h: float | None  # None: still under way when the run ended
    interrupted: bool


@dataclass(frozen=True)
class Case:
    number: int
    type: str
    outcome: str  # "good", "scrap" or "unfinished"
    events: list[Event]


def tell(plan: Plan, seed: int, replication: int, listen: Callable[[Case], None]) -> None:
    """Each unit that finishes in the measured time, as it does; then those that are left."""

    def event(spell: Spell, end_h: float | None) -> Event:
        team = " + ".join(name if amount == 1 else f"{amount} × {name}" for name, amount in spell.team)
        return Event(plan.labels[spell.at], team, spell.ready, spell.began, end_h, spell.cut_short)

    def witness(unit: Unit, scrap: bool | None) -> None:
        assert unit.diary
        events = [event(spell, spell.ended) for spell in unit.diary.spells if spell.work is not None]
        events += [event(spell, None) for spell in unit.diary.open.values()]
        outcome = "unfinished" if scrap is None else "scrap" if scrap else "good"
        if events:
            events.sort(key=lambda each: each.start_h)
            listen(Case(unit.diary.number, plan.routes[unit.route].name, outcome, events))

    replicate(plan, seed, replication, witness=witness)
