"""What people type after `repairsim calc`, turned into numbers, sizes and laws."""

from __future__ import annotations

import re
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from processmodel.errors import InputError
from simulation.study import units

if TYPE_CHECKING:
    from calculations.laws import Law

ChainPath = Annotated[Path, typer.Argument(metavar="FILE", help="The chain, in YAML.")]
Draws = Annotated[int, typer.Option(help="Assemblies in the Monte Carlo run.")]
Seed = Annotated[int, typer.Option(help="Seed of its random numbers.")]

Figures = Annotated[Path, typer.Argument(metavar="FILE", help="The figures, in YAML.")]


def _typed(read: Callable[[str], float]) -> Callable[[str | float], float]:
    def parser(text: str | float) -> float:
        try:
            return read(units.text_of(text, "a number")) if isinstance(text, str) else text  # or a default
        except ValueError as error:
            raise typer.BadParameter(str(error)) from None

    return parser


def _or_percent(read: Callable[[str], float]) -> Callable[[str], float]:
    return lambda text: units.decimal(text[:-1].strip()) / 100 if text.endswith("%") else read(text)


to_number = _typed(_or_percent(units.number))


def number(help: str, *names: str) -> Any:
    """An option for `Annotated[float, …]`, read as a study reads a number. "2%" is 0.02."""
    return typer.Option(*names, help=help, parser=to_number, metavar="NUMBER")


def millimetres(help: str, *names: str) -> Any:
    """The same for a size, which may carry its unit and whose comma is always a decimal one."""
    return typer.Option(*names, help=help, parser=_typed(units.millimetres), metavar="NUMBER")


def to_numbers(text: str) -> tuple[float, ...]:
    """Numbers apart by semicolons or spaces, or by commas where those cannot be decimal commas."""
    text = units.text_of(text, "numbers").replace(" %", "%")
    apart = ";" if ";" in text else ",? |(?<=%),"
    items = re.split(apart, text)
    if len(items) == 1 and "." in text:
        items = text.split(",")
    return tuple(map(_typed(_or_percent(units.decimal)), items))


def to_law(text: str, option: str) -> Law:
    """The law of a size in mm, written as in a study: normal(99.95, 0.03)."""
    from simulation.study.values import parse_size_law

    try:
        return parse_size_law(text)
    except ValueError as error:
        raise InputError(str(error), element=option) from None
