"""Numbers as they are shown: a few significant digits, and a prefix that makes a small amount readable."""

import math
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from ucalc.report.wording.rounding import plain, round_like, round_uncertainty, shifted
from ucalc.text import Span
from ucalc.units.levels import reference_of
from ucalc.units.numbers import typed_digits
from ucalc.units.parser import find_unit, with_prefix
from ucalc.units.unit import ONE, Unit, convert

# Amounts from 0.1 up to this keep the unit that they have.
_LARGEST_UNPREFIXED = 1e4
_ROUNDS_UP = 1.0005  # What is this near a power of ten is printed as that power, at three digits.
_LARGEST_ESTIMATE = 1e5  # From here on an estimate drops its prefix: 10 000.025 mg stays, and 100 001.2 mg is in g.
# An amount suits its column's unit down to the first of these. Below the second it would need a power of ten.
_LEAST_SUITED, _LEAST_IN_COLUMN = 0.01, 1e-4
_MOST_LEADING_ZEROS, _MOST_DIGITS = 6, 15  # Beyond these a series is written with exponents.
_LARGEST_FIXED = 1e6  # From here on a figure with fixed decimals gets an exponent instead.
LEAST_SHOWN_SHARE = 0.0005  # Below this, a percentage with one decimal reads 0.0.
_DOF_NOISE = 1e-6  # So that 14.9999999 dof are shown as 15, and not cut to 14.9.


class Cell(NamedTuple):
    """A figure or a word as it is shown. `value` is the unrounded number behind `text`, if there is one."""

    text: str
    unit: str = ""
    value: float | None = None

    def __str__(self) -> str:
        return f"{self.text} {self.unit}" if self.unit else self.text


EMPTY = Cell("")


def short_exponent(text: str) -> str:
    mantissa, _, exponent = text.partition("e")
    return f"{mantissa}e{int(exponent)}" if exponent else text


def significant(value: float, digits: int = 3, *, zeros: bool = True) -> str:
    """A number to `digits` digits. Without `zeros`, an exact 1 is "1"."""
    if not value:
        return "0"
    text = f"{value:#.{digits}g}" if zeros else f"{value:.{digits}g}"
    if "e" in text:
        mantissa, _, power = text.partition("e")
        return f"{float(text):.0f}" if 0 <= int(power) < 6 else f"{mantissa.rstrip('.')}e{int(power)}"
    return text.rstrip(".")


def decimal_text(value: Decimal) -> str:
    """Plain decimals, or an exponent where they would be mostly zeros."""
    exponent = value.adjusted()
    if value and (exponent < -4 or exponent > 15 or int(value.as_tuple().exponent) > 5):
        return f"{plain(shifted(value, -exponent))}e{exponent}"
    return plain(value) if value or exponent > -9 else "0"


def places_between(source: Unit, target: Unit) -> int | None:
    """By how many places a conversion moves the decimal point, where it does no more than that."""
    places = math.log10(source.factor / target.factor)
    return round(places) if math.isclose(places, round(places)) else None


def of_differences(unit: Unit) -> Unit:
    """The uncertainty of a level in dBm is in dB."""
    return (find_unit("dB") or unit) if reference_of(unit) and "antenna factor" not in unit.tags else unit


def readable_unit(size: float | None, unit: Unit) -> Unit:
    """The unit with the prefix that suits an amount of this size."""
    if unit.expected:
        return readable_unit(size and convert(size, unit, unit.expected), unit.expected)
    unit = of_differences(unit)
    if not size or 0.1 <= abs(size) < _LARGEST_UNPREFIXED or not math.isfinite(size):
        return unit
    prefix = unit.parts[0].power_of_ten if unit.parts else 0
    exponent = math.log10(abs(size) * _ROUNDS_UP) + prefix
    if abs(size) < 1:
        exponent += 1  # Small amounts land between 0.1 and 100, so that 0.707 mbar stands beside 1.00 mbar.
    return with_prefix(unit, 3 * math.floor(exponent / 3) - prefix)


def unit_for_estimate(size: float, unit: Unit) -> Unit:
    """A larger prefix for a value with many digits before its point, but none beyond the unit itself."""
    prefix = unit.parts[0].power_of_ten if unit.parts else 0
    if not _LARGEST_ESTIMATE <= size * _ROUNDS_UP < math.inf or prefix >= 0:
        return unit
    return with_prefix(unit, min(3 * math.floor(math.log10(size * _ROUNDS_UP) / 3), -prefix))


def _without_prefix(unit: Unit) -> object:
    if not unit.parts:
        return unit.symbol
    return unit.parts[0]._replace(power_of_ten=0), *unit.parts[1:]


def _shared_unit(amounts: Sequence[tuple[float, Unit]]) -> Unit:
    """Of the units that suit one of the amounts, the one that suits most of them; of several such, the largest."""
    suited = {readable_unit(size, unit) for size, unit in amounts}

    def merit(shown: Unit) -> tuple[int, object, str]:
        count = sum(_LEAST_SUITED <= convert(size, unit, shown) < _LARGEST_UNPREFIXED for size, unit in amounts)
        return count, shown.factor, shown.symbol

    return max(suited, key=merit)


def column_units(amounts: Sequence[tuple[float | None, Unit]]) -> list[Unit]:
    """A unit for each amount of a column. Those that differ only in their prefix share one, where it can show them."""
    kinds = {unit: _without_prefix(unit) for _, unit in amounts}
    by_kind: dict[object, list[tuple[float, Unit]]] = {}
    for size, unit in amounts:
        if size:
            by_kind.setdefault(kinds[unit], []).append((abs(size), unit))
    shared = {kind: _shared_unit(own) for kind, own in by_kind.items()}
    found = []
    for size, unit in amounts:
        shown = shared.get(kinds[unit]) or of_differences(unit)
        fits = not size or _LEAST_IN_COLUMN <= abs(convert(size, unit, shown)) < _LARGEST_FIXED
        found.append(shown if fits else readable_unit(size, unit))
    return found


def amount(value: float | None, unit: Unit, shown: Unit | None = None, digits: int = 3, *, zeros: bool = True) -> Cell:
    if value is None:
        return EMPTY
    shown = shown or readable_unit(value, unit)
    return Cell(significant(convert(value, unit, shown), digits, zeros=zeros), shown.symbol, value)


def typed(value: float, unit: Unit, written: Span | None) -> Cell | None:
    """A value with the very digits that were typed, unless a method has changed it since.

    Those of another prefix are moved to `unit`. Any other unit stays, since a conversion would lose them.
    """
    found = written and typed_digits(str(written))
    if not found:
        return None
    digits, own = found[0], find_unit(found[1]) or unit
    if float(digits) == value and (value or own.factor == unit.factor or not found[1]):
        return Cell(digits, unit.symbol, value)
    if own.dimension != unit.dimension or convert(float(digits), own, unit) != value:
        return None
    places = places_between(own, unit)
    if places is None:
        return Cell(digits, own.symbol, value)
    return Cell(decimal_text(shifted(Decimal(digits), places)), unit.symbol, value)


def estimate(
    value: float | None, unit: Unit, uncertainty: float | None, *, computed: bool, written: Span | None = None
) -> Cell:
    """A stated value keeps its digits. A computed one is cut at the second digit of its uncertainty."""
    if value is None:
        return EMPTY
    if as_typed := typed(value, unit, written):
        padded = estimate(value, unit, uncertainty, computed=True) if computed else as_typed
        return padded if len(padded.text) > len(as_typed.text) else as_typed
    if shown := unit.expected:
        converted = convert(value, unit, shown), uncertainty and convert(uncertainty, unit, shown)
        return estimate(converted[0], shown, converted[1], computed=computed)._replace(value=value)
    text = f"{value + 0.0:.15g}"
    if uncertainty and (computed or len(text) > 15):
        text = decimal_text(round_like(value, round_uncertainty(uncertainty)))
    return Cell(short_exponent(text), unit.symbol, value)


def series(values: Sequence[float], unit: Unit = ONE, first: Span | None = None) -> list[str]:
    """Values with as many decimals each as the longest needs, or as the first was typed with."""
    texts = [f"{value + 0.0:.15g}" for value in values]
    as_typed = typed(values[0], unit, first) if len(values) else None
    exact = [Decimal(text) for text in [*texts, as_typed.text if as_typed and as_typed.unit == unit.symbol else "0"]]
    decimals = max(-int(each.as_tuple().exponent) for each in exact)
    largest = max(each.adjusted() for each in exact if each) if any(exact) else 0
    if not -_MOST_LEADING_ZEROS <= largest <= _MOST_DIGITS - decimals:
        return list(map(short_exponent, texts))
    return [f"{each:.{max(decimals, 0)}f}" for each in exact[:-1]]


def number(value: float | None, digits: int = 3, *, zeros: bool = True) -> Cell:
    return EMPTY if value is None else Cell(significant(value, digits, zeros=zeros), "", value)


def _fixed(value: float, decimals: int) -> str:
    return f"{value:z.{decimals}f}" if abs(value) < _LARGEST_FIXED else significant(value)


def fixed(value: float | None, decimals: int) -> Cell:
    return EMPTY if value is None else Cell(_fixed(value, decimals), "", value)


def percentage(value: float | None, decimals: int = 1) -> Cell:
    return EMPTY if value is None else Cell(_fixed(100 * value, decimals), "%", value)


def chance(value: float | None) -> Cell:
    """A probability, which is never shown as certain or as impossible."""
    if value is not None and not LEAST_SHOWN_SHARE <= value < 1 - LEAST_SHOWN_SHARE:
        return Cell(">99.9" if value > 0.5 else "<0.1", "%", value)
    return percentage(value)


def dof(value: float | None) -> Cell:
    """Cut and never rounded up, so that the whole part is the one at which k is taken."""
    if value is None:
        return EMPTY
    if value == math.inf:
        return Cell("∞")
    if value >= _LARGEST_FIXED:
        return Cell(significant(value, 2), "", value)
    if value >= 1000 or abs(value - round(value)) < _DOF_NOISE:
        return Cell(str(math.floor(value + _DOF_NOISE)), "", value)
    return Cell(f"{math.floor(10 * value) / 10:.1f}", "", value)
