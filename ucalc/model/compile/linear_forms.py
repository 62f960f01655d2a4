"""Expressions that are linear in some unknowns: the left side of an observation, or the function of a fit."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ucalc.diagnostics import BudgetError
from ucalc.expression.operations import ADD, DIVIDE, MULTIPLY, NEGATE, SUBTRACT, Operation
from ucalc.expression.parser import Expression
from ucalc.expression.tokens import name_key
from ucalc.model.compile.compiler import Term
from ucalc.model.compile.complex_terms import Value, real
from ucalc.model.compile.expressions import NO_ARGUMENTS, Arguments, compile_node
from ucalc.model.compile.scope import BudgetScope
from ucalc.text import Span, Text
from ucalc.units.unit import ONE

Refusal = Callable[[list[Text], bool, Span], BudgetError]
"""Takes the unknowns at fault, and whether they are linear there, but have a coefficient that is not exact."""


class LinearForm(NamedTuple):
    """The coefficient of each unknown by its position, and the part without unknowns."""

    coefficients: dict[int, Term]
    rest: Term | None


def _as_form(found: LinearForm | Value, at: Span) -> LinearForm:
    return found if isinstance(found, LinearForm) else LinearForm({}, real(found, "a term beside an unknown", at))


class LinearReader:
    def __init__(self, scope: BudgetScope, unknowns: Sequence[Text], refusal: Refusal) -> None:
        self.refusal = refusal
        self.scope = scope
        self.compiler = scope.compiler
        self.unknowns = unknowns
        self.positions = {name_key(name): position for position, name in enumerate(unknowns)}
        self.one = scope.compiler.leaf(1.0, ONE, exact=True)._replace(shown=None)

    def read(self, expression: Expression, arguments: Arguments = NO_ARGUMENTS) -> LinearForm:
        found: list[LinearForm | Value] = []
        for node in expression.nodes:
            at, operands = expression.span(node), [found[index] for index in node.operands]
            values = [each for each in operands if not isinstance(each, LinearForm)]
            if node.is_name and name_key(str(at)) in self.positions:
                found.append(LinearForm({self.positions[name_key(str(at))]: self.one}, None))
            elif len(values) < len(operands):
                found.append(self.combine(node.operation, [_as_form(each, at) for each in operands], at))
            else:
                found.append(compile_node(self.scope, node, at, values, arguments))
        return _as_form(found[-1], at)

    def combine(self, operation: Operation | None, forms: list[LinearForm], at: Span) -> LinearForm:
        left, right = forms[0], forms[-1]
        if operation is NEGATE:
            return self.mapped(NEGATE, left, [], at)
        if operation is ADD:
            return self.added(left, right, at)
        if operation is SUBTRACT:
            return self.added(left, self.mapped(NEGATE, right, [], at), at)
        form, factor = (right, left) if operation is MULTIPLY and right.coefficients else (left, right)
        names = [self.unknowns[j] for j in sorted({j for each in forms for j in each.coefficients})]
        if operation is None or operation not in (MULTIPLY, DIVIDE) or factor.coefficients or factor.rest is None:
            raise self.refusal(names, False, at)
        if not self.compiler.is_exact(factor.rest.slot):
            raise self.refusal(names, True, at)
        return self.mapped(operation, form, [factor.rest], at)

    def mapped(self, operation: Operation, form: LinearForm, further: list[Term], at: Span) -> LinearForm:
        """An operation on each part of a form, with any further operand."""
        coefficients = {
            j: self.compiler.apply(operation, [term, *further], at) for j, term in form.coefficients.items()
        }
        return LinearForm(coefficients, form.rest and self.compiler.apply(operation, [form.rest, *further], at))

    def added(self, left: LinearForm, right: LinearForm, at: Span) -> LinearForm:
        """The sum takes over the coefficients of `left`, which keeps a long sum linear in time."""
        coefficients = left.coefficients
        for j, term in right.coefficients.items():
            coefficients[j] = self.compiler.apply(ADD, [coefficients[j], term], at) if j in coefficients else term
        if left.rest and right.rest:
            return LinearForm(coefficients, self.compiler.apply(ADD, [left.rest, right.rest], at))
        return LinearForm(coefficients, left.rest or right.rest)
