"""The names that `columns` shows beside each result."""

from ucalc.diagnostics import error, quoted
from ucalc.expression.tokens import NAME, name_key
from ucalc.model.compile.compiler import Term, natural_unit
from ucalc.model.compile.expected_units import expected_unit
from ucalc.model.compile.scope import BudgetScope
from ucalc.model.measurement import Output
from ucalc.schema.budget import BudgetSpec
from ucalc.text import Text, whole


def _description(budget: BudgetSpec, name: Text) -> str | None:
    spec = budget.outputs.get(name) or budget.inputs.get(name) or budget.constants.get(name)
    return getattr(spec, "description", None)


def _term(scope: BudgetScope, name: Text) -> Term:
    """Showing a name is no use of it: an input that is only shown still adds nothing to U."""
    key = name_key(name)
    advice = f"add an equation such as `x = {{}}({name})`, and list its name"
    if not NAME.fullmatch(name) or name in scope.file.budget.rows:
        advice = "list an input, a constant or an equation; a formula needs an equation of its own"
        raise error("invalid-value", f"{quoted(name)} has no value to show", advice, name)
    if key in scope.series:
        raise error(
            "invalid-value", f"{quoted(name)} is a series, and a column holds one number", advice.format("mean"), name
        )
    if key in scope.complexes:
        raise error(
            "invalid-value", f"{quoted(name)} is complex, and a column holds one number", advice.format("abs"), name
        )
    return scope.terms.get(key) or scope.resolve(whole(name))


def compile_column(scope: BudgetScope, name: Text) -> Output:
    """An input or a constant keeps its unit, and an equation has the one that its author would expect."""
    budget, term = scope.file.budget, _term(scope, name)
    is_given = name_key(name) in scope.stated_slots or name in budget.inputs
    description = _description(budget, name)
    if is_given:
        return Output(str(name), term.slot, scope.units[name_key(name)], description, name)
    unit = natural_unit(term)
    is_stated = name in budget.outputs and budget.outputs[name].unit is not None
    if not is_stated:
        unit = expected_unit(scope.compiler, term.slot, unit) or unit
    return Output(str(name), scope.compiler.convert(term, unit, whole(name)).slot, unit, description, name)


def is_only_shown(scope: BudgetScope, name: Text) -> bool:
    """Whether an equation is a column with no uncertain input, such as a hysteresis, and so no result by default."""
    term = scope.terms.get(name_key(name))
    if term is None or name_key(name) not in map(name_key, scope.file.budget.columns):
        return False
    return scope.compiler.is_exact(term.slot)
