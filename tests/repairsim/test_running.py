"""The command line and the Python interface, as users meet them."""

import csv
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from commands import repairsim_command
from studies import Outcome, diagram, each, element, line, simulate, tasks, write

import repairsim
from repairsim import examples

COLUMNS = ["scenario", "metric", "element", "mean", "low", "high", "unit"]
SHORT = ("--replications", 2, "--set", "run={length: 270 d, warmup: 0 d}")
STUDY = """
currency: RUB
resources: {fitter: {count: 2, cost: assumed 450/h}}
tasks: {A: {time: exponential(1 h), needs: fitter}}
scenarios:
  three: {resources: {Fitter: {count: 3, cost: 450/h}}}
"""


@pytest.fixture
def study(tmp_path):
    return write(tmp_path, line("A"), STUDY)


def test_json_is_all_that_is_printed_and_nothing_is_written(study, monkeypatch):
    monkeypatch.chdir(study.parent)
    ran = repairsim_command("run", study, "--json")
    data = json.loads(ran.out)
    assert (ran.status, ran.err, list(data)) == (0, "", ["format", "results", "differences", "warnings"])
    assert all(list(row) == COLUMNS for row in data["results"] + data["differences"])
    assert {row["scenario"] for row in data["differences"]} == {"three"}
    assert "resources > fitter > cost" in data["warnings"][-1]
    assert sorted(path.name for path in study.parent.iterdir()) == ["model.bpmn", "study.yaml"]


def test_one_replication_has_no_interval(study):
    rows = json.loads(repairsim_command("run", study, "--json", "--replications", 1).out)["results"]
    assert {(row["low"], row["high"]) for row in rows} == {(None, None)}


def test_python_interface(study):
    results = repairsim.run(repairsim.load(study), replications=3, seed=5, workers=1)
    assert list(results.summary.columns) == list(results.differences.columns) == COLUMNS
    assert results.to_dict() == json.loads(
        repairsim_command("run", study, "--json", "--seed", 5, "--replications", 3).out
    )
    assert results.to_dict() != repairsim.run(results.study, replications=3, seed=6).to_dict()
    graph = repairsim.read_model(study.with_name("model.bpmn")).graph
    assert [(node["name"], node["kind"]) for _, node in graph.nodes(data=True)][-1] == ("A", "task")


def test_same_seed_gives_the_same_output_in_other_processes_and_on_more_workers():
    def output(hash_seed, workers):
        command = [
            sys.executable,
            "-m",
            "repairsim",
            "demo",
            "--json",
            "--workers",
            workers,
            *map(str, SHORT),
        ]
        return subprocess.run(
            command, env=os.environ | {"PYTHONHASHSEED": hash_seed}, capture_output=True, check=True
        ).stdout

    assert output("1", "1") == output("2", "2")


def test_settings_change_the_base_and_the_scenarios(study):
    settings = ["resources.fitter.count=4", "tasks.a.time=2 h", "scenarios.three.resources.fitter.count=8"]
    found = Outcome(repairsim.run(repairsim.load(study, settings=settings)))
    assert found.holds("utilisation", "fitter", 0.5)
    assert found.holds("utilisation", "fitter", 0.25, "three")


def test_names_match_whatever_their_case_spacing_or_spelling_by_id(tmp_path):
    xml = diagram("Start>t1>End", element("task", "t1", name="Шлифовать\nфланец"))
    study = "tasks:\n  шлифовать  ФЛАНЕЦ:\n    time: 1,5 ч\nscenarios: {quick: {tasks: {t1: {time: 30min}}}}"
    found = simulate(tmp_path, xml, study)
    assert (found("lead_time"), found("lead_time", "", "quick"), found("visits", "Шлифовать фланец")) == (
        1.5,
        0.5,
        1,
    )


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "windows-1251"])
def test_study_in_other_encodings(tmp_path, encoding):
    path = write(
        tmp_path, diagram("Start>t>End", element("task", "t", name="Мойка")), "tasks: {Мойка: {time: 2 ч}}"
    )
    path.write_bytes(path.read_text(encoding="utf-8").replace("\n", "\r\n").encode(encoding))
    assert Outcome(repairsim.run(repairsim.load(path)))("lead_time") == 2


def test_bare_diagram_reports_every_default(tmp_path):
    write(tmp_path, diagram("Start>A>Way>End Way>A", tasks("A"), each("exclusiveGateway", "Way")), "name: x")
    found = Outcome(repairsim.run(repairsim.load(tmp_path / "model.bpmn")))
    assert found.holds("visits", "A", 2)
    for default in (
        "exponential(1 h): 'A'",
        "equal shares for all branches: 'Way'",
        "(8 h): 'Start'",
        "1 year",
        "warm-up",
        "10 replications",
    ):
        assert default in found.warnings


def test_output_folder(tmp_path):
    name = "=Слесарь $1$ [red]"
    study = write(tmp_path, line("A"), STUDY.replace("fitter", f'"{name}"').replace("Fitter", f'"{name}"'))
    out = tmp_path / "out"
    out.mkdir()
    (out / "sizes.png").write_text("from another study")
    (out / "mine.txt").write_text("kept")
    ran = repairsim_command("run", study, "--out", out)
    assert f"Busy: {name}" in ran.out
    for chart in ("throughput", "lead_time", "utilisation", "cost", "effect"):
        assert (out / f"{chart}.png").read_bytes().startswith(b"\x89PNG")
        assert b"<svg" in (out / f"{chart}.svg").read_bytes()
    assert ((out / "mine.txt").exists(), (out / "sizes.png").exists()) == (True, False)
    rows = list(csv.DictReader((out / "summary.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert {row["element"] for row in rows if row["metric"] == "utilisation"} == {f"'{name}"}


def test_failed_write_leaves_earlier_output_whole(study, monkeypatch):
    out, results = study.parent / "out", repairsim.run(repairsim.load(study))
    results.save(out)
    before = {path.name: path.read_bytes() for path in out.iterdir()}
    replace = Path.replace

    def locked(source, target):
        if source.name == "cost.png" and source.parent.name == "new":
            raise PermissionError(13, "in use")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", locked)
    with pytest.raises(repairsim.InputError, match="Nothing was changed"):
        repairsim.run(results.study, seed=2).save(out)
    assert {path.name: path.read_bytes() for path in out.iterdir()} == before


def test_output_that_has_nowhere_to_go_is_refused_before_the_run(study):
    assert "not a folder" in repairsim_command("run", study, "--out", study / "out").err


@pytest.mark.parametrize("example", examples.names())
def test_examples_run_and_leave_no_figure_to_a_default(example, tmp_path):
    ran = repairsim_command("demo", example, *SHORT, "--out", tmp_path)
    assert (ran.status, ran.err) == (0, "")
    assert (tmp_path / "sizes.svg").exists()
    assert "a task time of" not in ran.out
    assert "equal shares" not in ran.out
    assert repairsim_command("check", examples.folder(example) / examples.STUDY).status == 0


def test_reducer_example_reproduces_the_published_best_case():
    never = "scenarios.interference fit.arrivals.Coupling failed.life_factor=1000000"
    others = ["scenarios.manual welding=null", "scenarios.graded shims=null"]
    study = repairsim.load(examples.folder("reducer") / examples.STUDY, settings=[never, *others])
    found = Outcome(repairsim.run(study, replications=8, workers=1))
    assert found.holds("category_effect", "field repairs", 10 * 10_868, "interference fit")
    assert found.holds("category_effect", "downtime", 10 * 92_803, "interference fit")


@pytest.mark.parametrize("name", ["A.1.0", "A.2.0", "C.1.1"])
def test_reference_diagrams_run_bare(shared, name):
    found = Outcome(
        repairsim.run(repairsim.load(shared / "corpus/miwg/reference" / f"{name}.bpmn"), replications=2)
    )
    assert found("completed") > 1000
    assert "Assumed by default: a task time" in found.warnings


def test_short_forms_survive_a_merge_and_surprises_are_warned_of(tmp_path):
    study = """
resources: {old: 9, cnc: 9}
dimensions: {d: 100h8}
joints: {seat: {hole: bore, shaft: d, clearance: [0.1, 1]}}
tasks: {A: {time: 1 h, needs: old, cost: 1000, makes: {d: 99.8h8}}}
scenarios:
  more: {tasks: {A: {needs: {cnc: 1}, cost: {compound: 50}, makes: {d: {cp: 2}}}}}
  instead: {tasks: {A: {cost: {compound: 50, "": null}}}}
  blank: {tasks: {A: }}
""".replace("{d: 100h8}", "{d: 100h8, bore: 100H8}")
    found = simulate(tmp_path, line("A"), study)
    assert found.holds("cost_per_unit", "", 1050, "more")
    assert found("defect_rate", "seat", "more") == 0
    assert "tasks > A > needs adds to 'old'" in found.warnings
    assert "tasks > A > cost adds to the plain cost" in found.warnings
    assert found.holds("cost_per_unit", "", 50, "instead")
    assert "tasks > A is blank or null" in found.warnings


def test_error_in_a_setting_is_not_blamed_on_the_file(study):
    assert (
        "--set tasks.A.time=2, tasks > A > time"
        in repairsim_command("run", study, "--set", "tasks.A.time=2").err
    )


def test_a_count_alone_changes_only_the_count(study):
    found = Outcome(repairsim.run(repairsim.load(study, settings=["resources.fitter=4"])))
    assert found("yearly_cost", "labour") == 4 * 450 * 8760


def test_a_loss_keeps_its_sign_on_a_console_without_unicode(study):
    command = [sys.executable, "-m", "repairsim", "run", study]
    ran = subprocess.run(
        command, env=os.environ | {"PYTHONIOENCODING": "cp866"}, capture_output=True, check=True
    )
    assert b"Economic effect: -3,942,000 " in ran.stdout
