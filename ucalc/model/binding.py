"""Giving a compiled model the values of one point. Each stage takes what the one before has made."""

from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from ucalc.diagnostics import Diagnostic, Faults, error, quoted
from ucalc.expression.derivatives import Real
from ucalc.expression.program import Program, evaluate
from ucalc.model.compile.budget import CompiledBudget, CompiledInput
from ucalc.model.compile.chains import Chain
from ucalc.model.compile.systems import first_solution
from ucalc.model.demands import demands_of
from ucalc.model.doubts.conversions.bare_angles import bare_angles
from ucalc.model.doubts.conversions.check import Conversions, trace_conversions
from ucalc.model.doubts.conversions.scaling import Compiled, Target
from ucalc.model.doubts.temperature.offsets import offset_warnings
from ucalc.model.doubts.temperature.two_scales import has_both_scales, two_scale_warnings
from ucalc.model.doubts.temperature.values import DIFFERENCE
from ucalc.model.inputs.converter import Converter
from ucalc.model.inputs.estimates import estimate_of
from ucalc.model.measurement import Demands
from ucalc.model.overrides import Override, apply_overrides
from ucalc.units.unit import ONE, Unit


class Overridden(NamedTuple):
    """The leaves of the program, and the top budget's inputs that a point or `--set` has changed."""

    leaves: list[Real]
    inputs: dict[str, CompiledInput]
    warnings: list[Diagnostic]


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


def overridden(chain: Chain, overrides: tuple[Override, ...]) -> Overridden:
    top = chain.top
    leaves = list(chain.compiler.leaves)
    specs, constants = apply_overrides(top.file, overrides)
    warnings = []
    for name, quantity in constants.items():
        slot, unit = top.constants[name]
        converter = Converter(name, unit, 0 if leaves[slot] else DIFFERENCE)
        value = converter.quantity(quantity)
        if slot in chain.compiler.exponents and value != leaves[slot]:
            message = f"{quoted(name)} is the power of a unit, and cannot change"
            raise error("invalid-value", message, "change it in the file", quantity.at)
        leaves[slot] = np.float64(value)
        warnings += converter.warnings
    inputs = {}
    for name, spec in specs.items():
        declared = top.inputs[name]
        estimate = declared.estimate
        if declared.total is None:
            estimate = estimate_of(name, spec, top.read, declared.estimate, declared.name)
            leaves[declared.slot] = np.float64(estimate.value)
        inputs[name] = declared._replace(spec=spec, estimate=estimate)
    return Overridden(leaves, inputs, warnings)


def with_first_weights(chain: Chain, leaves: list[Real]) -> PointValues:
    """The values, with weights that let every adjustment and comparison be evaluated."""
    program = chain.compiler.program
    leaves = list(leaves)
    for system in chain.systems:
        solution = first_solution(system, system.design(program, leaves))
        for slot, weights in zip(system.weight_slots, solution, strict=True):
            leaves[slot] = weights
    return PointValues(program, leaves)


def checked_temperatures(chain: Chain, values: PointValues) -> Temperatures:
    slots = [each.unconverted for budget in chain.budgets for each in budget.outputs.values()]
    steps = values.program.cone(*slots).steps
    check = chain.compiler.temperatures(steps, values.all)
    if has_both_scales(check.units):
        check.warnings += two_scale_warnings(check, steps, slots)
    if check.sources:
        check.warnings += offset_warnings(check, steps)
    names = set()
    for budget in chain.budgets:
        for each in budget.outputs.values():
            output, stated_unit = each.output, each.spec and each.spec.unit
            is_temperature = check.output(output.name, each.unconverted, output.unit, stated_unit or output.at)
            if is_temperature and budget is chain.top:
                names.add(output.name)
    return Temperatures(names, check.warnings)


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


def compiled_at(chain: Chain, values: PointValues) -> Compiled:
    compiler = chain.compiler
    return Compiled(compiler.program, compiler.units, compiler.spans, values.all, compiler.exact)


def traced_conversions(chain: Chain, values: PointValues) -> Conversions:
    """A model needs no trace without a unit such as % or deg, unless it has both units and bare numbers."""
    compiler = chain.compiler
    outputs = [each for budget in chain.budgets for each in budget.outputs.values()]
    implied = _implied_units(chain)
    units = {*compiler.units, *implied.values(), *(each.output.unit for each in outputs)}
    has_numbers = any(compiler.units[slot] is ONE and compiler.spans[slot] for slot in compiler.exact)
    found = Conversions()
    if any(unit.tags or (has_numbers and unit is not ONE) for unit in units):
        targets: dict[int, list[Target]] = {}
        for each in outputs:
            is_stated = each.spec is not None and each.spec.unit is not None
            targets.setdefault(each.unconverted, []).append(Target(each.output.unit, is_stated))
        found = trace_conversions(compiled_at(chain, values), targets, implied)
    angles = list(bare_angles(compiler.program, (each.unconverted for each in outputs), compiler.units, values.leaves))
    return found._replace(bare_angles=angles, scaled_levels=compiler.scaled_levels)


def bound_demands(
    top: CompiledBudget, values: PointValues, temperatures: set[str], faults: Faults
) -> dict[str, Demands]:
    lookup = partial(top.scope.lookup, values.of)
    found = {}
    for name, each in top.outputs.items():
        spec = each.spec
        if spec and (spec.tolerance or spec.cmc or spec.require):
            with faults:
                estimate = float(values.of(each.output.slot))
                found[name] = demands_of(each.output, spec, estimate, name in temperatures, lookup)
    return found
