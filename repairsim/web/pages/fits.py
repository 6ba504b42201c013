"""The fit calculator: what `repairsim calc fit` gives, as one types."""

from __future__ import annotations

import base64
import threading
from functools import partial

from anyio.to_thread import run_sync
from nicegui import ui

from calculations.errors import CalculationError
from calculations.fits import Fit, parse_fit
from calculations.iso286 import Limits
from calculations.size_text import parse_size
from repairsim.calc.output import written
from repairsim.charts.settings import decimal
from repairsim.language import Language
from repairsim.web.pages.frame import Alert, box, entry, heading, line

_FIRST = "50H8/u8"
_drawing = threading.Lock()  # matplotlib's settings belong to the whole process


class Calculator:
    def __init__(self, words: Language) -> None:
        self.words = words
        self.asked = 0
        with box("page", "main"):
            heading(
                words("Fit calculator"),
                words("A fit by ISO 286, such as 50H8/u8. Or two sizes, such as 100 -2.0/-3.0 and 100h10."),
            )
            with box("columns"):
                with box():
                    with box("bar sizes"):
                        self.fit, self.hole, self.shaft = (
                            entry(label).props("stack-label debounce=200").set_label(label)
                            for label in (words("Fit"), words("Hole"), words("Shaft"))
                        )
                    self.alert = Alert(words)
                    self.figures = box()
                self.picture = box()
        for field in (self.fit, self.hole, self.shaft):
            field.on_value_change(partial(self._clear_other_form, field)).on_value_change(self._answer)
        self.fit.set_value(_FIRST)

    def _clear_other_form(self, typed: ui.input) -> None:
        for field in ((self.hole, self.shaft) if typed is self.fit else (self.fit,)) if typed.value else ():
            field.set_value("")

    async def _answer(self) -> None:
        asked = self.asked = self.asked + 1
        self.figures.clear()
        self.picture.clear()
        with self.alert.catching():
            if fit := self._read():
                with self.figures:
                    self._tell(fit)
                source = await run_sync(_zones_address, fit, self.words.code)
                if asked == self.asked:
                    with self.picture:
                        box("zones", "img").props.update(
                            {"src": source, "alt": self.words("Tolerance zones")}
                        )

    def _read(self) -> Fit | None:
        fit, hole, shaft = ((field.value or "").strip() for field in (self.fit, self.hole, self.shaft))
        if not (hole or shaft):
            return parse_fit(fit) if fit else None
        if not (hole and shaft):
            raise CalculationError(self.words("Give both the hole and the shaft."))
        return Fit(parse_size(hole), parse_size(shaft))

    def _tell(self, fit: Fit) -> None:
        words = self.words
        kinds = {
            "clearance": words("Clearance fit"),
            "transition": words("Transition fit"),
            "interference": words("Interference fit"),
        }
        line(kinds[fit.kind], tag="h2")
        for warning in fit.warnings:
            line(words.remark(warning), "notice caution")
        headings = ["", words("Upper, µm"), words("Lower, µm"), words("Largest, mm"), words("Smallest, mm")]
        _table(headings, [self._part(words("Hole"), fit.hole), self._part(words("Shaft"), fit.shaft)])
        what, sign = (words("Clearance"), -1) if fit.kind == "clearance" else (words("Interference"), 1)
        worst = sorted(sign * end for end in (fit.min_interference_um, fit.max_interference_um))
        probable = sorted(round(sign * end, 1) for end in fit.probable_interference_um)
        spans = {words("Worst case"): worst, words("Probable (99.73 %)"): probable}
        headings = [what, words("Least, µm"), words("Greatest, µm")]
        _table(headings, [[name, *map(words.exact, span)] for name, span in spans.items()])
        line(words("Fit tolerance: {value} µm.", value=words.exact(fit.tolerance_um)))
        if fit.kind == "transition":
            share = decimal(written(fit.interference_share, "%", 1), words)
            line(
                words(
                    "Joints with interference: {share} %. A negative interference is a clearance.",
                    share=share,
                )
            )
        line(words("Probable figures take each size as normal, centred and filling its tolerance."), "note")

    def _part(self, name: str, size: Limits) -> list[str]:
        exact = self.words.exact
        deviations = ["+" * (value > 0) + exact(value) for value in (size.upper_um, size.lower_um)]
        places = max(
            3, *(len(f"{mm:.6f}".rstrip("0").partition(".")[2]) for mm in (size.high_mm, size.low_mm))
        )
        sizes = [decimal(f"{mm:.{places}f}", self.words) for mm in (size.high_mm, size.low_mm)]
        return [f"{name} {decimal(size, self.words)}", *deviations, *sizes]


def _zones_address(fit: Fit, lang: str) -> str:
    from repairsim.charts.style import render
    from repairsim.charts.zones import fit_zones

    with _drawing:
        return "data:image/svg+xml;base64," + base64.b64encode(render(fit_zones(fit, lang), "svg")).decode()


def _table(headings: list[str], rows: list[list[str]]) -> None:
    with box("numbers", "table"):
        for tag, cells in (("th", headings), *(("td", row) for row in rows)):
            with box(tag="tr"):
                for cell in cells:
                    line(cell, tag=tag)
