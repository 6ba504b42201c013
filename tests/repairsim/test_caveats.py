"""The best setting by one metric is not passed off as a good choice."""

import pytest
from commands import repairsim_command
from queues import QUEUE
from studies import diagram, each, line, tasks, write

import repairsim

SORTING = """
run: {length: 10 d, warmup: 1 h, replications: 4}
arrivals: {Start: {every: 30 min}}
dimensions: {pin: {size: 50 ±0.02, arrives: "normal(50, 0.012)"}}
gauges: {caliper: {sigma: 0.004}}
tasks: {Check: {time: 1 min, inspects: {pin: caliper}}, Fit: {time: 1 min, cost: 100}}
gateways: {Read: {Fit: pin.ok, Scrap: otherwise}}
events: {Scrap: {scrap: true}}
scenarios: {jig: {tasks: {Check: {time: 2 min}}}}
"""
FLEET = """
run: {length: 30 d, warmup: 1 d, replications: 3}
resources: {fitter: {count: 1, cost: 100/h}}
arrivals: {Start: {fleet: 10, life: 100 h, downtime_cost: 1/h}}
tasks: {Fix: {time: 1 h, needs: fitter}}
"""
BAND = "tasks.Check.inspects.pin"


@pytest.fixture(scope="module")
def sorting(tmp_path_factory):
    ends = each("exclusiveGateway", "Read") + each("endEvent", "Scrap")
    xml = diagram("Start>Check>Read>Fit>End Read>Scrap", tasks("Check Fit"), ends)
    return repairsim.load(write(tmp_path_factory.mktemp("sorting"), xml, SORTING))


@pytest.mark.parametrize(
    ("vary", "metric", "words"),
    [
        ({BAND: ["{accept: 0}", "{accept: 0.019}"]}, "yearly_cost", "finishes fewer good units"),
        ({BAND: ["{accept: 0}", "{accept: -0.03}"]}, "good_throughput", "passes more bad parts at 'Check'"),
        ({"tasks.Fit.cost": [200, 300]}, "npv", "The base is better still"),
        ({"tasks.Fit.cost": [200, 300]}, "yearly_cost", "the base is better than the winner"),
        ("tasks.Fit.time=9 s, 2 min with tasks.Fit.cost=900, 100", "lead_time", "costs more than the base"),
        ("tasks.Fit.cost=99, 100 with investment=1e9, 0", "economic_effect", "different investments"),
    ],
)
def test_sweep_and_optimize_say_what_the_metric_hides(sorting, vary, metric, words):
    aim = {"minimize" if metric in ("yearly_cost", "lead_time") else "maximize": metric}
    for found in (
        repairsim.sweep(sorting, vary, metrics=metric, workers=1),
        repairsim.optimize(sorting, vary, **aim, replications=4, workers=1),
    ):
        assert words in "\n".join(found.warnings)


def test_a_rate_too_rare_to_be_seen_does_not_meet_a_constraint_by_luck(sorting):
    """With a gauge of 0.01 µm about 0.007 % are falsely accepted, and a run has 1,900 readings."""
    with pytest.raises(repairsim.InputError, match="none of the 1 settings"):
        vary, bound = {"gauges.caliper.sigma": 0.00001}, "false_accept:Check <= 0.001%"
        repairsim.optimize(sorting, vary, minimize="wip", subject_to=bound, replications=4, workers=1)


def test_a_price_can_be_varied_in_the_base_too(sorting):
    def effects(path):
        found = repairsim.sweep(sorting, {path: [100, 200]}, scenario="jig", workers=1)
        return found, list(found.summary.query("metric == 'economic_effect'")["mean"])

    (alone, own), (together, shared) = effects("tasks.Fit.cost"), effects("all.tasks.Fit.cost")
    assert own[1] < -1e6
    assert "The base keeps its own tasks.Fit.cost" in "\n".join(alone.warnings)
    assert shared == pytest.approx([0, 0], abs=1e-3)
    assert together.best is None


def test_cost_per_repair_does_not_choose_for_a_fleet(tmp_path):
    file, vary = write(tmp_path, line("Fix"), FLEET), ("--vary", "arrivals.Start.life=50 h, 200 h")
    assert "worst repair" in repairsim_command("optimize", file, *vary, "--minimize", "cost_per_unit").err
    said = repairsim_command("sweep", file, *vary, "--metric", "cost_per_unit").out
    assert "judge by" in said
    assert "Best" not in said


def test_the_downtime_of_a_growing_queue_is_no_yearly_figure(tmp_path):
    study = repairsim.load(write(tmp_path, line("Fix"), QUEUE + "economics: {unit_value: 5000}"))
    found = repairsim.sweep(study, {"resources.fitter.count": [2, 5]}, replications=2, workers=1)
    assert list(found.summary.query("metric == 'economic_effect'")["resources.fitter.count"]) == [5]


def test_a_log_does_not_replace_a_table_of_the_study(tmp_path):
    (table := tmp_path / "times.csv").write_text("time\n1\n2\n")
    file = write(tmp_path, line("Fix"), "tasks: {Fix: {time: {data: times.csv, unit: h}}}")
    assert "the study reads this file" in repairsim_command("run", file, "--log", table).err
    assert table.read_text() == "time\n1\n2\n"
