"""The `unit-convention` warnings about single values and sums. Those about factors are in `conversions`."""

import math

from ucalc.diagnostics import Diagnostic, quoted, warning
from ucalc.text import Located
from ucalc.units.spellings import misreading
from ucalc.units.unit import Unit, convert, with_unit

TURN_ADVICE = "ω = 2*pi*f: write that factor in the model, and none for the units such as 60"
_HIGHEST_LEVEL = 3000  # In dBm. A float holds no greater power.


def turn_warnings(name: str, given: Unit, unit: Unit, at: Located | None) -> list[Diagnostic]:
    """For a figure in `given` that belongs to a quantity in `unit`."""
    turns = [each.tags & {"cycles", "angle"} for each in (given, unit)]
    if given.dimension != unit.dimension or sorted(map(list, turns)) != [["angle"], ["cycles"]]:
        return []
    taken = convert(1.0, given, unit)
    meant = taken * math.tau if "cycles" in given.tags else taken / math.tau
    message = f"for {quoted(name)}, 1 {given} is taken as {taken:.4g} {unit}, not as the {meant:.4g} {unit} of a turn"
    return [warning("unit-convention", message, f"convert the figure to {unit}, with ω = 2π·f", at)]


def spelling_warnings(unit: Unit, at: Located | None) -> list[Diagnostic]:
    found = misreading(unit)
    return [warning("unit-convention", *found, at)] if found else []


def levels_added(at: Located | None) -> Diagnostic:
    advice = "write gains, losses and corrections in dB; to add powers, convert them to mW first"
    return warning("unit-convention", "dBm is added to dBm, which multiplies the powers", advice, at)


def level_scaled(level: float, at: Located | None) -> Diagnostic:
    power = 10 ** (level / 10) if level < _HIGHEST_LEVEL else math.inf
    message = f"{quoted(at)} takes the number of a level, {level:.6g} dBm, and not its power, {power:.4g} mW"
    advice = (
        "a level P has the power `[1 mW]*10^(P/[10 dBm])`; a factor that is meant for the number takes the unit `dB/dB`"
    )
    return warning("unit-convention", message, advice, at)


def level_warnings(name: str, levels: float, unit: Unit, at: Located | None) -> list[Diagnostic]:
    """For an output that is made of terms in dBm, whose coefficients sum to `levels`."""
    is_in_dbm = "dBm" in unit.tags
    if not levels and is_in_dbm:
        message = f"{quoted(name)} is a difference of levels, which is in dB, but is reported in {unit}"
        return [warning("unit-convention", message, "report it in `dB`, or write the corrections in dB", at)]
    if levels == 1 and not is_in_dbm:
        message = f"{quoted(name)} is a level in dBm, but is reported in {unit}"
        return [warning("unit-convention", message, "report it in `dBm`, or subtract the level that it refers to", at)]
    return []


def bare_unit_warnings(first: Unit, second: Unit, at: Located) -> list[Diagnostic]:
    if first.dimension != second.dimension or first.factor == second.factor:
        return []
    meant = with_unit(f"{convert(1.0, second, first):.6g}", first)
    message = f"with `check_units: false`, {with_unit(1, second)} counts as {with_unit(1, first)} here, not as {meant}"
    advice = "give both the same unit; or keep the checks, and hand an empirical formula numbers such as `t/[1 °C]`"
    return [warning("unit-convention", message, advice, at)]
