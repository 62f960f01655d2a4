"""A fit within its budget: its function as a program, the units of its parameters, and their names."""

from functools import partial

import numpy as np

from ucalc.diagnostics import BudgetError, error, listed, quoted
from ucalc.expression.derivatives import Real
from ucalc.expression.parser import Expression
from ucalc.expression.program import evaluate
from ucalc.expression.routines import Routine, cut_routine
from ucalc.expression.tokens import name_key
from ucalc.model.compile.compiler import Term
from ucalc.model.compile.expressions import compile_expression, curve_result
from ucalc.model.compile.formulas import PointNames
from ucalc.model.compile.functions import calls_beneath, names_used
from ucalc.model.compile.implicit import with_unit_hint
from ucalc.model.compile.linear_forms import LinearReader
from ucalc.model.compile.scope import PI, BudgetScope, Curve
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


def _curve_values(routine: Routine, constants: list[Real], x: Array, parameters: Array) -> CurveValues:
    values = routine.values([x, *parameters, *constants])
    slopes = routine.slopes(values)[: 1 + len(parameters)]
    y, by_x, *by_parameters = (np.broadcast_to(each, x.shape) for each in (values[routine.results[0]], *slopes))
    return CurveValues(y, by_x, np.column_stack(by_parameters))


def _fit_with_function(scope: BudgetScope, curve: Curve, spec: FitSpec, points: FitPoints) -> tuple[FitResult, int]:
    """The function is compiled once on a leaf for x, which holds the last point for the checks of units."""
    compiler, function = scope.compiler, spec.function
    assert function is not None
    _check_names(scope, curve, function)
    at = function.span(function.nodes[-1])
    leaf = compiler.leaf(max(curve.x_range, key=abs), curve.x_unit if scope.checked else ONE, exact=True)
    x = scope.as_written(leaf.slot, curve.x_unit)
    starts = [each for each in spec.parameters.values() if each]
    units = [each.unit or ONE for each in starts] or _linear_units(scope, curve, function, x)
    compiler.exact.remove(x.slot)
    compiler.spans[x.slot] = next((each for each in function.names() if str(each) == "x"), at)
    slots = [scope.define_leaf(name, 0.0, unit) for name, unit in zip(curve.parameters, units, strict=True)]
    try:
        result = curve_result(scope, curve, compile_expression(scope, function, {"x": x}), at).slot
    except BudgetError as fault:
        raise with_unit_hint(
            fault, [name for name, each in spec.parameters.items() if each and not each.unit]
        ) from None
    routine, given = cut_routine(compiler.program, [x.slot, *slots], [result])
    values = evaluate(compiler.program.cone(*given).steps, compiler.leaves)
    for slot in given:
        compiler.fix(slot, f"is in the function of the fit {quoted(curve.name)}")
    curve_values = partial(_curve_values, routine, [values[slot] for slot in given])
    fit = fit_function(curve.name, spec, points, curve_values, units)
    for slot, value in zip(slots, fit.parameters, strict=True):
        compiler.leaves[slot] = value
    return fit, result


def compile_fit(name: Text, spec: FitSpec, read: ReadColumn, names: PointNames) -> tuple[FitResult, int | None]:
    """Fit the curve and define its parameters. Gives the slot of its function too, where it has one."""
    scope, points = names.scope, fit_points(name, spec, read, names)
    curve = Curve(
        name=name,
        function=spec.function,
        parameters=tuple(spec.parameters),
        x_unit=points.x_unit,
        y_unit=points.y_unit,
        x_range=(float(points.observations.x.min()), float(points.observations.x.max())),
        x0=points.x0,
    )
    slot = None
    if spec.function:
        fit, slot = _fit_with_function(scope, curve, spec, points)
    else:
        fit = fit_polynomial(name, spec, points)
        for parameter, value, unit in zip(spec.parameters, fit.parameters.tolist(), fit.units, strict=True):
            scope.define_leaf(parameter, value, unit)
    scope.curves[name_key(name)] = curve
    return fit, slot
