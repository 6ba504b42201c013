"""The guards that can be tried with no server, and that a study stays within its upload."""

import asyncio
import io
import socket
import zipfile
from pathlib import Path

import pytest
from commands import repairsim_command

from repairsim import InputError
from repairsim.files import MOST_BYTES
from repairsim.web import uploads
from repairsim.web.bench import Bench
from repairsim.web.benches import Benches
from repairsim.web.guard import MOST_REQUEST_BYTES, Guard, is_own
from repairsim.web.runs import Run

FLANGE = (Path(__file__).resolve().parents[2] / "docs/examples/flange.bpmn").read_bytes()


@pytest.mark.parametrize(
    ("header", "host", "own"),
    [
        ("LOCALHOST:80", "127.0.0.1", True),
        ("[::1]:80", "localhost", True),
        ("", "127.0.0.1", False),
        ("localhost.site.example", "127.0.0.1", False),
        ("127.0.0.1@site.example", "127.0.0.1", False),
        ("192.0.2.1:80", "127.0.0.1", False),
        ("192.0.2.1:80", "0.0.0.0", True),
        ("site.example:80", "0.0.0.0", False),
        ("plant.example:80", "Plant.example", True),
    ],
)
def test_which_names_are_the_servers_own(header, host, own):
    assert is_own(header, host) is own


def test_an_upload_that_gives_no_length_is_cut_off():
    taken = []

    async def reader(scope, receive, send):
        while True:
            taken.append(len((await receive())["body"]))

    async def endless():
        return {"type": "http.request", "body": bytes(10**6), "more_body": True}

    scope = {"type": "http", "headers": [(b"host", b"localhost")]}
    with pytest.raises(Exception, match="413"):
        asyncio.run(Guard(reader, "127.0.0.1")(scope, endless, None))
    assert sum(taken) == MOST_REQUEST_BYTES


def test_a_port_in_use_is_explained():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        ran = repairsim_command("serve", "--no-browser", "--port", port)
    assert ran.status == 2
    assert ran.err.startswith(f"Error: port {port} is in use. ")


def test_without_the_extra_it_says_what_to_install(monkeypatch):
    monkeypatch.setattr("simulation.extras.find_spec", lambda name: None)
    monkeypatch.setattr(socket, "create_server", None)
    ran = repairsim_command("serve")
    assert (ran.status, 'pip install ".[web]"' in ran.err) == (2, True)


@pytest.mark.parametrize(
    ("name", "safe"),
    [
        ("Ремонт КПП (2).bpmn", "Ремонт КПП (2).bpmn"),
        ("../../a.yaml", "_.._a.yaml"),
        ("C:\\a\0.csv", "C__a_.csv"),
        ("<b>.bpmn", "_b_.bpmn"),
        ("NUL.csv", "_NUL.csv"),
        ("..", "_"),
        ("я" * 300 + ".bpmn", "я" * 97 + ".bpmn"),
    ],
)
def test_a_file_name_is_only_a_name(name, safe):
    assert uploads.safe_name(name) == safe


def test_an_archive_keeps_its_folders_but_cannot_leave_its_own():
    archive = uploads.zipped({"data/a.csv": b"1", "../b.csv": b"2", "/c.csv": b"3"})
    assert uploads.received([("s.zip", archive)]) == {"data/a.csv": b"1", "_/b.csv": b"2", "_/c.csv": b"3"}


def test_an_archive_counts_at_its_unpacked_size():
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("a.csv", bytes(MOST_BYTES + 1))
    with pytest.raises(InputError, match="50 MB in all"):
        uploads.received([("s.zip", buffer.getvalue())])


@pytest.mark.parametrize(
    ("names", "complaint"),
    [
        (["a.csv", "A.CSV"], "two of the files"),
        (["a.zip"], "cannot be unpacked"),
        (["a.yaml", "b.yml"], "all studies"),
        (["a.bpmn", "b.bpmn"], "could be the diagram"),
        (["a.xlsx"], "no diagram or study"),
        (["a.bpmn"], r"^a\.bpmn"),
    ],
)
def test_files_that_make_no_study_are_refused_and_not_kept(tmp_path, names, complaint):
    with pytest.raises(InputError, match=complaint):
        asyncio.run(Benches(tmp_path).open("me", uploads.received((name, b"text") for name in names)))
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    "study",
    [
        "model: ../../outside.bpmn",
        "model: {outside}.bpmn",
        "model: flange.bpmn\ntasks: {{Grind: {{time: {{data: '{outside}.csv', unit: h}}}}}}",
        "model: a.idef0\ndetails: {{Mend: ..\\..\\outside.bpmn}}",
    ],
)
def test_a_study_cannot_read_outside_its_upload(tmp_path, study):
    (tmp_path / "outside.bpmn").write_bytes(FLANGE)
    (tmp_path / "outside.csv").write_text("time\n1\n2\n3\n")
    files = {"flange.bpmn": FLANGE, "a.idef0": b"Mend receives Unit\nMend produces Mended unit\n"}
    files["study.yaml"] = study.format(outside=tmp_path / "outside").encode()
    bench = Bench(tmp_path / "bench", files)
    assert "outside the study's own folder" in bench.problem.full
    assert "Grind" not in bench.review.svg or "flange.bpmn" in study


def test_nor_can_it_in_the_process_that_runs_it(tmp_path):
    (tmp_path / "outside.bpmn").write_bytes(FLANGE)
    run = Run(tmp_path / "run", {"study.yaml": b"model: ../../outside.bpmn"}, "study.yaml", "", "en")
    run.wait()
    assert (run.stage, run.languages) == ("failed", [])
    assert run.error.startswith("study.yaml, line 1")
    assert "outside the study's own folder" in run.error
