"""The size of an amount, in the unit of the quantity that it belongs to."""

import math
from collections.abc import Callable

from ucalc.diagnostics import error, quoted
from ucalc.expression.amounts import Amount, AmountTerm
from ucalc.text import Span
from ucalc.units.numbers import LARGEST_NUMBER, Quantity, mismatch
from ucalc.units.unit import LEVEL, ONE, Unit, convert, product, with_unit

Lookup = Callable[[Span], tuple[float, Unit]]
"""Gives the value and the unit of a name."""


def _is_relative(size: Quantity, name: str, value: float, unit: Unit) -> bool:
    """Whether a ratio that stands alone, such as `50 ppm`, is a part of the value. Where it may be either, refuse."""
    given = size.unit
    if given is None or given.dimension or given.tags & {"angle", "humidity"}:
        return False
    is_percentage = "percentage" in given.tags
    has_true_zero = not unit.scale.startswith("°") and unit.dimension != LEVEL
    if has_true_zero:
        if unit.dimension or (is_percentage and "angle" in unit.tags):
            return True
        if not is_percentage or "percentage" in unit.tags or (unit is ONE and value in (0, 1)):
            return False
    message = f"{quoted(size.at)} may be a part of the value of {quoted(name)}, or an absolute amount"
    raise error("ambiguous-percent", message, _either_reading(size, given, value, unit), size.at)


def level_advice(part: float) -> str:
    """What a part of a power, or of an amplitude, is in decibels."""
    of_power = 10 * math.log10(1 + part)
    return f"write it in dB: `{of_power:.3g} dB` for a part of a power, or `{2 * of_power:.3g} dB` for one of a voltage"


def _either_reading(size: Quantity, given: Unit, value: float, unit: Unit) -> str:
    """Each reading that is plausible, as the text to write."""
    part = convert(size.number, given, ONE)
    if unit.dimension == LEVEL:
        return level_advice(part)
    readings = []
    if value:
        readings.append(f"`{size.at} of value` for {with_unit(f'{part * abs(value):.4g}', unit)}")
    absolute = math.inf if unit.dimension else convert(size.number, given, unit)
    if absolute < (abs(value) or math.inf):
        readings.append(f"{quoted(f'{absolute:.12g} {unit}')} for an absolute amount")
    else:
        readings.append(f"an absolute amount {unit.phrase if unit.symbol else 'as a plain number'}")
    return f"write {', or '.join(readings)}"


def _term_size(term: AmountTerm, name: str, value: float, unit: Unit, lookup: Lookup) -> tuple[float, bool]:
    """The size of a term in `unit`, and whether it is a part of some value."""
    size, of = term
    if of is None and not _is_relative(size, name, value, unit):
        if size.unit is not None and size.unit.dimension != unit.dimension:
            raise mismatch(size.at, size.unit, name, unit)
        return convert(size.number, size.unit or unit, unit), False
    if isinstance(of, Quantity):
        base, base_unit = of.number, of.unit or unit
    elif of is not None and term.refers:
        base, base_unit = lookup(of)
    else:
        base, base_unit = value, unit
    found = product(size.unit or ONE, base_unit)
    if found.dimension != unit.dimension:
        raise mismatch(term.at, found, name, unit)
    return convert(size.number * abs(base), found, unit), not isinstance(of, Quantity)


def amount_size(amount: Amount, name: str, value: float, unit: Unit, lookup: Lookup, allow_zero: bool = True) -> float:
    """An amount in the unit of the quantity `name`, whose value is `value`."""
    if amount.is_bare:
        return amount.terms[0].size.number
    sizes = [_term_size(term, name, value, unit, lookup) for term in amount.terms]
    total = math.hypot(*(size for size, _ in sizes)) if amount.quadrature else sum(size for size, _ in sizes)
    if not (total or allow_zero) and all(part for _, part in sizes) and any(term.size.number for term in amount.terms):
        raise error(
            "invalid-value",
            f"{quoted(amount.at)} is a part of a value of 0, which leaves {quoted(name)} with no uncertainty",
            f"name the quantity that it is a part of, as in `{amount.terms[0].size.at} of V_S`",
            amount.at,
        )
    if not total < LARGEST_NUMBER:
        raise error("invalid-value", f"{quoted(amount.at)} is out of range", "check its exponent and unit", amount.at)
    return total
