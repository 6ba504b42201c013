"""Distributions, and how a study writes them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import NormalDist, fmean, pstdev

from bpmn.elements import Element, attribute

_QUANTILES = 50


class Unusable(ValueError):
    """A figure that cannot go into the study. Its text completes "… was left out: "."""


@dataclass(frozen=True)
class Law:
    """A constant, whose name is "", or one of the study's distributions. Times are in seconds."""

    name: str
    figures: tuple[float, ...]
    mean: float
    sd: float = 0.0
    shape: float | None = None  # Weibull's, which has no unit
    caveat: str = ""  # how it differs from what the file says

    def scaled(self, factor: float) -> Law:
        figures = tuple(figure * factor for figure in self.figures)
        return replace(self, figures=figures, mean=self.mean * factor, sd=self.sd * factor)

    def as_time(self) -> str:
        """The law as a user would type it.

        >>> triangular(1200, 1800, 3000).as_time()
        'triangular(20 min, 30 min, 50 min)'
        """
        if min(self.figures) < 0:
            raise Unusable("it is negative")
        parts = [*map(time_text, self.figures), *([figure_text(self.shape)] if self.shape else [])]
        return f"{self.name}({', '.join(parts)})" if self.name else parts[0]


def figure_text(value: float) -> str:
    return f"{value:.10g}"


def time_text(seconds: float) -> str:
    """In the largest unit that gives a round figure."""
    if not seconds < 1e14:
        raise Unusable("it is too large")
    for unit, size, digits in (("d", 86400, 0), ("h", 3600, 1), ("min", 60, 2)):
        if seconds >= size and math.isclose(seconds / size, round(seconds / size, digits)):
            return f"{figure_text(seconds / size)} {unit}"
    return f"{seconds:.7g} s"


def number(element: Element, name: str) -> float | None:
    """A numeric attribute; None where it is absent, blank or NaN."""
    text = attribute(element, name)
    try:
        value = float(text or "nan")
    except ValueError:
        raise Unusable(f"its {name}, '{text}', is not a number") from None
    if abs(value) >= 1e14:
        raise Unusable(f"its {name}, '{text}', is too large")
    return None if math.isnan(value) else round(value, 12)


def required(element: Element, name: str) -> float:
    if (value := number(element, name)) is None:
        raise Unusable(f"its {name} is not given")
    return value


def constant(value: float) -> Law:
    return Law("", (value,), value)


def by_moments(name: str, mean: float, sd: float) -> Law:
    """A normal, lognormal or gamma law."""
    if sd < 0 or (sd > 0 and mean <= 0 and name != "normal"):
        raise Unusable(f"no {name} law has the mean {mean:g} and the deviation {sd:g}")
    return Law(name, (mean, sd), mean, sd) if sd else constant(mean)


def by_variance(name: str, mean: float, variance: float) -> Law:
    if variance < 0:
        raise Unusable("its variance is negative")
    return by_moments(name, mean, math.sqrt(variance))


def stand_in(original: str, mean: float, variance: float) -> Law:
    """For a law that the study lacks."""
    law = by_variance("gamma", mean, variance)
    return (
        replace(law, caveat=f"{original} became a gamma law of the same mean and variance") if law.sd else law
    )


def exponential(mean: float) -> Law:
    return Law("exponential", (mean,), mean, mean) if mean > 0 else constant(mean)


def uniform(low: float, high: float) -> Law:
    if low > high:
        raise Unusable("its minimum is above its maximum")
    sd = (high - low) / math.sqrt(12)
    return Law("uniform", (low, high), (low + high) / 2, sd) if sd else constant(low)


def triangular(low: float, mode: float, high: float) -> Law:
    if not low <= mode <= high:
        raise Unusable("its mode is not between its minimum and maximum")
    sd = math.sqrt(((mode - low) ** 2 + (high - mode) ** 2 + (high - low) ** 2) / 36)
    return Law("triangular", (low, mode, high), (low + mode + high) / 3, sd) if sd else constant(low)


def weibull(scale: float, shape: float) -> Law:
    if scale <= 0 or shape < 0.05:
        raise Unusable("its scale or shape is too small")
    first, second = math.gamma(1 + 1 / shape), math.gamma(1 + 2 / shape)
    return Law("weibull", (scale,), scale * first, scale * math.sqrt(max(second - first**2, 0)), shape)


def measured(values: Sequence[float]) -> Law:
    if not values:
        raise Unusable("it lists no values")
    if len(set(values)) == 1:
        return constant(values[0])
    return Law("measured", tuple(values), fmean(values), pstdev(values))


def truncated_normal(mean: float, sd: float, low: float, high: float) -> Law:
    uncut = by_moments("normal", mean, sd)
    if not sd:
        return constant(min(max(mean, low), high))
    normal = NormalDist(mean, sd)
    below, kept = normal.cdf(low), normal.cdf(high) - normal.cdf(low)
    if kept > 0.9999:
        return uncut
    if kept < 1e-9:
        raise Unusable("its limits leave nothing of the distribution")
    if low == 0 < mean and normal.cdf(high) > 0.9999:  # a study's normal time is cut at zero too
        shift = sd**2 * normal.pdf(0) / kept
        return replace(uncut, mean=mean + shift, sd=math.sqrt(sd**2 - shift * (mean + shift)))
    values = [normal.inv_cdf(below + kept * (n + 0.5) / _QUANTILES) for n in range(_QUANTILES)]
    return replace(measured(values), caveat=f"a truncated normal law became {_QUANTILES} of its quantiles")


def mixture(parts: Sequence[tuple[float, Law]]) -> Law:
    """One of several laws, each with its weight."""
    total = sum(weight for weight, _ in parts)
    if total <= 0 or min(weight for weight, _ in parts) < 0:
        raise Unusable("its probabilities are not positive")
    shares = [(weight / total, law) for weight, law in parts]
    if not any(law.sd for _, law in shares):
        for size in range(1, 1001):
            if all(abs(share * size - round(share * size)) < 1e-6 for share, _ in shares):
                return measured([law.mean for share, law in shares for _ in range(round(share * size))])
    mean = sum(share * law.mean for share, law in shares)
    return stand_in(
        "a histogram", mean, sum(share * (law.sd**2 + (law.mean - mean) ** 2) for share, law in shares)
    )


def added(laws: Sequence[Law]) -> Law:
    """The sum of independent times."""
    random = [law for law in laws if law.sd]
    fixed = sum(law.mean for law in laws if not law.sd)
    mean, variance = sum(law.mean for law in laws), sum(law.sd**2 for law in laws)
    if not random:
        return constant(mean)
    if len(random) == 1 and (not fixed or random[0].name in ("uniform", "triangular", "measured")):
        return replace(random[0], figures=tuple(figure + fixed for figure in random[0].figures), mean=mean)
    if all(law.name == "normal" and law.figures == (law.mean, law.sd) for law in random):  # none is cut
        return by_variance("normal", mean, variance)
    return stand_in("a sum of several times", mean, variance)


def whole(value: float) -> int:
    if value < 0 or value != int(value):
        raise Unusable(f"{value:g} is not a count")
    return int(value)
