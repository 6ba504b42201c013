"""The parts store. Parts go to the jobs in the order in which they asked."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence

from processmodel.errors import InputError
from simulation.engine.run import Draw, Level, Name, Run
from simulation.engine.scope import Afterwards, Scope
from simulation.engine.tasks import Job
from simulation.plan.formula import Reader, reader
from simulation.plan.parts import Parts, Window
from simulation.plan.plan import Item
from simulation.plan.sizing import Sizing

Piece = tuple[float, bool]  # its size, and whether it was bought: a restored part has been paid for already


class Bin:
    """The parts of one size group."""

    def __init__(self, name: str, window: Window, share: float, when: Reader | None) -> None:
        self.name = name
        self.window = window
        self.share = share
        self.when = when
        self.pieces: deque[Piece] = deque()
        self.owed: deque[Claim] = deque()  # once for each piece
        self.on_hand = Level()


class Shelf:
    """One stocked part, its bins and its orders."""

    def __init__(self, run: Run, name: str, item: Item, sizing: Sizing) -> None:
        self.run = run
        self.name = name
        self.spec = spec = item.spec
        self.bins = [
            Bin(f"{name}: {g.name}", g.window, g.share, reader(g.when, sizing)) for g in item.groups
        ] or [Bin(name, (-float("inf"), float("inf")), 1, None)]
        self.dimension = sizing.dimensions[spec.dimension] if spec.dimension else None
        self.size: Draw = run.stream(spec.sizes, "stock", name, signed=True) if spec.sizes else float
        self.lead_time: Draw = run.stream(spec.lead_time, "lead time", name) if spec.lead_time else float
        self.on_order = 0
        run.meters.append(self._totals)
        self._receive(spec.initial or 0)

    def _totals(self) -> Iterator[tuple[Name, float]]:
        for each in self.bins:
            yield ("stock area", self.name, each.name), each.on_hand.area(self.run.env.now)
            yield ("on hand", self.name), len(each.pieces)
            yield ("on shelf", each.name), len(each.pieces)
            yield ("owed", self.name), len(each.owed)
        # What piles up in one bin beyond its proportion to the emptiest is surplus before it overflows.
        matched = min(len(each.pieces) / each.share for each in self.bins)
        for each in self.bins:
            piled = len(each.pieces) - matched * each.share
            yield ("surplus", self.name, each.name), piled
            yield ("bought surplus", self.name), min(piled, sum(bought for _, bought in each.pieces))

    def _reorder(self) -> None:
        """Order while any bin's position is down to its share of the reorder point."""
        order, point = self.spec.order, self.spec.reorder_at
        if order is None or point is None:
            return
        while any(len(b.pieces) - len(b.owed) <= (point - self.on_order) * b.share for b in self.bins):
            self.on_order += order
            self.run.after(self.lead_time(), lambda: self._deliver(order))

    def _deliver(self, count: int) -> None:
        self.on_order -= count
        self._receive(count)

    def _receive(self, count: int) -> None:
        self.run.totals["bought", self.name] += count
        self.shelve([(self.size(), True) for _ in range(count)])

    def shelve(self, pieces: Sequence[Piece]) -> None:
        served = [claim for piece in pieces if (claim := self._put(piece))]
        self._reorder()
        for claim in served:
            claim.hand_over()

    def _put(self, piece: Piece) -> Claim | None:
        """Sort a piece in; gives the claim that it completes."""
        home = next((each for each in self.bins if each.window[0] <= piece[0] <= each.window[1]), None)
        if home and home.owed:
            claim = home.owed.popleft()
            claim.add(self, piece)
            return None if claim.missing else claim
        if home and len(home.pieces) < (self.spec.keep or float("inf")):
            home.pieces.append(piece)
            home.on_hand.add(1, self.run.env.now)
        else:
            self.run.totals["surplus", self.name, home.name if home else ""] += 1
            self.run.totals["bought surplus", self.name] += piece[1]
        return None

    def issue(self, claim: Claim, amount: int, parts: Parts) -> None:
        home = next((each for each in self.bins if each.when is None or each.when(parts)), None)
        if home is None:
            cause = "no group of this part suits a unit that needs one"
            raise InputError(cause, "Make one group 'when: otherwise'.", key=("stock", self.name, "groups"))
        for _ in range(amount):
            self.run.totals["asked", self.name, home.name] += 1
            if home.pieces:
                home.on_hand.add(-1, self.run.env.now)
                claim.add(self, home.pieces.popleft())
            else:
                self.run.totals["short", self.name, home.name] += 1
                home.owed.append(claim)
        self._reorder()

    def restore(self, scope: Scope, amount: int) -> None:
        """Take in parts that a unit gives."""
        self.run.totals["restored", self.name] += amount
        self.shelve([(scope.parts[self.dimension.index].size if self.dimension else 0, False)] * amount)


class Takes:
    """The gate at which a task's jobs wait for their parts."""

    def __init__(self, amounts: Sequence[tuple[Shelf, int]]) -> None:
        self.amounts = amounts

    def request(self, job: Job) -> None:
        job.place = self
        job.claim = claim = Claim(self, job)
        for shelf, amount in self.amounts:
            shelf.issue(claim, amount, job.scope.parts)
        if not claim.missing:
            claim.hand_over()

    def withdraw(self, job: Job, afterwards: Afterwards) -> None:
        for shelf, _ in self.amounts:
            for each in shelf.bins:
                each.owed = deque(claim for claim in each.owed if claim is not job.claim)


class Claim:
    """The parts of one job."""

    def __init__(self, gate: Takes, job: Job) -> None:
        self.gate = gate
        self.job: Job | None = job
        self.handed: float | None = None
        self.missing = sum(amount for _, amount in gate.amounts)
        self.pieces: list[tuple[Shelf, Piece]] = []

    def add(self, shelf: Shelf, piece: Piece) -> None:
        self.missing -= 1
        self.pieces.append((shelf, piece))
        _book(shelf, piece, 1)

    def hand_over(self) -> None:
        if self.job is None:
            return
        for shelf, (size, _) in self.pieces:
            if shelf.dimension:
                self.job.scope.parts[shelf.dimension.index].remake(size, shelf.dimension.window)
        self.handed = self.gate.amounts[0][0].run.env.now
        self.job.passed(self.gate)

    def give_back(self, afterwards: Afterwards) -> None:
        """The job is cancelled. Its parts return, unless work on them had begun."""
        job, self.job = self.job, None
        if job is not None and job.timeout is None:
            afterwards.append(self._return_pieces)

    def _return_pieces(self) -> None:
        for shelf, piece in self.pieces:
            _book(shelf, piece, -1)
            shelf.shelve([piece])


def _book(shelf: Shelf, piece: Piece, sign: int) -> None:
    shelf.run.totals["used", shelf.name] += sign
    shelf.run.totals["bought used", shelf.name] += sign * piece[1]
