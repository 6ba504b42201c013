"""A hole and a shaft together: kind of fit, limiting and probable interference."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from typing import Literal

from calculations.errors import CalculationError, require
from calculations.iso286 import Limits, clean, limits
from calculations.size_text import split_size


@dataclass(frozen=True)
class Fit:
    """Interference is shaft − hole, and clearance its negative. The nominal sizes may differ.

    >>> fit = parse_fit("50H8/u8")
    >>> fit.kind, fit.min_interference_um, fit.max_interference_um
    ('interference', 31.0, 109.0)
    """

    hole: Limits
    shaft: Limits

    def __post_init__(self) -> None:
        require(self.hole.side != "shaft", f"{self.hole} is a shaft; a hole's class has a capital letter")
        require(self.shaft.side != "hole", f"{self.shaft} is a hole; a shaft's class has a small letter")

    @property
    def size_mm(self) -> float:
        return self.hole.size_mm

    @property
    def min_interference_um(self) -> float:
        return round(1000 * (self.shaft.low_mm - self.hole.high_mm), 6)

    @property
    def max_interference_um(self) -> float:
        return round(1000 * (self.shaft.high_mm - self.hole.low_mm), 6)

    @property
    def mean_interference_um(self) -> float:
        return clean((self.min_interference_um + self.max_interference_um) / 2)

    @property
    def min_clearance_um(self) -> float:
        return clean(-self.max_interference_um)

    @property
    def max_clearance_um(self) -> float:
        return clean(-self.min_interference_um)

    @property
    def tolerance_um(self) -> float:
        return clean(self.hole.tolerance_um + self.shaft.tolerance_um)

    @property
    def probable_tolerance_um(self) -> float:
        """6σ of the interference when each part is normal, centred and fills its tolerance."""
        return math.hypot(self.hole.tolerance_um, self.shaft.tolerance_um)

    @property
    def probable_interference_um(self) -> tuple[float, float]:
        """The range that holds 99.73 % of such joints."""
        half_um = self.probable_tolerance_um / 2
        return self.mean_interference_um - half_um, self.mean_interference_um + half_um

    @property
    def interference_share(self) -> float:
        """The share of such joints in which the shaft is larger than the hole."""
        if self.probable_tolerance_um == 0:
            return float(self.mean_interference_um > 0)
        return 0.5 * math.erfc(-6 * self.mean_interference_um / self.probable_tolerance_um / math.sqrt(2))

    @property
    def kind(self) -> Literal["clearance", "transition", "interference"]:
        if self.max_interference_um <= 0:
            return "clearance"
        return "interference" if self.min_interference_um >= 0 else "transition"

    @property
    def warnings(self) -> tuple[str, ...]:
        own = (*self.hole.warnings, *self.shaft.warnings)
        if abs(self.hole.size_mm - self.shaft.size_mm) <= 0.05 * self.size_mm:
            return own
        apart = f"The nominal sizes, {self.hole.size_mm:g} and {self.shaft.size_mm:g} mm, are far apart."
        return (*own, apart)

    def __str__(self) -> str:
        if self.hole.name and self.shaft.name and self.hole.size_mm == self.shaft.size_mm:
            return f"{self.hole}/{self.shaft.name}"
        return f"hole {self.hole}, shaft {self.shaft}"


def parse_fit(text: str) -> Fit:
    """A fit of two ISO 286 classes, hole first: "Ø50 H8/u8"."""
    size_mm, classes = split_size(text)
    if not (match := re.fullmatch(r"([^\W\d]+\s*\d+)\s*[/\\-]\s*([^\W\d]+\s*\d+)", classes)):
        raise CalculationError(f"'{text}' is not a fit; write the size and both classes, as in 50H8/u8")
    return Fit(limits(size_mm, match[1]), limits(size_mm, match[2]))
