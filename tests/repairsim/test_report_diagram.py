"""The user's diagram in the report: waits, visits and the bottleneck."""

import idef0_files
import pytest
from lxml import etree, html
from studies import diagram, each, line, tasks, write

import repairsim
from repairsim.drawing.canvas import INK, PAPER
from repairsim.drawing.marks import COUNT, FLAG
from repairsim.language import language
from repairsim.report.diagram import process
from repairsim.report.document import Diagram, Document, Section
from repairsim.report.page import html as page

SHOP = """
resources: {washer: {count: 1}, fitter: {count: 1}}
tasks:
  Wash: {time: 5 min, needs: washer}
  Grind: {time: exponential(35 min), needs: fitter}
"""


def ran(file):
    return repairsim.run(repairsim.load(file, settings=["run.length=30 d"]), 3, workers=1)


def diagrams(results):
    return [block for block in process(results, language("en")).blocks if isinstance(block, Diagram)]


def pills(svg, edge):
    """The words in the labels that have this outline."""
    boxes = etree.fromstring(svg).xpath("//*[@rx = 8][@stroke-width = 0.8][@stroke = $edge]", edge=edge)
    return ["".join(box.getnext().itertext()).strip() for box in boxes]


def fill(svg, id):
    return etree.fromstring(svg).xpath("//*[@data-id = $id]/*[local-name() = 'rect']/@fill", id=id)[0]


def test_bpmn_has_waits_visits_and_the_bottleneck(tmp_path):
    xml = diagram(
        "Start>Wash>Grind>Good>End Good>Grind", tasks("Wash Grind"), each("exclusiveGateway", "Good")
    )
    results = ran(write(tmp_path, xml, SHOP + "gateways: {Good: {End: 0.8, Grind: 0.2}}"))
    (drawn,) = diagrams(results)
    rows = results.summary.set_index(["metric", "element"])["mean"]
    visits = rows["visits", "Grind"]
    assert sorted(map(float, pills(drawn.svg, COUNT))) == pytest.approx(
        [visits - 1, 1, 1, 1, visits], abs=0.006
    )
    assert max(float(wait.lstrip("<").split()[0]) for wait in pills(drawn.svg, PAPER)) == pytest.approx(
        rows["wait", "Grind"], rel=0.05
    )
    assert (fill(drawn.svg, "Wash"), fill(drawn.svg, "Grind")) == (drawn.key[2][0], drawn.key[-1][0])
    assert pills(drawn.svg, FLAG) == ["bottleneck"]
    assert "“fitter”" in drawn.note
    assert "“Grind”, marked as the bottleneck" in drawn.note


def test_a_shortage_of_parts_is_not_blamed_on_the_busiest_resource(tmp_path):
    stock = "stock: {seal: {initial: 5, reorder_at: 0, order: 30, lead_time: 1 d}}"
    shop = SHOP.replace("exponential(35 min)", "10 min, takes: {seal: 1}") + stock
    assert "Supply holds units up more" in diagrams(ran(write(tmp_path, line("Wash Grind"), shop)))[0].note


def test_a_resource_that_is_as_busy_is_named(tmp_path):
    shop = SHOP.replace("time: 5 min", "time: 35 min")
    assert "About as busy" in diagrams(ran(write(tmp_path, line("Wash Grind"), shop)))[0].note


def test_idef0_is_drawn_as_idef0_with_visits_on_its_arrows(tmp_path):
    file = idef0_files.study(tmp_path, idef0_files.text(">Wash:in Wash>Grind Grind>:out"), SHOP)
    results = ran(file)
    (drawn,) = diagrams(results)
    assert "NODE" in drawn.svg
    assert (pills(drawn.svg, COUNT), pills(drawn.svg, FLAG)) == (["1"] * 3, ["bottleneck"])
    assert fill(drawn.svg, "A2") not in (PAPER, INK)
    assert "NODE" in repairsim.read_model(tmp_path / "model.idef0")._repr_svg_()
    assert "NODE" in results.study._repr_html_()

    (tmp_path / "model.idef0").write_text(idef0_files.text(">Paint:in Paint>:out"), encoding="utf-8")
    (drawn,) = diagrams(results)
    assert ("Paint" in drawn.svg, "changed or moved" in drawn.note) == (False, True)


def test_a_bare_diagram_gets_a_report_that_says_what_is_made_up(tmp_path):
    (tmp_path / "bare.bpmn").write_text(line("Wash"), encoding="utf-8")
    repairsim.run(repairsim.load(tmp_path / "bare.bpmn"), 1, workers=1).save(tmp_path)
    report = html.fromstring((tmp_path / "report.html").read_text(encoding="utf-8"))
    assert "placeholders" in report.find_class("caution")[0].text
    assert "a task time of exponential(1 h): 'Wash'" in report.text_content()
    assert report.xpath("//*[@data-id = 'Wash']")


@pytest.mark.parametrize(("width", "boxes"), [(1200, []), (3260, ["0 0 1660 900", "1600 0 1660 900"])])
def test_a_wide_diagram_is_also_printed_in_parts(width, boxes):
    wide = Diagram("Wide", f'<svg viewBox="0 0 {width} 900" width="{width}" height="900"></svg>')
    report = html.fromstring(page(Document("", "", language("en"), [Section("", [wide])])))
    assert [tile.find("svg").get("viewbox") for tile in report.find_class("tile")] == boxes
