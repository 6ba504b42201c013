"""The page of one study. It only shows the bench, so a reload or a second tab loses nothing."""

from __future__ import annotations

from collections.abc import Callable
from typing import Protocol

from nicegui import ui

from repairsim.language import Language
from repairsim.web import forms
from repairsim.web.bench import Bench
from repairsim.web.pages.compare import Compare, download_study
from repairsim.web.pages.diagram import Diagram
from repairsim.web.pages.figures import TEXT, Figures
from repairsim.web.pages.frame import Alert, Tabs, box, button, line
from repairsim.web.pages.running import Running, progress
from repairsim.web.pages.table import spot_of
from repairsim.web.words import worded

_LOOK_S = 0.15


class Step(Protocol):
    def update(self) -> None: ...


class StudyPage:
    def __init__(self, words: Language, bench: Bench, path: str) -> None:
        self.words, self.bench = words, bench
        self.steps: dict[str, tuple[str, Callable[[], Step]]] = {
            "diagram": (words("Diagram"), lambda: Diagram(words, bench)),
            "figures": (words("Figures"), lambda: Figures(words, bench)),
            "run": (words("Scenarios and run"), lambda: Running(words, bench, self.go)),
            "compare": (words("Compare"), lambda: Compare(words, bench, path)),
        }
        with box("page study", "main"):
            with box("bar"):
                self.title = line("", tag="h1")
                button(words("Download the study"), self._download, icon="download")
            self.alert = Alert(words)
            self.tabs = Tabs({key: label for key, (label, _) in self.steps.items()}, self.go, "steps")
            self.body = box("body")
        with box("status", "footer") as self.status:
            self.state = line("", tag="span").props("role=status")
            self.find = line(words("Show"), tag="button").on("click", self._show_problem, args=[])
        self.go(bench.view.step)
        ui.timer(_LOOK_S, self._update)

    def go(self, step: str) -> None:
        self.bench.view.step = step
        self.tabs.mark(step)
        self.alert.show("")
        with self.body.clear():
            self.step = self.steps[step][1]()
        self._update()

    def _update(self) -> None:
        bench = self.bench
        self.title.set_text(bench.review.name)
        state, tone = self._state()
        self.state.set_text(state)
        self.status.classes(replace=f"status {tone}")
        self.find.set_visibility(tone == "bad")
        self.step.update()

    def _state(self) -> tuple[str, str]:
        bench, words = self.bench, self.words
        if bench.is_closed:
            return words("This study has been closed."), "caution"
        if bench.is_checking:
            return words("Checking…"), "plain"
        if bench.problem:
            return worded(bench.problem.full, words.code), "bad"
        if bench.run and bench.run.is_busy:
            return progress(words, bench.run), "plain"
        if bench.review.faults:
            return words("The diagram has faults: {count}.", count=len(bench.review.faults)), "bad"
        if bench.is_stale:
            return words("The study is ready to run. It has changed since the last results."), "caution"
        if count := bench.review.assumed:
            return words(
                "The study is ready to run. Figures marked as assumed: {count}.", count=count
            ), "plain"
        return words("The study is ready to run."), "plain"

    def _show_problem(self) -> None:
        problem, view = self.bench.problem, self.bench.view
        if not problem or problem.key[:1] in (("model",), ("details",), ("calls",)):
            self.go("diagram")
            return
        scenario, place = spot_of(problem, self.bench.review.draft)
        view.scenario, view.form = scenario, forms.form_of(place) or TEXT
        is_setting = place[:1] == ("run",) and place[1:2] in [(), *((c.key,) for c in forms.RUN.columns)]
        self.go("run" if is_setting else "figures")
        ui.run_javascript(
            "requestAnimationFrame(() => document.querySelector('[aria-invalid=true]')?.focus())"
        )

    async def _download(self) -> None:
        with self.alert.catching():
            download_study(self.bench.review.name, await self.bench.files())
