"""`repairsim run` and `repairsim demo`."""

from __future__ import annotations

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from repairsim import examples

if TYPE_CHECKING:
    from repairsim.results import Results
    from repairsim.study import Study

File = Annotated[Path, typer.Argument(help="A study, or a bare diagram.", show_default=False)]
Out = Annotated[Path | None, typer.Option(metavar="DIR", help="Write tables and charts into this folder.")]
Json = Annotated[bool, typer.Option("--json", help="Print only JSON.")]
Seed = Annotated[int | None, typer.Option(help="Replaces the study's seed.")]
Replications = Annotated[int | None, typer.Option(help="Replaces the study's number of replications.")]
Workers = Annotated[int | None, typer.Option(help="Processes to use; by default all cores for a long job.")]
Lang = Annotated[str, typer.Option(metavar="en|ru", help="The language of the report and charts.")]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change the study, as in resources.fitter.count=4."),
]


def run(
    file: File,
    out: Out = None,
    as_json: Json = False,
    seed: Seed = None,
    replications: Replications = None,
    workers: Workers = None,
    settings: Settings = None,
    lang: Lang = "en",
) -> None:
    """Simulate a study or a bare diagram, and compare its scenarios."""
    from repairsim import terminal
    from repairsim.files import check_writable
    from repairsim.loading import load

    study = load(file, settings=settings or ())
    if out:
        check_writable(out)
    results = _with_progress(study, replications, seed, workers, quiet=as_json)
    console = terminal.console()
    if not as_json:
        terminal.show(results, console)
    written = results.save(out, lang=lang) if out else []
    if as_json:
        print(json.dumps(results.to_dict(), allow_nan=False))
    elif written:
        console.print(f"\nWrote {len(written)} tables and charts to {out}")
    else:
        console.print("\nAdd --out DIR for all tables and the charts.")


def _with_progress(
    study: Study, replications: int | None, seed: int | None, workers: int | None, *, quiet: bool
) -> Results:
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

    from repairsim import results, terminal

    console = terminal.console(errors=True)
    columns = ("Simulating", BarColumn(), MofNCompleteColumn(), TimeRemainingColumn())
    with Progress(*columns, console=console, transient=True, disable=quiet or not console.is_terminal) as bar:
        task = bar.add_task("", total=None)
        return results.run(
            study, replications, seed, workers, progress=lambda n, of: bar.update(task, completed=n, total=of)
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
) -> None:
    """Run a study that ships with repairsim."""
    run(examples.folder(example) / examples.STUDY, out, as_json, seed, replications, workers, settings, lang)


def register(app: typer.Typer) -> None:
    app.command()(demo)
    app.command()(run)
