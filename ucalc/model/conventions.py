"""The `unit-convention` warning: conversions that the dimensions allow, but that drop a 2π or add levels."""

from functools import lru_cache

from ucalc.diagnostics import Diagnostic, quoted, warning
from ucalc.text import Located
from ucalc.units.unit import Unit, coherent

# What an expression has met on its way, as bits.
CYCLES, RPM, ANGULAR, TURN, FORCE, RPM_POWER = (1 << bit for bit in range(6))


@lru_cache(maxsize=1024)
def marks_of(unit: Unit) -> int:
    angle = (ANGULAR if coherent(unit).symbol == "1/s" else TURN) if "angle" in unit.tags else 0
    return angle | CYCLES * ("cycles" in unit.tags) | RPM * ("rpm" in unit.tags) | FORCE * ("force" in unit.tags)


def marks_after(marks: int, unit: Unit) -> int:
    """The marks of a product. A rate that has cancelled no longer counts."""
    if not unit.dimension:
        return marks & (TURN | RPM_POWER)
    return marks | RPM_POWER if marks & RPM and marks & FORCE and coherent(unit).symbol == "W" else marks


def convention_warnings(name: str, marks: int, unit: Unit, at: Located | None) -> list[Diagnostic]:
    """Warnings for a quantity with these marks that ends up in `unit`."""
    if marks & TURN:
        return []
    if marks & RPM_POWER:
        message = f"{quoted(name)} takes rpm times a torque as a power, and rpm is 1/min, not 2π/min"
        return [warning("unit-convention", message, "write the power as `2*pi*n*M`", at)]
    both = marks | marks_of(unit)
    if both & CYCLES and both & ANGULAR and coherent(unit).symbol == "1/s":
        message = f"{quoted(name)} converts between rpm or Hz and an angle per time, with no factor 2π"
        return [warning("unit-convention", message, "ω = 2*pi*f: write the factor in the model", at)]
    return []


def levels_added(at: Located) -> Diagnostic:
    advice = "write gains, losses and corrections in dB; to add powers, convert them to mW first"
    return warning("unit-convention", "dBm is added to dBm, which multiplies the powers", advice, at)
