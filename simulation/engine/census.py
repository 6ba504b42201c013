"""A limit on an activity's open instances, in all units together."""

from __future__ import annotations

from processmodel.errors import InputError
from simulation.engine.scope import Scope


class Census:
    """Nothing is told of an instance's end: those left are recounted whenever many have begun."""

    __slots__ = ("at_most", "label", "limit", "next_count", "remedy", "scopes")

    def __init__(self, label: str, limit: int, remedy: str) -> None:
        self.label = label
        self.limit = limit
        self.remedy = remedy
        self.scopes: list[tuple[Scope, int]] = []
        self.at_most = self.next_count = 0

    def add(self, scope: Scope, instances: int) -> None:
        self.scopes.append((scope, instances))
        self.at_most += instances + 1
        if self.at_most > self.next_count:
            self._recount()

    def _recount(self) -> None:
        self.scopes = [(scope, begun) for scope, begun in self.scopes if not scope.closed]
        self.at_most = sum(min(scope.tokens, begun) for scope, begun in self.scopes)
        self.next_count = self.at_most + min(self.at_most + 100, self.limit // 10)
        if self.at_most > self.limit:
            cause = f"more than {self.limit:,} instances of this activity are open at once"
            raise InputError(cause, self.remedy, element=self.label)
