"""A table in a data file: its delimiter or sheet, its heading, and the line where its body starts."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby, islice
from typing import NamedTuple

from ucalc.datafiles.addresses import TableAddress
from ucalc.datafiles.delimited import text_sheets
from ucalc.datafiles.headings import (
    columns_meant,
    is_remark,
    split_heading,
    tidy_heading,
    without_brackets,
)
from ucalc.datafiles.sheet import (
    HEAD,
    Cells,
    Sheet,
    cell_text,
    filled,
    has_digit,
    is_blank,
    is_failed_reading,
    is_numeric,
    text_in,
)
from ucalc.datafiles.workbook import is_workbook, workbook_sheets
from ucalc.diagnostics import BudgetError, error, listed, quoted
from ucalc.slips import slips_for
from ucalc.sources.files import LARGEST_DATA, Files, beside
from ucalc.text import Text
from ucalc.units.instruments import instrument_unit
from ucalc.units.parser import OwnUnits

_MOST_SUBHEADINGS = 4
_MOST_LISTED = 20
_LIKELIER: dict[str | None, str] = {",": ";\t", " ": ";", "": ";\t"}


class DataTable(NamedTuple):
    """`line` is the heading's, or -1 where there is none. Lines of units may lie between it and `start`.

    `head` holds the first rows of the sheet, and `repeats` the lines of the body that only repeat its heading.
    """

    sheet: Sheet
    head: list[Cells]
    line: int
    start: int
    repeats: frozenset[int] = frozenset()

    @property
    def heading(self) -> Cells:
        return self.head[self.line] if self.line >= 0 else []

    def body(self) -> Iterator[Cells]:
        rows = islice(self.sheet.rows(), self.start, None)
        if not self.repeats:
            return rows
        return ([] if line in self.repeats else row for line, row in enumerate(rows, self.start))

    def sample(self) -> list[Cells]:
        rows = enumerate(self.head[self.start :], self.start)
        return [row for line, row in rows if not is_blank(row) and line not in self.repeats]

    def first_in(self, column: int) -> str:
        """The first text in a column of the body."""
        cells = (text_in(row, column) for row in self.head[self.start :] if not is_blank(row))
        return next(filter(None, cells), "")

    def column(self, name: Text) -> int:
        """The column of a name. Where there is no heading, a number counts the columns from the left."""
        if self.line < 0 and (position := position_of(name)) is not None:
            return position
        found = columns_meant(self.heading, name)
        if len(found) > 1:
            at = self.sheet.cell(self.line, self.heading, found[1])
            headings = dict.fromkeys(tidy_heading(self.heading[column]) for column in found)
            advice = f"write {listed(headings, 'or')}" if len(headings) == len(found) else "give each its own heading"
            raise error("data-file", f"two columns are named {quoted(name)}", advice, at)
        if not found:
            raise no_column(name, self.sheet.name, self.heading)
        return found[0]


class Match(NamedTuple):
    """A table that may be the one that is meant. The one with the least `doubt` is taken."""

    table: DataTable
    doubt: int = 0


def position_of(name: str) -> int | None:
    return int(name) - 1 if re.fullmatch("[1-9][0-9]{0,3}", name) else None


def headings_of(heading: Cells, last: str = "and") -> str:
    return listed(filter(None, map(tidy_heading, heading)), last, _MOST_LISTED)


def no_column(name: Text, file: str, heading: Cells) -> BudgetError:
    advice = "it has no heading: leave `column` out for its only column, or count from the left, as in `column: 2`"
    if filled(heading):
        advice = f"its headings are {headings_of(heading)}"
        if near := slips_for(name, [split_heading(cell_text(cell))[0] for cell in heading]):
            advice = f"did you mean {listed(near, 'or')}? Its headings are {headings_of(heading)}"
    return error("data-file", f"{quoted(file)} has no column {quoted(name)}", advice, name)


def _is_subheading(row: Cells, below: Cells, own: OwnUnits) -> bool:
    """Whether a row beneath a heading holds units or the like. A lone word might be a reading that failed."""
    texts = [text for cell in row if (text := cell_text(cell))]
    if not has_digit(text_in(row, 0)) and has_digit(text_in(below, 0)) and not is_numeric(text_in(row, 1)):
        # An oscilloscope puts settings after the units, in columns that stay empty further down.
        settings = {text_in(row, index) for index in range(len(row)) if not text_in(below, index)}
        texts = [text for text in texts if not (text in settings and is_numeric(text))]
    if any(is_failed_reading(text) or (is_numeric(text) and not text.startswith("1/")) for text in texts):
        return False
    known = [
        text[0] in "[(" or not text.strip("-=_") or is_remark(text) or instrument_unit(without_brackets(text), own)
        for text in texts
    ]
    return all(known) or (any(known) and not any(text[0].isdigit() for text in texts))


def table_under(sheet: Sheet, head: list[Cells], line: int, own: OwnUnits) -> DataTable:
    """The table whose heading stands on a line."""
    start = line + 1
    for below, row in enumerate(head[start : start + _MOST_SUBHEADINGS] if line >= 0 else [], start):
        if not is_blank(row):
            if not _is_subheading(row, head[min(below + 1, len(head) - 1)], own):
                break
            start = below + 1
    return DataTable(sheet, head, line, start)


def is_miscut(sheet: Sheet, *rows: Cells) -> bool:
    """Whether every row still holds a separator that is likelier than the sheet's own."""
    likelier = _LIKELIER.get(sheet.delimiter, "")
    return any(all(mark in "".join(row).strip().rstrip(mark) for row in rows) for mark in likelier)


def first_heading(head: list[Cells]) -> int:
    """The last line of text above the first line with a number, or -1."""
    line = -1
    for number, row in enumerate(head):
        if not is_blank(row):
            if any(is_numeric(cell) or is_failed_reading(cell) for cell in row):
                break
            line = number if line < 0 or filled(row) >= filled(head[line]) else line
    return line


def main_block(head: list[Cells]) -> range:
    """The longest run of lines that have figures in the same cells. A title or a logger's settings are shorter."""

    def shape(line: int) -> list[bool]:
        return [has_digit(cell_text(cell)) for cell in head[line]] if any(map(is_numeric, head[line])) else []

    lines = [line for line, row in enumerate(head) if not is_blank(row)]
    runs = [list(run) for found, run in groupby(lines, shape) if found]
    longest = max(reversed(runs), key=len, default=None)
    return range(longest[0], longest[-1] + 1) if longest else range(0)


def heading_above(head: list[Cells], line: int) -> Cells:
    """The row that heads the figures on a line: of the rows of text just above them, the first of the fullest."""
    while line > 0 and len(head[line - 1]) == len(head[line]) and any(map(is_numeric, head[line - 1])):
        line -= 1
    rows: list[Cells] = []
    for row in reversed([row for row in head[:line] if filled(row)][-_MOST_SUBHEADINGS:]):
        if any(map(is_numeric, row)) or (rows and len(row) != len(rows[0])):
            break
        rows.insert(0, row)
    return max(rows, key=filled, default=[])


def open_table(
    address: TableAddress, files: Files, names: Sequence[str], find: Callable[[Sheet, list[Cells]], Match | None]
) -> DataTable | list[tuple[Sheet, list[Cells]]]:
    """The table that `find` likes best, or else everything that it was offered. The file should hold `names`."""
    path = beside(address.budget, address.file)
    data = files.read(path, LARGEST_DATA, address.file)
    if address.sheet is not None and not is_workbook(data):
        raise error("data-file", f"{quoted(address.file)} is text and has no sheets", "remove `sheet`", address.sheet)
    sheets = (
        workbook_sheets(data, str(path), address.sheet) if is_workbook(data) else text_sheets(data, str(path), names)
    )
    offered, matches = [], []
    for sheet in sheets:
        head = list(islice(sheet.rows(), HEAD))
        offered.append((sheet, head))
        if match := find(sheet, head):
            matches.append(match)
            if sheet.title is None and not match.doubt:
                break
    best = [match.table for match in matches if match.doubt == min(each.doubt for each in matches)]
    if len(best) > 1 and best[0].sheet.title is not None:
        titles = listed(table.sheet.title for table in best)
        message = f"the sheets {titles} of {quoted(address.file)} all hold such a table"
        raise error("data-file", message, "choose one with `sheet`", address.file)
    return best[0] if best else offered
