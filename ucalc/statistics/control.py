"""Tests of whether readings are in statistical control, which every Type A figure presumes.

All take the readings to be normal, and say None or False where they find nothing.
"""

import math
from typing import Literal

import numpy as np

from ucalc.statistics.arrays import Array
from ucalc.statistics.student import normal_factor, special, student_factor

SIGNIFICANCE = 0.001
"""Strict, since a laboratory runs these tests on thousands of sound series."""
# Fewer readings fall into a rising or falling order by chance more often than that (2/n!), and coarse resolution
# then makes the order look like a perfect line.
FEWEST_READINGS = 7
_NORMAL_LIMIT = normal_factor(1 - SIGNIFICANCE)
_LEAST_UNEXPLAINED = 1e-15  # 1 − r² of a perfect line, which rounding may take to 0 or below.
_LARGEST_RATIO = 1e100  # Its square is still a float.
_F_AS_CHI_SQUARED = 1e9  # From so many dof in the divisor on, F is χ²/ν to every digit that matters.


def drift(residuals: Array, effective: float | None) -> Literal["up", "down"] | None:
    """The t test of a straight line's slope against time: t = r·√((n − 2)/(1 − r²)), two-sided.

    `residuals` are standardised, so r is their product with the standardised ranks. An `effective` number of readings
    stands in for n where serial correlation is allowed for.
    """
    n = len(residuals)
    r = float(residuals @ np.arange(n)) / math.sqrt(n * (n * n - 1) / 12)
    dof = max((effective or n) - 2, 1)
    t = abs(r) * math.sqrt(dof / max(1 - r**2, _LEAST_UNEXPLAINED))
    if t > student_factor(1 - SIGNIFICANCE, dof):
        return "up" if r > 0 else "down"
    return None


def serial_correlation(residuals: Array) -> float | None:
    """Von Neumann's test of the mean square successive difference, on standardised residuals.

    For independent readings, r = 1 − Σ(x_(i+1) − x_i)²/2 has the mean 0 and the variance (n − 2)/(n² − 1). It is taken
    as normal, which for few readings makes the test a little too cautious. Gives r where it is significant.
    """
    n = len(residuals)
    steps = np.diff(residuals)
    r = 1 - float(steps @ steps) / 2
    return r if abs(r) > _NORMAL_LIMIT * math.sqrt((n - 2) / (n * n - 1)) else None


def exceeds_pooled(sd: float, n: int, pooled: float, pooled_dof: float) -> bool:
    """The one-sided F test of the s of n readings against a pooled standard deviation."""
    if not pooled:
        return sd > 0
    ratio = min(sd / pooled, _LARGEST_RATIO) ** 2
    # Within three of its standard deviations of 1 the ratio is never significant, and scipy need not be imported.
    if ratio < 1 + 3 * math.sqrt(2 / (n - 1)):
        return False
    if pooled_dof > _F_AS_CHI_SQUARED:
        return special().chdtrc(n - 1, ratio * (n - 1)) < SIGNIFICANCE
    return special().fdtrc(n - 1, pooled_dof, ratio) < SIGNIFICANCE
