"""The reports and charts of sweeps, searches and sensitivity."""

import re

import pytest
from studies import line, write

import repairsim
from calculations.fits import parse_fit
from repairsim.charts.curves import base_level
from repairsim.charts.settings import place_name, value_name
from repairsim.charts.zones import fit_zones
from repairsim.language import language
from repairsim.report.document import Bullets, Headline, KeyFigures, Paragraph, Table

EN, RU = language("en"), language("ru")
SHOP = """
currency: RUB
run: {length: 10 d, warmup: 1 d, replications: 2}
resources: {слесарь: {count: 2, cost: 400/h}}
arrivals: {Start: {every: 1 h, downtime_cost: 100/h}}
tasks: {Мойка: {time: assumed 0.5 h, needs: слесарь}}
"""
COUNT, TIME = "resources.слесарь.count", "tasks.Мойка.time"


def shop(folder, text=SHOP):
    return repairsim.load(write(folder, line("Мойка"), text))


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return shop(tmp_path_factory.mktemp("shop"))


@pytest.fixture(scope="module")
def sweep(study):
    return repairsim.sweep(study, {COUNT: "1..3", TIME: "0.5 h, 1.5 h"}, workers=1)


def of_kind(document, kind):
    return [block for block in document.blocks if isinstance(block, kind)]


def figure_texts(figure):
    return [each.get_text() for each in figure.findobj(lambda artist: hasattr(artist, "get_text"))]


def english_in(document):
    """Latin words and decimal points before the closing sections, which quote the study and the command."""
    texts = []
    for block in (block for section in document.sections[:-2] for block in section.blocks):
        if isinstance(block, Table):
            texts += [*block.headings, *(cell for row in block.rows for cell in row if isinstance(cell, str))]
        elif isinstance(block, Headline | Paragraph):
            texts += re.findall("#.*", block.text) if getattr(block, "kind", "") == "code" else [block.text]
        elif hasattr(block, "figure"):
            texts += figure_texts(block.figure)
    return re.findall(r"[A-Za-z]+|\d\.\d", " ".join(texts))


def test_a_russian_sweep_is_all_in_russian(sweep):
    document = sweep._report(RU)
    assert english_in(document) == []
    assert of_kind(document, Headline)[0].text.endswith("слесарь: количество = 1; Мойка: время = 0,5 ч.")
    assert "'слесарь: количество = 1; Мойка: время = 1,5 ч'" in of_kind(document, Bullets)[0].items[0]


def test_a_russian_search_and_sensitivity_are_all_in_russian(study, tmp_path):
    found = repairsim.optimize(
        study, {COUNT: "1..2"}, minimize="yearly_cost", subject_to="lead_time <= 0.5 d", workers=1
    )
    assert english_in(found._report(RU)) == ["scenarios"]
    rivals = shop(tmp_path, SHOP + "scenarios: {один: {resources: {слесарь: {count: 1}}}}")
    assert english_in(repairsim.sensitivity(rivals, workers=1)._report(RU)) == []


@pytest.mark.parametrize(
    ("value", "russian"),
    [
        ("triangular(20 min, 0.5 h, 1.5 h)", "треугольное(20 мин; 0,5 ч; 1,5 ч)"),
        ("12.5/h", "12,5/ч"),
        ("12.5h7", "12,5h7"),
        ("50H7/s6", "50H7/s6"),
        ("1,200.5", "1,200.5"),
        ("normal(2,5 h; 0,5 h)", "нормальное(2,5 ч; 0,5 ч)"),
        ("normal gauge 0.5", "normal gauge 0.5"),
    ],
)
def test_values_in_russian(value, russian):
    assert (value_name(value, EN), value_name(value, RU)) == (value, russian)


def test_a_name_that_is_also_a_key_stays():
    assert place_name("tasks > repair > cost > time", RU) == "операции > repair > затраты > time"
    assert place_name("gateways > size > scrap", RU) == "ветвления > size > scrap"


def test_the_best_setting_is_set_against_the_base(sweep):
    (figures,) = of_kind(sweep._report(EN), KeyFigures)
    assert [each.note for each in figures.figures][:2] == ["against the base", "against the base: 0"]


def test_the_curve_has_the_level_of_the_base(study, sweep):
    assert base_level(sweep, sweep._shown[1]) == 0.5
    assert "base: 0.5" in figure_texts(sweep.chart("curve"))
    moved = repairsim.sweep(study, {f"all.{TIME}": "0.5 h, 1 h"}, metrics="lead_time", workers=1)
    assert base_level(moved, moved._shown[0]) is None


def test_the_heat_map_of_an_effect_is_neutral_at_zero(sweep):
    (image,) = sweep.chart("heat_map").axes[0].images
    loss, zero, gain = (image.cmap(image.norm(each))[:3] for each in (-3e6, 0, 3e6))
    assert max(zero) - min(zero) < 0.01
    assert (loss[0] > loss[2], gain[2] > gain[0]) == (True, True)


def test_settings_that_give_the_same_are_not_left_to_more_replications(study):
    found = repairsim.sweep(study, {COUNT: "2..3"}, metrics="lead_time", workers=1)
    words = " ".join(each.text for each in of_kind(found._report(EN), Paragraph))
    assert "Exactly level with it: “слесарь count = 3”." in words
    assert "More replications" not in words


def test_a_best_setting_that_rests_on_placeholders_is_flagged(tmp_path):
    study = shop(tmp_path, SHOP.replace("time: assumed 0.5 h, ", ""))
    document = repairsim.sweep(study, {COUNT: "3, 9"}, workers=1)._report(EN)
    assert of_kind(document, Headline)[0].tone == "unsure"
    assert "placeholders" in of_kind(document, Paragraph)[0].text


def test_waterfalls_share_their_scale(tmp_path):
    scenarios = "scenarios: {a: {tasks: {Мойка: {cost: 1}}}, b: {tasks: {Мойка: {cost: 900}}}}"
    small, large = repairsim.run(shop(tmp_path, SHOP + scenarios), workers=1).chart("effect").axes
    assert (small.get_xlim(), small.get_xlabel()) == (large.get_xlim(), "million RUB/year")


def test_the_zones_of_a_fit_in_russian():
    texts = figure_texts(fit_zones(parse_fit("12.5H7/k6"), "ru"))
    assert {"Посадка 12,5H7/k6", "Вал 12,5k6", "Зазор до 17 мкм, натяг до 12 мкм", "+18"} <= set(texts)
