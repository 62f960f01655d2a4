"""Implicit equations: each unknown becomes an operation that solves them, on all else that they read."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ucalc.diagnostics import BudgetError, counted, error, listed, quoted, try_each
from ucalc.expression.operations import CONDITIONS
from ucalc.expression.parser import Equation
from ucalc.expression.roots import ImplicitEquations
from ucalc.expression.routines import cut_routine
from ucalc.expression.tokens import name_key
from ucalc.model.compile.compiler import Term
from ucalc.model.compile.complex_terms import ComplexArithmetic
from ucalc.model.compile.expressions import compile_expression
from ucalc.model.compile.scope import BudgetScope, RangeCheck
from ucalc.schema.budget import ImplicitSpec
from ucalc.text import Span, Text, whole
from ucalc.units.unit import ONE, Unit

MOST_UNKNOWNS = 50
_LEFT_MINUS_RIGHT, _ = CONDITIONS[">"]


class ImplicitUnknown(NamedTuple):
    """The leaf `start` holds the stated start, and at each point the solution, from which all its trials set out."""

    name: Text
    unit: Unit
    start: int


class Residual(NamedTuple):
    slot: int
    at: Span


class ImplicitSystem(NamedTuple):
    """The `residuals` are steps on the starts, where the checks of units see them. `given` are the slots they read."""

    unknowns: list[ImplicitUnknown]
    residuals: list[Residual]
    given: list[int]
    equations: ImplicitEquations
    # Those of the calls in the equations that move with the unknowns.
    ranges: list[RangeCheck]


def check_size(spec: ImplicitSpec) -> None:
    if not spec.unknowns or not spec.equations:
        advice = "write `unknowns: {t: 20 °C}`, each with a starting value, and as many `equations`"
        raise error("invalid-value", "`implicit` needs unknowns and equations", advice, spec.written)
    if max(len(spec.unknowns), len(spec.equations)) > MOST_UNKNOWNS:
        advice = "work out what is explicit under `model`, or chain several budgets"
        raise error("limit", f"`implicit` takes at most {MOST_UNKNOWNS} unknowns and equations", advice, spec.written)


def define_starts(spec: ImplicitSpec, scope: BudgetScope) -> None:
    """Until the equations are compiled, each unknown stands for its start."""
    for name, start in spec.unknowns.items():
        scope.define_leaf(name, start.number, start.unit or ONE)


def _residuals(scope: BudgetScope, equation: Equation) -> list[Residual]:
    """A complex equation is two real ones."""
    compiler, at = scope.compiler, equation.at
    left, right = (compile_expression(scope, side) for side in (equation.left, equation.right))
    if isinstance(left, Term) and isinstance(right, Term):
        pairs = [(left, right)]
    else:
        pairs = list(zip(*map(ComplexArithmetic(compiler, at).parts, (left, right)), strict=True))
    sides = (compiler.matched(*pair, "the sides of the equation", at) for pair in pairs)
    return [Residual(compiler.apply(_LEFT_MINUS_RIGHT, list(pair), at).slot, at) for pair in sides]


def with_unit_hint(fault: BudgetError, bare: Sequence[Text]) -> BudgetError:
    """For a fault of dimensions among names whose starting values have no unit."""
    hint = f"; a starting value gives its unit to a name, and {listed(bare)} may lack one" if bare else ""
    return BudgetError(
        replace(each, help=each.help + hint) if each.code == "dimension" else each for each in fault.diagnostics
    )


def _check_shape(scope: BudgetScope, unknowns: list[ImplicitUnknown], residuals: list[Residual]) -> None:
    starts = {each.start for each in unknowns}
    held = [starts & scope.compiler.program.cone(each.slot).slots for each in residuals]
    for residual, own in zip(residuals, held, strict=True):
        if not own:
            advice = "move it to `model`, as `name = expression`, or list the name to solve for under `unknowns`"
            if sum(each.at == residual.at for each in residuals) > 1:
                advice = "an unknown is real: for a complex one, list its two parts, and write `complex(a, b)`"
                raise error(
                    "invalid-value", "one part of this complex equation contains no unknown", advice, residual.at
                )
            raise error("invalid-value", "this equation contains no unknown", advice, residual.at)
    for name, _, start in unknowns:
        if not any(start in own for own in held):
            raise error("singular", f"{quoted(name)} is in no implicit equation", "use it there, or remove it", name)
    counts = f"{counted(len(residuals), 'equation')} for {counted(len(unknowns), 'unknown')}"
    if len(residuals) < len(unknowns):
        advice = "add an equation, or make a known quantity an input; a complex equation counts as two"
        raise error("singular", f"`implicit` has only {counts}", advice, unknowns[0].name)
    if len(residuals) > len(unknowns):
        advice = "give as many of each, where a complex equation counts as two; more belong in `adjustment` or `fits`"
        raise error("invalid-value", f"`implicit` has {counts}", advice, residuals[-1].at)


def compile_implicit(spec: ImplicitSpec, scope: BudgetScope) -> tuple[list[Term], ImplicitSystem]:
    compiler = scope.compiler
    keys = {name: name_key(name) for name in spec.unknowns}
    unknowns = [ImplicitUnknown(name, scope.units[key], scope.terms[key].slot) for name, key in keys.items()]
    try:
        residuals = [each for found in try_each(spec.equations, lambda each: _residuals(scope, each)) for each in found]
    except BudgetError as fault:
        raise with_unit_hint(fault, [each.name for each in unknowns if each.unit is ONE]) from None
    if len(residuals) < len(spec.equations):  # One calls a fit that has failed.
        raise BudgetError(())
    _check_shape(scope, unknowns, residuals)
    starts = [each.start for each in unknowns]
    routine, given = cut_routine(compiler.program, starts, [each.slot for each in residuals])
    sizes = [abs(compiler.leaves[slot]) for slot in starts]
    has_sign = [bool(size) and each.unit.has_true_zero for size, each in zip(sizes, unknowns, strict=True)]
    equations = ImplicitEquations(routine, [size or 1.0 for size in sizes], has_sign)
    within = compiler.program.cone(*(each.slot for each in residuals)).slots - compiler.program.cone(*given).slots
    ranges = [each for each in scope.ranges if each.slots[0] in within]
    terms = [
        scope.step(equations.operation(position), (*starts, *given), each.unit, whole(each.name))
        for position, each in enumerate(unknowns)
    ]
    return terms, ImplicitSystem(unknowns, residuals, given, equations, ranges)
