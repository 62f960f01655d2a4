"""The distribution of a sum of independent terms, on a grid.

The terms' probabilities in each cell are convolved by the Fourier transform. The grid is sized for a coverage
interval that is right to 1e-4 of its length. Tails that are too long for that are reported, not hidden.
"""

import math
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ucalc.statistics.arrays import Array, Interval
from ucalc.statistics.distributions import (
    NORMAL,
    Bounded,
    Distribution,
    Exponential,
    Gamma,
    Lognormal,
    Normal,
    Student,
    TwoPoint,
    UShaped,
)
from ucalc.statistics.student import normal_factor

_PILOT_CELLS, _FEWEST_CELLS = 512, 4096
_MOST_CELLS = 1 << 20
_SIGMAS = 8  # So many standard deviations hold all but 1e-15 of a normal term, or of many bounded ones together.
_USUAL_TAIL = 0.025
# The parts of the interval's tail probability that the grid should reach beyond, and that it would like to.
_FAR_TAIL, _UTMOST_TAIL = 0.03, 1e-6
# Cells in the half-width of the interval: for a smooth sum, and for each root of the number of terms, since the cells
# of every term add to the variance. A sum with a spike or an edge needs far more.
_SMOOTH_CELLS, _CELLS_A_TERM, _SHARP_CELLS_A_TERM = 600, 100, 20_000
_LEAST_SMOOTHING = 0.02  # The part of that half-width that the smooth terms must have, to round off a sharp one.
_SYMMETRIC = (Bounded, Normal, Student)
_SHARP = (TwoPoint, UShaped, Gamma, Exponential, Lognormal)
_PERIOD, _PERIOD_WITH_TAILS = 2.1, 2.6  # In reaches: both sides, and a gap that long tails need more of.
# The grid reaches so many times as far as the far tail. Toward the utmost one, it stops at so many interval ends.
_PAST_FAR_TAIL, _MOST_INTERVAL_ENDS = 1.5, 12
_TOO_COARSE = 8  # Times the wanted width of a cell.


class Summand(NamedTuple):
    """A standardised distribution times a signed scale."""

    distribution: Distribution
    scale: float

    def cdf(self, x: Array) -> Array:
        below = self.distribution.cdf(x / self.scale)
        return below if self.scale > 0 else 1 - below

    def quantile(self, p: Array) -> Array:
        return self.scale * self.distribution.quantile(p if self.scale > 0 else 1 - p)


class Lattice(NamedTuple):
    """`below` is the probability below each of the `edges`."""

    edges: Array
    below: Array

    def cdf(self, x: Array) -> Array:
        return np.interp(x, self.edges, self.below, 0.0, 1.0).clip(0, 1)

    def quantile(self, p: Array) -> Array:
        return np.interp(p, self.below, self.edges)

    def interval(self, probability: float) -> Interval:
        low, high = self.quantile(np.array([1 - probability, 1 + probability]) / 2).tolist()
        return low, high


class SumDistribution(NamedTuple):
    """`interval` has equal tails. `is_coarse` says that it may be wrong by more than 1e-4."""

    cdf: Callable[[Array], Array]
    quantile: Callable[[Array], Array]
    interval: Interval
    is_coarse: bool = False


def _joint_reach(terms: list[Summand], tail: float) -> float:
    """How far unbounded terms reach together, but for the probability `tail` on either side.

    Below 2 dof their scales add more nearly in line than in quadrature, as those of stable distributions do.
    """
    order = min([2, *(term.distribution.dof for term in terms if isinstance(term.distribution, Student))])
    ends = np.array([tail, 1 - tail])
    reaches = {each: float(np.abs(each.quantile(ends)).max()) for each in {term.distribution for term in terms}}
    return sum((abs(term.scale) * reaches[term.distribution]) ** order for term in terms) ** (1 / order)


class _Extent(NamedTuple):
    """How far the sum reaches, and the period of its grid, which leaves room so that the ends do not wrap around."""

    reach: float
    period: float


def _extent(terms: list[Summand], normal: float, tail: float) -> _Extent:
    """The reaches of the bounded, the normal and the long-tailed terms, added in line."""
    bounded = [(abs(scale), width) for distribution, scale in terms if (width := distribution.half_width)]
    in_line = sum(scale * width for scale, width in bounded)
    reach = min(in_line, _SIGMAS * math.hypot(*(scale for scale, _ in bounded))) + _SIGMAS * normal
    heavy = [term for term in terms if term.distribution is not NORMAL and not term.distribution.half_width]
    if not heavy:
        return _Extent(reach, _PERIOD * reach)
    # A tail is folded onto the end of its grid, which harms only where two such jumps cancel. The second term keeps
    # the far tails good enough for a probability of conformance.
    near, far, utmost = (_joint_reach(heavy, tail * part) for part in (1, _FAR_TAIL, _UTMOST_TAIL))
    reach += max(_PAST_FAR_TAIL * far, min(utmost, _MOST_INTERVAL_ENDS * near))
    return _Extent(reach, _PERIOD_WITH_TAILS * reach)


def _cell_masses(term: Summand, reach: float, step: float, size: int) -> Array:
    """The probability of a term in each cell, with the cell of 0 first. The outermost cells take the tails."""
    distribution, scale = term
    if distribution.half_width:
        reach = min(abs(scale) * distribution.half_width, reach)
    half = min(math.ceil(reach / step) + 1, size // 2 - 1)
    if isinstance(distribution, TwoPoint):  # Each point is shared by the two cells beside it, which keeps its place.
        masses = np.maximum(1 - np.abs(np.abs(np.arange(-half, half + 1)) - abs(scale) / step), 0) / 2
        masses[half] *= 2  # The cell of 0 lies beside both.
    else:
        edges = (np.arange(-half, half) + 0.5) * (step / abs(scale))
        if isinstance(distribution, _SYMMETRIC):
            left = distribution.cdf(edges[:half])
            below = np.concatenate([[0.0], left, 1 - left[::-1], [1.0]])
        else:
            below = np.concatenate([[0.0], distribution.cdf(edges), [1.0]])
        masses = below[1:] - below[:-1]
    if scale < 0:
        masses = masses[::-1]
    return np.concatenate([masses[half:], np.zeros(size - len(masses)), masses[:half]])


def _grid(others: Counter[Summand], normal: float, extent: _Extent, size: int) -> Lattice:
    """The sum of a normal term with this standard deviation and the others, on `size` cells."""
    step = extent.period / size
    frequencies = 2 * math.pi * np.fft.rfftfreq(size, step)
    normal_variance = normal**2
    spectrum = np.ones(len(frequencies), dtype=complex)
    for term, count in others.items():
        if term.distribution.half_width and abs(term.scale) < step / 2:
            normal_variance += count * term.scale * term.scale  # Within a cell, only its variance matters.
        else:
            own = np.fft.rfft(_cell_masses(term, extent.reach, step, size))
            spectrum *= own if count == 1 else own**count
    # A normal term narrower than a cell would ring, and changes nothing at this resolution.
    if normal_variance > step * step / 4:
        spectrum *= np.exp(-0.5 * normal_variance * frequencies**2)
    masses = np.fft.fftshift(np.fft.irfft(spectrum, size))
    edges = (np.arange(size) - size // 2 + 0.5) * step
    return Lattice(edges, np.maximum.accumulate(np.cumsum(masses) - masses[0] / 2))


def _wanted_step(terms: list[Summand], half_width: float, tail: float) -> float:
    """The width of a cell for an interval that is right to 1e-4. The rule is empirical."""
    # An end far out in a tail may lie near a sharp edge.
    cells = max(_SMOOTH_CELLS * (_USUAL_TAIL / tail) ** 0.25, _CELLS_A_TERM * len(terms) ** 0.5)
    smooth = math.hypot(*(term.scale for term in terms if not isinstance(term.distribution, _SHARP)))
    if smooth <= _LEAST_SMOOTHING * half_width:
        cells = max(cells, _SHARP_CELLS_A_TERM * len(terms) ** 0.5)
    return half_width / cells


def _on_grid(terms: list[Summand], probability: float) -> SumDistribution:
    """A first grid finds the interval roughly, and up to three finer ones are sized to it."""
    tail = min((1 - probability) / 2, _USUAL_TAIL)
    normal = math.hypot(*(term.scale for term in terms if term.distribution is NORMAL))
    others = Counter(term for term in terms if term.distribution is not NORMAL)
    extent = _extent(terms, normal, tail)
    size = _PILOT_CELLS
    grid = _grid(others, normal, extent, size)
    for _ in range(3):
        low, high = grid.interval(probability)
        wanted = _wanted_step(terms, max((high - low) / 2, extent.period / size), tail)
        is_fine = size >= _FEWEST_CELLS and extent.period / size <= 1.01 * wanted
        if is_fine or size == _MOST_CELLS:
            break
        size = min(max(1 << math.ceil(math.log2(extent.period / wanted)), _FEWEST_CELLS), _MOST_CELLS)
        grid = _grid(others, normal, extent, size)
    is_coarse = extent.period / size > _TOO_COARSE * wanted
    return SumDistribution(grid.cdf, grid.quantile, grid.interval(probability), is_coarse)


def _of_one_term(term: Summand, probability: float) -> SumDistribution:
    distribution, scale = term
    low, high = sorted((distribution.from_normal(np.array([-1.0, 1.0]) * normal_factor(probability)) * scale).tolist())
    return SumDistribution(term.cdf, term.quantile, (low, high))


def sum_distribution(terms: list[Summand], probability: float) -> SumDistribution:
    """The distribution of a sum of terms whose scales are at most 1. No terms at all count as a standard normal one."""
    if all(term.distribution is NORMAL for term in terms):
        terms = [Summand(NORMAL, math.hypot(*(term.scale for term in terms)) or 1.0)]
    found = _of_one_term(terms[0], probability) if len(terms) == 1 else _on_grid(terms, probability)
    if not all(isinstance(term.distribution, _SYMMETRIC) for term in terms):
        return found
    low, high = found.interval
    return found._replace(interval=((low - high) / 2, (high - low) / 2))  # The sum is symmetric, to the last digit.
