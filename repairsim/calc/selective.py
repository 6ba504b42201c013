"""`calc selective`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated

import typer

from repairsim.calc.options import number, to_numbers
from repairsim.calc.output import Json, Plot, Table, Value, show
from repairsim.calc.sizes import (
    FitText,
    Hole,
    LawText,
    Shaft,
    at_most_one,
    pairing_cells,
    process_law,
    to_fit,
)

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from calculations.selective import Group


def selective(
    fit: FitText = None,
    hole: Hole = None,
    shaft: Shaft = None,
    groups: Annotated[int | None, typer.Option(help="The number of groups; 2 if not given.")] = None,
    tolerance_um: Annotated[
        float | None, number("In place of --groups: a group's fit tolerance, µm.")
    ] = None,
    hole_law: LawText = None,
    shaft_law: LawText = None,
    supply: Annotated[
        str | None,
        typer.Option(
            metavar="'SHARE …'", help="Sort only holes; shafts are made for each group in these shares."
        ),
    ] = None,
    batch: Annotated[int | None, typer.Option(help="Count what is left from this many of each part.")] = None,
    as_json: Json = False,
    plot: Plot = None,
) -> None:
    """Size groups for selective assembly, and the parts left without a partner."""
    from calculations.scatter import mismatch_warnings
    from calculations.selective import assembled_share, groups_needed, sort_both, sort_holes

    pair = to_fit(fit, hole, shaft)
    at_most_one(groups=groups, tolerance_um=tolerance_um)
    holes, warnings = process_law(pair.hole, hole_law, "--hole-law")
    if supply is None:
        shafts, assumed = process_law(pair.shaft, shaft_law, "--shaft-law")
        count = (
            (2 if groups is None else groups) if tolerance_um is None else groups_needed(pair, tolerance_um)
        )
        result, warnings = sort_both(pair, count, holes, shafts), warnings + assumed
    else:
        at_most_one(supply=supply, shaft_law=shaft_law, tolerance_um=tolerance_um)
        shares = to_numbers(supply)
        result = sort_holes(pair, len(shares) if groups is None else groups, holes, shares)
    fits = {str(number): group.fit for number, group in enumerate(result, 1)}
    limits = [
        [Value("group", "Group", n), *pairing_cells(f, pair.kind == "clearance")] for n, f in fits.items()
    ]

    def draw() -> Figure:
        from repairsim.charts.zones import paired_zones

        return paired_zones(f"Groups of {pair}", fits)

    show(
        f"Selective assembly of {pair}",
        Table("groups", "", limits),
        Table(
            "balance",
            "Balance",
            [_balance_row(n, group, batch) for n, group in zip(fits, result, strict=True)],
        ),
        Value("assembled", "Parts that find a partner in the long run", assembled_share(result), "%", 1),
        warnings=[*pair.warnings, *warnings, *mismatch_warnings(1 - assembled_share(result), "parts")],
        as_json=as_json,
        plot=plot,
        draw=draw,
    )


def _balance_row(name: str, group: Group, batch: int | None) -> list[Value]:
    row = [
        Value("group", "Group", name),
        Value("holes", "Holes", group.holes, "%", 1),
        Value("shafts", "Shafts", group.shafts, "%", 1),
        Value("spare_holes", "Spare holes", group.spare_holes, "%", 1),
        Value("spare_shafts", "Spare shafts", group.spare_shafts, "%", 1),
    ]
    if batch is not None:
        holes, shafts = group.spare_in_batch(batch)
        row.append(Value("holes_left_of_batch", "Holes left", holes, digits=1))
        row.append(Value("shafts_left_of_batch", "Shafts left", shafts, digits=1))
    return row
