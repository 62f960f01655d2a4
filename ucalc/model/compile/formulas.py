"""What the names in a budget's amounts stand for, at one point."""

import math
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from ucalc.diagnostics import Diagnostic, error, quoted
from ucalc.expression.derivatives import Real
from ucalc.expression.figures import Calculated
from ucalc.expression.operations import Operation, UnitRule
from ucalc.expression.parser import Call
from ucalc.expression.program import evaluate
from ucalc.expression.series import ValueSeries
from ucalc.expression.tokens import PI, name_key
from ucalc.model.compile.compiler import Compiler, Term
from ucalc.model.compile.complex_terms import Value, real
from ucalc.model.compile.expressions import compile_call
from ucalc.model.compile.scope import BudgetScope, Curve, range_doubts
from ucalc.model.doubts.outliers import slip_warnings
from ucalc.model.inputs.readings import series_refusals
from ucalc.text import Span
from ucalc.units.numbers import Quantity
from ucalc.units.unit import ONE, Unit

_OF_SCATTER = ("mean", "sd", "range", "rms")
_WORDS_FOR_RANGE = ("range", "full scale", "fs", "span")


class PointNames(NamedTuple):
    """`value_of` gives the value of a slot, and is None before any equation has one.

    `changed` are the series that the point sets, and `readings_of` gives those of an input or a row, if it has any.
    `without_value` is the output of a table that states only U.
    """

    scope: BudgetScope
    value_of: Callable[[int], Real] | None
    changed: Mapping[str, ValueSeries]
    readings_of: Callable[[str], ValueSeries | None]
    without_value: str | None = None

    def declares(self, name: str) -> bool:
        return name_key(name) in self.scope.declared

    def is_constant(self, name: str) -> bool:
        term = self.scope.terms.get(name_key(name))
        return (
            term is not None
            and self.scope.compiler.program.is_leaf(term.slot)
            and term.slot in self.scope.compiler.exact
        )

    def value(self, at: Span) -> tuple[float, Unit]:
        scope, key = self.scope, name_key(str(at))
        if str(at).lower() in _WORDS_FOR_RANGE and key not in scope.declared:
            raise error("unknown-name", "the range is not known", "write its size: `0.005 % of 10 V`", at)
        if str(at) in PI and key not in scope.declared:
            return math.pi, ONE
        if self.value_of is None and not scope.is_stated(at):
            advice = "name a constant or an input with a value; `of reading` is a part of this quantity's own value"
            raise error("unknown-name", f"{quoted(at)} has no stated value", advice, at)
        self.check_has_value(str(at), at)
        term = scope.resolve(at)
        value = (self.value_of or scope.compiler.leaves.__getitem__)(scope.stated_slots.get(key, term.slot))
        return float(value), scope.units.get(key, term.unit)

    def check_has_value(self, name: str, at: Span) -> None:
        if self.without_value and name.removeprefix(f"{self.scope.prefix}:") == self.without_value:
            message = f"{quoted(at)} needs the value of {quoted(self.without_value)}, which has none"
            advice = f"give {quoted(self.without_value)} its `value`, or name a constant, as in `0.1 % of load`"
            raise error("invalid-value", message, advice, at)

    def series(self, at: Span) -> ValueSeries:
        key = name_key(str(at))
        if key not in self.scope.series and (readings := self.readings_of(str(at))):
            self.scope.used.add(key)
            return readings
        return self.changed.get(key) or self.scope.series_named(at)

    def slips(self, function: str, name: str) -> list[Diagnostic]:
        """An input's readings have their own test. A count, or the largest of some values, expects no likeness."""
        series = self.changed.get(name_key(name)) or self.scope.series.get(name_key(name))
        if series is None or series.written is None or not len(series.values) or function not in _OF_SCATTER:
            return []
        if (name, function) not in series.slips:
            slips = slip_warnings(name, [series.values], series.written, series.unit, lambda: 0.0)
            refusals = series_refusals(function, name, series, series.written(0))
            series.slips[name, function] = slips + refusals
        return series.slips[name, function]

    def calculate(self, operation: Operation, operands: list[Quantity], at: Span) -> Calculated:
        """Each operation is a program of its own, so that an amount has the very rules of an equation."""
        compiler = Compiler()
        term = compiler.apply(operation, [compiler.literal(each, each.at, checked=True) for each in operands], at)
        steps = compiler.program.steps
        values = evaluate(steps, compiler.leaves)
        warnings = compiler.temperatures(steps, values).refusals if operation.unit_rule is UnitRule.COMPARISON else []
        return *_figure(term, values, operands, at), warnings

    def call(self, call: Call, operands: list[Quantity], at: Span) -> Calculated:
        scope = _ScopeOfValues(self)
        compiler = scope.compiler
        value = compile_call(scope, call, [compiler.literal(each, each.at, checked=True) for each in operands], at)
        term, values = real(value, "an amount", at), evaluate(compiler.program.steps, compiler.leaves)
        warnings = range_doubts(scope.ranges, compiler.program, values, [term.slot])
        warnings += compiler.temperatures(compiler.program.cone(term.slot).steps, values).refusals
        return *_figure(term, values, operands, at), warnings


def _figure(term: Term, values: list[Real], operands: list[Quantity], at: Span) -> tuple[float, Unit]:
    number = float(values[term.slot])
    if not math.isfinite(number) and np.all(np.isfinite([each.number for each in operands])):
        advice = "look for a division by 0, or a root or a logarithm of a negative number"
        raise error("invalid-value", f"{quoted(at)} has no finite value here", advice, at)
    is_same = term.shown is not None and term.shown.factor == term.unit.factor
    return number, (term.shown if is_same and term.shown is not ONE else None) or term.unit


class _ScopeOfValues(BudgetScope):
    """For one call in an amount: the budget's functions and fits, in which each name is its exact value."""

    def __init__(self, names: PointNames) -> None:
        super().__init__(names.scope.file, names.scope.prefix, Compiler())
        self.names, self.checked = names, True
        self.functions, self.references = names.scope.functions, names.scope.references

    def value_of(self, at: Span) -> Value:
        return self.compiler.leaf(*self.names.value(at), at, exact=True)

    def series_named(self, at: Span) -> ValueSeries:
        return self.names.series(at)

    def curve(self, at: Span) -> Curve:
        if self.names.value_of is None:
            raise error("unknown-name", f"{quoted(at)} is not fitted yet here", "write the numbers themselves", at)
        return self.names.scope.curve(at)
