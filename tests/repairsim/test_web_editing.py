"""What a form shows is what is run, and an edit changes nothing else."""

import ast
import asyncio
import re
import string
from functools import cache
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import repairsim
from repairsim import examples
from repairsim.scenarios import Binder
from repairsim.web import forms, uploads
from repairsim.web.bench import WHOLE, Bench
from repairsim.web.draft import Draft, text_of, value_of
from repairsim.web.rows import offered, rows_of, unshown_keys
from repairsim.web.splicing import ABSENT, data_of, spliced
from repairsim.web.words import page_language, worded

FLANGE = (Path(__file__).resolve().parents[2] / "docs/examples/flange.bpmn").read_bytes()
STUDY = """\
format: 1
model: flange.bpmn
resources:
  fitter: 2   # on day shift
  helper: {count: assumed 1, cost: 300/h}
dimensions:
  flange: 100h10
tasks:
  GRIND:
    time: assumed 1 h  # timed in May
    # The helper only carries.
    needs: fitter
  Inspect: {time: 5 min, inspects: {flange: {}}}
gateways:
  Verdict:
    regrind: flange.over  # first
    scrap: not flange.ok
    good: otherwise
scenarios:
  quick:
    investment: 100
    tasks: {Grind: {time: 30 min}}
  quicker:
    builds_on: quick
"""


@pytest.fixture
def bench(tmp_path):
    return Bench(tmp_path, {"study.yaml": STUDY.encode(), "flange.bpmn": FLANGE})


def type_in(bench, *edits):
    async def each_in_turn():
        for scenario, place, typed in edits:
            bench.type((scenario, tuple(place.split())), typed)
            await bench.settle()

    asyncio.run(each_in_turn())
    return (bench.folder / bench.main).read_text(encoding="utf-8")


def plan(bench, scenario):
    return repairsim.load(bench.folder / bench.main)._plans[scenario]


@pytest.mark.parametrize(
    ("before", "place", "value", "after"),
    [
        ("a: 1  # c\nb: 2\n", "a", "x, y", "a: x, y  # c\nb: 2\n"),
        ("a: {b: 1}  # c\n", "a d", "f(1, 2)", 'a: {b: 1, d: "f(1, 2)"}  # c\n'),
        ("a:\n  b: 1\n\n# next\nc: 2\n", "a d", 3, "a:\n  b: 1\n  d: 3\n\n# next\nc: 2\n"),
        ("a:\n  b: 1\n  d: 3\n\n# next\nc: 2\n", "a d", ABSENT, "a:\n  b: 1\n\n# next\nc: 2\n"),
        ("a:  # c\n  b: 1  # d\ne: 2\n", "a b", ABSENT, "a: {}  # c\n  # d\ne: 2\n"),
        ("a: {}  # c\nb:\n", "a d", 1, "a:  # c\n  d: 1\nb:\n"),
        ("a:  # c\nb: 1", "a", 5, "a: 5  # c\nb: 1"),
        ("a: {b: 1, c: 2, d: 3}\n", "a c", ABSENT, "a: {b: 1, d: 3}\n"),
        ("a: {b: 1, c: 2}\n", "a c", ABSENT, "a: {b: 1}\n"),
        ("a:\n  b: 1  # c\n  d: 2\n", "a", {"b": 3, "e": None}, "a:\n  b: 3  # c\n  e: null\n"),
        ("a:\n- 1\n- 2\nb: 0.020\n", "a", [1, None], "a: [1, null]\nb: 0.020\n"),
        ("a: |\n  text\n\nb: 1\n", "a", "12", 'a: "12"\n\nb: 1\n'),
        ("a: &x 1\nb:\n  c: *x\n", "b d", 2, "a: &x 1\nb:\n  c: *x\n  d: 2\n"),
        ("a: &x 1\nb: *x\n", "b", 2, "a: &x 1\nb: 2\n"),
    ],
)
def test_only_the_value_changes(before, place, value, after):
    assert spliced(before, tuple(place.split()), value) == after


@pytest.mark.parametrize("place", [("a", "n"), ("b", "n")])
def test_a_shared_value_is_not_changed_for_both(place):
    with pytest.raises(repairsim.InputError, match="anchors"):
        spliced("a: &x {n: 1}\nb: *x\n", place, 2)


NAMES = st.text("ab яЁ:#,{}[]'\"&*!|>%@`-?\\$<=.1", min_size=1, max_size=6).filter(
    lambda name: name.strip() and name != "<<"
)


@given(NAMES, NAMES, st.sampled_from(["k: {z: 1}\n", "k:\n  z: 1\n"]))
def test_any_name_and_text_stay_text(name, value, text):
    assert data_of(spliced(text, ("k", name), value)) == {"k": {"z": 1, name: value}}


@pytest.mark.parametrize("value", [2, 0.015, True, "1,5 h", "[x]", "a\nb", [99.7, None], {"a": "f(1, 2)"}])
def test_a_field_reads_back_what_it_shows(value):
    assert value_of(text_of(value)) == value


@pytest.mark.parametrize("example", examples.names())
def test_forms_show_what_is_loaded_and_edits_keep_every_comment(example, tmp_path, monkeypatch):
    monkeypatch.setattr("repairsim.web.review.load", load := cache(repairsim.load))
    bench = Bench(tmp_path, uploads.read(examples.folder(example)))
    study, draft = load(bench.folder / bench.main), bench.review.draft
    loaded = Binder(study._document, bench.folder).scenarios(study._base, study._overlays)
    assert draft.scenarios == study.scenarios
    tables = [table for _, tables in forms.FORMS.values() for table in tables]
    for name, scenario in loaded.items():
        for section in {table.parts[0] for table in tables if table.parts}:
            assert draft.shown(name, (section,)) == scenario.data.get(section)
    comments = re.findall("#.*", draft.text)
    for table in (table for table in tables if table.names):
        for row in rows_of(table, bench.review, "base")[-1:]:
            draft = draft.typed("base", table.columns[0].place(row), "")
    assert draft.text != bench.review.draft.text
    assert re.findall("#.*", draft.text) == comments


def test_a_short_form_keeps_its_meaning_when_it_grows(bench):
    text = type_in(bench, ("base", "resources fitter cost", "450/h"))
    assert text == STUDY.replace(
        "fitter: 2   # on day shift\n", "fitter:   # on day shift\n    count: 2\n    cost: 450/h\n"
    )


def test_a_field_that_is_cleared_and_filled_again_keeps_its_turn(bench):
    place = "gateways Verdict regrind"
    text = type_in(bench, ("base", place, ""), ("base", place, "flange.under"))
    assert text == STUDY.replace("flange.over", "flange.under")


def test_an_element_is_found_however_it_is_spelt(bench):
    assert type_in(bench, ("base", "tasks Grind time", "2 h")) == STUDY.replace("assumed 1 h", "2 h")


def test_needs_typed_in_a_scenario_replace_the_old_ones(bench):
    type_in(bench, ("quick", "tasks Grind needs", "{helper: 1}"))
    works = plan(bench, "quick").routes[0].works.values()
    assert [work.options for work in works if work.time.mean == 0.5] == [({"helper": 1},)]


def test_a_scenario_lists_only_what_it_changes(bench):
    assert "count: 5" in type_in(bench, ("quicker", "resources fitter count", "5"))
    assert plan(bench, "quicker").resources["fitter"].count == 5
    type_in(bench, ("base", "run seed", "1"), ("quicker", "resources fitter count", "2"))
    assert bench.review.draft.changes("quicker") == {"builds_on": "quick"}


def test_a_step_inherits_figures_but_not_the_investment(bench):
    draft = bench.review.draft
    assert draft.shown("quicker", ("tasks", "Grind", "time")) == "30 min"
    assert draft.shown("quicker", ("investment",)) is None


def test_clearing_a_field_in_a_scenario_removes_the_figure_there(bench):
    type_in(bench, ("quick", "resources helper cost", ""))
    assert [plan(bench, name).resources["helper"].spec.cost for name in ("base", "quick")] == [300, 0]


def test_a_removed_row_leaves_no_empty_entry_behind(bench):
    draft, place = bench.review.draft, ("tasks", "Grnid", "makes", "flange")
    assert draft.typed("base", place, "100h8").without_row("base", place).text == STUDY
    inspection = draft.without_row("base", ("tasks", "Inspect", "inspects", "flange"))
    assert inspection.shown("base", ("tasks", "Inspect")) == {"time": "5 min"}


@pytest.mark.parametrize("scenario", ["base", "quick"])
def test_a_calendar_that_loses_its_last_shift_does_not_open_round_the_clock(bench, scenario):
    shift = "calendars day mon-fri"
    type_in(bench, ("base", shift, "08:00-17:00"), ("base", "resources fitter calendar", "day"))
    type_in(bench, (scenario, shift, ""))
    assert "there is no calendar 'day'" in bench.problem.brief


def test_a_form_offers_names_and_says_what_else_a_row_holds(bench):
    tasks = forms.tables_of("tasks", "base")[0]
    assert offered("resources", bench.review, "quick") == ["fitter", "helper"]
    assert unshown_keys(tasks, ("tasks", "Inspect"), bench.review, "base") == ["inspects"]


@pytest.mark.parametrize(
    ("place", "typed", "russian"),
    [
        ("tasks Grind time", "30", "у времени '30' нет единицы. Напишите '30 мин'"),
        ("tasks Grind time", "20-30 мин", "не время"),
        ("tasks Grind time", "normal(3 h)", "число параметров"),
        ("tasks Grind needs", "fiter", "нет ресурса 'fiter'. Может быть, 'fitter'?"),
        ("tasks Grind needs", "{fitter, helper}", "у 'fitter' нет значения"),
        ("tasks Grind makes flange", "{cp: 1,33}", "запятая разделяет значения"),
        ("resources fitter cost", "450", "Напишите '450/ч'"),
        ("resources fitter count", "1.5", "не целое число"),
        ("gauges caliper sigma", "-1", "число не меньше 0"),
        ("dimensions flange size", "100", "нет допуска"),
        ("gateways Verdict good", "10%", "сумма долей равна 10%"),
    ],
)
def test_common_slips_are_explained_in_russian(bench, place, typed, russian):
    type_in(bench, ("base", place, typed))
    assert russian in worded(bench.problem.brief, "ru")
    assert russian in worded(bench.problem.full, "ru")


def test_a_copy_is_its_original_under_a_new_name(bench):
    draft = bench.review.draft.with_copy("quick", " a: #1 ")
    assert draft.text.startswith(STUDY)
    assert draft.changes("a: #1") == draft.changes("quick")
    assert draft.without("a: #1").text == STUDY
    for name in ("Base", "QUICK", " "):
        with pytest.raises(repairsim.InputError, match="name of its own"):
            draft.with_copy("base", name)


def test_figures_inside_the_diagram_show_and_can_be_removed():
    draft = Draft("model: a.bpmn\n", {"tasks": {"Grind": {"time": "1 h", "cost": 5}}})
    assert draft.shown("base", ("tasks", "grind", "time")) == "1 h"
    assert draft.typed("base", ("tasks", "Grind", "cost"), "").data["tasks"] == {"Grind": {"cost": None}}


def test_text_that_cannot_be_written_stops_the_run_and_the_download(bench):
    assert type_in(bench, ("base", "tasks Grind needs", "{fitter: 1")) == STUDY
    assert bench.problem.key == ("tasks", "Grind", "needs")
    for action in (lambda: bench.start("en"), bench.files):
        with pytest.raises(repairsim.InputError, match="not valid YAML"):
            asyncio.run(action())
    assert bench.run is None


def test_an_error_leads_to_its_form_and_names_no_folder(bench):
    type_in(bench, ("quick", "tasks Inspect inspects flange gauge", "ruler"))
    assert bench.problem.key == ("scenarios", "quick", "tasks", "Inspect", "inspects", "flange", "gauge")
    assert bench.problem.full.startswith("study.yaml, line ")
    assert forms.form_of(bench.problem.key[2:]) == "gauges"
    assert forms.form_of(("resources", "fitter", "breakdowns", "after")) is None


def test_a_broken_text_is_kept_until_it_is_mended(bench):
    assert type_in(bench, (WHOLE[0], "", "tasks: [")) == "tasks: ["
    assert "not valid YAML" in bench.problem.full
    type_in(bench, (WHOLE[0], "", STUDY))
    assert bench.problem is None


def test_the_russian_catalogue_is_whole():
    sources = (Path(repairsim.__file__).parent / "web").rglob("*.py")
    calls = (n for p in sources for n in ast.walk(ast.parse(p.read_text("utf-8"))) if isinstance(n, ast.Call))
    said = (call.args[0] for call in calls if ast.unparse(call.func).split(".")[-1] in ("words", "later"))
    russian = page_language("ru").texts
    assert set(russian) == {each.value for each in said if isinstance(each, ast.Constant)}

    def fields(wording):
        return {name for _, name, spec, _ in string.Formatter().parse(wording) if name and not spec}

    assert [english for english, own in russian.items() if fields(english) != fields(own)] == []
