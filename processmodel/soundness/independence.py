"""Partial-order reduction: finding a token whose moves nothing else can affect, so that it may go first.

With that token held still, a flood over the net gives all that the other tokens might do. If none of it
touches the token, its moves are a persistent set, and no other order needs to be tried.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence

import networkx as nx

from processmodel.graphs import graph_of
from processmodel.net import Arc, Step
from processmodel.soundness.game import SPARE, Actor, Game, Scope, State, Token


class Prospect:
    """No less than all that some tokens can do while one in the scope `home` stands still.

    `held` has, for each inclusive join, the doors that the standing token can come to.
    """

    def __init__(
        self,
        steps: list[Step],
        tokens: Iterable[Token],
        mail: Iterable[str],
        home: Scope,
        held: dict[Step, int],
    ) -> None:
        self.arrivals: set[int] = set()  # places in the home scope
        self.posted: set[str] = set()
        self.taken: set[str] = set()
        self.cancels = False
        self.leaves_trace = False  # something is set going that would outlast a cancellation
        self.races = False  # an inclusive join may fire with the standing token or without it
        self.seen: set[tuple[Step, bool]] = set()
        self._held, self._mail = held, set(mail)
        self._pending: list[tuple[Step, bool]] = []
        self._blocked: dict[str, list[tuple[Arc, bool]]] = {}
        self._filled: dict[tuple[Step, bool], int] = {}
        for token in tokens:
            step = steps[token.place]
            if not token.copy:
                self._visit(step, token.scope == home)
            elif token.inside == home[: len(token.scope) + 1]:
                self._watch(step)
            else:
                self._leave(step, token.scope == home)
        while self._pending:
            self._run(*self._pending.pop())

    def _visit(self, step: Step, home: bool) -> None:
        if (step, home) not in self.seen:
            self.seen.add((step, home))
            self._pending.append((step, home))

    def _follow(self, arc: Arc, home: bool) -> None:
        if arc.needs:
            if arc.needs not in self._mail and arc.needs not in self.posted:
                self._blocked.setdefault(arc.needs, []).append((arc, home))
                return
            self.taken.add(arc.needs)
        if arc.to:
            if home:
                self.arrivals.add(arc.to.index)
            self._visit(arc.to, home)

    def _watch(self, step: Step) -> None:
        """A block around the standing token cannot end, but its handlers can fire."""
        for handler in step.handlers:
            self.taken.add(handler.needs)
            if not handler.interrupts:
                self.leaves_trace = True
                self._follow(handler.arc, False)
            elif handler.needs or (handler.outside and not handler.at_end):
                self.cancels = True

    def _leave(self, step: Step, home: bool) -> None:
        for arc in step.out:
            self._follow(arc, home)
        for handler in step.handlers:
            self.taken.add(handler.needs)
            self.cancels |= handler.clears
            self._follow(handler.arc, home)

    def _run(self, step: Step, home: bool) -> None:
        if step.gate:
            self._knock(step, step.gate, home)
            return
        self.cancels |= step.throws or step.terminates > 0
        self.leaves_trace |= bool(step.posts or step.opens)
        for to in step.posts:
            self.posted.add(to)
            for blocked in self._blocked.pop(to, ()):
                self._follow(*blocked)
        for arc in (*step.opens, *(step.block.first if step.block else ())):
            self._follow(arc, False)
        self._leave(step, home)

    def _knock(self, door: Step, join: Step, home: bool) -> None:
        if join.join == "all":
            self._filled[join, home] = filled = self._filled.get((join, home), 0) + 1
            if filled == len(join.doors):
                self._visit(join, home)
        elif home and join in self._held:
            self.races |= bool(self._held[join] >> join.doors.index(door) & 1)
        else:
            self._visit(join, home)


class Independence:
    def __init__(self, game: Game) -> None:
        self.game = game
        self.effort = 0
        self._known: dict[Hashable, Prospect] = {}
        graph = graph_of(dict.fromkeys(game.live), Step.onward)
        self._rank = {step: -at for at, step in enumerate(nx.dfs_postorder_nodes(graph))}

    def first(self, state: State, actors: Sequence[Actor]) -> Actor | None:
        """An actor that may go before all others.

        Cancellations and spare tokens come first and senders last, so that tokens and mail do not pile up.
        Otherwise one branch ends before the next begins, so that their choices do not multiply.
        """

        def order(actor: Actor) -> tuple[int, ...]:
            step, token = actor.step, actor.tokens[0]
            cancels, sends = step.aborts or step.terminates > 0, bool(step.posts or step.opens)
            return not cancels, token.colour != SPARE, sends, -len(token.scope), self._rank[step]

        return next((actor for actor in sorted(actors, key=order) if self._is_free(state, actor)), None)

    def prospect(self, state: State, actor: Actor) -> Prospect:
        others = list(state.tokens)
        for token in actor.tokens:
            others.remove(token)
        home, held = actor.tokens[0].scope, self.game.reach.get(actor.step.index, {})
        key = (tuple(others), state.mail, home, tuple(held.items()))
        self.effort += len(others)
        if key not in self._known:
            if len(self._known) > 500:
                self._known.clear()
            self._known[key] = Prospect(self.game.steps, others, state.mail, home, held)
            self.effort += len(self._known[key].seen)
        return self._known[key]

    def _is_free(self, state: State, actor: Actor) -> bool:
        step, running = actor.step, actor.tokens[0].copy > 0
        if step.throws or step.terminates:
            return self._may_cancel_at_once(state, actor)
        if running and not actor.idle:
            return False
        handlers = step.handlers if running else ()
        if any(handler.clears and not self._is_alone(state, actor) for handler in handlers):
            return False
        if step.join == "some" and self._is_approached(state, actor):
            return False
        others = self.prospect(state, actor)
        needs = {*(arc.needs for arc in step.out), *(handler.needs for handler in handlers)} - {""}
        if others.races or (others.cancels and (needs or step.has_effect)):
            return False
        if any(
            box in others.taken or (box in others.posted and _may_want(state, box, running)) for box in needs
        ):
            return False
        exposed = (each.place for each in actor.tokens if each.colour != SPARE and not each.copy)
        return not any(self.game.steps[place].matters and place in others.arrivals for place in exposed)

    def _may_cancel_at_once(self, state: State, actor: Actor) -> bool:
        """Whether nothing is lost by cancelling before the others have moved.

        What they could have done first must leave no trace. Their own faults still show, in the runs
        in which this token took the other way at its last choice.
        """
        step, home = actor.step, actor.tokens[0].scope
        if not (step.aborts or step.terminates) or step.posts or step.opens:
            return False
        if step.doors or not all(map(_can_be_avoided, step.incoming)):
            return False
        if step.throws and self._may_hold_up_a_join(state, home):
            return False
        others = self.prospect(state, actor)
        return not (others.leaves_trace or others.taken.intersection(state.mail))

    def _may_hold_up_a_join(self, state: State, home: Scope) -> bool:
        """Whether leaving a block by its handler could change what an inclusive join outside waits for."""
        company = Counter(token.scope for token in state.tokens)
        return any(
            place in self.game.reach and company[home[:at]] > 1 and self.game.steps[place].handlers
            for at, (place, _) in enumerate(home)
        )

    @staticmethod
    def _is_alone(state: State, actor: Actor) -> bool:
        return sum(token.scope == actor.tokens[0].scope for token in state.tokens) == 1

    def _is_approached(self, state: State, actor: Actor) -> bool:
        home = actor.tokens[0].scope
        return any(
            token.scope == home and self.game.doors_in_reach(token, actor.step) for token in state.tokens
        )


def _can_be_avoided(arc: Arc) -> bool:
    if not arc.source or arc.source.split != "one":
        return False
    free = (each.to for each in arc.source.out if not each.needs)
    return any(not to or not (to.throws or to.terminates) for to in free)


def _may_want(state: State, box: str, running: bool) -> bool:
    """Whether more mail would give a token a move that it lacks now. A block can take any amount."""
    return running or box not in state.mail
