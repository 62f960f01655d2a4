"""The sums of squares that most methods share.

Terms are indexed [..., output, row], where the leading axis, if any, counts runs.
"""

import math
from typing import NamedTuple

import numpy as np

from ucalc.expression.derivatives import Real
from ucalc.methods.linearisation import Linearisation
from ucalc.model.links import Group
from ucalc.model.measurement import Measurement
from ucalc.statistics.arrays import TINY, Array, ratio_or_zero, sum_of_products, transposed

# With the largest term scaled to 1, a variance below this is what rounding leaves of terms that cancel.
_VARIANCE_NOISE = 1e-28


def correlated_within(group: Group, terms: Array) -> Array:
    """Σ_j r_ij·w_j for the terms w of a group's rows."""
    if split := group.split():
        return terms @ split.factor @ split.factor.T + terms @ split.rest
    return terms @ group.matrix if group.factor is None else terms @ group.factor @ group.factor.T


def correlated_sums(measurement: Measurement, terms: Array) -> Array:
    """Σ_j r_ij·w_j for the terms w of all rows: each term, plus what the others add to it by their correlation."""
    if not measurement.groups:
        return terms
    runs = np.broadcast_shapes(terms.shape[:-2], *(group.matrix.shape[:-2] for group in measurement.groups))
    sums = np.broadcast_to(terms, runs + terms.shape[-2:]).copy()
    for group in measurement.groups:
        sums[..., group.rows] = correlated_within(group, terms[..., group.rows])
    return sums


class Quadrature(NamedTuple):
    """Shares and correlations are 0 where the `total` is."""

    total: Array
    shares: Array
    correlations: Array


def quadrature(measurement: Measurement, terms: Array) -> Quadrature:
    """u = √(ΣΣ w_i·w_j·r_ij), the law of propagation of uncertainty for the contributions w (GUM 5.2.2).

    A row's correlation with the sum is r_i = Σ_j r_ij·w_j/u, and its share, the coefficient of contribution, is
    r_i·w_i/u (Kacker 2007, section 4). The terms are scaled first, so that no square overflows or vanishes.
    """
    scale = np.abs(terms).max(axis=-1, keepdims=True, initial=TINY)
    scaled = terms / scale
    sums = correlated_sums(measurement, scaled)
    variance = sum_of_products(scaled, sums)[..., None]
    root = np.sqrt(np.where(variance < _VARIANCE_NOISE, 0.0, variance))
    correlations = ratio_or_zero(sums, root)
    return Quadrature((root * scale)[..., 0], ratio_or_zero(scaled, root) * correlations, correlations)


def effective_dof(measurement: Measurement, shares: Array, terms: Array, rest: Real = 0.0) -> Array:
    """1/ν = Σ h_i²/ν_i for the shares h: the Welch-Satterthwaite formula (GUM G.4.1).

    It holds for independent rows. So correlated ones count as one, with the least dof among those that contribute,
    which is exact for simultaneous readings and fits. For a stated correlation it is only a convention: cautious where
    the contributions add, and too high where they cancel.

    `rest` is the share of terms beyond the rows. Shares that cancel carry noise, which must not cost a whole dof,
    so they are measured against their own sum.
    """
    dofs = measurement.dofs
    if dofs.min(initial=math.inf) == math.inf:
        return np.full(shares.shape[:-1], math.inf)
    merged_shares = shares.copy()
    merged_dofs = np.broadcast_to(dofs, shares.shape).copy() if measurement.groups else dofs
    for group in measurement.groups:
        first, contributes = group.rows[0], terms[..., group.rows] != 0
        merged_shares[..., group.rows] = 0
        merged_shares[..., first] = shares[..., group.rows].sum(axis=-1)
        merged_dofs[..., first] = np.where(contributes, dofs[group.rows], math.inf).min(axis=-1)
    whole = merged_shares.sum(axis=-1) + rest
    inverse = ratio_or_zero((merged_shares * merged_shares / merged_dofs).sum(axis=-1), whole**2)
    return np.where(inverse < TINY, math.inf, 1 / np.maximum(inverse, TINY))


def output_correlations(measurement: Measurement, terms: Array) -> Array | None:
    """r(y, z) = ΣΣ w_yi·w_zj·r_ij/(u_y·u_z) (GUM H.2.3). It is NaN beside an output whose u is 0."""
    if len(terms) < 2:
        return None
    found = quadrature(measurement, terms)
    matrix = ratio_or_zero(terms, found.total[:, None]) @ found.correlations.T
    return np.where(np.outer(found.total > 0, found.total > 0), matrix.clip(-1, 1), np.nan)


def covariance_root(linear: Linearisation) -> Array:
    """K, whose product with its own transpose is the covariance of the outputs."""
    terms = linear.contributions
    for group in linear.measurement.groups:
        terms[..., group.rows] = terms[..., group.rows] @ group.root()
    return terms


def output_covariance(linear: Linearisation) -> Array:
    root = covariance_root(linear)
    return root @ transposed(root)
