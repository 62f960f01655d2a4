"""A bare number beside a quantity whose unit it may share: `21 - O2`, `12/CO2`, `[2.5 µm] + L/300`."""

import math
from collections.abc import Container, Iterator, Sequence
from itertools import product
from typing import NamedTuple

from ucalc.diagnostics import Diagnostic, Meaning, quoted, refusal
from ucalc.edits import as_factor, meant_as_written, times_one
from ucalc.expression.amount_doubts import data_sheet_refusal
from ucalc.expression.bare_numbers import is_from_data_sheet
from ucalc.model.doubts.conversions.by_hand import as_written, conversion_at, slot_of
from ucalc.model.doubts.conversions.scaling import Meeting
from ucalc.model.writing import Compiled
from ucalc.units.kinds import DECADE_NOISE, KindFactor, has_percentage

_LARGEST_FRACTION = 2  # The 1 of 1 − w and the 2 of 2 − w go with fractions. Larger numbers go with percentages.
_NEAR_ONE = 0.1
_GEOMETRY = 5  # Smaller numbers may be those of geometry, and so must be nearer to a percentage to be taken for one.
_LARGEST_CONTENT = 0.5  # A larger percentage is a purity or a recovery, which stands beside any dilution.


class BareTerm(NamedTuple):
    """At `slot`, the term `bare` has no unit, and the term `named` is in the unit of `factor`."""

    slot: int
    bare: int
    named: int
    factor: KindFactor
    is_angle: bool
    is_exact: bool
    named_is_first: bool


def bare_term(meeting: Meeting) -> BareTerm | None:
    """For a sum of a number and a quantity in %, deg or the like. Whether it is doubtful depends on the values."""
    sides = (meeting.source, meeting.target)
    for position, (bare, named) in enumerate((sides, sides[::-1])):
        if meeting.terms and len(named.kinds) == 1 and not (bare.kinds or bare.has_pi or bare.is_meant):
            ((kind, factor),) = named.kinds.items()
            if kind.is_named_number and factor.power == 1 and factor.decades:
                slots, is_angle = (meeting.terms[position], meeting.terms[1 - position]), kind.family == "angle"
                return BareTerm(meeting.slot, *slots, factor, is_angle, bare.is_exact, named_is_first=position == 1)
    return None


def _is_doubtful(term: BareTerm, number: float, named: float, is_leaf: bool) -> bool:
    """Radians are seldom whole numbers or more than a turn. A deviation of 0 ppm may be added to any ratio.

    A small number may be a correction that lacks its unit, or a nominal value. A ratio near 1 may take any deviation.
    """
    if abs(number) > _LARGEST_FRACTION and term.is_angle:
        return (term.is_exact and number.is_integer()) or ((term.is_exact or is_leaf) and abs(number) > math.tau)
    if abs(number) > _LARGEST_FRACTION:
        return named != 0 or (term.is_exact and abs(math.log10(abs(number)) + term.factor.decades) < DECADE_NOISE)
    is_ratio = abs(abs(number) - 1) < _NEAR_ONE and (term.is_exact or abs(named) < _NEAR_ONE)
    if not is_leaf or not named or is_ratio:
        return False
    if term.is_exact:
        return term.named_is_first and 1 / 2 < abs(number / named) * 10**term.factor.decades < 2
    return term.named_is_first or abs(number) < abs(named)


def _pure_value(compiled: Compiled, slot: int) -> float:
    return float(f"{float(compiled.values[slot]) * float(compiled.units[slot].factor):.12g}")


def _meanings(term: BareTerm, compiled: Compiled, is_summand: bool) -> list[Meaning]:
    """A unit on the number changes the scale of the sum, which a formula for percentages does not expect."""
    writing, symbol, bare = compiled.writing, term.factor.symbol, compiled.program.unconverted(term.bare)
    at = writing.operand(term.slot, 1 if term.named_is_first else 0)
    edits = writing.relabelled(bare, symbol) or as_factor(at, f"{{}}*[1 {symbol}]")
    if term.is_exact and not (term.is_angle or is_summand):
        leaves = [leaf for leaf in compiled.program.leaves_of(term.named) if compiled.units[leaf].symbol == symbol]
        edits = [edit for leaf in leaves for edit in writing.throughout(leaf, f"{{}}/[1 {symbol}]")] or edits
    pure = meant_as_written(at) if compiled.program.is_leaf(bare) else times_one(at)
    return [Meaning(f"if the number is in {symbol}", edits), Meaning("if it is a pure number", pure)]


def bare_term_refusals(terms: Sequence[BareTerm], compiled: Compiled, summands: Container[int]) -> Iterator[Diagnostic]:
    """One for `100 - a - b`, whose second bare term only follows from the first. `summands` only add to an output."""
    refused: set[int] = set()
    for term in terms:
        bare, at = compiled.program.unconverted(term.bare), compiled.spans[term.slot]
        number, named = _pure_value(compiled, term.bare), _pure_value(compiled, term.named)
        is_doubtful = _is_doubtful(term, number, named, compiled.program.is_leaf(bare))
        if is_doubtful and math.isfinite(number + named) and refused.isdisjoint(compiled.program.cone(bare).slots):
            refused.add(term.slot)
            size, symbol, what = 10**term.factor.decades, term.factor.symbol, f"the bare {number:.6g} in {quoted(at)}"
            if not number:
                what, number = f"{quoted(compiled.spans[bare])} has no unit, so a value of 1", 1.0
            taken, meant, beside = (f"{each:.6g} {symbol}" for each in (number / size, number, named / size))
            message = f"{what} counts as {taken}, not as {meant}, beside {beside}"
            advice = f"give it its unit, as in `[21 {symbol}]`; write a pure number as `[21]`"
            yield refusal("unit-convention", message, advice, at, *_meanings(term, compiled, term.slot in summands))


def reference_refusals(meeting: Meeting, compiled: Compiled) -> Iterator[Diagnostic]:
    """For `c*12/CO2`: a number over a percentage that is like it in bare numbers, and that ends in no percentage."""
    source, writing = meeting.source, compiled.writing
    powers = [factor.power for kind, factor in source.kinds.items() if kind.family == "percentage"]
    if len(powers) != 1 or has_percentage(meeting.target.kinds):
        return
    for number, leaf in product(source.terms[0], source.percentages):
        size, unit = abs(float(compiled.values[leaf])), compiled.units[leaf]
        near = 10 if abs(number.value) > _GEOMETRY else 2
        is_like = size / near <= abs(number.value) <= near * size and size * unit.factor <= _LARGEST_CONTENT
        if is_like and number.power == -powers[0] and not number.is_plain:
            at, slot = writing.operand(*number.place), slot_of(number, compiled)
            message = f"the bare {number.value:.6g} may be in {unit}, as {quoted(compiled.spans[leaf])} is"
            in_unit = Meaning(f"if it is in {unit}", writing.relabelled(slot, unit.symbol))
            pure = Meaning("if it is a pure number", as_written([number], compiled))
            yield refusal("unit-convention", message, f"write it with its unit, as `[12 {unit}]`", at, in_unit, pure)
            return


def data_sheet_refusals(meeting: Meeting, compiled: Compiled) -> Iterator[Diagnostic]:
    """For a sum of a stated quantity and a term that is made for bare numbers."""
    assert meeting.terms is not None
    sides, decades = (meeting.source, meeting.target), conversion_at(meeting).decades
    sizes, unit = [abs(_pure_value(compiled, slot)) for slot in meeting.terms], compiled.units[meeting.slot]
    for position, conversion in ((0, decades), (1, -decades)):
        term, stated = sides[position], sides[1 - position]
        if not (stated.is_exact and stated.kinds and term.kinds and sizes[1 - position]) or any(stated.terms):
            continue
        if is_from_data_sheet(term.terms[0], conversion, sizes[position] / sizes[1 - position], unit):
            own, wanted = (next(iter(side.kinds.values())).symbol for side in (term, stated))
            at = compiled.writing.operand(meeting.slot, position)
            yield data_sheet_refusal(at, own, wanted, as_written(term.terms[0], compiled))
