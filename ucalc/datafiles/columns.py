"""One column of numbers from a data file."""

import re
from collections import deque
from collections.abc import Callable
from functools import partial
from itertools import islice
from operator import itemgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ucalc.datafiles.cells import OVERLOAD, cell_quantity, notation
from ucalc.datafiles.sheet import Cells, Sheet, cell_text
from ucalc.datafiles.table import (
    DataTable,
    TableAddress,
    columns_named,
    filled,
    first_heading,
    is_blank,
    is_numeric,
    no_column,
    open_table,
    table_under,
)
from ucalc.diagnostics import Diagnostic, error, listed, quoted, warning
from ucalc.sources.files import Files
from ucalc.text import Place, Span, Text, whole
from ucalc.units.parser import OwnUnits
from ucalc.units.unit import Unit, convert

_CHUNK = 4096
_LAST_LINES = 12  # A summary is looked for among so many lines at the end.
_SUMMARY = re.compile(
    r"(?i)(mean|average|avg|median|total|sum|summe|std\.? ?dev\w*|stdev|standard deviation|min(imum)?|max(imum)?"
    r"|count|mittelwert|standardabweichung|moyenne)\b.{0,20}"
)


class ColumnAddress(NamedTuple):
    """`column` may be left out where there is only one. `group` is the column that names each reading's occasion."""

    table: TableAddress
    column: Text | None
    group: Text | None


class ColumnData(NamedTuple):
    """`gaps` counts the empty cells' positions among the lines of the table; `groups` names each value's occasion.

    `written` finds a value as it was written, by its position.
    """

    values: NDArray[np.float64]
    unit: Unit | None
    gaps: tuple[int, ...]
    groups: list[str] | None
    warnings: tuple[Diagnostic, ...]
    written: Callable[[int], Span]


def _find_named(sheet: Sheet, head: list[Cells], name: str, own: OwnUnits) -> DataTable | None:
    """The table with such a column. A title may hold the name too, so numbers beneath it count for more."""
    found = []
    for line, row in enumerate(head):
        if len(row) > 1 or not sheet.delimiter:
            for column in columns_named(row, name)[:1]:
                table = table_under(sheet, head, line, own)
                if sheet.delimiter in (",", " ") and not any(len(each) > 1 for each in table.sample()):
                    continue  # The delimiter only cuts the heading of a single column, as in `U in mV`.
                below = next((r[column] for r in table.sample() if column < len(r) and cell_text(r[column])), "")
                if is_numeric(below):
                    return table
                found.append(table)
    return found[-1] if found else None


def _find_lone(sheet: Sheet, head: list[Cells], own: OwnUnits) -> DataTable | None:
    """The table of a file with one column."""
    table = table_under(sheet, head, first_heading(head), own)
    rows = table.sample()
    used = {column for row in rows for column, cell in enumerate(row) if cell_text(cell)}
    if (
        len(used) != 1
        or (sheet.delimiter == " " and len(table.heading) > 1)
        or not any(is_numeric(cell) for row in rows for cell in row)
    ):
        return None
    if sheet.delimiter == "":
        # Whole lines are cells only where no heading speaks of columns: `1,5` is a number, `1,5` under `n,V` is not.
        lines = [cell_text(row[0]) for row in rows]
        has_comma = "," in "".join(table.heading) and any("," in line for line in lines)
        if has_comma or any(re.search(r"[;|\t]|[0-9]\s+[-+.0-9]|,.*[,.]", line) for line in lines):
            return None
    return table


def _table(address: ColumnAddress, files: Files, own: OwnUnits) -> tuple[DataTable, int]:
    name, file = address.column, address.table.file
    find = partial(_find_named, name=name, own=own) if name else partial(_find_lone, own=own)
    table = open_table(address.table, files, find)
    if isinstance(table, DataTable):
        first = next((row for row in table.sample()), [])
        return table, table.column(name) if name else next(i for i, cell in enumerate(first) if cell_text(cell))
    headings = [head[line] for _, head in table if (line := first_heading(head)) >= 0]
    heading = next((row for row in headings if filled(row) > 1), headings[0] if headings else [])
    if name:
        raise no_column(name, file, heading)
    advice = f"name one with `column`: {listed(filter(None, map(cell_text, heading)), 'or')}"
    if filled(heading) < 2:
        advice = "give the file one column of numbers, or headings and a `column`"
    raise error("data-file", f"{quoted(file)} does not hold a single column of numbers", advice, file)


class _ColumnReader:
    def __init__(self, table: DataTable, column: int, address: ColumnAddress, own: OwnUnits) -> None:
        self.table, self.column, self.own = table, column, own
        self.notation = notation(table, column, address.table.decimal)
        self.unit = table.unit(column, own, address.column)
        self.group = table.column(address.group) if address.group else None
        self.width = len(table.heading) if table.sheet.delimiter and table.line >= 0 else None
        self.groups: list[str] = []
        self.gaps: list[tuple[int, Text]] = []
        self.count = 0
        plain = (cell_text(row[column]).replace(",", ".") for row in table.sample()[:20] if column < len(row))
        self.ungrouped = [float(text) for text in plain if re.fullmatch(r"-?[0-9]{2,3}(\.[0-9]+)?", text)]

    def quickly(self, rows: list[Cells]) -> NDArray[np.float64] | None:
        """Rows that hold nothing but plain numbers, converted at once. None sends them the careful way."""
        widths = set(map(len, rows))
        if self.group is not None or self.table.sheet.delimiter is None or len(widths) > 1:
            return None
        if self.column >= (width := widths.pop()) or width != (self.width or width):
            return None
        if self.column and "#" in "".join(map(itemgetter(0), rows)):
            return None
        text = "\n".join(map(itemgetter(self.column), rows))
        if self.notation.mark == ",":
            text = "" if "." in text else text.replace(",", ".")
        try:
            values = np.array(text.split("\n"), dtype=np.float64)
        except ValueError:
            return None
        sound = "_" not in text and text.isascii() and len(values) == len(rows) and np.all(np.abs(values) < OVERLOAD)
        return values if sound else None

    def carefully(self, line: int, row: Cells) -> float | None:
        sheet, cell = self.table.sheet, row[self.column] if self.column < len(row) else ""
        if is_blank(row):
            return None
        if self.width and (
            any(map(cell_text, row[self.width :])) or (sheet.delimiter == " " and len(row) < self.width)
        ):
            advice = "a decimal comma needs `;` or a tab between cells, and an empty cell needs its separator"
            message = f"this line has {len(row)} cells, but the heading has {self.width}"
            raise error("data-file", message, advice, sheet.cell(line, row, 0))
        if not cell_text(cell):
            self.gaps.append((self.count + len(self.gaps), sheet.cell(line, row, self.column)))
            return None
        if self.group is not None:
            self.add_group(sheet.cell(line, row, self.group))
        self.count += 1
        if type(cell) is float and abs(cell) < OVERLOAD:
            return cell
        text = sheet.cell(line, row, self.column)
        number, unit, _ = cell_quantity(text, self.notation, self.own)
        if re.match(r"[-+]?[0-9]{1,3} [0-9]{3}", text) and any(
            abs(number) > 100 * abs(each) > 0 for each in self.ungrouped
        ):
            raise error(
                "ambiguous-number", f"{quoted(text)} may be one number or two", "put one number in a cell", text
            )
        if unit is not None and self.unit is None and self.count == 1:
            self.unit = unit
        if unit is not None and (
            self.unit is None or (unit.dimension, unit.scale) != (self.unit.dimension, self.unit.scale)
        ):
            message = f"{quoted(text)} is not in the unit of the cells above it"
            raise error("data-file", message, "give the column one unit, in its heading", text)
        return convert(number, unit, self.unit) if unit and self.unit else number

    def add_group(self, cell: Text) -> None:
        """An occasion that is named on its first line only holds for the lines beneath."""
        if not cell and not self.groups:
            raise error("data-file", "this reading has no occasion", "fill in the cell", cell)
        self.groups.append(str(cell) or self.groups[-1])

    def read(self) -> NDArray[np.float64]:
        body, line, parts = self.table.body(), self.table.start, [np.empty(0)]
        last: deque[tuple[int, Cells]] = deque(maxlen=_LAST_LINES)
        while rows := list(islice(body, _CHUNK)):
            values = self.quickly(rows)
            if values is None:
                found = [self.carefully(line + offset, row) for offset, row in enumerate(rows)]
                values = np.array([value for value in found if value is not None])
            else:
                self.count += len(values)
            parts.append(values)
            line += len(rows)
            tail = rows[-_LAST_LINES:]
            last.extend(enumerate(tail, line - len(tail)))
        for number, row in last:
            self.refuse_summary(number, row)
        values = np.concatenate(parts)
        self.refuse_mean(list(last), values)
        return values

    def refuse_mean(self, last: list[tuple[int, Cells]], values: NDArray[np.float64]) -> None:
        """An unlabelled average is a last number that stands apart and is the mean of the others."""
        read = [
            i
            for i, (_, row) in enumerate(last)
            if not is_blank(row) and self.column < len(row) and cell_text(row[self.column])
        ]
        if len(read) < 3:
            return
        line, row = last[read[-1]]
        apart = read[-1] - read[-2] > read[-2] - read[-3] or filled(row) < min(filled(last[i][1]) for i in read[:-1])
        if apart and abs(values[-1] - values[:-1].mean()) <= 0.1 * values[:-1].std() > 0:
            message = "this last number stands apart and is the mean of those above it"
            advice = "delete it if it is their average; if it is a reading, write its line like the others"
            raise error("data-file", message, advice, self.table.sheet.cell(line, row, self.column))

    def refuse_summary(self, line: int, row: Cells) -> None:
        """A line of statistics under the table would pass for a reading."""
        first = next(iter(self.table.sample()), [])
        for column, cell in enumerate(row if self.column < len(row) and cell_text(row[self.column]) else []):
            label = cell_text(cell)
            if _SUMMARY.fullmatch(label) and not (column < len(first) and _SUMMARY.fullmatch(cell_text(first[column]))):
                at = self.table.sheet.cell(line, row, column)
                raise error("data-file", f"the line {quoted(label)} is a summary, not a reading", "delete it", at)


def _cell_of(table: DataTable, column: int, position: int) -> Span:
    """Only a message needs a value's place, so the table is read again for it."""
    lines = enumerate(table.body(), table.start)
    read = ((line, row) for line, row in lines if not is_blank(row) and column < len(row) and cell_text(row[column]))
    return whole(table.sheet.cell(*next(islice(read, position, None)), column))


def read_column(address: ColumnAddress, files: Files, own: OwnUnits) -> ColumnData:
    table, column = _table(address, files, own)
    reader = _ColumnReader(table, column, address, own)
    values = reader.read()
    if not len(values):
        message = f"the column {quoted(address.column)} holds no numbers"
        raise error("data-file", message, "check the file and the column's name", Place(table.sheet.name, table.start))
    # Empty cells after the last number only mean that this column is shorter than another.
    gaps = [gap for index, gap in enumerate(reader.gaps) if gap[0] - index < len(values)]
    warnings = []
    if gaps:
        what = "an empty cell, which is" if len(gaps) == 1 else f"{len(gaps)} empty cells, which are"
        message = f"the column {quoted(address.column)} has {what} left out"
        warnings.append(warning("data-file", message, "fill in the reading, or delete the line", gaps[0][1]))
    groups = reader.groups if address.group else None
    return ColumnData(
        values=values,
        unit=reader.unit,
        gaps=tuple(position for position, _ in gaps),
        groups=groups,
        warnings=tuple(warnings),
        written=partial(_cell_of, table, column),
    )
