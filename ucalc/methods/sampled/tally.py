"""The statistics of one output over blocks of trials. Only its two tails are kept."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ucalc.methods.figures import DENSITY_BINS, Density, density_range
from ucalc.statistics.arrays import Array, Interval
from ucalc.statistics.convolution import Lattice
from ucalc.statistics.spread import KNOT_PROBABILITIES, Spread

# The histogram and the median come from some of the first blocks, unless the median is the estimate.
_EARLY_BLOCKS = 16
# A block of fewer trials gives too rough a u to tell whether u settles.
_FEWEST_TO_JUDGE = 1000
# With a variance, the quartiles of the blocks' u lie within the first ratio, and u of all trials within the second
# of their median.
_QUARTILE_RATIO, _POOLED_RATIO = 1.5, 2
_LEAST_STEPS_A_RANGE = 1000  # A narrower interval than so many floats has no histogram.
_STEPS_BEYOND = 2.0 ** np.arange(-7, 20, 0.5)  # In widths of the pilot block.


def numerical_tolerance(u: float, digits: int) -> float:
    """δ: half a unit in the last of `digits` significant digits of u (JCGM 101, 7.9.2)."""
    if not 0 < u < math.inf:
        return 0.0
    exponent = int(f"{u:.{digits - 1}e}".partition("e")[2])
    return 0.5 * 10.0 ** (exponent - digits + 1)


def _outside(count: int, probability: float) -> int:
    """M − q, with q = ⌊pM + ½⌋: how many intervals [y_(r), y_(r+q)] there are among M trials (JCGM 101, 7.7)."""
    return max(count - math.floor(probability * count + 0.5), 1)


class Intervals(NamedTuple):
    symmetric: Interval
    shortest: Interval
    chosen: Interval


class BlockTally(NamedTuple):
    """`mean` and `squares` are of (y − centre)/scale. `ends` are those of the block's own interval."""

    size: int
    mean: float
    squares: float
    ends: Interval
    low: Array
    high: Array
    within: int
    median: float | None
    histogram: Array | None
    # How many trials lie at or below each of the tally's `levels`.
    below: Array | None


def _tail_thresholds(ordered: Array, probability: float) -> Interval:
    """The values beyond which trials are kept, from the sorted pilot block.

    They lie six standard errors further in than the share 1 − p that the shortest interval can leave on one side.
    """
    count = len(ordered)
    rank = math.ceil((1 - probability) * count + 6 * math.sqrt(probability * (1 - probability) * count) + 10)
    return (float(ordered[rank]), float(ordered[-1 - rank])) if rank < count else (math.inf, -math.inf)


def _histogram_range(ordered: Array, probability: float) -> Interval | None:
    edge = int(len(ordered) * (1 - probability) / 2)
    low, high = float(ordered[edge]), float(ordered[-1 - edge])
    is_resolved = high - low > _LEAST_STEPS_A_RANGE * math.ulp(max(abs(low), abs(high)))
    start, end = density_range(low, high)
    return (start, end) if is_resolved and math.isfinite(end - start) else None


def _levels(ordered: Array) -> Array:
    """Where the distribution function is counted: at quantiles of the pilot block, and ever more widely beyond it.

    Each quantile comes with the float just below it, so that trials that tie stay in their place.
    """
    quantiles = ordered[(KNOT_PROBABILITIES * len(ordered)).astype(np.intp)]
    beyond = (ordered[-1] - ordered[0]) * _STEPS_BEYOND
    return np.unique(np.r_[ordered[0] - beyond, np.nextafter(quantiles, -np.inf), quantiles, ordered[-1] + beyond])


class Tally:
    """`pilot` is the first block, which places the thresholds. `probe` is an interval whose trials are counted.

    `lacks_variance` is None where only the trials can tell. `with_spread` asks for the whole distribution function,
    and `with_density` for a histogram.
    """

    def __init__(
        self,
        pilot: Array,
        probability: float,
        shortest: bool,
        probe: Interval | None,
        lacks_variance: bool | None,
        with_spread: bool = False,
        with_density: bool = True,
    ) -> None:
        self.probability = probability
        self.use_shortest = shortest
        self.probe = probe
        self.lacks_variance = bool(lacks_variance)
        self.may_lack_variance = lacks_variance is None
        self.blocks: list[BlockTally] = []
        ordered = np.sort(pilot)
        self.thresholds = _tail_thresholds(ordered, probability)
        self.range = _histogram_range(ordered, probability) if with_density else None
        self.levels = _levels(ordered) if with_spread else None
        # Sums are taken of (y − centre)/scale, which keeps their digits whatever the size of y.
        self.centre = float(ordered[len(ordered) // 2])
        self.scale = float(max(ordered[-1] - self.centre, self.centre - ordered[0])) or 1.0

    def _filled(self, low: Array, high: Array, wanted: int) -> tuple[Array, Array]:
        """Tails of at least the wanted length. One is short only where trials tie at its threshold."""
        if len(low) < wanted:
            low = np.concatenate([low, np.full(wanted - len(low), self.thresholds[0])])
        if len(high) < wanted:
            high = np.concatenate([np.full(wanted - len(high), self.thresholds[1]), high])
        return low, high

    def _symmetric(self, low: Array, high: Array, count: int) -> Interval:
        """[y_(r), y_(r+q)] with r = ⌊(M − q + 1)/2⌋, which leaves equal tails (JCGM 101, 7.7.2)."""
        wanted = _outside(count, self.probability)
        (low, high), rank = self._filled(low, high, wanted), (wanted + 1) // 2 - 1
        low.partition(rank)
        high.partition(len(high) - wanted + rank)
        return float(low[rank]), float(high[len(high) - wanted + rank])

    def _shortest(self, low: Array, high: Array, count: int, each: Callable[..., Any] = map) -> Interval:
        """The narrowest of all [y_(r), y_(r+q)] (JCGM 101, 7.7.2)."""
        wanted = _outside(count, self.probability)
        low, high = self._filled(low, high, wanted)
        list(each(np.ndarray.sort, (low, high)))
        low, high = low[:wanted], high[len(high) - wanted :]
        least = int((high - low).argmin())
        return float(low[least]), float(high[least])

    def measure(self, values: Array, number: int) -> BlockTally:
        """Tally one block, on any thread. `values` is left standardised."""
        count = len(values)
        low = np.compress(values < self.thresholds[0], values)
        high = np.compress(values > self.thresholds[1], values)
        ends = self._shortest(low, high, count) if self.use_shortest else self._symmetric(low, high, count)
        within = int(np.count_nonzero((values >= self.probe[0]) & (values <= self.probe[1]))) if self.probe else 0
        is_early = number < _EARLY_BLOCKS
        median = histogram = None
        if self.lacks_variance or (is_early and number % 4 == 0):
            median = float(np.median(values))
        if self.range and is_early and number % 2 == 0:
            histogram, _ = np.histogram(values, DENSITY_BINS, self.range)
        below = None if self.levels is None else np.sort(values).searchsorted(self.levels, "right").astype(np.float64)
        values -= self.centre
        values *= 1 / self.scale
        mean = float(values.sum()) / count
        squares = max(float(np.einsum("i,i", values, values)) - count * mean * mean, 0.0)
        return BlockTally(
            size=count,
            mean=mean,
            squares=squares,
            ends=ends,
            low=low,
            high=high,
            within=within,
            median=median,
            histogram=histogram,
            below=below,
        )

    @property
    def count(self) -> int:
        return sum(block.size for block in self.blocks)

    def moments(self) -> tuple[float, float]:
        """The mean and standard deviation of all trials (JCGM 101, 7.6), from the sums within and between blocks."""
        count = self.count
        mean = math.fsum(block.size * block.mean for block in self.blocks) / count
        squares = sum(block.squares + block.size * (block.mean - mean) * (block.mean - mean) for block in self.blocks)
        return self.centre + mean * self.scale, math.sqrt(squares / max(count - 1, 1)) * self.scale

    def _deviations(self) -> Array:
        return np.sqrt([block.squares / max(block.size - 1, 1) for block in self.blocks]) * self.scale

    def check_variance(self) -> None:
        """Where u differs wildly from block to block, a few trials make it, and the distribution has no variance."""
        if self.lacks_variance or not self.may_lack_variance or self.blocks[0].size < _FEWEST_TO_JUDGE:
            return
        first, middle, third = np.quantile(self._deviations(), [0.25, 0.5, 0.75])
        _, pooled = self.moments()
        settles = third <= _QUARTILE_RATIO * first and pooled <= _POOLED_RATIO * middle
        self.lacks_variance = bool(first > 0 and not settles)

    def medians(self) -> list[float]:
        return [block.median for block in self.blocks if block.median is not None]

    def mean_ends(self) -> Interval:
        low, high = np.mean([block.ends for block in self.blocks], axis=0).tolist()
        return low, high

    def end_errors(self) -> list[float]:
        """Twice the standard error of each end. The shortest interval's settle only as the cube root."""
        spread = np.std(np.array([block.ends for block in self.blocks]) - self.centre, axis=0, ddof=1)
        return (2 * spread / len(self.blocks) ** (1 / 3 if self.use_shortest else 1 / 2)).tolist()

    def error(self) -> float:
        """Twice the largest standard error among the estimate, u and both ends (JCGM 101, 7.9.4)."""
        if self.lacks_variance:
            by_block = [np.array(self.medians()) - self.centre]
        else:
            by_block = [np.array([block.mean for block in self.blocks]) * self.scale, self._deviations()]
        errors = [2 * float(each.std(ddof=1)) / math.sqrt(len(each)) for each in by_block if len(each) > 1]
        return max(self.end_errors() + errors)

    def tolerance(self, digits: int) -> float:
        """δ: from u, or without a variance from the interval. It is never finer than the numbers themselves."""
        low, high = self.mean_ends()
        size = (high - low) / 2 if self.lacks_variance else self.moments()[1]
        return max(numerical_tolerance(size, digits), 4 * math.ulp(self.centre))

    def intervals(self, each: Callable[..., Any] = map) -> Intervals:
        """Those of all trials. `each` may sort the two tails at the same time."""
        low = np.concatenate([block.low for block in self.blocks])
        high = np.concatenate([block.high for block in self.blocks])
        shortest = self._shortest(low, high, self.count, each)
        symmetric = self._symmetric(low, high, self.count)
        return Intervals(symmetric, shortest, chosen=shortest if self.use_shortest else symmetric)

    def within_probe(self) -> float:
        return sum(block.within for block in self.blocks) / self.count

    def spread(self, estimate: float, is_exact: bool) -> Spread | None:
        if self.levels is None:
            return None
        below = np.array([block.below for block in self.blocks]).sum(axis=0) / self.count
        knots = self.levels - estimate
        return Spread(Lattice(knots, below).cdf, 0.0 if is_exact else 1.0, knots)

    def density(self) -> Density | None:
        blocks = [block for block in self.blocks if block.histogram is not None]
        if not blocks or not self.range:
            return None
        masses = np.array([block.histogram for block in blocks]).sum(axis=0) / sum(block.size for block in blocks)
        return Density(np.linspace(*self.range, DENSITY_BINS + 1).tolist(), masses.tolist())
