"""Weekdays, shifts and spans of days as people type them."""

from __future__ import annotations

import re
from dataclasses import dataclass
from datetime import date

from processmodel.names import suggestion
from simulation.study.moments import MONTHS, WEEKDAYS, AmbiguousDateError, looks_like_date, moment

Shift = tuple[float, float]
"""From and to, in hours after the midnight that begins the day; a night shift ends past 24."""

_DASH = "[-–—]"


def _position(word: str, names: tuple[str, ...], sort: str) -> int:
    for position, spellings in enumerate(names):
        if word.strip().lower().rstrip(".") in spellings.split():
            return position
    known = [spellings.split()[0] for spellings in names] + (["holidays", "season"] if sort == "day" else [])
    raise ValueError(f"'{word.strip()}' is not a {sort}. {suggestion(word, known)}")


def _ranges(text: str, names: tuple[str, ...], sort: str) -> list[int]:
    found = []
    for part in text.split(","):
        ends = [_position(word, names, sort) for word in re.split(_DASH, part, maxsplit=1)]
        found += [(ends[0] + step) % len(names) for step in range((ends[-1] - ends[0]) % len(names) + 1)]
    return found


def weekdays(text: str) -> list[int]:
    """
    >>> weekdays("sat-mon, wed")
    [5, 6, 0, 2]
    """
    return _ranges(text, WEEKDAYS, "day")


def months(text: str) -> list[int]:
    """Months counted from 0."""
    return _ranges(text, MONTHS, "month")


def shift(text: str) -> Shift | None:
    """
    >>> shift("22:00-06:30"), shift("16:00-00:00"), shift("off")
    ((22.0, 30.5), (16.0, 24.0), None)
    """
    if text.lower() == "off":
        return None
    clock = r"(\d\d?)[:.]([0-5]\d)(?::([0-5]\d))?"
    if match := re.fullmatch(f"{clock} ?{_DASH} ?{clock}", text):
        parts = [int(part or 0) for part in match.groups()]
        start, end = (h + m / 60 + s / 3600 for h, m, s in (parts[:3], parts[3:]))
        if start < 24 and end <= 24:
            return start, end if end > start else end + 24
    raise ValueError(f"'{text}' is not a shift. Write it as 08:00-12:00, or 'off'.")


@dataclass(frozen=True)
class Days:
    """A span of days, ends included, as (year, month, day). Year 0 means every year."""

    first: tuple[int, int, int]
    last: tuple[int, int, int]

    @property
    def yearly(self) -> bool:
        return not self.first[0]

    def holds(self, day: date) -> bool:
        at = (0 if self.yearly else day.year, day.month, day.day)
        if self.first <= self.last:
            return self.first <= at <= self.last
        return at >= self.first or at <= self.last


def _day(text: str) -> tuple[int, int, int]:
    number, word = r"(?P<day>\d\d?)", r"(?P<month>[^\W\d]+)\.?"
    if match := re.fullmatch(rf"{number}\.? ?{word}", text) or re.fullmatch(f"{word} ?{number}", text):
        day = date(2000, _position(match["month"], MONTHS, "month") + 1, int(match["day"]))  # a leap year
        return 0, day.month, day.day
    found = moment(text)
    return found.year, found.month, found.day


def _ends(text: str) -> list[str]:
    if match := re.fullmatch(rf"(\d\d?) ?{_DASH} ?(\d\d?) ?([^\W\d].*)", text):  # 1-8 Jan
        return (
            [f"{match[1]} {match[3]}", f"{match[2]} {match[3]}"] if int(match[1]) <= int(match[2]) else [text]
        )
    if looks_like_date(text):
        return [text]
    return re.split(rf" {_DASH} | ?\.\. ?|(?<=[^\W\d]){_DASH}(?=\d)|(?<=\.\d{{4}})-|[–—]", text, maxsplit=1)


def days(text: str) -> Days:
    """A day or a span: "2027-05-10", "1 Jan", "20 Aug - 10 Oct" or "2027-07-01 - 2027-07-14"."""
    ends = _ends(text)
    try:
        span = Days(_day(ends[0]), _day(ends[-1]))
    except AmbiguousDateError:
        raise
    except ValueError:
        remedy = "Write 2027-05-10, '1 Jan' for every year, or '20 Aug - 10 Oct'."
        raise ValueError(f"'{text}' is not a day or a span of days. {remedy}") from None
    if span.yearly == bool(span.last[0]) or (not span.yearly and span.first > span.last):
        raise ValueError(
            f"the ends of '{text}' do not match. Give both a year or neither, the earlier first."
        )
    return span
