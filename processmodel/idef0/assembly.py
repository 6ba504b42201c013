"""What every reader does last: ordering and numbering the boxes, within the limits of a model."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from itertools import islice

from processmodel.errors import InputError, damaged
from processmodel.idef0.model import TOP, Arrow, Box, Idef0Model

MOST_BOXES = 2_000
MOST_ARROWS = 20_000
MOST_LEVELS = 30
_UNSEEN = re.compile("[\x00-\x08\x0e-\x1b\x7f\xad\u200b\ufeff\ufffe\uffff]")


def tidy(text: str) -> str:
    return " ".join(_UNSEEN.sub("", text).split())


def too_large(what: str) -> InputError:
    return InputError(f"the model is too large: it has {what}", "Split it into smaller models.")


def assembled(
    format: str,
    file: str,
    boxes: Iterable[Box],
    arrows: Iterable[Arrow],
    notes: Iterable[str] = (),
    guesses: Iterable[str] = (),
) -> Idef0Model:
    """The model of boxes that come in their order among siblings. Those without a number get one."""
    ordered = numbered(boxes)
    if not ordered:
        raise InputError("the model has no activity box", "Draw at least one.")
    tops = [box for box in ordered.values() if box.parent == TOP]
    name = tops[0].name if len(tops) == 1 else ""
    found = list(islice(arrows, MOST_ARROWS + 1))
    joined = tuple(dict.fromkeys(found))
    if len(found) > MOST_ARROWS:
        raise too_large(f"more than {MOST_ARROWS:,} arrows")
    return Idef0Model(
        name, file, format, ordered, joined, tuple(dict.fromkeys(notes)), tuple(dict.fromkeys(guesses))
    )


def numbered(boxes: Iterable[Box]) -> dict[str, Box]:
    children: dict[str, list[Box]] = defaultdict(list)
    listed = list(boxes)
    if len(listed) > MOST_BOXES:
        raise too_large(f"more than {MOST_BOXES:,} boxes")
    for box in listed:
        if box.id == TOP:
            raise damaged(f"the box '{box.name}' has no id", box.line)
        children[box.parent].append(box)
    found: dict[str, Box] = {}
    taken: set[str] = set()
    drawn = {box.number for box in listed}

    def visit(sheet: str, stem: str, level: int) -> None:
        if level > MOST_LEVELS:
            raise too_large(f"more than {MOST_LEVELS} levels")
        siblings = children.pop(sheet, [])
        alone = sheet == TOP and len(siblings) == 1
        for index, box in enumerate(siblings, 1):
            number = box.number or ("A0" if alone else f"{stem}{index}" if index < 10 else f"{stem}.{index}")
            while number in taken or (number in drawn and not box.number):
                number += "_"
            taken.add(number)
            found[box.id] = replace(box, number=number)
            visit(box.id, "A" if number == "A0" else number, level + 1)

    visit(TOP, "A", 0)
    if len(found) < len(listed):
        lost = next((box for box in listed if box.id not in found), listed[-1])
        raise damaged(f"the box '{lost.name}' has no place in the tree of boxes", lost.line)
    return found
