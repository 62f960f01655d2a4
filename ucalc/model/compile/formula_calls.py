"""Calls of what is made for numbers in given units, and over a given range: reference functions and fits."""

import math
from functools import partial

from ucalc.diagnostics import Diagnostic, error, note, quoted, warning
from ucalc.expression.operations import ADD, ARGUMENT, FUNCTIONS, MULTIPLY, SUBTRACT
from ucalc.model.compile.compiler import Term, known_unit, natural_unit
from ucalc.model.compile.scope import BudgetScope, Curve, RangeCheck
from ucalc.references.catalogue import Argument, Domain, ReferenceFunction
from ucalc.references.programs import reference_operation
from ucalc.text import Span, whole
from ucalc.units.levels import are_unlike
from ucalc.units.unit import ONE, TEMPERATURE, Unit, with_unit

_ROUNDED_END = 1e-6  # The part of a range by which a value may miss its end, as the rounded figures of a table do.
_TO_SCALE = {"°C": "celsius", "°F": "fahrenheit", "K": "kelvin"}


def _unit(symbol: str) -> Unit:
    return known_unit(symbol) if symbol else ONE


def in_unit(scope: BudgetScope, term: Term, unit: Unit, what: str, at: Span) -> Term:
    """A value, named `what`, in the unit that a formula takes or gives. With no checks of units it stays bare."""
    compiler = scope.compiler
    if not scope.checked:
        return scope.as_written(compiler.relabel(term, ONE, at).slot, unit)
    if term.slot in compiler.zeros and not unit.scale:
        term = term._replace(unit=unit)
    given = natural_unit(term)
    if given.dimension != unit.dimension or (term.levels and are_unlike(given, unit)):
        advice = "check the units; a number in an equation takes its unit in brackets"
        advice += f", as `[1 {unit}]`" if unit.symbol else ""
        raise error(
            "dimension", f"{what} is {given.phrase}, and must convert to {unit.symbol or 'a number'}", advice, at
        )
    slot = compiler.step(ARGUMENT, (compiler.convert(term, unit, at).slot,), unit, at)
    return scope.as_written(slot, unit)


def _is_within(value: float, low: float, high: float) -> bool:
    margin = _ROUNDED_END * (high - low)
    return low - margin <= value <= high + margin


def _outside(function: ReferenceFunction, domain: Domain, at: Span, result: float, value: float) -> list[Diagnostic]:
    if _is_within(value, domain.low, domain.high) or math.isnan(value):
        return []
    given = with_unit(f"{value:.6g}", domain.unit)
    message = f"`{function.name}` holds for {domain.name} from {domain}, and here it is {given}"
    advice = "check the value and its unit; beyond its range the formula is extrapolated, and its source is silent"
    return [warning("out-of-range", message, advice, at)]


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


def _reference_argument(scope: BudgetScope, term: Term, argument: Argument, at: Span) -> int:
    """A temperature is brought to the formula's scale. With no checks of units, a value is in that of its input."""
    compiler, unit = scope.compiler, _unit(argument.unit)
    if unit.scale and term.scale and (term.unit.dimension == TEMPERATURE or not scope.checked):
        term = compiler.rescale(FUNCTIONS[_TO_SCALE[unit.scale]], term, at)
    elif term.bare_of and term.bare_of.dimension == unit.dimension and term.bare_of is not ONE:
        term = compiler.convert(compiler.relabel(term, term.bare_of, at), unit, at)
    return in_unit(scope, term, unit, f"the {argument.name} of {quoted(at)}", at).slot


def call_reference(scope: BudgetScope, function: ReferenceFunction, terms: list[Term], at: Span) -> Term:
    slots = [_reference_argument(scope, *pair, at) for pair in zip(terms, function.arguments, strict=True)]
    unit = _unit(function.unit)
    slot = scope.compiler.step(reference_operation(function.name), tuple(slots), unit if scope.checked else ONE, at)
    if function.inverse_of:
        scope.ranges.append(RangeCheck((slot, *slots), partial(_unsolved, function, at)))
    for domain, bounded in zip(function.domains, [slot] if function.inverse_of else slots, strict=True):
        scope.ranges.append(RangeCheck((slot, bounded), partial(_outside, function, domain, at)))
    scope.references[function.name] = function
    return scope.as_written(slot, unit)


def _beyond_data(curve: Curve, at: Span, x: float) -> list[Diagnostic]:
    if _is_within(x, *curve.x_range) or math.isnan(x):
        return []
    given, data = with_unit(f"{x:.6g}", curve.x_unit), Domain("x", str(curve.x_unit), *curve.x_range)
    message = f"{quoted(at)} takes the curve at {given}, beyond its data from {data}"
    return [note("out-of-range", message, "u holds there only if the curve keeps its form", at)]


def curve_argument(scope: BudgetScope, curve: Curve, term: Term, at: Span) -> Term:
    """The x of a fit may be a temperature or a difference, so no offset is applied to it."""
    scale = curve.x_unit.scale
    if scale and term.scale not in ("", scale) and (term.unit.dimension == TEMPERATURE or not scope.checked):
        message = f"in {quoted(at)}, the value is in {term.scale}, but the fit's x is in {curve.x_unit}"
        advice = f"write `{_TO_SCALE[scale]}(...)` around a temperature; give a difference the unit {curve.x_unit}"
        raise error("temperature-scale", message, advice, at)
    x = in_unit(scope, term, curve.x_unit, f"the x of {quoted(at)}", at)
    scope.ranges.append(RangeCheck((x.slot,), partial(_beyond_data, curve, at)))
    return x


def polynomial_at(scope: BudgetScope, curve: Curve, x: Term, at: Span) -> Term:
    """By Horner's rule, on numbers: each parameter is in the unit of y over a power of that of x."""
    compiler = scope.compiler

    def number(term: Term) -> int:
        return compiler.relabel(term, ONE, at).slot

    distance = compiler.step(SUBTRACT, (number(x), compiler.leaf(curve.x0, ONE, exact=True).slot), ONE, at)
    total, *lower = (number(scope.resolve(whole(name))) for name in reversed(curve.parameters))
    for coefficient in lower:
        total = compiler.step(ADD, (compiler.step(MULTIPLY, (total, distance), ONE, at), coefficient), ONE, at)
    unit = curve.y_unit if scope.checked else ONE
    return scope.as_written(compiler.relabel(Term(total, ONE), unit, at).slot, curve.y_unit)
