"""One budget under one method: all its points, their messages, and the status."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ucalc.diagnostics import BudgetError, Diagnostic, Faults, listed, warning
from ucalc.evaluation.job import Job
from ucalc.evaluation.point import PointOutcome, evaluate_point
from ucalc.evaluation.provenance import provenance_of
from ucalc.evaluation.results import BudgetEvaluation, Rounding
from ucalc.methods.linearisation import linearise
from ucalc.model.overrides import Point


class _PointMessage(NamedTuple):
    label: str | None
    diagnostic: Diagnostic


def _with_point_named(by_point: dict[str | None, Diagnostic], point_count: int) -> Diagnostic:
    """One message for several points. It names none where it is the very same at all of them."""
    label, first = next(iter(by_point.items()))
    is_everywhere = len(by_point) == point_count > 1 and len(set(by_point.values())) == 1
    if label is None or is_everywhere:
        return first
    where = f"at the point {label}"
    if len(by_point) > 1:
        where += f" (and likewise at {len(by_point) - 1} more)"
    return replace(first, message=f"{where}: {first.message}")


def _gathered(found: list[_PointMessage], point_count: int) -> list[Diagnostic]:
    """Messages with their points named. A warning that many points share is given once."""
    kinds: dict[object, dict[str | None, Diagnostic]] = {}
    for label, each in found:
        is_shared = label is not None and each.level != "error"
        kind = (each.code, each.place, each.help) if is_shared else (label, each)
        kinds.setdefault(kind, {}).setdefault(label, each)
    return [_with_point_named(by_point, point_count) for by_point in kinds.values()]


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
            faults.add(BudgetError(_gathered(fresh, len(job.points))))
    faults.check()
    return outcomes


def _over_points(job: Job, work: Callable[[Point], PointOutcome]) -> BudgetEvaluation:
    model = job.model
    outcomes = _outcomes(job, work)
    provenance = provenance_of(job)
    found = [_PointMessage(None, each) for each in model.warnings()]
    if names := job.left_out():
        message = f"the budget's own points set {listed(names)}, and these do not, so its value in the budget is used"
        advice = "add the column; if one value applies at all points, give it by `--set`"
        found.append(_PointMessage(None, warning("data-file", message, advice, job.settings.points)))
    for point, outcome in zip(job.points, outcomes, strict=True):
        found += [_PointMessage(point.label, each) for each in outcome.diagnostics]
    diagnostics = tuple(each for each in _gathered(found, len(job.points)) if not model.allows(each))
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


def evaluate_job(job: Job) -> BudgetEvaluation:
    return _over_points(job, partial(evaluate_point, job, job.run(job.method)))


def read_job(job: Job) -> BudgetEvaluation:
    """Find what is wrong with a budget under any method."""
    return _over_points(job, lambda point: PointOutcome(job.measurement(point).diagnostics))


def check_job(job: Job) -> BudgetEvaluation:
    """Read and check only. A method that linearises must also find the model's values and derivatives."""

    def check(point: Point) -> PointOutcome:
        measurement = job.measurement(point)
        if not job.method.draws:
            linearise(measurement)
        return PointOutcome(measurement.diagnostics)

    return _over_points(job, check)
