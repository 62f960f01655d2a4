"""A few thousand fixed trials of a model beside its tangent, to see whether a series has failed.

Both see the same draws, so their difference has little noise. The draws are evenly spaced quantiles in a seeded order.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ucalc.expression.angles import unwrapped
from ucalc.expression.program import Step, evaluate, varying_steps
from ucalc.methods.linearisation import uncertain_slots
from ucalc.model.measurement import Measurement, Output
from ucalc.statistics.arrays import Array, Indices, Interval
from ucalc.statistics.distributions import NORMAL, Distribution

_WORK = 1 << 19  # Trials times rows and steps, which takes a few milliseconds.
_FEWEST_TRIALS, _MOST_TRIALS = 256, 16_384
_ORDERS_KEPT = 64
_ENDS = (0.025, 0.975)


class SpotCheck(NamedTuple):
    """The u of the trials with its standard error, and their 95 % interval and the tangent's, about the estimate.

    `lost` is the share of the trials in which the model has no value. Where too few are left, the rest is NaN.
    """

    u: float
    error: float
    interval: Interval
    linear_interval: Interval
    lost: float


@lru_cache(maxsize=64)
def _quantiles(distribution: Distribution, count: int) -> Array:
    probabilities = (np.arange(count) + 0.5) / count
    if distribution is NORMAL:
        from statistics import NormalDist  # It spares most budgets the loading of scipy.

        values = np.array(list(map(NormalDist().inv_cdf, probabilities.tolist())))
    else:
        values = distribution.quantile(probabilities)
    return (values - values.mean()) / (values.std() or 1.0)


@lru_cache(maxsize=_ORDERS_KEPT)
def _order(seed: int, count: int) -> Indices:
    return np.random.default_rng(seed).permutation(count)


def _draws(measurement: Measurement, rows: list[int], count: int) -> dict[int, Array]:
    """Standardised, by row. Correlated rows are taken as normal."""
    draws: dict[int, Array] = {}
    for group in measurement.groups:
        members = group.rows.tolist()
        if not set(members).isdisjoint(rows):
            scores = np.array([_quantiles(NORMAL, count)[_order(index, count)] for index in members])
            draws.update(zip(members, group.root() @ scores, strict=True))
    for index in rows:
        if index not in draws:
            draws[index] = _quantiles(measurement.rows[index].distribution, count)[_order(index, count)]
    return draws


def _trials(
    measurement: Measurement, output: Output, steps: list[Step], contributions: Array
) -> tuple[Array, Array, float]:
    """The deviations of the model and of its tangent where the model has a value, and the share where it has none."""
    slots, values = measurement.program.cone(output.slot).slots, measurement.values
    rows = [index for index, row in enumerate(measurement.rows) if row.slot in slots and row.standard_uncertainty]
    count = min(max(1 << (_WORK // (len(rows) + len(steps))).bit_length(), _FEWEST_TRIALS), _MOST_TRIALS)
    draws = _draws(measurement, rows, count)
    leaves, tangent = list(values), np.zeros(count)
    for index in rows:
        row = measurement.rows[index]
        leaves[row.slot] = leaves[row.slot] + row.standard_uncertainty * draws[index]
        tangent += contributions[index] * draws[index]
    model = np.broadcast_to(evaluate(unwrapped(steps, values), leaves)[output.slot] - values[output.slot], count)
    is_valid = np.isfinite(model)
    return model[is_valid], tangent[is_valid], 1 - float(is_valid.mean())


def spot_check(measurement: Measurement, output: Output, contributions: Array, u: float) -> SpotCheck:
    """`u` is that of the tangent. What the trials add to its variance is measured on the pairs."""
    steps = varying_steps(measurement.program.cone(output.slot).steps, measurement.values, uncertain_slots(measurement))
    model, tangent, lost = _trials(measurement, output, steps, contributions)
    scale = max(float(np.abs(model).max(initial=0)), u)
    if len(model) < _FEWEST_TRIALS / 2 or not scale:
        return SpotCheck(math.nan, math.nan, (math.nan, math.nan), (math.nan, math.nan), lost)
    added = (model / scale - (model / scale).mean()) ** 2 - (tangent / scale - (tangent / scale).mean()) ** 2
    variance = max((u / scale) ** 2 + float(added.mean()), 0.0)
    error = math.sqrt(variance + float(added.std()) / math.sqrt(len(added))) - math.sqrt(variance)
    low, high = np.quantile(model, _ENDS).tolist()
    linear_low, linear_high = np.quantile(tangent, _ENDS).tolist()
    return SpotCheck(math.sqrt(variance) * scale, error * scale, (low, high), (linear_low, linear_high), lost)
