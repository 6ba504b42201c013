"""The YAML file of `calc press-fit`: the loads of a study's joint with a few keys more."""

from __future__ import annotations

from typing import Annotated, Self

from pydantic import BeforeValidator, Field, model_validator

from calculations.iso286 import Limits
from calculations.joining import CORROSION
from calculations.laws import Normal
from calculations.press_fits import Candidate
from calculations.scatter import JointDefects, capable
from simulation.study.figures import Above0, Extent, From0
from simulation.study.loads import Loads
from simulation.study.values import Number, Positive, Section


class Process(Section):
    cp: Above0 = 1
    shift: Number = 0

    def law(self, size: Limits) -> Normal:
        return capable(size, self.cp, self.shift)


class Processes(Section):
    hole: Process = Process()
    shaft: Process = Process()

    def defects(self, candidate: Candidate) -> JointDefects:
        return candidate.defects(self.hole.law(candidate.fit.hole), self.shaft.law(candidate.fit.shaft))


class Peak(Section):
    mean: Above0
    sd: From0


class PressFitFile(Loads):
    name: str = "Interference fit"
    size: Extent
    holes: Annotated[tuple[str, ...], BeforeValidator(lambda v: [v] if isinstance(v, str) else v)] = (
        "H7",
        "H8",
    )
    finest_grade: Positive = 6
    scatter: Processes = Processes()
    peak_torque: Peak | None = None
    corrosion: Annotated[Number, Field(ge=1, le=10)] = CORROSION
    puller_kn: Above0 | None = None

    @model_validator(mode="after")
    def _torque_alone(self) -> Self:
        if self.peak_torque and self.axial:
            raise ValueError("'peak_torque' is for a joint without an axial force. Remove one of the two.")
        return self
