"""The stretches of a range in which a condition holds, from a margin that is at least 0 there and NaN where undefined.

A grid is tried first. It is made finer wherever the margin turns back from 0, and wherever a jump may take it across.
A stretch that lies wholly between two values of the grid, with no such sign of it, is missed.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from ucalc.statistics.crossing import Sample, crossing

_WIDE = 10  # Ends that differ by this factor also get a logarithmic grid.
_NEAREST_ZERO = 1e-9  # A range that reaches 0 is tried down to this part of itself.
_FINEST_GAP = 1e-7  # As a part of its values. A gap is not halved beyond this.
# A turn far from 0 is followed while it stands out by this part of the margins' usual range, and by more than noise.
_LEAST_TURN, _MARGIN_NOISE = 1e-3, 1e-9
_SPARE_DIGITS = 3  # An edge is found to so many more digits than it keeps.
_DOMAIN_DIGITS = 9


class Stretch(NamedTuple):
    """An end is a crossing where the condition fails beyond it. Otherwise the range ends there, or the margin does."""

    low: float
    high: float
    low_is_crossing: bool
    high_is_crossing: bool


class Search(NamedTuple):
    """`steps` is about the size of each grid. An edge is rounded to `digits`, toward the side that holds.

    `jump` gives the most by which the margin is known to jump between two values that have been tried.
    """

    margin: Callable[[float], float]
    low: float
    high: float
    is_whole: bool
    steps: int
    digits: int
    jump: Callable[[float, float], float] = lambda first, second: 0.0

    def sample(self, x: float) -> Sample:
        x = float(round(x)) if self.is_whole else x
        return Sample(x, self.margin(x))

    def size_at(self, *values: float) -> float:
        """What digits are counted from: the values, or the range where that is narrower."""
        return min(max(map(abs, values)), self.high - self.low)


class _Gap(NamedTuple):
    """`remoteness` is how far the margin is from 0 there, over what it may change by."""

    remoteness: float
    low: float
    high: float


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


def _gaps_beside_turns(samples: list[Sample], usual_range: float) -> Iterator[_Gap]:
    """A turn is nearer to 0 than its neighbours. It may be the foot of a peak, or come near enough to reach 0."""
    for index, sample in enumerate(samples):
        beside, nearby = samples[max(index - 1, 0) : index + 2], samples[max(index - 2, 0) : index + 3]
        distance = abs(sample.margin)
        if not 0 < distance < math.inf or not all(
            e.holds == sample.holds and distance <= abs(e.margin) for e in beside
        ):
            continue
        rise = max(abs(each.margin - sample.margin) for each in nearby if not math.isnan(each.margin))
        stands_out = len(beside) == 3 and rise > max(_LEAST_TURN * usual_range, _MARGIN_NOISE * distance)
        if stands_out or distance < 2 * rise:
            yield from (_Gap(distance / rise, a.x, b.x) for a, b in pairwise(beside))


def _gaps_with_jumps(search: Search, samples: list[Sample]) -> Iterator[_Gap]:
    for a, b in pairwise(samples):
        if not math.isnan(a.margin + b.margin) and (jump := search.jump(a.x, b.x)):
            distance = min(abs(a.margin), abs(b.margin)) if a.holds == b.holds else 0.0
            if distance < jump:
                yield _Gap(distance / jump, a.x, b.x)


def _midpoints(search: Search, gaps: list[_Gap]) -> list[float]:
    """Those of the gaps that can be halved, the most promising first."""
    finest = [
        (low, high, 1 if search.is_whole else _FINEST_GAP * search.size_at(low, high)) for _, low, high in sorted(gaps)
    ]
    return list(dict.fromkeys(low / 2 + high / 2 for low, high, least in finest if high - low > least))


def _in_order(samples: Iterable[Sample]) -> list[Sample]:
    """Each value once. Rounding to whole numbers makes several the same."""
    return sorted({each.x: each for each in samples}.values())


def samples_of(search: Search) -> list[Sample]:
    """In order. They are so many that each crossing lies between two of its own."""
    samples = _in_order(map(search.sample, sorted(_grid(search))))
    margins = [each.margin for each in samples if math.isfinite(each.margin)] or [0.0]
    usual_range = float(np.ptp(np.percentile(margins, [25, 75])))
    samples = _in_order([*samples, *_domain_ends(search, samples)])
    for _ in range(search.steps // 2):
        gaps = [*_gaps_beside_turns(samples, usual_range), *_gaps_with_jumps(search, samples)]
        further = _midpoints(search, gaps)[: search.steps // 2]
        if not further:
            break
        samples = _in_order([*samples, *map(search.sample, further)])
    return samples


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
