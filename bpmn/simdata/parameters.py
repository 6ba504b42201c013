"""The values of BPSim parameters."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from bpmn.elements import Element, attribute, children, flag, tag
from bpmn.simdata import laws
from bpmn.simdata.laws import Law, Unusable, number, required
from bpmn.timers import duration_hours

SECONDS = {"ms": 0.001, "s": 1, "min": 60, "hour": 3600, "day": 86400, "year": 365 * 86400}


@dataclass(frozen=True)
class Parameter:
    """The values that a scenario gives one parameter: a default, and some that hold by calendar."""

    values: tuple[Element, ...]
    unit: str  # the base time unit of the scenario that set it
    type: str = ""  # of a property

    @property
    def only(self) -> Element:
        if len(self.values) > 1 or self.values[0].get("validFor"):
            raise Unusable("it varies with the calendar")
        return self.values[0]

    @property
    def text(self) -> str:
        return attribute(self.only, "value")

    @property
    def is_zero(self) -> bool:
        try:
            return all(self.time(value) == laws.constant(0) for value in self.values)
        except Unusable:
            return False

    def unit_seconds(self, value: Element) -> float:
        unit = attribute(value, "timeUnit") or self.unit
        if unit not in SECONDS:
            raise Unusable(f"'{unit}' is not a unit of time")
        return SECONDS[unit]

    def time(self, value: Element) -> Law:
        """One of the values, in seconds."""
        if tag(value) == "DurationParameter":
            if (hours := duration_hours(attribute(value, "value"))) is None:
                raise Unusable(f"'{attribute(value, 'value')}' is not an ISO 8601 duration")
            return laws.constant(hours * 3600)
        if tag(value) in ("EnumParameter", "UserDistribution"):
            return _listed(value, replace(self, unit=attribute(value, "timeUnit") or self.unit).time)
        return amount(value).scaled(self.unit_seconds(value))


def values_of(parameter: Element) -> tuple[Element, ...]:
    """Without requests for results, and without the results of an earlier run."""
    return tuple(each for each in parameter if tag(each) != "ResultRequest" and not each.get("result"))


def amount(value: Element) -> Law:
    """A value without a unit."""
    match tag(value):
        case "NumericParameter" | "FloatingParameter" | "DecimalParameter":
            return laws.constant(required(value, "value"))
        case "BooleanParameter":
            return laws.constant(float(flag(value, "value")))
        case "EnumParameter" | "UserDistribution":
            return _listed(value, amount)
        case "TruncatedNormalDistribution":
            low, high = number(value, "min"), number(value, "max")
            limits = -math.inf if low is None else low, math.inf if high is None else high
            return laws.truncated_normal(
                required(value, "mean"), required(value, "standardDeviation"), *limits
            )
        case name if name in _DISTRIBUTIONS:
            make, attributes = _DISTRIBUTIONS[name]
            return make(*(required(value, each) for each in attributes.split()))
    raise Unusable(f"'{attribute(value, 'value') or tag(value)}' is not a figure, and is not evaluated")


def _listed(value: Element, read: Callable[[Element], Law]) -> Law:
    if tag(value) == "EnumParameter":
        return laws.measured([read(each).mean for each in value])
    points = children(value, "UserDistributionDataPoint")
    law = laws.mixture([(required(point, "probability"), read(each)) for point in points for each in point])
    if flag(value, "discrete") or law.caveat:
        return law
    return replace(law, caveat="its points are drawn as they are, with nothing between them")


def _positive(*figures: float) -> None:
    if min(figures) <= 0:
        raise Unusable("its parameters are not positive")


def _gamma(shape: float, scale: float) -> Law:
    _positive(shape, scale)
    return laws.by_variance("gamma", shape * scale, shape * scale**2)


def _erlang(mean: float, k: float) -> Law:
    _positive(mean, k)
    return _gamma(k, mean / k)


def _beta(a: float, b: float) -> Law:
    _positive(a, b)
    mean = a / (a + b)
    return laws.stand_in("a beta law", mean, mean * (1 - mean) / (a + b + 1))


_DISTRIBUTIONS: dict[str, tuple[Callable[..., Law], str]] = {
    "NormalDistribution": (lambda mean, sd: laws.by_moments("normal", mean, sd), "mean standardDeviation"),
    "LogNormalDistribution": (
        lambda mean, sd: laws.by_moments("lognormal", mean, sd),
        "mean standardDeviation",
    ),
    "NegativeExponentialDistribution": (laws.exponential, "mean"),
    "UniformDistribution": (laws.uniform, "min max"),
    "TriangularDistribution": (laws.triangular, "min mode max"),
    "WeibullDistribution": (laws.weibull, "scale shape"),
    "GammaDistribution": (_gamma, "shape scale"),
    "ErlangDistribution": (_erlang, "mean k"),
    "BetaDistribution": (_beta, "shape scale"),
    "PoissonDistribution": (lambda mean: laws.stand_in("a Poisson law", mean, mean), "mean"),
    "BinomialDistribution": (
        lambda n, p: laws.stand_in("a binomial law", n * p, n * p * (1 - p)),
        "trials probability",
    ),
}
