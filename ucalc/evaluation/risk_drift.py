"""The warning where an item at the limit would have another u than this one, whose u the risks take for all items."""

import math
from contextlib import suppress
from dataclasses import replace

from ucalc.diagnostics import BudgetError, Diagnostic, quoted, warning
from ucalc.evaluation.conformity import Conformity
from ucalc.evaluation.job import Job
from ucalc.evaluation.response import Response, slopes_of
from ucalc.methods.covariance import quadrature
from ucalc.methods.linearisation import linearise
from ucalc.methods.method import Run
from ucalc.model.measurement import Measurement, Output
from ucalc.model.overrides import Point
from ucalc.statistics.risk import Inspection
from ucalc.units.unit import with_unit

_MOST_CHANGE = 1.25  # A u that changes by this factor changes false accepts by about as much.
_LEAST_MOVE = 0.1  # An input that moves by less than this part of itself takes no amount that far.
_SAME_PART = 0.999  # The factors of a product have equal parts in it, but for rounding.


def _busier_limit(inspection: Inspection) -> float:
    """The one with more items beyond it."""
    population, (lower, upper), _ = inspection
    is_lower = upper == math.inf or population.within((-math.inf, lower)) > population.within((upper, math.inf))
    return lower if is_lower else upper


def _carrier(job: Job, measurement: Measurement, output: Output) -> tuple[str, int, float] | None:
    """The name, the leaf and the slope of the first input that has the largest part in the output's value."""
    slopes = slopes_of(measurement, output)
    own = [(name, each.slot) for name, each in job.model.chain.top.inputs.items() if each.total is None]
    moving = [(name, slot, slopes[slot]) for name, slot in own if slopes.get(slot)]
    parts = [abs(slope * float(measurement.leaves[slot])) for _, slot, slope in moving]
    least = _SAME_PART * max(parts, default=0.0)
    return next((each for each, part in zip(moving, parts, strict=True) if part >= least), None)


def _first_order(measurement: Measurement) -> float:
    return float(quadrature(measurement, linearise(measurement).contributions).total[0])


def drift_warnings(
    job: Job, run: Run, point: Point, measurement: Measurement, output: Output, conformity: Conformity | None
) -> list[Diagnostic]:
    if conformity is None or conformity.inspection is None or not output.has_value:
        return []
    carrier = _carrier(job, measurement, output)
    if carrier is None:
        return []
    (name, slot, slope), limit = carrier, _busier_limit(conformity.inspection)
    x, move = float(measurement.leaves[slot]), (limit - float(measurement.values[output.slot])) / slope
    if not abs(move) > _LEAST_MOVE * abs(x):
        return []
    response = Response(job=job, run=run, point=point, output=output, gross=name, slot=slot)
    with suppress(BudgetError):
        here, there = map(_first_order, (replace(measurement, outputs=(output,)), response.measurement(x + move)))
        if max(here, there) > _MOST_CHANGE * min(here, there):
            sizes = [with_unit(f"{each:.3g}", output.unit) for each in (here, there)]
            message = (
                f"the risks take the u of this result, {sizes[0]}, for all items, but it is {sizes[1]} where "
                f"{quoted(name)} brings {quoted(output.name)} to its limit"
            )
            advice = f"the risks arise near the limit: take them from a run with {quoted(name)} set to a value there"
            return [warning("risk", message, advice, measurement.demands_on(output).tolerance_at)]
    return []
