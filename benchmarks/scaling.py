"""How time grows with the job and shrinks with workers, as ratios within one run.

    python benchmarks/scaling.py [MEASURE …]

The measures are growth, workers, start and pairing; by default all. They need no outside files.
"""

from __future__ import annotations

import math
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median

import pandas as pd

import repairsim
from repairsim import examples
from simulation.engine.replication import replicate

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests" / "support"))
from studies import line, write

ROUNDS = 7
UNITS = 20_000
QUEUE = 100_000
DEMO = examples.folder(examples.FIRST) / examples.STUDY


def report(title: str, ratios: list[float]) -> None:
    print(f"{title}: {median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f}), {len(ratios)} rounds")


def per_execution(tasks: int, units: int, *, queued: bool = False) -> Callable[[], float]:
    """CPU-seconds on a line whose every task has two workers, busy 80 % of the time."""
    names = [f"T{number}" for number in range(tasks)]
    arrivals = f"every: 1 h, batch: {units}" if queued else "every: exponential(30 min)"
    study = f"run: {{length: until done}}\narrivals: {{Start: {{{arrivals}, limit: {units}}}}}\n"
    study += "resources:\n" + "".join(f"  {name}: 2\n" for name in names)
    study += "tasks:\n" + "".join(f'  {n}: {{time: "gamma(48 min, 24 min)", needs: {n}}}\n' for n in names)
    with tempfile.TemporaryDirectory() as folder:
        plan = repairsim.load(write(Path(folder), line(" ".join(names)), study))._plans["base"]

    def measure() -> float:
        began = time.process_time()
        tally = replicate(plan, 1, 0)
        spent = time.process_time() - began
        assert sum(total for name, total in tally.final.items() if name[0] == "started") == tasks * units
        return spent / (tasks * units)

    return measure


def growth() -> None:
    plain = per_execution(10, UNITS)
    others = {
        "10 times the units": per_execution(10, 10 * UNITS),
        "10 times the tasks": per_execution(100, UNITS),
        f"a queue of {QUEUE:,}": per_execution(10, QUEUE, queued=True),
    }
    for title, other in others.items():
        report(f"Time per execution with {title} ÷ plain", [other() / plain() for _ in range(ROUNDS)])


def by_the_clock(*arguments: object) -> float:
    began = time.perf_counter()
    subprocess.run([str(each) for each in arguments], check=True, capture_output=True)
    return time.perf_counter() - began


def command(*arguments: object) -> float:
    return by_the_clock(Path(sys.executable).with_name("repairsim"), *arguments)


def workers() -> None:
    """The gearbox over eight grinding times, with enough replications to take one worker a minute."""
    vary = "tasks.Grind flange.time=20..55 min step 5"
    sweep = ("sweep", DEMO, "--scenario", "sleeve", "--vary", vary, "--json", "--replications")
    one, three = (command(*sweep, count, "--workers", 1) for count in (1, 3))
    count = math.ceil(60 / ((three - one) / 2))
    pairs = [[command(*sweep, count, "--workers", number) for number in (1, 2)] for _ in range(3)]
    alone_s = median(alone for alone, _ in pairs)
    report(f"One worker ÷ two, on a sweep of {alone_s:.0f} s", [alone / both for alone, both in pairs])


def start() -> None:
    ratios = [command("--help") / by_the_clock(sys.executable, "-c", "import pandas") for _ in range(21)]
    report("repairsim --help ÷ import pandas", ratios)


def pairing() -> None:
    """Independent runs would give a difference the root sum of squares of the two half-widths."""
    results = repairsim.run(repairsim.load(DEMO), replications=40)

    def halves(table: pd.DataFrame) -> pd.Series[float]:
        whole = table[table.element == ""].set_index(["scenario", "metric"])
        return (whole.high - whole.low) / 2

    own, paired = halves(results.summary), halves(results.differences)
    for metric in ("yearly_cost", "throughput", "lead_time", "downtime"):
        ratios = [
            math.hypot(own[name, metric], own["base", metric]) / paired[name, metric]
            for name in results.study.scenarios[1:]
        ]
        print(f"Interval of the change in {metric}, independent ÷ paired:", *(f"{r:.1f}" for r in ratios))


if __name__ == "__main__":
    measures = {each.__name__: each for each in (growth, workers, start, pairing)}
    for name in sys.argv[1:] or measures:
        measures[name]()
