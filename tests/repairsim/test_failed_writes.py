"""A full disk or an interrupt leaves earlier output whole."""

import sys
from pathlib import Path

import pytest
from capped import capped
from studies import line, write

from repairsim.writing import streamed, write_files


def contents(folder):
    return {
        path.relative_to(folder).as_posix(): path.is_dir() or path.read_bytes() for path in folder.rglob("*")
    }


@pytest.mark.skipif(sys.platform != "linux", reason="the caps are Linux's")
def test_a_disk_that_takes_only_a_little_of_each_file(tmp_path):
    study = write(tmp_path, line("A"), "run: {length: 2 d, replications: 1}")
    earlier = ["report.html", "results.xlsx", "summary.csv", "a.svg", "a.bpmn", "a.csv", "a.xes"]
    write_files(out := tmp_path / "out", dict.fromkeys(earlier, b"earlier"))
    before = contents(out)
    commands = [
        ["run", study, "--out", out],
        ["run", study, "--log", out / "a.csv"],
        ["run", study, "--log", out / "a.xes"],
        ["draw", study, "--out", out / "a.svg"],
        ["convert", study, "--out", out / "a.bpmn"],
        ["init", "gearbox", "--out", out],
        ["calc", "fit", "50H8/u8", "--plot", out / "a.svg"],
    ]
    for command, ran in zip(commands, capped([(each, 200) for each in commands], tmp_path), strict=True):
        assert (ran.status, "Nothing was changed" in ran.err) == (2, True), (command, ran.err)
    assert contents(out) == before


@pytest.mark.parametrize("moves", range(1, 7))
@pytest.mark.parametrize("just_after", [False, True])
def test_an_interrupt_at_any_move(tmp_path, monkeypatch, moves, just_after):
    write_files(tmp_path, dict.fromkeys("abc", b"earlier"))
    before, replace, count = contents(tmp_path), Path.replace, iter(range(1, 99))

    def interrupted(source, target):
        is_due = next(count) == moves
        if just_after or not is_due:
            replace(source, target)
        if is_due:
            raise KeyboardInterrupt

    monkeypatch.setattr(Path, "replace", interrupted)
    with pytest.raises(KeyboardInterrupt):
        write_files(tmp_path, dict.fromkeys("abd", b"later"), outdated="c")
    assert contents(tmp_path) == before


def test_an_interrupt_in_a_log(tmp_path):
    (tmp_path / "log.csv").write_bytes(b"earlier")
    with pytest.raises(KeyboardInterrupt), streamed(tmp_path / "log.csv") as file:
        file.write(b"later")
        raise KeyboardInterrupt
    assert contents(tmp_path) == {"log.csv": b"earlier"}
