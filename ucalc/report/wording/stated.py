"""The rounded result, in the units in which it is stated."""

import math
from collections.abc import Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from typing import NamedTuple

from ucalc.evaluation.conformity import reaches
from ucalc.evaluation.results import BudgetEvaluation, OutputResult, Rounding
from ucalc.expression.noise import denoised
from ucalc.methods.figures import Figures
from ucalc.report.wording import numbers
from ucalc.report.wording.basis import stated_parts
from ucalc.report.wording.numbers import EMPTY, Cell
from ucalc.report.wording.rounding import (
    distance,
    exact_sum,
    is_round_step,
    round_like,
    round_to_step,
    round_uncertainty,
    round_up_near,
    shifted,
)
from ucalc.statistics.arrays import Interval
from ucalc.units.unit import ONE, Unit, convert, expecting

# An interval is off centre where its two sides differ by over this part of U, and by more than so many floats.
_OFF_CENTRE, _NOISE_STEPS = 0.1, 4
_NOMINAL_PLACES = 4  # The centre of a tolerance counts to so many places beyond the last of U.
_LARGEST_APART = 1000  # A larger U goes along with its estimate to a larger prefix.


class Stated(NamedTuple):
    """`interval` is set where it is clearly off centre, and so has to be printed as an interval.

    `apart` is the uncertainty once more, where it is stated in a unit of its own.
    """

    estimate: Decimal
    uncertainty: Decimal | None
    interval: tuple[Decimal, Decimal] | None
    unit: Unit
    has_value: bool
    apart: tuple[Decimal, Unit] | None = None


def shown_figures(figures: Figures, expected: Unit | None) -> Figures:
    """The figures, to be shown in the unit that their author expects."""
    return figures._replace(unit=expecting(figures.unit, expected)) if expected else figures


def by_output(results: Sequence[OutputResult]) -> dict[str, list[OutputResult]]:
    found: dict[str, list[OutputResult]] = {}
    for result in results:
        found.setdefault(result.figures.output, []).append(result)
    return found


def _units_for_people(results: Sequence[OutputResult]) -> tuple[Unit | None, Unit | None]:
    """Those of one output's estimates and of its U. A million µV are shown in V, and their U stays in µV."""
    first = results[0]
    unit, apart = first.expected_unit or first.figures.unit, first.display.uncertainty_unit
    largest = max(abs(each.figures.estimate) for each in results)
    larger = numbers.unit_for_estimate(convert(largest, first.figures.unit, unit), unit)
    if apart or larger is unit:
        return first.expected_unit, apart
    expanded = max(each.assessment.stated_uncertainty or 0 for each in results)
    return larger, unit if convert(expanded, first.figures.unit, unit) < _LARGEST_APART else None


def for_people(evaluation: BudgetEvaluation) -> BudgetEvaluation:
    units = {output: _units_for_people(results) for output, results in by_output(evaluation.results).items()}
    if not any(expected for expected, _ in units.values()):
        return evaluation
    results = []
    for each in evaluation.results:
        expected, apart = units[each.figures.output]
        display = each.display._replace(uncertainty_unit=apart)
        results.append(each._replace(figures=shown_figures(each.figures, expected), display=display))
    return evaluation._replace(results=tuple(results))


def uncertainty_unit(result: OutputResult) -> Unit:
    return result.display.uncertainty_unit or numbers.of_differences(result.figures.unit.for_people)


def contribution_unit(result: OutputResult) -> Unit:
    """That of the contributions and of u: the one that is asked for U, or else with a prefix that suits them."""
    figures = result.figures
    sizes = (figures.standard_uncertainty, figures.expanded_uncertainty, *(line.contribution for line in figures.rows))
    return result.display.uncertainty_unit or numbers.readable_unit(next(filter(None, sizes), None), figures.unit)


def cmc_governs(result: OutputResult) -> bool:
    assessment = result.assessment
    return (assessment.stated_uncertainty or 0) - assessment.noise.uncertainty > (
        result.figures.expanded_uncertainty or 0
    )


def paper_estimate(result: OutputResult) -> float:
    """The estimate without the noise of binary arithmetic, which must not decide a rounding."""
    return denoised(result.figures.estimate, result.assessment.noise.estimate)


def _is_off_centre(estimate: float, interval: Interval, expanded: float) -> bool:
    below, above = estimate - interval[0], interval[1] - estimate
    return abs(above - below) > _OFF_CENTRE * expanded + _NOISE_STEPS * math.ulp(estimate)


def _off_centre_interval(result: OutputResult) -> Interval | None:
    """A CMC widens the short side of a skewed interval, and never narrows the long one."""
    figures, expanded = result.figures, result.assessment.stated_uncertainty
    interval = figures.interval
    if interval is None or expanded is None:
        return None
    if cmc_governs(result):
        below, above = reaches(figures, expanded)
        interval = figures.estimate - below, figures.estimate + above
    return interval if _is_off_centre(figures.estimate, interval, expanded) else None


def _rounded_uncertainty(result: OutputResult, rounding: Rounding, factor: float) -> Decimal:
    """U to its digits, or up to the step. A step that is no round figure in this unit gives U, but not its digits."""
    assessment, step = result.assessment, result.display.step
    size, floor = (
        denoised(each or 0.0, assessment.noise.uncertainty) * factor
        for each in (assessment.stated_uncertainty, assessment.cmc)
    )
    if step is None:
        return round_uncertainty(size, rounding.digits, rounding.mode, floor)
    stepped = round_to_step(size, step * factor, ROUND_CEILING)
    return stepped if is_round_step(step * factor) else round_uncertainty(float(stepped), rounding.digits, "up")


def _apart(result: OutputResult, rounding: Rounding) -> tuple[Decimal, Unit] | None:
    unit, own = result.display.uncertainty_unit, result.figures.unit
    if unit is None or unit.symbol == own.for_people.symbol:
        return None
    return _rounded_uncertainty(result, rounding, convert(1.0, own, unit)), unit


def stated(result: OutputResult, rounding: Rounding, factor: float = 1.0) -> Stated:
    """U to its digits, and the estimate to the same place (GUM 7.2.6). With no U, that of the larger part.

    `factor` leads to another unit, which comes before the rounding.
    """
    figures, step = result.figures, result.display.step
    unit = figures.unit.for_people
    factor = convert(factor, figures.unit, unit)
    has_uncertainty = result.assessment.stated_uncertainty is not None and figures.interval is not None
    if has_uncertainty:
        place = _rounded_uncertainty(result, rounding, factor)
    else:
        part = denoised(max(stated_parts(figures).values(), default=0.0), result.assessment.noise.uncertainty)
        place = round_uncertainty(part * factor, rounding.digits, rounding.mode)

    def rounded(value: float, direction: str | None = None) -> Decimal:
        if step is None:
            return round_like(value * factor, place)
        stepped = round_to_step(value * factor, step * factor, direction)
        return stepped if is_round_step(step * factor) else round_like(float(stepped), place)

    ends = _off_centre_interval(result)
    return Stated(
        estimate=rounded(paper_estimate(result)),
        uncertainty=place if has_uncertainty else None,
        interval=ends and (rounded(ends[0], ROUND_FLOOR), rounded(ends[1], ROUND_CEILING)),
        unit=unit,
        has_value=result.has_value,
        apart=_apart(result, rounding) if has_uncertainty else None,
    )


def uncertainty_cell(shown: Stated) -> Cell:
    if shown.uncertainty is None:
        return EMPTY
    size, unit = shown.apart or (shown.uncertainty, shown.unit)
    return Cell(numbers.decimal_text(size), unit.symbol, float(size))


def relative_cell(result: OutputResult, rounding: Rounding) -> Cell:
    """The stated U as a part, where the budget asks for that and there is one. It is rounded as U is."""
    expanded, least = result.assessment.stated_uncertainty, result.assessment.cmc
    if expanded and result.display.step:
        expanded = least = float(_rounded_uncertainty(result, rounding, 1.0))
    noise, part = result.part(result.assessment.noise.uncertainty), result.part(expanded)
    if result.relative is None or part is None:
        return EMPTY
    unit = result.relative.unit
    size, floor = (convert(denoised(each or 0.0, noise or 0.0), ONE, unit) for each in (part, result.part(least)))
    rounded = round_uncertainty(float(f"{size:.14g}"), rounding.digits, rounding.mode, float(f"{floor:.14g}"))
    return Cell(numbers.decimal_text(rounded), unit.symbol, size)


def error_cell(result: OutputResult, rounding: Rounding) -> Cell:
    """|error| + U of the printed figures, so that a reader's sum agrees. Of an interval, it is the farther end."""
    conformity = result.assessment.conformity
    if conformity is None or conformity.tolerance.nominal is None or not result.has_value:
        return EMPTY
    shown = stated(result, rounding)
    if shown.uncertainty is None:
        return EMPTY
    exact = convert(conformity.tolerance.nominal, result.figures.unit, shown.unit)
    nominal = round_like(exact, shifted(shown.uncertainty, -_NOMINAL_PLACES))
    size = exact_sum(distance(shown.estimate, nominal), shown.uncertainty)
    if shown.interval:
        size = max(distance(end, nominal) for end in shown.interval)
    size, unit = round_up_near(size, shown.uncertainty), uncertainty_unit(result)
    places = numbers.places_between(shown.unit, unit)
    if places is None:
        return Cell(numbers.decimal_text(size), shown.unit.symbol, float(size))
    size = shifted(size, places)
    return Cell(numbers.decimal_text(size), unit.symbol, float(size))
