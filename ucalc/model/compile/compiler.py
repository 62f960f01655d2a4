"""From parsed expressions to instructions, checking dimensions on the way.

A value stays in the unit that it was written in until a sum or a function needs another. That keeps conversions,
and their rounding, out of most models.
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ucalc.diagnostics import Diagnostic, error, quoted
from ucalc.expression.derivatives import Real
from ucalc.expression.operations import (
    CONVERT_OVER,
    CONVERT_TIMES,
    LABEL,
    WEIGHTED_SUM,
    Operation,
    UnitRule,
)
from ucalc.expression.program import Program, Step, evaluate
from ucalc.model.compile.gauges import Gauges
from ucalc.model.doubts import conventions
from ucalc.model.doubts.temperature.check import TemperatureCheck
from ucalc.model.writing import Compiled, Writing
from ucalc.text import Span
from ucalc.units.levels import PER_METRE, Reference, as_level, level_unit, reference_of
from ucalc.units.numbers import Quantity
from ucalc.units.parser import find_unit
from ucalc.units.scales import ZEROS
from ucalc.units.spellings import sum_advice
from ucalc.units.unit import LEVEL, ONE, TEMPERATURE, Scale, Unit, coherent, combined, power, product, quotient, ratio

_LONGEST_FACTOR = 200  # In bits, which is 1e60: the product of two such factors is still far from a float's range.
# A quantity with a dimension may be raised to a fraction within these limits, which covers every physical law.
_LARGEST_EXPONENT, _LARGEST_DENOMINATOR = 24, 12
_EXPONENT_NOISE = 1e-12  # So that 1/3, as a float, counts as a third.
_MOST_DECADES = 40  # Of the factor of a unit that has been raised to a power.
_LEVEL_DENOMINATOR = 10**6  # So that three thirds of a level are one.
_RADIAN = Unit("rad", tags=frozenset({"angle"}))
POWER_OF_UNIT = "is the power of a unit"
_ALIKE = {
    UnitRule.SUM: "the terms of a sum",
    UnitRule.COMPARISON: "the sides of a comparison",
    UnitRule.BRANCH: "the branches of `if`",
}


class Term(NamedTuple):
    """A value in the program."""

    slot: int
    unit: Unit
    # The unit that an output takes from it, where it has one that the author wrote.
    shown: Unit | None = None
    scale: Scale = ""
    # What it refers to, where any of its terms is a level: 1 mW for one in dBm, and nothing for a gain.
    levels: Reference | None = None
    # The unit that a budget without unit checks has taken off it.
    bare_of: Unit | None = None


def known_unit(symbol: str) -> Unit:
    unit = find_unit(symbol)
    assert unit is not None
    return unit


def natural_unit(term: Term) -> Unit:
    """The unit of an output that states none."""
    is_shown = term.shown and (reference_of(term.shown) or ()) == term.levels
    if term.levels is not None and not is_shown and (unit := level_unit(term.levels)):
        return unit
    if term.shown:
        return term.shown
    if term.unit.dimension == TEMPERATURE and term.scale.startswith("°"):
        return known_unit(term.scale)
    return coherent(term.unit) if term.unit.dimension else ONE


def as_antenna_factor(term: Term) -> Term:
    """A term in dB/m, as it is meant beside one in dB."""
    unit = as_level(term.unit)
    return term if unit is term.unit else term._replace(unit=unit, shown=None, levels=PER_METRE)


def _scale_of_product(left: Term, right: Term, unit: Unit) -> Scale:
    if unit.dimension != TEMPERATURE:
        return ""
    return left.scale or right.scale or ("°C" if unit.degrees == 1 else "K")


def _simple_fraction(value: float) -> Fraction | None:
    if not abs(value) <= _LARGEST_EXPONENT:
        return None
    fraction = Fraction(value).limit_denominator(_LARGEST_DENOMINATOR)
    return fraction if abs(fraction - value) <= _EXPONENT_NOISE else None


class Compiler:
    """Builds one program. `leaves`, `units` and `spans` have an entry for each of its slots."""

    def __init__(self) -> None:
        self.program = Program()
        self.leaves: list[Real] = []
        self.units: list[Unit] = []
        self.spans: list[Span | None] = []
        # The leaves that have no uncertainty, and that are a bare 0.
        self.exact: set[int] = set()
        self.zeros: set[int] = set()
        # The leaves whose values the program is built on, so that no point may change them, each with its role.
        self.fixed: dict[int, str] = {}
        # The scale that each change of temperature scale converts from.
        self.sources: dict[int, Scale] = {}
        # The slots of the products that take a level as if it were a power, those of the levels, and their references.
        self.scaled_levels: list[tuple[int, int, Reference]] = []
        self.warnings: list[Diagnostic] = []
        self.writing = Writing(self.program, self.spans)
        self.gauges = Gauges(self.writing, self.leaves, self.units)
        self._spelt: set[Unit] = set()

    def _record(self, slot: int, value: Real, unit: Unit, at: Span | None) -> int:
        self.leaves.append(value)
        self.units.append(unit)
        self.spans.append(at)
        return slot

    def leaf(self, value: Real, unit: Unit, at: Span | None = None, exact: bool = False) -> Term:
        slot = self._record(self.program.add_leaf(), np.float64(value), unit, at)
        if exact:
            self.exact.add(slot)
        if at is not None and unit.parts and unit not in self._spelt:
            self._spelt.add(unit)
            self.warnings += conventions.spelling_refusals(unit, at)
        return Term(slot, unit, shown=unit, scale=unit.scale, levels=reference_of(unit))

    def step(self, operation: Operation, operands: tuple[int, ...], unit: Unit, at: Span | None) -> int:
        return self._record(self.program.add_step(operation, operands), 0.0, unit, at)

    def is_exact(self, slot: int) -> bool:
        """Whether no leaf beneath a slot has an uncertainty."""
        return self.exact.issuperset(self.program.leaves_of(slot))

    def fix(self, slot: int, role: str) -> None:
        self.fixed |= dict.fromkeys(self.program.leaves_of(slot), role)

    def convert(self, term: Term, unit: Unit, at: Span | None) -> Term:
        if term.unit is unit:
            return term
        if term.unit.conventions != unit.conventions:
            absolute = self.gauges.with_atmosphere(term.slot)
            self.warnings += conventions.meaning_refusals(term.unit, unit, at, absolute=absolute)
        number, divide = ratio(term.unit, unit)
        if number == 1:
            return term._replace(unit=unit)
        operands = (term.slot, self.leaf(number, ONE, exact=True).slot)
        return term._replace(slot=self.step(CONVERT_OVER if divide else CONVERT_TIMES, operands, unit, at), unit=unit)

    def relabel(self, term: Term, unit: Unit, at: Span | None) -> Term:
        """The same number under another unit, where a budget does not check its units."""
        return Term(self.step(LABEL, (term.slot,), unit, at), unit, shown=unit, scale=unit.scale)

    def literal(self, quantity: Quantity, at: Span, checked: bool) -> Term:
        number, unit, _ = quantity
        term = self.leaf(number, unit if unit and checked else ONE, at, exact=True)
        if number == 0 and unit is None:
            self.zeros.add(term.slot)
        return term._replace(shown=term.shown if unit else None)

    def apply(self, operation: Operation, operands: list[Term], at: Span) -> Term:
        """The step for an operation of an equation, by its unit rule."""
        first = operands[0]
        match operation.unit_rule:
            case UnitRule.PRODUCT | UnitRule.QUOTIENT:
                return self.multiply(operation, first, operands[1], at)
            case UnitRule.SUM | UnitRule.CHOICE | UnitRule.NORM:
                for operand in operands[1:]:
                    first = self.alike(operation, first, operand, at)
                return first
            case UnitRule.COMPARISON:
                return self.alike(operation, first, operands[1], at)
            case UnitRule.BRANCH:
                chosen = self.alike(operation, first, operands[1], at, operands[2].slot)
                return chosen._replace(levels=first.levels or operands[1].levels or chosen.levels)
            case UnitRule.DIRECTION:
                return self.angle(self.alike(operation, first, operands[1], at).slot)
            case UnitRule.NEGATION:
                slot = self.step(operation, (first.slot,), first.unit, at)
                return first._replace(slot=slot, levels=first.levels and combined((), first.levels, -1))
            case UnitRule.MAGNITUDE:
                return first._replace(slot=self.step(operation, (first.slot,), first.unit, at))
            case UnitRule.POWER:
                return self.raised(operation, first, operands[1], at)
            case UnitRule.ROOT:
                radicand = self.convert(first, coherent(first.unit), at)
                unit = power(radicand.unit, Fraction(1, 2))
                return Term(self.step(operation, (radicand.slot,), unit, at), unit)
            case UnitRule.TEMPERATURE_SCALE:
                return self.rescale(operation, first, at)
            case UnitRule.PURE:
                return Term(self.of_pure_number(operation, first, at), ONE)
            case UnitRule.ANGLE:
                return self.angle(self.of_pure_number(operation, first, at))
        raise AssertionError(f"no equation holds `{operation.name}`")

    def of_pure_number(self, operation: Operation, operand: Term, at: Span) -> int:
        argument = self.pure(operand, f"the argument of `{operation.name}`", at)
        return self.step(operation, (argument.slot,), ONE, at)

    def angle(self, slot: int) -> Term:
        self.units[slot] = ONE
        return Term(slot, ONE, shown=_RADIAN)

    def pure(self, term: Term, role: str, at: Span) -> Term:
        if term.unit.dimension:
            advice = (
                "look for a missing factor; in an empirical formula, divide by the unit that it is made for, "
                f"such as `[1 {natural_unit(term)}]`"
            )
            if term.unit.dimension == LEVEL:
                advice = "a level L is the ratio `10^(L/[20 dB])` of amplitudes, or `10^(L/[10 dB])` of powers"
            raise error("dimension", f"{role} must be a pure number, but is {term.unit.phrase}", advice, at)
        return self.convert(term, ONE, at)

    def matched(self, left: Term, right: Term, what: str, at: Span) -> tuple[Term, Term]:
        """Two values, named `what`, that must be of one dimension. A bare 0 suits any."""
        if right.slot in self.zeros:
            right = right._replace(unit=left.unit)
        elif left.slot in self.zeros:
            left = right._replace(slot=left.slot, levels=None)
        if LEVEL in (left.unit.dimension, right.unit.dimension):
            left, right = as_antenna_factor(left), as_antenna_factor(right)
        if left.unit.dimension != right.unit.dimension:
            one, other = ((term.shown or term.unit).phrase for term in (left, right))
            advice = sum_advice(left.shown or left.unit, right.shown or right.unit)
            raise error("dimension", f"{what} differ: one is {one}, the other {other}", advice, at)
        return left, right

    def alike(self, operation: Operation, left: Term, right: Term, at: Span, *further: int) -> Term:
        """An operation on two values of one dimension, in the unit of the first, and on any further slots."""
        what = _ALIKE.get(operation.unit_rule) or f"the terms of `{operation.name}`"
        left, right = self.matched(left, right, what, at)
        if operation.signs == (1, 1):
            left, right = self.gauges.added_to(left, right), self.gauges.added_to(right, left)
        slot = self.step(operation, (left.slot, self.convert(right, left.unit, at).slot, *further), left.unit, at)
        levels = left.levels
        if operation.signs and right.levels is not None:
            levels = combined(levels or (), right.levels, operation.signs[1])
        elif levels and right.levels and {name for name, _ in levels} != {name for name, _ in right.levels}:
            raise conventions.unlike_levels(f"`{operation.name}` cannot compare its terms", at)
        if left.bare_of and right.bare_of and left.bare_of.factor != right.bare_of.factor:
            self.warnings += conventions.bare_unit_refusals(
                left.bare_of, right.bare_of, at, self.writing.operand(slot, 1)
            )
        return Term(
            slot=slot,
            unit=self.gauges.of_difference(left, right) if operation.signs == (1, -1) else left.unit,
            shown=left.shown,
            scale=left.scale if left.scale.startswith("°") else right.scale or left.scale,
            levels=levels,
            bare_of=left.bare_of or right.bare_of,
        )

    def multiply(self, operation: Operation, left: Term, right: Term, at: Span) -> Term:
        divides = operation.unit_rule is UnitRule.QUOTIENT
        if left.unit is ONE and right.unit is ONE:
            slot = self.step(operation, (left.slot, right.slot), ONE, at)
            return Term(slot, ONE, scale=left.scale or right.scale)
        left, right = self.moderate(left, at), self.moderate(right, at)
        unit = quotient(left.unit, right.unit) if divides else product(left.unit, right.unit)
        if divides:
            unit = self.gauges.of_quotient(left, right, unit)
        slot = self.step(operation, (left.slot, right.slot), unit, at)
        if scaled := [one for one, other in ((left, right), (right, left)) if self.scales_level(one, other)]:
            self.scaled_levels.append((slot, scaled[0].slot, scaled[0].levels or ()))
        return Term(slot, unit, scale=_scale_of_product(left, right, unit), levels=self.levels(left, right, divides))

    def scales_level(self, level: Term, factor: Term) -> bool:
        """As in `P*K` or `P2/P1`. An exact number makes a mean, and a slope in dB/dB or V/dB is meant for a level."""
        if not level.levels or not level_unit(level.levels) or factor.unit.dimension not in ((), LEVEL):
            return False
        is_slope = not factor.unit.dimension and any(
            part.name.startswith(("dB", "decibel")) for part in factor.unit.parts
        )
        return not is_slope and self.exact_value(level) is None and self.exact_value(factor) is None

    def levels(self, left: Term, right: Term, divides: bool) -> Reference | None:
        """Those of a product. An exact number scales them, as in a mean of levels."""
        if left.levels is None and right.levels is None:
            return None
        level, factor = (right, left) if left.levels is None and not divides else (left, right)
        number = None if factor.unit.dimension else self.exact_value(factor)
        if number and level.levels is not None:
            number *= float(factor.unit.factor)
            weight = 1 / number if divides else number
            if math.isfinite(weight):
                return combined((), level.levels, Fraction(weight).limit_denominator(_LEVEL_DENOMINATOR))
        self.check_levels(left)
        self.check_levels(right)
        return None

    def check_levels(self, term: Term) -> None:
        """For a value that is used as it is, and that no further sum or mean can bring back to one level."""
        if term.levels:
            terms = self.writing.summands(term.slot)
            self.warnings += conventions.sum_of_levels_refusals(term.levels, self.spans[term.slot], terms)

    def exact_value(self, term: Term) -> float | None:
        """Its value with the file's own constants, where it has no uncertainty."""
        if not self.is_exact(term.slot):
            return None
        steps = self.program.cone(term.slot).steps
        return float((evaluate(steps, self.leaves) if steps else self.leaves)[term.slot])

    def moderate(self, term: Term, at: Span) -> Term:
        """Keep the factor of a long product within the range of a float."""
        factor = term.unit.factor
        if max(factor.numerator.bit_length(), factor.denominator.bit_length()) < _LONGEST_FACTOR:
            return term
        return self.convert(term, coherent(term.unit), at)

    def raised(self, operation: Operation, base: Term, exponent: Term, at: Span) -> Term:
        exponent = self.pure(exponent, "an exponent", at)
        if base.unit.dimension:
            fraction = self.exact_exponent(base, exponent, at)
            if fraction.denominator != 1 or abs(fraction * math.log10(base.unit.factor)) > _MOST_DECADES:
                base = self.convert(base, coherent(base.unit), at)
            unit = power(base.unit, fraction)
        else:
            base, unit = self.convert(base, ONE, at), ONE
        return Term(self.step(operation, (base.slot, exponent.slot), unit, at), unit)

    def exact_exponent(self, base: Term, exponent: Term, at: Span) -> Fraction:
        """The power to which a unit is raised. No point may change it afterwards."""
        value = self.exact_value(exponent)
        fraction = None if value is None else _simple_fraction(value)
        if fraction is None:
            message = f"a quantity {base.unit.phrase} can be raised only to an exact, simple power"
            advice = "divide the base by the unit that the formula is made for, as in `(x/[1 m])^b`"
            raise error("dimension", message, advice, at)
        self.fix(exponent.slot, POWER_OF_UNIT)
        return fraction

    def rescale(self, operation: Operation, term: Term, at: Span) -> Term:
        """`kelvin`, `celsius` and `fahrenheit`. Without unit checks the bare number is on its input's scale."""
        is_bare = term.unit is ONE
        if not term.scale or not (is_bare or term.unit.dimension == TEMPERATURE):
            message = f"the argument of {quoted(at)} must be a temperature, but is {term.unit.phrase}"
            raise error("dimension", message, "give it the unit °C, °F or K", at)
        steps = self.program.cone(term.slot).steps
        # The weights of an adjustment are not known yet, so its terms cannot be traced.
        is_traced = not is_bare and all(step.operation is not WEIGHTED_SUM for step in steps)
        source: Scale = term.scale
        if is_traced:
            source = self.temperatures(steps, evaluate(steps, self.leaves)).source(term.slot, source, at)
        if is_bare:
            term = term._replace(unit=known_unit(source))
        target = known_unit(operation.scale)
        offset = self.leaf(float((ZEROS[source] - ZEROS[operation.scale]) / target.factor), ONE, exact=True)
        unit = ONE if is_bare else target
        slot = self.step(operation, (self.convert(term, target, at).slot, offset.slot), unit, at)
        if is_traced:
            self.sources[slot] = source
        return Term(slot, unit, shown=unit, scale=operation.scale)

    def compiled(self, values: list[Real]) -> Compiled:
        return Compiled(
            program=self.program,
            units=self.units,
            spans=self.spans,
            values=values,
            exact=self.exact,
            writing=self.writing,
        )

    def temperatures(self, steps: list[Step], values: list[Real]) -> TemperatureCheck:
        check = TemperatureCheck(self.compiled(values), self.sources)
        check.follow(steps)
        return check
