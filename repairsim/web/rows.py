"""What a form's table lists for one study: its rows, and the names that it offers."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from processmodel import idef0
from processmodel.errors import InputError
from repairsim.web.forms import ARRIVALS, BRANCHES, EVENTS, RESOURCES, TASKS, Table
from repairsim.web.review import Review
from repairsim.web.splicing import Place
from simulation.experiment import BASE
from simulation.plan.directory import Directory


def offered(section: str, review: Review, scenario: str) -> list[str]:
    if section == "tasks":
        return [name for _, name in rows_of(TASKS, review, scenario)]
    return review.draft.entries(scenario, (section,))


def unshown_keys(table: Table, row: Place, review: Review, scenario: str) -> list[str]:
    """The keys of a row for which this table has no field."""
    keys = [column.key for column in table.columns]
    if not (table.names and all(keys)):
        return []
    return [key for key in review.draft.entries(scenario, row) if key not in keys]


def rows_of(table: Table, review: Review, scenario: str) -> list[Place]:
    """Those that the study gives, in its order, and then the diagram's other elements."""
    draft, given = review.draft, [Place()]
    for part in table.parts:
        given = [
            (*place, name)
            for place in given
            for name in (draft.entries(scenario, place) if part == "*" else [part])
        ]
    directory = draft.directories.get(scenario) or draft.directories.get(BASE)
    found: dict[Place, Place] = {}
    for row in (*given, *(_drawn(table, directory, review) if directory else ())):
        found.setdefault(draft.canonical(row), row)
    groups = list(dict.fromkeys(key[:2] for key in found))
    return [found[key] for key in sorted(found, key=lambda key: groups.index(key[:2]))]


def _drawn(table: Table, directory: Directory, review: Review) -> Iterator[Place]:
    wiring = directory.wiring
    works = [node for node in wiring.model.nodes.values() if wiring.is_work(node)]
    if table is TASKS:
        yield from (("tasks", directory.name_for("tasks", node.id)) for node in works)
    elif table is RESOURCES:
        yield from (
            ("resources", name) for node in works for name in node.mechanisms or node.lanes[:1] if name
        )
    elif table is ARRIVALS:
        yield from (("arrivals", directory.name_for("arrivals", entry.id)) for entry in wiring.entries)
    elif table is EVENTS:
        events = (
            id for id, node in wiring.model.nodes.items() if node.kind in ("catch", "end") and node.name
        )
        yield from (("events", directory.name_for("events", id)) for id in events)
    elif table is BRANCHES:
        yield from _branches(directory, review)


def _branches(directory: Directory, review: Review) -> Iterator[Place]:
    wiring = directory.wiring
    for id, node in wiring.model.nodes.items():
        # An IDEF0 model's own gateways are made from the study, so only those of its details are drawn ones.
        if wiring.splits(node) in ("one", "some") and (node.file or not wiring.model.lowered):
            gateway, branches = directory.name_for("gateways", id), directory.branches(id)
            yield from (("gateways", gateway, branches.name_for(flow.id)) for flow in wiring.outgoing[id])
    if isinstance(review.diagram, idef0.Idef0Model) and not review.draft.shown(BASE, ("details",)):
        with suppress(InputError):  # loading the study reports it
            for box, arrows in idef0.feedback_names(review.diagram).items():
                yield from (("gateways", box, arrow) for arrow in arrows)
