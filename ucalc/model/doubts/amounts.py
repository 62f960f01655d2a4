"""The refusals of amounts that may be relative or absolute."""

import math
from fractions import Fraction

from ucalc.diagnostics import Diagnostic, Meaning, quoted, refusal
from ucalc.edits import around
from ucalc.expression.amount_size import AmountSize
from ucalc.expression.amounts import OF, Amount
from ucalc.expression.figures import Owner
from ucalc.expression.percentages import level_advice
from ucalc.model.doubts.conventions import meaning_refusals
from ucalc.units.kinds import kinds_of
from ucalc.units.levels import reference_of
from ucalc.units.numbers import Quantity
from ucalc.units.unit import ONE, TEMPERATURE, Unit, convert, power

_ALIKE = 0.05  # On a purity near 100 %, the two readings differ by less than this, and so by less than rounding does.
_PPM = 1e-6
_VAST = 0.005  # What is stated in ppm has no such absolute amount, even at a value of 0.
_FINEST_PART = 1e-4  # No content in % or ppm is known better than this, so 20 ppb on 2 ppm is absolute.
_DENSITY = (("kg", Fraction(1)), ("m", Fraction(-3)))
_WATER = 1000  # In kg/m³. A concentration of 1 ppm means 1 mg/L.
_TRACE = Fraction(1, 1000)  # In kg/m³. Up to mg/L, a unit is one of concentrations, which people also give in ppm.


def _ratio_within(unit: Unit, given: Unit) -> float | None:
    """The factor of the ratio within a unit such as ppm/K or µm/(m·K), where `given` may be short for that unit.

    10 % of 11.5 ppm/K is plainly relative. But 1 ppm beside it may be 1 ppm/K, and 1 % beside %/K may be 1 %/K.
    """
    ratios = [each.decades for kind, each in kinds_of(unit).items() if kind.family in ("percentage", "ratio")]
    factor = 10 ** sum(ratios)
    is_coefficient = bool(ratios) or power(unit, -1).dimension == TEMPERATURE
    is_short = float(given.factor) <= _PPM or abs(factor / float(given.factor) - 1) < _ALIKE
    return factor if is_coefficient and is_short else None


def _percentage_refusals(size: Quantity, given: Unit, name: str, value: float, unit: Unit) -> list[Diagnostic]:
    """For a term in %, ‰, ppm or ppb that stands alone."""
    part = convert(size.number, given, ONE)
    relative = part * abs(value)
    if unit.dimension and (factor := _ratio_within(unit, given)):
        absolute = part / factor
    elif float(given.factor) <= _PPM and unit.dimension == _DENSITY and unit.factor <= _TRACE:
        absolute = part * _WATER / float(unit.factor)
    elif unit.is_percentage and unit.factor != given.factor and (part > _FINEST_PART or given.factor > unit.factor):
        absolute = convert(size.number, given, unit)
    else:
        return []
    is_vast = unit.is_percentage and float(unit.factor) <= _PPM and part >= _VAST
    if abs(absolute / relative - 1) < _ALIKE if relative else not is_vast:
        return []
    message = f"{quoted(size.at)} may be a part of the value of {quoted(name)}, or an absolute amount"
    as_part, as_amount = f"{size.at} of value", f"{absolute:.12g} {unit}"
    advice = f"write `{as_part}` for {relative:.4g} {unit}" if relative else f"name its base, as in `{size.at} of c_S`"
    advice += f", or `{as_amount}`"
    part_meant = Meaning("if it is a part", around(size.at, as_part))
    amount_meant = Meaning("if it is absolute", around(size.at, as_amount))
    return [refusal("ambiguous-percent", message, advice, size.at, part_meant, amount_meant)]


def _level_refusal(size: Quantity, given: Unit, amount: Amount, owner: Owner) -> Diagnostic:
    """The number of a level depends on what it refers to, so a part of it means nothing."""
    part, nodes = convert(size.number, given, ONE), amount.expression.nodes
    message = f"{quoted(size.at)} of {quoted(owner.name)} is taken of the number {owner.value:.6g}, not of the power"
    node = next(node for node in nodes if node.operation is OF and node.start <= size.at.start < node.end)
    term = amount.expression.span(node)
    meanings = [
        Meaning(f"if it is a part of {what}", around(term, f"{decibels * math.log10(1 + abs(part)):.4g} dB"))
        for what, decibels in (("a power", 10), ("a voltage", 20))
    ]
    return refusal("ambiguous-percent", message, level_advice(part), size.at, *meanings)


def amount_messages(size: AmountSize, amount: Amount, owner: Owner) -> list[Diagnostic]:
    name, value, unit = owner
    found = list(size.warnings)
    for term in size.lone:
        given = term.unit or unit
        if given.dimension:
            found += meaning_refusals(given, unit, term.at, is_amount=True)
        if given.is_percentage and given.symbol:
            found += _percentage_refusals(term, given, name, value, unit)
    for part in size.parts_of_value if reference_of(unit) else ():
        if part.unit and part.unit.is_percentage:
            found.append(_level_refusal(part, part.unit, amount, owner))
    return found
