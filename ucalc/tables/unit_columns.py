"""Columns that hold the unit of the reading next to them, which a meter changes with its range."""

import re
from typing import NamedTuple

from ucalc.tables import headings
from ucalc.tables.cells import is_counting, is_numeric
from ucalc.tables.grid import text_in
from ucalc.tables.table import DataTable
from ucalc.units.instruments import instrument_unit
from ucalc.units.parser import OwnUnits

_NAMES_A_FUNCTION = re.compile("(?i)fun[ck]|mode|type|range|dim|suffix")


class UnitColumn(NamedTuple):
    """It `is_sure` to belong to the readings, and `is_labelled` if it follows them under the heading `Unit`."""

    column: int
    is_sure: bool
    is_labelled: bool = False


def _holds_units(table: DataTable, column: int, is_left: bool, own: OwnUnits) -> bool:
    """A status or a verdict is a letter too, and so are the units under test `A` and `B`."""
    heading, first = table.heading_of(column), table.first_in(column)
    if not first or is_numeric(first):
        return False
    if headings.NAMES_UNITS.search(heading) and not is_left:
        is_label = headings.UNIT_LABEL.fullmatch(heading) and headings.looks_like_unit(first)
        return bool(instrument_unit(first, own) or is_label)
    beside = column + 1 if is_left else column - 1
    texts = {
        text_in(row, column)
        for row in table.sample
        if is_numeric(text_in(row, beside)) or (is_left and headings.NAMES_UNITS.search(heading))
    } - {""}
    letters = "VAgKCFsmNWΩ%" if headings.NAMES_UNITS.search(heading) or not (is_left or heading) else "V"
    are_units = (instrument_unit(text, own) and (len(text) > 1 or text in letters) for text in texts)
    return bool(texts) and all(are_units) and not any(map(headings.is_remark, texts))


def _holds_readings(table: DataTable, column: int) -> bool:
    """Whether a column holds numbers that are not the times or the numbers of the lines."""
    texts = [text for row in table.sample if is_numeric(text := text_in(row, column))]
    return bool(texts) and not is_counting(texts) and not re.match("(?i)time|zeit|index", table.heading_of(column))


def _is_meant_for_units(table: DataTable, column: int) -> bool:
    """A short text under another heading may only look like a unit: `V` under `Orientation`."""
    heading = table.heading_of(column)
    is_named = not heading or headings.NAMES_UNITS.search(heading) or _NAMES_A_FUNCTION.search(heading)
    return bool(is_named) or any(len(text_in(row, column)) > 2 for row in table.sample)


def unit_column(table: DataTable, column: int, own: OwnUnits) -> UnitColumn | None:
    """Units follow their readings, unless the first column of units has no readings before it."""
    leftmost = column + 1
    while _holds_units(table, leftmost - 2, True, own):
        leftmost -= 2
    has_right = _holds_units(table, column + 1, False, own)
    come_first = leftmost < column and not _holds_readings(table, leftmost - 1)
    if has_right and not (come_first and _holds_readings(table, column + 2)):
        is_labelled = headings.UNIT_LABEL.fullmatch(table.heading_of(column + 1)) is not None
        return UnitColumn(column + 1, _is_meant_for_units(table, column + 1), is_labelled)
    if leftmost < column:
        return UnitColumn(column - 1, come_first and _is_meant_for_units(table, column - 1))
    # The only column `Unit` of a table may lie further off. After other readings it may be theirs alone.
    others = [each for each in range(len(table.heading)) if each != column]
    labelled = [each for each in others if headings.UNIT_LABEL.fullmatch(table.heading_of(each))]
    if len(labelled) == 1 and _holds_units(table, labelled[0], True, own):
        owners = others if labelled[0] > column else range(labelled[0])
        return UnitColumn(labelled[0], not any(_holds_readings(table, each) for each in owners))
    return None
