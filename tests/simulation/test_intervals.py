"""Intervals hold known answers about 95 times in 100, also when replications are added on the way."""

import pytest
from queues import QUEUE, mmc_number
from scipy import stats
from studies import Outcome, line, simulate, write

import repairsim
from simulation.goals import BETTER

SHORT = """
run: {length: 150 h, warmup: 30 h}
resources: {fitter: 5}
tasks: {Fix: {time: exponential(3 h), needs: fitter}}
scenarios: {jig: {tasks: {Fix: {time: exponential(2 h)}}}}
"""
SEEDS = 150


def about_95_in_100(hits, trials=SEEDS):
    """Outside these counts, true 95 % intervals would fall once in 500 sets of seeds."""
    low, high = stats.binom.interval(0.998, trials, 0.95)
    return low <= hits <= high


def covers(row, value):
    return row["low"] <= value <= row["high"]


def test_coverage_of_means_and_of_paired_differences(tmp_path):
    study = repairsim.load(write(tmp_path, line("Fix"), SHORT))
    runs = [Outcome(repairsim.run(study, 5, seed, workers=1)) for seed in range(SEEDS)]
    known = {("throughput", ""): 24, ("utilisation", "fitter"): 0.6, ("wip", ""): mmc_number(3, 5)}
    for figure, value in known.items():
        assert about_95_in_100(sum(covers(run.rows["base", *figure], value) for run in runs)), figure
    change = mmc_number(2, 5) - mmc_number(3, 5)
    assert about_95_in_100(sum(covers(run.differences["jig", "wip", ""], change) for run in runs))


def test_coverage_when_a_precision_decides_the_number_of_replications(tmp_path):
    study = repairsim.load(write(tmp_path, line("Fix"), SHORT.split("scenarios")[0]))
    runs = [repairsim.run(study, seed=seed, workers=1, precision="wip=8%") for seed in range(80)]
    rows = [Outcome(run).rows["base", "wip", ""] for run in runs]
    assert all(row["high"] - row["mean"] <= 0.08 * row["mean"] for row in rows)
    assert len({run.replications for run in runs}) > 5
    assert about_95_in_100(sum(covers(row, mmc_number(3, 5)) for row in rows), len(rows))


def test_a_precise_run_is_the_plain_run_of_that_length(tmp_path):
    study = repairsim.load(write(tmp_path, line("Fix"), SHORT))
    precise = repairsim.run(study, workers=1, precision="5%")
    assert precise.replications > 10
    assert precise.summary.equals(repairsim.run(study, precise.replications, workers=1).summary)


def test_the_cap_is_reported(tmp_path):
    found = simulate(tmp_path, line("Fix"), SHORT, precision="0.1%", max_replications=12)
    assert found.results.replications == 12
    assert "0.1 % was not reached for lead_time in 'jig' at the cap of 12" in found.warnings


@pytest.mark.parametrize(
    ("precision", "words"), [("0", "between 0"), ("tight", "tight"), ("wop=2%", "'wip'")]
)
def test_a_precision_that_cannot_be(tmp_path, precision, words):
    with pytest.raises(repairsim.InputError, match=words):
        simulate(tmp_path, line("Fix"), SHORT, precision=precision)


def test_a_defect_that_was_never_seen_still_has_an_interval(tmp_path):
    study = """
        run: {length: 500 h, warmup: 1.5 h, replications: 4}
        arrivals: {Start: {every: 1 h}}
        dimensions: {pin: {size: 50h9}}
        tasks: {Turn: {time: 1 min, makes: {pin: {cp: 2}}}}
    """
    row = simulate(tmp_path, line("Turn"), study).rows["base", "defect_rate", "Turn"]
    assert (row["mean"], row["high"]) == (0, pytest.approx(1 - 0.025 ** (1 / 2000), rel=0.01))


def test_the_suggested_warmup_lets_the_shop_fill(tmp_path):
    study = "run: {length: 100 d, warmup: %s, replications: 5}\ntasks: {Dry: {time: 10 d}}"
    hasty, patient = (simulate(tmp_path, line("Dry"), study % warmup) for warmup in ("0 h", "15 d"))
    assert 10 * 24 <= hasty("suggested_warmup") <= 20 * 24
    assert "warm-up" in hasty.warnings
    assert "warm-up" not in patient.warnings


def test_every_metric_of_a_replication_can_be_sought(tmp_path):
    found = simulate(tmp_path, line("Fix"), QUEUE + "scenarios: {new: {investment: 1}}", replications=2)
    assert {metric for _, metric, _ in found.rows} - set(BETTER) <= {"suggested_warmup", "payback"}


def test_a_rare_rate_of_several_inspections_together_is_not_certain(tmp_path):
    study = """
run: {length: 10 d, warmup: 1 d, replications: 3}
dimensions:
  a: {size: 50h9, arrives: "normal(49.969, 0.007)"}
  b: {size: 50h9, arrives: "normal(49.969, 0.007)"}
gauges: {g: {sigma: 0.001}}
tasks: {A: {time: 1 min, inspects: {a: {gauge: g}, b: {gauge: g}}}}
"""
    rows = simulate(tmp_path, line("A"), study).rows
    both, one = (rows["base", "defect_rate", name] for name in ("A", "A: a"))
    assert both["mean"] == 0
    assert both["high"] == pytest.approx(one["high"] / 2, rel=0.01)
