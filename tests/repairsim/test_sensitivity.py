"""Tornado figures and break-even values, against closed forms."""

import pytest
from commands import repairsim_command
from queues import QUEUE, mmc_number
from studies import diagram, each, line, tasks, write

import repairsim
from repairsim.marks import Marked
from repairsim.whatif.levers import lever_of

SCENARIOS = "scenarios: {five: {resources: {fitter: {count: 5}}}, six: {resources: {fitter: {count: 6}}}}\n"
STEADY = """
run: {length: 20 d, warmup: 1 d, replications: 2}
resources: {fitter: {count: assumed 4}}
arrivals: {Start: {every: 1 h, downtime_cost: 100/h}}
tasks: {Fix: {time: 3 h, needs: fitter}}
scenarios:
  jig: {tasks: {Fix: {time: assumed 1 h, cost: assumed 80}}}
"""


@pytest.fixture(scope="module")
def found(tmp_path_factory):
    file = write(tmp_path_factory.mktemp("queue"), line("Fix"), QUEUE + SCENARIOS)
    return repairsim.sensitivity(repairsim.load(file), replications=20, workers=1)


def test_the_tornado_ranks_by_the_change_in_the_leaders_effect(found):
    table, saved = found.summary, mmc_number(3, 4) - mmc_number(3, 5)
    assert list(table.tried) == ["800/h", "1200/h", "320/h", "480/h"]
    assert list(table["mean"][:2]) == pytest.approx([-200 * 8760 * saved, 200 * 8760 * saved], rel=0.25)
    assert list(table["mean"][2:]) == pytest.approx([80 * 8760, -80 * 8760], rel=0.01)
    assert len(found.chart().axes[0].patches) == 4


@pytest.mark.parametrize(("rival", "fewer"), [("base", 4), ("six", 5)])
def test_the_wage_at_which_five_fitters_stop_being_best(found, rival, fewer):
    exact = 1000 * (mmc_number(3, fewer) - mmc_number(3, fewer + 1))
    (turn,) = found.break_evens.query(
        "then_best == @rival and assumption.str.contains('fitter')"
    ).itertuples()
    at, low, high = (float(each.removesuffix("/h")) for each in (turn.break_even, turn.low, turn.high))
    assert low < at < high
    assert abs(at - exact) < high - low < 0.6 * exact


def test_break_evens_without_chance_are_exact(tmp_path):
    """The jig saves 2 h at 100/h and costs 80, so it is level at 2.2 h, or at a cost of 200."""
    study = repairsim.load(write(tmp_path, line("Fix"), STEADY))
    turns = repairsim.sensitivity(study, workers=1).break_evens
    assert dict(zip(turns.value, turns.break_even, strict=True)) == {"1 h": "2.2 h", "80": "200"}


def test_the_command_says_what_to_measure(tmp_path):
    ran = repairsim_command("sensitivity", write(tmp_path, line("Fix"), STEADY), "--out", tmp_path / "out")
    assert "Measure first: tasks > Fix > time" in ran.out.replace("scenarios > jig > ", "")
    assert {"tornado.png", "break_evens.csv", "report.html"} <= {p.name for p in (tmp_path / "out").iterdir()}


@pytest.mark.parametrize(
    ("key", "value", "doubled"),
    [
        (("tasks", "Fix", "time"), "triangular(1 h, 90 min, 3 h)", "triangular(2 h, 180 min, 6 h)"),
        (("tasks", "Fix", "time"), "1 h 30 min", "3 h"),
        (("arrivals", "In", "life"), "weibull(9000 h, 2.1)", "weibull(18000 h, 2.1)"),
        (("dimensions", "pin", "arrives"), "normal(49.98, 0.01)", "normal(49.98, 0.02)"),
        (("tasks", "Turn", "makes", "pin"), "uniform(49.9, 50.1)", "uniform(49.8, 50.2)"),
        (("economics", "social_charges"), "30%", "60%"),
        (("dimensions", "pin", "size"), "50h9", None),
        (("calendars", "day", "mon-fri"), "08:00-17:00", None),
    ],
)
def test_how_a_figure_is_doubled(key, value, doubled):
    lever = lever_of(Marked(key, value, "assumed"))
    assert (lever and lever.scaled(2)) == doubled


@pytest.mark.parametrize(
    ("study", "options", "words"),
    [
        (STEADY.replace("assumed ", ""), [], "marks no figure as assumed"),
        (STEADY, ["--only", "fiter"], "Did you mean 'fitter'"),
        (STEADY, ["--swing", "200%"], "swing cannot be"),
    ],
)
def test_refusals(tmp_path, study, options, words):
    ran = repairsim_command("sensitivity", write(tmp_path, line("Fix"), study), *options)
    assert ran.status == 2
    assert words in ran.err


def turns_of(folder, study, xml=None):
    found = repairsim.sensitivity(repairsim.load(write(folder, xml or line("Fix"), study)), workers=1)
    return {turn.assumption: turn for turn in found.break_evens.itertuples()}


@pytest.mark.parametrize("hours", [3.5, 1.5])
def test_a_leader_that_stops_keeping_up_stops_leading(tmp_path, hours):
    """Two fitters can do a unit every 2 h only while it takes less than 4 h."""
    study = f"""
        run: {{length: 60 d, warmup: 1 d, replications: 2}}
        resources: {{fitter: {{count: 9, cost: 500/h}}}}
        arrivals: {{Start: {{every: 2 h}}}}
        tasks: {{Fix: {{time: assumed {hours} h, needs: fitter}}}}
        scenarios: {{two: {{resources: {{fitter: {{count: 2}}}}}}}}
    """
    (turn,) = turns_of(tmp_path, study).values()
    assert (turn.overloaded, turn.then_best) == (True, "base")
    assert turn.multiple * hours == pytest.approx(4.1, abs=0.13)


def test_each_scenario_has_its_own_figure_and_a_far_reversal_is_found(tmp_path):
    study = """
        run: {length: 10 d, warmup: 1 d, replications: 2}
        arrivals: {Start: {every: 1 h}}
        tasks: {Fix: {time: 30 min, cost: {parts: 100}}}
        scenarios:
          a: {tasks: {Fix: {cost: {oil: assumed 10, parts: 0}}}}
          b: {tasks: {Fix: {cost: {oil: assumed 10, parts: 25}}}}
    """
    turns = turns_of(tmp_path, study)
    assert {place: (turn.break_even, turn.then_best) for place, turn in turns.items()} == {
        "scenarios > a > tasks > Fix > cost > oil": ("35", "b")
    }


def test_the_other_shares_make_room_for_an_assumed_one(tmp_path):
    xml = diagram("Start>Fix>Good>End Good>Mend>End", tasks("Fix Mend"), each("exclusiveGateway", "Good"))
    study = """
        arrivals: {Start: {every: 1 h}}
        tasks: {Fix: {time: 1 min}, Mend: {time: 1 min, cost: 100}}
        gateways: {Good: {End: 80%, Mend: 20%}}
        scenarios: {jig: {gateways: {Good: {End: 90%, Mend: assumed 10%}}}}
    """
    (turn,) = turns_of(tmp_path, study, xml).values()
    assert turn.multiple == pytest.approx(2, abs=0.1)


def test_no_all_clear_is_given_for_what_could_not_be_tried(tmp_path):
    safe = STEADY.replace("assumed 4", "4").replace("assumed 1 h", "1 h").replace("assumed 80", "assumed 8")
    assert (
        "It also leads with each" in repairsim_command("sensitivity", write(tmp_path, line("Fix"), safe)).out
    )
    shifts = "calendars: {day: {mon-fri: assumed 08:00-17:00}}"
    assert "not every" in repairsim_command("sensitivity", write(tmp_path, line("Fix"), safe + shifts)).out
