"""The command line."""

from __future__ import annotations

import codecs
import io
import sys
from typing import Annotated

import typer

from calculations.errors import CalculationError
from processmodel.errors import InputError
from repairsim import calc
from repairsim.commands import checking, diagrams, running, serving, starting, whatif
from repairsim.printable import printable

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    help="Simulate a repair process whose defect and rework rates come from its fits and tolerances.",
)
running.register(app)
whatif.register(app)
starting.register(app)
checking.register(app)
diagrams.register(app)
serving.register(app)
app.add_typer(calc.app, name="calc")


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        typer.echo(f"repairsim {version('repairsim')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", help="Show the version.", callback=_show_version, is_eager=True)
    ] = False,
) -> None:
    pass


_PLAINER = {
    "−": "-",
    "×": "x",
    "≈": "~",
    "≤": "<=",
    "≥": ">=",
    "→": "->",
    "±": "+/-",
    "µ": "u",
    "σ": "sigma",
    "λ": "lambda",
    "…": "...",
    "–": "-",
    "°": " deg ",
    "•": "*",
    "Ø": "dia ",
}


def _spelt_plainly(error: UnicodeError) -> tuple[str, int]:
    """A console that lacks a letter must not stop the run, nor turn a minus into a question mark."""
    assert isinstance(error, UnicodeEncodeError)
    return "".join(_PLAINER.get(letter, "?") for letter in error.object[error.start : error.end]), error.end


def main(arguments: list[str] | None = None) -> None:
    codecs.register_error("repairsim", _spelt_plainly)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="repairsim")
    try:
        app(arguments, prog_name="repairsim")
    except (InputError, CalculationError) as error:
        print(printable(f"Error: {error}"), file=sys.stderr)
        raise SystemExit(2) from None
