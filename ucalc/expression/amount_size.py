"""The size of an amount, in the unit of the quantity that it belongs to.

Each term of an amount is brought to that unit by itself, so a bare number, a percentage and a quantity may be summed
or compared. Within a term, the rules are those of an equation.
"""

import math
import re
from dataclasses import replace
from typing import NamedTuple

from ucalc.diagnostics import BudgetError, Diagnostic, Meaning, error, quoted, refusal
from ucalc.edits import around
from ucalc.expression.amount_doubts import PlacedTerm, numbers_in, scale_refusals, term_refusals
from ucalc.expression.amounts import OF, TERMWISE, Amount, parse_formula
from ucalc.expression.bare_numbers import BareNumber
from ucalc.expression.figures import Calculation, Figure, Names, Owner
from ucalc.expression.operations import ADD, DIVIDE, MULTIPLY, NEGATE, SUBTRACT, UnitRule
from ucalc.expression.parser import too_deep
from ucalc.expression.percentages import is_relative
from ucalc.expression.tokens import NAME
from ucalc.text import Span, whole
from ucalc.units.kinds import turns_between
from ucalc.units.levels import is_same_kind
from ucalc.units.numbers import LARGEST_NUMBER, Quantity, mismatch
from ucalc.units.parser import find_common_unit, find_unit
from ucalc.units.unit import ONE, Unit, coherent, convert

_SMALL_LEVEL = 0.5  # Up to so many dB, a level is nearly proportional to a relative change.
_NAME_OR_UNIT = "write `({})` for the name, or put the quantity in square brackets for the unit"


class AmountSize(NamedTuple):
    """The size, with what may be doubted about it.

    `lone` are its terms that are a part of nothing, and `bare` the numbers that were taken in the default unit.
    `is_only_parts` says that every term is a part of some value, and so is 0 where that is.
    """

    number: float
    lone: list[Quantity]
    bare: list[Quantity]
    parts_of_value: list[Quantity]
    # Those of the `lone` terms that were taken as a part of the value.
    relative: list[Span]
    is_only_parts: bool
    warnings: list[Diagnostic]


def _as_percentage(figure: Figure) -> Figure:
    """A root sum of squares of percentages is a percentage, although an equation would make it a pure number."""
    units = [each for each in figure.sources if each]
    if figure.unit.dimension or figure.unit.is_percentage or not units or not all(each.is_percentage for each in units):
        return figure
    unit = max(units, key=lambda each: (each.factor, each.symbol))
    return figure._replace(number=convert(figure.number, figure.unit, unit), unit=unit)


class _Outer(NamedTuple):
    """The factors with no unit around a term: the node that they make with it, their product, and their numbers."""

    node: int | None = None
    factor: float = 1.0
    numbers: tuple[BareNumber, ...] = ()


_NO_FACTORS = _Outer()


class _Sizer(Calculation):
    """Brings terms to `unit`. That is the owner's, unless a sensitivity leads there."""

    def __init__(self, amount: Amount, owner: Owner, names: Names, unit: Unit) -> None:
        super().__init__(amount, owner, names, unit)
        self.unit = unit
        self.lone: list[Quantity] = []
        self.relative: list[Span] = []
        self.are_parts: list[bool] = []
        # The terms that have their unit from names alone, and another one than `unit`.
        self.converted: list[tuple[Span, Unit]] = []
        # Those that have a unit, and are a part of nothing.
        self.terms: list[PlacedTerm] = []

    def summands(self, index: int) -> list[tuple[int, int]]:
        """The terms of a sum, each with its sign."""
        found = []
        while (node := self.nodes[index]).operation in (ADD, SUBTRACT):
            index = node.operands[0]
            found.append((1 if node.operation is ADD else -1, node.operands[1]))
        return [(1, index), *reversed(found)]

    def is_factor(self, index: int) -> bool:
        """Whether a part of the formula has no unit anywhere in it."""
        index = self.chosen(index)
        node = self.nodes[index]
        if node.operation is None:
            return self.figure(index).has_no_units
        return node.operation is not OF and all(map(self.is_factor, node.operands))

    def scaled(self, index: int) -> tuple[float, int] | None:
        """A factor with no unit, and the term that it scales."""
        operation, operands = self.nodes[index][:2]
        if operation is NEGATE:
            return -1.0, operands[0]
        if operation not in (MULTIPLY, DIVIDE) or self.is_factor(operands[0]) == self.is_factor(operands[1]):
            return None
        if self.is_factor(operands[1]):
            factor = self.figure(operands[1]).number
            if operation is DIVIDE:
                factor = 1 / factor if factor else math.inf
            return factor, operands[0]
        return (self.figure(operands[0]).number, operands[1]) if operation is MULTIPLY else None

    def size(self, index: int, outer: _Outer = _NO_FACTORS) -> float:
        index = self.chosen(index)
        operation, operands = self.nodes[index][:2]
        within = outer._replace(node=None)
        if operation in (ADD, SUBTRACT):
            return sum(sign * self.size(term, within) for sign, term in self.summands(index))
        if operation and operation.unit_rule in TERMWISE:
            sizes = [self.size(each, within) for each in operands]
            if operation.unit_rule is UnitRule.NORM:
                return math.hypot(*sizes)
            return max(sizes) if operation.name == "max" else min(sizes)
        whole_term = index if outer.node is None else outer.node
        if scaled := self.scaled(index):
            factor, term = scaled
            inner = numbers_in(self, term)
            numbers = tuple(number for number in numbers_in(self, index) if number not in inner)
            return factor * self.size(term, _Outer(whole_term, outer.factor * factor, outer.numbers + numbers))
        return self.placed(index, outer._replace(node=whole_term))

    def placed(self, index: int, outer: _Outer) -> float:
        """One term in the unit that is wanted."""
        figure, at, node = _as_percentage(self.figure(index)), self.span(index), self.nodes[index]
        number, unit = figure.number, figure.unit
        if figure.is_bare:
            self.bare.append(Quantity(number, None, at))
            self.are_parts.append(False)
            return number
        if figure.has_no_units and self.unit is not ONE and not (node.quantity and node.quantity.unit):
            raise self.no_unit(at)
        if not figure.is_part:
            size = Quantity(number, unit, at)
            self.lone.append(size)
            may_be_relative = node.quantity or unit.parts or (unit.is_percentage and unit.factor != 1)
            if may_be_relative and self.unit is self.owner.unit and is_relative(size, *self.owner):
                self.names.check_has_value(self.owner.name, at)
                self.relative.append(at)
                self.are_parts.append(True)
                return convert(number * abs(self.owner.value), unit, ONE)
        if not is_same_kind(unit, self.unit):
            raise self.mismatch(index, unit)
        size_here = convert(number, unit, self.unit) * math.tau ** self.turns(unit)
        if not figure.is_part:
            own = unit if unit.dimension or unit.is_percentage or unit.is_angle else ONE
            numbers = outer.numbers + numbers_in(self, index)
            self.terms.append(PlacedTerm(index, outer.node or index, own, outer.factor * size_here, numbers))
        if not node.quantity and not figure.is_part and unit.factor != self.unit.factor and unit in figure.sources:
            self.converted.append((at, unit))
        self.are_parts.append(node.operation is OF and self.nodes[node.operands[1]].is_name)
        return size_here

    def turns(self, unit: Unit) -> int:
        """1 rpm on a value in rad/s is 2π/60 rad/s, unless the formula has that factor itself."""
        return 0 if self.has_pi else turns_between(unit, self.unit)

    @property
    def subject(self) -> str:
        return quoted(self.owner.name) if self.unit is self.owner.unit else "this row"

    def no_unit(self, at: Span) -> BudgetError:
        term = at if NAME.fullmatch(str(at)) else f"({at})"
        message = f"{quoted(at)} is a pure number, but {self.subject} is {self.unit.phrase}"
        advice = f"write `{term}*[1 {self.unit}]` for an absolute amount, or `{term} of value` for a relative one"
        if self.unit.is_percentage:
            whole_one = f"{convert(1.0, ONE, self.unit):.12g} {self.unit}"
            advice = (
                f"write `{term}*[{whole_one}]` if it is a fraction, or `{term}*[1 {self.unit}]` if it is in {self.unit}"
            )
        return error("dimension", message, advice, at)

    def mismatch(self, index: int, unit: Unit) -> BudgetError:
        """Where the text has another likely reading, the help has that."""
        at, node = self.span(index), self.nodes[index]
        (fault,) = mismatch(at, unit, self.owner.name, self.unit).diagnostics
        fault = replace(fault, message=fault.message.replace(f"but {quoted(self.owner.name)}", f"but {self.subject}"))
        if node.operation and not unit.dimension:
            fault = replace(fault, help=f"for a part of the value write `({at}) of value`")
        if node.quantity and unit.symbol == "dB" and node.quantity.number <= _SMALL_LEVEL and self.unit.dimension:
            amplitude, power = (f"`{100 * math.log(10) * node.quantity.number / n:.3g} % of value`" for n in (20, 10))
            fault = replace(fault, help=f"write {amplitude} for an amplitude such as a voltage, or {power} for a power")
        if fraction := re.fullmatch(r"([0-9.]+ ?/ ?[0-9.]+) ?([^-+*/]+)", str(at)):
            fault = replace(
                fault, help=f"the unit is read as part of the divisor; write `({fraction[1]})*[1 {fraction[2]}]`"
            )
        words = re.fullmatch(rf"([0-9][^/]*?)\s*(/?)\s*({NAME.pattern})", str(at))
        if words and self.names.declares(words[3]):
            formula = f"[{words[1]}]/{words[3]}" if words[2] else f"{words[1]}*{words[3]}"
            fault = replace(fault, help=f"`{words[3]}` is read as a unit here; for the name write `{formula}`")
        return BudgetError([fault])

    def check_bare_terms(self) -> None:
        """`0.05 + 0.001*L` may be made for the number of L in mm and a result in µm, as data sheets have it."""
        if not self.converted or not any(each.number for each in self.bare):
            return
        at, unit = self.converted[0]
        message = f"{quoted(self.amount.at)} may take {quoted(at)} as a quantity, or as its number in {unit}"
        number = f"`{at}*[1 {self.unit}]/[1 {unit}]`"
        advice = f"for the first, write {self.unit} after each term that has no unit; for the second, write {number}"
        raise error("dimension", message, advice, self.amount.at)


def _named_words(amount: Amount, names: Names) -> frozenset[str]:
    """The words in its units that are also names: the `N` of `0.3 mV × N`."""
    return frozenset(filter(names.declares, amount.unit_words))


def _are_common_units(words: frozenset[str], amount: Amount) -> bool:
    return all(find_common_unit(word, amount.own) for word in words)


def _size(amount: Amount, owner: Owner, names: Names, unit: Unit) -> AmountSize:
    sizer = _Sizer(amount, owner, names, unit)
    try:
        total = sizer.size(len(sizer.nodes) - 1)
    except RecursionError:
        raise too_deep(whole(amount.at)) from None
    sizer.check_bare_terms()
    if not abs(total) < LARGEST_NUMBER:
        advice = "check its exponent and unit, and what it divides by"
        raise error("invalid-value", f"{quoted(amount.at)} is out of range", advice, amount.at)
    return AmountSize(
        number=total + 0.0,
        lone=sizer.lone,
        bare=sizer.bare,
        parts_of_value=sizer.parts_of_value,
        relative=sizer.relative,
        is_only_parts=all(sizer.are_parts) and any(node.quantity and node.quantity.number for node in sizer.nodes),
        warnings=[*sizer.warnings, *term_refusals(sizer, sizer.terms, unit), *scale_refusals(sizer)],
    )


def signed_size(amount: Amount, owner: Owner, names: Names, unit: Unit | None = None) -> AmountSize:
    """A formula in the unit of its owner, or else in `unit`.

    Where a word in a unit is also a name, it has the reading that makes sense.
    """
    unit, words = unit or owner.unit, _named_words(amount, names)
    if not words:
        return _size(amount, owner, names, unit)
    with_names = parse_formula(amount.at, amount.own, words)
    if not _are_common_units(words, amount):
        return _size(with_names, owner, names, unit)
    try:
        size = _size(amount, owner, names, unit)
    except BudgetError:
        return _size(with_names, owner, names, unit)
    try:
        _size(with_names, owner, names, unit)
    except BudgetError:
        return size
    word = min(words)
    message = f"in {quoted(amount.at)}, `{word}` may be a unit or the name"
    places = [Span(amount.at, *match.span()) for match in NAME.finditer(amount.at) if match[0] == word]
    as_name = Meaning("if it is the name", around(places[-1], "({})"))
    doubt = refusal("unit-convention", message, _NAME_OR_UNIT.format(word), amount.at, as_name)
    return size._replace(warnings=[*size.warnings, doubt])


def amount_size(amount: Amount, owner: Owner, names: Names, unit: Unit | None = None) -> AmountSize:
    """The same, for what cannot be below 0."""
    size = signed_size(amount, owner, names, unit)
    if size.number < 0:
        message = f"the amount {quoted(amount.at)} is negative here: {size.number:.4g}"
        raise error("invalid-value", message, "take the magnitude of what can be negative, with `abs(...)`", amount.at)
    return size


def formula_figure(formula: Amount, owner: Owner, names: Names) -> tuple[Figure, Calculation]:
    """A formula as an equation would take it, for what has a unit of its own: a sensitivity or a divisor."""
    if words := _named_words(formula, names):
        if _are_common_units(words, formula):
            message = f"in {quoted(formula.at)}, `{min(words)}` may be a unit or the name"
            raise error("dimension", message, _NAME_OR_UNIT.format(min(words)), formula.at)
        formula = parse_formula(formula.at, formula.own, words)
    calculation = Calculation(formula, owner, names, ONE)
    try:
        return calculation.figure(len(calculation.nodes) - 1), calculation
    except RecursionError:
        raise too_deep(whole(formula.at)) from None


def _term_units(sizer: _Sizer, index: int) -> list[Unit]:
    index = sizer.chosen(index)
    operation, operands = sizer.nodes[index][:2]
    if operation in (ADD, SUBTRACT):
        return [unit for _, term in sizer.summands(index) for unit in _term_units(sizer, term)]
    if operation and operation.unit_rule in TERMWISE:
        return [unit for each in operands for unit in _term_units(sizer, each)]
    if scaled := sizer.scaled(index):
        return _term_units(sizer, scaled[1])
    figure = _as_percentage(sizer.figure(operands[1] if operation is OF and _is_ratio(sizer, operands[0]) else index))
    if figure.has_no_units:
        return []
    same = [each for each in figure.sources if each and each.dimension == figure.unit.dimension and each.symbol]
    if figure.unit.symbol or not same:
        return [figure.unit if figure.unit.symbol else find_unit(coherent(figure.unit).symbol) or coherent(figure.unit)]
    return [min(same, key=lambda each: (each.factor, each.symbol))]


def _is_ratio(sizer: _Sizer, index: int) -> bool:
    return not sizer.figure(index).unit.dimension


def amount_unit(amount: Amount, owner: Owner, names: Names) -> Unit | None:
    """The unit that an amount has by itself: that of its first term with a dimension, else of its first with a unit."""
    if words := _named_words(amount, names):
        amount = parse_formula(amount.at, amount.own, words)
    try:
        units = _term_units(_Sizer(amount, owner, names, owner.unit), len(amount.expression.nodes) - 1)
    except RecursionError:
        raise too_deep(whole(amount.at)) from None
    return next((each for each in units if each.dimension), units[0] if units else None)
