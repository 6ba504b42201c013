"""Expected counts for one choice of every unknown figure, block by block from the inside out."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from random import Random

import networkx as nx

from processmodel.graphs import flood, graph_of
from processmodel.net import Arc, Block, Handler, Net, Step, targets
from processmodel.visits.concurrency import Concurrency
from processmodel.visits.doubts import Doubts
from processmodel.visits.equations import solve


@dataclass
class Tally:
    """What one run of a block, or one token at a step, comes to. NaN is unknown."""

    counts: dict[Step, float] = field(default_factory=dict)  # of the steps inside, at any depth
    thrown: dict[Step, float] = field(default_factory=dict)  # by thrower: what is not caught inside
    done: float = 1.0  # the chance of an ordinary end
    exits: dict[Arc, float] = field(default_factory=dict)  # of a step: the tokens on each of its arcs


def _add(total: dict[Step, float], more: Mapping[Step, float], times: float) -> None:
    if times:
        for step, count in more.items():
            total[step] = total.get(step, 0.0) + (times * count if count else 0.0)


def _scaled(counts: Mapping[Step, float], times: float) -> dict[Step, float]:
    return {step: times * count for step, count in counts.items()} if times else {}


def _inside(block: Block) -> dict[Step, None]:
    return flood(targets(block.first), Step.onward)


class Counting:
    def __init__(
        self, net: Net, doubts: Doubts, shares: Mapping[str, float], repeats: Mapping[str, float], seed: int
    ) -> None:
        self.guessed = False  # some figure was unknown, and a random one stood in for it
        self._net, self._doubts, self._shares, self._repeats = net, doubts, shares, dict(repeats)
        self._nodes = net.wiring.model.nodes
        self._random = Random(seed)
        self._blocks: dict[Block, Tally] = {}
        self._cut_short: set[Step] = set()
        live = net.live_steps()
        self._handlers = {handler.node: handler for step in live for handler in step.handlers}
        blocks = {step.block: None for step in live if step.block}
        nesting = graph_of(blocks, lambda block: [step.block for step in _inside(block) if step.block])
        for block in nx.dfs_postorder_nodes(nesting):
            self._blocks[block] = self._block(block)

    def visits(self) -> dict[str, float]:
        """Per unit, by node."""
        started: dict[Step, float] = defaultdict(float)
        for arc in self._net.starts[0]:
            if arc.to:
                started[arc.to] += 1
        pools = flood(started, lambda pool: [to for to, _ in self._opened(pool)])
        counts: dict[Step, float] = {}
        for pool, times in solve(started, {pool: self._opened(pool) for pool in pools}).items():
            _add(counts, self._inner(pool).counts, times)
        visits = dict.fromkeys(self._nodes, 0.0)
        for step, count in counts.items():
            if step.counts and count:
                visits[step.node] += count * (math.nan if step in self._cut_short else self._passes(step))
        return visits

    def _opened(self, pool: Step) -> list[tuple[Step, float]]:
        counts = self._inner(pool).counts
        return [(arc.to, count) for step, count in counts.items() for arc in step.opens if arc.to]

    def _guess(self) -> float:
        self.guessed = True
        return self._random.uniform(0.25, 0.75)

    def _is_repeated(self, step: Step) -> bool:
        return step.counts and bool(self._nodes[step.node].loop) and self._nodes[step.node].variant != "event"

    def _passes(self, step: Step) -> float:
        if not self._is_repeated(step):
            return 1.0
        if step.node not in self._repeats:
            self._repeats[step.node] = 1 + self._guess()
        return self._repeats[step.node]

    def _inner(self, step: Step) -> Tally:
        if not step.block:
            return Tally()
        return self._blocks.get(step.block) or self._recursive(step.block)

    @staticmethod
    def _recursive(block: Block) -> Tally:
        """A block that is met again inside itself."""
        inside = flood(_inside(block), lambda step: _inside(step.block) if step.block else ())
        thrown = {step: math.nan for step in inside if step.throws}
        return Tally(dict.fromkeys(inside, math.nan), thrown, math.nan)

    def _catchers(self, thrower: Step) -> list[Handler]:
        return [self._handlers[id] for id in thrower.catchers if id in self._handlers]

    def _ends_block(self, thrower: Step) -> bool:
        return thrower.aborts or any(handler.interrupts for handler in self._catchers(thrower))

    def _is_two_faced(self, thrower: Step) -> bool:
        """Whether an escalation interrupts for some callers of its process and not for others."""
        if thrower.aborts or not self._ends_block(thrower):
            return False
        catchers = self._net.wiring.catchers(self._nodes[thrower.node])
        return not all(each and each.interrupting for each in catchers)

    def _block(self, block: Block) -> Tally:
        tallies = {step: self._step(step) for step in _inside(block)}
        holding = {s for s, t in tallies.items() if s.index in self._doubts.holding or math.isnan(t.done)}
        faulty = holding | {step for step in tallies if step.index in self._doubts.doubled}
        cancelling = {step for step, tally in tallies.items() if self._cancels(step, tally)}
        concurrency = Concurrency(block.first, tallies, cancelling, faulty)
        counts = self._solved(block, tallies, concurrency)
        total = Tally(dict(counts))
        for step, count in counts.items():
            _add(total.counts, tallies[step].counts, count)
            _add(total.thrown, tallies[step].thrown, count)
        ending = [thrower for thrower in total.thrown if self._ends_block(thrower)]
        for thrower in ending:
            if math.isnan(total.thrown[thrower]):
                total.thrown[thrower] = self._guess() / len(ending)
        total.done = 1 - math.fsum(total.thrown[thrower] for thrower in ending)
        total.done = 0.0 if abs(total.done) < 1e-14 else total.done
        if not holding.isdisjoint(counts) or math.inf in counts.values():
            total.done = math.nan
        return total

    def _cancels(self, step: Step, tally: Tally) -> bool:
        """Whether a token here can put an end to the others in its block."""
        from_within = step.block and step.handlers and any(s.terminates > 1 for s in _inside(step.block))
        return bool(step.terminates or from_within or any(map(self._ends_block, tally.thrown)))

    def _solved(
        self, block: Block, tallies: dict[Step, Tally], concurrency: Concurrency
    ) -> dict[Step, float]:
        inflow: dict[Step, float] = defaultdict(float)
        gains: dict[Step, list[tuple[Step, float]]] = {step: [] for step in tallies}
        for arc in block.first:
            if arc.to:
                inflow[arc.to] += 1
        for join, origin in concurrency.origins.items():
            if origin:
                gains[origin].append((join, 1.0))
            else:
                inflow[join] += 1
        for step, tally in tallies.items():
            gains[step] += [(arc.to, gain) for arc, gain in tally.exits.items() if arc.to]
            if (gate := step.gate) and gate not in concurrency.origins:
                held = gate.index in self._doubts.holding
                # Each door of a parallel join that never holds a token sees as many as the join does.
                gain = math.nan if held else float(gate.join == "some" or step is gate.doors[0])
                gains[step].append((gate, gain))
        timed = concurrency.timed
        return solve(
            {step: math.nan if step in timed else count for step, count in inflow.items()},
            {
                step: [(to, math.nan if to in timed and gain else gain) for to, gain in fed]
                for step, fed in gains.items()
            },
        )

    def _step(self, step: Step) -> Tally:
        if step.block:
            return self._guarded(step, self._repeated(step))
        tally = Tally(thrown={step: 1.0} if step.throws else {})
        if step.throws and self._is_two_faced(step):
            tally.done = math.nan
            tally.exits = dict.fromkeys(step.out, math.nan)
        elif step.index in self._doubts.holding and not step.doors:
            tally.exits = dict.fromkeys(step.out, math.nan)
        elif not (step.throws and self._ends_block(step)):
            tally.exits = self._split(step)
        return tally

    def _split(self, step: Step) -> dict[Arc, float]:
        if step.split == "all" or (len(step.out) == 1 and not step.out[0].flow):
            return dict.fromkeys(step.out, 1.0)
        known = {arc: self._shares[arc.flow] for arc in step.out if arc.flow in self._shares}
        # A share sends the token down its branch whether or not the message is ever going to come.
        known |= {arc: math.nan for arc in known if arc.needs}
        unknown = [arc for arc in step.out if arc not in known]
        if step.split == "some":
            return known | {arc: 1.0 if arc.mode == "certain" else self._guess() for arc in unknown}
        weights = [self._guess() for _ in unknown] if len(unknown) > 1 else [1.0] * len(unknown)
        rest = 1 - math.fsum(known.values())
        rest = 0.0 if rest < 1e-14 else rest
        return known | {arc: rest * each / sum(weights) for arc, each in zip(unknown, weights, strict=True)}

    def _repeated(self, step: Step) -> Tally:
        once, passes = self._inner(step), self._passes(step)
        ending = [thrower for thrower, count in once.thrown.items() if count and self._ends_block(thrower)]
        if not (ending and passes and self._is_repeated(step)):
            return Tally(
                _scaled(once.counts, passes), _scaled(once.thrown, passes), once.done if passes else 1
            )
        self._cut_short.add(step)
        # An error cuts the passes short, by how much depends on more than their mean number.
        thrown = _scaled(once.thrown, math.nan) | {each: self._guess() / len(ending) for each in ending}
        done = math.nan if math.isnan(once.done) else 1 - sum(thrown[each] for each in ending)
        return Tally(_scaled(once.counts, math.nan), thrown, done)

    def _guarded(self, step: Step, inner: Tally) -> Tally:
        """A block's tally once its handlers have taken their part."""
        exits = {handler.arc: 0.0 for handler in step.handlers}
        counts, thrown, done = inner.counts, dict(inner.thrown), inner.done
        for handler in step.handlers:
            if handler.needs or (handler.outside and not handler.at_end):
                exits[handler.arc] = chance = self._guess()
                if handler.interrupts:
                    exits = {arc: gain * (1 - chance) for arc, gain in exits.items()} | {handler.arc: chance}
                    counts, done = _scaled(counts, math.nan), done * (1 - chance)
                    thrown = _scaled(thrown, 1 - chance)
        for thrower in list(thrown):
            if catcher := next((each for each in step.handlers if each.node in thrower.catchers), None):
                exits[catcher.arc] += thrown.pop(thrower)
        late = [handler for handler in step.handlers if handler.at_end]
        for handler in late:
            exits[handler.arc] += done * self._shares[handler.node]
        done *= 1 - math.fsum(self._shares[handler.node] for handler in late if handler.interrupts)
        return Tally(counts, thrown, inner.done, exits | {step.out[0]: done})
