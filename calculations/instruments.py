"""The error that a measurement of size or form may have, and whether an instrument keeps to it."""

from __future__ import annotations

import math
from dataclasses import dataclass

from calculations.errors import require
from calculations.iso286 import Limits, standard_tolerance_um
from calculations.iso286_tables import Table
from calculations.ranges import positive

# GOST 8.051-81, µm, by grade. Not checked against the standard, so every result carries a warning.
_PERMITTED = Table("""
  mm    6   7   8   9  10  11   12
   3  1.8   3   3   6   8  12   20
   6    2   3   4   8  10  16   30
  10    2   4   5   9  12  18   30
  18    3   5   7  10  14  30   40
  30    4   6   8  12  18  30   50
  50    5   7  10  16  20  40   50
  80    5   9  12  18  30  40   60
 120    6  10  12  20  30  50   70
 180    7  12  16  30  40  50   80
 250    8  12  18  30  40  60  100
 315   10  14  20  30  50  70  120
 400   10  16  24  40  50  80  120
 500   12  18  26  40  50  80  140
""")
_SHARE_OF_TOLERANCE = 0.2


@dataclass(frozen=True)
class Permitted:
    error_um: float
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        _require_permitted(self.error_um)


def _require_permitted(error_um: float) -> None:
    require(0 < error_um < math.inf, f"the permitted error must be above zero, not {error_um:g} µm")


def permitted_error(size: Limits) -> Permitted:
    """δ for a size: from the table for IT6 to IT12 up to 500 mm, and otherwise a fifth of the tolerance."""
    require(size.tolerance_um > 0, f"{size} has no tolerance, so no error follows from it")
    for grade in _PERMITTED.columns if size.size_mm > 0 else ():
        error_um = _PERMITTED.get(grade, size.size_mm)
        if error_um and standard_tolerance_um(size.size_mm, int(grade)) == size.tolerance_um:
            return Permitted(error_um, ("δ follows GOST 8.051-81 but was not checked against its text.",))
    warning = f"The table of δ has no entry for {size}, so 20 % of its tolerance is assumed."
    return Permitted(_SHARE_OF_TOLERANCE * size.tolerance_um, (warning,))


def gauge_error_for_form_um(permitted_um: float, ratio: float = 1.0) -> float:
    """The largest gauge error that keeps a form deviation, half the difference of two readings, within δ."""
    _require_permitted(permitted_um)
    positive(transfer_ratio=ratio)
    return 2 * permitted_um / (ratio * math.sqrt(2))


@dataclass(frozen=True)
class Instrument:
    """`error_um` is the limit error, without its ±."""

    error_um: float
    range_mm: tuple[float, float] = (0.0, math.inf)

    def __post_init__(self) -> None:
        require(
            0 <= self.error_um < math.inf, f"a limit error must be zero or more, not {self.error_um:g} µm"
        )
        require(0 <= self.range_mm[0] < self.range_mm[1], "an instrument's range must run from low to high")

    def covers(self, size: Limits) -> bool:
        return self.range_mm[0] <= size.low_mm and size.high_mm <= self.range_mm[1]

    def suits(self, size: Limits, permitted_um: float) -> bool:
        _require_permitted(permitted_um)
        return self.covers(size) and self.error_um <= permitted_um
