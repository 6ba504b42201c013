"""`repairsim init` and `repairsim schema`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from processmodel.errors import InputError
from repairsim import examples


def init(
    source: Annotated[
        str, typer.Argument(help=f"A diagram, or one of the examples: {', '.join(examples.names())}.")
    ] = examples.FIRST,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="PATH", help="The study file or folder to write; by default, named after the source."
        ),
    ] = None,
) -> None:
    """Start a study from a diagram, or copy an example. It never overwrites a file."""
    from repairsim.writing import write_files

    path = Path(source)
    if path.is_file() or path.suffix or len(path.parts) > 1:
        from repairsim.template import study_for

        study = out if out and out.suffix in (".yaml", ".yml") else (out or path.parent) / f"{path.stem}.yaml"
        files = {study.name: study_for(path, study.parent).encode("utf-8")}
    else:
        home = examples.folder(source)
        study = (out or Path(home.name)) / examples.STUDY
        files = {file.name: file.read_bytes() for file in sorted(home.iterdir()) if file.is_file()}
    for name in files:
        if (taken := study.parent / name).exists() or taken.is_symlink():
            raise InputError("this file exists already", "Choose another place with --out.", file=str(taken))
    write_files(study.parent, files)
    typer.echo(f'Wrote {study}. Edit it, then:  repairsim run "{study}" --out results')


def schema() -> None:
    """Print the JSON Schema of a study, with which an editor offers keys and marks misspelt ones."""
    from repairsim.schema import study_schema

    typer.echo(study_schema(), nl=False)


def register(app: typer.Typer) -> None:
    app.command()(init)
    app.command()(schema)
