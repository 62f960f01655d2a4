"""A conversion made twice: bare numbers whose product is the very factor that the units apply at a meeting.

A formula that is printed for numbers in given units holds such factors. Any of a value's factors may make it, and they
may stand for the whole conversion or for that of some kinds of quantity.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations, product
from typing import NamedTuple

from ucalc.model.doubts.conversions.scaling import Factor, Meeting, raised
from ucalc.units.kinds import ANGLE, CYCLES, DECADE_NOISE, KindFactor, UnitKind
from ucalc.units.unit import TEMPERATURE

_TURN = math.log10(math.tau)
_MOST_KINDS = 5  # Every combination of their conversions is tried.
_LEAST_CONVERSION = 0.005  # In decades. A factor nearer to 1, as from Torr to mmHg, looks like any correction.
_ROUNDED = 4e-4  # In decades, or 0.1 %: so that 57.3 and 3.14/180 count. A power of ten is never rounded.
_FEWEST_DIGITS = 3  # A single number also counts where it is the factor to so many digits, as 0.0175 is.
_ABSENT = KindFactor(0.0, 0.0, 0.0, "")
_TIME = (("s", Fraction(1)),)


class Conversion(NamedTuple):
    """A factor that an author may write for units. It holds `turns` times 2π, which units do not supply."""

    decades: float
    symbols: tuple[str, ...]
    turns: int = 0


class Repeat(NamedTuple):
    """The `factors` that repeat the conversion of the units `symbols`. `others` may hold that of the other units."""

    factors: tuple[Factor, ...]
    symbols: tuple[str, ...]
    turns: int
    others: tuple[Factor, ...]


def _aims(kind: UnitKind, source: KindFactor, net: float) -> list[Conversion]:
    """Where the output states no unit, the author may aim at g and not kg, at a rate a minute or an hour, or at °C."""
    sizes = [source.prefix] if source.prefix and abs(net) > DECADE_NOISE else []
    if kind.dimension == _TIME and source.power == -1:
        sizes += [source.decades + math.log10(seconds) for seconds in (60, 3600)]
    if kind.dimension == TEMPERATURE:
        sizes.append(source.decades)
    return [Conversion(size, (source.symbol,)) for size in sizes]


def _conversions_of(kind: UnitKind, meeting: Meeting) -> list[Conversion]:
    """The ways in which the conversion of one kind is written by hand."""
    source, target = meeting.source.kinds.get(kind, _ABSENT), meeting.target.kinds.get(kind, _ABSENT)
    symbols = tuple(each.symbol for each in (source, target) if each.decades)
    net = source.decades - target.decades
    found = []
    if abs(net) > DECADE_NOISE:
        found.append(Conversion(net, symbols))
        if kind in (ANGLE, CYCLES) and (power := round(source.power - target.power)):
            turns = power if kind == CYCLES else -power
            found.append(Conversion(net + turns * _TURN, symbols, turns))
    if not meeting.is_stated:
        found += _aims(kind, source, net)
    # From % to %, the author may still have converted one of the two.
    if kind.is_named_number and source.decades and target.decades and not meeting.source.has_bare_percentage:
        found += [Conversion(source.decades, symbols), Conversion(-target.decades, symbols)]
    return found


def _whole_conversion(meeting: Meeting) -> float:
    source, target = (sum(each.decades for each in side.kinds.values()) for side in (meeting.source, meeting.target))
    return source - target


def _combinations(meeting: Meeting) -> Iterator[tuple[Conversion, bool]]:
    """Each product of conversions, those of more kinds first, and whether it is of named numbers alone.

    Where the units come to a factor of 1, a formula for bare numbers needs none. A number there is a real ratio.
    """
    source, target = meeting.source.kinds, meeting.target.kinds
    has_conversion = abs(_whole_conversion(meeting)) > DECADE_NOISE or not meeting.is_stated
    by_kind = {kind: _conversions_of(kind, meeting) for kind in source | target}
    kinds = [kind for kind, found in by_kind.items() if found and (has_conversion or kind.is_named_number)]
    for count in range(min(len(kinds), _MOST_KINDS), 0, -1):
        for chosen in combinations(kinds[:_MOST_KINDS], count):
            for parts in product(*(by_kind[kind] for kind in chosen)):
                symbols = tuple(dict.fromkeys(symbol for part in parts for symbol in part.symbols))
                whole = Conversion(sum(part.decades for part in parts), symbols, sum(part.turns for part in parts))
                yield whole, all(kind.is_named_number for kind in chosen)


def _is_conversion(factors: Sequence[Factor], decades: float) -> bool:
    miss = abs(sum(each.decades for each in factors) - decades)
    if abs(decades - round(decades)) < DECADE_NOISE:
        return miss < DECADE_NOISE
    if len(factors) == 1 and abs(factors[0].power) == 1 and miss < 1:
        exact = 10 ** (decades * factors[0].power)
        return miss < _ROUNDED or float(f"{exact:.{_FEWEST_DIGITS}g}") == abs(factors[0].number)
    return miss < _ROUNDED


def repeated_conversion(meeting: Meeting, settled: set[tuple[int, int]]) -> Repeat | None:
    """`settled` are the uses of numbers that another warning has named. An exact term of a sum scales nothing."""
    factors: tuple[Factor, ...] = ()
    for scaling, exponent in ((meeting.source, 1), (meeting.target, -1)):
        if not (meeting.terms and scaling.is_exact and not scaling.kinds):
            factors += raised(scaling.factors, exponent)
    factors = tuple(each for each in factors if each.used_as not in settled)
    whole = _whole_conversion(meeting)
    # Those of `P/100*100`, from % to %, undo each other.
    if not factors or (abs(whole) < DECADE_NOISE and abs(sum(each.decades for each in factors)) < DECADE_NOISE):
        return None
    subsets = [subset for count in range(1, len(factors) + 1) for subset in combinations(factors, count)]
    subsets = [subset for subset in subsets if len({each.term for each in subset} - {None}) < 2]
    for conversion, is_of_named_numbers in sorted(_combinations(meeting), key=lambda pair: pair[0].turns != 0):
        if abs(conversion.decades) < _LEAST_CONVERSION:
            continue
        for subset in subsets:
            is_of_all_terms = all(each.term is None for each in subset)
            if (is_of_all_terms or is_of_named_numbers) and _is_conversion(subset, conversion.decades):
                is_part = meeting.is_stated and not conversion.turns and abs(conversion.decades - whole) > DECADE_NOISE
                others = tuple(each for each in factors if is_part and each not in subset and not each.is_simple)
                return Repeat(subset, conversion.symbols, conversion.turns, others)
    return None
