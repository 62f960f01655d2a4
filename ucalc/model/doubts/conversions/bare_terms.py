"""A bare number beside a quantity whose unit it may share: `21 - O2`, `12/CO2`, `[2.5 µm] + L/300`."""

import math
from collections.abc import Container, Iterator, Sequence
from itertools import product
from typing import NamedTuple

from ucalc.diagnostics import Diagnostic, Meaning, quoted, refusal
from ucalc.edits import around, as_factor
from ucalc.expression.amount_doubts import data_sheet_refusal
from ucalc.expression.bare_numbers import is_from_data_sheet
from ucalc.expression.operations import UnitRule
from ucalc.model.doubts.conversions.by_hand import as_written, conversion_at, slot_of
from ucalc.model.doubts.conversions.scaling import Compiled, Meeting, Scaling
from ucalc.units.kinds import DECADE_NOISE, KindFactor, has_percentage

_LARGEST_FRACTION = 2  # The 1 of 1 − w and the 2 of 2 − w go with fractions. Larger numbers go with percentages.
_NEAR_ONE = 0.1
_LEAST_REFERENCE = 5  # The smaller numbers beside a percentage are those of geometry.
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
        if not (bare.kinds or bare.has_pi or bare.is_meant) and (named := _named_number(sides[1 - position])):
            slots = meeting.terms[position], meeting.terms[1 - position]
            return BareTerm(meeting.slot, *slots, *named, is_exact=bare.is_exact, named_is_first=position == 1)
    return None


def _unconverted(compiled: Compiled, slot: int) -> int:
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


def _meanings(term: BareTerm, compiled: Compiled, is_summand: bool) -> list[Meaning]:
    """A unit on the number changes the scale of the sum, which a formula for percentages does not expect."""
    writing, symbol = compiled.writing, term.factor.symbol
    bare, named = (_unconverted(compiled, slot) for slot in (term.bare, term.named))
    at = writing.operand(term.slot, 1 if term.named_is_first else 0)
    edits = writing.relabelled(bare, symbol) or as_factor(at, f"{{}}*[1 {symbol}]")
    if term.is_exact and not (term.is_angle or is_summand):
        leaves = [slot for slot in compiled.program.cone(named).slots if compiled.units[slot].symbol == symbol]
        edits = [edit for leaf in leaves for edit in writing.throughout(leaf, f"{{}}/[1 {symbol}]")] or edits
    pure = around(at, "[{}]") if writing.is_literal(bare) else as_factor(at, "[1]*{}")
    return [Meaning(f"if the number is in {symbol}", edits), Meaning("if it is a pure number", pure)]


def _message(term: BareTerm, compiled: Compiled, number: float, named: float) -> str:
    size, symbol, at = 10**term.factor.decades, term.factor.symbol, compiled.spans[term.slot]
    what = f"the bare {number:.6g} in {quoted(at)}"
    if not number:
        what, number = f"{quoted(compiled.spans[_unconverted(compiled, term.bare)])} has no unit, so a value of 1", 1.0
    taken, meant, beside = (f"{each:.6g} {symbol}" for each in (number / size, number, named / size))
    return f"{what} counts as {taken}, not as {meant}, beside {beside}"


def bare_term_refusals(terms: Sequence[BareTerm], compiled: Compiled, summands: Container[int]) -> Iterator[Diagnostic]:
    """One for `100 - a - b`, whose second bare term only follows from the first. `summands` only add to an output."""
    refused: set[int] = set()
    for term in terms:
        bare = _unconverted(compiled, term.bare)
        number, named = _pure_value(compiled, term.bare), _pure_value(compiled, term.named)
        is_leaf = compiled.program.is_leaf(bare)
        if not math.isfinite(number + named):
            continue
        if abs(number) > _LARGEST_FRACTION:
            is_doubtful = _is_doubtful_if_large(term, number, named, is_leaf)
        else:
            is_doubtful = is_leaf and _is_doubtful_if_small(term, number, named)
        if is_doubtful and refused.isdisjoint(compiled.program.cone(bare).slots):
            refused.add(term.slot)
            advice = f"give it its unit, as in `[21 {term.factor.symbol}]`; write a pure number as `[21]`"
            message, meanings = (
                _message(term, compiled, number, named),
                _meanings(term, compiled, term.slot in summands),
            )
            yield refusal("unit-convention", message, advice, compiled.spans[term.slot], *meanings)


def reference_refusals(meeting: Meeting, compiled: Compiled) -> Iterator[Diagnostic]:
    """For `c*12/CO2`: a number over a percentage that is like it in bare numbers, and that ends in no percentage."""
    source, writing = meeting.source, compiled.writing
    powers = [factor.power for kind, factor in source.kinds.items() if kind.family == "percentage"]
    if len(powers) != 1 or has_percentage(meeting.target.kinds):
        return
    for number, leaf in product(source.terms[0], source.percentages):
        size, unit = abs(float(compiled.values[leaf])), compiled.units[leaf]
        is_like = size / 10 <= abs(number.value) <= 10 * size and size * unit.factor <= _LARGEST_CONTENT
        if is_like and number.power == -powers[0] and abs(number.value) > _LEAST_REFERENCE and not number.is_plain:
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
    for position, conversion in ((0, decades), (1, -decades)):
        term, stated = sides[position], sides[1 - position]
        sizes = [abs(_pure_value(compiled, slot)) for slot in meeting.terms]
        if not (stated.is_exact and stated.kinds and term.kinds and sizes[1 - position]) or any(stated.terms):
            continue
        if is_from_data_sheet(term.terms[0], conversion, sizes[position] / sizes[1 - position]):
            own, wanted = (next(iter(side.kinds.values())).symbol for side in (term, stated))
            at = compiled.writing.operand(meeting.slot, position)
            yield data_sheet_refusal(at, own, wanted, as_written(term.terms[0], compiled))
