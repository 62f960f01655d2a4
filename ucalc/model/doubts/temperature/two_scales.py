"""Celsius and Fahrenheit in one model, where no two temperatures meet and so no error arises."""

from collections.abc import Container, Iterator, Sequence

from ucalc.diagnostics import Diagnostic, warning
from ucalc.expression.operations import UnitRule
from ucalc.expression.program import Step
from ucalc.model.doubts.temperature.check import TemperatureCheck
from ucalc.model.doubts.temperature.makeup import COEFFICIENT_NOISE
from ucalc.model.doubts.temperature.values import ZEROS
from ucalc.units.unit import Unit

_OTHER = {"Celsius": "Fahrenheit", "Fahrenheit": "Celsius"}
_KELVINS = {"Celsius": 1.0, "Fahrenheit": 5 / 9}
_FRESH = (
    UnitRule.PURE,
    UnitRule.ANGLE,
    UnitRule.DIRECTION,
    UnitRule.TEMPERATURE_SCALE,
    UnitRule.LABEL,
    UnitRule.ARGUMENT,
    UnitRule.COMPARISON,
)


def _scales_in(unit: Unit) -> set[str]:
    return {part.name.removeprefix("degree_") for part in unit.parts} & _OTHER.keys()


def has_both_scales(units: Sequence[Unit]) -> bool:
    return len({scale for unit in set(units) for scale in _scales_in(unit)}) == 2


def _on_other_scale(kelvins: float, scale: str) -> tuple[float, float]:
    """A temperature in degrees of the other scale: as a difference, and with the offset between their zeros."""
    other = _OTHER[scale]
    shift = float(ZEROS[f"°{scale[0]}"] - ZEROS[f"°{other[0]}"])
    return kelvins / _KELVINS[other], (kelvins + shift) / _KELVINS[other]


def _coefficient_warning(check: TemperatureCheck, slot: int, temperature: int) -> Diagnostic:
    scale = check.makeup(temperature).scale
    other, kelvins = _OTHER[scale], check.kelvins(temperature)
    taken, meant = _on_other_scale(kelvins, scale)
    message = (
        f"a {scale} temperature is combined with a coefficient per °{other[0]}: {kelvins / _KELVINS[scale]:.6g} "
        f"°{scale[0]} counts as {taken:.6g} °{other[0]}, not as {meant:.6g} °{other[0]}"
    )
    advice = f"convert a temperature with `{other.lower()}(t)`; write a difference in K or `delta_degF`"
    return warning("temperature-scale", message, advice, check.spans[slot])


def _coefficient_warnings(check: TemperatureCheck, steps: Sequence[Step]) -> Iterator[Diagnostic]:
    """Each value carries the temperatures that are its factors, and the scales of the coefficients among them."""
    carried: dict[int, tuple[set[int], set[str]]] = {}
    named: set[int] = set()
    for slot, operation, operands in steps:
        temperatures: set[int] = set()
        scales: set[str] = set()
        for operand in () if operation.unit_rule in _FRESH else operands:
            unit = check.units[operand]
            own, own_scales = carried.get(operand) or (set(), set() if unit.scale else _scales_in(unit))
            temperatures |= {operand} if check.makeup(operand).scale else own
            scales |= own_scales
        if operation.unit_rule in (UnitRule.PRODUCT, UnitRule.QUOTIENT):
            for each in sorted(temperatures - named):
                if scales == {_OTHER[check.makeup(each).scale]}:
                    named.add(each)
                    yield _coefficient_warning(check, slot, each)
        makeup = check.makeup(slot)
        is_used_up = not makeup.degrees or (makeup.has_degrees and not makeup.multiplied_at)
        carried[slot] = (set(), set()) if is_used_up else (temperatures, scales)


def _zero_warnings(check: TemperatureCheck, steps: Sequence[Step], outputs: Container[int]) -> Iterator[Diagnostic]:
    """0 °C beside °F is a correction in `t + δt`. In a difference or a mean it may be the ice point."""
    with_zeros = [step for step in steps if (each := check.makeup(step.slot)).zero_celsius or each.zero_fahrenheit]
    continued = {operand for step in with_zeros for operand in step.operands if operand not in outputs}
    for slot in (step.slot for step in with_zeros if step.slot not in continued):
        makeup = check.makeup(slot)
        for scale, zeros, others in (
            ("Celsius", makeup.zero_celsius, makeup.fahrenheit),
            ("Fahrenheit", makeup.zero_fahrenheit, makeup.celsius),
        ):
            total = abs(zeros + others)
            if min(abs(zeros), abs(others)) > COEFFICIENT_NOISE > min(total, abs(total - 1)):
                other, meant = _OTHER[scale], _on_other_scale(0.0, scale)[1]
                value, symbol = check.kelvins(slot) / _KELVINS[other], f"°{other[0]}"
                message = (
                    f"0 °{scale[0]} counts as 0 {symbol} here, not as {meant:.6g} {symbol}: "
                    f"this is {value:.6g} {symbol} as written, and {value + zeros * meant:.6g} {symbol} with the offset"
                )
                advice = f"convert a temperature with `{other.lower()}(t)`; write a correction in K"
                yield warning("temperature-scale", message, advice, check.spans[slot])


def two_scale_warnings(check: TemperatureCheck, steps: Sequence[Step], outputs: Container[int]) -> list[Diagnostic]:
    """`check` has followed the steps."""
    return [*_coefficient_warnings(check, steps), *_zero_warnings(check, steps, outputs)]
