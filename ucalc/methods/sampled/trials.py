"""Running Monte Carlo trials in blocks until there are enough: the adaptive procedure of JCGM 101, 7.9.

Blocks are numbered, each has its own random stream, and the rule to stop is asked only after block counts that
follow from the results. So the outcome does not depend on the threads.
"""

import math
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ucalc.diagnostics import BudgetError, error
from ucalc.expression.program import Step
from ucalc.methods.linearisation import failure_at
from ucalc.methods.method import Run
from ucalc.methods.sampled.deviations import Deviations
from ucalc.methods.sampled.options import MonteCarloOptions
from ucalc.methods.sampled.sampling import Sampler, stream
from ucalc.methods.sampled.tails import lacks_variance
from ucalc.methods.sampled.tally import BlockTally, Intervals, Tally
from ucalc.model.measurement import Measurement
from ucalc.statistics.arrays import Array, Interval

MOST_ADAPTIVE = 10**8
_FEWEST_BLOCKS = 10  # Fewer give too rough a standard error to stop on.
USUAL_BLOCK = 1 << 16  # A few arrays of this length stay in a core's cache.
# With more rows or outputs than these, a block has the least size that JCGM 101 allows. Threads pay from that size on.
_MANY_ROWS, _MANY_OUTPUTS, _SMALL_BLOCK = 200, 64, 10_000
_LARGEST_BLOCK = 2**22
_TRIALS_OUTSIDE = 100  # So many of a block should fall outside the interval (JCGM 101, 7.9.4).
_MOST_KEPT = 115_000_000  # Trials in the tails of all outputs: 920 MB.
_KEPT_A_TAIL = 2.2  # Times 1 − p: that share on either side, and a margin.
_LEAST_VALID = 100  # At least one trial in so many must have a value, even where the others may be dropped.

Shortfall = Callable[[Tally], float]
"""Gives the numerical error of an output over the error that would do."""


class Trials(NamedTuple):
    """A finished run. `fault` is the step at which a dropped trial had no value."""

    sampler: Sampler
    tallies: list[Tally]
    intervals: list[Intervals]
    correlations: Array | None
    drawn: int
    dropped: int
    fault: Step | None
    converged: bool


class _Plan(NamedTuple):
    block: int
    most_trials: int


class _Draws(NamedTuple):
    """The valid trials of a block [output, trial], how many were drawn, and the step at which any failed."""

    results: Array
    drawn: int
    fault: Step | None


class _Block(NamedTuple):
    """`products` are the sums of products of the standardised outputs, where there are several."""

    drawn: int
    dropped: int
    fault: Step | None
    tallies: list[BlockTally]
    products: Array | None


def sampler_for(measurement: Measurement, options: MonteCarloOptions) -> Sampler:
    return Sampler(Deviations(measurement, jcgm_102=options.simultaneous == "jcgm-102"))


def fewest_trials(probability: float) -> int:
    """J = 100/(1 − p) of JCGM 101, 7.9.4."""
    return math.ceil(_TRIALS_OUTSIDE / (1 - probability))


def _plan(sampler: Sampler, options: MonteCarloOptions) -> _Plan:
    """A block has at least the max(J, 10⁴) trials of JCGM 101, 7.9.4, unless ten such exceed the stated trials."""
    outputs, probability = sampler.measurement.outputs, sampler.measurement.coverage.probability
    at = options.at("trials") or outputs[0].at
    is_small = len(sampler.active) <= _MANY_ROWS and len(outputs) <= _MANY_OUTPUTS
    block = max(USUAL_BLOCK if is_small else _SMALL_BLOCK, fewest_trials(probability))
    room = int(_MOST_KEPT / (_KEPT_A_TAIL * (1 - probability) * len(outputs)))
    if options.trials is None:
        blocks = min(MOST_ADAPTIVE, room) // block
        if blocks >= _FEWEST_BLOCKS:
            return _Plan(block, blocks * block)
    elif options.trials * (1 - probability) < 2:
        message = f"{options.trials} trials are too few for this coverage probability"
        raise error("invalid-value", message, f"ask for at least {fewest_trials(probability)}", at)
    elif options.trials <= room:
        return _Plan(min(block, math.ceil(options.trials / _FEWEST_BLOCKS), _LARGEST_BLOCK), options.trials)
    advice = "ask for fewer trials or outputs, or for a coverage probability nearer 95 %"
    raise error("limit", "the trials that this coverage probability needs would not fit in memory", advice, at)


def _outside_domain(measurement: Measurement, fault: Step, failed: int, drawn: int) -> BudgetError:
    share = f"{100 * failed / drawn:.3g} % of the trials ({failed} of {drawn})"
    advice = (
        "give its inputs distributions within its domain, or leave such trials out with "
        "`options: {monte-carlo: {outside_domain: drop}}`"
    )
    message = f"{failure_at(measurement, fault)} in {share}"
    return error("undefined", message, advice, measurement.spans[fault.slot])


def _measured(draws: _Draws, tallies: list[Tally], number: int) -> _Block:
    results, drawn, fault = draws
    if not results.shape[1]:
        return _Block(drawn, dropped=drawn, fault=fault, tallies=[], products=None)
    with np.errstate(all="ignore"):
        measured = [tally.measure(values, number) for tally, values in zip(tallies, results, strict=True)]
        products = np.einsum("ik,jk->ij", results, results) if len(results) > 1 else None
    return _Block(drawn, drawn - results.shape[1], fault, measured, products)


class _Drawer:
    """Draws numbered blocks, on any thread. Each thread has buffers of its own."""

    def __init__(self, sampler: Sampler, options: MonteCarloOptions, plan: _Plan) -> None:
        self.sampler = sampler
        self.options = options
        self.plan = plan
        self._buffers = threading.local()

    def draw(self, number: int) -> _Draws:
        buffers, (block, most_trials) = self._buffers, self.plan
        if not hasattr(buffers, "work"):
            buffers.work = self.sampler.workspace(block)
            buffers.results = np.empty((len(self.sampler.measurement.outputs), block))
        drawn = min(block, most_trials - number * block)
        results = buffers.results[:, :drawn]
        fault = self.sampler.run(stream(self.options.seed, number), buffers.work, results)
        if fault is not None:
            results = results[:, np.isfinite(results).all(axis=0)]
        return _Draws(results, drawn, fault)

    def pilot(self) -> _Draws:
        results, drawn, fault = draws = self.draw(0)
        valid = results.shape[1]
        if fault and (self.options.outside_domain != "drop" or valid < max(drawn / _LEAST_VALID, 2)):
            raise _outside_domain(self.sampler.measurement, fault, drawn - valid, drawn)
        return draws

    def measure(self, tallies: list[Tally], number: int) -> _Block:
        return _measured(self.draw(number), tallies, number)


class _Totals:
    """What the blocks so far come to."""

    def __init__(self, tallies: list[Tally]) -> None:
        self.tallies = tallies
        self.blocks = self.drawn = self.dropped = 0
        self.fault: Step | None = None
        self.products = np.zeros((len(tallies), len(tallies)))

    def add(self, block: _Block) -> None:
        self.blocks += 1
        self.drawn += block.drawn
        self.dropped += block.dropped
        self.fault = self.fault or block.fault
        for tally, measured in zip(self.tallies, block.tallies, strict=False):
            tally.blocks.append(measured)
        if block.products is not None:
            self.products += block.products

    def worst(self, shortfall: Shortfall) -> float:
        with np.errstate(all="ignore"):
            for tally in self.tallies:
                tally.check_variance()
            return max(map(shortfall, self.tallies))

    def correlations(self) -> Array | None:
        """Those of the outputs over all valid trials. They are NaN beside an output that has no variance."""
        if len(self.tallies) < 2:
            return None
        means = np.array([(tally.moments()[0] - tally.centre) / tally.scale for tally in self.tallies])
        covariance = self.products / (self.drawn - self.dropped) - np.outer(means, means)
        with np.errstate(all="ignore"):
            lacking = [tally.lacks_variance for tally in self.tallies]
            deviations = np.where(lacking, np.nan, np.sqrt(np.diag(covariance)))
            return (covariance / np.outer(deviations, deviations)).clip(-1, 1)


def _growth(worst: float, is_adaptive: bool) -> float:
    """By what factor the blocks grow before the next look. The error falls as their root, but is itself uncertain."""
    if not is_adaptive:
        return 8
    return max(1.2, worst * worst) if worst < 2 else 4


@contextmanager
def _mapper(threads: int) -> Iterator[Callable[..., Iterator[Any]]]:
    """`map`, on several threads where there are any."""
    if threads < 2:
        yield map
        return
    from concurrent.futures import ThreadPoolExecutor

    pool = ThreadPoolExecutor(threads)
    try:
        yield pool.map
    finally:
        pool.shutdown(cancel_futures=True)


def run_trials(measurement: Measurement, run: Run, probes: Sequence[Interval | None], shortfall: Shortfall) -> Trials:
    """Run the stated number of trials, or until no shortfall is above 1. `probes` has an entry for each output."""
    options: MonteCarloOptions = run.options
    sampler = sampler_for(measurement, options)
    plan = _plan(sampler, options)
    drawer = _Drawer(sampler, options, plan)
    pilot = drawer.pilot()
    probability, shortest = measurement.coverage.probability, options.interval == "shortest"
    tallies = [
        Tally(
            values,
            probability,
            shortest,
            probe,
            lacks_variance(sampler, output),
            with_spread=measurement.has_population(output),
            with_density=run.in_full,
        )
        for values, probe, output in zip(pilot.results, probes, measurement.outputs, strict=True)
    ]
    totals = _Totals(tallies)
    totals.add(_measured(pilot, tallies, 0))
    is_adaptive = options.trials is None
    most_blocks = math.ceil(plan.most_trials / plan.block)
    wanted = _FEWEST_BLOCKS
    with _mapper(run.threads if plan.block >= _SMALL_BLOCK else 1) as each:
        while True:
            for block in each(partial(drawer.measure, tallies), range(totals.blocks, min(wanted, most_blocks))):
                totals.add(block)
                run.progress(totals.drawn, options.trials)
            if totals.fault and options.outside_domain != "drop":
                raise _outside_domain(measurement, totals.fault, totals.dropped, totals.drawn)
            worst = totals.worst(shortfall)
            if totals.blocks >= most_blocks or (is_adaptive and worst <= 1):
                break
            wanted = math.ceil(totals.blocks * _growth(worst, is_adaptive))
        intervals = [tally.intervals(each) for tally in tallies]
    return Trials(
        sampler=sampler,
        tallies=tallies,
        intervals=intervals,
        correlations=totals.correlations(),
        drawn=totals.drawn,
        dropped=totals.dropped,
        fault=totals.fault,
        converged=worst <= 1,
    )
