"""Every command, study and script in the manual runs as it is printed.

Commands that simulate get a shorter run. The `console` blocks of `calc` are compared with its output in
test_calc_*.py.
"""

import json
import re
import shutil

import pytest
from commands import repairsim_command
from manual import DOCS, PAGES, blocks, commands, tutorial_study
from studies import Outcome, line, write

import repairsim

SHORTER = ["--set", "run.length=20 d", "--set", "run.warmup=10 d", "--replications", "2", "--workers", "1"]
SIMULATING = ("demo", "run", "sweep", "optimize", "sensitivity")
ELSEWHERE = {  # words that mark a command, and what runs it
    "make": ".ci/run",
    "pip": ".ci/installs.py",
    "venv": ".ci/installs.py",
    "source": ".ci/installs.py",
    "dask": "test_scale.py",
    "--scheduler": "test_scale.py",
    "serve": "test_web.py",
}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    shutil.copytree(DOCS / "examples", tmp_path, dirs_exist_ok=True)
    (tmp_path / "flange.yaml").write_text(tutorial_study(), encoding="utf-8")
    (tmp_path / "overhaul.idef0").write_text(blocks("idef0.md", "text")[0], encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def obey(words):
    assert words[0] == "repairsim"
    words = words[1 : words.index(">")] if ">" in words else words[1:]
    shorter = SHORTER + ["--max-replications", "3"] * ("--precision" in words)
    ran = repairsim_command(*words, *(shorter if words[0] in SIMULATING else ()))
    assert ran.status == 0, ran.err


@pytest.mark.parametrize("page", [page for page in PAGES if commands(page)])
def test_commands(folder, page):
    study = folder / "flange.yaml"
    for words in (words for words in commands(page) if ELSEWHERE.keys().isdisjoint(words)):
        if words[1] == "init":
            study.unlink()
        obey(words)
        study.write_text(tutorial_study(), encoding="utf-8")
        assert "--out" not in words or (folder / words[words.index("--out") + 1]).exists()


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python")])
def test_scripts(folder, page):
    names = {}
    for script in blocks(page, "python"):
        exec(script, names)
    assert any(isinstance(each, repairsim.Results) for each in names.values())


def test_the_tutorial_tells_what_its_study_gives(folder):
    found = Outcome(repairsim.run(repairsim.load("flange.yaml"), workers=1))
    for name in ("centre the grinder", "new grinder"):
        said = re.search(rf"`{name}`.* ([−+][\d,]+) ±", PAGES["tutorial.md"].read_text(encoding="utf-8"))[1]
        assert found.holds("economic_effect", "", int(said.replace("−", "-").replace(",", "")), name)


def loaded(folder, text):
    (folder / "study.yaml").write_text(text, encoding="utf-8")
    return repairsim.load("study.yaml")


@pytest.mark.parametrize("page", ["study.md", "sizes.md"])
def test_studies(folder, page):
    found = Outcome(repairsim.run(loaded(folder, "".join(blocks(page, "yaml"))), replications=2))
    assert found("visits", "Grind") > 1
    assert 0 < found("share", "Scrapped") < 0.1


def test_idef0_study_with_its_overrides_and_detail(folder):
    study, overrides, details = blocks("idef0.md", "yaml")
    (folder / "kit-and-assemble.bpmn").write_text(line("Kit Fit"), encoding="utf-8")
    with (folder / "overhaul.idef0").open("a", encoding="utf-8") as model:
        model.write("Overhaul is composed of Buy new parts\nBuy new parts produces Spares\n")
    plain = Outcome(repairsim.run(loaded(folder, study + overrides), workers=1))
    assert plain.holds("visits", "Assemble", 1 / 0.9)
    detailed = study.replace("  Assemble: {time: 4 h}\n", "") + details
    assert Outcome(repairsim.run(loaded(folder, detailed), workers=1)).holds("visits", "Fit", 1 / 0.9)


def test_a_joint_with_loads(folder):
    sizes = "dimensions: {hub bore: 50H8, shaft end: 50u8}\n"
    file = write(folder, line("Press"), sizes + blocks("keyed-fits.md", "yaml")[0])
    assert Outcome(repairsim.run(repairsim.load(file), 1)).has("defect_rate_calculated", "coupling")


def test_gauges_by_their_sigma(folder):
    (folder / "gauges.yaml").write_text(blocks("tolerances.md", "yaml")[0], encoding="utf-8")
    assert json.loads(repairsim_command("calc", "gauge-cost", "gauges.yaml", "--json").out)["format"] == 1


def test_no_block_escapes_these_tests():
    tested = {
        "tutorial.md": 1,
        "study.md": 2,
        "sizes.md": 1,
        "idef0.md": 3,
        "keyed-fits.md": 1,
        "tolerances.md": 1,
    }
    assert {page: len(blocks(page, "yaml")) for page in PAGES if blocks(page, "yaml")} == tested


@pytest.mark.parametrize("page", PAGES.values(), ids=PAGES)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", page.read_text(encoding="utf-8")):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings]
