"""Rows in a unit of their own, and the factor from that unit to the one of what they add to."""

import math
from dataclasses import replace

from ucalc.diagnostics import BudgetError, error, quoted
from ucalc.expression.amount_doubts import conversion_refusals, numbers_in
from ucalc.expression.amount_size import amount_unit, formula_figure
from ucalc.expression.figures import Calculation, Figure, Names, Owner
from ucalc.expression.percentages import is_relative
from ucalc.model.doubts.conventions import meaning_refusals
from ucalc.model.inputs.converter import ReadColumn
from ucalc.model.inputs.estimates import is_scaled, written_unit
from ucalc.model.inputs.statements import Statement
from ucalc.schema.inputs import InputSpec, StatementSpec, TableSpec
from ucalc.text import whole
from ucalc.units.kinds import turns_between
from ucalc.units.levels import is_same_kind, reference_of
from ucalc.units.numbers import Quantity
from ucalc.units.parser import find_unit
from ucalc.units.unit import ONE, Unit, convert, product, with_unit
from ucalc.units.written import per, written_product


def _sensitivity(spec: StatementSpec, owner: Owner, names: Names) -> tuple[Figure, Calculation | None]:
    if spec.sensitivity is None:
        return Figure(1.0, ONE, frozenset({None})), None
    return formula_figure(spec.sensitivity, owner, names)


def _unit_of_amounts(spec: StatementSpec, owner: Owner, names: Names) -> Unit | None:
    return next(filter(None, (amount_unit(each, owner, names) for each in spec.amounts())), None)


def row_unit(spec: StatementSpec, written: Unit | None, owner: Owner, names: Names) -> Unit:
    """The unit that the row has written, or else the one that its sensitivity leads from."""
    if unit := written or _unit_of_amounts(spec, owner, names):
        return unit
    sensitivity = _sensitivity(spec, owner, names)[0].unit
    return owner.unit if sensitivity is ONE else written_product(owner.unit, sensitivity, -1)


def unit_of_statements(spec: InputSpec, owner: Owner, names: Names, read: ReadColumn) -> Unit | None:
    """The unit of the first contribution that has one, for an input whose value is a bare 0, or a table with none.

    An input takes only a unit with a dimension, since `value: 0` beside `2 %` is a pure number.
    """
    for each in (spec, *spec.components.values()):
        unit = (
            (each.unit if is_scaled(each) else None) or written_unit(each, read) or _unit_of_amounts(each, owner, names)
        )
        if unit and each.sensitivity:
            unit = written_product(_sensitivity(each, owner, names)[0].unit, unit)
        if unit and (unit.dimension or (isinstance(spec, TableSpec) and unit is not ONE)):
            return find_unit("dB") if reference_of(unit) else unit
    return None


def _mismatch(statement: Statement, sensitivity: Figure, found: Unit) -> BudgetError:
    owner, stated = statement.context.owner, statement.spec.sensitivity
    message = f"what {quoted(statement.name)} adds is {found.phrase}, but {quoted(owner.name)} is {owner.unit.phrase}"
    wanted = per(owner.unit, statement.unit)
    number = stated.at if stated and stated.bare_number is not None else f"{sensitivity.number:.12g}"
    advice = f"give the sensitivity its unit: `sensitivity: {with_unit(number, wanted)}`"
    if stated is None or not sensitivity.is_bare:
        advice = f"give it a `sensitivity` in {wanted}"
    return error("dimension", message, advice, stated.at if stated else statement.at)


def factor_of(statement: Statement) -> float:
    """What one unit of the row comes to in the unit of its input. A percentage is taken as one alone would be."""
    context, owner, unit = statement.context, statement.context.owner, statement.unit
    sensitivity, formula = _sensitivity(statement.spec, owner, context.names)
    found = unit if sensitivity.unit is ONE else product(sensitivity.unit, unit)
    if "humidity" in sensitivity.unit.tags & unit.tags:
        found = replace(found, tags=found.tags - {"humidity"})
    at = whole(statement.spec.sensitivity.at if statement.spec.sensitivity else statement.at)
    is_ratio = (found is unit and not found.dimension) or (found.is_percentage and found.factor != 1)
    if is_ratio and found is not owner.unit and found is not ONE and is_relative(Quantity(1.0, found, at), *owner):
        context.names.check_has_value(owner.name, whole(statement.at))
        if not owner.value and not context.allow_zero:
            message = f"{quoted(statement.name)} is a part of {quoted(owner.name)}, whose value is 0"
            raise error("invalid-value", message, f"give {quoted(owner.name)} its value", statement.at)
        return float(convert(sensitivity.number * abs(owner.value), found, ONE))
    if not is_same_kind(found, owner.unit):
        raise _mismatch(statement, sensitivity, found)
    turns = 0 if formula and formula.has_pi else turns_between(found, owner.unit)
    if formula:
        statement.warnings.extend(formula.warnings)
    if formula and sensitivity.is_bare:
        numbers = numbers_in(formula, len(formula.nodes) - 1)
        statement.warnings.extend(conversion_refusals(formula, numbers, found, owner.unit, turns))
    statement.warnings.extend(meaning_refusals(found, owner.unit, at, is_amount=True))
    return float(sensitivity.number * convert(1.0, found, owner.unit) * math.tau**turns)
