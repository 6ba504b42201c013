"""Past a limit, the answer is a refusal, within a cap on time and memory."""

import base64
import io
import os
import re
import sys
import zipfile
import zlib
from pathlib import Path

import idef0_files
import openpyxl
import pytest
from capped import capped
from commands import repairsim_command
from studies import diagram, each, element, instances, line, tasks, write

import repairsim
from bpmn import document, parsing
from bpmn.simdata import scenarios
from processmodel import packed, safexml
from processmodel.idef0 import assembly, drawio, plaintext, reader, tracing
from repairsim import effort, files, loading, yamlfile
from repairsim.tables import rows
from simulation.engine import blocks, delays, floor, routing, stalls
from simulation.plan import binding, bounds, formula
from simulation.study import shop

LIMITS = {
    "Size": files.MOST_BYTES // 10**6,
    "Size when unpacked": packed.MOST_UNPACKED // 10**6,
    "XML elements": safexml.MOST_TAGS,
    "Nodes, flows and other": document.MAX_ELEMENTS,
    "Nesting of XML": parsing.MAX_DEPTH,
    "BPSim scenarios": scenarios.MAX_SCENARIOS,
    "Boxes": assembly.MOST_BOXES,
    "Arrows": assembly.MOST_ARROWS,
    "Levels": assembly.MOST_LEVELS,
    "Characters of IDL": reader.MOST_CHARACTERS,
    "Statements": plaintext.MOST_STATEMENTS,
    "Characters of one statement": plaintext.LONGEST_STATEMENT,
    "Shapes on a drawn page": tracing._MOST_SHAPES,
    "Shapes in a draw.io": drawio.MOST_CELLS,
    "Characters": yamlfile.MOST_CHARACTERS,
    "Nesting of keys": yamlfile.DEEPEST,
    "Values": yamlfile.MOST_VALUES,
    "Characters, with aliases": yamlfile.MOST_EXPANDED,
    "Characters of a condition": formula.LONGEST,
    "Rows": rows.MOST_ROWS,
    "Columns": rows.MOST_COLUMNS,
    "Cells": rows.MOST_CELLS,
    "Scenarios": loading.MOST_SCENARIOS,
    "Types": binding.MOST_TYPES,
    "Replications": effort.MOST_REPLICATIONS,
    "Instances": bounds.MOST_INSTANCES,
    "Machines": bounds.MOST_MACHINES,
    "Selective": shop.MOST_GROUPS,
    "Parts": bounds.MOST_PARTS,
    "Arrivals": bounds.MOST_HAPPENINGS,
    "Years of a run": binding.LONGEST_RUN_H / 8760,
    "Years of all": binding.MOST_CALENDAR_H / 8760,
    "Units": floor.MOST_UNITS,
    "Tokens": routing.MOST_TOKENS,
    "Parallel instances": blocks.MOST_OPEN,
    "Nested instances": blocks.DEEPEST,
    "Open instances": blocks.MOST_DEEP,
    "Steps": delays.MOST_SPINS,
    "Decisions": routing.MOST_PASSES,
    "Task executions": stalls.MOST_EXECUTIONS,
}


def test_the_manual_states_each_limit_as_it_is():
    page = (Path(__file__).resolve().parents[2] / "docs" / "limits.md").read_text(encoding="utf-8")
    stated = re.findall(r"\| ([^|\n]+) \| ([\d,]+)(?: MB)? \|", page)
    for (what, figure), (start, limit) in zip(stated, LIMITS.items(), strict=True):
        assert (what[: len(start)], figure) == (start, f"{limit:,.0f}")


ONE_TASK = line("A")


def study(text, xml=ONE_TASK):
    return lambda folder: write(folder, xml, text)


def file(name, content):
    def save(folder):
        data = content()
        (folder / name).write_bytes(data.encode() if isinstance(data, str) else data)
        return folder / name

    return save


def table(content):
    def save(folder):
        file("times", content)(folder)
        return write(folder, ONE_TASK, "tasks: {A: {time: {data: times, unit: h}}}")

    return save


def lines(count, form):
    return "".join(form.format(n=n, next=n + 1) + "\n" for n in range(count))


def hollow(folder):
    os.truncate(path := file("m.bpmn", str)(folder), 10**9)
    return path


def workbook(**cells):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for place, value in cells.items():
        book.active[place] = value
    book.save(data)
    return data.getvalue()


def with_part(data, name, change):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = {each: archive.read(each) for each in archive.namelist()}
    return idef0_files.archive(parts | {name: change(parts[name])})


def inflating():
    packer = zlib.compressobj(1, wbits=-15)
    page = packer.compress(bytes(10**6)) + packer.flush(zlib.Z_FULL_FLUSH)
    return f"<mxfile><diagram>{base64.b64encode(page * 1500).decode()}</diagram></mxfile>"


def several(count, inside=""):
    return diagram("Start>A>End", element("subProcess" if inside else "task", "A", instances(count) + inside))


def calling_itself(arrows, *others):
    calls = [element("callActivity", id, calledElement="repair") for id in "CD" if f">{id}" in arrows]
    return diagram(f"Start>A>G>End {arrows}", tasks("A"), each("exclusiveGateway", "G"), *calls, *others)


LOOP = diagram("Start>A>G>End G>A:more", tasks("A"), each("exclusiveGateway", "G"))
DOUBLING = diagram(
    "Start>A>G>End G>P:more P>A P>B>A",
    tasks("A B"),
    each("exclusiveGateway", "G"),
    each("parallelGateway", "P"),
)
ALWAYS_MORE = "gateways: {G: {more: 0.999999999, End: otherwise}}\n"
ONE_UNIT = "arrivals: {Start: {every: 1 h, limit: 1}}\n"
SHEET = "xl/worksheets/sheet1.xml"

CASES = {
    "file size": (hollow, "larger than the limit of 50 MB"),
    "unpacked workbook": (
        table(lambda: with_part(workbook(A1=1), SHEET, lambda _: bytes(packed.MOST_UNPACKED + 1))),
        "unpacks to more than 100 MB",
    ),
    "unpacked drawing": (file("m.drawio", inflating), "unpacks to more than 100 MB"),
    "tags": (file("m.bpmn", lambda: diagram("", "<a/>" * 3_000_000)), "3,000,000 XML elements"),
    "elements": (
        file("m.bpmn", lambda: diagram("", lines(100_001, '<task id="t{n}"/>'))),
        "more than 100,000 elements",
    ),
    "XML nesting": (
        file("m.bpmn", lambda: diagram("", "<a>" * 10**5 + "</a>" * 10**5)),
        "more than 200 deep",
    ),
    "boxes": (file("m.idef0", lambda: lines(9_000, "b{n} is composed of b{next}")), "2,000 boxes"),
    "levels": (file("m.idef0", lambda: lines(40, "b{n} is composed of b{next}")), "30 levels"),
    "arrows": (file("m.idef0", lambda: lines(300, "b{n} receives x\nb{n} produces x")), "20,000 arrows"),
    "statements": (file("m.idef0", lambda: "a receives x\n" * 99_000), "40,000 statements"),
    "statement": (file("m.idef0", lambda: "a receives " * 99_000), "longer than 1,000 characters"),
    "IDL": (file("m.idl", lambda: "KIT ;" + "A;" * 3_000_000), "5,000,000 characters"),
    "shapes": (file("m.drawio", lambda: idef0_files.drawio({"A0": ["<mxCell/>"] * 50_000})), "50,000 shapes"),
    "study size": (study("name: " + "x" * 10**6), "longer than 1,000,000 characters"),
    "YAML nesting": (study("name: " + "[" * 50 + "]" * 50), "within 40 levels"),
    "values": (study("name: [" + "1," * 200_000 + "]"), "100,000 values"),
    "aliases": (study("a0: &a0 x\n" + lines(30, "a{next}: &a{next} [*a{n}, *a{n}]")), "aliases repeat"),
    "long aliases": (study(f"a: &a {'x' * 9_000}\nb: [{'*a, ' * 900}]"), "aliases repeat"),
    "expression": (
        study(f"gateways: {{G: {{more: {'1 + ' * 200}1 > 0, End: otherwise}}}}", LOOP),
        "longer than 500 characters",
    ),
    "rows": (table(lambda: "1\n" * 10**6), "100,000 rows"),
    "columns": (table(lambda: "1;" * 10**6), "1,000 columns"),
    "far cell": (table(lambda: workbook(A1=1, XFD1000000=2)), "1,000 columns"),
    "scenarios": (study("scenarios:\n" + lines(501, "  s{n}:")), "more than 500 scenarios"),
    "types": (study("types:\n" + lines(250, "  t{n}: {{share: 0.004}}")), "more than 200 types"),
    "replications": (study("run: {replications: 1e9}"), "to 10,000"),
    "instances": (study("", several(10**9)), "instances: .*limit of 10,000"),
    "nested instances": (study("", several(900, element("task", "B", instances(900)))), "comes to 810,000"),
    "drawn instances": (study("tasks: {A: {instances: exponential(9000)}}", several(2)), "were drawn"),
    "fleet": (study("arrivals: {Start: {fleet: 1e12, life: 1 year}}"), "fleet: .*limit of 100,000"),
    "stock": (study("stock: {seal: {initial: 1e12}}"), "initial: .*limit of 1,000,000"),
    "arrivals": (study("run: {length: 1e9 years}"), "arrivals, and the limit is 100,000,000"),
    "breakdowns": (
        study("resources: {lathe: {breakdowns: {every: 1e-9 h, repair: 0 h}}}"),
        "breakdowns, and the limit",
    ),
    "years": (study("run: {length: 300 years}\ncalendars: {day: {mon: 08:00-17:00}}"), "reach 200 years"),
    "calendars": (
        study("run: {length: 150 years}\ncalendars:\n" + lines(20, "  c{n}: {{mon: 08:00-17:00}}")),
        "more than 2,000 years",
    ),
    "work in progress": (
        study("wip_limit: 1\narrivals: {Start: {every: 30 d, batch: 1e7}}"),
        "more than 200,000 units",
    ),
    "tokens": (
        study(ONE_UNIT + ALWAYS_MORE, DOUBLING),
        "more than 10,000 tokens",
    ),
    "open instances": (
        study("resources: {f: 1}\ntasks: {A: {needs: f}}", several(9_000)),
        "more than 100,000 instances",
    ),
    "recursion": (study(ONE_UNIT + ALWAYS_MORE, calling_itself("G>C:more C>End")), "past 120"),
    "parallel recursion": (
        study(
            ONE_UNIT + ALWAYS_MORE,
            calling_itself("G>P:more P>C>J P>D>J J>End", each("parallelGateway", "P J")),
        ),
        "more than 10,000 instances",
    ),
    "executions": (study(ONE_UNIT + ALWAYS_MORE + "tasks: {A: {time: 1 min}}", LOOP), "20,000 tasks"),
}


@pytest.mark.skipif(sys.platform != "linux", reason="the caps are Linux's")
def test_refusals_come_within_the_caps(tmp_path):
    commands = []
    for name, (save, _) in CASES.items():
        (tmp_path / name).mkdir()
        commands.append((["run", save(tmp_path / name), "--json", "--workers", 1], None))
    answers = dict(zip(CASES, capped(commands, tmp_path), strict=True))
    wrong = {n: ran for n, ran in answers.items() if ran.status != 2 or not re.search(CASES[n][1], ran.err)}
    assert not wrong


def test_instances_that_have_ended_do_not_count(tmp_path, monkeypatch):
    monkeypatch.setattr(blocks, "MOST_OPEN", 50)
    text = "run: {length: 9 d, replications: 1}\narrivals: {Start: {every: 2 h}}\ntasks: {A: {time: 1 h}}"
    results = repairsim.run(repairsim.load(write(tmp_path, several(40), text)), workers=1)
    assert [row["mean"] for row in results.to_dict()["results"] if row["metric"] == "visits"] == [40]


def test_a_message_does_not_repeat_pages_of_input(tmp_path):
    ran = repairsim_command("check", write(tmp_path, ONE_TASK, f"tasks: {{A: {{time: {'1' * 9_000}}}}}"))
    assert ran.err.endswith("1 d'.\n")
    assert len(ran.err) < 2_000


def doctype(inside):
    return lambda xml: inside.encode() + re.sub(rb"<\?xml.*?>", b"", xml).replace(b"Wash", b"&x;")


XML_FILES = {
    "bpmn": lambda change: file("m.bpmn", lambda: change(line("Wash").encode())),
    "drawio": lambda change: file(
        "m.drawio", lambda: change(idef0_files.drawio({"A0": [idef0_files.cell("a", "A1 Wash", 0, 0)]}))
    ),
    "visio": lambda change: file(
        "m.vsdx",
        lambda: with_part(
            idef0_files.visio(), "visio/pages/part1.xml", lambda xml: change(xml.replace(b"Parts", b"Wash"))
        ),
    ),
    "ramus": lambda change: file(
        "m.rsf",
        lambda: with_part(
            idef0_files.ramus([(2, "Wash", 1, -1)], []), "data/Core/attribute_texts.xml", change
        ),
    ),
    "excel": lambda change: table(
        lambda: with_part(workbook(A1=7654), SHEET, lambda xml: change(xml.replace(b"7654", b"Wash")))
    ),
}


@pytest.mark.parametrize("kind", XML_FILES)
@pytest.mark.parametrize(
    "declaration",
    [
        '<!DOCTYPE a [<!ENTITY x SYSTEM "{}/own.txt">]>',
        '<!DOCTYPE a [<!ENTITY x "31415">]>',
        '<!DOCTYPE a SYSTEM "{}/own.dtd">',
    ],
)
def test_entities_and_outer_files_are_never_read(tmp_path, kind, declaration):
    (tmp_path / "own.txt").write_text("31415")
    (tmp_path / "own.dtd").write_text('<!ENTITY x "31415">')
    path = XML_FILES[kind](doctype(declaration.format(tmp_path.as_uri())))(tmp_path)
    ran = repairsim_command("check", path, "--json")
    assert "31415" not in ran.out + ran.err
    if "ENTITY" in declaration or kind == "excel":
        assert ran.status == 2
        assert re.search("entities|not a readable workbook", ran.err)
