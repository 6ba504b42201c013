"""The kinds of value that a study holds, and how their faults are worded."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from types import UnionType
from typing import Annotated, Any, Literal, TypeVar, Union, get_args, get_origin

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainValidator,
    RootModel,
    ValidationError,
    ValidationInfo,
    model_validator,
)
from pydantic_core import ErrorDetails

from calculations import laws
from calculations.laws import Law
from processmodel.errors import InputError
from processmodel.names import fold, quoted, suggestion
from simulation.study import moments, units

Model = TypeVar("Model", bound=BaseModel)
Figures = tuple[tuple[float, ...], str]  # a column, and the unit that its header states or ""


class Section(BaseModel):
    """A block of keys. A key left blank counts as not given."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        arbitrary_types_allowed=True,
        coerce_numbers_to_str=True,
    )

    @classmethod
    def from_shorthand(cls, value: Any) -> Any:
        """The keys that a bare value stands for, in a section that has a short form."""
        return value

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        data = {} if data is None else cls.from_shorthand(data)
        if not isinstance(data, dict):
            return data
        known = {field.alias or name: field.annotation for name, field in cls.model_fields.items()}
        for key in data:
            if key not in known:
                raise InputError(f"unknown key '{key}'", suggestion(str(key), known), key=(key,))
        return {key: _keyword(value, known[key]) for key, value in data.items() if value is not None}

    def given(self, *keys: str) -> list[str]:
        """Which of these keys the user gave."""
        return [key for key in keys if key in self.model_fields_set and getattr(self, key) not in ({}, ())]

    def not_both(self, *keys: str) -> None:
        if len(given := self.given(*keys)) > 1:
            remedy = "Keep one; in a scenario, set the other to null."
            raise ValueError(f"'{given[0]}' and '{given[1]}' contradict each other. {remedy}")

    def one_of(self, *keys: str) -> Any:
        """The value of the one key that must be given."""
        self.not_both(*keys)
        if not (given := self.given(*keys)):
            raise ValueError(f"something is missing here. Give one of {quoted(keys)}.")
        return getattr(self, given[0])

    def only_with(self, main: str, *keys: str) -> None:
        if (given := self.given(*keys)) and not self.given(main):
            raise ValueError(f"'{given[0]}' needs '{main}' beside it. Add '{main}' or remove '{given[0]}'.")

    def together(self, *keys: str) -> None:
        for key in keys:
            self.only_with(key, *keys)


def _keyword(value: object, kind: object) -> object:
    """One of the words that a key allows, whatever its case; any other value as it is."""
    return next(
        (word for word in _words(kind) if isinstance(value, str) and fold(value) == fold(str(word))), value
    )


def _words(kind: object) -> tuple[object, ...]:
    if get_origin(kind) in (Union, UnionType):
        return tuple(word for each in get_args(kind) for word in _words(each))
    return get_args(kind) if get_origin(kind) is Literal else ()


def validated(model: type[Model], data: Any, read_table: TableReader | None = None) -> Model:
    """The data as a model, or an `InputError` for its first fault."""
    try:
        return model.model_validate(data, context=read_table)
    except ValidationError as error:
        raise _worded(error.errors()[0]) from None


def _worded(fault: ErrorDetails) -> InputError:
    key = tuple(part for part in fault["loc"] if part != "[key]")
    raised = fault.get("ctx", {}).get("error")
    if isinstance(raised, InputError):
        raised.key = (*key, *raised.key)
        return raised
    if raised is not None:
        return InputError(str(raised), key=key)
    if fault["type"] == "missing":
        return InputError(f"'{key[-1]}' is missing", "Add it.", key=key[:-1])
    found = fault["input"]
    shown = {dict: "a set of keys", list: "a list", type(None): "nothing"}.get(type(found), f"'{found}'")
    if fault["type"] in ("model_type", "dict_type"):
        return InputError(f"expected keys but found {shown}", "Write lines of 'key: value' here.", key=key)
    wanted = fault["msg"].replace("Input should", "It should")
    return InputError(f"{shown} cannot be used here", f"{wanted}.", key=key)


class Table(Section):
    """A column of a CSV or Excel file."""

    data: str
    column: str | None = None
    sheet: str | None = None
    unit: str | None = None


@dataclass(frozen=True)
class TableReader:
    """How the front door lends its files to a study that is being validated."""

    sizes: Callable[[Table], Figures]
    times: Callable[[Table], Figures]
    dates: Callable[[Table], tuple[datetime, ...]]


def reader_of(info: ValidationInfo) -> TableReader:
    if not isinstance(info.context, TableReader):
        raise ValueError("a table cannot be used here. Write the values out.")
    return info.context


_LAWS: dict[str, tuple[Callable[..., Law], str]] = {
    "exponential": (laws.exponential, "mean"),
    "normal": (laws.Normal, "mean, sd"),
    "lognormal": (laws.Lognormal, "mean, sd"),
    "gamma": (laws.Gamma, "mean, sd"),
    "uniform": (laws.Uniform, "low, high"),
    "triangular": (laws.Triangular, "low, mode, high"),
    "pert": (laws.Pert, "low, mode, high"),
    "weibull": (laws.Weibull, "scale, shape"),
}


def _figures(inside: str, *, any_number: bool) -> list[str]:
    """The widest separator in use wins, which leaves the others free to be decimal commas."""
    separator = next((each for each in (";", ", ") if each in inside), ",")
    if separator == "," and re.search(r"\d,\d" if any_number and "." not in inside else r"\d,0\d", inside):
        remedy = "Put ';' between the figures, or write them with decimal points."
        raise ValueError(f"the commas in '{inside}' may mark decimals or part the figures. {remedy}")
    return [part.strip() for part in inside.split(separator)]


def parse_law(value: object, quantity: Callable[[object], float]) -> Law:
    """A constant or a distribution whose figures `quantity` reads."""
    text = units.text_of(value, "a figure or a distribution")
    if "(" not in text:
        return laws.constant(quantity(text))
    if not (match := re.fullmatch(r"(\w+) ?\(([^()]*)\)", text)):
        raise ValueError(f"'{text}' is not a distribution. Write it as name(figure, figure).")
    name, inside = match[1].lower(), match[2]
    figures = _figures(inside, any_number=name == "measured" and quantity is units.millimetres)
    if name == "measured":
        return laws.Measured(tuple(map(quantity, figures)))
    if name not in _LAWS:
        raise ValueError(f"there is no distribution '{name}'. {suggestion(name, [*_LAWS, 'measured'])}")
    make, form = _LAWS[name]
    roles = form.split(", ")
    if len(figures) > len(roles) and ";" not in inside and re.search(r"\d,\d", inside):
        cause = f"'{text}' has {len(figures)} figure(s), as its commas may mark decimals or part the figures"
        raise ValueError(f"{cause}. Write {name}({'; '.join(roles)}).")
    if len(figures) != len(roles):
        raise ValueError(f"'{text}' has {len(figures)} figure(s). Write {name}({form}).")
    read = [
        (units.number if role == "shape" else quantity)(f) for role, f in zip(roles, figures, strict=True)
    ]
    no_scatter = read[1] == 0 if "sd" in roles else "high" in roles and len(set(read)) == 1
    return laws.constant(read[0]) if no_scatter else make(*read)


def parse_size_law(text: object) -> Law:
    """A law of sizes in mm.

    >>> parse_size_law("normal(99,95; 30 µm)")
    Normal(average=99.95, deviation=0.03)
    """
    return parse_law(text, units.millimetres)


def _measured(
    value: object, read: Callable[[Table], Figures], scale_of: Callable[[str], float]
) -> laws.Measured:
    table = validated(Table, value)
    values, stated = read(table)
    if stated and table.unit and scale_of(stated) != scale_of(table.unit):
        raise ValueError(f"the column's header says {stated} but 'unit' says {table.unit}. Correct one.")
    scale = scale_of(table.unit or stated)
    return laws.Measured(tuple(each * scale for each in values))


def _time_unit(unit: str) -> float:
    if not unit:
        raise ValueError("the times in this table have no unit. Add one, such as 'unit: min'.")
    return units.unit_hours(unit)


def _time_law(value: object, info: ValidationInfo) -> Law:
    law: Law
    if isinstance(value, dict):
        law = _measured(value, reader_of(info).times, _time_unit)
    else:
        law = parse_law(value, units.hours)
    if isinstance(law, laws.Measured) and min(law.values) < 0:
        raise ValueError("the table holds a negative time. Correct it.")
    return law


def _size_law(value: object, info: ValidationInfo) -> Law:
    if isinstance(value, dict):
        return _measured(value, reader_of(info).sizes, units.unit_millimetres)
    return parse_size_law(value)


def _chance(value: object) -> float | str:
    if units.is_share(value):
        return units.share(value)
    text = units.text_of(value, "a share or a condition")
    return OTHERWISE if fold(text) in (OTHERWISE, "иначе") else text


def _amounts(value: object) -> object:
    """A name alone means one of it, and an entry set to null or 0 is left out."""
    if isinstance(value, dict):
        return {name: amount for name, amount in value.items() if amount not in (None, 0)}
    return {value: 1} if isinstance(value, str) else value


def _options(value: object) -> tuple[dict[str, int], ...]:
    """One set of resources, or `either:` with a list of sets in order of preference."""
    if isinstance(value, list):
        raise ValueError("a list could mean all or any. Write {a: 1, b: 1} for all, or {either: [a, b]}.")
    if not isinstance(value, dict) or "either" not in value:
        return (validated(_Amounts, value).root,)
    always = validated(_Amounts, {name: count for name, count in value.items() if name != "either"}).root
    if value["either"] is None:
        return (always,)
    if not isinstance(value["either"], list) or not value["either"]:
        raise ValueError("'either' takes a list. Write {either: [lathe, grinder]}.")
    options = [Counter(validated(_Amounts, option).root) for option in value["either"]]
    return tuple(dict(option + Counter(always)) for option in options)


def _costs(value: object) -> object:
    """An amount alone goes to the usual category of whatever it is given for."""
    return _amounts(value) if isinstance(value, dict) else {USUAL: value}


OTHERWISE = "otherwise"
USUAL = ""

Number = Annotated[float, BeforeValidator(units.number)]
Money = Annotated[float, BeforeValidator(units.number), Field(ge=0)]
Rate = Annotated[float, BeforeValidator(units.per_hour), Field(ge=0)]  # per hour
Count = Annotated[int, BeforeValidator(units.whole), Field(ge=0)]
Positive = Annotated[int, BeforeValidator(units.whole), Field(gt=0)]
Whole = Annotated[int, BeforeValidator(units.whole)]
Share = Annotated[float, BeforeValidator(units.share)]
Hours = Annotated[float, BeforeValidator(units.hours)]
Moment = Annotated[datetime, BeforeValidator(moments.moment)]
Millimetres = Annotated[float, BeforeValidator(units.millimetres)]
TimeLaw = Annotated[Law, PlainValidator(_time_law)]  # hours
SizeLaw = Annotated[Law, PlainValidator(_size_law)]  # mm
CountLaw = Annotated[Law, PlainValidator(lambda value: parse_law(value, units.number))]
Chance = Annotated[float | str, PlainValidator(_chance)]  # a share, a condition, or "otherwise"
Needs = Annotated[dict[str, Positive], BeforeValidator(_amounts)]
Options = Annotated[tuple[dict[str, int], ...], PlainValidator(_options)]
Costs = Annotated[dict[str, Money], BeforeValidator(_costs)]  # by category
_Amounts = RootModel[Needs]
