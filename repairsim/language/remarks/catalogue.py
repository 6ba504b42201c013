"""Reading a language's templates."""

from __future__ import annotations

import re
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

WHOLE = "warning"  # the kind of a remark together with the scenarios that it is about
_SLOT = re.compile(r"\{([a-z_]+\d?[,;&]?)\}")
_MAY_BE_ABBREVIATED = ("time", "default", "caveat")  # their own full stop also ends a sentence
_JOINTS = {",": ", ", ";": "; ", "&": " and "}


@dataclass(frozen=True)
class Slot:
    label: str
    kind: str
    joint: str  # between the items of a list; "" if the slot holds one phrase

    @classmethod
    def of(cls, label: str) -> Slot:
        return cls(label, label.rstrip("0123456789,;&"), _JOINTS.get(label[-1], ""))


@dataclass(frozen=True)
class Wording:
    """Fixed pieces of text, with a slot between each two."""

    pieces: tuple[str, ...]
    slots: tuple[Slot, ...]

    @classmethod
    def of(cls, text: str) -> Wording:
        parts = _SLOT.split(text)
        return cls(tuple(parts[::2]), tuple(map(Slot.of, parts[1::2])))

    def filled(self, values: Mapping[Slot, str]) -> str:
        text = self.pieces[0]
        for slot, piece in zip(self.slots, self.pieces[1:], strict=True):
            abbreviated = slot.kind in _MAY_BE_ABBREVIATED and values[slot].endswith(".")
            text += values[slot] + (piece.removeprefix(".") if abbreviated else piece)
        return text


@dataclass(frozen=True)
class Template:
    english: Wording
    translation: Wording
    file: str


Catalogue = Mapping[str, Sequence[Template]]


@cache
def catalogue(lang: str) -> Catalogue:
    """The templates of each kind, from all files; none for a language that has no folder here."""
    found: dict[str, list[Template]] = {}
    folders = (each for each in files(__package__).iterdir() if each.name == lang)
    sources = (each for folder in folders for each in folder.iterdir() if each.name.endswith(".toml"))
    for source in sorted(sources, key=lambda each: each.name):
        for kind, pairs in tomllib.loads(source.read_text(encoding="utf-8")).items():
            found.setdefault(kind, []).extend(
                Template(Wording.of(english), Wording.of(own), source.name) for english, own in pairs.items()
            )
    return found
