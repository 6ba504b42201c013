"""Finding a thing by the name that a user typed."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches

from processmodel.errors import InputError, Key

_ALIKE = str.maketrans("ё‐‒–—−«»“”„‘’", 'е-----"""""\'\'', "\u00ad\u200b\u200e\u200f\u2060\ufeff")


def fold(name: str) -> str:
    """A name without its case, spacing, line breaks and unseen characters, and with е for ё."""
    return "".join(unicodedata.normalize("NFKC", name).casefold().translate(_ALIKE).split())


def quoted(names: Iterable[str], most: int = 8) -> str:
    """Names for a message, cut short when there are many."""
    listed = [f"'{name}'" for name in names]
    rest = f" and {len(listed) - most} more" if len(listed) > most else ""
    return ", ".join(listed[:most]) + rest


def suggestion(name: str, known: Iterable[str]) -> str:
    """A remedy that offers the nearest of the known names, or lists them."""
    folded = {fold(each): each for each in known if each}
    if close := get_close_matches(fold(name), folded, n=1, cutoff=0.6):
        return f"Did you mean '{folded[close[0]]}'?"
    return f"Choose from {quoted(folded.values(), 20)}." if folded else "There is none to choose from."


class Names:
    """Things of one sort, found by id or by label. Labels of an earlier tier win over later ones."""

    def __init__(self, sort: str, *tiers: dict[str, str]) -> None:
        """Each tier maps ids to labels."""
        self._sort = sort
        self._tiers = tiers
        self._ids = {id for tier in tiers for id in tier}
        self._shown = [label or id for tier in tiers for id, label in tier.items()]
        self._labelled: dict[str, list[str]] = {}
        for tier in reversed(tiers):
            found: dict[str, list[str]] = {}
            for id, label in tier.items():
                if label:
                    found.setdefault(fold(label), []).append(id)
            self._labelled |= found

    @classmethod
    def of(cls, sort: str, names: Iterable[str]) -> Names:
        """Things whose name is their id."""
        return cls(sort, {name: name for name in names})

    def matches(self, name: str) -> list[str]:
        return [name] if name in self._ids else self._labelled.get(fold(name), [])

    def name_for(self, id: str) -> str:
        """The most readable name that finds this thing and no other."""
        return next((tier[id] for tier in self._tiers if id in tier and self.matches(tier[id]) == [id]), id)

    def find(self, name: str, key: Key) -> str:
        """The id of the one thing so named."""
        found = self.matches(name)
        if not found:
            raise InputError(f"there is no {self._sort} '{name}'", suggestion(name, self._shown), key=key)
        if len(found) > 1:
            cause = f"'{name}' is ambiguous: it names more than one {self._sort}"
            raise InputError(cause, f"Use one of the ids {quoted(found)}.", key=key)
        return found[0]
