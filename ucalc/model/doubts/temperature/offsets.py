"""An offset beside the change of scale that applies it already, as in `kelvin(t) + [273.15 K]`."""

from collections.abc import Iterator, Sequence

from ucalc.diagnostics import Diagnostic, quoted, warning
from ucalc.expression.operations import UnitRule
from ucalc.expression.program import Step
from ucalc.model.doubts.temperature.check import TemperatureCheck
from ucalc.model.doubts.temperature.values import ZEROS

# The sign of the offset that each change of scale applies.
_SIGNS = {("°C", "K"): 1, ("°F", "K"): 1, ("K", "°C"): -1}


def _after(check: TemperatureCheck, step: Step) -> Iterator[Diagnostic]:
    """For a sum. Only a number in the equation counts: a constant of 273.15 K may be a temperature, as in a mean."""
    first, second = step.operands
    for converted, number, sign in ((first, second, step.operation.signs[1]), (second, first, 1)):
        unit = check.units[converted]
        is_repeated = _SIGNS.get((check.sources.get(converted, ""), unit.scale)) == sign
        if is_repeated and check.is_ice_point(number) and check.is_literal(number):
            message = (
                f"{quoted(check.spans[converted])} has applied the offset already: this is "
                f"{check.kelvins(step.slot):.6g} {unit}, not {check.kelvins(converted):.6g} {unit}"
            )
            advice = f"remove {quoted(check.spans[number])} from this sum"
            yield warning("temperature-scale", message, advice, check.spans[step.slot])


def _within(check: TemperatureCheck, step: Step) -> Iterator[Diagnostic]:
    """For a change of scale."""
    argument = check.makeup(step.operands[0])
    if argument.scale and (argument.starts_at_absolute_zero or argument.ice > 0) and step.operation.scale == "K":
        at, offset = check.spans[step.slot], argument.offset or argument.kelvin or float(ZEROS["°C"])
        message = (
            f"{quoted(at)} applies an offset on top of the one in it: this is {check.kelvins(step.slot):.6g} K, "
            f"not {check.kelvins(step.slot) - offset:.6g} K"
        )
        yield warning("temperature-scale", message, "give `kelvin` the temperature alone", at)


def offset_warnings(check: TemperatureCheck, steps: Sequence[Step]) -> Iterator[Diagnostic]:
    """`check` has followed the steps."""
    for step in steps:
        if step.operation.unit_rule is UnitRule.SUM:
            yield from _after(check, step)
        elif step.slot in check.sources:
            yield from _within(check, step)
