"""The optimiser against optima that are known without it."""

import json
import sys

import pytest
from commands import repairsim_command
from queues import QUEUE, yearly_cost
from scipy import integrate, stats
from studies import Outcome, diagram, element, line, tasks, write

import repairsim
from simulation.goals import Constraint, Metric
from simulation.metrics import Figure
from simulation.seeking.aims import Margin, Standing
from simulation.seeking.racing import confirm, race
from simulation.statistics import estimate

FITTERS = "resources.fitter.count"


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    return write(tmp_path_factory.mktemp("queue"), line("Fix"), QUEUE)


@pytest.fixture(scope="module")
def staffing(file):
    return repairsim.optimize(repairsim.load(file), f"{FITTERS}=2..9", minimize="yearly_cost", workers=1)


def test_the_best_staffing_of_a_queue(staffing):
    best = min(range(4, 10), key=yearly_cost)
    assert (staffing.best, staffing.ties) == ({FITTERS: str(best)}, [])
    cost = staffing.to_dict()["candidates"][0]["figures"][0]
    assert abs(cost["mean"] - yearly_cost(best)) < cost["high"] - cost["low"] < 0.05 * cost["mean"]


def test_losers_are_dropped_early_and_the_overloaded_do_not_count_as_cheap(staffing):
    found = {int(each["settings"][FITTERS]): each for each in staffing.to_dict()["candidates"]}
    assert (found[9]["replications"], found[9]["fresh"], found[9]["status"]) == (5, False, "worse")
    assert (found[5]["replications"], found[5]["fresh"]) == (20, True)
    assert found[2]["status"] == "leaves work undone"


def test_the_written_scenario_gives_the_confirmed_figures_on_the_fresh_seed(staffing, tmp_path):
    staffing.save(tmp_path / "out")
    study = write(tmp_path, line("Fix"), QUEUE + (tmp_path / "out" / "optimum.yaml").read_text())
    again = Outcome(repairsim.run(repairsim.load(study), 20, staffing.seed + 1, workers=1))
    confirmed = staffing.to_dict()["candidates"][0]["figures"][0]["mean"]
    assert again("yearly_cost", scenario="optimum") == pytest.approx(confirmed, rel=1e-12)


def test_a_constraint_moves_the_optimum(file):
    """The mean wait is 21 min with five fitters and 6 min with six."""
    options = ("--minimize", "yearly_cost", "--subject-to", "wait:Fix <= 12 min", "--replications", 8)
    ran = repairsim_command("optimize", file, "--vary", f"{FITTERS}=4..7", *options)
    assert "Best: fitter count = 6" in ran.out
    assert "infeasible" in ran.out


def test_the_best_guard_band_of_an_inspection(tmp_path):
    """A bad part that passes costs 20 times as much as a part that is turned down."""
    gates = element("exclusiveGateway", "Read") + element("exclusiveGateway", "Truly")
    arrows = "Start>Check>Read>Truly>End Read>Reject>End Truly>Claim>End"
    study = """
        run: {length: 30 d, warmup: 1 h}
        arrivals: {Start: {every: 10 min}}
        dimensions: {pin: {size: 50 ±0.02, arrives: "normal(50, 0.012)"}}
        gauges: {caliper: {sigma: 0.004}}
        tasks:
          Check: {time: 1 min, inspects: {pin: {gauge: caliper}}}
          Reject: {time: 1 min, cost: 100}
          Claim: {time: 1 min, cost: 2000}
        gateways:
          Read: {Truly: pin.ok, Reject: otherwise}
          Truly: {Claim: abs(pin.size - 50) > 0.02, End: otherwise}
    """

    def cost(band_um):
        def passes(x):
            return stats.norm.cdf(20 - band_um, x, 4) - stats.norm.cdf(band_um - 20, x, 4)

        claims = 2 * integrate.quad(lambda x: stats.norm.pdf(x, 0, 12) * passes(x), 20, 80)[0]
        return 2000 * claims + 100 * 2 * stats.norm.sf(20 - band_um, 0, (12**2 + 4**2) ** 0.5)

    loaded = repairsim.load(write(tmp_path, diagram(arrows, tasks("Check Reject Claim"), gates), study))
    vary = "tasks.Check.inspects.pin.accept=0..0.012 step 0.002"
    found = repairsim.optimize(loaded, vary, minimize="cost_per_unit", workers=1)
    best_um = min(range(0, 13, 2), key=cost)
    assert 0 < best_um < 12
    assert [float(value) for value in found.best.values()] == [best_um / 1000]
    assert found.to_dict()["candidates"][0]["figures"][0]["mean"] == pytest.approx(cost(best_um), rel=0.03)


def test_a_large_space_is_searched(tmp_path):
    """The cost has no chance in it: 12 / time for speed and 3 · time for waiting are least at 2 h."""
    study = """
        run: {length: 10 d, warmup: 1 d}
        resources: {fitter: {count: 1, cost: 1/h}}
        arrivals: {Start: {every: 1 h, downtime_cost: 3/h}}
        tasks: {Fix: {time: 1 h, needs: fitter}}
    """
    hours = [n / 2 for n in range(1, 13)]
    speeds = f"tasks.Fix.time=0.5 h..6 h step 0.5 with tasks.Fix.cost={', '.join(str(12 / h) for h in hours)}"
    loaded = repairsim.load(write(tmp_path, line("Fix"), study))
    found = repairsim.optimize(
        loaded, [speeds, f"{FITTERS}=1..30"], minimize="yearly_cost", trials=90, replications=2, workers=1
    )
    assert (found.best["tasks.Fix.time"], found.best[FITTERS]) == ("2 h", "2")
    assert any("of the 360 combinations were tried" in warning for warning in found.warnings)


def test_equal_settings_are_called_a_tie(file):
    vary = ("--vary", "tasks.Fix.time=exponential(2 h); gamma(2 h, 2 h); 2.9 h")
    ran = repairsim_command("optimize", file, *vary, "--minimize", "lead_time", "--json", "--replications", 6)
    found = json.loads(ran.out)
    leading = {each["tasks.Fix.time"] for each in (found["best"], *found["ties"])}
    assert leading == {"exponential(2 h)", "gamma(2 h, 2 h)"}


def standing(gains, waits=()):
    bound = Constraint(Metric("wip"), -1, "1")
    return Standing(
        gains, [Margin(bound, Figure("wip", "", "units"), 1, list(waits), estimate(waits))] if waits else []
    )


def test_fresh_seeds_overrule_the_search_only_when_they_are_sure():
    first = standing([1, 2, 3, 4])
    assert confirm("ab", {"a": first, "b": standing([2, 1, 4, 4])}).winner == "a"
    assert confirm("ab", {"a": first, "b": standing([2, 3.1, 4, 5.1])}).winner == "b"


def test_a_doubtfully_feasible_leader_knocks_out_nobody():
    standings = {"bold": standing([9] * 5, [0.5, 1.4, 0.6, 1.3, 0.9]), "safe": standing([1] * 5, [0.2] * 5)}
    assert race(standings, lambda names, _: {n: standings[n] for n in names}, 5)[0] == ["bold", "safe"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (
            ["--minimize", "wip", "--subject-to", "lead_time <= 1 h"],
            "The nearest is 'fitter count = 5', with",
        ),
        (["--minimize", "wip", "--subject-to", "lead_time = 1 h"], "not a constraint"),
        (["--minimize", "wip", "--subject-to", "lead_time <= 5"], "unit"),
        (["--minimize", "availability"], "gives no availability"),
        (["--minimize", "wait"], "needs an element"),
        (["--minimize", "wip", "--maximize", "npv"], "one objective"),
        (["--minimize", "wip", "--vary", "tasks.Fix.cost=1..999"], "needs the 'search' extra"),
    ],
)
def test_refusals(file, options, words, monkeypatch):
    monkeypatch.setitem(sys.modules, "optuna", None)
    ran = repairsim_command("optimize", file, "--vary", f"{FITTERS}=4..5", "--replications", 2, *options)
    assert (ran.status, ran.out) == (2, "")
    assert words in ran.err
