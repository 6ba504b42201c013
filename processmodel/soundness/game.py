"""The token game of one unit, without time: its states, and the moves between them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, combinations, count
from typing import NamedTuple

from processmodel.graphs import flood
from processmodel.net import Arc, Handler, Net, Step, spawning

MOST_MAIL = 3  # messages kept for one receiver
SPARE = -1

Scope = tuple[tuple[int, int], ...]
"""A running block: the step and copy of each block around it, from the pool inward."""


class Token(NamedTuple):
    scope: Scope
    place: int
    # Two tokens of one colour in one place are a fault. A non-interrupting handler gives a colour of its own,
    # and a token that is known to be one of several is SPARE.
    colour: int = 0
    copy: int = 0  # above 0, it stands for a running block
    spent: int = 0  # a bit for each of that block's handlers that has had its turn from outside

    @property
    def inside(self) -> Scope:
        return (*self.scope, (self.place, self.copy))


class State(NamedTuple):
    tokens: tuple[Token, ...] = ()
    mail: tuple[str, ...] = ()
    overflowed: frozenset[str] = frozenset()  # receivers with more mail than is counted


class Actor(NamedTuple):
    """A token at a step, or the tokens that a join takes."""

    step: Step
    tokens: tuple[Token, ...]
    idle: bool = False  # a running block with nothing left inside


@dataclass(slots=True)
class Move:
    """A state being changed into the next, with a record of how."""

    actor: Actor | None
    tokens: list[Token]
    mail: list[str]
    overflowed: frozenset[str]
    placed: list[tuple[Token, tuple[str, ...]]] = field(default_factory=list)  # with the nodes passed
    clashes: list[tuple[Token, Token]] = field(default_factory=list)

    @classmethod
    def of(cls, state: State, actor: Actor | None, needs: str = "") -> Move:
        move = cls(actor, list(state.tokens), list(state.mail), state.overflowed)
        if needs:
            move.mail.remove(needs)
        return move

    def state(self) -> State:
        return State(tuple(sorted(self.tokens)), tuple(sorted(self.mail)), self.overflowed)

    def put(self, scope: Scope, arc: Arc, colour: int = 0) -> None:
        if arc.to:
            token = Token(scope, arc.to.index, colour)
            if colour != SPARE and arc.to.matters and token in self.tokens:
                self.clashes.append((token, token := token._replace(colour=SPARE)))
            self.tokens.append(token)
            self.placed.append((token, arc.via))

    def post(self, to: str) -> None:
        if self.mail.count(to) < MOST_MAIL:
            self.mail.append(to)
        else:
            self.overflowed |= {to}

    def clear(self, scope: Scope) -> None:
        self.tokens = [token for token in self.tokens if token.scope[: len(scope)] != scope]

    def trigger(self, block: Token, handler: Handler) -> None:
        colour = block.colour
        if handler.interrupts:
            self.tokens.remove(block)
            self.clear(block.scope if handler.clears else block.inside)
        elif colour != SPARE and handler.arc.to:
            colour = 1 + handler.arc.to.index
            if any(token.colour == colour and token.scope == block.scope for token in self.tokens):
                colour = SPARE
        self.put(block.scope, handler.arc, colour)


class Game:
    def __init__(self, net: Net) -> None:
        self.net = net
        self.steps = net.steps
        self.live = net.live_steps()
        self._spawning = spawning(self.live)
        self._downstream: dict[Step, set[int]] = {}
        # For each place and inclusive join, a bit for each of the join's doors that a token can come to.
        self.reach: dict[int, dict[Step, int]] = {}
        for step in self.live:
            if step.join == "some":
                self._trace_doors(step)

    def _trace_doors(self, join: Step) -> None:
        for bit, door in enumerate(join.doors):
            for step in flood(door.sources, lambda step: () if step is join else step.sources):
                if step.incoming or step.doors:
                    bits = self.reach.setdefault(step.index, {})
                    bits[join] = bits.get(join, 0) | 1 << bit

    def doors_in_reach(self, token: Token, join: Step) -> int:
        return self.reach.get(token.place, {}).get(join, 0)

    def openings(self) -> Iterator[Move]:
        for arcs in self.net.starts:
            move = Move.of(State(), None)
            for arc in arcs:
                move.put((), arc)
            yield move

    def actors(self, state: State) -> list[Actor]:
        """Whatever can move."""
        found: list[Actor] = []
        waiting: dict[tuple[Scope, Step], dict[int, Token]] = {}
        busy = {token.scope for token in state.tokens}
        for token in dict.fromkeys(state.tokens):
            step = self.steps[token.place]
            if step.gate:
                waiting.setdefault((token.scope, step.gate), {})[token.place] = token
            elif token.copy:
                actor = Actor(step, (token,), token.inside not in busy)
                if actor.idle or any(self._firings(state, actor)):
                    found.append(actor)
            elif any(not arc.needs or arc.needs in state.mail for arc in step.out):
                found.append(Actor(step, (token,)))
        for (scope, join), tokens in waiting.items():
            if len(tokens) == len(join.doors) or self._none_to_wait_for(state, scope, join, tokens):
                found.append(Actor(join, tuple(tokens.values())))
        return found

    def _none_to_wait_for(self, state: State, scope: Scope, join: Step, waiting: dict[int, Token]) -> bool:
        if join.join != "some":
            return False
        filled = sum(1 << bit for bit, door in enumerate(join.doors) if door.index in waiting)
        reaches = (self.doors_in_reach(token, join) for token in state.tokens if token.scope == scope)
        return all(not bits or bits & filled for bits in reaches)

    def moves(self, state: State, actor: Actor) -> Iterator[Move]:
        if actor.tokens[0].copy:
            yield from self._block_moves(state, actor)
        elif actor.step.block:
            yield self._open(state, actor, actor.step.block.first)
        else:
            yield from (self._pass(state, actor, arcs) for arcs in _choices(actor.step, state.mail))

    def _open(self, state: State, actor: Actor, first: list[Arc]) -> Move:
        move, token = Move.of(state, actor), actor.tokens[0]
        used = {each.copy for each in state.tokens if each[:2] == token[:2]}
        block = token._replace(copy=next(copy for copy in count(1) if copy not in used))
        move.tokens[move.tokens.index(token)] = block
        move.placed.append((block, ()))
        for arc in first:
            move.put(block.inside, arc)
        return move

    @staticmethod
    def _firings(state: State, actor: Actor) -> Iterator[tuple[Handler, str, int]]:
        """The handlers that can fire, each with the mail that it takes and the turn that it uses up."""
        for at, handler in enumerate(actor.step.handlers):
            if handler.needs in state.mail:
                yield handler, handler.needs, 0
            if handler.outside and not actor.tokens[0].spent >> at & 1 and (actor.idle or not handler.at_end):
                yield handler, "", 1 << at

    def _block_moves(self, state: State, actor: Actor) -> Iterator[Move]:
        block = actor.tokens[0]
        if actor.idle:
            move = Move.of(state, actor)
            move.tokens.remove(block)
            move.put(block.scope, actor.step.out[0], block.colour)
            yield move
        for handler, needs, turn in self._firings(state, actor):
            move, after = Move.of(state, actor, needs), block._replace(spent=block.spent | turn)
            move.tokens[move.tokens.index(block)] = after
            move.trigger(after, handler)
            yield move

    def _pass(self, state: State, actor: Actor, arcs: Sequence[Arc]) -> Move:
        step, scope = actor.step, actor.tokens[0].scope
        move = Move.of(state, actor, arcs[0].needs)
        for token in actor.tokens:
            move.tokens.remove(token)
        if step.has_effect and not self._act(move, step, scope):
            return move
        colours = {token.colour for token in actor.tokens}
        colour = colours.pop() if len(colours) == 1 else SPARE
        late = [arc for arc in arcs if arc in self._spawning and self._follows_another(move, scope, arc)]
        for arc in arcs:
            move.put(scope, arc, SPARE if arc in late else colour)
        return move

    def _follows_another(self, move: Move, scope: Scope, arc: Arc) -> bool:
        """Whether an earlier pass of the loop has left a token down this branch."""
        if not arc.to:
            return False
        if arc.to not in self._downstream:
            self._downstream[arc.to] = {step.index for step in flood([arc.to], Step.onward)}
        return any(token.scope == scope and token.place in self._downstream[arc.to] for token in move.tokens)

    def _act(self, move: Move, step: Step, scope: Scope) -> bool:
        """Send, throw and terminate; gives whether the token outlives that."""
        for to in step.posts:
            move.post(to)
        for arc in step.opens:
            move.put((), arc)
        if step.throws and not self._throw(move, step, scope):
            return False
        if step.terminates:
            move.clear(scope[: len(scope) + 1 - step.terminates])
        return not step.terminates

    def _throw(self, move: Move, step: Step, scope: Scope) -> bool:
        for depth in range(len(scope), 0, -1):
            for handler in self.steps[scope[depth - 1][0]].handlers:
                if handler.node in step.catchers:
                    move.trigger(next(each for each in move.tokens if each.inside == scope[:depth]), handler)
                    return not handler.interrupts
        if step.aborts:
            move.clear(scope[:1])
        return not step.aborts


def _choices(step: Step, mail: Sequence[str]) -> Iterable[Sequence[Arc]]:
    """The sets of arcs on which a token can leave."""
    if step.split == "all":
        return [step.out]
    if step.split == "one":
        return [[arc] for arc in step.out if not arc.needs or arc.needs in mail]
    certain, optional, default = (
        [arc for arc in step.out if arc.mode == mode] for mode in ("certain", "optional", "default")
    )
    # The extremes come first, for they show the most in a search that is cut short.
    sizes = sorted(range(1, len(optional) + 1), key=lambda size: min(size, len(optional) + 1 - size))
    subsets = chain.from_iterable(combinations(optional, size) for size in sizes)
    return chain([certain + default] if certain or default else [], ([*certain, *each] for each in subsets))
