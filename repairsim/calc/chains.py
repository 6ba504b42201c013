"""`calc chain` and `calc misalignment`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from repairsim.calc.output import Json, Plot, Span, Table, Value, show

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from calculations.chains import Closing, Contribution, Link
    from calculations.laws import Floats, Law
    from calculations.misalignment import VectorChain

ChainPath = Annotated[Path, typer.Argument(metavar="FILE", help="The chain, in YAML.")]
Draws = Annotated[int, typer.Option(help="Assemblies in the Monte Carlo run.")]
Seed = Annotated[int, typer.Option(help="Seed of its random numbers.")]

_THREE_VIEWS = (
    "The probable sum is for links at their tolerances. 'Units past it' takes each unit's probable sum, with "
    "its own worn links. Monte Carlo is the offset itself, which is mostly smaller than its probable bound."
)


def chain(
    file: ChainPath, draws: Draws = 200_000, seed: Seed = 1, as_json: Json = False, plot: Plot = None
) -> None:
    """The closing link of a linear chain: worst case, probabilistic and Monte Carlo."""
    import numpy as np

    from calculations import chains
    from repairsim.calc.tolerance_files import ChainFile, load

    with load(file, ChainFile) as (study, warnings):
        links = study.chain()
        likely = chains.probable(links, study.closing.scatter, study.closing.asymmetry)
        law, parts = chains.closing_law(links), chains.contributions(links)
    drawn = chains.monte_carlo(links, draws, seed)
    low_mm, high_mm = np.quantile(drawn, [0.00135, 0.99865]).tolist()
    sampled = chains.Closing(0, (low_mm + high_mm) / 2, high_mm - low_mm)
    methods = {
        "worst case": chains.worst_case(links),
        "probabilistic": likely,
        "Monte Carlo, 99.73 %": sampled,
    }
    shares, remarks = _outside(law, drawn, study.required) if study.required else ([], ())

    def draw() -> Figure:
        from repairsim.charts.contributions import linear_chain

        return linear_chain(study.name, parts, law, study.required)

    show(
        study.name,
        Table("methods", "Closing link", [_method_row(*each, study.required) for each in methods.items()]),
        Value("nominal_mm", "Nominal", likely.nominal_mm, "mm"),
        *shares,
        Table("links", "Links", [_link_row(*each) for each in zip(links, parts, strict=True)]),
        warnings=[*warnings, *study.warnings, *likely.warnings, *remarks],
        as_json=as_json,
        plot=plot,
        draw=draw,
    )


def _method_row(method: str, closing: Closing, required: tuple[float, float] | None) -> list[Value]:
    holds = required and required[0] <= closing.low_mm and closing.high_mm <= required[1]
    return [
        Value("method", "Method", method),
        Value("low_mm", "Smallest", closing.low_mm, "mm", 4),
        Value("high_mm", "Largest", closing.high_mm, "mm", 4),
        Value("tolerance_mm", "Tolerance", closing.tolerance_mm, "mm", 4),
        Value("holds", "Holds", holds),
    ]


def _outside(law: Law, drawn: Floats, required: tuple[float, float]) -> tuple[list[Value], tuple[str, ...]]:
    from calculations.scatter import mismatch_warnings

    below, above = law.below(required[0]), law.above(required[1])
    counted = float(((drawn < required[0]) | (drawn > required[1])).mean())
    return [
        Value("required_mm", "Required", Span(*required), "mm"),
        Value("below", "Below it", below, "%"),
        Value("above", "Above it", above, "%"),
        Value("defective", "Outside, calculated", below + above, "%"),
        Value("defective_monte_carlo", "Outside, Monte Carlo", counted, "%"),
    ], mismatch_warnings(below + above, "assemblies")


def _link_row(link: Link, part: Contribution) -> list[Value]:
    return [
        Value("link", "Link", link.name),
        Value("size", "Size", str(link.size)),
        Value("ratio", "k", link.ratio),
        Value("sd_mm", "σ", link.law.sd, "mm", 4),
        Value("of_worst_case", "Of worst case", part.of_worst_case, "%", 1),
        Value("of_variance", "Of variance", part.of_variance, "%", 1),
    ]


def misalignment(
    file: ChainPath, draws: Draws = 200_000, seed: Seed = 1, as_json: Json = False, plot: Plot = None
) -> None:
    """Misalignment and runout at a seal, and the wear at which it begins to leak."""
    from calculations.misalignment import VectorChain
    from repairsim.calc.tolerance_files import MisalignmentFile, load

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
