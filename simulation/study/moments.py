"""Dates and times of day as people type them."""

from __future__ import annotations

import re
from collections.abc import Iterable
from datetime import datetime, timedelta
from functools import lru_cache

from simulation.study.units import text_of

MONTHS = (
    "jan january янв январь января januar",
    "feb february фев февр февраль февраля februar",
    "mar march мар март марта mär mrz märz",
    "apr april апр апрель апреля",
    "may май мая mai",
    "jun june июн июнь июня juni",
    "jul july июл июль июля juli",
    "aug august авг август августа",
    "sep sept september сен сент сентябрь сентября",
    "oct october окт октябрь октября okt oktober",
    "nov november ноя нояб ноябрь ноября",
    "dec december дек декабрь декабря dez dezember",
)
WEEKDAYS = (
    "mon monday пн понедельник mo montag",
    "tue tuesday вт вторник di dienstag",
    "wed wednesday ср среда mi mittwoch",
    "thu thursday чт четверг do donnerstag",
    "fri friday пт пятница fr freitag",
    "sat saturday сб суббота sa samstag",
    "sun sunday вс воскресенье so sonntag",
)

_MONTH_OF = {word: number for number, words in enumerate(MONTHS, 1) for word in words.split()}
_DAY, _YEAR = r"(?P<day>\d\d?)(?:st|nd|rd|th|-?го)?", r"(?P<year>\d{4}|\d\d)"
_NAME = rf"(?P<month>{'|'.join(_MONTH_OF)})\.?"
_DATES = (
    r"(?P<year>\d{4})(?P<mark>[-./])(?P<month>\d\d?)(?P=mark)(?P<day>\d\d?)",
    r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)",
    rf"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?{_YEAR}",
    rf"(?P<first>\d\d?)/(?P<second>\d\d?)/{_YEAR}",
    r"(?P<first>\d\d?)-(?P<second>\d\d?)-(?P<year>\d{4})",
    rf"{_DAY}(?:[-./ ]|\. )?{_NAME}(?:[-./ ]|, )?{_YEAR}",
    rf"{_NAME} ?{_DAY},? {_YEAR}",
)
_WEEKDAY = rf"(?:(?:{'|'.join(' '.join(WEEKDAYS).split())})\.?,? )?"
_CLOCK = (
    r"(?:(?:t|,? )(?P<hour>\d\d?)[:.](?P<minute>[0-5]\d)(?::(?P<seconds>[0-5]\d(?:[.,]\d+)?))?"
    r"(?: ?(?P<half>[ap])\.?m\.?| uhr)?(?P<zone> ?(?:z|utc|[-+]\d\d:?\d\d))?)?"
)
_FORMS = [re.compile(rf"{_WEEKDAY}{date}(?: ?(?:г\.?|года))?{_CLOCK}") for date in _DATES]


class AmbiguousDateError(ValueError):
    """Day and month could be either way round."""


@lru_cache(maxsize=2**17)  # a table's cells are asked about several times
def _parts(text: str) -> dict[str, str]:
    match = next(filter(None, (form.fullmatch(text.lower()) for form in _FORMS)), None)
    return match.groupdict("") if match else {}


def looks_like_date(text: str) -> bool:
    """Whether it has the form of a date, even of one that does not exist. Digits alone are a number."""
    return not text.isdecimal() and bool(_parts(text))


def has_zone(text: str) -> bool:
    return bool(_parts(text).get("zone"))


def day_comes_first(texts: Iterable[str]) -> bool | None:
    """What dates such as 13/02/2027 show of the order in all of them; None if none shows it."""
    pairs = [(int(parts["first"]), int(parts["second"])) for parts in map(_parts, texts) if "first" in parts]
    return next((first > 12 for first, second in pairs if max(first, second) > 12), None)


def moment(value: object) -> datetime:
    """A date, with or without a time of day, on the plant's own clock.

    >>> moment("1 марта 2027 г. 8:30") == moment("01.03.27 08.30") == moment("Mar 1, 2027 8:30 AM")
    True
    """
    return moment_in_order(text_of(value, "a date such as 2027-03-01"), None)


def moment_in_order(text: str, day_first: bool | None) -> datetime:
    parts = _parts(text)
    if "first" in parts:
        parts["day"], parts["month"] = _day_and_month(text, parts, day_first)
    try:
        month = _MONTH_OF.get(parts["month"]) or int(parts["month"])
        return datetime(_year(parts["year"]), month, int(parts["day"])) + _time_of_day(parts)
    except (KeyError, ValueError, OverflowError):
        raise ValueError(f"'{text}' is not a date. Write 2027-03-01 or 2027-03-01 08:00.") from None


def _year(digits: str) -> int:
    return int(digits) if len(digits) == 4 else datetime.strptime(digits, "%y").year


def _day_and_month(text: str, parts: dict[str, str], day_first: bool | None) -> tuple[str, str]:
    first, second = int(parts["first"]), int(parts["second"])
    if day_first is None and first != second and min(first, second) > 0 and max(first, second) <= 12:
        year = _year(parts["year"])
        options = f"{year}-{second:02}-{first:02} or {year}-{first:02}-{second:02}"
        raise AmbiguousDateError(f"'{text}' may have its day or its month first. Write {options}.")
    in_order = first > 12 if day_first is None else day_first
    return (parts["first"], parts["second"]) if in_order else (parts["second"], parts["first"])


def _time_of_day(parts: dict[str, str]) -> timedelta:
    hour, minute = int(parts["hour"] or 0), int(parts["minute"] or 0)
    if (hour, minute) > ((12, 59) if parts["half"] else (24, 0)):
        raise ValueError
    if parts["half"]:
        hour = hour % 12 + 12 * (parts["half"] == "p")
    return timedelta(hours=hour, minutes=minute, seconds=float(parts["seconds"].replace(",", ".") or 0))
