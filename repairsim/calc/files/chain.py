"""The YAML file of `calc chain` and `calc shims`."""

from __future__ import annotations

from typing import Annotated

from pydantic import Field, PlainValidator

from calculations.chains import Link, worst_case
from calculations.plausibility import implausible, like_micrometres
from repairsim.calc.files import Size, ends_mm, size_or_range
from simulation.study.figures import Gap
from simulation.study.values import Number, Section, SizeLaw

Range = Annotated[tuple[float, float], PlainValidator(lambda value: ends_mm(size_or_range(value)))]
Scatter = Annotated[Number, Field(gt=0, le=3)]
Asymmetry = Annotated[Number, Field(ge=-0.5, le=0.5)]


class LinkEntry(Section):
    size: Size
    ratio: Number
    scatter: Scatter | None = None
    asymmetry: Asymmetry = 0.0
    law: SizeLaw | None = None


class ClosingEntry(Section):
    scatter: Scatter = 1.0
    asymmetry: Asymmetry = 0.0


class ShimsEntry(Section):
    link: str
    sets: dict[str, list[Gap]] = Field(default_factory=dict)


class ChainFile(Section):
    name: str = "Dimension chain"
    required: Range | None = None
    scatter: Scatter = 1.0
    closing: ClosingEntry = ClosingEntry()
    links: dict[str, LinkEntry] = Field(min_length=1)
    shims: ShimsEntry | None = None

    @property
    def warnings(self) -> list[str]:
        found = [warning for link in self.links.values() for warning in link.size.warnings]
        for name, link in self.links.items():
            found += implausible(link.law, link.size, f"The sizes of '{name}'") if link.law else []
        worst = worst_case(self.chain())
        deviations_mm = (end - worst.nominal_mm for end in self.required or ())
        return found + like_micrometres(deviations_mm, worst.tolerance_mm, "The required limits")

    def chain(self) -> tuple[Link, ...]:
        return tuple(
            Link(name, link.size, link.ratio, link.scatter or self.scatter, link.asymmetry, link.law)
            for name, link in self.links.items()
        )
