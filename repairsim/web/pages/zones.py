"""The picture of a fit's tolerance zones, in the page's language."""

from __future__ import annotations

import base64
import threading

from calculations.fits import Fit
from repairsim.language import Language

_drawing = threading.Lock()  # matplotlib's settings belong to the whole process


def zones_address(words: Language, fit: Fit) -> str:
    from repairsim.charts.style import render
    from repairsim.charts.zones import fit_zones

    with _drawing:
        figure = fit_zones(fit)
        (axes,), (heading,) = figure.axes, figure.texts
        heading.set_text(f"{words('Fit')} {decimal(words, fit)}")
        axes.set_title("", loc="left")  # the tables beside it give the same figures
        parts = {words("Hole"): fit.hole, words("Shaft"): fit.shaft}
        axes.set_xticklabels([f"{name} {decimal(words, size)}" for name, size in parts.items()])
        axes.yaxis.label.set_text(words("Deviation from {size} mm, µm", size=words.exact(fit.size_mm)))
        axes.yaxis.set_major_formatter(lambda value, _: words.exact(value))
        for label in axes.texts:
            label.set_text(decimal(words, label.get_text()))
        return "data:image/svg+xml;base64," + base64.b64encode(render(figure, "svg")).decode()


def decimal(words: Language, figures: object) -> str:
    return str(figures).replace(".", ",") if words.code == "ru" else str(figures)
