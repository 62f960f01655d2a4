"""The coverage factor of the methods that multiply a standard uncertainty, and the probability that it gives."""

import math
from typing import NamedTuple

import numpy as np

from ucalc.diagnostics import Diagnostic, Meaning, listed, note, quoted, refusal
from ucalc.edits import around
from ucalc.methods.basis import FactorBasis
from ucalc.methods.linear_family import OneOutput
from ucalc.model.measurement import Measurement
from ucalc.statistics.arrays import TINY, Array
from ucalc.statistics.distributions import RECTANGULAR
from ucalc.statistics.spread import Spread, student_spread, trapezoid_spread
from ucalc.statistics.student import cut_dof, normal_factor, student_factor
from ucalc.text import Text, whole

# The most that the other rows may come to, over one or two rectangles that dominate (EA-4/02, example S9).
_DOMINANT = 0.3
# A rule for rectangles that the budget has chosen is refused only well beyond that.
_NOT_DOMINANT = 0.5
# A t-distribution is called normal from so many dof on, if its k also prints as the normal one.
_MANY_DOF = 1000
_HALF_LAST_DIGIT = 0.005
_RECTANGLES_OF_RULE = {"rectangular": 1, "trapezoidal": 2}


def _beta(measurement: Measurement, contributions: Array) -> Array:
    """β = (a₁ − a₂)/(a₁ + a₂), the top over the base of the trapezoid that the two largest rectangles make."""
    if measurement.coverage.distribution == "rectangular" or len(measurement.rows) < 2:
        return np.ones(contributions.shape[:-1])
    is_rectangle = np.array([row.distribution is RECTANGULAR for row in measurement.rows])
    ordered = np.sort(np.abs(contributions) * is_rectangle, axis=-1)
    largest, second = ordered[..., -1], ordered[..., -2]
    return 1 - 2 * second / np.maximum(largest + second, TINY)


def _trapezoid_factor(probability: float, beta: Array) -> Array:
    """The reach that holds p, over u = √((1 + β²)/6), on a base of ±1 (EA-4/02, example S10). At β = 1 it is p·√3."""
    on_top = probability * (1 + beta) / 2
    on_slope = 1 - np.sqrt((1 - probability) * (1 - beta**2))
    return np.where(on_top <= beta, on_top, on_slope) / np.sqrt((1 + beta**2) / 6)


def coverage_factor(measurement: Measurement, contributions: Array, dof: Array) -> Array:
    """k as stated, or from the distribution that the budget names. By default it is t_p(⌊ν⌋) (GUM G.6.4)."""
    coverage = measurement.coverage
    if coverage.k is not None or coverage.distribution == "normal":
        return np.full(dof.shape, coverage.k or normal_factor(coverage.probability))
    if coverage.distribution == "t":
        return student_factor(coverage.probability, cut_dof(dof))
    return _trapezoid_factor(coverage.probability, _beta(measurement, contributions))


class Covered(NamedTuple):
    basis: FactorBasis
    probability: float
    spread: Spread


def covered(one: OneOutput, distribution: str) -> Covered:
    """What k·u covers where the output has this distribution. A stated k gives whatever probability it gives."""
    coverage, k, u = one.measurement.coverage, one.coverage_factor or 0.0, one.standard_uncertainty or 0.0
    rule = distribution if coverage.k is None else "stated"
    if distribution in _RECTANGLES_OF_RULE:
        basis = FactorBasis(rule, distribution, beta=float(_beta(one.measurement, one.contributions)))
        spread = trapezoid_spread(u, basis.beta)
    else:
        dof = float(cut_dof(one.dof)) if distribution == "t" and one.dof else math.inf
        is_wider = k >= normal_factor(coverage.probability) + _HALF_LAST_DIGIT
        is_student = dof < _MANY_DOF or (dof < math.inf and is_wider)
        basis = FactorBasis(rule, "t" if is_student else "normal", dof)
        spread = student_spread(u, dof)
    probability = coverage.probability if coverage.k is None else 1 - 2 * spread.cdf(np.array([-k])).item()
    return Covered(basis, probability, spread)


def _largest_rectangles(one: OneOutput, u: float) -> list[tuple[str, float]]:
    """The names of the two largest independent rectangular rows, with their contributions over u."""
    correlated = {index for group in one.measurement.groups for index in group.rows.tolist()}
    rows = enumerate(zip(one.measurement.rows, one.contributions.tolist(), strict=True))
    rectangles = [
        (row.name, abs(contribution) / u)
        for index, (row, contribution) in rows
        if row.distribution is RECTANGULAR and index not in correlated
    ]
    return sorted(rectangles, key=lambda each: -each[1])[:2]


def _rest_over(rectangles: list[tuple[str, float]]) -> float:
    """The u of all other rows, over that of these."""
    main = math.hypot(*(part for _, part in rectangles))
    return math.sqrt(max(1 - main * main, 0)) / main if main else math.inf


def coverage_advice(one: OneOutput) -> list[Diagnostic]:
    """Say where one or two rectangles dominate unnoticed, and where they were assumed to and do not."""
    if not one.standard_uncertainty:
        return []
    coverage, output = one.measurement.coverage, quoted(one.output.name)
    largest = _largest_rectangles(one, one.standard_uncertainty)
    if chosen := _RECTANGLES_OF_RULE.get(coverage.distribution):
        rest = _rest_over(largest[:chosen])
        if rest <= _NOT_DOMINANT:
            return []
        why = (
            f"the u of the other rows is {rest:.2f} times that of the rectangular ones"
            if rest < math.inf
            else "there is none"
        )
        message = f"a {coverage.distribution} coverage rule needs rectangular rows that dominate {output}, and {why}"
        advice = "remove `distribution` from `coverage`, or use `--method convolution`"
        edits = around(whole(coverage.at), "t") if isinstance(coverage.at, Text) else []
        return [refusal("coverage-rule", message, advice, coverage.at, Meaning("with the usual k", edits))]
    for rule, count in _RECTANGLES_OF_RULE.items() if coverage.k is None else ():
        if _rest_over(largest[:count]) <= _DOMINANT:
            names = listed(name for name, _ in largest[:count])
            rows_dominate = f"row {names} dominates" if count == 1 else f"rows {names} dominate"
            advice = f"k is then smaller: use `coverage: {{distribution: {rule}}}` or `--method convolution`"
            return [note("dominant-row", f"the rectangular {rows_dominate} {output}", advice, one.output.at)]
    return []
