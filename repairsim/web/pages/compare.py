"""Step 5: the report of the latest run, and its files."""

from __future__ import annotations

from functools import partial

from nicegui import ui

from repairsim.language import Language
from repairsim.web import uploads
from repairsim.web.bench import Bench
from repairsim.web.pages.frame import Alert, box, button, line
from repairsim.web.pages.running import progress
from repairsim.web.runs import Run
from repairsim.web.uploads import Files
from repairsim.web.words import NAMES

REPORT, WORKBOOK = "report.html", "results.xlsx"


def download_study(name: str, files: Files) -> None:
    ui.download.content(uploads.zipped(files), uploads.safe_name(f"{name}.zip"), "application/zip")


class Compare:
    def __init__(self, words: Language, bench: Bench, path: str) -> None:
        self.words, self.bench, self.path = words, bench, path
        self.shown: object = None
        self.stale, self.failure = Alert(words, "notice caution"), Alert(words)
        self.body = box("results")

    def update(self) -> None:
        run, words = self.bench.results, self.words
        wanted = self.bench.view.report_lang or words.code
        lang = run and (wanted if wanted in run.languages else run.languages[0])
        stale = words("Out of date: the study has changed since this run. Run it again to see the changes.")
        self.stale.show(stale if self.bench.is_stale else "")
        self.failure.show(run.error if run else "")
        self.body.classes(replace="results stale" if self.bench.is_stale else "results")
        if self.shown != (shown := (run, lang, run and run.stage)):
            self.shown = shown
            with self.body.clear():
                if run and lang:
                    self._draw(run, lang)
                else:
                    line(words("There are no results yet. Run the study first."), "notice plain")

    def _draw(self, run: Run, lang: str) -> None:
        words, source = self.words, f"{self.path}/{run.folder.name}/{lang}/{REPORT}"
        with box("bar"):
            for label, name in ((words("Report"), REPORT), (words("Workbook"), WORKBOOK)):
                button(label, partial(_download, run, lang, name), icon="download").set_enabled(
                    not run.is_busy
                )
            button(words("Study as it was run"), partial(self._download_study, run), icon="download")
            ui.link(words("In a new tab"), source, new_tab=True).classes("aside")
            ui.space()
            line(progress(words, run) if run.is_busy else words("Language of the report"), "faint", "span")
            choice = (
                ui.toggle(NAMES, value=lang).props("no-caps unelevated dense").set_enabled(not run.is_busy)
            )
            choice.on_value_change(lambda: self._translate(run, choice.value))
        frame = box("report", "iframe")
        frame.props.update({"sandbox": "", "src": source, "title": words("Report")})

    def _translate(self, run: Run, lang: str) -> None:
        self.bench.view.report_lang = lang
        run.translate(lang)

    def _download_study(self, run: Run) -> None:
        download_study(self.bench.review.name, run.files())


def _download(run: Run, lang: str, name: str) -> None:
    ui.download.content((run.folder / lang / name).read_bytes(), name)
