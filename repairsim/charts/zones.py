"""Tolerance zones of holes and shafts."""

from __future__ import annotations

from collections.abc import Mapping

from matplotlib.figure import Figure

from calculations.fits import Fit
from repairsim.charts.common import numbered
from repairsim.charts.settings import decimal
from repairsim.charts.style import BLUE, INK, ORANGE, chart
from repairsim.language import Language, language

_CLEAR = {"facecolor": "white", "linewidth": 0, "pad": 0.5}  # or the zero line would strike a label out


def _summary(fit: Fit, say: Language) -> str:
    least_gap, most_gap = map(say.exact, (fit.min_clearance_um, fit.max_clearance_um))
    least, most = map(say.exact, (fit.min_interference_um, fit.max_interference_um))
    if fit.kind == "clearance":
        return say("Clearance {least} to {most} µm", least=least_gap, most=most_gap)
    if fit.kind == "interference":
        return say("Interference {least} to {most} µm", least=least, most=most)
    return say("Clearance up to {gap} µm, interference up to {most} µm", gap=most_gap, most=most)


def fit_zones(fit: Fit, lang: str = "en") -> Figure:
    """Both zones against the zero line of the hole's nominal size."""
    say = language(lang)
    with chart(6.5, 4.2, say("Fit {fit}", fit=decimal(fit, say))) as figure:
        axes = figure.subplots()
        for place, (size, colour) in enumerate(((fit.hole, BLUE), (fit.shaft, ORANGE))):
            lower_um = size.lower_um + 1000 * (size.size_mm - fit.size_mm)
            upper_um = lower_um + size.tolerance_um
            axes.bar(place, size.tolerance_um, 0.55, bottom=lower_um, color=colour, edgecolor=colour)
            for value_um, points, align in ((upper_um, 3, "bottom"), (lower_um, -4, "top")):
                label = "+" * (value_um > 0) + say.exact(value_um)
                axes.annotate(
                    label,
                    (place, value_um),
                    (0, points),
                    textcoords="offset points",
                    ha="center",
                    va=align,
                    bbox=_CLEAR,
                )
        axes.axhline(0, color=INK, linewidth=1)
        axes.use_sticky_edges = False
        axes.margins(x=0.2, y=0.12)
        hole, shaft = decimal(fit.hole, say), decimal(fit.shaft, say)
        axes.set_xticks([0, 1], [say("Hole {size}", size=hole), say("Shaft {size}", size=shaft)])
        axes.set_ylabel(say("Deviation from {size} mm, µm", size=say.exact(fit.size_mm)))
        axes.set_title(_summary(fit, say))
        numbered(axes.yaxis, say, 8)
        axes.grid(axis="y")
    return figure


def paired_zones(title: str, fits: Mapping[str, Fit]) -> Figure:
    """The hole and the shaft of each group or repair size, side by side."""
    with chart(7, 4.2, title) as figure:
        axes = figure.subplots()
        holes, shafts = [fit.hole for fit in fits.values()], [fit.shaft for fit in fits.values()]
        for label, sizes, offset, colour in (("Hole", holes, -0.18, BLUE), ("Shaft", shafts, 0.18, ORANGE)):
            places = [place + offset for place in range(len(sizes))]
            heights, bottoms = [size.tolerance_mm for size in sizes], [size.low_mm for size in sizes]
            axes.bar(places, heights, 0.32, bottom=bottoms, color=colour, edgecolor=colour, label=label)
        axes.use_sticky_edges = False
        every = 1 + len(fits) // 20
        axes.set_xticks(range(0, len(fits), every), list(fits)[::every])
        axes.set_ylabel("Size, mm")
        axes.grid(axis="y")
        figure.legend(loc="outside lower center", ncols=2)
    return figure
