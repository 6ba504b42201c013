"""Event logs for process-mining tools, written as the replication runs."""

from __future__ import annotations

import csv
import hashlib
import io
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import datetime, timedelta
from pathlib import Path
from typing import BinaryIO

from lxml import etree

from processmodel.errors import InputError
from processmodel.names import Names
from repairsim.cells import as_text
from repairsim.effort import whole
from repairsim.study import Study, located
from repairsim.writing import check_writable, streamed
from simulation.events import Case, Event, tell

_COLUMNS = ("case", "activity", "resource", "ready", "start", "end", "state", "type", "outcome")
_EXTENSIONS = {"Concept": "concept", "Time": "time", "Lifecycle": "lifecycle", "Organizational": "org"}
_XES = "http://www.xes-standard.org/"
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")

Stamp = Callable[[float], str]
Write = Callable[[Case], object]


def check_log(study: Study, path: Path, scenario: str) -> str:
    """Refuse a log that could not be written; gives the scenario's name as the study spells it."""
    if path.suffix.lower() not in (".csv", ".xes"):
        raise InputError("an event log is CSV or XES", "End its name with .csv or .xes.", file=str(path))
    check_writable(path.parent)
    if path.is_file() and _digest(path) in study._inputs.values():
        raise InputError("the study reads this file", "Give the log another name.", file=str(path))
    name = Names.of("scenario", study.scenarios).find(scenario, ())
    plan = study._plans[name]
    if plan.warmup_h + plan.length_h >= (datetime.max - plan.start) / timedelta(hours=1):
        raise InputError("the run ends after the year 9999, which a log cannot date", "Shorten it.")
    return name


def _digest(path: Path) -> str:
    with suppress(OSError), path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
    return ""


def write_log(study: Study, path: Path, scenario: str, seed: int, replication: int) -> int:
    name, count = check_log(study, path, scenario), 0
    plan, writer = study._plans[name], _csv if path.suffix.lower() == ".csv" else _xes
    whole("replication", replication, 1)

    def stamp(hours: float) -> str:
        moment = plan.start + timedelta(milliseconds=round(hours * 3_600_000))
        return moment.isoformat(timespec="milliseconds")

    def listen(case: Case) -> None:
        nonlocal count
        count += len(case.events)
        write(case)

    with streamed(path) as file, writer(file, stamp) as write, located(study._document, name):
        tell(plan, seed, replication - 1, listen)
    return count


def _state(event: Event) -> str:
    return "under way" if event.end_h is None else "interrupted" if event.interrupted else "complete"


@contextmanager
def _csv(file: BinaryIO, stamp: Stamp) -> Iterator[Write]:
    def row(case: Case, event: Event) -> tuple[object, ...]:
        times = (
            "" if hours is None else stamp(hours) for hours in (event.ready_h, event.start_h, event.end_h)
        )
        names = map(as_text, (event.activity, event.resource))
        return case.number, *names, *times, _state(event), as_text(case.type), case.outcome

    with io.TextIOWrapper(file, "utf-8-sig", newline="") as text:
        table = csv.writer(text)
        table.writerow(_COLUMNS)
        yield lambda case: table.writerows(row(case, event) for event in case.events)


@contextmanager
def _xes(file: BinaryIO, stamp: Stamp) -> Iterator[Write]:
    with etree.xmlfile(file, encoding="utf-8") as xml:
        xml.write_declaration()
        with xml.element("log", {"xes.version": "1849-2016", "xes.features": "", "xmlns": _XES}):
            for name, prefix in _EXTENSIONS.items():
                xml.write(etree.Element("extension", name=name, prefix=prefix, uri=f"{_XES}{prefix}.xesext"))
            xml.write(etree.Element("classifier", name="Activity", keys="concept:name"), "\n")
            yield lambda case: xml.write(_trace(case, stamp), "\n")


def _trace(case: Case, stamp: Stamp) -> etree._Element:
    """Each execution is three events of XES's standard life cycle, joined by `concept:instance`."""
    trace = etree.Element("trace")
    _describe(trace, {"concept:name": str(case.number), "type": case.type, "outcome": case.outcome})
    moments = [
        (hours, number, transition, event)
        for number, event in enumerate(case.events, 1)
        for hours, transition in (
            (event.ready_h, "schedule"),
            (event.start_h, "start"),
            (event.end_h, "ate_abort" if event.interrupted else "complete"),
        )
        if hours is not None
    ]
    for hours, number, transition, event in sorted(moments, key=lambda moment: moment[:2]):
        element = etree.SubElement(trace, "event")
        named = {
            "concept:name": event.activity,
            "concept:instance": str(number),
            "org:resource": event.resource,
        }
        _describe(element, named | {"lifecycle:transition": transition})
        etree.SubElement(element, "date", key="time:timestamp", value=stamp(hours) + "+00:00")
    return trace


def _describe(element: etree._Element, texts: dict[str, str]) -> None:
    for key, text in texts.items():
        if text:
            etree.SubElement(element, "string", key=key, value=_NOT_XML.sub(" ", text))
