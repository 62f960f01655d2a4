"""The unit of each number of a column. Every hint that would change the numbers is used or refused."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ucalc.diagnostics import Diagnostic, Meaning, error, listed, quoted, refusal
from ucalc.statistics.arrays import Array, Indices
from ucalc.tables import headings
from ucalc.tables.addresses import TableAddress, file_unit_entry
from ucalc.tables.cells import is_failed_reading
from ucalc.tables.grid import Flags, Grid
from ucalc.tables.numbers import Numbers, not_a_number
from ucalc.tables.settling import adding
from ucalc.tables.table import DataTable
from ucalc.tables.unit_columns import UnitColumn, unit_column
from ucalc.tables.unit_hints import IN_HEADING, HintReader, UnitHint, is_same, suits
from ucalc.text import Located, Text, whole
from ucalc.units.catalogue import other_cases
from ucalc.units.levels import are_unlike
from ucalc.units.parser import OwnUnits, find_unit
from ucalc.units.unit import ONE, Unit, convert

_MOST_UNITS = 100
_IN_CELLS, _STATED = "in the cells", "by `file_unit`"


class LineUnits(NamedTuple):
    """The text that may be the unit of each line, which is `texts[code]`. The first of the `texts` is empty.

    It stands in the `column` of the grid, on the line that `lines` gives. `beside` is None for the number's own cell.
    """

    texts: list[str]
    codes: Indices
    lines: Indices
    column: int
    beside: UnitColumn | None = None

    def first_cells(self, grid: Grid) -> dict[int, Text]:
        """For each code but 0, the first cell that has it, in the order of the file."""
        used = np.flatnonzero(np.bincount(self.codes)[1:])[:_MOST_UNITS] + 1
        firsts = sorted(int(np.argmax(self.codes == code)) for code in used)
        return {int(self.codes[first]): grid.cell(self.lines[first], self.column) for first in firsts}

    def on(self, is_kept: Flags) -> "LineUnits":
        return self._replace(codes=self.codes[is_kept], lines=self.lines[is_kept])


def line_units(table: DataTable, column: int, numbers: Numbers, own: OwnUnits) -> LineUnits:
    """The texts after the numbers, or else those beside them, where an empty cell stands for the one above it."""
    beside = None if numbers.codes.any() else unit_column(table, column, own)
    if beside is None:
        return LineUnits(numbers.suffixes, numbers.codes, table.lines, column)
    lines = table.grid.filled_down(table.lines, beside.column)
    texts, codes = table.grid.labels(lines, beside.column)
    codes = np.where(table.grid.are_empty(lines, beside.column), 0, codes + 1)
    return LineUnits(["", *texts], codes, lines, beside.column, beside)


def in_one_unit(values: Array, units: Mapping[int, Unit], codes: Indices, target: Unit | None) -> Array:
    """Values that are in `units[code]`. Those in another range of the unit `target` are converted to that."""
    converted = values.copy() if units else values
    for code, unit in units.items():
        if target and unit is not target and unit.dimension == target.dimension:
            converted[codes == code] = convert(values[codes == code], unit, target)
    return converted


class ChosenUnit(NamedTuple):
    """`hint` gives the unit of the column, if it has one. `by_code` has those of the lines that have their own."""

    hint: UnitHint | None
    by_code: dict[int, Unit]
    refusals: list[Diagnostic]


def _check_alike(hint: UnitHint, first: UnitHint) -> None:
    """The units of a column's lines are of one kind. Text that is not understood passes only if all lines have it."""
    cell, text = hint.at.text, str(hint.at)
    if hint.unit is None:
        if hint is first and headings.looks_like_unit(text) and not is_failed_reading(text):
            return
        advice = "correct the cell, or leave out its line with `lines` if it is not a reading"
        if hint.where == _IN_CELLS:
            raise not_a_number(cell, advice)
        raise error("data-file", f"{quoted(cell)} is not a unit, as the other cells here are", advice, cell)
    if first.unit and hint.unit.scale and first.unit.scale not in ("", hint.unit.scale):
        message = f"this reading is in {hint.unit}, and those above it are in {first.unit}"
        raise error("temperature-scale", message, "export all readings on one scale", hint.at)
    if first.unit is None or hint.unit.dimension != first.unit.dimension or are_unlike(hint.unit, first.unit):
        message = f"{quoted(cell)} is not in the unit of the cells above it"
        raise error("data-file", message, "keep one quantity in a column, or choose its lines with `where`", cell)


class UnitChooser:
    """For the quantity `name`, whose `reader` reads the hints."""

    def __init__(self, reader: HintReader, address: TableAddress, name: str) -> None:
        self.reader, self.address, self.name = reader, address, name
        self.wanted, self.grid = reader.wanted, reader.grid

    def _asking(self, message: str, at: Located, units: Sequence[Unit]) -> Diagnostic:
        """A refusal that the budget settles by saying which of some units the numbers are in."""
        entries = {
            f"if they are in {unit}" if unit is not ONE else "if they have none": file_unit_entry(unit)
            for unit in units
        }
        choices = "; ".join(f"{condition}, `{entry}`" for condition, entry in entries.items())
        choices += "" if len(units) > 1 else "; if not, their unit in its place"
        advice = f"give the unit of the numbers beside `file`: {choices}{self.grid.encoding_advice()}"
        meanings = [Meaning(condition, adding(self.address, entry)) for condition, entry in entries.items()]
        return refusal("data-file", message, advice, at, *(meanings if len(units) > 1 else ()))

    def _not_understood(self, hint: UnitHint, used: Unit) -> Diagnostic:
        """`MV` and `mv` may have lost their letter case."""
        text = str(hint.at).replace(" ", "")
        spellings = other_cases(text) + ([text] if text.isalpha() else [])
        units = list(dict.fromkeys(unit for unit in map(find_unit, spellings) if unit and suits(unit, used)))
        what = f"may be {listed(units, 'or')}" if units else "is not a known unit"
        asked = self._asking(f"{quoted(hint.at)} {hint.where} {what}", hint.at, units or [used])
        if units and find_unit(text):  # Under `allow`, `MV` would be taken as no unit, which is not what is written.
            raise error(asked.code, asked.message, asked.help, hint.at)
        return asked

    def _refusal(self, hint: UnitHint, chosen: UnitHint | None) -> Diagnostic | None:
        """For a hint that is not followed, if it would change the numbers."""
        text, used = str(hint.at), (chosen and chosen.unit) or self.wanted
        if hint.unit is None:
            may_be_spoilt = self.grid.code_page is not None and not text.isascii()
            is_open = not chosen and (used is not ONE or may_be_spoilt) and text.casefold() != used.symbol.casefold()
            if is_open or headings.is_factor(text):
                return self._not_understood(hint, used)
        elif is_same(hint.unit, used):
            return None
        elif chosen and hint.is_sure:
            message = f"{quoted(text)} {hint.where} contradicts the unit {used} {chosen.where}"
            return refusal("data-file", message, "correct the one that is wrong", hint.at)
        elif not chosen and suits(hint.unit, used):
            message = (
                f"{quoted(text)} {hint.where} may be the unit of the numbers, and {quoted(self.name)} is in {used}"
            )
            return self._asking(message, hint.at, [hint.unit, used])
        return None

    def _bare_refusals(self, lines: LineUnits, units: list[Unit]) -> list[Diagnostic]:
        """A number with no unit among others may be in any of theirs, or in that of the quantity. 0.5 may be 50 %."""
        units = list(dict.fromkeys([*units, self.wanted] if suits(units[0], self.wanted) else units))
        if lines.codes.all() or (all(is_same(unit, units[0]) for unit in units) and units[0].symbol != "%"):
            return []
        cell = self.grid.cell(lines.lines[np.argmin(lines.codes)], self.reader.column)
        return [self._asking(f"{quoted(cell)} has no unit, as other numbers of this column have", cell, units)]

    def _of_column(self, stated: Unit | None, has_own_units: bool) -> list[UnitHint]:
        """A heading such as `L_m` may be just the name. `file_unit` settles all but a sure unit of its own kind."""
        hints = [hint for hint in self.reader.in_heading_and_beneath() if hint.is_sure or hint.at.text != self.name]
        # Beside any other unit, a heading such as `Volt_Avg` names the quantity.
        others = [hint for hint in hints if hint.where != IN_HEADING or hint.at.start or not str(hint.at).isalpha()]
        if stated:
            others = [hint for hint in others if hint.is_sure and suits(hint.unit, stated)]
            return [UnitHint(stated, True, _STATED, whole(self.address.file)), *others]
        return others if has_own_units or any(hint.is_sure for hint in others) else hints

    def _changing_refusals(self, on_lines: dict[int, UnitHint]) -> list[Diagnostic]:
        """For a column of units that may belong to other readings. If it has several, no one unit can be stated."""
        hints = [hint for hint in on_lines.values() if suits(hint.unit, self.wanted)]
        if len({hint.unit.factor for hint in hints if hint.unit}) < 2:
            return []
        message = f"the unit changes in this column, which may hold for {quoted(self.name)} or only for other readings"
        advice = "if it holds for all, move it before them; if not, write the unit of each other column in its heading"
        return [refusal("data-file", message, advice, hints[1].at)]

    def _by_line(self, on_lines: dict[int, UnitHint], lines: LineUnits, hints: list[UnitHint]) -> ChosenUnit:
        """The unit of the heading holds for the lines that have none, and the others are converted to it."""
        headed = next((hint for hint in hints if hint.is_sure), None)
        first = next(iter(on_lines.values()))
        first = headed if headed and first.unit else first
        for hint in on_lines.values():
            _check_alike(hint, first)
        by_code = {code: hint.unit for code, hint in on_lines.items() if hint.unit}
        chosen = first if first.unit else headed
        refusals = list(filter(None, (self._refusal(hint, chosen) for hint in (first, *hints))))
        if first.unit and not headed:
            refusals += self._bare_refusals(lines, list(by_code.values()))
        if first.unit and any(unit.factor != first.unit.factor for unit in by_code.values()):
            chosen = first._replace(where=f"{first.where}, with other ranges converted")
        return ChosenUnit(chosen, by_code, refusals[:1])

    def choose(self, lines: LineUnits, stated: Unit | None, lines_of_text: Iterable[int]) -> ChosenUnit:
        """`stated` is the budget's `file_unit`. `lines_of_text` are the comments and remarks among the readings."""
        beside, cells = lines.beside, lines.first_cells(self.grid)
        where = "beside the readings" if beside else _IN_CELLS
        is_sure = not beside or (beside.is_sure and (beside.is_labelled or self.reader.has_unit or len(cells) > 1))
        on_lines = {
            code: self.reader.unit_hint(cell, lines.texts[code], where, is_sure) for code, cell in cells.items()
        }
        hints = self._of_column(stated, is_sure and any(hint.unit for hint in on_lines.values()))
        is_headed = any(hint.is_sure and hint.where != _STATED for hint in hints)
        if beside and is_headed and abs(beside.column - self.reader.column) > 1:
            on_lines = {}  # They are those of other readings.
        if on_lines and is_sure and not (beside and is_headed):
            return self._by_line(on_lines, lines, hints)
        if stated is None and self.reader.has_unit:
            hints += [*(hint for hint in on_lines.values() if hint.unit), *self.reader.around()]
            # A unit among the readings may hold only for those beneath it, so it can do no more than contradict.
            has_unit = any(hint.is_sure for hint in hints)
            hints += [hint._replace(is_sure=hint.is_sure and has_unit) for hint in self.reader.on_lines(lines_of_text)]
        chosen = next((hint for hint in hints if hint.is_sure), None)
        refusals = [] if is_headed else self._changing_refusals(on_lines)
        refusals += filter(None, (self._refusal(hint, chosen) for hint in hints))
        return ChosenUnit(chosen, {}, refusals[:1])
