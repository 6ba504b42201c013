"""Probability laws of times and sizes, in the parameters that engineers quote.

A law has no unit of its own: it gives values in the unit of its parameters.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from statistics import NormalDist, fmean, pstdev
from types import ModuleType

import numpy as np
from numpy.typing import NDArray

from calculations.errors import require

Floats = NDArray[np.float64]


def normal_cdf(z: float) -> float:
    """Φ(z), accurate far into the lower tail."""
    return 0.5 * math.erfc(-z / math.sqrt(2))


def normal_quantile(p: float) -> float:
    """Φ⁻¹(p) for 0 < p < 1."""
    return NormalDist().inv_cdf(p)


def _special() -> ModuleType:
    import scipy.special  # slow to import, and most runs never need it

    return scipy.special


def _positive(law: str, **values: float) -> None:
    for name, value in values.items():
        require(0 < value < math.inf, f"the {name} of {law} must be above zero")


class Law(ABC):
    """A random quantity."""

    @property
    @abstractmethod
    def mean(self) -> float:
        """The expected value."""

    @property
    @abstractmethod
    def sd(self) -> float:
        """The standard deviation."""

    @abstractmethod
    def cdf(self, x: float) -> float:
        """The share of values at or below `x`, which may be infinite."""

    @abstractmethod
    def quantile(self, p: float) -> float:
        """The value below which the share `p` lies, for 0 < p < 1."""

    @abstractmethod
    def sample(self, rng: np.random.Generator, count: int) -> Floats:
        """`count` independent values."""

    def below(self, x: float) -> float:
        """The share of values strictly below `x`: a size exactly on its limit is good."""
        return self.cdf(x)

    def above(self, x: float) -> float:
        """The share of values strictly above `x`."""
        return 1 - self.cdf(x)


@dataclass(frozen=True)
class Measured(Law):
    """Each of the recorded values, equally often. A single value is a constant."""

    values: tuple[float, ...]

    def __post_init__(self) -> None:
        require(len(self.values) > 0, "measured data needs at least one value")
        require(all(map(math.isfinite, self.values)), "every value must be a finite number")

    @property
    def mean(self) -> float:
        return fmean(self.values)

    @property
    def sd(self) -> float:
        return pstdev(self.values)

    def cdf(self, x: float) -> float:
        return sum(value <= x for value in self.values) / len(self.values)

    def below(self, x: float) -> float:
        return sum(value < x for value in self.values) / len(self.values)

    def quantile(self, p: float) -> float:
        return sorted(self.values)[math.ceil(p * len(self.values)) - 1]

    def sample(self, rng: np.random.Generator, count: int) -> Floats:
        return rng.choice(np.asarray(self.values, dtype=float), count)


def constant(value: float) -> Measured:
    """The law of a quantity that does not scatter."""
    return Measured((value,))


@dataclass(frozen=True)
class _ByMoments(Law):
    """A law that is given by its own mean and standard deviation."""

    average: float
    deviation: float

    @property
    def mean(self) -> float:
        return self.average

    @property
    def sd(self) -> float:
        return self.deviation


@dataclass(frozen=True)
class Normal(_ByMoments):
    def __post_init__(self) -> None:
        require(math.isfinite(self.mean), "the mean of a normal law must be a finite number")
        _positive("a normal law", sd=self.sd)

    def cdf(self, x: float) -> float:
        return normal_cdf((x - self.mean) / self.sd)

    def above(self, x: float) -> float:
        return normal_cdf((self.mean - x) / self.sd)

    def quantile(self, p: float) -> float:
        return self.mean + self.sd * normal_quantile(p)

    def sample(self, rng: np.random.Generator, count: int) -> Floats:
        return rng.normal(self.mean, self.sd, count)


def normal_or_constant(mean: float, sd: float) -> Law:
    return Normal(mean, sd) if sd else constant(mean)


@dataclass(frozen=True)
class Lognormal(_ByMoments):
    """Mean and deviation are those of the values, not of their logarithms."""

    def __post_init__(self) -> None:
        _positive("a lognormal law", mean=self.mean, sd=self.sd)

    @property
    def _logarithm(self) -> Normal:
        variance = math.log1p((self.sd / self.mean) ** 2)
        return Normal(math.log(self.mean) - variance / 2, math.sqrt(variance))

    def cdf(self, x: float) -> float:
        return self._logarithm.cdf(math.log(x)) if x > 0 else 0.0

    def quantile(self, p: float) -> float:
        return math.exp(self._logarithm.quantile(p))

    def sample(self, rng: np.random.Generator, count: int) -> Floats:
        return np.exp(self._logarithm.sample(rng, count))


@dataclass(frozen=True)
class Gamma(_ByMoments):
    def __post_init__(self) -> None:
        _positive("a gamma law", mean=self.mean, sd=self.sd)

    @property
    def shape(self) -> float:
        return (self.mean / self.sd) ** 2

    @property
    def scale(self) -> float:
        return self.sd**2 / self.mean

    def cdf(self, x: float) -> float:
        return float(_special().gammainc(self.shape, max(x, 0) / self.scale))

    def quantile(self, p: float) -> float:
        return self.scale * float(_special().gammaincinv(self.shape, p))

    def sample(self, rng: np.random.Generator, count: int) -> Floats:
        return rng.gamma(self.shape, self.scale, count)


@dataclass(frozen=True)
class Weibull(Law):
    scale: float
    shape: float

    def __post_init__(self) -> None:
        _positive("a Weibull law", scale=self.scale, shape=self.shape)
        require(0.05 <= self.shape <= 1e6, "the shape of a Weibull law must lie between 0.05 and 1,000,000")

    @property
    def mean(self) -> float:
        return self.scale * math.gamma(1 + 1 / self.shape)

    @property
    def sd(self) -> float:
        return math.sqrt(max(0.0, self.scale**2 * math.gamma(1 + 2 / self.shape) - self.mean**2))

    def cdf(self, x: float) -> float:
        if x <= 0:
            return 0.0
        return -math.expm1(-math.exp(min(700, self.shape * math.log(x / self.scale))))

    def quantile(self, p: float) -> float:
        return self.scale * math.pow(-math.log1p(-p), 1 / self.shape)

    def sample(self, rng: np.random.Generator, count: int) -> Floats:
        return self.scale * rng.weibull(self.shape, count)


def exponential(mean: float) -> Weibull:
    """The exponential law, which is the Weibull law of shape 1."""
    _positive("an exponential law", mean=mean)
    return Weibull(mean, 1.0)


@dataclass(frozen=True)
class Uniform(Law):
    low: float
    high: float

    def __post_init__(self) -> None:
        require(-math.inf < self.low < self.high < math.inf, "a uniform law needs low < high")

    @property
    def mean(self) -> float:
        return (self.low + self.high) / 2

    @property
    def sd(self) -> float:
        return (self.high - self.low) / math.sqrt(12)

    def cdf(self, x: float) -> float:
        return min(1.0, max(0.0, (x - self.low) / (self.high - self.low)))

    def quantile(self, p: float) -> float:
        return self.low + p * (self.high - self.low)

    def sample(self, rng: np.random.Generator, count: int) -> Floats:
        return rng.uniform(self.low, self.high, count)


@dataclass(frozen=True)
class _ThreePoint(Law):
    low: float
    mode: float
    high: float

    def __post_init__(self) -> None:
        require(
            -math.inf < self.low <= self.mode <= self.high < math.inf and self.low < self.high,
            f"a {type(self).__name__.lower()} law needs low ≤ mode ≤ high, in that order, and low < high",
        )

    @property
    def _span(self) -> float:
        return self.high - self.low

    def _position(self, x: float) -> float:
        return min(1.0, max(0.0, (x - self.low) / self._span))


@dataclass(frozen=True)
class Triangular(_ThreePoint):
    @property
    def mean(self) -> float:
        return (self.low + self.mode + self.high) / 3

    @property
    def sd(self) -> float:
        peak = self._position(self.mode)
        return self._span * math.sqrt((1 - peak + peak**2) / 18)

    def cdf(self, x: float) -> float:
        at, peak = self._position(x), self._position(self.mode)
        if at in (0, 1):
            return at
        return at**2 / peak if at <= peak else 1 - (1 - at) ** 2 / (1 - peak)

    def quantile(self, p: float) -> float:
        peak = self._position(self.mode)
        at = math.sqrt(p * peak) if p <= peak else 1 - math.sqrt((1 - p) * (1 - peak))
        return self.low + self._span * at

    def sample(self, rng: np.random.Generator, count: int) -> Floats:
        return rng.triangular(self.low, self.mode, self.high, count)


@dataclass(frozen=True)
class Pert(_ThreePoint):
    """The beta law whose mean is (low + 4·mode + high) / 6."""

    @property
    def _shapes(self) -> tuple[float, float]:
        peak = self._position(self.mode)
        return 1 + 4 * peak, 5 - 4 * peak

    @property
    def mean(self) -> float:
        return (self.low + 4 * self.mode + self.high) / 6

    @property
    def sd(self) -> float:
        return math.sqrt((self.mean - self.low) * (self.high - self.mean) / 7)

    def cdf(self, x: float) -> float:
        return float(_special().betainc(*self._shapes, self._position(x)))

    def quantile(self, p: float) -> float:
        return self.low + self._span * float(_special().betaincinv(*self._shapes, p))

    def sample(self, rng: np.random.Generator, count: int) -> Floats:
        return self.low + self._span * rng.beta(*self._shapes, count)


def tabulated(law: Law, points: int = 20_000) -> Floats:
    """Equally likely values that stand for the law in a numerical integral."""
    if isinstance(law, Measured):
        return np.asarray(law.values, dtype=float)
    return np.array([law.quantile((step + 0.5) / points) for step in range(points)])
