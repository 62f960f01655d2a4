"""The `unit-convention` warnings about single values and sums. Those about factors are in `conversions`."""

import math

from ucalc.diagnostics import BudgetError, Diagnostic, error, quoted, warning
from ucalc.text import Located
from ucalc.units.levels import MILLIWATT, Reference, level_unit, reference_of
from ucalc.units.spellings import misreading
from ucalc.units.unit import Unit, convert, with_unit

TURN_ADVICE = "ω = 2*pi*f: write that factor in the model, but no unit conversion factor such as 60"
_HIGHEST_LEVEL = 3000  # In dBm. A float holds no greater power.
_CONVENTIONS = {
    "gallon": (
        "a gallon is taken as the US one, 3.785 L, not the imperial 4.546 L",
        "write `USgal`, `USgpm` or `UKgal`",
    ),
    "grain": ("`gr` is taken as a grain, 64.8 mg, not as a gram", "write `grain`, or `g`"),
    "gauge": (
        "a gauge pressure is converted by its size alone, and the atmosphere is not added",
        "write `psi` or `bar` for a difference; for an absolute pressure, add the atmosphere as an input",
    ),
}
_LEVEL_ADVICE = "to change the reference, subtract one and add the other, as in `P - [0 dBm] + [107 dBµV]`"


def meaning_warnings(given: Unit, unit: Unit, at: Located | None, is_amount: bool = False) -> list[Diagnostic]:
    """For the conversion of a unit that has no single meaning. An amount is a difference, and has no zero."""
    if given.conventions == unit.conventions:
        return []
    changed = {name for name, _ in set(given.conventions) ^ set(unit.conventions)}
    if is_amount or (given.factor == unit.factor and "absolute" not in changed):
        changed.discard("gauge")
    if given.factor == unit.factor:
        changed -= {"gallon", "grain"}
    return [
        warning("unit-convention", f"from {given or 'a product'} to {unit or 'a product'}, {message}", advice, at)
        for name, (message, advice) in _CONVENTIONS.items()
        if name in changed
    ]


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


def unlike_levels(what: str, at: Located | None) -> BudgetError:
    return error("dimension", f"{what}: these levels have different references", _LEVEL_ADVICE, at)


def sum_of_levels_warnings(reference: Reference, at: Located | None) -> list[Diagnostic]:
    """For a sum that is used as it is, and that nothing further can bring back to one level."""
    if level_unit(reference) or not reference:
        return []
    _, count = max(reference, key=lambda item: abs(item[1]))
    single = level_unit(tuple((each, power / count) for each, power in reference))
    if single is None and [each for each, _ in reference] != ["m"]:
        if level_unit(tuple((each, -power) for each, power in reference)):
            return []
        raise unlike_levels(f"{quoted(at)} is neither a level nor a gain", at)
    if abs(count) < 2:
        return []
    symbol = single or "dB/m"
    advice = "write gains, losses and corrections in dB; to add powers, convert them to mW first"
    return [warning("unit-convention", f"{symbol} is added to {symbol}, which multiplies the powers", advice, at)]


def level_scaled(level: float, reference: Reference, at: Located | None) -> Diagnostic:
    if reference != MILLIWATT:
        message = f"{quoted(at)} takes the number of a level, {level:.6g} {level_unit(reference)}, and not its quantity"
        advice = "add a factor to a level in dB; a factor that is meant for the number takes the unit `dB/dB`"
        return warning("unit-convention", message, advice, at)
    power = 10 ** (level / 10) if level < _HIGHEST_LEVEL else math.inf
    message = f"{quoted(at)} takes the number of a level, {level:.6g} dBm, and not its power, {power:.4g} mW"
    advice = (
        "a level P has the power `[1 mW]*10^(P/[10 dBm])`; a factor that is meant for the number takes the unit `dB/dB`"
    )
    return warning("unit-convention", message, advice, at)


def level_warnings(name: str, reference: Reference, unit: Unit, at: Located | None) -> list[Diagnostic]:
    """For an output that is a sum of levels, whose references come to `reference`."""
    found, stated = level_unit(reference), reference_of(unit)
    if found is None or reference == (stated or ()):
        return []
    if not reference:
        message = f"{quoted(name)} is a difference of levels, which is in dB, but is reported in {unit}"
        return [warning("unit-convention", message, "report it in `dB`, or write the corrections in dB", at)]
    if stated is None:
        message = f"{quoted(name)} is a level in {found}, but is reported in {unit}"
        advice = f"report it in `{found}`, or subtract the level that it refers to"
        return [warning("unit-convention", message, advice, at)]
    raise unlike_levels(f"{quoted(name)} is in {found}, but is reported in {unit}", at)


def loss_warning(at: Located | None) -> Diagnostic:
    message = "dB/m is summed with dB, and so is treated as an antenna factor, not as a loss per metre"
    return warning(
        "unit-convention", message, "multiply a loss by its length; else give the output the unit `dB/m`", at
    )


def bare_unit_warnings(first: Unit, second: Unit, at: Located) -> list[Diagnostic]:
    if first.dimension != second.dimension or first.factor == second.factor:
        return []
    meant = with_unit(f"{convert(1.0, second, first):.6g}", first)
    message = f"with `check_units: false`, {with_unit(1, second)} counts as {with_unit(1, first)} here, not as {meant}"
    advice = "give both the same unit; or keep the checks, and give an empirical formula numbers such as `t/[1 °C]`"
    return [warning("unit-convention", message, advice, at)]
