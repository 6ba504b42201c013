"""The simulation data of BIMP and the QBP simulator. Its times are seconds, whatever `timeUnit` says."""

from __future__ import annotations

import re
from dataclasses import replace
from datetime import datetime
from typing import Any

from bpmn.document import Document
from bpmn.elements import Element, attribute, child, children, content, descendants, flag, tag
from bpmn.simdata import laws, weeks
from bpmn.simdata.draft import Draft, steady
from bpmn.simdata.laws import Law, Unusable, number, required
from bpmn.simdata.weeks import ALWAYS, DAY, Week
from processmodel.model import Node, ProcessModel

Timetables = dict[str, tuple[Week, str]]  # by id, with the name; the id "" is that of the arrivals

_READ = ("arrivalRateDistribution", "timetables", "resources", "elements", "sequenceFlows", "statsOptions")


def study(document: Document, model: ProcessModel, info: Element) -> tuple[dict[str, Any], list[str]]:
    draft = Draft(document, model)
    if currency := attribute(info, "currency"):
        draft.study["currency"] = currency
    _start(draft, info)
    timetables = _timetables(draft, info)
    names = _resources(draft, info, timetables)
    with draft.reading("The time between arrivals"):
        _arrivals(draft, info, timetables)
    for element in descendants(info, "element"):
        if node := draft.node(attribute(element, "elementId")):
            _element(draft, node, element, names)
        else:
            _note_stray(draft, element)
    draft.close_needs()
    _flows(draft, info)
    draft.run_until_done()
    _note_the_rest(draft, info)
    return draft.study, draft.notes


def _law(element: Element) -> Law:
    def figure(name: str) -> float:
        return required(element, name)

    match kind := attribute(element, "type").upper():
        case "FIXED":
            return laws.constant(figure("mean"))
        case "EXPONENTIAL":
            return _exponential(element)
        case "NORMAL":
            return laws.by_moments("normal", figure("mean"), figure("arg1"))
        case "GAMMA" | "LOGNORMAL":
            return laws.by_variance(kind.lower(), figure("mean"), figure("arg1"))
        case "UNIFORM":
            return laws.uniform(figure("arg1"), figure("arg2"))
        case "TRIANGULAR":
            return laws.triangular(figure("arg1"), figure("mean"), figure("arg2"))
        case "HISTOGRAM":
            bins = [each for holder in children(element, "histogramDataBins") for each in holder]
            parts = [(each, law) for each in bins for law in children(each, "distribution")]
            return laws.mixture([(required(each, "probability"), _law(law)) for each, law in parts])
    raise Unusable(f"there is no distribution '{kind}'")


def _exponential(element: Element) -> Law:
    if mean := number(element, "arg1"):
        return laws.exponential(mean)
    if mean := number(element, "mean"):
        return replace(
            laws.exponential(mean), caveat="arg1, the mean of this law, is not given; `mean` was used"
        )
    return laws.constant(required(element, "arg1"))


def _start(draft: Draft, info: Element) -> None:
    """The start on the clock of the timetables, which may be written for another time zone."""
    run = draft.study["run"] = {"warmup": "0 s"}
    if not (text := attribute(info, "startDateTime")):
        return
    try:
        start = datetime.fromisoformat(text)
        for rule in list(descendants(info, "rule"))[:1]:
            if start.tzinfo and (zone := re.search(r"(Z|[+-]\d\d:\d\d)$", attribute(rule, "fromTime"))):
                start = start.astimezone(datetime.fromisoformat(f"2000-01-01T00:00{zone[0]}").tzinfo)
    except (ValueError, OverflowError):
        draft.notes.append(f"The start was left out: '{text}' is not a date.")
        return
    run["start"] = start.replace(tzinfo=None).isoformat(" ", "seconds")


def _timetables(draft: Draft, info: Element) -> Timetables:
    timetables: Timetables = {}
    for table in descendants(info, "timetable"):
        id = attribute(table, "id")
        name = attribute(table, "name") or id or "timetable"
        with draft.reading(f"Timetable '{name}'"):
            timetables[id or name] = frozenset().union(*map(_rule, descendants(table, "rule"))), name
            if flag(table, "default"):
                timetables.setdefault("", timetables[id or name])
    return timetables


def _rule(rule: Element) -> Week:
    first = weeks.weekday(attribute(rule, "fromWeekDay"))
    last = weeks.weekday(attribute(rule, "toWeekDay") or attribute(rule, "fromWeekDay"))
    start, end = _minute(attribute(rule, "fromTime")), _minute(attribute(rule, "toTime"))
    end = DAY if end == DAY - 1 else end  # the editor cannot write 24:00
    return weeks.shifts(range(first, first + (last - first) % 7 + 1), start, (end - start) % DAY or DAY)


def _minute(text: str) -> int:
    clock = re.match(r"([01]?\d|2[0-4]):([0-5]\d)(?::([0-5]\d))?", text)
    if not clock:
        raise Unusable(f"'{text}' is not a time of day")
    return 60 * int(clock[1]) + int(clock[2]) + (int(clock[3] or 0) >= 30)


def _timetable(draft: Draft, timetables: Timetables, id: str, user: str) -> tuple[Week, str]:
    if id and id not in timetables:
        draft.notes.append(f"The timetable of {user}, '{id}', is missing; all hours of the week were used.")
    return timetables.get(id, (ALWAYS, ""))


def _resources(draft: Draft, info: Element, timetables: Timetables) -> dict[str, str]:
    """Returns the study's name for each resource's id."""
    names = {}
    for resource in descendants(info, "resource"):
        id = attribute(resource, "id")
        name = attribute(resource, "name") or id or "resource"
        with draft.reading(f"Resource '{name}'"):
            count = laws.whole(required(resource, "totalAmount"))
            week, calendar = _timetable(draft, timetables, attribute(resource, "timetableId"), f"'{name}'")
            names[id] = draft.add_resource(name, count, week, calendar)
            with draft.reading(f"The cost of '{name}'"):
                draft.set_running_cost(names[id], number(resource, "costPerHour") or 0)
    return names


def _arrivals(draft: Draft, info: Element, timetables: Timetables) -> None:
    given = child(info, "arrivalRateDistribution")
    entries = [entry.id for entry in draft.wiring.entries if entry.usual]
    if given is None or not entries:
        raise Unusable("it is not given" if entries else "no process of the diagram can start")
    parts = [part for holder in children(given, "byTimetable") for part in children(holder, "distribution")]
    tables = [
        _timetable(draft, timetables, attribute(part, "timetableId"), "arrivals") for part in parts or [given]
    ]
    periods = [(week, _law(part)) for (week, _), part in zip(tables, parts or [given], strict=True)]
    start = _first_entry(draft, entries, attribute(info, "processId"))
    draft.set_arrivals(start, *steady(periods, rate=True), tables[0][1] if len(tables) == 1 else "arrivals")
    with draft.reading("The number of units"):
        if limit := laws.whole(required(info, "processInstances")):
            draft.entry("arrivals", start)["limit"] = limit


def _first_entry(draft: Draft, entries: list[str], process: str) -> str:
    entries = [id for id in entries if draft.model.process_of(id) == process] or entries
    if len(entries) > 1:
        label = draft.model.labels.get(entries[0], entries[0])
        draft.notes.append(f"The diagram can start in several places; all units arrive at '{label}'.")
    return entries[0]


def _element(draft: Draft, node: Node, element: Element, names: dict[str, str]) -> None:
    label = draft.label(node)
    for distribution in children(element, "durationDistribution"):
        with draft.reading(f"The time of {label}"):
            draft.set_time(node, _law(distribution))
    with draft.reading(f"The cost of {label}"):
        draft.add_cost(node, number(element, "fixedCost") or 0)
    if ids := [id for each in descendants(element, "resourceId") if (id := content(each))]:
        with draft.reading(f"The resource of {label}"):
            if missing := [id for id in ids if id not in names]:
                raise Unusable(f"there is no resource '{missing[0]}'")
            draft.set_needs(node, [{names[id]: 1} for id in ids])
    if any(attribute(element, f"{name}Threshold") not in ("", "0", "NaN") for name in ("cost", "duration")):
        draft.notes.append(f"The thresholds of {label} are not reported.")


def _flows(draft: Draft, info: Element) -> None:
    chances = {}
    for element in descendants(info, "sequenceFlow"):
        if not (flow := draft.flow(attribute(element, "elementId"))):
            _note_stray(draft, element)
            continue
        with draft.reading(f"The probability of {draft.label(flow)}"):
            if (chance := number(element, "executionProbability")) is not None:
                if draft.wiring.splits(draft.model.nodes[flow.source]) == "race":
                    raise Unusable("the event that comes first decides")
                chances[flow] = chance
        for distribution in children(element, "durationDistribution"):
            with draft.reading(f"The time of {draft.label(flow)}"):
                if _law(distribution).mean:
                    raise Unusable("a flow takes no time")
    draft.set_shares(chances)


def _note_stray(draft: Draft, element: Element) -> None:
    draft.notes.append(f"There is data for '{attribute(element, 'elementId')}', which is not in the diagram.")


def _note_the_rest(draft: Draft, info: Element) -> None:
    for options in children(info, "statsOptions"):
        if any(value not in ("0", "0.0", "", "NaN") for value in options.attrib.values()):
            draft.notes.append(
                "The first and last units are not trimmed from the statistics: all are counted."
            )
    for element in info:
        if tag(element) not in _READ and len(element):
            draft.notes.append(f"<{tag(element)}> has no counterpart in a study and was left out.")
