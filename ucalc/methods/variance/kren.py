"""Křen, "On the confidence interval of measurement uncertainties": no dof, but a factor on every row.

It assumes normal, independent readings. Its interval is meant for a further reading, and not for the mean.
"""

import math
from typing import Annotated, NamedTuple

import numpy as np
from pydantic import Field, WithJsonSchema

from ucalc.diagnostics import Diagnostic, listed, note
from ucalc.expression.derivatives import Real
from ucalc.methods.basis import KrenBasis
from ucalc.methods.covariance import quadrature
from ucalc.methods.figures import ResultRow
from ucalc.methods.linear_family import Combination, Interpretation, OneOutput, linear_method
from ucalc.methods.linearisation import Linearisation
from ucalc.model.measurement import BudgetRow, Measurement
from ucalc.schema import fields
from ucalc.schema.reading import ReadBy
from ucalc.schema.section import Section
from ucalc.statistics.arrays import TINY, Array, Indices, ratio_or_zero, stacked
from ucalc.statistics.spread import student_spread
from ucalc.statistics.student import normal_factor, special, student_factor
from ucalc.units.numbers import parse_fraction

_LEAST_RISK = 1e-6  # The fitted f_u grows as 1/√risk, and means nothing long before this.
_SERIES_FROM = 10_000  # From so many readings on, the series for c4 keeps more digits than a difference of two lgamma.
_SUM_NOISE = 1e-13  # What rounding leaves of the sum over all pairs when all of them are taken off again.
_MOST_NAMED = 9
_risk = fields.number(
    lambda value: _LEAST_RISK <= value <= 0.5, "a probability up to 50 %, such as `5 %`", parse_fraction
)


class KrenOptions(Section):
    risk: Annotated[float, ReadBy(_risk), WithJsonSchema(fields.SCALAR)] = Field(
        0.05, description="The accepted chance that a row's uncertainty is too small. The default is 5 %."
    )
    factor: Annotated[str, fields.choice("paper", "exact")] = Field(
        "paper", description="`paper` for Křen's fitted f_u, `exact` for the one from the χ² distribution."
    )


def c4(count: float) -> float:
    """√(2/(n − 1))·Γ(n/2)/Γ((n − 1)/2), the mean of s over σ for n normal readings (equation 14)."""
    if count > _SERIES_FROM:
        return 1 - 1 / (4 * count) - 7 / (32 * count * count)
    return math.sqrt(2 / (count - 1)) * math.exp(math.lgamma(count / 2) - math.lgamma((count - 1) / 2))


def expansion_factor(dof: float, risk: float = 0.05, exact: bool = False) -> float:
    """f_u, which leaves the share `risk` of evaluations too small.

    Equation 20 is a fit to simulations: within 4 % of the `exact` c4/√(χ²/ν) at a risk of 5 %, but 22 % off at 1 %.
    """
    if dof == math.inf:
        return 1.0
    if exact:
        return c4(dof + 1) / math.sqrt(max(special().chdtri(dof, 1 - risk), TINY) / dof)
    return float(student_factor(1 - risk, dof)) - normal_factor(1 - risk) + 1 + 1 / (4 * math.sqrt(risk * (dof + 1)))


def chance_limit(count: int, k: float = 1.96) -> float:
    """The correlation that chance alone gives `count` pairs of readings, at the normal factor k (equation 23)."""
    return 1 / math.sqrt(1 + (count - 2) / k**2 * ((count - 2) / count) ** k)


def _corrected_uncertainty(row: BudgetRow) -> tuple[Real, float]:
    """s/√n, and the factor √(n + 1)/c4 that makes u_C of it (equation 18). Other rows keep their u.

    Where the row's u allows for serial correlation it is not s/√n, and u_C still starts from s.
    """
    if row.type != "A" or not row.scatter:
        return row.standard_uncertainty, 1.0
    return row.scatter.sd / math.sqrt(row.scatter.n), math.sqrt(row.scatter.n + 1) / c4(row.dof + 1)


def _sum_over_all_pairs(squares: Array, counts: Array) -> Array:
    """Σ w_i²·w_j²/(n_ij − 1) over i < j, where n_ij is the smaller count. In the order of the counts, that is n_i."""
    order = np.argsort(counts, kind="stable")
    ordered = squares[..., order]
    sums_of_later = np.cumsum(ordered[..., :0:-1], axis=-1)[..., ::-1]
    return (ordered[..., :-1] / (counts[order][:-1] - 1) * sums_of_later).sum(axis=-1)


def _linked_pairs(measurement: Measurement) -> tuple[Indices, Indices]:
    """Each pair of rows whose correlation is known, once."""
    count = len(measurement.rows)
    numbered = [
        np.add.outer(link.rows * count, link.rows)[np.less.outer(link.rows, link.rows)] for link in measurement.links
    ]
    return np.divmod(np.unique(np.concatenate(numbered)), count)


def _chance_variance(measurement: Measurement, terms: Array) -> Array:
    """2·√Σ(w_i·w_j)²/(n_ij − 1) over the pairs of Type A rows whose correlation is not known.

    That is equation 25 for unequal terms, with the scatter 1/√(n − 1) of a correlation coefficient (equation 21).
    """
    counts = np.array([max(row.scatter.n if row.scatter else row.dof + 1, 2) for row in measurement.rows])
    squares = terms * terms * measurement.type_a
    total = _sum_over_all_pairs(squares, counts)
    if measurement.links:
        i, j = _linked_pairs(measurement)
        known = (squares[..., i] * squares[..., j] / (np.minimum(counts[i], counts[j]) - 1)).sum(axis=-1)
        total = np.where(total - known > _SUM_NOISE * total, total - known, 0.0)
    return 2 * np.sqrt(total)


class _WithChance(NamedTuple):
    """A sum in quadrature, the allowance for chance correlation within it, and the rows' shares."""

    total: Array
    allowance: Array
    shares: Array


def _with_chance(measurement: Measurement, terms: Array) -> _WithChance:
    scale = np.abs(terms).max(axis=-1, initial=TINY)
    plain = quadrature(measurement, terms)
    allowance = np.sqrt(_chance_variance(measurement, terms / scale[..., None])) * scale
    total = np.hypot(plain.total, allowance)
    return _WithChance(total, allowance, plain.shares * ratio_or_zero(plain.total, total)[..., None] ** 2)


class _KrenWorkings(NamedTuple):
    k_m: float
    risk: float
    allowance: Array
    expanded_allowance: Array


def combine(linear: Linearisation, options: KrenOptions) -> Combination:
    """u combines the rows' u_C. U combines k_m·f_u·u_C, so each row is expanded before they are added."""
    measurement = linear.measurement
    corrected = [_corrected_uncertainty(row) for row in measurement.rows]
    corrections = np.array([correction for _, correction in corrected])
    u_c = stacked([u for u, _ in corrected]) * corrections
    f_u = np.array([expansion_factor(row.dof, options.risk, options.factor == "exact") for row in measurement.rows])
    k_m = measurement.coverage.k or normal_factor(measurement.coverage.probability)
    contributions = linear.sensitivities * u_c[..., None, :]
    standard = _with_chance(measurement, contributions)
    expanded = _with_chance(measurement, contributions * f_u * k_m)
    return Combination(
        contributions=contributions,
        shares=standard.shares,
        expanded_uncertainty=expanded.total,
        standard_uncertainty=standard.total,
        coverage_factor=np.where(standard.total > 0, ratio_or_zero(expanded.total, standard.total), k_m),
        row_uncertainties=u_c,
        row_extras={"bias_correction": corrections, "f_u": f_u},
        workings=_KrenWorkings(k_m, options.risk, standard.allowance, expanded.allowance),
    )


def _chance_notes(measurement: Measurement) -> list[Diagnostic]:
    found = []
    for link in measurement.links:
        if link.kind != "simultaneous":
            continue
        count = int(link.dof) + 1
        limit = chance_limit(count)
        pairs = np.argwhere(np.triu(np.abs(link.matrix) <= limit, 1))[:_MOST_NAMED]
        if len(pairs):
            names = listed(" with ".join(measurement.rows[row].name for row in link.rows[pair]) for pair in pairs)
            message = f"chance alone gives {count:g} readings an r of up to {limit:.2f}, as much as {names} show"
            found.append(note("chance-correlation", message, "more readings would tell whether it is real", link.at))
    return found


def interpret(one: OneOutput, workings: _KrenWorkings) -> Interpretation:
    """The output is taken as normal, with U/k_m as its standard deviation."""
    k_m, allowance = workings.k_m, float(workings.allowance[one.position])
    added = []
    if allowance and one.standard_uncertainty:
        share = (allowance / one.standard_uncertainty) ** 2
        added.append(ResultRow("chance correlation", contribution=allowance, share=share))
    return Interpretation(
        basis=KrenBasis(k_m, workings.risk, allowance, float(workings.expanded_allowance[one.position])),
        coverage_probability=math.erf(k_m / math.sqrt(2)),
        spread=student_spread((one.expanded_uncertainty or 0) / k_m, math.inf),
        added_rows=added,
        diagnostics=_chance_notes(one.measurement),
    )


KREN = linear_method(
    "kren",
    "Křen: unbiased deviations, a factor on each row, and chance correlation.",
    combine,
    interpret,
    options=KrenOptions,
)
