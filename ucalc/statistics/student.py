"""Normal and Student factors. They need no scipy, which would take a fifth of a run to load."""

import math
from functools import lru_cache
from statistics import NormalDist
from typing import Any

import numpy as np

from ucalc.expression.derivatives import Real
from ucalc.statistics.arrays import Array, Interval

DEFAULT_PROBABILITY = math.erf(math.sqrt(2))
"""95.45 %, the probability of k = 2 for a normal distribution."""
NORMAL_DOF = 1e12
"""Beyond so many dof, Student's distribution is the normal one to twelve digits."""
_DOF_NOISE = 1e-9  # Far more than Welch-Satterthwaite loses in rounding, and far less than any real part of a dof.
_MOST_WITHOUT_SCIPY = 5000  # So many calls of erfc take less time than importing it.
# The terms of Fisher's series: the coefficients of z, z³, z⁵ and so on, and their divisor.
_FISHER = (((1, 1), 4), ((3, 16, 5), 96), ((-15, 17, 19, 3), 384), ((-945, -1920, 1482, 776, 79), 92160))
_SERIES_HOLDS = 200  # From ν = 200·(1 + z²) on, the fifth term of the series is about 1e-14 of t at most.
_STRAIGHT = 20.0  # From here on, log cosh s is a straight line to every digit.
_LAST_STEP = 1e-8  # Newton's method squares the error, so nothing is left of it after so small a step.
# The double exponential rule for an integral from 0 to infinity: trapezoids in x, with the nodes at exp(x − exp(−x)).
_SPACING = 1 / 16
_X = np.arange(-3.625, 4.5, _SPACING)
_NODES = np.exp(_X - np.exp(-_X))
_WEIGHTS = _SPACING * _NODES * (1 + np.exp(-_X))


def special() -> Any:
    import scipy.special

    return scipy.special


def one_sided_factor(tail: float) -> float:
    """z(1 − tail): the normal score that has this probability above it."""
    return -NormalDist().inv_cdf(tail)


def normal_factor(probability: float) -> float:
    """The two-sided normal factor, which is exactly 2 at the default probability."""
    return 2.0 if probability == DEFAULT_PROBABILITY else one_sided_factor((1 - probability) / 2)


def _log_cosh(s: Array) -> Array:
    """To full precision near 0, and with no overflow."""
    near = np.minimum(s, _STRAIGHT)
    return np.log1p(2 * np.sinh(near / 2) ** 2) + (s - near)


def _tail_over_density(s: Array, dof: Array) -> Array:
    """∫ cosh^(−ν) from s to infinity, divided by cosh^(−ν)(s)."""
    width = 1 / (dof * np.tanh(s) + np.minimum(dof, np.sqrt(dof)))  # Within about this, the integrand falls to 1/e.
    falls = _log_cosh(s[:, None] + width[:, None] * _NODES) - _log_cosh(s)[:, None]
    return width * (np.exp(-dof[:, None] * falls) * _WEIGHTS).sum(axis=1)


def _by_newton(tail: float, dof: Array, start: Array) -> Array:
    """With t = √ν·sinh s, Student's density (GUM C.3.8) is proportional to cosh^(−ν) s.

    Its logarithm is concave, and then so is that of its tail. So Newton's method on that converges from any start.
    """
    s = np.arcsinh(np.maximum(start, 0) / np.sqrt(dof))
    wanted = np.log(2 * tail * _tail_over_density(np.zeros(len(dof)), dof))
    moving = np.arange(len(dof))
    while len(moving):
        now, nu = s[moving], dof[moving]
        ratio = _tail_over_density(now, nu)
        step = (np.log(ratio) - nu * _log_cosh(now) - wanted[moving]) * ratio
        s[moving] = now + step
        moving = moving[np.abs(step) > _LAST_STEP * ratio]
    with np.errstate(over="ignore"):
        return np.sqrt(dof) * np.sinh(s)


def _factors(probability: float, dof: Array) -> Array:
    """Fisher's series in 1/ν (Abramowitz and Stegun 26.7.5), and Newton's method where its four terms are too few."""
    z = normal_factor(probability)
    g1, g2, g3, g4 = (
        z * sum(each * z ** (2 * power) for power, each in enumerate(numerator)) / divisor
        for numerator, divisor in _FISHER
    )
    inverse = np.where(dof <= NORMAL_DOF, 1 / np.maximum(dof, 1), 0.0)
    factors = z + inverse * (g1 + inverse * (g2 + inverse * (g3 + inverse * g4)))
    if (is_rough := dof < _SERIES_HOLDS * (1 + z * z)).any():
        factors[is_rough] = _by_newton((1 - probability) / 2, dof[is_rough], factors[is_rough])
    return factors


@lru_cache(maxsize=4096)
def _remembered_factor(probability: float, dof: float) -> float:
    return float(_factors(probability, np.array([dof], dtype=float))[0])


def student_factor(probability: float, dof: Real) -> Real:
    """t_p(ν): the interval ±t holds the probability p of Student's distribution (GUM G.3). ν need not be whole.

    It is right to 13 digits from p = ½ and ν = ½ on.
    """
    if np.size(dof) == 1:
        return np.full(np.shape(dof), _remembered_factor(probability, np.asarray(dof).item()))[()]
    distinct, index = np.unique(dof, return_inverse=True)
    return _factors(probability, distinct)[index].reshape(np.shape(dof))


@lru_cache(maxsize=256)
def deviation_factors(dof: float, probability: float) -> Interval:
    """√(ν/χ²) at both tails, between which σ/s lies with this probability for normal data (Kacker, section 2.8)."""
    if dof > NORMAL_DOF:
        return 1.0, 1.0
    upper, lower = special().chdtri(dof, [(1 - probability) / 2, (1 + probability) / 2]).tolist()
    return math.sqrt(dof / upper), math.sqrt(dof / lower) if lower else math.inf


def normal_cdf(z: Real) -> Real:
    if z.size > _MOST_WITHOUT_SCIPY:
        return special().ndtr(z)
    return 0.5 * np.fromiter(map(math.erfc, (-z / math.sqrt(2)).tolist()), np.float64, z.size)


def cut_dof(dof: Real) -> Real:
    """The next lower whole dof, at which a Student factor is taken (GUM G.4.1, note 1). Below 1 they stay as they are.

    14.999999999999998 counts as 15.
    """
    return np.where(dof < 1 - _DOF_NOISE, dof, np.floor(dof * (1 + _DOF_NOISE)))[()]
