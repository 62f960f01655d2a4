"""Where the slots of a program stand in the text of a budget, so that a refusal can offer the line to write."""

import re
from collections.abc import Container, Sequence
from typing import NamedTuple

from ucalc.edits import Edit, around, as_factor
from ucalc.expression.derivatives import Real
from ucalc.expression.operations import ADD
from ucalc.expression.parser import Expression, Node
from ucalc.expression.program import Program
from ucalc.expression.tokens import name_key
from ucalc.text import Span
from ucalc.units.numbers import leading_number
from ucalc.units.unit import Unit


class Writing:
    """`spans` has the place of each slot: the declaration of a name, a number, or the formula of a step.

    `expressions` are those that were compiled, and `typed` has the `value` of each input and constant, by its leaf.
    """

    def __init__(self, program: Program, spans: list[Span | None]) -> None:
        self.program = program
        self.spans = spans
        self.expressions: list[Expression] = []
        self.typed: dict[int, Span] = {}

    def _node(self, slot: int) -> tuple[Expression, Node] | None:
        at, step = self.spans[slot], self.program.step_of[slot]
        if at is None or step is None:
            return None
        for expression in (each for each in self.expressions if each.text is at.text):
            for node in expression.nodes:
                if (node.start, node.end) == (at.start, at.end) and node.operation is step.operation:
                    return expression, node
        return None

    def formula(self, slot: int) -> Span | None:
        """The formula of a step. None for one that no equation shows, such as a conversion of units."""
        return self.spans[slot] if self._node(slot) else None

    def operand(self, slot: int, position: int) -> Span | None:
        """An operand of a step as that formula has it: the name of a quantity, and not its definition."""
        found = self._node(slot)
        if found is None or position >= len(found[1].operands):
            return None
        expression, node = found
        return expression.span(expression.nodes[node.operands[position]])

    def summands(self, slot: int) -> list[Span]:
        """The terms of a formula such as `a + b + c`."""
        found: list[Span] = []
        while (step := self.program.step_of[slot]) and step.operation is ADD and (last := self.operand(slot, 1)):
            first = self.operand(slot, 0)
            found = [at for at in (first, last, *found[1:]) if at]
            slot = step.operands[0]
            if self.spans[slot] != first:
                break
        return found

    def is_literal(self, slot: int) -> bool:
        """Whether a leaf is a number in an equation, and has no name."""
        return self.program.is_leaf(slot) and re.match(r"[\[0-9.]", str(self.spans[slot])) is not None

    def is_in_brackets(self, slot: int) -> bool:
        """As `[20 °C]` is, and the pure number `[1000]`, which is meant as written."""
        return self.program.is_leaf(slot) and str(self.spans[slot]).startswith("[")

    def uses(self, leaf: int) -> list[Span]:
        """Every place at which the equations of its file name an input or a constant. A number has one."""
        declared = self.spans[leaf]
        if declared is None or self.is_literal(leaf):
            return [declared] if declared else []
        own = (each for each in self.expressions if each.text.source is declared.text.source)
        return [at for each in own for at in each.names() if name_key(str(at)) == name_key(str(declared))]

    def throughout(self, leaf: int, form: str) -> list[Edit]:
        """Put each use of a name in place of the `{}` of a product, such as `{}/[1 %]`."""
        return [edit for at in self.uses(leaf) for edit in as_factor(at, form)]

    def relabelled(self, leaf: int, symbol: str) -> list[Edit]:
        """Give the number of a leaf another unit, where it was typed. There is no edit for readings."""
        at = self.spans[leaf]
        if at and self.is_literal(leaf):
            inner = Span(at.text, at.start + 1, at.end - 1) if self.is_in_brackets(leaf) else at
            return [Edit(at, f"[{_digits(inner)} {symbol}]")]
        return around(self.typed[leaf], f"{_digits(self.typed[leaf])} {symbol}") if leaf in self.typed else []


class Compiled(NamedTuple):
    """A program with the unit, the place and the value of each slot. `exact` are the leaves with no uncertainty."""

    program: Program
    units: Sequence[Unit]
    spans: Sequence[Span | None]
    values: Sequence[Real]
    exact: Container[int]
    writing: Writing


def _digits(quantity: Span) -> str:
    """A quantity without its unit."""
    return quantity.text[quantity.start : leading_number(quantity)[1].start].strip()
