"""A unit and its algebra. Factors are fractions, so that 45 mg is exactly the double nearest to 0.045 g."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from typing import Any, Literal, NamedTuple

Dimension = tuple[tuple[str, Fraction], ...]
Scale = Literal["", "K", "°C", "°F"]

TEMPERATURE: Dimension = (("K", Fraction(1)),)
LEVEL: Dimension = (("dB", Fraction(1)),)


class UnitFactor(NamedTuple):
    """One named unit within a written one: `kPa` is (3, "pascal", 1)."""

    power_of_ten: int
    name: str
    exponent: Fraction


@dataclass(frozen=True, eq=False)
class Unit:
    """A unit. Instances are compared by identity, which makes the caches below cheap.

    `degrees` is the net power of °C or °F as written, and `tags` keep what the dimension forgets: that a unit is
    an angle, counts cycles, or is a percentage. `conventions` has the net power of each unit in it that has no single
    meaning, such as a gallon. Figures in a unit that has an `expected` one are shown to people in that.
    """

    symbol: str
    factor: Fraction = Fraction(1)
    dimension: Dimension = ()
    degrees: Fraction = Fraction(0)
    tags: frozenset[str] = frozenset()
    parts: tuple[UnitFactor, ...] = ()
    scale: Scale = ""
    conventions: Dimension = ()
    expected: "Unit | None" = None

    def __str__(self) -> str:
        return self.symbol

    @property
    def is_percentage(self) -> bool:
        """Whether it is %, ‰, ppm or their like, with no dimension beside it."""
        return "percentage" in self.tags and not self.dimension

    @property
    def is_angle(self) -> bool:
        return "angle" in self.tags and not self.dimension

    @property
    def has_true_zero(self) -> bool:
        return not self.scale.startswith("°") and self.dimension != LEVEL

    @property
    def for_people(self) -> "Unit":
        return self.expected or self

    @property
    def phrase(self) -> str:
        """The unit as a message names it: "in mV", or "a pure number"."""
        symbol = self.symbol or coherent(self).symbol
        return f"in {symbol}" if symbol else "a pure number"


ONE = Unit("")


def with_unit(number: object, unit: object) -> str:
    """A number and its unit as text, with no space after a pure number."""
    return f"{number} {unit}".rstrip()


def expecting(unit: Unit, expected: Unit) -> Unit:
    """The unit, for figures that people are shown in another."""
    return replace(unit, expected=expected)


def own_unit(name: str) -> Unit:
    """A laboratory's own unit, which is a dimension to itself."""
    one = Fraction(1)
    return Unit(name, dimension=((f"[{name}]", one),), parts=(UnitFactor(0, f"[{name}]", one),))


def combined(left: Dimension, right: Dimension, exponent: Fraction | int = 1) -> Dimension:
    """The powers of left·right^exponent."""
    exponents = dict(left)
    for base, own in right:
        exponents[base] = exponents.get(base, Fraction(0)) + own * exponent
    return tuple(sorted((base, total) for base, total in exponents.items() if total))


@lru_cache(maxsize=4096)
def product(left: Unit, right: Unit) -> Unit:
    if left is ONE and right is ONE:
        return ONE
    return Unit(
        symbol="",
        factor=left.factor * right.factor,
        dimension=combined(left.dimension, right.dimension),
        degrees=left.degrees + right.degrees,
        tags=left.tags | right.tags,
        conventions=combined(left.conventions, right.conventions),
    )


@lru_cache(maxsize=4096)
def power(unit: Unit, exponent: Fraction | int) -> Unit:
    if unit is ONE:
        return ONE
    factor = unit.factor ** int(exponent) if exponent.denominator == 1 else Fraction(float(unit.factor) ** exponent)
    return Unit(
        symbol="",
        factor=factor,
        dimension=combined((), unit.dimension, exponent),
        degrees=unit.degrees * exponent,
        tags=unit.tags,
        conventions=combined((), unit.conventions, exponent),
    )


def quotient(left: Unit, right: Unit) -> Unit:
    return product(left, power(right, -1))


@lru_cache(maxsize=4096)
def ratio(source: Unit, target: Unit) -> tuple[float, bool]:
    """The number that converts between two units, and whether to divide by it. Dividing by 1000 rounds only once."""
    exact = source.factor / target.factor
    if exact.numerator == 1 and exact.denominator > 1:
        return float(exact.denominator), True
    return float(exact), False


def convert(value: Any, source: Unit, target: Unit) -> Any:
    """A number or an array in another unit of the same dimension. No offset is applied."""
    if source is target:
        return value
    number, divide = ratio(source, target)
    return value / number if divide else value * number


_BASES = ("kg", "m", "s", "A", "K", "mol", "cd")
_DERIVED = {
    "N": (1, 1, -2, 0), "Pa": (1, -1, -2, 0), "J": (1, 2, -2, 0), "W": (1, 2, -3, 0), "C": (0, 0, 1, 1),
    "V": (1, 2, -3, -1), "F": (-1, -2, 4, 2), "Ω": (1, 2, -3, -2), "S": (-1, -2, 3, 2), "Wb": (1, 2, -2, -1),
    "T": (1, 0, -2, -1), "H": (1, 2, -2, -2), "Pa·s": (1, -1, -1, 0), "V/m": (1, 1, -3, -1), "Ω·m": (1, 3, -3, -2),
}  # fmt: skip


def _dimension_of(exponents: tuple[int, ...]) -> Dimension:
    """The dimension that has these powers of the first base units."""
    powers = zip(_BASES, exponents, strict=False)
    return tuple(sorted((base, Fraction(exponent)) for base, exponent in powers if exponent))


_NAMED = {_dimension_of(exponents): name for name, exponents in _DERIVED.items()}
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def superscript(number: object) -> str:
    return str(number).translate(_SUPERSCRIPTS)


def has_special_name(unit: Unit) -> bool:
    return unit.dimension in _NAMED


def _raised(base: str, exponent: Fraction) -> str:
    name = base.strip("[]")
    if exponent.denominator != 1:
        return f"{name}^({exponent})"
    return name if exponent == 1 else name + superscript(exponent)


def symbol_of_powers(powers: Sequence[tuple[str, Fraction]]) -> str:
    """`kg·m²/(A·s³)`, from each symbol with its exponent."""
    above = "·".join(_raised(base, exponent) for base, exponent in powers if exponent > 0)
    below = [_raised(base, -exponent) for base, exponent in powers if exponent < 0]
    divisor = f"({'·'.join(below)})" if len(below) > 1 else "".join(below)
    return f"{above or 1}/{divisor}" if below else above


@lru_cache(maxsize=4096)
def coherent(unit: Unit) -> Unit:
    """The coherent SI unit of the same dimension, under its special name where it has one."""
    symbol = _NAMED.get(unit.dimension)
    if symbol == "J" and "force" in unit.tags:
        symbol = "N·m"
    if symbol is None:
        ordered = sorted(unit.dimension, key=lambda item: _BASES.index(item[0]) if item[0] in _BASES else -1)
        symbol = symbol_of_powers(ordered)
    scale: Scale = "K" if unit.dimension == TEMPERATURE else ""
    return replace(unit, symbol=symbol, factor=Fraction(1), parts=(), scale=scale, conventions=())
