"""`calc spare-parts`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from calculations.spare_parts import Worth, rank
from repairsim.calc.options import Figures
from repairsim.calc.output import Json, Plot, Table, Value, show

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from repairsim.calc.files.spare_parts import PartsFile


def spare_parts(file: Figures, as_json: Json = False, plot: Plot = None) -> None:
    """Competing spare parts, ranked by quality and price."""
    from repairsim.calc.files import load
    from repairsim.calc.files.spare_parts import PartsFile

    with load(file, PartsFile) as (spec, warnings):
        weights, ranking = spec.group_weights(), rank(spec.offers(), spec.price_weight)
    groups = [
        [Value("group", "Group", name), Value("weight", "Weight", weight, digits=4)]
        for name, weight in weights.by_group.items()
    ]
    consistency = Value("consistency_ratio", "Consistency ratio", weights.consistency_ratio, digits=3)

    def draw() -> Figure:
        from repairsim.charts.prices import quality_and_price

        return quality_and_price(spec.name, ranking, spec.currency)

    show(
        spec.name,
        Table("groups", "", groups),
        *([consistency] if spec.judgements else ()),
        Value("price_line", "Fair price: c0, c1", ranking.line, spec.currency, 1),
        Value("measure", "Ranked by", ranking.measure),
        Table("parts", "", [_part_row(part) for part in ranking.parts]),
        warnings=[*warnings, *weights.warnings, *ranking.warnings, *_notes(spec)],
        as_json=as_json,
        plot=plot,
        draw=draw,
    )


def _part_row(part: Worth) -> list[Value]:
    return [
        Value("part", "Part", part.offer.name),
        Value("quality", "Q", part.offer.quality, digits=3),
        Value("price", "Price", part.offer.price),
        Value("margin", "Margin", part.margin, digits=1),
        Value("v1", "V1", part.bargain, digits=2),
        Value("v2", "V2", part.blended, digits=3),
        Value("v3_per_1000", "1000·V3", 1000 * part.quality_per_price, digits=4),
    ]


def _notes(spec: PartsFile) -> list[str]:
    from simulation.study.figures import assumed, missing

    halved = [
        f"The first and the last property of '{name}' count half, so their order matters."
        for name, group in spec.groups.items()
        if len(group) > 2
    ]
    equal = ["equal weights"] if len(spec.groups) > 1 and not spec.given("weights", "judgements") else []
    return [
        *halved,
        *assumed(*equal, *missing(spec, price_weight=f"price_weight {spec.price_weight:g} in V2")),
    ]
