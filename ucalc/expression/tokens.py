"""The tokens of an equation."""

import re
import unicodedata
from typing import NamedTuple

from ucalc.diagnostics import error, quoted
from ucalc.text import Span
from ucalc.units.dates import refuse_dates
from ucalc.units.numbers import DIGITS

PI = ("pi", "π")
# Beyond Python's identifiers, a name may hold subscript digits and the increment sign that passes for a delta.
_NAME = r"(?:[^\W\d⁰¹²³⁴-⁹¼-¾]|∆)(?:[^\W⁰¹²³⁴-⁹¼-¾]|[∆\u0300-\u036f])*"
NAME = re.compile(_NAME)
_TOKEN = re.compile(
    rf"""(?:\s|\#[^\n]*)*+
    (?: (?P<name>{_NAME}) | (?P<number>{DIGITS}) | (?P<sign>\*\*|[<>]=|[-+*/^(),=<>≤≥−–×·⋅÷])
      | (?P<quantity>\[[^\[\]]*\]) | (?P<superscript>⁻?[⁰¹²³⁴-⁹]+) | (?P<other>.) | \Z )""",
    re.VERBOSE,
)
_SPELLINGS = {"**": "^", "−": "-", "–": "-", "×": "*", "·": "*", "⋅": "*", "÷": "/", "≤": "<=", "≥": ">="}
_ADVICE = {
    "[": "close the quantity with `]`, as in `[20 °C]`; group with round brackets",
    "%": "write a percentage as a quantity in square brackets: `[5 %]`",
    "°": "write a quantity in square brackets: `[20 °C]`",
    "√": "write `sqrt(x)`",
    "|": "write `abs(x)`",
    **dict.fromkeys("!≠&", "a condition is one comparison by `<`, `<=`, `>` or `>=`; for two, put one `if` in another"),
    ".": "a name contains letters, digits and `_`; use the input's name, which includes its components",
}


class Token(NamedTuple):
    """`kind` is the sign itself for an operator or a bracket."""

    kind: str
    start: int
    end: int


def name_key(name: str) -> str:
    """The form under which look-alike spellings of a name (the micro sign and mu) are the same."""
    if name.isascii():
        return name
    return unicodedata.normalize("NFC", name).replace("µ", "μ").replace("∆", "Δ")


def token_at(span: Span) -> Token:
    """The token that opens a span. A character that no equation holds is of its own kind, for an amount to judge."""
    match = _TOKEN.match(*span)
    kind = match and match.lastgroup
    if not match or not kind:
        last = max(len(span.text[: span.end].rstrip()), 1)
        return Token("end", last - 1, last)
    return Token(_SPELLINGS.get(match[kind], match[kind]) if kind in ("sign", "other") else kind, *match.span(kind))


def tokenize(span: Span) -> list[Token]:
    refuse_dates(span)
    tokens = []
    for match in _TOKEN.finditer(*span):
        kind = match.lastgroup
        if kind is None:
            break
        start, end = match.span(kind)
        if kind == "sign":
            kind = _SPELLINGS.get(match[kind], match[kind])
        elif kind == "other":
            advice = _ADVICE.get(
                match[kind], "an equation contains names, numbers, `+ - * / ^`, brackets and functions"
            )
            at = Span(span.text, start, end)
            raise error("syntax", f"{quoted(at)} has no meaning in an equation", advice, at)
        tokens.append(Token(kind, start, end))
    last = tokens[-1].end if tokens else span.start + 1
    return [*tokens, Token("end", last - 1, last)]
