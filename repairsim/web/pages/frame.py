"""What all pages share: the head, and a few plain elements."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from nicegui import ui
from nicegui.elements.mixins.text_element import TextElement

from calculations.errors import CalculationError
from processmodel.errors import InputError
from repairsim.language import Language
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


def heading(title: str, lead: str) -> None:
    line(title, tag="h1")
    line(lead, "faint")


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


async def confirmed(words: Language, question: str, yes: str) -> bool:
    with ui.context.client.content, ui.dialog() as dialog, box("question"):
        line(question)
        with box("bar"):
            button(yes, lambda: dialog.submit(True), main=True)
            button(words("Keep it"), dialog.close)
    answer = await dialog
    dialog.delete()
    return bool(answer)
