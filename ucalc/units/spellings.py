"""Spellings of units that are read in one way and often meant in another."""

import re
from functools import lru_cache
from typing import NamedTuple

from ucalc.diagnostics import quoted
from ucalc.units.unit import LEVEL, TEMPERATURE, Unit

_FORCES = {"pound": "lbf", "ounce": "ozf", "gram": "kgf"}
_POWER = r"\s*(?:\^|\*\*)?\(?"
_NORMAL_VOLUME = re.compile(rf"(?<![^\W\d])Nm{_POWER}[3³]")
_NEWTON_METRE = re.compile(rf"(?<![^\W\d])\w?Nm{_POWER}(?:[2²]|[-−⁻])")
_PER_MILLISECOND = re.compile(rf"^ms{_POWER}[-−⁻]")
_PARTED_LEVEL = re.compile(r"dB\s+\(?([µμum]?[VAW](?:/m)?|[CZ])\)?$")
_DEGREES_AND_LETTER = re.compile(r"degrees?\s+([CF])$")
_NO_SINGLE_MEANING = {
    "[ppt]": "`ppt` can mean parts per thousand or parts per trillion, and is never converted: write `‰`, or `ng/kg`",
    "[sccm]": "`sccm` and `slm` depend on their reference conditions, and never convert: multiply by `[1 mL/min/sccm]`",
}
_TORQUE, _PRESSURE = 1, -2  # The power of the length beside a force.


class Misreading(NamedTuple):
    """What a spelling is read as and what it may mean, how to write that, and the clear spellings of the whole unit."""

    message: str
    advice: str
    spellings: tuple[str, ...] = ()


def _mass_for_force(unit: Unit) -> Misreading | None:
    """ft-lb and kg·cm are torques, and lb/in² and kg/cm² pressures. g·mm is an unbalance, and kg/m² what it says."""
    dimension = dict(unit.dimension)
    masses = [part for part in unit.parts if part.name in _FORCES and (part.name != "gram" or part.power_of_ten == 3)]
    if not masses or dimension.keys() != {"kg", "m"} or dimension["kg"] != 1:
        return None
    force = _FORCES[masses[0].name]
    is_small_area = any(part.name == "inch" or (part.name == "metre" and part.power_of_ten < 0) for part in unit.parts)
    if dimension["m"] == _TORQUE:
        read, meant = "a mass times a length", "a torque"
    elif dimension["m"] == _PRESSURE and is_small_area:
        read, meant = "a mass per area", "a pressure"
    else:
        return None
    spelt = re.sub(r"lb|oz|kg|pound|ounce|kilogram", force, unit.symbol, count=1)
    advice = f"for {meant} write {quoted(spelt)}; for {read}, write the mass in `g`"
    return Misreading(f"{quoted(unit)} is read as {read}, not as {meant}", advice, (spelt,))


@lru_cache(maxsize=1024)
def misreading(unit: Unit) -> Misreading | None:
    name = quoted(unit)
    if _NORMAL_VOLUME.search(unit.symbol):
        advice = "for normal cubic metres write `m3`, and name the reference conditions in `description`"
        message = f"in {name}, `Nm3` is read as a newton metre cubed, not as a normal cubic metre"
        return Misreading(message, advice, (unit.symbol.replace("Nm", "m"),))
    if _NEWTON_METRE.search(unit.symbol):
        advice = "for the power of the metre alone, separate the two with a space: `N m^2`; else write `(N m)^2`"
        return Misreading(f"in {name} the power belongs to the whole newton metre, not to the metre", advice)
    if _PER_MILLISECOND.search(unit.symbol):
        advice = "for metres and seconds write `m/s` or `m/s^2`; for a rate per millisecond write `1/ms`"
        message = f"in {name}, `ms` is read as a millisecond, not as a metre and a second"
        return Misreading(message, advice, (f"m {unit.symbol[1:]}", f"(ms){unit.symbol[2:]}"))
    if match := _PARTED_LEVEL.match(unit.symbol):
        level = f"dB({match[1]})"
        return Misreading(
            f"{name} is read as a product, not as a level", f"write it with no space: `{level}`", (level,)
        )
    if match := _DEGREES_AND_LETTER.match(unit.symbol):
        message = f"{name} is read as an angle times `{match[1]}`, not as a temperature"
        return Misreading(message, f"write `°{match[1]}`", (f"°{match[1]}",))
    if re.search(r"\bfl[ .]+oz", unit.symbol):
        message = f"in {name}, `fl oz` is read as a femtolitre times an ounce"
        return Misreading(message, "write the volume in mL, or in `USgal`")
    return _mass_for_force(unit)


def sum_advice(one: Unit, other: Unit) -> str:
    """The help for two terms of different dimensions."""
    dimensions = {one.dimension, other.dimension}
    advice = "check the units of both; a number in an equation takes its unit in brackets: `[20 °C]`"
    if dimensions == {(), LEVEL}:
        advice = (
            "a number takes its unit in brackets, `[3 dB]`; a level is `[20 dB]*log10(…)`, or `[10 dB]*` for powers"
        )
    elif dimensions == {(), TEMPERATURE}:
        advice += "; in place of `273.15 + t`, write `kelvin(t)`"
    elif () not in dimensions and any(part.name.startswith("[") for part in (*one.parts, *other.parts)):
        advice += "; a factor that converts takes both units, as in `[0.102 HV/MPa]`"
    return advice + dimension_hint(one, other)


def dimension_hint(*units: Unit) -> str:
    """What to add to the help for units that do not suit each other, where a spelling may be the cause."""
    if found := next(filter(None, map(misreading, units)), None):
        return f"; {found.message}: {found.advice}"
    if bases := [base for unit in units for base, _ in unit.dimension if base in _NO_SINGLE_MEANING]:
        return f"; {_NO_SINGLE_MEANING[bases[0]]}"
    has_force = any(unit.tags & {"force"} for unit in units)
    if has_force and any(part.name in ("pound", "ounce") for unit in units for part in unit.parts):
        return "; `lb` and `oz` are masses, and the forces are `lbf` and `ozf`"
    return ""
