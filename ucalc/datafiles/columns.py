"""One column of numbers from a data file, with an account of every line that is not among them."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from ucalc.datafiles import line_warnings
from ucalc.datafiles.addresses import ColumnAddress
from ucalc.datafiles.cells import notation
from ucalc.datafiles.headings import tidy_heading
from ucalc.datafiles.layouts import FoundColumn, find_column
from ucalc.datafiles.line_units import LineUnits
from ucalc.datafiles.reader import ColumnReader
from ucalc.datafiles.repeats import repeated_lines
from ucalc.datafiles.summaries import find_summaries, without
from ucalc.datafiles.table import DataTable
from ucalc.datafiles.unit_columns import column_units
from ucalc.datafiles.unit_headings import hints_among
from ucalc.datafiles.unit_hints import UnitHint, plain_unit
from ucalc.diagnostics import BudgetError, Diagnostic, error, quoted
from ucalc.sources.files import Files
from ucalc.statistics.arrays import Array
from ucalc.text import ColumnSource, Place, Span, Text, whole
from ucalc.units.parser import OwnUnits
from ucalc.units.unit import Unit


class ColumnData(NamedTuple):
    """`gaps` counts the empty cells' positions among the lines of the table; `groups` names each value's occasion.

    Where the readings had several units, `values` are in that of the first of the `hints`.
    `written` finds a value as it was written, by its position.
    """

    values: Array
    hints: tuple[UnitHint, ...]
    gaps: tuple[int, ...]
    groups: list[str] | None
    warnings: tuple[Diagnostic, ...]
    written: Callable[[int], Span]
    source: ColumnSource

    @property
    def unit(self) -> Unit | None:
        return plain_unit(self.hints)


def _reader(table: DataTable, column: int, address: ColumnAddress, own: OwnUnits) -> ColumnReader:
    units = LineUnits(column_units(table, column, address.column, own), own)
    group = table.column(address.group) if address.group else None
    return ColumnReader(table, column, group, notation(table, column, address.table.decimal), units)


def _read(found: FoundColumn, address: ColumnAddress, own: OwnUnits) -> tuple[ColumnReader, Array]:
    """A heading that comes back is no number. Only then is the table searched for such lines, and read again."""
    table, refusal = found.table, None
    reader = _reader(table, found.column, address, own)
    try:
        values = reader.read()
        if not any(noted.fault for noted in reader.labelled):
            return reader, values
    except BudgetError as fault:
        refusal = fault
    if repeats := repeated_lines(table):
        reader = _reader(table._replace(repeats=repeats), found.column, address, own)
        return reader, reader.read()
    if refusal:
        raise refusal
    return reader, values


def _groups(cells: Sequence[Text]) -> list[str]:
    """An occasion that is named on its first line only holds for the lines beneath."""
    if not cells[0]:
        raise error("data-file", "this reading has no occasion", "fill in the cell", cells[0])
    groups: list[str] = []
    for cell in cells:
        groups.append(str(cell) or groups[-1])
    return groups


def _lines(taken: list[range], left_out: set[int]) -> Iterator[int]:
    return (line for line in chain.from_iterable(taken) if line not in left_out)


def _cell_of(table: DataTable, column: int, lines: Callable[[], Iterator[int]], position: int) -> Span:
    """Only a message needs a value's place, so the table is read again for it."""
    line = next(islice(lines(), position, None))
    return whole(table.sheet.cell(line, next(islice(table.sheet.rows(), line, None)), column))


def read_column(address: ColumnAddress, files: Files, own: OwnUnits) -> ColumnData:
    found = find_column(address, files, own)
    reader, values = _read(found, address, own)
    table, sheet = reader.table, reader.table.sheet
    summaries = find_summaries(values, reader.labelled, list(reader.tail), reader.labels)
    left_out = {noted.line for noted in summaries.left_out}
    if fault := next((noted.fault for noted in reader.labelled if noted.fault and noted.line not in left_out), None):
        raise fault
    positions = sorted(noted.position for noted in summaries.left_out)
    values = without(values, summaries.left_out)
    if not len(values):
        message = f"the column {quoted(address.column or found.name)} contains no numbers"
        raise error("data-file", message, "check the file and the column's name", Place(sheet.name, table.start))

    lines = partial(_lines, reader.lines, left_out)
    last_line = next(_lines([each[::-1] for each in reversed(reader.lines)], left_out))
    # Empty cells after the last number only mean that this column is shorter than another.
    gaps = [gap for gap in reader.gaps if gap.line < last_line]
    passed_over = {
        "empty cell": len(gaps),
        "line of a summary": len(left_out),
        "line of a repeated heading": len(table.repeats),
        "comment": reader.comments,
    }
    source = ColumnSource(
        file=str(address.table.file),
        sheet=sheet.title,
        column=tidy_heading(found.name) if found.name else None,
        first_line=sheet.line_of(next(lines())) + 1,
        last_line=sheet.line_of(last_line) + 1,
        passed_over=tuple((what, count) for what, count in passed_over.items() if count),
        guessed_encoding=sheet.guessed_encoding,
    )
    warnings = chain(
        found.warnings,
        reader.units.warnings(),
        line_warnings.above_warnings(table, found.column),
        line_warnings.sign_warnings(table, found.column),
        line_warnings.unstable_warnings(table),
        line_warnings.gap_warnings(table, found.column, gaps, address.column or found.name),
        line_warnings.summary_warnings(table, found.column, reader.labels, summaries),
        line_warnings.hidden_warnings(table, lines()),
    )
    occasions = [cell for line, cell in reader.groups.items() if line not in left_out]
    return ColumnData(
        values=values,
        hints=(*reader.units.found(), *hints_among(table, found.column, reader.remarks, own)),
        gaps=tuple(gap.position - int(np.searchsorted(positions, gap.position)) + n for n, gap in enumerate(gaps)),
        groups=_groups(occasions) if address.group else None,
        warnings=tuple(warnings),
        written=partial(_cell_of, table, found.column, lines),
        source=source,
    )
