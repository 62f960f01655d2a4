"""A conversion that the model makes by hand where the units make it already, or that neither makes."""

import math
from collections.abc import Container, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from ucalc.diagnostics import Diagnostic, Meaning, listed, refusal
from ucalc.edits import Edit, as_factor, meant_as_written
from ucalc.expression.bare_numbers import BareNumber, decades_of, exact_repeat, raised, repeat_of, without_conversion
from ucalc.model.doubts.conversions.scaling import Meeting
from ucalc.model.writing import Compiled, Writing
from ucalc.units.kinds import ANGLE, CYCLES, DECADE_NOISE, KindFactor, UnitKind
from ucalc.units.unit import TEMPERATURE

_TURN = math.log10(math.tau)
_ABSENT = KindFactor(0.0, 0.0, 0.0, "")
_TIME = (("s", Fraction(1)),)


class Conversion(NamedTuple):
    """A factor in decades, between the units `symbols`. It holds `turns` times 2π, which units do not supply."""

    decades: float
    symbols: tuple[str, ...]
    kinds: tuple[UnitKind, ...]
    turns: int = 0


class Repeat(NamedTuple):
    """The numbers that hold a conversion, for each term that has them."""

    conversion: Conversion
    terms: list[list[BareNumber]]


def conversion_at(meeting: Meeting, kinds: Sequence[UnitKind] | None = None) -> Conversion:
    """That of some kinds of quantity, or else of all."""
    source, target = meeting.source.kinds, meeting.target.kinds
    pairs = {kind: (source.get(kind, _ABSENT), target.get(kind, _ABSENT)) for kind in kinds or source | target}
    pairs = {kind: (one, other) for kind, (one, other) in pairs.items() if one.decades != other.decades}
    symbols = dict.fromkeys(factor.symbol for pair in pairs.values() for factor in pair if factor.decades)
    return Conversion(sum(one.decades - other.decades for one, other in pairs.values()), (*symbols,), (*pairs,))


def missing_turns(meeting: Meeting) -> int:
    """rpm is 1/min and a radian is 1, so no unit brings the 2π between cycles and angles."""
    source, target = meeting.source, meeting.target
    if source.has_pi or target.has_pi:
        return 0
    if source.shaft_power and not meeting.terms and ANGLE not in source.kinds:
        return 1
    for kind, other, sign in ((CYCLES, ANGLE, 1), (ANGLE, CYCLES, -1)):
        if {ANGLE, CYCLES} & source.kinds.keys() == {kind} and {ANGLE, CYCLES} & target.kinds.keys() == {other}:
            power = source.kinds[kind].power
            return sign * round(power) if power == target.kinds[other].power else 0
    return 0


def _parts(meeting: Meeting, whole: Conversion) -> Iterator[Conversion]:
    """The conversions of single kinds. Where the units come to 1, only those of % and the like are written by hand.

    Where an output states no unit, its author may aim at g and not kg, at a rate a minute or an hour, or at °C.
    """
    source, target = meeting.source.kinds, meeting.target.kinds
    for kind in source | target:
        own, other = source.get(kind, _ABSENT), target.get(kind, _ABSENT)
        sizes = []
        if kind.is_named_number or abs(whole.decades) > DECADE_NOISE:
            yield conversion_at(meeting, [kind])
        if kind.is_named_number and own.decades and other.decades and not meeting.source.has_bare_percentage:
            sizes += [own.decades, -other.decades]  # From % to %, one of the two may still be converted by hand.
        if not meeting.is_stated:
            sizes += [own.prefix] if own.decades != other.decades else []
            sizes += [own.decades] if kind.dimension == TEMPERATURE else []
            if kind.dimension == _TIME and own.power == -1:
                sizes += [own.decades + math.log10(seconds) for seconds in (60, 3600)]
        yield from (Conversion(size, (own.symbol,), (kind,)) for size in sizes)


def terms_at(meeting: Meeting) -> list[tuple[BareNumber, ...]]:
    """The numbers of each term. In a sum they are those of one side over those of the other, but for an exact side."""
    if not meeting.terms:
        return list(meeting.source.terms)
    sides = (meeting.source, meeting.target)
    left, right = (((),) if side.is_exact and not side.kinds else side.terms for side in sides)
    return [left[0] + raised((term,), -1)[0] for term in right]


def repeated_conversion(meeting: Meeting, settled: Container[tuple[int, int]]) -> Repeat | None:
    """`settled` are the places of the numbers that another refusal has named.

    Every term of a sum must repeat the conversion, unless it is only that of a percentage or an angle.
    """
    terms = [[number for number in term if number.place not in settled] for term in terms_at(meeting)]
    if all(abs(decades_of(term)) < DECADE_NOISE for term in terms):  # There are none, or they undo each other.
        return None
    whole, turns = conversion_at(meeting), missing_turns(meeting)
    wholes = [whole._replace(decades=whole.decades + turns * _TURN, turns=turns), whole] if turns else [whole]
    tries = [(conversion, True) for conversion in (*wholes, *_parts(meeting, whole))]
    tries += [] if meeting.is_asked else [(conversion, False) for conversion in wholes]
    for conversion, is_exact in tries:
        decades, has_degrees = conversion.decades, ANGLE in conversion.kinds
        held = [exact_repeat(term, decades) if is_exact else repeat_of(term, decades, has_degrees) for term in terms]
        if all(held) or (any(held) and all(kind.is_named_number for kind in conversion.kinds)):
            return Repeat(conversion, [numbers for numbers in held if numbers])
    return None


def slot_of(number: BareNumber, compiled: Compiled) -> int:
    step = compiled.program.step_of[number.place[0]]
    assert step is not None
    return step.operands[number.place[1]]


def as_written(numbers: Sequence[BareNumber], compiled: Compiled) -> list[Edit]:
    """A number such as 10^6 is marked by its first part."""
    leaves = (compiled.program.leaves_of(slot_of(number, compiled))[0] for number in numbers)
    return [edit for leaf in leaves for at in compiled.writing.uses(leaf) for edit in meant_as_written(at)]


def _taken_out(terms: Sequence[Sequence[BareNumber]], conversion: Conversion, writing: Writing) -> list[Edit]:
    """A number that several terms share is changed once."""
    edits, changed = [], set[tuple[int, int]]()
    for term in terms:
        placed = [(number, at) for number in term if (at := writing.operand(*number.place))]
        if len(placed) == len(term) and changed.isdisjoint(number.place for number in term):
            edits += without_conversion(placed, conversion.decades, conversion.turns)
            changed.update(number.place for number in term)
    return edits


def repeat_refusal(repeat: Repeat, meeting: Meeting, compiled: Compiled) -> Diagnostic:
    """Where one number is the conversion of one unit, the others may hold those of the rest: 0.014*100 for mL and %."""
    conversion, writing, whole = repeat.conversion, compiled.writing, conversion_at(meeting)
    numbers = list({number.place: number for term in repeat.terms for number in term}.values())
    meanings = [Meaning("if that converts units", _taken_out(repeat.terms, conversion, writing))]
    large = [[number for number in term if not number.is_plain] for term in terms_at(meeting)]
    is_part = meeting.is_stated and not conversion.turns and abs(conversion.decades - whole.decades) > DECADE_NOISE
    if is_part and all(large) and any(number not in numbers for term in large for number in term):
        meanings = [
            Meaning("if the formula is made for the bare numbers of all its inputs", _taken_out(large, whole, writing)),
            meanings[0]._replace(condition="if that alone converts units"),
        ]
    meanings.append(Meaning("if it is a real ratio", as_written(numbers, compiled)))

    names = listed(dict.fromkeys(str(writing.operand(*number.place) or number.value) for number in numbers))
    verb = "is" if len(conversion.symbols) == 1 else "are"
    message = f"the model scales by {names} where {listed(conversion.symbols)} {verb} converted already"
    advice = "units convert by themselves, so take that factor out; write a real ratio in square brackets, as `[1000]`"
    at = writing.operand(*numbers[0].place) or compiled.spans[numbers[0].place[0]]
    return refusal("unit-convention", message, advice, at, *meanings)


def turn_refusal(meeting: Meeting, turns: int, compiled: Compiled) -> Diagnostic:
    writing, slot = compiled.writing, meeting.source.shaft_power or meeting.slot
    message = "rpm times a torque is taken as a power, and rpm is 1/min, not 2π/min"
    if not meeting.source.shaft_power:
        kinds = meeting.source.kinds | meeting.target.kinds
        message = f"{kinds[CYCLES].symbol} and {kinds[ANGLE].symbol} are converted with no factor 2π"
    places = [writing.formula(slot)] if not compiled.program.is_leaf(slot) else writing.uses(slot)
    if meeting.terms:  # The term in cycles gets the factor.
        places, turns = [writing.operand(slot, 0 if CYCLES in meeting.source.kinds else 1)], abs(turns)
    sign, exponent = "*" if turns > 0 else "/", "" if abs(turns) == 1 else f"^{abs(turns)}"
    forms = {
        "with the 2π of a revolution": "2*pi*{}" if turns == 1 else f"{{}}{sign}(2*pi){exponent}",
        "with no 2π": f"{{}}{sign}[1 rad]{exponent}",
    }
    meanings = [Meaning(words, [edit for at in places for edit in as_factor(at, forms[words])]) for words in forms]
    advice = "ω = 2*pi*f: write that factor in the model, but no unit conversion factor such as 60 or 9550"
    return refusal("unit-convention", message, advice, compiled.spans[slot], *meanings)
