"""A study's scenarios, run again with one assumed figure changed in all of them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from processmodel.errors import InputError
from processmodel.names import Names
from repairsim.scenarios import Binder, footing_of
from repairsim.study import Study, located
from repairsim.whatif.levers import Lever
from simulation.decision import Decision, gains
from simulation.experiment import BASE, Lab, series
from simulation.goals import Metric
from simulation.metrics import Figure
from simulation.outcome import Outcome
from simulation.plan.notes import Notes
from simulation.summary import Row, row, rows
from simulation.vetting import vetted

_AT_ONCE = 60  # plans whose replications are held in memory


@dataclass(frozen=True)
class Reading:
    values: list[float]  # of the result that is watched
    gains: dict[str, list[float]] = field(default_factory=dict)  # by scenario
    fault: str = ""  # why there are no values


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
        self.overlays = {name: overlay for name, overlay in study._overlays.items() if name in needed}
        self.warnings: dict[str, list[str]] = {}
        self._binder = Binder(study._document, study._folder)
        self._npv = False
        self._readings: dict[tuple[Lever, float, int], Reading] = {}
        self._first = self._outcomes(None, 1.0)

    def _outcomes(self, lever: Lever | None, multiple: float) -> dict[str, Outcome]:
        base, overlays = self.study._base, self.overlays
        if lever:
            base = lever.applied(base, multiple)
            overlays = {name: lever.applied(overlay, multiple) for name, overlay in overlays.items()}
        scenarios = self._binder.scenarios(base, overlays)
        return {name: Outcome(scenarios[name].plan, npv=self._npv) for name in self.names}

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

    def lead(self, lever: Lever, rival: str, multiple: float, count: int = 0) -> list[float] | None:
        """The leading scenario's worth less the rival's."""
        assert self.decision
        worth, best = self.reading(lever, multiple, count or self.count).gains, self.decision.best
        if best not in worth or rival not in worth:
            return None
        return [a - b for a, b in zip(worth[best], worth[rival], strict=True)][: count or self.count]
