"""Hints at the unit of a column, and the choice among them: each is used or reported."""

import re
from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

from ucalc.datafiles import headings
from ucalc.diagnostics import Diagnostic, quoted, warning
from ucalc.text import Span, Text, whole
from ucalc.units.instruments import instrument_unit
from ucalc.units.parser import OwnUnits, find_common_unit, find_unit
from ucalc.units.unit import ONE, Unit

IN_HEADING = "in the heading"
_MEGA = 10**6
_NO_UNIT = ("", "-", "–", "1")


class Weight(IntEnum):
    """How sure it is that a hint names the column's unit."""

    PLAIN = 0  # It is the unit, and an input that has none takes it.
    LIKELY = 1  # It is used where it suits the input, and is a warning where it does not.
    POSSIBLE = 2  # It is used where it suits the input: the `A` of `Current A`, but not that of `Temp A`.
    FAINT = 3  # It is never used, and is a warning where it would have changed the numbers: `L_m`.
    CONTRARY = 4  # The same, even beside a hint that is used: a comment among the readings that names another unit.


class UnitHint(NamedTuple):
    """`unit` is None for text that looks like a unit and is not understood. `where` is a phrase for the reader."""

    unit: Unit | None
    weight: Weight
    where: str
    at: Span


def span_in(cell: Text, written: str) -> Span:
    start = cell.rfind(written)
    return Span(cell, start, start + len(written)) if start >= 0 else whole(cell)


def hint_in(cell: Text, written: str, weight: Weight, where: str, own: OwnUnits) -> list[UnitHint]:
    """The hint in a part of a cell, if it is a unit or looks like one. Only in a unit's own place is `min` a minute."""
    is_plain_unit = weight == Weight.PLAIN and find_common_unit(written, own)
    if written in _NO_UNIT or (headings.is_remark(written) and not is_plain_unit):
        return []
    if headings.is_level(written):  # It gives no input a unit, since the model may need a number: `10^(L/10)`.
        return [UnitHint(find_common_unit("dB"), max(weight, Weight.POSSIBLE), where, span_in(cell, written))]
    unit = instrument_unit(written, own)
    is_hint = unit or headings.looks_like_unit(written)
    return [UnitHint(unit, weight, where, span_in(cell, written))] if is_hint else []


def plain_unit(hints: Sequence[UnitHint]) -> Unit | None:
    """The unit that a file gives beyond doubt."""
    return next((hint.unit for hint in hints if hint.unit and hint.weight == Weight.PLAIN), None)


def as_degrees(unit: Unit, wanted: Unit | None) -> Unit:
    """Loggers write `C` and `F` for degrees, where a budget means coulombs and farads."""
    is_degrees = unit.symbol in ("C", "F") and wanted is not None and wanted.scale
    return (find_common_unit(f"°{unit}") or unit) if is_degrees else unit


def is_same(one: Unit, other: Unit) -> bool:
    return (one.dimension, one.factor, one.scale) == (other.dimension, other.factor, other.scale)


def _suits(hint: UnitHint, wanted: Unit) -> bool:
    """A quantity with no unit is suited by none: 85 % would become 0.85."""
    return hint.unit is not None and hint.unit.dimension == wanted.dimension and wanted is not ONE


def _may_be_milli(hint: UnitHint, wanted: Unit) -> bool:
    """Whether a unit in capitals, such as `MV`, is a million times too large for a quantity, or more."""
    is_capitals = re.fullmatch("M[A-Z]+", str(hint.at)) and hint.at.text.isascii()
    return bool(is_capitals and hint.unit and _suits(hint, wanted) and hint.unit.factor >= _MEGA * wanted.factor)


def _weighed_for(hint: UnitHint, wanted: Unit) -> UnitHint:
    """What a hint means for a quantity. For a length, `(min)` is a minimum. `(µM)` counts only where it suits."""
    if wanted is not ONE and hint.where == IN_HEADING and headings.is_level(str(hint.at)):
        return hint._replace(weight=Weight.PLAIN)
    rare = None if hint.unit else find_unit(str(hint.at))
    # `10^3 V` may say that the numbers are in thousands, or that they have been multiplied by a thousand.
    if rare and _suits(hint._replace(unit=rare), wanted) and (is_same(rare, wanted) or "10" not in rare.symbol):
        return hint._replace(unit=rare, weight=max(hint.weight, Weight.LIKELY))
    hint = hint._replace(unit=hint.unit and as_degrees(hint.unit, wanted))
    if hint.weight != Weight.PLAIN:
        return hint._replace(unit=None) if _may_be_milli(hint, wanted) else hint
    is_word = (
        hint.where == IN_HEADING and str(hint.at) in ("min", "in") and wanted is not ONE and not _suits(hint, wanted)
    )
    return hint._replace(weight=Weight.FAINT) if is_word else hint


def _is_usable(hint: UnitHint, wanted: Unit) -> bool:
    return hint.unit is not None and (
        hint.weight == Weight.PLAIN or (hint.weight < Weight.FAINT and _suits(hint, wanted))
    )


def _doubt(hint: UnitHint, chosen: Unit | None, name: str, wanted: Unit) -> Diagnostic | None:
    """The warning, if any, of a hint that is not followed."""
    if hint.at.text == name:  # A heading such as `L_m` is just the input's name.
        return None
    used = chosen or wanted
    taken = f"the numbers of {quoted(name)} are taken {'as they stand' if used is ONE else f'in {used}'}"
    advice = "if they are in another unit, write a known one at the end of the heading, as in `U (mV)`"
    if hint.unit is None:
        is_wanted = str(hint.at).casefold() == wanted.symbol.casefold()  # `mv` for an input in mV
        if (chosen is None and not is_wanted) or headings.is_factor(str(hint.at)):
            return warning("data-file", f"{quoted(hint.at)} is not a known unit, so {taken}", advice, hint.at)
    elif _suits(hint, wanted):
        if not is_same(hint.unit, used) and (chosen is None or hint.weight != Weight.FAINT):
            return warning("data-file", f"{quoted(hint.at)} {hint.where} may be the unit, but {taken}", advice, hint.at)
    elif chosen is None and hint.weight == Weight.LIKELY:
        meant = f"°{hint.unit}" if hint.unit.symbol in ("C", "F") else hint.unit
        advice = f"if they are in {meant}, give {quoted(name)} that unit"
        return warning(
            "data-file", f"{quoted(hint.at)} {hint.where} seems to be the unit, but {taken}", advice, hint.at
        )
    return None


def choose_unit(hints: Sequence[UnitHint], name: str, wanted: Unit) -> tuple[UnitHint | None, list[Diagnostic]]:
    """The hint that gives a column's unit, for a quantity in `wanted`, and warnings of those that are not followed."""
    hints = [_weighed_for(hint, wanted) for hint in hints]
    chosen = min((hint for hint in hints if _is_usable(hint, wanted)), key=lambda hint: hint.weight, default=None)
    doubts = (_doubt(hint, chosen.unit if chosen else None, name, wanted) for hint in hints)
    warnings = [each for each in doubts if each]
    if chosen and str(chosen.at) in ("MV", "MA") and _may_be_milli(chosen, wanted):
        message = f"{quoted(chosen.at)} is read as mega, but may be milli in capitals"
        warnings.append(warning("data-file", message, "for milli, write the heading with a small `m`", chosen.at))
    return chosen, warnings
