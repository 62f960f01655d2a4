"""Solving a budget's implicit equations at the estimates of one point, or saying why that cannot be done."""

from functools import partial

import numpy as np

from ucalc.diagnostics import BudgetError, error, listed, quoted
from ucalc.expression.derivatives import Real
from ucalc.expression.newton import Problem
from ucalc.expression.program import evaluate, first_without_value
from ucalc.expression.root_search import DECADES, find_root, further_roots, further_starts, is_multiple
from ucalc.model.compile.compiler import Compiler
from ucalc.model.compile.implicit import ImplicitSystem
from ucalc.model.compile.scope import range_doubts
from ucalc.statistics.arrays import Array
from ucalc.statistics.least_squares import free_unknowns
from ucalc.units.unit import with_unit

_MOST_SHOWN = 4


def _values_text(system: ImplicitSystem, x: Array) -> str:
    pairs = zip(system.unknowns[:_MOST_SHOWN], x[:, 0], strict=False)
    shown = ", ".join(f"{name} = {with_unit(f'{value + 0.0:.6g}', unit)}" for (name, unit, _), value in pairs)
    return shown + (", ..." if len(x) > _MOST_SHOWN else "")


def _free_at(problem: Problem, x: Array) -> list[list[int]]:
    """For each column of x at which the equations have a slope, the unknowns that it leaves free."""
    with np.errstate(all="ignore"):
        jacobians = problem.slope(x).jacobian * problem.sizes(x).T[:, None, :]
    return [free_unknowns(each) for each in jacobians if np.isfinite(each).all()]


def _not_fixed(system: ImplicitSystem, free: list[int], where: str, advice: str) -> BudgetError:
    names = [system.unknowns[index].name for index in free]
    return error("singular", f"the implicit equations do not determine {listed(names)}{where}", advice, names[0])


def _at_start(system: ImplicitSystem, compiler: Compiler, leaves: list[Real]) -> str:
    """How the equations fail there."""
    slots = [each.slot for each in system.residuals]
    steps = compiler.program.cone(*slots).steps
    values = evaluate(steps, leaves)
    if step := first_without_value(steps, values, slots):
        at = compiler.spans[step.slot]
        if step.slot in compiler.program.cone(*system.given).slots:  # No other start would help.
            raise error("undefined", f"{quoted(at)} has no finite value at the estimates", "check its inputs", at)
        return f"{quoted(at)} has no finite value"
    sides = {step.slot: [float(values[each]) for each in step.operands] for step in steps if step.slot in slots}
    slot = max(sides, key=lambda each: abs(values[each]) / (sum(map(abs, sides[each])) or 1))
    left, right = (with_unit(f"{each:.6g}", compiler.units[slot]) for each in sides[slot])
    return f"the sides of {quoted(compiler.spans[slot])} are {left} and {right}"


def _no_solution(system: ImplicitSystem, problem: Problem, start: Array, at_start: str) -> BudgetError:
    starts = further_starts(problem, start)
    free = _free_at(problem, starts)
    if free and all(free):
        return _not_fixed(system, min(free, key=len), "", "an equation follows from the others, or an unknown cancels")
    message = (
        f"no solution was found for {listed(each.name for each in system.unknowns)}: Newton's method was tried from "
        f"{_values_text(system, start)}, where {at_start}, and from {starts.shape[1]} other starts of either sign, "
        f"up to 1e{DECADES} times as large or small"
    )
    advice = "check the values and signs in the equations; if they do have a solution, start nearer to it"
    return error("no-solution", message, advice, system.residuals[0].at)


def _is_in_range(system: ImplicitSystem, compiler: Compiler, leaves: list[Real], root: Array) -> bool:
    """Whether the reference functions, fits and tables in the equations hold at a solution."""
    leaves, slots = list(leaves), [each.slot for each in system.residuals]
    for unknown, value in zip(system.unknowns, root[:, 0], strict=True):
        leaves[unknown.start] = value
    values = evaluate(compiler.program.cone(*slots).steps, leaves)
    return not range_doubts(system.ranges, compiler.program, values, slots)


def solution_of(system: ImplicitSystem, compiler: Compiler, leaves: list[Real]) -> list[Real]:
    """Each point sets out from the stated start, so that its result does not depend on the other points."""
    steps = compiler.program.cone(*system.given).steps
    values = evaluate(steps, leaves)
    problem = system.equations.problem([values[slot] for slot in system.given])
    start = np.array([[leaves[each.start]] for each in system.unknowns])
    root = find_root(problem, start)
    if root is None:
        raise _no_solution(system, problem, start, _at_start(system, compiler, leaves))
    is_in_range = partial(_is_in_range, system, compiler, leaves)
    if system.ranges and not is_in_range(root):
        root = next(filter(is_in_range, further_roots(problem, start)), root)
    free = next(iter(_free_at(problem, root)), [])
    if free or is_multiple(problem, root):
        advice = "their slope is 0 there, so any error is magnified without bound; or one follows from the others"
        raise _not_fixed(system, free or list(range(len(root))), f" at {_values_text(system, root)}", advice)
    return list(root[:, 0])
