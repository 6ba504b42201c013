"""The best setting for an objective under constraints, confirmed on fresh seeds."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from processmodel.errors import InputError
from repairsim.digits import with_interval
from repairsim.effort import Effort, closing_notes, running, whole
from repairsim.lookup import Lookup
from repairsim.study import Study, gathered, located
from repairsim.whatif import caveats
from repairsim.whatif.answer import Command, texts
from repairsim.whatif.factors import Point, Space, Vary, factors_of
from repairsim.whatif.optimum import Candidate, Optimum
from repairsim.whatif.trials import Trials, left_out
from simulation.experiment import BASE, Lab, figures
from simulation.extras import require
from simulation.goals import Constraint, Metric
from simulation.metrics import Figure
from simulation.outcome import Outcome
from simulation.plan.notes import Notes
from simulation.running.runner import Progress
from simulation.seeking.aims import Aim, Standing
from simulation.seeking.racing import FIRST_ROUND, Verdict, confirm, finalists, race
from simulation.seeking.sampling import Axis, explore
from simulation.statistics import estimate
from simulation.summary import Row, row, rows

USUAL_TRIALS = 200
MOST_TRIALS = 2_000
_COUNTS = (".count", ".groups")
FEWEST_REPLICATIONS = 20  # unless the caller says otherwise


def _aim(minimize: str | None, maximize: str | None, subject_to: Iterable[str]) -> Aim:
    if (minimize is None) == (maximize is None):
        raise InputError("one objective is needed", "Give --minimize yearly_cost, say, or --maximize npv.")
    objective = Metric.parse(minimize or maximize or "", "--minimize" if maximize is None else "--maximize")
    return Aim(
        objective, -1 if maximize is None else 1, [Constraint.parse(text) for text in texts(subject_to)]
    )


def optimize(
    study: Study,
    vary: Vary,
    *,
    minimize: str | None = None,
    maximize: str | None = None,
    subject_to: Iterable[str] = (),
    scenario: str | None = None,
    trials: int | None = None,
    replications: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    cache: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
) -> Optimum:
    """The combination of `vary` with the least or greatest metric, such as "yearly_cost".

    `subject_to` lists constraints such as "lead_time_p95 <= 5 d". A space of up to `trials` combinations
    is enumerated, and a larger one is searched. The rest is as in `sweep`.
    """
    aim, most = _aim(minimize, maximize, subject_to), whole("trials", trials, 2, MOST_TRIALS) or USUAL_TRIALS
    usual = max(FEWEST_REPLICATIONS, study._replications or 0)
    effort = Effort.of(study, whole("replications", replications, 2) or usual, seed)
    space = Space(study, factors_of(vary), scenario)
    if space.changes_base:
        raise InputError("what changes the base too cannot be chosen", "Leave out 'all.', or use 'sweep'.")
    if caveats.rewards_failures(aim.objective, study._plans[BASE]):
        cause = (
            f"a fleet that fails more often has a lower {aim.objective}, so that would pick the worst repair"
        )
        raise InputError(cause, "Minimise yearly_cost, or maximise npv.")
    if space.size > most:
        require("search", f"a space of {space.size:,} combinations, more than the {most:,} trials,")
    space.check()
    with running(workers, scheduler, cache, progress) as (runner, notes):
        search = _Round(Trials(space, aim.metrics), Lab(runner, effort.seed), aim)
        alive, standings = race(search.starters(most), search.judge, effort.count)
        order = finalists(alive, standings) if alive else []
        final = search.afresh()
        fresh = final.judge(order, effort.count)
    if not (verdict := confirm(order, fresh)):
        raise _infeasible(space, aim, standings | fresh)
    results, differences = final.rows([verdict.winner, *(p for p in order if p != verdict.winner)])
    candidates = list(_candidates(space, aim, verdict, alive, standings, fresh))
    doubts = list(
        final.doubts(verdict.winner, order[0], fresh[verdict.winner], search, (results, differences))
    )
    bounds = [f"{each.metric} {'>=' if each.sign > 0 else '<='} {each.bound}" for each in aim.constraints]
    command = Command.of(
        "optimize",
        effort.count,
        vary=space.texts,
        minimize=minimize,
        maximize=maximize,
        subject_to=bounds,
        scenario=scenario,
        trials=trials,
    )
    warnings = [*doubts, *final.trials.notes(), *notes, *closing_notes(study, effort)]
    written = _as_scenario(space, verdict.winner)
    return Optimum(
        study,
        effort.seed,
        effort.count,
        warnings,
        command,
        space,
        aim,
        candidates,
        results,
        differences,
        written,
        doubts,
    )


@dataclass
class _Round:
    """The search, or the confirmation: candidates on one seed."""

    trials: Trials
    lab: Lab
    aim: Aim
    outcomes: dict[Point, Outcome] = field(default_factory=dict)
    checked: bool = False

    def starters(self, most: int) -> list[Point]:
        space = self.trials.space
        if space.size <= most:
            return list(space.points())
        self.lab.runner.expect((most + 1) * FIRST_ROUND)
        axes = [Axis(len(factor.values), factor.ordered) for factor in space.factors]
        return explore(axes, self.judge, FIRST_ROUND, most, self.lab.seed)

    def judge(self, points: Sequence[Point], count: int) -> dict[Point, Standing]:
        base = self.trials.base
        self.outcomes |= {point: self.trials.outcome(point) for point in points if point not in self.outcomes}
        outcomes = [self.outcomes[point] for point in points]
        self.lab.grow(dict.fromkeys([base, *outcomes], count) if points else {})
        with located(self.trials.space.study._document):
            self.lab.grow_scenarios({BASE: base}, 0)
        if not self.checked and (known := figures(outcomes, base)):
            self._check_names(known + list(base.series()))
        return {point: self.aim.standing(self.outcomes[point], base) for point in points}

    def _check_names(self, known: list[Figure]) -> None:
        self.checked = True
        self.aim.objective.find(known)
        for constraint in self.aim.constraints:
            constraint.limit(constraint.metric.find(known))

    def afresh(self) -> _Round:
        trials = Trials(self.trials.space, self.aim.metrics)
        return _Round(trials, replace(self.lab, seed=self.lab.seed + 1), self.aim, checked=True)

    def rows(self, points: Sequence[Point]) -> tuple[list[Row], list[Row]]:
        base, label = self.trials.base, self.trials.space.label
        results, differences = rows(BASE, base, base, Notes())
        for point in (point for point in points if not self.outcomes[point].error):
            own, paired = rows(label(point), self.outcomes[point], base, notes := Notes())
            self.trials.note(point, notes.lines())
            results += own
            differences += paired
        return results, differences

    def doubts(
        self, winner: Point, first: Point, standing: Standing, search: _Round, tables: Sequence[list[Row]]
    ) -> Iterator[str]:
        space, objective = self.trials.space, self.aim.objective
        if winner != first:
            yield f"The search favoured '{space.label(first)}', and the fresh seeds did not bear that out."
        for margin in standing.margins:
            if (margin.interval().low or 0) < 0:
                yield f"It is undecided whether the winner meets {margin.constraint}."
        for factor, at in zip(space.factors, winner, strict=True):
            least = factor.values[at] in (("0", "1") if factor.path.endswith(_COUNTS) else ("0",))
            if factor.ordered and len(factor.values) > 2 and at in (0, len(factor.values) - 1) and not least:
                yield f"The best {factor.path} lies at an end of its range, so a better one may lie beyond."
        if len(search.outcomes) < space.size:
            tried = f"{len(search.outcomes):,} of the {space.size:,}"
            yield f"Only {tried} combinations were tried, so a better one may have been missed."
        investments = (each.plan.investment for each in search.outcomes.values() if not each.error)
        yield from caveats.investment_doubts(objective, investments)
        overloaded = self.outcomes[winner].diagnosis.falls_behind()
        best = caveats.Winner(space.label(winner), Lookup(tables[0]), Lookup(tables[1]), overloaded)
        yield from caveats.doubts(objective, self.aim.sign, best, self.trials.base.plan)
        failures = {
            space.label(p): [left_out(o.error)] if o.error else [] for p, o in search.outcomes.items()
        }
        yield from gathered(failures)


def _figures(label: str, aim: Aim, standing: Standing) -> list[Row]:
    if not standing.figure:
        return []
    objective = row(label, standing.figure, estimate([aim.sign * gain for gain in standing.gains]))
    return [objective, *(row(label, each.figure, each.reported) for each in standing.margins)]


def _candidates(
    space: Space,
    aim: Aim,
    verdict: Verdict[Point],
    alive: Sequence[Point],
    searched: Mapping[Point, Standing],
    fresh: Mapping[Point, Standing],
) -> Iterator[Candidate]:
    """The winner, the other finalists, and then the rest, each by rank."""
    standings, winner = {**searched, **fresh}, fresh[verdict.winner]

    def status(point: Point) -> str:
        if point == verdict.winner or point in verdict.ties:
            return "best" if point == verdict.winner else "tie"
        if point in alive and point not in fresh:
            return "not ruled out"
        return standings[point].fault or ("worse" if standings[point].feasible else "infeasible")

    for point in sorted(standings, key=lambda p: (p != verdict.winner, p not in fresh, standings[p].rank)):
        label, own, lag = space.label(point), standings[point], None
        if point in fresh and own is not winner and own.figure:
            lag = row(
                label,
                own.figure,
                estimate([aim.sign * (a - b) for a, b in zip(own.gains, winner.gains, strict=True)]),
            )
        yield Candidate(
            label,
            space.settings(point),
            status(point),
            len(own.gains),
            point in fresh,
            _figures(label, aim, own),
            lag,
        )


def _infeasible(space: Space, aim: Aim, standings: Mapping[Point, Standing]) -> InputError:
    point = min(standings, key=lambda point: standings[point].rank)
    label, nearest = space.label(point), standings[point]
    if nearest.fault:
        counts = Counter(each.fault for each in standings.values())
        reasons = "; ".join(f"{count} × {fault}" for fault, count in counts.items())
        remedy = "Widen the ranges, or see why with 'repairsim sweep'."
        return InputError(
            f"none of the {len(standings):,} settings tried can be the answer: {reasons}", remedy
        )
    missed = [each for each in nearest.margins if each.interval().mean < 0]
    values = [row(label, each.figure, each.reported) for each in missed]
    has = " and ".join(
        f"{each.metric} {with_interval(each)} {each.unit}".removesuffix(" fraction") for each in values
    )
    return InputError(
        f"none of the {len(standings):,} settings tried meets {' and '.join(map(str, aim.constraints))}. "
        f"The nearest is '{label}'" + (f", with {has}" if has else ""),
        "Loosen the constraint, or widen the ranges.",
    )


def _as_scenario(space: Space, winner: Point) -> dict[str, Any]:
    name, number = "optimum", 1
    while space.names.matches(name):
        name, number = f"optimum {number + 1}", number + 1
    return {name: space.overlay(winner)[1]}
