"""`calc repair-sizes`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from calculations.iso286 import Limits, Side
from processmodel.errors import InputError
from repairsim.calc.options import millimetres, number, to_law, to_numbers
from repairsim.calc.output import Json, Plot, Table, Value, show
from repairsim.calc.sizes import (
    FitText,
    Hole,
    LawText,
    Shaft,
    pairing_cells,
    process_law,
    to_fit,
)

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from calculations.fits import Fit
    from calculations.laws import Law


def repair_sizes(
    sizes: Annotated[str, typer.Option(metavar="'MM MM …'", help="The repair sizes, such as '99.8 99.7'.")],
    fit: FitText = None,
    hole: Hole = None,
    shaft: Shaft = None,
    side: Annotated[Literal["shaft", "hole"], typer.Option(help="The part that is remachined.")] = "shaft",
    wear: Annotated[str | None, typer.Option(metavar="MM|LAW", help="Diametral wear, or its law.")] = None,
    allowance: Annotated[
        float | None, millimetres("Diametral machining allowance, mm; needed with --wear.")
    ] = None,
    unevenness: Annotated[float | None, number("Deepest ÷ shallowest wear; 1 if not given.")] = None,
    mate_law: LawText = None,
    as_json: Json = False,
    plot: Plot = None,
) -> None:
    """The repair size that removes the wear, and the standard mates that suit each size."""
    from calculations.repair_sizes import kit, repair_limits, special_fit
    from calculations.scatter import mismatch_warnings

    new = to_fit(fit, hole, shaft)
    part, mate = (new.shaft, new.hole) if side == "shaft" else (new.hole, new.shaft)
    steps = [repair_limits(part, mm, side) for mm in sorted(set(to_numbers(sizes)), reverse=side == "shaft")]
    mates, warnings = process_law(mate, mate_law, "--mate-law")
    kits = {f"{n}R" if n else "new": kit(new, size, side, mates) for n, size in enumerate([part, *steps])}
    fits = {mark: row.fit or special_fit(new, row.size, side) for mark, row in kits.items()}
    warnings += [_special_mate(row.size, fits[mark], side) for mark, row in kits.items() if not row.fit]
    if (wear is None) != (allowance is None) or (wear is None and unevenness is not None):
        raise InputError("the wear and its allowance go together", "Give both --wear and --allowance.")
    worn: list[Value | Table] = []
    if wear is not None and allowance is not None:
        if unevenness is None:
            warnings.append(
                "The wear is assumed even; one-sided wear takes up to twice the metal (--unevenness)."
            )
        cut = allowance, 1.0 if unevenness is None else unevenness, side
        worn = _worn(part, steps, to_law(wear, "--wear"), *cut, warnings)

    def draw() -> Figure:
        from repairsim.charts.zones import paired_zones

        return paired_zones(
            "Repair sizes and their mates", {mark: pair for mark, pair in fits.items() if pair}
        )

    show(
        f"Repair sizes of the {side} {part}",
        Table(
            "kits", "", [_kit_row(mark, fits[mark], row.share_of_mates, new) for mark, row in kits.items()]
        ),
        *worn,
        warnings=[*new.warnings, *warnings, *mismatch_warnings(1 - kits["new"].share_of_mates, "mates")],
        as_json=as_json,
        plot=plot,
        draw=draw,
    )


def _special_mate(size: Limits, fit: Fit | None, side: Side) -> str:
    if fit is None:
        return f"No mate keeps the fit with {size}, whose tolerance is too wide; give explicit deviations."
    special = fit.hole if side == "shaft" else fit.shaft
    return f"No standard mate suits {size}; one made to {special} keeps the fit."


def _kit_row(mark: str, fit: Fit | None, share_of_mates: float, new: Fit) -> list[Value]:
    cells = pairing_cells(fit, as_clearance=new.kind == "clearance")
    return [Value("mark", "Mark", mark), *cells, Value("share_of_mates", "Mates", share_of_mates, "%", 1)]


def _worn(
    part: Limits,
    steps: Sequence[Limits],
    wear: Law,
    allowance_mm: float,
    unevenness: float,
    side: Side,
    warnings: list[str],
) -> list[Value | Table]:
    """The size for one part's wear, or the share of parts that go to each size."""
    from calculations.repair_sizes import choose_size, clean_size_mm, size_shares

    new_mm = part.high_mm if side == "shaft" else part.low_mm
    if wear.sd == 0:
        clean_mm = clean_size_mm(new_mm, wear.mean, allowance_mm, unevenness, side)
        chosen = choose_size(steps, clean_mm, side)
        return [
            Value("clean_size_mm", "The wear is gone at", clean_mm, "mm", 3),
            Value("repair_size", "Repair size", str(chosen) if chosen else "none left"),
        ]
    if wear.below(0) > 0.001:
        warnings.append(f"{100 * wear.below(0):.1f} % of this law is negative wear, which counts as none.")
    shares = size_shares(steps, new_mm, wear, allowance_mm, unevenness, side)
    named = [*zip(map(str, steps), shares, strict=True), ("none left", max(0.0, 1 - sum(shares)))]
    rows = [[Value("size", "Size", size), Value("share", "Parts", share, "%", 1)] for size, share in named]
    return [Table("worn_parts", "Where the worn parts go", rows)]
