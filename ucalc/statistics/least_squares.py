"""Least squares: generalised, weighted and polynomial. Arrays may have a leading axis of runs."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ucalc.statistics.arrays import TINY, Array, ratio_or_zero, transposed
from ucalc.statistics.student import special

SIGNIFICANCE = 0.05
"""Of a χ² test."""
# An observation whose part in an unknown is this far below the largest has none: it is the rounding of the solution.
_WEIGHT_NOISE = 1e-14
# With each observation scaled to u = 1, a combination of residuals whose u is below this is exact.
_LEAST_SINGULAR_VALUE = 1e-13
# With the design scaled to 1, a combination of unknowns that is this weakly observed is not fixed at all.
_LEAST_CONDITION = 1e-11
_LEAST_PART = 1e-6  # An unknown with less of a part in such a combination only shows the rounding of the others.
_NO_FINITE_DOF = 1e-12  # Below this, Welch's sum stands for over 1e12 dof.
_SETTLED = 1e-12  # Newton's steps have ended when τ² changes by less than this part of itself.
_MOST_NEWTON_STEPS = 200


class Solution(NamedTuple):
    """`matrix` turns observations into unknowns. `metric` is M in χ² = rᵀMr, and `dof` its rank.

    `exact` projects residuals onto the part that no uncertainty can explain.
    """

    matrix: Array
    metric: Array
    dof: Array
    exact: Array

    def chi_squared(self, design: Array, observed: Array) -> Array:
        residuals = self.residuals(design, observed)
        return np.maximum(np.einsum("...i,...ij,...j", residuals, self.metric, residuals), 0)

    def residuals(self, design: Array, observed: Array) -> Array:
        return observed - (design @ (self.matrix @ observed[..., None]))[..., 0]


def without_noise(matrix: Array, scales: Array) -> Array:
    """B with exact zeros where an observation has no say, so that its rows do not count as contributing."""
    parts = np.abs(matrix * scales)
    return np.where(parts < _WEIGHT_NOISE * parts.max(axis=-1, keepdims=True), 0.0, matrix)


def _observation_scales(root: Array) -> Array:
    """The u of each observation, averaged over the runs. An exact one is scaled like the best of the others."""
    scales = np.linalg.norm(root, axis=-1).reshape(-1, root.shape[-2]).mean(axis=0)
    smallest = scales[scales > 0].min() if scales.any() else 1.0
    return np.where(scales > 0, scales, smallest)


def _ordinary_solution(design: Array) -> tuple[Array, Array]:
    """A⁺, and an orthonormal basis N of the residuals, for which NᵀA = 0."""
    unknowns = design.shape[1]
    order = np.argsort(-np.abs(design).max(axis=1), kind="stable")  # QR is stable for heavy rows that come first.
    q, r = np.linalg.qr(design[order], "complete")
    q = q[np.argsort(order)]
    return np.linalg.solve(r[:unknowns], q[:, :unknowns].T), q[:, unknowns:]


def generalised_solution(design: Array, root: Array) -> Solution:
    """The linear unbiased estimator of least variance (Gauss-Markov), for the design A and the covariance V = K·Kᵀ.

    It is B = A⁺ − A⁺·V·M with M = N·(NᵀVN)⁺·Nᵀ: the ordinary solution, less what the residuals tell of its error.
    That equals (AᵀV⁻¹A)⁻¹·AᵀV⁻¹, and also holds for a singular V. Working on the root K keeps the digits of small
    uncertainties beside a large one that all observations share. A must have full column rank.
    """
    root = np.nan_to_num(root, posinf=0, neginf=0)
    scales = _observation_scales(root)
    root = root / scales[:, None]
    ordinary, residual_basis = _ordinary_solution(design / scales[:, None])
    # NᵀK = U·Σ·Wᵀ, so M = (N·U·Σ⁻¹)·(N·U·Σ⁻¹)ᵀ over the directions that have an uncertainty.
    u, sigma, w_transposed = np.linalg.svd(residual_basis.T @ root, full_matrices=False)
    is_uncertain = sigma > _LEAST_SINGULAR_VALUE
    directions = residual_basis @ u
    inverse_sigma = np.where(is_uncertain, 1 / np.where(is_uncertain, sigma, 1), 0)
    whitening = transposed(directions * inverse_sigma[..., None, :])
    matrix = (ordinary - ordinary @ root @ transposed(w_transposed) @ whitening) / scales
    exact = residual_basis @ residual_basis.T - (directions * is_uncertain[..., None, :]) @ transposed(directions)
    return Solution(
        matrix=without_noise(matrix, scales),
        metric=transposed(whitening) @ whitening / np.outer(scales, scales),
        dof=is_uncertain.sum(axis=-1),
        exact=exact * scales[:, None] / scales,
    )


def weighted_solution(design: Array, weights: Array) -> Array:
    """B = (G·A)⁺·G, where the weights G multiply the equations (Grabe 2001, section 4.2). Both may have runs."""
    weighted = design * weights[..., :, None]
    lengths = np.maximum(np.linalg.norm(weighted, axis=-2, keepdims=True), TINY)
    return np.linalg.pinv(weighted / lengths) / transposed(lengths) * weights[..., None, :]


def constrained_solution(design: Array, weights: Array, is_exact: NDArray[np.bool_]) -> Array:
    """B that meets the exact observations as nearly as they allow, and the others within the freedom that is left.

    With C the exact rows and N a basis of their null space, the unknowns are C⁺·y + N·z. The others then give z.
    """
    if is_exact.all() or not is_exact.any():
        return weighted_solution(design, weights)
    lengths = np.maximum(np.linalg.norm(design, axis=0), TINY)
    scaled, exact_weights = design / lengths, weights * is_exact
    u, sigma, v_transposed = np.linalg.svd(scaled * exact_weights[:, None], full_matrices=False)
    rank = np.count_nonzero(sigma > _LEAST_CONDITION * sigma[0])
    matrix = (v_transposed[:rank].T / sigma[:rank]) @ u[:, :rank].T * exact_weights
    if (free := v_transposed[rank:].T).size:
        matrix += free @ weighted_solution(scaled @ free, weights * ~is_exact) @ (np.eye(len(design)) - scaled @ matrix)
    return matrix / lengths[:, None]


def free_unknowns(design: Array) -> list[int]:
    """The unknowns that the observations do not fix: those with a part in the null space of the design."""
    scaled = design / np.maximum(np.abs(design).max(axis=1, keepdims=True), TINY)
    scaled /= np.maximum(np.linalg.norm(scaled, axis=0), TINY)
    _, values, vectors = np.linalg.svd(scaled, full_matrices=len(design) < design.shape[1])
    null_space = vectors[np.count_nonzero(values > _LEAST_CONDITION * values[0]) :]
    return np.flatnonzero(np.abs(null_space).max(axis=0, initial=0) > _LEAST_PART).tolist()


def consistency_p_value(chi_squared: float, dof: int, welch_sum: float) -> float:
    """The chance of so large a χ² at q dof, where the variances behind it are themselves estimates.

    By Welch and James (both 1951), χ²/(q + 2A − 6A/(q + 2)) is F with q and q·(q + 2)/(3A) dof.
    `welch_sum` is A = Σ h_i²/ν_i, for variances with ν_i dof and the parts h_i in the expectation of χ². It is right to
    first order in 1/ν_i, and so only rough for two or three readings.
    """
    if welch_sum < _NO_FINITE_DOF or chi_squared == math.inf:
        return float(special().chdtrc(dof, chi_squared))
    divisor = dof + 2 * welch_sum - 6 * welch_sum / (dof + 2)
    return float(special().fdtrc(dof, dof * (dof + 2) / (3 * welch_sum), chi_squared / divisor))


def dersimonian_laird(design: Array, root: Array, observed: Array) -> Array:
    """τ² = max(χ² − dof, 0)/tr M, the variance between laboratories at which χ² is its expectation.

    For independent results with the weights w = 1/u², tr M is DerSimonian and Laird's (1986) Σw − Σw²/Σw.
    """
    solution = generalised_solution(design, root)
    trace = np.trace(solution.metric, axis1=-2, axis2=-1)
    return ratio_or_zero(np.maximum(solution.chi_squared(design, observed) - solution.dof, 0), trace)


def mandel_paule(design: Array, root: Array, observed: Array) -> Array:
    """The τ² that makes χ² equal its dof once it is added to every variance, or 0 (Paule and Mandel 1982).

    Newton's steps on 1/χ², which is nearly linear in τ², rise to the root without passing it. dχ²/dτ² is −|M·r|².
    """
    solution = generalised_solution(design, root)
    dof = solution.dof
    variance = np.zeros(np.broadcast_shapes(root.shape[:-2], observed.shape[:-1]))
    for _ in range(_MOST_NEWTON_STEPS):
        chi_squared = solution.chi_squared(design, observed)
        slope = ((solution.metric @ solution.residuals(design, observed)[..., None]) ** 2).sum(axis=(-1, -2))
        step = ratio_or_zero((chi_squared - dof) * chi_squared / np.maximum(dof, 1), slope)
        previous = variance
        variance = np.maximum(variance + np.nan_to_num(step), 0)
        if np.all(np.abs(variance - previous) <= _SETTLED * variance):
            break
        between = np.sqrt(variance)[..., None, None] * np.eye(len(design))
        own = np.broadcast_to(root, between.shape[:-1] + root.shape[-1:])
        solution = generalised_solution(design, np.concatenate([own, between], axis=-1))
    return variance


class FittedCurve(NamedTuple):
    """`factor` times its transpose is the covariance of the `coefficients`, for a weighted y of variance 1."""

    coefficients: Array
    factor: Array
    residuals: Array
    # The part h_i that each point has in the curve's value there.
    leverages: Array


def binomial_expansion(count: int, shift: float, reach: float) -> Array:
    """The matrix from the coefficients of a polynomial in z to those in (z − shift)·reach."""
    return np.array([[math.comb(j, i) * shift ** max(j - i, 0) / reach**i for j in range(count)] for i in range(count)])


def least_squares_polynomial(x: Array, y: Array, weights: Array, x0: float, count: int) -> FittedCurve:
    """The polynomial in x − x0 with `count` coefficients and the least Σ(w_i·r_i)², for exact x (GUM H.3).

    It is solved by QR on x scaled to ±1, where the design is well conditioned, and only then expanded about x0 by the
    binomial theorem.
    """
    centre = (x.max() + x.min()) / 2
    reach = (x.max() - x.min()) / 2 or 1.0
    design = np.vander((x - centre) / reach, count, increasing=True)
    q, r = np.linalg.qr(design * weights[:, None])
    inverse = np.linalg.inv(r)
    coefficients = inverse @ (q.T @ ((y - y[0]) * weights))
    residuals = y - y[0] - design @ coefficients
    coefficients[0] += y[0]
    expansion = binomial_expansion(count, (x0 - centre) / reach, reach)
    return FittedCurve(expansion @ coefficients, expansion @ inverse, residuals, (q * q).sum(axis=1))


def with_fixed_coefficients(polynomial: FittedCurve, fixed: dict[int, float]) -> Array:
    """The coefficients of least squares where some are held at given values: the others follow by their covariance."""
    held = list(fixed)
    misses = polynomial.coefficients[held] - np.array(list(fixed.values()))
    return polynomial.coefficients - polynomial.factor @ np.linalg.pinv(polynomial.factor[held]) @ misses
