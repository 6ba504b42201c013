"""A first study for a diagram: every task, gateway, event and lane, listed to be filled in."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import bpmn
from processmodel import idef0
from processmodel.errors import InputError
from processmodel.model import Node
from processmodel.names import fold
from repairsim.diagrams import read_diagram
from repairsim.files import read_bytes
from repairsim.loading import FORMAT, is_study, load
from simulation.experiment import BASE
from simulation.plan.activities import USUAL_INSTANCES, USUAL_REPEAT, USUAL_TIME, USUAL_TIME_TEXT
from simulation.plan.directory import Directory
from simulation.plan.plan import Plan
from simulation.plan.supply import USUAL_INTERVAL_H

_OPENING = """\
# This study runs as it is, on made-up figures. Each is marked `assumed` and reported as such:
# replace it with your own and remove the word. A time always needs its unit (s, min, h, d, week, year)
# and may be a distribution, such as triangular(20 min, 30 min, 50 min) or lognormal(4 h, 2 h)."""
_EMBEDDED = """\
# The figures in the diagram's own simulation data apply. What is written here is merged over them:
# a value replaces the diagram's, and null removes one."""
_CLOSING = """
# Let tolerances decide the routing: give units sizes, let tasks make and inspect them,
# and write conditions such as `good: journal.ok` under a gateway in place of shares.
# dimensions:
#   journal: {size: 50h9}
# gauges:
#   micrometer: {sigma: 0.002}

# Each scenario lists only what it changes.
# scenarios:
#   more people:
#     resources:
#       fitter: {count: 4}
"""


def study_for(diagram: Path, folder: Path) -> str:
    """The text of a study, to be saved in `folder`."""
    if is_study(diagram):
        raise InputError("this is a study already", "Name its diagram instead.", file=str(diagram))
    study = load(diagram)
    if study.model.lowered and isinstance(drawn := read_diagram(diagram), idef0.Idef0Model):
        embedded, writer = None, _Writer(study._plans[BASE], {}, idef0.feedback_names(drawn))
    else:
        embedded = bpmn.embedded(read_bytes(diagram), study.model)
        writer = _Writer(study._plans[BASE], embedded.study if embedded else {})
    try:
        path = Path(os.path.relpath(diagram, folder))
    except ValueError:  # on another drive
        path = diagram.absolute()
    heading = [f"format: {FORMAT}", f"name: {_text(study.name)}", f"model: {_text(path.as_posix())}"]
    return "\n".join([_EMBEDDED if embedded else _OPENING, *heading, *writer.sections(), _CLOSING])


def _text(text: str) -> str:
    """Text as YAML, in quotes unless it is sure to stay text without them."""
    safe = re.fullmatch(r"[^\W\d]([\w ()./?-]*[\w).?])?", text) and text.lower() not in (
        "null",
        "true",
        "false",
    )
    return text if safe else json.dumps(text, ensure_ascii=False)


def _dumped(data: Any, indent: str = "  ") -> Iterator[str]:
    for key, value in data.items():
        if isinstance(value, dict) and value:
            yield f"{indent}{_text(key)}:"
            yield from _dumped(value, indent + "  ")
        else:
            yield f"{indent}{_text(key)}: {_text(value) if isinstance(value, str) else json.dumps(value)}"


class _Writer:
    def __init__(
        self, plan: Plan, embedded: dict[str, Any], feedback: dict[str, list[str]] | None = None
    ) -> None:
        """`feedback` is given for an IDEF0 model: the arrows that return from each box."""
        self.plan, self.feedback = plan, feedback
        self.wiring, self.route = plan.wiring, plan.routes[0]
        self.nodes = plan.wiring.model.nodes
        self.directory = Directory(plan.wiring)
        self.embedded = self.directory.readable(embedded)

    def sections(self) -> Iterator[str]:
        usual_run = [
            "  length: 1 year  # measured, after the warm-up",
            "  warmup: 30 d",
            "  replications: 10",
        ]
        needs = "a task needs one of the resource that has its lane's name"
        if self.feedback is not None:
            needs = "a box needs one of each resource named by its mechanisms"
        sections = (
            ("run", "", list(_dumped(self.embedded["run"])) if "run" in self.embedded else usual_run),
            ("resources", needs, self._resources()),
            ("arrivals", "", self._arrivals()),
            ("tasks", "also: needs, cost, takes, makes, inspects", self._tasks()),
            ("events", "", self._events()),
            ("gateways", "a branch is a share, a condition, or `otherwise`", self._gateways()),
        )
        for name, remark, lines in sections:
            if listed := list(lines):
                yield from ("", f"{name}:" + (f"  # {remark}" if remark else ""), *listed)

    def _entry(self, section: str, id: str, lines: list[str]) -> Iterator[str]:
        """An element with the diagram's own figures, or else these lines."""
        name = self.directory.name_for(section, id)
        label = self.nodes[id].name if id in self.nodes else ""
        own = self.embedded.get(section, {}).get(name)
        body = list(_dumped(own, "    ")) if own else [f"    {line}" for line in lines]
        blank = " {}" if all(line.lstrip().startswith("#") for line in body) else ""
        yield f"  {_text(name)}:{blank}" + (f"  # {label}" if label and label != name else "")
        yield from body

    def _resources(self) -> Iterator[str]:
        own = self.embedded.get("resources", {})
        yield from _dumped(own)
        names = [
            name for id in self.route.works for name in self.nodes[id].mechanisms or self.nodes[id].lanes[:1]
        ]
        drawn = [*names, *(lane.name for lane in self.wiring.model.lanes)]
        for name in {
            fold(name): name for name in drawn if name and fold(name) not in map(fold, own)
        }.values():
            # A task an hour and a unit every few hours: this many keep any lane about half busy.
            count = 1 + int(2 * names.count(name) * USUAL_TIME.mean / USUAL_INTERVAL_H)
            line = f"{_text(name)}: {{count: assumed {count}}}  # also: cost: 450/h, calendar"
            yield f"  # {line}" if self.embedded or name not in names else f"  {line}"

    def _arrivals(self) -> Iterator[str]:
        for source in self.plan.sources:
            every = source.spec.every
            text = (
                f"{every.mean:.10g} h" if every and not every.sd else f"exponential({USUAL_INTERVAL_H:g} h)"
            )
            yield from self._entry("arrivals", source.entry.id, [f"every: assumed {text}"])

    def _tasks(self) -> Iterator[str]:
        for id, node in self.nodes.items():
            time = "0 min" if node.variant == "receive" else USUAL_TIME_TEXT
            lines = [f"time: assumed {time}"] * (id in self.route.works) + self._repetition(node)
            if lines:
                yield from self._entry("tasks", id, lines)

    def _repetition(self, node: Node) -> list[str]:
        if node.loop is None:
            return []
        if node.loop.kind == "standard":
            share = 1 if self.route.repeats[node.id].again == 1 else USUAL_REPEAT
            return [f"repeat: assumed {share:.0%}  # the chance of going round again"]
        return [f"instances: assumed {USUAL_INSTANCES}"] * (node.loop.count is None)

    def _events(self) -> Iterator[str]:
        for id, node in self.nodes.items():
            event = self.route.events.get(id)
            if event and event.delay == USUAL_TIME:
                yield from self._entry("events", id, [f"time: assumed {USUAL_TIME_TEXT}"])
            elif self.directory.name_for("events", id) in self.embedded.get("events", {}):
                yield from self._entry("events", id, [])
            elif (
                self.wiring.is_handler(node)
                and self.wiring.from_outside(node)
                and not (event and event.timed)
            ):
                if not node.trigger("compensate"):
                    yield from self._entry(
                        "events", id, ["share: assumed 0%  # how often it happens; or a time"]
                    )
            elif node.kind == "end" and node.name:
                yield from self._entry(
                    "events", id, ["scrap: false  # true if a unit that ends here is lost"]
                )

    def _gateways(self) -> Iterator[str]:
        for box, arrows in (self.feedback or {}).items():
            yield f"  {_text(box)}:"
            yield from (f"    {_text(arrow)}: assumed 0%  # how often work goes back" for arrow in arrows)
        for id in (id for id, node in self.nodes.items() if self.wiring.splits(node) == "race"):
            if id not in self.route.splits:
                yield f"  # {self.plan.labels[id]}: the first event wins; give their times under events"
        for id, split in self.route.splits.items() if self.feedback is None else ():
            names, flows = self.directory.branches(id), self.wiring.outgoing[id]
            rest = split.fallback if split.inclusive else next((f for f in flows if f.default), flows[-1]).id
            lines = [
                f"{_text(names.name_for(flow.id))}: "
                + ("otherwise" if flow.id == rest else f"assumed {100 * split.shares.get(flow.id, 0):.4g}%")
                for flow in flows
            ]
            yield from self._entry("gateways", id, lines)
