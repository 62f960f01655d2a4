"""The values that `columns` shows before each result."""

import math
from collections.abc import Sequence
from decimal import Decimal

from ucalc.evaluation.results import OutputResult, Rounding
from ucalc.model.measurement import NamedValue
from ucalc.report.wording import numbers
from ucalc.report.wording.numbers import Cell
from ucalc.report.wording.phrases import joined, phrase, symbol
from ucalc.report.wording.rounding import last_place, round_like, round_uncertainty
from ucalc.report.wording.stated import stated
from ucalc.units.unit import convert

_DIGITS = 6  # Of a computed value that is of another kind than the result.
_NOISE = 1e-6  # A column that is below this part of the result's last digit holds only the rounding of floats.
_UNDEFINED = Cell("–")


def _place(column: NamedValue, result: OutputResult, rounding: Rounding, largest: float) -> Decimal:
    """A value of the result's kind is cut where the estimate is, so that the differences of a line work out."""
    shown, by_digits = stated(result, rounding), round_uncertainty(largest, _DIGITS)
    if column.unit.dimension != shown.unit.dimension or not shown.uncertainty:
        return by_digits
    last = float(last_place(shown.uncertainty))
    size = convert(last, shown.unit, column.unit)
    if largest > _NOISE * size:
        size = min(size, largest / 10)  # A column of small values keeps two digits.
    return Decimal(1).scaleb(Decimal(f"{size:.6g}").adjusted()) if size else by_digits


def _computed_texts(values: list[Decimal]) -> list[str]:
    """Without the zeros that all of them end in."""
    needed = min((int(each.normalize().as_tuple().exponent) for each in values if each), default=0)
    places = (Decimal(1).scaleb(max(int(each.as_tuple().exponent), min(needed, 0))) for each in values)
    return [numbers.decimal_text(round_like(float(each), place)) for each, place in zip(values, places, strict=True)]


def column_cells(index: int, results: Sequence[OutputResult], rounding: Rounding) -> list[Cell]:
    """One of the columns, down the results. A typed value keeps its digits."""
    columns = [result.columns[index] for result in results]
    values = [value if math.isfinite(value := float(each.value)) else None for each in columns]
    largest = max((abs(each) for each in values if each), default=0.0)
    rounded = [
        round_like(value or 0.0, _place(column, result, rounding, largest))
        for value, column, result in zip(values, columns, results, strict=True)
    ]
    return [
        _UNDEFINED
        if value is None
        else numbers.typed(value, each.unit, each.written) or Cell(text, each.unit.symbol, value)
        for value, each, text in zip(values, columns, _computed_texts(rounded), strict=True)
    ]


def columns_text(result: OutputResult, rounding: Rounding) -> str:
    """For a result that has no line in a table."""
    cells = (column_cells(index, [result], rounding)[0] for index in range(len(result.columns)))
    values = (phrase("{} = {}", symbol(each.name), cell) for each, cell in zip(result.columns, cells, strict=True))
    return phrase("For {}.", joined(", ", values))
