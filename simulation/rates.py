"""Calculated defect and gauge-error rates, to set beside the simulated ones."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Literal

from calculations.gauges import risks
from calculations.laws import Law, Normal, constant
from calculations.scatter import difference_tails
from simulation.plan.dimensions import Dimension
from simulation.plan.makers import Drawn, Maker, Reground, Shimmed
from simulation.plan.origins import FINISH, Origin, Origins
from simulation.plan.parts import Window
from simulation.plan.plan import Plan, Route, Split, Work
from simulation.plan.quantities import Quantity, Tails
from simulation.plan.sizing import Inspection, Sizing

Stage = Literal["made", "inspected", "judged"]


@dataclass(frozen=True)
class Check:
    """A place at which sizes are compared with limits."""

    site: str  # a node's id, or FINISH
    stage: Stage
    subject: str
    calculated: dict[str, float] = field(default_factory=dict, compare=False)  # by metric

    @property
    def name(self) -> tuple[str, str, str]:
        """What the engine counts it under."""
        return self.site, self.stage, self.subject


def judged_at(sizing: Sizing, split: Split) -> list[Quantity]:
    subjects = {subject for condition in split.conditions.values() for subject, _ in condition.terms}
    return [quantity for name, quantity in sizing.quantities.items() if name in subjects]


def judged_at_finish(plan: Plan) -> list[Quantity]:
    """The quantities that no gateway looks at are counted on good finished units."""
    splits = [split for route in plan.routes for split in route.splits.values()]
    judged = {quantity.name for split in splits for quantity in judged_at(plan.sizing, split)}
    return [quantity for name, quantity in plan.sizing.quantities.items() if name not in judged]


def counted_when_made(work: Work) -> dict[str, Maker]:
    """A task that inspects its own work is counted once, as an inspection."""
    return {n: m for n, m in work.makes.items() if isinstance(m, Drawn | Reground) and n not in work.inspects}


def checks(plan: Plan) -> list[Check]:
    """Every check of the plan. A rate is calculated only where all types of unit have the same."""
    found: dict[Check, Check] = {}
    for route in plan.routes if plan.sizing.dimensions else ():
        for check in _checks(plan, route):
            if found.setdefault(check, check).calculated != check.calculated:
                found[check] = Check(check.site, check.stage, check.subject)
    return list(found.values())


def _checks(plan: Plan, route: Route) -> Iterator[Check]:
    origins = Origins(plan, route)
    for id in (id for id in plan.wiring.model.nodes if id in plan.reached):
        if work := route.works.get(id):
            for name, maker in counted_when_made(work).items():
                rates = _gauged({maker}, Inspection(0, None, 0.0))
                yield Check(id, "made", name, {"defect_rate": rates["defect_rate"]} if rates else {})
            for name, inspection in work.inspects.items():
                yield Check(id, "inspected", name, _gauged(_met(origins, id, name), inspection))
        for quantity in judged_at(plan.sizing, route.splits[id]) if id in route.splits else ():
            yield Check(id, "judged", quantity.name, _judged(origins, id, quantity))
    for quantity in judged_at_finish(plan):
        yield Check(FINISH, "judged", quantity.name, _judged(origins, FINISH, quantity))


def _met(origins: Origins, site: str, dimension: str) -> set[Origin]:
    """The origins of a size once the site's own task, if it is one, is done."""
    own = origins.writers[dimension]
    return {own[site]} if site in own else origins.of(site, dimension)


def _sized(origin: Origin, inspection: Inspection) -> list[tuple[Law, Window]]:
    """The law of the size and its limits, once for each repair size; nothing if they are unknown."""
    if isinstance(origin, Drawn):
        return [(origin.law, inspection.limits or origin.window)]
    if isinstance(origin, Reground):
        windows = [inspection.limits or (s.low_mm, s.high_mm) for s in origin.dimension.spec.repair_sizes]
        return list(zip(origin.laws, windows, strict=True))
    return []


def _gauged(origins: set[Origin], inspection: Inspection) -> dict[str, float]:
    cases = [_sized(origin, inspection) for origin in origins]
    if not all(cases):
        return {}
    rates = [_rates(law, limits, inspection) for case in cases for law, limits in case]
    alike = all(abs(each[metric] - rates[0][metric]) < 1e-9 for each in rates for metric in each)
    return rates[0] if rates and alike else {}


def _rates(law: Law, limits: Window, inspection: Inspection) -> dict[str, float]:
    risk = risks(law, inspection.sigma_mm, limits, inspection.accepted(limits))
    defective = law.below(limits[0]) + law.above(limits[1])
    return {"defect_rate": defective, "false_accept": risk.false_accept, "false_reject": risk.false_reject}


def _judged(origins: Origins, site: str, quantity: Quantity) -> dict[str, float]:
    if tails := _tails(origins, site, quantity):
        return {"defect_rate": sum(tails)}
    share = _shimmed_share(origins, site, quantity)
    return {} if share is None else {"defect_rate": share}


def _sole_origins(origins: Origins, site: str, dimensions: Iterable[Dimension]) -> dict[str, Origin]:
    met = {dimension.name: _met(origins, site, dimension.name) for dimension in dimensions}
    return {name: each.pop() if len(each) == 1 else None for name, each in met.items()}


def _laws(makers: dict[str, Origin]) -> dict[str, Law]:
    return {name: maker.law for name, maker in makers.items() if isinstance(maker, Drawn)}


def _tails(origins: Origins, site: str, quantity: Quantity) -> Tails | None:
    makers = _sole_origins(origins, site, quantity.dimensions)
    return quantity.tails(laws) if len(laws := _laws(makers)) == len(makers) else None


def _shimmed_share(origins: Origins, site: str, chain: Quantity) -> float | None:
    """The defect share of a chain whose other links are still those that its shims were picked for."""
    makers = _sole_origins(origins, site, chain.dimensions)
    laws = _laws(makers)
    shim, *more = [maker for name, maker in makers.items() if name not in laws] or [None]
    if more or not isinstance(shim, Shimmed) or shim.chain.name != chain.name:
        return None
    fittings = [id for id, maker in origins.writers[shim.dimension.name].items() if maker == shim]
    unchanged = all(_laws(_sole_origins(origins, id, shim.follows)) == laws for id in fittings)
    return shim.defect_share(laws) if unchanged else None


def verdict_shares(origins: Origins, id: str) -> dict[str, float]:
    """The share of each flow out of an exclusive gateway that routes on one plain verdict; else nothing."""
    split = origins.route.splits[id]
    terms = {flow: each.terms[0] for flow, each in split.conditions.items() if each.is_single_term}
    subjects = {subject for subject, _ in terms.values()}
    if split.inclusive or len(subjects) != 1 or len(set(terms.values())) < len(split.conditions):
        return {}
    quantity = origins.plan.sizing.quantities.get(subject := subjects.pop())
    tails = _tails(origins, id, quantity) if quantity else _reading_tails(origins, id, subject)
    words = quantity.verdicts if quantity else ("under", "over")
    known = {"ok": 1 - sum(tails), **dict(zip(words, tails, strict=True))} if tails else {}
    if any(word not in known for _, word in terms.values()):
        return {}
    shares = {flow: known[word] for flow, (_, word) in terms.items()}
    rest = max(0.0, 1 - sum(shares.values()))
    return shares | {flow: share * rest for flow, share in split.shares.items()}


def _reading_tails(origins: Origins, id: str, name: str) -> Tails | None:
    """The shares of readings under and over, if one inspection lies straight before the gateway."""
    if None in origins.of(id, name):
        return None
    for _ in origins.graph:
        before = list(origins.graph.predecessors(id))
        if len(before) != 1:
            break
        work = origins.route.works.get(id := before[0])
        if work and (inspection := work.inspects.get(name)):
            origin, *more = _met(origins, id, name)
            if more or not isinstance(origin, Drawn):
                break
            low, high = inspection.accepted(inspection.limits or origin.window)
            error = Normal(0, inspection.sigma_mm) if inspection.sigma_mm else constant(0)
            return difference_tails(origin.law, error, low, high)
    return None
