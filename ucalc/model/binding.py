"""Giving a compiled model the values of one point. Each stage takes what the one before has made."""

import math
from collections import ChainMap
from collections.abc import Mapping, Sequence
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from ucalc.diagnostics import Diagnostic, Faults, error, quoted, refusal
from ucalc.expression.derivatives import Real
from ucalc.expression.program import Program, evaluate
from ucalc.expression.series import ValueSeries, statistic
from ucalc.expression.tokens import name_key
from ucalc.model.compile.budget import CompiledBudget
from ucalc.model.compile.chains import Chain
from ucalc.model.compile.compiler import POWER_OF_UNIT, Compiler
from ucalc.model.compile.formulas import PointNames
from ucalc.model.compile.inputs import CompiledInput, readings_among
from ucalc.model.compile.outputs import CompiledOutput
from ucalc.model.compile.scope import range_doubts
from ucalc.model.compile.systems import first_solution
from ucalc.model.demands import demands_of
from ucalc.model.detection import detection_task
from ucalc.model.displays import displays_of
from ucalc.model.doubts.conversions.bare_angles import bare_angles
from ucalc.model.doubts.conversions.check import Conversions, trace_conversions
from ucalc.model.doubts.conversions.scaling import Target
from ucalc.model.doubts.temperature.offsets import check_offsets
from ucalc.model.doubts.temperature.two_scales import check_factors, check_zeros, may_mix_scales
from ucalc.model.inputs.constants import Constant, checked_series
from ucalc.model.inputs.converter import Converter
from ucalc.model.inputs.estimates import estimate_of, moved_to, no_value
from ucalc.model.measurement import AsFraction, Demands, Display, NamedValue
from ucalc.model.overrides import Moved, Override, apply_overrides
from ucalc.model.solving import solution_of
from ucalc.model.writing import Compiled
from ucalc.schema import fields
from ucalc.sources.tree import Tree
from ucalc.text import Span, Text, whole
from ucalc.units.numbers import Quantity
from ucalc.units.scales import DIFFERENCE
from ucalc.units.unit import ONE, Unit


class Overridden(NamedTuple):
    """The leaves of the program, and the top budget's inputs and series that a point or `--set` has changed."""

    leaves: list[Real]
    inputs: dict[str, CompiledInput]
    series: dict[str, ValueSeries]
    warnings: list[Diagnostic]
    # The values that it gives to constants.
    written: Mapping[str, Span] = {}


class PointValues:
    """The value of every slot. The program is run only once a computed one is asked for."""

    def __init__(self, program: Program, leaves: list[Real]) -> None:
        self.program = program
        self.leaves = leaves

    @cached_property
    def all(self) -> list[Real]:
        return evaluate(self.program.steps, self.leaves)

    def of(self, slot: int) -> Real:
        return self.leaves[slot] if self.program.is_leaf(slot) else self.all[slot]


class Temperatures(NamedTuple):
    """`outputs` are those of the top budget that are temperatures on a scale, and not differences."""

    outputs: set[str]
    warnings: list[Diagnostic]


def _set_leaf(compiler: Compiler, name: str, slot: int, value: float, node: Tree, leaves: list[Real]) -> None:
    if slot in compiler.fixed and value != leaves[slot]:
        message = f"{quoted(name)} {compiler.fixed[slot]}, and cannot change"
        raise error("invalid-value", message, "change it in the file", node)
    leaves[slot] = np.float64(value)


def _set_series(top: CompiledBudget, name: str, node: Tree, leaves: list[Real]) -> tuple[ValueSeries, list[Diagnostic]]:
    """The series that a point gives, whose statistics in the equations are set anew."""
    key, converter = name_key(name), Converter(name, top.constants[name].unit)
    if key in top.scope.tables:
        message = f"{quoted(name)} is a table that an equation interpolates in, and cannot change"
        raise error("invalid-value", message, "change it in the file", node)
    items = fields.quantities(node, top.file.own_units)
    series = checked_series(name, converter.series(items), converter.unit, lambda i: items[i].at, node)
    compiler = top.scope.compiler
    for each in (each for each in top.scope.statistics if each.series == key):
        value = statistic(each.function, series, each.at)
        if compiler.fixed.get(each.slot) != POWER_OF_UNIT:
            _set_leaf(compiler, name, each.slot, value, node, leaves)
        elif value != leaves[each.slot]:  # Format 1 opens such a budget.
            message = (
                f"{quoted(each.at)} {POWER_OF_UNIT}, but the unit is not updated when it changes from "
                f"{leaves[each.slot]:g} to {value:g}"
            )
            advice = "divide the base by its unit, as in `(x/[1 m])^n`"
            converter.warnings.append(refusal("unit-convention", message, advice, each.at))
            leaves[each.slot] = np.float64(value)
    return series, converter.warnings


def _set_constant(chain: Chain, constant: Constant, node: Tree, leaves: list[Real]) -> list[Diagnostic]:
    name, slot, unit = constant
    assert slot is not None
    converter = Converter(name, unit, 0 if leaves[slot] else DIFFERENCE)
    value = converter.quantity(fields.quantity(node, chain.top.file.own_units))
    _set_leaf(chain.compiler, name, slot, value, node, leaves)
    return converter.warnings


def check_given(chain: Chain, leaves: list[Real], changed: dict[str, CompiledInput], faults: Faults) -> None:
    """Every value that a file leaves open must have been given."""
    for budget in chain.budgets:
        for name, slot, _ in budget.constants.values():
            if slot is not None and math.isnan(leaves[slot]):
                advice = "give it a `value`, or one in every point: under `points`, by `--points FILE` or by `--set`"
                faults.add(error("invalid-value", f"{quoted(name)} has no value", advice, name))
        for each in (budget.inputs | (changed if budget is chain.top else {})).values():
            if each.estimate.is_missing:
                faults.add(no_value(each.name, each.name))
        for slot, function, key, at in budget.scope.statistics:
            if math.isnan(leaves[slot]):
                with faults:
                    statistic(function, budget.scope.series[key], at)


def all_inputs(chain: Chain) -> dict[str, CompiledInput]:
    """Those of every file, by names such as `furnace:t_S`."""
    return {budget.scope.qualified(name): each for budget in chain.budgets for name, each in budget.inputs.items()}


def overridden(chain: Chain, overrides: tuple[Override, ...], moved: Sequence[Moved] = ()) -> Overridden:
    top, faults = chain.top, Faults()
    leaves = list(chain.compiler.leaves)
    specs, constants = apply_overrides(top.file, overrides)
    series, warnings = {}, []
    for name, node in constants.items():
        with faults:
            if top.constants[name].slot is None:
                series[name_key(name)], doubts = _set_series(top, name, node, leaves)
            else:
                doubts = _set_constant(chain, top.constants[name], node, leaves)
            warnings += doubts
    faults.check()
    inputs = {}
    for name, spec in specs.items():
        declared = top.inputs[name]
        estimate = declared.estimate
        if declared.total is None:
            estimate = estimate_of(name, spec, top.read, declared.estimate)
            leaves[declared.slot] = np.float64(estimate.value)
        inputs[name] = declared._replace(spec=spec, estimate=estimate)
    for name, value in moved:
        if name in top.constants:
            leaves[top.constants[name].slot or 0] = np.float64(value)
            continue
        each = inputs.get(name) or top.inputs.get(name) or all_inputs(chain)[name]
        inputs[name] = each._replace(estimate=moved_to(each.estimate, each.spec, value))
        leaves[each.slot] = np.float64(value)
    check_given(chain, leaves, inputs, faults)
    faults.check()
    written = {name: whole(node) for name, node in constants.items() if isinstance(node, Text)}
    return Overridden(leaves, inputs, series, warnings, written)


def _inputs_at(budget: CompiledBudget, point: Overridden) -> Mapping[str, CompiledInput]:
    """A point changes only the top file."""
    return budget.inputs if budget.scope.prefix else ChainMap(point.inputs, budget.inputs)


def output_without_value(budget: CompiledBudget, point: Overridden) -> str | None:
    """That of a table, where neither its file nor the point gives it one."""
    if not budget.spec.rows:
        return None
    return next((name for name, each in _inputs_at(budget, point).items() if each.spec.value is None), None)


def names_at(budget: CompiledBudget, values: PointValues, point: Overridden) -> PointNames:
    """What the names of one file stand for in its amounts."""
    series, readings = {} if budget.scope.prefix else point.series, partial(readings_among, _inputs_at(budget, point))
    return PointNames(budget.scope, values.of, series, readings, output_without_value(budget, point))


def _checked_slots(chain: Chain) -> list[int]:
    """The outputs before their conversion, the columns, and the steps that a solver or a fit has taken a copy of."""
    outputs = [each.unconverted for budget in chain.budgets for each in budget.outputs.values()]
    outputs += [each.slot for each in chain.top.columns]
    return outputs + [slot for budget in chain.budgets for slot in budget.copied_slots]


def range_warnings(chain: Chain, values: PointValues) -> list[Diagnostic]:
    """For the equations that use a table, a reference function or a fit beyond its range."""
    checks = [each for budget in chain.budgets for each in budget.scope.ranges]
    return range_doubts(checks, values.program, values.all, _checked_slots(chain)) if checks else []


def series_warnings(chain: Chain, values: PointValues, point: Overridden) -> list[Diagnostic]:
    """For slips in the series that the equations take statistics of."""
    found = []
    for budget in (budget for budget in chain.budgets if budget.scope.statistics):
        names = names_at(budget, values, point)
        found += [slip for each in budget.scope.statistics for slip in names.slips(each.function, each.series)]
    return list(dict.fromkeys(found))


def solved(chain: Chain, leaves: list[Real]) -> PointValues:
    """The values, with first weights for every adjustment and comparison, and all implicit equations solved."""
    program = chain.compiler.program
    leaves = list(leaves)
    for system in chain.systems:
        solution = first_solution(system, system.design(program, leaves))
        for slot, weights in zip(system.weight_slots, solution, strict=True):
            leaves[slot] = weights
    for implicit in chain.implicit_systems:
        for unknown, value in zip(implicit.unknowns, solution_of(implicit, chain.compiler, leaves), strict=True):
            leaves[unknown.start] = value
    return PointValues(program, leaves)


def checked_temperatures(chain: Chain, values: PointValues) -> Temperatures:
    slots = _checked_slots(chain)
    steps = values.program.cone(*slots).steps
    check = chain.compiler.temperatures(steps, values.all)
    if may_mix_scales(check.units):
        check_factors(check, steps)
        check_zeros(check, steps, slots)
    if check.sources:
        check_offsets(check, steps)
    names = set()
    for budget in chain.budgets:
        for each in budget.outputs.values():
            output, stated_unit = each.output, each.spec and each.spec.unit
            is_temperature = check.output(output.name, each.unconverted, output.unit, stated_unit or output.at)
            if is_temperature and budget is chain.top:
                names.add(output.name)
    return Temperatures(names, check.refusals)


def _implied_units(chain: Chain) -> dict[int, Unit]:
    """By slot, the unit on the uncertainty of each correction of 0 that has none itself."""
    found = {}
    for budget in chain.budgets:
        for each in budget.inputs.values() if budget.spec.check_units else ():
            if each.estimate.unit is ONE and each.estimate.value == 0:
                amounts = [amount for part in (each.spec, *each.spec.components.values()) for amount in part.amounts()]
                if units := [size.unit for amount in amounts for size in amount.lone_quantities() if size.unit]:
                    found[each.slot] = units[0]
    return found


def _limit_percentages(output: CompiledOutput) -> list[Unit]:
    """The units such as % in which the tolerance of a pure number is stated. It is converted to meet them."""
    tolerance = output.spec and output.spec.tolerance
    if not tolerance or output.output.unit is not ONE:
        return []
    sizes = [size for size in (tolerance.lower, tolerance.upper) if isinstance(size, Quantity)]
    sizes += tolerance.half_width.lone_quantities() if tolerance.half_width and not tolerance.nominal else []
    return [size.unit for size in sizes if size.unit and size.unit.is_percentage]


def traced_conversions(chain: Chain, values: PointValues) -> Conversions:
    """A model needs no trace without a unit such as % or deg, unless it has both units and bare numbers."""
    compiler = chain.compiler
    outputs = [each for budget in chain.budgets for each in budget.outputs.values()]
    implied = _implied_units(chain)
    units = {*compiler.units, *implied.values(), *(each.output.unit for each in outputs)}
    units.update(unit for each in outputs for unit in _limit_percentages(each))
    has_numbers = any(compiler.units[slot] is ONE and compiler.spans[slot] for slot in compiler.exact)
    found, checked = Conversions(), _checked_slots(chain)
    if any(unit.tags or (has_numbers and unit is not ONE) for unit in units):
        targets: dict[int, list[Target]] = {slot: [] for slot in checked}
        for each in outputs:
            is_stated = each.spec is not None and each.spec.unit is not None
            targets[each.unconverted].append(Target(each.output.unit, is_stated))
            targets[each.unconverted] += [Target(unit, False) for unit in _limit_percentages(each)[:1]]
        found = trace_conversions(compiler.compiled(values.all), targets, implied)
    angles = bare_angles(compiler.program, checked, compiler.units, values.leaves)
    return found._replace(bare_angles=angles, scaled_levels=compiler.scaled_levels)


def fractions_of(found: Conversions, compiled: Compiled) -> tuple[AsFraction, ...]:
    """The named quantities in % or the like, with the numbers that the equations take for them."""
    return tuple(
        AsFraction(str(at), slot, float(compiled.values[slot]), unit)
        for slot in found.fractions
        if (at := compiled.spans[slot]) and not str(at).startswith("[")
        if compiled.values[slot] and not (unit := compiled.units[slot]).dimension
    )


def bound_demands(
    top: CompiledBudget, values: PointValues, point: Overridden, temperatures: set[str], faults: Faults
) -> dict[str, Demands]:
    names = names_at(top, values, point)
    found = {}
    for name, each in top.outputs.items():
        spec = each.spec
        if spec and (spec.tolerance or spec.cmc or spec.require or spec.relative or spec.detection):
            with faults:
                estimate = float(values.of(each.output.slot))
                found[name] = demands_of(each.output, spec, estimate, name in temperatures, names)
                if spec.detection:
                    task = detection_task(top, each.output, spec.detection, name in temperatures)
                    found[name] = found[name]._replace(detection=task)
    return found


def bound_displays(top: CompiledBudget, values: PointValues, point: Overridden) -> dict[str, Display]:
    outputs = [(each.output, each.spec) for each in top.outputs.values()]
    return displays_of(outputs, top.spec.rounding.step, names_at(top, values, point), top.file.own_units)


def constant_at(top: CompiledBudget, name: str, point: Overridden) -> NamedValue:
    _, slot, unit = top.constants[name]
    spec = top.spec.constants[top.constants[name].name]
    description = getattr(spec, "description", None)
    if slot is None:
        series = point.series.get(name_key(name)) or top.scope.series[name_key(name)]
        return NamedValue(name, series.values, unit, description=description)
    own = getattr(spec, "value", None)
    written = point.written.get(name) or (own.at if own else None)
    return NamedValue(name, float(point.leaves[slot]), unit, written, description)


def written_value(top: CompiledBudget, name: str, point: Overridden) -> Span | None:
    """The value of an input or a constant as it was typed, if it was."""
    if name in top.constants:
        return constant_at(top, name, point).written
    compiled = _inputs_at(top, point).get(name)
    return compiled.spec.value.at if compiled and compiled.spec.value else None
