"""What a budget computes, explicitly and by its systems, and the order in which these need each other."""

from collections.abc import Callable, Sequence
from functools import partial
from graphlib import CycleError, TopologicalSorter
from typing import Literal, NamedTuple

from ucalc.diagnostics import Faults, error, quoted
from ucalc.expression.parser import Equation, Expression
from ucalc.expression.tokens import name_key
from ucalc.model.compile.adjustments import compile_adjustment
from ucalc.model.compile.comparisons import compile_comparison
from ucalc.model.compile.complex_terms import Value
from ucalc.model.compile.expressions import compile_expression
from ucalc.model.compile.functions import OwnFunctions, cycle_route, is_function, names_used
from ucalc.model.compile.implicit import ImplicitSystem, check_size, compile_implicit
from ucalc.model.compile.scope import BudgetScope
from ucalc.model.measurement import System
from ucalc.schema.budget import AdjustmentSpec, BudgetSpec, ComparisonSpec, ImplicitSpec
from ucalc.text import Span, Text, text_at, whole


class Definition(NamedTuple):
    """Once all that it `uses` are defined, `compile` gives a value for each of the `names`, and any system."""

    names: list[Text]
    uses: list[Span]
    compile: Callable[[BudgetScope], tuple[Sequence[Value], System | ImplicitSystem | None]]
    kind: Literal["equation", "implicit", "system"] = "system"


def _of_equation(equation: Equation, functions: OwnFunctions) -> Definition:
    if len(equation.left.nodes) != 1 or not equation.left.nodes[0].is_name:
        advice = "solve the equation for one name, `y = ...`, or move it to `implicit`, where ucalc solves it"
        raise error("syntax", "the left side of an equation must be a name", advice, equation.name)
    return Definition(
        names=[equation.name.cut()],
        uses=names_used(equation.right, functions),
        compile=lambda scope: ([compile_expression(scope, equation.right)], None),
        kind="equation",
    )


def _of_implicit(spec: ImplicitSpec, functions: OwnFunctions) -> Definition:
    uses = [at for each in spec.equations for side in (each.left, each.right) for at in names_used(side, functions)]
    return Definition(list(spec.unknowns), uses, partial(compile_implicit, spec), kind="implicit")


def _of_adjustment(spec: AdjustmentSpec, functions: OwnFunctions) -> Definition:
    unknowns = set(map(name_key, spec.unknowns))
    on_right = [at for each in spec.observations for at in each.right.names()]
    if stray := next((at for at in on_right if name_key(str(at)) in unknowns), None):
        advice = "write the unknowns on the left of `=`, and what was measured on the right"
        raise error("invalid-value", f"the unknown {quoted(stray)} is on the right side", advice, stray)
    sides = [*(each.right for each in spec.observations), *(each.left for each in spec.observations)]
    uses = [at for side in sides for at in names_used(side, functions, unknowns)]
    return Definition(list(spec.unknowns), uses, partial(compile_adjustment, spec))


def _of_comparison(spec: ComparisonSpec, key: Text) -> Definition:
    name = text_at("reference", key.source, key.line, key.column)
    return Definition([name], [whole(each) for each in spec.participants], partial(compile_comparison, spec))


def expressions_of(budget: BudgetSpec) -> list[Expression]:
    """All that is compiled as it stands, which the body of a function is not."""
    equations = [each for each in budget.model if not is_function(each)]
    equations += budget.implicit.equations if budget.implicit else ()
    equations += budget.adjustment.observations if budget.adjustment else ()
    functions = [fit.function for fit in budget.fits.values() if fit.function]
    statements = (each for spec in budget.inputs.values() for each in (spec, *spec.components.values()))
    amounts = [amount.expression for each in statements for amount in each.amounts()]
    return [side for each in equations for side in (each.left, each.right)] + functions + amounts


def definitions_of(budget: BudgetSpec, functions: OwnFunctions, faults: Faults) -> list[Definition]:
    found = []
    if budget.implicit:
        check_size(budget.implicit)
        found.append(_of_implicit(budget.implicit, functions))
    if budget.adjustment:
        found.append(_of_adjustment(budget.adjustment, functions))
    if budget.comparison:
        found.append(_of_comparison(budget.comparison, budget.written.key("comparison")))
    for equation in budget.model:
        with faults:
            found += [] if is_function(equation) else [_of_equation(equation, functions)]
    return found


def _sorted(definitions: list[Definition], needs: dict[int, list[int]]) -> list[int]:
    try:
        return list(TopologicalSorter(needs).static_order())
    except CycleError as cycle:
        names = [definitions[index].names[0] for index in reversed(cycle.args[1])]
        advice = (
            "give a corrected quantity a new name; or, to solve for it, move its equation to "
            f"`implicit: {{unknowns: {{{names[0]}: START}}, equations: [...]}}`, with a rough value for START"
        )
        raise error("cycle", f"{quoted(names[0])} depends on itself: {cycle_route(names)}", advice, names[0]) from None


def _around_implicit(definitions: list[Definition], order: list[int], needs: dict[int, list[int]]) -> list[int]:
    """The implicit equations, which are the first definition, come after all that they need.

    What both needs the unknowns and is needed by them is defined twice: on their starts, and then on the solution.
    """
    needed = {0}
    for index in reversed(order):
        needed.update(needs[index] if index in needed else ())
    before = [index for index in order if index in needed and index]
    unknowns = set(map(name_key, definitions[0].names))
    again: dict[int, None] = {}
    for index in before:
        definition = definitions[index]
        if any(each in again for each in needs[index]) or any(name_key(str(at)) in unknowns for at in definition.uses):
            if definition.kind != "equation":
                message = f"{quoted(definition.names[0])} and the implicit equations depend on each other"
                raise error("cycle", message, "write its observations as implicit equations", definition.names[0])
            again[index] = None
    return [*before, 0, *again, *(index for index in order if index not in needed)]


def in_order(definitions: list[Definition]) -> list[Definition]:
    explicit = [(index, each) for index, each in enumerate(definitions) if each.kind != "implicit"]
    owners = {name_key(name): index for index, each in explicit for name in each.names}
    needs = {
        index: [owners[key] for at in each.uses if (key := name_key(str(at))) in owners]
        for index, each in enumerate(definitions)
    }
    order = _sorted(definitions, needs)
    if len(explicit) < len(definitions):
        order = _around_implicit(definitions, order, needs)
    return [definitions[index] for index in order]
