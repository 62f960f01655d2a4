"""The `outlier` warning: a reading that may be a slip. It is named, and always kept."""

from collections.abc import Callable

import numpy as np

from ucalc.diagnostics import Diagnostic, quoted, warning
from ucalc.statistics.arrays import Array
from ucalc.statistics.outliers import display_step, outliers
from ucalc.statistics.readings import mean
from ucalc.text import Span
from ucalc.units.unit import Unit, with_unit

_ADVICE = "check it against the record; it is kept, since only a known cause justifies leaving a reading out"


def _in_digits_of(value: float, spread: float, unit: Unit) -> str:
    """With as many digits as show that spread."""
    digits = np.clip(np.ceil(np.log10(max(abs(value), spread) / spread)) + 2, 4, 15)
    return with_unit(f"{value:.{digits:.0f}g}", unit)


def _means(kept: float, left_out: float, unit: Unit) -> str:
    spread = abs(kept - left_out)
    if not spread:
        return ""
    return f"; the mean is {_in_digits_of(kept, spread, unit)}, and would be {_in_digits_of(left_out, spread, unit)}"


def outlier_warnings(
    name: str, occasions: list[Array], written: Callable[[int], Span], unit: Unit, resolution: Callable[[], float]
) -> list[Diagnostic]:
    """A plain series is one occasion. `written` finds a reading by its position among those of all occasions."""
    values, counts = np.concatenate(occasions), [len(each) for each in occasions]
    numbers = np.repeat(np.arange(len(occasions)), counts)
    found = []
    for position in (far := outliers(values, numbers, resolution)):
        at = written(position)
        message = f"the reading {quoted(at)} of {quoted(name)}, on line {at.place().line}, is far from the others"
        others = np.delete(values, far)[np.delete(numbers, far) == numbers[position]]
        if len(occasions) > 1:
            message += " of its occasion"
        if len(others) and (means := _means(mean(occasions[numbers[position]]), mean(others), unit)):
            message += f"{means} without {'it' if len(far) == 1 else 'such readings'}"
        found.append(warning("outlier", message, _ADVICE, at))
    if found or len(occasions) == 1:
        return found

    of_occasions = np.array([mean(each) for each in occasions])
    for number in outliers(
        of_occasions, np.zeros(len(occasions), np.intp), lambda: max(display_step(values), resolution())
    ):
        at = written(sum(counts[:number]))
        message = (
            f"the occasion of {quoted(name)} that starts with {quoted(at)}, on line {at.place().line}, "
            "is far from the others"
        )
        means = _means(mean(of_occasions), mean(np.delete(of_occasions, number)), unit)
        found.append(warning("outlier", f"{message}{means} without it" if means else message, _ADVICE, at))
    return found
