"""The error for input that cannot be used."""

from __future__ import annotations

Key = tuple[str | int, ...]
"""The way to a value in a study, such as ("tasks", "Grind", "time")."""

_LONGEST = 2_000


class InputError(ValueError):
    """A diagram, study or table that cannot be used: where, why, and what to do about it.

    Code that finds a fault fills in what it knows of the place; the front door adds file and line.
    """

    def __init__(
        self,
        cause: str,
        remedy: str = "",
        *,
        file: str = "",
        line: int | None = None,
        element: str = "",
        key: Key = (),
    ) -> None:
        super().__init__(cause)
        self.cause = cause
        self.remedy = remedy
        self.file = file
        self.line = line
        self.element = element
        self.key = key

    def __str__(self) -> str:
        line = f"line {self.line}" if self.line else ""
        within = " > ".join(map(str, self.key)) or self.element
        place = ", ".join(part for part in (self.file, line, within) if part)
        text = f"{_cut(place)}: {_cut(self.cause)}" if place else _cut(self.cause)
        return f"{text.removesuffix('.')}. {_cut(self.remedy)}".strip()


def _cut(text: str) -> str:
    """A message quotes what was typed, which may be pages long."""
    return text if len(text) <= _LONGEST else f"{text[: _LONGEST // 4]} … {text[-_LONGEST // 4 :]}"


def damaged(what: str, line: int | None = None) -> InputError:
    remedy = "Save or export it again from the program that made it."
    return InputError(f"the file is damaged: {what}", remedy, line=line)
