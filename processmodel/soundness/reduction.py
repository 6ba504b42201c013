"""Shrinking a net by rules that keep its faults. A well-nested diagram shrinks to nothing."""

from __future__ import annotations

from collections.abc import Hashable

from processmodel.net import Arc, Net, Step


def reduce(net: Net) -> None:
    steps = net.live_steps()
    live = set(steps)
    for step in steps:
        step.incoming = [arc for arc in step.incoming if arc.source is None or arc.source in live]
    rules = (
        _idle_extras,
        _empty_block,
        _chained_choices,
        _self_loop,
        _twin_arcs,
        _whole_split,
        _lone_door,
        _bypass,
    )
    changed = True
    while changed:
        changed = False
        for step in steps:
            for rule in rules:
                changed |= rule(step)
        steps = [step for step in steps if step.incoming or step.doors]


def _drop(step: Step, arc: Arc) -> None:
    step.out.remove(arc)
    if arc.to:
        arc.to.incoming.remove(arc)


def _drop_with_door(step: Step, arc: Arc) -> None:
    _drop(step, arc)
    if arc.to and arc.to.gate and not arc.to.incoming:
        arc.to.gate.doors.remove(arc.to)


def _idle_extras(step: Step) -> bool:
    """A pool or a non-interrupting handler of which nothing is left might as well not start."""
    if not step.opens and not step.handlers:
        return False
    before = len(step.opens) + len(step.handlers)
    step.opens = [arc for arc in step.opens if arc.to]
    if step.block:
        # One that catches an escalation stays, or a handler further out would get it.
        step.block.handlers = [
            each for each in step.handlers if each.interrupts or each.arc.to or each.catches
        ]
    return len(step.opens) + len(step.handlers) < before


def _merely_ends(arc: Arc) -> bool:
    """Whether a token on it can only end, by itself or together with its own block."""
    arcs = arc.to.out if arc.to and _is_plain_choice(arc.to) else [arc]
    ends = (each.to for each in arcs if each.to)
    return all(end.terminates == 1 and not (end.posts or end.opens or end.throws) for end in ends)


def _empty_block(step: Step) -> bool:
    """A block with nothing left inside is a choice between its end and its interruptions."""
    if not step.block or not all(map(_merely_ends, step.block.first)):
        return False
    if any(each.needs or not each.interrupts or not each.outside for each in step.handlers):
        return False
    step.out, step.split, step.block = step.exits(), "one", None
    return True


def _self_loop(step: Step) -> bool:
    """A loop that a token can always leave changes nothing."""
    if step.split != "one" or step.has_effect:
        return False
    free = [arc for arc in step.out if not arc.needs]
    back = [arc for arc in free if arc.to is step]
    if not back or len(back) == len(free):
        return False
    for arc in back:
        _drop(step, arc)
    return True


def _is_plain_choice(step: Step) -> bool:
    """Whether it is a free choice with one way in, and nothing more."""
    plain = not (step.block or step.doors or step.has_effect or any(arc.needs for arc in step.out))
    return plain and step.split == "one" and len(step.incoming) == 1


def _fold_into(choice: Step) -> list[Arc]:
    """The choice's arcs, each carrying the way by which the token came to it."""
    entrance = choice.incoming[0]
    for arc in choice.out:
        arc.via = (*entrance.via, choice.node, *arc.via)
    entrance.via = ()
    return list(choice.out)


def _move(arc: Arc, source: Step) -> None:
    if arc.source:
        arc.source.out.remove(arc)
    arc.source = source
    source.out.append(arc)


def _chained_choices(step: Step) -> bool:
    """A choice that follows a choice can be made with it."""
    if step.split != "one" or not (step.incoming or step.doors):
        return False
    chained = [a for a in step.out if a.to and a.to is not step and not a.needs and _is_plain_choice(a.to)]
    for arc in chained:
        for each in _fold_into(arc.to) if arc.to else ():
            _move(each, step)
        _drop(step, arc)
    return bool(chained)


def _cancels(arc: Arc) -> bool:
    return arc.to is not None and (arc.to.aborts or arc.to.terminates > 0)


def _past_risk(arc: Arc) -> Arc:
    """The arc by which a branch goes on, if all that is left of it is a choice to go on or to cancel."""
    if arc.to and _is_plain_choice(arc.to):
        onward = [each for each in arc.to.out if not _cancels(each)]
        if len(onward) == 1:
            return onward[0]
    return arc


def _closing_join(step: Step, arc: Arc) -> Step | None:
    """The join to which the branch alone feeds a door, if that join suits the step's way of splitting."""
    door = (arc if step.split == "one" else _past_risk(arc)).to
    if not door or not door.gate or len(door.incoming) > 1:
        return None
    return door.gate if step.split == "all" or door.gate.join == "some" else None


def _unite(step: Step, one: Arc, other: Arc) -> Arc:
    """Make one branch of two that end alike. It can cancel in every way that either could."""
    if step.split == "one" or _past_risk(other) is other:
        _drop_with_door(step, other)
        return one
    if _past_risk(one) is one:
        return _unite(step, other, one)
    assert one.to and other.to
    _fold_into(one.to)
    one.to.node = step.node
    for arc in _fold_into(other.to):
        if _cancels(arc):
            _move(arc, one.to)
        else:
            _drop_with_door(other.to, arc)
    _drop(step, other)
    return one


def _twin_arcs(step: Step) -> bool:
    """Of two branches that come to the same, one is enough."""
    if len(step.out) < 2:
        return False
    before, kept = len(step.out), dict[Hashable, Arc]()
    for arc in list(step.out):
        join = _closing_join(step, arc)
        if join or not arc.to or step.split == "one":
            likeness = (join or arc.to, arc.needs, step.split == "some" and arc.mode)
            kept[likeness] = _unite(step, kept[likeness], arc) if likeness in kept else arc
    return len(step.out) < before


def _whole_split(step: Step) -> bool:
    """An inclusive split whose branches all end, or all meet at one join, sends one token there."""
    if step.split != "some":
        return False
    if len({_closing_join(step, arc) or (arc if arc.to else None) for arc in step.out}) > 1:
        return False
    while len(step.out) > 1:
        _unite(step, *step.out[:2])
    step.split = "all"
    return True


def _lone_door(step: Step) -> bool:
    """A join with one door waits for nothing."""
    if len(step.doors) != 1:
        return False
    door = step.doors.pop()
    door.gate, step.join = None, "any"
    door.out = [Arc(door, step)]
    step.incoming += door.out
    return True


def _bypass(step: Step) -> bool:
    """Arcs into a step that only passes its token on may lead straight to the next."""
    if len(step.out) != 1 or step.block or step.doors or step.has_effect or not step.incoming:
        return False
    arc, to = step.out[0], step.out[0].to
    if arc.needs or to is step:
        return False
    if len(step.incoming) > 1 and step.matters and not (to and to.matters):
        if not to or len(to.incoming) > 1 or to.doors:
            return False
        to.matters = True
    _drop(step, arc)
    for each in step.incoming:
        each.to, each.via = to, (*each.via, step.node, *arc.via)
    if to:
        to.incoming += step.incoming
    step.incoming = []
    return True
