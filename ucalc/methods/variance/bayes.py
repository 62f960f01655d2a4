"""Bayesian standard uncertainties in the GUM's formula, which then needs no dof (Kacker et al. 2007, section 4.4).

It assumes a vague prior and a near-normal output. Where one row of few readings dominates, the output is Student's,
and the coverage is only near what is claimed.
"""

import math

import numpy as np

from ucalc.methods.basis import BayesBasis
from ucalc.methods.linear_family import Combination, Interpretation, OneOutput, linear_method
from ucalc.methods.linearisation import Linearisation
from ucalc.methods.variance import gum
from ucalc.methods.variance.coverage import covered
from ucalc.model.measurement import BudgetRow
from ucalc.statistics.student import normal_factor, student_factor


def _widening(row: BudgetRow) -> float:
    """√(ν/(ν − 2)), the standard deviation of the row's t. Up to 2 dof there is none, and t_95%/1.96 stands in."""
    deviation = row.sampled_distribution.standard_deviation
    return deviation if deviation < math.inf else float(student_factor(0.95, row.dof)) / 1.96


def combine(linear: Linearisation, options: None) -> Combination:
    """U = k·u for the widened rows, with the normal factor unless k is stated."""
    measurement = linear.measurement
    widening = np.array([_widening(row) for row in measurement.rows])
    k = measurement.coverage.k or normal_factor(measurement.coverage.probability)
    combination = gum.propagate(measurement, linear.contributions * widening).expanded_by(k)
    return combination._replace(
        dof=None, row_uncertainties=measurement.uncertainties * widening, row_extras={"widening": widening}
    )


def interpret(one: OneOutput, workings: None) -> Interpretation:
    coverage = covered(one, "normal")
    basis = BayesBasis(coverage.basis, gum.type_subtotals(one))
    return Interpretation(basis, coverage.probability, coverage.spread)


BAYES = linear_method(
    "bayes", "Rows with finite degrees of freedom get a larger u, and k is the normal factor.", combine, interpret
)
