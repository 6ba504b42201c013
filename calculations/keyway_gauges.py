"""The gauges for the keyways of a hub and of its shaft."""

from __future__ import annotations

from dataclasses import dataclass

from calculations.errors import require
from calculations.iso286 import Limits, clean, limits
from calculations.keys import Key
from calculations.ranges import not_negative, positive


@dataclass(frozen=True)
class GaugeAllowances:
    """Z, H and y of the gauge standard, for one size."""

    offset_um: float
    tolerance_um: float
    wear_um: float

    def __post_init__(self) -> None:
        not_negative(gauge_offset=self.offset_um, wear_allowance=self.wear_um)
        positive(gauge_tolerance=self.tolerance_um)


@dataclass(frozen=True)
class KeywayGauges:
    """A plug with a key for the hub's keyway, and a prism for the shaft's."""

    key_thickness: Limits
    plug_diameter: Limits
    height_over_key: Limits
    prism_depth: Limits
    worn_key_mm: float
    worn_plug_mm: float


def gauge_sizes(
    bore: Limits, slot: Limits, key: Key, radius_mm: float, of_bore: GaugeAllowances, of_slot: GaugeAllowances
) -> KeywayGauges:
    """`slot` is the keyway's width and `radius_mm` the radius in its corners."""
    require(
        "shaft" not in (bore.side, slot.side), "a bore and a keyway are holes: their classes have capitals"
    )
    key.require_fits(bore.size_mm)
    not_negative(corner_radius=radius_mm)
    new_key_mm = clean(slot.low_mm - (of_slot.offset_um - of_slot.tolerance_um / 2) / 1000)
    worn_key_mm = clean(slot.low_mm - of_slot.wear_um / 1000)
    require(
        0 < worn_key_mm < clean(new_key_mm - of_slot.tolerance_um / 1000),
        "the gauge's key would be worn out when new; check Z, H and y of the width, which are in µm",
    )
    plug_wear_um = 2 * of_bore.wear_um + of_bore.tolerance_um / 2 + of_bore.offset_um
    return KeywayGauges(
        key_thickness=Limits(new_key_mm, 0, -of_slot.tolerance_um),
        plug_diameter=Limits(clean(bore.low_mm - of_bore.wear_um / 1000), 0, -of_bore.tolerance_um),
        height_over_key=limits(clean(bore.size_mm - key.shaft_depth_mm + key.height_mm), "h12"),
        prism_depth=limits(clean(bore.size_mm / 2 - key.shaft_depth_mm + radius_mm), "js12"),
        worn_key_mm=worn_key_mm,
        worn_plug_mm=clean(bore.low_mm - plug_wear_um / 1000),
    )
