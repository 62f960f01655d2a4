"""A reference function as an operation on numbers. An inverse is exact: it solves the formula itself."""

from collections.abc import Mapping, Sequence
from functools import cache, partial

import numpy as np

from ucalc.expression.derivatives import none_higher
from ucalc.expression.operations import ADD, LABEL, MULTIPLY, SUBTRACT, Operation, UnitRule
from ucalc.expression.parser import Expression, parse_equation, split_equations
from ucalc.expression.roots import ImplicitEquations
from ucalc.expression.routines import Routine, RoutineWriter
from ucalc.references.catalogue import ReferenceFunction, reference_functions
from ucalc.text import loose_text

_TABLE = 1025  # Entries of the table from which an inverse takes its start.


class _FormulaWriter(RoutineWriter):
    def polynomial(self, coefficients: Sequence[float], x: int) -> int:
        """By Horner's rule."""
        total = self.leaf(coefficients[-1])
        for coefficient in reversed(coefficients[:-1]):
            total = self.step(ADD, self.step(MULTIPLY, total, x), self.leaf(coefficient))
        return total

    def expression(self, expression: Expression, names: Mapping[str, int], function: ReferenceFunction) -> int:
        slots: list[int] = []
        for node in expression.nodes:
            operands = [slots[index] for index in node.operands]
            if node.operation:
                slots.append(self.step(node.operation, *operands))
            elif node.call:
                slots.append(self.polynomial(function.polynomials[node.call.function], *operands))
            else:
                slots.append(self.leaf(node.quantity.number) if node.quantity else names[str(expression.span(node))])
        return slots[-1]

    def formula(self, function: ReferenceFunction, arguments: Sequence[int]) -> int:
        names = {each.name: slot for each, slot in zip(function.arguments, arguments, strict=True)}
        for span in split_equations(loose_text(function.formula, function.name)):
            equation = parse_equation(span)
            names[str(equation.name)] = self.expression(equation.right, names, function)
        return names[function.name]


def _start(xs: np.ndarray, ys: np.ndarray) -> Operation:
    """Near the x of a given y, by a table of a rising function. A start has no part in any derivative."""
    return Operation(
        name="start",
        arity=LABEL.arity,
        unit_rule=UnitRule.LABEL,
        function=partial(np.interp, xp=ys, fp=xs),
        ufunc=None,
        first=lambda y, x: (0.0,),
        higher=none_higher,
    )


def _direct_routine(function: ReferenceFunction) -> Routine:
    writer = _FormulaWriter()
    arguments = [writer.leaf() for _ in function.arguments]
    return writer.routine(arguments, writer.formula(function, arguments))


def _inverse_routine(function: ReferenceFunction, direct: ReferenceFunction) -> Routine:
    """The x of f(x) − y = 0."""
    residual = _FormulaWriter()
    x, y = residual.leaf(), residual.leaf()
    routine = residual.routine((x, y), residual.step(SUBTRACT, residual.formula(direct, [x]), y))
    (domain,) = function.domains
    xs = np.linspace(domain.low, domain.high, _TABLE)
    solve = ImplicitEquations(routine, typical=[xs[1] - xs[0]], has_sign=[False]).operation(0)

    writer = _FormulaWriter()
    y = writer.leaf()
    return writer.routine([y], writer.step(solve, writer.step(_start(xs, routine.value(xs, 0.0)), y), y))


@cache
def reference_operation(name: str) -> Operation:
    functions = reference_functions()
    function = functions[name]
    if function.inverse_of:
        return _inverse_routine(function, functions[function.inverse_of]).operation(name)
    return _direct_routine(function).operation(name)
