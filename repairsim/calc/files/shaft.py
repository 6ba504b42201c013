"""The YAML file of `calc shaft`: a study's shaft with a few keys more."""

from __future__ import annotations

from typing import Literal, Self

from pydantic import Field, model_validator

from calculations.errors import CalculationError
from calculations.stiffness import Profile
from processmodel.errors import InputError
from processmodel.names import Names
from simulation.study.figures import Above0, Extent
from simulation.study.shaft import Shaft
from simulation.study.shaft_parts import Repair
from simulation.study.values import Millimetres, Section


class Option(Repair):
    """A way to repair one section. `diameter` is the one that it leaves, by default that of the new part."""

    section: str
    diameter: Extent | None = None

    @model_validator(mode="after")
    def _has_its_size(self) -> Self:
        if self.was:
            raise ValueError("an option takes the new diameter from its section. Remove 'was'.")
        if not self.kr and not self.diameter:
            raise ValueError(f"a {self.method} section needs the 'diameter' that is left. Add it.")
        return self


class Step(Section):
    to: Millimetres
    diameter: Extent


class Stiffness(Section):
    """`modules` and `masses` are keyed by the names of loads."""

    start: Millimetres | None = None
    steps: list[Step] = Field(min_length=1)
    bearings: Literal["ball", "roller", "tapered"]
    modules: dict[str, Extent] = Field(default_factory=dict)
    masses: dict[str, Above0] = Field(default_factory=dict)
    speed: Above0 | None = None

    @model_validator(mode="after")
    def _speed_has_masses(self) -> Self:
        self.only_with("masses", "speed")
        return self

    def profile(self, first_point_mm: float) -> Profile:
        start_mm = first_point_mm if self.start is None else self.start
        return Profile(
            (start_mm, *(step.to for step in self.steps)), tuple(step.diameter for step in self.steps)
        )


class ShaftFile(Shaft):
    name: str = "Shaft"
    options: dict[str, Option] = Field(default_factory=dict)
    stiffness: Stiffness | None = None

    def with_option(self, name: str) -> tuple[Shaft, str]:
        """The shaft after this repair, and the name of the repaired section."""
        option, key = self.options[name], ("options", name)
        place = Names.of("section", self.sections).find(option.section, (*key, "section"))
        new_mm = self.sections[place].when_new(self.diameter_mm(place, {})).diameter_mm
        left_mm = option.diameter or new_mm
        if left_mm > new_mm and not option.kr:
            raise InputError(
                f"Ø{left_mm:g} is more than the new Ø{new_mm:g}", "Leave out any sleeve.", key=key
            )
        changes = {"diameter": left_mm, "repair": option.model_copy(update={"was": new_mm})}
        section = self.sections[place].model_copy(update=changes)
        shaft = self.model_copy(update={"sections": self.sections | {place: section}})
        try:
            shaft.section_safety(place, left_mm)
        except CalculationError as error:
            raise InputError(str(error), key=key) from None
        return shaft, place

    def by_load(self, figures: dict[str, float], key: str) -> dict[str, float]:
        """The figures under the loads' own spelling of their names."""
        names = Names.of("load", self.loads)
        return {names.find(name, ("stiffness", key, name)): value for name, value in figures.items()}
