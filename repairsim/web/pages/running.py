"""Step 4: the scenarios, and the run."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from anyio.to_thread import run_sync
from nicegui import ui

from repairsim.language import Language
from repairsim.web import forms
from repairsim.web.bench import Bench
from repairsim.web.draft import Draft, text_of
from repairsim.web.pages.frame import Alert, box, button, confirmed, entry, line
from repairsim.web.pages.table import Grid
from repairsim.web.runs import Run
from simulation.experiment import BASE


class Running:
    def __init__(self, words: Language, bench: Bench, go: Callable[[str], None]) -> None:
        self.words, self.bench, self.go = words, bench, go
        self.listed: Draft | None = None
        self.watched = bench.run if bench.run and bench.run.is_busy else None
        self.settings = Grid(words, bench, forms.RUN, BASE)
        with box("bar runner"):
            self.start = button(words("Run"), self._start, main=True, icon="play_arrow")
            self.cancel = button(words("Cancel"), self._cancel)
            self.bar = ui.linear_progress(show_value=False, size="8px").props("rounded")
            self.state = line("", "faint", "span")
        self.alert, self.failure = Alert(words), Alert(words)
        line(words("Scenarios"), tag="h2")
        self.scenario_alert = Alert(words)
        self.list = box()

    def update(self) -> None:
        bench, run = self.bench, self.bench.run
        if run and run is self.watched and run.stage == "finished":
            self.go("compare")
            return
        is_busy = bool(run and run.is_busy)
        self.start.set_enabled(not is_busy)
        self.cancel.set_visibility(is_busy)
        self.bar.set_value(run.done / run.total if run and run.total else 0).set_visibility(is_busy)
        is_uncounted = bool(run and is_busy and not (run.stage == "running" and run.total))
        if self.bar.props.get("indeterminate") != is_uncounted:  # setting it always sends an update
            self.bar.props["indeterminate"] = is_uncounted
        self.state.set_text(progress(self.words, run) if run else "")
        self.failure.show(run.error if run else "")
        self.settings.update()
        if self.listed is not (draft := bench.review.draft):
            if not self.listed or _listing(self.listed) != _listing(draft):
                with self.list.clear():
                    for name, changes in _listing(draft).items():
                        self._scenario(name, changes)
            self.listed = draft

    def _scenario(self, name: str, changes: list[str]) -> None:
        words = self.words
        with box("item").props("role=group") as item:
            item.props["aria-label"] = name
            with box():
                line(name, tag="b")
                usual = words("The study itself") if name == BASE else words("No changes yet")
                for change in changes or [usual]:
                    line(change, "note", "div")
            button(words("Change"), partial(self._change, name))
            button(words("Copy"), partial(self._copy, name))
            button(words("Remove"), partial(self._remove, name)).set_enabled(name != BASE)

    def _change(self, name: str) -> None:
        view = self.bench.view
        view.scenario, view.form = name, view.form if view.form in forms.FORMS else "tasks"
        self.go("figures")

    def _copy(self, scenario: str) -> None:
        async def copy() -> None:
            with alert.catching():
                await self.bench.change(lambda draft: draft.with_copy(scenario, name.value or ""))
                dialog.close()
                self._change(self.bench.review.draft.scenarios[-1])

        words = self.words
        with ui.context.client.content, ui.dialog(value=True) as dialog, box("question"):
            line(words("A name for the copy of “{name}”", name=scenario))
            name = entry(words("Name")).props("autofocus").on("keydown.enter", copy, args=[])
            alert = Alert(words)
            with box("bar"):
                button(words("Copy"), copy, main=True)
                button(words("Cancel"), dialog.close)
        dialog.on("hide", dialog.delete, args=[])

    async def _remove(self, name: str) -> None:
        words = self.words
        if await confirmed(words, words("Remove the scenario “{name}”?", name=name), words("Remove")):
            with self.scenario_alert.catching():
                await self.bench.change(lambda draft: draft.without(name))

    async def _start(self) -> None:
        with self.alert.catching():
            await self.bench.start(self.bench.view.report_lang or self.words.code)
            self.watched = self.bench.run

    async def _cancel(self) -> None:
        if self.bench.run:
            await run_sync(self.bench.run.cancel)


def progress(words: Language, run: Run) -> str:
    if run.stage == "running" and run.total:
        return words("Replications done: {done} of {total}", done=run.done, total=run.total)
    stages = {
        "running": words("Simulating…"),
        "writing": words("Writing the report…"),
        "cancelled": words("The run was cancelled."),
    }
    return stages.get(run.stage, "")


def _listing(draft: Draft) -> dict[str, list[str]]:
    return {name: [] if name == BASE else list(_changes(draft.changes(name))) for name in draft.scenarios}


def _changes(data: dict[str, Any], within: str = "") -> Iterator[str]:
    for key, value in data.items():
        if isinstance(value, dict) and value:
            yield from _changes(value, f"{within}{key} › ")
        else:
            yield f"{within}{key}: {text_of(value) or 'null'}"
