"""Warnings about a formula that was made for bare numbers, and is now given quantities."""

import math

from ucalc.diagnostics import Diagnostic, quoted, warning
from ucalc.expression.amounts import OF
from ucalc.expression.figures import Calculation
from ucalc.expression.operations import DIVIDE, MULTIPLY, TO_SCALE
from ucalc.units.unit import Unit

_SURELY_ABSOLUTE = 100  # In kelvins. No difference in a laboratory's formula is as large.


def twice_converted(formula: Calculation, factors: set[float], unit: Unit) -> list[Diagnostic]:
    """For the 100 of `100*sd(x)/mean(x)` in %. `factors` are those by which its terms were brought to `unit`."""
    for node in formula.nodes if factors - {1.0} else ():
        for position, index in enumerate(node.operands if node.operation in (MULTIPLY, DIVIDE) else ()):
            quantity = formula.nodes[index].quantity
            if not quantity or quantity.unit or not quantity.number:
                continue
            number = 1 / quantity.number if node.operation is DIVIDE and position else quantity.number
            if number != 1 and any(math.isclose(number, each) for each in factors):
                message = f"{quoted(formula.amount.at)} converts to {unit} by itself, "
                message += f"so {quantity.at} applies that factor a second time"
                advice = f"leave it out; if the factor is intended, give it a unit that cancels: `[{quantity.at} V/V]`"
                return [warning("unit-convention", message, advice, quantity.at)]
    return []


def scale_warnings(formula: Calculation) -> list[Diagnostic]:
    """For a t in °F or in kelvins in `0.15 °C + 0.002*abs(t)`, which is made for the Celsius scale."""
    nodes = formula.nodes
    scales = {node.quantity.unit.scale for node in nodes if node.quantity and node.quantity.unit} & {"°C", "°F"}
    if len(scales) != 1 or any(node.operation and node.operation.scale for node in nodes):
        return []
    (scale,), bases = scales, {node.operands[1] for node in nodes if node.operation is OF}
    for index in (index for index, node in enumerate(nodes) if node.is_name and index not in bases):
        number, unit = formula.figure(index)[:2]
        if unit.scale not in ("", scale) and (unit.scale != "K" or number * float(unit.factor) > _SURELY_ABSOLUTE):
            at, function = formula.span(index), TO_SCALE[scale].name
            message = f"{quoted(at)} is in {unit}, beside a term in {scale}, and is converted with no offset"
            return [warning("temperature-scale", message, f"for a temperature write `{function}({at})`", at)]
    return []
