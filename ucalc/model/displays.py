"""How each output is to be stated: the unit of its U, and the step that it is rounded to."""

from collections.abc import Sequence

from ucalc.diagnostics import error, listed, quoted
from ucalc.expression.amount_size import amount_size, amount_unit
from ucalc.expression.amounts import Amount
from ucalc.expression.figures import Names, Owner
from ucalc.model.measurement import Display, Output
from ucalc.schema.outputs import OutputSpec
from ucalc.text import Text, whole
from ucalc.units.kinds import turns_between
from ucalc.units.levels import is_same_kind, reference_of
from ucalc.units.parser import OwnUnits, parse_unit
from ucalc.units.unit import ONE, Unit

_KINDS_OF_NUMBER = frozenset({"angle", "humidity"})


def _is_alike(given: Unit, unit: Unit) -> bool:
    """Whether two units measure one kind of thing. An angle, a humidity and a ratio are three."""
    if given.dimension or unit.dimension:
        return is_same_kind(given, unit)
    return given.tags & _KINDS_OF_NUMBER == unit.tags & _KINDS_OF_NUMBER


def _check_turns(output: Output, given: Unit, at: Text) -> None:
    """A report converts no turns to radians, so the figure would be wrong by 2π."""
    if turns_between(given, output.unit):
        message = f"{quoted(output.name)} is in {output.unit}, which differs from {given} by 2π"
        raise error("dimension", message, f"write it in {output.unit}", at)


def _uncertainty_unit(output: Output, written: Text, own: OwnUnits) -> Unit:
    unit, name = parse_unit(whole(written), own), quoted(output.name)
    if unit.is_percentage and not output.unit.is_percentage:
        wanted = unit.symbol if unit.symbol in ("ppm", "ppb") else "percent"
        advice = f"for U as a part of the value, write `relative: {wanted}` in its place"
        raise error("ambiguous-percent", f"U in {unit} would be read as a part of {name}", advice, written)
    if not _is_alike(unit, output.unit) or reference_of(unit) not in (None, (), reference_of(output.unit)):
        message = f"{name} is {output.unit.phrase}, so its U cannot be in {unit}"
        raise error("dimension", message, "name a unit of the same kind, such as `nm` beside `mm`", written)
    _check_turns(output, unit, written)
    return unit


def _step(amount: Amount, output: Output, spec: OutputSpec | None, names: Names) -> float:
    size = amount_size(amount, Owner(output.name, 1.0, output.unit), names)
    if size.bare and output.unit is not ONE and not (spec and spec.unit):
        message = f"the step {quoted(amount.at)} has no unit, and {quoted(output.name)} has no `unit` under `outputs`"
        raise error("dimension", message, "write the unit here, or give the output a `unit`", amount.at)
    if size.relative or size.parts_of_value or size.is_only_parts or not size.number:
        advice = "write the last digit of the display with its unit, such as `0.01 mm`"
        raise error("invalid-value", f"{quoted(amount.at)} is no step of a display", advice, amount.at)
    return size.number


def _stepped(amount: Amount, given: Unit | None, outputs: list[Output]) -> list[Output]:
    """The outputs that a step is for: those of its kind. `given` is its unit."""
    units = list(dict.fromkeys(each.unit.symbol for each in outputs))
    if given is None and len(units) > 1:
        message = f"the step {quoted(amount.at)} has no unit, and the outputs have several"
        raise error("dimension", message, "write the unit of those that it is for", amount.at)
    alike = [each for each in outputs if given is None or _is_alike(given, each.unit)]
    if not alike:
        advice = f"write it as one number in {listed(units, 'or')}" if any(units) else "write it as a plain number"
        raise error("dimension", f"the step {quoted(amount.at)} suits no output", advice, amount.at)
    for each in alike:
        _check_turns(each, given or each.unit, amount.at)
    return alike


def displays_of(
    outputs: Sequence[tuple[Output, OutputSpec | None]], step: Amount | None, names: Names, own: OwnUnits
) -> dict[str, Display]:
    """For the outputs that are not stated in the plain way."""
    first = outputs[0][0]
    step_unit = amount_unit(step, Owner(first.name, 1.0, first.unit), names) if step else None
    stepped = {each.name for each in _stepped(step, step_unit, [output for output, _ in outputs])} if step else set()
    found = {}
    for output, spec in outputs:
        unit = _uncertainty_unit(output, spec.uncertainty_unit, own) if spec and spec.uncertainty_unit else None
        size = _step(step, output, spec, names) if step and output.name in stepped else None
        if unit or size:
            found[output.name] = Display(unit, size, step_unit if size else None)
    return found
