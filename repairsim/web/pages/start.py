"""Step 1: an example, one's own files, or a study that is open."""

from __future__ import annotations

from functools import partial

from nicegui import ui

from repairsim import examples, yamlfile
from repairsim.language import Language
from repairsim.web import uploads
from repairsim.web.bench import Bench
from repairsim.web.benches import Benches
from repairsim.web.pages.dropping import drop_zone
from repairsim.web.pages.frame import Alert, box, button, confirmed, heading, line
from repairsim.web.uploads import Files


class Start:
    def __init__(self, words: Language, benches: Benches, owner: str) -> None:
        self.words, self.benches, self.owner = words, benches, owner
        with box("page", "main"):
            heading(
                words("Open a study"),
                words("Change a tolerance, a gauge or the shop, and see what it does to output and money."),
            )
            with box("columns"):
                with box():
                    self._own()
                with box():
                    self._examples()
            if opened := benches.of(owner):
                line(words("Open now"), tag="h2")
                line(
                    words("They are kept until the server stops. Download a study to keep it for good."),
                    "note",
                )
                for token, bench in opened.items():
                    self._opened(token, bench)

    def _own(self) -> None:
        words = self.words
        line(words("Your own"), tag="h2")
        drop_zone(words, words("Drop files here, or click to choose them"), self._open)
        line(words("A diagram: BPMN, or IDEF0 from Ramus, Visio, draw.io, IDL or plain text."), "note")
        line(words("Or a study (.yaml) together with its diagrams and tables, or a .zip of them."), "note")

    def _examples(self) -> None:
        line(self.words("An example"), tag="h2")
        for name in examples.names():
            title = yamlfile.read(examples.folder(name) / examples.STUDY).data["name"]
            with box("item"):
                with box():
                    line(title, tag="div")
                    line(name, "note", "div")
                button(self.words("Open"), partial(self._open_example, name))
        self.alert = Alert(self.words)

    def _opened(self, token: str, bench: Bench) -> None:
        async def close() -> None:
            question = self.words("Close this study? Its edits and results are discarded.")
            if await confirmed(self.words, question, self.words("Close")):
                await self.benches.close(self.owner, token)
                item.set_visibility(False)

        with box("item") as item:
            with box():
                ui.link(bench.review.name, f"/study/{token}")
                line(bench.main, "note", "div")
            button(self.words("Close"), close)

    async def _open_example(self, name: str) -> None:
        with self.alert.catching():
            await self._open(uploads.read(examples.folder(name)))

    async def _open(self, files: Files) -> None:
        ui.navigate.to(f"/study/{await self.benches.open(self.owner, files)}")
