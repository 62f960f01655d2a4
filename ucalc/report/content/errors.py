"""The chart of one output across the points, with U and the tolerance."""

import math
from collections.abc import Sequence
from itertools import pairwise

from ucalc.evaluation.conformity import reaches
from ucalc.evaluation.results import OutputResult
from ucalc.report.content.document import Block, ErrorChart, ErrorPoint, labelled
from ucalc.report.wording.names import label
from ucalc.report.wording.phrases import phrase, symbol
from ucalc.report.wording.stated import uncertainty_unit
from ucalc.units.unit import Unit, convert

_CLOSEST = 0.005  # Points that are nearer than this part of the range would hide each other on an axis to scale.
_LEAST_BAR = 0.002  # With every U below this part of the estimates' range, a chart shows nothing of them.


def _positions(results: Sequence[OutputResult]) -> list[float] | None:
    """Those of the first column, where they keep the points apart."""
    values = [float(result.columns[0].value) for result in results if result.columns]
    if not values or not all(map(math.isfinite, values)):
        return None
    gaps = [second - first for first, second in pairwise(sorted(values))]
    return values if min(gaps) > min(_CLOSEST, 0.5 / len(values)) * sum(gaps) else None


def _nominal(result: OutputResult) -> float:
    conformity = result.assessment.conformity
    return (conformity and conformity.tolerance.nominal) or 0.0


def _point(result: OutputResult, x: float, unit: Unit) -> ErrorPoint:
    figures, conformity = result.figures, result.assessment.conformity
    below, above = reaches(figures, result.assessment.stated_uncertainty)

    def error(value: float) -> float:
        return float(convert(value - _nominal(result), figures.unit, unit))

    lower, upper = conformity.tolerance.limits if conformity else (-math.inf, math.inf)
    return ErrorPoint(
        label=label(result.point),
        x=x,
        value=error(figures.estimate),
        interval=(error(figures.estimate - below), error(figures.estimate + above)),
        limits=(error(lower), error(upper)),
        decision=conformity.decision if conformity else None,
    )


def error_chart(results: Sequence[OutputResult], title: str = "") -> list[Block]:
    """None for a single point, and none where neither U nor a tolerance could be seen."""
    if len(results) < 2 or not all(result.has_value for result in results):
        return []
    first, positions = results[0], _positions(results)
    is_shifted = any(map(_nominal, results))
    unit = uncertainty_unit(first) if is_shifted else first.figures.unit.for_people
    points = [_point(result, x, unit) for result, x in zip(results, positions or range(len(results)), strict=True)]
    span = max(each.value for each in points) - min(each.value for each in points)
    if (
        not first.assessment.conformity
        and max(high - low for low, high in (each.interval for each in points)) <= _LEAST_BAR * span
    ):
        return []
    name = symbol(first.figures.output)
    x_label = labelled(symbol(first.columns[0].name), first.columns[0].unit) if positions else ""
    return [ErrorChart(x_label, labelled(phrase("error of {}", name) if is_shifted else name, unit), points, title)]
