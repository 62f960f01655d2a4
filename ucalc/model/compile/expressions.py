"""An expression as steps of the program. A call of a budget's own function is written out in its place."""

from collections.abc import Mapping
from dataclasses import replace
from types import MappingProxyType

from ucalc.diagnostics import BudgetError, counted, quoted
from ucalc.expression.operations import FUNCTIONS, RAISE, Operation
from ucalc.expression.parser import COMPLEX_FUNCTIONS, Call, Expression, Node, unknown_function, wrong_count
from ucalc.expression.tokens import name_key
from ucalc.model.compile.compiler import Term
from ucalc.model.compile.complex_terms import ComplexArithmetic, ComplexTerm, Value, real
from ucalc.model.compile.formula_calls import call_curve, call_reference
from ucalc.model.compile.scope import BudgetScope
from ucalc.references.catalogue import reference_functions
from ucalc.text import Span

Arguments = Mapping[str, Value]
"""By their keys. They hide the names of the budget."""
NO_ARGUMENTS: Arguments = MappingProxyType({})
_WITHIN = ", within "


def _check_count(call: Call, names: list[str], operands: list[Value]) -> None:
    if len(operands) != len(names):
        advice = f"write `{call.name}({', '.join(names)})`"
        raise wrong_count(call.name, counted(len(names), "argument"), len(operands), advice)


def _body(scope: BudgetScope, body: Expression, arguments: Arguments, at: Span) -> Value:
    """A fault is marked in the function, and names the outermost call, whose arguments may be its cause."""
    try:
        return compile_expression(scope, body, arguments)
    except BudgetError as fault:
        call = f"{_WITHIN}{quoted(at)} on line {at.place().line}"
        raise BudgetError(
            replace(each, message=each.message.partition(_WITHIN)[0] + call) for each in fault.diagnostics
        ) from None


def compile_call(scope: BudgetScope, call: Call, operands: list[Value], at: Span) -> Value:
    """The budget's own names come before the reference functions, so that a new one takes no name from an old file."""
    name, key = call.function, name_key(call.function)
    if name in COMPLEX_FUNCTIONS:
        _check_count(call, COMPLEX_FUNCTIONS[name], operands)
        return ComplexArithmetic(scope.compiler, at).call(name, operands)
    if function := scope.functions.get(key):
        _check_count(call, list(function.arguments), operands)
        return _body(scope, function.body, dict(zip(function.arguments, operands, strict=True)), at)
    if key not in scope.fit_names and not call.series and name not in reference_functions():
        others = [*(str(each.name) for each in scope.functions.values()), *scope.fit_names, *reference_functions()]
        raise unknown_function(call.name, others)
    terms = [real(each, f"what {quoted(name)} is given", at) for each in operands]
    if call.series:
        return scope.of_series(call, terms, at)
    if key in scope.fit_names:
        _check_count(call, ["x"], operands)
        return call_curve(scope, scope.curve(call.name), terms[0], at)
    reference = reference_functions()[name]
    _check_count(call, [each.name for each in reference.arguments], operands)
    return call_reference(scope, reference, terms, at)


def _operate(scope: BudgetScope, operation: Operation, operands: list[Value], at: Span) -> Value:
    """|Z|² is re² + im², which has its derivatives at 0 too, where |Z| has none."""
    compiler, first = scope.compiler, operands[0]
    terms = [each for each in operands if isinstance(each, Term)]
    if len(terms) < len(operands):
        value = ComplexArithmetic(compiler, at).apply(operation, operands)
        if operation is FUNCTIONS["abs"] and isinstance(value, Term) and isinstance(first, ComplexTerm):
            scope.magnitudes[value.slot] = first
        return value
    if operation is RAISE and terms[0].slot in scope.magnitudes and str(compiler.spans[terms[1].slot]) in ("2", "²"):
        return ComplexArithmetic(compiler, at).squared_magnitude(scope.magnitudes[terms[0].slot])
    return compiler.apply(operation, terms, at)


def compile_node(scope: BudgetScope, node: Node, at: Span, operands: list[Value], arguments: Arguments) -> Value:
    if node.operation is not None:
        return _operate(scope, node.operation, operands, at)
    if node.call is not None:
        return compile_call(scope, node.call, operands, at)
    if node.quantity is not None:
        return scope.compiler.literal(node.quantity, at, scope.checked)
    return (arguments and arguments.get(name_key(str(at)))) or scope.value_of(at)


def compile_expression(scope: BudgetScope, expression: Expression, arguments: Arguments = NO_ARGUMENTS) -> Value:
    scope.compiler.writing.expressions.append(expression)
    values: list[Value] = []
    for node in expression.nodes:
        operands = [values[index] for index in node.operands]
        values.append(compile_node(scope, node, expression.span(node), operands, arguments))
    return values[-1]
