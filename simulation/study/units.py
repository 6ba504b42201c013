"""Numbers, times, shares and rates as people type them."""

from __future__ import annotations

import math
import re

DAY_H = 24.0
WEEK_H = 7 * DAY_H
YEAR_H = 365 * DAY_H

_SPELLINGS = {
    1 / 3600: "s sec secs second seconds с сек секунда секунды секунд sek sekunde sekunden",
    1 / 60: "min mins minute minutes мин минута минуты минут minuten",
    1.0: "h hr hrs hour hours ч час часа часов std stunde stunden",
    DAY_H: "d day days д дн день дня дней сут сутки суток tag tage",
    WEEK_H: "week weeks w wk нед неделя недели недель woche wochen",
    YEAR_H: "year years y yr г год года лет jahr jahre",
}
_HOURS = {word: hours for hours, words in _SPELLINGS.items() for word in words.split()}
_MILLIMETRES = {"": 1.0, "mm": 1.0, "мм": 1.0, "µm": 1e-3, "μm": 1e-3, "um": 1e-3, "мкм": 1e-3}
_NUMBER = r"[-+]?(?:\d{1,3}(?: \d{3})+|\d+|(?=[.,]\d))(?:[.,]\d*)?(?:[eE][-+]?\d+)?"
_GROUPED = r"[-+]?[1-9]\d{0,2}(?:%(group)s\d{3})+(?:%(point)s\d+|%(group)s\d{3})"  # 1,200.5 or 1,200,000
_PLAIN = str.maketrans("−‑％；，（）", "--%;,()", "\u00ad\u200b\u200e\u200f\u2060\ufeff")
LARGEST = 1e15
# 55.000 is thousands in German, and a decimal seldom has that last zero. 1.125 must stay a decimal.
ROUND_THOUSANDS = r"[-+]?[1-9]\d{0,2}\.\d\d0"


def text_of(value: object, wanted: str) -> str:
    """A single value as tidy text."""
    if value is None or isinstance(value, bool | list | dict):
        found = {list: "a list", dict: "a set of keys", bool: f"'{value}'"}.get(type(value), "nothing")
        raise ValueError(f"expected {wanted} but found {found}")
    text = " ".join(str(value).translate(_PLAIN).split())
    return re.sub(r"(?:^|(?<=[(;])|(?<=[;,] ))[-–—] ?(?=\d)", "-", text)  # Word makes a dash of a minus


def _ungrouped(text: str) -> str:
    """Without the commas or points that can only mark thousands."""
    for group, point in (",.", ".,"):
        if re.fullmatch(_GROUPED % {"group": f"[{group}]", "point": f"[{point}]"}, text):
            return text.replace(group, "")
    return text


def decimal(text: str) -> float:
    """A number whose only comma, if it has one, is a decimal comma."""
    if not re.fullmatch(_NUMBER, plain := _ungrouped(text)):
        raise ValueError(f"'{text}' is not a number. Write digits alone, such as 120 or 0.5.")
    value = float(plain.replace(" ", "").replace(",", "."))
    if not abs(value) < LARGEST:
        raise ValueError(f"'{text}' is too large. Check the figure.")
    return value


def number(value: object) -> float:
    text = text_of(value, "a number")
    if re.fullmatch(rf"[-+]?[1-9]\d{{0,2}},\d{{3}}|{ROUND_THOUSANDS}", text):
        mark = "comma" if "," in text else "point"
        options = f"{text[:-4]}{text[-3:]} or {decimal(text):g}"
        raise ValueError(f"the {mark} in '{text}' may mark thousands or decimals. Write {options}.")
    return decimal(text)


def whole(value: object) -> int:
    if (amount := number(value)) != int(amount):
        raise ValueError(f"'{value}' is not a whole number. Round it.")
    return int(amount)


def unit_hours(unit: str) -> float:
    if (found := _HOURS.get(unit.strip().lower().rstrip("."))) is None:
        raise ValueError(f"'{unit}' is not a unit of time. Use s, min, h, d, week or year.")
    return found


def hours(value: object) -> float:
    """A span of time, in hours.

    >>> hours("1 h 30 min"), hours("1,5 ч")
    (1.5, 1.5)
    """
    text = text_of(value, "a time such as '30 min'")
    if re.fullmatch(_NUMBER, text):
        raise ValueError(f"the time '{text}' has no unit. Write '{text} min', '{text} h' or '{text} d'.")
    part = rf"({_NUMBER}) ?([^\W\d]+\.?) ?"
    if not re.fullmatch(f"(?>{part})+", text):
        raise ValueError(f"'{text}' is not a time. Write a number and its unit, such as '30 min'.")
    spans = [number(amount) * unit_hours(unit) for amount, unit in re.findall(part, text)]
    if min(spans) < 0:
        raise ValueError(f"the time '{text}' is negative. Give zero or more.")
    return math.fsum(spans)


def unit_millimetres(unit: str) -> float:
    if (found := _MILLIMETRES.get(unit.strip().lower().rstrip("."))) is None:
        raise ValueError(f"'{unit}' is not a unit of size. Use mm or µm.")
    return found


def millimetres(value: object) -> float:
    """A size in mm. A comma is always a decimal one here: no part is 99,750 mm across."""
    text = text_of(value, "a size in mm")
    if not (match := re.fullmatch(rf"(?:[Øø⌀∅] ?)?({_NUMBER}) ?([^\W\d]+\.?|)", text)):
        raise ValueError(f"'{text}' is not a size. Write it in mm, such as 99.95.")
    return decimal(match[1]) * unit_millimetres(match[2])


def is_share(value: object) -> bool:
    return bool(re.fullmatch(rf"{_NUMBER} ?%?", text_of(value, "a share or a condition")))


def share(value: object) -> float:
    """A fraction from 0 to 1, written as 0.2 or 20%."""
    text = text_of(value, "a share such as 20%")
    fraction = decimal(text[:-1].strip()) / 100 if text.endswith("%") else decimal(text)
    if not 0 <= fraction <= 1:
        raise ValueError(f"the share '{text}' is not between 0 and 1. Write it as 0.2 or as 20%.")
    return fraction


def per_hour(value: object) -> float:
    """An amount per unit of time, such as 450/h, per hour."""
    text = text_of(value, "a rate such as 450/h")
    amount, slash, unit = text.partition("/")
    if not slash:
        raise ValueError(f"the rate '{text}' has no unit of time. Write it as '{text}/h'.")
    return number(amount.strip()) / unit_hours(unit)


def spoken(span_h: float) -> str:
    """A span of time for a message."""
    if span_h > YEAR_H and span_h % YEAR_H == 0:
        return f"{span_h / YEAR_H:.0f} years"
    unit = "min" if 0 < span_h < 1 else "h" if span_h < 4 * DAY_H else "d"
    return f"{span_h / _HOURS[unit]:.4g} {unit}"
