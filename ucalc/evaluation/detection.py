"""The decision threshold, the detection limit and the best estimate of ISO 11929.

ũ(ỹ) is the u that the budget gives where its gross input is moved until the output is ỹ. Results are taken to be
normal with that standard deviation, whatever the method and its degrees of freedom.
"""

import math
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from ucalc.diagnostics import BudgetError, Diagnostic, error, quoted, warning
from ucalc.evaluation.detection_doubts import detection_doubts
from ucalc.evaluation.job import Job
from ucalc.evaluation.response import ROOT_TOLERANCE, Response, walk, zero_of
from ucalc.methods.basis import MonteCarloBasis
from ucalc.methods.figures import Figures
from ucalc.methods.method import Run
from ucalc.model.measurement import DetectionTask, Measurement, Output
from ucalc.model.overrides import Point
from ucalc.statistics.crossing import Sample, crossing
from ucalc.statistics.student import one_sided_factor
from ucalc.statistics.truncated import BestEstimate, best_estimate

# A limit is looked for up to so many times the measured figures. With a threshold of 0, it is from so small a part.
_FARTHEST, _NEAREST = 1e6, 1e-9
_JUST_PAST = 0.01  # Times u: how far past 0 the output must be negative.
_UNCLIPPED = "the output must be free to go below 0: remove any `max`, `abs` or `if` that keeps it from that"


class NoLimit(NamedTuple):
    """Up to the value `highest`, ũ was never less than the part `least_relative` of the value."""

    highest: float
    least_relative: float


class Detection(NamedTuple):
    task: DetectionTask
    threshold: float
    limit_or_reason: float | NoLimit
    detected: bool
    best: BestEstimate

    @property
    def limit(self) -> float | None:
        return None if isinstance(self.limit_or_reason, NoLimit) else self.limit_or_reason


class _Blank(NamedTuple):
    """Where the output is 0: the gross input `x`, the slope by it, the model's value but for rounding, and ũ(0)."""

    measurement: Measurement
    x: float
    slope: float
    y: float
    u: float


def _limit(response: Response, blank: _Blank, threshold: float, z: float, size: float) -> float | NoLimit:
    """The least positive root of y# = y* + z·ũ(y#). `size` is that of the measured figures."""

    @cache
    def result(x: float) -> tuple[float, float]:
        with suppress(BudgetError):
            y, u = response.result_of(response.measurement(x))
            if math.isfinite(u):
                return y, u
        return math.nan, math.nan

    def margin(x: float) -> float:
        y, u = result(x)
        return y - threshold - z * u

    zero = blank.x
    before, reached = Sample(zero, blank.y - threshold - z * blank.u), NoLimit(0.0, math.inf)
    for x, y in walk(lambda x: result(x)[0], Sample(zero, 0.0), (threshold or _NEAREST * size) / blank.slope):
        sample = Sample(x, margin(x))
        if sample.holds and before.holds:  # ũ is 0 at 0, and grows more slowly than the value.
            return 0.0
        if sample.holds:
            return result(crossing(margin, before, sample, ROOT_TOLERANCE * abs(x - zero)))[0]
        before, reached = sample, NoLimit(y, min(reached.least_relative, result(x)[1] / y))
        if y > _FARTHEST * max(size, threshold):
            break
    return reached


def _blank(response: Response, task: DetectionTask, measured: Measurement, u: float) -> _Blank:
    name, gross = quoted(response.output.name), quoted(task.gross)
    slope = response.slope_of(measured)
    if not slope:
        message = f"{name} does not change with {gross} at its value"
        raise error("invalid-value", message, f"name the input that carries the signal; {_UNCLIPPED}", task.at)
    zero = zero_of(response, measured, slope)
    if zero is None:
        advice = "make all of the signal one input, and subtract any blank in the model; the output must pass through 0"
        raise error("invalid-value", f"no value of {gross} is found at which {name} is 0", advice, task.at)
    if response.value(zero - _JUST_PAST * (u or 1.0) / slope) >= 0:
        raise error("invalid-value", f"{name} stops at 0 as {gross} is moved", _UNCLIPPED, task.at)
    measurement = response.measurement(zero)
    try:
        return _Blank(measurement, zero, response.slope_of(measurement) or slope, *response.result_of(measurement))
    except BudgetError as fault:
        where = f"with {gross} moved to {zero:.6g}, where {name} is 0"
        raise BudgetError(replace(each, message=f"{where}: {each.message}") for each in fault.diagnostics) from None


def _steady(run: Run, figures: Figures) -> Run:
    """The same trials at every value make ũ a smooth function."""
    if not isinstance(figures.basis, MonteCarloBasis):
        return run
    return Run(run.options.model_copy(update={"trials": figures.basis.trials}), threads=run.threads)


def _no_uncertainty(figures: Figures, task: DetectionTask) -> Diagnostic:
    message = f"`{figures.method}` gives {quoted(figures.output)} no standard uncertainty, so detection is not decided"
    return warning("detection", message, "use a method that gives one, such as `gum`", task.at)


def detect(
    job: Job, run: Run, point: Point, measurement: Measurement, output: Output, figures: Figures
) -> tuple[Detection | None, list[Diagnostic]]:
    """The threshold is y* = z(1 − α)·ũ(0), and an effect is detected where the estimate is above it."""
    task = measurement.demands_on(output).detection
    if task is None:
        return None, []
    name, u = quoted(output.name), figures.standard_uncertainty
    if not output.has_value:
        raise error("invalid-value", f"{name} has no value to detect", "give it its `value`", task.at)
    if u is None:
        return None, [_no_uncertainty(figures, task)]
    response = Response(
        job=job, run=_steady(run, figures), point=point, output=output, gross=task.gross, slot=task.slot
    )
    blank = _blank(response, task, measurement, u)
    threshold = one_sided_factor(task.alpha) * blank.u
    if math.isnan(threshold):
        return None, [_no_uncertainty(figures, task)]
    warnings = detection_doubts(figures, measurement, blank.measurement, task, threshold)
    size = max(abs(figures.estimate), u) or abs(blank.slope)
    limit = _limit(response, blank, threshold, one_sided_factor(task.beta), size)
    best = best_estimate(figures.estimate, u, task.gamma)
    return Detection(task, threshold, limit, figures.estimate > threshold, best), warnings
