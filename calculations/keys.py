"""Parallel keys: standard sections and their strength."""

from __future__ import annotations

from dataclasses import dataclass

from calculations.errors import require
from calculations.ranges import positive


@dataclass(frozen=True)
class Key:
    width_mm: float
    height_mm: float
    shaft_depth_mm: float
    hub_depth_mm: float | None = None

    def __post_init__(self) -> None:
        positive(key_width=self.width_mm, key_height=self.height_mm, keyway_depth=self.shaft_depth_mm)
        require(
            self.shaft_depth_mm < self.height_mm, "the key must be higher than the shaft's keyway is deep"
        )

    def require_fits(self, diameter_mm: float) -> None:
        positive(diameter=diameter_mm)
        fits = self.width_mm < diameter_mm and self.shaft_depth_mm < diameter_mm / 2
        require(fits, f"a key of {self.width_mm:g} × {self.height_mm:g} mm is too large for Ø{diameter_mm:g}")


# GOST 23360, by the largest diameter of each range.
_KEYS = {
    22: Key(6, 6, 3.5, 2.8), 30: Key(8, 7, 4.0, 3.3), 38: Key(10, 8, 5.0, 3.3), 44: Key(12, 8, 5.0, 3.3),
    50: Key(14, 9, 5.5, 3.8), 58: Key(16, 10, 6.0, 4.3), 65: Key(18, 11, 7.0, 4.4), 75: Key(20, 12, 7.5, 4.9),
    85: Key(22, 14, 9.0, 5.4), 95: Key(25, 14, 9.0, 5.4), 110: Key(28, 16, 10.0, 6.4),
}  # fmt: skip


def standard_key(diameter_mm: float) -> Key:
    """The key for a nominal shaft diameter.

    >>> standard_key(50)
    Key(width_mm=14, height_mm=9, shaft_depth_mm=5.5, hub_depth_mm=3.8)
    """
    require(
        17 < diameter_mm <= max(_KEYS),
        f"keys are tabled for shafts over 17 and up to 110 mm, not {diameter_mm:g}; give the key's sizes",
    )
    return next(key for largest_mm, key in _KEYS.items() if diameter_mm <= largest_mm)


@dataclass(frozen=True)
class KeyStresses:
    working_length_mm: float
    crushing_mpa: float
    shear_mpa: float


def key_stresses(
    torque_nm: float, diameter_mm: float, key: Key, length_mm: float, *, round_ends: bool = True
) -> KeyStresses:
    """The stresses when the key alone carries the torque."""
    positive(torque=torque_nm, key_length=length_mm)
    key.require_fits(diameter_mm)
    working_mm = length_mm - key.width_mm if round_ends else length_mm
    require(working_mm > 0, "a key with round ends must be longer than it is wide")
    force_n = 2000 * torque_nm / diameter_mm
    flank_mm = key.height_mm - key.shaft_depth_mm
    return KeyStresses(working_mm, force_n / (flank_mm * working_mm), force_n / (key.width_mm * working_mm))
