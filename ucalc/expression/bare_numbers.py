"""Numbers with no unit that a formula for bare numbers has, where a formula for quantities has none.

The rules are the same for an equation, an amount and a sensitivity.
"""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from ucalc.edits import Edit
from ucalc.text import Span
from ucalc.units.kinds import DECADE_NOISE
from ucalc.units.unit import Unit

LEAST_CONVERSION = math.log10(5)
"""In decades. A smaller conversion lies too near the plain constants, from 0.5 to 2, to be told from one."""

_BAND = math.log10(2) + DECADE_NOISE
_LEAST_EXACT = 0.005  # In decades. A factor nearer to 1, as from Torr to mmHg, looks like any correction.
_ROUNDED = 4e-4  # In decades, or 0.1 %: so that 57.3 and 3.14/180 count. A power of ten is never rounded.
_FEWEST_DIGITS = 3
_ROUNDING_LEFT = 0.002  # In decades. So much of a conversion with three digits is only their rounding.
_NEAR_PI = 0.01  # So that 3.14 and 6.28 count.
_UNLIKE, _ALIKE = 100, 10  # Ratios of two terms.
_RELATIVE_PART = -3 - DECADE_NOISE  # In decades: below 0.1 %.
_LENGTH_DIVISORS = (50, 2000)  # The K of a data sheet's L/K, for L in mm and a result in µm.
_OPERATOR_BEFORE = re.compile(r"(?<!\*)([*×·⋅/÷])\s*$")
_TIMES_AFTER = re.compile(r"\s*[*×·⋅](?!\*)\s*")


def is_pi(number: float) -> bool:
    """Whether a number is π or 2π."""
    return min(abs(abs(number) - math.pi), abs(abs(number) - math.tau)) < _NEAR_PI


class BareNumber(NamedTuple):
    """An exact number with no unit, whose `power` scales a term. `place` tells the caller where it stands."""

    value: float
    power: float
    place: tuple[int, int]

    @property
    def decades(self) -> float:
        return self.power * math.log10(abs(self.value))

    @property
    def is_plain(self) -> bool:
        """Whether it is π, or lies from 0.5 to 2, as the constants of most laws do."""
        return is_pi(self.value) or abs(math.log10(abs(self.value))) <= _BAND


Numbers = tuple[BareNumber, ...]
"""Those of one term."""


def decades_of(numbers: Sequence[BareNumber]) -> float:
    return sum(number.decades for number in numbers)


def raised(terms: tuple[Numbers, ...], exponent: float) -> tuple[Numbers, ...]:
    """The numbers of a sum are those of its power only where all its terms have the same."""
    if exponent == 1:
        return terms
    if any(abs(decades_of(term) - decades_of(terms[0])) > DECADE_NOISE for term in terms):
        return ((),)
    return tuple(tuple(number._replace(power=number.power * exponent) for number in term) for term in terms)


def _is_rounded_from(number: BareNumber, conversion: float) -> bool:
    """Whether a number of three digits or more is a conversion to its last digit, as 0.0175 is π/180."""
    digits = len(f"{abs(number.value):.12e}".partition("e")[0].replace(".", "").rstrip("0"))
    if abs(number.power) != 1 or digits < _FEWEST_DIGITS:
        return False
    return float(f"{10 ** (conversion * number.power):.{digits}g}") == abs(number.value)


def exact_repeat(numbers: Sequence[BareNumber], conversion: float) -> list[BareNumber]:
    """Those that are a conversion, which is given in decades: one of the numbers, or their product."""
    if abs(conversion) < _LEAST_EXACT:
        return []
    is_power_of_ten = abs(conversion - round(conversion)) < DECADE_NOISE
    for number in numbers:
        miss = abs(number.decades - conversion)
        if miss < DECADE_NOISE or (miss < _BAND and not is_power_of_ten and _is_rounded_from(number, conversion)):
            return [number]
    is_product = abs(decades_of(numbers) - conversion) < (DECADE_NOISE if is_power_of_ten else _ROUNDED)
    return list(numbers) if is_product and not all(number.is_plain for number in numbers) else []


def repeat_of(numbers: Sequence[BareNumber], conversion: float, has_degrees: bool = False) -> list[BareNumber]:
    """The numbers of a term that hold a conversion which the units make already. It is given in decades.

    They do where their product comes within a factor of 2 of a conversion that is beyond 5, as the 622 of a formula for
    g/kg does. A smaller conversion must be met exactly. π counts only where the conversion `has_degrees` of an angle.
    """
    if abs(decades_of(numbers)) < DECADE_NOISE:  # They undo each other.
        return []
    if exact := exact_repeat(numbers, conversion):
        return exact
    large = [number for number in numbers if not number.is_plain]
    if not large or abs(conversion) <= LEAST_CONVERSION + DECADE_NOISE:
        return []
    plain = [number for number in numbers if number.is_plain and not is_pi(number.value)]
    pis = [number for number in numbers if is_pi(number.value)]
    for held in (large, large + pis) if has_degrees else (large,):
        if min(abs(decades_of(held) - conversion), abs(decades_of(held + plain) - conversion)) <= _BAND:
            return held
    return []


def _factor_text(factor: float, turns: int, divides: bool) -> str:
    """A factor and so many times 2π, each with its operator before it. It is empty for 1."""
    text = ""
    if abs(math.log10(factor)) >= _ROUNDING_LEFT:
        text = f"/{1 / factor:.7g}" if divides and factor < 1 else f"*{factor:.7g}"
    return text + "*2*pi" * max(turns, 0) + "/(2*pi)" * max(-turns, 0)


def without_conversion(numbers: Sequence[tuple[BareNumber, Span]], conversion: float, turns: int = 0) -> list[Edit]:
    """Take a conversion out of some numbers, each given with its span. The first keeps what is left of them.

    The conversion may hold `turns` times 2π, which no unit supplies, and which the first so keeps too.
    """
    left = decades_of([number for number, _ in numbers]) - conversion
    edits = []
    for index, (number, at) in enumerate(numbers):
        operator, times = _OPERATOR_BEFORE.search(at.text, 0, at.start), _TIMES_AFTER.match(at.text, at.end)
        divides = operator is not None and operator[1] in "/÷"
        exponent = (-1 if divides else 1) / number.power
        text = _factor_text(10 ** (left * exponent), round(turns * exponent), divides) if index == 0 else ""
        if operator:
            edits.append(Edit(at._replace(start=len(at.text[: operator.start()].rstrip())), text))
        elif text:
            edits.append(Edit(at, text[1:] if text[0] == "*" else f"1{text}"))
        else:
            edits.append(Edit(at._replace(end=times.end()), "") if times and len(numbers) == 1 else Edit(at, "1"))
    return edits


def is_from_data_sheet(numbers: Sequence[BareNumber], conversion: float, ratio: float, unit: Unit) -> bool:
    """For `2.5 µm + L/300`, whose second term is meant as a number of µm, from the number of L in mm.

    `ratio` is that term over the stated one, and `conversion` leads from its `unit` to the stated one, in decades. The
    term is over 100 times the other, but like it in bare numbers. ISO 10360's L/K shows itself at any length.
    Outside of lengths, `1e-4*p` and `0.5/100*p` are the usual relative part, which outgrows its floor.
    """
    is_length = dict(unit.dimension) == {"m": 1}
    is_part = decades_of(numbers) < _RELATIVE_PART or (100, -1) in (number[:2] for number in numbers[1:])
    if not numbers or conversion <= LEAST_CONVERSION or (is_part and not is_length):
        return False
    if ratio > _UNLIKE and 1 / _ALIKE <= ratio / 10**conversion <= _ALIKE:
        return True
    is_divisor = is_length and len(numbers) == 1 and numbers[0].power == -1
    is_usual = _LENGTH_DIVISORS[0] <= abs(numbers[0].value) <= _LENGTH_DIVISORS[1]
    return is_divisor and is_usual and conversion > 2 + DECADE_NOISE
