"""The exact distribution of the linearised model (Müller 1979, section 2), with no random numbers.

u and the shares are the GUM's. It fails where the model is not linear, and needs independent terms.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ucalc.diagnostics import error, listed, quoted, warning
from ucalc.methods.basis import ConvolutionBasis
from ucalc.methods.covariance import correlated_within
from ucalc.methods.figures import DENSITY_BINS, Density, density_range
from ucalc.methods.linear_family import Interpretation, OneOutput, outcome_of, split_by_output
from ucalc.methods.linearisation import linearise
from ucalc.methods.method import Method, Outcome, Run, centred
from ucalc.methods.nonlinearity import nonlinear_warnings
from ucalc.methods.variance import gum
from ucalc.model.links import Group
from ucalc.model.measurement import BudgetRow, Measurement
from ucalc.statistics.arrays import Array
from ucalc.statistics.convolution import SumDistribution, Summand, sum_distribution
from ucalc.statistics.distributions import NORMAL, Student
from ucalc.statistics.spread import KNOT_PROBABILITIES, Spread

_NAME = "convolution"


def _is_correlated(group: Group, contributes: NDArray[np.bool_]) -> bool:
    """Whether the contributing rows of a group depend on each other. A shared variance is a dependence too."""
    if contributes.sum() < 2:
        return False
    has_correlation = np.count_nonzero(group.matrix[np.ix_(contributes, contributes)]) > contributes.sum()
    return bool(has_correlation) or not group.links[0].is_stated


def _merged(group: Group, rows: Sequence[BudgetRow], contributions: Array) -> list[Summand]:
    """A linear combination of a multivariate normal or t is again normal or t.

    Rows of different dof are no such thing. Each dof is then a term, and all are scaled alike to the variance of the
    group. That is exact as the correlation goes to 0, and as one term comes to dominate.
    """
    members = [rows[index] for index in group.rows[contributions != 0]]
    if odd := [row.name for row in members if row.distribution is not NORMAL]:
        message = f"convolution needs independent terms, and {listed(odd)} cannot be merged: correlated, and not normal"
        raise error("correlation", message, "use `--method monte-carlo`", group.links[-1].at)

    def deviation(terms: Array) -> float:
        return math.sqrt(max(float(terms @ correlated_within(group, terms)), 0))

    dofs = np.array([rows[index].dof for index in group.rows])
    parts = {dof: deviation(contributions * (dofs == dof)) for dof in sorted({row.dof for row in members})}
    scale = deviation(contributions) / (math.hypot(*parts.values()) or 1.0)
    return [Summand(NORMAL if dof == math.inf else Student(dof), part * scale) for dof, part in parts.items()]


def _independent_terms(measurement: Measurement, contributions: Array) -> list[Summand]:
    rows = measurement.rows
    is_lone = contributions != 0
    terms = []
    for group in measurement.groups:
        contributes = is_lone[group.rows]
        if _is_correlated(group, contributes):
            terms += _merged(group, rows, contributions[group.rows])
            is_lone[group.rows] = False
    terms += [Summand(rows[i].sampled_distribution, float(contributions[i])) for i in np.flatnonzero(is_lone)]
    return [term for term in terms if term.scale]


def _density(found: SumDistribution, estimate: float, scale: float) -> Density:
    edges = np.linspace(*density_range(*found.interval), DENSITY_BINS + 1)
    return Density((estimate + edges * scale).tolist(), np.diff(found.cdf(edges)).tolist())


def _convolved(one: OneOutput) -> tuple[OneOutput, Interpretation]:
    probability, u = one.measurement.coverage.probability, one.standard_uncertainty
    terms = _independent_terms(one.measurement, one.contributions)
    scale = max((abs(term.scale) for term in terms), default=0.0)
    found = sum_distribution([term._replace(scale=term.scale / scale) for term in terms], probability)
    low, high = found.interval
    expanded = (high - low) / 2 * scale
    diagnostics = gum.correlated_dof_warnings(one, "the convolution is only an approximation")
    if found.is_coarse:
        message = f"the tails of {quoted(one.output.name)} are too long for a grid to place its interval to 1e-4"
        diagnostics.append(warning("not-converged", message, "use `--method monte-carlo`", one.output.at))
    # The quantiles of a normal or a Student term take scipy, and only risks need them.
    knots = found.quantile(KNOT_PROBABILITIES) if one.measurement.has_population(one.output) else np.empty(0)
    meaning = Interpretation(
        basis=ConvolutionBasis(gum.type_subtotals(one)),
        coverage_probability=probability,
        spread=Spread(found.cdf, scale, knots),
        density=_density(found, one.estimate, scale) if scale else None,
        diagnostics=diagnostics,
    )
    interval = (one.estimate + low * scale, one.estimate + high * scale)
    return one._replace(
        interval=interval, expanded_uncertainty=expanded, coverage_factor=expanded / u if u else None
    ), meaning


def _evaluate(measurement: Measurement, run: Run) -> Outcome:
    linear = linearise(measurement)
    # The factor 1 only holds the place of k, which the convolution then finds.
    combination = gum.propagate(measurement, linear.contributions).expanded_by(1.0)
    interpreted = [_convolved(one) for one in split_by_output(linear, combination)]
    return outcome_of(_NAME, combination, interpreted, nonlinear_warnings(linear) if run.in_full else [])


CONVOLUTION = Method(
    _NAME, "The exact distribution of the linearised model, with no random numbers.", _evaluate, prepare=centred
)
