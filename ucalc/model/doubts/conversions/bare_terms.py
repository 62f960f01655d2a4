"""A bare number that is summed with a percentage or with degrees, as in `21 - O2` or `90 - a`."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ucalc.diagnostics import Diagnostic, quoted, warning
from ucalc.expression.operations import UnitRule
from ucalc.model.doubts.conversions.scaling import Compiled, Meeting, Scaling
from ucalc.units.kinds import DECADE_NOISE, KindFactor

_LARGEST_FRACTION = 2  # The 1 of 1 − w and the 2 of 2 − w go with fractions. Larger numbers go with percentages.
_NEAR_ONE = 0.1


class BareTerm(NamedTuple):
    """At `slot`, the term `bare` has no unit, and the term `named` is in the unit of `factor`."""

    slot: int
    bare: int
    named: int
    factor: KindFactor
    is_angle: bool
    is_exact: bool
    named_is_first: bool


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
            slots = meeting.terms[position], meeting.terms[1 - position]
            return BareTerm(meeting.slot, *slots, *named, is_exact=bare.is_exact, named_is_first=position == 1)
    return None


def _as_written(compiled: Compiled, slot: int) -> int:
    """The slot of a term before the sum converted it."""
    step = compiled.program.step_of[slot]
    return step.operands[0] if step and step.operation.unit_rule is UnitRule.CONVERSION else slot


def _is_doubtful_if_large(term: BareTerm, number: float, named: float, is_leaf: bool) -> bool:
    """Radians are seldom whole numbers or more than a turn. A deviation of 0 ppm may be added to any ratio."""
    if term.is_angle:
        return (term.is_exact and number.is_integer()) or ((term.is_exact or is_leaf) and abs(number) > math.tau)
    is_the_whole = abs(math.log10(abs(number)) + term.factor.decades) < DECADE_NOISE
    return named != 0 or (is_the_whole and term.is_exact)


def _is_doubtful_if_small(term: BareTerm, number: float, named: float) -> bool:
    """For a leaf: a correction that lacks its unit, or a nominal value. A ratio near 1 may take any deviation."""
    is_ratio = abs(abs(number) - 1) < _NEAR_ONE and (term.is_exact or abs(named) < _NEAR_ONE)
    if not named or is_ratio:
        return False
    if term.is_exact:
        return term.named_is_first and 1 / 2 < abs(number / named) * 10**term.factor.decades < 2
    return term.named_is_first or abs(number) < abs(named)


def _pure_value(compiled: Compiled, slot: int) -> float:
    return float(f"{float(compiled.values[slot]) * float(compiled.units[slot].factor):.12g}")


def _advice(term: BareTerm, compiled: Compiled, number: float, has_percent_output: bool) -> str:
    """A unit on the number changes the scale of the sum, which a formula for percentages does not expect.

    Where the result is a percentage too, the other warnings lead on from there.
    """
    symbol, is_leaf = term.factor.symbol, compiled.program.is_leaf
    bare, named = (_as_written(compiled, slot) for slot in (term.bare, term.named))
    name, other = str(compiled.spans[bare] or ""), str(compiled.spans[named] or "")
    if is_leaf(bare) and name[:1].isidentifier():
        return f"give {quoted(name)} its unit, with its figures in {symbol}"
    example = quoted(f"[{abs(number) if term.is_exact else 1:.6g} {symbol}]")
    with_units = f"give every number of the model that is in {symbol} its unit, in the other terms too: {example}"
    if term.is_angle or has_percent_output or not other[:1].isidentifier() or not is_leaf(named):
        return with_units
    return (
        f"in a formula that is made for numbers in {symbol}, write {quoted(f'{other}/[1 {symbol}]')} for "
        f"{quoted(other)} throughout; if its other terms have units, write {example}"
    )


def _message(term: BareTerm, compiled: Compiled, number: float, named: float) -> str:
    size, symbol, at = 10**term.factor.decades, term.factor.symbol, compiled.spans[term.slot]
    what = f"the bare {number:.6g} in {quoted(at)}"
    if not number:
        what, number = f"{quoted(compiled.spans[_as_written(compiled, term.bare)])} has no unit, so a value of 1", 1.0
    taken, meant, beside = (f"{each:.6g} {symbol}" for each in (number / size, number, named / size))
    return f"{what} counts as {taken}, not as {meant}, beside {beside}"


def bare_term_warnings(terms: Sequence[BareTerm], compiled: Compiled, has_percent_output: bool) -> Iterator[Diagnostic]:
    """One for `100 - a - b`, whose second bare term only follows from the first."""
    warned: set[int] = set()
    for term in terms:
        bare = _as_written(compiled, term.bare)
        number, named = _pure_value(compiled, term.bare), _pure_value(compiled, term.named)
        is_leaf = compiled.program.is_leaf(bare)
        if not math.isfinite(number + named):
            continue
        if abs(number) > _LARGEST_FRACTION:
            is_doubtful = _is_doubtful_if_large(term, number, named, is_leaf)
        else:
            is_doubtful = is_leaf and _is_doubtful_if_small(term, number, named)
        if is_doubtful and warned.isdisjoint(compiled.program.cone(bare).slots):
            warned.add(term.slot)
            advice = _advice(term, compiled, number, has_percent_output)
            yield warning("unit-convention", _message(term, compiled, number, named), advice, compiled.spans[term.slot])
