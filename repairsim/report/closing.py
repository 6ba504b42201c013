"""The sections that end every report: what it rests on, and how to repeat it."""

from __future__ import annotations

import platform
import re
import shlex
from collections.abc import Iterable, Sequence
from importlib.metadata import version
from pathlib import Path

from repairsim import examples
from repairsim.language import Language, text
from repairsim.language.terms import scenario_name, span
from repairsim.report.document import Block, Bullets, Paragraph, Section, Table
from repairsim.study import Study
from simulation.experiment import BASE
from simulation.plan.notes import DEFAULT

_KINDS = {"assumed": text("assumption"), "calibrated": text("calibration")}
_MARKED = "The study marks "  # begins the warning that the table of assumptions gives in full


def run_line(study: Study, seed: int, replications: int, say: Language) -> str:
    """How much was simulated, for the subtitle."""
    plan = study._plans[BASE]
    length = say("until the last unit is done") if plan.until_done else span(plan.length_h, say)
    line = say(
        "{replications}, each {length}, after a warm-up of {warmup}; seed {seed}.",
        replications=say.count(replications, "replication|replications"),
        length=length,
        warmup=span(plan.warmup_h, say),
        seed=seed,
    )
    doubt = say("± is the 95 % interval.") if replications > 1 else say("One replication gives no intervals.")
    return f"{line} {doubt}"


def sorted_out(warnings: Iterable[str]) -> tuple[list[str], list[str]]:
    """The warnings proper, and the defaults."""
    kept = [each for each in warnings if not each.startswith(_MARKED)]
    return [each for each in kept if DEFAULT not in each], [each for each in kept if DEFAULT in each]


def assumptions(study: Study, warnings: Iterable[str], say: Language) -> Section:
    proper, defaults = sorted_out(warnings)
    blocks: list[Block] = []
    for title, items, none in (
        (say("Warnings"), proper, say("There are no warnings.")),
        (say("Defaults"), defaults, say("No figure was left to a default.")),
    ):
        blocks.append(Bullets(title, [say.remark(each) for each in items] or [none]))
    rows = [
        (a.place, a.value, say(_KINDS[a.kind]), scenario_name(a.scenario, say)) for a in study._assumptions
    ]
    if rows:
        headings = say("Place in the study"), say("Value"), say("Kind"), say("Scenario")
        note = say("The study marks these figures as not measured. Check them before spending money.")
        blocks.append(Table(say("Assumed figures"), headings, rows, note))
    return Section(say("Assumptions and warnings"), blocks)


def repeating(
    study: Study, seed: int, replications: int, say: Language, verb: str = "run", options: Sequence[str] = ()
) -> Section:
    """`verb` and `options` are the command's own; the seed, replications, settings and language are added."""
    file = Path(study._document.file)
    shipped = verb == "run" and file in (examples.folder(name) / examples.STUDY for name in examples.names())
    words = ["repairsim", *(("demo", file.parent.name) if shipped else (verb, file.name)), *options]
    words += ["--seed", str(seed), "--replications", str(replications)]
    words += [word for setting in study._settings for word in ("--set", setting)]
    words += ["--lang", say.code] * (say.code != "en")
    command = " ".join(map(_quoted, [*words, "--out", "results"]))
    versions = ", ".join(f"{name} {version(name)}" for name in ("repairsim", "numpy", "scipy", "simpy"))
    facts = [
        (say("Seed"), str(seed)),
        (say("Replications"), str(replications)),
        (say("Versions"), f"{versions}, Python {platform.python_version()}"),
    ]
    blocks: list[Block] = [
        Paragraph(say("With the same files and versions, this command gives the same figures:")),
        Paragraph(command, "code"),
        Table(say("The run"), (say("Item"), say("Value")), facts),
        Table(say("Input files"), (say("File"), "SHA-256"), list(study._inputs.items())),
    ]
    return Section(say("Repeating the run"), blocks)


def _quoted(word: str) -> str:
    """Double quotes where they will do, since Windows knows no others."""
    if re.fullmatch(r"[\w./=:+-]+", word):
        return word
    return shlex.quote(word) if re.search(r'["$`\\!]', word) else f'"{word}"'
