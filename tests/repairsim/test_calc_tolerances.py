import json
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from typer.testing import CliRunner

from calculations import CalculationError
from calculations.gauges import risks
from calculations.laws import Lognormal, Normal
from processmodel.errors import InputError
from repairsim.calc import app

DOCS = Path(__file__).resolve().parents[2] / "docs"
PAGES = "".join((DOCS / name).read_text(encoding="utf-8") for name in ("tolerances.md", "assembly.md"))
EXAMPLES = dict(re.findall(r"```console\n\$ repairsim calc ([^\n]*)\n(.*?)```", PAGES, re.DOTALL))
WITHOUT_CHART = ("limits", "instrument", "gauge-cost")


@pytest.fixture(autouse=True)
def beside_the_examples(monkeypatch):
    monkeypatch.chdir(DOCS / "examples")


def run(command, *more):
    arguments = [*shlex.split(command), *map(str, more)]
    result = CliRunner().invoke(app, arguments, env={"COLUMNS": "100"}, catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


def answer(command, *more):
    return json.loads(run(command, *more, "--json"))


def saved(folder, text, name="input.yaml"):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


@pytest.mark.parametrize("command", EXAMPLES)
def test_the_docs_show_what_the_command_prints(command):
    assert run(command).split() == EXAMPLES[command].split()


@pytest.mark.parametrize("command", EXAMPLES)
def test_json_stays_alone_on_standard_output_beside_a_chart(command, tmp_path):
    chart = () if command.startswith(WITHOUT_CHART) else ("--plot", tmp_path / "chart.svg")
    assert isinstance(answer(command, *chart)["warnings"], list)
    assert [b"<svg" in path.read_bytes() for path in tmp_path.iterdir()] == [True] * bool(chart)


def test_a_clearance_fit_speaks_of_clearance():
    assert answer("fit 14D10/h9")["clearance_um"] == [50, 163]


def test_deviations_in_micrometres_give_the_same_answer_as_sizes(tmp_path):
    lines = Path("readings.csv").read_text(encoding="utf-8").splitlines()[2:]
    deviations = "\n".join(f"{1000 * (float(line.split(',')[1]) - 50):.0f}" for line in lines)
    path = saved(tmp_path, f"Отклонение, мкм\n{deviations}", "bores.csv")
    as_sizes = answer("scatter 50H8 --data readings.csv --column bore")
    assert answer("scatter 50H8 --deviations --data", path) == as_sizes | {"warnings": []}
    with pytest.raises(InputError, match="--deviations"):
        run("scatter 50H8 --data", path)


def test_a_joint_from_readings_has_an_interval():
    result = answer("joint 50H8/h9 --data readings.csv --hole-column bore --shaft-column shaft")
    low, high = result["defective_interval"]
    assert low < result["defective"] < high


def test_a_one_sided_limit_and_its_guard_band():
    result = answer("gauge --high 2 --law 'gamma(1, 0.5)' --sigma 0,25 --target 0.1%")
    assert result["accept_mm"] == [None, pytest.approx(1.6718288)]


def test_losses_of_a_gauge_from_its_error(tmp_path):
    path = saved(tmp_path, re.search(r"```yaml\n(parts:.*?)```", PAGES, re.DOTALL)[1])
    risk = risks(Normal(99.93, 0.04), 0.01, (99.86, 100))
    expected = 2000 * (5000 * risk.false_accept + 1500 * risk.false_reject)
    assert answer("gauge-cost", path)["gauges"][0]["losses"] == pytest.approx(expected)


def test_worn_bearings_give_a_share_of_leaks(tmp_path):
    text = Path("seal-chain.yaml").read_text(encoding="utf-8")
    path = saved(tmp_path, text.replace("0.036}", "0.036, law: 'lognormal(0.08, 0.03)'}"))
    result = answer("misalignment", path)
    expected = Lognormal(0.08, 0.03).above(result["links"][3]["leak_value_mm"])
    assert result["units_past_limit"] == pytest.approx(expected, abs=1e-5)


def test_a_law_of_wear_is_shared_out_among_the_sizes():
    result = answer("repair-sizes 50H7/h7 --sizes '49.5 49.75' --wear 'uniform(0, 0.5)' --allowance 0.1")
    assert [row["share"] for row in result["worn_parts"]] == pytest.approx([0.3, 0.5, 0.2])
    assert any("49.75 +0.025/0" in warning for warning in result["warnings"])


def test_a_special_mate_makes_up_for_another_size_range():
    result = answer("repair-sizes 52H7/u7 --sizes 50")
    assert [row["interference_um"] for row in result["kits"]] == [[57, 117], [57, 117]]
    assert any("50 +0.013/-0.022" in warning for warning in result["warnings"])


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("fit 50H8/q8", "not an ISO 286 class"),
        ("fit --hole 50H8", "both --hole and --shaft"),
        ("scatter 50H8 --law 'normal(50, 0.01)' --cp 1", "cannot be used together"),
        ("scatter 50H8 --column bore", "--data"),
        ("scatter 50H8 --law 'norml(50, 0.01)'", "Did you mean 'normal'"),
        ("scatter 50H8 --data readings.csv --column bore --unit um", "header says mm"),
        ("joint 50H8/u8 --interference '0.1 0.05'", "not a range"),
        ("gauge --sigma 0.01", "size is missing"),
        ("gauge 50h9 --sigma 0.01 --low 51", "must not be above"),
        ("instrument 50H8 --permitted-um -1", "above zero"),
        ("instrument 50H8 --form", "--permitted-um"),
        ("repair-sizes 50H7/h7 --sizes 49.5 --wear 0.1", "--allowance"),
        ("selective 50H7/h7 --groups 0", "number of groups"),
    ],
)
def test_bad_options_say_why(command, cause):
    with pytest.raises((CalculationError, InputError), match=cause):
        run(command)


@pytest.mark.parametrize(
    ("command", "text", "message"),
    [
        ("chain", "links:\n  a: {size: 5h7, ratio: 1}\n  b: {size: 5q7, ratio: 1}", "line 3.*ISO 286"),
        ("chain", "links:\n  a: {size: 5h7}", "line 2.*'ratio' is missing"),
        ("chain", "links:\n  a: {size: 5h7, ratio: 0}", "input.yaml.*other than zero"),
        ("shims", "links:\n  a: {size: 5h7, ratio: 1}", "what shims must do"),
        (
            "shims",
            "required: [0, 1]\nlinks:\n  shim: {size: 5h7, ratio: 1}\nshims: {link: shym}",
            "line 4.*'shim'",
        ),
        ("misalignment", "limit: 0.1\nlinks:\n  a: {hole: 50H7}", "line 3.*exactly one source"),
        ("gauge-cost", "gauges:\n  a: {measuring: 1, sigma: 0.01}", "line 2.*'parts'"),
    ],
)
def test_a_fault_in_a_file_is_given_its_place(tmp_path, command, text, message):
    with pytest.raises(InputError, match=message):
        run(command, saved(tmp_path, text))


def test_listing_the_commands_imports_nothing_heavy():
    code = "import sys, repairsim.calc; print({'numpy', 'scipy', 'matplotlib', 'pandas'} & set(sys.modules))"
    assert (
        subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout.strip() == "set()"
    )


GAUGE_FILE = (
    "parts: {limits: %s, law: 'normal(99.93, 0.04)', per_year: 9, false_accept_cost: 5, false_reject_cost: 1}"
    "\ngauges: {caliper: {measuring: 1, sigma: %s}}"
)


@pytest.mark.parametrize(
    ("command", "text", "words"),
    [
        ("gauge-cost", GAUGE_FILE % ("100h10", 10), "'caliper'.*wider than the whole tolerance"),
        ("gauge-cost", GAUGE_FILE % ("100 0/-87", 0.01), "100 0/-87 are read as mm"),
        ("chain", "required: 0 ±250\nlinks: {a: {size: 0 ±0.4, ratio: 1}}", "250 is read as mm"),
        ("chain", "required: 50 ±25\nlinks: {a: {size: 50 ±0.04, ratio: 1}}", "25 is read as mm"),
        ("misalignment", "limit: 0.1\nlinks: {a: {hole: 85 +22, shaft: 85k5}}", r"85 \+22/0 are read as mm"),
        ("misalignment", "limit: 0.1\nlinks: {a: {tolerance: 0.03, law: 'normal(80, 9)'}}", "80 is read as"),
    ],
)
def test_micrometres_typed_for_millimetres_in_a_file_are_doubted(tmp_path, command, text, words):
    assert re.search(words, "\n".join(answer(command, saved(tmp_path, text))["warnings"]))
