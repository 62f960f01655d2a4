"""The result of a table that states no value. It is 0, which is right for a correction and wrong for a factor."""

from ucalc.diagnostics import error, quoted
from ucalc.expression.operations import Operation, UnitRule
from ucalc.model.compile.chains import Chain
from ucalc.model.compile.compiler import Compiler
from ucalc.units.unit import ONE

_PASS_IT_ON = (UnitRule.SUM, UnitRule.CONVERSION, UnitRule.NEGATION, UnitRule.LABEL, UnitRule.NORM, UnitRule.MAGNITUDE)


def _is_scaling(compiler: Compiler, operation: Operation, operands: tuple[int, ...], others: list[int]) -> bool:
    """Whether a step only multiplies or divides by an exact number with no unit, which is among the `others`."""
    is_product = operation.unit_rule is UnitRule.PRODUCT and len(others) == 1
    if not is_product and not (operation.unit_rule is UnitRule.QUOTIENT and others == [operands[1]]):
        return False
    return compiler.units[others[0]] is ONE and compiler.is_exact(others[0])


def check_valueless_tables(chain: Chain) -> None:
    """Such a result may be added to a value, and be scaled by an exact number with no unit."""
    tables = [budget for budget in chain.budgets[1:] if budget.spec.rows]
    files = {
        output.term.slot: budget.file.path
        for budget in tables
        for name, output in budget.outputs.items()
        if budget.inputs[name].spec.value is None
    }
    compiler = chain.compiler
    for slot, operation, operands in compiler.program.steps if files else ():
        file = next((files[operand] for operand in operands if operand in files), None)
        if file is None or operation.unit_rule is UnitRule.WEIGHTED_SUM:
            continue
        others = [operand for operand in operands if operand not in files]
        if operation.unit_rule is UnitRule.SUM and others:
            continue
        if operation.unit_rule not in _PASS_IT_ON and not _is_scaling(compiler, operation, operands, others):
            message = f"the table {quoted(file)} states no value, so {quoted(compiler.spans[slot])} takes it as 0"
            advice = "give its output a `value` in that file, which is `value: 0` for a correction"
            raise error("invalid-value", message, advice, compiler.spans[slot])
        files[slot] = file
