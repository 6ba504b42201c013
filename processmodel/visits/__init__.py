"""Expected executions of each node per unit, worked out without simulating. Private to repairsim."""

from __future__ import annotations

import math
from collections.abc import Mapping

from processmodel.net import Net, Settled
from processmodel.visits.counting import Counting
from processmodel.visits.doubts import doubts
from processmodel.wiring import Entry, Wiring

_TRIALS = 3
_SAME = 1e-10  # relative


def expected_visits(
    wiring: Wiring, entry: Entry, shares: Mapping[str, float], repeats: Mapping[str, float]
) -> dict[str, float | None]:
    """The mean number of times that a unit which comes in by this entry begins each node.

    `shares` has the chance of each flow out of a decision, and, by node id, the chance that a boundary event
    or event sub-process fires as its activity ends. `repeats` has the mean passes of each repeated activity.
    What they leave out is unknown. A node gets None if its figure depends on that, or on timing.

    A count is a rational function of the shares. So the equations are solved for a few random values of the
    unknown ones, and a count that comes out the same each time does not depend on them.
    """
    settled = _settled(wiring, shares)
    net, doubtful = Net(wiring, [entry], settled), doubts(wiring, entry, settled)
    first = Counting(net, doubtful, shares, repeats, seed=0)
    visits = first.visits()
    seeds = range(1, _TRIALS if first.guessed else 1)
    others = [Counting(net, doubtful, shares, repeats, seed).visits() for seed in seeds]
    nodes = wiring.model.nodes
    resent = [
        to for id, heard in wiring.recipients.items() if wiring.sends_each_pass(nodes[id]) for to in heard
    ]
    # The equations know neither a join that gathers nor a message that is sent on every pass.
    beyond = wiring.reached([*resent, *(id for id, node in nodes.items() if node.awaits)])
    while further := {to for id in beyond for to in wiring.recipients.get(id, ())} - beyond:
        beyond |= wiring.reached(further)
    return {
        id: count
        if id not in beyond
        and math.isfinite(count)
        and all(math.isclose(count, each[id], rel_tol=_SAME) for each in others)
        else None
        for id, count in visits.items()
    }


def _settled(wiring: Wiring, shares: Mapping[str, float]) -> Settled:
    nodes = wiring.model.nodes
    how = {flow.id: wiring.splits(nodes[flow.source]) for flow in wiring.model.flows}
    return Settled(
        never={id for id, share in shares.items() if share == 0 and how.get(id) != "all"},
        always={id for id, share in shares.items() if share == 1 and how.get(id) == "some"},
        at_end={id for id in shares if id in nodes},
    )
