"""Compiling one budget file: its constants, inputs and fits, then its equations, then its outputs."""

from collections.abc import Callable
from typing import NamedTuple

from ucalc.diagnostics import Diagnostic, Faults, error, listed, quoted, try_each, warning
from ucalc.expression.operations import ADD
from ucalc.model.budget_file import BudgetFile
from ucalc.model.compile.compiler import Term, natural_unit
from ucalc.model.compile.definitions import Definition, definitions_of, in_order
from ucalc.model.compile.outputs import CompiledOutput, compile_output, output_names
from ucalc.model.compile.scope import BudgetScope
from ucalc.model.inputs.converter import ReadColumn, column_reader
from ucalc.model.inputs.estimates import Estimate, estimate_of
from ucalc.model.inputs.fits import FitResult, fit_polynomial
from ucalc.model.inputs.rows import kind_of
from ucalc.model.measurement import System
from ucalc.schema.budget import BudgetSpec
from ucalc.schema.inputs import InputSpec
from ucalc.sources.encodings import guess_note
from ucalc.sources.files import Files
from ucalc.text import Place, Text, whole
from ucalc.units.numbers import Quantity
from ucalc.units.parser import find_unit
from ucalc.units.unit import ONE, Unit

ChainedResult = Callable[[Text, InputSpec], Term]
"""Gives the result of the budget that an input is `from`."""


class CompiledInput(NamedTuple):
    """`slot` is the leaf that its rows add to. An input that is `from` a budget has its whole value in `total`."""

    name: Text
    spec: InputSpec
    slot: int
    estimate: Estimate
    total: int | None = None


class Constant(NamedTuple):
    slot: int
    unit: Unit


class CompiledBudget(NamedTuple):
    """Where there are `faults`, it holds the sound part, so that the faults of its rows can be reported with them."""

    file: BudgetFile
    scope: BudgetScope
    read: ReadColumn
    constants: dict[str, Constant]
    inputs: dict[str, CompiledInput]
    fits: dict[str, FitResult]
    systems: list[System]
    outputs: dict[str, CompiledOutput]
    warnings: list[Diagnostic]
    faults: list[Diagnostic]

    @property
    def spec(self) -> BudgetSpec:
        return self.file.budget


def _declare(scope: BudgetScope, budget: BudgetSpec, definitions: list[Definition], faults: Faults) -> None:
    parameters = [name for fit in budget.fits.values() for name in fit.parameters]
    computed = [name for each in definitions for name in each.names]
    for name in (*budget.constants, *budget.inputs, *parameters, *computed):
        with faults:
            scope.declare(name)


def _constant(scope: BudgetScope, name: Text, quantity: Quantity) -> Constant:
    unit = quantity.unit or ONE
    return Constant(scope.define_leaf(name, quantity.number, unit, exact=True), unit)


def _own_input(scope: BudgetScope, name: Text, spec: InputSpec, read: ReadColumn) -> CompiledInput:
    for key in spec.written or ():
        if key in ("output", "independent"):
            raise error("invalid-value", f"`{key}` goes with `from`", "add `from: other.yaml`, or remove it", key)
    estimate = estimate_of(name, spec, read, None, name)
    return CompiledInput(name, spec, scope.define_leaf(name, estimate.value, estimate.unit), estimate)


def _chained_input(scope: BudgetScope, name: Text, spec: InputSpec, result: Term, read: ReadColumn) -> CompiledInput:
    """The result of another budget, plus a leaf for the input's own components."""
    compiler, at = scope.compiler, whole(name)
    term = result if scope.checked else compiler.relabel(result, ONE, at)._replace(scale=result.unit.scale)
    slot = term.slot
    if spec.components:
        deviation = compiler.leaf(0.0, term.unit, at)
        slot = deviation.slot
        term = compiler.apply(ADD, [term, deviation._replace(levels=None)], at)
    as_deviation = spec.model_copy(update={"value": Quantity(0.0, result.unit, at)})
    estimate = estimate_of(name, as_deviation, read, None, name)
    scope.define(name, term, result.unit)
    return CompiledInput(name, spec, slot, estimate, total=term.slot)


def _inputs(
    scope: BudgetScope, budget: BudgetSpec, read: ReadColumn, chained: ChainedResult, faults: Faults
) -> tuple[dict[str, CompiledInput], list[Diagnostic]]:
    inputs: dict[str, CompiledInput] = {}
    first_name_of: dict[int, Text] = {}
    warnings = []
    for name, spec in budget.inputs.items():
        with faults:
            if spec.budget is None:
                inputs[name] = _own_input(scope, name, spec, read)
                continue
            if kind_of(spec) or spec.value or spec.unit:
                advice = "move a further uncertainty under `components`; the value and the unit come from that budget"
                raise error(
                    "invalid-value", f"{quoted(name)} takes all it has from {quoted(spec.budget)}", advice, name
                )
            result = chained(name, spec)
            if (earlier := first_name_of.setdefault(result.slot, name)) is not name:
                warnings.append(_same_quantity(earlier, name))
            inputs[name] = _chained_input(scope, name, spec, result, read)
    return inputs, warnings


def _same_quantity(earlier: Text, name: Text) -> Diagnostic:
    message = f"{listed((earlier, name))} are one and the same quantity, so its errors cancel in a difference"
    advice = "for two separate measurements by one procedure, add `independent: true`"
    return warning("same-quantity", message, advice, name)


def _fits(scope: BudgetScope, budget: BudgetSpec, read: ReadColumn, faults: Faults) -> dict[str, FitResult]:
    fits: dict[str, FitResult] = {}
    for name, spec in budget.fits.items():
        with faults:
            fits[name] = fit = fit_polynomial(name, spec, read, scope.lookup_stated)
            for parameter, value, unit in zip(spec.parameters, fit.parameters.tolist(), fit.units, strict=True):
                scope.define_leaf(parameter, value, unit)
    return fits


def _shown_unit(scope: BudgetScope, file: BudgetFile, name: Text, term: Term) -> Unit:
    """An equation that is also an output passes its stated unit on to those that use it."""
    output = file.budget.outputs.get(name)
    stated = find_unit(output.unit, file.own_units) if output and output.unit and scope.checked else None
    return stated if stated and stated.dimension == term.unit.dimension else natural_unit(term)


def _define(scope: BudgetScope, file: BudgetFile, definition: Definition) -> System | None:
    # All unknown names of an equation are reported at once. One whose own definition failed gives no term and no error.
    if len(try_each(definition.uses, scope.resolve)) < len(definition.uses):
        return None
    terms, system = definition.compile(scope)
    for name, term in zip(definition.names, terms, strict=True):
        scope.define(name, term._replace(shown=_shown_unit(scope, file, name, term)), term.unit)
    return system


def _systems(scope: BudgetScope, file: BudgetFile, ordered: list[Definition], faults: Faults) -> list[System]:
    """Define every name that is computed, and give the systems among them."""
    systems = []
    for definition in ordered:
        with faults:
            if system := _define(scope, file, definition):
                systems.append(system)
    return systems


def _outputs(
    scope: BudgetScope, file: BudgetFile, definitions: list[Definition], faults: Faults
) -> dict[str, CompiledOutput]:
    budget = file.budget
    if not definitions and not budget.outputs and not faults.found:
        advice = "add the measurement equation: `model: y = a + b`"
        raise error("invalid-value", "the budget has no `model`", advice, budget.written or Place(str(file.path)))
    outputs: dict[str, CompiledOutput] = {}
    for name in output_names(budget, definitions, scope):
        with faults:
            outputs[name] = compile_output(scope, name, budget.outputs.get(name), file.own_units)
    return outputs


def compile_budget(file: BudgetFile, scope: BudgetScope, files: Files, chained: ChainedResult) -> CompiledBudget:
    budget = file.budget
    read = column_reader(file, files)
    faults = Faults(file.faults)
    definitions = definitions_of(budget, faults)
    _declare(scope, budget, definitions, faults)
    constants = {str(name): _constant(scope, name, quantity) for name, quantity in budget.constants.items()}
    inputs, warnings = _inputs(scope, budget, read, chained, faults)
    fits = _fits(scope, budget, read, faults)
    systems: list[System] = []
    outputs: dict[str, CompiledOutput] = {}
    with faults:
        systems = _systems(scope, file, in_order(definitions), faults)
        outputs = _outputs(scope, file, definitions, faults)
    warnings += [each for fit in fits.values() for each in fit.warnings]
    warnings += [each for output in outputs.values() for each in output.warnings]
    warnings += [guess_note(str(file.path), file.guessed_encoding)] if file.guessed_encoding else []
    return CompiledBudget(
        file=file,
        scope=scope,
        read=read,
        constants=constants,
        inputs=inputs,
        fits=fits,
        systems=systems,
        outputs=outputs,
        warnings=warnings,
        faults=faults.found,
    )
