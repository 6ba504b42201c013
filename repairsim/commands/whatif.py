"""`repairsim sweep`, `optimize` and `sensitivity`."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from processmodel.errors import InputError
from repairsim.commands.options import (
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

Vary = Annotated[
    list[str] | None,
    typer.Option(
        metavar="KEY=VALUES",
        help="A list or range: resources.fitter.count=2..5, or KEY=0.01..0.05 step 0.01.",
    ),
]
Scenario = Annotated[str | None, typer.Option(metavar="NAME", help="Vary this scenario, and not the base.")]
Metrics = Annotated[
    list[str] | None,
    typer.Option("--metric", metavar="METRIC[:ELEMENT]", help="What to show; the first decides."),
]
Cache = Annotated[
    Path | None, typer.Option(metavar="DIR", help="Keep finished replications here, not in the user's cache.")
]
NoCache = Annotated[bool, typer.Option("--no-cache", help="Neither keep nor reuse finished replications.")]


@contextmanager
def _working(
    cache: Path | None, out: Path | None, *, no_cache: bool, as_json: bool
) -> Iterator[dict[str, Any]]:
    """The `cache` and `progress` of a long job. `--json` alone writes no files, so it keeps nothing."""
    from repairsim.cache import usual_folder

    if cache and no_cache:
        raise InputError("--cache and --no-cache contradict each other", "Give one of the two.")
    folder = cache or (None if no_cache or (as_json and not out) else usual_folder())
    try:
        with progress_bar(quiet=as_json) as progress:
            yield {"cache": folder, "progress": progress}
    except KeyboardInterrupt:
        if folder:
            print("Finished replications are kept: repeat the command to go on.", file=sys.stderr)
        raise


def sweep(
    file: File,
    vary: Vary = None,
    scenario: Scenario = None,
    metrics: Metrics = None,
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
    no_cache: NoCache = False,
) -> None:
    """Run every combination of some values: a table, and a curve or heat map."""
    from repairsim.whatif import sweeping, terminal

    study = prepared(file, settings, out, lang)
    with _working(cache, out, no_cache=no_cache, as_json=as_json) as working:
        found = sweeping.sweep(
            study,
            vary or (),
            scenario=scenario,
            metrics=metrics or (),
            replications=replications,
            seed=seed,
            workers=workers,
            precision=precision,
            max_replications=cap,
            scheduler=scheduler,
            **working,
        )
    deliver(found, partial(terminal.show_sweep, found), out, lang, as_json=as_json)


def optimize(
    file: File,
    vary: Vary = None,
    minimize: Annotated[str | None, typer.Option(metavar="METRIC", help="Such as yearly_cost.")] = None,
    maximize: Annotated[str | None, typer.Option(metavar="METRIC", help="Such as npv.")] = None,
    subject_to: Annotated[
        list[str] | None, typer.Option(metavar="CONSTRAINT", help="Such as 'lead_time_p95 <= 5 d'.")
    ] = None,
    scenario: Scenario = None,
    trials: Annotated[int | None, typer.Option(help="The most settings to try; by default 200.")] = None,
    out: Out = None,
    as_json: Json = False,
    seed: Seed = None,
    replications: Annotated[
        int | None, typer.Option(help="The most for one setting; by default 20, or the study's if more.")
    ] = None,
    workers: Workers = None,
    settings: Settings = None,
    lang: Lang = "en",
    scheduler: Scheduler = None,
    cache: Cache = None,
    no_cache: NoCache = False,
) -> None:
    """Find the best setting under constraints, and confirm it on fresh seeds."""
    from repairsim.whatif import optimizing, terminal

    study = prepared(file, settings, out, lang)
    with _working(cache, out, no_cache=no_cache, as_json=as_json) as working:
        found = optimizing.optimize(
            study,
            vary or (),
            minimize=minimize,
            maximize=maximize,
            subject_to=subject_to or (),
            scenario=scenario,
            trials=trials,
            replications=replications,
            seed=seed,
            workers=workers,
            scheduler=scheduler,
            **working,
        )
    deliver(found, partial(terminal.show_optimum, found), out, lang, as_json=as_json)


def sensitivity(
    file: File,
    swing: Annotated[str, typer.Option(metavar="SHARE", help="How far to move each assumption.")] = "20%",
    only: Annotated[
        list[str] | None, typer.Option(metavar="TEXT", help="Only assumptions whose key holds this.")
    ] = None,
    scenarios: Annotated[
        list[str] | None, typer.Option("--scenario", metavar="NAME", help="Only this against the base.")
    ] = None,
    metric: Annotated[
        str | None, typer.Option(metavar="METRIC[:ELEMENT]", help="Watch this, and not the money.")
    ] = None,
    out: Out = None,
    as_json: Json = False,
    seed: Seed = None,
    replications: Replications = None,
    workers: Workers = None,
    settings: Settings = None,
    lang: Lang = "en",
    scheduler: Scheduler = None,
    cache: Cache = None,
    no_cache: NoCache = False,
) -> None:
    """Rank the assumed figures by their weight, and find those that can reverse the decision."""
    from repairsim.whatif import sensing, terminal

    study = prepared(file, settings, out, lang)
    with _working(cache, out, no_cache=no_cache, as_json=as_json) as working:
        found = sensing.sensitivity(
            study,
            swing=swing,
            only=only or (),
            scenarios=scenarios or (),
            metric=metric,
            replications=replications,
            seed=seed,
            workers=workers,
            scheduler=scheduler,
            **working,
        )
    deliver(found, partial(terminal.show_sensitivity, found), out, lang, as_json=as_json)


def register(app: typer.Typer) -> None:
    for command in (sweep, optimize, sensitivity):
        app.command()(command)
