"""`calc shims`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated

from calculations.errors import CalculationError
from calculations.iso286 import clean, resized
from processmodel.errors import InputError
from processmodel.names import Names
from repairsim.calc.options import ChainPath, Draws, Seed, millimetres
from repairsim.calc.output import Json, Plot, Span, Table, Value, show

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from calculations.chains import Link
    from calculations.shims import Compensation, ShimSet
    from repairsim.calc.files.chain import ChainFile


def shims(
    file: ChainPath,
    gap: Annotated[float | None, millimetres("A measured gap, mm: show the stack for it.")] = None,
    draws: Draws = 200_000,
    seed: Seed = 1,
    as_json: Json = False,
    plot: Plot = None,
) -> None:
    """Shim sets for a chain, the share of assemblies that each can fix, and the stack for a gap."""
    from repairsim.calc.files import load
    from repairsim.calc.files.chain import ChainFile

    with load(file, ChainFile) as (study, warnings):
        task, typed = _compensation(study)
        sets = {name: _shim_set(task.shim, thicknesses) for name, thicknesses in typed.items()}
        sets |= _designed(task, warnings)
    rows = [_set_row(name, kept, task, draws, seed) for name, kept in sets.items()]
    stacks = [] if gap is None else [_stack_row(name, kept, task, gap) for name, kept in sets.items()]

    def draw() -> Figure:
        from repairsim.charts.distribution import shim_coverage

        return shim_coverage(study.name, task.gap, task.left_mm, sets)

    show(
        study.name,
        Value("required_mm", "Required closing link", Span(*task.required_mm), "mm"),
        Value("tolerance_mm", "Probable tolerance without sets", task.uncompensated.tolerance_mm, "mm", 4),
        Value("correction_mm", "Correction of the shim", task.correction_mm, "mm"),
        Value("largest_mm", "Largest compensator Yk max", task.largest_mm, "mm"),
        Value("needed_mm", "Needed in the worst cases", Span(*task.needed_mm), "mm"),
        Value("step_mm", "Coarsest step", task.step_mm, "mm"),
        Table("sets", "Assemblies that a set puts right", rows),
        Table("stacks", f"Stacks for a gap of {gap} mm", stacks),
        warnings=[*warnings, *study.warnings, *task.uncompensated.warnings],
        as_json=as_json,
        plot=plot,
        draw=draw,
    )


def _compensation(study: ChainFile) -> tuple[Compensation, dict[str, list[float]]]:
    from calculations.shims import Compensation

    if study.shims is None or study.required is None:
        remedy = "Add 'required', such as 0 ±0.25, and 'shims' with the 'link' that they make."
        raise InputError("the chain does not say what shims must do", remedy)
    name = Names.of("link", study.links).find(study.shims.link, ("shims", "link"))
    if study.links[name].law or study.links[name].asymmetry:
        cause = "shims are taken as normal about the middle of their tolerance"
        raise InputError(cause, "Leave out this link's 'law' and 'asymmetry'.", key=("links", name))
    links = {link.name: link for link in study.chain()}
    shim, closing = links.pop(name), study.closing
    task = Compensation(tuple(links.values()), shim, study.required, closing.scatter, closing.asymmetry)
    return task, study.shims.sets


def _shim_set(shim: Link, thicknesses_mm: Sequence[float]) -> ShimSet:
    from calculations.shims import ShimSet

    return ShimSet(tuple(resized(shim.size, mm) for mm in thicknesses_mm), shim.scatter)


def _designed(task: Compensation, warnings: list[str]) -> dict[str, ShimSet]:
    from calculations.shims import equal_set, graded_set

    sets = {}
    for name, design, reach_mm in (
        ("equal to Yk max", equal_set, task.largest_mm),
        ("graded to Yk max", graded_set, task.largest_mm),
        ("graded to worst case", graded_set, task.needed_mm[1]),
    ):
        try:
            sets[name] = _shim_set(task.shim, design(reach_mm, task.step_mm))
        except CalculationError as error:
            warnings.append(f"There is no set '{name}': {error}.")
    if task.needed_mm[1] > task.largest_mm + task.step_mm / 2:
        warnings.append("A set sized to Yk max is too thin for the widest gaps; compare the shares.")
    if task.needed_mm[0] < -task.step_mm / 2:
        warnings.append("In the worst case the gap is too small even with no shim at all.")
    return sets


def _set_row(name: str, kept: ShimSet, task: Compensation, draws: int, seed: int) -> list[Value]:
    gap = task.gap
    return [
        Value("set", "Set", name),
        Value("shims_mm", "Shims", tuple(shim.size_mm for shim in kept.shims), "mm"),
        Value("fixed", "First try", kept.fixed_share(gap, task.left_mm), "%", 1),
        Value("fixable", "Any stack", kept.fixable_share(gap, task.left_mm, draws, seed), "%", 1),
    ]


def _stack_row(name: str, kept: ShimSet, task: Compensation, gap_mm: float) -> list[Value]:
    stack = kept.best_stack(gap_mm - sum(task.left_mm) / 2)
    closing_mm = clean(task.shim.ratio * (stack.mean_mm - gap_mm))
    return [
        Value("set", "Set", name),
        Value("shims_mm", "Stack", stack.shims_mm, "mm"),
        Value("closing_mm", "Closing link", closing_mm, "mm", 3),
        Value("holds", "Holds", task.required_mm[0] <= closing_mm <= task.required_mm[1]),
    ]
