"""A fit within its budget: its function as a program, the units of its parameters, and their names."""

from dataclasses import replace
from functools import partial

import numpy as np

from ucalc.diagnostics import BudgetError, error, listed, quoted
from ucalc.expression.derivatives import Real
from ucalc.expression.operations import ADD, DIVIDE, MULTIPLY, SUBTRACT, Operation
from ucalc.expression.parser import Expression
from ucalc.expression.program import evaluate
from ucalc.expression.routines import Routine, RoutineWriter, cut_routine
from ucalc.expression.tokens import PI, name_key
from ucalc.model.compile.compiler import Term
from ucalc.model.compile.complex_terms import real
from ucalc.model.compile.expressions import compile_expression
from ucalc.model.compile.formula_calls import in_unit
from ucalc.model.compile.formulas import PointNames
from ucalc.model.compile.functions import calls_beneath, names_used
from ucalc.model.compile.implicit import with_unit_hint
from ucalc.model.compile.linear_forms import LinearReader
from ucalc.model.compile.scope import BudgetScope, Curve
from ucalc.model.inputs.converter import ReadColumn
from ucalc.model.inputs.fit_points import FitPoints, fit_points
from ucalc.model.inputs.fits import FitResult, fit_function, fit_polynomial, parameter_unit
from ucalc.schema import fields
from ucalc.schema.inputs import FitSpec
from ucalc.statistics.arrays import Array
from ucalc.statistics.curve_fitting import CurveValues
from ucalc.text import Span, Text
from ucalc.units.unit import ONE, Unit, coherent, power, quotient
from ucalc.units.written import written_product

_HIGHEST_DEGREE = 20
_BESIDE_ZERO = (1e-100, 1e-30, 1e-10)  # Parts of the largest x. The first whose powers a float can hold is taken.
# A part leaves its square of the terms of third order. The first costs a trial two digits; derivatives can lose more.
_PART_IN_TRIALS, _PART_IN_SERIES = 2**-7, 2**-24
_TAKES = "a fit's function takes `x`, its own parameters and constants"


def _check_names(scope: BudgetScope, curve: Curve, function: Expression) -> None:
    parameters = {name_key(fields.name(each)) for each in curve.parameters}
    if "x" in parameters:
        raise error("duplicate-key", "`x` is the variable of a fit", "give the parameter another name", curve.name)
    constants = set(map(name_key, scope.file.budget.constants))
    used = {name_key(str(at)): at for at in names_used(function, scope.functions, {"x"})}
    for key, at in used.items():
        if key not in parameters and key not in constants and key in scope.declared:
            raise error("invalid-value", f"{quoted(at)} is not a constant", f"{_TAKES}; use the rest in `model`", at)
        if key not in scope.declared and str(at) not in PI and str(at) not in scope.file.broken:
            advice = f"{_TAKES}; list it under `parameters` or `constants`"
            raise error("unknown-name", f"{quoted(at)} is not a parameter or a constant", advice, at)
        if key in constants and key in scope.terms and np.isnan(scope.compiler.leaves[scope.terms[key].slot]):
            advice = "give it a value in the file, since the fit is made once for all points"
            raise error("invalid-value", f"{quoted(at)} has no value", advice, at)
    for at in calls_beneath(function, scope.functions):
        if name_key(str(at)) in scope.fit_names:
            raise error("invalid-value", f"{quoted(at)} is a fit", _TAKES, at)
    if len(parameters) > 1 and not any(str(at) == "x" for at in function.names()):
        advice = "write `x` for the variable of the fit, whatever its name is elsewhere"
        raise error("invalid-value", f"the function of {quoted(curve.name)} does not hold `x`", advice, curve.name)
    if unused := [each for each in curve.parameters if name_key(each) not in used]:
        message = f"the function of {quoted(curve.name)} does not hold {listed(unused)}"
        raise error("singular", message, "use every parameter, or remove it", unused[0])


def _not_linear(curve: Curve, names: list[Text], is_linear: bool, at: Span) -> BudgetError:
    starts = ", ".join(f"{each}: ..." for each in curve.parameters)
    advice = f"give every parameter a starting value with its unit: `parameters: {{{starts}}}`"
    return error("invalid-value", f"the function is not plainly linear in {listed(names)}", advice, at)


def _unit_beside(coefficient: Unit, curve: Curve) -> Unit:
    """That of a parameter whose product with a coefficient is y. It is y over a power of x where it can be."""
    for degree in sorted(range(-_HIGHEST_DEGREE, _HIGHEST_DEGREE + 1), key=abs):
        raised = power(curve.x_unit, degree)
        if (raised.dimension, raised.factor) == (coefficient.dimension, coefficient.factor):
            if degree < 0:
                return written_product(curve.y_unit, curve.x_unit, -degree)
            return parameter_unit(curve.y_unit, curve.x_unit, degree)
    return coherent(quotient(curve.y_unit, coefficient)) if coefficient.dimension else curve.y_unit


def _linear_units(scope: BudgetScope, curve: Curve, function: Expression, x: Term) -> list[Unit]:
    keys, own = {name_key(each): each for each in curve.parameters}, function.names()
    for at in names_used(function, scope.functions):
        if name_key(str(at)) in keys and at not in own:
            raise _not_linear(curve, [keys[name_key(str(at))]], False, at)
    form = LinearReader(scope, curve.parameters, partial(_not_linear, curve)).read(function, {"x": x})
    if not scope.checked:
        return [ONE] * len(keys)
    return [_unit_beside(form.coefficients[position].unit, curve) for position in range(len(keys))]


def _with_constants(routine: Routine, constants: list[Real]) -> Routine:
    """The routine with its last parameters held at their values."""
    leaves, count = list(routine.leaves), len(routine.parameters) - len(constants)
    for slot, value in zip(routine.parameters[count:], constants, strict=True):
        leaves[slot] = value
    return routine._replace(leaves=leaves, parameters=routine.parameters[:count])


def _blank(routine: Routine, x: Array, parameters: Array) -> float:
    """What stands for x = 0. There the chain rule gives 0·∞ for the slopes of (x/c)^b, so they are taken beside it."""
    for blank in np.array([0, *_BESIDE_ZERO]) * x[np.abs(x).argmax()] if np.any(x == 0) else ():
        if np.isfinite(routine.slopes(routine.values([blank, *parameters]))[1:]).all():
            return blank
    return 0.0


def _curve_values(routine: Routine, x: Array, parameters: Array) -> CurveValues:
    values = at_slopes = routine.values([x, *parameters])
    if blank := _blank(routine, x, parameters):
        at_slopes = routine.values([np.where(x == 0, blank, x), *parameters])
    found = (values[routine.results[0]], *routine.slopes(at_slopes))
    y, by_x, *by_parameters = (np.broadcast_to(each, x.shape) for each in found)
    return CurveValues(y, by_x, np.column_stack(by_parameters))


def _linear_in_parameters(function: Operation, count: int, fitted: Array, small_part: float) -> Routine:
    """f(x; b̂) + J(x)·(b − b̂), which is the curve that the covariance of the parameters describes. x is `count` values.

    With f(x; b) itself, trials of A·exp(−E/RT) would leave the narrow, bent valley in which A and E fit the data, and
    give an interval that depends on how the function is written. J(x)·δ is a central difference over a small part of δ.
    That is exact at b̂, with its first derivatives, and keeps x free to be uncertain or unknown.
    """
    writer = RoutineWriter()
    x, parameters = [writer.leaf() for _ in range(count)], [writer.leaf() for _ in fitted]
    centres, part = [writer.leaf(value) for value in fitted], writer.leaf(small_part)
    moves = [
        writer.step(MULTIPLY, part, writer.step(SUBTRACT, *pair)) for pair in zip(parameters, centres, strict=True)
    ]
    above, below = (
        writer.step(function, *x, *(writer.step(operation, *pair) for pair in zip(centres, moves, strict=True)))
        for operation in (ADD, SUBTRACT)
    )
    change = writer.step(DIVIDE, writer.step(SUBTRACT, above, below), writer.leaf(2 * small_part))
    return writer.routine([*x, *parameters], writer.step(ADD, writer.step(function, *x, *centres), change))


def _as_called(function: Operation, count: int, fitted: Array) -> Operation:
    for_values, for_series = (
        _linear_in_parameters(function, count, fitted, part).operation(function.name)
        for part in (_PART_IN_TRIALS, _PART_IN_SERIES)
    )
    return replace(for_values, write_out=for_series.write_out)


def linear_in_fits(scope: BudgetScope, term: Term) -> Term:
    """A result of several parameters of a fit with starting values is linear in them, as a call is.

    So `A*exp(-B/T)` in the model has the interval of `cal(T)`.
    """
    compiler = scope.compiler
    for curve in scope.curves.values():
        if not any(scope.file.budget.fits[curve.name].parameters.values()):
            continue
        slots, steps = (
            [scope.terms[name_key(name)].slot for name in curve.parameters],
            compiler.program.cone(term.slot).steps,
        )
        own = (step for step in steps if step.operation is not curve.operation)
        if len({operand for step in own for operand in step.operands}.intersection(slots)) > 1:
            routine, given = cut_routine(compiler.program, slots, [term.slot])
            routine = routine._replace(parameters=routine.parameters[len(slots) :] + routine.parameters[: len(slots)])
            fitted = np.array([compiler.leaves[slot] for slot in slots])
            operation = _as_called(routine.operation(curve.name), len(given), fitted)
            term = term._replace(slot=compiler.step(operation, (*given, *slots), term.unit, compiler.spans[term.slot]))
    return term


def _fit_with_function(scope: BudgetScope, curve: Curve, spec: FitSpec, points: FitPoints) -> tuple[FitResult, int]:
    """The function is compiled once on a leaf for x, which holds the last point for the checks of units."""
    compiler, function = scope.compiler, spec.function
    assert function is not None
    _check_names(scope, curve, function)
    at, what = function.span(function.nodes[-1]), f"the function of {quoted(curve.name)}"
    leaf = compiler.leaf(max(curve.x_range, key=abs), curve.x_unit if scope.checked else ONE, exact=True)
    x = scope.as_written(leaf.slot, curve.x_unit)
    starts = [each for each in spec.parameters.values() if each]
    units = [each.unit or ONE for each in starts] or _linear_units(scope, curve, function, x)
    compiler.exact.remove(x.slot)
    compiler.spans[x.slot] = next((each for each in function.names() if str(each) == "x"), at)
    slots = [scope.define_leaf(name, 0.0, unit) for name, unit in zip(curve.parameters, units, strict=True)]
    try:
        y = in_unit(scope, real(compile_expression(scope, function, {"x": x}), what, at), curve.y_unit, what, at)
    except BudgetError as fault:
        raise with_unit_hint(
            fault, [name for name, each in spec.parameters.items() if each and not each.unit]
        ) from None
    routine, given = cut_routine(compiler.program, [x.slot, *slots], [y.slot])
    values = evaluate(compiler.program.cone(*given).steps, compiler.leaves)
    routine = _with_constants(routine, [values[slot] for slot in given])
    for slot in given:
        compiler.fix(slot, f"is in the function of the fit {quoted(curve.name)}")
    fit = fit_function(curve.name, spec, points, partial(_curve_values, routine), units)
    for slot, value in zip(slots, fit.parameters, strict=True):
        compiler.leaves[slot] = value
    operation = routine.operation(curve.name)
    scope.curves[name_key(curve.name)] = curve._replace(
        operation=_as_called(operation, 1, fit.parameters) if starts else operation,
        blank=_blank(routine, fit.x, fit.parameters),
        loses_digits=fit.loses_digits,
    )
    return fit, y.slot


def compile_fit(name: Text, spec: FitSpec, read: ReadColumn, names: PointNames) -> tuple[FitResult, int | None]:
    """Fit the curve and define its parameters. Gives the slot of its function too, where it has one."""
    scope, points = names.scope, fit_points(name, spec, read, names)
    curve = Curve(
        name=name,
        parameters=tuple(spec.parameters),
        x_unit=points.x_unit,
        y_unit=points.y_unit,
        x_range=(float(points.observations.x.min()), float(points.observations.x.max())),
        x0=points.x0,
    )
    if spec.function:
        return _fit_with_function(scope, curve, spec, points)
    fit = fit_polynomial(name, spec, points)
    for parameter, value, unit in zip(spec.parameters, fit.parameters.tolist(), fit.units, strict=True):
        scope.define_leaf(parameter, value, unit)
    scope.curves[name_key(name)] = curve._replace(loses_digits=fit.loses_digits)
    return fit, None
