"""`repairsim run` and `repairsim demo`."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from repairsim import examples
from repairsim.commands.options import (
    Cache,
    Cap,
    File,
    Json,
    Lang,
    Out,
    Precision,
    Replications,
    Scheduler,
    Seed,
    Settings,
    Workers,
    deliver,
    prepared,
    progress_bar,
)

Log = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Write the first replication's event log: .csv or .xes.")
]
Logged = Annotated[str, typer.Option("--log-scenario", metavar="NAME", help="The scenario to log.")]


def run(
    file: File,
    out: Out = None,
    as_json: Json = False,
    seed: Seed = None,
    replications: Replications = None,
    workers: Workers = None,
    settings: Settings = None,
    lang: Lang = "en",
    precision: Precision = None,
    cap: Cap = None,
    scheduler: Scheduler = None,
    cache: Cache = None,
    log: Log = None,
    logged: Logged = "base",
) -> None:
    """Simulate a study or a bare diagram, and compare its scenarios."""
    from processmodel.errors import InputError
    from repairsim import results, terminal
    from repairsim.eventlog import check_log

    study = prepared(file, settings, out, lang)
    if log:
        logged = check_log(study, log, logged)
    elif logged != "base":
        raise InputError("--log-scenario says what --log writes", "Add --log events.csv.")
    with progress_bar(quiet=as_json) as progress:
        found = results.run(
            study,
            replications,
            seed,
            workers,
            precision=precision,
            max_replications=cap,
            scheduler=scheduler,
            cache=cache,
            progress=progress,
        )
    deliver(found, partial(terminal.show, found), out, lang, as_json=as_json)
    if log:
        count = found.save_log(log, logged)
        terminal.console(errors=as_json).print(
            f"Wrote {count:,} executions of '{logged}' to {log}", soft_wrap=True
        )


def demo(
    example: Annotated[str, typer.Argument(help=f"One of: {', '.join(examples.names())}.")] = examples.FIRST,
    out: Out = None,
    as_json: Json = False,
    seed: Seed = None,
    replications: Replications = None,
    workers: Workers = None,
    settings: Settings = None,
    lang: Lang = "en",
    precision: Precision = None,
    cap: Cap = None,
    scheduler: Scheduler = None,
    cache: Cache = None,
    log: Log = None,
    logged: Logged = "base",
) -> None:
    """Run a study that ships with repairsim."""
    file = examples.folder(example) / examples.STUDY
    run(
        file,
        out,
        as_json,
        seed,
        replications,
        workers,
        settings,
        lang,
        precision,
        cap,
        scheduler,
        cache,
        log,
        logged,
    )


def register(app: typer.Typer) -> None:
    app.command()(demo)
    app.command()(run)
