"""The doubts about a model's conversions, each with the result as it is written and as it may be meant."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ucalc.diagnostics import Diagnostic, listed, quoted, warning
from ucalc.expression.derivatives import Real
from ucalc.model.doubts.conventions import TURN_ADVICE, level_scaled
from ucalc.model.doubts.conversions.bare_angles import BareAngle
from ucalc.model.doubts.conversions.bare_terms import BareTerm, bare_term, bare_term_warnings
from ucalc.model.doubts.conversions.scaling import Compiled, Factor, Meeting, Operand, ScalingTrace, Target
from ucalc.model.doubts.conversions.twice import Repeat, repeated_conversion
from ucalc.model.measurement import AsFraction, Output
from ucalc.text import Located
from ucalc.units.kinds import ANGLE, CYCLES, has_percentage, kinds_of
from ucalc.units.levels import Reference
from ucalc.units.unit import Unit, with_unit

_RESULT = -1  # As the position of an operand: the step's own result.
_MOST_DOUBTS = 20
_FEWEST_DIGITS, _MOST_DIGITS = 4, 12
_REAL_RATIO = "if it is a real ratio, give it a unit, as in `[1000 V/V]`"


class Doubt(NamedTuple):
    """The other reading multiplies each operand by its entry in `changes`, and is described by `otherwise`."""

    problem: str
    otherwise: str
    advice: str
    changes: dict[Operand, float]
    at: Located | None


class Conversions(NamedTuple):
    """What holds at every point with the same constants. `fractions` are the leaves in % that count as fractions."""

    doubts: Sequence[Doubt] = ()
    bare_terms: Sequence[BareTerm] = ()
    fractions: Sequence[int] = ()
    bare_angles: Sequence[BareAngle] = ()
    # The slot of each product that has a level as a factor, that of the level, and its reference.
    scaled_levels: Sequence[tuple[int, int, Reference]] = ()


def _with_twins(factors: Sequence[Factor], trace: ScalingTrace) -> Iterator[Factor]:
    pending = list(factors)
    seen: set[Operand] = set()
    while pending:
        factor = pending.pop()
        if factor.used_as not in seen:
            seen.add(factor.used_as)
            pending += trace.twins.get(factor.used_as, ())
            yield factor


def _made_twice(repeat: Repeat, meeting: Meeting, trace: ScalingTrace) -> Doubt:
    spans, first = trace.compiled.spans, repeat.factors[0]
    names = listed(spans[each.leaf] or "pi" for each in repeat.factors)
    them = "it" if len(repeat.factors) == 1 else "them"
    changes = {each.used_as: 1 / abs(each.number) for each in _with_twins(repeat.factors, trace)}
    remove = f"remove {names}" if meeting.is_stated else f"remove {names} and state the output's `unit`"
    otherwise, advice = f"without {them}", f"{remove}, since units convert by themselves; {_REAL_RATIO}"
    if repeat.turns:
        for each in _with_twins([first], trace):
            changes[each.used_as] *= math.tau ** (repeat.turns / first.power)
        verb = "multiply" if repeat.turns > 0 else "divide"
        otherwise = "with only the 2π of a revolution"
        advice = (
            f"remove {names}, and {verb} by `(2*pi)` instead: units convert by themselves, except for the 2π of a "
            "revolution"
        )
    if repeat.others:
        advice += (
            f"; see that {listed(spans[each.leaf] for each in repeat.others)} contains no conversion of the other units"
        )
    problem = f"the model scales by {names} where {listed(repeat.symbols)} is converted already"
    if len(repeat.symbols) > 1:
        problem = f"the model scales by {names} where {listed(repeat.symbols)} are converted already"
    return Doubt(problem, otherwise, advice, changes, spans[max(each.used_as[0] for each in repeat.factors)])


def _missing_turn(meeting: Meeting, compiled: Compiled) -> Doubt | None:
    """rpm is 1/min and a radian is 1, so no unit brings the 2π between cycles and angles."""
    source, target, at = meeting.source, meeting.target, compiled.spans[meeting.slot]
    if source.has_pi or target.has_pi:
        return None
    if source.shaft_power and not meeting.terms and ANGLE not in source.kinds:
        problem = "rpm times a torque is taken as a power, and rpm is 1/min, not 2π/min"
        advice = "write the power as `2*pi*n*M`, with no factor for the units such as 60 or 9550"
        changes = {(source.shaft_power, _RESULT): math.tau}
        return Doubt(problem, "with the 2π", advice, changes, compiled.spans[source.shaft_power])
    has, wants = ({kind for kind in (ANGLE, CYCLES) if kind in each.kinds} for each in (source, target))
    if len(has) != 1 or len(wants) != 1 or has == wants:
        return None
    (kind,), (other,) = has, wants
    if source.kinds[kind].power != target.kinds[other].power:
        return None
    problem = f"{source.kinds[kind].symbol} and {target.kinds[other].symbol} are converted with no factor 2π"
    turn = math.tau ** (source.kinds[kind].power if kind == CYCLES else -source.kinds[kind].power)
    return Doubt(problem, "with it", TURN_ADVICE, {(meeting.slot, 0 if meeting.terms else _RESULT): turn}, at)


def _in_degrees(angles: Sequence[BareAngle], compiled: Compiled) -> list[Doubt]:
    """One for each angle as it is written. The other reading takes them all in degrees."""
    changes = {(each.slot, 0): math.pi / 180 for each in angles}
    doubts: dict[str, Doubt] = {}
    for slot, leaf in angles:
        name = str(compiled.spans[leaf])
        remedy = f"write `[{float(compiled.values[leaf]):.12g} deg]`"
        if name[:1].isidentifier():
            remedy = f"give {quoted(name)} the unit `deg`"
        advice = (
            f"{remedy}, or `rad` for radians; `check_units: false` ignores all units, so there multiply degrees by "
            "`pi/180`"
        )
        problem = f"the angle {quoted(name)} has no unit, and so is in radians"
        doubts.setdefault(name, Doubt(problem, "in degrees", advice, changes, compiled.spans[slot]))
    return list(doubts.values())


def trace_conversions(compiled: Compiled, outputs: dict[int, list[Target]], implied: dict[int, Unit]) -> Conversions:
    """`outputs` are keyed by their slots before the conversion to their units."""
    trace = ScalingTrace(compiled, outputs, implied)
    doubts, bare_terms = [], []
    settled: set[Operand] = set()
    for meeting in trace.meetings:
        if repeat := repeated_conversion(meeting, settled):
            doubts.append(_made_twice(repeat, meeting, trace))
            settled.update(doubts[-1].changes)
        elif term := bare_term(meeting):
            bare_terms.append(term)
        elif (doubt := _missing_turn(meeting, compiled)) and settled.isdisjoint(doubt.changes):
            doubts.append(doubt)
            settled.update(doubt.changes)
        if len(doubts) >= _MOST_DOUBTS:
            break
    return Conversions(doubts, bare_terms, sorted(trace.fractions))


def _changed_values(compiled: Compiled, changes: dict[Operand, float]) -> list[Real]:
    values = [value * changes.get((slot, _RESULT), 1) for slot, value in enumerate(compiled.values)]
    with np.errstate(all="ignore"):
        for slot, operation, operands in compiled.program.steps:
            arguments = [values[each] * changes.get((slot, position), 1) for position, each in enumerate(operands)]
            values[slot] = operation.function(*arguments) * changes.get((slot, _RESULT), 1)
    return values


def _both_readings(doubt: Doubt, compiled: Compiled, outputs: Sequence[Output]) -> str:
    """Those of the first output that differs, to as many digits as it takes."""
    changed = _changed_values(compiled, doubt.changes)
    for output in outputs:
        both = float(compiled.values[output.slot]), float(changed[output.slot])
        for digits in range(_FEWEST_DIGITS, _MOST_DIGITS + 1):
            written, meant = (with_unit(f"{each:.{digits}g}", output.unit) for each in both)
            if written != meant:
                return f"{quoted(output.name)} is {written} as written, and {meant} {doubt.otherwise}"
    reached = compiled.program.cone(*(output.slot for output in outputs)).slots
    if any(slot not in reached for slot, _ in doubt.changes):  # It is in an implicit equation, or a fit's function.
        factor = math.prod(set(doubt.changes.values()))
        return f"the term is {factor:.4g} times as large {doubt.otherwise}"
    ratio = math.prod(max(each, 1 / each) for each in set(doubt.changes.values()))
    return f"the term is 0 here, but its uncertainty differs {doubt.otherwise}, by a factor of up to {ratio:.4g}"


def conversion_warnings(found: Conversions, compiled: Compiled, outputs: Sequence[Output]) -> list[Diagnostic]:
    has_percent_output = any(has_percentage(kinds_of(output.unit)) for output in outputs)
    warnings = list(bare_term_warnings(found.bare_terms, compiled, has_percent_output))[:_MOST_DOUBTS]
    for slot, level, reference in found.scaled_levels[:_MOST_DOUBTS]:
        warnings.append(level_scaled(float(compiled.values[level]), reference, compiled.spans[slot]))
    angles = [each for each in found.bare_angles if each.is_doubtful(compiled.values)]
    for doubt in (*found.doubts, *_in_degrees(angles, compiled)[:_MOST_DOUBTS]):
        message = f"{doubt.problem}: {_both_readings(doubt, compiled, outputs)}"
        warnings.append(warning("unit-convention", message, doubt.advice, doubt.at))
    return warnings


def fractions_of(found: Conversions, compiled: Compiled) -> tuple[AsFraction, ...]:
    """The named quantities in % or the like, with the numbers that the equations take for them."""
    return tuple(
        AsFraction(str(at), slot, float(compiled.values[slot]), unit)
        for slot in found.fractions
        if (at := compiled.spans[slot]) and not str(at).startswith("[")
        if compiled.values[slot] and not (unit := compiled.units[slot]).dimension
    )
