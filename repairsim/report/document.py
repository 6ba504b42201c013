"""What a report is made of. Its texts are in the reader's language already; its numbers are still numbers."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from matplotlib.figure import Figure

from repairsim.charts.style import pictures
from repairsim.digits import Measured
from repairsim.language import Language

Tone = Literal["plain", "good", "bad", "unsure"]


@dataclass(frozen=True)
class Number:
    """A figure in a table. Its unit belongs in a heading; here it only tells a fraction from the rest."""

    mean: float
    low: float | None = None
    high: float | None = None
    unit: str = ""
    sign: bool = False
    shown: str = ""  # stands on the page in place of mean ± half-width


def number(row: Measured | None, *, sign: bool = False, shown: str = "") -> Number | None:
    return None if row is None else Number(row.mean, row.low, row.high, row.unit, sign, shown)


@dataclass(frozen=True)
class Tag:
    """A verdict in a table."""

    text: str
    tone: Tone


Cell = str | Number | Tag | None


@dataclass(frozen=True)
class Table:
    """A sheet of the workbook. On the page, a wide one is cut into parts that each repeat its `keys`."""

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    note: str = ""
    keys: int = 1  # how many columns at the left say what a row is
    groups: Sequence[str] = ()  # a heading above each heading; equal neighbours are joined


@dataclass(frozen=True)
class Headline:
    text: str
    tone: Tone = "plain"


@dataclass(frozen=True)
class Paragraph:
    text: str
    kind: Literal["body", "note", "caution", "code"] = "body"


@dataclass(frozen=True)
class Bullets:
    title: str
    items: Sequence[str]


@dataclass(frozen=True)
class KeyFigure:
    label: str
    value: str
    unit: str = ""
    note: str = ""


@dataclass(frozen=True)
class KeyFigures:
    figures: Sequence[KeyFigure]


@dataclass(frozen=True)
class Chart:
    name: str  # of its files
    figure: Figure

    @cached_property
    def files(self) -> dict[str, bytes]:
        """By kind, "png" and "svg"."""
        return pictures(self.figure)


@dataclass(frozen=True)
class Diagram:
    title: str
    svg: str  # from repairsim.drawing, which escapes all names: it goes into the page as it is
    key: Sequence[tuple[str, str]] = ()  # colours, and what they mean
    note: str = ""


Block = Headline | Paragraph | Bullets | KeyFigures | Table | Chart | Diagram


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Document:
    """A section without blocks is left out. The words of the first and the last open the workbook."""

    title: str
    subtitle: str
    say: Language
    sections: Sequence[Section]
    data: Sequence[Table] = ()  # for the workbook only

    @property
    def blocks(self) -> list[Block]:
        return [block for section in self.sections for block in section.blocks]
