"""The equation parser. It writes nodes in evaluation order, so that nothing after it needs recursion."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ucalc.diagnostics import BudgetError, error, quoted, suggestion
from ucalc.expression.operations import CONDITIONS, FUNCTIONS, NEGATE, OPERATIONS, RAISE, Operation
from ucalc.expression.series import INTERPOLATE, STATISTICS
from ucalc.expression.tokens import NAME, Token, tokenize
from ucalc.text import Span, Text
from ucalc.units.numbers import Quantity, digits_value, parse_quantity
from ucalc.units.parser import FROM_SUPERSCRIPTS, OwnUnits

DEEPEST = 200
IF = "if"
COMPLEX_FUNCTIONS = {
    "complex": ["re", "im"],
    "polar": ["r", "φ"],
    "re": ["Z"],
    "im": ["Z"],
    "arg": ["Z"],
    "conj": ["Z"],
}
"""With their arguments."""
BUILT_IN = tuple(dict.fromkeys([*FUNCTIONS, IF, *STATISTICS, INTERPOLATE, *COMPLEX_FUNCTIONS]))
_EQUALS = re.compile(r"(?<![<>=!])=")
_ONE_NAME = re.compile(rf"\(\s*{NAME.pattern}\s*\)")
_LINE = re.compile(r"([^\n;#]*)(?:#[^\n]*)?")
_OTHER_FUNCTIONS = {
    "log": "write `ln` or `log10`",
    "lg": "write `log10`",
    "log2": "write `ln(x)/ln(2)`",
    "pow": "write `x^y`",
    "sqr": "write `x^2` for a square, or `sqrt(x)` for a root",
    "cot": "write `1/tan(x)`",
    "average": "write `mean` of a series",
    "avg": "write `mean` of a series",
    "stdev": "write `sd` of a series",
    "std": "write `sd` of a series",
    "rss": "write `hypot(a, b)` for a root sum of squares",
    "real": "write `re`",
    "imag": "write `im`",
    "phase": "write `arg`",
    "angle": "write `arg`",
    "radians": "give the angle the unit `deg`, and it converts by itself",
    "degrees": "give the output the unit `deg`, and it converts by itself",
}


class Call(NamedTuple):
    """A function that is no single operation: a budget's own, a fit, a reference formula, `polar`, or one of `series`.

    Its other arguments, such as the x of `interpolate(x, xs, ys)`, are the operands of its node.
    """

    name: Span
    series: tuple[Span, ...] = ()

    @property
    def function(self) -> str:
        return str(self.name)


class Node(NamedTuple):
    """An operation on the earlier nodes that `operands` index. One without is a `quantity`, a `call`, or a name."""

    operation: Operation | None
    operands: tuple[int, ...]
    start: int
    end: int
    quantity: Quantity | None = None
    call: Call | None = None

    @property
    def is_name(self) -> bool:
        return self.operation is None and self.quantity is None and self.call is None


class _Power(NamedTuple):
    """One storey of `-a^-b^c`: where its signs start, whether they negate it, where its base starts, and the base."""

    signs_start: int
    is_negative: bool
    start: int
    base: int


class Expression(NamedTuple):
    """The last node is the root."""

    text: Text
    nodes: list[Node]

    def span(self, node: Node) -> Span:
        return Span(self.text, node.start, node.end)

    def names(self) -> list[Span]:
        return [self.span(node) for node in self.nodes if node.is_name]

    def calls(self) -> list[Span]:
        """The names of the functions that are not built in."""
        return [node.call.name for node in self.nodes if node.call and node.call.function not in BUILT_IN]


class Equation(NamedTuple):
    left: Expression
    right: Expression
    at: Span

    @property
    def name(self) -> Span:
        return self.left.span(self.left.nodes[-1])


class FormulaParser:
    """The model's language. Amounts extend it with further kinds of atom."""

    def __init__(self, span: Span, tokens: Iterator[Token], own: OwnUnits) -> None:
        self.text, self.own = span.text, own
        self.tokens = tokens
        self.token = next(self.tokens)
        self.last_end = span.start
        self.nodes: list[Node] = []
        self.depth = 0
        self.in_list = False

    def advance(self) -> Token:
        taken, self.token = self.token, next(self.tokens, self.token)
        self.last_end = taken.end
        return taken

    def span(self, token: Token) -> Span:
        return Span(self.text, token.start, token.end)

    def add(
        self, operation: Operation | None, operands: tuple[int, ...], start: int, quantity: Quantity | None = None
    ) -> int:
        self.nodes.append(Node(operation, operands, start, self.last_end, quantity))
        return len(self.nodes) - 1

    def add_call(self, call: Call, operands: list[int]) -> int:
        self.nodes.append(Node(None, tuple(operands), call.name.start, self.last_end, call=call))
        return len(self.nodes) - 1

    def unexpected(self, wanted: str) -> BudgetError:
        kind, at = self.token.kind, self.span(self.token)
        if kind == "end":
            return error("syntax", f"the equation ends where {wanted} should follow", f"add {wanted}", at)
        if kind in CONDITIONS:
            advice = "a comparison stands only as the first argument of `if`: `if(a < b, x, y)`"
        elif kind == "=":
            advice = "write one equation on each line, under `model: |` or as a list"
        elif kind in ("name", "number", "quantity", "("):
            advice = "write `*` for a product, and a number with its unit in square brackets: `[20 °C]`"
        else:
            advice = f"remove it, or put {wanted} before it"
        return error("syntax", f"expected {wanted}, found {quoted(at)}", advice, at)

    def side(self, closer: str) -> Expression:
        """side = sum, ("=" | end)"""
        self.nodes = []
        self.sum()
        if self.token.kind != closer:
            raise self.unexpected("an operator")
        self.advance()
        return Expression(self.text, self.nodes)

    def sum(self) -> int:
        """sum = product, { ("+" | "-"), product }"""
        start = self.token.start
        left = self.product()
        while self.token.kind in ("+", "-"):
            operation = OPERATIONS[self.advance().kind]
            left = self.add(operation, (left, self.product()), start)
        return left

    def product(self) -> int:
        """product = factor, { ("*" | "/"), factor }"""
        start = self.token.start
        left = self.factor()
        while self.token.kind in ("*", "/"):
            operation = OPERATIONS[self.advance().kind]
            left = self.add(operation, (left, self.factor()), start)
        return left

    def factor(self) -> int:
        """factor = signs, atom, [superscript], ["^", factor]

        A tower of powers is read in a loop, and so costs no depth of Python's stack.
        """
        storeys = []
        while True:
            signs_start = self.token.start
            is_negative = self.signs()
            start = self.token.start
            storeys.append(_Power(signs_start, is_negative, start, self.superscript(self.atom(), start)))
            if self.token.kind != "^":
                break
            self.advance()
        exponent = None
        for storey in reversed(storeys):
            node = storey.base if exponent is None else self.add(RAISE, (storey.base, exponent), storey.start)
            if storey.is_negative:
                node = self.add(NEGATE, (node,), storey.signs_start)
            exponent = node
        return node

    def signs(self) -> bool:
        """signs = { "+" | "-" }, which negate where the minus signs are odd in number"""
        is_negative = False
        while self.token.kind in ("+", "-"):
            if self.advance().kind == "-":
                is_negative = not is_negative
        return is_negative

    def superscript(self, base: int, start: int) -> int:
        """superscript = ["⁻"], superscript digits"""
        if self.token.kind != "superscript":
            return base
        at = self.span(self.advance())
        exponent = Quantity(float(str(at).translate(FROM_SUPERSCRIPTS)), None, at)
        return self.add(RAISE, (base, self.add(None, (), at.start, exponent)), start)

    def atom(self) -> int:
        """atom = number | quantity | name | series call | ("if(", comparison | [name], "(", sum), { ",", sum }, ")" """
        if self.token.kind in ("number", "quantity"):
            return self.literal(self.advance())
        if self.token.kind not in ("name", "("):
            raise self.unexpected("a name, a number or `(`")
        first = self.advance()
        if first.kind == "name" and self.token.kind != "(":
            return self.add(None, (), first.start)
        if first.kind == "name" and self.takes_series(first):
            return self.series_call(first)
        name = str(self.span(first)) if first.kind == "name" else None
        opening = self.advance() if name else first
        self.depth += 1
        if self.depth > DEEPEST:
            raise too_deep(self.span(opening))
        was_in_list = self.in_list
        self.in_list = name is not None and (name not in FUNCTIONS or FUNCTIONS[name].arity.most > 1)
        operands = [self.comparison() if name == IF else self.sum()]
        while name and self.token.kind == ",":
            self.advance()
            operands.append(self.sum())
        if self.token.kind == "end":
            raise error("syntax", "this bracket is never closed", "add the missing `)`", self.span(opening))
        if self.token.kind != ")":
            raise self.unexpected("an operator or `)`")
        self.advance()
        self.depth -= 1
        self.in_list = was_in_list
        return self.call(first, operands) if name else operands[0]

    def comparison(self) -> int:
        """comparison = sum, ("<" | "<=" | ">" | ">="), sum"""
        start, left = self.token.start, self.sum()
        if self.token.kind in CONDITIONS:
            operation, _ = CONDITIONS[self.advance().kind]
            right = self.sum()
            if self.token.kind not in CONDITIONS:
                return self.add(operation, (left, right), start)
        advice = "write `if(a < b, x, y)`, with `<`, `<=`, `>` or `>=`; for a band, put one `if` in another"
        raise error("syntax", "`if` starts with one comparison", advice, self.span(self.token))

    def takes_series(self, function: Token) -> bool:
        """`min` and `max` do where they have one name alone."""
        name = str(self.span(function))
        if name in FUNCTIONS:
            return name in STATISTICS and _ONE_NAME.match(self.text, self.token.start) is not None
        return name in STATISTICS or name == INTERPOLATE

    def series_call(self, function: Token) -> int:
        """series call = statistic, "(", name, ")" | "interpolate(", sum, ",", name, ",", name, ")" """
        name, operands = str(self.span(function)), []
        self.advance()
        if name == INTERPOLATE:
            was_in_list, self.in_list = self.in_list, True
            operands.append(self.sum())
            self.in_list = was_in_list
        series = []
        for kind in (",", "name", ",", "name", ")") if operands else ("name", ")"):
            if self.token.kind != kind:
                usage = "`interpolate(x, xs, ys)`" if operands else f"`{name}(b)`"
                advice = f"write {usage}, with each series listed under `constants`, as `b: [1, 2, 3]`"
                raise error("syntax", f"`{name}` takes a series by its name", advice, self.span(self.token))
            at = self.span(self.advance())
            series += [at] if kind == "name" else []
        return self.add_call(Call(self.span(function), tuple(series)), operands)

    def literal(self, token: Token) -> int:
        at = self.span(token)
        if token.kind == "quantity":
            quantity = parse_quantity(Span(self.text, token.start + 1, token.end - 1), self.own)
        elif self.in_list and "," in str(at):
            advice = "put a space after a comma that separates arguments, and write decimals with a point"
            raise error("ambiguous-number", f"{quoted(at)} may be one number or two", advice, at)
        else:
            quantity = Quantity(digits_value(str(at), at), None, at)
        return self.add(None, (), token.start, quantity)

    def call(self, token: Token, operands: list[int]) -> int:
        """What a name that is not built in stands for is left to the compiler."""
        at = self.span(token)
        if str(at) == IF:
            if len(operands) != 3:
                advice = "write `if(a < b, x, y)`, which is x where the comparison holds, and else y"
                raise error("syntax", f"`if` takes three arguments, not {len(operands)}", advice, at)
            comparison = self.nodes[operands[0]].operation
            assert comparison is not None
            return self.add(CONDITIONS[comparison.name][1], (*operands[1:], operands[0]), token.start)
        function = FUNCTIONS.get(str(at))
        if function is None:
            return self.add_call(Call(at), operands)
        if not function.arity.least <= len(operands) <= function.arity.most:
            raise wrong_count(at, function.arity.words, len(operands))
        return self.add(function, tuple(operands), token.start)


def wrong_count(
    function: Span, wanted: str, given: int, advice: str = "arguments are separated by commas"
) -> BudgetError:
    return error("syntax", f"{quoted(function)} takes {wanted}, not {given}", advice, function)


def unknown_function(at: Span, others: Iterable[str]) -> BudgetError:
    """Built-in names that look alike, as `sin` and `sinh`, mean different things, so only `others` are suggested."""
    name, word = str(at), str(at).lower()
    word = "a" + word.removeprefix("arc") if word.startswith("arc") else word
    general = (
        f"for a product write `{name}*(...)`, or define it, as `{name}(x) = ...`; `ucalc functions` lists the rest"
    )
    advice = f"did you mean `{word}`?" if word in BUILT_IN else _OTHER_FUNCTIONS.get(word)
    message = "`log` may be natural or decimal" if name == "log" else f"{quoted(name)} is not a function"
    return error("unknown-name", message, advice or suggestion(name, others, general), at)


def too_deep(at: Span) -> BudgetError:
    return error("limit", f"brackets are nested more than {DEEPEST} deep", "split the equation into several", at)


def parse_expression(span: Span, own: OwnUnits = frozenset()) -> Expression:
    try:
        return FormulaParser(span, iter(tokenize(span)), own).side("end")
    except RecursionError:
        raise too_deep(span) from None


def is_equation(text: str) -> bool:
    """The `=` of `<=` makes none."""
    return _EQUALS.search(text) is not None


def parse_equation(span: Span, own: OwnUnits = frozenset()) -> Equation:
    """equation = side, "=", side"""
    parser = FormulaParser(span, iter(tokenize(span)), own)
    if not is_equation(str(span)):
        raise error("syntax", f"{quoted(span)} is not an equation", "write `name = expression`", span)
    start = parser.token.start
    try:
        left, right = parser.side("="), parser.side("end")
    except RecursionError:
        raise too_deep(span) from None
    return Equation(left, right, Span(span.text, start, parser.last_end))


def split_equations(text: Text) -> list[Span]:
    """The equations of a text, one a line. A line with no `=` of its own continues the one before."""
    spans: list[Span] = []
    for line in _LINE.finditer(text):
        if is_equation(line[1]) or (line[1].strip() and not spans):
            spans.append(Span(text, line.start(), line.end(1)))
        elif line[1].strip():
            spans[-1] = spans[-1]._replace(end=line.end(1))
    return spans
