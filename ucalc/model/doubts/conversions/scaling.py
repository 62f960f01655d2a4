"""How each value of a model is scaled: by the units that it was written in, and by bare numbers.

Units are converted only where two scalings meet: in a sum, in the argument of a function, and in an output.
"""

import math
from collections.abc import Mapping
from typing import NamedTuple

from ucalc.edits import AS_WRITTEN
from ucalc.expression.bare_numbers import BareNumber, Numbers, decades_of, is_pi, raised
from ucalc.expression.operations import UnitRule
from ucalc.expression.program import Step
from ucalc.model.writing import Compiled
from ucalc.units.kinds import DECADE_NOISE, Kinds, has_percentage, kinds_of, kinds_of_product
from ucalc.units.unit import ONE, Unit, coherent

_MOST_KEPT = 8  # Terms of one value, and numbers of one term.
_PERCENTAGES = (2, 100)  # An input with no unit between these may be a percentage that is kept as a bare number.
_KEEP_THEIR_NUMBERS = (UnitRule.PRODUCT, UnitRule.QUOTIENT, UnitRule.NEGATION)


class Scaling(NamedTuple):
    kinds: Kinds
    # The `place` of a number is the slot of a step, and its position among that step's operands.
    terms: tuple[Numbers, ...] = ((),)
    is_exact: bool = False
    # Whether π is in it, which shows that the author has thought of turns and radians.
    has_pi: bool = False
    has_bare_percentage: bool = False
    # Whether it has a pure number in square brackets, which is meant as written.
    is_meant: bool = False
    # The slot at which rpm times a torque became a power.
    shaft_power: int | None = None
    # Some of the leaves in % or the like whose unit it still carries.
    percentages: tuple[int, ...] = ()
    # For a sum, its weights together, by which a mean is divided.
    weight: float = 1.0


PURE = Scaling({})


class Meeting(NamedTuple):
    """At `slot`, the `source` is brought to the unit of the `target`. `is_stated` says that the author chose that."""

    slot: int
    source: Scaling
    target: Scaling
    is_stated: bool = True
    # Where the target is the other term of a sum: the slots of both.
    terms: tuple[int, int] | None = None
    # Whether it is `x/[1 unit]`, the author's way to ask for a number.
    is_asked: bool = False


class Target(NamedTuple):
    """The unit of an output."""

    unit: Unit
    is_stated: bool


def _weight(scaling: Scaling) -> float:
    """That of an operand of a sum: its own weights, or else its numbers."""
    if scaling.weight != 1:
        return scaling.weight
    return math.prod(abs(number.value) ** number.power for number in scaling.terms[0] if abs(number.power) == 1)


def _averages(divisor: Scaling, total: Scaling, exponent: int) -> bool:
    """Whether a number makes a sum a mean, of values or of their differences."""
    decades = exponent * decades_of(divisor.terms[0])
    if not divisor.is_exact or divisor.kinds or total.weight <= 2:
        return False
    return any(abs(decades + math.log10(count)) < DECADE_NOISE for count in (total.weight, total.weight / 2))


class ScalingTrace:
    """Follows a program, and lists its `meetings`.

    `implied` are the units of corrections that have one only on their uncertainty: `value: 0, standard: 5 ppm`.
    """

    def __init__(self, compiled: Compiled, outputs: Mapping[int, list[Target]], implied: Mapping[int, Unit]) -> None:
        self.compiled = compiled
        self.implied = implied
        self.scalings: dict[int, Scaling] = {}
        self.meetings: list[Meeting] = []
        # The leaves in % or the like that are taken as fractions, and do not end in that same unit.
        self.fractions: set[int] = set()
        for step in compiled.program.cone(*outputs).steps:
            self.scalings[step.slot] = self.step(step)
            if step.slot in outputs:
                self.output(step.slot, outputs[step.slot])
        for slot in filter(compiled.program.is_leaf, outputs):
            self.output(slot, outputs[slot])

    def output(self, slot: int, targets: list[Target]) -> None:
        """An equation that states its unit passes that one on."""
        source = self.scalings.get(slot) or self.leaf(slot)
        for unit, is_stated in targets:
            self.meet(Meeting(slot, source, Scaling(kinds_of(unit)), is_stated))
            if is_stated:
                self.scalings[slot] = Scaling(kinds_of(unit), has_pi=source.has_pi)

    def meet(self, meeting: Meeting) -> None:
        for one, other in ((meeting.source, meeting.target), (meeting.target, meeting.source)):
            if one.percentages and (not has_percentage(other.kinds) or len(one.percentages) > 1):
                self.fractions.update(one.percentages)
        self.meetings.append(meeting)

    def leaf(self, slot: int) -> Scaling:
        unit, is_exact = self.compiled.units[slot], slot in self.compiled.exact
        if unit is not ONE:
            kinds = kinds_of(unit)
            return Scaling(kinds, is_exact=is_exact, percentages=(slot,) if has_percentage(kinds) else ())
        if slot in self.implied:
            return Scaling(kinds_of(self.implied[slot]))
        size = abs(float(self.compiled.values[slot]))
        if not is_exact:
            return Scaling({}, has_bare_percentage=_PERCENTAGES[0] < size <= _PERCENTAGES[1])
        return Scaling({}, is_exact=True, has_pi=is_pi(size), is_meant=self.compiled.writing.is_in_brackets(slot))

    def operand(self, step: Step, position: int) -> Scaling:
        """A power, a sum or a function of bare numbers, such as 10^6, counts as one number."""
        slot = step.operands[position]
        scaling, own = self.scalings.get(slot) or self.leaf(slot), self.compiled.program.step_of[slot]
        if not scaling.is_exact or self.compiled.units[slot] is not ONE or scaling.kinds:
            return scaling
        if own and own.operation.unit_rule in _KEEP_THEIR_NUMBERS:
            return scaling
        number = float(self.compiled.values[slot])
        is_number = not scaling.is_meant and math.isfinite(number) and abs(number) not in (0, 1)
        return scaling._replace(terms=((BareNumber(number, 1.0, (step.slot, position)),),) if is_number else ((),))

    def step(self, step: Step) -> Scaling:
        rule, unit = step.operation.unit_rule, self.compiled.units[step.slot]
        if rule in (UnitRule.LABEL, UnitRule.WEIGHTED_SUM):
            return Scaling(kinds_of(unit))
        first = self.operand(step, 0)
        match rule:
            case UnitRule.PRODUCT:
                return self.product(step, first, self.operand(step, 1), 1)
            case UnitRule.QUOTIENT:
                return self.product(step, first, self.operand(step, 1), -1)
            case UnitRule.SUM | UnitRule.CHOICE | UnitRule.NORM | UnitRule.BRANCH:
                return self.alike(step, first, self.operand(step, 1))
            case UnitRule.DIRECTION | UnitRule.COMPARISON:
                self.alike(step, first, self.operand(step, 1))
                return PURE
            case UnitRule.POWER:
                return self.power(step, first, self.operand(step, 1))
            case UnitRule.ROOT:
                return self.to_power(first, 0.5)
            case UnitRule.PURE | UnitRule.ANGLE:
                self.meet(Meeting(step.slot, first, PURE))
                return Scaling({}, is_exact=first.is_exact, is_meant=first.is_meant)
            case UnitRule.ARGUMENT:
                self.meet(Meeting(step.slot, first, Scaling(kinds_of(unit))))
                return Scaling(kinds_of(unit), is_exact=first.is_exact)
            case UnitRule.TEMPERATURE_SCALE:
                return Scaling(kinds_of(unit), is_exact=first.is_exact)
        return first

    def product(self, step: Step, left: Scaling, right: Scaling, exponent: int) -> Scaling:
        """The unit of `x/[1 unit]` is converted here, and no later."""
        unit, divisor = self.compiled.units[step.slot], step.operands[1]
        kinds = kinds_of_product(left.kinds, right.kinds, exponent)
        percentages = (left.percentages + right.percentages)[-_MOST_KEPT:]
        has_bare_percentage = left.has_bare_percentage or right.has_bare_percentage
        is_unit = right.kinds and divisor in self.compiled.exact and self.compiled.values[divisor] == 1
        if exponent < 0 and is_unit:
            if self.compiled.units[divisor].dimension and not unit.dimension:
                self.meet(Meeting(step.slot, left, right, is_asked=True))
            kinds = kinds if unit.dimension else {}
            percentages, has_bare_percentage = left.percentages, has_bare_percentage or has_percentage(right.kinds)

        if exponent > 0 and str(self.compiled.writing.spans[step.operands[0]]).endswith(AS_WRITTEN):
            right = right._replace(terms=((),))
        # `L/300*[1 µm]/[1 mm]`, `L/300*[1 µm/mm]` and `n/300*[1 µm]` say what unit the number is in.
        if (
            is_unit
            and (exponent < 0 or not left.kinds or not self.compiled.units[divisor].dimension)
            and unit.dimension
        ):
            left = left._replace(terms=((),))
        weight = left.weight * (right.weight if exponent > 0 else 1)
        if _averages(right, left, exponent):
            right, weight = right._replace(terms=((),)), 1
        elif exponent > 0 and _averages(left, right, 1):
            left, weight = left._replace(terms=((),)), 1
        terms = [(one + other)[-_MOST_KEPT:] for one in left.terms for other in raised(right.terms, exponent)]
        shaft_power = left.shaft_power or right.shaft_power
        if {"rpm", "force"} <= unit.tags and coherent(unit).symbol == "W":
            shaft_power = shaft_power or step.slot
        return Scaling(
            kinds=kinds,
            terms=tuple(terms[:_MOST_KEPT]),
            is_exact=left.is_exact and right.is_exact,
            has_pi=left.has_pi or right.has_pi,
            has_bare_percentage=has_bare_percentage,
            is_meant=left.is_meant or right.is_meant,
            shaft_power=shaft_power,
            percentages=percentages if has_percentage(kinds) else (),
            weight=weight,
        )

    def to_power(self, base: Scaling, exponent: float) -> Scaling:
        kinds = kinds_of_product({}, base.kinds, exponent)
        return base._replace(kinds=kinds, terms=raised(base.terms, exponent) if exponent else ((),))

    def power(self, step: Step, base: Scaling, exponent: Scaling) -> Scaling:
        number = float(self.compiled.values[step.operands[1]])
        self.meet(Meeting(step.slot, exponent, PURE))
        is_empirical = (2 * number) % 1 and not self.compiled.units[step.operands[0]].dimension  # As Re^0.25 is.
        if exponent.is_exact and math.isfinite(number) and not is_empirical:
            return self.to_power(base, number)
        self.meet(Meeting(step.slot, base, PURE))
        return PURE

    def alike(self, step: Step, left: Scaling, right: Scaling) -> Scaling:
        """An exact term, as in 1 − w/100, fixes the scale of the sum, unless it has the numbers of the other."""
        first, second = step.operands[:2]
        for slot, zero, other in ((second, right, left), (first, left, right)):
            if zero.is_exact and not zero.kinds and self.compiled.values[slot] == 0:
                return other
        self.meet(Meeting(step.slot, left, right, terms=(first, second)))

        terms, weight = tuple(dict.fromkeys(left.terms + right.terms))[:_MOST_KEPT], _weight(left) + _weight(right)
        is_fixed = (left.is_exact or right.is_exact) and raised(terms, -1) == ((),)
        is_mean = math.isclose(weight, 1) and step.operation.signs == (1, 1)
        leading = right if has_percentage(left.kinds) and not has_percentage(right.kinds) else left
        return leading._replace(
            terms=((),) if is_fixed or is_mean else terms,
            is_exact=left.is_exact and right.is_exact,
            has_pi=left.has_pi or right.has_pi,
            has_bare_percentage=left.has_bare_percentage or right.has_bare_percentage,
            shaft_power=left.shaft_power or right.shaft_power,
            weight=1 if is_mean else weight,
        )
