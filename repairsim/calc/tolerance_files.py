"""The YAML files of `calc chain`, `shims`, `misalignment` and `gauge-cost`."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Literal, TypeVar

from pydantic import Field, PlainValidator

from calculations.chains import Link, worst_case
from calculations.errors import CalculationError
from calculations.fits import Fit, parse_fit
from calculations.gauges import YearlyCost, coarse_warnings, risks, yearly_losses
from calculations.iso286 import Limits
from calculations.misalignment import VectorLink, play
from calculations.plausibility import USUAL_RUNOUT_MM, implausible, like_micrometres
from calculations.size_text import parse_size
from processmodel.errors import InputError
from repairsim import yamlfile
from simulation.study import units
from simulation.study.values import Millimetres, Money, Number, Section, SizeLaw

Model = TypeVar("Model", bound=Section)


@contextmanager
def load(path: Path, model: type[Model]) -> Iterator[tuple[Model, list[str]]]:
    """The file and its warnings. A fault found inside the `with` block is given the file's name and line."""
    document = yamlfile.read(path)
    content = document.validate(model)
    try:
        yield content, list(document.notes)
    except CalculationError as error:
        raise InputError(str(error), file=document.file) from None
    except InputError as error:
        error.file, error.line = document.file, document.line_of(error.key)
        raise


def _size(value: object) -> Limits:
    return parse_size(units.text_of(value, "a size such as 50h9"))


def _size_or_range(value: object) -> Limits | tuple[float, float]:
    if not isinstance(value, list):
        return _size(value)
    ends = tuple(map(units.millimetres, value))
    if len(ends) != 2 or ends[0] > ends[1]:
        raise ValueError("this is not a range. Write [low, high], or a size such as 0 ±0.25.")
    return ends


def ends_mm(limits: Limits | tuple[float, float]) -> tuple[float, float]:
    return (limits.low_mm, limits.high_mm) if isinstance(limits, Limits) else limits


Size = Annotated[Limits, PlainValidator(_size)]
SizeOrRange = Annotated[Limits | tuple[float, float], PlainValidator(_size_or_range)]
Range = Annotated[tuple[float, float], PlainValidator(lambda value: ends_mm(_size_or_range(value)))]
FitOfClasses = Annotated[Fit, PlainValidator(lambda value: parse_fit(units.text_of(value, "a fit")))]
Scatter = Annotated[Number, Field(gt=0, le=3)]
Asymmetry = Annotated[Number, Field(ge=-0.5, le=0.5)]
Length = Annotated[Millimetres, Field(ge=0)]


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
    sets: dict[str, list[Length]] = Field(default_factory=dict)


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


class VectorEntry(Section):
    kind: Literal["vector", "clearance"] | None = None
    rotating: bool = False
    tolerance: Length | None = None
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


class GaugeEntry(Section):
    measuring: Money
    losses: Money | None = None
    sigma: Length | None = None
    price: Money | None = None


class PartsEntry(Section):
    limits: SizeOrRange
    law: SizeLaw
    per_year: Money
    false_accept_cost: Money
    false_reject_cost: Money


class GaugeFile(Section):
    currency: str = ""
    parts: PartsEntry | None = None
    gauges: dict[str, GaugeEntry] = Field(min_length=1)

    def yearly_cost(self, name: str, warnings: list[str]) -> YearlyCost:
        gauge, parts = self.gauges[name], self.parts
        if gauge.losses is not None and gauge.sigma is None:
            return YearlyCost(gauge.measuring, gauge.losses)
        if gauge.losses is not None or gauge.sigma is None or parts is None:
            remedy = "Give either 'losses', or 'sigma' together with the file's 'parts'."
            raise InputError("the gauge needs exactly one source of its losses", remedy, key=("gauges", name))
        limits_mm = ends_mm(parts.limits)
        risk = risks(parts.law, gauge.sigma, limits_mm)
        warnings += parts.limits.warnings if isinstance(parts.limits, Limits) else ()
        warnings += [
            *(f"'{name}': {each}" for each in coarse_warnings(gauge.sigma, limits_mm)),
            *risk.warnings,
        ]
        losses = yearly_losses(risk, parts.per_year, parts.false_accept_cost, parts.false_reject_cost)
        return YearlyCost(gauge.measuring, losses)
