"""How the uncertainty of each row was obtained, in words."""

from collections.abc import Sequence

from ucalc.diagnostics import counted
from ucalc.evaluation.provenance import ChainedInput
from ucalc.model.measurement import AsFraction, BudgetRow
from ucalc.model.origins import (
    FromDisagreement,
    FromDivisor,
    FromExpanded,
    FromFirstReadings,
    FromFit,
    FromHalfWidth,
    FromLimits,
    FromPooledGroups,
    FromPooledSd,
    FromReadings,
    FromResolution,
    FromSd,
    FromSdOfFit,
    FromStandard,
    WrittenAmount,
)
from ucalc.report.wording import numbers
from ucalc.report.wording.names import row_name, written_formula, written_limit
from ucalc.report.wording.phrases import figure, joined, phrase, symbol
from ucalc.report.wording.sources import source_text
from ucalc.statistics.distributions import Curvilinear, Distribution, Trapezoidal
from ucalc.text import ColumnSource
from ucalc.units.unit import ONE, Unit, convert

_MOST_FRACTIONS = 12


def _is_absolute_percentage(amount: WrittenAmount) -> bool:
    lone = amount.formula.lone_quantities()
    return not amount.parts and any(each.unit and each.unit.is_percentage for each in lone)


def amount_text(amount: WrittenAmount, row: BudgetRow) -> str:
    """A percentage that names nothing is said to be a part of the value, or absolute."""
    text = written_formula(amount.formula, amount.parts)
    if amount.formula.has_only_numbers:
        return phrase("{}{}", text, figure("", numbers.of_differences(row.unit)))
    if row.unit is row.input.unit and _is_absolute_percentage(amount):
        return phrase("{} (absolute)", text)
    return text


def _readings(n: int, source: ColumnSource | None) -> str:
    return counted(n, "reading") if source is None else f"{counted(n, 'reading')} from {source_text(source)}"


def _own_scatter(origin: FromReadings, unit: Unit) -> str:
    parts: list[object] = [_readings(origin.n, origin.source)]
    if origin.occasions is None:
        parts.append(phrase(", $s$ = {}", numbers.amount(origin.sd, unit)))
    else:
        parts.append(f" on {origin.occasions.number} occasions")
        if origin.occasions.within is not None:
            within, between = (numbers.amount(each, unit) for each in origin.occasions[1:])
            parts.append(phrase(", $s$ = {} within and {} between them", within, between))
    if origin.in_result is not None:
        parts.append(f"; the result is {'one reading' if origin.in_result == 1 else f'a mean of {origin.in_result}'}")
    if origin.by_energy:
        parts.append("; averaged by energy, with the scatter of the powers")
    if origin.effective is not None:
        parts.append(f", {origin.effective:.1f} of them effective")
    return joined("", parts)


def origin_text(row: BudgetRow) -> str:
    unit = row.unit
    match row.origin:
        case FromReadings() as origin:
            return _own_scatter(origin, unit)
        case FromFirstReadings(n=n, taken=taken):
            return f"the first {n} of {taken} readings"
        case FromSd(n=n, sd=sd):
            return phrase("{} readings, $s$ = {}", n, amount_text(sd, row))
        case FromPooledSd(n=n, source=source, sd=sd):
            return phrase("{}, pooled $s$ = {}", _readings(n, source), amount_text(sd, row))
        case FromPooledGroups(n=n, source=source, sd=sd, groups=groups, pooled=pooled):
            within = f"within the {counted(groups, 'group')} of {_readings(pooled, source)}"
            return phrase("{}, pooled $s$ = {} {}", counted(n, "reading"), numbers.amount(sd, unit), within)
        case FromSdOfFit(n=n, source=source, fit=fit):
            return phrase("{}, pooled $s$ = that of the fit {}", _readings(n, source), fit)
        case FromFit(fit=fit, points=points, is_weighted=is_weighted):
            return f"{'weighted fit' if is_weighted else 'fit'} {fit} of {points} points"
        case FromDisagreement(rule=rule):
            return f"between laboratories, by {rule}"
        case FromStandard(amount=amount):
            return phrase("$u$ = {}", amount_text(amount, row))
        case FromExpanded(amount=amount, k=k, probability=probability):
            at = "" if probability is None else phrase(" at {}", figure(f"{100 * probability:g}", "%"))
            return phrase("$U$ = {}{}, $k$ = {}", amount_text(amount, row), at, f"{k:.3g}")
        case FromDivisor(amount=amount, divisor=divisor):
            return phrase("{}, divided by {}", amount_text(amount, row), divisor)
        case FromHalfWidth(amount=amount):
            return phrase("half-width {}", amount_text(amount, row))
        case FromResolution(amount=amount):
            return phrase("resolution {}", amount_text(amount, row))
        case FromLimits(written=ends):
            return phrase("limits {} to {}", *(written_limit(end, unit) for end in ends))


def origin_remark(row: BudgetRow) -> str:
    return phrase("{}: {}", row_name(row), origin_text(row))


def is_by_occasion(row: BudgetRow) -> bool:
    """Whether a row's u is that of the means of occasions, which its line in the table does not show."""
    origin = row.origin
    if isinstance(origin, FromReadings):
        return origin.occasions is not None and origin.effective is None and origin.in_result != 1
    return isinstance(origin, FromFirstReadings) and origin.by_occasion


def needs_remark(row: BudgetRow) -> bool:
    """Whether a row's line in the table leaves out how its readings were grouped, or where they were read."""
    is_read = getattr(row.origin, "source", None) is not None
    is_unusual = isinstance(row.origin, FromReadings) and (
        row.origin.by_energy or (row.origin.in_result == 1 and row.origin.occasions)
    )
    return is_read or bool(is_unusual) or (row.scatter is not None and is_by_occasion(row))


def _shape_text(shape: Distribution) -> str:
    if type(shape) is Trapezoidal:
        return phrase(" with $β$ = {}", f"{shape.beta:g}")
    if isinstance(shape, Curvilinear):
        return phrase(", with ends known to {} of the half-width", figure(f"{100 * shape.blur:.4g}", "%"))
    return ""


def evaluation_text(row: BudgetRow) -> str:
    shape, sensitivity = row.distribution, row.stated_sensitivity
    factor = phrase("; sensitivity {}", written_formula(sensitivity)) if sensitivity else ""
    return phrase("Type {}, {}{}: {}{}", row.type, shape.name, _shape_text(shape), origin_text(row), factor)


def varying_text(rows: Sequence[BudgetRow]) -> str:
    """For a row that is not stated alike at all points."""
    kinds = {(row.type, row.distribution.name) for row in rows}
    opening = "Type {}, {}: ".format(*kinds.pop()) if len(kinds) == 1 else ""
    if all(isinstance(row.origin, FromReadings) for row in rows):
        return f"{opening}the readings of each point"
    return f"{opening}as stated for each point below"


def chained_text(chained: ChainedInput) -> str:
    name = phrase("{} ", symbol(chained.output)) if chained.output else ""
    return phrase(
        "the result {}of {}{}", name, chained.file, ", measured independently" if chained.is_independent else ""
    )


def fractions_remark(fractions: Sequence[AsFraction]) -> str:
    """Nothing can tell whether a formula wants 48 or 0.48 for 48 %, so the reader is told which it got."""
    numbers_taken: list[str] = [
        phrase("{} = {} as {}", symbol(name), figure(f"{value:.6g}", unit), figure(f"{convert(value, unit, ONE):.6g}"))
        for name, _, value, unit in fractions[:_MOST_FRACTIONS]
    ]
    if len(fractions) > _MOST_FRACTIONS:
        numbers_taken.append(f"and {len(fractions) - _MOST_FRACTIONS} more likewise")
    return phrase("The equations take {}.", joined(", ", numbers_taken))
