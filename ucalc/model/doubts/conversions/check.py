"""The refusals of a model's conversions: what one trace finds for all points, and what each point's values add."""

from collections.abc import Sequence
from itertools import chain, islice
from typing import NamedTuple

from ucalc.diagnostics import Diagnostic
from ucalc.model.doubts.conventions import level_scaled
from ucalc.model.doubts.conversions.bare_angles import angle_refusals
from ucalc.model.doubts.conversions.bare_terms import (
    BareTerm,
    bare_term,
    bare_term_refusals,
    data_sheet_refusals,
    reference_refusals,
)
from ucalc.model.doubts.conversions.by_hand import missing_turns, repeat_refusal, repeated_conversion, turn_refusal
from ucalc.model.doubts.conversions.scaling import Meeting, ScalingTrace, Target
from ucalc.model.writing import Compiled
from ucalc.units.levels import Reference
from ucalc.units.unit import Unit

_MOST_REFUSALS = 20


class Conversions(NamedTuple):
    """What holds at every point with the same constants. `fractions` are the leaves in % that count as fractions."""

    refusals: Sequence[Diagnostic] = ()
    bare_terms: Sequence[BareTerm] = ()
    summands: frozenset[int] = frozenset()
    # The other meetings with bare numbers, which only the values can judge.
    meetings: Sequence[Meeting] = ()
    fractions: Sequence[int] = ()
    bare_angles: Sequence[int] = ()
    # The slot of each product that has a level as a factor, that of the level, and its reference.
    scaled_levels: Sequence[tuple[int, int, Reference]] = ()


def trace_conversions(compiled: Compiled, outputs: dict[int, list[Target]], implied: dict[int, Unit]) -> Conversions:
    """`outputs` are keyed by their slots before the conversion to their units."""
    trace = ScalingTrace(compiled, outputs, implied)
    refusals, bare_terms, meetings = [], [], []
    settled: set[tuple[int, int]] = set()
    for meeting in trace.meetings:
        if repeat := repeated_conversion(meeting, settled):
            refusals.append(repeat_refusal(repeat, meeting, compiled))
            settled.update(number.place for term in repeat.terms for number in term)
        elif term := bare_term(meeting):
            bare_terms.append(term)
        elif turns := missing_turns(meeting):
            refusals.append(turn_refusal(meeting, turns, compiled))
        elif numbers := [number for term in meeting.source.terms + meeting.target.terms for number in term]:
            may_matter = meeting.source.percentages or meeting.source.is_exact or meeting.target.is_exact
            meetings += [meeting] if may_matter and settled.isdisjoint(number.place for number in numbers) else []
        if len(refusals) >= _MOST_REFUSALS:
            break
    summands = compiled.program.summands(*outputs) if bare_terms else frozenset()
    return Conversions(list(dict.fromkeys(refusals)), bare_terms, summands, meetings, sorted(trace.fractions))


def conversion_refusals(found: Conversions, compiled: Compiled) -> list[Diagnostic]:
    of_values = chain(
        bare_term_refusals(found.bare_terms, compiled, found.summands),
        (level_scaled(slot, level, reference, compiled) for slot, level, reference in found.scaled_levels),
        angle_refusals(found.bare_angles, compiled),
        *(reference_refusals(meeting, compiled) for meeting in found.meetings),
        *(data_sheet_refusals(meeting, compiled) for meeting in found.meetings if meeting.terms),
    )
    return [*found.refusals, *islice(dict.fromkeys(of_values), _MOST_REFUSALS)]
