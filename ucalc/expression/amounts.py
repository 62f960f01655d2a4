"""Amounts as data sheets write them: `0.01 % of reading + 2 digits of 0.1 mV`.

Only this module and `amount_size` know of an amount's terms. All other code asks the `Amount`.
"""

import re
from typing import NamedTuple

from ucalc.diagnostics import error, quoted
from ucalc.text import Span, Text, whole
from ucalc.units.numbers import Quantity, leading_number, parse_quantity
from ucalc.units.parser import OwnUnits
from ucalc.units.unit import ONE

_ONE_TERM = re.compile(r"[0-9][0-9.]*(?:e-[0-9]+)?(?: (?!digit|count|of)[^\s+]+)?", re.IGNORECASE)
_SIGN = re.compile(r"\s*(?:±|\+/-|\+-|\+)?\s*")
_PLUS = re.compile(r"(?<![0-9.][eE])(?<!\^)\+")
_COMMA = re.compile(r",(?![0-9])|(?<![0-9]),|;|,(?=[0-9]+\.)")
_OF = re.compile(r"(?<![^\W\d])of\s+|(?:(?<=%)|(?<=ppm))\s*(?=(?:reading|rdg|value|range|FS)\b)")
_COUNTS = re.compile(r"(?i)(digits?|counts?)\s*$")
_OWN_VALUE = ("reading", "value", "rdg")
_NOT_AMOUNTS = {
    r"\bk\s*=": "give the coverage factor a key of its own: `expanded: 0.3 Nm, k: 2`",
    r"\bor\b": "write the term that is greater at this value; a point can override it",
}


class AmountTerm(NamedTuple):
    """`size`, alone or as a part `of` a quantity, of a name, or of the value that the amount belongs to."""

    size: Quantity
    of: Quantity | Span | None

    @property
    def refers(self) -> bool:
        return isinstance(self.of, Span) and str(self.of).lower() not in _OWN_VALUE

    @property
    def at(self) -> Span:
        if self.of is None:
            return self.size.at
        last = self.of.at if isinstance(self.of, Quantity) else self.of
        return self.size.at._replace(end=last.end)


class Amount(NamedTuple):
    terms: tuple[AmountTerm, ...]
    quadrature: bool
    at: Text

    @property
    def refers(self) -> bool:
        """Whether the amount depends on another input or constant."""
        return any(term.refers for term in self.terms)

    @property
    def is_bare(self) -> bool:
        """Whether it is one number with no unit, and so in the unit of its quantity."""
        size, of = self.terms[0]
        return size.unit is None and of is None and len(self.terms) == 1

    def lone_quantities(self) -> list[Quantity]:
        """The terms that are a part of nothing."""
        return [size for size, of in self.terms if of is None]

    def parts_of_value(self) -> list[Quantity]:
        """The `1 %` of each term such as `1 % of value`."""
        return [term.size for term in self.terms if isinstance(term.of, Span) and not term.refers]

    def fixed_quantities(self) -> list[Quantity]:
        """What gives a term its dimension, where no name does: the `10 V` of `1 % of 10 V`, or a plain `2 mV`."""
        return [of or size for size, of in self.terms if not isinstance(of, Span)]


def _trimmed(text: Text, start: int, end: int) -> Span:
    part = text[start:end]
    start += len(part) - len(part.lstrip())
    return Span(text, start, start + len(part.strip()))


def _term(span: Span, own: OwnUnits) -> AmountTerm:
    text, start, end = span
    for pattern, advice in _NOT_AMOUNTS.items():
        if re.search(pattern, str(span)):
            raise error("invalid-value", f"{quoted(span)} is not an amount", advice, span)
    of = _OF.search(text, start, end)
    head = _trimmed(text, start, of.start()) if of else span
    if _COUNTS.search(*head):
        if not of:
            raise error("invalid-value", "the size of a digit is not given", "write `2 digits of 0.1 mV`", span)
        size = Quantity(leading_number(head)[0], ONE, head)
    else:
        size = parse_quantity(head, own)
    if size.number < 0:
        raise error("invalid-value", f"the amount {quoted(span)} is negative", "write it without the minus sign", span)
    if not of:
        return AmountTerm(size, None)
    base = _trimmed(text, of.end(), end)
    return AmountTerm(size, base if str(base)[:1].isidentifier() else parse_quantity(base, own))


def parse_amount(text: Text, own: OwnUnits = frozenset()) -> Amount:
    """amount = ["±"], (terms | "(", terms, ")" | "Q[", term, {",", term}, "]")"""
    if _ONE_TERM.fullmatch(text):
        return Amount((AmountTerm(parse_quantity(whole(text), own), None),), False, text)
    sign = _SIGN.match(text)
    start, end = sign.end() if sign else 0, len(text.rstrip())
    quadrature = text.startswith("Q[", start) and text.endswith("]", 0, end)
    if quadrature:
        start, end = start + len("Q["), end - 1
    elif text.startswith("(", start) and text.endswith(")", 0, end):
        start, end = start + 1, end - 1
    terms = []
    for separator in (_COMMA if quadrature else _PLUS).finditer(text, start, end):
        terms.append(_term(_trimmed(text, start, separator.start()), own))
        start = separator.end()
    terms.append(_term(_trimmed(text, start, end), own))
    if quadrature and len(terms) == 1 and "," in text:
        raise error("ambiguous-number", f"{quoted(text)} may hold one term or two", "put a space after the comma", text)
    return Amount(tuple(terms), quadrature, text)
