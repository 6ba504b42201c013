"""Sizes as drawings write them."""

from __future__ import annotations

import re

from calculations.errors import CalculationError, require
from calculations.iso286 import LOOK_ALIKES, Limits, clean, limits

_NUMBER = r"(?:\d+(?:\.\d*)?|\.\d+)"
_MM = r"(?:mm|мм)"
_NOMINAL = re.compile(rf"[Øø⌀∅ФфΦ]?\s*({_NUMBER})(?![\d.])\s*(?:{_MM}\s+)?(.*?)(?:\s*{_MM})?", re.DOTALL)
_SYMMETRIC = re.compile(rf"(?:±|\+/?-)\s*({_NUMBER})")
_PAIR = re.compile(rf"([+-]?\s*{_NUMBER})(?:\s*[/;]\s*|\s+|(?=[+-]))([+-]?\s*{_NUMBER})")
_SINGLE = re.compile(rf"[+-]\s*{_NUMBER}")
_MICROMETRES = re.compile(r"(?:[µμu]m|мкм)\.?$")
_CLASS_AND_DEVIATIONS = re.compile(r"([^()]+)\((.+)\)")
_LONGEST = 100  # characters of a size
_FORMS = "write a class, as in 50H8, or deviations in mm, as in 100 -2.0/-3.0 or 47 ±0.08"


def split_size(text: str) -> tuple[float, str]:
    """The nominal size, mm, at the start of a drawing's text, and whatever follows it."""
    require(len(text) <= _LONGEST, f"'{text[:20]}…' is too long for a size; {_FORMS}")
    match = _NOMINAL.fullmatch(text.strip().translate(LOOK_ALIKES).replace(",", "."))
    if not match:
        raise CalculationError(f"'{text}' does not start with a nominal size; {_FORMS}")
    return float(match[1]), match[2]


def parse_size(text: str) -> Limits:
    """A size as a drawing gives it: with a class, or with deviations in mm.

    One deviation alone has zero for the other. Two may come in either order. `µm` after them is their unit.

    >>> parse_size("Ø50 H8").high_mm, parse_size("100 −2,0/−3,0").low_mm, parse_size("47 ±0.08").upper_um
    (50.039, 97.0, 80.0)
    """
    bare, in_um = _MICROMETRES.subn("", text.strip())
    size_mm, rest = split_size(bare)
    require(bool(rest), f"'{text}' has no tolerance; {_FORMS}")
    if rest[0].isalpha():
        return _of_class(text, size_mm, rest)
    typed = _deviations_mm(text, rest.removeprefix("(").removesuffix(")").strip())
    lower_mm, upper_mm = sorted(each / 1000 if in_um else each for each in typed)
    require(
        size_mm == 0 or max(-lower_mm, upper_mm) < size_mm,
        f"a deviation of '{text}' is as large as the size itself; deviations are in mm, not µm",
    )
    return Limits(size_mm, clean(1000 * upper_mm), clean(1000 * lower_mm))


def _of_class(text: str, size_mm: float, name: str) -> Limits:
    """A drawing may repeat the class's deviations in brackets: 50H8(+0.039)."""
    both = _CLASS_AND_DEVIATIONS.fullmatch(name)
    name = both[1] if both else name
    require("/" not in name, f"'{text}' is a fit of two parts; give one part's size, as in 50H8")
    size = limits(size_mm, name)
    require(size.low_mm > 0, f"{size} would allow a size of {size.low_mm:g} mm; choose a finer class")
    if both:
        stated_um = sorted(clean(1000 * each) for each in _deviations_mm(text, both[2].strip()))
        own = Limits(size_mm, size.upper_um, size.lower_um)
        require(stated_um == [size.lower_um, size.upper_um], f"{size} is {own}, not '{text}'; correct one")
    return size


def _deviations_mm(text: str, deviations: str) -> tuple[float, float]:
    if match := _SYMMETRIC.fullmatch(deviations):
        return float(match[1]), -float(match[1])
    if _SINGLE.fullmatch(deviations):
        return float("".join(deviations.split())), 0.0
    if match := _PAIR.fullmatch(deviations):
        first, second = ("".join(part.split()) for part in match.groups())
        signed = all(part[0] in "+-" or float(part) == 0 for part in (first, second))
        require(signed, f"every deviation of '{text}' but zero needs its sign, as in 50 +0.05/+0.02")
        return float(first), float(second)
    raise CalculationError(f"cannot read the tolerance of '{text}'; {_FORMS}")
