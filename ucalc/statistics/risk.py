"""The global risks of a decision on conformity (JCGM 106, 9.5).

With the density g(η) of the items, and the chance P(η) that an item of the value η is accepted, the risk of a false
accept is ∫ g·P outside the tolerance, and that of a false reject is ∫ g·(1 − P) inside it. The error of measurement has
one shape for all items, and its size may follow the item's value.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from ucalc.statistics.arrays import TINY, Array, Interval
from ucalc.statistics.distributions import Distribution
from ucalc.statistics.spread import Spread

# The integrals run over the normal scores of the items, in which every population is smooth, and 1e-16 lies beyond.
_FARTHEST = 8.2
_SCORES = np.array([-_FARTHEST, -5.5, -3.5, -2, -1, 0, 1, 2, 3.5, 5.5, _FARTHEST])
_NODES_A_PIECE = 6  # Gauss-Legendre nodes. With these, the risks are good to 1e-7.


class Population(NamedTuple):
    """The items that come in: the mean and the standard deviation of their true values, and their shape."""

    value: float
    standard: float
    distribution: Distribution

    def within(self, limits: Interval) -> float:
        return Spread(self.distribution.cdf, self.standard, _SCORES).within(_counted_from(self.value, limits))


class SizeByValue(NamedTuple):
    """The u of an item at each of some rising `values`, over that of the measured one. It is linear between them."""

    values: Array
    ratios: Array


class Inspection(NamedTuple):
    """Items are measured, and held against the `limits` of a tolerance. `spread` gives the error of measurement.

    That is the measured item's. Where others have another u, `sizes` says how much.
    """

    population: Population
    limits: Interval
    spread: Spread
    sizes: SizeByValue | None = None

    def ratios(self, values: Array) -> Array:
        """The u of items of these values, over that of the measured one."""
        return np.interp(values, *self.sizes) if self.sizes else np.ones_like(values)

    def scales(self, distances: Array) -> Array:
        """Those of the errors of items that lie so far from the population's value."""
        return np.maximum(self.spread.scale * self.ratios(self.population.value + distances), TINY)


class Risks(NamedTuple):
    """Joint probabilities: each is a share of all items."""

    false_accept: float
    false_reject: float


@cache
def _gauss_legendre() -> tuple[Array, Array]:
    return np.polynomial.legendre.leggauss(_NODES_A_PIECE)


def _counted_from(origin: float, ends: Interval) -> Interval:
    return ends[0] - origin, ends[1] - origin


def _acceptance_chance(values: Array, acceptance: Interval, inspection: Inspection) -> Array:
    """P(η). The measurand is the estimate plus d, so an item is accepted where η − upper ≤ d ≤ η − lower."""
    (lower, upper), spread = acceptance, inspection.spread
    if lower > upper:
        return np.zeros(len(values))
    if not spread.scale:
        return ((lower <= values) & (values <= upper)).astype(np.float64)
    scales = inspection.scales(values)
    above_lower = spread.cdf((values - lower) / scales) if lower > -math.inf else 1.0
    above_upper = spread.cdf((values - upper) / scales) if upper < math.inf else 0.0
    return np.maximum(above_lower - above_upper, 0)


def _items(inspection: Inspection, acceptance: Interval, in_tolerance: bool) -> tuple[Array, Array]:
    """Values, counted from the population's, and the shares of the items inside or outside that they stand for.

    The integral is cut into pieces at the limits, and wherever P(η) is not smooth.
    """
    population, limits, spread, sizes = inspection
    if not population.standard:
        return np.zeros(1), np.array([float(population.within(limits) == in_tolerance)])
    ends = np.array(acceptance)[:, None]
    knots = (ends + inspection.scales(ends) * spread.knots).ravel()
    cuts = np.concatenate(
        [_counted_from(population.value, limits), knots, sizes.values - population.value if sizes else []]
    )
    scores = population.distribution.to_normal(cuts / population.standard)
    edges = np.sort(np.concatenate([_SCORES, scores[np.abs(scores) < _FARTHEST]]))
    starts, stops = edges[:-1], edges[1:]
    is_wanted = (((starts >= scores[0]) & (stops <= scores[1])) == in_tolerance) & (starts < stops)
    starts, halves = starts[is_wanted, None], (stops - starts)[is_wanted, None] / 2
    nodes, weights = _gauss_legendre()
    z = (starts + halves * (1 + nodes)).ravel()
    shares = (halves * weights).ravel() * np.exp(-z * z / 2) / math.sqrt(2 * math.pi)
    return population.standard * population.distribution.from_normal(z), shares


def false_accept(inspection: Inspection, acceptance: Interval) -> float:
    acceptance = _counted_from(inspection.population.value, acceptance)
    values, shares = _items(inspection, acceptance, in_tolerance=False)
    return min(float(shares @ _acceptance_chance(values, acceptance, inspection)), 1.0)


def false_reject(inspection: Inspection, acceptance: Interval) -> float:
    acceptance = _counted_from(inspection.population.value, acceptance)
    values, shares = _items(inspection, acceptance, in_tolerance=True)
    return min(float(shares @ (1 - _acceptance_chance(values, acceptance, inspection))), 1.0)


def risks_of(inspection: Inspection, acceptance: Interval) -> Risks:
    return Risks(false_accept(inspection, acceptance), false_reject(inspection, acceptance))
