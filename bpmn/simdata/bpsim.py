"""One BPSim scenario as a study. Each step takes the parameters that it uses; the rest are listed."""

from __future__ import annotations

from dataclasses import replace

from bpmn.document import Document
from bpmn.elements import tag
from bpmn.simdata import laws
from bpmn.simdata.counters import count_down
from bpmn.simdata.draft import Draft, steady
from bpmn.simdata.laws import Law, Unusable
from bpmn.simdata.parameters import Parameter, amount
from bpmn.simdata.resources import Resources, mean_cost
from bpmn.simdata.scenario import Scenario
from bpmn.simdata.weeks import ALWAYS, Week
from bpmn.timers import moment
from processmodel.model import Flow, Node, ProcessModel
from processmodel.names import quoted

_WORK = ("SetUpTime", "ProcessingTime", "ValidationTime", "ReworkTime")
_DELAYS = ("TransferTime", "QueueTime", "WaitTime")

Given = dict[str, Parameter]


def translate(document: Document, model: ProcessModel, scenario: Scenario) -> Draft:
    return _Translation(Draft(document, model), scenario).complete()


class _Translation:
    def __init__(self, draft: Draft, scenario: Scenario) -> None:
        self.draft = draft
        self.scenario = scenario
        self.untimed: list[str] = []

    def complete(self) -> Draft:
        draft, scenario = self.draft, self.scenario
        self._run()
        resources = Resources(draft, scenario)
        entries = {entry.id for entry in draft.wiring.entries}
        for node in draft.model.nodes.values():
            given = scenario.elements.get(node.id, {})
            if draft.wiring.is_work(node):
                self._task(node, given, resources)
            elif node.id in entries:
                self._arrivals(node, given)
            elif draft.wiring.waits(node) or draft.wiring.is_handler(node):
                self._event(node, given)
            self._costs(node, given)
        draft.close_needs()
        self._branches()
        if "length" not in draft.study["run"]:
            draft.run_until_done()
        self._note_the_rest()
        return draft

    def _run(self) -> None:
        draft, settings, given = self.draft, self.scenario.settings, self.scenario.run
        if settings.get("baseCurrencyUnit"):
            draft.study["currency"] = settings["baseCurrencyUnit"]
        run = draft.study["run"] = dict[str, str | int](warmup="0 s")
        for name, key in (("Duration", "length"), ("Warmup", "warmup")):
            with draft.reading(f"The {name} of the run"):
                if span := given.pop(name, None):
                    if not (seconds := span.time(span.only).mean) > 0 and (seconds or key == "length"):
                        raise Unusable("it is not positive")
                    run[key] = laws.time_text(seconds)
        for name, key, least in (("replication", "replications", 1), ("seed", "seed", 0)):
            text = settings.get(name, "")
            if text.isdecimal() and len(text) < 15 and int(text) >= least:
                run[key] = int(text)
            elif text:
                draft.notes.append(f"The {name} '{text}' was left out: it is out of range.")
        with draft.reading("The Start of the run"):
            if first := given.pop("Start", None):
                if not (start := moment(first.text)):
                    raise Unusable(f"'{first.text}' is not a date")
                run["start"] = start.isoformat(" ", "seconds")

    def _time(self, parameter: Parameter, *, rate: bool = False) -> tuple[Law, Week]:
        periods = self.scenario.periods(parameter)
        return steady([(week, parameter.time(value)) for week, value in periods], rate=rate)

    def _total(self, parameters: list[Parameter]) -> Law:
        times = [self._time(parameter) for parameter in parameters]
        total = laws.added([law for law, _ in times])
        caveats = {total.caveat, *(law.caveat for law, _ in times)} - {""}
        if any(week != ALWAYS for _, week in times):
            caveats.add("it is given for a part of the week, and was used for all of it")
        return replace(total, caveat="; ".join(sorted(caveats)))

    def _task(self, node: Node, given: Given, resources: Resources) -> None:
        draft, label = self.draft, self.draft.label(node)
        with draft.reading(f"The Selection of {label}"):
            resources.assign(node, given.pop("Selection", None))
        times = _take(given, *_WORK) or _take(given, "Duration")
        if not draft.needs_of(node):  # with no resource to hold, a delay is as good as work
            times += _take(given, *_DELAYS) or _take(given, "LagTime")
            times = times or _take(given, "ElapsedTime")
        if not times:
            self.untimed.append(draft.model.labels[node.id])
        with draft.reading(f"The time of {label}"):
            draft.set_time(node, self._total(times))
        with draft.reading(f"The InterTriggerTimer of {label}"):
            if draft.wiring.waits(node) and (wait := _take(given, "InterTriggerTimer")):
                draft.set_time(node, self._total(wait), "events")

    def _arrivals(self, node: Node, given: Given) -> None:
        draft, label = self.draft, self.draft.label(node)
        with draft.reading(f"The InterTriggerTimer of {label}"):
            if timer := given.pop("InterTriggerTimer", None):
                draft.set_arrivals(node.id, *self._time(timer, rate=True), draft.model.labels[node.id])
        if node.id in draft.study.get("arrivals", {}):
            with draft.reading(f"The TriggerCount of {label}"):
                if count := given.pop("TriggerCount", None):
                    if not (limit := laws.whole(amount(count.only).mean)):
                        raise Unusable("it is zero")
                    draft.entry("arrivals", node.id)["limit"] = limit

    def _event(self, node: Node, given: Given) -> None:
        draft, label = self.draft, self.draft.label(node)
        times = _take(given, "InterTriggerTimer") or _take(given, *_DELAYS, *_WORK)
        with draft.reading(f"The time of {label}"):
            if times:
                draft.set_time(node, self._total(times))
        if draft.wiring.is_handler(node):
            self._handler(node, given)

    def _handler(self, node: Node, given: Given) -> None:
        """A boundary event, or the start of an event sub-process."""
        draft, label = self.draft, self.draft.label(node)
        with draft.reading(f"The Probability of {label}"):
            if chance := given.pop("Probability", None):
                share = amount(chance.only).mean
                if not 0 <= share <= 100:
                    raise Unusable("it is out of range")
                draft.entry("events", node.id)["share"] = (
                    laws.figure_text(share * (100 if share <= 1 else 1)) + "%"
                )
        with draft.reading(f"The TriggerCount of {label}"):
            self._repeats(node, given.pop("TriggerCount", None))

    def _repeats(self, node: Node, limit: Parameter | None) -> None:
        """An event that does not interrupt comes again after each interval, up to its limit."""
        draft = self.draft
        count = laws.whole(amount(limit.only).mean) if limit else None
        interval = draft.times.get(node.id)
        if count == 0:
            draft.entry("events", node.id)["share"] = "0%"
        elif node.interrupts:
            return
        elif count or (interval and interval.mean > 0 and not node.trigger("timer")):
            draft.entry("events", node.id)["repeats"] = count or "always"

    def _costs(self, node: Node, given: Given) -> None:
        draft, label = self.draft, self.draft.label(node)
        with draft.reading(f"The FixedCost of {label}"):
            if cost := given.pop("FixedCost", None):
                draft.add_cost(node, mean_cost(draft, cost, label))
        with draft.reading(f"The UnitCost of {label}"):
            if (time := draft.times.get(node.id)) and (rate := given.pop("UnitCost", None)):
                per_second = mean_cost(draft, rate, label) / rate.unit_seconds(rate.only)
                draft.add_cost(node, per_second * time.mean)
                if time.sd and per_second:
                    draft.notes.append(f"The UnitCost of {label} is charged for its mean time.")

    def _branches(self) -> None:
        draft = self.draft
        chances: dict[Flow, float] = {}
        conditions: dict[Flow, Parameter] = {}
        for flow in draft.model.flows:
            given = self.scenario.elements.get(flow.id, {})
            with draft.reading(f"The Probability of {draft.label(flow)}"):
                if chance := given.pop("Probability", None) or self._chance_of_event(flow):
                    chances[flow] = amount(chance.only).mean
                elif condition := given.pop("Condition", None):
                    if tag(condition.only) == "BooleanParameter":
                        chances[flow] = amount(condition.only).mean
                    else:
                        conditions[flow] = condition
        draft.set_shares(chances)
        self._conditions(conditions)

    def _chance_of_event(self, flow: Flow) -> Parameter | None:
        """After an event-based gateway, the probability may be given to the event in place of its flow."""
        if self.draft.model.nodes[flow.source].kind != "event_gateway":
            return None
        return self.scenario.elements.get(flow.target, {}).pop("Probability", None)

    def _conditions(self, conditions: dict[Flow, Parameter]) -> None:
        draft, settled = self.draft, set()
        for flow, condition in conditions.items():
            with draft.reading(f"The counter of {draft.label(flow)}"):
                if count_down(draft, self.scenario, flow, condition):
                    settled.add(flow.source)
        for flow, condition in conditions.items():
            if flow.source not in settled:
                draft.notes.append(
                    f"The Condition of {draft.label(flow)}, '{condition.text}', is not evaluated."
                )

    def _note_the_rest(self) -> None:
        draft = self.draft
        if self.untimed:
            draft.notes.append(
                f"These tasks have no time in the BPSim data, so they take none: {quoted(self.untimed, 20)}."
            )
        for id, given in (("", self.scenario.run), *self.scenario.elements.items()):
            if names := [
                name
                for name, parameter in given.items()
                if not (name.endswith(("Time", "Cost")) and parameter.is_zero)
            ]:
                draft.notes.append(
                    f"Left out of {self._owner(id)}, having no counterpart: {', '.join(names)}."
                )
        draft.notes += self.scenario.notes

    def _owner(self, id: str) -> str:
        if thing := self.draft.node(id) or self.draft.flow(id):
            return self.draft.label(thing)
        found = self.draft.document.find(id)
        return str(found[0]) if found else f"'{id}', which is not in the diagram" if id else "the scenario"


def _take(given: Given, *names: str) -> list[Parameter]:
    return [given.pop(name) for name in names if name in given]
