"""The one look of all charts."""

from __future__ import annotations

import io
import math
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.artist import Artist
from matplotlib.figure import Figure

from processmodel.layout.text import writable
from repairsim.printable import printable

# The colour-blind-safe palette of Okabe and Ito.
BLUE, ORANGE, GREEN, RED, SKY, PURPLE, YELLOW, GREY = (
    "#0072B2", "#E69F00", "#009E73", "#D55E00", "#56B4E9", "#CC79A7", "#F0E442", "#999999",
)  # fmt: skip
INK, SLATE = "#222222", "#5F6872"

_SETTINGS: dict[Any, Any] = {
    "font.family": "DejaVu Sans",  # comes with matplotlib and has Cyrillic
    "font.size": 10,
    "figure.autolayout": False,
    "figure.constrained_layout.use": False,  # or a figure's layout could not be switched off again
    "figure.constrained_layout.hspace": 0.06,
    "figure.constrained_layout.wspace": 0.05,
    "text.usetex": False,
    "text.parse_math": False,  # a $ in a user's name is not maths
    "axes.formatter.useoffset": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 11,
    "axes.axisbelow": True,
    "axes.edgecolor": SLATE,
    "axes.labelcolor": INK,
    "text.color": INK,
    "xtick.color": SLATE,
    "xtick.labelcolor": INK,
    "ytick.color": SLATE,
    "ytick.labelcolor": INK,
    "grid.color": "#E5E5E5",
    "legend.frameon": False,
    "svg.hashsalt": "repairsim",  # the same chart gives the same bytes
}


class _Figure(Figure):
    def _repr_png_(self) -> bytes:
        """A notebook shows a plain figure only once pyplot has been used."""
        return render(self, "png")


@contextmanager
def chart(width: float, height: float, title: str = "") -> Iterator[Figure]:
    """A figure of this size in inches. Draw on it inside the `with` block."""
    with matplotlib.rc_context(_SETTINGS):
        figure = _Figure(figsize=(width, height), layout="constrained")
        if title:
            figure.suptitle(wrapped(title, int(width * 9)), x=0.01, ha="left", size=12, weight="bold")
        yield figure


def wrapped(label: str, width: int = 28, lines: int = 3) -> str:
    """A label broken into lines. One that is too long loses its middle, as names often differ at the end."""
    rows = textwrap.wrap(label := writable(printable(label)), width)
    if len(rows) > lines:
        head = rows[: lines - 1] or [label[: width // 2]]
        tail = "…" + label[1 - (width if lines > 1 else width // 2) :].lstrip()
        return ("\n" if lines > 1 else "").join([*head, tail])
    return "\n".join(rows)


def legend(figure: Figure, keys: Sequence[Artist], labels: Sequence[str]) -> None:
    """A legend under the figure, which grows to make room for it."""
    texts = [wrapped(label, 44, 2) for label in labels]
    width, height = figure.get_size_inches()
    longest = max(len(line) for text in texts for line in text.split("\n"))
    columns = max(1, min(len(texts), 7, int(width / (0.7 + 0.085 * longest))))
    lines = math.ceil(len(texts) / columns) * max(1 + text.count("\n") for text in texts)
    figure.set_size_inches(width, height + 0.2 * lines)
    figure.legend(keys, texts, loc="outside lower center", ncols=columns, fontsize=9)


@contextmanager
def _drawing() -> Iterator[None]:
    """A letter that the font lacks shows as a box, which says it better than a warning for each."""
    with matplotlib.rc_context(_SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", r"Glyph \d+ .* missing from")
        yield


def render(figure: Figure, kind: str) -> bytes:
    """The figure as a "png" or "svg" file."""
    buffer = io.BytesIO()
    with _drawing():
        figure.savefig(buffer, format=kind, dpi=130, metadata={"Date": None} if kind == "svg" else None)
    return buffer.getvalue()


def pictures(figure: Figure) -> dict[str, bytes]:
    """The figure as both kinds of file. It is laid out once, which is half of the work, and then stays so."""
    with _drawing():
        if engine := figure.get_layout_engine():
            engine.execute(figure)
        figure.set_layout_engine(None)
    return {kind: render(figure, kind) for kind in ("png", "svg")}
