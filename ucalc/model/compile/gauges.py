"""The zero that a pressure counts from, as it passes through sums and quotients."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from ucalc.edits import Edit, around
from ucalc.expression.derivatives import Real
from ucalc.expression.program import evaluate
from ucalc.model.writing import Writing
from ucalc.units.unit import Unit

if TYPE_CHECKING:
    from ucalc.model.compile.compiler import Term

_GAUGE, _ABSOLUTE = (("gauge", Fraction(1)),), (("absolute", Fraction(1)),)
_ATMOSPHERES = (60e3, 110e3)  # In pascals, from a high mountain to the highest weather.
_CORRECTION = 0.5  # Of the pressure that it is taken from.


class Gauges(NamedTuple):
    """`leaves` and `units` are those of the program that is being built."""

    writing: Writing
    leaves: Sequence[Real]
    units: Sequence[Unit]

    def with_atmosphere(self, slot: int) -> list[Edit]:
        """The edits that make the gauge pressures beneath a slot absolute."""
        gauges = [leaf for leaf in self.writing.program.leaves_of(slot) if self.units[leaf].conventions == _GAUGE]
        return [edit for leaf in gauges for at in self.writing.uses(leaf) for edit in around(at, "({} + [1 atm])")]

    def _pascals(self, term: "Term") -> float:
        """NaN where only the points give the value."""
        steps = self.writing.program.cone(term.slot).steps
        return float(evaluate(steps, self.leaves)[term.slot]) * float(term.unit.factor)

    def _is_atmosphere(self, term: "Term") -> bool:
        """Whether a pressure is absolute by its unit, or has the size of the atmosphere's."""
        if term.unit.conventions:
            return term.unit.conventions == _ABSOLUTE
        value = self._pascals(term)
        return _ATMOSPHERES[0] <= value <= _ATMOSPHERES[1] or math.isnan(value)

    def added_to(self, term: "Term", other: "Term") -> "Term":
        """A term of a sum. A gauge pressure plus the atmosphere is absolute, and keeps its zero otherwise."""
        if other.unit.conventions == _GAUGE and not (term.unit.conventions or self._is_atmosphere(term)):
            return term._replace(unit=replace(term.unit, conventions=_GAUGE))
        if term.unit.conventions != _GAUGE or not self._is_atmosphere(other):
            return term
        shown = other.shown if other.unit.conventions else term.shown
        return term._replace(unit=replace(term.unit, conventions=_ABSOLUTE), shown=shown)

    def of_difference(self, left: "Term", right: "Term") -> Unit:
        """Its unit, in which a common zero has cancelled. A far smaller term in a plain unit is a correction."""
        zero = left.unit.conventions
        if zero not in (_GAUGE, _ABSOLUTE) or right.unit.conventions not in ((), zero):
            return left.unit
        has_same_zero = right.unit.conventions or (zero == _ABSOLUTE and self._is_atmosphere(right))
        if not has_same_zero and abs(self._pascals(right)) < _CORRECTION * abs(self._pascals(left)):
            return left.unit
        return replace(left.unit, conventions=())

    def of_quotient(self, left: "Term", right: "Term", unit: Unit) -> Unit:
        """Over a gauge pressure, a difference is a relative error, and an electrical signal a sensitivity."""
        if right.unit.conventions != _GAUGE or left.unit.conventions:
            return unit
        step = self.writing.program.step_of[left.slot]
        is_difference = step is not None and step.operation.signs == (1, -1)
        return replace(unit, conventions=()) if is_difference or "A" in dict(left.unit.dimension) else unit
