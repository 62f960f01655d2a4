"""Single values that are given on another scale than the quantity that they belong to."""

from fractions import Fraction

from ucalc.diagnostics import BudgetError, error, quoted
from ucalc.text import Located
from ucalc.units.numbers import Quantity
from ucalc.units.unit import Unit

HOT = 100.0
"""A kelvin quantity above this is taken for a temperature, not for a difference."""
DIFFERENCE = 15.0
"""The most kelvins that a value on another scale may have, where it replaces a 0 that may be a correction."""
ZEROS = {"K": Fraction(0), "°C": Fraction("273.15"), "°F": Fraction("459.67") * 5 / 9}
"""How far the zero of each scale lies above absolute zero, in kelvin."""


def check_scale(quantity: Quantity, name: str, unit: Unit, largest: float) -> None:
    """Refuse a value on another scale. Up to `largest` kelvins it may be a difference, but never from °F to °C."""
    given = quantity.unit
    if given is None or not given.scale or given.scale == unit.scale:
        return
    size = quantity.number * float(given.factor)
    if not largest or "K" not in (given.scale, unit.scale) or abs(size) > largest:
        shift = float(ZEROS[given.scale] - ZEROS[unit.scale or "K"])
        temperature, difference = (f"`{each / float(unit.factor):.10g} {unit}`" for each in (size + shift, size))
        raise scale_error(quantity.at, given, name, unit, f"write {temperature}, or {difference} for a difference")


def scale_error(at: Located, given: Unit, name: str, unit: Unit, advice: str) -> BudgetError:
    message = f"{quoted(name)} is a temperature in {unit}, and this value is in {given}"
    return error("temperature-scale", message, advice, at)
