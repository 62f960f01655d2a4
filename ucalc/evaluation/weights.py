"""Settling the weights of adjustments and comparisons, after which they are equations like any other."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ucalc.diagnostics import BudgetError, error
from ucalc.evaluation.intervals import coverage_intervals
from ucalc.evaluation.weight_search import searched_weights
from ucalc.methods.bounding import grabe
from ucalc.methods.covariance import correlated_sums, covariance_root
from ucalc.methods.figures import require_finite
from ucalc.methods.linearisation import Linearisation, linearise
from ucalc.methods.method import Method, Run
from ucalc.model.measurement import Measurement, System
from ucalc.statistics.arrays import Array, ratio_or_zero
from ucalc.statistics.least_squares import (
    Solution,
    constrained_solution,
    dersimonian_laird,
    generalised_solution,
    mandel_paule,
    without_noise,
)

_RESIDUAL_NOISE = 1e-7  # A row that shows in the residuals with less than this part of itself has cancelled there.
_VANISHED = 0.1  # What may be left of the effect of a common factor, where the adjusted observations nearly agree.
_EXACT_PART = 1e-8  # Where weights are shown or searched, an exact observation has this part of the largest u.


class Weights(NamedTuple):
    """`matrix` is B, which turns observations into unknowns. `factors` are the g that multiply the equations."""

    matrix: Array
    factors: Array


class Settled(NamedTuple):
    """A system with its weights. `observed` and `solution` describe the observations before any widening."""

    system: System
    design: Array
    observed: Linearisation
    solution: Solution
    weights: Weights
    tau: Array | None


def _with_weights(measurement: Measurement, system: System, weights: Weights) -> Measurement:
    leaves = list(measurement.leaves)
    for position, slot in enumerate(system.weight_slots):
        leaves[slot] = weights.matrix[..., position, :]
    return replace(measurement, leaves=leaves)


def _observations(measurement: Measurement, system: System) -> Linearisation:
    return linearise(replace(measurement, outputs=tuple(system.observations[index] for index in system.used)))


def _inverse(uncertainties: Array) -> Array:
    """g = 1/u, kept finite for an exact observation. Where all are exact, they weigh alike."""
    least = _EXACT_PART * uncertainties.max(axis=-1, keepdims=True)
    return 1 / np.where(least > 0, np.maximum(uncertainties, least), 1)


def _by_covariance(design: Array, observed: Linearisation) -> Weights:
    """Generalised least squares on the GUM's covariance of the observations."""
    root = covariance_root(observed)
    return Weights(generalised_solution(design, root).matrix, _inverse(np.linalg.norm(root, axis=-1)))


def _by_overall_uncertainty(design: Array, observed: Linearisation) -> Weights:
    """g = 1/U, with Grabe's overall uncertainty of each observation (Grabe 2001, section 6)."""
    overall = np.nan_to_num(np.asarray(grabe.combine(observed).expanded_uncertainty))
    return Weights(generalised_solution(design, overall[..., None] * np.eye(len(design))).matrix, _inverse(overall))


def _by_factors(design: Array, observed: Linearisation, factors: Array) -> Weights:
    """An observation that rests on no uncertainty at all is a constraint, unless its weight is 0."""
    measurement = observed.measurement
    uncertain = {row.slot for row in measurement.rows if row.type == "A" or np.any(row.standard_uncertainty)}
    is_exact = np.array(
        [uncertain.isdisjoint(measurement.program.cone(each.slot).slots) for each in measurement.outputs]
    )
    matrix = constrained_solution(design, factors / factors.max(), is_exact & (factors > 0))
    return Weights(without_noise(matrix, np.ones(1)), factors)


def _minimized(
    measurement: Measurement, system: System, design: Array, observed: Linearisation, method: Method, run: Run
) -> Weights:
    """The best of the usual weights and of a search that starts from the best of them."""
    unknowns = replace(measurement, outputs=system.unknowns)

    def sum_of_u(weights: Weights) -> float:
        return float(coverage_intervals(method, _with_weights(unknowns, system, weights), run).expanded.sum())

    candidates = [
        _by_covariance(design, observed),
        _by_factors(design, observed, system.fixed_weights()),
        _by_overall_uncertainty(design, observed),
    ]
    sums = [sum_of_u(each) for each in candidates]
    if np.isnan(sums).all():
        advice = "choose other `weights`, or a method with an overall uncertainty"
        raise error("invalid-value", f"`{method.name}` gives no U that weights could minimize", advice, system.at)
    start = candidates[int(np.nanargmin(sums))].factors
    candidates.append(_by_factors(design, observed, searched_weights(design, observed, method, run, start)))
    sums.append(sum_of_u(candidates[-1]))
    return candidates[int(np.nanargmin(sums))]


def _in_residuals(design: Array, terms: Array, solution: Solution, scales: Array) -> Array:
    """The most that each row's error moves a residual, as a part of that observation's scale."""
    return np.abs(ratio_or_zero(terms - design @ (solution.matrix @ terms), scales)).max(axis=-2)


def _adjusted(design: Array, observed: Linearisation, solution: Solution) -> Linearisation:
    """The observations with every row moved by its share of the residuals, δ = −V·Cᵀ·M·r, so that they agree."""
    measurement = observed.measurement
    pulls = solution.metric @ solution.residuals(design, observed.estimates)[..., None]
    shares = (correlated_sums(measurement, observed.contributions) * pulls).sum(axis=-2)
    shifts = {index: -shares[..., index] * row.standard_uncertainty for index, row in enumerate(measurement.rows)}
    return linearise(measurement.shifted(shifts))


def _tested_rows(design: Array, observed: Linearisation, solution: Solution) -> NDArray[np.bool_]:
    """The rows whose errors show in a residual. Those that share one estimate of variance go together.

    A factor of all observations only scales the residuals that others have made, and no longer shows once they agree.
    """
    terms = observed.contributions
    scales = np.linalg.norm(terms, axis=-1, keepdims=True)
    effects = _in_residuals(design, terms, solution, scales)
    shows = effects > _RESIDUAL_NOISE * np.abs(ratio_or_zero(terms, scales)).max(axis=-2)
    with suppress(BudgetError):  # The model may have no derivative at the adjusted values.
        adjusted = _adjusted(design, observed, solution).contributions
        shows &= ~(_in_residuals(design, adjusted, solution, scales) < _VANISHED * effects)
    is_tested = shows.reshape(-1, shows.shape[-1]).any(axis=0)
    for link in observed.measurement.links:
        if not link.is_stated:
            is_tested[link.rows] = is_tested[link.rows].any()
    return is_tested


def _widened_by_birge(
    measurement: Measurement, design: Array, observed: Linearisation, solution: Solution
) -> Measurement:
    """Every row that the residuals test is multiplied by the Birge ratio √(χ²/dof), where that is above 1."""
    if not measurement.rows:
        return measurement
    ratio = np.sqrt(np.maximum(solution.chi_squared(design, observed.estimates) / np.maximum(solution.dof, 1), 1))
    factor = ratio if ratio.ndim else float(ratio)
    rows = zip(measurement.rows, _tested_rows(design, observed, solution), strict=True)
    return replace(measurement, rows=tuple(row.scaled(factor) if is_tested else row for row, is_tested in rows))


def _with_tau(measurement: Measurement, system: System, tau: Array) -> Measurement:
    """Each participant's offset row gets u = τ, the standard deviation between laboratories."""
    u = tau if tau.ndim else float(tau)
    rows = (
        row._replace(standard_uncertainty=u) if row.slot in system.offset_slots else row for row in measurement.rows
    )
    return replace(measurement, rows=tuple(rows))


def _settle_system(measurement: Measurement, system: System, method: Method, run: Run) -> tuple[Measurement, Settled]:
    design = system.design(measurement.program, measurement.leaves)
    observed = _observations(measurement, system)
    root = covariance_root(observed)
    if root.ndim == 2:  # Among simulated runs, one that overflows is only a miss.
        require_finite(system.unknowns[0], float(np.linalg.norm(root)), float(np.linalg.norm(observed.estimates)))
    solution = generalised_solution(design, root)

    tau = None
    if system.widening == "birge":
        measurement = _widened_by_birge(measurement, design, observed, solution)
    elif system.widening:
        between_variance = dersimonian_laird if system.widening == "dersimonian-laird" else mandel_paule
        tau = np.sqrt(between_variance(design, root, observed.estimates))
        measurement = _with_tau(measurement, system, tau)
    widened = _observations(measurement, system) if system.widening else observed

    if system.weighting == "minimize":
        weights = _minimized(measurement, system, design, widened, method, run)
    elif system.weighting == "covariance":
        weights = _by_covariance(design, widened)
    elif system.weighting == "overall":
        weights = _by_overall_uncertainty(design, widened)
    else:
        weights = _by_factors(design, widened, system.fixed_weights())
    settled = Settled(system=system, design=design, observed=observed, solution=solution, weights=weights, tau=tau)
    return _with_weights(measurement, system, weights), settled


def settle(measurement: Measurement, method: Method, run: Run) -> tuple[Measurement, list[Settled]]:
    """The measurement as a method will evaluate it: prepared, and with every system's weights worked out."""
    measurement = method.prepare(measurement, run.options)
    systems = []
    for system in measurement.systems:
        measurement, settled = _settle_system(measurement, system, method, run)
        systems.append(settled)
    return measurement, systems
