"""Compiling one budget file: its constants, inputs and fits, then its equations, then its outputs."""

from functools import partial
from typing import NamedTuple

from ucalc.diagnostics import Diagnostic, Faults, error, quoted, try_each
from ucalc.expression.series import ValueSeries
from ucalc.expression.tokens import name_key
from ucalc.model.budget_file import BudgetFile
from ucalc.model.compile.columns import compile_column
from ucalc.model.compile.compiler import Term, natural_unit
from ucalc.model.compile.complex_terms import ComplexTerm
from ucalc.model.compile.curves import compile_fit
from ucalc.model.compile.definitions import Definition, definitions_of, expressions_of, in_order
from ucalc.model.compile.formulas import PointNames
from ucalc.model.compile.functions import check_written_out, own_functions
from ucalc.model.compile.implicit import ImplicitSystem, define_starts
from ucalc.model.compile.inputs import ChainedResult, CompiledInput, compile_inputs, stated_names
from ucalc.model.compile.outputs import CompiledOutput, compile_outputs, output_names
from ucalc.model.compile.scope import BudgetScope
from ucalc.model.doubts.fits import lost_digits_refusal
from ucalc.model.inputs.constants import Constant, stated_constant
from ucalc.model.inputs.converter import ReadColumn, column_reader
from ucalc.model.inputs.fits import FitResult
from ucalc.model.measurement import Output, System
from ucalc.schema.budget import BudgetSpec
from ucalc.sources.files import Files
from ucalc.text import Place, Text
from ucalc.units.parser import find_unit
from ucalc.units.unit import Unit


class CompiledBudget(NamedTuple):
    """Where there are `faults`, it holds the sound part, so that the faults of its rows can be reported with them."""

    file: BudgetFile
    scope: BudgetScope
    read: ReadColumn
    constants: dict[str, Constant]
    inputs: dict[str, CompiledInput]
    fits: dict[str, FitResult]
    systems: list[System]
    implicit: ImplicitSystem | None
    # The residuals of the implicit equations, and the function of each fit.
    copied_slots: list[int]
    outputs: dict[str, CompiledOutput]
    columns: list[Output]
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


def _constants(
    scope: BudgetScope, budget: BudgetSpec, read: ReadColumn, faults: Faults
) -> tuple[dict[str, Constant], list[Diagnostic]]:
    constants, warnings = {}, []
    for name, spec in budget.constants.items():
        with faults:
            value, unit, doubts = stated_constant(name, spec, read)
            warnings += doubts
            if isinstance(value, ValueSeries):
                scope.series[name_key(name)] = value
                constants[str(name)] = Constant(name, None, unit)
            else:
                slot = scope.define_leaf(name, value, unit, exact=True)
                scope.note_typed(slot, spec)
                constants[str(name)] = Constant(name, slot, unit)
    return constants, warnings


def _fits(
    names: PointNames, budget: BudgetSpec, read: ReadColumn, faults: Faults
) -> tuple[dict[str, FitResult], list[int]]:
    """The fits, and the slots of their functions."""
    fits: dict[str, FitResult] = {}
    slots = []
    for name, spec in budget.fits.items():
        with faults:
            fits[name], slot = compile_fit(name, spec, read, names)
            slots += [] if slot is None else [slot]
    return fits, slots


def _shown_unit(scope: BudgetScope, file: BudgetFile, name: Text, term: Term) -> Unit:
    """An equation that is also an output passes its stated unit on to those that use it."""
    output = file.budget.outputs.get(name)
    stated = find_unit(output.unit, file.own_units) if output and output.unit and scope.checked else None
    return stated if stated and stated.dimension == term.unit.dimension else natural_unit(term)


def _define(scope: BudgetScope, file: BudgetFile, definition: Definition) -> System | ImplicitSystem | None:
    # All unknown names of an equation are reported at once. One whose own definition failed gives no term and no error.
    if len(try_each(definition.uses, scope.value_of)) < len(definition.uses):
        return None
    values, system = definition.compile(scope)
    for name, value in zip(definition.names, values, strict=True):
        if isinstance(value, Term):
            scope.define(name, value._replace(shown=_shown_unit(scope, file, name, value)), value.unit)
        else:
            shown = _shown_unit(scope, file, name, value.re)
            scope.define(name, ComplexTerm(*(part._replace(shown=shown) for part in value)), value.re.unit)
    return system


def _systems(
    scope: BudgetScope, file: BudgetFile, ordered: list[Definition], faults: Faults
) -> list[System | ImplicitSystem]:
    """Define every name that is computed, and give the systems among them."""
    systems = []
    for definition in ordered:
        with faults:
            if system := _define(scope, file, definition):
                systems.append(system)
    return systems


def _lost_curves(scope: BudgetScope) -> list[Diagnostic]:
    """For the equations that work out such a curve from its parameters. Each parameter by itself is sound."""
    curves = (each for each in scope.curves.values() if each.loses_digits)
    used = (each for each in curves if scope.used.issuperset(map(name_key, each.parameters)))
    return [lost_digits_refusal(each.name, each.x_range, each.x_unit) for each in used]


def _outputs(
    scope: BudgetScope, file: BudgetFile, definitions: list[Definition], faults: Faults
) -> dict[str, CompiledOutput]:
    budget = file.budget
    if not definitions and not budget.outputs and not faults.found:
        advice = "add the measurement equation, `model: y = a + b`, or write a table under `rows`"
        if budget.model:
            call = budget.model[0].name
            advice = (
                f"{quoted(call)} only defines a function: add an equation that calls it, as {quoted(f'y = {call}')}"
            )
        raise error("invalid-value", "the budget has no `model`", advice, budget.written or Place(str(file.path)))
    outputs: dict[str, CompiledOutput] = {}
    for name in output_names(budget, definitions, scope):
        with faults:
            for each in compile_outputs(scope, name, budget.outputs.get(name), file.own_units):
                if outputs.setdefault(each.output.name, each) is not each:
                    raise error("duplicate-key", f"{quoted(each.output.name)} is an output twice", "keep one", name)
    return outputs


def compile_budget(file: BudgetFile, scope: BudgetScope, files: Files, chained: ChainedResult) -> CompiledBudget:
    budget = file.budget
    read = column_reader(file, files)
    faults = Faults(file.faults)
    scope.functions = own_functions(budget.model, budget.fits)
    if scope.functions:
        check_written_out(expressions_of(budget), scope.functions)
    definitions = definitions_of(budget, scope.functions, faults)
    _declare(scope, budget, definitions, faults)
    constants, warnings = _constants(scope, budget, read, faults)
    inputs, doubts = compile_inputs(scope, budget, read, chained, faults)
    warnings += doubts
    fits, function_slots = _fits(stated_names(scope, inputs), budget, read, faults)
    if budget.implicit:
        define_starts(budget.implicit, scope)
    systems: list[System | ImplicitSystem] = []
    outputs: dict[str, CompiledOutput] = {}
    columns: list[Output] = []
    with faults:
        systems = _systems(scope, file, in_order(definitions), faults)
        warnings += _lost_curves(scope)
        outputs = _outputs(scope, file, definitions, faults)
        columns = try_each(budget.columns, partial(compile_column, scope))
    implicit = next((each for each in systems if isinstance(each, ImplicitSystem)), None)
    warnings += [each for fit in fits.values() for each in fit.warnings]
    warnings += [each for output in outputs.values() for each in output.warnings]
    return CompiledBudget(
        file=file,
        scope=scope,
        read=read,
        constants=constants,
        inputs=inputs,
        fits=fits,
        systems=[each for each in systems if isinstance(each, System)],
        implicit=implicit,
        copied_slots=function_slots + [each.slot for each in (implicit.residuals if implicit else ())],
        outputs=outputs,
        columns=columns,
        warnings=warnings,
        faults=faults.found,
    )
