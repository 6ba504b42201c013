import json
import re
import shlex
from pathlib import Path

import pytest
from pytest import approx
from typer.testing import CliRunner

from calculations import CalculationError
from processmodel.errors import InputError
from repairsim.calc import app

DOCS = Path(__file__).resolve().parents[2] / "docs"
EXAMPLES = {
    command: output
    for page in ("keyed-fits", "shafts", "other-methods")
    for command, output in re.findall(
        r"\$ repairsim calc ([^\n]*)\n([^`]*)```", (DOCS / f"{page}.md").read_text("utf-8")
    )
}
FILES = {
    "press-fit": "coupling-hub",
    "shaft": "output-shaft",
    "locating": "housing",
    "spare-parts": "oil-filters",
    "restoration": "flange-restoration",
    "effect": "harvester-year",
}


def printed(arguments):
    result = CliRunner().invoke(app, arguments, env={"COLUMNS": "100"}, catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


@pytest.fixture
def changed(tmp_path):
    """The JSON answer to a command's example file, with some of its text replaced and some added."""

    def answer(command, old="", new="", *options, add=""):
        text = (DOCS / "examples" / f"{FILES[command]}.yaml").read_text("utf-8")
        assert old in text
        (tmp_path / "input.yaml").write_text(text.replace(old, new) + add, "utf-8")
        chart = ["--plot", str(tmp_path / "chart.svg")] if command in ("press-fit", "shaft") else []
        return json.loads(printed([command, str(tmp_path / "input.yaml"), "--json", *options, *chart]))

    return answer


@pytest.mark.parametrize("command", EXAMPLES)
def test_the_docs_are_true_and_json_and_charts_work(command, monkeypatch, tmp_path):
    monkeypatch.chdir(DOCS / "examples")
    arguments = shlex.split(command)
    assert printed(arguments).split() == EXAMPLES[command].split()
    chart = ["--plot", str(tmp_path / "chart.png")] * (
        arguments[0] in ("press-fit", "shaft", "bush", "spare-parts")
    )
    assert json.loads(printed([*arguments, "--json", *chart]))["format"] == 1
    assert (tmp_path / "chart.png").exists() == bool(chart)


@pytest.mark.parametrize("fit", ["H8/v7", "50H8/v7", "Ø50 Н8/v7"])
def test_a_fit_of_one_s_own_is_judged(changed, fit):
    found = changed("press-fit", "friction: 0.10", "friction: 0.08", "--fit", fit)
    assert (found["press_in_kn"], found["press_out_kn"]) == approx((70.5, 80.7), abs=0.05)
    assert "5.14 µm too tight" in found["warnings"][0]


def test_a_heated_hub_gets_a_temperature_and_no_press(changed):
    found = changed("press-fit", "lubricated", "heated", "--fit", "H8/u8")
    assert found["heating_c"] == approx(256) and "press_in_kn" not in found


def test_no_fit(changed):
    narrow, empty = (changed("press-fit", "torque: 400", f"torque: {torque}") for torque in (1200, 4000))
    assert (narrow["best_fit"], [row["passes"] for row in narrow["fits"]]) == ("no fit", [False] * 3)
    assert (empty["best_fit"], empty["window_um"], empty["fits"]) == ("no fit", None, [])
    assert "press_out_kn" not in narrow and "No interference suits" in empty["warnings"][0]


def test_repairs_under_a_heavy_load(changed):
    old = (DOCS / "examples" / "output-shaft.yaml").read_text("utf-8")
    new = re.sub(r"\b(675|4500|1800|135|3248)\b", lambda match: str(3 * int(match[0])), old)
    found = changed("shaft", old, new)
    assert [row["section_safety"] for row in found["options"]] == approx(
        [1.828, 1.487, 1.633, 1.152], abs=5e-4
    )
    assert found["options"][-1]["failure_probability"] == approx(0.265, abs=5e-4)
    assert not any(each["holds"] for each in (found, *found["options"]))


def test_a_shaft_that_is_too_slender(changed):
    found = changed(
        "shaft",
        "to: 220, diameter: 60",
        "to: 220, diameter: 20",
        add="  masses: {Wheel: 30}\n  speed: 20000\n",
    )
    assert found["speed_holds"] is False
    assert "The shaft bends too much at 'wheel'." in found["warnings"]


def test_a_restoration_that_does_not_last_never_pays(changed):
    found = changed("restoration", add="life: 20%\nper_year: 10\ninvestment: 500\n")
    assert (found["yearly_saving"], found["payback_years"]) == (approx(-1568.7), None)


def test_parts_that_are_already_scored(tmp_path):
    path = tmp_path / "parts.yaml"
    path.write_text("parts:\n  a: {quality: 0.3, price: 10}\n  b: {quality: 0.9, price: 20}\n")
    found = json.loads(printed(["spare-parts", str(path), "--json", "--plot", str(tmp_path / "chart.svg")]))
    assert [(row["part"], row["v1"]) for row in found["parts"]] == [("b", None), ("a", None)]


@pytest.mark.parametrize(
    ("command", "old", "new", "words"),
    [
        ("press-fit", "hub_diameter: 95", "hub_diameter: 45", "must exceed the joint's 50"),
        ("press-fit", "length:", "lenght:", "line 4.*Did you mean 'length'"),
        ("press-fit", "size: 50", "size: 50\nholes: h8", "is a shaft"),
        ("shaft", "diameter: 60, rough", "diameter: seat, rough", "line 13.*neither a diameter"),
        ("shaft", "grind: {section: bearing seat", "grind: {section: bearing", "line 16.*Did you mean"),
        ("shaft", "diameter: 55", "diameter: 65", "more than the new"),
        ("shaft", ", diameter: 59", "", "needs the 'diameter'"),
        ("shaft", "to: 220", "to: 200", "must reach every support and load"),
        ("locating", "along_base: {spacing: 160", "along_base: {spacing: 190", "more than the face"),
        ("spare-parts", "fineness: 8.7, ", "", "'fineness' is missing"),
        ("spare-parts", "  flow: {capacity: 2}\n", "", "no judgement compares"),
        ("effect", "20/26", "26/20", "less than or equal to 1"),
        ("effect", "drives: 20/26", "drive: 1", "Did you mean 'drives'"),
    ],
)
def test_a_faulty_file_is_named_with_its_cause(changed, command, old, new, words):
    with pytest.raises(InputError, match=f"input.yaml.*{words}"):
        changed(command, old, new)


@pytest.mark.parametrize(
    "command",
    [
        "key --torque 400 --diameter 50 --length 58 --key '14 9'",
        "key --torque 400 --diameter 50 --length 58 --allowed-shear 0",
        "keyway-gauges 50H8 12H9 --bore-gauge-um '6 4 5' --width-gauge-um '7.5 5 15' --radius 0.25",
        "bearing-offset --bore 60 --outer 110 --width 22",
        "shaft-size --torque -5 --stress 25",
        "bush 38H8/e8 --shrinkage-um 35 --range-um 32 --risk 2",
    ],
)
def test_options_that_cannot_be_used(command):
    with pytest.raises((CalculationError, InputError)):
        printed(shlex.split(command))


def test_an_option_says_that_it_forgets_an_earlier_repair(changed):
    seat = "diameter: 60, roughness: 0.8, fit: interference"
    found = changed("shaft", seat, seat + ", repair: {method: welded, kr: 0.6}")
    assert found["options"][0]["section_safety"] > found["sections"][2]["safety"]
    assert any(re.match("With 'grind'.*never been welded", warning) for warning in found["warnings"])


def test_locating_doubts_deviations_that_look_like_micrometres(changed):
    found = changed("locating", "width: 200h12", "width: 200 ±50")
    assert "200 ±50 are read as mm" in found["warnings"][0]
