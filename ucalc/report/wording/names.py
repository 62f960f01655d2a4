"""The names of rows and points, and what a budget has written, as phrases."""

import re

from ucalc.expression.amounts import Amount
from ucalc.expression.tokens import NAME
from ucalc.methods.figures import ResultRow
from ucalc.model.measurement import BudgetRow
from ucalc.report.wording.phrases import Fragment, Phrase, figure, joined, of_fragments, phrase, symbol
from ucalc.schema.outputs import SignedAmount
from ucalc.text import Span
from ucalc.units.numbers import Quantity, typed_digits
from ucalc.units.unit import Unit, superscript

_SIGNED = re.compile(r"-(?=[0-9])")
_WORDS_IN_AMOUNTS = re.compile(r"(?i)(?:^|\s)(?:digits?|counts?)$")


def label(point: object) -> Phrase:
    """A point's label is text, but for the sign that it may open with."""
    text = str(point)
    return of_fragments([Fragment("-", "figures"), Fragment(text[1:])] if _SIGNED.match(text) else [Fragment(text)])


def at_point(name: str, point: str | None) -> str:
    return phrase("{} at {}", name, label(point)) if point else name


def component_name(row: BudgetRow) -> str:
    """Empty for the row of an input itself."""
    return row.name[len(row.input.name) + 1 :]


def row_name(line: ResultRow | BudgetRow) -> str:
    """The row of a table has any text for its name, and so has a component, or a term that a method adds."""
    row = line.row if isinstance(line, ResultRow) else line
    if row is None or row.input.unit is None:
        return line.name
    return joined(".", [symbol(row.input.name), component_name(row)])


def key_name(key: str) -> str:
    """What a point sets, such as `V_S.expanded`."""
    name, _, rest = key.partition(".")
    return joined(".", [symbol(name), rest]) if name.isidentifier() else key


def _quantity_fragments(text: str) -> list[Fragment]:
    typed = typed_digits(text)
    if typed is None:
        return [Fragment(text)]
    number, rest = typed
    return [
        Fragment(number, "figures"),
        Fragment(rest and f" {rest}", "text" if _WORDS_IN_AMOUNTS.search(rest) else "unit"),
    ]


def written_expression(text: str) -> Phrase:
    """The side of an equation, such as `m_1 - m_2`."""
    parts = re.split(rf"((?<![\w.])(?<![0-9] )(?>{NAME.pattern})(?!\())", text)
    return of_fragments(Fragment(part, "symbol" if index % 2 else "formula") for index, part in enumerate(parts))


def written_values(text: str) -> Phrase:
    """A value or a list of them, as a budget has it."""
    parts = re.split(r"(^\[|, |\](?= |$))", text)
    fragments: list[Fragment] = []
    for before, part in zip(["", *parts], parts, strict=False):
        fragments += [Fragment(part, "unit")] if before == "]" else _quantity_fragments(part)
    return of_fragments(fragments)


def written_limit(limit: Amount | SignedAmount | Quantity, unit: Unit) -> Phrase:
    """A limit or a size, with the `unit` of its bare numbers."""
    if isinstance(limit, Quantity):
        return phrase("{}{}", written_values(str(limit.at)), figure("", "" if limit.unit else unit))
    sign, amount = limit if isinstance(limit, SignedAmount) else (1, limit)
    text = phrase("{}{}", written_formula(amount), figure("", unit if amount.has_only_numbers else ""))
    return text if sign > 0 else phrase("−({})", text)


def written_formula(amount: Amount, parts: tuple[Span, ...] = ()) -> Phrase:
    """An amount as it was written, where each of its `parts` is said to be a part of the value."""
    text, nodes = amount.at, amount.expression.nodes
    relative = {(each.start, each.end) for each in parts}
    leaves = {
        (each.start, each.end): [Fragment(str(each), "symbol")]
        for node in nodes
        if node.call
        for each in node.call.series
    }
    for index, node in enumerate(nodes):
        written, place = text[node.start : node.end], (node.start, node.end)
        if node.is_name:
            leaves[place] = [Fragment(written, "text" if amount.is_own(index) else "symbol")]
        elif node.quantity and written.isdigit() and text[: node.start].endswith("^"):
            leaves[node.start - 1, node.end] = [Fragment(superscript(written))]
        elif node.quantity:
            leaves[place] = [*_quantity_fragments(written), Fragment(" of the value" if place in relative else "")]
    fragments, done = [], 0
    for (start, end), own in sorted(leaves.items()):
        fragments += [Fragment(text[done:start], "formula"), *own]
        done = end
    is_worked_out = not relative <= leaves.keys()
    return of_fragments(
        [*fragments, Fragment(text[done:], "formula"), Fragment(" (relative to the value)" if is_worked_out else "")]
    )
