"""What a method gives for one output: numbers and facts, and no words."""

import math
from typing import NamedTuple

from ucalc.diagnostics import error, quoted
from ucalc.methods.basis import Basis
from ucalc.model.measurement import BudgetRow, Measurement, Output
from ucalc.statistics.arrays import Array, Interval, finite
from ucalc.statistics.spread import Spread
from ucalc.units.unit import Unit


class ResultRow(NamedTuple):
    """One line of a budget. A term that a method adds has no `row`. None stands for what is not defined."""

    name: str
    estimate: float | None = None
    unit: Unit | None = None
    standard_uncertainty: float | None = None
    type: str | None = None
    distribution: str | None = None
    dof: float | None = None
    sensitivity: float | None = None
    contribution: float | None = None
    correlation: float | None = None
    share: float | None = None
    row: BudgetRow | None = None
    # Whether the output depends on the row.
    reached: bool = True
    # The method's own figures for the row.
    extras: dict[str, float | None] | None = None


class Density(NamedTuple):
    """The output's distribution: the probability in each bin between `edges`."""

    edges: list[float]
    masses: list[float]


DENSITY_BINS = 60


def density_range(low: float, high: float) -> Interval:
    """What a picture of the distribution shows: the coverage interval, and two fifths of it on either side."""
    margin = 0.4 * (high - low)
    return low - margin, high + margin


class Figures(NamedTuple):
    """One output by one method, in the output's unit. Only a result that was read back from JSON has no `basis`."""

    output: str
    description: str | None
    unit: Unit
    method: str
    estimate: float
    standard_uncertainty: float | None
    dof: float | None
    coverage_factor: float | None
    coverage_probability: float | None
    expanded_uncertainty: float | None
    interval: Interval | None
    rows: tuple[ResultRow, ...]
    basis: Basis | None
    # The probability that the measurand lies within its tolerance.
    conformance: float | None = None
    density: Density | None = None
    # Kept only for the risks over a population.
    spread: Spread | None = None


class RowFigures(NamedTuple):
    """What a method finds for each row, for one output. `uncertainties` replace the rows' own."""

    sensitivities: Array
    contributions: Array
    correlations: Array | None
    shares: Array | None
    uncertainties: Array | None = None
    extras: list[dict[str, float | None]] | None = None


def require_finite(output: Output, *figures: float | None) -> None:
    if not math.isfinite(sum(abs(each) for each in figures if each)):
        message = f"the uncertainty of {quoted(output.name)} is too large to compute"
        raise error("undefined", message, "check the exponents, units and dof of its inputs", output.at)


def _numbers(array: Array | None, count: int) -> list[float | None]:
    if array is None:
        return [None] * count
    numbers = array.tolist()
    return numbers if math.isfinite(sum(numbers)) else [finite(number) for number in numbers]


def result_rows(measurement: Measurement, output: Output, found: RowFigures) -> tuple[ResultRow, ...]:
    """The lines of a budget. The rows of a chained budget that this output does not depend on are left out."""
    slots, count = measurement.program.cone(output.slot).slots, len(measurement.rows)
    uncertainties = (measurement.uncertainties if found.uncertainties is None else found.uncertainties).tolist()
    sensitivities = _numbers(found.sensitivities, count)
    contributions = _numbers(found.contributions, count)
    correlations = _numbers(found.correlations, count)
    shares = _numbers(found.shares, count)
    return tuple(
        ResultRow(
            name=row.name,
            estimate=row.estimate,
            unit=row.unit,
            standard_uncertainty=uncertainties[i],
            type=row.type,
            distribution=row.distribution.name,
            dof=row.dof,
            sensitivity=sensitivities[i],
            contribution=contributions[i],
            correlation=correlations[i],
            share=shares[i],
            row=row,
            reached=row.slot in slots,
            extras=found.extras[i] if found.extras else None,
        )
        for i, row in enumerate(measurement.rows)
        if row.slot in slots or not row.input.file
    )
