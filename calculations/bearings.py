"""Where an angular-contact or tapered bearing supports its shaft."""

import math

from calculations.errors import require
from calculations.ranges import between, positive


def ball_bearing_offset_mm(bore_mm: float, outer_mm: float, width_mm: float, contact_deg: float) -> float:
    """How far from its face an angular-contact ball bearing reacts."""
    _require_bearing(bore_mm, outer_mm, width_mm)
    between(0, 45, "degrees", contact_angle=contact_deg)
    return (width_mm + (bore_mm + outer_mm) / 2 * math.tan(math.radians(contact_deg))) / 2


def tapered_bearing_offset_mm(bore_mm: float, outer_mm: float, width_mm: float, axial_factor: float) -> float:
    """The same for a tapered roller bearing, from the factor e of its catalogue."""
    _require_bearing(bore_mm, outer_mm, width_mm)
    between(0, 1.5, axial_load_factor=axial_factor)
    return (width_mm + (bore_mm + outer_mm) * axial_factor / 3) / 2


def _require_bearing(bore_mm: float, outer_mm: float, width_mm: float) -> None:
    positive(bore=bore_mm, outer_diameter=outer_mm, width=width_mm)
    require(bore_mm < outer_mm, "a bearing's outer diameter must exceed its bore")
