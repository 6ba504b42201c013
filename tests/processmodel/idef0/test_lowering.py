"""The rules by which a model runs, each against a figure worked out by hand."""

import json
import random

import pytest
from commands import repairsim_command
from idef0_files import run, study, text

import repairsim
from processmodel import idef0
from processmodel.errors import InputError
from simulation.engine import routing

DIAMOND = ">split:in split>left split>right left>join right>join join>test test>:out "


def hours(**times):
    return "tasks: {" + ", ".join(f"{name}: {{time: {time} h}}" for name, time in times.items()) + "}\n"


TIMES = hours(split=1, left=2, right=3, join=4, test=5)


def test_graph_has_a_node_for_each_box(tmp_path):
    (tmp_path / "m.idef0").write_text(text(DIAMOND + "test>join:redo"), encoding="utf-8")
    graph = repairsim.read_model(tmp_path / "m.idef0").graph
    boxes = {
        d["name"]: (d["kind"], d["parent"])
        for _, d in graph.nodes(data=True)
        if d["kind"] in ("task", "subprocess")
    }
    assert boxes.pop("Top") == ("subprocess", "process")
    assert boxes == dict.fromkeys(["split", "left", "right", "join", "test"], ("task", "A0"))
    assert "redo" in [name for *_, name in graph.edges(data="name")]


def test_a_box_waits_for_all_its_arrows_and_unset_feedback_never_fires(tmp_path):
    found = run(tmp_path, text(DIAMOND + "test>split:redo"), TIMES)
    assert found("lead_time") == pytest.approx(13)
    assert "'redo' from A5 'test' to A1 'split' never fires" in found.warnings


def test_a_child_starts_as_soon_as_its_own_inputs_are_there(tmp_path):
    model = """P is composed of quick\nP is composed of slow\nQ is composed of long\nQ is composed of short
        quick receives in\nslow receives in\nquick produces x
        slow produces y\nlong receives x\nshort receives y"""
    assert run(tmp_path, model, hours(quick=1, slow=5, long=5, short=1))("lead_time") == pytest.approx(6)


def test_an_arrow_that_stops_at_a_decomposed_box_still_orders_the_work(tmp_path):
    model = text(">a:in a>B B>c") + "B is composed of p\nB is composed of q\np produces x\nq receives x"
    found = run(tmp_path, model, hours(a=1, p=2, q=3, c=4))
    assert found("lead_time") == pytest.approx(10)
    assert "is taken to go to A21 'p'" in found.warnings


@pytest.mark.parametrize(("target", "again_h"), [("split", 13), ("left", 11), ("join", 9), ("test", 5)])
def test_rework_restarts_a_box_on_that_arrow_alone(tmp_path, target, again_h):
    found = run(tmp_path, text(DIAMOND + f"test>{target}:redo"), TIMES + "gateways: {test: {redo: 20%}}")
    assert found.holds("lead_time", "", 13 + again_h / 4)
    assert found("share", "out") == 1
    assert "fault" not in found.warnings.replace("default", "")


def test_rework_within_one_branch_is_waited_for(tmp_path):
    found = run(tmp_path, text(DIAMOND + "right>right:redo"), TIMES + "gateways: {right: {redo: 0.5}}")
    assert found.holds("lead_time", "", 16)
    assert found("visits", "join") == pytest.approx(1, abs=0.01)


def test_rework_does_not_repeat_an_arrow_that_runs_ahead(tmp_path):
    model = text(">a:in a>b a>c b>c b>a:redo c>:out")
    found = run(tmp_path, model, hours(a=1, b=1, c=1) + "gateways: {b: {redo: 50%}}")
    assert found.holds("lead_time", "", 5)
    assert found("visits", "c") == pytest.approx(1, abs=0.01)


def test_a_box_waits_for_rework_that_repeats_a_parallel_branch(tmp_path):
    times = hours(split=1, left=9, right=2, join=1, test=0)
    found = run(tmp_path, text(DIAMOND + "right>split:redo"), times + "gateways: {right: {redo: 20%}}")
    assert found("visits", "join") == 1
    assert found.holds("visits", "left", 1.25)
    assert found.holds("lead_time", "", 3 * 0.25 + 1 + 9 + 1)  # the last round of `left` ends last
    checked = repairsim_command("check", tmp_path / "study.yaml", "--json")
    assert json.loads(checked.out)["expected"]["base"]["visits"]["join"] == 1


def test_a_box_beside_the_rework_runs_once_a_round(tmp_path):
    model = text(">a:in a>b a>bin b>bin b>c c>a:redo c>:out")
    found = run(tmp_path, model, hours(a=1, b=1, c=1, bin=1) + "gateways: {c: {redo: 20%}, b: {b-bin: 50%}}")
    assert found("visits", "bin") == found("visits", "a")


def test_rework_that_repeats_a_side_branch_is_no_fault(tmp_path):
    path = study(tmp_path, text(">a:in a>b a>side b>a:redo b>:out side>:waste"), "gateways: {b: {redo: 20%}}")
    assert repairsim_command("check", path).status == 0


def test_a_join_does_not_wait_for_a_branch_not_taken(tmp_path):
    found = run(tmp_path, text(DIAMOND), TIMES + "gateways: {split: {left: 25%, split-right: otherwise}}")
    assert found.holds("lead_time", "", 12.75)
    assert found.holds("visits", "left", 0.25)


def test_an_unlisted_output_always_fires(tmp_path):
    found = run(tmp_path, text(DIAMOND), TIMES + "gateways: {A1: {right: 25%}}")
    assert found.holds("lead_time", "", 12.25)
    assert found("visits", "left") == pytest.approx(1, abs=0.01)
    assert "gives 'split-left' to every unit that goes forward" in found.warnings


def test_a_share_of_all_does_not_silence_the_other_outputs(tmp_path):
    found = run(tmp_path, text(DIAMOND), TIMES + "gateways: {split: {left: 100%}}")
    assert found("lead_time") == pytest.approx(13)
    assert "gives 'split-right' to every unit" in found.warnings


@pytest.mark.parametrize("more", ["", "split>join "])
def test_independent_outputs(tmp_path, more):
    lines = "idef0: {independent: [split]}\ngateways: {split: {left: 80%, right: 50%, redo: 20%}}"
    found = run(tmp_path, text(DIAMOND + more + "split>split:redo"), TIMES + lines)
    assert found.holds("visits", "split", 1.25)
    assert found.holds("visits", "left", 0.8)
    assert found.holds("visits", "right", 0.5)
    assert found.holds("visits", "join", 1 if more else 0.9)


def test_independent_outputs_to_one_box_start_it_once(tmp_path):
    lines = "idef0: {independent: a}\ngateways: {a: {x: 50%, y: 50%}}"
    assert run(tmp_path, text(">a:in a>b:x a>b:y"), lines).holds("visits", "b", 0.75)


def test_a_verdict_on_a_size_chooses_the_output(tmp_path):
    lines = """
        dimensions: {d: {size: [9, 11], arrives: "uniform(8, 12)"}}
        gauges: {g: {sigma: 0.0001}}
        tasks: {check: {time: 1 h, inspects: {d: {gauge: g}}}}
        events: {scrap: {scrap: true}}
        gateways: {check: {good: d.ok, scrap: otherwise}}"""
    assert run(tmp_path, text(">check:in check>:good check>:scrap"), lines).holds("share", "scrap", 0.5)


@pytest.mark.parametrize("shares", ["{test: {bad: 20%}}", "{test: {bad: 20%, out: 80%}, fix: {fixed: 100%}}"])
def test_a_repair_box_sends_its_work_back(tmp_path, shares):
    model = text(">test:in test>:out test>fix:bad fix>test:fixed")
    found = run(tmp_path, model, hours(test=1, fix=2) + f"gateways: {shares}")
    assert found.holds("lead_time", "", 1.75)
    assert found("share", "out") == 1


def test_feedback_does_not_depend_on_the_order_of_lines():
    lines = text(DIAMOND + "test>split:redo test>join:refit").splitlines()
    lines += [f"{box} respects Manual" for box in ("split", "left", "right", "join", "test")]
    for seed in range(30):
        random.Random(seed).shuffle(lines)
        model = idef0.read("\n".join(lines).encode(), "model")
        found = {box: set(arrows) for box, arrows in idef0.feedback_names(model).items()}
        assert found == {"test": {"redo", "refit"}}


@pytest.mark.parametrize(("first", "expected"), [("a", {"b": ["b-a"]}), ("b", {"a": ["a-b"]})])
def test_node_numbers_decide_where_work_enters_a_loop_twice(first, expected):
    model = idef0.read(text(f">{first} >a >b a>b b>a").encode(), "model")
    assert idef0.feedback_names(model) == expected


def test_a_backward_arrow_that_closes_no_loop_is_forward(tmp_path):
    found = run(tmp_path, text("a>:out >b:in b>a"), hours(a=1, b=2))
    assert found("lead_time") == pytest.approx(3)


@pytest.mark.parametrize(("lines", "visits"), [("", 1.25), ("idef0: {starts: {buy: on request}}", 0.25)])
def test_a_box_that_the_arriving_input_does_not_reach(tmp_path, lines, visits):
    model = text(">buy:parts >strip:in strip>kit buy>kit kit>buy:missing kit>:out")
    found = run(tmp_path, model, f"gateways: {{kit: {{missing: 20%}}}}\n{lines}")
    assert found.holds("visits", "buy", visits)
    assert found.holds("visits", "kit", 1.25)
    assert ("does not lead to A1 'buy'" in found.warnings) == (not lines)


def test_a_box_that_no_unit_comes_to_is_no_fault(tmp_path):
    path = study(
        tmp_path,
        text(">a:in a>b b>:out b>fix:bad fix>b"),
        "idef0: {arrows: {bad: feedback}}\n" + hours(fix=1),
    )
    ran = repairsim_command("check", path)
    assert ran.status == 0
    found = repairsim.run(repairsim.load(path), workers=1)
    assert "No unit comes to A3 'fix'" in " ".join(found.warnings)
    assert found.summary.query("metric == 'visits' and element == 'fix'")["mean"].item() == 0


def test_overriding_an_arrow(tmp_path):
    ignored = run(tmp_path, text(DIAMOND), TIMES + "idef0: {arrows: {right -> join: ignored}}")
    assert ignored("lead_time") == pytest.approx(12)
    turned = run(tmp_path, text(">a:in a>b b>a:x"), hours(a=1, b=2) + "idef0: {arrows: {x: forward}}")
    assert "'a-b' from A1 'a' to A2 'b' never fires" in turned.warnings


def test_units_of_two_inputs(tmp_path):
    arrivals = "arrivals: {x: {every: exponential(1 h)}, y: {every: exponential(3 h)}}\n"
    found = run(tmp_path, text(">a:x >b:y a>c b>c c>:out"), arrivals + hours(a=1, b=5, c=1))
    assert found.holds("lead_time", "", 3)
    assert found.holds("visits", "b", 0.25)


def test_a_model_without_inputs(tmp_path):
    found = run(tmp_path, text("a>b"), "arrivals: {Top: {every: 2 h}}\n" + hours(a=1, b=2))
    assert (found("lead_time"), found("throughput")) == pytest.approx((3, 12), rel=0.01)


def test_only_mechanisms_that_reach_a_box_are_its_needs(tmp_path):
    model = text(">a:in a>b") + "Top requires Fitter\na requires Fitter\na requires Bench"
    found = run(tmp_path, model, "resources: {fitter: {count: 2}}\n" + hours(a=1, b=1))
    assert found.holds("utilisation", "fitter", 0.5)


def test_scenarios_and_types_switch_feedback_on(tmp_path):
    lines = """
        types: {old: {share: 50%, gateways: {a: {redo: 50%}}}, new: {share: otherwise}}
        scenarios: {worse: {gateways: {a: {redo: assumed 50%}}}}"""
    found = run(tmp_path, text(">a:in a>a:redo a>:out"), lines)
    assert found.holds("visits", "a", 1.5)
    assert found.holds("visits", "a", 2, "worse")


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ("gateways: {tset: {redo: 1%}}", "Did you mean 'test'"),
        ("gateways: {test: {rdeo: 1%}}", "has no output 'rdeo'. Did you mean 'redo'"),
        ("gateways: {test: {redo: 1%, join: 2%}}", "name the same arrow"),
        ("gateways: {test: {redo: 30%, out: 80%}}", "add up to 110%"),
        ("gateways: {Top: {redo: 1%, left: 2%}}", "come from several boxes"),
        ("gateways: {test: 5%}", "names with their values"),
        ("arrivals: {inn: {every: 1 h}}", "Did you mean 'in'"),
        ("tasks: {Top: {time: 1 h}}", "is decomposed"),
        ("idef0: {arows: {}}", "Did you mean 'arrows'"),
        ("idef0: {arrows: {redo: back}}", "no choice 'back'"),
        ("idef0: {arrows: {redo: forward, join-test: forward}}", "make a loop"),
        ("idef0: {starts: {join: on request}}", "starts when its arrows arrive"),
        ("details: {join: absent.bpmn}", "no such file"),
    ],
)
def test_a_slip_in_the_study_is_named_with_its_line(tmp_path, lines, cause):
    with pytest.raises(InputError, match=f"line 3.*{cause}"):
        repairsim.load(study(tmp_path, text(DIAMOND + "test>join:redo"), lines))


def test_init_lists_feedback_and_its_study_runs(tmp_path):
    (tmp_path / "m.idef0").write_text(
        text(DIAMOND + "right>split:redo") + "test requires Tester", encoding="utf-8"
    )
    assert repairsim_command("init", tmp_path / "m.idef0").status == 0
    written = (tmp_path / "m.yaml").read_text(encoding="utf-8")
    assert "  right:\n    redo: assumed 0%" in written
    assert "Tester: {count" in written
    warnings = " ".join(
        repairsim.run(repairsim.load(tmp_path / "m.yaml"), replications=2, workers=1).warnings
    )
    assert "never fires" not in warnings


@pytest.mark.parametrize(
    ("arrows", "gateways", "warned"),
    [
        ("left>split:x right>split:y", "left: {x: 20%}, right: {y: 20%}", True),
        ("left>split:x right>split:y", "left: {x: 20%}", False),
        ("left>split:x test>split:y", "left: {x: 20%}, test: {y: 20%}", False),
        ("left>left:x right>right:y", "left: {x: 20%}, right: {y: 20%}", False),
        (
            "left>split:x right>split:y",
            "left: {x: 20%}, right: {y: 20%}, split: {left: 50%, right: 50%}",
            False,
        ),
    ],
)
def test_feedback_from_two_parallel_branches_is_warned_of(tmp_path, arrows, gateways, warned):
    model = repairsim.load(study(tmp_path, text(DIAMOND + arrows), f"gateways: {{{gateways}}}")).model
    assert any("the unit is reworked twice" in note for note in model.notes) == warned


def test_a_mechanism_that_no_child_shows_serves_them_all(tmp_path):
    lines = ["Top is composed of p", "Top is composed of q", "Top requires Fitter", "p receives in"]
    model = "\n".join([*lines, "p produces part", "q receives part", "q produces out"])
    path = study(tmp_path, model, "resources: {Fitter: 1}")
    assert [work.options for work in repairsim.load(path)._plans["base"].routes[0].works.values()] == [
        ({"Fitter": 1},)
    ] * 2


def test_scrap_from_one_branch_is_said_not_to_stop_the_other(tmp_path):
    path = study(
        tmp_path, text(DIAMOND + "left>:scrap"), "gateways: {left: {scrap: 20%, left-join: otherwise}}"
    )
    assert "'join' still runs on its other arrows" in " ".join(repairsim.load(path).warnings)


def test_check_stops_on_rounds_that_multiply(tmp_path, monkeypatch):
    monkeypatch.setattr(routing, "MOST_TOKENS", 1_000)
    model = text(DIAMOND + "left>split:one right>split:two")
    ran = repairsim_command(
        "check", study(tmp_path, model, "gateways: {left: {one: 70%}, right: {two: 70%}}")
    )
    assert ran.status == 2
    assert "1,000 tokens, because they multiply" in " ".join(ran.err.split())
