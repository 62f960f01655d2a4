"""Levels in decibels, and what they refer to.

A sum of levels is a product of quantities, so their references multiply: dBµV plus dB/m refers to µV/m, and dBm less
dBm to nothing, which is plain dB. Those of a sum are kept as powers, like a dimension.
"""

import re
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache

from ucalc.text import loose_text, whole
from ucalc.units.parser import find_unit, parse_unit
from ucalc.units.unit import LEVEL, Dimension, Unit

Reference = Dimension


def _powers(*above: str, below: str | None = None) -> Reference:
    return tuple(sorted([(each, Fraction(1)) for each in above] + ([(below, Fraction(-1))] if below else [])))


MILLIWATT, PER_METRE = _powers("mW"), _powers(below="m")
# By the name of the unit in the catalogue: the symbol, and the reference.
_LEVELS = {
    "dBm": ("dBm", MILLIWATT),
    "dBW": ("dBW", _powers("W")),
    "dBV": ("dBV", _powers("V")),
    "dBmV": ("dBmV", _powers("mV")),
    "dBµV": ("dBµV", _powers("µV")),
    "dBµA": ("dBµA", _powers("µA")),
    "dBV_per_m": ("dBV/m", _powers("V", below="m")),
    "dBµV_per_m": ("dBµV/m", _powers("µV", below="m")),
    "dBµA_per_m": ("dBµA/m", _powers("µA", below="m")),
    "dBc": ("dBc", _powers("carrier")),
    "dBA": ("dB(A)", _powers("A-weighted")),
    "dBC": ("dB(C)", _powers("C-weighted")),
    "dBZ": ("dB(Z)", _powers("Z-weighted")),
    "dBSPL": ("dB SPL", _powers("20 µPa")),
}
ACOUSTIC = [_LEVELS[name][1] for name in ("dBA", "dBC", "dBZ", "dBSPL")]
"""The references of the levels of sound."""
SOUND_PRESSURE = _LEVELS["dBSPL"][1]

LEVEL_IN_TEXT = r"dB ?\((?:[ACZ]|SPL|[mµμu]?[VAW](?:/m)?)\)|dB(?:[ACZ]| ?SPL)\b"
"""A level as the heading of a column has it. Its brackets are a part of it, and hold no amperes."""

_SYMBOLS = {reference: symbol for symbol, reference in _LEVELS.values()} | {(): "dB", PER_METRE: "dB/m"}
_DECIBEL_PER_METRE = (*LEVEL, ("m", Fraction(-1)))


def reference_of(unit: Unit) -> Reference | None:
    """What a level refers to. None for plain dB, and for any other unit."""
    if unit.dimension != LEVEL:
        return None
    if "antenna factor" in unit.tags and unit.parts:
        return PER_METRE
    return next((_LEVELS[part.name][1] for part in unit.parts if part.name in _LEVELS), None)


def level_in_text(text: str) -> Unit:
    """The unit of what matches `LEVEL_IN_TEXT`. It is plain dB where the reference is not in the unit list."""
    return find_unit(re.sub("[ ()]", "", text)) or parse_unit(whole(loose_text("dB", "")))


def names_sound(heading: str) -> bool:
    """Whether the heading of a column holds a unit of sound, or the symbol of an equivalent level."""
    levels = map(level_in_text, re.findall(LEVEL_IN_TEXT, heading))
    return any(reference_of(level) in ACOUSTIC for level in levels) or re.search(r"\bL[ACZ]eq", heading) is not None


def level_unit(reference: Reference) -> Unit | None:
    """The unit of a sum of levels, where it has one."""
    unit = find_unit(_SYMBOLS[reference]) if reference in _SYMBOLS else None
    return unit and as_level(unit)


@lru_cache(maxsize=256)
def as_level(unit: Unit) -> Unit:
    """dB/m as an antenna factor, the level of 1/m. It is that only beside dB, and elsewhere a loss for each metre."""
    if unit.dimension != _DECIBEL_PER_METRE or unit.factor != 1:
        return unit
    return replace(unit, dimension=LEVEL, tags=unit.tags | {"antenna factor"})


def are_unlike(one: Unit, other: Unit) -> bool:
    """Whether both are levels, of different references."""
    references = reference_of(one), reference_of(other)
    return None not in references and references[0] != references[1]


def is_same_kind(amount: Unit, unit: Unit) -> bool:
    """Whether an amount may be added to a quantity. Beside dB, dB/m is an antenna factor."""
    if LEVEL in (amount.dimension, unit.dimension):
        amount, unit = as_level(amount), as_level(unit)
    return amount.dimension == unit.dimension
