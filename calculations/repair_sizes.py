"""Repair sizes: the size that removes the wear, and the mating parts that suit it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from calculations.errors import require
from calculations.fits import Fit
from calculations.integrals import share_between
from calculations.iso286 import Limits, Side, clean, resized
from calculations.laws import Law
from calculations.scatter import capable


def stock_per_wear(unevenness: float) -> float:
    """2β/(1 + β): the diameter lost in cutting below the deepest wear, per unit of diametral wear."""
    require(unevenness >= 1, f"unevenness is deepest ÷ shallowest wear, so 1 or more, not {unevenness:g}")
    return 2 / (1 + 1 / unevenness)


def clean_size_mm(
    new_mm: float, wear_mm: float, allowance_mm: float, unevenness: float = 1.0, side: Side = "shaft"
) -> float:
    """The largest shaft, or smallest hole, that is free of the wear and still on the original axis.

    `new_mm` is the size before wear. Wear and machining allowance are diametral.

    >>> clean_size_mm(100, wear_mm=0.12, allowance_mm=0.05, unevenness=3)
    99.77
    """
    require(0 <= wear_mm < math.inf, f"the wear must be zero or more, not {wear_mm:g} mm")
    require(0 <= allowance_mm < math.inf, f"the allowance must be zero or more, not {allowance_mm:g} mm")
    removed_mm = allowance_mm + stock_per_wear(unevenness) * wear_mm
    return clean(new_mm - removed_mm if side == "shaft" else new_mm + removed_mm)


def choose_size(sizes: Sequence[Limits], clean_mm: float, side: Side = "shaft") -> Limits | None:
    """The repair size that takes least metal and lies wholly past `clean_mm`; None if none is left."""
    if side == "shaft":
        return max(
            (size for size in sizes if size.high_mm <= clean_mm), key=lambda s: s.high_mm, default=None
        )
    return min((size for size in sizes if size.low_mm >= clean_mm), key=lambda s: s.low_mm, default=None)


def size_shares(
    sizes: Sequence[Limits],
    new_mm: float,
    wear: Law,
    allowance_mm: float,
    unevenness: float = 1.0,
    side: Side = "shaft",
) -> tuple[float, ...]:
    """The share of worn parts that goes to each size, in the order given. The rest have no size left."""
    unworn_mm = clean_size_mm(new_mm, 0, allowance_mm, unevenness, side)
    depths_mm = [unworn_mm - size.high_mm if side == "shaft" else size.low_mm - unworn_mm for size in sizes]
    require(len(set(depths_mm)) == len(sizes), "two repair sizes are the same")
    wears_mm = [clean(depth_mm / stock_per_wear(unevenness)) for depth_mm in depths_mm]
    cleaned = {wear_mm: wear.cdf(wear_mm) if wear_mm >= 0 else 0.0 for wear_mm in wears_mm}
    return tuple(
        cleaned[wear_mm] - max((cleaned[less] for less in wears_mm if less < wear_mm), default=0.0)
        for wear_mm in wears_mm
    )


def repair_limits(new: Limits, size_mm: float, side: Side = "shaft") -> Limits:
    """A repair size with the class, or else the deviations, of the new part."""
    beyond = 0 < size_mm < new.size_mm if side == "shaft" else size_mm > new.size_mm
    way = "below" if side == "shaft" else "above"
    require(beyond, f"a {side}'s repair size must be {way} {new.size_mm:g} mm, and {size_mm:g} is not")
    return resized(new, size_mm)


@dataclass(frozen=True)
class Kit:
    """A size and the standard mates that may go with it. `fit` is None if no mate is tight enough."""

    size: Limits
    fit: Fit | None
    share_of_mates: float


def kit(new: Fit, size: Limits, side: Side = "shaft", mates: Law | None = None) -> Kit:
    """Select mates for a repair size of the `side` part so that the least interference stays as new.

    `mates` is the law of their sizes, by default normal and filling their tolerance.
    """
    mate = new.hole if side == "shaft" else new.shaft
    upper_um, lower_um = mate.upper_um, mate.lower_um
    if side == "shaft":
        upper_um = min(upper_um, round(upper_um - 1000 * (new.shaft.low_mm - size.low_mm), 6))
    else:
        lower_um = max(lower_um, round(lower_um + 1000 * (size.high_mm - new.hole.high_mm), 6))
    if upper_um <= lower_um:
        return Kit(size, None, 0.0)
    chosen = Limits(mate.size_mm, upper_um, lower_um)
    share = share_between(mates or capable(mate), chosen.low_mm, chosen.high_mm)
    return Kit(size, Fit(chosen, size) if side == "shaft" else Fit(size, chosen), share)


def special_fit(new: Fit, size: Limits, side: Side = "shaft") -> Fit | None:
    """A repair size of the `side` part with a mate made so that both limits of the fit stay as new.

    In another size range a class has other deviations, which the mate makes up for. None if the repair
    size alone takes the whole fit tolerance.
    """
    part, mate = (new.shaft, new.hole) if side == "shaft" else (new.hole, new.shaft)
    upper_um = round(mate.upper_um + size.lower_um - part.lower_um, 6)
    lower_um = round(mate.lower_um + size.upper_um - part.upper_um, 6)
    if upper_um < lower_um:
        return None
    made = Limits(clean(mate.size_mm + size.size_mm - part.size_mm), upper_um, lower_um)
    return Fit(made, size) if side == "shaft" else Fit(size, made)
