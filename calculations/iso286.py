"""Limits of size by ISO 286."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from typing import Literal

from calculations import iso286_tables as tables
from calculations.errors import CalculationError, require

Side = Literal["hole", "shaft"]

LARGEST_SIZE_MM = 3150
_CLEARANCE_LETTERS = ("a", "b", "c", "cd", "d", "e", "ef", "f", "fg", "g", "h")
LETTERS = (
    *_CLEARANCE_LETTERS, "js", "j", "k", "m", "n",
    "p", "r", "s", "t", "u", "v", "x", "y", "z", "za", "zb", "zc",
)  # fmt: skip
# Only letters that look the same in both alphabets: a guess at any other would change the class.
LOOK_ALIKES = str.maketrans("АВСЕКМНРТХУасекрху−–—‑‒", "ABCEKMHPTXYacekpxy-----")


def clean(value: float) -> float:
    """A sum of decimals without its binary rounding error: 99.86, not 99.86000000000001, and never −0."""
    return round(value, 9) + 0.0


@dataclass(frozen=True)
class Limits:
    """A nominal size and its two deviations. `name` is the ISO 286 class, or "" for explicit deviations."""

    size_mm: float
    upper_um: float
    lower_um: float
    name: str = ""

    def __post_init__(self) -> None:
        finite = all(map(math.isfinite, (self.size_mm, self.upper_um, self.lower_um)))
        require(finite, "a size and its deviations must be finite numbers")
        require(self.size_mm >= 0, f"a nominal size cannot be negative, and {self.size_mm:g} mm is")
        require(
            self.upper_um >= self.lower_um,
            f"the upper deviation, {self.upper_um:g} µm, is below the lower one, {self.lower_um:g} µm",
        )

    @property
    def low_mm(self) -> float:
        return clean(self.size_mm + self.lower_um / 1000)

    @property
    def high_mm(self) -> float:
        return clean(self.size_mm + self.upper_um / 1000)

    @property
    def mid_mm(self) -> float:
        return clean(self.size_mm + mid_deviation_um(self) / 1000)

    @property
    def tolerance_um(self) -> float:
        return clean(self.upper_um - self.lower_um)

    @property
    def tolerance_mm(self) -> float:
        return clean(self.tolerance_um / 1000)

    @property
    def side(self) -> Side | None:
        """What the class's letter says. Explicit deviations do not say it."""
        if not self.name:
            return None
        return "hole" if self.name[0].isupper() else "shaft"

    @property
    def warnings(self) -> tuple[str, ...]:
        """Deviations of several millimetres, beyond the coarsest grade, were probably meant as µm."""
        farthest_um = max(self.upper_um, -self.lower_um)
        if self.name or farthest_um < 4000 or not 1 < self.size_mm <= LARGEST_SIZE_MM:
            return ()
        if farthest_um <= standard_tolerance_um(self.size_mm, 18):
            return ()
        return (f"The deviations of {self} are read as mm. If they are µm, write µm after them.",)

    def __str__(self) -> str:
        """The size as `parse_size` reads it."""
        size = f"{self.size_mm:.10g}"
        if self.name:
            return size + self.name
        if self.upper_um == -self.lower_um:
            return f"{size} ±{_signed_mm(self.upper_um).lstrip('+')}"
        return f"{size} {_signed_mm(self.upper_um)}/{_signed_mm(self.lower_um)}"


def _signed_mm(deviation_um: float) -> str:
    return f"{deviation_um / 1000:+.9f}".rstrip("0").rstrip(".") if deviation_um else "0"


def standard_tolerance_um(size_mm: float, grade: int) -> float:
    """The standard tolerance IT1 to IT18.

    >>> standard_tolerance_um(100, 10)
    140.0
    """
    require(
        0 < size_mm <= LARGEST_SIZE_MM,
        f"ISO 286 covers sizes above 0 and up to {LARGEST_SIZE_MM} mm, not {size_mm:g} mm",
    )
    require(1 <= grade <= 18, f"the grade must be from 1 to 18, not {grade}")
    require(grade < 14 or size_mm > 1, f"ISO 286 does not use IT{grade} for sizes up to 1 mm")
    value_um = tables.GRADES.get(str(grade), size_mm)
    return 10 * standard_tolerance_um(size_mm, grade - 5) if value_um is None else value_um


def limits(size_mm: float, name: str) -> Limits:
    """The limits of an ISO 286 class: capital letters for a hole, small ones for a shaft.

    >>> limits(50, "u8")
    Limits(size_mm=50, upper_um=109.0, lower_um=70.0, name='u8')
    """
    letter, grade = split_class(name)
    tolerance_um = standard_tolerance_um(size_mm, grade)
    rule = _upper_of_hole_um if letter.isupper() else _upper_of_shaft_um
    upper_um = tolerance_um / 2 if letter.lower() == "js" else rule(size_mm, letter, grade, tolerance_um)
    if upper_um is None:
        raise CalculationError(
            f"ISO 286 has no class {letter}{grade} at {size_mm:g} mm; choose another class or give the "
            "deviations in mm, as in 50 +0.02/-0.01"
        )
    return Limits(size_mm, clean(upper_um), clean(upper_um - tolerance_um), f"{letter}{grade}")


def mid_deviation_um(size: Limits) -> float:
    return (size.upper_um + size.lower_um) / 2


def resized(size: Limits, size_mm: float) -> Limits:
    """Another nominal size with the same class, or else with the same deviations."""
    return limits(size_mm, size.name) if size.name else Limits(size_mm, size.upper_um, size.lower_um)


def _fundamental_um(size_mm: float, letter: str) -> float | None:
    if letter in ("a", "b") and size_mm <= 1:
        return None
    table = tables.BY_MAIN_RANGE if letter in tables.BY_MAIN_RANGE.columns else tables.BY_SUBRANGE
    return table.get(letter, size_mm)


def _upper_of_shaft_um(size_mm: float, letter: str, grade: int, tolerance_um: float) -> float | None:
    if letter == "k" and not 4 <= grade <= 7:
        return tolerance_um
    value_um = (
        tables.J_CLASSES.get(f"j{grade}", size_mm) if letter == "j" else _fundamental_um(size_mm, letter)
    )
    if value_um is None:
        return None
    return -value_um if letter in _CLEARANCE_LETTERS else value_um + tolerance_um


def _upper_of_hole_um(size_mm: float, letter: str, grade: int, tolerance_um: float) -> float | None:
    if letter == "J":
        return tables.J_CLASSES.get(f"J{grade}", size_mm)
    value_um = _fundamental_um(size_mm, letter.lower())
    if value_um is None:
        return None
    if letter.lower() in _CLEARANCE_LETTERS:
        return value_um + tolerance_um
    if grade > 8 and ((letter == "K" and size_mm > 3) or (letter == "N" and size_mm <= 1)):
        return None
    return _upper_of_tight_hole_um(size_mm, letter, grade, value_um) if 3 < size_mm <= 500 else -value_um


def _upper_of_tight_hole_um(size_mm: float, letter: str, grade: int, shaft_um: float) -> float | None:
    """K to ZC above 3 and up to 500 mm, where a hole is not simply the mirror image of its shaft."""
    if grade > (8 if letter in ("K", "M", "N") else 7):
        return 0 if letter == "N" else -shaft_um
    if grade < 3:  # the standard gives no Δ for these grades
        return None
    if (letter, grade) == ("M", 6) and 250 < size_mm <= 315:  # the standard's one exception to the Δ rule
        return -9
    delta_um = standard_tolerance_um(size_mm, grade) - standard_tolerance_um(size_mm, grade - 1)
    return delta_um - shaft_um


def split_class(name: str) -> tuple[str, int]:
    """The letter and the grade of a class such as "H8"."""
    match = re.fullmatch(r"([A-Za-z]{1,2})\s*([1-9]\d?)", name.strip().translate(LOOK_ALIKES))
    if not match:
        raise CalculationError(
            f"'{name}' is not a tolerance class; write a Latin letter and a grade, as in H8 or u7"
        )
    letter = "JS" if match[1] == "Js" else match[1]  # the older spelling of the hole
    if letter in ("L", "l"):
        raise CalculationError(
            f"{name} is a bearing ring's field, not an ISO 286 class; give deviations, as in 85 0/-0.015"
        )
    require(
        letter.lower() in LETTERS and (letter.islower() or letter.isupper()),
        f"'{name}' is not an ISO 286 class; the letters are {' '.join(LETTERS)}, in capitals for a hole",
    )
    return letter, int(match[2])
