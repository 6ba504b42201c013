"""The values of a `--vary`: a list, or a range between two texts that differ in one number."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import pairwise

from processmodel.errors import InputError

MOST_VALUES = 10_000  # of one factor
_NUMBER = re.compile(r"((?:(?<![\w.)/])-)?\d+(?:[.,]\d+)?)")
_BARE = re.compile(r"[-+]?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?")
_ONE_NUMBER = re.compile(r"[-+]?(?:0,\d+|\d\d?,\d{3})")  # likelier than a list of two; 400,800 is not
_RANGE = re.compile(r"(.*?)\s*\.\.\s*(.*?)(?:\s+step\s+(.*))?", re.DOTALL)


def split(text: str, separator: str) -> list[str]:
    """At each match of the separator that is not inside brackets or quotes."""
    parts, depth, quote, begin, pattern = [], 0, "", 0, re.compile(separator)
    for at, letter in enumerate(text):
        if quote:
            quote = "" if letter == quote else quote
        elif letter == '"' or (letter == "'" and not text[begin:at].strip()):
            quote = letter
        elif not depth and at >= begin and (match := pattern.match(text, at)):
            parts.append(text[begin:at])
            begin = match.end()
        else:
            depth += (letter in "([{") - (letter in ")]}")
    return [part.strip() for part in (*parts, text[begin:])]


def values_of(text: str) -> list[str]:
    """
    >>> values_of("1, 4..6"), values_of("0,5 h; 1 h"), values_of("100h7..100h8")
    (['1', '4', '5', '6'], ['0,5 h', '1 h'], ['100h7', '100h8'])
    >>> values_of("normal(10 min, 2 min)..normal(20 min, 2 min) step 10")
    ['normal(10 min, 2 min)', 'normal(20 min, 2 min)']
    """
    if not text.strip():
        raise InputError("no values are given", "Write a list such as 2,3,4 or a range such as 2..6.")
    items = split(text.replace("−", "-"), ";")
    if len(items) == 1:
        items = _at_commas(items[0])
    if not all(items := items[:-1] if len(items) > 1 and not items[-1] else items):
        raise InputError("one of the values is blank", "Remove the extra separator.")
    return [value for item in items for value in (_range(item) if ".." in item else [item])]


def _at_commas(text: str) -> list[str]:
    items, spaced = split(text, ","), split(text, r",(?!\d)|(?<!\d),")
    tight = len(items) > len(spaced)
    mixed = len(spaced) > 1 and any(re.fullmatch(r"[-+]?\d+,\d+[^,]*", item) for item in spaced)
    cut = any(_is_cut(*pair) for each in spaced for pair in pairwise(split(each, ",")))
    if tight and (mixed or cut or ".." in text or _ONE_NUMBER.fullmatch(text)):
        raise InputError(
            "a comma here may part two values, or mark decimals or thousands",
            "Write numbers as 0.5 and 1200, or put ; between the values or after a range.",
        )
    return items


def _is_cut(before: str, after: str) -> bool:
    """Whether two items look like the halves of one: 1,05 or 1,5 h or 47 ±0,1."""
    unlike = bool(_BARE.fullmatch(before)) != bool(_BARE.fullmatch(after))
    return unlike or bool(re.match(r"0\d+(?![\d:])", after) or re.search(r"[-+±]0$", before))


def _decimal(text: str) -> Decimal:
    return Decimal(text.replace(",", "."))


def _ends(first: str, last: str) -> tuple[list[str], int, Decimal]:
    """The first end in pieces, the place among them of the number that moves, and where it stops."""
    pieces, others = _NUMBER.split(first), _NUMBER.split(last)
    if len(pieces) == len(others) == 3 and not pieces[2]:
        pieces[2] = others[2]  # 10..30 min
    alike = len(pieces) == len(others) > 1 and all(
        a.strip() == b.strip() for a, b in zip(pieces[::2], others[::2], strict=True)
    )
    moving = [at for at in range(1, len(pieces), 2) if alike and _decimal(pieces[at]) != _decimal(others[at])]
    if not alike or len(moving) > 1:
        raise InputError(
            f"the ends of a range must differ in one number only, and '{first}' and '{last}' do not",
            "Write it as 2..6, 10 min..90 min step 20 or 100h6..100h9, or list the values.",
        )
    at = moving[0] if moving else 1
    return pieces, at, _decimal(others[at])


def _step(text: str | None, after: str, ends: tuple[Decimal, Decimal]) -> Decimal:
    if text is None:
        if any(end % 1 for end in ends):
            raise InputError("a range of decimals needs a step", "Write it as 0.01..0.05 step 0.01.")
        return Decimal(1)
    pieces = _NUMBER.split(text.strip())
    unit = re.match(r"[^,;)]*", after.strip())
    if len(pieces) != 3 or pieces[0] or pieces[2].strip() not in ("", unit and unit[0].strip()):
        raise InputError(
            f"the step '{text}' is not a number in the range's own unit", "Write it in that unit."
        )
    if (step := _decimal(pieces[1])) <= 0:
        raise InputError(f"the range is empty, as its step is {text}", "Give a step above zero.")
    return step


def _range(text: str) -> Iterator[str]:
    match = _RANGE.fullmatch(re.sub(r"(?<=\d)\s(?=\d{3}(?!\d))", "", text))  # 1 000 is one number
    assert match
    pieces, at, stop = _ends(match[1], match[2])
    start = _decimal(pieces[at])
    if max(abs(start), abs(stop)) >= 10**15:
        raise InputError(f"the range '{text}' reaches beyond any figure of a study", "Check its ends.")
    step = _step(match[3], pieces[at + 1], (start, stop))
    if step >= 1 and (end := re.search(r"(?<![\d.,])[1-9]\d{0,2}[.,]\d{3}(?!\d)", f"{match[1]} {match[2]}")):
        raise InputError(f"'{end[0]}' may have thousands or decimals", "Write it as 1200 or as 1.2.")
    if stop < start:
        raise InputError(f"the range '{text}' is empty", "Put its lower end first.")
    if (count := int((stop - start) / step) + 1) > MOST_VALUES:
        cause = f"the range '{text}' has {count:,} values, and the limit is {MOST_VALUES:,}"
        raise InputError(cause, "Give it a larger step.")
    for index in range(count):
        yield "".join([*pieces[:at], f"{(start + index * step).normalize():f}", *pieces[at + 1 :]])


def scale_of(values: Sequence[str]) -> list[float] | None:
    """
    >>> scale_of(["100h7", "100h9"]), scale_of(["30 min", "1 h"]), scale_of(["2", "9", "4"])
    ([7.0, 9.0], None, None)
    """
    pieces = [_NUMBER.split(value) for value in values]
    if len({len(each) for each in pieces}) > 1:
        return None
    moving = [at for at, column in enumerate(zip(*pieces, strict=True)) if len(set(column)) > 1]
    if len(moving) != 1 or not moving[0] % 2:
        return None
    numbers = [float(_decimal(each[moving[0]])) for each in pieces]
    return numbers if numbers in (sorted(set(numbers)), sorted(set(numbers))[::-1]) else None
