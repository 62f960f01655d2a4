"""The distributions of a row's deviation. Each has mean 0 and, but for Student's, standard deviation 1."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import ClassVar

import numpy as np

from ucalc.statistics.arrays import TINY, Array
from ucalc.statistics.student import normal_cdf, special

# Normal scores for tables. Beyond ±8.2 their probability is lost in the rounding of 1 − p.
_SCORES = np.linspace(-8.2, 8.2, 8201)
_LEAST_TAIL = 1e-16  # The smallest p for which 1 − p is not 1.
_TABLE_NODES = 4001  # Linear interpolation between so many is good to about 1e-6.
_LARGEST_ASINH = 710  # That of the largest float.
# The u over the mean within which lognormal and gamma distributions can be computed. Below, they are as good as normal.
_LEAST_SPREAD, _MOST_SPREAD = 1e-6, 1e3


@dataclass(frozen=True)
class Distribution(ABC):
    name: ClassVar[str]

    @property
    def half_width(self) -> float | None:
        """The reach of a bounded distribution."""
        return None

    @property
    def standard_deviation(self) -> float:
        return 1.0

    @property
    def skewness(self) -> float:
        """The third moment."""
        return 0.0

    @property
    def kurtosis(self) -> float:
        """The fourth moment, which is 3 for a normal distribution."""
        return 3.0

    @abstractmethod
    def cdf(self, x: Array) -> Array: ...

    @abstractmethod
    def quantile(self, p: Array) -> Array: ...

    def from_normal(self, z: Array) -> Array:
        """The values that have the same probability below them as the normal scores `z`."""
        return self.quantile(normal_cdf(z).clip(_LEAST_TAIL, 1 - _LEAST_TAIL))

    def to_normal(self, x: Array) -> Array:
        """The normal scores that have the same probability below them. They are infinite beyond its ends."""
        return special().ndtri(self.cdf(x))

    def draw(self, generator: np.random.Generator, out: Array) -> tuple[float, float]:
        """Fill `out` with raw draws, and give the (shift, scale) that standardise them.

        The caller folds those into the estimate and the uncertainty, which saves two passes over the array.
        """
        out[:] = self.quantile(generator.random(len(out)))
        return 0.0, 1.0


@dataclass(frozen=True)
class Normal(Distribution):
    name = "normal"

    def cdf(self, x: Array) -> Array:
        return normal_cdf(x)

    def quantile(self, p: Array) -> Array:
        return special().ndtri(p)

    def from_normal(self, z: Array) -> Array:
        return z

    def to_normal(self, x: Array) -> Array:
        return x

    def draw(self, generator: np.random.Generator, out: Array) -> tuple[float, float]:
        generator.standard_normal(out=out)
        return 0.0, 1.0


@dataclass(frozen=True)
class _SlowQuantile(Distribution):
    """A shape whose quantile costs a microsecond, so that long arrays go through a table (good to 1e-6)."""

    @cached_property
    def _table(self) -> Array:
        return np.arcsinh(super().from_normal(_SCORES))

    def from_normal(self, z: Array) -> Array:
        return super().from_normal(z) if z.size < 1000 else np.sinh(np.interp(z, _SCORES, self._table))


@lru_cache(maxsize=64)
def _log_tails(dof: float, end: int) -> tuple[Array, Array]:
    """Values of asinh x from 0 to `end`, and the logarithm of Student's tail beyond each x."""
    nodes = np.linspace(0, end, 2 * _TABLE_NODES)  # Since `end` is rounded up, the nodes are twice as many.
    return nodes, np.log(special().stdtr(dof, -np.sinh(nodes)).clip(TINY))


@dataclass(frozen=True)
class Student(_SlowQuantile):
    """Scale 1, so its standard deviation is √(ν/(ν − 2)), and infinite up to 2 dof (JCGM 101, 6.4.9)."""

    name = "t"
    dof: float

    @property
    def standard_deviation(self) -> float:
        return math.sqrt(self.dof / (self.dof - 2)) if self.dof > 2 else math.inf

    def cdf(self, x: Array) -> Array:
        if x.size < 5000:
            return special().stdtr(self.dof, x)
        # The logarithm of the tail is nearly linear in asinh x, so a long array goes through a table of it.
        at = np.arcsinh(np.abs(x))
        tail = np.exp(np.interp(at, *_log_tails(self.dof, math.ceil(min(at.max(), _LARGEST_ASINH)))))
        return np.where(x < 0, tail, 1 - tail)

    def quantile(self, p: Array) -> Array:
        return special().stdtrit(self.dof, p)

    def draw(self, generator: np.random.Generator, out: Array) -> tuple[float, float]:
        out[:] = generator.standard_t(self.dof, len(out))
        return 0.0, 1.0


@dataclass(frozen=True)
class Bounded(Distribution):
    """A symmetric shape, given on a base of ±1 by the distribution of its magnitude."""

    @property
    @abstractmethod
    def divisor(self) -> float:
        """The stated half-width over the standard deviation."""

    @property
    def half_width(self) -> float:
        return self.divisor

    @abstractmethod
    def within(self, x: Array) -> Array:
        """The probability within ±x."""

    @abstractmethod
    def reach(self, p: Array) -> Array:
        """The x for which ±x holds the probability p."""

    def cdf(self, x: Array) -> Array:
        return 0.5 + 0.5 * np.sign(x) * self.within(np.minimum(np.abs(x) / self.half_width, 1))

    def quantile(self, p: Array) -> Array:
        return np.sign(p - 0.5) * self.reach(np.abs(2 * p - 1)) * self.half_width


@dataclass(frozen=True)
class Trapezoidal(Bounded):
    """`beta` is the top over the base. On a base of ±a, u² = a²·(1 + β²)/6 (GUM 4.3.9)."""

    name = "trapezoidal"
    beta: float

    @property
    def divisor(self) -> float:
        return math.sqrt(6 / (1 + self.beta**2))

    @property
    def kurtosis(self) -> float:
        return (1 + self.beta**2 + self.beta**4) / 15 * self.divisor**4

    def within(self, x: Array) -> Array:
        return np.where(x <= self.beta, 2 * x / (1 + self.beta), 1 - (1 - x) ** 2 / (1 - self.beta**2 or 1))

    def reach(self, p: Array) -> Array:
        flat = p * (1 + self.beta) / 2
        return np.where(flat <= self.beta, flat, 1 - np.sqrt((1 - p) * (1 - self.beta**2)))

    def draw(self, generator: np.random.Generator, out: Array) -> tuple[float, float]:
        """A trapezoid is the sum of two rectangles (JCGM 101, 6.4.4)."""
        generator.random(out=out)
        narrow = (1 - self.beta) / (1 + self.beta)
        if narrow:
            out += narrow * generator.random(len(out))
        return -self.divisor, (1 + self.beta) * self.divisor


@dataclass(frozen=True)
class Rectangular(Trapezoidal):
    name = "rectangular"
    beta: float = 1.0


@dataclass(frozen=True)
class Triangular(Trapezoidal):
    name = "triangular"
    beta: float = 0.0


@dataclass(frozen=True)
class UShaped(Bounded):
    """The arc sine distribution of a sinusoid: u = a/√2 (JCGM 101, 6.4.6)."""

    name = "u-shaped"

    @property
    def divisor(self) -> float:
        return math.sqrt(2)

    @property
    def kurtosis(self) -> float:
        return 1.5

    def within(self, x: Array) -> Array:
        return np.arcsin(x) * (2 / math.pi)

    def reach(self, p: Array) -> Array:
        return np.sin(p * (math.pi / 2))


@dataclass(frozen=True)
class TwoPoint(Bounded):
    """All of the probability lies at the two ends, so u = a."""

    name = "two-point"

    @property
    def divisor(self) -> float:
        return 1.0

    @property
    def kurtosis(self) -> float:
        return 1.0

    def within(self, x: Array) -> Array:
        return (x >= 1).astype(np.float64)

    def reach(self, p: Array) -> Array:
        return np.ones_like(p)


@dataclass(frozen=True)
class Curvilinear(Bounded):
    """A rectangle whose half-width a is itself rectangular within ±d: u² = a²/3 + d²/9 (JCGM 101, 6.4.3).

    `blur` is d/a, above 0 and at most 1.
    """

    name = "curvilinear"
    blur: float

    @property
    def divisor(self) -> float:
        return 1 / math.sqrt(1 / 3 + self.blur**2 / 9)

    @property
    def half_width(self) -> float:
        return self.divisor * (1 + self.blur)

    @property
    def kurtosis(self) -> float:
        return (1 + 2 * self.blur**2 + self.blur**4 / 5) / 5 * self.divisor**4

    def within(self, x: Array) -> Array:
        """The mean of min(x/w, 1) over the half-widths w, which run evenly from `inner` to 1."""
        inner = (1 - self.blur) / (1 + self.blur)
        edge = np.maximum(x, max(inner, TINY))
        return (edge - inner - x * np.log(edge)) / (1 - inner)

    def reach(self, p: Array) -> Array:
        """`within` has no closed inverse, so this reads a table of it that is densest near the end."""
        grid = np.sin(np.linspace(0, math.pi / 2, _TABLE_NODES))
        return np.interp(p, self.within(grid), grid)

    def draw(self, generator: np.random.Generator, out: Array) -> tuple[float, float]:
        out[:] = generator.uniform(-1, 1, len(out)) * generator.uniform(1 - self.blur, 1 + self.blur, len(out))
        return 0.0, self.divisor


@dataclass(frozen=True)
class Lognormal(Distribution):
    """`spread` is the standard deviation over the mean."""

    name = "lognormal"
    spread: float

    @property
    def sigma(self) -> float:
        """The standard deviation of the logarithm: σ² = ln(1 + spread²)."""
        return math.sqrt(math.log1p(self.spread**2))

    @property
    def skewness(self) -> float:
        return self.spread * (3 + self.spread**2)

    @property
    def kurtosis(self) -> float:
        w = 1 + self.spread**2
        return w**4 + 2 * w**3 + 3 * w**2 - 3

    def cdf(self, x: Array) -> Array:
        return normal_cdf(np.log1p(np.maximum(x * self.spread, _LEAST_TAIL - 1)) / self.sigma + self.sigma / 2)

    def quantile(self, p: Array) -> Array:
        return self.from_normal(special().ndtri(p))

    def from_normal(self, z: Array) -> Array:
        return np.expm1(self.sigma * (z - self.sigma / 2)) / self.spread

    def draw(self, generator: np.random.Generator, out: Array) -> tuple[float, float]:
        out[:] = self.from_normal(generator.standard_normal(len(out)))
        return 0.0, 1.0


@dataclass(frozen=True)
class Gamma(_SlowQuantile):
    """`spread` is the standard deviation over the mean."""

    name = "gamma"
    spread: float

    @property
    def skewness(self) -> float:
        return 2 * self.spread

    @property
    def kurtosis(self) -> float:
        return 3 + 6 * self.spread**2

    def cdf(self, x: Array) -> Array:
        return special().gammainc(self.spread**-2, np.maximum(x / self.spread + self.spread**-2, 0))

    def quantile(self, p: Array) -> Array:
        return special().gammaincinv(self.spread**-2, p) * self.spread - 1 / self.spread

    def draw(self, generator: np.random.Generator, out: Array) -> tuple[float, float]:
        generator.standard_gamma(self.spread**-2, out=out)
        return -1 / self.spread, self.spread


@dataclass(frozen=True)
class Exponential(Distribution):
    """It starts one standard deviation below its mean: at 0, where the uncertainty equals the value."""

    name = "exponential"

    @property
    def skewness(self) -> float:
        return 2.0

    @property
    def kurtosis(self) -> float:
        return 9.0

    def cdf(self, x: Array) -> Array:
        return -np.expm1(-np.maximum(x + 1, 0))

    def quantile(self, p: Array) -> Array:
        return -np.log1p(-p) - 1


def positive_shape(name: str, mean: float, deviation: float) -> Lognormal | Gamma | None:
    """The lognormal or gamma distribution with this mean and standard deviation, if one can be computed."""
    if not deviation < _MOST_SPREAD * mean:
        return None
    spread = max(deviation / mean, _LEAST_SPREAD)
    return Lognormal(spread) if name == "lognormal" else Gamma(spread)


NORMAL = Normal()
RECTANGULAR = Rectangular()
PLAIN_BOUNDED = {shape.name: shape for shape in (RECTANGULAR, Triangular(), UShaped(), TwoPoint())}
