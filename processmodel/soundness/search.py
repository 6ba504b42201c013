"""A bounded search of the token game."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from heapq import heappop, heappush

import networkx as nx

from processmodel.graphs import flood, graph_of
from processmodel.net import Step
from processmodel.soundness.endless import endless_loops
from processmodel.soundness.game import Game, Move, State, Token
from processmodel.soundness.independence import Independence, Prospect

MOST_STATES = 10_000
MOST_EFFORT = 1_000_000  # tokens copied and steps looked at, so that large states count for more
MOST_CHOICES = 1024  # ways to leave one inclusive split
MOST_DEPTH = 3  # calls of a process inside itself
_CROWD = 3  # tokens in one place, beyond one for each arc of the widest merge


@dataclass(eq=False, slots=True)
class Visit:
    """A state, and how the search first came to it."""

    state: State
    before: Visit | None
    move: Move
    after: list[Visit] = field(default_factory=list)
    whole: bool = False  # every move from it was tried
    open: bool = False  # some that should have been were not


class Search:
    def __init__(self, game: Game, *, every_order: bool = False) -> None:
        self.game = game
        self.finishes = False
        self.stuck: list[Visit] = []
        # The first at each place.
        self.clashes: dict[int, tuple[Visit | None, Move, tuple[Token, Token]]] = {}
        self.endless: list[tuple[Visit, list[Step]]] = []
        self.skipped: dict[str, str] = {}  # each sort of thing left out, with a node where it happened
        self.visits: dict[State, Visit] = {}
        self._every_order = every_order
        self._independence = Independence(game)
        self._loops = endless_loops(game.live)
        self._crowd = _CROWD + max((len(step.incoming) for step in game.live), default=0)
        self._pending: list[tuple[int, int, Visit]] = []
        self._effort = 0
        for move in game.openings():
            self._add(None, move)
        self._explore()
        while self._revisit_traps():
            self._explore()

    def _add(self, before: Visit | None, move: Move) -> None:
        state = move.state()
        self._effort += 10 + len(state.tokens)
        for clash in move.clashes:
            self.clashes.setdefault(clash[0].place, (before, move, clash))
        if state not in self.visits:
            self.visits[state] = Visit(state, before, move)
            # Few tokens and deep first: that way lie both the finish and the deadlocks.
            heappush(self._pending, (len(state.tokens), -len(self.visits), self.visits[state]))
        if before:
            before.after.append(self.visits[state])

    def _explore(self) -> None:
        while self._pending:
            visit = heappop(self._pending)[2]
            if not visit.state.tokens:
                self.finishes = True
            elif len(self.visits) > MOST_STATES or self._effort + self._independence.effort > MOST_EFFORT:
                self._skip(visit, "states", "")
            elif not self._is_doomed(visit) and not self._is_too_large(visit):
                self._expand(visit, whole=self._every_order)

    def _skip(self, visit: Visit, what: str, node: str) -> None:
        visit.open = True
        self.skipped.setdefault(what, node)

    def _is_doomed(self, visit: Visit) -> bool:
        state, steps = visit.state, self.game.steps
        for token, _ in visit.move.placed:
            if token.place in self._loops and not token.copy and token in state.tokens:
                others = Prospect(steps, state.tokens, state.mail, token.scope, {})
                self._effort += len(others.seen)
                if not others.cancels:
                    self.endless.append((visit, self._loops[token.place]))
                    return True
        return False

    def _is_too_large(self, visit: Visit) -> bool:
        tokens = visit.state.tokens
        crowds = Counter(token[:2] for token in tokens) if len(tokens) > self._crowd else Counter()
        for token, _ in visit.move.placed:
            node = self.game.steps[token.place].node
            if crowds[token[:2]] > self._crowd:
                self._skip(visit, "tokens", node)
            elif sum(place == token.place for place, _ in token.scope) >= MOST_DEPTH:
                self._skip(visit, "calls", node)
        return visit.open

    def _expand(self, visit: Visit, *, whole: bool) -> None:
        actors = self.game.actors(visit.state)
        if not actors and not self._is_in_doubt(visit):
            self.stuck.append(visit)
        first = self._independence.first(visit.state, actors) if len(actors) > 1 and not whole else None
        visit.whole = first is None
        for actor in [first] if first else actors:
            for tried, move in enumerate(self.game.moves(visit.state, actor)):
                if tried == MOST_CHOICES and actor.step.split == "some":
                    self._skip(visit, "choices", actor.step.node)
                    break
                self._add(visit, move)

    def _is_in_doubt(self, visit: Visit) -> bool:
        """Whether a unit that cannot finish here might, with messages or timer rounds that go uncounted."""
        state, steps = visit.state, self.game.steps
        for box in sorted(state.overflowed.difference(state.mail)):
            self._skip(visit, "mail", box)
        repeating = [
            handler.node
            for token in state.tokens
            for at, handler in enumerate(steps[token.place].handlers)
            if token.spent >> at & 1 and self._repeats(handler.node)
            if self._may_help(state, handler.arc.to, token)
        ]
        if repeating:
            self._skip(visit, "rounds", repeating[0])
        return visit.open

    def _repeats(self, id: str) -> bool:
        trigger = self.game.net.wiring.model.nodes[id].trigger("timer")
        return bool(trigger and trigger.timer and trigger.timer.repeats != 1)

    def _may_help(self, state: State, first: Step | None, block: Token) -> bool:
        if first is None:
            return False
        more = Prospect(self.game.steps, [Token(block.scope, first.index)], state.mail, block.scope, {})
        return bool(more.cancels or more.posted or any(step.gate for step, _ in more.seen))

    def _revisit_traps(self) -> bool:
        """Try every order in each cycle of states with no way out, for a token put off may provide one."""
        traps = self._traps()
        untried = [trap[0] for trap in traps if not any(visit.whole for visit in trap)]
        for visit in untried:
            self._effort += len(self.visits) // len(untried)
            self._expand(visit, whole=True)
        for trap in traps if not untried else ():
            if not any(self._is_in_doubt(visit) for visit in trap):
                self.endless.append((trap[0], self._movers(trap)))
        return bool(untried)

    def _traps(self) -> list[list[Visit]]:
        order = {visit: at for at, visit in enumerate(self.visits.values())}
        before: dict[Visit, list[Visit]] = {visit: [] for visit in order}
        for visit in order:
            for each in visit.after:
                before[each].append(visit)
        free = flood((visit for visit in order if visit.open or not visit.after), before.__getitem__)
        graph = graph_of({visit: None for visit in order if visit not in free}, lambda visit: visit.after)
        return (
            [sorted(trap, key=order.__getitem__) for trap in nx.attracting_components(graph)] if graph else []
        )

    def _movers(self, trap: Iterable[Visit]) -> list[Step]:
        steps = {actor.step for visit in trap for actor in self.game.actors(visit.state)}
        return sorted(steps, key=lambda step: step.index)
