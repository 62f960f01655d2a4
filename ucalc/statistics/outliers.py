"""Readings that lie too far from the others to be of the same normal scatter (Grubbs 1969).

Grubbs's test is taken in its equivalent form: the farthest reading is held against the mean and s of the others by
Student's t, and the chance of so large a t is multiplied by the number of readings that could have been the farthest.
"""

import math
from collections.abc import Callable

import numpy as np

from ucalc.statistics.arrays import Array, Indices
from ucalc.statistics.control import SIGNIFICANCE
from ucalc.statistics.readings import mean, standard_deviation
from ucalc.statistics.student import normal_factor, student_factor

# Slips hide each other by widening s, so up to so many are set aside in turn, as Rosner (1983) does.
_MOST_TOGETHER = 3
# What is left after setting readings aside is too narrow, so those further tests are stricter, and need so many dof.
_FURTHER_SIGNIFICANCE, _FURTHER_DOF = 1e-5, 4
_COUNT_NOISE = 1e-4  # Of a reading, as a number of steps.
_DIGITS = 14  # So many of a reading are surely those that were written.
_MOST_ABOVE_STATED = 10
_LONG_SERIES, _SAFELY_WITHIN = 10_000, 0.98  # There, three readings near the limit are under 0.5 % of s.
_LEAST_REDUNDANCY = 1e-9  # With less, a curve passes through a point wherever that lies.


def _round_part(count: int) -> int:
    """The largest divisor of a count of last digits that a display steps by: 1, 2, 2.5 or 5 times a power of ten."""
    return max(step for power in range(_DIGITS + 1) for m in (1, 2, 5, 25) if not count % (step := m * 10**power))


def display_step(values: Array, resolution: float) -> float:
    """The largest step of a display that could have shown these readings, or 0. `resolution` is a stated one, or 0.

    It divides them all, as decimals. After a change of unit it is their least distance, if that divides them or if
    readings repeat on three levels. A lost reading, sign or decimal point among identical readings makes their value
    look like the step, so such a step must be round. Nor is one far above a stated step believed.
    """
    distinct = np.unique(values)
    least, largest = float(np.diff(distinct).min(initial=math.inf)), float(np.abs(distinct).max())
    last_digit = 10.0 ** (math.ceil(math.log10(largest)) - _DIGITS)
    count = int(np.gcd.reduce(np.rint(distinct / last_digit).astype(np.int64))) if last_digit else 0
    step, counts = count * last_digit, distinct / least
    if least < math.inf and np.abs(counts - np.rint(counts)).max() < _COUNT_NOISE:
        step = max(step, least)
    if math.isclose(step, np.abs(distinct[distinct != 0]).min()):
        step = _round_part(count) * last_digit
    if resolution:
        step = min(max(step, resolution), _MOST_ABOVE_STATED * resolution)
    return max(step, least) if 2 < len(distinct) < len(values) else step


def _is_beyond(distance: float, variance: float, dof: int, chance: float, step: Callable[[], float]) -> bool:
    """Rounding can hide all scatter, so s² gains the step²/12 of the display."""
    # The normal limit is the lower of the two, and spares most series the rest.
    if not distance > normal_factor(1 - chance) * math.sqrt(variance):
        return False
    return bool(distance > student_factor(1 - chance, dof) * math.hypot(variance**0.5, step() / 12**0.5))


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
    if counts[position] == 2:  # Both are as far from their mean, so the other occasions decide.
        pair = np.flatnonzero(occasions == occasions[position])
        position = int(pair[np.abs(values[pair] - np.median(values)).argmax()])
    others, _ = residuals(np.delete(values, position), np.delete(occasions, position))
    return position, float(distances[position]), float(others @ others)


def _is_plainly_sound(values: Array, occasions: Indices) -> bool:
    """In a long series a few readings hardly move the mean and s, so its ends decide without the test's copies."""
    if len(values) < _LONG_SERIES or occasions.any():
        return False
    centre = mean(values)
    limit = _SAFELY_WITHIN * normal_factor(1 - SIGNIFICANCE / len(values)) * standard_deviation(values)
    return max(float(values.max()) - centre, centre - float(values.min())) < limit


def outliers(values: Array, occasions: Indices, step: Callable[[], float], known_sd: float = 0.0) -> list[int]:
    """The positions of the readings that stand out, in their order. `occasions` numbers that of each reading from 0.

    `step` gives that of the display. s is taken as no less than a `known_sd` from earlier work.
    """
    size = float(values.max() - values.min())
    if not known_sd < size < math.inf:
        return []
    scaled = (values - values[0]) / size
    if _is_plainly_sound(scaled, occasions):
        return []
    left = np.arange(len(values))
    set_aside: list[int] = []
    count, dof = 0, len(values) - int(occasions.max()) - 2
    while len(set_aside) < _MOST_TOGETHER and dof >= (_FURTHER_DOF if set_aside else 1):
        position, distance, squares = _farthest(scaled[left], occasions[left])
        chance = (_FURTHER_SIGNIFICANCE if set_aside else SIGNIFICANCE) / len(left)
        set_aside.append(int(left[position]))
        variance = max(squares / dof, (known_sd / size) ** 2)
        if _is_beyond(distance, variance, dof, chance, lambda: step() / size):
            count = len(set_aside)
        left, dof = np.delete(left, position), dof - 1
    return sorted(set_aside[:count])


def outlying_point(y: Array, residuals: Array, leverages: Array, dof: int) -> int | None:
    """The point that a fit of all the others misses, by the same test on r_i/√(1 − h_i). `dof` is that of the fit."""
    size = float(np.abs(residuals).max())
    if dof < 2 or not 0 < size < math.inf:
        return None
    scaled = residuals / size
    distances = np.abs(scaled) / np.sqrt(np.where(1 - leverages > _LEAST_REDUNDANCY, 1 - leverages, math.inf))
    position, distance = int(distances.argmax()), float(distances.max())
    variance, chance = max(float(scaled @ scaled) - distance**2, 0.0) / (dof - 1), SIGNIFICANCE / len(y)
    is_far = _is_beyond(distance, variance, dof - 1, chance, lambda: display_step(y, 0.0) / size)
    return position if is_far else None
