"""Rough figures worked out from a draft study, where its file leaves them implicit."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator

from bpmn.simdata.draft import Draft
from processmodel.model import Node

_MOST_STEPS = 200_000


def visits(draft: Draft, first: Iterable[str], stop: str = "") -> dict[str, float]:
    """Mean tokens through each node for one at each of `first`. Boundary events are taken not to fire."""
    total: dict[str, float] = defaultdict(float)
    front = dict.fromkeys(first, 1.0)
    steps = 0
    while front and steps < _MOST_STEPS:
        steps += len(front)
        following: dict[str, float] = defaultdict(float)
        for id, tokens in front.items():
            node = draft.model.nodes[id]
            if draft.wiring.joins(node) == "all":
                tokens /= len(draft.wiring.incoming[id])
            total[id] += tokens
            for target, share in _next(draft, node) if id != stop else ():
                following[target] += tokens * share
        front = {id: min(tokens, 1e6) for id, tokens in following.items() if tokens > 1e-12}
    return total


def _next(draft: Draft, node: Node) -> Iterator[tuple[str, float]]:
    wiring = draft.wiring
    flows = wiring.outgoing[node.id]
    for flow in flows:
        even = 1.0 if wiring.splits(node) in ("all", "some") else 1 / len(flows)
        yield flow.target, draft.shares.get(flow.id, even)
    if body := wiring.body(node):
        yield from ((id, float((node.loop and node.loop.count) or 1)) for id in wiring.first_nodes(body))
    if node.id in wiring.links:
        yield wiring.links[node.id], 1.0
    for id in wiring.recipients.get(node.id, ()):
        if wiring.opens_pool(draft.model.nodes[id]):
            yield id, 1.0
