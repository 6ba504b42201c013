"""Step 3: the forms of one scenario, and the study's text for all that they do not cover."""

from __future__ import annotations

from nicegui import ui

from repairsim.language import Language
from repairsim.web.bench import WHOLE, Bench
from repairsim.web.forms import FORMS, tables_of
from repairsim.web.pages.frame import Tabs, box, line
from repairsim.web.pages.table import Grid
from simulation.experiment import BASE

TEXT = "text"


class Figures:
    def __init__(self, words: Language, bench: Bench) -> None:
        self.words, self.bench, self.view = words, bench, bench.view
        labels = {key: words(label) for key, (label, _) in FORMS.items()} | {TEXT: words("Study text")}
        guess = words("The word assumed marks a guess. Remove it when you put in your own figure.")
        with box("forms"):
            with box("side"):
                self.choice = box()
                self.menu = Tabs(labels, self._choose_form, "menu")
                line(guess, "note")
            self.body = box()
        self._draw()

    def update(self) -> None:
        draft = self.bench.review.draft
        if self.form != TEXT and (draft.data is None or draft.scenarios != self.scenarios):
            self._draw()
        for part in self.parts:
            part.update()

    def _draw(self) -> None:
        words, view, draft = self.words, self.view, self.bench.review.draft
        self.scenarios = draft.scenarios
        self.form = view.form = TEXT if draft.data is None else view.form
        view.scenario = view.scenario if view.scenario in self.scenarios else BASE
        self.parts: list[Grid | Text]
        self.menu.mark(self.form)
        with self.choice.clear():
            self._scenarios()
        with self.body.clear():
            if self.form == TEXT:
                self.parts = [Text(words, self.bench)]
            else:
                if view.scenario != BASE:
                    scope = words("Changes here are for the scenario “{name}”.", name=view.scenario)
                    line(scope, "notice plain")
                tables = tables_of(self.form, view.scenario)
                self.parts = [Grid(words, self.bench, table, view.scenario) for table in tables]
        for part in self.parts:
            part.update()

    def _scenarios(self) -> None:
        choice = ui.select(self.scenarios, label=self.words("Scenario"), value=self.view.scenario)
        choice.props("outlined dense options-dense").set_enabled(self.form != TEXT)
        choice.on_value_change(lambda: self._choose_scenario(choice.value))

    def _choose_form(self, form: str) -> None:
        self.view.form = form
        self._draw()

    def _choose_scenario(self, scenario: str) -> None:
        self.view.scenario, self.view.form = scenario, self.form
        self._draw()


class Text:
    def __init__(self, words: Language, bench: Bench) -> None:
        self.bench = bench
        line(words("Study text"), tag="h2")
        line(
            words("The whole study, with what the forms do not cover: stock, breakdowns, chains and more."),
            "note",
        )
        self.editor = ui.codemirror(self._current(), language="YAML", theme="githubLight", indent="  ")
        self.editor.classes("editor").on_value_change(self._typed)

    def _current(self) -> str:
        return self.bench.unwritten.get(WHOLE, self.bench.review.draft.text)

    def _typed(self) -> None:
        if self.editor.value != self._current():
            self.bench.type(WHOLE, self.editor.value)

    def update(self) -> None:
        self.editor.set_value(self._current())
