"""Numbers as people write them, and numbers with units."""

import math
import re
from typing import NamedTuple

from ucalc.diagnostics import BudgetError, error, quoted
from ucalc.text import Span
from ucalc.units.dates import refuse_dates
from ucalc.units.parser import FROM_SUPERSCRIPTS, OwnUnits, parse_unit
from ucalc.units.spellings import dimension_hint
from ucalc.units.unit import Unit

# A float reaches 1e±308. These limits leave room for a coverage factor or a prefix.
LARGEST_NUMBER, _SMALLEST_NUMBER = 1e300, 1e-300
# A short last group of decimals ("1.000 5") is not one when it opens a unit ("1.000 1/K").
DIGITS = r"""
    (?: (?: [1-9][0-9]{0,2} (?:[ ][0-9]{3})+ (?![0-9]) | [0-9]+ )
        (?: [.,] (?: (?:[0-9]{3}[ ])+ [0-9]{1,3} (?![0-9/]) | [0-9]+ ) | \.(?![0-9]) )?
      | \.[0-9]+ )
    (?: [eE][-+−]?[0-9]+ )?
"""
_NUMBER = re.compile(
    rf"\s* ([-+−–]?) [ ]? ({DIGITS}) (?: [ ]?[×x·*][ ]?10 (?: (?:\^|\*\*)([-+−]?[0-9]+) | ([⁻⁺]?[⁰¹²³⁴-⁹]+) ) )?",
    re.VERBOSE,
)
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2},[0-9]{3}(?:[eE].*)?")
_MORE_DIGITS = re.compile(r"[.,'’_][0-9]|\s+(?!1\s*/|1\s*$)[0-9]|\s+1\s*$")
_POWER_IN_UNIT = re.compile(r"(?<=[0-9]) (?=10(?:\^[0-9]{1,2}|[⁰¹²³⁴-⁹]{1,2}) ?/ ?[^\W\d])")  # `7.2 10^9/L`
_UNCERTAINTY = re.compile(r".*(±|\+/?-)|\([0-9.]+\)")
_CALCULATION = re.compile(r"[-+*/^]\s*[0-9(]|[x×]\s*10")


class Quantity(NamedTuple):
    """A number with the unit that was written beside it, if any."""

    number: float
    unit: Unit | None
    at: Span


def _unclear(span: Span) -> BudgetError:
    return error(
        "ambiguous-number",
        f"{quoted(span)} is not clearly one number",
        "use one decimal mark and no thousands separator, as in `1500.25`; spaces may separate groups of three digits",
        span,
    )


def _mantissa_and_power(digits: str) -> tuple[str, int]:
    """Those of text that matches DIGITS. The mantissa has a decimal point and no spaces."""
    mantissa, _, power = digits.replace(" ", "").replace(",", ".").replace("−", "-").lower().partition("e")
    return mantissa, int(power[:9] or 0)


def _power_of_ten(number: re.Match[str]) -> int:
    """The one that is written out after the digits, as in `× 10⁻⁶`."""
    return int((number[3] or number[4] or "0").translate(FROM_SUPERSCRIPTS)[:9])


def digits_value(digits: str, span: Span, exponent: int = 0) -> float:
    """The value of text that matches DIGITS."""
    if _THOUSANDS.fullmatch(digits):
        raise error(
            "ambiguous-number",
            f"the comma in {quoted(digits)} may be a decimal mark or a thousands separator",
            f"write {quoted(digits.replace(',', '.'))} or {quoted(digits.replace(',', ''))}",
            span,
        )
    mantissa, power = _mantissa_and_power(digits)
    value = float(f"{mantissa}e{power + exponent}")
    if abs(value) > LARGEST_NUMBER or (abs(value) < _SMALLEST_NUMBER and mantissa.strip("0.")):
        raise error("invalid-value", f"{quoted(span)} is out of range", "keep numbers within 1e-300 to 1e300", span)
    return value


def leading_number(span: Span) -> tuple[float, Span]:
    """The number that opens a span, and what follows it."""
    text, start, end = span
    unit_with_number = _POWER_IN_UNIT.search(text, start, end)
    last = unit_with_number.start() if unit_with_number else end
    match = _NUMBER.match(text, start, last)
    if not match:
        what = f"{quoted(span)} is not a number" if str(span).strip() else "a number is missing here"
        raise error("invalid-value", what, "write a number such as `0.25` or `1.5e-6`, then its unit if any", span)
    if _MORE_DIGITS.match(text, match.end(), last):
        raise _unclear(span)
    value = digits_value(match[2], span, _power_of_ten(match))
    rest = text[match.end() : end]
    is_negative = match[1] not in ("", "+")
    return -value if is_negative else value, Span(text, end - len(rest.lstrip()), end)


def typed_digits(text: str) -> tuple[str, str] | None:
    """The number that opens a text, with its zeros and its power of ten but in one spelling, and what follows it."""
    match = _NUMBER.match(text)
    if not match:
        return None
    mantissa, power = _mantissa_and_power(match[2])
    whole, _, decimals = mantissa.partition(".")
    exponent = power + _power_of_ten(match)
    sign = "-" if match[1] not in ("", "+") and mantissa.strip("0.") else ""
    digits = f"{sign}{whole.lstrip('0') or 0}.{decimals}".rstrip(".")
    return f"{digits}e{exponent}" if exponent else digits, text[match.end() :].strip()


def parse_quantity(span: Span, own: OwnUnits = frozenset()) -> Quantity:
    number, rest = leading_number(span)
    tail = str(rest).strip()
    if not tail:
        return Quantity(number, None, span)
    if _UNCERTAINTY.match(tail):
        advice = "give the value alone, and state its uncertainty with `standard`, `expanded` or `half_width`"
        raise error("invalid-value", f"{quoted(span)} contains an uncertainty as well as a value", advice, span)
    if _CALCULATION.match(tail):
        refuse_dates(span)
        raise error(
            "invalid-value",
            f"{quoted(span)} is a calculation",
            "write its result, such as `2.4e-4`, or do it in `model`",
            span,
        )
    return Quantity(number, parse_unit(rest, own), span)


def parse_number(span: Span) -> float:
    number, rest = leading_number(span)
    if str(rest).strip():
        advice = "this key takes one number, with no unit, percent sign or calculation"
        raise error("invalid-value", f"{quoted(span)} is not a plain number", advice, rest)
    return number


def parse_fraction(span: Span) -> float:
    """A number, or a percentage: `0.95` or `95 %`."""
    if str(span).rstrip().endswith("%"):
        percent = parse_number(span._replace(end=span.text.rindex("%", span.start, span.end)))
        return float(f"{percent!r}e-2") if "e" not in repr(percent) and math.isfinite(percent) else percent / 100
    return parse_number(span)


def mismatch(at: Span, found: Unit, name: str, unit: Unit) -> BudgetError:
    """The error for a figure whose unit does not suit the quantity that it belongs to."""
    advice = f"give it {unit.phrase}" if unit.dimension else f"give {quoted(name)} a unit, or leave this one out"
    if {found.symbol, unit.symbol} & {"C", "F"}:
        advice += "; `C` is a coulomb and `F` a farad, and temperatures are in `°C` or `degC`"
    advice += dimension_hint(found, unit)
    return error("dimension", f"{quoted(at)} is {found.phrase}, but {quoted(name)} is {unit.phrase}", advice, at)
