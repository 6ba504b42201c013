"""The event log, and the parts of lead time, which come from the same diaries."""

import pandas as pd
import pytest
from commands import repairsim_command
from lxml import etree
from queues import QUEUE
from studies import Outcome, boundary, diagram, duration, each, line, simulate, tasks, write

import repairsim

HOUR = pd.Timedelta(hours=1)


def table(path):
    return pd.read_csv(path, parse_dates=["ready", "start", "end"])


def test_the_log_is_the_replication_that_the_results_describe(tmp_path):
    results = repairsim.run(repairsim.load(write(tmp_path, line("Fix"), QUEUE)), replications=1)
    count, found = results.save_log(tmp_path / "log.csv"), Outcome(results)
    log = table(tmp_path / "log.csv")
    done = log[log.outcome == "good"]
    assert (len(log), len(done)) == (count, found("completed"))
    assert ((done.end - done.ready) / HOUR).mean() == pytest.approx(found("lead_time"), rel=1e-6)
    steps = pd.concat([pd.Series(1, log.start), pd.Series(-1, log.end.dropna())]).groupby(level=0).sum()
    assert steps.cumsum().max() == 4  # never more at work than there are fitters
    assert set(log.resource) == {"fitter"}


def test_shifts_interruptions_and_xes(tmp_path):
    xml = diagram(
        "Start>Fix>End Late>Call>End", tasks("Fix Call"), boundary("Late", "Fix", "timer", duration("PT12H"))
    )
    study = """
        run: {length: 1 d, warmup: 0 h, start: 2027-03-01, replications: 1}
        calendars: {day: {mon-fri: 08:00-17:00}}
        resources: {"=fitter": {count: 1, calendar: day}}
        arrivals: {Start: {every: 1 h, limit: 1}}
        tasks: {Fix: {time: 8 h, needs: "=fitter"}, Call: {time: 30 min}}
    """
    file = write(tmp_path, xml, study)
    for name in ("log.csv", "log.xes"):
        assert "Wrote 2 executions" in repairsim_command("run", file, "--log", tmp_path / name).out
    fix = table(tmp_path / "log.csv").iloc[0]
    assert [each.hour for each in (fix.ready, fix.start, fix.end)] == [1, 8, 13]
    assert (fix.state, fix.resource) == ("interrupted", "'=fitter")
    events = [
        {a.get("key"): a.get("value") for a in e} for e in etree.parse(tmp_path / "log.xes").iter("{*}event")
    ]
    assert [(e["concept:name"], e["lifecycle:transition"], e["time:timestamp"][8:16]) for e in events] == [
        ("Fix", "schedule", "01T01:00"),
        ("Fix", "start", "01T08:00"),
        ("Fix", "ate_abort", "01T13:00"),
        ("Call", "schedule", "01T13:00"),
        ("Call", "start", "01T13:00"),
        ("Call", "complete", "01T13:30"),
    ]


@pytest.mark.parametrize(
    ("options", "words"),
    [(["--log", "log.txt"], "CSV or XES"), (["--log", "log.csv", "--log-scenario", "nine"], "nine")],
)
def test_a_log_that_cannot_be_written_is_refused_before_the_run(tmp_path, monkeypatch, options, words):
    monkeypatch.chdir(tmp_path)
    ran = repairsim_command("run", write(tmp_path, line("Fix"), QUEUE), *options)
    assert (ran.status, ran.out) == (2, "")
    assert words in ran.err


def test_lead_time_is_work_and_queue_in_a_plain_shop(tmp_path):
    found = simulate(tmp_path, line("Fix"), QUEUE, replications=25)
    assert found.holds("lead_time_part", "work", 3)
    assert found.holds("lead_time_part", "queue", 1.528)  # Erlang's C


def test_lead_time_parts_follow_the_slowest_branch_through_parts_and_shifts(tmp_path):
    xml = diagram(
        "Start>Fork>Wash>Join>End Fork>Fit>Join", tasks("Wash Fit"), each("parallelGateway", "Fork Join")
    )
    study = """
        run: {length: 3 d, warmup: 0 h, replications: 1}
        calendars: {day: {mon-fri: 08:00-17:00}}
        resources: {fitter: {count: 1, calendar: day}}
        stock: {seal: {initial: 0, reorder_at: 0, order: 1, lead_time: 3 h}}
        arrivals: {Start: {every: 1 h, limit: 1}}
        tasks: {Wash: {time: 5 h}, Fit: {time: 10 h, needs: fitter, takes: {seal: 1}}}
    """
    found = simulate(tmp_path, xml, study)
    parts = {name: row["mean"] for (_, metric, name), row in found.rows.items() if metric == "lead_time_part"}
    assert {name: hours for name, hours in parts.items() if hours} == {
        "work": 10,
        "parts": 2,
        "off shift": 20,
    }
    assert found("lead_time") == 32


def test_repeats_are_rework(tmp_path):
    xml = diagram("Start>Grind>Good>End Good>Grind", tasks("Grind"), each("exclusiveGateway", "Good"))
    found = simulate(
        tmp_path,
        xml,
        "tasks: {Grind: {time: 3 h}}\ngateways: {Good: {End: 75%, Grind: 25%}}",
        replications=25,
    )
    assert found.holds("lead_time_part", "rework", 1)
