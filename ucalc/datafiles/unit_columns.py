"""Columns that hold the unit of the reading next to them, which a meter changes with its range."""

import re
from typing import NamedTuple

from ucalc.datafiles import headings
from ucalc.datafiles.sheet import Cells, is_blank, is_counting, is_numeric, text_in
from ucalc.datafiles.table import DataTable
from ucalc.datafiles.unit_headings import NAMES_UNITS, UNIT_LABEL, hints_around
from ucalc.datafiles.unit_hints import UnitHint, Weight, hint_in, plain_unit
from ucalc.units.instruments import instrument_unit
from ucalc.units.parser import OwnUnits

_MOST_UNITS = 20
_NAMES_A_FUNCTION = re.compile("(?i)fun[ck]|mode|type|range|dim|suffix")


class ColumnUnits(NamedTuple):
    """`beside` is the column that gives each reading its unit. The first of the `hints` is then its first cell."""

    hints: list[UnitHint]
    beside: int | None


def _holds_units(table: DataTable, column: int, is_left: bool, own: OwnUnits) -> bool:
    """Whether a column is headed `Unit`, or holds nothing but units. A status or a verdict is a letter too."""
    heading, first = headings.tidy_heading(text_in(table.heading, column)), table.first_in(column)
    if not first or (is_numeric(first) and not first.startswith("1/")):
        return False
    if UNIT_LABEL.fullmatch(heading) or (NAMES_UNITS.search(heading) and instrument_unit(first, own)):
        # Units under test are lettered too.
        return not (is_left and "B" in {text_in(row, column) for row in table.sample()})
    texts = {
        text_in(row, column)
        for row in table.sample()[:_MOST_UNITS]
        if is_numeric(text_in(row, column + (1 if is_left else -1)))
    } - {""}
    letters = "V" if is_left or heading else "VAgKCFsmNWΩ%"
    are_units = (instrument_unit(text, own) and (len(text) > 1 or text in letters) for text in texts)
    return bool(texts) and all(are_units) and not any(map(headings.is_remark, texts))


def _holds_readings(table: DataTable, column: int) -> bool:
    """Whether a column holds numbers that are not the times or the numbers of the lines."""
    texts = [text for row in table.sample()[:20] if is_numeric(text := text_in(row, column))]
    if (
        not texts
        or re.search("[0-9][:/][0-9]", texts[0])
        or re.match("(?i)time|zeit|index", text_in(table.heading, column))
    ):
        return False
    return not is_counting(texts)


def _weight(table: DataTable, column: int) -> Weight:
    """A short text under another heading may only look like a unit: `V` under `Orientation`."""
    heading, texts = text_in(table.heading, column), {text_in(row, column) for row in table.sample()}
    is_for_units = not heading or NAMES_UNITS.search(heading) or _NAMES_A_FUNCTION.search(heading)
    return Weight.LIKELY if is_for_units or max(map(len, texts)) > 2 else Weight.FAINT


def _far_unit_columns(table: DataTable, column: int, own: OwnUnits) -> list[tuple[int, Weight]]:
    """The only column `Unit` of a table, where it lies further off. Next to other readings it may be theirs alone."""
    named = [index for index in range(len(table.heading)) if UNIT_LABEL.fullmatch(text_in(table.heading, index))]
    if len(named) != 1 or named == [column] or not instrument_unit(table.first_in(named[0]), own):
        return []
    others = (index for index in range(len(table.heading)) if index != column)
    is_sure = table.first_in(named[0]) != "A"  # That may be the first unit under test.
    is_alone = not any(_holds_readings(table, each) for each in others)
    return [(named[0], Weight.LIKELY if is_sure and is_alone else Weight.FAINT)]


def _unit_columns(table: DataTable, column: int, own: OwnUnits) -> list[tuple[int, Weight]]:
    """The columns on either side that hold units, the likelier first. One that follows a reading serves that."""
    right = []
    if _holds_units(table, column + 1, False, own):
        is_headed = text_in(table.heading, column + 1).lower() in ("unit", "units", "einheit")
        right = [(column + 1, Weight.PLAIN if is_headed else _weight(table, column + 1))]
    if not _holds_units(table, column - 1, True, own):
        return right or _far_unit_columns(table, column, own)
    leftmost = column - 1
    while _holds_units(table, leftmost - 2, True, own):
        leftmost -= 2
    if _holds_readings(table, leftmost - 1):
        return right or [(column - 1, Weight.FAINT)]
    return (
        right
        if right and not _holds_readings(table, column + 2)
        else [(column - 1, _weight(table, column - 1)), *right]
    )


def _hints_beside(table: DataTable, column: int, weight: Weight, own: OwnUnits, most: int) -> list[UnitHint]:
    """A hint for each of the first different texts in a column of units."""
    first: dict[str, tuple[int, Cells]] = {}
    for line, row in enumerate(table.body(), table.start):
        if column < len(row) and row[column] not in first and text_in(row, column) and not is_blank(row):
            first[row[column]] = (line, row)
            if len(first) == most:
                break
    cells = [table.sheet.cell(line, row, column) for line, row in first.values()]
    return [hint for cell in cells for hint in hint_in(cell, cell, weight, "beside the readings", own)]


def _shown_by_format(table: DataTable, column: int, own: OwnUnits) -> list[UnitHint]:
    """A spreadsheet can show a unit after a number that holds none, by a format such as `0.000 "mV"`."""
    shown = [(line, text) for (index, text), line in table.sheet.suffixes if index == column and line >= table.start]
    cells = [table.sheet.cell(line, [""] * column + [text], column) for line, text in shown]
    return [hint for cell in cells for hint in hint_in(cell, cell, Weight.LIKELY, "in the cells' format", own)]


def column_units(table: DataTable, column: int, asked: str | None, own: OwnUnits) -> ColumnUnits:
    """All the hints at the unit of a column, apart from those in its own cells."""
    hints, columns = hints_around(table, column, asked, own), _unit_columns(table, column, own)
    hints += _shown_by_format(table, column, own)
    beside = None
    if columns and plain_unit(hints) is None:
        first = _hints_beside(table, *columns[0], own, most=1)
        if first and first[0].unit and first[0].weight != Weight.FAINT:
            hints, beside = first + hints, columns.pop(0)[0]
        else:  # A unit further down does not hold for the readings above it.
            columns = [(other, Weight.FAINT) for other, _ in columns]
    for other, weight in columns:
        hints += _hints_beside(table, other, max(weight, Weight.LIKELY), own, _MOST_UNITS)
    return ColumnUnits(hints, beside)
