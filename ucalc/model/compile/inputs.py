"""The inputs of one budget file, as terms of the program."""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import numpy as np

from ucalc.diagnostics import BudgetError, Diagnostic, Faults, Meaning, error, listed, quoted, refusal
from ucalc.edits import entry_before
from ucalc.expression.figures import Owner
from ucalc.expression.operations import ADD, CONVERT_TIMES
from ucalc.expression.series import ValueSeries
from ucalc.expression.tokens import name_key
from ucalc.model.compile.compiler import Term
from ucalc.model.compile.formulas import PointNames
from ucalc.model.compile.scope import BudgetScope
from ucalc.model.inputs.converter import ReadColumn
from ucalc.model.inputs.estimates import OWN_STATEMENT, Estimate, estimate_of, is_scaled
from ucalc.model.inputs.rows import kind_of, refers_to_names
from ucalc.model.inputs.sensitivities import unit_of_statements
from ucalc.model.inputs.statements import ScaledSlots
from ucalc.schema.budget import BudgetSpec
from ucalc.schema.inputs import InputSpec, TableSpec
from ucalc.text import Span, Text, whole
from ucalc.units.numbers import Quantity
from ucalc.units.unit import ONE, Unit

ChainedResult = Callable[[Text, InputSpec], Term]
"""Gives the result of the budget that an input is `from`."""


class CompiledInput(NamedTuple):
    """`slot` is the leaf that its rows add to. An input that is `from` a budget has its whole value in `total`."""

    name: Text
    spec: InputSpec
    slot: int
    estimate: Estimate
    scaled: Mapping[str, ScaledSlots]
    total: int | None = None


def readings_among(inputs: Mapping[str, CompiledInput], name: str) -> ValueSeries | None:
    """Those of an input, its own or its only ones, or those of a row of a table."""
    owner = inputs.get(name) or next((each for each in inputs.values() if isinstance(each.spec, TableSpec)), None)
    if owner is None:
        return None
    estimate = owner.estimate
    keys = list(estimate.readings) if name in inputs else [key for key in estimate.readings if key == name]
    if not keys or (len(keys) > 1 and keys[0] != OWN_STATEMENT):
        return None
    readings = estimate.readings[keys[0]]
    values = np.concatenate(readings.taken)
    return ValueSeries(values, (estimate.units[keys[0]] or ONE) if keys[0] in estimate.units else estimate.unit)


def stated_names(scope: BudgetScope, inputs: Mapping[str, CompiledInput]) -> PointNames:
    """The names as the file states them, before any equation has a value."""
    return PointNames(scope, None, {}, partial(readings_among, inputs))


def _with_scaled_rows(scope: BudgetScope, term: Term, spec: InputSpec) -> tuple[Term, dict[str, ScaledSlots]]:
    """Each such row gets a deviation of its own, times a factor that is set when the row is made."""
    compiler, scaled = scope.compiler, {}
    for key, component in spec.components.items():
        if is_scaled(component):
            slots = ScaledSlots(compiler.leaf(0.0, term.unit).slot, compiler.leaf(1.0, ONE).slot)
            contribution = compiler.step(CONVERT_TIMES, slots, term.unit, whole(key))
            term = term._replace(slot=compiler.step(ADD, (term.slot, contribution), term.unit, whole(key)))
            scaled[str(key)] = slots
    return term, scaled


def _takes_unit_of_statements(spec: InputSpec) -> bool:
    if spec.value is None:
        return isinstance(spec, TableSpec) and not spec.unit
    return not (spec.unit or spec.value.unit or spec.value.number)


class _NamesForUnits(PointNames):
    """Stands in for the values that are left to the points, since a unit does not depend on them."""

    def value(self, at: Span) -> tuple[float, Unit]:
        number, unit = super().value(at)
        return (1.0 if math.isnan(number) else number), unit

    def series(self, at: Span) -> ValueSeries:
        series = super().series(at)
        return series if len(series.values) else ValueSeries(np.array([1.0, 2.0]), series.unit)


def _implied_unit(name: Text, spec: InputSpec, names: PointNames, read: ReadColumn) -> Unit | None:
    """A statement that cannot be worked out yet gives none, and its row says what is wrong with it."""
    if _takes_unit_of_statements(spec):
        with suppress(BudgetError):
            return unit_of_statements(spec, Owner(name, 1.0, ONE), _NamesForUnits(*names), read)
    return None


def _own_input(name: Text, spec: InputSpec, names: PointNames, read: ReadColumn) -> CompiledInput:
    for key in spec.written or ():
        if key in ("output", "independent"):
            raise error("invalid-value", f"`{key}` goes with `from`", "add `from: other.yaml`, or remove it", key)
    scope = names.scope
    estimate = estimate_of(name, spec, read, None, _implied_unit(name, spec, names, read))
    slot = scope.define_leaf(name, estimate.value, estimate.unit)
    scope.note_typed(slot, spec)
    term, scaled = _with_scaled_rows(scope, scope.terms[name_key(name)], spec)
    scope.define(name, term, estimate.unit)
    return CompiledInput(name, spec, slot, estimate, scaled)


def _chained_input(scope: BudgetScope, name: Text, spec: InputSpec, result: Term, read: ReadColumn) -> CompiledInput:
    """The result of another budget, plus a leaf for the input's own components."""
    compiler, at = scope.compiler, whole(name)
    term = result if scope.checked else compiler.relabel(result, ONE, at)._replace(scale=result.unit.scale)
    slot = term.slot
    if spec.components:
        deviation = compiler.leaf(0.0, term.unit, at)
        slot = deviation.slot
        term = compiler.apply(ADD, [term, deviation._replace(levels=None)], at)
    term, scaled = _with_scaled_rows(scope, term, spec)
    as_deviation = spec.model_copy(update={"value": Quantity(0.0, result.unit, at)})
    estimate = estimate_of(name, as_deviation, read, None)
    scope.define(name, term, result.unit)
    return CompiledInput(name, spec, slot, estimate, scaled, total=term.slot)


def _same_quantity(earlier: Text, name: Text, budget: BudgetSpec) -> list[Diagnostic]:
    """`independent: false` on either input says that it is meant."""
    if any("independent" in budget.inputs[each].written for each in (earlier, name)):
        return []
    message = f"{listed((earlier, name))} are one and the same quantity, so its errors cancel in a difference"
    advice = "add `independent: true` for two separate measurements by one procedure, or else `independent: false`"
    key = budget.inputs[name].written.key("from")
    separate = Meaning("for two separate measurements", entry_before(key, "independent: true"))
    same = Meaning("for one quantity", entry_before(key, "independent: false"))
    return [refusal("same-quantity", message, advice, name, separate, same)]


def _check_chained(name: Text, spec: InputSpec) -> None:
    if kind_of(spec) or spec.value or spec.unit:
        advice = "move a further uncertainty under `components`; the value and the unit come from that budget"
        raise error(
            "invalid-value",
            f"{quoted(name)} takes its value, unit and uncertainty from {quoted(spec.budget)}",
            advice,
            name,
        )
    if spec.category and not spec.components:
        advice = "give its rows their `category` there; the file gets a subtotal by itself"
        raise error(
            "invalid-value", f"the rows of {quoted(name)} are those of {quoted(spec.budget)}", advice, spec.category
        )


def compile_inputs(
    scope: BudgetScope, budget: BudgetSpec, read: ReadColumn, chained: ChainedResult, faults: Faults
) -> tuple[dict[str, CompiledInput], list[Diagnostic]]:
    """An input that takes its unit from other names comes after them."""
    inputs: dict[str, CompiledInput] = {}
    names = stated_names(scope, inputs)
    first_name_of: dict[int, Text] = {}
    warnings = []
    waits = {name: _takes_unit_of_statements(spec) and refers_to_names(spec) for name, spec in budget.inputs.items()}
    for name in sorted(budget.inputs, key=waits.__getitem__):
        spec = budget.inputs[name]
        with faults:
            if spec.budget is None:
                inputs[name] = _own_input(name, spec, names, read)
                continue
            _check_chained(name, spec)
            result = chained(name, spec)
            if (earlier := first_name_of.setdefault(result.slot, name)) is not name:
                warnings += _same_quantity(earlier, name, budget)
            inputs[name] = _chained_input(scope, name, spec, result, read)
    return {name: inputs[name] for name in budget.inputs if name in inputs}, warnings
