"""U across a range, and the capability formulas that nowhere understate it."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ucalc.diagnostics import BudgetError, error
from ucalc.evaluation.evaluate import evaluate_job
from ucalc.evaluation.intervals import coverage_intervals
from ucalc.evaluation.job import Job
from ucalc.evaluation.results import BudgetEvaluation
from ucalc.evaluation.weights import settle
from ucalc.methods.figures import Figures
from ucalc.methods.method import Run
from ucalc.model.inputs.converter import Converter
from ucalc.model.overrides import Moved, Override, Point
from ucalc.model.points import targets_of
from ucalc.studies.capability import POWERS, Formula, hidden_excess, least_formula
from ucalc.studies.differences import check_both_sides
from ucalc.studies.ranges import Range, read_range, with_overrides
from ucalc.text import whole
from ucalc.units.numbers import Quantity
from ucalc.units.unit import Unit, with_unit

# Between few steps, U is also held against the formulas at about so many further values, or fewer if each is slow.
_CHECKS, _SLOW_CHECKS = 200, 40
# Gaps in which U might pass a formula are then halved: so many at a time, so many times over.
_GAPS_A_ROUND, _ROUNDS = 24, 24
_HALVINGS_TO_ZERO = 30  # A wide range is a billion times the size at which its constant rows cease to matter, at most.
_ZERO_NOISE = 1e-13  # A step this near 0, as a part of the range, is the 0 that the range passes through.


_Tried = dict[float, list[float]]
"""The U of each output, by the value at which it was found."""


class Capability(NamedTuple):
    output: str
    unit: Unit
    results: list[Figures]
    linear: Formula
    quadrature: Formula


class Sweep(NamedTuple):
    """`between` says that the formulas were held against U between the `values` too."""

    evaluation: BudgetEvaluation
    name: str
    unit: Unit
    values: list[float]
    log: bool
    between: bool
    capabilities: list[Capability]


def _values(start: float, end: float, count: int, log: bool) -> list[float]:
    """Evenly spaced values, without the last digits of binary arithmetic."""
    inner = (np.geomspace if log else np.linspace)(start, end, count)[1:-1].tolist()
    noise = 0 if log else _ZERO_NOISE * max(abs(start), abs(end))
    return [start, *(0.0 if abs(value) < noise else float(f"{value:.14g}") for value in inner), end]


def _toward_zero(grid: list[float]) -> list[float]:
    """Values that halve toward 0 inside the range, where an even grid is too coarse for what U does, and 0 itself."""
    low, high, width = min(grid), max(grid), abs(grid[1] - grid[0])
    sizes = (width * 0.5 ** np.arange(_HALVINGS_TO_ZERO)).tolist()
    return [value for value in (0.0, *sizes, *(-size for size in sizes)) if low < value < high]


def _tried_between(
    job: Job, steps: list[float], log: bool, found: _Tried, at: Callable[[float], list[float]]
) -> _Tried:
    """U at the steps, on a finer grid, and wherever it might still pass a formula."""
    is_quick = job.method.expand and not job.model.chain.systems
    parts = math.ceil((_CHECKS if is_quick else _SLOW_CHECKS) / len(steps))
    grid = _values(steps[0], steps[-1], (len(steps) - 1) * parts + 1, log)
    found = found | {value: at(value) for index, value in enumerate(grid) if index % parts}
    wanted = [] if log else _toward_zero(grid)
    for _ in range(_ROUNDS):
        for value in set(wanted) - found.keys():
            with suppress(BudgetError):  # The model may have no value at 0, which the user did not ask for.
                found[value] = at(value)
        values = np.array(sorted(found))
        columns = np.array([found[value] for value in values.tolist()]).T
        excess = np.max([hidden_excess(values, each, np.array(steps), p) for each in columns for p in POWERS], axis=0)
        worst = np.argsort(-excess, kind="stable")[: min(np.count_nonzero(excess), _GAPS_A_ROUND)]
        wanted = ((values[worst] + values[worst + 1]) / 2).tolist()
        if not wanted:
            break
    return found


def _expanded_at(job: Job, run: Run, point: Point) -> list[float]:
    measurement, _ = settle(job.measurement(point), job.method, run)
    return coverage_intervals(job.method, measurement, run).expanded.tolist()


def _plain_range(job: Job, varied: Override, log: bool, may_stand: bool) -> Range:
    over = read_range(job, varied, may_stand=may_stand)
    if over.base:
        raise error(
            "invalid-value", f"a sweep takes no `{over.base.strip()}`", "write its ends as plain values", over.text
        )
    if log and over.start != over.end and min(over.start, over.end) <= 0 <= max(over.start, over.end):
        advice = "move an end, or drop `--log`"
        raise error("invalid-value", "a logarithmic sweep cannot reach or pass 0", advice, over.text)
    return over


def _along(over: Range, lead: Range, value: float, log: bool) -> float:
    """The value that lies as far along a range as `value` does along the `lead`."""
    if over is lead:
        return value
    if over.start == over.end:
        return over.start
    if log:
        found = over.start * (over.end / over.start) ** math.log(value / lead.start, lead.end / lead.start)
    else:
        found = over.start + (over.end - over.start) * (value - lead.start) / (lead.end - lead.start)
    return 0.0 if abs(found) < _ZERO_NOISE * abs(over.end - over.start) and not log else float(f"{found:.14g}")


def _point_at(job: Job, ranges: list[Range], log: bool, value: float) -> Point:
    """An input whose value comes from readings or limits takes them along."""
    overrides, moved = [], []
    for over in ranges:
        own, given = _along(over, ranges[0], value, log), job.model.chain.top.inputs.get(over.key)
        if (
            given
            and given.spec.value is None
            and given.total is None
            and not job.model.spec.rows
            and not given.estimate.is_missing
        ):
            converter = Converter(over.key, given.estimate.unit)
            moved.append(Moved(over.key, converter.quantity(Quantity(own, over.unit, whole(over.text)))))
        else:
            overrides.append(over.override(own))
    return Point(with_unit(f"{value:.12g}", ranges[0].unit), tuple(overrides), tuple(moved))


def sweep(job: Job, varied: Sequence[Override], steps: int, log: bool) -> Sweep:
    """All that is `varied` moves together. The first is the x of the formulas."""
    ranges = [_plain_range(job, each, log, may_stand=each is not varied[0]) for each in varied]
    key, _, start, end, unit, _ = ranges[0]
    moving = targets_of(job.model.spec, varied)
    if len(moving) < len(varied):
        raise error("duplicate-key", "`--vary` names one quantity twice", "keep one range for it", varied[-1][0])
    for over in ranges:
        job = with_overrides(job, over.key)
    point_at = partial(_point_at, job, ranges, log)

    values = _values(start, end, steps, log)
    job = replace(job, points=[point_at(value) for value in values])
    evaluation = evaluate_job(job)
    for over in ranges:
        check_both_sides(job, over.key, [job.points[0], job.points[-1]], moving)
    job = job.under(evaluation.method)
    at_steps = [result.figures for result in evaluation.results]
    if at_steps[0].expanded_uncertainty is None:
        raise error("invalid-value", f"`{job.method.name}` gives no U to sweep", "choose another method", key)

    outputs, run = job.model.outputs, job.run(job.method)
    expanded = np.array([each.expanded_uncertainty for each in at_steps]).reshape(steps, len(outputs)).tolist()
    tried = dict(zip(values, expanded, strict=True))
    if not job.method.draws:  # Trials would be too slow, and their noise would only push the formulas up.
        tried = _tried_between(job, values, log, tried, lambda value: _expanded_at(job, run, point_at(value)))
    x, x_of_steps = np.abs(list(tried)), np.abs(values)
    capabilities = [
        Capability(
            output=output.name,
            unit=output.unit,
            results=at_steps[position :: len(outputs)],
            linear=least_formula(x, column, x_of_steps, power=1),
            quadrature=least_formula(x, column, x_of_steps, power=2),
        )
        for position, (output, column) in enumerate(zip(outputs, np.array(list(tried.values())).T, strict=True))
    ]
    return Sweep(
        evaluation=evaluation,
        name=str(key),
        unit=unit,
        values=values,
        log=log,
        between=not job.method.draws,
        capabilities=capabilities,
    )
