"""Whether the observations of an adjustment or a comparison agree within their uncertainties.

χ² and the normalised residuals are those of the solution of least variance, whatever weights the budget uses.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ucalc.diagnostics import Diagnostic, counted, listed, note, refusal, warning
from ucalc.evaluation.weights import Settled
from ucalc.methods.covariance import correlated_sums, output_covariance
from ucalc.methods.linearisation import Linearisation
from ucalc.model.measurement import System
from ucalc.statistics.arrays import Array, finite, ratio_or_zero
from ucalc.statistics.least_squares import SIGNIFICANCE, consistency_p_value
from ucalc.statistics.student import normal_factor
from ucalc.units.unit import Unit

_FEW_DOF = 30  # With fewer, a variance is so uncertain that weights from it cost a noticeable part of the coverage.
# What the solution's rounding may leave of a residual: as a part of its u and itself, and of the largest observation.
_SOLUTION_NOISE, _OBSERVATION_NOISE = 1e-6, 1e-12
_LEAST_REDUNDANCY = 1e-12  # Below this, no other observation checks this one, and its residual is only noise.
_TIE = 1e-9  # Normalised residuals that are equal on paper, as those of two observations are, differ by less.


class Observation(NamedTuple):
    """`normalised` is the residual of the least-variance solution over its own standard uncertainty."""

    name: str
    unit: Unit
    value: float
    standard_uncertainty: float
    weight: float
    residual: float
    normalised: float | None
    disagrees: bool


class Agreement(NamedTuple):
    """There is no `chi_squared` where exact observations contradict each other, and no `p_value` at 0 dof."""

    point: str | None
    chi_squared: float | None
    dof: int
    p_value: float | None
    birge_ratio: float | None
    weighting: str
    widening: str | None
    observations: tuple[Observation, ...]


def _welch_sum(observed: Linearisation, metric: Array) -> float:
    """Σ h_i²/ν_i over the rows' parts h in the expectation of χ². Correlated rows count as one, at their least dof."""
    measurement, terms = observed.measurement, observed.contributions
    parts = ((metric @ terms) * correlated_sums(measurement, terms)).sum(axis=0)
    dofs = measurement.dofs.copy()
    for group in measurement.groups:
        total, least = parts[group.rows].sum(), dofs[group.rows].min()
        parts[group.rows] = 0
        parts[group.rows[0]], dofs[group.rows[0]] = total, least
    return float((parts**2 / dofs).sum())


def _outliers(normalised: Array, dof: int) -> NDArray[np.bool_]:
    """Those beyond the normal limit at 5 % over the dof, which count the independent tests. The worst always is."""
    limit = normal_factor(1 - SIGNIFICANCE / max(dof, 1))
    return np.abs(normalised) >= min(limit, np.abs(normalised).max() * (1 - _TIE))


def agreement_of(settled: Settled, point: str | None = None) -> Agreement:
    """χ² = rᵀ·M·r. An observation's normalised residual is (M·r)_i/√M_ii, which is r_i/u(r_i) for independent ones."""
    system, design, solution = settled.system, settled.design, settled.solution
    values, dof = settled.observed.estimates, int(solution.dof)
    uncertainties = np.sqrt(np.abs(np.diag(output_covariance(settled.observed))))
    least_residuals = solution.residuals(design, values)
    is_tested = np.diag(solution.metric) * uncertainties**2 > _LEAST_REDUNDANCY
    normalised = ratio_or_zero(solution.metric @ least_residuals, np.sqrt(np.abs(np.diag(solution.metric))) * is_tested)

    # A residual that no uncertainty can explain shows exact observations that contradict each other.
    noise = _SOLUTION_NOISE * (uncertainties + np.abs(least_residuals)) + _OBSERVATION_NOISE * np.abs(values).max()
    disagrees = np.abs(solution.exact @ least_residuals) > noise
    chi_squared, p_value = float(solution.chi_squared(design, values)), None
    if disagrees.any():
        chi_squared, p_value = math.inf, 0.0
    elif dof:
        p_value = consistency_p_value(chi_squared, dof, _welch_sum(settled.observed, solution.metric))
    if p_value is not None and p_value < SIGNIFICANCE:
        disagrees |= is_tested & _outliers(normalised, dof)

    residuals = values - design @ (settled.weights.matrix @ values)
    observations = [
        Observation(
            name=output.name,
            unit=output.unit,
            value=float(values[i]),
            standard_uncertainty=float(uncertainties[i]),
            weight=float(settled.weights.factors[i]),
            residual=float(residuals[i]),
            normalised=float(normalised[i]) if is_tested[i] else None,
            disagrees=bool(disagrees[i]),
        )
        for i, output in enumerate(settled.observed.measurement.outputs)
    ]
    return Agreement(
        point=point,
        chi_squared=finite(chi_squared),
        dof=dof,
        p_value=p_value,
        birge_ratio=finite(math.sqrt(chi_squared / dof)) if dof else None,
        weighting=system.weighting if isinstance(system.weighting, str) else "stated",
        widening=system.widening,
        observations=tuple(observations),
    )


def _inconsistency_messages(system: System, agreement: Agreement) -> list[Diagnostic]:
    if agreement.p_value is None or not agreement.p_value < SIGNIFICANCE:
        return []
    what, remedy = "observations", "`enlarge: birge`"
    if system.kind == "comparison":
        what, remedy = "participants", "`exclude` or `reference: mandel-paule`"
    test = "those with no uncertainty contradict each other"
    if agreement.chi_squared is not None:
        dof = f"{counted(agreement.dof, 'degree')} of freedom"
        test = f"χ² = {agreement.chi_squared:.3g} at {dof}, p = {agreement.p_value:.2g}"
    worst = listed(each.name for each in agreement.observations if each.disagrees)
    message = f"the {what} do not agree within their uncertainties ({test}); look at {worst}"
    if agreement.chi_squared is None:
        return [refusal("inconsistent", message, "correct one of them, or give it an uncertainty", system.at)]
    if system.widening:
        return [note("inconsistent", message, "the uncertainties are widened to match", system.at)]
    return [warning("inconsistent", message, f"find the cause, or use {remedy}", system.at)]


def _overfitting_notes(settled: Settled, agreement: Agreement) -> list[Diagnostic]:
    if not agreement.dof or agreement.weighting not in ("covariance", "overall", "minimize"):
        return []
    rows, contributions = settled.observed.measurement.rows, settled.observed.contributions
    contributing = [rows[index] for index in np.flatnonzero(contributions.any(axis=0))]
    few = [row.name for row in contributing if row.type == "A" and row.dof < _FEW_DOF]
    if not few:
        return []
    message = f"the weights depend on the few readings of {listed(few, most=4)}, so U covers less than it claims"
    advice = "`ucalc simulate` shows how much; weights that are fixed in advance do not overfit"
    return [note("overfitted-weights", message, advice, settled.system.at)]


def agreement_messages(settled: Settled, agreement: Agreement) -> list[Diagnostic]:
    return _inconsistency_messages(settled.system, agreement) + _overfitting_notes(settled, agreement)
