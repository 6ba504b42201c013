"""The interference at which a hub neither slips nor yields, by Lamé's thick cylinders.

Interference is diametral. The joint may have a keyway, but friction is to carry the whole load.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

from calculations.errors import require
from calculations.ranges import between, not_negative, positive

SHOP_C = 20.0


@dataclass(frozen=True)
class Material:
    """A brittle one fails by its largest normal stress; `yield_mpa` is then its tensile strength."""

    modulus_mpa: float
    poisson: float
    yield_mpa: float
    expansion_per_c: float
    density_kg_m3: float = 7850.0
    brittle: bool = False

    def __post_init__(self) -> None:
        between(1000, 1e6, "MPa", elastic_modulus=self.modulus_mpa)
        between(0, 0.5, Poisson_ratio=self.poisson)
        between(1, 5000, "MPa", yield_strength=self.yield_mpa)
        between(1e-7, 3e-4, "per °C", expansion_coefficient=self.expansion_per_c)
        between(500, 25_000, "kg/m³", density=self.density_kg_m3)


MATERIALS = {
    "steel": Material(200_000, 0.27, 363, 11.3e-6, 7850),
    "grey iron": Material(114_000, 0.27, 206, 10e-6, 7200),
}


@dataclass(frozen=True)
class HubJoint:
    """A hub on a shaft."""

    size_mm: float
    length_mm: float
    hub_diameter_mm: float
    shaft: Material
    hub: Material
    bore_mm: float = 0.0
    keyway_mm: float = 0.0

    def __post_init__(self) -> None:
        d = self.size_mm
        positive(diameter=d, length=self.length_mm, hub_diameter=self.hub_diameter_mm)
        require(0 <= self.bore_mm < d, f"the shaft's bore must be from 0 to below the joint's {d:g} mm")
        require(d < self.hub_diameter_mm, f"the hub's outer diameter must exceed the joint's {d:g} mm")
        require(0 <= self.keyway_mm < d, f"the keyway's width must be from 0 to below the joint's {d:g} mm")

    @property
    def _ratios(self) -> tuple[float, float]:
        """(inner/outer diameter)² of shaft and hub."""
        return (self.bore_mm / self.size_mm) ** 2, (self.size_mm / self.hub_diameter_mm) ** 2

    @property
    def coefficients(self) -> tuple[float, float]:
        """Cd and CD."""
        shaft, hub = ((1 + ratio) / (1 - ratio) for ratio in self._ratios)
        return shaft - self.shaft.poisson, hub + self.hub.poisson

    @property
    def compliance_um_per_mpa(self) -> float:
        shaft, hub = self.coefficients
        return 1000 * self.size_mm * (shaft / self.shaft.modulus_mpa + hub / self.hub.modulus_mpa)

    @property
    def contact_mm2(self) -> float:
        return (math.pi * self.size_mm - self.keyway_mm) * self.length_mm

    def pressure_mpa(self, interference_um: float) -> float:
        return max(0.0, interference_um) / self.compliance_um_per_mpa

    @property
    def yield_pressures_mpa(self) -> tuple[float, float]:
        """The pressures at which the shaft and the hub begin to yield."""
        shaft, hub = self._ratios
        return (
            self.shaft.yield_mpa * (1 - shaft) * (0.5 if self.shaft.brittle else 0.58),
            self.hub.yield_mpa * (1 - hub) * (1 / (1 + hub) if self.hub.brittle else 0.58),
        )


@dataclass(frozen=True)
class Duty:
    """What the joint must carry. Each of `temperatures_c` is a working state: (shaft, hub)."""

    torque_nm: float = 0.0
    axial_n: float = 0.0
    radial_n: float = 0.0
    moment_nm: float = 0.0
    speed_rpm: float = 0.0
    temperatures_c: tuple[tuple[float, float], ...] = ((SHOP_C, SHOP_C),)

    def __post_init__(self) -> None:
        loads = {"torque": self.torque_nm, "axial_force": self.axial_n, "radial_force": self.radial_n}
        not_negative(**loads, moment=self.moment_nm, speed=self.speed_rpm)
        require(any(loads.values()) or self.moment_nm > 0, "the joint has no load; give a torque or a force")
        require(bool(self.temperatures_c), "the joint needs at least one working temperature")
        for shaft_c, hub_c in self.temperatures_c:
            between(-273, 1000, "°C", shaft_temperature=shaft_c, hub_temperature=hub_c)


@dataclass(frozen=True)
class Mounting:
    """`crushed` is η, the share of the roughness that assembly flattens."""

    friction: float
    crushed: float

    def __post_init__(self) -> None:
        between(0.01, 1, friction_coefficient=self.friction)
        between(0, 1, crushed_share_of_the_roughness=self.crushed)


MOUNTINGS = {"lubricated": Mounting(0.08, 0.30), "dry": Mounting(0.12, 0.35), "heated": Mounting(0.24, 0.45)}
RZ_PER_RA = 5.15
END_PRESSURE = 0.97


@dataclass(frozen=True)
class Surface:
    roughness_um: float  # Ra
    crushed: float
    rz_per_ra: float = RZ_PER_RA

    def __post_init__(self) -> None:
        between(0, 25, "µm", roughness_Ra=self.roughness_um)
        between(0, 1, crushed_share_of_the_roughness=self.crushed)
        between(1, 20, ratio_of_Rz_to_Ra=self.rz_per_ra)

    @property
    def loss_um(self) -> float:
        """The interference that is lost as this surface is flattened."""
        return 2 * self.rz_per_ra * self.crushed * self.roughness_um


def rz_per_ra(roughness_um: float, *, regular: bool) -> float:
    """Rz/Ra of a regular (turned) or irregular (ground) profile."""
    positive(roughness=roughness_um)
    return math.pow(10, 0.79 - 0.021 * math.log10(roughness_um)) / (1.15 if regular else 1.25)


def opening_pressures_mpa(joint: HubJoint, duty: Duty) -> tuple[float, float]:
    """What the radial force and the overhung moment take off the unloaded side."""
    area_mm2 = math.pi * joint.size_mm * joint.length_mm
    return 2 * duty.radial_n / area_mm2, 12_000 * duty.moment_nm / (area_mm2 * joint.length_mm)


def least_pressure_mpa(joint: HubJoint, duty: Duty, friction: float) -> float:
    """Enough not to slip, and to keep a quarter of the pressure on the unloaded side."""
    positive(friction_coefficient=friction)
    force_n = math.hypot(2000 * duty.torque_nm / joint.size_mm, duty.axial_n)
    return max(force_n / (joint.contact_mm2 * friction), sum(opening_pressures_mpa(joint, duty)) / 0.75)


def thermal_loss_um(joint: HubJoint, shaft_c: float, hub_c: float) -> float:
    """Negative when the fit tightens."""
    strain = joint.hub.expansion_per_c * (hub_c - SHOP_C) - joint.shaft.expansion_per_c * (shaft_c - SHOP_C)
    return 1000 * joint.size_mm * strain


def rotation_loss_um(joint: HubJoint, speed_rpm: float) -> float:
    hub, omega = joint.hub, math.pi * speed_rpm / 30
    sizes_m3 = 1e-9 * joint.size_mm * (joint.hub_diameter_mm**2 - joint.bore_mm**2)
    return hub.density_kg_m3 * omega**2 * sizes_m3 * (3 + hub.poisson) / (16 * hub.modulus_mpa)


@dataclass(frozen=True)
class Window:
    """The functional interference, and the corrections that make it the one to machine for."""

    least_pressure_mpa: float
    greatest_pressure_mpa: float
    functional_um: tuple[float, float]
    roughness_um: float
    loosening_um: float
    tightening_um: float
    repressing_um: float
    rotation_um: float
    end_pressure: float
    warnings: tuple[str, ...]

    @property
    def losses_um(self) -> float:
        """All that the machined interference can lose before it grips."""
        return self.roughness_um + self.loosening_um + self.repressing_um + self.rotation_um

    @property
    def low_um(self) -> float:
        return self.functional_um[0] + self.losses_um

    @property
    def high_um(self) -> float:
        # No allowance for repeated pressing here: the first assembly would yield by that much.
        return self.functional_um[1] * self.end_pressure + self.roughness_um - self.tightening_um

    @property
    def empty(self) -> bool:
        return self.low_um >= self.high_um


def window(
    joint: HubJoint,
    duty: Duty,
    friction: float,
    surfaces: tuple[Surface, Surface],
    *,
    end_pressure: float = END_PRESSURE,
    repressing_um: float = 0.0,
) -> Window:
    """The window of interference. No safety factor is applied to the loads."""
    between(0.1, 1, end_pressure_factor=end_pressure)
    not_negative(allowance_for_repeated_pressing=repressing_um)
    least_mpa, greatest_mpa = least_pressure_mpa(joint, duty, friction), min(joint.yield_pressures_mpa)
    thermal_um = [thermal_loss_um(joint, *state) for state in duty.temperatures_c]
    return Window(
        least_mpa,
        greatest_mpa,
        (joint.compliance_um_per_mpa * least_mpa, joint.compliance_um_per_mpa * greatest_mpa),
        roughness_um=sum(surface.loss_um for surface in surfaces),
        loosening_um=max(0.0, *thermal_um),
        tightening_um=abs(min(0.0, *thermal_um)),
        repressing_um=repressing_um,
        rotation_um=rotation_loss_um(joint, duty.speed_rpm),
        end_pressure=end_pressure,
        warnings=_warnings(joint, duty, end_pressure),
    )


def _warnings(joint: HubJoint, duty: Duty, end_pressure: float) -> tuple[str, ...]:
    slenderness = joint.length_mm / joint.size_mm
    checks = {
        f"The end-pressure factor {END_PRESSURE} is known for length/diameter from 1.15 to 2.15, and here "
        f"that is {slenderness:.2f}. A shorter hub needs a smaller factor.": (
            end_pressure == END_PRESSURE and not 1.15 <= slenderness <= 2.15
        ),
        "The keyway's stress concentration is ignored, which matters in a hub whose wall is thinner than "
        "the key is wide.": (joint.hub_diameter_mm - joint.size_mm) / 2 < joint.keyway_mm,
        "Strength and modulus are those at room temperature; above 150 °C they are lower.": (
            max(map(max, duty.temperatures_c)) > 150
        ),
    }
    return tuple(warning for warning, applies in checks.items() if applies)
