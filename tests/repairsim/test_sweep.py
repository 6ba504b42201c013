"""Sweeps: their values, tables and refusals."""

import csv
import json

import pytest
from commands import repairsim_command
from queues import QUEUE, mmc_number
from studies import line, write

import repairsim
from repairsim.whatif.values import values_of

FITTERS = "resources.fitter.count"
FITTING = """
run: {length: 20 d, warmup: 1 d, replications: 4}
dimensions: {pin: {size: 50h9}, bush: {size: 50H9}}
gauges: {caliper: {sigma: 0.01}, micrometer: {sigma: 0.002}}
joints: {seat: {hole: bush, shaft: pin, clearance: [0.041, 0.083]}}
stock: {bush: {dimension: bush, initial: 400, reorder_at: 200, order: 200, lead_time: 1 h, cost: 10}}
arrivals: {Start: {every: 10 min}}
tasks:
  Turn: {time: 1 min, makes: {pin: {cp: 1}}, inspects: {pin: {gauge: caliper}}}
  Fit: {time: 1 min, takes: {bush: 1}}
"""


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    return write(tmp_path_factory.mktemp("queue"), line("Fix"), QUEUE)


@pytest.fixture(scope="module")
def fitting(tmp_path_factory):
    return repairsim.load(write(tmp_path_factory.mktemp("fit"), line("Turn Fit"), FITTING))


def means(sweep, metric, element=""):
    table = sweep.summary
    return list(table[(table.metric == metric) & (table.element == element)]["mean"])


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("2..5", ["2", "3", "4", "5"]),
        ("0..0.3 step 0.1", ["0", "0.1", "0.2", "0.3"]),
        ("-0.01..0.01 step 0.01", ["-0.01", "0", "0.01"]),
        ("10..30 min step 10", ["10 min", "20 min", "30 min"]),
        ("50H7/k6, 50H8/u8", ["50H7/k6", "50H8/u8"]),
        ("normal(1 h, 5 min), 2 h", ["normal(1 h, 5 min)", "2 h"]),
        ("1,5 h; 2,5 h", ["1,5 h", "2,5 h"]),
    ],
)
def test_values(text, values):
    assert values_of(text) == values


def test_each_point_is_the_run_with_that_setting(file):
    sweep = repairsim.sweep(repairsim.load(file), {FITTERS: range(4, 7)}, replications=3, workers=1)
    for count in (4, 5, 6):
        alone = repairsim.run(repairsim.load(file, settings=[f"{FITTERS}={count}"]), 3, workers=1).summary
        swept = sweep.summary[sweep.summary[FITTERS] == count].merge(alone, on=["metric", "element"])
        assert len(swept) == len(alone) > 10
        assert list(swept.mean_x) == list(swept.mean_y)


def test_staffing_follows_the_closed_form_and_overload_cannot_win(file):
    sweep = repairsim.sweep(repairsim.load(file), f"{FITTERS}=2,5,6", metrics="cost_per_unit", workers=1)
    assert means(sweep, "wip")[1:] == pytest.approx([mmc_number(3, 5), mmc_number(3, 6)], rel=0.05)
    assert [point["overloaded"] for point in sweep.to_dict()["points"]] == [True, False, False]
    assert sweep.best == {FITTERS: "5"}


def test_grades_and_gauges_are_varied_together(fitting):
    vary = ["tasks.Turn.makes.pin.size=50h8..50h10", "tasks.Turn.inspects.pin.gauge=caliper,micrometer"]
    sweep = repairsim.sweep(fitting, vary, metrics="false_reject:Turn", workers=1)
    defects = means(sweep, "defect_rate_calculated", "Turn")
    # h10 is 100 µm wide about −50 µm, so the 62 µm of h9 end 0.72 σ below its mean.
    assert defects[4:] == pytest.approx([0.2358 + 0.00135] * 2, abs=1e-4)
    rejects = means(sweep, "false_reject", "Turn")
    assert all(coarse > fine for coarse, fine in zip(rejects[::2], rejects[1::2], strict=True))
    assert sweep.chart("heat_map").axes[0].images[0].get_array().shape == (2, 3)


def test_more_groups_narrow_the_fit(fitting):
    sweep = repairsim.sweep(fitting, "stock.bush.groups=1..3", metrics="defect_rate:seat", workers=1)
    one, two, three = means(sweep, "defect_rate", "seat")
    # Unsorted, the clearance is 62 ± 14.6 µm. Three groups hold it within 62 ± 20.7 µm, but for stray pins.
    assert one == pytest.approx(0.149, abs=0.01)
    assert one > two > 0.002 > three


@pytest.mark.parametrize(
    ("setting", "cause"),
    [
        ("stock.bush.groups=0", "cannot be 0 groups"),
        ("stock.bush.groups=50", "fewer groups"),
        ("stock.bush.groups={a: {size: 50H9}}", "groups > a: .when. is missing"),
    ],
)
def test_groups_that_cannot_be(tmp_path, setting, cause):
    with pytest.raises(repairsim.InputError, match=cause):
        repairsim.load(write(tmp_path, line("Turn Fit"), FITTING), settings=[setting])


def test_prices_share_their_replications_and_still_count(file, tmp_path):
    study = repairsim.load(file)
    sweep = repairsim.sweep(study, "resources.fitter.cost=400/h, 500/h", replications=2, cache=tmp_path)
    cheap, dear = means(sweep, "yearly_cost")
    assert dear - cheap == pytest.approx(4 * 100 * 8760)
    assert len(list(tmp_path.iterdir())) == 2


def test_values_move_in_step_and_an_investment_is_ranked_by_npv(file):
    vary = f"{FITTERS}=5,6 with investment=1e9,0"
    sweep = repairsim.sweep(repairsim.load(file), vary, replications=5, workers=1)
    assert sweep.to_dict()["best"] == {"scenario": "fitter count = 6", "metric": "npv", "ties": []}


def test_a_value_that_changes_nothing_is_pointed_out(fitting):
    sweep = repairsim.sweep(fitting, "gauges.micrometer.sigma=0.001,0.002", replications=2, workers=1)
    assert any("changed no figure at all" in warning for warning in sweep.warnings)


def test_the_command_writes_a_tidy_table_and_charts(file, tmp_path):
    vary = ("--vary", f"{FITTERS}=4..5", "--vary", "tasks.Fix.time=2 h, 3 h")
    ran = repairsim_command("sweep", file, *vary, "--replications", 3, "--out", tmp_path, "--json")
    with (tmp_path / "summary.csv").open(encoding="utf-8-sig") as table:
        rows = list(csv.DictReader(table))
    assert list(rows[0])[:4] == [FITTERS, "tasks.Fix.time", "scenario", "metric"]
    assert [float(row["mean"]) for row in rows] == [row["mean"] for row in json.loads(ran.out)["results"]]
    assert {"report.html", "curve.svg", "heat_map.png", "results.xlsx"} <= {
        p.name for p in tmp_path.iterdir()
    }


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--vary", "resources.fiter.count=2..3"], "Did you mean 'fitter'"),
        (["--vary", "tasks.Fax.time=1 h, 2 h"], "Did you mean 'Fix'"),
        (["--vary", "tasks.Fix.tme=1 h, 2 h"], "unknown key 'tme'"),
        (["--vary", f"{FITTERS}=5..2"], "is empty"),
        (["--vary", f"{FITTERS}="], "no values are given"),
        (["--vary", f"{FITTERS}=1..5 step 0"], "is empty"),
        (["--vary", f"{FITTERS}=1..1000000000"], "1,000,000,000 values"),
        (["--vary", f"{FITTERS}=1..999", "--vary", "tasks.Fix.cost=1..999"], "998,001 combinations"),
        (["--vary", f"{FITTERS}=4,5 with tasks.Fix.cost=1"], "must be as many"),
        (["--vary", "tasks.Fix.cost=0,5..1,5"], "mark decimals"),
        (["--vary", "run.length=1 d, 2 d"], "cannot be varied"),
        (["--vary", f"{FITTERS}=4,5", "--metric", "leadtime"], "Did you mean 'lead_time'"),
        (["--vary", f"{FITTERS}=4,5", "--scenario", "nine"], "nine"),
        ([], "nothing is varied"),
    ],
)
def test_refusals(file, options, words):
    ran = repairsim_command("sweep", file, *options)
    assert (ran.status, ran.out) == (2, "")
    assert words in ran.err
