"""`calc restoration` and `calc effect`."""

from __future__ import annotations

from calculations.economics import MachineYear, Restoration, payback_years
from repairsim.calc.options import Figures
from repairsim.calc.output import Json, Table, Value, show


def restoration(file: Figures, as_json: Json = False) -> None:
    """The cost of restoring a part, against buying a new one."""
    from repairsim.calc.files import load
    from repairsim.calc.files.economics import RestorationFile
    from simulation.study.figures import assumed, missing

    with load(file, RestorationFile) as (spec, warnings):
        found, money = Restoration(spec.costs, spec.new_price, spec.life), spec.currency
    items = [
        [Value("item", "Item", name), Value("cost", "Cost", cost, money, 2)]
        for name, cost in spec.costs.items()
    ]
    yearly = found.saving * (spec.per_year or 0)
    show(
        spec.name,
        Table("costs", "", items),
        Value("cost", "Cost of restoring", found.cost, money, 2),
        Value("new_price", "A new part", found.new_price, money, 2),
        Value("saving", "Saving on each part", found.saving, money, 2),
        Value("break_even_life", "Least life that pays, of a new part's", found.break_even_life, "%", 1),
        *([Value("yearly_saving", "Saving a year", yearly, money, 0)] if spec.per_year else ()),
        *_payback(spec.investment, yearly),
        warnings=[*warnings, *assumed(*missing(spec, life="a restored part lasts as long as a new one"))],
        as_json=as_json,
    )


def _payback(investment: float | None, yearly: float) -> list[Value]:
    if investment is None:
        return []
    years = payback_years(investment, yearly)
    return [Value("payback_years", "Payback" if years is not None else "Never pays back", years, "years", 2)]


def effect(file: Figures, as_json: Json = False) -> None:
    """What fewer failures save in repair labour and downtime, for one machine in a year."""
    from repairsim.calc.files import load
    from repairsim.calc.files.economics import EffectFile

    with load(file, EffectFile) as (spec, warnings):
        (before, after), money = spec.years(), spec.currency
    warnings.append("The removed failures are taken to cost the average labour and downtime of all failures.")
    if spec.crop:
        warnings.append("The whole crop of an idle day is taken as lost, so the effect is a best case.")
    show(
        spec.name,
        Table("years", "", [_year_row("before", before), _year_row("after", after)]),
        Value("repair_saving", "Saved on repairs", before.repair_cost - after.repair_cost, money, 0),
        Value("downtime_saving", "Saved on downtime", before.downtime_loss - after.downtime_loss, money, 0),
        Value("effect", "Effect for a machine-year", before.cost - after.cost, money, 0),
        *_payback(spec.investment, before.cost - after.cost),
        warnings=warnings,
        as_json=as_json,
    )


def _year_row(name: str, year: MachineYear) -> list[Value]:
    return [
        Value("state", "State", name),
        Value("failures", "Failures", year.failures, digits=2),
        Value("hours_between_failures", "One in", year.hours_between_failures, "h", 2),
        Value("labour_h", "Labour", year.labour_h, "h", 2),
        Value("downtime_days", "Idle", year.downtime_days, "d", 2),
        Value("repair_cost", "Repairs", year.repair_cost, digits=0),
        Value("downtime_loss", "Downtime loss", year.downtime_loss, digits=0),
    ]
