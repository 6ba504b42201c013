"""Public files run with their own parameters. Each expected figure is worked out from the file's XML."""

from statistics import NormalDist

import pytest
from studies import Outcome

import bpmn
import repairsim
from processmodel.visits import expected_visits
from processmodel.wiring import Wiring


def means(path, *settings, replications):
    results = repairsim.run(repairsim.load(path, settings=settings), replications=replications, workers=1)
    return {(row.scenario, row.metric, row.element): row.mean for row in results.summary.itertuples()}


@pytest.mark.parametrize(
    ("name", "units", "metric", "element", "expected"),
    [
        ("timer_with_task", 5, "lead_time", "", (1800 + 900) / 3600),
        ("Control_flow_optimization_test", 1000, "lead_time", "", (600 + 1200 + 5100) / 3600),
        ("Credit_Application_Simulation", 2000, "visits", "Assess application", 1 / (1 - 0.2 * 0.2)),
        ("LoanApp_simplified", 1000, "visits", "Approve application", 0.6 * 0.4),
        ("PurchasingExampleQBP", 98, "visits", "Create Purchase Requisition", 1),
        ("stock_replenishment", 10, "share", "Request processed", 1),
    ],
)
def test_qbp_units_all_finish(shared, name, units, metric, element, expected):
    found = means(shared / "corpus" / "qbp" / f"{name}.bpmn", replications=10)
    assert found["base", "completed", ""] == units
    assert found["base", metric, element] == pytest.approx(expected, rel=0.03)


def visits(path, scenario):
    """By name, from the flow equations of the file's own shares."""
    data = path.read_bytes()
    wiring = Wiring(model := bpmn.read(data, path.name))
    study = bpmn.embedded(data, model).study
    events = (study["scenarios"][scenario] if scenario != "base" else study).get("events", {})
    given = {
        id: events.get(id, {}).get("share", "0%") for id, n in model.nodes.items() if wiring.is_handler(n)
    }
    given |= {id: share for branches in study["gateways"].values() for id, share in branches.items()}
    shares = {id: float(share.removesuffix("%")) / 100 for id, share in given.items()}
    counts = expected_visits(wiring, wiring.entries[0], shares, {})
    return {model.nodes[id].name: count for id, count in counts.items()}


# The mean of normal(2, 1) cut at 1: rounded up in version 1, to the nearest in version 2.
@pytest.mark.parametrize(("version", "issues"), [("1", 2.8), ("2", 2.27)])
def test_car_repair(shared, version, issues):
    (path,) = shared.glob(f"corpus/bpsim/car-repair-*v{version}*")
    found = Outcome(repairsim.run(repairsim.load(path), replications=100, workers=1))
    assert found("completed") == pytest.approx(60 * 60 / 24, abs=1)
    for scenario, metric, name, expected, room in (
        ("base", "share", "Initial Estimate Not Accepted", 1 / 3, 0.04),
        ("base", "visits", "Repair Issue", 2 / 3 * issues / (1 - 0.25 / 0.75), 0.04),
        ("Scenario 2: Main and Secondary paths", "share", "Repairs Aborted", 2 / 3 * 0.05, 0.15),
    ):
        assert visits(path, scenario)[name] == pytest.approx(expected, rel=0.005)
        assert found(metric, name, scenario) == pytest.approx(expected, rel=room)


@pytest.mark.parametrize("version", ["1.0", "2.0.0"])
def test_loan(shared, version):
    found = means(shared / f"corpus/bpsim/loan-process-v{version}.bpmn", "run.length=100 d", replications=3)
    assert found["base", "throughput", ""] == pytest.approx(24 * 60 / ((10 + 16 + 30) / 3), rel=0.01)
    assert found["base", "share", "Loan Request Approved"] == pytest.approx(0.27, rel=0.04)
    late = 1 - NormalDist(50, 10).cdf(60)
    assert found["base", "visits", "Set with Default Terms"] == pytest.approx(0.27 * late, rel=0.1)


@pytest.mark.parametrize("version", ["1.0.1", "2.0.0"])
def test_technical_support(shared, version):
    path = shared / f"corpus/bpsim/technical-support-process-v{version}.bpmn"
    found = means(path, "run.length=6 d", replications=1)
    assert found["base", "throughput", ""] == pytest.approx(24 * 60 / ((0.35 + 2 + 2.5) / 3), rel=0.02)
    escalated = found["2 - Temporal perspective", "visits", "Find solution 1st level issue"]
    assert escalated == pytest.approx(0.4 / 0.15, rel=0.06)
