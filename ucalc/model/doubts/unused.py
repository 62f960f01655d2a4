"""The refusal of an input that nothing uses, whose uncertainty so does not count."""

from collections.abc import Container

from ucalc.diagnostics import Diagnostic, Meaning, listed, quoted, refusal
from ucalc.edits import around
from ucalc.expression.tokens import name_key
from ucalc.schema.budget import BudgetSpec

_MOST_REFUSALS = 20


def unused_input_refusals(budget: BudgetSpec, used: Container[str]) -> list[Diagnostic]:
    """An input that the file itself lists under `columns` is there to be shown."""
    advice = "add it to the model, list it under `columns` if it is only to be shown, or remove it"
    shown = set(map(name_key, budget.columns)) if "columns" in (budget.written or ()) else set()
    unused = [name for name in budget.inputs if name_key(name) not in used and name_key(name) not in shown]
    found: list[Diagnostic] = []
    for name in unused[:_MOST_REFUSALS]:
        value = budget.inputs[name].value
        is_correction = len(budget.model) == 1 and value is not None and value.number == 0
        added = Meaning("if it is a correction", around(budget.model[0].at, f"{{}} + {name}") if is_correction else ())
        message = f"{quoted(name)} is in no equation, so its uncertainty does not count"
        found.append(refusal("unused-input", message, advice, name, added))
    if rest := unused[_MOST_REFUSALS:]:
        found.append(refusal("unused-input", f"{listed(rest)} are in no equation", advice, rest[0]))
    return found
