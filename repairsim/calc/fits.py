"""`calc limits` and `calc fit`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated

import typer

from calculations.size_text import parse_size
from repairsim.calc.output import Json, Plot, Span, Table, Value, show
from repairsim.calc.sizes import FitText, Hole, Shaft, limit_cells, to_fit, wording

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def limits(
    sizes: Annotated[list[str], typer.Argument(metavar="SIZE...", help="Such as 100h10 or '47 ±0.08'.")],
    as_json: Json = False,
) -> None:
    """Deviations and limits of sizes, by ISO 286."""
    read = [parse_size(size) for size in sizes]
    rows, warnings = [limit_cells(size) for size in read], [each for size in read for each in size.warnings]
    show("Limits of size", Table("sizes", "", rows), warnings=warnings, as_json=as_json)


def fit(
    fit: FitText = None, hole: Hole = None, shaft: Shaft = None, as_json: Json = False, plot: Plot = None
) -> None:
    """Kind of a fit, and its limiting and probable clearance or interference."""
    joint = to_fit(fit, hole, shaft)
    word, sign = wording(joint.kind == "clearance")
    worst_um = Span.of(sign * joint.min_interference_um, sign * joint.max_interference_um)
    probable_um = Span.of(*(sign * end for end in joint.probable_interference_um))
    sizes = {"hole": joint.hole, "shaft": joint.shaft}
    parts = [[Value("part", "Part", name), *limit_cells(size)] for name, size in sizes.items()]
    tight = [Value("interference_share", "Joints with interference", joint.interference_share, "%", 1)]

    def draw() -> Figure:
        from repairsim.charts.zones import fit_zones

        return fit_zones(joint)

    show(
        f"Fit {joint}",
        Table("parts", "", parts),
        Value("kind", "Kind", joint.kind),
        Value(f"{word}_um", f"{word.title()}, worst case", worst_um, "µm"),
        Value(f"probable_{word}_um", f"{word.title()}, probable (99.73 %)", probable_um, "µm", 1),
        Value(f"mean_{word}_um", f"Mean {word}", sign * joint.mean_interference_um, "µm"),
        Value("tolerance_um", "Fit tolerance", joint.tolerance_um, "µm"),
        *(tight if joint.kind == "transition" else ()),
        warnings=joint.warnings,
        as_json=as_json,
        plot=plot,
        draw=draw,
    )
