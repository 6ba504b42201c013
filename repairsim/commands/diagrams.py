"""`repairsim draw` and `repairsim convert`."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from processmodel.errors import InputError

if TYPE_CHECKING:
    from processmodel.idef0 import Idef0Model
    from processmodel.model import ProcessModel

File = Annotated[Path, typer.Argument(help="A diagram or a study.", show_default=False)]


def draw(
    file: File,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE.svg", help="The picture to write; by default, beside FILE.")
    ] = None,
) -> None:
    """Draw a diagram as SVG. One that has no positions is laid out."""
    from processmodel.model import ProcessModel
    from repairsim.drawing.whole import diagram_svg

    _check_suffix(out, "draw", ".svg")
    diagram, run, inputs = _read(file)
    guesses = () if isinstance(diagram, ProcessModel) else diagram.guesses
    notes = (*diagram.notes, *(f"Guessed from the drawing: {guess}" for guess in guesses))
    _write(out or file.with_suffix(".svg"), diagram_svg(diagram, run).encode(), inputs, notes)


def convert(
    file: File,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE.bpmn", help="The file to write; by default, beside FILE.")
    ] = None,
) -> None:
    """Write a diagram as BPMN 2.0 with positions, and say what that leaves out."""
    import bpmn
    from bpmn.omissions import unread, unwritten
    from processmodel import idef0
    from repairsim.files import read_bytes

    _check_suffix(out, "convert", ".bpmn", ".bpmn2", ".xml")
    diagram, run, inputs = _read(file)
    model = run or (idef0.lower(diagram) if isinstance(diagram, idef0.Idef0Model) else diagram)
    notes = [*model.notes, *unwritten(model)]
    for source in _sources(model):
        with suppress(InputError):  # it is in another format
            notes += unread(read_bytes(source), str(source))
    if isinstance(diagram, idef0.Idef0Model):
        notes.append("Controls and inputs from outside the model are not carried over.")
    if run:
        notes.append("The study's figures, shares and conditions are not carried over.")
    _write(out or _free_name(file, inputs), bpmn.write(model), inputs, notes)


def _check_suffix(out: Path | None, command: str, *suffixes: str) -> None:
    if out and out.suffix.lower() not in suffixes:
        cause = f"'{command}' writes only {suffixes[0]} files"
        raise InputError(cause, f"Give --out a file name that ends in {suffixes[0]}.", file=str(out))


def _read(file: Path) -> tuple[ProcessModel | Idef0Model, ProcessModel | None, list[Path]]:
    """The diagram; for a study, also the model that it runs; and every file that these came from."""
    from repairsim.diagrams import read_diagram
    from repairsim.loading import is_study, load

    if not is_study(file):
        return read_diagram(file), None, [file]
    study = load(file)
    sources = [path for plan in study._plans.values() for path in _sources(plan.wiring.model)]
    return read_diagram(Path(study.model.file)), study.model, [file, *sources]


def _sources(model: ProcessModel) -> list[Path]:
    names = dict.fromkeys((model.file, *(node.file for node in model.nodes.values())))
    return [Path(name) for name in names if name]


def _is_among(path: Path, inputs: list[Path]) -> bool:
    with suppress(OSError):
        return any(path.samefile(each) for each in inputs)
    return False


def _free_name(file: Path, inputs: list[Path]) -> Path:
    """A diagram that is there already may be somebody's work, so only --out replaces one."""
    path = file.with_suffix(".bpmn")
    if _is_among(path, inputs):
        path = file.with_suffix(".converted.bpmn")
    if path.exists():
        raise InputError("this file exists already", "Name it with --out to replace it.", file=str(path))
    return path


def _write(path: Path, content: bytes, inputs: list[Path], notes: Iterable[str]) -> None:
    from repairsim.terminal import console, show_warnings
    from repairsim.writing import write_files

    if _is_among(path, inputs):
        raise InputError("this file is an input", "Choose another name with --out.", file=str(path))
    write_files(path.parent, {path.name: content})
    show_warnings(console(errors=True), dict.fromkeys(notes))
    typer.echo(f"Wrote {path}.")


def register(app: typer.Typer) -> None:
    app.command()(draw)
    app.command()(convert)
