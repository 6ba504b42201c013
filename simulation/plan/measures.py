"""Binding the study's dimensions, gauges, joints, chains and shafts."""

from __future__ import annotations

import math
import pickle
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache, partial

import numpy as np

from calculations.errors import CalculationError
from calculations.iso286 import Side, clean
from calculations.misalignment import VectorChain, VectorLink
from calculations.plausibility import USUAL_RUNOUT_MM
from processmodel.errors import InputError, Key
from processmodel.names import fold
from simulation.plan.dimensions import dimension, warn_if_micrometres
from simulation.plan.notes import DEFAULT, Notes
from simulation.plan.quantities import AxisChain, Joint, LinearChain, SafetyCurve, ShaftSafety
from simulation.plan.sizing import Sizing
from simulation.study import sizes
from simulation.study.loads import Loads
from simulation.study.schema import Scenario
from simulation.study.shaft import Shaft

_OVERSIZE = 1.005  # no class of shaft lies further above its nominal size
_CURVE_POINTS = 400
_CURVE_REACH = 0.1  # of the nominal diameter, either way; beyond it a shaft is worked out afresh


@contextmanager
def placed(key: Key) -> Iterator[None]:
    """Give a calculation's complaint its place in the study."""
    try:
        yield
    except CalculationError as error:
        raise InputError(str(error), key=key) from None


def bind_sizing(scenario: Scenario, notes: Notes) -> Sizing:
    roles: dict[str, Side] = {fold(joint.hole): "hole" for joint in scenario.joints.values()}
    roles |= {fold(joint.shaft): "shaft" for joint in scenario.joints.values()}
    sizing = Sizing({}, {name: gauge.sigma for name, gauge in scenario.gauges.items()}, {})
    for index, (name, spec) in enumerate(scenario.dimensions.items()):
        with placed(("dimensions", name)):
            sizing.dimensions[name] = dimension(name, index, spec, roles.get(fold(name)), notes)
    owners = {fold(name): "dimensions" for name in scenario.dimensions}
    for section, binder in (("joints", _joint), ("chains", _chain), ("shafts", _shaft)):
        for name, spec in getattr(scenario, section).items():
            if (owner := owners.setdefault(fold(name), section)) != section:
                cause = f"{owner} > {name} has the same name, so a condition could mean either"
                raise InputError(cause, "Rename one.", key=(section, name))
            with placed((section, name)):
                sizing.quantities[name] = binder(sizing, name, spec, notes)
    return sizing


def _joint(sizing: Sizing, name: str, spec: sizes.Joint, notes: Notes) -> Joint:
    key = ("joints", name)
    hole, shaft = sizing.dimension(spec.hole, (*key, "hole")), sizing.dimension(spec.shaft, (*key, "shaft"))
    for role, part in (("hole", hole), ("shaft", shaft)):
        if part.side != role:
            cause = f"'{part.name}' is the {role} here, but dimensions > {part.name} is a {part.side}"
            raise InputError(cause, "Swap them; a hole's class has capital letters.", key=(*key, role))
    drawn = clean(shaft.window[0] - hole.window[1]), clean(shaft.window[1] - hole.window[0])
    if isinstance(spec.interference, Loads):
        window = spec.interference.window_mm(shaft.spec.size.size_mm)
        notes.warn(f"'{name}' needs an interference of {1000 * window[0]:.1f} to {1000 * window[1]:.1f} µm.")
        _pass_on(spec.interference.notes(shaft.spec.size.size_mm), name, notes)
    elif spec.clearance:
        window = -spec.clearance[1], -spec.clearance[0]
    elif spec.interference:
        window = spec.interference
    else:
        notes.default("a joint's limits are those of its two drawings", name)
        window = drawn
    if window[0] > drawn[1] or window[1] < drawn[0]:
        notes.warn(
            f"No parts made to the drawings of '{name}' can meet its limits: they give an interference of "
            f"{drawn[0]:g} to {drawn[1]:g} mm, and it needs {window[0]:g} to {window[1]:g} mm."
        )
    else:
        warn_if_micrometres(window, max(map(abs, drawn)) / 3, f"The limits of '{name}'", notes)
    return Joint(name, window, hole, shaft)


def _chain(sizing: Sizing, name: str, spec: sizes.Chain, notes: Notes) -> LinearChain | AxisChain:
    key = ("chains", name)
    if spec.links:
        links = [(ratio, sizing.dimension(link, (*key, "links", link))) for link, ratio in spec.links.items()]
        spread_mm = sum(abs(ratio) * each.spec.size.tolerance_mm for ratio, each in links)
        middle_mm = sum(ratio * each.spec.size.mid_mm for ratio, each in links)
        if any(math.isfinite(end) and abs(end - middle_mm) > 10 * spread_mm for end in spec.limits):
            warn_if_micrometres(spec.limits, abs(middle_mm) / 3, f"The limits of '{name}'", notes)
        return LinearChain(name, spec.limits, tuple(links))

    vectors, own = [], {}
    for group in ("static", "rotating"):
        for link, given in getattr(spec, group).items():
            if not given.given("scatter"):
                notes.default("a link's relative scatter λ is 1", f"{link} in {name}")
            if given.tolerance is None:
                own[link] = sizing.dimension(link, (*key, group, link))
            rotating, tolerance_mm = group == "rotating", given.tolerance or 0
            vectors.append(VectorLink(link, tolerance_mm, rotating, scatter=given.scatter, ratio=given.ratio))
    figures_mm = [spec.limits[1], *(link.tolerance_mm for link in vectors)]
    warn_if_micrometres(figures_mm, USUAL_RUNOUT_MM, f"The limits of '{name}'", notes)
    return AxisChain(name, (-math.inf, spec.limits[1]), VectorChain(tuple(vectors)), own)


def _shaft(sizing: Sizing, name: str, spec: Shaft, notes: Notes) -> ShaftSafety:
    own = {typed: sizing.dimension(typed, ("shafts", name, "sections")) for typed in spec.dimensions}
    _pass_on(spec.notes({typed: each.arrives.mean for typed, each in own.items()}), name, notes)
    thinnest = {typed: min(s.low_mm for s in (d.spec.size, *d.spec.repair_sizes)) for typed, d in own.items()}
    _pass_on(spec.notes(thinnest), name, notes)
    fixed = [
        _least_safety(name, spec, [section], given.diameter)
        for section, given in spec.sections.items()
        if not isinstance(given.diameter, str)
    ]
    curves = []
    for each in {each.name: each for each in own.values()}.values():
        sections = [n for n, given in spec.sections.items() if own.get(str(given.diameter)) is each]
        exact = partial(_least_safety, name, spec, sections)
        curves.append(SafetyCurve(each, exact, *_tabulated(pickle.dumps(exact), each.spec.size.size_mm)))
    return ShaftSafety(name, (spec.required, math.inf), min(fixed, default=math.inf), tuple(curves))


def _least_safety(name: str, spec: Shaft, sections: list[str], diameter_mm: float) -> float:
    with placed(("shafts", name)):
        return min(_safety(spec, section, diameter_mm) for section in sections)


def _safety(spec: Shaft, section: str, diameter_mm: float) -> float:
    """The fatigue factor; if the section would yield, one as far below `required` as the static one."""
    repair = spec.sections[section].repair
    if repair and repair.was and not repair.kr and diameter_mm > _OVERSIZE * repair.was:
        raise CalculationError(
            f"section '{section}' is Ø{diameter_mm:.1f} on some unit, but was Ø{repair.was:g} when new. "
            "Name a dimension that is the shaft's own metal, without any sleeve"
        )
    fatigue, static = spec.section_safety(section, diameter_mm), spec.static_safety(section, diameter_mm)
    return (
        fatigue
        if static >= spec.required_static
        else min(fatigue, spec.required * static / spec.required_static)
    )


@lru_cache(maxsize=32)
def _tabulated(pickled: bytes, nominal_mm: float) -> tuple[tuple[float, ...], tuple[float, ...]]:
    """Diameters and factors, as far as the method reaches. Scenarios mostly share them, and they are slow."""
    exact, points = pickle.loads(pickled), {}
    for diameter in np.linspace(1 - _CURVE_REACH, 1 + _CURVE_REACH, _CURVE_POINTS + 1) * nominal_mm:
        with suppress(InputError):
            points[float(diameter)] = exact(float(diameter))
    return tuple(points), tuple(points.values())


def _pass_on(remarks: list[str], name: str, notes: Notes) -> None:
    for remark in remarks:
        if remark.startswith(DEFAULT):
            notes.default(remark.removeprefix(DEFAULT).removesuffix("."), name)
        else:
            notes.warn(f"'{name}': {remark}")
