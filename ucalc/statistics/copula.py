"""The correlation of normal scores that gives two other distributions a stated correlation."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ucalc.statistics.arrays import Array, Interval
from ucalc.statistics.distributions import NORMAL, Distribution

# A grid of normal scores to ±8, with their probabilities.
_SCORES = (np.arange(4000) - 1999.5) * 0.004
_WEIGHTS = np.exp(-(_SCORES**2) / 2) / np.exp(-(_SCORES**2) / 2).sum()
_ORDERS = np.arange(1, 201)
# The terms past the last order count as one of this order. They matter only for a distribution with a jump.
_ORDER_OF_REST = 600
# An r this near the end of what can be reached is taken for that end: from inside, and from beyond.
_AT_THE_END, _PAST_THE_END = 1e-7, 1e-4
_MANY_DOF = 1e6  # Beyond, a shared variance costs less than the rounding of the gamma function.
_BISECTIONS = 45  # To 3e-14.


class _HermiteSeries(NamedTuple):
    """A distribution as a function of a normal score, and its coefficients in the normalised Hermite polynomials."""

    values: Array
    coefficients: Array


@lru_cache(maxsize=256)
def _series(distribution: Distribution) -> _HermiteSeries:
    values = distribution.from_normal(_SCORES)
    values = values - _WEIGHTS @ values
    values /= math.sqrt(_WEIGHTS @ values**2)
    coefficients = []
    previous, current = np.ones_like(_SCORES), _SCORES
    for order in _ORDERS.tolist():
        coefficients.append(_WEIGHTS @ (values * current))
        previous, current = current, (_SCORES * current - math.sqrt(order) * previous) / math.sqrt(order + 1)
    return _HermiteSeries(values, np.array(coefficients))


def reachable(first: Distribution, second: Distribution) -> Interval:
    """The least and the largest correlation: those of quantiles that run against each other and with each other."""
    one, other = _series(first).values, _series(second).values
    return float(_WEIGHTS @ (one * other[::-1])), float(_WEIGHTS @ (one * other))


@lru_cache(maxsize=1024)
def normal_correlation(first: Distribution, second: Distribution, r: float) -> float | None:
    """The ρ that solves r = Σ a_k·b_k·ρ^k, Mehler's series in the Hermite coefficients. None where there is none.

    Beside a t of at most 2 dof, which has no variance and so no r, the scores simply get r.
    """
    if math.inf in (first.standard_deviation, second.standard_deviation) or first is second is NORMAL or not r:
        return r
    least, most = reachable(first, second)
    sign = math.copysign(1, r)
    if not least + _AT_THE_END < r < most - _AT_THE_END:
        return sign if least - _PAST_THE_END <= r <= most + _PAST_THE_END else None
    products = _series(first).coefficients * _series(second).coefficients
    rest = (most if r > 0 else least) - products @ sign**_ORDERS
    low, high = 0.0, 1.0
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        if abs(products @ (sign * middle) ** _ORDERS + rest * middle**_ORDER_OF_REST) < abs(r):
            low = middle
        else:
            high = middle
    return sign * low


def shared_variance_loss(dof: float) -> float:
    """The correlation of a row of a multivariate t with its own normal score: E(w)/√E(w²) for w = √(ν/χ²).

    Up to 2 dof there is none, and nothing is made up for.
    """
    if not 2 < dof < _MANY_DOF:
        return 1.0
    return math.sqrt(dof / 2 - 1) * math.exp(math.lgamma((dof - 1) / 2) - math.lgamma(dof / 2))
