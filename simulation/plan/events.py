"""Binding the study's `events` to the diagram's events and receive tasks."""

from __future__ import annotations

import math
import re
from dataclasses import replace
from datetime import timedelta

from calculations.laws import constant
from processmodel.errors import InputError, Key
from processmodel.model import Node
from processmodel.wiring import Wiring
from simulation.plan.activities import USUAL_TIME, USUAL_TIME_TEXT, categorised, checked_time
from simulation.plan.context import Context
from simulation.plan.plan import Occurrence
from simulation.study import schema


def bind_events(
    context: Context, given: dict[str, schema.Event], timed_tasks: set[str]
) -> dict[str, Occurrence]:
    wiring = context.wiring
    named = context.directory.bind("events", given)
    events = {}
    for id, node in wiring.model.nodes.items():
        key, event = named.get(id, (("events", context.label(id)), schema.Event()))
        _refuse_misplaced(context, node, event, key)
        found = Occurrence(
            costs=categorised(event.cost, "scrap" if event.scrap else "other"), scrap=event.scrap
        )
        if wiring.is_handler(node):
            found = _handler(context, node, event, key, _timed(context, node, event, found))
        elif wiring.waits(node):
            found = _wait(context, node, _timed(context, node, event, found), has_time=id in timed_tasks)
        if found != Occurrence():
            events[id] = found
    ends = [id for id, node in wiring.model.nodes.items() if node.kind == "end" and id in context.reached]
    if len(ends) > 1 and not any(event.given("scrap") for event in given.values()):
        for id in ends:
            context.default("a unit counts as good at every end, as none has 'scrap: true'", id)
    for id in wiring.model.nodes:
        _refuse_excess(context, wiring.boundaries[id], events)
    for id in wiring.members:
        _refuse_excess(context, wiring.handlers(id), events)
    return events


def _refuse_misplaced(context: Context, node: Node, event: schema.Event, key: Key) -> None:
    handler = context.wiring.is_handler(node)
    rules = (
        (("time",), handler or context.wiring.waits(node), "an event that waits"),
        (("share", "when"), handler, "a boundary event or the start of an event sub-process"),
        (("repeats",), handler and not node.interrupts, "a non-interrupting event"),
        (("scrap",), node.kind == "end", "an end event"),
    )
    for keys, allowed, sort in rules:
        if not allowed and (wrong := event.given(*keys)):
            cause = f"'{wrong[0]}' is for {sort}, which '{context.label(node.id)}' is not"
            raise InputError(cause, "Remove it, or change the event in the diagram.", key=(*key, wrong[0]))
    if event.share is not None and event.when is not None:
        raise InputError("'share' and 'when' contradict each other", "Keep one.", key=key)


def is_raced(wiring: Wiring, node: Node) -> bool:
    """Whether it follows an event gateway."""
    return any(wiring.splits(wiring.model.nodes[flow.source]) == "race" for flow in wiring.incoming[node.id])


def _timed(context: Context, node: Node, event: schema.Event, found: Occurrence) -> Occurrence:
    """With the study's time, or else the diagram's."""
    trigger = node.trigger("timer")
    timer = trigger.timer if trigger else None
    repeats = event.repeats or (timer.repeats if timer else 1)
    found = replace(found, repeats=repeats if isinstance(repeats, int) else math.inf)
    if event.time is not None:
        return replace(found, delay=checked_time(context, event.time, node.id))
    if timer and timer.hours is not None:
        if re.search(r"\d{4}-\d\d-\d\d", timer.text):
            context.approximated(
                f"only the period of its timer '{timer.text}' is used, not the date", node.id
            )
        return replace(found, delay=constant(timer.hours))
    if timer and timer.date and context.scenario.run.start:
        until_h = (timer.date.replace(tzinfo=None) - context.start) / timedelta(hours=1)
        if until_h < 0:
            context.notes.warn(
                f"The date of '{context.label(node.id)}' is before the run starts, so nothing waits."
            )
        return replace(found, until_h=until_h, repeats=1)
    if timer and timer.text and node.id in context.reached:
        why = "a date, and the study has no run > start" if timer.date else "not an ISO 8601 time"
        context.notes.warn(
            f"The timer '{timer.text}' of '{context.label(node.id)}' is not used: it is {why}."
        )
    return replace(found, repeats=found.repeats if event.repeats else 1)


def _wait(context: Context, node: Node, found: Occurrence, *, has_time: bool) -> Occurrence:
    wiring = context.wiring
    if node.all_triggers and len(node.triggers) > 1:
        context.approximated("it fires on the first of its triggers, not on all", node.id)
    if not wiring.from_outside(node) and found.delay:
        if node.trigger("signal"):
            cause = (
                f"'{context.label(node.id)}' waits for a signal that the diagram throws, so it has no time"
            )
            raise InputError(cause, "Remove 'time'.", key=("events", context.label(node.id)))
        return replace(found, delay=None, transit=found.delay, repeats=1)
    if found.timed or not wiring.from_outside(node):
        return replace(found, repeats=1)
    plain = node.kind == "catch" and not node.triggers and node.id not in wiring.from_pools
    if (has_time or plain) and not is_raced(wiring, node):
        if node.id in wiring.from_pools:
            context.default("no wait for the message, beyond the task's own time", node.id)
        return replace(found, delay=constant(0))
    context.default(f"a wait of {USUAL_TIME_TEXT}", node.id)
    return replace(found, delay=USUAL_TIME)


def _handler(context: Context, node: Node, event: schema.Event, key: Key, found: Occurrence) -> Occurrence:
    chance = context.condition(event.when, (*key, "when")) if event.when else event.share
    found = replace(found, chance=chance)
    if found.repeats == math.inf and found.delay and found.delay.mean == 0 and not node.interrupts:
        raise InputError("this event repeats without end and takes no time", "Give it a time.", key=key)
    if node.trigger("compensate") and len(node.triggers) == 1:
        if event.given("time", "share", "when"):
            raise InputError("compensation is not simulated", "Draw the undoing as ordinary tasks.", key=key)
    elif not found.timed and chance is None and context.wiring.from_outside(node):
        if node.trigger("timer"):
            context.default(f"a wait of {USUAL_TIME_TEXT}", node.id)
            return replace(found, delay=USUAL_TIME)
        context.default("an event from outside never happens, having no time or share", node.id)
    return found


def _refuse_excess(context: Context, handlers: list[Node], events: dict[str, Occurrence]) -> None:
    """Interrupting events that are decided as one activity ends exclude each other."""
    rivals = {node.id: events[node.id] for node in handlers if node.id in events and node.interrupts}
    shares = {id: e.chance for id, e in rivals.items() if isinstance(e.chance, float) and not e.timed}
    if (total := sum(shares.values())) > 1 + 1e-9:
        names = [context.label(id) for id in shares]
        cause = f"the shares of {' and '.join(names)} add up to {total:.0%}, yet only one can interrupt"
        raise InputError(cause, "Keep their sum within 100%.", key=("events", names[-1]))
