"""The GUM with the next terms of the Taylor series (GUM 5.1.2, note), with the moments of each row's own shape."""

import math
from typing import NamedTuple

import numpy as np

from ucalc.diagnostics import error, quoted
from ucalc.methods.basis import GumBasis, SecondOrderBasis
from ucalc.methods.covariance import effective_dof
from ucalc.methods.figures import ResultRow
from ucalc.methods.linear_family import Combination, Interpretation, OneOutput, outcome_of, split_by_output
from ucalc.methods.linearisation import linearise
from ucalc.methods.method import Method, Outcome, Run
from ucalc.methods.nonlinearity import nonlinear_warnings
from ucalc.methods.second_terms import SecondTerms
from ucalc.methods.variance import gum
from ucalc.methods.variance.coverage import coverage_factor
from ucalc.model.measurement import Measurement, Output
from ucalc.statistics.arrays import Array, ratio_or_zero

_NAME = "second-order"
# A term gets a row of its own while it is among so many largest, and has at least this share.
_MOST_LISTED = 200
_LEAST_LISTED = 1e-6
_SHARE_NOISE = 1e-12  # What rounding leaves when the listed terms are taken from the sum of all.


class _Expansion(NamedTuple):
    """The largest terms by their pair of rows, the sum of all terms, and the shift ½·tr(HV) of the mean."""

    largest: dict[tuple[int, int], float]
    total: float
    mean_shift: float


def _expansion(measurement: Measurement, output: Output) -> _Expansion:
    second_terms = SecondTerms(measurement, output)
    by_pair: dict[tuple[int, int], float] = {}
    total = trace = 0.0
    for batch in second_terms.pairs():
        total += float(batch.terms.sum())
        trace += batch.trace
        # A pair of two different rows comes twice, once in each order.
        for position in np.argsort(-np.abs(batch.terms), kind="stable")[: 2 * _MOST_LISTED].tolist():
            first, second = sorted((int(batch.rows[position]), int(batch.partners[position])))
            by_pair[first, second] = by_pair.get((first, second), 0.0) + float(batch.terms[position])
    if second_terms.is_noise(sum(map(abs, by_pair.values()))):
        return _Expansion({}, total=0.0, mean_shift=0.0)
    largest = sorted(by_pair.items(), key=lambda item: -abs(item[1]))[:_MOST_LISTED]
    return _Expansion(dict(largest), total, trace / 2)


def _check_variance(output: Output, variance: float) -> None:
    if not 0 <= variance < math.inf:
        what = "negative" if variance < 0 else "not finite"
        message = f"with the second-order terms the variance of {quoted(output.name)} is {what}"
        raise error("undefined", message, "the series does not hold here: use `--method monte-carlo`", output.at)


def _combined(measurement: Measurement, first_order: gum.Variances, variances: Array) -> Combination:
    """The rows keep their contributions to a larger u. The further terms count with infinite dof."""
    first = first_order.standard_uncertainty
    u = np.where(variances == first**2, first, np.sqrt(variances))  # A u below 1e-154 has no square.
    first_over_whole = ratio_or_zero(first_order.standard_uncertainty, u)
    contributions = first_order.contributions
    shares = first_order.shares * first_over_whole[:, None] ** 2
    dof = effective_dof(measurement, shares, contributions, rest=1 - first_over_whole**2)
    whole = gum.Variances(contributions, u, dof, shares, first_order.correlations * first_over_whole[:, None])
    return whole.expanded_by(coverage_factor(measurement, contributions, dof))


def _term_rows(measurement: Measurement, expansion: _Expansion, variance: float) -> list[ResultRow]:
    """A row for each term, whose contribution is its root and has its sign."""
    rows = measurement.rows
    terms = {
        f"{rows[first].name} × {rows[second].name}": term
        for (first, second), term in sorted(expansion.largest.items())
        if abs(term) > _LEAST_LISTED * variance
    }
    rest = expansion.total - sum(terms.values())
    if abs(rest) > _SHARE_NOISE * variance:
        terms["other terms"] = rest
    return [
        ResultRow(name, contribution=math.copysign(abs(term) ** 0.5, term), share=term / variance if variance else None)
        for name, term in terms.items()
    ]


def _interpret(one: OneOutput, expansion: _Expansion, variance: float) -> Interpretation:
    meaning = gum.interpret(one)
    assert isinstance(meaning.basis, GumBasis)
    return meaning._replace(
        basis=SecondOrderBasis(meaning.basis, expansion.mean_shift + 0.0),
        added_rows=_term_rows(one.measurement, expansion, variance),
    )


def _evaluate(measurement: Measurement, run: Run) -> Outcome:
    linear = linearise(measurement)
    first_order = gum.propagate(measurement, linear.contributions)
    expansions = [_expansion(measurement, output) for output in measurement.outputs]
    variances = first_order.standard_uncertainty**2 + [each.total for each in expansions]
    for output, variance in zip(measurement.outputs, variances, strict=True):
        _check_variance(output, variance)
    combination = _combined(measurement, first_order, variances)
    interpreted = [
        (one, _interpret(one, expansions[one.position], float(variances[one.position])))
        for one in split_by_output(linear, combination)
    ]
    warnings = nonlinear_warnings(linear, combination.standard_uncertainty) if run.in_full else []
    return outcome_of(_NAME, combination, interpreted, warnings)


SECOND_ORDER = Method(_NAME, "The GUM with second-order terms, for products of zero estimates.", _evaluate)
