"""One BPSim scenario, with what it inherits."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

from bpmn.document import unprefixed
from bpmn.elements import Element, attribute, children, descendants, tag
from bpmn.simdata.laws import Unusable
from bpmn.simdata.parameters import Parameter, values_of
from bpmn.simdata.weeks import ALWAYS, Week, from_icalendar

PROPERTY = "property "


@dataclass
class Scenario:
    settings: dict[str, str] = field(default_factory=dict)
    run: dict[str, Parameter] = field(default_factory=dict)
    elements: dict[str, dict[str, Parameter]] = field(default_factory=dict)  # by the element's id
    calendars: dict[str, Element] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, lineage: Iterable[Element]) -> Scenario:
        """From the oldest ancestor to the scenario itself; each overrides parameter by parameter."""
        scenario = cls()
        for element in lineage:
            scenario._add(element)
        return scenario

    def periods(self, parameter: Parameter) -> list[tuple[Week, Element]]:
        """Each value with the part of the week in which it holds. Where calendars overlap, the first does."""
        if len(parameter.values) == 1 and not parameter.values[0].get("validFor"):
            return [(ALWAYS, parameter.values[0])]
        found, left = [], ALWAYS
        for value in sorted(parameter.values, key=lambda value: not value.get("validFor")):
            week = self._week(id := attribute(value, "validFor"))
            if value.get("validFor") and not week <= left:
                self.notes.append(
                    f"Calendar '{self._calendar_name(id)}' overlaps others, which were put first."
                )
            if week & left:
                found.append((week & left, value))
            left -= week
        if not found:
            raise Unusable("its calendar has no hours")
        return found

    def _calendar_name(self, id: str) -> str:
        return attribute(self.calendars[id], "name") or id if id in self.calendars else id

    def _week(self, id: str) -> Week:
        if not id:
            return ALWAYS
        if id not in self.calendars:
            raise Unusable(f"there is no calendar '{id}'")
        week, bounded = from_icalendar(self.calendars[id].text or "")
        if bounded:
            name = self._calendar_name(id)
            self.notes.append(
                f"Calendar '{name}' repeats without end: its last date and exceptions were left out."
            )
        return week

    def _add(self, element: Element) -> None:
        for general in children(element, "ScenarioParameters"):
            self.settings |= {str(name): attribute(general, str(name)) for name in general.attrib}
            self.run |= self._parameters([general, *children(general, "PropertyParameters")])
        for given in children(element, "ElementParameters"):
            id = unprefixed(attribute(given, "elementRef") or attribute(given, "elementId"))
            groups = [group for group in given if tag(group).endswith("Parameters")]
            if parameters := self._parameters(groups):
                self.elements.setdefault(id, {}).update(parameters)
        self.calendars |= {attribute(each, "id"): each for each in children(element, "Calendar")}
        for extension in descendants(element, "VendorExtension"):
            self.notes.append(f"The vendor extension '{attribute(extension, 'name')}' was left out.")

    def _parameters(self, groups: Iterable[Element]) -> dict[str, Parameter]:
        unit = self.settings.get("baseTimeUnit") or "min"
        return {
            _name(each): Parameter(values, unit, attribute(each, "type"))
            for group in groups
            for each in group
            if not tag(each).endswith("Parameters") and (values := values_of(each))
        }


def _name(parameter: Element) -> str:
    return PROPERTY + attribute(parameter, "name") if tag(parameter) == "Property" else tag(parameter)
