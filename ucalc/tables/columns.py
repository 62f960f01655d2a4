"""The columns of a table as numbers with their units, and as labels. Readings, series, fits and points read these."""

import re
import unicodedata
from collections.abc import Sequence

import numpy as np

from ucalc.diagnostics import Diagnostic, error, quoted, refusal
from ucalc.statistics.arrays import Array, Indices
from ucalc.tables.addresses import TableAddress
from ucalc.tables.cells import is_failed_reading, is_numeric
from ucalc.tables.grid import Flags, StoredNumber, factorised, text_in
from ucalc.tables.line_messages import LineMessages
from ucalc.tables.numbers import (
    POINT,
    DecimalMark,
    check_thousands,
    decimal_mark,
    marks_shown,
    not_a_number,
    plain_cell,
    read_numbers,
    split_cell,
)
from ucalc.tables.selection import lines_entry
from ucalc.tables.settling import leaving_out
from ucalc.tables.summaries import Fate, UnlikeLine, lines_with, unlike_lines
from ucalc.tables.suspects import Suspects
from ucalc.tables.table import DataTable
from ucalc.tables.unit_choice import ChosenUnit, UnitChooser, in_one_unit, line_units
from ucalc.tables.unit_hints import HintReader
from ucalc.text import ColumnSource, Place, Text
from ucalc.units.instruments import instrument_unit
from ucalc.units.parser import OwnUnits
from ucalc.units.unit import Unit

_MOST_TEXTS = 200  # So many unusual cells, or lines of text among the readings, are looked at one by one.


def _mark_of(table: DataTable, column: int, stated: str | None) -> DecimalMark:
    """As stated, as the column's own cells show, as other columns show, or by the custom of files with `;`."""
    own = [text_in(row, column) for row in table.head]
    found = decimal_mark(stated, marks_shown(own) or table.marks_shown)
    if not stated and not table.marks_shown:
        check_thousands(table.grid, table.lines[: len(own)], column)
    is_custom = found.mark is None and table.grid.delimiter == ";" and not any("." in text for text in own)
    return DecimalMark(",") if is_custom else found


class NumberColumn:
    """`values` are as they are written, one for each of the `lines`, and NaN for an empty cell."""

    def __init__(self, table: DataTable, column: int, address: TableAddress, own: OwnUnits) -> None:
        self.table, self.grid, self.column, self.address, self.own = table, table.grid, column, address, own
        self.mark = _mark_of(table, column, address.decimal)
        numbers = read_numbers(table.grid, table.lines, column, self.mark)
        self.lines, self.values = table.lines, numbers.values
        self.line_units = line_units(table, column, numbers, own)

    def unlike_lines(self, label: int | None) -> dict[int, UnlikeLine]:
        """A mean is known by its value also where the meter changed its range."""
        texts, codes = self.line_units.texts[:_MOST_TEXTS], self.line_units.codes
        units = {code: unit for code, text in enumerate(texts) if (unit := instrument_unit(text, self.own))}
        values = in_one_unit(self.values, units, codes, next(iter(units.values()), None))
        return unlike_lines(self.table, self.column, values, label)

    def keep(self, is_kept: Flags) -> None:
        if not is_kept.all():
            self.lines, self.values = self.lines[is_kept], self.values[is_kept]
            self.line_units = self.line_units.on(is_kept)

    def forget_units_in_cells(self) -> None:
        """For a column of statements, such as `2 mV` and `10 ppm of reading`, which its user reads as text."""
        if self.line_units.beside is None:
            self.line_units = self.line_units._replace(codes=np.zeros_like(self.line_units.codes))

    def _advice_on(self, faulty: Indices) -> str:
        """For the lines whose cells are no numbers."""
        entry = leaving_out(self.table, self.address, faulty, self.column)
        line, above = faulty[0], self.lines[self.lines < faulty[0]]
        if len(above) < 2 or self.grid.has_figure[line] or is_failed_reading(self.grid.text(line, self.column)):
            return f"correct the cell; or, if such a line is no reading, write `{entry}` beside `file`"
        first_table = lines_entry(above, above[:0], self.address.lines)
        return f"if another table begins here, write `{first_table}` beside `file`; if the readings go on, `{entry}`"

    def check(self) -> None:
        """Raise the fault of the first cell that holds something other than one number."""
        unread = self.lines[np.isnan(self.values)]
        faulty = unread[~self.grid.are_empty(unread, self.column)]
        if len(faulty):
            cell, advice = self.grid.cell(faulty[0], self.column), self._advice_on(faulty)
            split_cell(cell, self.mark, advice)  # It names the cause, where that is more than "no number".
            raise not_a_number(cell, advice)
        # Among numbers of two or three digits, `101 102` is two that lack their separator.
        sizes = np.abs(self.values)
        is_grouped = sizes > 100 * sizes[(sizes >= 10) & (sizes < 1000)].min(initial=np.inf)
        for line in self.lines[is_grouped][:_MOST_TEXTS].tolist():
            if re.match(r"[-+]?[0-9]{1,3} [0-9]{3}", cell := self.grid.cell(line, self.column)):
                message = f"{quoted(cell)} may be one number or two"
                raise error("ambiguous-number", message, "put one number in a cell", cell)

    def plain(self, line: int) -> Text:
        """A cell with a decimal point and no thousands separators."""
        is_stored = isinstance(self.grid.text(line, self.column), StoredNumber)
        return plain_cell(self.grid.cell(line, self.column), POINT if is_stored else self.mark)

    def chosen_unit(self, name: str, wanted: Unit, stated: Unit | None) -> ChosenUnit:
        """For the quantity `name`, which is in the unit `wanted`. `stated` is what `file_unit` says of this column."""
        table, is_filled = self.table, ~np.isnan(self.values)
        has_number = self.grid.has_figure.copy()
        has_number[self.lines[is_filled]] = True
        of_text = np.concatenate((table.comments, table.repeats, table.lines[~has_number[table.lines]]))
        chooser = UnitChooser(HintReader(table, self.column, wanted, self.own), self.address, name)
        others = [line for line in np.sort(of_text)[:_MOST_TEXTS].tolist() if self.grid.row(line) != table.heading]
        return chooser.choose(self.line_units if is_filled.all() else self.line_units.on(is_filled), stated, others)

    def values_in(self, chosen: ChosenUnit) -> Array:
        return in_one_unit(self.values, chosen.by_code, self.line_units.codes, chosen.hint and chosen.hint.unit)


def _unlike_in_any(columns: Sequence[NumberColumn], label: int | None) -> dict[int, UnlikeLine]:
    """A line that is a summary by one of its numbers, and a reading by another, is refused."""
    found = [(column, column.unlike_lines(label)) for column in columns]
    joined = {}
    for line in sorted({line for _, unlike in found for line in unlike}):
        position = np.searchsorted(columns[0].lines, line)
        fates = {unlike[line].fate for _, unlike in found if line in unlike}
        if any(line not in unlike and not np.isnan(column.values[position]) for column, unlike in found):
            fates.add(Fate.REFUSED)
        fate = next(fate for fate in (Fate.REFUSED, Fate.SUMMARY, Fate.REMARK) if fate in fates)
        joined[line] = UnlikeLine(fate, next(unlike[line].column for _, unlike in found if line in unlike))
    return joined


class Columns:
    """Some columns of a table, on the `lines` that are neither summaries nor remarks.

    `label` is the column that names points or occasions. The cells of the columns `with_text` need not be numbers.
    """

    def __init__(
        self,
        table: DataTable,
        address: TableAddress,
        columns: Sequence[int],
        own: OwnUnits,
        label: int | None,
        with_text: Sequence[int] = (),
    ) -> None:
        self.table, self.address = table, address
        self.columns = {column: NumberColumn(table, column, address, own) for column in columns}
        of_numbers = [each for column, each in self.columns.items() if column not in with_text]
        unlike = _unlike_in_any(of_numbers or list(self.columns.values()), label)
        self.summaries = lines_with(Fate.SUMMARY, unlike)
        is_kept = ~np.isin(table.lines, self.summaries + lines_with(Fate.REMARK, unlike))
        self.lines = table.lines[is_kept]
        for each in self.columns.values():
            each.keep(is_kept)
        for each in of_numbers:
            each.check()
        if all(table.grid.are_empty(self.lines, column).all() for column in columns):
            message = f"the column {quoted(table.heading_of(columns[0]) or columns[0] + 1)} contains no numbers"
            advice = "check the file, the column's name, and any `where` or `lines`"
            raise error("data-file", message, advice, Place(table.grid.name, table.layout.start))
        self.messages = self._messages(unlike, of_numbers, columns[0])

    def _messages(self, unlike: dict[int, UnlikeLine], of_numbers: list[NumberColumn], first: int) -> list[Diagnostic]:
        """A message about a whole line points at its cell in the column `first`."""
        lines, suspects = LineMessages(self.table, self.address), Suspects(self.table, self.address)
        used = self.lines[np.any([~np.isnan(each.values) for each in self.columns.values()], axis=0)]
        messages = [*lines.above_the_table(first), *lines.other_heading(first), *lines.titled_parts(first)]
        messages += [*lines.summaries(unlike, first), *lines.unlike(unlike, first), *lines.hidden(used)]
        messages += [*suspects.not_at_rest(used), *suspects.marked_as_failed(used)]
        for each in of_numbers:
            messages += suspects.signs_apart(self.lines, each.column)
            messages += suspects.failure_codes(self.lines, each.column, each.values)
        return messages

    def labels(self, column: int, lines: Indices, missing: str) -> tuple[list[str], Indices]:
        """The labels of some lines. One that stands on its first line only holds for the lines beneath."""
        grid = self.table.grid
        named = grid.filled_down(self.lines, column)[np.searchsorted(self.lines, lines)]
        if not grid.text(named[0], column):
            raise error("data-file", missing, "fill in the cell", grid.cell(lines[0], column))
        texts, codes = grid.labels(named, column)
        labels = [unicodedata.normalize("NFC", text) for text in texts]
        spellings: dict[str, str] = {}
        for code, label in enumerate(labels):
            # `1 mΩ` and `1 MΩ` are two.
            if spellings.setdefault(label.casefold(), label) != label and not is_numeric(label):
                message = f"{quoted(label)} and {quoted(spellings[label.casefold()])} may be one label or two"
                advice = "spell them alike if they are one; if they are two, add `allow: [data-file]`"
                self.messages.append(
                    refusal("data-file", message, advice, grid.cell(named[np.argmax(codes == code)], column))
                )
                break
        labels, positions = factorised([labels])
        return labels, positions[codes]

    def source(self, name: str | None, lines: Indices, gaps: int = 0) -> ColumnSource:
        """What a report says of a column whose numbers are on some lines."""
        table, grid = self.table, self.table.grid
        comments = table.comments[grid.has_figure[table.comments]]
        passed_over = {
            "empty cell": gaps,
            "line of a summary": len(self.summaries),
            "line of a repeated heading": len(table.repeats),
            "comment": len(comments),
            "other line": table.unwanted,
        }
        return ColumnSource(
            file=str(self.address.file),
            sheet=grid.title,
            column=name,
            first_line=grid.line_of(lines[0]) + 1,
            last_line=grid.line_of(lines[-1]) + 1,
            passed_over=tuple((what, count) for what, count in passed_over.items() if count),
            where=tuple(
                (str(each.column), tuple(map(str, each.cells)), each.is_negated) for each in self.address.where
            ),
        )
