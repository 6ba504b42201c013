"""A study's scenarios, run again with one assumed figure changed in all of them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from processmodel.errors import InputError
from processmodel.names import Names
from repairsim.scenarios import Binder, Data, Scenario, footing_of
from repairsim.study import Study, located
from repairsim.whatif.levers import Lever, whole_study
from simulation.decision import Decision, gains
from simulation.experiment import BASE, Lab, series
from simulation.goals import Metric
from simulation.metrics import Figure
from simulation.outcome import Outcome
from simulation.plan.notes import Notes
from simulation.seeking.turning import Contest
from simulation.summary import Row, row, rows
from simulation.vetting import vetted

_AT_ONCE = 60  # plans whose replications are held in memory


@dataclass(frozen=True)
class Reading:
    values: list[float]  # of the result that is watched
    gains: dict[str, list[float]] = field(default_factory=dict)  # by scenario
    fault: str = ""  # why there are no values
    overloaded: frozenset[str] = frozenset()  # the scenarios that leave work undone


class Bench:
    now: Reading  # as the study stands; this and the next four are set by `start`
    subject: str  # the scenario that is watched
    figure: Figure
    result: Row
    decision: Decision | None

    def __init__(
        self, study: Study, scenarios: Sequence[str], lab: Lab, count: int, metric: Metric | None
    ) -> None:
        self.study, self.lab, self.count, self.metric = study, lab, count, metric
        chosen = [Names.of("scenario", study.scenarios).find(name, ()) for name in scenarios]
        self.names = [name for name in study.scenarios if not chosen or name in (BASE, *chosen)]
        needed = set(self.names)
        for name in reversed(study.scenarios):
            needed |= {footing_of(study._overlays[name], study.scenarios)} if name in needed else set()
        self.data = whole_study(study, (name for name in study.scenarios if name in needed))
        self.warnings: dict[str, list[str]] = {}
        self._binder = Binder(study._document, study._folder)
        self._npv = False
        self._readings: dict[tuple[Lever, float, int], Reading] = {}
        self._first = self._outcomes(None, 1.0)

    def _outcomes(self, lever: Lever | None, multiple: float) -> dict[str, Outcome]:
        try:
            scenarios = self._bound(lever.applied(self.data, multiple) if lever else self.data)
        except InputError:
            if not lever:
                raise
            scenarios = self._bound(lever.applied(self.data, multiple, rebalance=True))
        return {name: Outcome(scenarios[name].plan, npv=self._npv) for name in self.names}

    def _bound(self, data: Data) -> dict[str, Scenario]:
        base = dict(data)
        overlays = base.pop("scenarios")
        return self._binder.scenarios(base, overlays)

    def start(self) -> None:
        outcomes = self._first
        with located(self.study._document):
            self.lab.grow_scenarios(outcomes, self.count)
            for name, outcome in outcomes.items():
                rows(name, outcome, outcomes[BASE], notes := Notes())
                self.warnings[name] = list(notes.lines())
        found = gains(outcomes)
        self.decision = found.decision if found else None
        self.subject = self.names[-1] if len(self.names) == 2 else BASE
        if found and self.decision:
            self._npv = found.figure.metric == "npv"
            self.subject = next(name for name in (self.decision.best, *self.decision.leads) if name != BASE)
        outcomes[self.subject].npv = self._npv
        known = series(outcomes[self.subject], outcomes[BASE])
        usual = found.figure if found else Metric("cost_per_unit").among(known)
        self.figure = self.metric.find(known) if self.metric else usual or Metric("lead_time").find(known)
        self.now = self._read(outcomes)
        if self.now.fault:
            raise InputError(
                f"the study as it stands has no result to watch: {self.now.fault}", "Choose another --metric."
            )
        self.result = row(
            self.subject, self.figure, outcomes[self.subject].estimate(self.figure, self.now.values)
        )

    def is_price(self, lever: Lever, multiple: float) -> bool:
        try:
            changed = self._outcomes(lever, multiple)
        except InputError:
            return False
        return all(changed[name].plan.key == outcome.plan.key for name, outcome in self._first.items())

    def prepare(self, tries: Sequence[tuple[Lever, float]], count: int) -> None:
        """Run many together, so that all cores have work."""
        tries = [each for each in tries if (*each, count) not in self._readings]
        step = max(1, _AT_ONCE // len(self.names))
        for first in range(0, len(tries), step):
            self.lab.runner.expect((len(tries) - first) * len(self.names) * count)
            ready = {}
            for lever, multiple in tries[first : first + step]:
                try:
                    ready[lever, multiple, count] = self._vetted(self._outcomes(lever, multiple))
                except InputError as error:
                    self._readings[lever, multiple, count] = Reading([], fault=error.cause.removesuffix("."))
            self.lab.grow({outcome: count for each in ready.values() for outcome in each.values()})
            self._readings |= {key: self._read(outcomes) for key, outcomes in ready.items()}

    def _vetted(self, outcomes: dict[str, Outcome]) -> dict[str, Outcome]:
        for name, outcome in outcomes.items():
            if outcome.plan.routes != self._first[name].plan.routes:
                vetted(outcome.plan)
        return outcomes

    def _read(self, outcomes: dict[str, Outcome]) -> Reading:
        if error := next((each.error for each in outcomes.values() if each.error), None):
            return Reading([], fault=error.cause.removesuffix("."))
        overloaded = frozenset(name for name, each in outcomes.items() if each.diagnosis.falls_behind())
        return replace(self._watched(outcomes), overloaded=overloaded)

    def _watched(self, outcomes: dict[str, Outcome]) -> Reading:
        found, own, metric = gains(outcomes), outcomes[self.subject], Metric(*self.figure[:2])
        worth, values = (
            found.values if found else {},
            series(own, outcomes[BASE], [metric]).get(self.figure, []),
        )
        if not metric.flatters_overload and values:
            return Reading(values, worth)
        if behind := next(
            (each for each in (own, outcomes[BASE])[: 2 - bool(values)] if each.diagnosis.falls_behind()),
            None,
        ):
            return Reading([], worth, "; ".join(["work is left undone", *behind.diagnosis.bottlenecks()]))
        whole = len(values) == len(own.tallies)
        return Reading(values, worth) if whole else Reading([], worth, f"it gives no {metric}")

    def reading(self, lever: Lever, multiple: float, count: int) -> Reading:
        if multiple == 1:
            return self.now
        if (lever, multiple, count) not in self._readings:
            self.prepare([(lever, multiple)], count)
        return self._readings[lever, multiple, count]

    def contest(self, lever: Lever, multiple: float, count: int = 0) -> Contest:
        """The leading scenario's worth less each rival's."""
        assert self.decision
        count, best = count or self.count, self.decision.best
        reading = self.reading(lever, multiple, count)
        worth, able = reading.gains, [name for name in self.names if name not in reading.overloaded]
        leads = {
            rival: [a - b for a, b in zip(worth[best], worth[rival], strict=True)][:count]
            for rival in self.decision.leads
            if best in worth and rival in worth
        }
        if able and best in reading.overloaded - self.now.overloaded:
            return Contest(leads, heir=able[0])
        if leads or (able == [best] and len(self.names) > 1):  # all the others have fallen behind
            return Contest(leads)
        return Contest({}, fault=reading.fault or "its economic effect is withheld")
