"""The propagation of distributions by Monte Carlo (JCGM 101; Kacker, Sommer and Kessel 2007, section 5).

The estimate and u are the mean and the standard deviation of the trials, and U is half the length of their interval.
It needs no linear model, and is only as good as the inputs' distributions.
"""

import numpy as np

from ucalc.diagnostics import Diagnostic, listed, note, quoted, refusal, warning
from ucalc.methods.basis import MonteCarloBasis
from ucalc.methods.covariance import correlated_sums
from ucalc.methods.figures import Figures, ResultRow, RowFigures, result_rows
from ucalc.methods.linearisation import derivatives_of, failure_at
from ucalc.methods.method import Method, Outcome, Run, centred
from ucalc.methods.nonlinearity import noise_in_trials
from ucalc.methods.sampled.contributions import lone_contributions
from ucalc.methods.sampled.options import MonteCarloOptions
from ucalc.methods.sampled.sampling import Sampler
from ucalc.methods.sampled.tails import rows_without_variance
from ucalc.methods.sampled.trials import Trials, run_trials
from ucalc.model.measurement import Measurement, Output
from ucalc.statistics.arrays import Array, finite
from ucalc.statistics.distributions import Student
from ucalc.units.unit import with_unit

_NAME = "monte-carlo"
_SLOW_DOF = 3  # Below this, so much of a t's variance lies far out that no run of trials finds it.


def _rows(
    measurement: Measurement, output: Output, u: float | None, derivatives: Array, contributions: Array
) -> tuple[tuple[ResultRow, ...], float | None]:
    """The lines of the budget, and the share that they leave to interactions."""
    shares = interactions = None
    if u:
        terms = contributions[None] / u
        found = (terms * correlated_sums(measurement, terms))[0]
        if np.isfinite(found.sum()):  # Near a pole, a row alone can spread the output beyond the floats.
            shares, interactions = found, 1 - float(found.sum())
    lines = result_rows(measurement, output, RowFigures(derivatives, contributions, correlations=None, shares=shares))
    as_drawn = (line._replace(distribution=line.row.sampled_distribution.name) for line in lines if line.row)
    return tuple(as_drawn), interactions


def _figures(
    trials: Trials, options: MonteCarloOptions, position: int, derivatives: Array, contributions: Array
) -> Figures:
    measurement = trials.sampler.measurement
    output, tally, intervals = measurement.outputs[position], trials.tallies[position], trials.intervals[position]
    u: float | None
    estimate, u = tally.moments()
    if tally.lacks_variance:
        estimate, u = float(np.mean(tally.medians())), None
    low, high = intervals.chosen
    expanded = (high - low) / 2
    rows, interactions = _rows(measurement, output, u, derivatives, contributions)
    basis = MonteCarloBasis(
        trials=trials.drawn,
        seed=options.seed,
        dropped=trials.dropped,
        symmetric=intervals.symmetric,
        shortest=intervals.shortest,
        states_shortest=tally.use_shortest,
        tolerance=tally.tolerance(options.digits),
        numerical_error=finite(tally.error()),
        interactions=interactions,
        has_variance=not tally.lacks_variance,
    )
    return Figures(
        output=output.name,
        description=output.description,
        unit=output.unit,
        method=_NAME,
        estimate=estimate + 0.0,
        standard_uncertainty=u,
        dof=None,
        coverage_factor=expanded / u if u else None,
        coverage_probability=measurement.coverage.probability,
        expanded_uncertainty=expanded,
        interval=intervals.chosen,
        rows=rows,
        basis=basis,
        conformance=tally.within_probe() if tally.probe else None,
        density=tally.density(),
        spread=tally.spread(estimate, is_exact=u == 0),
    )


def _without_noise(figures: Figures, measurement: Measurement, output: Output) -> Figures:
    """Where every input cancels, as in (0.1·x)/x, the trials differ only by rounding, and the result is exact."""
    u, value = figures.standard_uncertainty, float(measurement.values[output.slot])
    if not u or any(line.sensitivity != 0 and line.standard_uncertainty for line in figures.rows):
        return figures
    if not u <= noise_in_trials(measurement, output):
        return figures
    assert isinstance(figures.basis, MonteCarloBasis)
    point = (value, value)
    return figures._replace(
        estimate=value,
        standard_uncertainty=0.0,
        coverage_factor=None,
        expanded_uncertainty=0.0,
        interval=point,
        rows=tuple(line._replace(contribution=0.0, share=None) for line in figures.rows),
        basis=figures.basis._replace(symmetric=point, shortest=point, numerical_error=0.0, interactions=None),
        density=None,
        spread=figures.spread and figures.spread._replace(scale=0.0),
    )


def _variance_warnings(figures: Figures, output: Output, sampler: Sampler) -> list[Diagnostic]:
    name = quoted(output.name)
    if figures.standard_uncertainty is None:
        why = "u does not settle from block to block"
        advice = "look for a divisor that can come near 0, or an exponential of a mean of few readings"
        if rows := [sampler.measurement.rows[index].name for index in rows_without_variance(sampler, output)]:
            why, advice = (
                f"the t-distribution of {listed(rows)} has at most 2 degrees of freedom",
                "take at least four readings",
            )
        message = f"{name} has no variance, since {why}"
        return [warning("no-variance", message, f"the interval is still valid; for a u, {advice}", output.at)]
    students = [line for line in figures.rows if line.distribution == Student.name and line.contribution]
    if slow := [line.name for line in students if line.dof and line.dof < _SLOW_DOF]:
        message = (
            f"with fewer than 3 degrees of freedom in {listed(slow)}, u of {name} depends on distribution tails that "
            "the trials do not reach, so their u is too small"
        )
        return [
            refusal(
                "not-converged", message, "`--method bayes` gives that u, and `convolution` the interval", output.at
            )
        ]
    return []


def _convergence_messages(figures: Figures, output: Output, options: MonteCarloOptions) -> list[Diagnostic]:
    basis = figures.basis
    assert isinstance(basis, MonteCarloBasis)
    if basis.numerical_error is None or basis.numerical_error <= basis.tolerance:
        return []
    reached, wanted = (with_unit(f"{each:.2g}", output.unit) for each in (basis.numerical_error, basis.tolerance))
    message = f"after {basis.trials} trials {quoted(output.name)} is stable to {reached}, not to {wanted}"
    if options.trials:
        return [note("not-converged", message, "ask for more trials, or for `auto`", output.at)]
    return [warning("not-converged", message, "ask for fewer `digits`, or more `trials`", output.at)]


def _dropped_warnings(measurement: Measurement, trials: Trials) -> list[Diagnostic]:
    if not trials.fault:
        return []
    share = f"{trials.dropped} of {trials.drawn} trials ({100 * trials.dropped / trials.drawn:.3g} %)"
    message = f"{failure_at(measurement, trials.fault)} in {share}, which are left out"
    advice = "the result is valid for inputs within the model's domain only"
    return [warning("dropped-trials", message, advice, measurement.spans[trials.fault.slot])]


def _evaluate(measurement: Measurement, run: Run) -> Outcome:
    options: MonteCarloOptions = run.options
    tolerances = [measurement.limits_of(output) for output in measurement.outputs]
    trials = run_trials(measurement, run, tolerances, lambda tally: tally.error() / tally.tolerance(options.digits))
    derivatives = derivatives_of(measurement)
    contributions = lone_contributions(trials.sampler, derivatives) if run.in_full else np.zeros(derivatives.shape)
    found, diagnostics = [], list(trials.sampler.warnings)
    for position, output in enumerate(measurement.outputs):
        figures = _figures(trials, options, position, derivatives[position], contributions[position])
        figures = _without_noise(figures, measurement, output)
        found.append(figures)
        diagnostics += _variance_warnings(figures, output, trials.sampler)
        diagnostics += _convergence_messages(figures, output, options)
    return Outcome(found, trials.correlations, diagnostics + _dropped_warnings(measurement, trials))


MONTE_CARLO = Method(
    _NAME,
    "Propagation of the distributions through the model itself, by random trials.",
    _evaluate,
    options=MonteCarloOptions,
    prepare=centred,
    draws=True,
)
