"""Finding the best of some candidates: replications are doubled, and clear losers are dropped on the way."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from simulation.seeking.aims import Standing

Name = TypeVar("Name", bound=Hashable)
Judge = Callable[[Sequence[Name], int], Mapping[Name, Standing]]  # each after so many replications

FIRST_ROUND = 5
FINALISTS = 5
_SURE = 0.99  # two-sided, so that a candidate as good as the leader is dropped once in 200 looks


def race(
    candidates: Iterable[Name], judge: Judge[Name], most: int
) -> tuple[list[Name], dict[Name, Standing]]:
    """Those that were not dropped, best first; and the last standing of all."""
    alive, count = list(candidates), min(FIRST_ROUND, most)
    standings: dict[Name, Standing] = {}
    while True:
        standings |= judge(alive, count)
        alive = _survivors(sorted(alive, key=lambda name: standings[name].rank), standings)
        settled = all(standings[name].surely_feasible(_SURE) for name in alive) and len(alive) < 2
        if settled or count == most:
            return alive, standings
        count = min(2 * count, most)


def _survivors(ranked: list[Name], standings: Mapping[Name, Standing]) -> list[Name]:
    """Only one that surely meets the constraints may knock others out."""
    possible = [name for name in ranked if not standings[name].surely_infeasible(_SURE)]
    leader = next((standings[name] for name in possible if standings[name].surely_feasible(_SURE)), None)
    return [
        name for name in possible if not leader or (leader.lead_over(standings[name], _SURE).low or 0) <= 0
    ]


def finalists(alive: Sequence[Name], standings: Mapping[Name, Standing]) -> list[Name]:
    """The best few, with one that is safe if there is any, and a runner-up even if that was dropped."""
    ranked = [
        *alive,
        *sorted((name for name in standings if name not in alive), key=lambda n: standings[n].rank),
    ]
    safe = [name for name in ranked if standings[name].surely_feasible(_SURE)][:1]
    runner_up = [name for name in ranked if standings[name].feasible][:2]
    return list(dict.fromkeys([*alive[:FINALISTS], *safe, *runner_up]))


@dataclass(frozen=True)
class Verdict(Generic[Name]):
    winner: Name
    ties: list[Name]  # finalists that may be feasible, and cannot be told from it


def confirm(order: Sequence[Name], fresh: Mapping[Name, Standing]) -> Verdict[Name] | None:
    """The search's choice stands unless fresh seeds refute it, so that its fresh figures are not picked."""
    if not (feasible := [name for name in order if fresh[name].feasible]):
        return None

    def beats(one: Name, other: Name) -> bool:
        return (fresh[one].lead_over(fresh[other]).low or 0) > 0

    winner = next(name for name in feasible if not any(beats(other, name) for other in feasible))
    rivals = [name for name in order if name != winner and not fresh[name].surely_infeasible(0.95)]
    return Verdict(winner, [name for name in rivals if not beats(winner, name)])
