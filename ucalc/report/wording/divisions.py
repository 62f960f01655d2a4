"""Each row's standard uncertainty as an amount over a divisor, so that a reader can work it out."""

import math
from typing import NamedTuple

from ucalc.model.measurement import BudgetRow
from ucalc.model.origins import (
    FromDivisor,
    FromExpanded,
    FromHalfWidth,
    FromLimits,
    FromReadings,
    FromResolution,
    FromStandard,
)
from ucalc.report.wording import numbers
from ucalc.report.wording.numbers import Cell

_DIGITS = 4


class Division(NamedTuple):
    """`amount` is in the row's unit. The `value` of the divisor is its number."""

    amount: float
    divisor: Cell

    @property
    def quotient(self) -> float:
        return self.amount / (self.divisor.value or 1)


def _plain(divisor: float) -> Cell:
    return numbers.number(divisor, _DIGITS, zeros=False)


def _root(square: float) -> Cell:
    """√3 for 1.732…, and a number where the square is not whole."""
    if square == 1 or not math.isclose(square, round(square)):
        return _plain(math.sqrt(square))
    return Cell(f"√{round(square)}", "", math.sqrt(square))


def division(row: BudgetRow) -> Division | None:
    """None where u comes from a fit or from a comparison."""
    half_width_divisor = getattr(row.distribution, "divisor", 1.0)
    match row.origin:
        case FromStandard(amount=amount):
            return Division(amount.size, _plain(1.0))
        case FromExpanded(amount=amount, k=k):
            return Division(amount.size, _plain(k))
        case FromDivisor(amount=amount, number=number):
            return Division(amount.size, _plain(number) if number == round(number) else _root(number**2))
        case FromHalfWidth(amount=amount):
            return Division(amount.size, _root(half_width_divisor**2))
        case FromResolution(amount=amount):
            return Division(amount.size, _root(4 * half_width_divisor**2))
        case FromLimits(low=low, high=high):
            return Division((high - low) / 2, _root(half_width_divisor**2))
        case FromReadings(sd=sd, effective=float(effective)):
            return Division(sd, _root(effective))
        case FromReadings(sd=sd) if row.scatter:
            return Division(sd, _root(row.scatter.n))
    return None if row.scatter is None else Division(float(row.scatter.sd), _root(row.scatter.n))
