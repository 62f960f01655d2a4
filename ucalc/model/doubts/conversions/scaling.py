"""How each value of a model is scaled: by the units that it was written in, and by bare numbers.

Units are converted only where two scalings meet: in a sum, in the argument of a function, and in an output.
"""

import math
from collections.abc import Container, Iterable, Mapping, Sequence
from typing import NamedTuple

from ucalc.expression.derivatives import Real
from ucalc.expression.operations import UnitRule
from ucalc.expression.program import Program, Step
from ucalc.text import Span
from ucalc.units.kinds import DECADE_NOISE, Kinds, has_percentage, kinds_of, kinds_of_product
from ucalc.units.unit import ONE, Unit, coherent

_MOST_FACTORS = 6  # Of one value. Every combination of them is tried.
_NEAR_PI = 0.01  # So that 3.14 and 6.28 count.
_PERCENTAGES = (2, 100)  # An input with no unit between these may be a percentage that is kept as a bare number.

Operand = tuple[int, int]
"""The slot of a step, and the position of one of its operands."""


class Compiled(NamedTuple):
    """A program with the unit, the place and the value of each slot. `exact` are the leaves with no uncertainty."""

    program: Program
    units: Sequence[Unit]
    spans: Sequence[Span | None]
    values: Sequence[Real]
    exact: Container[int]


class Factor(NamedTuple):
    """An exact number with no unit, whose `power` scales a value. It enters the model as the operand `used_as`."""

    leaf: int
    number: float
    power: float
    used_as: Operand
    # Where it scales only one term of a sum, that term.
    term: Operand | None = None

    @property
    def decades(self) -> float:
        return self.power * math.log10(abs(self.number))

    @property
    def is_simple(self) -> bool:
        """As the 2, 4 or π of geometry are."""
        return 1 < abs(self.number) < 10

    def equals(self, other: "Factor") -> bool:
        return abs(self.decades - other.decades) < DECADE_NOISE


class Scaling(NamedTuple):
    kinds: Kinds
    factors: tuple[Factor, ...] = ()
    is_exact: bool = False
    # Whether π is in it, which shows that the author has thought of turns and radians.
    has_pi: bool = False
    has_bare_percentage: bool = False
    # The slot at which rpm times a torque became a power.
    shaft_power: int | None = None
    # Some of the leaves in % or the like whose unit it still carries.
    percentages: tuple[int, ...] = ()


PURE = Scaling({})


class Meeting(NamedTuple):
    """At `slot`, the `source` is brought to the unit of the `target`. `is_stated` says that the author chose that."""

    slot: int
    source: Scaling
    target: Scaling
    is_stated: bool = True
    # Where the target is the other term of a sum: the slots of both.
    terms: tuple[int, int] | None = None


class Target(NamedTuple):
    """The unit of an output."""

    unit: Unit
    is_stated: bool


def raised(factors: Iterable[Factor], exponent: float) -> tuple[Factor, ...]:
    """A factor of one term of a sum is no factor of its power."""
    if exponent == 1:
        return tuple(factors)
    return tuple(each._replace(power=each.power * exponent) for each in factors if each.term is None)


class ScalingTrace:
    """Follows a program, and lists its `meetings`. `twins` are the equal factors in the other terms of a sum.

    `implied` are the units of corrections that have one only on their uncertainty: `value: 0, standard: 5 ppm`.
    """

    def __init__(self, compiled: Compiled, outputs: Mapping[int, list[Target]], implied: Mapping[int, Unit]) -> None:
        self.compiled = compiled
        self.implied = implied
        self.scalings: dict[int, Scaling] = {}
        self.meetings: list[Meeting] = []
        self.twins: dict[Operand, list[Factor]] = {}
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
        return Scaling({}, is_exact=True, has_pi=min(abs(size - math.pi), abs(size - math.tau)) < _NEAR_PI)

    def operand(self, step: Step, position: int) -> Scaling:
        slot = step.operands[position]
        if slot in self.scalings:
            return self.scalings[slot]
        scaling, number = self.leaf(slot), float(self.compiled.values[slot])
        if scaling.is_exact and self.compiled.units[slot] is ONE and abs(number) not in (0, 1):
            return scaling._replace(factors=(Factor(slot, number, 1.0, (step.slot, position)),))
        return scaling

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
                return Scaling({}, is_exact=first.is_exact)
            case UnitRule.ARGUMENT:
                self.meet(Meeting(step.slot, first, Scaling(kinds_of(unit))))
                return Scaling(kinds_of(unit), is_exact=first.is_exact)
            case UnitRule.TEMPERATURE_SCALE:
                return Scaling(kinds_of(unit), is_exact=first.is_exact)
        return first

    def product(self, step: Step, left: Scaling, right: Scaling, exponent: int) -> Scaling:
        """`x/[1 unit]` is the author's way to ask for a number, so that unit is converted here and no later."""
        unit, divisor = self.compiled.units[step.slot], step.operands[1]
        kinds = kinds_of_product(left.kinds, right.kinds, exponent)
        percentages = (left.percentages + right.percentages)[-_MOST_FACTORS:]
        is_unit = right.kinds and divisor in self.compiled.exact and self.compiled.values[divisor] == 1
        if exponent < 0 and is_unit:
            if self.compiled.units[divisor].dimension and not unit.dimension:
                self.meet(Meeting(step.slot, left, right))
            kinds = kinds if unit.dimension else {}
            percentages = left.percentages
        shaft_power = left.shaft_power or right.shaft_power
        if {"rpm", "force"} <= unit.tags and coherent(unit).symbol == "W":
            shaft_power = shaft_power or step.slot
        return Scaling(
            kinds=kinds,
            factors=(left.factors + raised(right.factors, exponent))[-_MOST_FACTORS:],
            is_exact=left.is_exact and right.is_exact,
            has_pi=left.has_pi or right.has_pi,
            has_bare_percentage=left.has_bare_percentage or right.has_bare_percentage,
            shaft_power=shaft_power,
            percentages=percentages if has_percentage(kinds) else (),
        )

    def to_power(self, base: Scaling, exponent: float) -> Scaling:
        return base._replace(kinds=kinds_of_product({}, base.kinds, exponent), factors=raised(base.factors, exponent))

    def power(self, step: Step, base: Scaling, exponent: Scaling) -> Scaling:
        number = float(self.compiled.values[step.operands[1]])
        self.meet(Meeting(step.slot, exponent, PURE))
        if exponent.is_exact and math.isfinite(number):
            return self.to_power(base, number)
        self.meet(Meeting(step.slot, base, PURE))
        return PURE

    def is_bare_zero(self, slot: int, scaling: Scaling) -> bool:
        return scaling.is_exact and not scaling.kinds and self.compiled.values[slot] == 0

    def alike(self, step: Step, left: Scaling, right: Scaling) -> Scaling:
        """A factor of both terms is one of the sum. An exact term, as in 1 − w/100, fixes the scale of the sum."""
        first, second = step.operands[:2]
        if self.is_bare_zero(second, right):
            return left
        if self.is_bare_zero(first, left):
            return right
        common, own, others = [], [], list(right.factors)
        for factor in left.factors:
            twin = next((each for each in others if each.equals(factor)), None)
            if twin is None:
                own.append(factor)
                continue
            others.remove(twin)
            common.append(factor)
            self.twins.setdefault(factor.used_as, []).append(twin)
        source, target = left._replace(factors=tuple(own)), right._replace(factors=tuple(others))
        self.meet(Meeting(step.slot, source, target, terms=(first, second)))
        if not left.is_exact and not right.is_exact:
            common[:0] = [each._replace(term=each.term or (step.slot, 0)) for each in own]
            common[:0] = [each._replace(term=each.term or (step.slot, 1)) for each in others]
        leading = right if has_percentage(left.kinds) and not has_percentage(right.kinds) else left
        return leading._replace(
            factors=tuple(common[-_MOST_FACTORS:]),
            is_exact=left.is_exact and right.is_exact,
            has_pi=left.has_pi or right.has_pi,
            shaft_power=left.shaft_power or right.shaft_power,
        )
