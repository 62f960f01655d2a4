"""A budget of `rows`, as the budget with an equation that it stands for.

Its one output is also its one input, whose components are the rows. All later stages so need no second way.
"""

from ucalc.diagnostics import error, listed, quoted
from ucalc.schema.budget import BudgetSpec
from ucalc.schema.inputs import TableSpec
from ucalc.schema.outputs import OutputSpec
from ucalc.sources.tree import YamlMapping
from ucalc.text import Text, text_at, whole
from ucalc.units.parser import OwnUnits, parse_unit

_NOT_BESIDE_ROWS = ("model", "implicit", "inputs", "fits", "adjustment", "comparison")


def _one_output(budget: BudgetSpec, rows_key: Text) -> tuple[Text, OutputSpec]:
    if len(budget.outputs) > 1:
        message = f"a budget of `rows` has one output, and this has {listed(budget.outputs)}"
        raise error("invalid-value", message, "keep one, or write `points`", list(budget.outputs)[1])
    default = text_at("y", rows_key.source, rows_key.line, rows_key.column), OutputSpec.model_construct()
    return next(iter(budget.outputs.items()), default)


def _check_values(budget: BudgetSpec) -> None:
    for name, output in budget.outputs.items():
        if output.value:
            message = f"{quoted(name)} is computed by `model`, and takes no `value`"
            raise error(
                "invalid-value", message, "remove it; only a budget of `rows` states its result", output.value.at
            )


def with_rows_as_input(budget: BudgetSpec, own: OwnUnits) -> BudgetSpec:
    if not budget.rows:
        _check_values(budget)
        return budget
    root = budget.written
    for key in _NOT_BESIDE_ROWS:
        if getattr(budget, key):
            advice = "beside an equation, put the rows under the `components` of an input; a table needs only `rows`"
            raise error("invalid-value", f"`rows` stands in place of `{key}`", advice, root.key(key))
    rows_key = root.key("rows")
    name, output = _one_output(budget, rows_key)
    if name in budget.rows and budget.outputs:
        message = f"{quoted(name)} names both the output and a row"
        raise error("duplicate-key", message, "give the row another name", root[rows_key].key(name))

    written: YamlMapping = root[rows_key].copy()
    written.clear()
    written.update({key: node for key, node in (output.written or {}).items() if key in ("value", "unit")})
    written[text_at("components", rows_key.source, rows_key.line, rows_key.column)] = root[rows_key]
    table = TableSpec.model_construct(
        written=written,
        value=output.value,
        unit=parse_unit(whole(output.unit), own) if output.unit else None,
        components=budget.rows,
    )
    return budget.model_copy(update={"inputs": {name: table}, "outputs": {name: output}})
