"""The same figures on one core, on several and on a cluster, whatever is lost or interrupted."""

import json
import os
import signal
import socket
import subprocess
import sys
import time
from multiprocessing import active_children

import pytest
from commands import repairsim_command
from queues import QUEUE
from studies import line, write

import repairsim
from simulation.running import cluster as clusters
from simulation.running.jobs import Job

VARY = "resources.fitter.count=4..7"
COUNT = 6


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    return write(tmp_path_factory.mktemp("queue"), line("Fix"), QUEUE)


def swept(file, **options):
    return repairsim.sweep(repairsim.load(file), VARY, replications=COUNT, **options).to_dict()


@pytest.fixture(scope="module")
def alone(file):
    return swept(file, workers=1)


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def test_a_small_job_starts_no_workers(tmp_path):
    study = write(tmp_path, line("Fix"), "run: {length: 1 d, replications: 2}")
    script = "import repairsim as r, multiprocessing as m\n"
    script += f"r.run(r.load({str(study)!r})); print(m.active_children())"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "[]\n"


def test_a_lost_worker_loses_nothing(file, alone):
    others, killed, seen = set(active_children()), [], []

    def progress(done, total):
        seen.append((done, total))
        if done > COUNT and not killed:
            killed.append(next(each for each in active_children() if each not in others))
            os.kill(killed[0].pid, signal.SIGKILL)

    assert swept(file, workers=len(others) + 2, progress=progress) == alone
    assert killed
    assert seen == sorted(seen)
    assert seen[-1] == (5 * COUNT, 5 * COUNT)


def test_processes_spawned_as_on_windows(file, alone, tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import json, repairsim\n"
        "from joblib.externals.loky.backend.context import set_start_method\n"
        "if __name__ == '__main__':\n"
        "    set_start_method('spawn')\n"
        f"    study = repairsim.load({str(file)!r})\n"
        f"    found = repairsim.sweep(study, {VARY!r}, replications={COUNT}, workers=2)\n"
        "    print(json.dumps(found.to_dict()))\n"
    )
    assert (
        json.loads(subprocess.run([sys.executable, script], capture_output=True, check=True).stdout) == alone
    )


def test_ctrl_c_stops_cleanly_and_the_sweep_resumes(file, tmp_path, monkeypatch):
    cache = tmp_path / "cache"
    options = ["sweep", file, "--vary", VARY, "--replications", "40", "--cache", cache, "--json"]
    command = [sys.executable, "-m", "repairsim", *options, "--workers", "2"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, start_new_session=True, **pipes) as process:
        wait_for(lambda: len(list(cache.glob("*"))) >= 10)
        os.killpg(process.pid, signal.SIGINT)  # as a terminal does: to the workers too
        out, err = process.communicate(timeout=120)
    assert (process.returncode, out) == (130, "")
    assert err == "Finished replications are kept: repeat the command to go on.\n"
    kept, done, work = len(list(cache.glob("*"))), [], Job.done
    monkeypatch.setattr(Job, "done", lambda job, pulse=None: done.append(job) or work(job, pulse))
    assert repairsim_command(*options, "--workers", 1).status == 0
    assert 0 < len(done) <= 160 - kept + 1  # the last file may have been cut short


def test_kept_replications_are_those_of_this_study_seed_and_version(file, alone, tmp_path, monkeypatch):
    def kept():
        return len(list(tmp_path.iterdir()))

    assert swept(file, workers=1, cache=tmp_path) == alone
    first = min(tmp_path.iterdir())
    first.write_bytes(first.read_bytes()[:-9])
    assert swept(file, workers=1, cache=tmp_path) == alone
    assert kept() == 4 * COUNT
    study = repairsim.load(file)
    runs = [repairsim.run(study, 1, cache=tmp_path).to_dict() for _ in range(2)]
    assert (runs[0], kept()) == (runs[1], 4 * COUNT + 1)
    repairsim.run(study, 1, seed=2, cache=tmp_path)
    repairsim.run(repairsim.load(file, settings=["tasks.Fix.time=2 h"]), 1, cache=tmp_path)
    monkeypatch.setattr("repairsim.cache.version", lambda: "later")
    repairsim.run(study, 1, cache=tmp_path)
    assert kept() == 4 * COUNT + 4


def test_a_changed_table_is_not_answered_from_the_cache(tmp_path):
    file = write(tmp_path, line("Fix"), "tasks: {Fix: {time: {data: times.csv, unit: h}}}")
    hours = []
    for time_h in (1, 2):
        (tmp_path / "times.csv").write_text(f"time\n{time_h}\n{time_h}\n")
        table = repairsim.run(repairsim.load(file), 1, cache=tmp_path / "cache").summary
        hours += list(table[table.metric == "lead_time"]["mean"])
    assert hours == pytest.approx([1, 2])


def test_a_cache_that_cannot_be_written_is_a_warning(file):
    assert any("could not be kept" in w for w in repairsim.run(repairsim.load(file), 1, cache=file).warnings)


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """Started by the manual's commands, on loopback."""
    folder = tmp_path_factory.mktemp("cluster")
    about = folder / "scheduler.json"
    common = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    common += ["--scheduler-file", about]

    def dask(*words):
        command = [sys.executable, "-m", "dask", *words, *common]
        return subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)

    processes = [dask("scheduler", "--port", "0")]
    processes += [dask("worker", "--nthreads", "1", "--no-nanny") for _ in range(2)]
    try:
        wait_for(lambda: about.exists() and about.read_text().rstrip().endswith("}"))
        yield json.loads(about.read_text())["address"], processes
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_cluster_needs_no_files_and_survives_a_worker(cluster, file, alone, tmp_path, monkeypatch):
    address, (_, *workers) = cluster

    def progress(done, _):
        if done > 2 * COUNT:
            workers[0].kill()

    assert swept(file, scheduler=address, progress=progress) == alone
    study = repairsim.load(write(tmp_path, line("Fix"), QUEUE))
    for each in tmp_path.iterdir():
        each.unlink()
    assert (
        repairsim.run(study, 2, scheduler=address).to_dict() == repairsim.run(study, 2, workers=1).to_dict()
    )

    monkeypatch.setattr(clusters, "version", lambda: "another")
    with pytest.raises(repairsim.InputError, match="another version"):
        repairsim.run(study, 2, scheduler=address)


def test_an_unreachable_scheduler(file, monkeypatch):
    monkeypatch.setattr(clusters, "CONNECT_S", 0.3)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        ran = repairsim_command("run", file, "--scheduler", f"tcp://127.0.0.1:{deaf.getsockname()[1]}")
    assert ran.status == 2
    assert "no scheduler answers" in ran.err


def test_a_missing_extra(file, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(repairsim.InputError, match=r"pip install.*\[cluster\]"):
        repairsim.run(repairsim.load(file), scheduler="unused")
