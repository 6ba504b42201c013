"""The options that several commands take, and how a long command reports."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Protocol

import typer

if TYPE_CHECKING:
    from rich.console import Console

    from repairsim.study import Study

File = Annotated[Path, typer.Argument(help="A study, or a bare diagram.", show_default=False)]
Out = Annotated[Path | None, typer.Option(metavar="DIR", help="Write the report, tables and charts here.")]
Json = Annotated[bool, typer.Option("--json", help="Print only JSON.")]
Seed = Annotated[int | None, typer.Option(help="Replaces the study's seed.")]
Replications = Annotated[int | None, typer.Option(help="Replaces the study's number of replications.")]
Workers = Annotated[int | None, typer.Option(help="Processes to use; by default all cores for a long job.")]
Lang = Annotated[str, typer.Option(metavar="en|ru", help="The language of the report and charts.")]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change the study, as in resources.fitter.count=4."),
]
Precision = Annotated[
    str | None,
    typer.Option(
        metavar="[METRIC=]SHARE", help="Add replications until the intervals are this tight, as in 2%."
    ),
]
Cap = Annotated[
    int | None, typer.Option("--max-replications", help="The cap for --precision; by default 200.")
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on this dask.distributed cluster.")
]
Cache = Annotated[
    Path | None, typer.Option(metavar="DIR", help="Keep finished replications here, to resume.")
]


class Result(Protocol):
    def to_dict(self) -> dict[str, Any]: ...

    def save(self, folder: Path, *, lang: str) -> list[Path]: ...


def prepared(file: Path, settings: list[str] | None, out: Path | None, lang: str) -> Study:
    """The study, once it is clear that its results can be written."""
    from repairsim.language import language
    from repairsim.loading import load
    from repairsim.writing import check_writable

    study = load(file, settings=settings or ())
    language(lang)
    if out:
        check_writable(out)
    return study


@contextmanager
def progress_bar(*, quiet: bool) -> Iterator[Callable[[int, int], None]]:
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

    from repairsim import terminal

    console = terminal.console(errors=True)
    if quiet or not console.is_terminal:  # even a disabled bar prints an empty line in some versions of rich
        yield lambda done, total: None
        return
    columns = ("Simulating", BarColumn(), MofNCompleteColumn(), TimeRemainingColumn(), "left")
    with Progress(*columns, console=console, transient=True) as bar:
        task = bar.add_task("", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def deliver(
    result: Result, show: Callable[[Console], None], out: Path | None, lang: str, *, as_json: bool
) -> None:
    from repairsim import terminal

    console = terminal.console()
    if not as_json:
        show(console)
    written = result.save(out, lang=lang) if out else []
    if as_json:
        print(json.dumps(result.to_dict(), allow_nan=False))
    elif out:
        console.print(
            f"\nOpen {out / 'report.html'}; {len(written) - 1} tables and charts are beside it.",
            soft_wrap=True,
        )
    else:
        console.print("\nAdd --out DIR for the report, all tables and the charts.")
