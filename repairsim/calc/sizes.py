"""The arguments and results that the commands about sizes share."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import TYPE_CHECKING, Annotated

import typer

from calculations.fits import Fit, parse_fit
from calculations.iso286 import Limits, clean
from calculations.size_text import parse_size
from processmodel.errors import InputError
from repairsim.calc.options import number, to_law, to_numbers
from repairsim.calc.output import Span, Value

if TYPE_CHECKING:
    from calculations.laws import Law

FitText = Annotated[str | None, typer.Argument(metavar="[FIT]", help="Such as 50H8/u8.", show_default=False)]
Hole = Annotated[str | None, typer.Option(metavar="SIZE", help="In place of FIT: 50H8 or '100 -2.0/-3.0'.")]
Shaft = Annotated[str | None, typer.Option(metavar="SIZE", help="In place of FIT: 50u8 or '150 0/-0.015'.")]
LawText = Annotated[
    str | None, typer.Option(metavar="LAW", help="Sizes in mm, such as 'normal(50.02, 0.01)'.")
]
Cp = Annotated[float | None, number("Capability of a normal process, in place of --law.")]
Shift = Annotated[float | None, number("Its setting coefficient Kn.")]
Data = Annotated[Path | None, typer.Option(metavar="FILE", help="Readings in a CSV or Excel file.")]
ColumnName = Annotated[
    str | None, typer.Option(metavar="NAME", help="Header or number of the readings' column.")
]
SheetName = Annotated[str | None, typer.Option(metavar="NAME", help="The sheet of an Excel file.")]
Unit = Annotated[
    str | None, typer.Option(metavar="mm|um", help="The readings' unit, if the header has none.")
]
Deviations = Annotated[bool, typer.Option("--deviations", help="The readings are deviations from nominal.")]


def to_fit(fit: str | None, hole: str | None, shaft: str | None) -> Fit:
    if fit and not hole and not shaft:
        return parse_fit(fit)
    if hole and shaft and not fit:
        return Fit(parse_size(hole), parse_size(shaft))
    raise InputError("one fit is needed", "Give it as 50H8/u8, or else give both --hole and --shaft.")


def to_range(text: str, option: str) -> tuple[float, float]:
    ends = to_numbers(text)
    if len(ends) != 2 or ends[0] > ends[1]:
        raise InputError(f"'{text}' is not a range", "Give the low end first, as in '25 50'.", element=option)
    return ends


def at_most_one(**options: object) -> None:
    if len(given := [name for name, value in options.items() if value is not None]) > 1:
        listed = " and ".join(f"--{name.replace('_', '-')}" for name in given)
        raise InputError(f"{listed} cannot be used together", "Keep one of them.")


def process_law(
    size: Limits, law: str | None, option: str, cp: float | None = None, shift: float | None = None
) -> tuple[Law, list[str]]:
    """The typed law, or that of a capability; with a warning if neither was given."""
    from calculations.plausibility import implausible
    from calculations.scatter import capable

    if law is not None:
        at_most_one(law=law, cp=cp)
        at_most_one(law=law, shift=shift)
        typed = to_law(law, option)
        return typed, [*size.warnings, *implausible(typed, size, f"The sizes of {option}")]
    assumed = f"Sizes of {size} are assumed normal with σ = tolerance / 6; give {option} if you know better."
    warnings = [*size.warnings, *[assumed] * (cp is None)]
    return capable(size, 1.0 if cp is None else cp, shift or 0.0), warnings


@dataclass(frozen=True)
class Readings:
    """Where the readings are, and how they are written."""

    file: Path
    sheet: str | None
    unit: str | None
    deviations: bool

    def sizes_mm(self, column: str | None, size: Limits) -> tuple[list[float], list[str]]:
        from repairsim.tables.numbers import read_column
        from simulation.study.units import unit_millimetres

        found = read_column(self.file, column, self.sheet)
        try:
            scales = {unit_millimetres(unit) for unit in (found.unit, self.unit) if unit} or {1.0}
        except ValueError as error:
            raise InputError(str(error), file=str(self.file), element=found.name) from None
        if len(scales) > 1:
            cause = f"the header says {found.unit} but --unit says {self.unit}"
            raise InputError(cause, "Correct one of them.", file=str(self.file))
        start_mm, scale = size.size_mm if self.deviations else 0.0, scales.pop()
        sizes_mm = [clean(start_mm + scale * value) for value in found.values]
        if size.size_mm and abs(median(sizes_mm) - size.mid_mm) > size.size_mm / 2 + size.tolerance_mm:
            cause = f"the readings come to about {median(sizes_mm):g} mm, which is nowhere near {size}"
            remedy = "Check the column, and whether you need --deviations or --unit um."
            raise InputError(cause, remedy, file=str(self.file))
        return sizes_mm, [*size.warnings, *found.notes]


def limit_cells(size: Limits) -> list[Value]:
    return [
        Value("size", "Size", str(size)),
        Value("upper_um", "Upper", size.upper_um, "µm"),
        Value("lower_um", "Lower", size.lower_um, "µm"),
        Value("tolerance_um", "Tolerance", size.tolerance_um, "µm"),
        Value("low_mm", "Smallest", size.low_mm, "mm"),
        Value("high_mm", "Largest", size.high_mm, "mm"),
    ]


def wording(as_clearance: bool) -> tuple[str, int]:
    """What to call a joint's interference, and the sign that goes with that word."""
    return ("clearance", -1) if as_clearance else ("interference", 1)


def pairing_cells(fit: Fit | None, as_clearance: bool) -> list[Value]:
    """A row's hole, shaft and what they make, in mm."""
    word, sign = wording(as_clearance)
    ends_um = (fit.min_interference_um, fit.max_interference_um) if fit else None
    return [
        Value("hole_mm", "Hole", Span(fit.hole.low_mm, fit.hole.high_mm) if fit else None, "mm"),
        Value("shaft_mm", "Shaft", Span(fit.shaft.low_mm, fit.shaft.high_mm) if fit else None, "mm"),
        Value(
            f"{word}_um", word.title(), ends_um and Span.of(*(round(sign * um, 2) for um in ends_um)), "µm"
        ),
    ]
