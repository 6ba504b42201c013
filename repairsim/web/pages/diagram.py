"""Step 2: the diagram with its faults, and the study's files."""

from __future__ import annotations

from nicegui import ui

from repairsim.language import Language
from repairsim.web.bench import Bench
from repairsim.web.pages.dropping import drop_zone
from repairsim.web.pages.frame import box, line
from repairsim.web.review import Review
from repairsim.web.words import worded


class Diagram:
    def __init__(self, words: Language, bench: Bench) -> None:
        self.words, self.bench = words, bench
        self.shown: Review | None = None
        self.found = box()
        line(words("Files"), tag="h2")
        self.files = line("", "faint")
        drop_zone(words, words("Drop more files here, or a mended diagram under the same name"), bench.add)

    def update(self) -> None:
        if self.shown is not self.bench.review:
            self.shown = self.bench.review
            self.files.set_text(" · ".join(self.bench.file_names))
            with self.found.clear():
                self._draw(self.shown)

    def _draw(self, review: Review) -> None:
        words = self.words
        with box("bar spread"):
            if review.problem:
                lead = words("The diagram is checked once this is mended:")
                line(f"{lead} {worded(review.problem.full, words.code)}", "notice caution")
            elif review.faults:
                line(words("Faults"), tag="h2")
            elif review.gave_up:
                line(
                    words("No fault was found, but only a part of the diagram was searched."),
                    "notice caution",
                )
            else:
                line(words("No faults were found in the diagram."), "notice plain")
            zoom = ui.switch(words("Full size")).props("dense").set_visibility(bool(review.svg))
        with box("faults", "ol"):
            for fault in review.faults:
                line(words.remark(fault), "notice bad", "li")
        if review.svg:
            sheet = ui.html(review.svg).classes("sheet")
            zoom.on_value_change(lambda: sheet.classes(replace="sheet full" if zoom.value else "sheet"))
        if review.warnings:
            line(words("Warnings and defaults"), tag="h2")
            with box(tag="ul"):
                for warning in review.warnings:
                    line(words.remark(warning), tag="li")
