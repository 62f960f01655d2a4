"""The unit in which an author expects an output that states none: µg/L times a factor is in µg/L."""

import math
from collections.abc import Iterable
from fractions import Fraction

from ucalc.expression.operations import UnitRule
from ucalc.expression.program import Step
from ucalc.model.compile.compiler import Compiler
from ucalc.units.catalogue import defined_unit
from ucalc.units.unit import LEVEL, ONE, TEMPERATURE, Unit, has_special_name
from ucalc.units.written import written_product

_MOST_FACTORS = 4
_FRACTIONS = ({"kg"}, {"mol"})  # A quotient of these is expected as mg/kg or µmol/mol, and any other as a number.


def _is_fraction(unit: Unit) -> bool:
    bases = {base for part in unit.parts for base, _ in defined_unit(part.name, 0).dimension}
    return bases in _FRACTIONS or (not bases and len(unit.parts) == 1 and unit.parts[0].exponent == 1)


def _product(left: Unit, right: Unit, exponent: int) -> Unit:
    if not right.dimension and (left.dimension or right is ONE):
        return left
    if not left.dimension and exponent == 1 and (right.dimension or left is ONE):
        return right
    if not right.dimension:
        return ONE
    found = written_product(left if left.dimension else ONE, right, exponent)
    return found if found.dimension or _is_fraction(found) else ONE


def _power(base: Unit, result: Unit) -> Unit:
    if not base.dimension or not result.dimension:
        return ONE
    return written_product(ONE, base, Fraction(result.dimension[0][1] / base.dimension[0][1]))


def _names_the_product(term: Unit, product: Unit, written: set[Unit]) -> bool:
    """In `I/d^2 + E_0`, the lx of E_0 is the author's word for cd/mm²."""
    is_made = len(product.parts) > 1 and product not in written
    return is_made and term in written and len(term.parts) == 1 and term.dimension == product.dimension != ()


def _of_step(step: Step, operands: list[Unit], computed: Unit, written: set[Unit]) -> Unit:
    match step.operation.unit_rule:
        case UnitRule.SUM if _names_the_product(operands[1], operands[0], written):
            return operands[1]
        case UnitRule.PRODUCT:
            return _product(operands[0], operands[1], 1)
        case UnitRule.QUOTIENT:
            return _product(operands[0], operands[1], -1)
        case UnitRule.SUM | UnitRule.CHOICE | UnitRule.NORM | UnitRule.BRANCH:
            return operands[0] if operands[0].dimension == computed.dimension else operands[1]
        case UnitRule.CONVERSION | UnitRule.NEGATION | UnitRule.MAGNITUDE:
            return operands[0]
        case UnitRule.POWER | UnitRule.ROOT:
            return _power(operands[0], computed)
        case UnitRule.PURE | UnitRule.ANGLE | UnitRule.DIRECTION:
            return ONE
    return computed


def _of_scaled_factor(steps: Iterable[Step], slot: int, units: dict[int, Unit], compiler: Compiler) -> Unit | None:
    """The unit of the one factor of a product that the others only scale: µg/L times litres over millilitres."""
    by_slot, pending, alike = {step.slot: step for step in steps}, [slot], {}
    while pending:
        step = by_slot.pop(each := pending.pop(), None)
        rule = step and step.operation.unit_rule
        if step and rule in (UnitRule.PRODUCT, UnitRule.QUOTIENT, UnitRule.CONVERSION):
            pending += step.operands if rule is UnitRule.PRODUCT else step.operands[:1]
        elif (unit := units.get(each) or compiler.units[each]).dimension == compiler.units[slot].dimension != ():
            alike[unit.symbol] = unit
    return next(iter(alike.values())) if len(alike) == 1 else None


def expected_unit(compiler: Compiler, slot: int, reported: Unit) -> Unit | None:
    """None where that is the unit which it is `reported` in, or where the written units make no better one."""
    cone = compiler.program.cone(slot)
    if reported.dimension in (TEMPERATURE, LEVEL) or all(compiler.units[each] is ONE for each in cone.slots):
        return None
    units: dict[int, Unit] = {}
    written = {compiler.units[each] for each in cone.slots - {step.slot for step in cone.steps}}
    for step in cone.steps:
        operands = [units.get(each) or compiler.units[each] for each in step.operands]
        units[step.slot] = _of_step(step, operands, compiler.units[step.slot], written)
    found = _of_scaled_factor(cone.steps, slot, units, compiler) or units.get(slot, reported)
    if not found.symbol or found.symbol == reported.symbol or found.dimension != reported.dimension:
        return None
    is_written = any(found is compiler.units[each] for each in cone.slots)
    is_clumsy = len(found.parts) > (1 if has_special_name(reported) else _MOST_FACTORS)
    # 2π·f is no longer in Hz, and a number times a humidity is seldom a humidity.
    is_turned = "cycles" in found.tags and any(compiler.leaves[each] == math.pi for each in cone.slots & compiler.exact)
    return None if (is_clumsy and not is_written) or is_turned or "humidity" in found.tags else found
