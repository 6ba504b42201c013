"""The force or heat that joins a hub to its shaft, and the force that parts them."""

from __future__ import annotations

import math

from calculations.fits import Fit
from calculations.interference import SHOP_C, HubJoint, Material
from calculations.iso286 import limits
from calculations.ranges import between, not_negative, positive

CORROSION = 1.25


def sliding_force_n(joint: HubJoint, interference_um: float, friction: float) -> float:
    """The force that moves the hub. Neither keyway nor crushed roughness is deducted."""
    positive(friction_coefficient=friction)
    return friction * joint.pressure_mpa(interference_um) * math.pi * joint.size_mm * joint.length_mm


def press_in_force_n(joint: HubJoint, fit: Fit, friction: float) -> float:
    return sliding_force_n(joint, fit.max_interference_um, friction)


def press_out_force_n(joint: HubJoint, fit: Fit, friction: float, corrosion: float = CORROSION) -> float:
    """At the probable largest interference, after service in the field."""
    between(1, 10, corrosion_factor=corrosion)
    return corrosion * sliding_force_n(joint, fit.probable_interference_um[1], friction)


def pullable_interference_um(
    joint: HubJoint, puller_n: float, friction: float, corrosion: float = CORROSION
) -> float:
    """The largest interference that a puller of this force still parts."""
    positive(force_of_the_puller=puller_n)
    between(1, 10, corrosion_factor=corrosion)
    return puller_n / (corrosion * sliding_force_n(joint, 1.0, friction))


def screw_puller_force_n(
    hand_n: float,
    lever_mm: float,
    thread_radius_mm: float,
    face_radius_mm: float,
    lead_deg: float,
    face_friction: float,
) -> float:
    """The pull of a hand screw whose thread has a friction angle of 6°40′."""
    positive(hand_force=hand_n, lever=lever_mm, thread_radius=thread_radius_mm)
    not_negative(face_radius=face_radius_mm)
    between(0.5, 30, "degrees", lead_angle=lead_deg)
    between(0, 1, face_friction=face_friction)
    thread_mm = thread_radius_mm * math.tan(math.radians(lead_deg + 6 + 40 / 60))
    return hand_n * lever_mm / (thread_mm + 0.67 * face_friction * face_radius_mm)


def mounting_clearance_um(size_mm: float) -> float:
    """The least clearance of an H/g fit."""
    return -limits(size_mm, "g6").upper_um


def heating_temperature(fit: Fit, hub: Material, *, shop_c: float = SHOP_C) -> float:
    """Temperature, °C, at which the hub slides over the largest shaft of the fit."""
    growth_um = max(0.0, fit.max_interference_um + mounting_clearance_um(fit.size_mm))
    return shop_c + growth_um / (1000 * hub.expansion_per_c * fit.size_mm)


def heating_warnings(temperature_c: float) -> tuple[str, ...]:
    if temperature_c > 300:
        return (
            f"{temperature_c:.0f} °C is too hot for a steel hub (300 °C); grey iron stands 300 to 400 °C.",
        )
    if temperature_c > 200:
        return (
            f"{temperature_c:.0f} °C may temper a hub of heat-treated steel, which stands 200 to 300 °C.",
        )
    return ()
