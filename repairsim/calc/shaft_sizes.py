"""`calc shaft-size`, `calc bearing-offset` and `calc build-up`."""

from __future__ import annotations

from typing import Annotated

import typer

from calculations import bearings, shaft_sizing
from calculations.build_up import BUILD_UP, build_up_processes
from processmodel.errors import InputError
from repairsim.calc.options import millimetres, number
from repairsim.calc.output import Json, Table, Value, show


def shaft_size(
    torque: Annotated[float, number("Torque, N·m.")],
    stress: Annotated[
        float, number("Allowed shear stress, MPa: 15 for a fast reducer shaft, 25 for a slow one.")
    ],
    end: Annotated[float | None, millimetres("The end's diameter, mm, if it is already chosen.")] = None,
    bearing_chamfer: Annotated[
        float | None, millimetres("From the catalogue, mm; else from a table.")
    ] = None,
    wheel_chamfer: Annotated[float | None, millimetres("From the drawing, mm; else from a table.")] = None,
    speed: Annotated[float | None, number("Speed, rpm, for the limit on runout.")] = None,
    as_json: Json = False,
) -> None:
    """First diameters of a new stepped shaft, from its torque."""
    found = shaft_sizing.steps(
        torque, stress, end_mm=end, bearing_chamfer_mm=bearing_chamfer, wheel_chamfer_mm=wheel_chamfer
    )
    steps = {
        "end": found.end,
        "bearing seat": found.bearing_seat,
        "bearing shoulder": found.bearing_shoulder,
        "wheel seat": found.wheel_seat,
        "wheel shoulder": found.wheel_shoulder,
    }
    rows = [
        [
            Value("step", "Step", name),
            Value("least_mm", "Least", step.least_mm, "mm", 1),
            Value("chosen_mm", "Chosen", step.chosen_mm, "mm"),
        ]
        for name, step in steps.items()
    ]
    key = found.key
    runout_mm = None if speed is None else shaft_sizing.runout_limit_mm(speed)
    show(
        f"A new shaft for {torque:g} N·m",
        Table("steps", "", rows),
        Value("key_mm", "Key on the end: b, h, t1", (key.width_mm, key.height_mm, key.shaft_depth_mm), "mm"),
        Value("seat_length_mm", "Length of the bearing and seal seat", found.seat_length_mm, "mm"),
        Value("fillet_mm", "Fillet radius at the wheel", found.fillet_mm, "mm"),
        Value("groove_depth_mm", "Depth of a grinding relief", found.groove_depth_mm, "mm"),
        Value("coaxiality_um", "Coaxiality for ball, roller, tapered bearings", found.coaxiality_um, "µm"),
        *([Value("runout_mm", "Runout of the seal's seat", runout_mm, "mm", 3)] if speed else ()),
        warnings=[*found.warnings, "These sizes come from torsion alone. Check the shaft with 'calc shaft'."],
        as_json=as_json,
    )


def bearing_offset(
    bore: Annotated[float, millimetres("Bore, mm.")],
    outer: Annotated[float, millimetres("Outer diameter, mm.")],
    width: Annotated[float, millimetres("Assembled width, mm.")],
    contact_angle: Annotated[float | None, number("Of an angular-contact ball bearing, degrees.")] = None,
    axial_factor: Annotated[float | None, number("The factor e of a tapered roller bearing.")] = None,
    as_json: Json = False,
) -> None:
    """Where an angular-contact or tapered bearing supports its shaft."""
    if contact_angle is not None and axial_factor is None:
        offset_mm = bearings.ball_bearing_offset_mm(bore, outer, width, contact_angle)
    elif axial_factor is not None and contact_angle is None:
        offset_mm = bearings.tapered_bearing_offset_mm(bore, outer, width, axial_factor)
    else:
        raise InputError("one kind of bearing is needed", "Give either --contact-angle or --axial-factor.")
    label = "From the outer ring's wide face"
    show("The bearing's point of support", Value("offset_mm", label, offset_mm, "mm", 2), as_json=as_json)


def build_up(
    diameter: Annotated[float, millimetres("Of the worn surface, mm.")],
    bore: Annotated[bool, typer.Option("--bore", help="It is a bore, not a shaft.")] = False,
    as_json: Json = False,
) -> None:
    """Which processes can build up a worn surface of this diameter."""
    suitable = build_up_processes(diameter, bore=bore)
    rows = [
        [
            Value("process", "Process", name),
            Value("smallest_mm", "Smallest", sizes[bore], "mm"),
            Value("suits", "Suits", None if sizes[bore] is None else name in suitable),
        ]
        for name, sizes in BUILD_UP.items()
    ]
    show(
        f"Building up a {'bore' if bore else 'shaft'} of Ø{diameter:g}",
        Table("processes", "", rows),
        warnings=["The limits were read from a damaged table. Check them against your own equipment."],
        as_json=as_json,
    )
