"""The user's own diagram, coloured by waiting, with visits on its flows and the bottleneck marked."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from processmodel.errors import InputError
from processmodel.idef0.lowering import by_number
from processmodel.idef0.model import TOP, Idef0Model
from processmodel.model import ProcessModel
from repairsim.diagrams import read_diagram
from repairsim.digits import significant
from repairsim.drawing.canvas import PAPER
from repairsim.drawing.idef0 import idef0_sheets
from repairsim.drawing.marks import Mark
from repairsim.drawing.process import process_svg
from repairsim.files import reading
from repairsim.language import Language
from repairsim.language.terms import scenario_name
from repairsim.lookup import Lookup
from repairsim.report.arrows import arrow_visits
from repairsim.report.document import Block, Diagram, Paragraph, Section, Table, number
from repairsim.results import Results
from repairsim.study import Study
from simulation.experiment import BASE
from simulation.plan.plan import Plan
from simulation.summary import Row

_FILLS = ("#fff7e0", "#fee3a0", "#fdbb5c", "#f28a3c")  # darker with more, so they also read in grey
_LONGEST_WAITS = 8


@dataclass(frozen=True)
class Bottleneck:
    """The busiest resource, and of its tasks the one at which a unit waits longest in all."""

    utilisation: Row
    task: str | None  # an id
    rivals: list[str]  # resources whose load cannot be told from its


def bottleneck(plan: Plan, scenario: str, rows: Lookup) -> Bottleneck | None:
    loads = [row for name in plan.resources if (row := rows(scenario, "utilisation", name)) and row.mean]
    if not loads:
        return None
    busiest = max(loads, key=lambda row: row.mean + rows.mean(scenario, "stopped", row.element))
    lost = {
        id: _lost_h(rows, scenario, plan.labels[id])
        for route in plan.routes
        for id, work in route.works.items()
        if any(busiest.element in needs for needs in (*work.options, work.holds))
    }
    worst = max(lost, key=lost.__getitem__, default=None)
    least = busiest.mean if busiest.low is None else busiest.low
    rivals = [row.element for row in loads if row is not busiest and (row.high or row.mean) >= least]
    return Bottleneck(busiest, worst if worst and lost[worst] else None, rivals)


def _lost_h(rows: Lookup, scenario: str, task: str) -> float:
    return rows.mean(scenario, "wait", task) * rows.mean(scenario, "visits", task)


def process(results: Results, say: Language) -> Section:
    rows, plans, shown = Lookup(results._summary.results), results.study._plans, _shown(results)
    edges = _edges(max((row.mean for row in rows.of("wait") if row.scenario in shown), default=0))
    explained = say(
        "A task's colour and black label give its mean wait, which includes hours off shift and waiting "
        "for parts. A blue number on an arrow is how often a finished unit took it."
    )
    blocks: list[Block] = [Paragraph(explained)]
    for name in shown:
        blocks += _Sheet(results, name, rows, edges, say).blocks()
    if tasks := sorted(rows.nonzero("wait"), key=lambda task: -_most_lost_h(rows, list(plans), task)):
        cells = [[task, *map(number, rows.across(plans, "wait", task))] for task in tasks[:_LONGEST_WAITS]]
        headings = [say("Task"), *(scenario_name(name, say) for name in plans)]
        note = say("The tasks at which a unit loses most time. The workbook has all of them.")
        blocks.append(Table(say("Mean wait, h"), headings, cells, note * (len(tasks) > _LONGEST_WAITS)))
    return Section(say("The process"), blocks)


def _most_lost_h(rows: Lookup, scenarios: list[str], task: str) -> float:
    return max(_lost_h(rows, name, task) for name in scenarios)


def _shown(results: Results) -> list[str]:
    """The base, the leader, and the first scenario on each other diagram."""
    plans, decision = results.study._plans, results._summary.decision
    shown = list(dict.fromkeys([BASE, decision.best if decision else BASE]))
    for name, plan in plans.items():
        if _files(plan) not in [_files(plans[each]) for each in shown]:
            shown.append(name)
    return shown


def _files(plan: Plan) -> set[str]:
    model = plan.wiring.whole
    return {model.file, *(node.file for node in model.nodes.values())}


def idef0_of(study: Study, model: ProcessModel) -> tuple[Idef0Model, dict[str, ProcessModel]] | None:
    """The drawing and its details. A study keeps only what it runs, so they are read again, if unchanged."""
    try:
        with reading() as files:
            own = read_diagram(Path(model.file))
            homes = {node.parent: node.file for node in model.nodes.values() if node.file}
            inner = {box: read_diagram(Path(file)) for box, file in homes.items() if box in model.nodes}
    except InputError:
        return None
    if isinstance(own, ProcessModel) or set(files.hashes.values()) - set(study._inputs.values()):
        return None
    return by_number(own), {box: each for box, each in inner.items() if isinstance(each, ProcessModel)}


def _edges(longest_h: float) -> list[float]:
    """Round steps between the colours, with the longest wait in the darkest or the one before it."""
    if not longest_h:
        return []
    power = 10.0 ** math.floor(math.log10(longest_h / len(_FILLS)))
    step = max(each * power for each in (1, 2, 2.5, 5, 10) if each * power <= longest_h / 3)
    return [step * at for at in range(1, len(_FILLS))]


@dataclass(frozen=True)
class _Sheet:
    results: Results
    scenario: str
    rows: Lookup
    edges: list[float]
    say: Language

    @property
    def plan(self) -> Plan:
        return self.results.study._plans[self.scenario]

    def blocks(self) -> Iterator[Block]:
        say, model = self.say, self.plan.wiring.whole
        name = (
            say("Base") if self.scenario == BASE else say("Scenario {name}", name=say.quoted([self.scenario]))
        )
        narrow = bottleneck(self.plan, self.scenario, self.rows)
        marks, note = self._marks(narrow), " ".join(self._in_words(narrow))
        if not model.lowered:
            yield Diagram(name, process_svg(model, marks), self._key(), note)
        elif found := idef0_of(self.results.study, model):
            yield from self._sheets(name, *found, marks, note)
        else:
            changed = say(
                "The IDEF0 files have changed or moved since the run; this is the process that ran."
            )
            yield Diagram(name, process_svg(model, marks), self._key(), f"{note} {changed}")

    def _sheets(
        self, name: str, own: Idef0Model, details: dict[str, ProcessModel], marks: dict[str, Mark], note: str
    ) -> Iterator[Diagram]:
        flows = self.results._summary.flows[self.scenario]
        visits = arrow_visits(own, self.plan.wiring, flows) if flows else {}
        sheets = idef0_sheets(own, marks, details, {arrow: self._short(n) for arrow, n in visits.items()})
        if len(sheets) > 1 and len(own.sheets[TOP]) == 1:
            del sheets[0]  # its one box only sums up the next sheet
        for at, (box, svg) in enumerate(sheets):
            title = f"{name}. {box} {own.boxes[box].name}" if box else name
            yield Diagram(title, svg, self._key(), "" if at else note)

    def _marks(self, narrow: Bottleneck | None) -> dict[str, Mark]:
        say, flows = self.say, self.results._summary.flows[self.scenario]
        marks = {id: Mark(badge=self._short(count)) for id, count in flows.items()}
        waits = {
            id: self.rows(self.scenario, "wait", self.plan.labels[id]) for id in self.plan.routes[0].works
        }
        hours = {id: row.mean for id, row in waits.items() if row}
        inside: dict[str, float] = {}
        for id, wait_h in hours.items():
            inside |= {box: max(wait_h, inside.get(box, 0)) for box in self._boxes_over(id)}
        flagged = [narrow.task, *self._boxes_over(narrow.task)] if narrow and narrow.task else []
        for id, wait_h in (hours | inside).items():
            if wait_h:
                words = say("{count} h", count=self._short(wait_h, 2))
                badge = say("up to {wait}", wait=words) if id in inside else words
                flag = say("bottleneck") * (id in flagged)
                marks[id] = Mark(_FILLS[bisect_right(self.edges, wait_h)], badge, flag)
        return marks

    def _boxes_over(self, id: str) -> Iterator[str]:
        """The IDEF0 boxes that hold a task."""
        model = self.plan.wiring.whole
        while model.lowered and (node := model.nodes.get(model.nodes[id].outline or model.nodes[id].parent)):
            id = node.id
            if not node.file:
                yield id

    def _short(self, value: float, digits: int = 3) -> str:
        """Hundredths are enough, unless they would turn something into nothing."""
        rounded = significant(value, max(digits, len(str(int(value))))) if value >= 1 else round(value, 2)
        return self.say.number(rounded) if rounded or not value else "<" + self.say.number(0.01)

    def _key(self) -> list[tuple[str, str]]:
        say = self.say
        if not self.edges:
            return [("", say("No task has to wait."))]
        edges = [say.number(edge) for edge in (0, *self.edges)]
        ranges = [
            *(f"{low}–{high}" for low, high in pairwise(edges)),
            say("{count} or more", count=edges[-1]),
        ]
        return [("", say("Mean wait, h") + ":"), (PAPER, say("none")), *zip(_FILLS, ranges, strict=True)]

    def _in_words(self, narrow: Bottleneck | None) -> Iterator[str]:
        say = self.say
        if not narrow:
            yield say("No resource is used, so none is a bottleneck.")
        else:
            resource, load = say.quoted([narrow.utilisation.element]), say.interval(narrow.utilisation)
            yield say("The busiest resource is {resource}, at {load}.", resource=resource, load=load)
            if narrow.task:
                task = say.quoted([self.plan.labels[narrow.task]])
                yield say(
                    "Of its tasks, units lose most time at {task}, marked as the bottleneck.", task=task
                )
            else:
                yield say("No finished unit had to wait for it.")
            if narrow.rivals:
                yield say("About as busy, or busier: {names}.", names=say.quoted(narrow.rivals))
        parts, queue = (self.rows(self.scenario, "lead_time_part", each) for each in ("parts", "queue"))
        if parts and queue and parts.mean > queue.mean:
            yield say(
                "Supply holds units up more: they wait {parts} for parts, and {queue} in queues.",
                parts=say.amount(parts),
                queue=say.amount(queue),
            )
