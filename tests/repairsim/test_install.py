"""Beside a user's own modules, and in a user's editor. Wheels are tried by `make installs`."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest
from commands import repairsim_command
from jsonschema import Draft7Validator
from ruamel.yaml import YAML
from studies import line, write

import repairsim

HOME = Path(repairsim.__file__).parent


def python(folder, *arguments):
    return subprocess.run([sys.executable, *arguments], cwd=folder, capture_output=True, text=True)


@pytest.fixture
def folder(tmp_path):
    write(tmp_path, line("Fix"), "run: {length: 1 d, replications: 2}")
    (tmp_path / "bpmn").mkdir()
    for name in ("simulation.py", "bpmn/__init__.py"):
        (tmp_path / name).write_text("raise SystemExit('a module of the user was imported')")
    return tmp_path


def test_the_command_and_its_workers_pass_by_the_users_modules(folder):
    ran = python(folder, "-m", "repairsim", "run", "study.yaml", "--json", "--workers", "2")
    assert ran.stderr == ""
    assert json.loads(ran.stdout)["results"]


def test_a_script_is_told_of_the_clash(folder):
    (folder / "bpmn" / "__init__.py").unlink()  # a folder of diagrams is no clash
    (folder / "simulation.py").write_text("import repairsim\nrepairsim.load('study.yaml')")
    message = python(folder, "simulation.py").stderr.splitlines()[-1]
    assert f"{folder / 'simulation.py'} hides repairsim's own package 'simulation'" in message


def test_help_imports_nothing_heavy():
    imported = python(HOME.parent, "-X", "importtime", "-m", "repairsim", "--help").stderr
    assert "typer" in imported
    assert not re.findall(r" (numpy|pandas|scipy|matplotlib|networkx|pydantic|lxml)$", imported, re.MULTILINE)


@pytest.fixture(scope="module")
def editor():
    schema = json.loads(repairsim_command("schema").out)
    Draft7Validator.check_schema(schema)

    def faults(text):
        data = json.loads(json.dumps(YAML(typ="safe").load(text), default=str))  # to an editor a date is text
        return [error.message for error in Draft7Validator(schema).iter_errors(data)]

    return faults


def test_the_shipped_schema_is_that_of_the_models():
    shipped = (HOME / "study.schema.json").read_text(encoding="utf-8")
    assert shipped == repairsim_command("schema").out, "run: repairsim schema > repairsim/study.schema.json"


def test_the_schema_accepts_our_studies(editor):
    studies = [*HOME.glob("examples/*/study.yaml"), *HOME.parent.glob("tests/frozen/*/study.yaml")]
    assert len(studies) > 3
    assert [fault for study in studies for fault in editor(study.read_text(encoding="utf-8"))] == []


@pytest.mark.parametrize(
    "text",
    [
        "taks: {}",
        "tasks: {Fix: {tme: 1 h}}",
        "tasks: {Fix: {time: {dta: times.csv}}}",
        "scenarios: {a: {resources: {fitter: {breakdowns: {repare: 1 h}}}}}",
        "scenarios: {a: {run: {seed: 2}}}",
        "types: {heavy: {tasks: {Fix: {inspects: {pin: {gage: caliper}}}}}}",
        "joints: {seat: {interference: {torqe: 1}}}",
        "stock: {seal: {groups: {wide: {whn: otherwise}}}}",
    ],
)
def test_the_schema_marks_a_wrong_key(editor, text):
    (fault,) = editor(text)
    assert "was unexpected" in fault
