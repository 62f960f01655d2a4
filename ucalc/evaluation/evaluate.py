"""One budget under one method: all its points, their messages, and the status."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ucalc.diagnostics import BudgetError, Diagnostic, Faults, Refusal, listed, note, refusal
from ucalc.evaluation.job import Job
from ucalc.evaluation.point import PointOutcome, evaluate_point
from ucalc.evaluation.provenance import provenance_of
from ucalc.evaluation.refusals import Refusals
from ucalc.evaluation.results import BudgetEvaluation, Rounding
from ucalc.methods.linearisation import linearise
from ucalc.methods.nonlinearity import MissedUncertainty
from ucalc.model.overrides import Point


class _PointMessage(NamedTuple):
    label: str | None
    diagnostic: Diagnostic


def _at_point(diagnostic: Diagnostic, label: str, others: int) -> Diagnostic:
    where = f"at the point {label}"
    if others:
        where += f" (and likewise at {others} more)"
    return replace(diagnostic, message=f"{where}: {diagnostic.message}")


def _gathered(found: list[_PointMessage], job: Job) -> list[Diagnostic]:
    """Messages with their points named. A warning or a refusal that many points share is given once."""
    kinds: dict[object, dict[str | None, Diagnostic]] = {}
    for label, each in found:
        is_shared = label is not None and (each.level != "error" or isinstance(each, Refusal))
        kind = (type(each), each.code, each.place, each.help) if is_shared else (label, each)
        kinds.setdefault(kind, {}).setdefault(label, each)

    gathered, refusals = [], Refusals(job)
    points = {point.label: point for point in job.points}
    for by_point in kinds.values():
        label, first = next(iter(by_point.items()))
        is_everywhere = len(by_point) == len(points) > 1 and len(set(by_point.values())) == 1
        if isinstance(first, Refusal):
            if first.needs_all_points and len(by_point) < len(points):
                continue
            first = refusals.settled(first, points.get(label, job.points[0]))
            is_everywhere = is_everywhere and first.message.endswith(by_point[label].message)
        elif job.model.allows(first):
            continue
        gathered.append(first if label is None or is_everywhere else _at_point(first, label, len(by_point) - 1))
    return gathered


def _outcomes(job: Job, work: Callable[[Point], PointOutcome]) -> list[PointOutcome]:
    """The errors of all points are raised together, each at the first point that has it."""
    outcomes = []
    faults = Faults()
    seen: set[str] = set()
    for point in job.points:
        try:
            with np.errstate(all="ignore"):
                outcomes.append(work(point))
        except BudgetError as fault:
            fresh = [_PointMessage(point.label, each) for each in fault.diagnostics if each.message not in seen]
            seen.update(each.message for each in fault.diagnostics)
            if fresh:
                faults.add(BudgetError(_gathered(fresh, job)))
    faults.check()
    return outcomes


def _over_points(job: Job, work: Callable[[Point], PointOutcome]) -> BudgetEvaluation:
    model = job.model
    outcomes = _outcomes(job, work)
    provenance = provenance_of(job)
    found = [_PointMessage(None, each) for each in model.warnings()]
    if names := job.left_out():
        message = f"the budget's own points set {listed(names)}, and these do not"
        advice = "add the column; if one value applies at all points, give it by `--set`"
        found.append(_PointMessage(None, refusal("data-file", message, advice, job.settings.points)))
    for point, outcome in zip(job.points, outcomes, strict=True):
        found += [_PointMessage(point.label, each) for each in outcome.diagnostics]
    with np.errstate(all="ignore"):
        diagnostics = tuple(_gathered(found, job))
    Faults(each for each in diagnostics if each.level == "error" and each.code != "requirement").check()
    failing = ("error", "warning") if job.settings.strict else ("error",)
    fits = [
        fit._replace(name=budget.scope.qualified(name))
        for budget in model.chain.budgets
        for name, fit in budget.fits.items()
    ]
    return BudgetEvaluation(
        provenance=provenance,
        status="failed" if any(each.level in failing for each in diagnostics) else "ok",
        method=job.method.name,
        diagnostics=diagnostics,
        rounding=Rounding(model.spec.rounding.digits, model.spec.rounding.mode),
        results=tuple(each for outcome in outcomes for each in outcome.results),
        correlations=tuple(each for outcome in outcomes for each in outcome.correlations),
        input_correlations=tuple(each for outcome in outcomes for each in outcome.input_correlations),
        point_sources=tuple(model.point_sources.items()),
        fits=tuple(fits),
        adjustments=tuple(each for outcome in outcomes for each in outcome.adjustments),
        comparisons=tuple(each for outcome in outcomes for each in outcome.comparisons),
    )


def _under_its_method(job: Job) -> BudgetEvaluation:
    run = job.run(job.method)

    def evaluate(point: Point) -> PointOutcome:
        measurement = job.measurement(point)
        if any(map(job.is_stopped_by, measurement.diagnostics)):
            return PointOutcome(measurement.diagnostics)
        return evaluate_point(job, run, point, measurement)

    return _over_points(job, evaluate)


def _under_higher_order(job: Job) -> BudgetEvaluation:
    """Under `second-order`, or under `monte-carlo` where those terms are not accurate enough either."""
    with suppress(BudgetError):
        evaluation = _under_its_method(job.under("second-order"))
        if all(each.code != "nonlinear" for each in evaluation.diagnostics):
            return evaluation
    return _under_its_method(job.under("monte-carlo"))


def evaluate_job(job: Job) -> BudgetEvaluation:
    """A budget that names no method is evaluated by `gum`, unless first order misses its u."""
    evaluation = _under_its_method(job)
    missed = next((each for each in evaluation.diagnostics if isinstance(each, MissedUncertainty)), None)
    if missed is None or not job.may_change_method:
        return evaluation

    try:
        evaluation = _under_higher_order(job)
    except BudgetError as fault:
        advice = "first order misses u, and `monte-carlo` has no result either: correct what the next error names"
        refused = Diagnostic("error", missed.code, missed.message, advice, missed.place)
        raise BudgetError([refused, *fault.diagnostics]) from None
    message = f"the method is `{evaluation.method}`, since first order misses u: {missed.message}"
    why = note("nonlinear", message, f"write `method: {evaluation.method}` to state that in the file", missed.place)
    return evaluation._replace(diagnostics=(why, *evaluation.diagnostics))


def read_job(job: Job) -> BudgetEvaluation:
    """Find what is wrong with a budget under any method."""
    return _over_points(job, lambda point: PointOutcome(job.measurement(point).diagnostics))


def check_job(job: Job) -> BudgetEvaluation:
    """Read and check only. A method that linearises must also find the model's values and derivatives."""

    def check(point: Point) -> PointOutcome:
        measurement = job.measurement(point)
        if not job.method.draws and not any(map(job.is_stopped_by, measurement.diagnostics)):
            linearise(measurement)
        return PointOutcome(measurement.diagnostics)

    return _over_points(job, check)
