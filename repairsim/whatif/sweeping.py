"""A sweep: every combination of some values, on shared random numbers."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice

from processmodel.errors import InputError
from repairsim.effort import Effort, closing_notes, running
from repairsim.lookup import Lookup
from repairsim.study import Study, located
from repairsim.whatif import caveats
from repairsim.whatif.answer import Command, texts
from repairsim.whatif.factors import Point, Space, Vary, factors_of
from repairsim.whatif.swept import Sweep, Swept
from repairsim.whatif.trials import Trials, headlines, left_out
from simulation.decision import Decision, decide
from simulation.experiment import BASE, Lab, reached, series
from simulation.goals import BETTER, Metric
from simulation.metrics import Figure
from simulation.outcome import Outcome
from simulation.plan.notes import Notes
from simulation.precision import Precision
from simulation.running.runner import Progress
from simulation.summary import rows

MOST_POINTS = 2_000
MOST_RUNS = 200_000
_AT_ONCE = 48  # points whose replications are held in memory


def sweep(
    study: Study,
    vary: Vary,
    *,
    scenario: str | None = None,
    metrics: Iterable[str] = (),
    replications: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
    precision: str | float | None = None,
    max_replications: int | None = None,
    scheduler: str | None = None,
    cache: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
) -> Sweep:
    """Run every combination of the values, laid over `scenario`, and compare each with the study's base.

    `vary` maps paths to values, as in {"resources.fitter.count": range(2, 6)}, or lists texts as `--vary`
    takes them. `metrics` are those to chart, and the first decides which is best. The rest is as in `run`.
    """
    effort = Effort.of(study, replications, seed, precision, max_replications)
    named = [Metric.parse(text, f"--metric {text}") for text in texts(metrics)]
    space = Space(study, factors_of(vary), scenario)
    if space.size > MOST_POINTS or space.size * effort.count > MOST_RUNS:
        raise InputError(
            f"this sweep has {space.size:,} combinations and {space.size * effort.count:,} replications, and "
            f"the limits are {MOST_POINTS:,} and {MOST_RUNS:,}",
            "Take larger steps, or let 'repairsim optimize' search the space.",
        )
    space.check()
    with running(workers, scheduler, cache, progress) as (runner, notes):
        sweeper = _Sweeper(Trials(space, named), Lab(runner, effort.seed), effort, named)
        sweeper.run()
    shown = sweeper.shown()
    command = Command.of(
        "sweep",
        effort.count,
        vary=space.texts,
        scenario=scenario,
        metric=named,
        precision=precision,
        max_replications=max_replications,
    )
    decision = sweeper.decision(shown[0])
    doubts = list(sweeper.doubts(shown[0], decision))
    warnings = [*doubts, *sweeper.warnings(), *notes, *closing_notes(study, effort)]
    count = max(point.replications for point in sweeper.done)
    return Sweep(
        study,
        effort.seed,
        count,
        warnings,
        command,
        space,
        sweeper.done,
        shown,
        decision,
        doubts,
    )


@dataclass
class _Sweeper:
    trials: Trials
    lab: Lab
    effort: Effort
    named: list[Metric]
    done: list[Swept] = field(default_factory=list)
    known: dict[Figure, None] = field(default_factory=dict)
    misses: list[str] = field(default_factory=list)
    investments: set[float] = field(default_factory=set)
    failure: InputError | None = None

    def run(self) -> None:
        space, count = self.trials.space, self.effort.count
        points, left = space.points(), space.size
        self.lab.runner.expect((left + 1) * count)
        self._grow_base(count)
        while chunk := {point: self.trials.outcome(point) for point in islice(points, _AT_ONCE)}:
            self.lab.runner.expect(left * count)
            self._grow(dict.fromkeys(chunk.values(), count))
            if self.effort.precision:
                self._refine({space.label(p): each for p, each in chunk.items()}, self.effort.precision)
            for point, outcome in chunk.items():
                self._record(point, outcome)
            self.trials.bases.clear()
            left -= len(chunk)
        if self.failure and not self.done:
            raise self.failure

    def _grow_base(self, count: int) -> None:
        with located(self.trials.space.study._document):
            self.lab.grow_scenarios({BASE: self.trials.base}, count)

    def _grow(self, counts: dict[Outcome, int]) -> None:
        bases = self.trials.bases
        self.lab.grow(counts | {bases[each]: count for each, count in counts.items() if each in bases})
        for each in counts:
            each.error = each.error or self.trials.base_of(each).error

    def _refine(self, outcomes: dict[str, Outcome], precision: Precision) -> None:
        """Each combination gets as many replications as it needs itself."""
        base_of, metrics = self.trials.base_of, precision.metrics(self.named) or precision.metrics()
        while outcomes := {label: each for label, each in outcomes.items() if not each.error}:
            counts = {}
            for label, outcome in list(outcomes.items()):
                count, now = len(outcome.tallies), reached({label: outcome}, base_of(outcome), metrics)
                counts[outcome] = precision.following(count, now.values())
                if counts[outcome] == count:
                    self.misses += precision.misses(count, now)
                    del outcomes[label]
            self._grow_base(max(counts.values()))
            self._grow(counts)

    def _record(self, point: Point, outcome: Outcome) -> None:
        space, base, notes = self.trials.space, self.trials.base_of(outcome), Notes()
        label = space.label(point)
        try:
            if outcome.error:
                raise outcome.error
            results, differences = rows(label, outcome, base, notes)
        except InputError as error:
            self.trials.note(point, [left_out(error)])
            self.failure = self.failure or InputError(
                f"no combination can be run. At {label}: {error.cause}", error.remedy
            )
            return
        self.trials.note(point, notes.lines())
        values = series(outcome, base)
        self.known |= dict.fromkeys(values)
        self.investments.add(outcome.plan.investment)
        asked = [metric.among(values) for metric in self.named]
        kept = {figure: each for figure, each in values.items() if not figure.element or figure in asked}
        count, overloaded = len(outcome.tallies), outcome.diagnosis.falls_behind()
        self.done.append(
            Swept(point, label, space.settings(point), results, differences, count, overloaded, kept)
        )

    def shown(self) -> list[Figure]:
        if (precision := self.effort.precision) and precision.metric:
            precision.metric.find(self.known)
        known = list(self.known)
        return list(dict.fromkeys(metric.find(known) for metric in self.named)) or headlines(known)

    def decision(self, figure: Figure) -> Decision | None:
        sign, fair = BETTER[figure.metric], not Metric(figure.metric).flatters_overload
        values = {
            each.label: [sign * value for value in each.series[figure]]
            for each in self.done
            if len(each.series.get(figure, ())) == each.replications and (fair or not each.overloaded)
        }
        choice = not self.trials.space.changes_base  # a price is not chosen
        sound = not caveats.rewards_failures(Metric(figure.metric), self.trials.base.plan)
        return decide(figure.metric, values) if sign and values and choice and sound else None

    def doubts(self, figure: Figure, decision: Decision | None) -> Iterator[str]:
        objective, base = Metric(figure.metric, figure.element), self.trials.base
        if caveats.rewards_failures(objective, base.plan):
            yield f"A fleet that fails more often has a lower {objective}, so judge by economic_effect."
        for best in (each for each in self.done if decision and each.label == decision.best):
            results = Lookup([*best.results, *rows(BASE, base, base, Notes())[0]])
            winner = caveats.Winner(best.label, results, Lookup(best.differences), best.overloaded)
            yield from caveats.doubts(objective, BETTER[figure.metric], winner, base.plan)
            yield from caveats.investment_doubts(objective, self.investments)

    def warnings(self) -> list[str]:
        idle = self.trials.idle_factors({each.point: [r[1:] for r in each.results] for each in self.done})
        return [*idle, *self.misses, *self.trials.notes()]
