"""The scales of temperature, and the sizes by which a number of kelvins is a temperature or a difference."""

from fractions import Fraction

from ucalc.units.unit import Unit

HOT = 100.0
"""A kelvin quantity above this is taken for a temperature, not for a difference."""
DIFFERENCE = 15.0
"""The most kelvins that a value on another scale may have, where it replaces a 0 that may be a correction."""
ZEROS = {"K": Fraction(0), "°C": Fraction("273.15"), "°F": Fraction("459.67") * 5 / 9}
"""How far the zero of each scale lies above absolute zero, in kelvin."""
ICE = float(ZEROS["°C"])
ROUNDED_ZERO = 0.2
"""In kelvins. So 273, 273.16 and 460 °F count as the zeros that they stand for."""


def is_zero_of(scale: str, kelvins: float) -> bool:
    """Whether the zero of a scale lies so far above absolute zero."""
    return abs(kelvins - float(ZEROS["°F" if scale == "Fahrenheit" else "°C"])) < ROUNDED_ZERO


def per_kelvin(unit: Unit) -> Fraction:
    """The power of K in a pure factor per K, such as 1/K or µm/(m·K), which is a coefficient. Else 0."""
    powers = dict(unit.dimension)
    return powers["K"] if powers.keys() == {"K"} and powers["K"] < 0 else Fraction(0)
