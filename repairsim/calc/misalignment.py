"""`calc misalignment`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from repairsim.calc.options import ChainPath, Draws, Seed
from repairsim.calc.output import Json, Plot, Table, Value, show

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from calculations.laws import Floats
    from calculations.misalignment import VectorChain


_THREE_VIEWS = (
    "The probable sum is for links at their tolerances. 'Units past it' takes each unit's probable sum, with "
    "its own worn links. Monte Carlo is the offset itself, which is mostly smaller than its probable bound."
)


def misalignment(
    file: ChainPath, draws: Draws = 200_000, seed: Seed = 1, as_json: Json = False, plot: Plot = None
) -> None:
    """Misalignment and runout at a seal, and the wear at which it begins to leak."""
    from calculations.misalignment import VectorChain
    from repairsim.calc.files import load
    from repairsim.calc.files.misalignment import MisalignmentFile

    with load(file, MisalignmentFile) as (study, warnings):
        vectors = VectorChain(tuple(entry.link(name) for name, entry in study.links.items()))
        laws = {name: entry.law for name, entry in study.links.items() if entry.law}
        past = vectors.exceeding(laws, study.limit).total
    static, rotating = vectors.monte_carlo(laws, draws, seed)

    def draw() -> Figure:
        from repairsim.charts.contributions import vector_chain

        return vector_chain(study.name, vectors, study.limit)

    show(
        study.name,
        Table("offsets", "", _offset_rows(vectors, static, rotating, study.limit)),
        Value("limit_mm", "Limit", study.limit, "mm"),
        Value("leaks", "The probable sum reaches it", vectors.probable.total_mm >= study.limit),
        *([Value("units_past_limit", "Units past it, by the links' laws", past, "%")] if laws else ()),
        Value("pooled_mm", "Classical pooled figure", vectors.probable.pooled_mm, "mm", 4),
        Value("pooled_vectors_mm", "  from vector links", vectors.group_mm(clearance=False), "mm", 4),
        Value("pooled_clearances_mm", "  from clearances", vectors.group_mm(clearance=True), "mm", 4),
        Table("links", "Links", _vector_rows(vectors, study.limit)),
        warnings=[
            *warnings,
            *[_THREE_VIEWS] * bool(laws),
            *study.warnings,
            *vectors.warnings,
            "Monte Carlo assumes random directions and Rayleigh lengths.",
        ],
        as_json=as_json,
        plot=plot,
        draw=draw,
    )


def _offset_rows(
    vectors: VectorChain, static: Floats, rotating: Floats, limit_mm: float
) -> list[list[Value]]:
    import numpy as np

    from calculations.misalignment import COVERED

    worst, likely = vectors.worst_case, vectors.probable
    figures = (
        ("misalignment", worst.misalignment_mm, likely.misalignment_mm, static),
        ("runout", worst.runout_mm, likely.runout_mm, rotating),
        ("sum", worst.total_mm, likely.total_mm, static + rotating),
    )
    return [
        [
            Value("offset", "Offset", name),
            Value("worst_case_mm", "Worst case", worst_mm, "mm", 4),
            Value("probable_mm", "Probable", likely_mm, "mm", 4),
            Value("margin", "Margin", limit_mm / likely_mm if likely_mm else None, digits=2),
            Value("monte_carlo_mm", "Monte Carlo", float(np.quantile(drawn, COVERED)), "mm", 4),
        ]
        for name, worst_mm, likely_mm, drawn in figures
    ]


def _vector_rows(vectors: VectorChain, limit_mm: float) -> list[list[Value]]:
    shares = vectors.contributions
    return [
        [
            Value("link", "Link", link.name),
            Value("adds_to", "Adds to", "runout" if link.rotating else "misalignment"),
            Value("tolerance_mm", "T", link.tolerance_mm, "mm", 4),
            Value("scatter", "λ", link.scatter, digits=2),
            Value("contribution", "Share", shares[link.name], "%", 1),
            Value("leak_value_mm", "Leaks from", vectors.leak_value_mm(link.name, limit_mm), "mm", 4),
        ]
        for link in vectors.links
    ]
