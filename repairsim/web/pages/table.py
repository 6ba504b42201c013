"""One table of a form. Each field shows what the scenario will run with."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from nicegui import ui
from nicegui.elements.mixins.text_element import TextElement

from processmodel.errors import InputError
from processmodel.names import fold
from repairsim.language import Language
from repairsim.web.bench import Bench, Spot
from repairsim.web.draft import Draft, text_of, value_of
from repairsim.web.forms import Table
from repairsim.web.pages.frame import Alert, Choices, box, button, confirmed, entry, line
from repairsim.web.review import Problem
from repairsim.web.rows import offered, rows_of, unshown_keys
from repairsim.web.splicing import Place
from repairsim.web.words import worded
from simulation.experiment import BASE


def spot_of(problem: Problem, draft: Draft) -> Spot:
    key = tuple(map(str, problem.key))
    if len(key) > 1 and key[0] == "scenarios":
        return next((name for name in draft.scenarios if fold(name) == fold(key[1])), BASE), key[2:]
    return BASE, key


class Field:
    def __init__(self, words: Language, bench: Bench, spot: Spot, name: str) -> None:
        self.words, self.bench, self.spot = words, bench, spot
        self._is_catching_up = False
        with box("cell") as self.cell:
            self.input = entry(name).on_value_change(self._typed)
            self.was = line("", "was", "div")

    def _typed(self) -> None:
        if not self._is_catching_up:
            self.bench.type(self.spot, self.input.value or "")

    def update(self, draft: Draft, is_wrong: bool) -> None:
        value, under = draft.shown(*self.spot), draft.inherited(*self.spot)
        self._is_catching_up = True
        if self.spot in self.bench.unwritten:
            self.input.set_value(self.bench.unwritten[self.spot])
        elif not self._means(value):  # the user's own spelling stays under their fingers
            self.input.set_value(text_of(value))
        self._is_catching_up = False
        is_changed = self.spot[0] != BASE and value != under
        self.was.set_text(self.words("was: {value}", value=text_of(under) or "–") if is_changed else "")
        self.cell.classes(replace="cell changed" if is_changed else "cell")
        if self.input.props.get("error") != is_wrong:
            self.input.props.update({"error": is_wrong, "aria-invalid": str(is_wrong).lower()})

    def _means(self, value: object) -> bool:
        with suppress(InputError):
            return bool(value_of(self.input.value or "") == value)
        return False


@dataclass
class Row:
    element: ui.element
    fields: list[Field]
    alert: Alert
    remove: ui.button | None
    also: TextElement


class Grid:
    def __init__(self, words: Language, bench: Bench, table: Table, scenario: str) -> None:
        self.words, self.bench, self.table, self.scenario = words, bench, table, scenario
        self.rows: dict[Place, Row] = {}
        self._seen: object = None
        self._review: object = None
        widths = [3] * len(table.names) + [column.width for column in table.columns]
        if len(table.columns) == 1:  # room for the button that adds a row, and no field across the page
            widths.append(max(2, 10 - sum(widths)))
        with box("grid", "section") as section:
            section.style["--columns"] = " ".join(f"minmax(0, {width}fr)" for width in widths)
            section.props["aria-label"] = words(table.title)
            line(words(table.title), tag="h2")
            line(words.texts.get(table.hint, table.hint), "note")
            sections = {*table.offers, *(column.offers for column in table.columns)} - {""}
            self.choices = {name: Choices() for name in sections}
            with box("cells heading"):
                for heading in (*table.names, *(column.label for column in table.columns)):
                    line(words(heading), tag="div")
            self.body = box("rows")
            if table.is_open:
                self._adder()
            self.alert = Alert(words)

    def update(self) -> None:
        bench, review = self.bench, self.bench.review
        seen = (dict(bench.unwritten), dict(bench.refused))
        if self._review is review and self._seen == seen:
            return
        if self._review is not review:
            self._arrange(rows_of(self.table, review, self.scenario))
            for section, choices in self.choices.items():
                choices.show(offered(section, review, self.scenario))
        self._review, self._seen, draft = review, seen, review.draft
        found = [*bench.refused.values(), *filter(None, [review.problem])]
        spots = [(spot_of(each, draft), each.brief) for each in found]
        wrong = {draft.canonical(place): brief for (name, place), brief in spots if name == self.scenario}
        for place, row in self.rows.items():
            self._update_row(place, row, draft, wrong)

    def _update_row(self, place: Place, row: Row, draft: Draft, wrong: dict[Place, str]) -> None:
        messages: dict[str, int] = {}
        for column, field in enumerate(row.fields, len(self.table.names) + 1):
            key = draft.canonical(field.spot[1])
            # An error may lie inside the field's value, or be about the row or the gateway as a whole.
            own = [
                worded(brief, self.words.code)
                for at, brief in wrong.items()
                if key == at[: len(key)] or (at and len(at) >= min(2, len(place)) and at == key[: len(at)])
            ]
            field.update(draft, bool(own))
            messages = dict.fromkeys(own, column) | messages
        row.alert.show(" ".join(each[:1].upper() + each[1:] for each in messages))
        if messages:
            row.alert.line.style(f"grid-column-start: {min(messages.values())}")
        unshown = ", ".join(unshown_keys(self.table, place, self.bench.review, self.scenario))
        row.also.set_text(unshown and self.words("also: {keys}", keys=unshown))
        if row.remove:
            # A task is the diagram's, so its row can be removed only if that no longer has it.
            may_go = self.table.is_open or draft.canonical(place) in wrong
            row.remove.set_visibility(may_go and draft.shown(self.scenario, place) is not None)

    def _arrange(self, places: list[Place]) -> None:
        """Rows are added and sorted, but never redrawn or taken away while someone may be typing in them."""
        draft = self.bench.review.draft
        drawn = {draft.canonical(place): place for place in self.rows}
        places = [drawn.get(draft.canonical(place), place) for place in places]
        for place in (place for place in places if place not in self.rows):
            with self.body:
                self.rows[place] = self._row(place)
        filled = dict.fromkeys(place for place in places if draft.shown(self.scenario, place) is not None)
        in_turn = iter(filled)
        for order, slot in enumerate(self.rows):
            self.rows[next(in_turn) if slot in filled else slot].element.style(f"order: {order}")

    def _row(self, place: Place) -> Row:
        words, names, remove = self.words, self.table.named(place), None
        with box("cells") as element:
            cells = [line(name, "name", "div") for name in names]
            with cells[-1] if cells else element:
                also = line("", "was", "div").set_visibility(bool(cells))
            fields = [
                Field(words, self.bench, (self.scenario, c.place(place)), ", ".join([*names, words(c.label)]))
                for c in self.table.columns
            ]
            for field, column in zip(fields, self.table.columns, strict=True):
                self._offer(column.offers, field.input)
            if names:
                remove = _cross(words("Remove {name}", name=", ".join(names)))
                remove.on_click(partial(self._remove, place))
            return Row(element, fields, Alert(words, "wrong"), remove, also)

    def _offer(self, section: str, field: ui.input) -> None:
        if section:
            self.choices[section].attach(field)

    def _adder(self) -> None:
        words, table = self.words, self.table
        headings = [words(each) for each in (*table.names, table.columns[0].label)]
        with box("cells adder"):
            inputs = [entry(words("New: {heading}", heading=heading)) for heading in headings]
            for field, heading in zip(inputs, headings, strict=True):
                field.props["placeholder"] = heading
                field.on("keydown.enter", partial(self._add, inputs), args=[])
            for section, field in zip(table.offers, inputs, strict=False):
                self._offer(section, field)
            self._offer(table.columns[0].offers, inputs[-1])
            button(words("Add"), partial(self._add, inputs)).props("dense")

    async def _add(self, inputs: list[ui.input]) -> None:
        *names, value = texts = [(field.value or "").strip() for field in inputs]
        place = self.table.columns[0].place(self.table.row(names))

        def added(draft: Draft) -> Draft:
            if draft.shown(self.scenario, place) is not None:
                raise InputError(self.words("That row is there already."))
            return draft.typed(self.scenario, place, value)

        with self.alert.catching():
            if not all(texts):
                raise InputError(self.words("Fill in each field of the new row."))
            await self.bench.change(added)
            for field in inputs:
                field.set_value("")

    async def _remove(self, place: Place) -> None:
        words = self.words
        if unshown := unshown_keys(self.table, place, self.bench.review, self.scenario):
            question = words("This row also has: {keys}. Remove it with them?", keys=", ".join(unshown))
            if not await confirmed(words, question, words("Remove")):
                return
        with self.alert.catching():
            await self.bench.change(lambda draft: draft.without_row(self.scenario, place))
            if place in self.rows and place not in rows_of(self.table, self.bench.review, self.scenario):
                self.rows.pop(place).element.delete()


def _cross(name: str) -> ui.button:
    cross = ui.button(icon="close", color=None).props("flat dense round size=sm").classes("last")
    cross.props.update({"aria-label": name, "title": name})
    return cross
