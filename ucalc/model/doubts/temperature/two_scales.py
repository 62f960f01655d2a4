"""Two scales in one model, where no two temperatures meet and so no error arises."""

import re
from collections.abc import Container, Sequence, Set
from typing import NamedTuple

from ucalc.diagnostics import Meaning
from ucalc.expression.operations import UnitRule
from ucalc.expression.program import Step
from ucalc.model.doubts.conventions import gauge_refusal
from ucalc.model.doubts.temperature.check import TemperatureCheck
from ucalc.model.doubts.temperature.makeup import COEFFICIENT_NOISE
from ucalc.units.scales import per_kelvin
from ucalc.units.unit import Unit

_PRODUCTS = (UnitRule.PRODUCT, UnitRule.QUOTIENT)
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
    return {part.name.removeprefix("degree_") for part in unit.parts} & {"Celsius", "Fahrenheit"}


class _Factors(NamedTuple):
    """Among the factors of a value: the temperatures, the coefficients per degree, and the gauge pressures."""

    temperatures: frozenset[int] = frozenset()
    coefficients: frozenset[int] = frozenset()
    gauges: frozenset[int] = frozenset()


def may_mix_scales(units: Sequence[Unit]) -> bool:
    """Whether any unit is in °F, has degrees among its parts, or is a gauge pressure."""
    return any(unit.conventions or (_scales_in(unit) and unit.scale != "°C") for unit in set(units))


def _own_factors(check: TemperatureCheck, slot: int, carried: _Factors | None) -> _Factors:
    unit, makeup, own = check.units[slot], check.makeup(slot), frozenset({slot})
    if carried is None:
        is_coefficient = not unit.scale and (_scales_in(unit) or per_kelvin(unit))
        is_gauge = dict(unit.conventions).get("gauge") == 1
        carried = _Factors(coefficients=own if is_coefficient else frozenset(), gauges=own if is_gauge else frozenset())
    return carried._replace(temperatures=own) if makeup.scale or makeup.is_in_kelvin else carried


def _check_coefficients(check: TemperatureCheck, slot: int, temperature: int, coefficients: Set[int]) -> None:
    """A coefficient per K suits a Celsius temperature too."""
    scale = check.makeup(temperature).scale or "kelvin"
    scales = {each for leaf in coefficients for each in _scales_in(check.units[leaf]) or {"kelvin"}}
    if len(scales) != 1 or scale in scales or (scale, *scales) == ("Celsius", "kelvin"):
        return
    function, symbol = ("fahrenheit", "°F") if "Fahrenheit" in scales else ("celsius", "°C")
    message = f"a {scale} temperature is combined with a coefficient per {'K' if 'kelvin' in scales else symbol}"
    advice = f"convert a temperature with `{function}(t)`; write a difference and its coefficient in K"
    difference = check.as_difference(temperature, slot)
    if scale == "kelvin":
        symbols = {leaf: re.sub(r"°C|degC", "K", check.units[leaf].symbol) for leaf in coefficients}
        difference = [edit for leaf, symbol in symbols.items() for edit in check.writing.relabelled(leaf, symbol)]
    converted = Meaning(f"if the coefficient counts from 0 {symbol}", check.converted(temperature, slot, function))
    check.refuse(message, advice, check.spans[slot], converted, Meaning("if no offset is meant", difference))


def check_factors(check: TemperatureCheck, steps: Sequence[Step]) -> None:
    """Each value carries its factors until the degrees in its unit have cancelled. `check` has followed the steps."""
    carried: dict[int, _Factors] = {}
    named: set[int] = set()
    for slot, operation, operands in steps:
        own = [_own_factors(check, each, carried.get(each)) for each in operands if operation.unit_rule not in _FRESH]
        factors = _Factors(*(frozenset().union(*column) for column in zip(*own, strict=True)))
        makeup, dimension = check.makeup(slot), dict(check.units[slot].dimension)
        is_used_up = "K" not in dimension or (makeup.has_degrees and not makeup.multiplied_at)
        is_gauge = factors.gauges and not factors.coefficients and dimension.keys() - {"K"} == {"kg", "m", "s"}
        for each in sorted(factors.temperatures - named) if operation.unit_rule in _PRODUCTS else ():
            is_absolute, before = check.makeup(each).is_in_kelvin, len(check.refusals)
            if is_absolute and is_gauge:
                message = "a gauge pressure is scaled by an absolute temperature"
                check.refusals.append(gauge_refusal(message, check.spans[slot]))
            elif is_used_up or not is_absolute:
                _check_coefficients(check, slot, each, factors.coefficients)
            named.update([each] if len(check.refusals) > before else ())
        gauges = factors.gauges if operation.unit_rule is not UnitRule.SUM else frozenset()
        carried[slot] = _Factors(gauges=gauges) if is_used_up else factors._replace(gauges=gauges)


def check_zeros(check: TemperatureCheck, steps: Sequence[Step], outputs: Container[int]) -> None:
    """0 °C beside °F is a correction in `t + δt`. In a difference or a mean it may be the ice point."""
    with_zeros = [step for step in steps if (each := check.makeup(step.slot)).zero_celsius or each.zero_fahrenheit]
    continued = {operand for step in with_zeros for operand in step.operands if operand not in outputs}
    for slot in (step.slot for step in with_zeros if step.slot not in continued):
        makeup = check.makeup(slot)
        for own, other, zeros, others in (
            ("°C", "°F", makeup.zero_celsius, makeup.fahrenheit),
            ("°F", "°C", makeup.zero_fahrenheit, makeup.celsius),
        ):
            total, function = abs(zeros + others), "fahrenheit" if other == "°F" else "celsius"
            if min(abs(zeros), abs(others)) > COEFFICIENT_NOISE > min(total, abs(total - 1)):
                leaves = [leaf for leaf in check.program.leaves_of(slot) if check.units[leaf].scale == own]
                leaves = [leaf for leaf in leaves if not check.values[leaf]]
                as_zero = [edit for leaf in leaves for edit in check.writing.throughout(leaf, f"{function}({{}})")]
                in_kelvin = [edit for leaf in leaves for edit in check.writing.relabelled(leaf, "K")]
                meanings = Meaning("if that is a temperature", as_zero), Meaning("if it is a correction", in_kelvin)
                advice = f"convert a temperature with `{function}(t)`; write a correction in K"
                check.refuse(f"0 {own} counts as 0 {other} here", advice, check.spans[slot], *meanings)
