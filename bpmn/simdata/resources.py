"""The resources of a BPSim scenario, and the tasks that use them."""

from __future__ import annotations

import math
import re

from bpmn.document import Item, unprefixed
from bpmn.elements import attribute, child, children, content
from bpmn.lanes import Lanes
from bpmn.simdata import laws
from bpmn.simdata.draft import Draft
from bpmn.simdata.laws import Unusable
from bpmn.simdata.parameters import Parameter, amount
from bpmn.simdata.scenario import Scenario
from bpmn.simdata.weeks import ALWAYS, Week
from processmodel.model import Node

_GET = re.compile(r"""(?:\w+:)?getResource\( ?["']([^"']+)["'] ?(?:, ?(\d{1,9}) ?)?\)""")
_PERFORMERS = ("performer", "humanPerformer", "potentialOwner", "resourceRole")


class Resources:
    """BPMN resources and lanes that the scenario gives figures for, or selects."""

    def __init__(self, draft: Draft, scenario: Scenario) -> None:
        self._draft = draft
        self._scenario = scenario
        self._names: dict[Item, str] = {}
        self._cost_per_use: dict[str, float] = {}
        self._known = [item for item in draft.document.items if item.tag in ("resource", "lane")]
        for item in self._known:
            if item.written_id in scenario.elements:
                self._add(item)
        self._staffed = [item for item in self._names if item.sort == "lane"]
        self._lanes = Lanes(draft.document)
        self._nodes = {item.id: item for item in draft.document.all("node")}

    def assign(self, task: Node, selection: Parameter | None) -> None:
        """A task needs what its Selection asks for; else its performers; else its lane."""
        item = self._nodes.get(task.id)  # None: it is called from another file
        options = self._options(selection.text) if selection else [self._performers(item) if item else {}]
        if not any(options):
            namesakes = (lane for name in task.lanes for lane in self._staffed if lane.name == name)
            around = self._lanes.around(item) if item else namesakes
            lanes = [self._names[lane] for lane in around if lane in self._staffed]
            options = [dict.fromkeys(lanes[:1], 1)]
        if any(options):
            self._draft.set_needs(task, options)
        fees = [sum(self._cost_per_use.get(name, 0) * n for name, n in needs.items()) for needs in options]
        self._draft.add_cost(task, fees[0])
        if len(set(fees)) > 1:
            self._draft.notes.append(
                f"{self._draft.label(task)} is charged the FixedCost of its first choice."
            )

    def _options(self, expression: str) -> list[dict[str, int]]:
        either = re.fullmatch(r"(?:\w+:)?orResource\((.*)\)", expression)
        if either and re.fullmatch(r"[ ,]+", _GET.sub(" ", either[1])):
            return [self._selected(each[0]) for each in _GET.finditer(either[1])]
        return [self._selected(expression)]

    def _selected(self, expression: str) -> dict[str, int]:
        if not re.fullmatch(r"(?:[ ,()]|and|&&)*", _GET.sub("", expression)):
            raise Unusable(f"'{expression}' is not a plain list of getResource(…), and is not evaluated")
        needs: dict[str, int] = {}
        for reference, count in _GET.findall(expression):
            item = self._find(reference)
            if item is None:
                raise Unusable(f"there is no resource '{reference}'")
            name = self._names.get(item) or self._add(item)
            needs[name] = needs.get(name, 0) + int(count or 1)
        return {name: count for name, count in needs.items() if count}

    def _find(self, reference: str) -> Item | None:
        by_id = (item for item in self._known if item.written_id in (reference, unprefixed(reference)))
        return next(by_id, None) or next((item for item in self._known if item.name == reference), None)

    def _performers(self, task: Item) -> dict[str, int]:
        roles = children(task.element, *_PERFORMERS)
        references = (content(child(role, "resourceRef")) or attribute(role, "resourceRef") for role in roles)
        found = (self._find(reference) for reference in references if reference)
        return {self._names[item]: 1 for item in found if item in self._names}

    def _add(self, item: Item) -> str:
        draft, given = self._draft, self._scenario.elements.pop(item.written_id, {})
        count, week = 1, ALWAYS
        with draft.reading(f"The Availability of {item}"):
            week = self._available(given.pop("Availability", None))
        with draft.reading(f"The Quantity of {item}"):
            if quantity := given.pop("Quantity", None):
                count, week = self._staffing(item, quantity, week)
        name = self._names[item] = draft.add_resource(item.name or item.id, count, week, "shifts")
        with draft.reading(f"The UnitCost of {item}"):
            if rate := given.pop("UnitCost", None):
                draft.set_running_cost(
                    name, mean_cost(draft, rate, str(item)) * 3600 / rate.unit_seconds(rate.only)
                )
        with draft.reading(f"The FixedCost of {item}"):
            if fee := given.pop("FixedCost", None):
                self._cost_per_use[name] = mean_cost(draft, fee, str(item))
        if given:
            self._scenario.elements[item.written_id] = given
        return name

    def _available(self, availability: Parameter | None) -> Week:
        """A resource that is said to be available by some calendars is not so outside them."""
        if availability is None:
            return ALWAYS
        periods = [(week, amount(value).mean) for week, value in self._scenario.periods(availability)]
        if {value for _, value in periods} - {0, 1}:
            raise Unusable("it is neither true nor false")
        if any(value for _, value in periods):
            return frozenset().union(*(week for week, value in periods if value))
        return ALWAYS.difference(*(week for week, _ in periods))

    def _staffing(self, item: Item, quantity: Parameter, available: Week) -> tuple[int, Week]:
        """A study's resource has one count, so shifts of different sizes get their mean."""
        periods = self._scenario.periods(quantity)
        counts = [(week & available, laws.whole(amount(value).mean)) for week, value in periods]
        staffed = [(week, count) for week, count in counts if week and count]
        week = frozenset().union(*(week for week, _ in staffed))
        sizes = sorted({count for _, count in staffed})
        if not staffed:
            return 0, ALWAYS
        mean = math.floor(sum(len(part) * count for part, count in staffed) / len(week) + 0.5)
        if len(sizes) > 1:
            self._draft.notes.append(
                f"The Quantity of {item} is approximate: it varies from {sizes[0]} to {sizes[-1]} "
                f"by shift, and its mean, {mean}, was used for all shifts."
            )
        return mean, week


def mean_cost(draft: Draft, cost: Parameter, owner: str) -> float:
    law = amount(cost.only)
    if law.sd:
        draft.notes.append(f"A cost of {owner} is random; its mean was used.")
    return law.mean
