"""Matching a text against the templates: a chart parser, which reads each kind once at each place."""

from __future__ import annotations

from collections.abc import Iterator
from heapq import heappop, heappush
from typing import NamedTuple

from repairsim.language.remarks.catalogue import WHOLE, Catalogue, Slot, Template
from repairsim.language.remarks.slots import FIGURES, KEPT, with_decimal_comma

# A real warning takes up to about two steps for each character. The limit keeps any text to linear time.
_STEPS_PER_CHARACTER = 4
_SPARE_STEPS = 20_000
_COPIED_PER_STEP = 50


class _Reading(NamedTuple):
    """Of two readings, the one that leaves fewer characters as they are has understood more."""

    kept: int
    text: str


_Readings = dict[int, _Reading]  # by where they end
_Partial = dict[int, tuple[int, dict[Slot, str]]]


class _TooAmbiguous(Exception):
    pass


def translated(text: str, catalogue: Catalogue) -> str | None:
    try:
        whole = _Parser(text, catalogue).phrases(WHOLE, 0).get(len(text))
    except _TooAmbiguous:
        return None
    return whole.text if whole else None


def _offer(readings: _Readings, end: int, reading: _Reading) -> None:
    if end not in readings or reading.kept < readings[end].kept:
        readings[end] = reading


class _Parser:
    def __init__(self, text: str, catalogue: Catalogue) -> None:
        self._text, self._catalogue = text, catalogue
        self._known: dict[tuple[str, int], _Readings] = {}
        self._steps_left = _SPARE_STEPS + _STEPS_PER_CHARACTER * len(text)

    def _step(self, count: int = 1) -> None:
        self._steps_left -= count
        if self._steps_left < 0:
            raise _TooAmbiguous

    def phrases(self, kind: str, start: int) -> _Readings:
        if (kind, start) not in self._known:
            found = self._known[kind, start] = {}
            for template in self._catalogue.get(kind, ()):
                if self._text.startswith(template.english.pieces[0], start):
                    for end, reading in self._matches(template, start):
                        _offer(found, end, reading)
        return self._known[kind, start]

    def _matches(self, template: Template, start: int) -> Iterator[tuple[int, _Reading]]:
        first, *pieces = template.english.pieces
        so_far: _Partial = {start + len(first): (0, {})}
        for slot, piece in zip(template.english.slots, pieces, strict=True):
            if not (so_far := self._extended(so_far, slot, piece)):
                return
        for end, (kept, values) in so_far.items():
            yield end, _Reading(kept, template.translation.filled(values))

    def _extended(self, so_far: _Partial, slot: Slot, piece: str) -> _Partial:
        found: _Partial = {}
        for start, (kept, values) in so_far.items():
            for end, reading in self._fillings(slot, start, piece):
                after, total = end + len(piece), kept + reading.kept
                if after not in found or total < found[after][0]:
                    found[after] = total, values | {slot: reading.text}
        return found

    def _fillings(self, slot: Slot, start: int, piece: str) -> Iterator[tuple[int, _Reading]]:
        """What can stand in the slot with this piece after it."""
        for end in self._ends(slot, start):
            self._step()
            if self._text.startswith(piece, end):
                yield end, self._reading(slot, start, end)

    def _ends(self, slot: Slot, start: int) -> Iterator[int]:
        if ends := KEPT.get(slot.kind) or FIGURES.get(slot.kind):
            return iter(ends(self._text, start))
        return iter(self._ours(slot, start))

    def _reading(self, slot: Slot, start: int, end: int) -> _Reading:
        if slot.kind in KEPT:
            self._step((end - start) // _COPIED_PER_STEP)
            return _Reading(end - start, self._text[start:end])
        if slot.kind in FIGURES:
            return _Reading(0, with_decimal_comma(self._text[start:end]))
        return self._ours(slot, start)[end]

    def _ours(self, slot: Slot, start: int) -> _Readings:
        if not slot.joint:
            return self.phrases(slot.kind, start)
        if (key := (slot.kind + slot.joint, start)) not in self._known:
            self._known[key] = self._lists(slot, start)
        return self._known[key]

    def _lists(self, slot: Slot, start: int) -> _Readings:
        found = dict(self.phrases(slot.kind, start))
        waiting = sorted(found)
        joint = self._joint(slot)
        while waiting:
            end = heappop(waiting)
            if not self._text.startswith(slot.joint, end):
                continue
            head = found[end]
            for further, item in self.phrases(slot.kind, end + len(slot.joint)).items():
                self._step()
                if further not in found:
                    heappush(waiting, further)
                _offer(found, further, _Reading(head.kept + item.kept, head.text + joint + item.text))
        return found

    def _joint(self, slot: Slot) -> str:
        joints = self._catalogue["joint"]
        return next(each.translation.pieces[0] for each in joints if each.english.pieces == (slot.joint,))
