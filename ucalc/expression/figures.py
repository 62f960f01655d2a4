"""The value of a formula at the estimates, as a number and a unit."""

from typing import NamedTuple, Protocol

from ucalc.diagnostics import Diagnostic, error, quoted
from ucalc.expression.amounts import OF, Amount
from ucalc.expression.bare_numbers import is_pi
from ucalc.expression.operations import Operation, UnitRule
from ucalc.expression.parser import Call, Node
from ucalc.expression.series import INTERPOLATE, ValueSeries, statistic, statistic_unit, table_of
from ucalc.expression.tokens import PI
from ucalc.text import Span
from ucalc.units.numbers import Quantity
from ucalc.units.unit import ONE, Unit, product

Calculated = tuple[float, Unit, list[Diagnostic]]


class Names(Protocol):
    """What the names in a formula stand for, at one point of a budget."""

    def declares(self, name: str) -> bool: ...

    def is_constant(self, name: str) -> bool: ...

    def value(self, at: Span) -> tuple[float, Unit]: ...

    def series(self, at: Span) -> ValueSeries: ...

    def slips(self, function: str, name: str) -> list[Diagnostic]:
        """The warnings of values that lie far from the others, in a series that a statistic is taken of."""

    def check_has_value(self, name: str, at: Span) -> None:
        """The output of a table need not have one."""

    def calculate(self, operation: Operation, operands: list[Quantity], at: Span) -> Calculated:
        """One operation, by the rules for units that the equations have."""

    def call(self, call: Call, operands: list[Quantity], at: Span) -> Calculated:
        """A function of the budget, a fit or a reference function."""


class Owner(NamedTuple):
    """The quantity that a formula belongs to, whose `value` it may take a part of."""

    name: str
    value: float
    unit: Unit


class Figure(NamedTuple):
    """`sources` are the units of the numbers and names that it is made of, with None for a bare number.

    `is_part` says that it has been taken of some value already.
    """

    number: float
    unit: Unit
    sources: frozenset[Unit | None]
    is_part: bool = False

    @property
    def is_bare(self) -> bool:
        return self.sources == {None}

    @property
    def has_no_units(self) -> bool:
        return self.sources <= {None, ONE} and not self.is_part


def _single(number: float, unit: Unit | None, is_part: bool = False) -> Figure:
    return Figure(number, unit or ONE, frozenset({unit}), is_part)


def _check_compared(sides: list[Quantity]) -> None:
    """Elsewhere in an amount a bare number is in the unit of its quantity, so beside % or deg it may be either."""
    for (number, own, at), (_, unit, _) in (sides, sides[::-1]):
        if number and own is None and unit and unit.factor != 1 and not unit.dimension:
            message = f"{quoted(at)} has no unit, and is compared with a value {unit.phrase}"
            raise error("dimension", message, "write its unit after it", at)


class Calculation:
    """Works out parts of one formula as an equation would. A bare number after `of` is in `bare_unit`."""

    def __init__(self, amount: Amount, owner: Owner, names: Names, bare_unit: Unit) -> None:
        self.amount, self.owner, self.names, self.bare_unit = amount, owner, names, bare_unit
        self.nodes = amount.expression.nodes
        self.warnings: list[Diagnostic] = []
        # The numbers that were given a unit by default, and the sizes that were taken of the owner's value.
        self.bare: list[Quantity] = []
        self.parts_of_value: list[Quantity] = []
        self._figures: dict[int, Figure] = {}

    @property
    def has_pi(self) -> bool:
        """Whether the formula holds π, by its name or its digits."""
        numbers = (node.quantity.number for node in self.nodes if node.quantity and not node.quantity.unit)
        return any(map(is_pi, numbers)) or not self.amount.names.isdisjoint(PI)

    def span(self, index: int) -> Span:
        return self.amount.expression.span(self.nodes[index])

    def is_constant(self, index: int) -> bool:
        """Whether a node is the name of a constant."""
        return self.nodes[index].is_name and self.names.is_constant(str(self.span(index)))

    def figure(self, index: int) -> Figure:
        if index not in self._figures:
            self._figures[index] = self._worked_out(index, self.nodes[index])
        return self._figures[index]

    def chosen(self, index: int) -> int:
        """The node itself, or for an `if` its branch. The other one is never worked out."""
        while (node := self.nodes[index]).operation and node.operation.takes:
            x, y, comparison = node.operands
            index = x if node.operation.takes(0.0, 0.0, self.figure(comparison).number)[0] else y
        return index

    def _worked_out(self, index: int, node: Node) -> Figure:
        at = self.span(index)
        if node.quantity:
            return _single(node.quantity.number, node.quantity.unit)
        if node.call and node.call.series:
            return self._of_series(node.call, node, at)
        if node.is_name:
            is_own = self.amount.is_own(index) and not self.names.declares(str(at))
            return self._own_value(at) if is_own else _single(*self.names.value(at))
        if node.operation is OF:
            return self._part(*node.operands)
        if (chosen := self.chosen(index)) != index:
            return self.figure(chosen)
        operands = [self.figure(each) for each in node.operands]
        given = [
            Quantity(each.number, None if each.is_bare else each.unit, self.span(operand))
            for each, operand in zip(operands, node.operands, strict=True)
        ]
        if node.call:
            number, unit, warnings = self.names.call(node.call, given, at)
            self.warnings += warnings
            return _single(number, unit)
        assert node.operation is not None
        if node.operation.unit_rule is UnitRule.COMPARISON:
            _check_compared(given)
        number, unit, warnings = self.names.calculate(node.operation, given, at)
        self.warnings += warnings
        sources = frozenset().union(*(each.sources for each in operands))
        return Figure(number, unit, sources, any(each.is_part for each in operands))

    def _own_value(self, at: Span) -> Figure:
        self.names.check_has_value(self.owner.name, at)
        return _single(self.owner.value, self.owner.unit, is_part=True)

    def _part(self, size_index: int, base_index: int) -> Figure:
        size = self.figure(size_index)
        if self.amount.is_own(base_index):
            base = self._own_value(self.span(base_index))
            self.parts_of_value.append(Quantity(size.number, size.unit, self.span(size_index)))
        elif (base := self.figure(base_index)).is_bare:
            self.bare.append(Quantity(base.number, None, self.span(base_index)))
            base = _single(base.number, self.bare_unit)
        unit = base.unit if size.unit is ONE else product(size.unit, base.unit)
        return Figure(size.number * abs(base.number), unit, size.sources | base.sources, is_part=True)

    def _of_series(self, call: Call, node: Node, at: Span) -> Figure:
        first, *others = map(self.names.series, call.series)
        if call.function != INTERPOLATE:
            self.warnings += self.names.slips(call.function, str(call.series[0]))
            return _single(statistic(call.function, first, at), statistic_unit(call.function, first.unit))
        table, x = table_of(first, others[0], at), self.figure(node.operands[0])
        number, warnings = table.at(x.number, x.unit, at)
        self.warnings += warnings
        return _single(number, table.y.unit)
