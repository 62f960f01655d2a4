"""Numbers and units as the SI Brochure writes them (9th edition, 5.2 and 5.4)."""

import re
from functools import lru_cache

from ucalc.units.catalogue import PREFIXED
from ucalc.units.parser import FROM_SUPERSCRIPTS, find_unit
from ucalc.units.unit import superscript

THIN_SPACE, NO_BREAK = "\u202f", "\u00a0"
FEWEST_GROUPED = 5  # Four digits stand without a space, unless a longer number stands in their column.
_NUMBER = re.compile(r"(?<![\w.])(?<![0-9][ ,])([0-9]+)(?:\.([0-9]+))?(?:[eE]([-+−]?[0-9]+))?(?![0-9,]*[0-9]| [0-9])")
_MINUS = re.compile(r"(?<![^\W_])-(?=[0-9.])|^-$")
_SPELLINGS = {
    "degC": "°C",
    "degF": "°F",
    "deg": "°",
    "percent": "%",
    "permille": "‰",
    "℃": "°C",
    "delta_degC": "°C",
    "delta_degF": "°F",
}
_FACTOR = re.compile(r"([^\s*·⋅/^()⁻⁰¹²³⁴-⁹]+?)(?:(?:\^|\*\*)\(?([-−]?[0-9]+)\)?|([⁻⁰¹²³⁴-⁹]+))?")
_WITHOUT_SPACE = ("°", "′", "″")


def _grouped(digits: str, fewest: int) -> str:
    return THIN_SPACE.join(re.findall(".{1,3}", digits)) if len(digits) >= fewest else digits


def si_figures(text: str, fewest: tuple[int, int] = (FEWEST_GROUPED, FEWEST_GROUPED)) -> str:
    """Every number in a text of our own: `-12345.6e-7` is −12 345.6 × 10⁻⁷.

    `fewest` are the digits before and behind the point from which on they are grouped.
    """

    def number(match: re.Match[str]) -> str:
        whole, decimals, exponent = match.groups()
        text = _grouped(whole[::-1], fewest[0])[::-1] + (f".{_grouped(decimals, fewest[1])}" if decimals else "")
        if exponent:
            text += f"{NO_BREAK}×{NO_BREAK}10{superscript(int(exponent.replace('−', '-')))}"
        return text

    text = _NUMBER.sub(number, _MINUS.sub("−", text))
    return (
        text.replace(" %", f"{NO_BREAK}%")
        .replace(" = ", f"{NO_BREAK}={NO_BREAK}")
        .replace(" × ", f"{NO_BREAK}×{NO_BREAK}")
    )


def si_formula(text: str) -> str:
    """The operators between the names and numbers of a formula."""
    return re.sub(r"(?<![0-9][eE])-", "−", text).replace("**", "^").replace("*", "·").replace("sqrt(", "√(")


def _word(word: str) -> str:
    """The sign for what was spelt in ASCII."""
    word = re.sub(r"^(.?)(?i:ohms?)$", r"\1Ω", word)
    if word[:1] in "uμ" and word[1:] in (*PREFIXED.values(), "in", "l"):
        return f"µ{word[1:]}"
    return _SPELLINGS.get(word, word)


def _factor(written: str, sign: int) -> tuple[str, int] | None:
    match = _FACTOR.fullmatch(written)
    if not match or written[0].isdigit():
        return None
    word, exponent = match[1], (match[2] or match[3] or "1").translate(FROM_SUPERSCRIPTS)
    bare = re.fullmatch(r"(\D+?)(-?[0-9])", word)
    if bare and (unit := find_unit(word)) and [each.exponent for each in unit.parts] == [int(bare[2])]:
        word, exponent = bare.groups()
    return (_word(word), sign * int(exponent)) if exponent.strip("-") else None


def _factors(text: str, sign: int) -> list[tuple[str, int]] | None:
    inner = text[1:-1] if re.fullmatch(r"\([^()]*\)", text) else text
    found = [_factor(each, sign) for each in re.split(r"\s*(?:(?<!\*)\*(?!\*)|[·⋅])\s*", inner.strip())]
    is_clear = sign > 0 or inner is not text or len(found) == 1
    return [each for each in found if each] if all(found) and is_clear else None


def _product(factors: list[tuple[str, int]]) -> str:
    return "·".join(word if power == 1 else word + superscript(power) for word, power in factors)


@lru_cache(maxsize=1024)
def si_unit(symbol: str) -> str:
    """`1/degC^2` is °C⁻². One solidus stays where something stands before it. What is not understood stays too."""
    first, *divisors = (each.strip() for each in symbol.split("/"))
    above = [] if divisors and first in ("", "1") else _factors(first, 1)
    below = [_factors(each, -1) for each in divisors]
    if None in below and (whole := re.fullmatch(r"1?/(?:\(([^()]*)\)|([^/()]*))", symbol)):
        return f"({si_unit(whole[1] or whole[2])})⁻¹"
    if above is None or None in below:
        return re.sub(r"\^(-?[0-9]+)(?![0-9.])", lambda power: superscript(power[1]), symbol)
    negative = [factor for each in below for factor in each or ()]
    if not above or len(below) != 1:
        return _product(above + negative)
    divisor = _product([(word, -power) for word, power in negative])
    return f"{_product(above)}/({divisor})" if len(negative) > 1 else f"{_product(above)}/{divisor}"


def after_number(symbol: str) -> str:
    """A unit with the space that parts it from its number. The degree, minute and second of arc have none."""
    unit = si_unit(symbol.strip()) if symbol.strip() else ""
    if unit[:1].isdigit():
        return f"{NO_BREAK}×{NO_BREAK}{unit}"
    return unit if not unit or unit in _WITHOUT_SPACE else NO_BREAK + unit
