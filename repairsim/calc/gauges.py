"""`calc gauge`, `calc instrument` and `calc gauge-cost`."""

from __future__ import annotations

import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from calculations.instruments import Instrument, Permitted, gauge_error_for_form_um, permitted_error
from calculations.size_text import parse_size
from processmodel.errors import InputError
from repairsim.calc.options import millimetres, number, to_law
from repairsim.calc.output import Json, Plot, Span, Table, Value, show
from repairsim.calc.sizes import Cp, LawText, Shift, at_most_one, process_law, to_range

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from calculations.laws import Law

Size = Annotated[str | None, typer.Argument(metavar="[SIZE]", help="Such as 50h9.", show_default=False)]


def gauge(
    sigma: Annotated[float, millimetres("Standard deviation of the gauge's error, mm.")],
    size: Size = None,
    low: Annotated[float | None, millimetres("The smallest good size, mm, if not that of SIZE.")] = None,
    high: Annotated[float | None, millimetres("The largest good size, mm, if not that of SIZE.")] = None,
    law: LawText = None,
    cp: Cp = None,
    shift: Shift = None,
    guard: Annotated[
        float | None, millimetres("Accept only readings this far inside the limits, mm.")
    ] = None,
    target: Annotated[
        float | None, number("Find the guard band for this false accept, such as 0.1%.")
    ] = None,
    as_json: Json = False,
    plot: Plot = None,
) -> None:
    """False accepts and false rejects of a gauge, and the guard band for a target risk."""
    from calculations.gauges import coarse_warnings, guard_band, guarded, risks

    at_most_one(guard=guard, target=target)
    process, limits, warnings = _inspected(size, (low, high), law, cp, shift)
    band_mm = (guard or 0.0) if target is None else guard_band(process, sigma, limits, target)
    accept = guarded(limits, band_mm)
    result = risks(process, sigma, limits, accept)
    if target is not None and band_mm == 0:
        warnings.append(f"False accepts stay within the target of {100 * target:g} % without a guard band.")

    def draw() -> Figure:
        from repairsim.charts.distribution import gauge_risks

        return gauge_risks(process, sigma, limits, accept)

    show(
        f"Inspection with a gauge of σ = {sigma:g} mm",
        Value("limits_mm", "Good sizes", Span(*limits), "mm"),
        Value("guard_band_mm", "Guard band", band_mm, "mm", 4),
        Value("accept_mm", "Accepted readings", Span(*accept), "mm", 4),
        Value("defective", "Truly defective", result.defective, "%"),
        Value("false_accept", "False accept, of all parts", result.false_accept, "%"),
        Value("false_reject", "False reject, of all parts", result.false_reject, "%"),
        Value("accepted", "Accepted", result.accepted, "%"),
        Value("defective_among_accepted", "Defective among accepted", result.defective_among_accepted, "%"),
        warnings=[*warnings, *coarse_warnings(sigma, limits), *result.warnings],
        as_json=as_json,
        plot=plot,
        draw=draw,
    )


def _inspected(
    size: str | None,
    ends: tuple[float | None, float | None],
    law: str | None,
    cp: float | None,
    shift: float | None,
) -> tuple[Law, tuple[float, float], list[str]]:
    """The process, the limits of a good size, and what was assumed."""
    if size is not None:
        drawing = parse_size(size)
        process, warnings = process_law(drawing, law, "--law", cp, shift)
        low_mm, high_mm = drawing.low_mm, drawing.high_mm
    elif law is not None and ends != (None, None):
        at_most_one(law=law, cp=cp, shift=shift)
        process, warnings, low_mm, high_mm = to_law(law, "--law"), [], -math.inf, math.inf
    else:
        raise InputError(
            "the inspected size is missing", "Give it as 50h9, or give --law with --low or --high."
        )
    return (
        process,
        (low_mm if ends[0] is None else ends[0], high_mm if ends[1] is None else ends[1]),
        warnings,
    )


def instrument(
    size: Annotated[str, typer.Argument(metavar="SIZE", help="Such as 50H8.")],
    error_um: Annotated[float | None, number("The instrument's limit error, µm.")] = None,
    span: Annotated[str | None, typer.Option("--range", metavar="'LOW HIGH'", help="Its range, mm.")] = None,
    permitted_um: Annotated[
        float | None, number("The permitted error δ, µm, in place of the table's.")
    ] = None,
    form: Annotated[bool, typer.Option("--form", help="δ is that of a form deviation.")] = False,
    ratio: Annotated[float, number("Transfer ratio of the form deviation.")] = 1.0,
    as_json: Json = False,
) -> None:
    """The error permitted in measuring a size or its form, and whether an instrument will do."""
    limits = parse_size(size)
    if form and permitted_um is None:
        raise InputError("the table of δ is for sizes, not form", "Give --permitted-um with --form.")
    if (ratio != 1 and not form) or (span and error_um is None):
        raise InputError(
            "an option would have no effect", "--ratio needs --form, and --range needs --error-um."
        )
    permitted = permitted_error(limits) if permitted_um is None else Permitted(permitted_um)
    allowed_um = gauge_error_for_form_um(permitted.error_um, ratio) if form else permitted.error_um
    values = [
        Value("tolerance_um", "Tolerance of the size", limits.tolerance_um, "µm"),
        Value("permitted_um", "Permitted error δ", permitted.error_um, "µm"),
        Value("allowed_um", "Largest error of the instrument", allowed_um, "µm", 2),
    ]
    if error_um is not None:
        tool = Instrument(error_um, to_range(span, "--range")) if span else Instrument(error_um)
        values.append(Value("covers", "Its range covers the size", tool.covers(limits) if span else None))
        values.append(Value("suits", "The instrument will do", tool.suits(limits, allowed_um)))
    title = f"Measuring the {'form' if form else 'size'} of {limits}"
    show(title, *values, warnings=[*limits.warnings, *permitted.warnings], as_json=as_json)


def gauge_cost(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The gauges and their costs, in YAML.")],
    as_json: Json = False,
) -> None:
    """The yearly cost of gauges, each against the first."""
    from calculations.economics import payback_years
    from repairsim.calc.files import load
    from repairsim.calc.files.gauges import GaugeFile

    with load(file, GaugeFile) as (study, warnings):
        costs = {name: study.yearly_cost(name, warnings) for name in study.gauges}
    first = next(iter(costs))
    rows = []
    for name, cost in costs.items():
        saving = costs[first].total - cost.total
        prices = study.gauges[name].price, study.gauges[first].price
        payback = None if prices[0] is None else payback_years(max(0.0, prices[0] - (prices[1] or 0)), saving)
        rows.append(
            [
                Value("gauge", "Gauge", name),
                Value("measuring", "Measuring", cost.measuring, digits=0),
                Value("losses", "Losses", cost.losses, digits=0),
                Value("total", "Total", cost.total, digits=0),
                Value("saving", "Saving", saving, digits=0),
                Value("payback_years", "Payback", payback, "years", 2),
            ]
        )
    title = f"Cost of inspection, {study.currency or 'money'} a year"
    show(title, Table("gauges", "", rows), warnings=warnings, as_json=as_json)
