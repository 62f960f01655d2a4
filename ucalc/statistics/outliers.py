"""Readings that lie too far from the others to be of the same normal scatter (Grubbs 1969).

Grubbs's test is taken in its equivalent form: the farthest reading is held against the mean and s of the others by
Student's t, and the chance of so large a t is multiplied by the number of readings that could have been the farthest.
"""

import math
from collections.abc import Callable

import numpy as np

from ucalc.statistics.arrays import Array, Indices
from ucalc.statistics.control import SIGNIFICANCE
from ucalc.statistics.student import normal_factor, special

# Slips hide each other by widening s, so up to so many are set aside in turn, as Rosner (1983) does.
_MOST_TOGETHER = 3
# What is left after setting readings aside is too narrow, so those further tests are stricter, and need so many dof.
_FURTHER_SIGNIFICANCE, _FURTHER_DOF = 1e-5, 4
_COUNT_NOISE = 1e-4  # Of a reading, as a number of steps.
_DIGITS = 14  # So many of a reading are surely those that were written.


def display_step(values: Array) -> float:
    """The largest step of a display that could have shown these readings, or 0.

    It divides them all, as decimals. After a change of unit it is their least distance, if that divides them or if
    readings repeat on three levels.
    """
    distinct = np.unique(values)
    last_digit = 10.0 ** (math.ceil(math.log10(np.abs(distinct).max())) - _DIGITS)
    step = float(np.gcd.reduce(np.rint(distinct / last_digit).astype(np.int64))) * last_digit if last_digit else 0.0
    least = float(np.diff(distinct).min(initial=math.inf))
    counts = distinct / least
    divides = least < math.inf and np.abs(counts - np.rint(counts)).max() < _COUNT_NOISE
    return max(step, least) if divides or 2 < len(distinct) < len(values) else step


def _farthest(values: Array, occasions: Indices) -> tuple[int, float, float]:
    """The reading farthest from the rest of its occasion, that distance, and the sum of squares of all the others.

    The distance is scaled so that it scatters as one reading does.
    """

    def residuals(values: Array, occasions: Indices) -> tuple[Array, Indices]:
        counts = np.bincount(occasions)[occasions]
        return values - np.bincount(occasions, values)[occasions] / counts, counts

    with_it, counts = residuals(values, occasions)
    distances = np.abs(with_it) * np.sqrt(counts / np.maximum(counts - 1, 1))
    position = int(distances.argmax())
    others, _ = residuals(np.delete(values, position), np.delete(occasions, position))
    return position, float(distances[position]), float(others @ others)


def outliers(values: Array, occasions: Indices, resolution: Callable[[], float]) -> list[int]:
    """The positions of the readings that stand out, in their order. `occasions` numbers that of each reading from 0.

    Rounding can hide all scatter, so s² gains the step²/12 of the display. `resolution` gives a stated step.
    """
    size = float(values.max() - values.min())
    if not 0 < size < math.inf:
        return []
    scaled, left = (values - values[0]) / size, np.arange(len(values))
    set_aside: list[int] = []
    count, dof = 0, len(values) - int(occasions.max()) - 2
    while len(set_aside) < _MOST_TOGETHER and dof >= (_FURTHER_DOF if set_aside else 1):
        position, distance, squares = _farthest(scaled[left], occasions[left])
        chance = (_FURTHER_SIGNIFICANCE if set_aside else SIGNIFICANCE) / len(left)
        set_aside.append(int(left[position]))
        # The normal limit is the lower of the two, and spares most series the rest.
        if distance > normal_factor(1 - chance) * math.sqrt(squares / dof):
            step = max(display_step(values), resolution()) / size
            if distance > -special().stdtrit(dof, chance / 2) * math.sqrt(squares / dof + step * step / 12):
                count = len(set_aside)
        left, dof = np.delete(left, position), dof - 1
    return sorted(set_aside[:count])
