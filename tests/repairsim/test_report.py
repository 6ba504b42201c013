"""What `--out` writes, for a study in which every name looks like an attack."""

import csv
import io
import json
import re
import shlex
from hashlib import sha256
from pathlib import Path
from types import SimpleNamespace

import pytest
from browser import chromium, watched
from commands import repairsim_command
from lxml import etree, html
from matplotlib.figure import Figure
from matplotlib.text import Text
from openpyxl import load_workbook
from studies import diagram, element, write

import repairsim
from repairsim import terminal
from repairsim.cells import as_text
from repairsim.charts.results import CHARTS
from repairsim.language import language
from repairsim.report.decision import decision
from repairsim.report.document import Chart, Document
from repairsim.report.run import run_report
from repairsim.report.workbook import workbook
from repairsim.whatif.optimum import Optimum
from repairsim.whatif.sensed import Sensitivity
from repairsim.whatif.swept import Sweep

SCRIPT = "<script>alert(1)</script>"
IMAGE = '"><img src=x onerror=alert(2)>'
MATHS = r"$x$ and $\frac{$"
FORMULA = "=1+1"
CLIMBING = "../x"
MARKUP = "[red]r[/red] [/x]"
CONTROL = "a\x9b31mb\u202ec"  # a study file refuses the controls below the space
SCENARIOS = (FORMULA, CLIMBING, CONTROL)

STUDY = {
    "name": f"</title>{SCRIPT}",
    "currency": "$<b>$",
    "resources": {MATHS: {"count": 1, "cost": "400/h"}, MARKUP: {"count": 1}},
    "stock": {IMAGE: {"initial": 20, "reorder_at": 10, "order": 20, "lead_time": "2 h", "cost": 5}},
    "dimensions": {"flange": {"size": "100h10", "arrives": "normal(99.9, 0.04)"}},
    "gauges": {"caliper": {"sigma": "assumed 0.01"}},
    "tasks": {
        "a": {"time": "exponential(40 min)", "needs": MATHS, "takes": {IMAGE: 1}, "cost": {"@cost": 300}},
        "b": {"time": "10 min", "needs": MARKUP, "inspects": {"flange": {"gauge": "caliper"}}},
    },
    "scenarios": {
        FORMULA: {"investment": 100000, "tasks": {"a": {"cost": {"@cost": 200}}}},
        CLIMBING: {"tasks": {"a": {"cost": {"@cost": 350}}}},
        CONTROL: {"resources": {MATHS: {"count": 2}}},
    },
}


@pytest.fixture(scope="module")
def ran(tmp_path_factory):
    home = tmp_path_factory.mktemp("report")
    (folder := home / "study").mkdir()
    xml = diagram("Start>a>b>End", element("task", "a", name=SCRIPT), element("task", "b", name=FORMULA))
    lines = [f"{key}: {json.dumps(value)}" for key, value in STUDY.items()]
    file = write(folder, xml, "\n".join([*lines, "run: {length: 20 d, warmup: 2 d, replications: 4}"]))
    out = folder / "out"
    command = repairsim_command("run", file, "--out", out, "--workers", 1)
    assert command.status == 0, command.err
    data = json.loads(repairsim_command("run", file, "--json", "--workers", 1).out)
    return SimpleNamespace(
        home=home,
        file=file,
        out=out,
        terminal=command.out,
        data=data,
        rows={(row["scenario"], row["metric"], row["element"]): row for row in data["results"]},
        page=html.fromstring((out / "report.html").read_text(encoding="utf-8")),
        book=load_workbook(out / "results.xlsx"),
        results=repairsim.run(repairsim.load(file), workers=1),
    )


def table(page, caption):
    """Its cells, by the first of their row."""
    (found,) = page.xpath("//table[caption = $caption]", caption=caption)
    rows = [[cell.text_content() for cell in row] for row in found.iter("tr")]
    return {row[0]: row[1:] for row in rows}


def assert_shows(cell, row):
    """The cell is the row's mean and half-width, rounded within a twentieth of that half-width."""
    mean, half = (float(each.replace(",", "").replace("−", "-")) for each in re.findall(r"−?[\d,.]+", cell))
    factor = 100 if row["unit"] == "fraction" else 1
    assert half == pytest.approx(factor * (row["high"] - row["mean"]), rel=0.05)
    assert mean == pytest.approx(factor * row["mean"], abs=0.05 * half)


def test_in_a_browser_it_asks_for_nothing_and_runs_nothing(ran):
    address = (ran.out / "report.html").as_uri()
    with chromium() as browser, watched(browser, offline=True) as seen:
        page = seen.page
        page.goto(address)
        assert page.title() == STUDY["name"]
        assert SCRIPT in page.inner_text("main")
        assert page.evaluate("[...document.images].map(each => each.naturalWidth > 0)") == [True] * len(
            CHARTS
        )
        assert page.evaluate("document.documentElement.scrollWidth") == page.viewport_size["width"]
        assert page.pdf().startswith(b"%PDF")
        assert [each for each in seen.requests if not each.startswith("data:")] == [address]
        assert seen.errors == []


def test_no_name_becomes_an_element_of_the_page(ran):
    assert ran.page.xpath("//script | //*[@onerror] | //td/b") == []
    assert all(source.startswith("data:") for source in ran.page.xpath("//@src"))
    assert all(target.startswith(("#", "data:")) for target in ran.page.xpath("//@href"))
    assert SCRIPT in ran.page.xpath("//*[@data-id='a']/title/text()")
    assert "a 31mb c" in table(ran.page, "Ranking")
    assert {MATHS, MARKUP} <= set(table(ran.page, "Utilisation"))


def test_the_page_has_the_numbers_of_the_json(ran):
    compared, changes = table(ran.page, "Side by side"), table(ran.page, "Change against base")
    for at, scenario in enumerate(("base", *SCENARIOS)):
        assert_shows(compared["Lead time, h"][at], ran.rows[scenario, "lead_time", ""])
        assert_shows(table(ran.page, "Utilisation")[MATHS][at], ran.rows[scenario, "utilisation", MATHS])
    quicker = next(
        r for r in ran.data["differences"] if (r["scenario"], r["metric"]) == (CONTROL, "lead_time")
    )
    assert_shows(changes["Lead time, h"][2], quicker)
    effect, investment, _, npv, verdict = table(ran.page, "Ranking")[FORMULA]
    assert_shows(effect, ran.rows[FORMULA, "economic_effect", ""])
    assert_shows(npv, ran.rows[FORMULA, "npv", ""])
    assert (investment, verdict) == ("100,000", "pays")


def test_rates_are_simulated_beside_calculated(ran):
    _, *cells = table(ran.page, "Defects and false verdicts")[FORMULA]
    for at, metric in enumerate(("defect_rate", "false_accept", "false_reject")):
        assert_shows(cells[2 * at], ran.rows["base", metric, FORMULA])
        calculated = ran.rows["base", f"{metric}_calculated", FORMULA]["mean"]
        assert float(cells[2 * at + 1].split()[0]) == pytest.approx(100 * calculated, rel=0.005)


def test_it_lists_every_assumption_default_and_warning(ran):
    items = [" ".join(each.text_content().split()) for each in ran.page.xpath("//section[7]//li")]
    assert len(items) >= len([each for each in ran.data["warnings"] if "The study marks" not in each]) > 0
    assert any("a discount rate of 10% a year" in each for each in items)
    assert table(ran.page, "Assumed figures")["gauges > caliper > sigma"] == ["0.01", "assumption", "base"]


def test_its_command_repeats_the_run(ran, monkeypatch):
    monkeypatch.chdir(ran.file.parent)
    _, *words, _, _ = shlex.split(ran.page.find_class("code")[0].text)
    assert json.loads(repairsim_command(*words, "--json", "--workers", 1).out) == ran.data
    assert table(ran.page, "Input files")["study.yaml"] == [sha256(ran.file.read_bytes()).hexdigest()]


def test_no_name_becomes_a_file_name(ran):
    tables = {
        "summary.csv",
        "differences.csv",
        "assumptions.csv",
        "warnings.txt",
        "results.json",
        "results.xlsx",
    }
    charts = {f"{name}.{kind}" for name in CHARTS for kind in ("png", "svg")}
    written = {path for path in ran.home.rglob("*") if path.is_file()}
    inputs = {ran.file, ran.file.with_name("model.bpmn")}
    assert written - inputs == {ran.out / name for name in ("report.html", *tables, *charts)}


def test_names_stay_text_in_the_terminal(ran):
    assert all(name in ran.terminal for name in (SCRIPT, MATHS, MARKUP, "a 31mb c"))
    assert not re.search("[\x9b\u202e]", ran.terminal)


def test_control_characters_from_the_command_line_become_spaces(ran):
    study = repairsim.load(ran.file, settings=["scenarios.x\x1b\x07\x01y.investment=1", "run.length=1 d"])
    results = repairsim.run(study, 2, workers=1)
    document = Document("", "", language("en"), [decision(results, language("en"))])
    with (out := terminal.console()).capture() as printed:
        terminal.show(results, out)
    assert "x   y" in printed.get()
    assert "x   y" in html.fromstring(results._repr_html_()).get("srcdoc")
    assert "x   y" in [row[0].value for row in load_workbook(io.BytesIO(workbook(document)))["Ranking"]]
    assert "x   y" in [each.get_text() for each in results.chart("throughput").findobj(Text)]


def test_an_error_does_not_pass_control_characters_on(ran):
    failed = repairsim_command("run", ran.file, "--set", "tasks.\x1b[2Jwash.time=1 h")
    assert (failed.status, "\x1b" in failed.err, "[2Jwash" in failed.err) == (2, False, True)


def test_names_stay_text_in_charts(ran):
    labels = [each for each in ran.results.chart("utilisation").findobj(Text) if each.get_text() == MATHS]
    assert labels
    assert not any(each.get_parse_math() for each in labels)
    for file in ran.out.glob("*.svg"):
        assert etree.parse(file).xpath("//*[local-name() = 'script' or @onerror]") == []


def test_names_stay_text_in_csv(ran):
    header, *rows = csv.reader(io.StringIO((ran.out / "summary.csv").read_text(encoding="utf-8-sig")))
    assert {"'=1+1", CLIMBING} <= {row[0] for row in rows}
    assert {"'=1+1", "'@cost"} <= {row[2] for row in rows}
    assert [float(row[header.index("mean")]) for row in rows] == [row["mean"] for row in ran.data["results"]]
    assert [as_text(each) for each in ("a;=1+1", "a; b-c", -1.5)] == ["a;'=1+1", "a; b-c", -1.5]


def test_names_stay_text_in_the_workbook(ran):
    cells = [
        cell for sheet in ran.book for row in sheet.iter_rows() for cell in row if cell.value is not None
    ]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert {cell.quotePrefix for cell in cells if cell.value == FORMULA} == {True}


@pytest.mark.parametrize(("sheet", "key"), [("All results", "results"), ("All differences", "differences")])
def test_the_workbook_has_the_numbers_of_the_json_with_their_units(ran, sheet, key):
    header, *rows = ran.book[sheet].iter_rows(min_row=3, values_only=True)
    assert header[3:] == ("Mean", "Mean; 95 % from", "Mean; 95 % to", "Unit", "Key")
    assert [row[3:] for row in rows] == [
        (r["mean"], r["low"], r["high"], r["unit"].replace("units/d", "units/day"), r["metric"])
        for r in ran.data[key]
    ]


def test_each_table_of_the_page_is_a_sheet(ran):
    assert {each.partition(",")[0] for each in ran.page.xpath("//caption/text()")} <= set(ran.book.sheetnames)
    busy = next(row for row in ran.book["Utilisation"].iter_rows() if row[0].value == MATHS)[1]
    assert (busy.value, busy.number_format[-1]) == (ran.rows["base", "utilisation", MATHS]["mean"], "%")


def test_the_russian_report_has_no_english_but_the_users_names(ran):
    document = run_report(ran.results, language("ru"))
    charts = [block.figure for block in document.blocks if isinstance(block, Chart)]
    blocks = [block for section in document.sections[:-1] for block in section.blocks]
    words = [each.get_text() for figure in charts for each in figure.findobj(Text)]
    words += [document.subtitle, *(section.title for section in document.sections)]
    words += [each for block in blocks if not isinstance(block, Chart) for each in texts_of(block)]
    users = set(re.findall("[a-z]{3,}", json.dumps([STUDY, "base assumed"])))
    assert set(re.findall("[a-z]{3,}", " ".join(words))) - users == set()
    assert {"Коэффициент загрузки", "Ложная приёмка", "выгодно"} <= set(words)


def texts_of(thing):
    if isinstance(thing, str):
        yield thing
    elif isinstance(thing, list | tuple):
        yield from (text for each in thing for text in texts_of(each))
    elif hasattr(thing, "__dict__"):
        unseen = ("svg", "tone", "kind", "key", "unit")
        yield from texts_of([value for name, value in vars(thing).items() if name not in unseen])


def test_the_manual_lists_every_chart():
    manual = (Path(__file__).parents[2] / "docs" / "report.md").read_text(encoding="utf-8")
    what_if = {name for kind in (Sweep, Optimum, Sensitivity) for name in kind._charts(None)}
    assert set(re.findall(r"^\| `(\w+)` \|", manual, re.MULTILINE)) == {*CHARTS, *what_if}


def test_a_chart_is_a_figure(ran):
    figure = ran.results.chart(lang="ru")
    assert isinstance(figure, Figure)
    assert figure.get_suptitle().startswith("Экономический эффект")
    with pytest.raises(repairsim.InputError, match="lead_time"):
        ran.results.chart("pie")


def test_results_studies_and_models_show_themselves(ran):
    for thing, words in ((ran.results, "“=1+1” is the best scenario."), (ran.results.study, SCRIPT)):
        frame = html.fromstring(thing._repr_html_())
        inside = html.fromstring(frame.get("srcdoc"))
        assert (frame.tag, frame.get("sandbox"), inside.xpath("//script | //a")) == ("iframe", "", [])
        assert words in inside.find(".//main").text_content()
    model = html.fromstring(repairsim.read_model(ran.file.with_name("model.bpmn"))._repr_html_())
    assert (model.xpath("//*[@data-id='a']/title/text()"), model.xpath("//script")) == ([SCRIPT], [])


def test_a_long_title_stays_in_its_cell_in_a_wide_font(tmp_path):
    name = "Анализ состояния ведомого вала коробки передач для оценки его ресурса и стоимости"
    (tmp_path / "a.idef0").write_text(f"{name} receives Вал\n{name} produces Акт\n", encoding="utf-8")
    svg = repairsim.read_model(tmp_path / "a.idef0")._repr_svg_()
    with chromium() as browser, watched(browser) as seen:
        seen.page.set_content(svg.replace("Arial", "DejaVu Sans"))
        widest = seen.page.evaluate(
            "Math.max(...[...document.querySelectorAll('text')].map(t => t.getBBox().width))"
        )
    assert 400 < widest < 640
