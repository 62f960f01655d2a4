"""An offset beside the change of scale that applies it already, as in `kelvin(t) + [273.15 K]`."""

from collections.abc import Iterator, Sequence

from ucalc.diagnostics import Meaning, quoted
from ucalc.edits import around
from ucalc.expression.operations import UnitRule
from ucalc.expression.program import Step
from ucalc.model.doubts.temperature.check import TemperatureCheck
from ucalc.units.scales import ICE, ROUNDED_ZERO, ZEROS

_FREEZING, _RANKINE = 32 * 5 / 9, float(ZEROS["°F"])
_SCALINGS = (UnitRule.PRODUCT, UnitRule.QUOTIENT, UnitRule.CONVERSION)
# The offsets, in kelvins, that make each change of scale by hand.
_BY_HAND = {
    ("°C", "K"): (ICE,), ("K", "°C"): (-ICE,), ("°C", "°F"): (_FREEZING,), ("°F", "°C"): (-_FREEZING,),
    ("°F", "K"): (ICE, -_FREEZING, _RANKINE), ("K", "°F"): (-ICE, _FREEZING, -_RANKINE),
}  # fmt: skip


def _unscaled(check: TemperatureCheck, slot: int) -> int:
    """What a slot is made of by conversions and exact numbers alone, such as the 9/5 of a formula."""
    while (step := check.program.step_of[slot]) and step.operation.unit_rule in _SCALINGS:
        inner = [each for each in step.operands if check.units[each].dimension]
        if len(inner) != 1:
            break
        slot = inner[0]
    return slot


def _offset_sums(check: TemperatureCheck, step: Step | None) -> Iterator[tuple[float, int]]:
    """For a sum with an exact term: that offset, and the position of the other term."""
    if step and step.operation.unit_rule is UnitRule.SUM:
        for position, sign in ((1, step.operation.signs[1]), (0, 1)):
            if (offset := _unscaled(check, step.operands[position])) in check.exact and check.units[offset].scale:
                yield sign * check.kelvins(offset), 1 - position


def _repeats(check: TemperatureCheck, change: int, offset: float) -> bool:
    scales = (check.sources.get(change, ""), check.units[change].scale)
    return any(abs(offset - each) < ROUNDED_ZERO for each in _BY_HAND.get(scales, ()))


def check_offsets(check: TemperatureCheck, steps: Sequence[Step]) -> None:
    """`check` has followed the steps. After the change, a named constant may be a temperature, as in a mean."""
    writing, advice = check.writing, "`kelvin`, `celsius` and `fahrenheit` take the place of any offset or factor"
    for step in steps:
        for offset, position in _offset_sums(check, step):
            change = _unscaled(check, step.operands[position])
            if _repeats(check, change, offset) and writing.is_literal(_unscaled(check, step.operands[1 - position])):
                message = f"{quoted(check.spans[change])} has applied the offset already"
                once = Meaning("with one offset", around(writing.formula(step.slot), str(check.spans[change])))
                check.refuse(message, advice, check.spans[step.slot], once)
        if step.slot in check.sources:
            total, at = _unscaled(check, step.operands[0]), check.spans[step.slot]
            sums = _offset_sums(check, check.program.step_of[total])
            inner = [writing.operand(total, side) for offset, side in sums if _repeats(check, step.slot, offset)]
            argument = check.makeup(step.operands[0])
            is_absolute = argument.scale and (argument.starts_at_absolute_zero or argument.ice > 0)
            if inner or (is_absolute and step.operation.scale == "K"):
                edits = around(at, f"{step.operation.name}({inner[0]})") if any(inner) else []
                message = f"{quoted(at)} applies an offset on top of the one in it"
                check.refuse(message, advice, at, Meaning("with one offset", edits))
