"""Checks across the sections of a bound scenario, and warnings about what it leaves unused."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

from processmodel.errors import InputError
from processmodel.names import quoted
from simulation.plan.dimensions import FILLS_TOLERANCE
from simulation.plan.formula import Formula
from simulation.plan.notes import Notes
from simulation.plan.origins import Origins
from simulation.plan.plan import Plan, Route, Work
from simulation.plan.sizing import READINGS


def check(plan: Plan, notes: Notes) -> None:
    works = [(id, work) for route in plan.routes for id, work in route.works.items() if id in plan.reached]
    held = {name for _, work in works for name in work.holds}
    for id, work in works:
        _check_holds(plan, id, work, held)
        _check_batch(plan, id, work)
    _check_stock(plan, works, notes)
    _check_readings(plan, works)
    _note_unused(plan, works, notes)
    _note_approximations(plan, notes)
    _note_yearly_figures(plan, notes)
    _note_unheeded(plan, notes)
    for route in plan.routes:
        _note_new_parts(plan, route, notes)


def _check_holds(plan: Plan, id: str, work: Work, held: set[str]) -> None:
    key = ("tasks", plan.labels[id])
    for name in work.holds:
        resource = plan.resources[name]
        if resource.spec.stops:
            cause = f"this holds '{name}', but resources > {name} can stop, and a held resource cannot"
            raise InputError(cause, "Put it under 'needs' instead.", key=(*key, "holds"))
        if any(work.holds[name] + option.get(name, 0) > resource.count for option in work.options):
            cause = (
                f"'holds' and 'needs' each take '{name}', and resources > {name} has only {resource.count}"
            )
            raise InputError(cause, "A held resource is at hand already: leave it out of 'needs'.", key=key)
    if unheld := [name for name in work.releases if name not in held]:
        cause = f"this releases {quoted(unheld)}, which no task holds"
        raise InputError(cause, "Add 'holds' to an earlier task.", key=(*key, "releases"))


def _check_batch(plan: Plan, id: str, work: Work) -> None:
    if work.batch is None or work.batch.wait is not None:
        return
    caps = {"wip_limit": plan.wip_limit}
    if all(source.spec.fleet for source in plan.sources):
        caps["the fleet under arrivals"] = sum((s.spec.fleet or 0) + s.spec.exchange for s in plan.sources)
    for place, cap in caps.items():
        if cap and cap < work.batch.size:
            cause = f"a batch of {work.batch.size} can never fill, because {place} allows only {cap} units"
            raise InputError(
                cause, "Give the batch a longest 'wait'.", key=("tasks", plan.labels[id], "batch")
            )


def _check_stock(plan: Plan, works: list[tuple[str, Work]], notes: Notes) -> None:
    for name, item in plan.stock.items():
        takers = [plan.labels[id] for id, work in works if name in work.takes]
        if not takers:
            notes.warn(f"No task takes '{name}' from the store.")
        elif not (item.spec.initial or item.spec.order or any(name in work.gives for _, work in works)):
            cause = f"tasks > {takers[0]} takes '{name}', but there is none and none ever comes"
            raise InputError(
                cause, "Give 'initial', or 'reorder_at', 'order' and 'lead_time'.", key=("stock", name)
            )


def _formulas(plan: Plan) -> Iterator[Formula]:
    chances = [source.life_factor for source in plan.sources] + [
        group.when for item in plan.stock.values() for group in item.groups
    ]
    yield from filter(None, chances)
    for route in plan.routes:
        yield from (each for split in route.splits.values() for each in split.conditions.values())
        others = [e.chance for e in route.events.values()] + [r.again for r in route.repeats.values()]
        yield from (each for each in others if isinstance(each, Formula))


def _check_readings(plan: Plan, works: list[tuple[str, Work]]) -> None:
    unread = set(plan.sizing.dimensions) - {name for _, work in works for name in work.inspects}
    for formula in _formulas(plan):
        for subject, attribute in formula.terms:
            if subject in unread and attribute in READINGS:
                cause = f"{subject}.{attribute} is about a reading, but no task inspects '{subject}'"
                remedy = f"Add 'inspects: {{{subject}: {{gauge: …}}}}' to a task, or compare {subject}.size."
                raise InputError(cause, remedy, key=formula.key)


def _note_unused(plan: Plan, works: list[tuple[str, Work]], notes: Notes) -> None:
    used = {name for _, work in works for team in (*work.options, work.holds) for name in team}
    for resource in plan.resources.values():
        for stop in resource.spec.stops.values():
            used |= set(stop.crew)
    if idle := [name for name, resource in plan.resources.items() if name not in used and resource.count]:
        notes.warn(
            f"No task needs {quoted(idle, 50)}. Name a resource under 'needs', or call a lane after it."
        )
    wiring = plan.wiring
    elsewhere = wiring.reached(id for entry in wiring.entries for first in entry.starts for id in first)
    if left := [plan.labels[id] for id in plan.routes[0].works if id in elsewhere - plan.reached]:
        notes.warn(f"No unit comes to {quoted(left, 50)}: none arrives at the start event that leads there.")


def _note_unheeded(plan: Plan, notes: Notes) -> None:
    """What is drawn as if it mattered to the flow, and by the rules does not."""
    wiring, model = plan.wiring, plan.wiring.model
    drawn = [
        m
        for m in model.messages
        if m.source in plan.reached and (m.target in model.nodes or wiring.members[m.target])
    ]
    if deaf := [
        plan.labels.get(m.target) or model.processes[m.target].name for m in drawn if not wiring.receiver(m)
    ]:
        notes.warn(
            f"Nothing waits for the messages to {quoted(dict.fromkeys(deaf), 50)}: only catching events and "
            "receive tasks do."
        )
    for body in dict.fromkeys(
        filter(None, (wiring.body(n) for id, n in model.nodes.items() if id in plan.reached))
    ):
        first = wiring.first_nodes(body)
        if idle := [n.id for n in wiring.members[body] if n.kind == "start" and n.id not in first]:
            others = quoted(plan.labels[id] for id in idle)
            notes.warn(
                f"A sub-process or called process begins only at '{plan.labels[first[0]]}', not at {others}."
            )
    for one, other in combinations(plan.sources, 2):
        if other.entry.starts[0] in one.entry.starts[1:] and one.entry.starts[0] in other.entry.starts[1:]:
            notes.warn(
                f"Each unit that arrives at '{one.label}' or at '{other.label}' runs both of their pools. "
                "If those are the same units, give arrivals at only one."
            )


def _note_yearly_figures(plan: Plan, notes: Notes) -> None:
    if plan.cuts_a_season:
        notes.warn(
            "The work is seasonal but the run is not a whole number of years, so figures per day and per "
            "year are those of the months that it happens to cover."
        )
    can_scrap = any(event.scrap for route in plan.routes for event in route.events.values())
    for source in plan.sources:
        if source.spec.fleet and can_scrap and not plan.prices_scrap:
            notes.default("a scrapped unit of the fleet is replaced at no cost", source.label)


def _note_approximations(plan: Plan, notes: Notes) -> None:
    wiring = plan.wiring
    for id, node in wiring.model.nodes.items():
        how = ""
        if node.trigger("compensate") or node.compensates:
            how = "compensation is not simulated, so nothing is undone"
        elif id not in plan.reached:
            continue
        elif node.kind == "complex":
            how = "a complex gateway runs as an inclusive one"
        elif node.variant == "ad_hoc" and wiring.body(node):
            how = "each activity of an ad hoc sub-process runs once, all starting together"
        elif node.kind == "call" and not wiring.body(node):
            how = (
                f"the process that it calls, '{node.calls}', was not found or is empty, so it runs as a task"
            )
        elif (
            (thrown := wiring.thrown(node)) and thrown.kind != "escalation" and None in wiring.catchers(node)
        ):
            notes.warn(
                f"Nothing catches the {thrown.kind} of '{plan.labels[id]}', so it ends its whole pool."
            )
        if how:
            notes.warn(f"'{plan.labels[id]}' is approximated: {how}.")


def _note_new_parts(plan: Plan, route: Route, notes: Notes) -> None:
    """Report the scatter assumed for a dimension without `arrives`, unless it is always made before use."""
    origins = Origins(plan, route)
    for name, dimension in plan.sizing.dimensions.items():
        if dimension.spec.arrives or not dimension.spec.size.tolerance_um:
            continue
        sites = [id for id, work in route.works.items() if name in work.inspects] + list(
            origins.sorters[name]
        )
        arriving, written = origins.arrivals[name], origins.writers[name]
        met = (origin for id in sites if id not in written for origin in origins.of(id, name))
        if not written or any(origin is arriving for origin in met):
            notes.default(FILLS_TOLERANCE, name)
