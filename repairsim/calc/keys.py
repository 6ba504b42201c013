"""`calc key` and `calc keyway-gauges`."""

from __future__ import annotations

from typing import Annotated

import typer

from calculations import keys
from calculations.errors import require
from calculations.keyway_gauges import GaugeAllowances, gauge_sizes
from calculations.ranges import positive
from calculations.size_text import parse_size
from processmodel.errors import InputError
from repairsim.calc.options import millimetres, number, to_numbers
from repairsim.calc.output import Json, Table, Value, show
from repairsim.calc.sizes import limit_cells

KeyText = Annotated[
    str | None, typer.Option("--key", metavar="'B H T1'", help="Width, height and depth in the shaft, mm.")
]
Allowances = Annotated[
    str, typer.Option(metavar="'Z H Y'", help="The gauge's offset, tolerance and wear, µm.")
]


def _three(text: str, option: str, example: str) -> tuple[float, float, float]:
    found = to_numbers(text)
    if len(found) != 3:
        raise InputError(f"'{text}' is not three numbers", f"Write them as '{example}'.", element=option)
    return found


def _key(text: str | None, diameter_mm: float) -> tuple[keys.Key, str]:
    key = keys.Key(*_three(text, "--key", "14 9 5.5")) if text else keys.standard_key(diameter_mm)
    sizes = f"{key.width_mm:g} × {key.height_mm:g} mm, {key.shaft_depth_mm:g} mm deep in the shaft"
    return key, f"{'key' if text else 'standard key'} {sizes}"


def key(
    torque: Annotated[float, number("Torque, N·m.")],
    diameter: Annotated[float, millimetres("Nominal diameter of the shaft, mm.")],
    length: Annotated[float, millimetres("Whole length of the key, mm.")],
    sizes: KeyText = None,
    flat_ends: Annotated[bool, typer.Option("--flat-ends", help="The key's ends are not rounded.")] = False,
    allowed_crushing: Annotated[float | None, number("For the weakest of key, shaft and hub, MPa.")] = None,
    allowed_shear: Annotated[float | None, number("For the key, MPa.")] = None,
    as_json: Json = False,
) -> None:
    """Crushing and shear of a parallel key that carries the whole torque."""
    section, described = _key(sizes, diameter)
    found = keys.key_stresses(torque, diameter, section, length, round_ends=not flat_ends)
    checks = {"crushing": (found.crushing_mpa, allowed_crushing), "shear": (found.shear_mpa, allowed_shear)}
    show(
        f"Ø{diameter:g} with a {described}",
        Value("working_length_mm", "Working length", found.working_length_mm, "mm"),
        Table("stresses", "", [_stress_row(name, *figures) for name, figures in checks.items()]),
        warnings=[
            f"No verdict on {name} without --allowed-{name}."
            for name, (_, most) in checks.items()
            if not most
        ],
        as_json=as_json,
    )


def _stress_row(name: str, stress_mpa: float, allowed_mpa: float | None) -> list[Value]:
    if allowed_mpa is not None:
        positive(allowed_stress=allowed_mpa)
    return [
        Value("kind", "Kind", name),
        Value("stress_mpa", "Stress", stress_mpa, "MPa", 1),
        Value("allowed_mpa", "Allowed", allowed_mpa, "MPa"),
        Value("holds", "Holds", None if allowed_mpa is None else stress_mpa <= allowed_mpa),
    ]


def keyway_gauges(
    bore: Annotated[str, typer.Argument(metavar="BORE", help="Such as 50H8.")],
    width: Annotated[str, typer.Argument(metavar="WIDTH", help="Of the keyway, such as 14H9.")],
    bore_gauge_um: Allowances,
    width_gauge_um: Allowances,
    radius: Annotated[float, millimetres("Radius in the keyway's corners, mm.")],
    sizes: KeyText = None,
    as_json: Json = False,
) -> None:
    """Sizes of the plug gauge for a hub's keyway and of the prism gauge for a shaft's."""
    hole, slot = parse_size(bore), parse_size(width)
    section, described = _key(sizes, hole.size_mm)
    require(slot.size_mm == section.width_mm, f"a keyway of {slot} does not take the {described}; give --key")
    of_bore = GaugeAllowances(*_three(bore_gauge_um, "--bore-gauge-um", "6 4 5"))
    of_slot = GaugeAllowances(*_three(width_gauge_um, "--width-gauge-um", "7.5 5 15"))
    found = gauge_sizes(hole, slot, section, radius, of_bore, of_slot)
    gauges = {
        "key thickness": (found.key_thickness, found.worn_key_mm),
        "plug diameter": (found.plug_diameter, found.worn_plug_mm),
        "height over the key": (found.height_over_key, None),
        "prism depth": (found.prism_depth, None),
    }
    rows = [
        [
            Value("gauge", "Gauge", name),
            limit_cells(size)[0],
            *limit_cells(size)[-2:],
            Value("worn_mm", "Worn", worn, "mm"),
        ]
        for name, (size, worn) in gauges.items()
    ]
    show(f"Gauges for {hole} with a {described}", Table("sizes", "", rows), as_json=as_json)
