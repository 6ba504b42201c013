"""Texts and numbers in the reader's language.

The English text is the key: `say("Lead time")`. Its Russian is in one of the files `ru/*.toml`.
"""

from __future__ import annotations

import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from processmodel.errors import InputError
from repairsim import digits

CODES = ("en", "ru")
_UNBROKEN = "\N{NO-BREAK SPACE}"
_RUSSIAN_DIGITS = str.maketrans({",": "\N{NARROW NO-BREAK SPACE}", ".": ","})


def text(english: str) -> str:
    """Marks a text that is kept in a constant and said later, so that its translation is checked too."""
    return english


@dataclass(frozen=True)
class Language:
    """By custom it is called `say`: the test of the catalogues looks for that name."""

    code: str
    texts: Mapping[str, str]
    units: Mapping[str, str]
    terms: Mapping[str, str]

    def __call__(self, english: str, /, **values: object) -> str:
        wording = self.texts.get(english, english)
        for name in (name for name, value in values.items() if str(value).endswith(".")):
            wording = wording.replace(f"{{{name}}}.", f"{{{name}}}")  # an abbreviation ends the sentence
        return wording.format(**values)

    def count(self, number: float, forms: str) -> str:
        """A number with its noun, whose forms are given as "year|years"."""
        noun = self.texts.get(forms, forms).split("|")[self._form(number)]
        return f"{self.number(number)}{_UNBROKEN}{noun}"

    def _form(self, number: float) -> int:
        if self.code == "en":
            return number != 1
        if number % 1:
            return 1
        last = 0 if 10 < number % 100 < 15 else number % 10
        return 0 if last == 1 else 1 if 2 <= last <= 4 else 2

    def _digits(self, english: str) -> str:
        own = english.translate(_RUSSIAN_DIGITS) if self.code == "ru" else english
        return own.replace(" %", f"{_UNBROKEN}%").replace("± ", f"±{_UNBROKEN}")

    def number(self, value: float, *, sign: bool = False) -> str:
        return self._digits(digits.plain(value, sign=sign))

    def exact(self, value: float) -> str:
        """With all its digits, as on the axis of a chart."""
        return self._digits(f"{round(value, 9) + 0.0:,.9f}".rstrip("0").rstrip(".").replace("-", "−"))

    def interval(self, row: digits.Measured, *, sign: bool = False) -> str:
        """Mean ± half-width, with a fraction as a percentage."""
        return self._digits(digits.with_interval(row, sign=sign))

    def amount(self, row: digits.Measured, *, sign: bool = False) -> str:
        """The same with its unit."""
        unit = "" if row.unit == "fraction" else self.unit(row.unit)
        return self.interval(row, sign=sign).replace(" ±", f"{_UNBROKEN}±") + (unit and _UNBROKEN + unit)

    def unit(self, unit: str) -> str:
        """A unit of the results. Any currency but the rouble stays as the study wrote it."""
        if unit in self.units:
            return self.units[unit]
        money, stroke, per = unit.rpartition("/")
        return self.units.get(money, money) + self.units.get(stroke + per, stroke + per)

    def term(self, word: str) -> str:
        """One of the engine's own words, such as a category of cost. Any other is the user's, and stays."""
        return self.terms.get(word, word)

    def quoted(self, names: Iterable[str]) -> str:
        return ", ".join(self("“{name}”", name=name) for name in names)

    def remark(self, english: str) -> str:
        """A warning or a note of the engine."""
        from repairsim.language.remarks import remark

        return remark(english, self.code)


@cache
def language(code: str) -> Language:
    if code not in CODES:
        raise InputError(f"there is no language '{code}'", f"Choose one of: {', '.join(CODES)}.")
    sections: dict[str, Any] = {"texts": {}, "units": {}, "terms": {}}
    for file in sorted(Path(__file__).parent.glob(f"{code}/*.toml")):
        for section, entries in tomllib.loads(file.read_text(encoding="utf-8")).items():
            sections[section] |= entries
    return Language(code, **sections)
