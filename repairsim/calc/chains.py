"""`calc chain`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from repairsim.calc.options import ChainPath, Draws, Seed
from repairsim.calc.output import Json, Plot, Span, Table, Value, show

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from calculations.chains import Closing, Contribution, Link
    from calculations.laws import Floats, Law


def chain(
    file: ChainPath, draws: Draws = 200_000, seed: Seed = 1, as_json: Json = False, plot: Plot = None
) -> None:
    """The closing link of a linear chain: worst case, probabilistic and Monte Carlo."""
    import numpy as np

    from calculations import chains
    from repairsim.calc.files import load
    from repairsim.calc.files.chain import ChainFile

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
