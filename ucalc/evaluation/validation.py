"""Whether Monte Carlo confirms a method's interval (JCGM 101, section 8).

It does where both ends lie within δ, half a unit in the last digit of u, of those of the trials.
"""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

from ucalc.diagnostics import Diagnostic, error, quoted, warning
from ucalc.methods.figures import Figures
from ucalc.methods.method import Run
from ucalc.methods.sampled.tally import Tally, numerical_tolerance
from ucalc.methods.sampled.trials import run_trials
from ucalc.model.measurement import Measurement, Output
from ucalc.statistics.arrays import Interval

# A stated k beyond the edge of a rectangle claims 100 %, which no finite run can place.
_HIGHEST_PROBABILITY = 0.9999
_FINER = 5  # The trials should place their ends so much better than δ (JCGM 101, 8.2).
_FINEST = 1000  # But never so much better than their own tolerance, as they would have to for a δ of 0.


class Validation(NamedTuple):
    """`coverage` is the share of the trials that the method's interval holds."""

    validated: bool
    d_low: float
    d_high: float
    tolerance: float
    coverage: float
    trials: int
    seed: int


def _distances(first: Interval, second: Interval) -> Interval:
    return abs(first[0] - second[0]), abs(first[1] - second[1])


def _shortfall(tally: Tally, ends: Interval, delta: float, digits: int) -> float:
    """Run to δ/5, or only to the usual tolerance where that already leaves no doubt of the verdict."""
    errors, usual = tally.end_errors(), tally.tolerance(digits)
    by_end = list(zip(_distances(tally.mean_ends(), ends), errors, strict=True))
    surely_beyond = any(distance - 2 * error > delta for distance, error in by_end)
    surely_within = all(distance + 2 * error < delta for distance, error in by_end)
    wanted = max(delta / _FINER, usual / _FINEST)
    if surely_beyond or surely_within:
        wanted = max(wanted, usual)
    return max(errors) / wanted


def validate_interval(
    figures: Figures, output: Output, measurement: Measurement, run: Run
) -> tuple[Validation, list[Diagnostic]]:
    """`run` is that of Monte Carlo. A method with no u is held to the δ of U/2."""
    if figures.interval is None or figures.expanded_uncertainty is None:
        message = f"`{figures.method}` gives {quoted(output.name)} no interval to validate"
        raise error("invalid-value", message, "choose a method that has one, or do not validate", output.at)
    u = figures.expanded_uncertainty / 2 if figures.standard_uncertainty is None else figures.standard_uncertainty
    delta = numerical_tolerance(u, run.options.digits)
    claimed = figures.coverage_probability or measurement.coverage.probability
    coverage = measurement.coverage._replace(probability=claimed if claimed < 1 else _HIGHEST_PROBABILITY)
    alone = replace(measurement.centred(), outputs=(output,), coverage=coverage, demands={})
    shortfall = partial(_shortfall, ends=figures.interval, delta=delta, digits=run.options.digits)
    trials = run_trials(alone, run, [figures.interval], shortfall)
    d_low, d_high = _distances(trials.intervals[0].chosen, figures.interval)
    validation = Validation(
        validated=max(d_low, d_high) <= delta,
        d_low=d_low,
        d_high=d_high,
        tolerance=delta,
        coverage=trials.tallies[0].within_probe(),
        trials=trials.drawn,
        seed=run.options.seed,
    )
    if trials.converged:
        return validation, []
    message = f"after {trials.drawn} trials the validation of {quoted(output.name)} is not conclusive"
    return validation, [warning("not-converged", message, "ask for more `--trials`, or for `auto`", output.at)]
