"""A study as it is put together from embedded data, whatever its dialect."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from bpmn.document import Document
from bpmn.simdata import weeks
from bpmn.simdata.laws import Law, Unusable, figure_text, time_text
from bpmn.simdata.weeks import ALWAYS, Week
from processmodel.model import Flow, Node, ProcessModel
from processmodel.names import fold
from processmodel.wiring import Wiring


class Draft:
    def __init__(self, document: Document, model: ProcessModel) -> None:
        self.document = document
        self.model = model
        self.wiring = Wiring(model)
        self.study: dict[str, Any] = {}
        self.notes: list[str] = []
        # The study's figures as numbers, by id, for estimates.
        self.times: dict[str, Law] = {}
        self.shares: dict[str, float] = {}
        self._flows = {flow.id: flow for flow in model.flows}
        self._calendars: dict[Week, str] = {}

    def node(self, reference: str) -> Node | None:
        return next((self.model.nodes.get(item.id) for item in self.document.find(reference, "node")), None)

    def flow(self, reference: str) -> Flow | None:
        return next((self._flows.get(item.id) for item in self.document.find(reference, "flow")), None)

    def label(self, thing: Node | Flow) -> str:
        labels = self.model.labels
        if isinstance(thing, Node):
            return f"'{labels[thing.id]}'"
        return f"the flow from '{labels[thing.source]}' to '{labels[thing.target]}'"

    def entry(self, section: str, key: str) -> dict[str, Any]:
        found: dict[str, Any] = self.study.setdefault(section, {}).setdefault(key, {})
        return found

    @contextmanager
    def reading(self, what: str) -> Iterator[None]:
        """Turn a figure that cannot be used into a note."""
        try:
            yield
        except Unusable as fault:
            self.notes.append(f"{what} was left out: {fault}.")

    def set_time(self, node: Node, law: Law, section: str = "") -> None:
        """The duration of a task, or the wait at an event. A receive task can have both."""
        text = self._text(law, f"The time of {self.label(node)}")
        if section := section or self._section(node, needed=law.mean > 0):
            self.entry(section, node.id)["time"] = text
            self.times.setdefault(node.id, law)

    def add_cost(self, node: Node, cost: float) -> None:
        if cost < 0:
            raise Unusable("it is negative")
        if cost and (section := "events" if node.kind in ("start", "end", "throw") else self._section(node)):
            entry = self.entry(section, node.id)
            entry["cost"] = float(figure_text(entry.get("cost", 0) + cost))

    def set_needs(self, node: Node, options: Sequence[dict[str, int]]) -> None:
        """Sets of resources, any one of which can do the task."""
        if not self.wiring.is_work(node):
            raise Unusable("only a task holds resources")
        self.entry("tasks", node.id)["needs"] = {"either": list(options)} if len(options) > 1 else options[0]

    def needs_of(self, node: Node) -> Any:
        return self.study.get("tasks", {}).get(node.id, {}).get("needs")

    def run_until_done(self) -> None:
        """A file that gives a number of units and no length runs until the last has finished."""
        arrivals = self.study.get("arrivals", {}).values()
        if arrivals and all(entry.get("limit") for entry in arrivals):
            self.study.setdefault("run", {})["length"] = "until done"

    def close_needs(self) -> None:
        """A task without resources must not get one only because its lane or pool has the same name."""
        for node in filter(self.wiring.is_work, self.model.nodes.values()):
            if self.study.get("resources") and not self.needs_of(node):
                self.set_needs(node, [{}])

    def set_arrivals(self, start: str, every: Law, week: Week, name: str) -> None:
        text = self._text(every, "The time between arrivals")
        if every.mean <= 0 or not week:
            raise Unusable("it is zero" if week else "its calendar has no hours")
        self.entry("arrivals", start).update({"every": text, **self._calendar(week, name)})

    def add_resource(self, name: str, count: int, week: Week, calendar: str) -> str:
        """Returns its name in the study."""
        name = unique(name, self.study.get("resources", {}))
        count, week = (count, week) if week else (0, ALWAYS)
        self.entry("resources", name).update({"count": count, **self._calendar(week, calendar)})
        return name

    def set_running_cost(self, resource: str, per_hour: float) -> None:
        if per_hour < 0:
            raise Unusable("it is negative")
        if per_hour:
            self.entry("resources", resource)["running_cost"] = f"{figure_text(per_hour)}/h"

    def set_shares(self, chances: dict[Flow, float]) -> None:
        """Branch probabilities, written as fractions, percentages or weights."""
        by_source: dict[str, dict[str, float]] = defaultdict(dict)
        for flow, chance in chances.items():
            by_source[flow.source][flow.id] = chance
        for id, given in by_source.items():
            node = self.model.nodes[id]
            with self.reading(f"The choice of branch at {self.label(node)}"):
                self._branch(node, given)

    def _branch(self, node: Node, given: dict[str, float]) -> None:
        flows, split = self.wiring.outgoing[node.id], self.wiring.splits(node)
        if min(given.values()) < 0:
            raise Unusable("a probability is negative")
        if split == "all":
            if len(flows) > 1 and set(given.values()) - {1, 100}:
                raise Unusable("all its branches are taken")
            return
        scale = 100 if max(given.values()) > 1 else 1
        shares = {id: chance / scale for id, chance in given.items()}
        shares = self._inclusive(node, shares) if split == "some" else self._exclusive(node, shares, scale)
        self.shares |= shares
        self.entry("gateways", node.id).update({id: f"{figure_text(100 * p)}%" for id, p in shares.items()})

    def _exclusive(self, node: Node, shares: dict[str, float], scale: int) -> dict[str, float]:
        others = [flow for flow in self.wiring.outgoing[node.id] if flow.id not in shares]
        takers = [flow for flow in others if flow.default] or others
        rest = max(1 - sum(shares.values()), 0)
        if len(takers) > 1 and rest > 1e-9:
            self.notes.append(f"Branches of {self.label(node)} without a probability share the rest equally.")
        shares = shares | {flow.id: rest / len(takers) if flow in takers else 0 for flow in others}
        if not (total := sum(shares.values())):
            raise Unusable("all its probabilities are zero")
        if not math.isclose(total, 1, abs_tol=1e-6):
            self.notes.append(
                f"The probabilities at {self.label(node)} add up to {total * scale:g}, "
                "so they were read as weights."
            )
        return {id: share / total for id, share in shares.items()}

    def _inclusive(self, node: Node, shares: dict[str, float]) -> dict[str, float]:
        if max(shares.values()) > 1:
            raise Unusable("a probability is above 100 %")
        chosen = {}
        for flow in self.wiring.outgoing[node.id]:
            if flow.default or self.wiring.is_certain(flow):
                if flow.id in shares and (flow.default or shares[flow.id] != 1):
                    rule = "when no other is" if flow.default else "always, having no condition"
                    self.notes.append(
                        f"The probability of {self.label(flow)} was left out: it is taken {rule}."
                    )
            elif flow.id in shares:
                chosen[flow.id] = shares[flow.id]
            else:
                raise Unusable(f"{self.label(flow)} has no probability")
        return chosen

    def _section(self, node: Node, needed: bool = True) -> str:
        if self.wiring.is_work(node):
            return "tasks"
        if self.wiring.waits(node) or self.wiring.is_handler(node):
            return "events"
        if needed:
            raise Unusable(
                "its own steps are simulated" if self.wiring.body(node) else "a token passes it at once"
            )
        return ""

    def _text(self, law: Law, what: str) -> str:
        text = law.as_time()
        if law.caveat:
            self.notes.append(f"{what} is approximate: {law.caveat}.")
        return text

    def _calendar(self, week: Week, name: str) -> dict[str, str]:
        if week == ALWAYS:
            return {}
        if week not in self._calendars:
            self._calendars[week] = unique(name, self._calendars.values())
            self.entry("calendars", self._calendars[week]).update(weeks.as_calendar(week))
        return {"calendar": self._calendars[week]}


def unique(name: str, taken: Iterable[str]) -> str:
    """The name, numbered if a study could not tell it from one already taken."""
    folded = set(map(fold, taken))
    candidates = (f"{name} ({n})" if n > 1 else name for n in range(1, len(folded) + 2))
    return next(each for each in candidates if fold(each) not in folded)


def steady(periods: Sequence[tuple[Week, Law]], *, rate: bool) -> tuple[Law, Week]:
    """One law for several that each hold for a part of the week, with their mean time or mean rate."""
    week = frozenset().union(*(part for part, _ in periods))
    longest = max(periods, key=lambda period: len(period[0]))[1]
    if len({law for _, law in periods}) == 1:
        return longest, week
    if not week or any(law.mean <= 0 for _, law in periods):
        raise Unusable("it varies with the calendar and is zero at times")
    if rate:
        mean = len(week) / sum(len(part) / law.mean for part, law in periods)
    else:
        mean = sum(len(part) * law.mean for part, law in periods) / len(week)
    caveat = f"it varies through the week, and its overall mean, {time_text(mean)}, was used throughout"
    return replace(longest.scaled(mean / longest.mean), caveat=caveat), week
