"""Pieces of arrows, followed through their forks and joins."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from processmodel.idef0.model import Arrow, End


@dataclass(frozen=True)
class Segment:
    """A piece of an arrow. An end given as text is a junction, where pieces fork or join."""

    sheet: str
    source: End | str
    target: End | str
    label: str = ""
    line: int | None = None


def followed(segments: Iterable[Segment]) -> Iterator[Arrow]:
    """An arrow for each way from a source to a target. A junction that leads nowhere is a loose end."""
    listed = list(segments)
    onward: dict[tuple[str, str], list[Segment]] = defaultdict(list)
    for segment in listed:
        if isinstance(segment.source, str):
            onward[segment.sheet, segment.source].append(segment)
    fed = {(each.sheet, each.target) for each in listed}
    for first in listed:
        if isinstance(first.source, End):
            yield from _ways(first, first.source, onward)
        elif (first.sheet, first.source) not in fed:
            yield from _ways(first, End("loose", "input", port=first.source), onward)


def _ways(first: Segment, source: End, onward: dict[tuple[str, str], list[Segment]]) -> Iterator[Arrow]:
    pending: deque[tuple[Segment, tuple[str, ...]]] = deque([(first, ())])
    seen = set()
    while pending:
        segment, labels = pending.popleft()
        if segment.label and segment.label not in labels:
            labels = (*labels, segment.label)
        target = segment.target
        if isinstance(target, End):
            yield Arrow(first.sheet, source, target, labels, first.line)
        elif (first.sheet, target) not in onward:
            yield Arrow(first.sheet, source, End("loose", "output", port=target), labels, first.line)
        elif target not in seen:
            seen.add(target)
            pending.extend((each, labels) for each in onward[first.sheet, target])
