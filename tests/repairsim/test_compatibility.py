"""What a release offered keeps working. See tests/frozen/README.md."""

import inspect
import json
from dataclasses import fields, is_dataclass
from pathlib import Path

import pandas as pd
import pytest
from commands import repairsim_command
from queues import QUEUE
from studies import line, write
from typer.main import get_command

import calculations
import repairsim
from repairsim.cli import app

FROZEN = Path(__file__).resolve().parents[1] / "frozen"
KEY = ["scenario", "metric", "element", "unit"]


@pytest.mark.parametrize("name", ["flange", "idef0"])
def test_a_stored_study_gives_its_rows(name):
    """A mean may move by chance, should a later engine draw its numbers in another order."""
    results = repairsim.run(repairsim.load(FROZEN / name / "study.yaml"), workers=1)
    for table in ("summary", "differences"):
        then, now = (
            pd.read_csv(FROZEN / name / f"{table}.csv").fillna({"element": ""}),
            getattr(results, table),
        )
        assert list(now.columns[: len(then.columns)]) == list(then.columns)
        both = then.merge(now, "left", KEY, suffixes=("", "_now"))
        room = 2 * (both.high - both.low).fillna(0) + 1e-5 * both["mean"].abs() + 1e-9
        assert both[~((both.mean_now - both["mean"]).abs() <= room)].to_dict("records") == []


def arguments(name, function):
    for at, each in enumerate(inspect.signature(function).parameters.values()):
        place = "keyword" if each.kind is each.KEYWORD_ONLY else f"argument {at}"
        yield f"{name} {place} {each.name}" + ("" if each.default is each.empty else f"={each.default!r}")


def python_names():
    for package in (repairsim, calculations):
        for name in package.__all__:
            thing, name = getattr(package, name), f"{package.__name__}.{name}"
            yield name
            if not inspect.isclass(thing):
                yield from arguments(name, thing)
                continue
            own = {member for kind in thing.__mro__ if kind.__module__ != "builtins" for member in vars(kind)}
            own |= {field.name for field in fields(thing)} if is_dataclass(thing) else set()
            for member in (member for member in own if not member.startswith("_")):
                yield f"{name}.{member}"
                if inspect.isfunction(method := getattr(thing, member, None)):
                    yield from arguments(f"{name}.{member}", method)


def command_lines(command, name):
    yield name
    given = [each for each in command.params if each.param_type_name == "argument"]
    yield from (f"{name} argument {at}{' required' * each.required}" for at, each in enumerate(given))
    for option in (each for each in command.params if each not in given):
        traits = " required" * option.required + " flag" * option.is_flag + " repeated" * option.multiple
        yield from (f"{name} {word}{traits}" for word in (*option.opts, *option.secondary_opts))
    for word, inner in getattr(command, "commands", {}).items():
        yield from command_lines(inner, f"{name} {word}")


def json_keys(data, path):
    if isinstance(data, list):
        yield from (key for each in data for key in json_keys(each, path))
    elif isinstance(data, dict) and not path.endswith((".settings", ".scenarios", "optimize --json .best")):
        for key, each in data.items():
            yield f"{path}.{key}"
            yield from json_keys(each, f"{path}.{key}")


def interface(folder):
    file = write(folder, line("Fix"), QUEUE + "scenarios: {five: {resources: {fitter: {count: 5}}}}")
    vary, few = ["--vary", "resources.fitter.count=5,6"], ["--replications", 4, "--workers", 1]
    found = {*python_names(), *command_lines(get_command(app), "$ repairsim")}
    for words in (
        ["run", *few],
        ["sweep", *vary, *few],
        ["optimize", *vary, *few, "--minimize", "yearly_cost"],
        ["sensitivity", *few],
    ):
        found |= {
            *json_keys(json.loads(repairsim_command(*words, file, "--json").out), f"$ {words[0]} --json ")
        }
    return found


def test_the_interface_is_the_recorded_one(tmp_path):
    recorded, found = set((FROZEN / "interface.txt").read_text("utf-8").splitlines()), interface(tmp_path)
    assert sorted(recorded - found) == [], "a release offered these, so they must stay"
    assert sorted(found - recorded) == [], "make these private, or add them to interface.txt for good"


def test_the_documented_attributes_of_a_model_and_an_error(tmp_path):
    model = repairsim.read_model(FROZEN / "flange" / "flange.bpmn")
    assert (model.name, list(model.notes)) == ("flange", [])
    grind = {"name": "Grind", "kind": "task", "parent": "flange_repair", "lane": "Fitter"}
    assert grind.items() <= model.graph.nodes["grind"].items()
    with pytest.raises(repairsim.InputError) as caught:
        repairsim.load(file := write(tmp_path, line("Fix"), "taks: {}"))
    error = caught.value
    assert (error.file, error.line, error.cause) == (str(file), 3, "unknown key 'taks'")
    assert "tasks" in error.remedy
