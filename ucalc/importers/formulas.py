"""Arithmetic in the notation of Python or R, respelt as ours."""

import math
import re
from collections.abc import Callable

from ucalc.diagnostics import BudgetError, error, quoted
from ucalc.expression.operations import FUNCTIONS
from ucalc.expression.parser import DEEPEST, parse_equation
from ucalc.expression.program import evaluate
from ucalc.importers.draft import refusal
from ucalc.model.compile.compiler import Compiler, Term
from ucalc.text import Located, Span, loose_text, whole

_TOKEN = re.compile(
    r"(?:(?<=,)\s*base\s*=)?\s*(?:(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)L?|(?P<name>(?:[^\W\d]|\.)[\w.]*)(?P<call>\s*\()?"
    r"|(?P<quantity>\[[^\[\]]*\])|(?P<sign>\*\*|[-+*/^(),])|(?P<other>\S))"
)
_SAME = {name: name for name, function in FUNCTIONS.items() if not function.scale}
_RENAMED = _SAME | {f"arc{name[1:]}": name for name in _SAME if re.fullmatch("a(sin|cos|tan)[h2]?", name)}
_RENAMED |= {"log": "ln", "Abs": "abs", "Min": "min", "Max": "max", "pmin": "min", "pmax": "max"}
_REWRITTEN = {
    ("log", 2): "(ln({0})/ln({1}))", ("log2", 1): "(ln({0})/ln(2))", ("log1p", 1): "ln(1 + ({0}))",
    ("expm1", 1): "(exp({0}) - 1)", ("root", 2): "(({0})^(1/({1})))", ("cot", 1): "(1/tan({0}))",
    ("sec", 1): "(1/cos({0}))", ("csc", 1): "(1/sin({0}))", ("coth", 1): "(1/tanh({0}))",
}  # fmt: skip
_LARGEST_PARAMETER = 1e150  # Its square, as a variance, is still a float.
_SIGNS = {"**": "^", "+": " + ", "-": " - "}


def _call(function: str, arguments: list[str], at: Span) -> str:
    if not function:
        return f"({', '.join(arguments)})"
    if template := _REWRITTEN.get((function, len(arguments))):
        return template.format(*arguments)
    if function not in _RENAMED:
        raise refusal(f"the function {quoted(function)}", at)
    return f"{_RENAMED[function]}({', '.join(arguments)})"


def translate(span: Span, name: Callable[[Span], str], quantity: Callable[[Span], str] | None = None) -> str:
    """The expression in our notation. `name` and `quantity` respell those; anything but arithmetic is refused."""
    stack: list[tuple[str, Span, list[list[str]]]] = [("", span, [[]])]
    for match in _TOKEN.finditer(*span):
        kind = "name" if match["name"] else str(match.lastgroup)
        at, word, pieces = Span(span.text, *match.span(kind)), match[kind], stack[-1][2][-1]
        after_value = bool(pieces) and pieces[-1].strip() not in ("+", "-", "*", "/", "^")
        if after_value and (kind in ("name", "number", "quantity") or word == "("):
            raise error("syntax", f"an operator is missing before {quoted(at)}", "write `*` for a product", at)
        if match["call"] or word == "(":
            stack.append((word if match["call"] else "", at, [[]]))
        elif word in (")", ",") and len(stack) == 1:
            raise error("syntax", f"{quoted(word)} is outside any brackets", "check the brackets", at)
        elif word == ")":
            function, opened, arguments = stack.pop()
            stack[-1][2][-1].append(_call(function, ["".join(each) for each in arguments], opened))
        elif word == ",":
            stack[-1][2].append([])
        elif kind == "other" or (kind == "quantity" and quantity is None):
            raise refusal(f"{quoted(at)} in an expression", at, "only arithmetic and assignments can be imported")
        elif kind == "sign":
            pieces.append(_SIGNS.get(word, word) if after_value or word == "**" else word)
        elif kind == "name":
            pieces.append(name(at))
        else:
            pieces.append(quantity(at) if quantity and kind == "quantity" else word)
        if len(stack) > DEEPEST:
            raise error("limit", f"brackets are nested more than {DEEPEST} deep", "split the expression", at)
    if len(stack) > 1:
        raise error("syntax", "this bracket is never closed", "add the missing `)`", stack[-1][1])
    return "".join(stack[0][2][0])


def arithmetic(text: str, at: Located) -> float:
    """The value of a parameter such as `0.1/sqrt(3)`."""

    compiler = Compiler()
    try:
        ours = translate(whole(loose_text(text, "")), lambda name: repr(math.pi) if str(name) == "pi" else str(name))
        formula = parse_equation(whole(loose_text(f"y = {ours}", ""))).right
        terms: list[Term] = []
        for node in formula.nodes:
            if node.operation:
                terms.append(compiler.apply(node.operation, [terms[i] for i in node.operands], formula.span(node)))
            elif node.quantity:
                terms.append(compiler.literal(node.quantity, formula.span(node), checked=False))
            else:
                raise BudgetError(())
        value = float(evaluate(compiler.program.steps, compiler.leaves)[terms[-1].slot])
    except BudgetError:
        value = math.nan
    if not abs(value) < _LARGEST_PARAMETER:
        raise error("invalid-value", f"{quoted(text)} is not a number", "correct it in the other tool", at)
    return value


def student_scale(deviation: float, dof: float, at: Located) -> float:
    """sd·√((ν − 2)/ν), the scale of a t with this standard deviation."""
    if dof <= 2:
        raise refusal(
            f"a t-distribution that has a standard deviation at ν = {dof:g}",
            at,
            "it needs more than 2 degrees of freedom",
        )
    return deviation * math.sqrt((dof - 2) / dof)
