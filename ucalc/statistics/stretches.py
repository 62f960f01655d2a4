"""The stretches of a range in which a condition holds, from a margin that is at least 0 there and NaN where undefined.

A grid is tried first, and is made finer wherever the margin comes near 0 and turns back. A stretch that lies wholly
between two values of the grid, with no such sign of it, is missed.
"""

import math
from collections.abc import Callable
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from ucalc.statistics.crossing import Sample, crossing

_WIDE = 10  # Ends that differ by this factor also get a logarithmic grid.
_NEAREST_ZERO = 1e-9  # A range that reaches 0 is tried down to this part of itself.
_ROUNDS, _TURNS_A_ROUND = 16, 4
_SPARE_DIGITS = 3  # An edge is found to so many more digits than it keeps.
_DOMAIN_DIGITS = 6


class Stretch(NamedTuple):
    """An end is a crossing where the condition fails beyond it. Otherwise the range ends there, or the margin does."""

    low: float
    high: float
    low_is_crossing: bool
    high_is_crossing: bool


class Search(NamedTuple):
    """`steps` is about the size of each grid. An edge is rounded to `digits`, toward the side that holds."""

    margin: Callable[[float], float]
    low: float
    high: float
    is_whole: bool
    steps: int
    digits: int

    def sample(self, x: float) -> Sample:
        x = float(round(x)) if self.is_whole else x
        return Sample(x, self.margin(x))

    def size_at(self, *values: float) -> float:
        """What digits are counted from: the values, or the range where that is narrower."""
        return min(max(map(abs, values)), self.high - self.low)


def _grid(search: Search) -> set[float]:
    low, high, steps = search.low, search.high, search.steps
    values = np.linspace(low, high, steps).tolist()
    if low <= 0 <= high:
        sizes = (high - low) * np.geomspace(_NEAREST_ZERO, 1, steps // 2)
        values += [0.0, *sizes.tolist(), *(-sizes).tolist()]
    elif max(low / high, high / low) >= _WIDE:
        values += np.geomspace(low, high, steps).tolist()
    return {low, high, *(x for x in (float(f"{each:.14g}") for each in values) if low < x < high)}


def _edge(search: Search, margin: Callable[[float], float], first: Sample, second: Sample, digits: int) -> float:
    if search.is_whole:
        return float(round(crossing(lambda x: margin(float(round(x))), first, second, 0.5)))
    return crossing(margin, first, second, search.size_at(first.x, second.x) * 10.0**-digits)


def _domain_ends(search: Search, samples: list[Sample]) -> list[Sample]:
    def is_defined(x: float) -> float:
        return -1.0 if math.isnan(search.margin(x)) else 1.0

    pairs = pairwise(Sample(each.x, is_defined(each.x)) for each in samples)
    return [search.sample(_edge(search, is_defined, a, b, _DOMAIN_DIGITS)) for a, b in pairs if a.holds != b.holds]


def _turns(samples: list[Sample]) -> list[list[Sample]]:
    """Each sample that is nearer to 0 than its neighbours, and than twice what the margin changes nearby, with them."""
    found = []
    for index, sample in enumerate(samples):
        beside, nearby = samples[max(index - 1, 0) : index + 2], samples[max(index - 2, 0) : index + 3]
        is_nearest = all(each.holds == sample.holds and abs(sample.margin) <= abs(each.margin) for each in beside)
        if is_nearest and any(0 < abs(sample.margin) < 2 * abs(each.margin - sample.margin) for each in nearby):
            found.append(beside)
    return sorted(found, key=lambda beside: min(abs(each.margin) for each in beside))[:_TURNS_A_ROUND]


def samples_of(search: Search) -> list[Sample]:
    """In order. They are so many that each crossing lies between two of its own."""
    found = {each.x: each for each in map(search.sample, sorted(_grid(search)))}
    found |= {each.x: each for each in _domain_ends(search, sorted(found.values()))}
    for _ in range(_ROUNDS):
        between = [a.x / 2 + b.x / 2 for turn in _turns(sorted(found.values())) for a, b in pairwise(turn)]
        if not between:
            break
        found |= {each.x: each for each in map(search.sample, between)}
    return sorted(found.values())


def _crossing_between(search: Search, inside: Sample, outside: Sample) -> float:
    x = _edge(search, search.margin, inside, outside, search.digits + _SPARE_DIGITS)
    if search.is_whole:
        return x
    place = Decimal(1).scaleb(Decimal(search.size_at(inside.x, outside.x)).adjusted() + 1 - search.digits)
    places = (Decimal(repr(x)) / place).to_integral_value(ROUND_CEILING if inside.x > outside.x else ROUND_FLOOR)
    rounded = float(places * place) + 0.0
    return rounded if search.low <= rounded <= search.high and search.sample(rounded).holds else x


def stretches_of(search: Search, samples: list[Sample]) -> list[Stretch]:
    def end(index: int, beyond: int) -> tuple[float, bool]:
        if not 0 <= beyond < len(samples) or math.isnan(samples[beyond].margin):
            return samples[index].x, False
        return _crossing_between(search, samples[index], samples[beyond]), True

    found = []
    for holds, group in groupby(range(len(samples)), key=lambda index: samples[index].holds):
        indices = list(group)
        if holds:
            low, high = end(indices[0], indices[0] - 1), end(indices[-1], indices[-1] + 1)
            found.append(Stretch(low[0], high[0], low[1], high[1]))
    return found
