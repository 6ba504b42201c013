"""The YAML file of `calc locating`."""

from __future__ import annotations

from typing import Literal

from calculations import locating
from processmodel.errors import InputError
from repairsim.calc.files import Size
from simulation.study.figures import Extent, Gap
from simulation.study.values import Section


class Flatness(Section):
    base: Gap
    guide: Gap
    stop: Gap


class Squareness(Section):
    guide_to_base: Gap
    stop_to_base: Gap
    stop_to_guide: Gap


class Row(Section):
    spacing: Extent
    overhang: Gap


class LocatingFile(Section):
    name: str = "Locating error"
    height: Size
    width: Size
    length: Size
    flatness: Flatness
    squareness: Squareness
    supports: Literal["pointed", "spherical", "flat", "plates"]
    layout: Literal[1, 2]
    across_base: Row
    along_base: Row
    along_guide: Row
    height_reach: Extent
    width_reach: Extent

    def errors_mm(self) -> tuple[float, float, float]:
        faces = {"across_base": self.width, "along_base": self.length, "along_guide": self.length}
        rows = [locating.Row(getattr(self, key).spacing, getattr(self, key).overhang) for key in faces]
        for (key, face), row in zip(faces.items(), rows, strict=True):
            if row.spacing_mm + row.overhang_mm > face.size_mm:
                cause = f"spacing and overhang come to more than the face's {face.size_mm:g} mm"
                raise InputError(cause, "Check both.", key=(key,))
        shape = locating.SUPPORT_SHAPES[self.supports]
        fixture = locating.Fixture(
            rows[0], rows[1], rows[2], self.height_reach, self.width_reach, shape, self.layout
        )
        form = locating.FormErrors(**dict(self.flatness), **dict(self.squareness))
        return locating.locating_errors_mm(self.height.size_mm, self.width.size_mm, form, fixture)
