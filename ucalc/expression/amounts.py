"""Amounts: formulas of the model's language, in which the terms of a data sheet may stand.

`0.01 % of reading + 2 digits of 0.1 mV`, `h/2`, `0.15 °C + 0.002*abs(t)`. Only this module and `amount_size` know of
an amount's terms. All other code asks the `Amount`.
"""

import re
from collections.abc import Container, Iterator
from dataclasses import replace
from typing import NamedTuple

from ucalc.diagnostics import BudgetError, error, quoted
from ucalc.expression.operations import DIVIDE, FUNCTIONS, MULTIPLY, NEGATE, OPERATIONS, UnitRule
from ucalc.expression.parser import Expression, FormulaParser, Node, too_deep
from ucalc.expression.tokens import NAME, Token, name_key, token_at
from ucalc.text import Span, Text, whole
from ucalc.units.dates import refuse_dates
from ucalc.units.numbers import Quantity, leading_number, parse_quantity
from ucalc.units.parser import OwnUnits, find_common_unit, find_unit
from ucalc.units.unit import ONE, Unit

OF = replace(MULTIPLY, name="of")
"""A part of the magnitude of its second operand."""
TERMWISE = (UnitRule.SUM, UnitRule.CHOICE, UnitRule.NORM)
"""The rules of the operations whose operands are each an amount in their own right."""
OWN_VALUE = ("reading", "value", "rdg")

_ONE_TERM = re.compile(r"[0-9][0-9.]*(?:e-[0-9]+)?(?: (?!digit|count|of)[^\W\d]+)?", re.IGNORECASE)
_OPENING = re.compile(r"\s*(?:U\s*=\s*)?(?:±|\+/-|\+-)?")
_OF = re.compile(r"(?<![^\W\d])of\s+|(?:(?<=%)|(?<=ppm))\s*(?=(?:reading|rdg|value|range|FS)\b)")
_PLUS = r"(?<![0-9.][eE])(?<!\^)\+"
_COMMA = r",(?![0-9])|(?<![0-9]),|;|,(?=[0-9]+\.)"
_TERM_END = re.compile(rf"{_PLUS}|{_COMMA}|{_OF.pattern}|[]|#\[<>≤≥]|\Z")
_UNIT_END = re.compile(r"\s*[-−–*×·⋅/÷^)]|\s+x\s")
_FACTOR_OF_UNIT = re.compile(rf"([*×·⋅/])\s*({NAME.pattern})")
_COUNTS = re.compile(r"(?i)(?:[^\W\d]+\s+)*(?:digits?|counts?)\s*")
_FULL_SCALE = re.compile(r"(?i)full scale")
_LONGEST_UNIT = 200
_NOT_AMOUNTS = {
    r"\bk\s*=": "give the coverage factor a key of its own: `k: 2` beside `expanded`, or `divisor: 2` beside `amount`",
    r"\bor\b": 'for the greater of two terms write `"max(0.01 % of reading, 0.4 mbar)"`, in quotes',
}
_UNCERTAINTIES = ("u", "U", "uc", "u_c")


class Amount(NamedTuple):
    """`unit_words` stand in a unit, where they could be names as well: the `N` of `0.3 mV × N`."""

    expression: Expression
    at: Text
    own: OwnUnits
    unit_words: frozenset[str] = frozenset()

    @property
    def refers(self) -> bool:
        """Whether the amount may depend on another input or constant."""
        nodes = self.expression.nodes
        parts_of_value = {node.operands[1] for node in nodes if node.operation is OF and self.is_own(node.operands[1])}
        names = (
            node.quantity is None and not node.operation for i, node in enumerate(nodes) if i not in parts_of_value
        )
        return bool(self.unit_words) or any(names)

    @property
    def names(self) -> set[str]:
        """The keys of those that it holds."""
        return {name_key(str(self.expression.span(node))) for node in self.expression.nodes if node.is_name}

    def is_own(self, index: int) -> bool:
        """Whether a node is a word for the value that the amount belongs to."""
        node = self.expression.nodes[index]
        return node.is_name and str(self.expression.span(node)).lower() in OWN_VALUE

    @property
    def bare_number(self) -> float | None:
        """The number, where it is one with no unit."""
        quantity = self.expression.nodes[-1].quantity
        return quantity.number if quantity and quantity.unit is None else None

    @property
    def has_only_numbers(self) -> bool:
        """Whether it has no unit and no name, and so is in the unit of its quantity."""
        leaves = (node for node in self.expression.nodes if not node.operation)
        return all(node.quantity and not node.quantity.unit for node in leaves)

    @property
    def first_number(self) -> str:
        return str(self.expression.span(self.expression.nodes[0]))

    def parts_of_own(self, relative: Container[Span] = ()) -> Iterator[tuple[Quantity, Span, str]]:
        """Each percentage of the owner's own value, its term, and its word for that value, such as `reading`.

        `relative` are the percentages that stand alone and were taken so. They have no word.
        """
        expression, nodes = self.expression, self.expression.nodes
        for node in nodes:
            part, at = (
                nodes[node.operands[0]].quantity if node.operation is OF else node.quantity,
                expression.span(node),
            )
            if part and part.unit and part.unit.is_percentage:
                if node.operation is OF and self.is_own(node.operands[1]):
                    yield part, at, str(expression.span(nodes[node.operands[1]]))
                elif node.quantity and at in relative:
                    yield part, at, ""

    def lone_quantities(self) -> list[Quantity]:
        """The terms that are one number, and a part of nothing."""
        nodes, found = self.expression.nodes, []
        pending = [nodes[-1]]
        while pending:
            node = pending.pop()
            if node.quantity:
                found.append(node.quantity)
            elif node.operation and node.operation.unit_rule in TERMWISE:
                pending += [nodes[index] for index in reversed(node.operands)]
            elif node.operation and node.operation.takes:
                pending += [nodes[index] for index in reversed(node.operands[:2])]
        return found


class _Tokens(Iterator[Token]):
    """Tokens are taken one by one, since a number with its unit is not made of them."""

    def __init__(self, text: Text, position: int) -> None:
        self.text, self.position = text, position

    def __next__(self) -> Token:
        token = token_at(Span(self.text, self.position, len(self.text)))
        self.position = token.end
        return token


class _AmountParser(FormulaParser):
    """`names` are the words that end a unit, because they are names in this budget."""

    def __init__(self, text: Text, own: OwnUnits, names: frozenset[str]) -> None:
        opening = _OPENING.match(text)
        self.lexer = _Tokens(text, opening.end() if opening else 0)
        super().__init__(whole(text), self.lexer, own)
        self.names = names
        self.unit_words: set[str] = set()
        self.divisor_start: int | None = None

    def go_to(self, position: int) -> None:
        self.lexer.position = self.last_end = position
        self.token = next(self.lexer)

    def unexpected(self, wanted: str) -> BudgetError:
        at, rest = self.span(self.token), self.text[self.token.start :].strip()
        if self.token.kind == "end":
            return error("invalid-value", f"the amount ends where {wanted} should follow", f"add {wanted}", at)
        advice = "write a number with its unit, as `0.5 mV`, or a formula, as `0.5*h` or `1 % of V`"
        if self.token.kind == ".":
            advice = "an amount is worked out from values, so name an input or a constant, and not a part of one"
        elif wanted.startswith("an operator") and find_unit(rest, self.own):
            formula = self.text[: at.start].strip()
            formula = formula if re.fullmatch(r"\([^()]*\)", formula) else f"({formula})"
            advice = f"a unit follows a number directly; else write `{formula}*[1 {rest}]`"
            if NAME.search(formula):
                advice += ", and in that formula divide each name that has a unit by its unit, like `L/[1 mm]`"
        return error("invalid-value", f"expected {wanted}, found {quoted(at)}", advice, at)

    def product(self) -> int:
        """product = factor, { ("*" | "/"), factor | "of", factor }

        `a/b of c` is a part a/b of c. A divisor that is a quantity keeps its base, as in `a/1 % of c`.
        """
        start = self.token.start
        left = self.factor()
        while self.token.kind in ("*", "/"):
            operation = OPERATIONS[self.advance().kind]
            self.divisor_start = self.token.start if operation is DIVIDE else None
            left = self.part_of(self.add(operation, (left, self.factor()), start), start)
        return left

    def atom(self) -> int:
        """atom = term, ["of", factor]"""
        start = self.token.start
        is_divisor = start == self.divisor_start
        part = self.term()
        quantity = self.nodes[part].quantity
        return part if is_divisor and not (quantity and quantity.unit) else self.part_of(part, start)

    def part_of(self, part: int, start: int) -> int:
        of = None if self.token.kind == "end" else self.word_of()
        if not of:
            return part
        self.go_to(of.end())
        if words := _FULL_SCALE.match(self.text, of.end()):
            self.go_to(words.end())
            return self.add(OF, (part, self.add(None, (), words.start())), start)
        return self.add(OF, (part, self.factor()), start)

    def word_of(self) -> re.Match[str] | None:
        """`of` may be left out after a percentage: `1 % rdg`."""
        return _OF.match(self.text, self.token.start) or _OF.match(self.text, self.last_end)

    def term(self) -> int:
        """term = measure, ["√", term] | "√", term | "|", sum, "|" | "Q[", sum, { ",", sum }, "]"

        or else an atom of an equation.
        """
        start, kind = self.token.start, self.token.kind
        if kind == "number":
            measure = self.measure()
            is_root = self.token.kind == "√" and self.token.start == self.last_end
            return self.add(MULTIPLY, (measure, self.term()), start) if is_root else measure
        if kind == "√":
            self.advance()
            return self.add(FUNCTIONS["sqrt"], (self.term(),), start)
        if kind == "|":
            self.advance()
            return self.add(FUNCTIONS["abs"], self.enclosed("|"), start)
        if self.text.startswith("Q[", start):
            self.go_to(start + len("Q["))
            terms = self.enclosed("]")
            if len(terms) == 1 and "," in self.text[start : self.last_end].partition("(")[0]:
                message = f"{quoted(self.text)} may hold one term or two"
                raise error("ambiguous-number", message, "put a space after the comma", self.text)
            return self.add(FUNCTIONS["hypot"], terms, start) if len(terms) > 1 else terms[0]
        return super().atom()

    def enclosed(self, closer: str) -> tuple[int, ...]:
        was_in_list, self.in_list = self.in_list, False
        terms = [self.sum()]
        while closer == "]" and self.token.kind in (",", ";"):
            self.advance()
            terms.append(self.sum())
        if self.token.kind != closer:
            raise self.unexpected(f"an operator or `{closer}`")
        self.advance()
        self.in_list = was_in_list
        return tuple(terms)

    def measure(self) -> int:
        """measure = number, [unit | "digits"]"""
        start = self.token.start
        stop = _TERM_END.search(self.text, start)
        assert stop is not None
        number, rest = leading_number(Span(self.text, start, stop.start()))
        digits = self.text[start : rest.start].rstrip()
        self.check_digits(Span(self.text, start, start + len(digits)))
        has_base = _OF.match(self.text, stop.start())
        if _COUNTS.fullmatch(*rest) and (has_base or not find_unit(str(rest), self.own)):
            if not has_base:
                at = Span(self.text, start, rest.end)
                raise error("invalid-value", "the size of a digit is not given", "write `2 digits of 0.1 mV`", at)
            unit, end = ONE, rest.end
        elif found := self.unit_in(rest):
            unit, end = found
        elif not str(rest) or _UNIT_END.match(*rest) or str(rest)[0] in "√⁻⁰¹²³⁴⁵⁶⁷⁸⁹":
            unit, end = None, rest.start
        else:
            raise self.unreadable(Span(self.text, start, rest.end), rest)
        at = Span(self.text, start, start + len(self.text[start:end].rstrip()))
        self.go_to(at.end)
        return self.add(None, (), start, Quantity(number, unit, at))

    def check_digits(self, at: Span) -> None:
        if self.in_list and "," in str(at):
            advice = "put a space after a comma that separates arguments, and write decimals with a point"
            raise error("ambiguous-number", f"{quoted(at)} may be one number or two", advice, at)
        sign = self.text[self.last_end - 1 : self.last_end]
        if sign in ("/", "÷", "^") and (power := re.search("[×x·*]", str(at))):
            advice = f"write `{sign}({at})`, or put brackets around what comes before `{str(at)[power.start() :]}`"
            raise error(
                "ambiguous-number", f"it is not clear how far the `{sign}` before {quoted(at)} reaches", advice, at
            )

    def unit_in(self, rest: Span) -> tuple[Unit, int] | None:
        """The longest unit that opens a text and ends at an operator, and where it ends."""
        end = min(rest.end, rest.start + _LONGEST_UNIT)
        factors = list(_FACTOR_OF_UNIT.finditer(self.text, rest.start, end))
        ends = [match.start() for match in _UNIT_END.finditer(self.text, rest.start, end)] + [rest.end]
        last = min(
            (each.start() for each in factors if each[2] in self.names and self.may_be_name(each, rest)),
            default=rest.end,
        )
        for end in sorted((each for each in ends if each <= last), reverse=True):
            written = self.text[rest.start : end].strip()
            is_named = written == "1" or re.search(r"[^-−0-9⁰¹²³⁴-⁹⁻ ^*/×x().]", written) or written in self.own
            if is_named and (unit := find_unit(written, self.own)):
                self.unit_words |= {each[2] for each in factors if each.end() <= end and self.may_be_name(each, rest)}
                return unit, end
        return None

    def may_be_name(self, factor: re.Match[str], rest: Span) -> bool:
        """In `mV/V` and `N·m`, a common unit is a unit whatever the budget names so."""
        follows_number = factor.start() == rest.start
        return (
            factor[1] in "*×"
            or factor[0].startswith("· ")
            or follows_number
            or not find_common_unit(factor[2], self.own)
        )

    def unreadable(self, at: Span, rest: Span) -> BudgetError:
        """The fault of what follows a number, up to the first operator that no unit can hold."""
        cut = re.search(r"\s+[-−–*×/]|[*/]\s*(?:[0-9√]|\w+\()|\)[^(]*$", str(rest))
        try:
            parse_quantity(at._replace(end=rest.start + cut.start()) if cut and cut.start() else at, self.own)
        except BudgetError as fault:
            return fault
        return error("invalid-value", f"{quoted(at)} is not an amount", "write `*` for a product", at)

    def call(self, token: Token, operands: list[int]) -> int:
        at = self.span(token)
        if str(at) in _UNCERTAINTIES:
            message = f"an amount cannot be made of an uncertainty, as `{at}(...)` asks, which would depend on itself"
            advice = "an amount takes values alone: make the figure a constant, and use that in both places"
            raise error("cycle", message, advice, at)
        return super().call(token, operands)


def parse_formula(text: Text, own: OwnUnits = frozenset(), names: frozenset[str] = frozenset()) -> Amount:
    """formula = ["U ="], ["±"], sum"""
    if _ONE_TERM.fullmatch(text):
        return Amount(Expression(text, [Node(None, (), 0, len(text), parse_quantity(whole(text), own))]), text, own)
    refuse_dates(whole(text))
    for pattern, advice in _NOT_AMOUNTS.items():
        if re.search(pattern, text):
            raise error("invalid-value", f"{quoted(text)} is not an amount", advice, text)
    parser = _AmountParser(text, own, names)
    if parser.token.kind == "end":
        parse_quantity(whole(text), own)
    try:
        expression = parser.side("end")
    except RecursionError:
        raise too_deep(whole(text)) from None
    return Amount(expression, text, own, frozenset(parser.unit_words))


def parse_amount(text: Text, own: OwnUnits = frozenset()) -> Amount:
    """A formula that is a size, and so has no minus sign before it."""
    amount = parse_formula(text, own)
    nodes = amount.expression.nodes
    first = nodes[0].quantity
    if first and first.number and nodes[-1].operation is NEGATE:
        raise error("invalid-value", f"the amount {quoted(text)} is negative", "write it without the minus sign", text)
    return amount
