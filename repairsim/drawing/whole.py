"""A diagram in its own notation, with the other files that its study brings in."""

from __future__ import annotations

from pathlib import Path

from processmodel.idef0 import Idef0Model
from processmodel.model import ProcessModel
from repairsim.diagrams import read_diagram
from repairsim.drawing.idef0 import idef0_svg
from repairsim.drawing.marks import Marks
from repairsim.drawing.process import process_svg


def diagram_svg(
    diagram: ProcessModel | Idef0Model, run: ProcessModel | None = None, marks: Marks | None = None
) -> str:
    """`run` is the model that a study makes of the diagram."""
    if isinstance(diagram, ProcessModel):
        return process_svg(run or diagram, marks)
    numbers = {box.number for box in diagram.boxes.values()}
    inner = (node for node in run.nodes.values() if node.file and node.parent in numbers) if run else ()
    files = {box: read_diagram(Path(file)) for box, file in {n.parent: n.file for n in inner}.items()}
    details = {number: each for number, each in files.items() if isinstance(each, ProcessModel)}
    return idef0_svg(diagram, marks, details)
