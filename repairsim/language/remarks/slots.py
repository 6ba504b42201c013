"""The slots that hold no phrase of ours. Each gives the places where it could end."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial

Ends = Callable[[str, int], Iterable[int]]

_LONGEST_PATH = 1000
_QUOTE = re.compile(r"(?<!\w)'|'(?!\w)")  # not an apostrophe within a word
_WORD = re.compile(r"[^\s']{1,200}")
_NODE = re.compile(r"[^\W\d]{0,3}-?\d+(?:\.\d+)*")  # an IDEF0 node number
_KEY = re.compile(r"[a-z_]+(?= > )")
_DECIMAL = r"\d+(?:\.\d+)?(?:e[-+]\d+)?"
_NUMBER = re.compile(rf"-?(?:\d{{1,3}}(?:,\d{{3}})+(?:\.\d+)?|{_DECIMAL}|inf)")
_SIZE = re.compile(rf"{_DECIMAL}(?:[A-Za-z]{{1,2}}\d+| ±{_DECIMAL}| [-+]?{_DECIMAL}/[-+]?{_DECIMAL})")


def _name(text: str, start: int, *, several: bool = False) -> Iterator[int]:
    """What stands between quotes, or with `several` between the outer quotes of a list of names.

    A name may hold quotes of its own. But where one closes and another then opens, the words between
    are ours, and to take them for part of a name would leave them untranslated.
    """
    depth, joint_end = 0, -1
    for quote in _QUOTE.finditer(text, start):
        at = quote.start()
        if at == joint_end:
            depth = 0
            continue
        yield at
        if at == start or text[at - 1] in " (":
            if depth < 0:
                return
            depth += 1
        else:
            depth -= 1
        if several and text.startswith("', '", at):
            joint_end = at + 3


def _part(text: str, start: int) -> Iterable[int]:
    """The first of two names that share one pair of quotes."""
    closing = (at for at in _name(text, start) if text.startswith(("', '", "'."), at))
    return range(start + 1, next(closing, start))


def _file(text: str, start: int) -> Iterable[int]:
    """A colon and a space end it, since they set off the words that may stand before a file's name."""
    stop = min(len(text), start + _LONGEST_PATH)
    colon = text.find(": ", start, stop)
    return range(start + 1, (stop if colon < 0 else colon) + 1)


def _key(text: str, start: int) -> Iterable[int]:
    """The way to a value in a study: tasks > Grind > time."""
    return range(start + 1, min(len(text), start + _LONGEST_PATH) + 1) if _KEY.match(text, start) else ()


def _word(text: str, start: int) -> Iterable[int]:
    """An id, a tag or another token without spaces."""
    found = _WORD.match(text, start)
    return range(start + 1, found.end() + 1) if found else ()


def _text(text: str, start: int) -> Iterable[int]:
    return range(start, len(text) + 1)


def _rest(text: str, start: int) -> Iterable[int]:
    """All up to the closing full stop."""
    return (len(text) - 1,) if start < len(text) else ()


def _whole(pattern: re.Pattern[str], text: str, start: int) -> Iterable[int]:
    found = pattern.match(text, start)
    return (found.end(),) if found else ()


def with_decimal_comma(figure: str) -> str:
    return figure.replace(",", "\N{NARROW NO-BREAK SPACE}").replace(".", ",").replace("inf", "∞")


KEPT: dict[str, Ends] = {
    "name": _name,
    "names": partial(_name, several=True),
    "part": _part,
    "node": partial(_whole, _NODE),
    "file": _file,
    "key": _key,
    "word": _word,
    "text": _text,
    "rest": _rest,
}
FIGURES: dict[str, Ends] = {"n": partial(_whole, _NUMBER), "size": partial(_whole, _SIZE)}
