"""Steps that take no time: splits, joins and ends."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Sequence
from itertools import accumulate, chain
from typing import Generic, TypeVar

from processmodel.errors import InputError
from simulation.engine.delays import timeless_loop
from simulation.engine.run import Draw, Name, Run
from simulation.engine.scope import Scope, Step

MOST_TOKENS = 10_000  # in one scope
MOST_PASSES = 2_000  # decisions on sizes in one scope

Test = Callable[[Scope], bool]
Option = TypeVar("Option")


def multiply(scope: Scope, extra: int, label: str) -> None:
    """Add tokens to a scope."""
    scope.tokens += extra
    if scope.tokens > MOST_TOKENS:
        raise InputError(
            f"one unit has more than {MOST_TOKENS:,} tokens, because they multiply here",
            "Close the split with a joining gateway before the flow loops back.",
            element=label,
        )


class Sink(Step):
    __slots__ = ()

    def enter(self, scope: Scope) -> None:
        scope.drop()


class Effect(Step):
    """Does something for the token and passes it on."""

    __slots__ = ("act",)

    def __init__(self, act: Callable[[Scope], None]) -> None:
        self.act = act

    def enter(self, scope: Scope) -> None:
        self.act(scope)
        if not scope.closed:
            self.next.enter(scope)


class Mark(Step):
    """Notes that the unit reached an end event."""

    __slots__ = ("bit",)

    def __init__(self, bit: int) -> None:
        self.bit = bit

    def enter(self, scope: Scope) -> None:
        scope.unit.ends |= self.bit
        self.next.enter(scope)


class Passage(Step):
    """Counts the tokens of finished units that took a flow."""

    __slots__ = ("visits",)

    def __init__(self, run: Run, name: Name) -> None:
        self.visits = 0
        run.meters.append(lambda: [(name, self.visits)])

    def enter(self, scope: Scope) -> None:
        scope.unit.passages.append(self)
        self.next.enter(scope)


def spread(scope: Scope, targets: Sequence[Step], label: str) -> None:
    """Turn one token into one for each target."""
    multiply(scope, len(targets) - 1, label)
    for target in targets:
        if scope.closed:  # an earlier branch ended everything
            return
        target.enter(scope)


class Fork(Step):
    __slots__ = ("label", "targets")

    def __init__(self, targets: Sequence[Step], label: str) -> None:
        self.targets = targets
        self.label = label

    def enter(self, scope: Scope) -> None:
        spread(scope, self.targets, self.label)


class Lottery(Generic[Option]):
    """Picks one of several options by shares that add up to 1."""

    __slots__ = ("chance", "limits", "options")

    def __init__(self, shares: Sequence[tuple[Option, float]], chance: Draw) -> None:
        possible = [(option, share) for option, share in shares if share > 0]
        self.options = [option for option, _ in possible]
        self.limits = list(accumulate(share for _, share in possible))[:-1]
        self.chance = chance

    def pick(self) -> Option:
        return self.options[bisect_right(self.limits, self.chance())]


class ByShare(Step):
    __slots__ = ("lottery",)

    def __init__(self, lottery: Lottery[Step]) -> None:
        self.lottery = lottery

    def enter(self, scope: Scope) -> None:
        self.lottery.pick().enter(scope)


def no_branch(label: str, state: str) -> InputError:
    cause = f"no branch of this gateway holds for a unit with {state}"
    return InputError(cause, "Make one of its branches 'otherwise'.", key=("gateways", label))


class ByCondition(Step):
    """Takes the first branch whose condition holds, or else `rest`."""

    __slots__ = ("branches", "describe", "label", "rest")

    def __init__(
        self,
        branches: Sequence[tuple[Test, Step]],
        rest: Step | None,
        label: str,
        describe: Callable[[Scope], str],
    ) -> None:
        self.branches = branches
        self.rest = rest
        self.label = label
        self.describe = describe

    def enter(self, scope: Scope) -> None:
        count_pass(scope, self.label)
        for test, target in self.branches:
            if test(scope):
                target.enter(scope)
                return
        if self.rest is None:
            raise no_branch(self.label, self.describe(scope))
        self.rest.enter(scope)


def count_pass(scope: Scope, label: str) -> None:
    scope.passes += 1
    if scope.passes > MOST_PASSES:
        if scope.unit.spins > MOST_PASSES // 10:
            raise timeless_loop(scope.unit.spinning())
        raise InputError(
            f"a unit went round the loop through '{label}' more than {MOST_PASSES:,} times",
            "Let a task in the loop make and inspect the size that decides it, or give the loop a way out.",
            element=label,
        )


class Inclusive(Step):
    """Takes every branch that `choose` returns."""

    __slots__ = ("choose", "label")

    def __init__(self, choose: Callable[[Scope], Sequence[Step]], label: str) -> None:
        self.choose = choose
        self.label = label

    def enter(self, scope: Scope) -> None:
        spread(scope, self.choose(scope), self.label)


class Join(Step):
    """A parallel join, entered through one `Door` for each incoming flow."""

    __slots__ = ("at", "width")

    def __init__(self, at: str, width: int) -> None:
        self.at = at
        self.width = width

    def arrived(self, scope: Scope, waiting: list[int]) -> None:
        if 0 not in waiting:
            self.fire(scope, waiting)

    def fire(self, scope: Scope, waiting: list[int]) -> None:
        taken = self.width - waiting.count(0)
        if taken == sum(waiting):
            del scope.joins[self]
        else:
            waiting[:] = [max(0, count - 1) for count in waiting]
        scope.tokens -= taken - 1
        self.next.enter(scope)


class Door(Step):
    __slots__ = ("index", "join")

    def __init__(self, join: Join, index: int) -> None:
        self.join = join
        self.index = index

    def enter(self, scope: Scope) -> None:
        join = self.join
        waiting = scope.joins.get(join)
        if waiting is None:
            waiting = scope.joins[join] = [0] * join.width
        waiting[self.index] += 1
        join.arrived(scope, waiting)


class InclusiveJoin(Join):
    """Fires once no token can still reach an empty incoming flow without also reaching a filled one."""

    __slots__ = ("reach", "run")

    def __init__(self, run: Run, at: str, width: int, reach: dict[str, int]) -> None:
        """`reach` has, for each node, a bit for each incoming flow that a token there can come to."""
        super().__init__(at, width)
        self.run = run
        self.reach = reach

    def arrived(self, scope: Scope, waiting: list[int]) -> None:
        self.look_soon(scope)

    def look_soon(self, scope: Scope) -> None:
        # Only between events is every token at rest, where it can be found.
        self.run.after(0, lambda: self._look(scope))

    def _look(self, scope: Scope) -> None:
        if scope.closed or not (waiting := scope.joins.get(self)):
            return
        filled = sum(1 << index for index, count in enumerate(waiting) if count)
        others = chain(scope.stays or (), (join for join in scope.joins if join is not self))
        if all(not (bits := self.reach.get(other.at, 0)) or bits & filled for other in others):
            stir(scope)
            self.fire(scope, waiting)


class GatheringJoin(InclusiveJoin):
    """Fires once no token is at any of the nodes that it awaits, and takes all that have come."""

    __slots__ = ()

    def __init__(self, run: Run, at: str, width: int, awaits: Sequence[str]) -> None:
        super().__init__(run, at, width, dict.fromkeys(awaits, 1 << width))  # a flow that is never filled

    def fire(self, scope: Scope, waiting: list[int]) -> None:
        del scope.joins[self]
        scope.tokens -= sum(waiting) - 1
        self.next.enter(scope)


def stir(scope: Scope) -> None:
    """A token has moved, so the inclusive joins that wait in its scope must look again."""
    for join in scope.joins:
        if isinstance(join, InclusiveJoin):
            join.look_soon(scope)
