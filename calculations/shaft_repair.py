"""What regrinding, sleeving or building up does to a shaft's cross-section."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Literal

from calculations.errors import require
from calculations.fatigue import CrossSection, Keyway
from calculations.shaft_tables import Treatment

Method = Literal["reground", "sleeved", "welded", "plated"]


@dataclass(frozen=True)
class Repair:
    """`diameter_mm` carries the load afterwards; a sleeve does not. None leaves a figure as it was."""

    method: Method
    diameter_mm: float
    process_factor: float | None = None
    hardening: float | Treatment = 1.0  # the old hardened layer counts as gone
    roughness_um: float | None = None
    fillet_radius_mm: float | None = None
    keyway_depth_mm: float | None = None

    def __post_init__(self) -> None:
        require(
            self.builds_up == (self.process_factor is not None),
            "a welded or plated surface, and no other, needs 'kr': the share of the endurance limit that is "
            "left, about 0.6 after manual or vibro-arc welding and 0.85 after submerged-arc or CO₂ welding",
        )

    @property
    def builds_up(self) -> bool:
        return self.method in ("welded", "plated")


def repaired(new: CrossSection, repair: Repair) -> CrossSection:
    """The section as the repair leaves it."""
    require(
        bool(new.fillet) or not repair.fillet_radius_mm,
        "the repair has a fillet radius but the section no fillet",
    )
    require(
        bool(new.keyway) or not repair.keyway_depth_mm,
        "the repair has a keyway depth but the section no keyway",
    )
    return replace(
        new,
        diameter_mm=repair.diameter_mm,
        roughness_um=repair.roughness_um or new.roughness_um,
        keyway=new.keyway and _keyway_after(new.keyway, new.diameter_mm, repair),
        fillet=new.fillet and replace(new.fillet, radius_mm=repair.fillet_radius_mm or new.fillet.radius_mm),
        fit="interference" if repair.method == "sleeved" else new.fit,
        hardening=repair.hardening,
        process_factor=1.0 if repair.process_factor is None else repair.process_factor,
    )


def _keyway_after(keyway: Keyway, new_mm: float, repair: Repair) -> Keyway:
    removed_mm = 0.0 if repair.builds_up else max(0.0, new_mm - repair.diameter_mm) / 2
    depth_mm = repair.keyway_depth_mm or keyway.depth_mm - removed_mm
    require(depth_mm > 0, "the repair removes the whole keyway; give the depth to which it is cut again")
    return replace(keyway, depth_mm=depth_mm)


def repair_warnings(repair: Repair, safety: float, safety_when_new: float) -> tuple[str, ...]:
    warnings = []
    if repair.builds_up:
        warnings.append(
            f"kr = {repair.process_factor:g} is an assumption, and the shaft must be free of cracks."
        )
    if repair.method == "sleeved":
        warnings.append(
            "the diameter is taken as that under the sleeve. Check the sleeve's fit, and the step that "
            "turning down leaves, on their own."
        )
    if safety > 1.01 * safety_when_new:  # a size within its tolerance may gain less than that
        warnings.append("the repair comes out stronger than a new part. Trust that only after a test.")
    return tuple(warnings)
