"""`calc bush`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated, Literal

import typer

from repairsim.calc import sizes
from repairsim.calc.options import number
from repairsim.calc.output import Json, Plot, Span, Table, Value, show

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from calculations.bushes import PressedBush
    from calculations.fits import Fit


def bush(
    shrinkage_um: Annotated[float, number("Mean clearance that pressing takes away.")],
    range_um: Annotated[float, number("Full range of that shrinkage.")],
    risk: Annotated[float, number("Share of each size that may fall outside its tolerance, such as 2%.")],
    fit: sizes.FitText = None,
    hole: sizes.Hole = None,
    shaft: sizes.Shaft = None,
    compensate: Annotated[
        Literal["hole", "shaft", "both"], typer.Option(help="Which size is moved and narrowed.")
    ] = "hole",
    as_json: Json = False,
    plot: Plot = None,
) -> None:
    """The sizes to machine so that a pressed bush gives its running fit without reaming."""
    from calculations.bushes import PressedBush, scatter_at_risk

    pressed = PressedBush(sizes.to_fit(fit, hole, shaft), shrinkage_um, range_um)
    scatter, running = scatter_at_risk(risk), pressed.running
    advised = pressed.compensated(scatter, compensate)
    ways = {"as drawn": running, "moved": pressed.shifted(compensate), "moved and narrowed": advised}
    limits_um = Span(running.min_clearance_um, running.max_clearance_um)
    rejected = sum(pressed.rejects(advised, scatter))
    warnings = [*running.warnings, "Reject shares assume normal sizes and shrinkage, each with σ = k·T/6."]
    if rejected > risk:
        warnings.append(
            f"At this risk the method's own sizes give {rejected:.2%} bad clearances, more than the risk."
        )

    def draw() -> Figure:
        from repairsim.charts.distribution import against_limits

        title = f"{running} after pressing, sizes moved and narrowed"
        return against_limits(title, "Clearance, µm", pressed.clearance_um(advised, scatter), limits_um)

    show(
        f"A pressed bush that must run as {running}",
        Value("clearance_um", "Required clearance", limits_um, "µm"),
        Value("scatter", "Relative scatter k", scatter, digits=3),
        Value("won_um", "Tolerance won by the risk", pressed.won_um(scatter), "µm", 2),
        Value(
            "worst_case_um", "Tolerance left at no risk", max(0.0, pressed.worst_case_um(compensate)), "µm", 2
        ),
        Value(
            "hole_um",
            "Deviations of the hole before pressing",
            Span(advised.hole.lower_um, advised.hole.upper_um),
            "µm",
            1,
        ),
        Value(
            "shaft_um",
            "Deviations of the shaft",
            Span(advised.shaft.lower_um, advised.shaft.upper_um),
            "µm",
            1,
        ),
        Table("ways", "Rejects", [_way_row(pressed, name, each, scatter) for name, each in ways.items()]),
        warnings=warnings,
        as_json=as_json,
        plot=plot,
        draw=draw,
    )


def _way_row(pressed: PressedBush, name: str, machined: Fit, scatter: float) -> list[Value]:
    tight, loose = pressed.rejects(machined, scatter)
    return [
        Value("sizes", "Sizes", name),
        Value("mean_clearance_um", "Mean", pressed.clearance_um(machined, scatter).mean, "µm", 1),
        Value("tight", "Tight", tight, "%"),
        Value("loose", "Loose", loose, "%"),
        Value("defective_at_k_1", "Both at k = 1", sum(pressed.rejects(machined, 1.0)), "%", 4),
    ]
