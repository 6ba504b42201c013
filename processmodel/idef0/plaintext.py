"""The plain text form: one statement a line, such as "Dismantle receives Faulty Gearbox"."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from difflib import get_close_matches
from itertools import islice

from processmodel.errors import InputError
from processmodel.idef0.assembly import MOST_ARROWS, MOST_BOXES, assembled, numbered, tidy, too_large
from processmodel.idef0.model import TOP, Arrow, Box, End, Idef0Model, Side
from processmodel.names import fold

MOST_STATEMENTS = 2 * MOST_ARROWS
LONGEST_STATEMENT = 1_000

_VERBS: dict[Side | None, tuple[str, ...]] = {
    "input": ("receives", "получает", "принимает"),
    "control": ("respects", "соблюдает", "учитывает", "руководствуется"),
    "output": ("produces", "производит", "выдаёт", "выдает"),
    "mechanism": ("requires", "требует", "использует"),
    None: ("is composed of", "состоит из", "включает в себя", "включает"),
}
_SIDES = {verb: side for side, verbs in _VERBS.items() for verb in verbs}
_VERB = re.compile(rf"(?<!\S)({'|'.join(_SIDES)})(?!\S)", re.IGNORECASE)
_QUOTED = re.compile(r'"[^"]*"|«[^«»]*»|“[^“”]*”')
_FORM = (
    "Write 'Box verb Name', where the verb is receives, respects, produces, requires or is composed of "
    "(получает, соблюдает, производит, требует, включает)."
)


@dataclass(frozen=True)
class _Statement:
    box: str
    side: Side | None  # None: `name` is a child box
    name: str
    line: int


def looks_like(text: str) -> bool:
    """Whether a good part of its lines are statements, so that a slip in one gets our own message."""
    lines = [line for _, line in islice(_lines(text[:100_000]), 200)]
    stated = sum(_VERB.search(line) is not None for line in lines)
    return bool(lines) and not lines[0].startswith(("<", "{", "[")) and 3 * stated >= len(lines)


def read(text: str, file: str, notes: list[str]) -> Idef0Model:
    statements = _statements(text)
    arrows = _Arrows(_boxes(statements), statements)
    arrows.carry_across_levels()
    return assembled("text", file, arrows.boxes.values(), arrows.drawn(), [*notes, *arrows.notes])


def _lines(text: str) -> Iterator[tuple[int, str]]:
    for number, raw in enumerate(text.split("\n"), 1):
        if line := tidy(re.sub(r"^\W*#.*|\s#(\s.*)?$", "", raw)):
            yield number, line


def _statements(text: str) -> list[_Statement]:
    lines = list(islice(_lines(text), MOST_STATEMENTS + 1))
    if len(lines) > MOST_STATEMENTS:
        raise too_large(f"more than {MOST_STATEMENTS:,} statements")
    readings = {number: _readings(line, number) for number, line in lines}
    sure = [each[0] for each in readings.values() if len(each) == 1]
    boxes = {fold(each.box) for each in sure} | {fold(each.name) for each in sure if each.side is None}
    found = []
    for number, options in readings.items():
        fitting = options if len(options) == 1 else [each for each in options if fold(each.box) in boxes]
        if len(fitting) != 1:
            remedy = "Write one statement a line, and put a name that holds a verb in double quotes."
            raise InputError("this line has more than one verb", remedy, line=number)
        found += fitting
    return found


def _readings(line: str, number: int) -> list[_Statement]:
    if len(line) > LONGEST_STATEMENT:
        cause = f"this line is longer than {LONGEST_STATEMENT:,} characters"
        raise InputError(cause, "Write one statement a line.", line=number)
    masked = _QUOTED.sub(lambda quoted: "_" * len(quoted[0]), line)
    verbs = [verb for verb in _VERB.finditer(masked) if verb[1].lower() in _SIDES]
    inner = [verb for verb in verbs if verb.start() > 0 and verb.end() < len(line)]
    if not inner:
        cause = "a name is missing beside the verb" if verbs else f"'{line[:80]}' has no verb"
        raise InputError(cause, _FORM, line=number)
    found = [
        _Statement(_name(line[: verb.start()]), _SIDES[verb[1].lower()], _name(line[verb.end() :]), number)
        for verb in [verb for verb in inner if verb[1].islower()] or inner
    ]
    if not all(each.box and each.name for each in found):
        raise InputError("a name is missing beside the verb", _FORM, line=number)
    if ";" in masked.rstrip(";"):
        remedy = "Write one statement a line, or put the name in double quotes."
        raise InputError("a name holds a semicolon", remedy, line=number)
    return found


def _name(text: str) -> str:
    text = text.strip().rstrip(";").strip()
    return text[1:-1].strip() if _QUOTED.fullmatch(text) else text


def _boxes(statements: list[_Statement]) -> dict[str, Box]:
    """Children come in the order in which their parent lists them, other boxes as they first appear."""
    boxes: dict[str, Box] = {}
    for each in statements:
        for name in (each.box, each.name) if each.side is None else (each.box,):
            boxes.setdefault(fold(name), Box(fold(name), name, "", TOP, line=each.line))
    if len(boxes) > MOST_BOXES:
        raise too_large(f"more than {MOST_BOXES:,} boxes")
    for each in (each for each in statements if each.side is None):
        parent, child = fold(each.box), boxes[fold(each.name)]
        if child.parent not in (TOP, parent):
            cause = f"'{child.name}' is already part of '{boxes[child.parent].name}'"
            raise InputError(cause, "A box has one parent: give this one another name.", line=each.line)
        above = parent
        while above not in (TOP, child.id):
            above = boxes[above].parent
        if above == child.id:
            raise InputError(f"'{child.name}' would be part of itself", "Remove this line.", line=each.line)
        if child.parent == TOP:
            boxes[child.id] = replace(boxes.pop(child.id), parent=parent)
    return numbered(boxes.values())


class _Arrows:
    """Equal names imply arrows: among siblings if they can, and else through the boxes above."""

    def __init__(self, boxes: dict[str, Box], statements: list[_Statement]) -> None:
        self.boxes = boxes
        self.notes: list[str] = []
        self.names: dict[str, str] = {}
        self.children: dict[str, list[str]] = defaultdict(list)
        self.takes: dict[str, dict[str, dict[Side, int]]] = {id: {} for id in boxes}
        self.gives: dict[str, dict[str, int]] = {id: {} for id in boxes}
        for box in boxes.values():
            self.children[box.parent].append(box.id)
        for each in statements:
            id, key = fold(each.box), fold(each.name)
            if each.side == "output":
                self.gives[id].setdefault(key, each.line)
            elif each.side:
                self.takes[id].setdefault(key, {}).setdefault(each.side, each.line)
            if each.side:
                self.names.setdefault(key, each.name)
        self._note_near_misses()

    def _note_near_misses(self) -> None:
        """A slip or a case ending makes two things of one, and nothing else would show it."""
        taken = {key for keys in self.takes.values() for key in keys}
        given = {key for keys in self.gives.values() for key in keys}
        tops = [id for id in self.children[TOP] if id in self.children]
        declared = {key for id in tops for key in (*self.takes[id], *self.gives[id])}
        unused = sorted(given - taken - declared)[:200]
        for key in sorted(taken - given - declared)[:200]:
            for other in get_close_matches(key, unused, 1, 0.8):
                self.notes.append(
                    f"Nothing produces '{self.names[key]}' and nothing takes '{self.names[other]}'. "
                    "If they are one arrow, spell them alike."
                )
        strays = [id for id in self.children[TOP] if id not in tops] if tops else []
        for id in strays:
            self.notes.append(
                f"'{self.boxes[id].name}' (line {self.boxes[id].line}) is not part of any box. "
                "If it should be, spell it as its parent does."
            )

    def carry_across_levels(self) -> None:
        wanted = [(id, key, sides) for id, keys in self.takes.items() for key, sides in keys.items()]
        makers = self._makers()
        for id, key, sides in wanted:
            passed: list[str] = []
            box = id
            while box != TOP:
                parent = self.boxes[box].parent
                made = [self._lift(each, key) for each in makers.get((parent, key), ()) if each != box]
                if any(made) or key in self.gives[id] or key in self.takes.get(parent, ()):
                    for each in passed:
                        self.takes[each][key] = dict(sides)
                        self._note_added(each, key)
                    break
                passed.append(box := parent)

    def _makers(self) -> dict[tuple[str, str], dict[str, None]]:
        """By sheet and arrow, the boxes that produce it or hold one that does."""
        found: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)
        for id, key in ((maker, key) for maker in self.boxes for key in self.gives[maker]):
            box = id
            while box != TOP:
                found[self.boxes[box].parent, key][box] = None
                box = self.boxes[box].parent
        return found

    def _lift(self, id: str, key: str) -> bool:
        """Whether the box produces this, or one inside it does, in which case it now does too."""
        if key not in self.gives[id]:
            for child in [each for each in self.children.get(id, ()) if self._lift(each, key)][:1]:
                self.gives[id][key] = self.gives[child][key]
                self._note_added(id, key)
        return key in self.gives[id]

    def _note_added(self, id: str, key: str) -> None:
        self.notes.append(
            f"'{self.boxes[id].name}' does not list '{self.names[key]}', which joins a box inside it to "
            "one outside; the arrow was carried through."
        )

    def drawn(self) -> Iterator[Arrow]:
        for id, box in self.boxes.items():
            for key, sides in self.takes[id].items():
                for side, line in sides.items():
                    target = End("box", side, id, f"to {key}")
                    for source in self._sources(box, key, side):
                        yield Arrow(box.parent, source, target, (self.names[key],), line)
            for key, line in self.gives[id].items():
                used = any(key in self.takes[each] for each in self.children[box.parent])
                if not used or key in self.gives.get(box.parent, ()):
                    ends = End("box", "output", id, f"from {key}"), End("border", "output", "", f"from {key}")
                    yield Arrow(box.parent, *ends, (self.names[key],), line)

    def _sources(self, box: Box, key: str, side: Side) -> Iterator[End]:
        makers = [each for each in self.children[box.parent] if key in self.gives[each]]
        yield from (End("box", "output", each, f"from {key}") for each in makers)
        above = self.takes.get(box.parent, {}).get(key, {})
        if above or not makers:
            yield End("border", side if side in above or not above else next(iter(above)), "", f"to {key}")
