"""What all parts of one replication share: the clock, random streams and running totals."""

from __future__ import annotations

import hashlib
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, repeat

import numpy as np
from simpy import Environment, Timeout

from calculations.laws import Law, Measured, Uniform

Draw = Callable[[], float]
Name = tuple[str, ...]
Totals = defaultdict[Name, float]
Meter = Callable[[], Iterable[tuple[Name, float]]]

_LARGEST_BLOCK = 2048


class Run:
    """Every statistic is a total since time zero; the measured time is the difference of two readings."""

    def __init__(self, seed: int, replication: int, purpose: str = "") -> None:
        self.env = Environment(0.0)
        self.totals: Totals = defaultdict(float)
        self.meters: list[Meter] = []  # hot paths count in their own slots and report here
        self._key = (seed, replication, purpose)

    def reading(self) -> Totals:
        totals = self.totals.copy()
        for meter in self.meters:
            for name, value in meter():
                totals[name] += value
        return totals

    def after(self, delay: float, call: Callable[[], object]) -> Timeout:
        timeout = Timeout(self.env, delay)
        timeout.callbacks.append(lambda _: call())  # type: ignore[arg-type,return-value,unused-ignore]
        return timeout

    def generator(self, *name: str) -> np.random.Generator:
        """The stream of one source of chance, which is the same in every scenario and process."""
        digest = hashlib.blake2b(repr((self._key, name)).encode(), digest_size=16).digest()
        return np.random.default_rng(int.from_bytes(digest))

    def stream(self, law: Law, *name: str, signed: bool = False) -> Draw:
        """Successive values of the law. Unless `signed`, a negative one is drawn again."""
        if isinstance(law, Measured) and len(law.values) == 1:
            return repeat(law.values[0]).__next__
        return chain.from_iterable(self._blocks(law, name, signed)).__next__

    def chances(self, *name: str) -> Draw:
        return self.stream(Uniform(0, 1), *name)

    def _blocks(self, law: Law, name: Name, signed: bool) -> Iterator[list[float]]:
        generator, size = self.generator(*name), 32
        while True:
            values = law.sample(generator, size)
            yield (values if signed else values[values >= 0]).tolist()
            size = min(2 * size, _LARGEST_BLOCK)


def call_off(timeout: Timeout | None) -> None:
    """Let a timeout pass without effect."""
    if timeout is not None and timeout.callbacks:
        timeout.callbacks = []


class Level:
    """A count that goes up and down, and its integral over a clock."""

    __slots__ = ("count", "offset")

    def __init__(self) -> None:
        self.count = 0
        self.offset = 0.0

    def add(self, change: int, now: float) -> None:
        self.count += change
        self.offset -= change * now

    def area(self, now: float) -> float:
        return self.offset + self.count * now
