"""Calls of what is made for numbers in given units, and over a given range: reference functions and fits."""

import math
from functools import partial

from ucalc.diagnostics import Diagnostic, error, note, quoted, refusal, warning
from ucalc.expression.operations import ADD, ARGUMENT, LABEL, MULTIPLY, SUBTRACT, TO_SCALE
from ucalc.expression.series import is_far_outside
from ucalc.model.compile.compiler import Compiler, Term, known_unit, natural_unit
from ucalc.model.compile.scope import BudgetScope, Curve, RangeCheck
from ucalc.model.doubts.conventions import gauge_refusal
from ucalc.model.doubts.fits import lost_digits_refusal
from ucalc.references.catalogue import Argument, Domain, ReferenceFunction
from ucalc.references.programs import reference_operation
from ucalc.text import Span, whole
from ucalc.units.levels import are_unlike
from ucalc.units.scales import ZEROS
from ucalc.units.unit import ONE, TEMPERATURE, Unit, with_unit

_ROUNDED_END = 1e-6  # The part of a range by which a value may miss its end, as the rounded figures of a table do.


def _unit(symbol: str) -> Unit:
    return known_unit(symbol) if symbol else ONE


def in_unit(scope: BudgetScope, term: Term, unit: Unit, what: str, at: Span) -> Term:
    """A value, named `what`, in the unit that a formula takes or gives. With no checks of units it stays bare."""
    compiler = scope.compiler
    if not scope.checked:
        return scope.step(LABEL, (term.slot,), unit, at)
    if term.slot in compiler.zeros and not unit.scale:
        term = term._replace(unit=unit)
    given = natural_unit(term)
    if given.dimension != unit.dimension or (term.levels and are_unlike(given, unit)):
        advice = f"check the units; a number in an equation takes its unit in brackets, as `[1 {unit}]`"
        if not unit.symbol:
            advice = "check the units; where a ratio is wanted, divide by the value that it refers to, as in `R/R0`"
        raise error(
            "dimension", f"{what} is {given.phrase}, and must convert to {unit.symbol or 'a number'}", advice, at
        )
    return scope.step(ARGUMENT, (compiler.convert(term, unit, at).slot,), unit, at)


def _is_within(value: float, low: float, high: float) -> bool:
    margin = _ROUNDED_END * (high - low)
    return low - margin <= value <= high + margin


def _outside(function: ReferenceFunction, domain: Domain, at: Span, result: float, value: float) -> list[Diagnostic]:
    if _is_within(value, domain.low, domain.high) or math.isnan(value):
        return []
    given = with_unit(f"{value:.6g}", domain.unit)
    message = f"`{function.name}` is valid for {domain.name} from {domain}, and here it is {given}"
    advice = (
        "check the value and its unit; beyond its range the formula is extrapolated, and its source says nothing "
        "about such values"
    )
    is_far = is_far_outside(value, domain.low, domain.high)
    if domain.extended:
        is_far = not domain.extended[0] <= value <= domain.extended[1]
    if domain.unit == "°C" and value < -ZEROS["°C"]:
        is_far, message = True, f"{message}, which is below absolute zero"
    return [(refusal if is_far else warning)("out-of-range", message, advice, at)]


def _unsolved(function: ReferenceFunction, at: Span, result: float, argument: float) -> list[Diagnostic]:
    """For an inverse."""
    if math.isfinite(result) or not math.isfinite(argument):
        return []
    assert function.inverse_of is not None
    (domain,), unit = function.domains, function.arguments[0].unit
    low, high = (reference_operation(function.inverse_of).function(end) for end in (domain.low, domain.high))
    message = f"{quoted(at)} has no solution for {with_unit(f'{argument:.6g}', unit)}"
    advice = f"check the value and its unit: it takes {with_unit(f'{low:.5g} to {high:.5g}', unit)}"
    raise error("no-solution", message, advice, at)


def _from_own_unit(scope: BudgetScope, term: Term, unit: Unit, at: Span) -> Term | None:
    """With no checks of units: the number in `unit` of an input, or of a sum of inputs, whose own unit is known."""
    if term.bare_of is None or term.bare_of.dimension != unit.dimension:
        return None
    return scope.compiler.convert(scope.compiler.relabel(term, term.bare_of, at), unit, at)


def _unit_assumed(argument: Argument, at: Span, value: float) -> list[Diagnostic]:
    message = f"with `check_units: false`, the {argument.name} of {quoted(at)} is taken as {value:.6g} {argument.unit}"
    advice = "pass an input that has its unit; or, if that figure is right, add `allow: [unit-convention]`"
    return [refusal("unit-convention", message, advice, at)]


def _reference_argument(scope: BudgetScope, term: Term, argument: Argument, at: Span) -> int:
    """A temperature is brought to the formula's scale. A number whose unit is not known is a fraction, if it can be."""
    unit, what = _unit(argument.unit), f"the {argument.name} of {quoted(at)}"
    if "gauge" in dict(term.unit.conventions):
        absolute = scope.compiler.gauges.with_atmosphere(term.slot)
        scope.compiler.warnings.append(gauge_refusal(f"{what} must be absolute, and is a gauge pressure", at, absolute))
    if unit.scale and term.scale and (term.unit.dimension == TEMPERATURE or not scope.checked):
        term = scope.compiler.rescale(TO_SCALE[unit.scale], term, at)
    elif not scope.checked:
        known = _from_own_unit(scope, term if unit.dimension else term._replace(bare_of=term.bare_of or ONE), unit, at)
        slot = in_unit(scope, known or term, unit, what, at).slot
        scope.ranges += [] if known else [RangeCheck((slot,), partial(_unit_assumed, argument, at))]
        return slot
    return in_unit(scope, term, unit, what, at).slot


def call_reference(scope: BudgetScope, function: ReferenceFunction, terms: list[Term], at: Span) -> Term:
    slots = [_reference_argument(scope, *pair, at) for pair in zip(terms, function.arguments, strict=True)]
    result = scope.step(reference_operation(function.name), tuple(slots), _unit(function.unit), at)
    slot = result.slot
    if function.inverse_of:
        scope.ranges.append(RangeCheck((slot, *slots), partial(_unsolved, function, at)))
    for domain, bounded in zip(function.domains, [slot] if function.inverse_of else slots, strict=True):
        scope.ranges.append(RangeCheck((slot, bounded), partial(_outside, function, domain, at)))
    scope.references[function.name] = function
    return result


def _beyond_data(curve: Curve, at: Span, x: float) -> list[Diagnostic]:
    if _is_within(x, *curve.x_range) or math.isnan(x):
        return []
    given, data = with_unit(f"{x:.6g}", curve.x_unit), Domain("x", str(curve.x_unit), *curve.x_range)
    message = f"{quoted(at)} takes the curve at {given}, beyond its data from {data}"
    return [note("out-of-range", message, "u is valid there only if the curve keeps its form", at)]


def _curve_argument(scope: BudgetScope, curve: Curve, term: Term, at: Span) -> int:
    """The x of a fit may be a temperature or a difference, so no offset is applied to it."""
    compiler, unit = scope.compiler, curve.x_unit
    if unit.scale and term.scale not in ("", unit.scale) and (term.unit.dimension == TEMPERATURE or not scope.checked):
        message = f"in {quoted(at)}, the value is in {term.scale}, but the fit's x is in {unit}"
        advice = f"write `{TO_SCALE[unit.scale].name}(...)` around a temperature; give a difference the unit {unit}"
        raise error("temperature-scale", message, advice, at)
    is_bare = term.unit is ONE and compiler.program.is_leaf(term.slot) and term.slot not in compiler.zeros
    if scope.checked and is_bare and not unit.dimension and unit.factor != 1:
        message = f"in {quoted(at)}, the value has no unit, but the fit's x is in {unit}"
        raise error("dimension", message, f"give it its unit; in an equation that is `[1 {unit}]`", at)
    return in_unit(scope, _from_own_unit(scope, term, unit, at) or term, unit, f"the x of {quoted(at)}", at).slot


def _polynomial(compiler: Compiler, x: int, x0: float, coefficients: list[int], at: Span) -> int:
    """By Horner's rule, on numbers: each coefficient is in the unit of y over a power of that of x."""
    x, *lower, total = (compiler.step(LABEL, (slot,), ONE, at) for slot in (x, *coefficients))
    distance = compiler.step(SUBTRACT, (x, compiler.leaf(x0, ONE, exact=True).slot), ONE, at)
    for coefficient in reversed(lower):
        total = compiler.step(ADD, (compiler.step(MULTIPLY, (total, distance), ONE, at), coefficient), ONE, at)
    return total


def call_curve(scope: BudgetScope, curve: Curve, term: Term, at: Span) -> Term:
    compiler, x = scope.compiler, _curve_argument(scope, curve, term, at)
    scope.ranges.append(RangeCheck((x,), partial(_beyond_data, curve, at)))
    scope.called_fits.add(curve.name)
    if curve.loses_digits:
        lost = lost_digits_refusal(curve.name, curve.x_range, curve.x_unit)
        raise error(lost.code, lost.message, lost.help, lost.place)
    if curve.blank and compiler.is_exact(x):
        x = compiler.step(ADD, (compiler.step(LABEL, (x,), ONE, at), compiler.leaf(curve.blank, ONE).slot), ONE, at)
    parameters = [scope.resolve(whole(name)).slot for name in curve.parameters]
    operands = (x, *parameters) if curve.operation else (_polynomial(compiler, x, curve.x0, parameters, at),)
    return scope.step(curve.operation or LABEL, operands, curve.y_unit, at)
