"""From a sample of readings to a law, a verdict on that law, and the defect share with its interval."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import betaincinv, ndtr

from calculations.errors import require
from calculations.laws import Floats, Law, Lognormal, Measured, Normal, Weibull
from calculations.ranges import Range, require_range
from calculations.scatter import difference_tails

FEWEST = 8
SIGNIFICANCE = 0.05
_GUMBEL_SD = math.pi / math.sqrt(6)


@dataclass(frozen=True)
class _Family:
    """Laws that differ only in the mean and deviation of the values, or of their logarithms.

    `cdf` and `draw` are those of the member with mean 0 and deviation 1.
    """

    logarithmic: bool
    cdf: Callable[[Floats], Floats]
    draw: Callable[[np.random.Generator, int], Floats]
    law: Callable[[float, float], Law]

    def axis(self, values: Floats) -> Floats:
        return np.log(np.maximum(values, 1e-300)) if self.logarithmic else values


def _lognormal(mean: float, sd: float) -> Law:
    average = math.exp(mean + sd**2 / 2)
    return Lognormal(average, average * math.sqrt(math.expm1(sd**2)))


_FAMILIES = {
    "normal": _Family(False, ndtr, lambda rng, count: rng.standard_normal(count), Normal),
    "lognormal": _Family(True, ndtr, lambda rng, count: rng.standard_normal(count), _lognormal),
    "weibull": _Family(
        True,
        lambda z: -np.expm1(-np.exp(np.minimum(z * _GUMBEL_SD - np.euler_gamma, 700))),
        lambda rng, count: (np.euler_gamma - rng.gumbel(size=count)) / _GUMBEL_SD,
        lambda mean, sd: Weibull(math.exp(mean + np.euler_gamma * sd / _GUMBEL_SD), _GUMBEL_SD / sd),
    ),
}
FAMILIES = tuple(_FAMILIES)


@dataclass(frozen=True)
class Share:
    """A fraction and its 95 % interval."""

    value: float
    low: float
    high: float


@dataclass(frozen=True)
class Fitted:
    """A law fitted to a sample. `p_value` is that of the Anderson–Darling test."""

    family: str
    law: Law
    p_value: float
    defective: Share

    @property
    def fits(self) -> bool:
        return self.p_value >= SIGNIFICANCE


@dataclass(frozen=True)
class Sample:
    """`chosen` is None when no law fits; then only the `counted` share can be trusted."""

    readings: Measured
    tried: tuple[Fitted, ...]
    chosen: Fitted | None
    counted: Share
    warnings: tuple[str, ...]

    @property
    def law(self) -> Law:
        return self.chosen.law if self.chosen else self.readings

    @property
    def defective(self) -> Share:
        return self.chosen.defective if self.chosen else self.counted


def analyse(readings: Sequence[float], limits: Range, family: str | None = None) -> Sample:
    """Fit the named family; or else the normal law, and only if that is rejected the better skewed one."""
    require(len(readings) >= FEWEST, f"a law needs at least {FEWEST} readings, and there are {len(readings)}")
    require(family in (None, *FAMILIES), f"there is no law '{family}' to fit; choose {', '.join(FAMILIES)}")
    require_range(*limits, "limits")
    measured, values = Measured(tuple(readings)), np.sort(np.asarray(readings, dtype=float))
    require(np.ptp(values.round(9)) > 0, "all the readings are the same; measure with a finer instrument")
    skewed = values[0] > 0 and 1e-5 < np.log(values).std() < 10
    require(skewed or family in (None, "normal"), f"a {family} law needs readings above zero that scatter")
    tried = [_fitted(family or "normal", values, limits)]
    if family is None and skewed and not tried[0].fits:
        tried += [_fitted(name, values, limits) for name in FAMILIES[1:]]
    best = max(tried, key=lambda fitted: fitted.p_value)
    chosen = best if best.fits or family else None
    outside = int(((values < limits[0]) | (values > limits[1])).sum())
    counted = counted_share(outside, len(values))
    return Sample(measured, tuple(tried), chosen, counted, _warnings(values, chosen, counted))


def counted_share(found: int, count: int) -> Share:
    """A counted fraction with its exact (Clopper–Pearson) interval."""
    require(0 <= found <= count and count > 0, f"cannot find {found} among {count}")
    low = float(betaincinv(found, count - found + 1, 0.025)) if found else 0.0
    high = float(betaincinv(found + 1, count - found, 0.975)) if found < count else 1.0
    return Share(found / count, low, high)


def joint_share(hole: Sample, shaft: Sample, interference: Range) -> Share | None:
    """The defect share of random pairs with its interval; None unless both samples are normal."""
    if not (isinstance(hole.law, Normal) and isinstance(shaft.law, Normal)):
        return None
    rng, repeats = np.random.default_rng(0), 100_000
    means, variances = np.zeros(repeats), np.zeros(repeats)
    for sign, sample in ((-1, hole), (1, shaft)):
        count = len(sample.readings.values)
        variance = sample.law.sd**2 * (count - 1) / rng.chisquare(count - 1, repeats)
        means += sign * rng.normal(sample.law.mean, np.sqrt(variance / count))
        variances += variance
    sds = np.sqrt(variances)
    shares = ndtr((interference[0] - means) / sds) + ndtr((means - interference[1]) / sds)
    low, high = np.quantile(shares, [0.025, 0.975]).tolist()
    share = sum(difference_tails(shaft.law, hole.law, *interference))
    return Share(share, min(share, low), max(share, high))


def resolution(values: Floats) -> float:
    """The step to which the readings were rounded, or 0 if they show none."""
    gaps = np.diff(np.unique(values.round(9)))
    if not len(gaps) or gaps.max() > 1e9:
        return 0.0
    step = int(np.gcd.reduce(np.rint(gaps * 1e9).astype(np.int64)))
    return step / 1e9 if step > 10 else 0.0


def _fitted(name: str, values: Floats, limits: Range) -> Fitted:
    """The test and the interval both come from samples simulated under the fitted law, with a fixed seed."""
    family, rng = _FAMILIES[name], np.random.default_rng(0)
    mean, sd = float(family.axis(values).mean()), float(family.axis(values).std(ddof=1))
    step, observed = resolution(values), _anderson_darling(family, values)
    repeats = min(4000, max(400, 4_000_000 // len(values)))
    means, sds, as_far = np.empty(repeats), np.empty(repeats), 0
    for index in range(repeats):
        standard = family.draw(rng, len(values))
        means[index], sds[index] = standard.mean(), standard.std(ddof=1)
        again = np.exp(mean + sd * standard) if family.logarithmic else mean + sd * standard
        if step:  # unless these are rounded as the readings were, ties alone would reject every law
            again = values[0] + step * np.rint((again - values[0]) / step)
            again = np.maximum(again, min(step, values[0])) if family.logarithmic else again
        as_far += _anderson_darling(family, np.sort(again)) >= observed
    # Each simulated sample says what the true law would be had ours erred as it did.
    low, high = (family.cdf(means + sds * (edge - mean) / sd) for edge in family.axis(np.array(limits)))
    interval = np.quantile(low + (1 - high), [0.025, 0.975]).tolist()
    law = family.law(mean, sd)
    share = law.below(limits[0]) + law.above(limits[1])
    defective = Share(share, min(share, interval[0]), max(share, interval[1]))
    return Fitted(name, law, (as_far + 1) / (repeats + 1), defective)


def _anderson_darling(family: _Family, rising: Floats) -> float:
    if rising[0] == rising[-1]:
        return math.inf
    on_axis = family.axis(rising)
    shares = family.cdf((on_axis - on_axis.mean()) / on_axis.std(ddof=1)).clip(1e-15, 1 - 1e-15)
    count = len(rising)
    return float(-count - np.arange(1, 2 * count, 2) @ (np.log(shares) + np.log1p(-shares[::-1])) / count)


def _warnings(values: Floats, chosen: Fitted | None, counted: Share) -> tuple[str, ...]:
    warnings = []
    if chosen is None:
        warnings.append("No law fits, so the defect share is the counted one. Are two batches mixed?")
    elif not chosen.fits:
        warnings.append(f"The readings reject the {chosen.family} law, so its shares cannot be trusted.")
    elif not counted.low <= chosen.defective.value <= counted.high:
        warnings.append("The fitted law's defect share disagrees with the count; go by the count.")
    if len(values) < 30:
        warnings.append(f"With only {len(values)} readings the test would pass almost any law.")
    if (step := resolution(values)) > values.std(ddof=1) / 2:
        warnings.append(
            f"The readings go in steps of {step:g}, too coarse for their scatter: shares are rough."
        )
    first, third = np.quantile(values, [0.25, 0.75])
    reach = 6 * max(third - first, step)
    if len(strays := values[(values < first - reach) | (values > third + reach)]):
        listed = ", ".join(f"{value:g}" for value in strays[:5])
        warnings.append(
            f"{len(strays)} reading(s) lie far from the rest and were kept: {listed}. Check them."
        )
    return tuple(warnings)
