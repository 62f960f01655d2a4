"""Regions in the plane of two quantities. A polygon is [vertex, 2], counter-clockwise about 0."""

import math

import numpy as np

from ucalc.statistics.arrays import TINY, Array, matrix_root
from ucalc.statistics.student import NORMAL_DOF

# Every 2°, which lies within 0.02 % of the true outline.
_ANGLES = np.linspace(0, 2 * math.pi, 180, endpoint=False)
_CIRCLE = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])
# Directions are rounded to so many decimals, and two edges that then differ by no more than this are one.
_ANGLE_DECIMALS, _LEAST_TURN = 11, 1e-10


def hotelling_factor(probability: float, dof: float) -> float:
    """√(2ν/(ν − 1)·F_p(2, ν − 1)), the reach of Hotelling's ellipse for the means of two normal series.

    At 2 dof in the numerator F has a closed form. It needs ν > 1, and is √χ²_p(2) at infinite dof.
    """
    chi_squared = -2 * math.log1p(-probability)
    return math.sqrt(chi_squared if dof > NORMAL_DOF else dof * math.expm1(chi_squared / (dof - 1)))


def ellipse(covariance: Array, factor: float) -> Array:
    """The points at which xᵀ·V⁻¹·x = factor². For a singular V it is a line."""
    deviations = np.sqrt(np.diag(covariance))
    divisors = np.where(deviations > 0, deviations, 1)
    return factor * _CIRCLE @ matrix_root(covariance / np.outer(divisors, divisors)) * deviations


def minkowski_sum(polygons: list[Array]) -> Array:
    """The sum of convex polygons that are symmetric about 0: all their edges, in the order of their directions."""
    edges = np.concatenate([np.zeros((0, 2)), *(np.roll(polygon, -1, axis=0) - polygon for polygon in polygons)]) + 0.0
    edges = edges[edges.any(axis=1)]
    if not len(edges):
        return np.zeros((1, 2))
    scaled = edges / np.maximum(np.abs(edges).max(axis=0), TINY)
    angles = np.round(np.arctan2(scaled[:, 1], scaled[:, 0]), _ANGLE_DECIMALS) % round(2 * math.pi, _ANGLE_DECIMALS)
    order = np.argsort(angles, kind="stable")
    turns = ~(np.diff(angles[order], append=np.inf) <= _LEAST_TURN)  # A NaN is kept, for the caller to find.
    vertices = np.cumsum(edges[order], axis=0)[turns]
    return vertices - (vertices.max(axis=0) + vertices.min(axis=0)) / 2
