"""The size groups of a stocked part, for selective assembly."""

from __future__ import annotations

from itertools import pairwise

from calculations.fits import Fit
from calculations.integrals import share_between
from calculations.selective import sort_both
from processmodel.errors import InputError, Key
from simulation.plan.context import Context
from simulation.plan.plan import Group
from simulation.plan.quantities import Joint
from simulation.study import shop
from simulation.study.values import OTHERWISE

_RAREST_GROUP = 0.001


def bind_groups(context: Context, spec: shop.Stock, key: Key) -> tuple[Group, ...]:
    assert spec.sizes and spec.dimension
    typed = (
        spec.groups if isinstance(spec.groups, dict) else _equal(context, spec.dimension, spec.groups, key)
    )
    groups = []
    for name, group in typed.items():
        low, high = group.size.low_mm, group.size.high_mm
        if (share := share_between(spec.sizes, low, high)) < _RAREST_GROUP:
            cause = f"next to no new part of dimensions > {spec.dimension} falls within {group.size}"
            if typed is not spec.groups:
                raise InputError(cause, "Sort into fewer groups, or list them.", key=key)
            raise InputError(cause, "Correct one of the two sizes.", key=(*key, name))
        if not isinstance(group.when, str):
            raise InputError(
                "a group is chosen by a condition", "Write one, or 'otherwise'.", key=(*key, name)
            )
        when = None if group.when == OTHERWISE else context.condition(group.when, (*key, name, "when"))
        groups.append(Group(name, (low, high), share, when))
    for first, second in pairwise(sorted(groups, key=lambda group: group.window)):
        if second.window[0] < first.window[1]:
            cause = f"the sizes of groups '{first.name}' and '{second.name}' overlap"
            raise InputError(cause, "Let each begin where the other ends.", key=key)
    if sum(group.when is None for group in groups) > 1:
        raise InputError("more than one group is 'otherwise'", "Keep it for one.", key=key)
    return tuple(sorted(groups, key=lambda group: group.when is None))


def _equal(context: Context, dimension: str, count: int, key: Key) -> dict[str, shop.Group]:
    """Equal parts of both drawings' tolerances, largest first. A mate outside its own takes the nearest."""
    joints = [
        each
        for each in context.sizing.quantities.values()
        if isinstance(each, Joint) and dimension in (each.hole.name, each.shaft.name)
    ]
    if len(joints) != 1:
        cause = f"a number of groups needs '{dimension}' in exactly one joint, and it is in {len(joints)}"
        raise InputError(cause, "List the groups, each with its 'size' and 'when'.", key=key)
    hole, shaft = joints[0].dimensions
    if not (hole.spec.size.tolerance_um and shaft.spec.size.tolerance_um):
        raise InputError(f"a part of '{joints[0].name}' has no tolerance to divide", "Give it one.", key=key)
    groups = {}
    for number, group in enumerate(sort_both(Fit(hole.spec.size, shaft.spec.size), count), 1):
        sizes = {hole.name: group.fit.hole, shaft.name: group.fit.shaft}
        own, (mate, limits) = sizes.pop(dimension), sizes.popitem()
        when = f"{mate}.size > {limits.low_mm:.9f}" if number < count else OTHERWISE
        groups[f"group {number}"] = shop.Group.model_construct(size=own, when=when)
    return groups
