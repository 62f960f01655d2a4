"""Tests of a fitted curve: its χ², and whether floats have the digits for it."""

import math
import sys
from typing import NamedTuple

import numpy as np

from ucalc.statistics.arrays import Array
from ucalc.statistics.least_squares import FittedCurve, consistency_p_value

_EPSILON = sys.float_info.epsilon
# The parts of the curve's u that rounding may take of that u, and of its value.
_LOST_OF_U, _LOST_OF_VALUE = 1e-3, 0.01
_HARMLESS = 1e-10  # Of y. Points that lie exactly on the curve have no u to hold the rounding against.


class FitTest(NamedTuple):
    """Whether the points of a weighted fit lie about its curve as their stated uncertainties say."""

    chi_squared: float
    dof: int
    p_value: float


def fit_test(normalised: Array, dof: int) -> FitTest | None:
    """χ² = Σ(r_i/u_i)², where there is a point to spare."""
    chi_squared = float(normalised @ normalised)
    return FitTest(chi_squared, dof, consistency_p_value(chi_squared, dof, 0.0)) if dof else None


def loses_digits(terms: Array, curve: FittedCurve, y: Array, scatter: float, u_y: float) -> bool:
    """Whether the terms of a curve, or their uncertainties, cancel to more digits than a float has.

    `terms` are [x, parameter] the derivatives by the parameters, and `scatter` is that of a point of weight 1/u_y.
    """
    u_of_curve = u_y * math.sqrt(len(curve.coefficients) / len(y))
    of_value, of_u = (
        np.max(np.abs(terms) @ each) * _EPSILON
        for each in (np.abs(curve.coefficients), np.linalg.norm(curve.factor, axis=1))
    )
    return bool(
        of_u > _LOST_OF_U * u_of_curve
        or of_value > max(_LOST_OF_VALUE * scatter * u_of_curve, _HARMLESS * np.abs(y).max())
    )
