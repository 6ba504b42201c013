"""The places at which tokens may be held up or doubled, so that flow equations do not hold there."""

from __future__ import annotations

from dataclasses import dataclass

from processmodel.graphs import flood
from processmodel.net import Net, Settled, Step, targets
from processmodel.soundness.game import Game
from processmodel.soundness.reduction import reduce
from processmodel.soundness.search import Search
from processmodel.wiring import Entry, Wiring


@dataclass(frozen=True)
class Doubts:
    """Indexes of steps. Nets built alike number their steps alike."""

    holding: set[int]  # a token may stay for ever
    doubled: set[int]  # two tokens may meet


def doubts(wiring: Wiring, entry: Entry, settled: Settled) -> Doubts:
    net = Net(wiring, [entry], settled)
    waits = [step for step in net.live_steps() if any(arc.needs for arc in step.out)]
    # The search keeps signals and makes one pass of a repeated activity; a run does neither.
    unsure = bool(waits) and (_repeats_mail(net) or any(_awaits_signal(wiring, step) for step in waits))
    reduce(net)
    search = Search(game := Game(net))
    held = [
        net.steps[token.place] for visit in search.stuck for token in visit.state.tokens if not token.copy
    ]
    if search.skipped or search.endless or unsure:
        held += waits + [step for step in game.live if step.doors]
    return Doubts({(step.gate or step).index for step in held}, set(search.clashes))


def _awaits_signal(wiring: Wiring, step: Step) -> bool:
    return all(arc.needs and wiring.model.nodes[arc.needs].trigger("signal") for arc in step.out)


def _repeats_mail(net: Net) -> bool:
    """Whether a repeated activity sends or takes messages on each pass."""

    def inside(step: Step) -> list[Step]:
        return targets(step.block.first) if step.block else []

    nodes = net.wiring.model.nodes
    repeated = [step for step in net.steps if step.counts and nodes[step.node].loop]
    within = flood((each for step in repeated for each in inside(step)), lambda s: s.onward() + inside(s))
    return any(step.posts or step.opens or any(arc.needs for arc in step.out) for step in within) or any(
        net.wiring.waits(nodes[step.node]) for step in repeated
    )
