"""How an output and its u respond as one input is moved, with every amount worked out anew."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ucalc.diagnostics import BudgetError
from ucalc.evaluation.job import Job
from ucalc.evaluation.weights import settle
from ucalc.expression.program import gradient
from ucalc.methods.covariance import quadrature
from ucalc.methods.linearisation import linearise
from ucalc.methods.method import Run
from ucalc.model.measurement import Measurement, Output
from ucalc.model.overrides import Moved, Point
from ucalc.statistics.crossing import Sample, crossing

_MOST_STEPS = 120  # Enough to double a step over 18 decades, and then to halve it down to the floats.
ROOT_TOLERANCE = 1e-12  # As a part of the step in which a root lies.


def slopes_of(measurement: Measurement, output: Output) -> dict[int, float]:
    """The derivatives of an output that exist, by the slot."""
    found = gradient(measurement.program.cone(output.slot).steps, measurement.values, output.slot)
    return {slot: float(slope) for slot, slope in found.items() if np.ndim(slope) == 0 and math.isfinite(slope)}


def first_order_u(measurement: Measurement, output: Output) -> float:
    alone = replace(measurement, outputs=(output,))
    return float(quadrature(alone, linearise(alone).contributions).total[0])


class Response(NamedTuple):
    """`gross` is the name of the input, and `slot` its leaf."""

    job: Job
    run: Run
    point: Point
    output: Output
    gross: str
    slot: int

    def measurement(self, x: float) -> Measurement:
        moved = self.job.measurement(self.point, Moved(self.gross, x))
        return replace(settle(moved, self.job.method, self.run)[0], outputs=(self.output,))

    def value(self, x: float) -> float:
        """The model's, at the estimates. It is NaN where the budget has none."""
        with suppress(BudgetError):
            return float(self.measurement(x).values[self.output.slot])
        return math.nan

    def slope_of(self, measurement: Measurement) -> float:
        """0 where there is none."""
        return slopes_of(measurement, self.output).get(self.slot, 0.0)

    def result_of(self, measurement: Measurement) -> tuple[float, float]:
        """The model's value, and the method's u. That is NaN where it gives none."""
        u = self.job.method.evaluate(measurement, self.run).figures[0].standard_uncertainty
        return float(measurement.values[self.output.slot]), math.nan if u is None else u


def walk(rising: Callable[[float], float], start: Sample, step: float) -> Iterator[Sample]:
    """Samples at ever wider steps, for as long as they rise. A step that finds no higher value is halved.

    So a walk stays within the model's domain, and on its own side of a pole.
    """
    for _ in range(_MOST_STEPS):
        x = start.x + step
        if x == start.x:
            return
        found = Sample(x, rising(x))
        if start.margin < found.margin < math.inf:
            yield found
            start, step = found, 2 * step
        else:
            step /= 2


def zero_of(response: Response, measurement: Measurement, slope: float) -> float | None:
    """The value of the input at which the output is 0, as it is reached from the measured one."""
    measured, y = float(measurement.leaves[response.slot]), float(measurement.values[response.output.slot])
    if not y:
        return measured

    def past_zero(x: float) -> float:
        return -math.copysign(1, y) * response.value(x)

    # With no background the root is 0 itself, where a count's √n has the very edge of its domain.
    at_edge = 0.0 if response.value(0.0) == 0 else None
    before = Sample(measured, -abs(y))
    for sample in walk(past_zero, before, -y / slope):
        if sample.holds:
            tolerance = ROOT_TOLERANCE * abs(sample.x - measured)
            found = crossing(past_zero, before, sample, tolerance)
            return at_edge if at_edge is not None and abs(found) <= 2 * tolerance else found
        before = sample
    return at_edge
