"""Putting what the search found into words."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import takewhile

import networkx as nx

from processmodel.graphs import flood
from processmodel.names import quoted
from processmodel.net import Step
from processmodel.soundness.game import Move, Token
from processmodel.soundness.paths import LONGEST, History
from processmodel.soundness.search import MOST_CHOICES, MOST_DEPTH, Search, Visit
from processmodel.soundness.verdict import Fault
from processmodel.wiring import Wiring

_SKIPPED = {
    "states": "what lies beyond the first {states:,} states of a unit",
    "tokens": "what happens once more tokens pile up at {node}",
    "calls": f"calls through {{node}} nested more than {MOST_DEPTH} deep",
    "choices": f"more than {MOST_CHOICES:,} combinations of the branches of {{node}}",
    "mail": "what happens when many messages queue for {node}",
    "rounds": "the later rounds of the timer {node}",
}


def named(wiring: Wiring, *ids: str, most: int = 5) -> str:
    model = wiring.model
    return quoted((model.labels.get(id) or model.processes[id].name or id for id in ids), most)


def left_out(search: Search) -> str:
    wiring = search.game.net.wiring
    parts = [
        _SKIPPED[what].format(states=len(search.visits), node=node and named(wiring, node))
        for what, node in search.skipped.items()
    ]
    return f"The search for faults gave up, and left out {'; '.join(parts)}." if parts else ""


class Reports:
    def __init__(self, search: Search) -> None:
        self.search, self.game = search, search.game
        self.wiring = search.game.net.wiring
        self.nodes = self.wiring.model.nodes
        self._upstream: dict[str, set[str]] = {}
        self._causes: nx.DiGraph[str] | None = None

    def faults(self) -> list[Fault]:
        """One of each kind for each place."""
        clashes = (self._clash(*found) for found in self.search.clashes.values())
        loops = {tuple(loop): visit for visit, loop in reversed(self.search.endless)}
        endless = (self._endless(visit, list(loop)) for loop, visit in loops.items())
        found: dict[tuple[str, str], Fault] = {}
        for fault in (*endless, *self._deadlocks(), *clashes):
            found.setdefault((fault.kind, fault.elements[0]), fault)
        return list(found.values())

    def _name(self, *ids: str) -> str:
        return named(self.wiring, *ids)

    def _before(self, id: str) -> set[str]:
        """The nodes from which a token or a message can come to this one."""
        if self._causes is None:
            self._causes = self.wiring.spread.copy()
            sent = self.wiring.audience.items()
            self._causes.add_edges_from((source, to) for source, ids in sent for to in ids)
        if id not in self._upstream:
            self._upstream[id] = set(flood([id], self._causes.predecessors))
        return self._upstream[id]

    def _deadlocks(self) -> Iterator[Fault]:
        """Each is reported where it begins, not where others wait for it in turn."""
        reported = set()
        for visit in self.search.stuck:
            waiting = {self.game.steps[each.place].node: each for each in visit.state.tokens if not each.copy}
            blame = {
                id: len(waiting.keys() & set().union(*map(self._before, self._awaited(visit, token))) - {id})
                for id, token in waiting.items()
            }
            first = min(waiting, key=blame.__getitem__)
            if first not in reported:
                reported.add(first)
                yield self._deadlock(visit, waiting[first], [id for id in waiting if id != first])

    def _awaited(self, visit: Visit, token: Token) -> list[str]:
        """The nodes from which a stuck token lacks another token or a message."""
        step = self.game.steps[token.place]
        if step.gate:
            filled = {each.place for each in visit.state.tokens if each.scope == token.scope}
            empty = (door for door in step.gate.doors if door.index not in filled)
            return list(dict.fromkeys(door.sources[0].node for door in empty))
        needs = {arc.needs for arc in step.out}
        return [source for source, ids in self.wiring.audience.items() if needs.intersection(ids)]

    def _deadlock(self, visit: Visit, token: Token, others: list[str]) -> Fault:
        step, awaited = self.game.steps[token.place], self._awaited(visit, token)
        place, lacking = self._name(step.node), self._name(*awaited)
        if step.gate:
            came = self._name(step.sources[0].node)
            cause = f"A unit can wait for ever at {place}: it has come from {came}"
            cause += f", and nothing comes from {lacking}"
            remedy = (
                "A parallel gateway waits for all its incoming flows. Merge alternatives and loops with an "
                "exclusive gateway, and optional branches with an inclusive one."
                if step.gate.join == "all"
                else "Close each split with a gateway of its own, so that joins do not wait for each other."
            )
        else:
            signal = all(self.nodes[arc.needs].trigger("signal") for arc in step.out)
            what = f"a {'signal' if signal else 'message'} from {lacking}" if awaited else "an event"
            cause = f"A unit can wait for ever at {place} for {what} that does not come"
            remedy = (
                "Send it on every path, or add another way on: an event gateway with a timer, for one. "
                "A message leaves only when its sender has finished."
            )
        cause += f". It then also waits at {self._name(*others)}." if others else "."
        path = History(self.game, visit).path(token)
        return Fault("deadlock", (step.node, *others), tuple(path[-LONGEST:]), cause, remedy)

    def _clash(self, visit: Visit | None, move: Move, tokens: tuple[Token, Token]) -> Fault:
        history = History(self.game, visit, move)
        one, other = map(history.chain, tokens)
        shared = _common(zip(one, other, strict=False))
        fork = one[shared - 1].node
        tails = [history.nodes(each[shared:]) for each in (one, other)]
        together = _common(zip(*map(reversed, tails), strict=False))
        merge = tails[0][-together]
        longer = max(tails, key=len)
        path = history.nodes(one[:shared]) + longer[: len(longer) - together + 1]
        path = [id for at, id in enumerate(path) if not at or id != path[at - 1]]
        split, place = self._name(fork), self._name(merge)
        if len(self.wiring.incoming[merge]) > 1 and self.wiring.joins(self.nodes[merge]) == "any":
            cause = (
                f"{split} can start several branches at once, and they meet at {place} without being joined, "
                "so a unit passes it more than once."
            )
            remedy = (
                f"Join the branches with a parallel or inclusive gateway before {place}; "
                "or, if only one is meant to be taken, split them with an exclusive gateway."
            )
        else:
            cause = (
                f"{split} can start several branches at once, and they are not all joined, "
                f"so a unit can come to {place} a second time while it is still there."
            )
            remedy = "Join all the branches before the flow goes on or loops back."
        elements = (merge, fork) if fork in self.nodes and fork != merge else (merge,)
        return Fault("lack_of_synchronisation", elements, tuple(path[-LONGEST:]), cause, remedy)

    def _endless(self, visit: Visit, loop: list[Step]) -> Fault:
        inside = set(loop)
        arcs = [arc for step in loop for arc in step.exits() if arc.to in inside]
        held = {step.node for step in loop} | {id for arc in arcs for id in arc.via}
        token = next(each for each in visit.state.tokens[::-1] if self._stands_at(each, inside))
        path = History(self.game, visit).path(token)
        path = path[: next((at + 1 for at, id in enumerate(path) if id in held), len(path))]
        ids = [id for id in flood(path[-1:], self.wiring.spread.successors) if id in held]
        ids += [id for id in self.nodes if id in held and id not in ids]
        calls = [id for id in ids if self._calls_itself(id, held)]
        if calls:
            cause = (
                f"{self._name(calls[0])} calls a process that always comes back to this call, without end."
            )
            remedy = "Give the called process a path to its end that does not make the call."
        else:
            cause, remedy = self._loop_words(ids, loop)
        elements, shown = tuple(dict.fromkeys(calls + ids)), tuple(self._round(path, held)[-LONGEST:])
        return Fault("no_exit", elements, shown, cause, remedy, fatal=True)

    def _loop_words(self, ids: list[str], loop: list[Step]) -> tuple[str, str]:
        inside = set(loop)
        cause = f"A unit can be caught for ever in the loop through {self._name(*ids)}"
        remedy = "Add an exclusive gateway with a branch that leaves the loop."
        if awaited := [arc.needs for step in loop for arc in step.out if arc.needs and arc.to not in inside]:
            cause += f", when what {self._name(*awaited)} waits for does not come."
            return cause, "Send it on every path, or add a branch that gives up and leaves the loop."
        forks = [s.node for s in loop if s.split == "all" and sum(arc.to in inside for arc in s.out) > 1]
        if forks and not any(step.doors for step in loop):
            cause += f", and its tokens multiply at {self._name(*forks)}."
            return cause, f"{remedy} Join parallel branches before the flow loops back."
        return f"{cause}, which has no exit that it can take.", remedy

    def _stands_at(self, token: Token, steps: set[Step]) -> bool:
        step = self.game.steps[token.place]
        return step in steps or step.gate in steps

    def _calls_itself(self, id: str, held: set[str]) -> bool:
        def called(process: str) -> list[str]:
            calls = (each for each in held if each in self.nodes and self.nodes[each].calls)
            return [self.nodes[each].calls for each in calls if self.wiring.model.process_of(each) == process]

        node = self.nodes[id]
        return bool(node.calls) and self.wiring.model.process_of(id) in flood([node.calls], called)

    def _round(self, path: list[str], held: set[str]) -> list[str]:
        """The path, carried once round the loop at which it ends."""
        graph = self.wiring.spread
        if not path:
            return path
        ways = nx.single_source_shortest_path(graph.subgraph(held), path[-1]) if path[-1] in held else {}
        back = [ways[id] for id in graph.predecessors(path[-1]) if id in ways]
        return path + min(back, key=len)[1:] + path[-1:] if back else path


def _common(pairs: Iterable[tuple[object, object]]) -> int:
    return sum(1 for _ in takewhile(lambda pair: pair[0] == pair[1], pairs))
