"""The functions of a series of numbers: its statistics, and interpolation in a table."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ucalc.diagnostics import Diagnostic, counted, error, quoted, refusal, warning
from ucalc.expression.derivatives import Real, none_higher
from ucalc.expression.operations import OPERATIONS, Operation, UnitRule
from ucalc.text import ColumnSource, Span
from ucalc.units.levels import reference_of
from ucalc.units.numbers import LARGEST_NUMBER
from ucalc.units.parser import find_unit
from ucalc.units.unit import ONE, Unit, convert, with_unit

INTERPOLATE = "interpolate"
_END_NOISE = 1e-12  # The part of its size by which a converted value may miss the end of a table.
_FAR = 0.1  # So far beyond its range, the polynomial of a thermocouple is off by up to 3 %.
_DIFFERENCES = {"°C": "K", "°F": "delta_degF"}


@dataclass(frozen=True, eq=False)
class ValueSeries:
    """`written` finds a value in its file. `known` and `slips` keep what every point asks for again."""

    values: np.ndarray
    unit: Unit
    written: Callable[[int], Span] | None = None
    source: ColumnSource | None = None
    known: dict[str, float] = field(default_factory=dict)
    slips: dict[tuple[str, str], list[Diagnostic]] = field(default_factory=dict)


def _mean(values: list[float]) -> float:
    return values[0] + math.fsum(each - values[0] for each in values) / len(values)


def _sd(values: list[float]) -> float:
    mean = _mean(values)
    return math.hypot(*(each - mean for each in values)) / math.sqrt(len(values) - 1)


STATISTICS: dict[str, Callable[[list[float]], float]] = {
    "mean": _mean,
    "sd": _sd,
    "range": lambda values: max(values) - min(values),
    "rms": lambda values: math.hypot(*values) / math.sqrt(len(values)),
    "count": len,
    "min": min,
    "max": max,
}


def statistic_unit(name: str, unit: Unit) -> Unit:
    """The spread of temperatures or levels is a difference."""
    if name == "count":
        return ONE
    symbol = "dB" if reference_of(unit) else _DIFFERENCES.get(unit.scale)
    return (find_unit(symbol) or unit) if symbol and name in ("sd", "range") else unit


def statistic(name: str, series: ValueSeries, at: Span) -> float:
    least, count = 2 if name == "sd" else 1, len(series.values)
    if count < least:
        message = f"{quoted(at)} needs {counted(least, 'value')} or more, and the series has {count}"
        raise error("invalid-value", message, "list the values, here or in every point", at)
    if name not in series.known:
        series.known[name] = float(STATISTICS[name](series.values.tolist()))
    if abs(value := series.known[name]) > LARGEST_NUMBER:
        raise error("invalid-value", f"{quoted(at)} is out of range", "check the exponents in the series", at)
    return value


def is_far_outside(value: float, low: float, high: float) -> bool:
    """Whether a value lies beyond a range by more than a tenth of it."""
    return not low - _FAR * (high - low) <= value <= high + _FAR * (high - low)


class TableOfValues(NamedTuple):
    """A table of y against x, in rising order of x. Beyond its ends, y stays at the nearer end."""

    x: ValueSeries
    y: ValueSeries

    def check_argument(self, unit: Unit, at: Span) -> None:
        wanted = self.x.unit
        if unit.dimension != wanted.dimension or reference_of(unit) != reference_of(wanted):
            message = f"in {quoted(at)}, the value is {unit.phrase}, but the table's x is {wanted.phrase}"
            raise error("dimension", message, "write `interpolate(x, xs, ys)`, with x and xs of one kind", at)
        if unit.scale and unit.scale != wanted.scale:
            message = f"in {quoted(at)}, the value is in {unit.scale}, but the table's x is in {wanted}"
            raise error("temperature-scale", message, "change the scale with `celsius`, `kelvin` or `fahrenheit`", at)

    def value(self, x: Real) -> Real:
        return np.interp(x, self.x.values, self.y.values)

    def slope(self, x: Real) -> Real:
        """At an inner point of the table it is the mean of the slopes on both sides, and at an end the inner one."""
        xs = self.x.values
        slopes = np.diff(self.y.values) / np.diff(xs)
        below, above = (np.clip(np.searchsorted(xs, x, side) - 1, 0, len(slopes) - 1) for side in ("left", "right"))
        return np.where(self.holds(x), (slopes[below] + slopes[above]) / 2, 0.0)[()]

    def holds(self, x: Real) -> Real:
        low, high = self.x.values[0], self.x.values[-1]
        return (x >= low - _END_NOISE * abs(low)) & (x <= high + _END_NOISE * abs(high))

    def operation(self) -> Operation:
        """From the number of x to that of y."""
        return Operation(
            name=INTERPOLATE,
            arity=OPERATIONS["abs"].arity,
            unit_rule=UnitRule.PURE,
            function=self.value,
            ufunc=None,
            first=lambda x, y: (self.slope(x),),
            higher=none_higher,
            kink=lambda x: np.abs(np.subtract.outer(x, self.x.values)).min(axis=-1),
        )

    def range_messages(self, x: float, at: Span) -> list[Diagnostic]:
        if self.holds(x) or math.isnan(x):
            return []
        low, high = self.x.values[0], self.x.values[-1]
        value, ends = (with_unit(text, self.x.unit) for text in (f"{x:.6g}", f"{low:.6g} to {high:.6g}"))
        message = f"{value} is outside the table of {quoted(at)}, {ends}, so the nearer end is taken"
        tell = refusal if is_far_outside(x, low, high) else warning
        return [tell("out-of-range", message, "extend the table to this value, or check the value and its unit", at)]

    def at(self, number: float, unit: Unit, at: Span) -> tuple[float, list[Diagnostic]]:
        self.check_argument(unit, at)
        x = convert(number, unit, self.x.unit)
        return float(self.value(x)), self.range_messages(x, at)


def table_of(x: ValueSeries, y: ValueSeries, at: Span) -> TableOfValues:
    if len(x.values) != len(y.values) or len(x.values) < 2:
        message = f"the series of {quoted(at)} have {len(x.values)} and {len(y.values)} values"
        raise error("invalid-value", message, "give both the same number of values, two or more", at)
    steps = np.diff(x.values)
    if not (np.all(steps > 0) or np.all(steps < 0)):
        advice = "list each x once, in rising or falling order; the table's x comes before its y"
        raise error("invalid-value", f"the x of {quoted(at)} is out of order", advice, at)
    order = slice(None, None, 1 if steps[0] > 0 else -1)
    return TableOfValues(ValueSeries(x.values[order], x.unit), ValueSeries(y.values[order], y.unit))
