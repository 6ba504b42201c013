"""IDEF0 boxes detailed in BPMN."""

import shutil

import pytest
from idef0_files import run, study, text
from studies import Outcome, definitions, diagram, each, element, line, process, tasks

import repairsim
from processmodel.errors import InputError
from repairsim import examples

MODEL = text(">a:in a>b b>c:good b>:scrap b>a:redo c>:out")


def test_one_diagram_details_two_boxes(tmp_path):
    (tmp_path / "d.bpmn").write_text(line("work"), encoding="utf-8")
    lines = """
        details: {a: d.bpmn, B: d.bpmn}
        resources: {Fitter: {count: 100}}
        tasks: {A1.work: {time: 1 h}, A2.work: {time: 2 h}}"""
    found = run(tmp_path, text(">a:in a>B") + "a requires Fitter\nB is composed of old", lines)
    assert found("lead_time") == pytest.approx(3)
    assert found.holds("utilisation", "Fitter", 0.01)
    assert "in place of its own decomposition" in found.warnings


def test_end_events_choose_the_outputs(tmp_path):
    ends = each("endEvent", "good scrap redo") + element("exclusiveGateway", "Verdict")
    xml = diagram("Start>work>Verdict>good Verdict>scrap Verdict>redo", tasks("work"), ends)
    (tmp_path / "d.bpmn").write_text(xml, encoding="utf-8")
    found = run(
        tmp_path, MODEL, "details: {b: d.bpmn}\ngateways: {Verdict: {good: 40%, scrap: 10%, redo: 50%}}"
    )
    assert found.holds("visits", "a", 2)
    assert found.holds("visits", "c", 0.8)


def test_a_broken_link_is_found_also_where_rework_repeats_parallel_work(tmp_path):
    link = '<intermediateThrowEvent id="jump"><linkEventDefinition name="on"/></intermediateThrowEvent>'
    (tmp_path / "d.bpmn").write_text(diagram("Start>work>jump", tasks("work"), link), encoding="utf-8")
    model = text(">split:in split>left split>right left>join right>join join>:out left>split:redo")
    path = study(tmp_path, model, "details: {right: d.bpmn}\ngateways: {left: {redo: 20%}}")
    with pytest.raises(InputError, match="leads nowhere"):
        repairsim.run(repairsim.load(path), replications=1, workers=1)


def test_shares_choose_the_outputs_of_a_detail_with_one_end(tmp_path):
    (tmp_path / "d.bpmn").write_text(line("work"), encoding="utf-8")
    found = run(tmp_path, MODEL, "details: {b: d.bpmn}\ngateways: {b: {good: 40%, scrap: 10%, redo: 50%}}")
    assert found.holds("visits", "work", 2)
    assert found.holds("share", "scrap", 0.2)


@pytest.mark.parametrize(
    ("xml", "cause"),
    [
        (
            diagram("Start>x>good Start>y>scrap", tasks("x y"), each("endEvent", "good scrap")),
            "parallel work",
        ),
        (definitions(process("x>y", tasks("x y")), process("p>q", tasks("p q"), id="other")), "2 pools"),
        (diagram("Start>x other>x", tasks("x"), each("startEvent", "other")), "several start events"),
    ],
    ids=["fork", "pools", "starts"],
)
def test_a_detail_that_cannot_stand_in_a_box(tmp_path, xml, cause):
    (tmp_path / "d.bpmn").write_text(xml, encoding="utf-8")
    with pytest.raises(InputError, match=f"line 3.*{cause}"):
        repairsim.load(study(tmp_path, MODEL, "details: {b: d.bpmn}"))


def all_bpmn(folder):
    """The example `gearbox-idef0` drawn afresh as one flat BPMN process, with the same figures."""
    lanes = {
        "Fitter": {"strip": "Dismantle and inspect for defects"},
        "Machinist": {"restore": "Repair and restore parts"},
        "Storekeeper": {
            "buy": "Buy and store new parts",
            "list": "Draw up parts list",
            "kit": "Make up kits",
            "bin": "Dispose of scrap",
        },
        "Assembler": {
            "build": "Build sub-assemblies",
            "report": "Report and dismantle the unit",
            "assemble": "Assemble gearbox",
        },
        "Inspector": {"assess": "Assess sub-assemblies"},
        "Tester": {"test": "Run in and test"},
    }
    choices = {
        "worn": "Worn?",
        "all": "Every part there?",
        "good": "Good?",
        "mend": "Correctable?",
        "ok": "Passed?",
    }
    events = {"in": "Faulty gearbox", "out": "Overhauled gearbox", "binned": "Disposed parts", "kept": "Kept"}
    refs = {lane: "".join(f"<flowNodeRef>{id}</flowNodeRef>" for id in ids) for lane, ids in lanes.items()}
    xml = diagram(
        "in>strip>restore>list>all strip>worn>bin>binned worn>kept all>kit:yes all>buy:no buy>list "
        "kit>build>assess>good good>assemble:yes good>report:no report>mend mend>restore:yes mend>list:no "
        "assemble>test>ok>out ok>strip",
        element("laneSet", "lanes", "".join(element("lane", lane, inside) for lane, inside in refs.items())),
        *(element("task", id, name=name) for ids in lanes.values() for id, name in ids.items()),
        *(element("exclusiveGateway", id, name=name) for id, name in choices.items()),
        *(element("startEvent" if id == "in" else "endEvent", id, name=name) for id, name in events.items()),
    )
    (folder / "flat.bpmn").write_text(xml, encoding="utf-8")
    return """
  all BPMN:
    model: flat.bpmn
    details: null
    idef0: null
    gateways:
      Dismantle and inspect for defects: null
      Run in and test: null
      Worn?: {bin: flange.under, kept: otherwise}
      Passed?: {strip: 3%, out: otherwise}
"""


def test_the_example_agrees_with_the_same_overhaul_all_in_bpmn(tmp_path):
    shutil.copytree(examples.folder("gearbox-idef0"), tmp_path, dirs_exist_ok=True)
    path = tmp_path / examples.STUDY
    base = path.read_text(encoding="utf-8").partition("scenarios:")[0]
    path.write_text(f"{base}scenarios:{all_bpmn(tmp_path)}", encoding="utf-8")
    found = Outcome(repairsim.run(repairsim.load(path), replications=8, workers=1))
    wanted = ("throughput", "lead_time", "cost_per_unit", "utilisation", "visits")
    rows = {key[1:]: row for key, row in found.differences.items() if key[1] in wanted}
    assert len(rows) == 3 + 7 + 11
    for (metric, name), row in rows.items():
        size = found(metric, name)
        assert abs(row["mean"]) <= row["high"] - row["low"] + 0.002 * size, row
        assert abs(row["mean"]) <= 0.04 * max(size, 0.5), row
