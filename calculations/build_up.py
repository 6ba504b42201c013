"""The processes that can build up a worn surface."""

from calculations.ranges import positive

# The smallest shaft and the smallest bore, mm. None: the source gives no figure.
BUILD_UP: dict[str, tuple[float, float | None]] = {
    "chromium plating": (5, 40),
    "resistance welding of a layer": (10, 60),
    "manual surfacing": (10, 40),
    "iron plating": (12, 40),
    "CO₂ surfacing": (15, None),
    "vibro-arc surfacing": (15, None),
    "arc, flame or plasma spraying": (30, None),
    "electromechanical treatment": (30, None),
    "submerged-arc surfacing": (50, None),
}


def build_up_processes(diameter_mm: float, *, bore: bool = False) -> tuple[str, ...]:
    """The processes known to suit a worn surface of this diameter."""
    positive(diameter=diameter_mm)
    smallest = {name: sizes[bore] for name, sizes in BUILD_UP.items()}
    return tuple(name for name, size_mm in smallest.items() if size_mm is not None and size_mm <= diameter_mm)
