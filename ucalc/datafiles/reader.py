"""The lines of a table, read one by one into the numbers of a column."""

import math
import re
from collections import deque
from itertools import islice
from operator import itemgetter

import numpy as np

from ucalc.datafiles.cells import OVERLOAD, DecimalMark, split_cell
from ucalc.datafiles.labels import Labels
from ucalc.datafiles.line_units import LineUnits
from ucalc.datafiles.sheet import Cells, cell_text, has_digit, is_blank, text_in
from ucalc.datafiles.summaries import LAST_LINES, NotedLine
from ucalc.datafiles.table import DataTable
from ucalc.diagnostics import BudgetError, error, quoted
from ucalc.statistics.arrays import Array
from ucalc.text import Text

_CHUNK = 4096
_MOST_REMARKS = 200  # Lines of text among the readings that are searched for a unit.


class ColumnReader:
    """Gives a value for each line that has something in the column. Lines that may be no readings are noted."""

    def __init__(
        self, table: DataTable, column: int, group: int | None, notation: DecimalMark, units: LineUnits
    ) -> None:
        self.table, self.column, self.group, self.notation, self.units = table, column, group, notation, units
        self.labels = Labels(table, column, group)
        is_cut = table.sheet.delimiter and (table.line >= 0 or len(self.labels.usual) > 1)
        self.width = len(table.heading or self.labels.usual) if is_cut else None
        self.count = 0
        self.lines: list[range] = []
        self.groups: dict[int, Text] = {}
        self.gaps: list[NotedLine] = []
        self.comments = 0  # Those that hold a number.
        self.remarks: dict[int, Cells] = {}
        self.labelled: list[NotedLine] = []
        self.tail: deque[NotedLine] = deque(maxlen=LAST_LINES)
        plain = (text_in(row, column).replace(",", ".") for row in table.sample()[:20])
        self.ungrouped = [float(text) for text in plain if re.fullmatch(r"-?[0-9]{2,3}(\.[0-9]+)?", text)]

    def quickly(self, rows: list[Cells]) -> Array | None:
        """Rows that hold nothing but plain numbers, converted at once. None sends them the careful way."""
        widths = set(map(len, rows))
        if self.group is not None or self.table.sheet.delimiter is None or len(widths) > 1:
            return None
        width = widths.pop()
        if max(self.column, self.units.beside or 0) >= width or not self.fits(rows[0]) or width > (self.width or width):
            return None
        if not self.labels.are_plain(rows):
            return None
        text = "\n".join(map(itemgetter(self.column), rows))
        if self.notation.mark == ",":
            text = "" if "." in text else text.replace(",", ".")
        try:
            values = np.array(text.split("\n"), dtype=np.float64)
        except ValueError:
            return None
        sound = "_" not in text and text.isascii() and len(values) == len(rows) and np.all(np.abs(values) < OVERLOAD)
        return self.units.all_next_to(values, rows) if sound else None

    def fits(self, row: Cells) -> bool:
        if not self.width:
            return True
        return not any(map(cell_text, row[self.width :])) and (
            self.table.sheet.delimiter != " " or len(row) >= self.width
        )

    def misfit(self, line: int, row: Cells) -> BudgetError:
        advice = "a decimal comma needs `;` or a tab between cells, and an empty cell needs its separator"
        other = "the heading has" if self.table.line >= 0 else "others have"
        message = f"this line has {len(row)} cells, but {other} {self.width}"
        return error("data-file", message, advice, self.table.sheet.cell(line, row, 0))

    def value(self, line: int, row: Cells) -> float:
        if not self.fits(row):
            raise self.misfit(line, row)
        sheet, number = self.table.sheet, row[self.column]
        if type(number) is not float or abs(number) >= OVERLOAD:
            text = sheet.cell(line, row, self.column)
            number, rest = split_cell(text, self.notation)
            is_grouped = re.match(r"[-+]?[0-9]{1,3} [0-9]{3}", text)
            if is_grouped and any(abs(number) > 100 * abs(each) > 0 for each in self.ungrouped):
                message = f"{quoted(text)} may be one number or two"
                raise error("ambiguous-number", message, "put one number in a cell", text)
            if rest.start < rest.end or self.units.unknown:
                return self.units.in_cell(number, rest, is_first=self.count == len(self.labelled))
            if self.units.is_in_cells and self.units.beside is None:
                self.units.bare = self.units.bare or text
        if self.units.beside is not None:
            return self.units.next_to(number, sheet.cell(line, row, self.units.beside))
        return float(number)

    def carefully(self, line: int, row: Cells) -> float | None:
        is_passed_over, is_empty = is_blank(row), not text_in(row, self.column)
        if (is_passed_over or is_empty) and len(self.remarks) < _MOST_REMARKS:
            self.remarks |= {line: row} if re.match(r"#|[^\W\d]", text_in(row, 0)) else {}
        if is_passed_over:
            self.comments += has_digit(text_in(row, self.column))
            return None
        is_labelled, noted = self.labels.label(row) is not None, NotedLine(self.count, line, row)
        if is_empty and (self.fits(row) or is_labelled):
            self.gaps += [] if self.labels.word(row) is not None else [noted]
            return None
        try:
            value = self.value(line, row)
        except BudgetError as fault:
            if not is_labelled:
                raise
            value, noted = math.nan, noted._replace(fault=fault)
        self.labelled += [noted] if is_labelled or self.labels.lacks_key(row) else []
        if self.group is not None:
            self.groups[line] = self.table.sheet.cell(line, row, self.group)
        self.tail.append(noted)
        self.took(range(line, line + 1))
        return value

    def took(self, lines: range) -> None:
        self.count += len(lines)
        if self.lines and self.lines[-1].stop == lines.start:
            lines = range(self.lines.pop().start, lines.stop)
        self.lines.append(lines)

    def read(self) -> Array:
        body, line, parts = self.table.body(), self.table.start, [np.empty(0)]
        while rows := list(islice(body, _CHUNK)):
            values = self.quickly(rows)
            if values is None:
                found = [self.carefully(line + offset, row) for offset, row in enumerate(rows)]
                values = np.array([value for value in found if value is not None])
            else:
                last = range(max(len(rows) - LAST_LINES, 0), len(rows))
                self.tail.extend(NotedLine(self.count + index, line + index, rows[index]) for index in last)
                self.took(range(line, line + len(rows)))
            parts.append(values)
            line += len(rows)
        return np.concatenate(parts)
