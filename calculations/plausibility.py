"""Warnings for figures that look like µm, or like deviations, where sizes in mm belong."""

from __future__ import annotations

import math
from collections.abc import Iterable

from calculations.integrals import share_between
from calculations.iso286 import Limits
from calculations.laws import Law

USUAL_RUNOUT_MM = 0.1
_FEWEST_UM = 2  # nobody types a smaller number of µm
_TIMES_USUAL = 30  # about halfway to a thousand, by ratio


def like_micrometres(figures_mm: Iterable[float], usual_mm: float, what: str) -> list[str]:
    """A warning if one of the figures is far above the usual size of such a figure."""
    largest = max((abs(each) for each in figures_mm if math.isfinite(each)), default=0)
    if largest < max(_FEWEST_UM, _TIMES_USUAL * usual_mm):
        return []
    return [f"{what}: {largest:g} is read as mm. If it is µm, write '{largest:g} µm'."]


def implausible(law: Law, limits: Limits, what: str) -> list[str]:
    """Catches µm typed for mm, and a deviation typed for a size."""
    margin = max(0.05 * limits.high_mm, 10 * limits.tolerance_mm)
    if share_between(law, limits.low_mm - margin, limits.high_mm + margin) >= 0.5:
        return like_micrometres([law.sd], limits.tolerance_mm / 3, what)
    return [
        f"{what}, {law.mean:g} ± {law.sd:g} mm, are far from the drawing's {limits}. "
        "Sizes are whole diameters or lengths in mm, not deviations or µm."
    ]
