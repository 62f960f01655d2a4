"""The `outlier` warning: a reading that may be a slip. It is named, and always kept."""

from collections.abc import Callable

import numpy as np

from ucalc.diagnostics import Diagnostic, quoted, warning
from ucalc.statistics.arrays import Array
from ucalc.statistics.least_squares import FittedCurve
from ucalc.statistics.outliers import display_step, outliers, outlying_point
from ucalc.statistics.readings import mean
from ucalc.text import Span
from ucalc.units.unit import Unit, with_unit

_ADVICE = "check it against the record; it is kept, since only a known cause justifies leaving a reading out"


def _in_digits_of(value: float, spread: float, unit: Unit) -> str:
    """With as many digits as show that spread."""
    digits = np.clip(np.ceil(np.log10(max(abs(value), spread) / spread)) + 3, 4, 15)
    return with_unit(f"{value:.{digits:.0f}g}", unit)


def _both(what: str, kept: float, left_out: float, unit: Unit, without: str = "it") -> str:
    spread = abs(kept - left_out)
    if not spread:
        return ""
    as_it_is, otherwise = (_in_digits_of(each, spread, unit) for each in (kept, left_out))
    return f"; {what} is {as_it_is}, and would be {otherwise} without {without}"


def _occasion_warnings(
    name: str, occasions: list[Array], written: Callable[[int], Span], unit: Unit, step: Callable[[], float]
) -> list[Diagnostic]:
    means = np.array([mean(each) for each in occasions])
    found = []
    for number in outliers(means, np.zeros(len(means), np.intp), lambda: max(display_step(means, 0.0), step())):
        at = written(sum(map(len, occasions[:number])))
        message = (
            f"the occasion of {quoted(name)} that starts with {quoted(at)}, on line {at.place().line}, "
            f"is far from the others{_both('the mean', mean(means), mean(np.delete(means, number)), unit)}"
        )
        found.append(warning("outlier", message, _ADVICE, at))
    return found


def slip_warnings(
    name: str,
    occasions: list[Array],
    written: Callable[[int], Span],
    unit: Unit,
    resolution: Callable[[], float],
    word: str = "occasion",
    pooled_sd: float = 0.0,
) -> list[Diagnostic]:
    """A plain series is one occasion. `written` finds a reading by its position among those of all occasions."""
    values, numbers = occasions[0], np.zeros(len(occasions[0]), np.intp)
    if len(occasions) > 1:
        values, numbers = np.concatenate(occasions), np.repeat(np.arange(len(occasions)), list(map(len, occasions)))

    def step() -> float:
        return display_step(values, resolution())

    found = []
    for position in (far := outliers(values, numbers, step, pooled_sd)):
        at, what, advice = written(position), "the mean", _ADVICE
        message = f"the reading {quoted(at)} of {quoted(name)}, on line {at.place().line}, is far from the others"
        others = np.delete(values, far)[np.delete(numbers, far) == numbers[position]]
        if len(occasions) > 1:
            message, what = f"{message} of its {word}", "their mean"
        if len(others):
            without = "it" if len(far) == 1 else "such readings"
            message += _both(what, mean(occasions[numbers[position]]), mean(others), unit, without)
        if len(np.unique(values)) == 2 and not resolution():
            advice += "; if the display steps by that much, state its `resolution`"
        found.append(warning("outlier", message, advice, at))
    if found or len(occasions) == 1 or word != "occasion":  # Groups that are pooled have values of their own.
        return found
    return _occasion_warnings(name, occasions, written, unit, step)


def point_warnings(
    name: str, y: Array, curve: FittedCurve, written: Callable[[int], Span], unit: Unit
) -> list[Diagnostic]:
    """For a plain fit. The curve of the other points misses a point by r/(1 − h)."""
    position = outlying_point(y, curve.residuals, curve.leverages, len(y) - len(curve.coefficients))
    if position is None:
        return []
    at, miss = written(position), float(curve.residuals[position] / (1 - curve.leverages[position]))
    message = (
        f"the point with y = {quoted(at)} of {quoted(name)}, on line {at.place().line}, is far from the curve of the "
        f"others, which gives {_in_digits_of(float(y[position]) - miss, abs(miss), unit)} there"
    )
    return [warning("outlier", message, f"{_ADVICE}; where the scatter grows with y, give `y_uncertainty`", at)]
