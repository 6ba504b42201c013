"""The workbench from opening a file to downloading the results, in Chromium."""

import http.client
import json
import re
import zipfile
from contextlib import ExitStack, closing, suppress
from pathlib import Path

import openpyxl
import psutil
import pytest
from bpmn_xml import definitions, flows, process
from browser import chromium, watched
from commands import repairsim_command
from idef0_files import visio
from playwright.sync_api import expect
from workbench import PATIENCE_MS, User, serving

from repairsim.web.guard import MOST_REQUEST_BYTES

FLANGE = (Path(__file__).resolve().parents[2] / "docs/examples/flange.bpmn").read_bytes()
OVERHAUL = """\
Ремонт is composed of Разборка
Ремонт is composed of Испытание
Ремонт receives Редуктор
Ремонт produces Годный редуктор
Ремонт requires Слесарь
Разборка receives Редуктор
Разборка receives Брак
Разборка requires Слесарь
Разборка produces Собранный редуктор
Испытание receives Собранный редуктор
Испытание produces Годный редуктор
Испытание produces Брак
""".encode()
HOSTILE = "<img src=x onerror=alert(1)> {{7*7}} `${x}` \"' **b** </script>"
ENDLESS = b"format: 1\nmodel: flange.bpmn\nrun: {length: 1 year, replications: 10000}\n"
WEBSOCKET = "/_nicegui_ws/socket.io/?EIO=4&transport=websocket"
UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
}


@pytest.fixture(scope="module")
def browser():
    with chromium() as started:
        yield started


@pytest.fixture(scope="module")
def tab(browser):
    """One for all tests, so that its scripts are compiled once."""
    with watched(browser, reduced_motion="reduce") as seen:
        seen.page.on("websocket", lambda socket: seen.requests.append(socket.url))
        yield seen


@pytest.fixture(scope="module")
def servers():
    with ExitStack() as stack:
        yield stack, []


@pytest.fixture
def server(servers, tmp_path_factory):
    """One for all tests, unless one of them stops it."""
    stack, started = servers
    if not started or started[-1].process.poll() is not None:
        started.append(stack.enter_context(serving(tmp_path_factory.mktemp("server"))))
    yield started[-1]
    assert started[-1].errors == ""


@pytest.fixture
def user(tab, server):
    tab.page.context.clear_cookies()
    tab.requests.clear()
    tab.errors.clear()
    yield User(tab.page, server)
    own = (server.address, f"blob:{server.address}", server.address.replace("http", "ws"), "data:")
    assert [url for url in tab.requests if not url.startswith(own)] == []
    assert tab.errors == []


def answer(server, path, headers, method="GET"):
    with closing(http.client.HTTPConnection("127.0.0.1", server.port)) as connection:
        connection.request(method, path, headers=headers)
        response = connection.getresponse()
        return response.status, response.headers


def test_it_listens_on_loopback_and_allows_no_other_source(server):
    status, headers = answer(server, "/", {})
    assert server.address.startswith("http://127.0.0.1:")
    assert status == 200
    assert headers["Content-Security-Policy"].startswith("default-src 'self';")


@pytest.mark.parametrize(("path", "headers", "usual"), [("/", {}, 200), (WEBSOCKET, UPGRADE, 101)])
def test_a_foreign_host_or_origin_is_refused(server, path, headers, usual):
    own, other = server.address.rstrip("/"), f"site.example:{server.port}"
    assert answer(server, path, headers | {"Origin": own})[0] == usual
    for foreign in (
        {"Host": other},
        {"Host": other, "Origin": f"http://{other}"},
        {"Origin": f"http://{other}"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
    ):
        assert answer(server, path, headers | foreign)[0] == 403, foreign


def test_a_large_upload_is_refused_before_it_is_read(server):
    assert answer(server, "/", {"Content-Length": str(MOST_REQUEST_BYTES + 1)}, "POST")[0] == 413


def run(user):
    user.tab("Scenarios and run")
    for name, typed in {"Measured time": "20 d", "Warm-up": "2 d", "Replications": "3", "Seed": "7"}.items():
        user.field(name).fill(typed)
    user.button("Run").click()
    expect(user.page.get_by_role("tab", name="Compare", selected=True)).to_be_visible()


def numbers(workbook):
    cells = (cell for sheet in openpyxl.load_workbook(workbook) for row in sheet.values for cell in row)
    return {f"{cell:.12g}" for cell in cells if isinstance(cell, int | float)}


def run_again(user, folder):
    """The downloaded study's text and its means from the command line, which are all in the workbook."""
    with zipfile.ZipFile(user.download("Study as it was run", folder)) as archive:
        archive.extractall(folder / "again")
    (study,) = (folder / "again").glob("*.yaml")
    rows = json.loads(repairsim_command("run", study, "--json").out)["results"]
    shown = numbers(user.download("Workbook", folder))
    figures = [row[end] for row in rows for end in ("mean", "low", "high") if row[end] is not None]
    assert len(figures) > 50
    assert [figure for figure in figures if f"{figure:.12g}" not in shown] == []
    means = {(row["scenario"], row["metric"], row["element"]): row["mean"] for row in rows}
    return study.read_text(encoding="utf-8"), means


def test_a_bpmn_diagram_from_upload_to_download(user, tmp_path):
    page = user.page
    user.open({"flange.bpmn": FLANGE})
    expect(page.locator(".sheet svg")).to_contain_text("Grind")
    expect(page.get_by_text("No faults were found")).to_be_visible()

    user.tab("Figures")
    time = user.field("Grind, Working time")
    time.fill("30")
    expect(time).to_have_attribute("aria-invalid", "true")
    expect(page.locator(".cells", has=time).get_by_role("alert")).to_contain_text("has no unit")
    user.reload()
    expect(time).to_have_value("30")
    user.tab("Scenarios and run")
    user.button("Run").click()
    expect(page.get_by_role("alert")).to_contain_text("has no unit")
    user.button("Show").click()
    expect(time).to_be_focused()
    time.fill("triangular(20 min, 30 min, 50 min)")

    user.tab("Tolerances")
    user.add_row("Dimensions", "flange", "100h10")
    user.add_row("Machining", "Grnid", "flange", "100h8")
    expect(user.status).to_contain_text("Did you mean 'Grind'?")
    user.button("Remove Grnid, flange").click()
    user.add_row("Machining", "Grind", "flange", "normal(99.97, 0.03)")
    user.tab("Gauges")
    user.add_row("Gauges", "caliper", "0.02")
    user.add_row("Inspections", "Inspect", "flange", "caliper")
    user.tab("Shares and conditions")
    user.field("Verdict, good, Share or condition").fill("flange.ok")
    user.field("Verdict, regrind, Share or condition").fill("flange.over")
    user.tab("Arrivals")
    user.field("Received, Interval").fill("exponential(3 h)")

    user.copy("base", "exact gauge")
    user.tab("Gauges")
    user.field("caliper, Error σ, mm").fill("0")
    expect(page.get_by_text("was: 0.02")).to_be_visible()
    run(user)
    expect(user.report).to_contain_text("exact gauge")
    assert "exact gauge" in user.download("Report", tmp_path).read_text(encoding="utf-8")
    text, means = run_again(user, tmp_path)
    assert means["base", "false_reject", "Inspect"] > means["exact gauge", "false_reject", "Inspect"] == 0
    assert "  Fitter: {count: assumed 1}  # also: cost: 450/h, calendar\n" in text

    stale = page.get_by_text("Out of date")
    expect(stale).to_have_count(0)
    user.tab("Figures", "Resources")
    user.field("Fitter, Count").fill("2")
    user.tab("Compare")
    expect(stale).to_be_visible()
    user.reload()
    expect(stale).to_be_visible()
    with zipfile.ZipFile(user.download("Download the study", tmp_path)) as archive:
        added = "        sigma: 0\n    resources:\n      Fitter:\n        count: 2\n"
        assert archive.read("flange.yaml").decode() == text.replace("        sigma: 0\n", added)


def test_an_idef0_diagram_from_upload_to_download_and_a_report_in_russian(user, tmp_path):
    page = user.page
    user.open({"ремонт.idef0": OVERHAUL})
    expect(page.locator(".sheet [data-id=A2]")).to_contain_text("Испытание")
    user.tab("Figures")
    user.field("Разборка, Working time").fill("1,5 ч")
    user.copy("base", "с браком")
    user.tab("Shares and conditions")
    user.field("Испытание, Брак, Share or condition").fill("40%")
    run(user)
    expect(user.report).to_contain_text("с браком")
    _, means = run_again(user, tmp_path)
    assert means["с браком", "visits", "Разборка"] > means["base", "visits", "Разборка"] == 1

    user.button("Русский").click()
    expect(page.frame_locator("iframe").locator("html")).to_have_attribute("lang", "ru")
    report = user.server.address + page.locator("iframe").get_attribute("src").lstrip("/")
    assert page.request.get(report).status == 200
    page.context.clear_cookies()  # as in another browser
    user.reload()
    expect(page.get_by_text("This study is not open here")).to_be_visible()
    assert page.request.get(report).status == 404


def test_faults_are_marked_and_a_mended_diagram_replaces_the_old(user):
    def diagram(join):
        nodes = '<startEvent id="s"/><exclusiveGateway id="x"/><task id="a"/><task id="b"/><endEvent id="e"/>'
        wires = flows("s>x", "x>a", "x>b", "a>j", "b>j", "j>e")
        return {"shop.bpmn": definitions(process(f'{nodes}<{join}Gateway id="j"/>{wires}')).encode()}

    user.open(diagram("parallel"), "?lang=ru")
    expect(user.page.locator(".faults li").first).to_contain_text("тупик")
    expect(user.page.locator(".sheet svg")).to_contain_text("! 1")
    assert user.page.locator('.sheet [data-id=j] [fill="#f9d3b8"]').count() == 1
    user.send(diagram("exclusive"))
    expect(user.page.get_by_text("Ошибок в схеме не найдено")).to_be_visible()
    expect(user.page.locator(".sheet svg")).not_to_contain_text("! 1")


def test_names_stay_text(user, tmp_path):
    page, escaped = user.page, HOSTILE.replace("<", "&lt;").replace('"', "&quot;")
    study = f"format: 1\nname: {json.dumps(HOSTILE)}\nmodel: flange.bpmn\n"
    diagram = FLANGE.replace(b'name="Grind"', f'name="{escaped}"'.encode())
    user.open({"<b>s.yaml": study.encode(), "flange.bpmn": diagram})
    expect(page.get_by_role("heading", level=1)).to_have_text(HOSTILE)
    expect(page.locator(".sheet svg")).to_contain_text("<img")
    expect(page.get_by_text("_b_s.yaml")).to_be_visible()
    user.copy("base", HOSTILE)
    user.field(f"{HOSTILE}, Working time").fill(HOSTILE)
    expect(user.status).to_contain_text("<img src=x")
    user.reload()
    expect(user.field(f"{HOSTILE}, Working time")).to_have_value(HOSTILE)
    page.locator(".side").get_by_role("combobox").click()
    expect(page.get_by_role("option", name=HOSTILE, exact=True)).to_be_visible()
    assert page.locator("img").count() == 0
    page.keyboard.press("Escape")
    assert not set(user.download("Download the study", tmp_path).name) & set('<>"/*')


def test_an_example_in_russian_and_its_text(user):
    page = user.page
    user.visit("?lang=ru")
    user.button("Открыть", page.locator(".item", has_text="gearbox-idef0")).click()
    user.tab("Исходные данные", "Текст исследования")
    page.locator(".cm-content").press("Control+End")
    page.keyboard.insert_text("\nwip_limit: много")
    expect(user.status).to_contain_text("wip_limit: 'много' — не число")
    page.get_by_role("link", name="Исследования").click()
    user.button("Закрыть").click()
    user.button("Закрыть", page.get_by_role("dialog")).click()
    expect(page.locator('a[href^="/study/"]')).to_be_hidden()


def test_a_file_that_is_no_diagram_is_explained_and_visio_is_read(user):
    user.visit()
    user.send({"notes.bpmn": b"<html/>"})
    expect(user.page.get_by_role("alert")).to_contain_text("notes.bpmn")
    user.send({"notes.bpmn": b"<html/>", "more.bpmn": b"<html/>"})
    expect(user.page.get_by_role("alert")).to_contain_text("any of 'notes.bpmn'")
    user.send({"plant.vsdx": visio()})
    expect(user.page.locator(".sheet [data-id=A1]")).to_be_visible()


def test_the_fit_calculator(user):
    page = user.page
    user.visit("fits")
    expect(page.get_by_role("row", name="Worst case 31 109")).to_be_visible()
    user.field("Fit").fill("50H8/q8")
    expect(page.get_by_role("alert")).to_contain_text("q")
    expect(page.get_by_role("row")).to_have_count(0)
    user.field("Hole").fill("50H7")
    user.field("Shaft").fill("50 -0.025/-0.050")
    expect(page.get_by_role("row", name="Worst case 25 75")).to_be_visible()
    expect(page.get_by_role("heading", name="Clearance fit")).to_be_visible()
    page.wait_for_function("() => document.querySelector('img.zones')?.naturalWidth > 0")


def processes_of(server):
    return set(psutil.Process(server.process.pid).children(recursive=True))


def wait_until_gone(processes):
    def is_alive(process):
        with suppress(psutil.NoSuchProcess):
            return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
        return False

    for _ in range(PATIENCE_MS // 100):
        if not (processes := list(filter(is_alive, processes))):
            break
        psutil.wait_procs(processes, timeout=0.1)
    assert processes == []


def test_cancel_and_ctrl_c_end_a_run_with_its_workers_and_leave_nothing(user, server):
    user.open({"study.yaml": ENDLESS, "flange.bpmn": FLANGE})
    user.tab("Scenarios and run")
    idle = processes_of(server)
    user.button("Run").click()
    expect(user.button("Cancel")).to_be_visible()
    user.reload()
    user.field("Seed").fill("x")
    expect(user.field("Seed")).to_have_attribute("aria-invalid", "true")
    user.field("Seed").fill("2")
    # With more than one core, the workers have started by the second replication.
    expect(user.status).to_contain_text(re.compile(r"Replications done: ([2-9]|\d\d+) of 10000"))
    cancelled = processes_of(server) - idle
    user.button("Cancel").click()
    expect(user.page.get_by_text("The run was cancelled.")).to_be_visible()
    wait_until_gone(cancelled)

    user.button("Run").click()
    expect(user.button("Cancel")).to_be_visible()
    interrupted = processes_of(server) - idle
    user.page.goto("about:blank")
    assert (bool(cancelled), bool(interrupted), server.interrupt()) == (True, True, 0)
    wait_until_gone(interrupted)
    assert [*(server.folder / "work").iterdir(), *(server.folder / "temp").iterdir()] == []
