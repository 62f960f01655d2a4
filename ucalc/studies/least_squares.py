"""Generalised least squares, and the test of whether observations agree. Arrays may have a leading axis of runs."""

import math
from typing import NamedTuple

import numpy as np

from ucalc.methods.linear import Linearisation, pull
from ucalc.model.distributions import Array
from ucalc.model.student import special


class Solution(NamedTuple):
    """`matrix` turns observations into unknowns. `metric` is M in χ² = rᵀMr, and `dof` its rank."""

    matrix: Array
    metric: Array
    dof: Array

    def chi_squared(self, design: Array, observed: Array) -> Array:
        residuals = self.residuals(design, observed)
        return np.maximum(np.einsum("...i,...ij,...j", residuals, self.metric, residuals), 0)

    def residuals(self, design: Array, observed: Array) -> Array:
        return observed - (design @ (self.matrix @ observed[..., None]))[..., 0]


def covariance_of(linear: Linearisation) -> Array:
    terms = linear.contributions
    return terms @ np.swapaxes(pull(linear.measurement, terms), -1, -2)


def without_noise(matrix: Array, scales: Array) -> Array:
    """B with exact zeros where an observation has no say, so that its rows do not count as contributing."""
    sizes = np.abs(matrix * scales)
    return np.where(sizes < 1e-14 * sizes.max(axis=-1, keepdims=True), 0.0, matrix)


def solve(design: Array, covariance: Array) -> Solution:
    """The estimator of least variance. Working in the space of residuals lets the covariance be singular."""
    sizes = np.sqrt(np.abs(np.diagonal(covariance, axis1=-2, axis2=-1))).reshape(-1, len(design))
    scales = np.nan_to_num(sizes, posinf=0).mean(axis=0)
    scales = np.where(scales > 0, scales, scales[scales > 0].min() if scales.any() else 1.0)
    scaled, count = design / scales[:, None], design.shape[1]
    variances = np.nan_to_num(covariance / np.outer(scales, scales))
    order = np.argsort(-np.abs(scaled).max(axis=1), kind="stable")  # QR is stable for heavy rows that come first.
    q, r = np.linalg.qr(scaled[order], "complete")
    q = q[np.argsort(order)]
    plain, residual = np.linalg.solve(r[:count], q[:, :count].T), q[:, count:]
    values, vectors = np.linalg.eigh(residual.T @ variances @ residual)
    kept = values > 1e-12
    basis = residual @ vectors * np.where(kept, 1 / np.sqrt(np.where(kept, values, 1)), 0)[..., None, :]
    metric = basis @ np.swapaxes(basis, -1, -2)
    matrix = (plain - plain @ variances @ metric) / scales
    return Solution(without_noise(matrix, scales), metric / np.outer(scales, scales), kept.sum(axis=-1))


def p_value(chi_squared: float, dof: int, metric: Array, linear: Linearisation) -> float:
    """The chance of so large a χ², by the Welch-James approximation where the variances have finite dof."""
    measurement, terms = linear.measurement, linear.contributions
    parts = ((metric @ terms) * pull(measurement, terms)).sum(axis=0)
    dofs = measurement.dofs.copy()
    for group in measurement.groups:
        total, least = parts[group.rows].sum(), dofs[group.rows].min()
        parts[group.rows] = 0
        parts[group.rows[0]], dofs[group.rows[0]] = total, least
    doubt = float((parts**2 / dofs).sum())
    if doubt < 1e-12 or chi_squared == math.inf:
        return float(special().chdtrc(dof, chi_squared))
    divisor = dof + 2 * doubt - 6 * doubt / (dof + 2)
    return float(special().fdtrc(dof, dof * (dof + 2) / (3 * doubt), chi_squared / divisor))


def between_variance(design: Array, covariance: Array, observed: Array, rule: str) -> Array:
    """τ². Both rules make χ² equal its dof: DerSimonian and Laird in expectation, Mandel and Paule by iteration."""
    solution = solve(design, covariance)
    dof = solution.dof
    if rule == "dersimonian-laird":
        trace = np.trace(solution.metric, axis1=-2, axis2=-1)
        return np.maximum(solution.chi_squared(design, observed) - dof, 0) / np.where(trace > 0, trace, np.inf)
    variance = np.zeros(np.broadcast_shapes(covariance.shape[:-2], observed.shape[:-1]))
    for _ in range(200):
        # Newton's steps on 1/χ², which is nearly linear in τ², rise to the root without passing it.
        chi_squared = solution.chi_squared(design, observed)
        slope = ((solution.metric @ solution.residuals(design, observed)[..., None]) ** 2).sum(axis=(-1, -2))
        step = (chi_squared - dof) * chi_squared / np.maximum(dof, 1) / np.where(slope > 0, slope, np.inf)
        previous, variance = variance, np.maximum(variance + np.nan_to_num(step), 0)
        if np.all(np.abs(variance - previous) <= 1e-12 * variance):
            break
        solution = solve(design, covariance + variance[..., None, None] * np.eye(len(design)))
    return variance
