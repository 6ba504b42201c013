"""`calc shaft`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from calculations import stiffness
from repairsim.calc.output import Json, Plot, Table, Value, show

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from calculations.beams import Beam
    from repairsim.calc.files.shaft import ShaftFile, Stiffness
    from simulation.study.shaft import Shaft


def shaft(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The shaft and its loads, in YAML.")],
    as_json: Json = False,
    plot: Plot = None,
) -> None:
    """Reactions, moments, fatigue and static safety and stiffness of a shaft, new and after each repair."""
    from repairsim.calc.files import load
    from repairsim.calc.files.shaft import ShaftFile

    with load(file, ShaftFile) as (spec, warnings):
        sizes_mm = {name: spec.diameter_mm(name, {}) for name in spec.sections}
        options = [_option_row(spec, name) for name in spec.options]
        rigidity, exceeded = _stiffness(spec, spec.stiffness) if spec.stiffness else ([], [])
        warnings += [*exceeded, *_notes(spec)]
    safeties = {name: spec.section_safety(name, size_mm) for name, size_mm in sizes_mm.items()}
    least = spec.safety({})

    def draw() -> Figure:
        from repairsim.charts.moments import moment_diagrams

        sections = {name: (spec.sections[name].at, safety) for name, safety in safeties.items()}
        return moment_diagrams(spec.name, spec.beam, sections, spec.required)

    show(
        spec.name,
        Table("reactions", "Reactions", _reaction_rows(spec.beam)),
        Table("stresses", "Sections", [_stress_row(spec, *each) for each in sizes_mm.items()]),
        Table("sections", "Safety factors", [_safety_row(spec, *each) for each in sizes_mm.items()]),
        Value("weakest", "Weakest section", min(safeties, key=lambda name: safeties[name])),
        Value("safety", "Its fatigue safety factor", least, digits=3),
        Value("required", "Required", spec.required),
        Value("holds", "Strong enough in fatigue and at overload", _holds(spec)),
        Value(
            "failure_probability",
            "Chance of fatigue failure, for ranking",
            spec.failure_probability(least),
            "%",
        ),
        Table("options", "Repair options", options),
        *rigidity,
        warnings=warnings,
        as_json=as_json,
        plot=plot,
        draw=draw,
    )


def _holds(shaft: Shaft) -> bool:
    static = min(shaft.static_safety(name, shaft.diameter_mm(name, {})) for name in shaft.sections)
    return shaft.safety({}) >= shaft.required and static >= shaft.required_static


def _reaction_rows(beam: Beam) -> list[list[Value]]:
    return [
        [
            Value("at_mm", "At", at_mm, "mm"),
            Value("x_n", "x", force.x, "N", 1),
            Value("y_n", "y", force.y, "N", 1),
            Value("any_direction_n", "Any direction", force.free, "N", 1),
            Value("total_n", "Total", force.total, "N", 1),
        ]
        for at_mm, force in zip(beam.supports_mm, beam.reactions_n, strict=True)
    ]


def _stress_row(spec: Shaft, name: str, size_mm: float) -> list[Value]:
    section, (bending_nm, torque_nm) = spec.sections[name], spec.moments_nm(name)
    sigma_mpa, tau_mpa = section.state(size_mm).stresses_mpa(bending_nm, torque_nm)
    return [
        Value("section", "Section", name),
        Value("at_mm", "At", section.at, "mm"),
        Value("diameter_mm", "Ø", size_mm, "mm"),
        Value("bending_nm", "M", bending_nm, "N·m", 2),
        Value("torque_nm", "T", torque_nm, "N·m"),
        Value("bending_mpa", "σ", sigma_mpa, "MPa", 2),
        Value("shear_mpa", "τ", tau_mpa, "MPa", 2),
    ]


def _safety_row(spec: Shaft, name: str, size_mm: float) -> list[Value]:
    found = spec.fatigue_at(name, size_mm)
    return [
        Value("section", "Section", name),
        Value("notch", "Notch", found.factors.notch),
        Value("bending_factor", "KσD", found.factors.bending, digits=3),
        Value("torsion_factor", "KτD", found.factors.torsion, digits=3),
        Value("bending_safety", "Sσ", found.bending, digits=3),
        Value("torsion_safety", "Sτ", found.torsion, digits=3),
        Value("safety", "S", found.total, digits=3),
        Value("static_safety", "Static", spec.static_safety(name, size_mm), digits=2),
    ]


def _option_row(spec: ShaftFile, name: str) -> list[Value]:
    repaired, place = spec.with_option(name)
    least = repaired.safety({})
    return [
        Value("option", "Option", name),
        Value(
            "section_safety",
            "S there",
            repaired.section_safety(place, repaired.diameter_mm(place, {})),
            digits=3,
        ),
        Value("safety", "Least S", least, digits=3),
        Value("failure_probability", "Failure", repaired.failure_probability(least), "%"),
        Value("holds", "Holds", _holds(repaired)),
    ]


def _notes(spec: ShaftFile) -> list[str]:
    from simulation.study.figures import assumed, missing
    from simulation.study.shaft import grouped

    by_option = {}
    for name in spec.options:
        repaired, place = spec.with_option(name)
        before_mm, after_mm = spec.diameter_mm(place, {}), repaired.diameter_mm(place, {})
        known = [*spec.section_warnings(place, before_mm), *spec.sections[place].defaults(before_mm)]
        defaults = [text for text in repaired.sections[place].defaults(after_mm) if text not in known]
        warnings = [text for text in repaired.section_warnings(place, after_mm) if text not in known]
        if earlier := spec.sections[place].repair:
            warnings.append(
                f"'{place}' is taken as if it had never been {earlier.method}, so S may be too high."
            )
        by_option[name] = [*warnings, *(f"assumed by default: {text}." for text in defaults)]
    variation = spec.variation
    return [
        *(f"With {names}: {text}" for text, names in grouped(by_option).items()),
        *spec.notes({}),
        *assumed(
            *missing(
                spec,
                overload=f"overload {spec.overload:g}",
                required_static=f"required_static {spec.required_static:g}",
            ),
            *missing(
                variation,
                strength=f"strength varies by {variation.strength:.0%}",
                load=f"load by {variation.load:.0%}",
            ),
        ),
    ]


def _stiffness(spec: ShaftFile, given: Stiffness) -> tuple[list[Value | Table], list[str]]:
    beam = spec.beam
    profile = given.profile(beam.points_mm[0])
    modules_mm, masses_kg = spec.by_load(given.modules, "modules"), spec.by_load(given.masses, "masses")
    bearing = None, stiffness.BEARING_SLOPE_RAD[given.bearings]
    places = [
        (f"support {name}", at_mm, *bearing) for name, at_mm in zip("AB", beam.supports_mm, strict=True)
    ]
    rows = [_bending_row(beam, profile, *place) for place in places]
    for name, load in spec.loads.items():
        most_um = (
            1000 * stiffness.WHEEL_DEFLECTION_PER_MODULE * modules_mm[name] if name in modules_mm else None
        )
        most_rad = stiffness.WHEEL_SLOPE_RAD if load.gear or name in modules_mm else None
        rows.append(_bending_row(beam, profile, name, load.at, most_um, most_rad))
    parts: list[Value | Table] = [
        Table("stiffness", "Stiffness", rows),
        Value("twist_mrad", "Twist", 1000 * stiffness.twist_rad(beam, profile), "mrad", 3),
    ]
    warnings = [f"The shaft bends too much at '{row[0].value}'." for row in rows if row[-1].value is False]
    if masses_kg:
        masses = [(spec.loads[name].at, mass_kg) for name, mass_kg in masses_kg.items()]
        critical_rpm = stiffness.critical_speed_rpm(beam, profile, masses)
        parts.append(Value("critical_speed_rpm", "Critical speed", critical_rpm, "rpm", 0))
        warnings.append(
            "The critical speed ignores the shaft's own mass and the bearings' give, so it errs high."
        )
        if given.speed:
            slow = given.speed <= stiffness.SHARE_OF_CRITICAL_SPEED * critical_rpm
            parts.append(Value("speed_holds", f"{given.speed:g} rpm is within 0.7 of it", slow))
            warnings += [] if slow else ["The shaft runs too near its critical speed, or above it."]
    return parts, warnings


def _bending_row(
    beam: Beam,
    profile: stiffness.Profile,
    name: str,
    at_mm: float,
    most_um: float | None,
    most_rad: float | None,
) -> list[Value]:
    y_um, slope_rad = (
        stiffness.deflection_um(beam, profile, at_mm).total,
        stiffness.slope_rad(beam, profile, at_mm).total,
    )
    checks = [value <= most for value, most in ((y_um, most_um), (slope_rad, most_rad)) if most]
    return [
        Value("place", "Place", name),
        Value("deflection_um", "Deflection", y_um, "µm", 2),
        Value("deflection_limit_um", "Limit", most_um, "µm"),
        Value("slope_mrad", "Slope", 1000 * slope_rad, "mrad", 4),
        Value("slope_limit_mrad", "Limit", most_rad and 1000 * most_rad, "mrad"),
        Value("holds", "Holds", all(checks) if checks else None),
    ]
