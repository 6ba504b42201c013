"""`calc press-fit` and `calc puller`."""

from __future__ import annotations

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from calculations.errors import require
from calculations.fits import Fit, parse_fit
from repairsim.calc.options import millimetres, number
from repairsim.calc.output import Json, Plot, Span, Table, Value, show

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from calculations.interference import HubJoint, Window
    from calculations.press_fits import Candidate
    from repairsim.calc.files.press_fit import PressFitFile

NEAREST_MISSES = 3
THREE_SIGMA = 0.0027


def press_fit(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The joint and its loads, in YAML.")],
    fit: Annotated[
        str | None, typer.Option("--fit", metavar="FIT", help="Check this fit, such as H8/v7.")
    ] = None,
    most: Annotated[int, typer.Option(min=1, help="How many of the passing fits to list.")] = 8,
    as_json: Json = False,
    plot: Plot = None,
) -> None:
    """The interference that a hub needs, the standard fits that give it, and the force or heat to join it."""
    from calculations.press_fits import Candidate, standard_fits
    from repairsim.calc.files import load
    from repairsim.calc.files.press_fit import PressFitFile

    with load(file, PressFitFile) as (spec, warnings):
        window = spec.window(spec.size)
        window_um = window.low_um, window.high_um
        ranked = standard_fits(spec.size, window_um, spec.holes, spec.finest_grade)
    passing = [each for each in ranked if each.passes]
    chosen = Candidate(_typed_fit(fit, spec.size), window_um) if fit else next(iter(passing), None)
    listed = [] if window.empty else passing[:most] or list(ranked[:NEAREST_MISSES])
    if chosen and chosen not in listed:
        listed.append(chosen)
    rows = [_fit_row(each, spec, window) for each in listed]
    assembly, remarks = _assembly(chosen.fit, spec, window) if chosen else ([], [])
    if chosen and chosen.passes and (share := spec.scatter.defects(chosen).defective) > THREE_SIGMA:
        remarks.append(
            f"{chosen.fit} passes, but with this scatter {100 * share:.2f} % of joints miss the window."
        )

    def draw() -> Figure:
        from repairsim.charts.windows import fits_in_window

        return fits_in_window(spec.name, window, listed)

    show(
        spec.name,
        *_window_values(spec.joint(spec.size), window),
        Value("best_fit", "Best standard fit", str(passing[0].fit) if passing else "no fit"),
        Value("passing_fits", "Standard fits that pass", len(passing)),
        Table("fits", "Fits, with their reserves in µm", rows),
        *assembly,
        warnings=[*warnings, *_verdict(window, bool(passing), chosen), *remarks, *_notes(spec, bool(chosen))],
        as_json=as_json,
        plot=plot,
        draw=draw,
    )


def _typed_fit(text: str, size_mm: float) -> Fit:
    fit = parse_fit(f"{size_mm:.10g}{text}" if re.match(r"\s*[^\W\dØøФфΦ]", text) else text)
    require(fit.size_mm == size_mm, f"--fit is for Ø{fit.size_mm:g}, but the file's size is {size_mm:g}")
    return fit


def _window_values(joint: HubJoint, window: Window) -> list[Value]:
    shaft_mpa, hub_mpa = joint.yield_pressures_mpa
    return [
        Value("lame", "Lamé coefficients of shaft and hub", joint.coefficients, digits=3),
        Value("compliance_um_per_mpa", "Compliance", joint.compliance_um_per_mpa, "µm/MPa", 4),
        Value("least_pressure_mpa", "Pressure that holds the load", window.least_pressure_mpa, "MPa", 2),
        Value("greatest_pressure_mpa", "Pressure at yield", window.greatest_pressure_mpa, "MPa", 2),
        Value("yields_first", "Yields first", "shaft" if shaft_mpa < hub_mpa else "hub"),
        Value("functional_um", "Functional interference", Span(*window.functional_um), "µm", 2),
        Value("roughness_um", "  crushed roughness", window.roughness_um, "µm", 2),
        Value("loosening_um", "  loosening with temperature", window.loosening_um, "µm", 2),
        Value("tightening_um", "  tightening with temperature", window.tightening_um, "µm", 2),
        Value("repressing_um", "  repeated pressing", window.repressing_um, "µm", 2),
        Value("rotation_um", "  rotation", window.rotation_um, "µm", 2),
        Value(
            "window_um",
            "Technological window",
            None if window.empty else Span(window.low_um, window.high_um),
            "µm",
            2,
        ),
    ]


def _fit_row(candidate: Candidate, spec: PressFitFile, window: Window) -> list[Value]:
    fit, defects = candidate.fit, None if window.empty else spec.scatter.defects(candidate)
    return [
        Value("fit", "Fit", str(fit)),
        Value("interference_um", "N", Span(fit.min_interference_um, fit.max_interference_um), "µm"),
        Value("service_reserve_um", "Service", candidate.service_reserve_um, digits=2),
        Value("strength_reserve_um", "Strength", candidate.strength_reserve_um, digits=2),
        Value("accuracy_reserve", "Factor", candidate.accuracy_reserve, digits=2),
        Value("passes", "Passes", candidate.passes),
        Value("slip", "Slip", defects.loose if defects else None, "%"),
        Value("yield", "Yield", defects.tight if defects else None, "%"),
    ]


def _assembly(fit: Fit, spec: PressFitFile, window: Window) -> tuple[list[Value], list[str]]:
    from calculations import joining

    joint, friction = spec.joint(spec.size), spec.mounting().friction
    out_kn = joining.press_out_force_n(joint, fit, friction, spec.corrosion) / 1000
    values = [Value("fit", "Figures below are for", str(fit))]
    warnings: list[str] = []
    if spec.assembly == "heated":
        heat_c = joining.heating_temperature(fit, joint.hub)
        values.append(Value("heating_c", "Heat the hub to", heat_c, "°C", 1))
        warnings += joining.heating_warnings(heat_c)
    else:
        in_kn = joining.press_in_force_n(joint, fit, friction) / 1000
        values.append(Value("press_in_kn", "Press-in force", in_kn, "kN", 1))
    values.append(Value("press_out_kn", "Press-out force after service", out_kn, "kN", 1))
    if spec.puller_kn:
        cap_um = joining.pullable_interference_um(joint, 1000 * spec.puller_kn, friction, spec.corrosion)
        values.append(
            Value("puller_suffices", f"A puller of {spec.puller_kn:g} kN is enough", spec.puller_kn >= out_kn)
        )
        values.append(Value("pullable_um", "It parts an interference of up to", cap_um, "µm", 1))
    return values + _under_peaks(fit, spec, window), warnings


def _under_peaks(fit: Fit, spec: PressFitFile, window: Window) -> list[Value]:
    from calculations.integrals import weighted_sum
    from calculations.laws import Normal
    from calculations.press_fits import grip_torque, slip_probability

    if not spec.peak_torque:
        return []
    law = weighted_sum([(1000, spec.scatter.shaft.law(fit.shaft)), (-1000, spec.scatter.hole.law(fit.hole))])
    grip = grip_torque(spec.joint(spec.size), window, spec.mounting().friction, Normal(law.mean, law.sd))
    slips = slip_probability(grip, spec.peak_torque.mean, spec.peak_torque.sd)
    return [
        Value("grip_nm", "Mean torque that friction holds", max(0.0, grip.mean), "N·m", 0),
        Value("peak_slip", "Joints that slip at the peak torque", slips, "%"),
    ]


def _verdict(window: Window, any_passes: bool, chosen: Candidate | None) -> list[str]:
    found = []
    if window.empty:
        found.append(
            f"No interference suits this joint: it slips below {window.low_um:.1f} µm and yields above "
            f"{window.high_um:.1f} µm. Lower the load, or take a longer or stronger hub."
        )
    elif not any_passes:
        found.append(
            "No standard fit lies within the window; the nearest are listed. Try a finer grade, another way "
            "of assembly, or selective assembly."
        )
    if chosen and chosen.service_reserve_um < 0:
        found.append(f"{chosen.fit} can be {-chosen.service_reserve_um:.2f} µm too loose.")
    if chosen and chosen.strength_reserve_um < 0:
        found.append(
            f"{chosen.fit} can be {-chosen.strength_reserve_um:.2f} µm too tight. Past yield, the elastic "
            "formulas overstate its forces and its grip."
        )
    return found


def _notes(spec: PressFitFile, has_forces: bool) -> list[str]:
    from simulation.study.figures import assumed, missing

    defaults = missing(spec, corrosion=f"corrosion {spec.corrosion:g}") if has_forces else []
    for part in ("hole", "shaft"):
        process = getattr(spec.scatter, part)
        defaults += missing(process, cp=f"{part}s are normal with σ = tolerance / 6")
    return [*spec.notes(spec.size), *assumed(*defaults)]


def puller(
    hand: Annotated[float, number("Force of the hand, N; 100 to 150 is usual.")],
    lever: Annotated[float, millimetres("Length of the lever, mm.")],
    thread_radius: Annotated[float, millimetres("Mean radius of the thread, mm.")],
    face_radius: Annotated[float, millimetres("Radius of the face on which the screw bears, mm.")],
    lead: Annotated[float, number("Lead angle of the thread, degrees; 2.5 to 3.5 is usual.")],
    face_friction: Annotated[float, number("Friction on that face; 0.10 to 0.15 is usual.")],
    as_json: Json = False,
) -> None:
    """The force of a hand screw puller."""
    from calculations.joining import screw_puller_force_n

    force_n = screw_puller_force_n(hand, lever, thread_radius, face_radius, lead, face_friction)
    show("Hand screw puller", Value("force_kn", "Force", force_n / 1000, "kN", 1), as_json=as_json)
