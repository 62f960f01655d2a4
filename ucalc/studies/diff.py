"""Two or more evaluations side by side."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from ucalc.diagnostics import Diagnostic, error, quoted
from ucalc.evaluation.results import BudgetEvaluation, OutputResult
from ucalc.studies.row_changes import RowChange, row_changes
from ucalc.text import Place, Text, whole
from ucalc.units.numbers import parse_fraction
from ucalc.units.unit import Unit, convert

_SUM_NOISE = 1e-9  # The part of U that the sum of many rows' effects may miss its change by.
# A change that is on the limit of `--fail-over` on paper may pass it by this part of U, and so many floats.
_LIMIT_NOISE, _LIMIT_STEPS = 1e-12, 4


class Difference(NamedTuple):
    """A later side's result against the first side's. `after` is in the unit of `before`; either may be missing."""

    side: int
    output: str
    point: str | None
    before: OutputResult | None
    after: OutputResult | None
    estimate_change: float | None = None
    expanded_ratio: float | None = None
    rows: tuple[RowChange, ...] = ()
    # The change of U that no row accounts for: that of the coverage factor or the method.
    other_effect: float | None = None


class Diff(NamedTuple):
    """`by_method` says that the sides are one budget under several methods. `first` is the side compared with."""

    sides: list[BudgetEvaluation]
    by_method: bool
    first: int
    differences: list[Difference]
    diagnostics: list[Diagnostic]


def read_part(text: Text) -> float:
    """The limit of `--fail-over`. A bare 5 is refused, since it would be 500 %."""
    part = parse_fraction(whole(text))
    if part < 0 or (part >= 1 and "%" not in text):
        raise error(
            "invalid-value", f"{quoted(text)} is not clearly a percentage of U", "write a percentage: `5 %`", text
        )
    return part


def _in_unit(result: OutputResult, unit: Unit, file: str) -> OutputResult:
    figures = result.figures
    if figures.unit.symbol == unit.symbol:
        return result
    if (figures.unit.dimension, figures.unit.scale) != (unit.dimension, unit.scale):
        message = f"{quoted(figures.output)} is {figures.unit.phrase} here, and {unit.phrase} on the first side"
        raise error("dimension", message, "compare results of the same kind", Place(file))

    def converted(value: Any) -> Any:
        return None if value is None else convert(value, figures.unit, unit)

    rows = [
        row._replace(sensitivity=converted(row.sensitivity), contribution=converted(row.contribution))
        for row in figures.rows
    ]
    moved = figures._replace(
        unit=unit,
        estimate=converted(figures.estimate),
        standard_uncertainty=converted(figures.standard_uncertainty),
        expanded_uncertainty=converted(figures.expanded_uncertainty),
        interval=figures.interval and (converted(figures.interval[0]), converted(figures.interval[1])),
        rows=tuple(rows),
    )
    assessment = result.assessment._replace(stated_uncertainty=converted(result.assessment.stated_uncertainty))
    return result._replace(figures=moved, assessment=assessment)


def _ratio(start: float, end: float) -> float | None:
    if start:
        return end / start
    return None if end else 1.0


def _difference(side: int, before: OutputResult, after: OutputResult) -> Difference:
    rows = row_changes(before.figures, after.figures)
    start, end = before.figures.expanded_uncertainty, after.figures.expanded_uncertainty
    ratio = other_effect = None
    if start is not None and end is not None:
        ratio = _ratio(start, end)
        rest = end - start - sum(row.effect or 0.0 for row in rows)
        other_effect = rest if abs(rest) > _SUM_NOISE * max(start, end) else 0.0
    return Difference(
        side=side,
        output=before.figures.output,
        point=before.point,
        before=before,
        after=after,
        estimate_change=after.figures.estimate - before.figures.estimate,
        expanded_ratio=ratio,
        rows=rows,
        other_effect=other_effect,
    )


def by_point_and_output(evaluation: BudgetEvaluation) -> dict[tuple[str | None, str], OutputResult]:
    return {(result.point, result.figures.output): result for result in evaluation.results}


def _differences(first: BudgetEvaluation, other: BudgetEvaluation, side: int) -> Iterator[Difference]:
    old, new = by_point_and_output(first), by_point_and_output(other)
    if len(old) == len(new) == 1:  # Two single results are compared whatever their names.
        new = dict(zip(old, new.values(), strict=True))
    for point, output in old | new:
        before, after = old.get((point, output)), new.get((point, output))
        if before and after:
            yield _difference(side, before, _in_unit(after, before.figures.unit, other.file))
        else:
            yield Difference(side, output, point, before, after)


def _excess(difference: Difference, part: float) -> str | None:
    """How a difference exceeds this part of the first U, in either direction. A result that is added never does."""
    if difference.before is None:
        return None
    if difference.after is None:
        return "is gone"
    before, after = difference.before.figures, difference.after.figures
    start, end = before.expanded_uncertainty, after.expanded_uncertainty
    if start is None or end is None:
        return "has no U to compare"
    limit = part * start + _LIMIT_NOISE * start + _LIMIT_STEPS * math.ulp(before.estimate)
    for what, change in (("U changes", end - start), ("the estimate moves", after.estimate - before.estimate)):
        if abs(change) > limit:
            size = f"{100 * abs(change) / start:.3g} % of the first U" if start else f"{abs(change):.3g} {before.unit}"
            return f"differs: {what} by {size}"
    return None


def _failures(difference: Difference, side: BudgetEvaluation, by_method: bool, part: float) -> tuple[Diagnostic, ...]:
    excess = _excess(difference, part)
    if excess is None:
        return ()
    name = quoted(difference.output)
    if difference.point:
        name += f" at the point {difference.point}"
    if by_method:
        name += f" by {side.method}"
    advice = f"`--fail-over` allows {100 * part:g} %; if the change is meant, save a new result to compare with"
    return error("requirement", f"{name} {excess}", advice, Place(side.file)).diagnostics


def compare(sides: list[BudgetEvaluation], by_method: bool, fail_over: float | None) -> Diff:
    """Sides that are invalid take no part; the first valid one is the one compared with."""
    first, *others = [index for index, side in enumerate(sides) if side.status != "invalid"] or [0]
    judged = list(sides)
    differences = []
    diagnostics: list[Diagnostic] = []
    for index in others:
        for difference in _differences(sides[first], sides[index], index):
            differences.append(difference)
            if fail_over is not None and (failures := _failures(difference, sides[index], by_method, fail_over)):
                diagnostics += failures
                judged[index] = sides[index]._replace(status="failed")
    return Diff(judged, by_method, first, differences, diagnostics)
