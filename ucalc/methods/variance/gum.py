"""The law of propagation of uncertainty of the GUM (Kacker, Sommer and Kessel 2007, sections 4.3 to 4.10).

It holds for a model that is linear over the inputs' spread, and an output that is near normal or Student.
"""

import math
from typing import NamedTuple

import numpy as np

from ucalc.diagnostics import Diagnostic, listed, warning
from ucalc.expression.derivatives import Real
from ucalc.methods.basis import GumBasis, Reliability, TypeSubtotals
from ucalc.methods.covariance import correlated_sums, effective_dof, quadrature
from ucalc.methods.linear_family import Combination, Interpretation, OneOutput, linear_method
from ucalc.methods.linearisation import Linearisation
from ucalc.methods.variance.coverage import coverage_advice, coverage_factor, covered
from ucalc.model.measurement import Measurement
from ucalc.statistics.arrays import Array


class Variances(NamedTuple):
    """u, its effective dof, and each row's part in it."""

    contributions: Array
    standard_uncertainty: Array
    dof: Array
    shares: Array
    correlations: Array

    def expanded_by(self, k: Real) -> Combination:
        """U = k·u (GUM 6.2.1)."""
        factor = np.broadcast_to(k, self.standard_uncertainty.shape)
        return Combination(
            contributions=self.contributions,
            shares=self.shares,
            expanded_uncertainty=factor * self.standard_uncertainty,
            standard_uncertainty=self.standard_uncertainty,
            dof=self.dof,
            coverage_factor=factor,
            correlations=self.correlations,
        )


def propagate(measurement: Measurement, contributions: Array) -> Variances:
    """u from the contributions c_i·u_i (GUM 5.2.2), and its effective dof (GUM G.4.1)."""
    found = quadrature(measurement, contributions)
    dof = effective_dof(measurement, found.shares, contributions)
    return Variances(contributions, found.total, dof, found.shares, found.correlations)


def combine(linear: Linearisation, options: None = None) -> Combination:
    """U = k·u, with k by the budget's coverage rule."""
    variances = propagate(linear.measurement, linear.contributions)
    return variances.expanded_by(coverage_factor(linear.measurement, variances.contributions, variances.dof))


def type_subtotals(one: OneOutput) -> TypeSubtotals:
    """The law of propagation over the rows of each type. A correlation between the two types is in neither."""
    scale, is_type_a = one.standard_uncertainty or 1.0, one.measurement.type_a
    terms = np.array([one.contributions * is_type_a, one.contributions * ~is_type_a]) / scale
    variances = (terms * correlated_sums(one.measurement, terms)).sum(axis=-1).tolist()
    type_a, type_b = (math.sqrt(max(variance, 0)) * scale for variance in variances)
    return TypeSubtotals(type_a, type_b)


def reliability(one: OneOutput) -> Reliability:
    return Reliability(one.standard_uncertainty or 0.0, one.dof or math.inf, one.measurement.coverage.probability)


def correlated_dof_warnings(one: OneOutput, consequence: str) -> list[Diagnostic]:
    found = []
    for link in one.measurement.links:
        if not link.is_stated or not link.stated_r:
            continue
        rows = [one.measurement.rows[index] for index in link.rows if one.contributions[index]]
        names = [row.name for row in rows if row.dof < math.inf]
        if names and len(rows) > 1:
            message = f"a stated correlation joins {listed(names)} with finite degrees of freedom, so {consequence}"
            advice = "check with `--method monte-carlo`; readings taken together belong under `simultaneous`"
            found.append(warning("correlated-dof", message, advice, link.at))
    return found


def interpret(one: OneOutput, workings: None = None) -> Interpretation:
    coverage = covered(one, one.measurement.coverage.distribution)
    return Interpretation(
        basis=GumBasis(coverage.basis, type_subtotals(one), reliability(one)),
        coverage_probability=coverage.probability,
        spread=coverage.spread,
        diagnostics=correlated_dof_warnings(one, "the effective degrees of freedom are only a convention")
        + coverage_advice(one),
    )


GUM = linear_method("gum", "First-order propagation, with k from the degrees of freedom.", combine, interpret)
