"""What all pages share: the head, and a few plain elements."""

from __future__ import annotations

from collections.abc import Awaitable, Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from anyio.to_thread import run_sync
from nicegui import events, ui
from nicegui.elements.mixins.text_element import TextElement

from calculations.errors import CalculationError
from processmodel.errors import InputError
from repairsim.files import MOST_BYTES
from repairsim.language import Language
from repairsim.web import uploads
from repairsim.web.uploads import Files
from repairsim.web.words import NAMES, worded

_STYLE = Path(__file__).with_name("style.css").read_text(encoding="utf-8")


def head(words: Language, path: str) -> None:
    ui.add_css(_STYLE)
    ui.colors(primary="#0072b2", negative="#a84400")
    ui.query("html").props(f"lang={words.code}")
    with box("top", "header"):
        ui.link("repairsim", "/").classes("brand")
        ui.link(words("Studies"), "/").classes("here" if path != "/fits" else "")
        ui.link(words("Fit calculator"), "/fits").classes("here" if path == "/fits" else "")
        ui.space()
        for code, name in NAMES.items():
            ui.link(name, f"{path}?lang={code}").classes("chosen" if code == words.code else "")


def box(classes: str = "", tag: str = "div") -> ui.element:
    return ui.element(tag).classes(classes)


def line(content: str, classes: str = "", tag: str = "p") -> TextElement:
    return TextElement(tag=tag, text=content).classes(classes)


def button(
    label: str, action: Callable[[], Any], *, main: bool = False, icon: str | None = None
) -> ui.button:
    return ui.button(label, on_click=action, icon=icon).props(
        f"no-caps {'unelevated' if main else 'outline'}"
    )


class Tabs:
    """They stay while what they show is redrawn, since a click on a deleted element is lost."""

    def __init__(self, labels: dict[str, str], choose: Callable[[str], Any], classes: str) -> None:
        with box(classes, "nav").props("role=tablist"):
            self.tabs = {key: line(label, tag="button").props("role=tab") for key, label in labels.items()}
        for key, tab in self.tabs.items():
            tab.on("click", lambda key=key: choose(key), args=[])

    def mark(self, chosen: str) -> None:
        for key, tab in self.tabs.items():
            tab.props(f"aria-selected={str(key == chosen).lower()}")


def entry(name: str) -> ui.input:
    """`name` is what a screen reader calls it."""
    field = ui.input()
    field.props["aria-label"] = name
    return field.props("outlined dense hide-bottom-space no-error-icon spellcheck=false autocomplete=off")


class Choices:
    """Names that fields offer as one types. Any other text may still be typed."""

    def __init__(self) -> None:
        self.element, self.names = box(tag="datalist"), list[str]()

    def attach(self, field: ui.input) -> None:
        field.props["list"] = self.element.html_id

    def show(self, names: list[str]) -> None:
        if names != self.names:
            self.names = names
            with self.element.clear():
                for name in names:
                    line(name, tag="option")


def picture(svg: str, classes: str) -> ui.html:
    return ui.html(svg).classes(classes)


class Alert:
    """A line that is there only while something is wrong."""

    def __init__(self, words: Language, classes: str = "notice bad") -> None:
        self.words = words
        self.line = line("", classes).props("role=alert")
        self.show("")

    def show(self, message: str) -> None:
        self.line.set_text(worded(message, self.words.code)).set_visibility(bool(message))

    @contextmanager
    def catching(self) -> Iterator[None]:
        self.show("")
        try:
            yield
        except (InputError, CalculationError) as error:
            self.show(str(error))


def drop_zone(words: Language, label: str, take: Callable[[Files], Awaitable[None]]) -> None:
    async def receive(event: events.MultiUploadEventArguments) -> None:
        caption.set_text(words("Reading the files…"))
        with alert.catching():
            sent = [(file.name, await file.read()) for file in event.files]
            await take(await run_sync(uploads.received, sent))
        caption.set_text(label)

    def failed(event: events.GenericEventArguments) -> None:
        if event.args > MOST_BYTES:
            cause = words("A study may have up to {size} MB in all.", size=MOST_BYTES // 10**6)
        else:
            cause = words("Send them again. A folder must be packed as a .zip first.")
        alert.show(f"{words('The files were not taken.')} {cause}")

    # The size is left to the server: Quasar would send those files that fit, and drop the others.
    with box("drop"):
        caption = line(label)
        upload = ui.upload(multiple=True, auto_upload=True, on_multi_upload=receive)
        upload.add_slot("header", "<q-uploader-add-trigger />").parent.add_slot("list", "<span />")
    # Quasar ignores a file that it still lists. The browser clears that list itself, since a reset from
    # the server can overtake the answer to the upload, which it then aborts.
    forget = f"files.forEach((file) => runMethod({upload.id}, 'removeFile', [file]))"
    size = "files.reduce((sum, file) => sum + file.size, 0)"
    upload.on("uploaded", js_handler=f"({{files}}) => setTimeout(() => {forget})")
    upload.on("failed", failed, js_handler=f"({{files}}) => {{ emit({size}); setTimeout(() => {forget}) }}")
    alert = Alert(words)


async def confirmed(words: Language, question: str, yes: str) -> bool:
    with ui.context.client.content, ui.dialog() as dialog, box("question"):
        line(question)
        with box("bar"):
            button(yes, lambda: dialog.submit(True), main=True)
            button(words("Keep it"), dialog.close)
    answer = await dialog
    dialog.delete()
    return bool(answer)
