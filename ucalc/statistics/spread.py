"""How a measurand is distributed about its estimate."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ucalc.statistics.arrays import Array, Interval
from ucalc.statistics.distributions import NORMAL, Student, Trapezoidal
from ucalc.statistics.student import NORMAL_DOF, normal_cdf

_NORMAL_KNOTS = np.array([-8.2, -5.5, -3.5, -2, 0, 2, 3.5, 5.5, 8.2])
_DOUBLINGS = 2.0 ** np.arange(25)  # A tail that falls as a power is smooth within a factor of two.
_STUDENT_KNOTS = np.concatenate([-_DOUBLINGS[::-1], [0], _DOUBLINGS])
KNOT_PROBABILITIES = normal_cdf(np.linspace(-7, 7, 281))
"""The quantiles at these are the knots of a distribution that has no formula. They crowd where it has a peak."""


class Spread(NamedTuple):
    """`cdf` is that of (measurand − estimate)/`scale`. It is smooth between `knots`, and as good as flat beyond."""

    cdf: Callable[[Array], Array]
    scale: float
    knots: Array

    def within(self, ends: Interval) -> float:
        """The probability that the measurand lies between these distances from the estimate."""
        if not self.scale:
            return 1.0 if ends[0] <= 0 <= ends[1] else 0.0
        below, above = self.cdf(np.array(ends) / self.scale).tolist()
        return max(above - below, 0.0)


def student_spread(scale: float, dof: float) -> Spread:
    if dof > NORMAL_DOF:
        return Spread(NORMAL.cdf, scale, _NORMAL_KNOTS)
    return Spread(Student(dof).cdf, scale, _STUDENT_KNOTS)


def trapezoid_spread(u: float, beta: float) -> Spread:
    shape = Trapezoidal(beta)
    return Spread(shape.cdf, u, shape.half_width * np.array([-1, -beta, beta, 1]))
