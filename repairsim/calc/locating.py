"""`calc locating`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from repairsim.calc.output import Json, Table, Value, show


def locating(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The part and its supports, in YAML.")],
    as_json: Json = False,
) -> None:
    """How far errors of form move the sizes of a box-shaped part on six supports."""
    from repairsim.calc.files import load
    from repairsim.calc.files.locating import LocatingFile

    with load(file, LocatingFile) as (spec, warnings):
        errors_mm = spec.errors_mm()
    drawn = {"height": spec.height, "width": spec.width, "length": spec.length}
    rows = [
        [
            Value("direction", "Direction", name),
            Value("size", "Size", str(size)),
            Value("error_mm", "Error", error_mm, "mm", 4),
            Value(
                "of_tolerance",
                "Of the tolerance",
                error_mm / size.tolerance_mm if size.tolerance_mm else None,
                "%",
                1,
            ),
            Value("within", "Within it", error_mm <= size.tolerance_mm),
        ]
        for (name, size), error_mm in zip(drawn.items(), errors_mm, strict=True)
    ]
    warnings += [warning for size in drawn.values() for warning in size.warnings]
    warnings.append("These are worst cases of locating alone; the scatter of machining comes on top.")
    if spec.layout == 1 or (2 * spec.height_reach, 2 * spec.width_reach) != (
        spec.height.size_mm,
        spec.width.size_mm,
    ):
        warnings.append(
            "The formulas are checked only for layout 2, with side supports at the middle of their faces."
        )
    show(spec.name, Table("sizes", "", rows), warnings=warnings, as_json=as_json)
