"""A bare number that is summed with a percentage or with degrees, as in `21 - O2` or `90 - a`."""

import math
from typing import NamedTuple

from ucalc.diagnostics import Diagnostic, quoted, warning
from ucalc.model.doubts.conversions.scaling import Compiled, Meeting, Scaling
from ucalc.units.kinds import DECADE_NOISE, KindFactor

_LARGEST_FRACTION = 2  # The 1 of 1 − w and the 2 of 2 − w go with fractions. Larger numbers go with percentages.


class BareTerm(NamedTuple):
    """At `slot`, the term `bare` has no unit, and the term `named` is in the unit of `factor`."""

    slot: int
    bare: int
    named: int
    factor: KindFactor
    is_angle: bool
    is_exact: bool


def _named_number(scaling: Scaling) -> tuple[KindFactor, bool] | None:
    """Its unit and whether that is an angle, where it is %, deg or the like and nothing else."""
    if len(scaling.kinds) != 1:
        return None
    ((kind, factor),) = scaling.kinds.items()
    if not kind.is_named_number or factor.power != 1 or not factor.decades:
        return None
    return factor, kind.family == "angle"


def bare_term(meeting: Meeting) -> BareTerm | None:
    """Whether it is doubtful depends on the values, and so on the point."""
    if meeting.terms is None:
        return None
    sides = (meeting.source, meeting.target)
    for position, bare in enumerate(sides):
        if not bare.kinds and not bare.has_pi and (named := _named_number(sides[1 - position])):
            return BareTerm(meeting.slot, meeting.terms[position], meeting.terms[1 - position], *named, bare.is_exact)
    return None


def _is_doubtful(term: BareTerm, number: float, named: float) -> bool:
    """Radians are seldom whole numbers or more than a turn. A deviation of 0 ppm may be added to any ratio."""
    if abs(number) <= _LARGEST_FRACTION:
        return False
    if term.is_angle:
        return term.is_exact and (number.is_integer() or abs(number) > math.tau)
    is_the_whole = abs(math.log10(abs(number)) + term.factor.decades) < DECADE_NOISE
    return named != 0 or (is_the_whole and term.is_exact)


def _pure_value(compiled: Compiled, slot: int) -> float:
    return float(compiled.values[slot]) * float(compiled.units[slot].factor)


def bare_term_warnings(term: BareTerm, compiled: Compiled) -> list[Diagnostic]:
    number, named = (float(f"{_pure_value(compiled, slot):.12g}") for slot in (term.bare, term.named))
    if not math.isfinite(number + named) or not _is_doubtful(term, number, named):
        return []
    size, symbol, at = 10**term.factor.decades, term.factor.symbol, compiled.spans[term.slot]
    message = (
        f"the bare {number:.6g} in {quoted(at)} counts as {number / size:.6g} {symbol}, not as {number:.6g} {symbol}, "
        f"beside {named / size:.6g} {symbol}"
    )
    advice = f"give every number of the model that is in {symbol} its unit, in the other terms too: `[1 {symbol}]`"
    if term.is_exact:
        advice = advice.replace("`[1 ", f"`[{abs(number):.6g} ")
    return [warning("unit-convention", message, advice, at)]
