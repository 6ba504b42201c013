"""The YAML file of `calc misalignment`."""

from __future__ import annotations

from typing import Annotated, Literal

from pydantic import Field, PlainValidator

from calculations.fits import Fit, parse_fit
from calculations.misalignment import VectorLink, play
from calculations.plausibility import USUAL_RUNOUT_MM, like_micrometres
from processmodel.errors import InputError
from repairsim.calc.files import Size
from repairsim.calc.files.chain import Scatter
from simulation.study import units
from simulation.study.figures import Gap
from simulation.study.values import Millimetres, Number, Section, SizeLaw

FitOfClasses = Annotated[Fit, PlainValidator(lambda value: parse_fit(units.text_of(value, "a fit")))]


class VectorEntry(Section):
    kind: Literal["vector", "clearance"] | None = None
    rotating: bool = False
    tolerance: Gap | None = None
    fit: FitOfClasses | None = None
    hole: Size | None = None
    shaft: Size | None = None
    scatter: Scatter | None = None
    ratio: Number = 1.0
    law: SizeLaw | None = None

    def link(self, name: str) -> VectorLink:
        fit = Fit(self.hole, self.shaft) if self.hole and self.shaft else self.fit
        given = [each is not None for each in (self.tolerance, self.fit, self.hole, self.shaft)]
        if given not in (
            [True, False, False, False],
            [False, True, False, False],
            [False, False, True, True],
        ):
            remedy = "Give 'tolerance', or 'fit', or both 'hole' and 'shaft'."
            raise InputError("the link needs exactly one source of its size", remedy, key=("links", name))
        clearance = self.kind == "clearance" if self.kind else fit is not None
        tolerance_mm = play(fit).tolerance_um / 1000 if fit else self.tolerance or 0.0
        scatter = self.scatter or (1.0 if clearance else 0.75)
        return VectorLink(name, tolerance_mm, self.rotating, clearance, scatter, self.ratio)


class MisalignmentFile(Section):
    name: str = "Misalignment and runout"
    limit: Annotated[Millimetres, Field(gt=0)]
    links: dict[str, VectorEntry] = Field(min_length=1)

    @property
    def warnings(self) -> list[str]:
        found: list[str] = []
        figures_mm = [self.limit]
        for link in self.links.values():
            figures_mm += [link.tolerance or 0, link.law.mean if link.law else 0]
            found += Fit(link.hole, link.shaft).warnings if link.hole and link.shaft else ()
        return found + like_micrometres(figures_mm, USUAL_RUNOUT_MM, f"The limits of '{self.name}'")
