"""How a value is made of temperatures: the coefficients of its terms on each scale."""

from typing import NamedTuple

from ucalc.units.scales import HOT, ICE, is_zero_of
from ucalc.units.unit import Scale

COEFFICIENT_NOISE = 1e-9
"""What rounding may leave of coefficients that cancel, as in (t1 + t2 + t3)/3 − t0."""


class Makeup(NamedTuple):
    """How a value is made of temperatures."""

    # The sums of the coefficients of the non-zero terms on each scale, and of those of 273.15 K.
    celsius: float = 0.0
    fahrenheit: float = 0.0
    ice: float = 0.0
    # The sum of the other terms in K, and that of the coefficients of those which are too large for a difference.
    kelvin: float = 0.0
    hot: float = 0.0
    # A term of 0 ° may be a temperature or a correction, so such terms add anything in this range to a coefficient.
    least: float = 0.0
    most: float = 0.0
    # The sums of the coefficients of those terms, on each scale.
    zero_celsius: float = 0.0
    zero_fahrenheit: float = 0.0
    # The sum of its large exact terms in degrees, as kelvins: the 243.12 °C of Magnus's formula.
    offset: float = 0.0
    has_degrees: bool = False
    # The net power of ° as written, and whether any factor was per degree.
    degrees: float = 0.0
    per_degree: bool = False
    # The slot where a temperature went into a product whose ° has not cancelled yet.
    multiplied_at: int | None = None
    # Whether a factor of that product was a temperature with such an offset.
    is_empirical: bool = False

    def _remains(self, coefficient: float) -> bool:
        """Whether the terms of 0 ° cannot cancel a coefficient."""
        return not self.least - COEFFICIENT_NOISE <= -coefficient <= self.most + COEFFICIENT_NOISE

    @property
    def is_absolute(self) -> bool:
        """Whether it is a Celsius temperature with 273.15 K added."""
        return self.celsius * self.ice > COEFFICIENT_NOISE

    @property
    def is_in_kelvin(self) -> bool:
        """Whether it is a temperature in K, and no difference of two."""
        return self.is_absolute or (
            not self.scale and abs(self.hot + self.ice) > COEFFICIENT_NOISE and self.kelvin + self.ice * ICE > HOT
        )

    @property
    def scale(self) -> str:
        """The scale that the value is a temperature on, or nothing."""
        if self.celsius and self._remains(self.celsius) and not self.is_absolute:
            return "Celsius"
        return "Fahrenheit" if self.fahrenheit and self._remains(self.fahrenheit) else ""

    @property
    def symbol(self) -> Scale:
        """That of its scale, where it has one."""
        return "°F" if self.scale == "Fahrenheit" else "°C"

    @property
    def has_offset(self) -> bool:
        """Whether it is a temperature plus an exact offset on its scale, which moves the zero of that scale."""
        coefficients = self.celsius + self.fahrenheit + self.zero_celsius + self.zero_fahrenheit
        return bool(self.offset) and coefficients > 2 - COEFFICIENT_NOISE

    @property
    def starts_at_absolute_zero(self) -> bool:
        """As `t + [273.15 °C]` and `t + [273 K]` do."""
        if self.has_offset:
            return is_zero_of(self.scale, self.offset)
        coefficient = self.celsius + self.fahrenheit
        return bool(self.scale and coefficient) and is_zero_of(self.scale, self.kelvin / coefficient)

    def times(self, factor: float) -> "Makeup":
        least, most = sorted((self.least * factor, self.most * factor))
        return self._replace(
            celsius=self.celsius * factor,
            fahrenheit=self.fahrenheit * factor,
            ice=self.ice * factor,
            kelvin=self.kelvin * factor,
            hot=self.hot * factor,
            least=least,
            most=most,
            zero_celsius=self.zero_celsius * factor,
            zero_fahrenheit=self.zero_fahrenheit * factor,
            offset=self.offset * factor,
        )

    def plus(self, other: "Makeup") -> "Makeup":
        leading = other if self.multiplied_at is None and other.multiplied_at is not None else self
        return Makeup(
            celsius=self.celsius + other.celsius,
            fahrenheit=self.fahrenheit + other.fahrenheit,
            ice=self.ice + other.ice,
            kelvin=self.kelvin + other.kelvin,
            hot=self.hot + other.hot,
            least=self.least + other.least,
            most=self.most + other.most,
            zero_celsius=self.zero_celsius + other.zero_celsius,
            zero_fahrenheit=self.zero_fahrenheit + other.zero_fahrenheit,
            offset=self.offset + other.offset,
            has_degrees=self.has_degrees or other.has_degrees,
            degrees=leading.degrees,
            per_degree=self.per_degree or other.per_degree,
            multiplied_at=leading.multiplied_at,
            is_empirical=leading.is_empirical,
        )


NO_TEMPERATURE = Makeup()
