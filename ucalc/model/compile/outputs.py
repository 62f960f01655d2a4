"""The outputs of a budget, each brought to the unit that it is reported in."""

from typing import NamedTuple

from ucalc.diagnostics import Diagnostic, error, quoted
from ucalc.expression.tokens import name_key
from ucalc.model.compile.columns import is_only_shown
from ucalc.model.compile.compiler import Term, natural_unit
from ucalc.model.compile.curves import linear_in_fits
from ucalc.model.compile.definitions import Definition
from ucalc.model.compile.expected_units import expected_unit
from ucalc.model.compile.scope import BudgetScope
from ucalc.model.doubts.conventions import level_refusals, loss_refusal, spelling_refusals
from ucalc.model.measurement import Output
from ucalc.schema.budget import BudgetSpec
from ucalc.schema.outputs import OutputSpec
from ucalc.text import Span, Text, whole
from ucalc.units.levels import PER_METRE, as_level, reference_of
from ucalc.units.parser import OwnUnits, find_unit, parse_unit
from ucalc.units.spellings import dimension_hint
from ucalc.units.unit import LEVEL, ONE, own_unit


class CompiledOutput(NamedTuple):
    """An output, with the term that it is in the program and the slot that it had before its conversion."""

    output: Output
    term: Term
    unconverted: int
    spec: OutputSpec | None
    warnings: list[Diagnostic]


def output_names(budget: BudgetSpec, definitions: list[Definition], scope: BudgetScope) -> list[Text]:
    """Those that the budget lists, or else every unknown, and every equation that no other uses."""
    if budget.outputs:
        return list(budget.outputs)
    names = [
        name
        for each in definitions
        for name in each.names
        if not (each.kind == "equation" and name_key(name) in scope.used)
    ]
    return [name for name in names if not is_only_shown(scope, name)] or names


def _has_level(scope: BudgetScope, term: Term) -> bool:
    return any(reference_of(scope.compiler.units[slot]) for slot in scope.compiler.program.leaves_of(term.slot))


def compile_outputs(scope: BudgetScope, name: Text, spec: OutputSpec | None, own: OwnUnits) -> list[CompiledOutput]:
    """A complex Z gives `Z.re` and `Z.im`, and either may be listed by itself."""
    base, _, part = name.partition(".") if not scope.file.budget.rows else (name, "", "")
    value = scope.value_of(Span(name, 0, len(base)))
    at = scope.declared.get(name_key(base), name)
    if isinstance(value, Term):
        if part:
            raise error("invalid-value", f"{quoted(base)} is real, and has no parts", f"write {quoted(base)}", name)
        return [_output(scope, name, value, at, spec, own)]
    if not part and spec and spec.tolerance:
        advice = f"give it to `{base}.re` or `{base}.im` under `outputs`, or to an equation such as `m = abs({base})`"
        raise error("invalid-value", f"{quoted(base)} is complex, and takes no tolerance", advice, spec.at("tolerance"))
    parts = (each for each in value._asdict().items() if part in ("", each[0]))
    return [_output(scope, f"{base}.{key}", term, at, spec, own) for key, term in parts]


def _output(
    scope: BudgetScope, name: str, term: Term, at: Text, spec: OutputSpec | None, own: OwnUnits
) -> CompiledOutput:
    stated, description = (spec.unit, spec.description) if spec else (None, None)
    if not scope.checked:
        unit = ONE if stated is None else find_unit(stated, own) or own_unit(str(stated))
        labelled = scope.compiler.relabel(term, unit, whole(at))
        output = Output(str(name), linear_in_fits(scope, labelled).slot, unit, description, at)
        return CompiledOutput(output, labelled, unconverted=labelled.slot, spec=spec, warnings=[])
    unit = natural_unit(term) if stated is None else parse_unit(whole(stated), own)
    if term.levels is not None:
        unit = as_level(unit)
    if unit.dimension != term.unit.dimension:
        found = natural_unit(term._replace(shown=None))
        advice = "check the equation and the units of its inputs; an empirical formula takes numbers, as `t/[1 °C]`"
        written = (scope.compiler.units[slot] for slot in scope.compiler.program.leaves_of(term.slot))
        advice += dimension_hint(unit, *written)
        if unit.dimension == LEVEL and not found.dimension:
            advice = "give the factor of the logarithm its unit: `[20 dB]*log10(a)`, or `[10 dB]` for a ratio of powers"
        raise error("dimension", f"{quoted(name)} is {found.phrase}, which is not {unit.phrase}", advice, stated)
    converted = scope.compiler.convert(term, unit, whole(at))._replace(shown=unit)
    expected = None if stated else expected_unit(scope.compiler, term.slot, unit)
    output = Output(str(name), linear_in_fits(scope, converted).slot, unit, description, at, expected_unit=expected)
    scope.compiler.check_levels(term)
    warnings = spelling_refusals(unit, stated) if stated else []
    if term.levels is not None:
        warnings += level_refusals(name, term.levels, unit, stated or at, stated is not None)
    if term.levels == PER_METRE and stated is None and not _has_level(scope, term):
        warnings.append(loss_refusal(at))
    return CompiledOutput(output, converted, unconverted=term.slot, spec=spec, warnings=warnings)
