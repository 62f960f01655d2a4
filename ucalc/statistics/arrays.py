"""Arrays, and small operations on them. Any array may have a leading axis with an entry for each simulated run."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ucalc.expression.derivatives import Real

Array = NDArray[np.float64]
Indices = NDArray[np.intp]
Interval = tuple[float, float]

TINY = 1e-300
"""Stands in for 0 as a divisor or under a logarithm. It is near the smallest float, and below any real figure."""
# The eigenvalues of a correlation matrix are of the order of 1, so one below this is rounding noise about 0.
_EIGENVALUE_NOISE = 1e-14


def finite(value: Any) -> float | None:
    """A plain number, or None for one that is missing or not finite."""
    return float(value) if value is not None and math.isfinite(value) else None


def positions_by_code(codes: Indices) -> list[Indices]:
    """The positions that hold 0, those that hold 1, and so on."""
    return np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])


def ratio_or_zero(numerator: Real, denominator: Real) -> Array:
    """A quotient that is 0 where the denominator is."""
    return numerator / np.where(denominator == 0, np.inf, denominator)


def transposed(matrix: Array) -> Array:
    return np.swapaxes(matrix, -1, -2)


def sum_of_products(first: Array, second: Array) -> Array:
    """Σ a_i·b_i along the last axis."""
    return np.einsum("...i,...i", first, second)


def matrix_root(matrix: Array) -> Array:
    """The symmetric square root Q·√Λ·Qᵀ of a correlation matrix. Unlike Cholesky's, it exists for a singular one."""
    values, vectors = np.linalg.eigh(matrix)
    roots = np.sqrt(np.where(values > _EIGENVALUE_NOISE, values, 0))
    return (vectors * roots[..., None, :]) @ transposed(vectors)


def stacked(items: list[Any]) -> Array:
    """Numbers and arrays of runs as one array, with the items along the last axis."""
    if any(isinstance(item, np.ndarray) and item.ndim for item in items):
        return np.stack(np.broadcast_arrays(*items), axis=-1).astype(np.float64, copy=False)
    return np.array(items, dtype=np.float64)
