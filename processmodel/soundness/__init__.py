"""Finding the modelling faults of a diagram without running it. Private to repairsim."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace

from processmodel.graphs import flood
from processmodel.names import quoted
from processmodel.net import Net, Settled
from processmodel.soundness import structure
from processmodel.soundness.game import Game
from processmodel.soundness.reduction import reduce
from processmodel.soundness.reports import Reports, left_out
from processmodel.soundness.search import Search
from processmodel.soundness.verdict import Fault as Fault
from processmodel.soundness.verdict import Verdict as Verdict
from processmodel.wiring import Entry, Wiring


def check(
    wiring: Wiring,
    entries: Sequence[Entry] | None = None,
    *,
    never: Collection[str] = (),
    always: Collection[str] = (),
    otherwise: Collection[str] = (),
    at_end: Collection[str] = (),
) -> Verdict:
    """The faults that units coming in by these entries, or by the usual ones, can meet.

    The keywords carry what a study has settled, as ids. `never`: flows that are not taken, and handlers that
    nothing outside sets off. `always`: flows of an inclusive split that are always taken. `otherwise`: flows
    of an inclusive split that act as its default. `at_end`: handlers that fire only as their activity ends.
    """
    entries = [entry for entry in wiring.entries if entry.usual] if entries is None else entries
    if not entries and not wiring.entries:
        return Verdict((structure.no_start(wiring),), can_finish=False)
    net = Net(wiring, entries, Settled(*map(frozenset, (never, always, otherwise, at_end))))
    met = {step.node for step in net.live_steps()}
    found: list[Fault] = []
    if any(node.awaits for node in wiring.model.nodes.values()):
        can_finish = None
        gave_up = "Loops were not searched for a way out, because rework here repeats parallel work."
    else:
        search = _searched(net)
        found = [fault for fault in Reports(search).faults() if not _by_rule(wiring, fault)]
        can_finish = True if search.finishes else None if search.skipped else False
        gave_up = left_out(search)
    if found and never:
        found = _blame_study(wiring, entries, found, never)
    faults = [*structure.malformed(wiring, entries, met), *found, *structure.unreachable(wiring, entries)]
    return Verdict(tuple(sorted(faults, key=lambda fault: not fault.fatal)), can_finish, gave_up)


def _by_rule(wiring: Wiring, fault: Fault) -> bool:
    """In IDEF0, rework is meant to run side branches again."""
    top = all(wiring.model.nodes[id].parent in wiring.pools for id in fault.elements)
    return wiring.model.lowered and top and fault.kind == "lack_of_synchronisation" and not fault.fatal


def _searched(net: Net) -> Search:
    reduce(net)
    return Search(Game(net))


def _blame_study(
    wiring: Wiring, entries: Sequence[Entry], faults: list[Fault], never: Collection[str]
) -> list[Fault]:
    """Say so where the diagram by itself does not have the fault."""
    search = _searched(Net(wiring, entries, Settled()))
    if search.skipped:
        return faults
    own = {(fault.kind, id) for fault in Reports(search).faults() for id in fault.elements}
    own |= {
        ("deadlock", search.game.steps[t.place].node) for visit in search.stuck for t in visit.state.tokens
    }
    return [
        fault if (fault.kind, fault.elements[0]) in own else _blamed(wiring, fault, never) for fault in faults
    ]


def _blamed(wiring: Wiring, fault: Fault, never: Collection[str]) -> Fault:
    model = wiring.model
    ruled_out = [
        (flow.source, f"{model.labels[flow.source]} → {flow.name or model.labels[flow.target]}")
        for flow in model.flows
        if flow.id in never
    ]
    ruled_out += [(n.attached_to or id, model.labels[id]) for id, n in model.nodes.items() if id in never]
    around = flood(fault.elements, lambda id: [model.nodes[id].parent] if id in model.nodes else [])
    near = [name for place, name in ruled_out if place in around] if fault.kind == "no_exit" else []
    names = quoted(near or [name for _, name in ruled_out], 5)
    cause = f"{fault.cause} This arises only because the study rules out {names}."
    return replace(fault, cause=cause, remedy="Give that branch or event a share above zero, or a time.")
