"""The `unit-convention` refusals of single values and sums. Those of factors are in `conversions`."""

from collections.abc import Sequence

from ucalc.diagnostics import BudgetError, Diagnostic, Meaning, error, quoted, refusal
from ucalc.edits import Edit, around, as_factor, respelt, times_one
from ucalc.model.writing import Compiled
from ucalc.text import Located, Span, Text
from ucalc.units.levels import ACOUSTIC, MILLIWATT, Reference, level_unit, reference_of
from ucalc.units.spellings import misreading
from ucalc.units.unit import Unit, convert, with_unit

_US = {"gal": "USgal", "gallon": "USgal", "gallons": "USgal", "gpm": "USgpm"}
_UK = {"gal": "UKgal", "gallon": "UKgal", "gallons": "UKgal", "gpm": "(UKgal/min)"}
# For each unit with two meanings: what they are, and for each of them the spellings that say so.
_TWO_MEANINGS = {
    "gallon": ("a gallon may be the US one, 3.785 L, or the imperial one, 4.546 L", {"USgal": _US, "UKgal": _UK}),
    "grain": ("`gr` may be a grain, 64.8 mg, or a gram", {"grain": {"gr": "grain"}, "g": {"gr": "g"}}),
}
# A gauge pressure gives these rightly: a pressure, the force on a piston, and the height of a column.
_OF_GAUGE_PRESSURE = [{"kg": 1, "m": -1, "s": -2}, {"kg": 1, "m": 1, "s": -2}, {"m": 1}]
_GAUGE_UNITS = {"psig": "psi", "barg": "bar", "mbarg": "mbar"}
_LEVEL_ADVICE = "to change the reference, subtract one and add the other, as in `P - [0 dBm] + [107 dBµV]`"


def _respelt(condition: str, at: Span | Text | None, spellings: dict[str, str]) -> Meaning:
    source = at.text.source if isinstance(at, Span) else at and at.source
    return Meaning(condition, [edit for pair in spellings.items() for edit in respelt(source, *pair)] if source else [])


def gauge_refusal(message: str, at: Span | Text | None, absolute: Sequence[Edit] = ()) -> Diagnostic:
    advice = "for an absolute pressure, add the barometer's reading as an input; write `psi` or `bar` for a difference"
    as_it_is = _respelt("if the atmosphere has no part in it", at, _GAUGE_UNITS)
    above = Meaning("if a standard atmosphere is to be added", absolute)
    return refusal("unit-convention", message, advice, at, above, as_it_is)


def meaning_refusals(
    given: Unit, unit: Unit, at: Span | Text | None, is_amount: bool = False, absolute: Sequence[Edit] = ()
) -> list[Diagnostic]:
    """For the conversion of a unit that has no single meaning. An amount is a difference, and has no zero."""
    changed, found = {name for name, _ in set(given.conventions) ^ set(unit.conventions)}, []
    if "gauge" in changed and not is_amount:
        if "absolute" in changed:
            message = "a gauge pressure and an absolute one are converted by their size alone, with no atmosphere"
            found.append(gauge_refusal(message, at, absolute))
        elif dict(unit.dimension) not in _OF_GAUGE_PRESSURE:
            message = "a gauge pressure is a factor here, where the law may need an absolute one"
            found.append(gauge_refusal(message, at, absolute))
    for name in sorted(changed & _TWO_MEANINGS.keys()) if changed and given.factor != unit.factor else ():
        message, clear = _TWO_MEANINGS[name]
        meanings = [_respelt(f"if it is `{word}`", at, spellings) for word, spellings in clear.items()]
        found.append(refusal("unit-convention", message, "write `{}` or `{}`".format(*clear), at, *meanings))
    return found


def spelling_refusals(unit: Unit, at: Span | Text) -> list[Diagnostic]:
    if (found := misreading(unit)) is None:
        return []
    meanings = [_respelt(f"if it is `{each}`", at, {unit.symbol: each}) for each in found.spellings]
    return [refusal("unit-convention", found.message, found.advice, at, *meanings)]


def unlike_levels(what: str, at: Located | None) -> BudgetError:
    return error("dimension", f"{what}: these levels have different references", _LEVEL_ADVICE, at)


def sum_of_levels_refusals(reference: Reference, at: Span | None, terms: Sequence[Span | None]) -> list[Diagnostic]:
    """For a sum that is used as it is, and that nothing further can bring back to one level. It adds the `terms`."""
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
    powers = " + ".join(
        f"10^({term}/[10 dB])" if str(term).isidentifier() else f"10^(({term})/[10 dB])" for term in terms
    )
    edits = around(at, f"[0 {symbol}] + [10 dB]*log10({powers})") if single and len(terms) == count else []
    message = f"{symbol} is added to {symbol}, which multiplies the powers"
    return [refusal("unit-convention", message, advice, at, Meaning("if the powers add", edits))]


def level_scaled(slot: int, level: int, reference: Reference, compiled: Compiled) -> Diagnostic:
    """For the product at `slot`, which has a `level` as a factor."""
    at, step, values, writing = compiled.spans[slot], compiled.program.step_of[slot], compiled.values, compiled.writing
    message = f"{quoted(at)} takes the number of a level, {values[level]:.6g} {level_unit(reference)}, as a factor"
    advice = "add a factor to a level in dB; a factor that is meant for the number takes the unit `dB/dB`"
    operand = writing.operand(slot, step.operands.index(level)) if step and level in step.operands else None
    as_power = as_factor(operand, "[1 mW]*10^({}/[10 dBm])") if reference == MILLIWATT else []
    return refusal("unit-convention", message, advice, at, Meaning("if it stands for its power", as_power))


def level_refusals(name: str, reference: Reference, unit: Unit, at: Text, is_stated: bool) -> list[Diagnostic]:
    """For an output that is a sum of levels, whose references come to `reference`. Sound may be stated in plain dB."""
    found, stated = level_unit(reference), reference_of(unit)
    if found is None or reference == (stated or ()) or (stated is None and reference in ACOUSTIC):
        return []
    if reference and stated:
        raise unlike_levels(f"{quoted(name)} is in {found}, but is reported in {unit}", at)
    what, advice = f"a level in {found}", f"report it in `{found}`, or subtract the level that it refers to"
    if not reference:
        what, advice = "a difference of levels, in dB", "report it in `dB`, or write the corrections in dB"
    meaning = Meaning("for that unit", [Edit(Span(at, 0, len(at)), found.symbol)] if is_stated else [])
    return [refusal("unit-convention", f"{quoted(name)} is {what}, but is reported in {unit}", advice, at, meaning)]


def loss_refusal(at: Located | None) -> Diagnostic:
    message = "dB/m is summed with dB, and so is treated as an antenna factor, not as a loss per metre"
    advice = "multiply a loss by its length; else give the output the unit `dB/m`"
    return refusal("unit-convention", message, advice, at)


def bare_unit_refusals(first: Unit, second: Unit, at: Span, term: Span | None) -> list[Diagnostic]:
    """For a sum whose second `term` is in another unit, in a budget that converts none."""
    if first.dimension != second.dimension or first.factor == second.factor:
        return []
    factor = convert(1.0, second, first)
    meant = with_unit(f"{factor:.6g}", first)
    message = f"with `check_units: false`, {with_unit(1, second)} counts as {with_unit(1, first)} here, not as {meant}"
    advice = "give both the same unit; or keep the checks, and give an empirical formula numbers such as `t/[1 °C]`"
    converted = Meaning("if the unit is to be converted", as_factor(term, f"{factor:.12g}*{{}}"))
    bare = Meaning("if the bare numbers are meant", times_one(term))
    return [refusal("unit-convention", message, advice, at, converted, bare)]
