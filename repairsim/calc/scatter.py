"""`calc scatter` and `calc joint`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated, Literal

import typer

from calculations.fits import Fit
from calculations.iso286 import Limits, clean
from calculations.size_text import parse_size
from processmodel.errors import InputError
from repairsim.calc import sizes
from repairsim.calc.output import Json, Plot, Span, Table, Value, show
from repairsim.calc.sizes import Readings, at_most_one, process_law, to_fit, to_range, wording

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from calculations.laws import Law
    from calculations.samples import Sample, Share
    from calculations.scatter import Capability

Window = Annotated[str | None, typer.Option(metavar="'LOW HIGH'", help="Limits in mm, if not the fit's own.")]


def scatter(
    size: Annotated[str, typer.Argument(metavar="SIZE", help="Such as 50H8 or '100 -2.0/-3.0'.")],
    law: sizes.LawText = None,
    cp: sizes.Cp = None,
    shift: sizes.Shift = None,
    data: sizes.Data = None,
    column: sizes.ColumnName = None,
    sheet: sizes.SheetName = None,
    unit: sizes.Unit = None,
    deviations: sizes.Deviations = False,
    family: Annotated[str | None, typer.Option(help="Fit this law: normal, lognormal or weibull.")] = None,
    side: Annotated[Literal["hole", "shaft"] | None, typer.Option(help="For explicit deviations.")] = None,
    as_json: Json = False,
    plot: Plot = None,
) -> None:
    """Capability and defect shares of a size, from a law or from readings."""
    from calculations.scatter import capability

    limits, sample = parse_size(size), None
    if data is None:
        _need_data(column=column, sheet=sheet, unit=unit, deviations=deviations, family=family)
        process, warnings = process_law(limits, law, "--law", cp, shift)
    else:
        at_most_one(data=data, law=law, cp=cp, shift=shift)
        sample, warnings = _sample(Readings(data, sheet, unit, deviations), column, limits, family)
        process = sample.law
    result = capability(process, limits, side)

    def draw() -> Figure:
        from repairsim.charts.distribution import against_limits

        readings = sample.readings.values if sample else ()
        return against_limits(
            f"Scatter of {limits}", "Size, mm", process, (limits.low_mm, limits.high_mm), readings
        )

    show(
        f"Scatter of {limits}",
        *_capability_values(result),
        *(_sample_values(sample) if sample else ()),
        warnings=[*warnings, *result.warnings],
        as_json=as_json,
        plot=plot,
        draw=draw,
    )


def _need_data(**options: object) -> None:
    if given := next((name for name, value in options.items() if value), None):
        raise InputError(f"--{given.replace('_', '-')} is about a file of readings", "Name it with --data.")


def _sample(
    readings: Readings, column: str | None, size: Limits, family: str | None = None
) -> tuple[Sample, list[str]]:
    from calculations.samples import analyse

    sizes_mm, notes = readings.sizes_mm(column, size)
    sample = analyse(sizes_mm, (size.low_mm, size.high_mm), family)
    return sample, [*notes, *sample.warnings]


def _capability_values(result: Capability) -> list[Value]:
    by_remedy = [
        Value("repairable", "Repairable (metal left)", result.repairable, "%"),
        Value("irreparable", "Irreparable", result.irreparable, "%"),
    ]
    return [
        Value("mean_mm", "Mean", result.mean_mm, "mm", 4),
        Value("sd_um", "Standard deviation", 1000 * result.sd_mm, "µm", 2),
        Value("spread_um", "Spread ω = 6σ", result.spread_um, "µm", 2),
        Value("offset_um", "Mean − mid-tolerance", result.offset_um, "µm", 2),
        Value("kt", "Accuracy coefficient Kt", result.accuracy, digits=2),
        Value("kn", "Setting coefficient Kn", result.setting, digits=3),
        Value("cp", "Cp", result.cp, digits=2),
        Value("cpk", "Cpk", result.cpk, digits=2),
        Value("below", "Undersize", result.below, "%"),
        Value("above", "Oversize", result.above, "%"),
        *(by_remedy if result.side else ()),
        Value("defective", "Defective", result.defective, "%"),
    ]


def _interval(key: str, label: str, share: Share | None) -> Value:
    ends = Span(share.low, share.high) if share else None
    return Value(f"{key}_interval", f"{label}, 95 % interval", ends, "%")


def _typed(family: str, law: Law) -> str:
    """A fitted law as `--law` and a study take it."""
    from calculations.laws import Weibull

    first, second = (law.scale, law.shape) if isinstance(law, Weibull) else (law.mean, law.sd)
    return f"{family}({first:.8g}, {second:.4g})"


def _sample_values(sample: Sample) -> list[Value | Table]:
    tried = [
        [
            Value("law", "Law", _typed(fitted.family, fitted.law)),
            Value("p_value", "p", fitted.p_value, digits=4),
            Value("fits", "Fits", fitted.fits),
            Value("used", "Used", fitted is sample.chosen),
        ]
        for fitted in sample.tried
    ]
    return [
        _interval("defective", "Defective", sample.defective),
        Value("readings", "Readings", len(sample.readings.values)),
        Value("counted", "Counted outside", sample.counted.value, "%"),
        _interval("counted", "Counted", sample.counted),
        Table("laws", "Anderson–Darling test: a law fits if p is 0.05 or more", tried),
    ]


def joint(
    fit: sizes.FitText = None,
    hole: sizes.Hole = None,
    shaft: sizes.Shaft = None,
    hole_law: sizes.LawText = None,
    shaft_law: sizes.LawText = None,
    data: sizes.Data = None,
    hole_column: sizes.ColumnName = None,
    shaft_column: sizes.ColumnName = None,
    sheet: sizes.SheetName = None,
    unit: sizes.Unit = None,
    deviations: sizes.Deviations = False,
    interference: Window = None,
    clearance: Window = None,
    as_json: Json = False,
    plot: Plot = None,
) -> None:
    """The share of joints that come out too loose or too tight."""
    from calculations.integrals import weighted_sum
    from calculations.scatter import joint_defects

    pair = to_fit(fit, hole, shaft)
    window_mm = _window_mm(pair, interference, clearance)
    if data is None:
        _need_data(
            hole_column=hole_column, shaft_column=shaft_column, sheet=sheet, unit=unit, deviations=deviations
        )
    elif not (hole_column or shaft_column):
        raise InputError("--data needs a column", "Give --hole-column, --shaft-column or both.")
    readings = Readings(data, sheet, unit, deviations) if data else None
    holes, hole_sample, hole_notes = _part("hole", pair.hole, hole_law, readings, hole_column)
    shafts, shaft_sample, shaft_notes = _part("shaft", pair.shaft, shaft_law, readings, shaft_column)
    result = joint_defects(holes, shafts, window_mm)
    interval, interval_notes = _joint_interval(hole_sample, shaft_sample, window_mm)
    word, sign = wording(window_mm[1] <= 0)
    limits_um = Span.of(*(clean(1000 * sign * end) for end in window_mm))

    def draw() -> Figure:
        from repairsim.charts.distribution import against_limits

        law = weighted_sum([(1000 * sign, shafts), (-1000 * sign, holes)])
        return against_limits(f"Joints of {pair}", f"{word.title()}, µm", law, limits_um)

    show(
        f"Joints of {pair}, paired at random and not screened",
        Value(f"{word}_limits_um", f"Allowed {word}", limits_um, "µm"),
        Value(f"mean_{word}_um", f"Mean {word}", 1000 * sign * result.mean_interference_mm, "µm", 1),
        Value("sd_um", "Standard deviation", 1000 * result.sd_mm, "µm", 2),
        Value("loose", "Too loose", result.loose, "%"),
        Value("tight", "Too tight", result.tight, "%"),
        Value("defective", "Defective", result.defective, "%"),
        *interval,
        warnings=[*pair.warnings, *hole_notes, *shaft_notes, *interval_notes, *result.warnings],
        as_json=as_json,
        plot=plot,
        draw=draw,
    )


def _window_mm(fit: Fit, interference: str | None, clearance: str | None) -> tuple[float, float]:
    """The allowed interference."""
    at_most_one(interference=interference, clearance=clearance)
    if clearance is not None:
        low_mm, high_mm = to_range(clearance, "--clearance")
        return -high_mm, -low_mm
    if interference is not None:
        return to_range(interference, "--interference")
    return fit.min_interference_um / 1000, fit.max_interference_um / 1000


def _part(
    side: str, size: Limits, law: str | None, readings: Readings | None, column: str | None
) -> tuple[Law, Sample | None, list[str]]:
    at_most_one(**{f"{side}_law": law, f"{side}_column": column})
    if readings is None or column is None:
        process, warnings = process_law(size, law, f"--{side}-law")
        return process, None, warnings
    sample, warnings = _sample(readings, column, size)
    return sample.law, sample, [f"{side.title()}s: {warning}" for warning in warnings]


def _joint_interval(
    hole: Sample | None, shaft: Sample | None, window_mm: tuple[float, float]
) -> tuple[list[Value], list[str]]:
    if hole is None and shaft is None:
        return [], []
    from calculations.samples import joint_share

    share = joint_share(hole, shaft, window_mm) if hole and shaft else None
    warning = "The shares rest on a sample, but an interval needs normal readings of both parts."
    return [_interval("defective", "Defective", share)], [] if share else [warning]
