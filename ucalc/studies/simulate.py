"""How often each method's interval covers the true value (Grabe 2001, tables 1 and 2)."""

import math
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ucalc.diagnostics import BudgetError, error, quoted, suggestion
from ucalc.evaluation.evaluate import evaluate_job
from ucalc.evaluation.intervals import CoverageIntervals, coverage_intervals
from ucalc.evaluation.job import Job
from ucalc.evaluation.results import BudgetEvaluation, OutputResult
from ucalc.evaluation.weights import settle
from ucalc.evaluation.workers import FORKS, in_processes
from ucalc.methods.method import Method, Progress, Run
from ucalc.methods.registry import METHODS
from ucalc.methods.sampled.options import DEFAULT_SEED
from ucalc.methods.sampled.sampling import stream
from ucalc.methods.sampled.trials import fewest_trials
from ucalc.model.inputs.converter import Converter
from ucalc.model.measurement import Measurement
from ucalc.model.overrides import Override, Point
from ucalc.schema import fields
from ucalc.statistics.arrays import Array, Interval, finite
from ucalc.studies.diff import by_point_and_output
from ucalc.studies.experiment import Experiment, one_run
from ucalc.studies.sides import under_methods
from ucalc.text import Text, whole
from ucalc.units.numbers import Quantity
from ucalc.units.scales import HOT
from ucalc.units.unit import Unit

USUAL_RUNS = 10_000
SLOW_RUNS = 1000
MOST_RUNS = 10**9
_TRIALS_A_RUN = 10_000
_FEWEST_FOR_PROCESSES = 50  # Fewer slow runs are done before a process has started.
_Z = 1.959963984540054  # The normal factor at 95 %.
# Runs are drawn in blocks of at most so many floats, 64 MB, and of at most so many runs, which stay in the cache.
_MOST_FLOATS, _LARGEST_BLOCK = 8_000_000, 8192
# A bias on its very bound puts the truth on the end of a worst-case interval, give or take this part of U and so many
# floats at the truth.
_END_NOISE, _END_STEPS = 1e-12, 4


class Score(NamedTuple):
    """`claimed` is the method's own coverage probability. `failed` counts the runs in which it gave no interval."""

    output: str
    point: str | None
    method: str
    unit: Unit
    claimed: float | None = None
    fraction: float | None = None
    fraction_interval: Interval | None = None
    mean_expanded: float | None = None
    failed: int = 0
    reason: str | None = None


class Simulation(NamedTuple):
    evaluations: list[BudgetEvaluation]
    runs: int
    seed: int
    biases: list[Override]
    scores: list[Score]


def wilson_interval(hits: int, runs: int) -> Interval:
    """Wilson's 95 % score interval of a binomial fraction. Unlike p ± z·√(p(1 − p)/n), it holds near 0 and 1."""
    centre = (hits + _Z**2 / 2) / (runs + _Z**2)
    reach = _Z * math.sqrt(hits * (runs - hits) / runs + _Z**2 / 4) / (runs + _Z**2)
    return (centre - reach if hits else 0.0), (centre + reach if hits < runs else 1.0)


def _biases(job: Job, measurement: Measurement, stated: list[Override]) -> dict[int, float]:
    rows = {row.name: index for index, row in enumerate(measurement.rows) if row.type == "B"}
    found = {}
    for name, value in stated:
        own = [index for index in rows.values() if measurement.rows[index].input.name == name]
        index = rows.get(name, own[0] if len(own) == 1 else None)
        if index is None:
            advice = suggestion(name, rows, "name a Type B row; a component is named like `x.bias`")
            raise error("unknown-name", f"{quoted(name)} is not a Type B row", advice, name)
        constant = job.model.chain.top.constants.get(str(value))
        if constant and constant.slot is not None and isinstance(value, Text):
            quantity = Quantity(float(measurement.leaves[constant.slot]), constant.unit, whole(value))
        else:
            quantity = fields.quantity(value, job.model.file.own_units)
        found[index] = Converter(name, measurement.rows[index].unit, HOT).quantity(quantity)
    return found


def _is_slow(method: Method, measurement: Measurement) -> bool:
    return method.expand is None or any(system.weighting == "minimize" for system in measurement.systems)


class _RunCounter:
    """Counts the runs of all methods and points for the progress bar."""

    def __init__(self, progress: Progress | None, total: int) -> None:
        self.progress = progress
        self.total = total
        self.done = 0

    def add(self, runs: int) -> None:
        self.done += runs
        if self.progress:
            self.progress(self.done, self.total)


class _Campaign(NamedTuple):
    """What is simulated at every point."""

    methods: list[Method]
    biases: list[Override]
    runs: int
    seed: int


class _Count(NamedTuple):
    """For each output: the runs that cover the truth, the runs with an interval, and the sum of their U."""

    hits: Array
    valid: Array
    sum_of_u: Array


def _own_run(method: Method, run: Run, probability: float, number: int) -> Run:
    """A method that draws gets a seed of its own in each simulated run, and few trials."""
    if not method.draws:
        return run
    trials = run.options.trials or max(_TRIALS_A_RUN, fewest_trials(probability))
    return Run(run.options.model_copy(update={"trials": trials, "seed": run.options.seed + 1 + number}))


def _slow_run(method: Method, run: Run, drawn: Measurement, first: int, index: int) -> Array:
    """The fields of `CoverageIntervals` for one run of a block that begins with the run `first`."""
    own = _own_run(method, run, drawn.coverage.probability, first + index)
    try:
        measurement, _ = settle(one_run(drawn, index), method, own)
        return np.array(coverage_intervals(method, measurement, own))
    except BudgetError:
        return np.full((len(CoverageIntervals._fields), len(drawn.outputs)), np.nan)


def _found_intervals(
    job: Job, method: Method, drawn: Measurement, numbers: range, counter: _RunCounter
) -> CoverageIntervals:
    """The intervals [run, output] that the laboratory would find. They are NaN where the method refuses a run."""
    run, shape = Run(job.run(method).options), (len(numbers), len(drawn.outputs))
    if not _is_slow(method, drawn):
        measurement, _ = settle(drawn, method, run)
        found = coverage_intervals(method, measurement, run)
        counter.add(len(numbers))
        return CoverageIntervals(*(np.broadcast_to(each, shape).copy() for each in found))
    # A compiled model cannot be pickled, so only a forked worker can have it.
    workers = job.settings.threads if FORKS and len(numbers) >= _FEWEST_FOR_PROCESSES else 1
    runs = []
    for each in in_processes(partial(_slow_run, method, run, drawn, numbers[0]), range(len(numbers)), workers):
        runs.append(each)
        counter.add(1)
    return CoverageIntervals(*np.stack(runs, axis=1))


def _count(found: CoverageIntervals, truth: Array) -> _Count:
    slack = _END_NOISE * found.expanded + _END_STEPS * np.spacing(np.abs(truth))
    is_valid = np.isfinite(found.expanded)
    covers = is_valid & (found.low - slack <= truth) & (truth <= found.high + slack)
    return _Count(covers.sum(axis=0), is_valid.sum(axis=0), np.where(is_valid, found.expanded, 0).sum(axis=0))


def _simulate_point(job: Job, point: Point, campaign: _Campaign, counter: _RunCounter) -> dict[str, _Count]:
    """All methods are given the same runs."""
    measurement = job.measurement(point)
    experiment = Experiment(measurement, _biases(job, measurement, campaign.biases))
    totals = {method.name: np.zeros((len(_Count._fields), len(measurement.outputs))) for method in campaign.methods}
    size = min(max(_MOST_FLOATS // experiment.floats_a_run, 2), _LARGEST_BLOCK)
    for block, first in enumerate(range(0, campaign.runs, size)):
        numbers = range(first, min(first + size, campaign.runs))
        drawn = experiment.draw(stream(campaign.seed, block), len(numbers))
        for method in campaign.methods:
            found = _found_intervals(job, method, drawn, numbers, counter)
            totals[method.name] += _count(found, experiment.truth)
    return {name: _Count(*total) for name, total in totals.items()}


def _reason(evaluation: BudgetEvaluation) -> str | None:
    """Why a method cannot be scored."""
    if evaluation.status == "invalid":
        return evaluation.first_error
    return None if all(result.figures.interval for result in evaluation.results) else "no interval"


def _scored(result: OutputResult, count: _Count, position: int, runs: int) -> Score:
    hits, valid, sum_of_u = (float(each[position]) for each in count)
    return Score(
        output=result.figures.output,
        point=result.point,
        method=result.figures.method,
        unit=result.figures.unit,
        claimed=result.figures.coverage_probability,
        fraction=hits / runs,
        fraction_interval=wilson_interval(int(hits), runs),
        mean_expanded=finite(sum_of_u / valid) if valid else None,
        failed=runs - int(valid),
    )


def simulate(job: Job, names: list[str], biases: list[Override], runs: int | None) -> Simulation:
    """The budget itself is evaluated first under each method, which shows whether that method can run."""
    names = names or [str(evaluate_job(job).method) if job.may_change_method else job.method.name]
    evaluations = under_methods(job.model, names, replace(job.settings, progress=None))
    reasons = dict(zip(names, map(_reason, evaluations), strict=True))
    results = dict(zip(names, map(by_point_and_output, evaluations), strict=True))
    methods = [METHODS[name] for name in names if reasons[name] is None]
    is_slow = any(_is_slow(method, job.measurement(job.points[0])) for method in methods)
    runs = runs or (SLOW_RUNS if is_slow else USUAL_RUNS)
    campaign = _Campaign(methods, biases, runs, DEFAULT_SEED if job.settings.seed is None else job.settings.seed)
    counter = _RunCounter(job.settings.progress, runs * len(methods) * len(job.points))
    scores = []
    for point in job.points:
        counts = _simulate_point(job, point, campaign, counter) if methods else {}
        for position, output in enumerate(job.model.outputs):
            for name in names:
                if name in counts:
                    scores.append(_scored(results[name][point.label, output.name], counts[name], position, runs))
                else:
                    scores.append(Score(output.name, point.label, name, output.unit, reason=reasons[name]))
    return Simulation(evaluations, runs, campaign.seed, biases, scores)
