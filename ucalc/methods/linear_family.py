"""What the methods that work on the linearised model have in common.

Such a method is two functions. `combine` is its formula, on arrays for any number of runs and outputs. `interpret`
then says what the numbers of one output mean.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ucalc.diagnostics import Diagnostic
from ucalc.methods.basis import Basis
from ucalc.methods.covariance import output_correlations
from ucalc.methods.figures import Density, Figures, ResultRow, RowFigures, require_finite, result_rows
from ucalc.methods.linearisation import Linearisation, linearise
from ucalc.methods.method import Method, Outcome, Run
from ucalc.methods.nonlinearity import nonlinear_warnings
from ucalc.model.measurement import BudgetRow, Measurement, Output
from ucalc.statistics.arrays import Array, Interval, finite
from ucalc.statistics.spread import Spread


class Combination(NamedTuple):
    """A method's numbers: [..., output], or [..., output, row] for `contributions`, `shares` and `correlations`."""

    contributions: Array
    shares: Array | None
    expanded_uncertainty: Array | None
    standard_uncertainty: Array | None = None
    dof: Array | None = None
    coverage_factor: Array | None = None
    correlations: Array | None = None
    # Both [..., row]: what replaces the rows' own uncertainties, and the method's further figures for each row.
    row_uncertainties: Array | None = None
    row_extras: dict[str, Array] | None = None
    # Whatever else the method's own `interpret` needs.
    workings: Any = None


class OneOutput(NamedTuple):
    """The numbers of a combination for the output at this `position`."""

    measurement: Measurement
    output: Output
    position: int
    estimate: float
    standard_uncertainty: float | None
    dof: float | None
    coverage_factor: float | None
    expanded_uncertainty: float | None
    interval: Interval | None
    contributions: Array
    rows: tuple[ResultRow, ...]

    def contributing(self, type: str) -> list[BudgetRow]:
        return [line.row for line in self.rows if line.row and line.contribution and line.type == type]


class Interpretation(NamedTuple):
    basis: Basis
    coverage_probability: float | None = None
    spread: Spread | None = None
    density: Density | None = None
    added_rows: Sequence[ResultRow] = ()
    diagnostics: Sequence[Diagnostic] = ()


Combine = Callable[[Linearisation, Any], Combination]
"""Its second argument is the method's options."""
Interpret = Callable[[OneOutput, Any], Interpretation]
"""Its second argument is the combination's workings."""


def _extras_by_row(combination: Combination) -> list[dict[str, float | None]] | None:
    if not combination.row_extras:
        return None
    by_row = zip(*(values.tolist() for values in combination.row_extras.values()), strict=True)
    return [dict(zip(combination.row_extras, map(finite, values), strict=True)) for values in by_row]


def _number(array: Array | None, position: int) -> float | None:
    return None if array is None else float(array[position])


def _line(array: Array | None, position: int) -> Array | None:
    return None if array is None else array[position] + 0.0  # Adding 0 turns −0 into 0.


def split_by_output(linear: Linearisation, combination: Combination) -> list[OneOutput]:
    measurement, extras = linear.measurement, _extras_by_row(combination)
    found = []
    for position, output in enumerate(measurement.outputs):
        estimate = float(linear.estimates[position]) + 0.0
        expanded = _number(combination.expanded_uncertainty, position)
        contributions = combination.contributions[position]
        require_finite(output, estimate, expanded, float(np.abs(contributions).sum()))
        row_figures = RowFigures(
            sensitivities=linear.derivatives[position] + 0.0,
            contributions=contributions + 0.0,
            correlations=_line(combination.correlations, position) if expanded else None,
            shares=_line(combination.shares, position) if expanded else None,
            uncertainties=combination.row_uncertainties,
            extras=extras,
        )
        found.append(
            OneOutput(
                measurement=measurement,
                output=output,
                position=position,
                estimate=estimate,
                standard_uncertainty=_number(combination.standard_uncertainty, position),
                dof=_number(combination.dof, position),
                coverage_factor=_number(combination.coverage_factor, position),
                expanded_uncertainty=expanded,
                interval=None if expanded is None else (estimate - expanded, estimate + expanded),
                contributions=contributions,
                rows=result_rows(measurement, output, row_figures),
            )
        )
    return found


def _conformance(one: OneOutput, spread: Spread | None) -> float | None:
    """The probability within the tolerance (JCGM 106, section 7)."""
    limits = one.measurement.limits_of(one.output)
    return spread.within((limits[0] - one.estimate, limits[1] - one.estimate)) if limits and spread else None


def _figures(method: str, one: OneOutput, meaning: Interpretation) -> Figures:
    return Figures(
        output=one.output.name,
        description=one.output.description,
        unit=one.output.unit,
        method=method,
        estimate=one.estimate,
        standard_uncertainty=one.standard_uncertainty,
        dof=one.dof,
        coverage_factor=one.coverage_factor,
        coverage_probability=meaning.coverage_probability,
        expanded_uncertainty=one.expanded_uncertainty,
        interval=one.interval,
        rows=(*one.rows, *meaning.added_rows),
        basis=meaning.basis,
        conformance=_conformance(one, meaning.spread),
        density=meaning.density,
        spread=meaning.spread if one.measurement.has_population(one.output) else None,
    )


def outcome_of(
    method: str,
    combination: Combination,
    interpreted: list[tuple[OneOutput, Interpretation]],
    warnings: list[Diagnostic],
) -> Outcome:
    """`warnings` are those about the whole model."""
    measurement = interpreted[0][0].measurement
    has_variances = combination.standard_uncertainty is not None
    return Outcome(
        figures=[_figures(method, one, meaning) for one, meaning in interpreted],
        correlations=output_correlations(measurement, combination.contributions) if has_variances else None,
        diagnostics=[*warnings, *(each for _, meaning in interpreted for each in meaning.diagnostics)],
    )


def linear_method(name: str, summary: str, combine: Combine, interpret: Interpret, **more: Any) -> Method:
    """A method whose U follows from the sensitivities. `combine` is the one place where it is computed."""

    def evaluate(measurement: Measurement, run: Run) -> Outcome:
        linear = linearise(measurement)
        combination = combine(linear, run.options)
        interpreted = [(one, interpret(one, combination.workings)) for one in split_by_output(linear, combination)]
        return outcome_of(name, combination, interpreted, nonlinear_warnings(linear))

    def expand(linear: Linearisation, options: Any) -> Array | None:
        return combine(linear, options).expanded_uncertainty

    return Method(name, summary, evaluate, expand, **more)
