"""The Russian catalogue is whole, and numbers read as each language writes them."""

import ast
import re
import string
import tomllib
from collections import Counter
from pathlib import Path

import pytest

import repairsim
from repairsim.language import language
from repairsim.language.terms import element_name, metric_name, span
from simulation.costs import CATEGORIES
from simulation.effect import OUTPUT
from simulation.summary import SIZE_AXIS, Row

PACKAGE = Path(repairsim.__file__).parent
EN, RU = language("en"), language("ru")


def said(tree):
    """The English of each `say("…")`, `text("…")` and `say.count(n, "…")`."""
    for call in (node for node in ast.walk(tree) if isinstance(node, ast.Call)):
        name = ast.unparse(call.func).removeprefix("self.").lstrip("_")
        place = {"say": 0, "self": 0, "text": 0, "say.count": 1}.get(name)
        if place is not None and call.args:
            key = call.args[place]
            assert not isinstance(key, ast.JoinedStr | ast.IfExp | ast.BinOp), ast.unparse(call)
            if isinstance(key, ast.Constant):
                yield key.value


def keys():
    sources = (path.read_text(encoding="utf-8") for path in PACKAGE.rglob("*.py"))
    users = [
        each for each in sources if re.search(r"from repairsim\.language import |class Language\b", each)
    ]
    page = (PACKAGE / "report/templates/page.html").read_text(encoding="utf-8")
    return {key for each in users for key in said(ast.parse(each))} | set(re.findall(r'say\("(.*?)"', page))


def fields(wording):
    return {name for _, name, _, _ in string.Formatter().parse(wording) if name}


def test_every_text_has_a_translation_and_every_translation_a_use():
    used = keys()
    assert sorted(used - set(RU.texts)) == []
    assert sorted(set(RU.texts) - used) == []


def test_translations_keep_their_fields_and_forms():
    for english, russian in RU.texts.items():
        assert fields(english) == fields(russian), english
        assert russian.count("|") == 2 * english.count("|"), english


def test_no_text_is_translated_in_two_files():
    files = [tomllib.loads(path.read_text(encoding="utf-8")) for path in PACKAGE.glob("language/ru/*.toml")]
    counts = Counter(key for file in files for key in file.get("texts", {}))
    assert [key for key, count in counts.items() if count > 1] == []


def test_the_engines_own_words_are_translated():
    assert {*CATEGORIES, OUTPUT, "other", SIZE_AXIS} <= set(RU.terms)
    assert metric_name("step_npv", RU) == "Чистый дисконтированный доход, собственный шаг"


def test_a_users_name_is_never_translated():
    assert element_name("category_cost", "parts", RU) == "запасные части"
    assert element_name("surplus", "parts: no group", RU) == "parts: вне размерных групп"
    assert element_name("utilisation", "parts", RU) == "parts"
    assert RU("Scenario {name}", name="{name} {0}") == "Вариант {name} {0}"


@pytest.mark.parametrize(
    ("count", "english", "russian"),
    [(1, "year", "год"), (2, "years", "года"), (5, "years", "лет"), (11, "years", "лет"), (0, "years", "лет"),
     (21, "years", "год"), (112, "years", "лет"), (0.5, "years", "года"), (5.5, "years", "года")],
)  # fmt: skip
def test_plurals(count, english, russian):
    assert [say.count(count, "year|years").split()[-1] for say in (EN, RU)] == [english, russian]


def test_numbers_and_units():
    row = Row("base", "npv", "", -12345.678, -12347.0, -12344.356, "RUB/year")
    assert EN.amount(row) == "−12,345.7\xa0±\xa01.3\xa0RUB/year"
    assert RU.amount(row) == "−12\u202f345,7\xa0±\xa01,3\xa0руб./год"
    assert RU.amount(Row("base", "share", "", 0.255, None, None, "fraction")) == "25,5\xa0%"
    assert [RU.unit(each) for each in ("units/d", "$/unit", "a/b/lot")] == ["шт./сут", "$/шт.", "a/b/партия"]
    assert (RU.exact(99.9525), RU.exact(-1e-12), EN.exact(1200)) == ("99,9525", "0", "1,200")
    assert (span(2 * 8760, RU), span(720, RU), span(1.5, RU)) == ("2\xa0года", "30 сут", "1,5 ч")


def test_an_abbreviation_ends_a_sentence_with_one_stop():
    assert RU("The net present value is {amount}.", amount="5 руб.").endswith("5 руб.")


def test_an_unknown_language_is_refused():
    with pytest.raises(repairsim.InputError, match="en, ru"):
        language("de")
