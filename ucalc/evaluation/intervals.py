"""The intervals of many outputs or runs, without the rest of their budgets."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ucalc.methods.linearisation import linearise
from ucalc.methods.method import Method, Run
from ucalc.model.measurement import Measurement
from ucalc.statistics.arrays import Array

_MOST_CELLS = 1_000_000  # Sensitivities in one pass of a linear method.
_OUTPUTS_A_PASS = 64  # Of any other method. Monte Carlo keeps its usual blocks up to so many.


class CoverageIntervals(NamedTuple):
    """Each is [..., output]. All but the estimates are NaN where the method gives no U."""

    estimates: Array
    expanded: Array
    low: Array
    high: Array


def _in_one_pass(method: Method, measurement: Measurement, run: Run) -> CoverageIntervals:
    if method.expand is None:
        found = method.evaluate(measurement, run._replace(in_full=False)).figures
        lines = [(each.estimate, each.expanded_uncertainty, *(each.interval or ())) for each in found]
        return CoverageIntervals(*np.array(lines).T)
    linear = linearise(measurement)
    expanded = method.expand(linear, run.options)
    estimates, expanded = np.broadcast_arrays(linear.estimates, np.nan if expanded is None else expanded)
    return CoverageIntervals(estimates, expanded, estimates - expanded, estimates + expanded)


def coverage_intervals(method: Method, measurement: Measurement, run: Run) -> CoverageIntervals:
    count = max(_MOST_CELLS // (measurement.uncertainties.size or 1), 1) if method.expand else _OUTPUTS_A_PASS
    outputs = measurement.outputs
    passes = [
        _in_one_pass(method, replace(measurement, outputs=outputs[start : start + count], demands={}), run)
        for start in range(0, len(outputs), count)
    ]
    return CoverageIntervals(*(np.concatenate(column, axis=-1) for column in zip(*passes, strict=True)))
