"""The YAML files of the `calc` commands: how one is loaded, and the fields that several have."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, TypeVar

from pydantic import BeforeValidator, Field, PlainValidator

from calculations.errors import CalculationError
from calculations.iso286 import Limits
from calculations.size_text import parse_size
from processmodel.errors import InputError
from repairsim import yamlfile
from simulation.study import units
from simulation.study.values import Section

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


def size_or_range(value: object) -> Limits | tuple[float, float]:
    if not isinstance(value, list):
        return _size(value)
    ends = tuple(map(units.millimetres, value))
    if len(ends) != 2 or ends[0] > ends[1]:
        raise ValueError("this is not a range. Write [low, high], or a size such as 0 ±0.25.")
    return ends


def ends_mm(limits: Limits | tuple[float, float]) -> tuple[float, float]:
    return (limits.low_mm, limits.high_mm) if isinstance(limits, Limits) else limits


def _ratio(value: object) -> float:
    """A number, a percentage or a fraction such as 20/26."""
    text = units.text_of(value, "a number, a percentage or a fraction")
    if text.endswith("%"):
        return units.decimal(text[:-1].strip()) / 100
    above, slash, below = text.partition("/")
    divisor = units.number(below) if slash else 1.0
    if not divisor:
        raise ValueError(f"'{text}' divides by zero. Correct it.")
    return units.number(above) / divisor


Ratio = Annotated[float, BeforeValidator(_ratio), Field(ge=0)]
Size = Annotated[Limits, PlainValidator(_size)]
SizeOrRange = Annotated[Limits | tuple[float, float], PlainValidator(size_or_range)]
