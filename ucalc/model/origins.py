"""How the uncertainty of a row was obtained, as facts. Figures are in the row's unit."""

from typing import NamedTuple

from ucalc.expression.amounts import Amount
from ucalc.text import ColumnSource, Span
from ucalc.units.numbers import Quantity


class WrittenAmount(NamedTuple):
    """An amount as the budget has it. A bare number is in the row's unit, and so is `size`.

    A percentage that names nothing is a part of the value where it is among the `parts`.
    """

    formula: Amount
    size: float
    parts: tuple[Span, ...] = ()


class Occasions(NamedTuple):
    """The standard deviations `within` and `between` them are known where some occasion has two readings."""

    number: int
    within: float | None = None
    between: float | None = None


class FromReadings(NamedTuple):
    """`sd` is that of the readings, or of the occasions' means. `effective` allows for serial correlation.

    `in_result` is the number of such readings in the result, where that is stated.
    """

    n: int
    source: ColumnSource | None
    sd: float
    occasions: Occasions | None
    effective: float | None
    in_result: int | None = None
    by_energy: bool = False


class FromFirstReadings(NamedTuple):
    """A series that a method has cut short."""

    n: int
    taken: int
    by_occasion: bool


class FromSd(NamedTuple):
    n: int
    sd: WrittenAmount


class FromPooledSd(NamedTuple):
    n: int
    source: ColumnSource | None
    sd: WrittenAmount


class FromPooledGroups(NamedTuple):
    """`sd` is that within `groups` groups, of `pooled` readings in all. `source` is where those were read."""

    n: int
    source: ColumnSource | None
    sd: float
    groups: int
    pooled: int


class FromSdOfFit(NamedTuple):
    n: int
    source: ColumnSource | None
    fit: str


class FromFit(NamedTuple):
    fit: str
    points: int
    is_weighted: bool


class FromDisagreement(NamedTuple):
    """The variance between the laboratories of a comparison, by this rule."""

    rule: str


class FromStandard(NamedTuple):
    amount: WrittenAmount


class FromExpanded(NamedTuple):
    amount: WrittenAmount
    k: float
    probability: float | None


class FromDivisor(NamedTuple):
    amount: WrittenAmount
    divisor: str
    number: float


class FromHalfWidth(NamedTuple):
    amount: WrittenAmount


class FromResolution(NamedTuple):
    amount: WrittenAmount


class FromLimits(NamedTuple):
    low: float
    high: float
    written: tuple[Quantity, ...]


Origin = (
    FromReadings
    | FromFirstReadings
    | FromSd
    | FromPooledSd
    | FromPooledGroups
    | FromSdOfFit
    | FromFit
    | FromDisagreement
    | FromStandard
    | FromExpanded
    | FromDivisor
    | FromHalfWidth
    | FromResolution
    | FromLimits
)


def amount_of(origin: Origin) -> WrittenAmount | None:
    """The one amount that a row was stated by, if it has one."""
    amount = getattr(origin, "amount", None) or getattr(origin, "sd", None)
    return amount if isinstance(amount, WrittenAmount) else None
