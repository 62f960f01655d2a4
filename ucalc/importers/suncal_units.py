"""Units as pint writes them, which Suncal uses: `cm³`, `kiloohms`, `inch_H2O`, `meter / second`."""

import math
import re
from functools import cache
from typing import Any

from ucalc.diagnostics import quoted
from ucalc.importers.draft import Draft, refusal
from ucalc.text import Located
from ucalc.units.catalogue import usual_spellings, usual_symbol
from ucalc.units.parser import FROM_SUPERSCRIPTS, find_unit

_SAME_SIZE = 1e-9
# Units that pint has a name for, and ucalc writes as a product.
_PRODUCTS = ("ft*lbf", "in*lbf", "in*ozf", "mi/h", "km/h", "m/s", "ft/s", "ft^2", "in^2", "ft^3", "in^3", "lbf/ft^2")
_RESPELLINGS = [
    (re.compile("[⁻⁺]?[⁰¹²³⁴-⁹]+"), lambda match: "^" + match[0].translate(FROM_SUPERSCRIPTS)),
    (re.compile(r"\*\*"), lambda _: "^"),
    (re.compile("[·⋅]"), lambda _: "*"),
    (re.compile("Δ°?(C|F|celsius|fahrenheit)"), lambda match: f"delta_deg{match[1][0].upper()}"),
    # Older versions of pint took a column of liquid for a product, and not all have a name for it.
    (re.compile(r"\b(H2O|Hg) \* (inch|(?:centi|milli)meter)\b"), lambda match: f"{match[2]}_{match[1]}"),
    (re.compile(r"\b(in|c|m)(?:ch|entimeter|illimeter)_H2O\b"), lambda match: f"{match[1].ljust(2, 'm')}H2O"),
]
_OTHERWISE_IN_PINT = ("mil",)  # An angle there, and a thousandth of an inch here.


@cache
def _pints_units() -> Any:
    import pint

    return pint.UnitRegistry()


def _equivalent(word: str) -> str | None:
    """ucalc's spelling of a unit in pint's own list: by its full name, or else by its size."""
    import pint

    try:
        name = _pints_units().get_name(word)
        size = _pints_units().Quantity(1, name).to_base_units()
    except (pint.PintError, ValueError):
        return None
    if name == "count":
        return "1"
    if name not in _OTHERWISE_IN_PINT and (symbol := usual_symbol(name)):
        return symbol
    base = find_unit("*".join(f"{each}^{power}" for each, power in size.unit_items()))
    if base is None or not base.dimension:
        return None
    for spelling in (*usual_spellings(), *_PRODUCTS):
        unit = find_unit(spelling)
        is_alike = unit is not None and unit.dimension == base.dimension and not unit.scale
        if unit and is_alike and math.isclose(unit.factor, size.magnitude * base.factor, rel_tol=_SAME_SIZE):
            return usual_symbol(spelling) or spelling
    return None


def unit_symbol(written: str | None, draft: Draft, at: Located | None) -> str:
    """A unit of pint's, in ucalc's usual symbols."""
    text = (written or "").strip()
    for pattern, replacement in _RESPELLINGS:
        text = pattern.sub(replacement, text)

    def word(match: re.Match[str]) -> str:
        if match[0] in draft.units:
            return match[0]
        symbol = (match[0] not in _OTHERWISE_IN_PINT and usual_symbol(match[0])) or _equivalent(match[0])
        if symbol is None:
            raise refusal(f"the unit {quoted(match[0])}", at, "give it an SI unit in Suncal")
        if symbol == "rpm":
            why = "Suncal counts a revolution as 2π, so write that factor in the model where it is needed"
            draft.differs("1 rpm", 2 * math.pi / 60, 1 / 60, "1/s", why, at)
        return f"({symbol})" if symbol in _PRODUCTS and match[0] != text else symbol

    text = "" if text == "dimensionless" else re.sub(r"°?[^\W\d]\w*", word, text)
    return "" if text == "1" else re.sub(r"\s*([*/^])\s*", r"\1", text)
