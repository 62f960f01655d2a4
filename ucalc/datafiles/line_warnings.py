"""Warnings of the lines of a table that are left out, or that count although they may be no readings."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from ucalc.datafiles.labels import Labels
from ucalc.datafiles.sheet import is_blank, is_numeric, likewise, text_in
from ucalc.datafiles.summaries import NotedLine, Summaries
from ucalc.datafiles.table import DataTable
from ucalc.diagnostics import Diagnostic, quoted, warning

_SIGN = re.compile("(?i)|sign|vorzeichen|pol(arity)?|\\+/?-|±")


def summary_warnings(table: DataTable, column: int, labels: Labels, summaries: Summaries) -> Iterator[Diagnostic]:
    fates = {
        "is treated as a summary, and is left out": summaries.left_out,
        "is not like the others, but is counted": summaries.doubtful,
    }
    for fate, lines in fates.items():
        if lines:
            label = labels.label(lines[0].row)
            at = table.sheet.cell(lines[0].line, lines[0].row, column if label is None else label)
            advice = "if it is a reading, write it like the others; if not, delete it"
            yield warning("data-file", f"the line with {quoted(at)} {fate}{likewise(len(lines))}", advice, at)


def above_warnings(table: DataTable, column: int) -> Iterator[Diagnostic]:
    """Lines above the heading that are just like the readings."""
    first = next(iter(table.sample()), [])
    shape = [is_numeric(cell) for cell in first]
    for line, row in enumerate(table.head[: max(table.line, 0)]):
        if not is_blank(row) and is_numeric(text_in(row, column)) and [is_numeric(cell) for cell in row] == shape:
            if not shape[0] and re.sub("[0-9]", "", text_in(row, 0)) != re.sub("[0-9]", "", text_in(first, 0)):
                continue
            message = "this line looks like a reading, but stands above the heading and is left out"
            advice = "move the heading above it if it is a reading, or else begin the line with `#`"
            yield warning("data-file", message, advice, table.sheet.cell(line, row, column))
            return


def sign_warnings(table: DataTable, column: int) -> Iterator[Diagnostic]:
    signs = {text_in(row, column - 1) for row in table.sample()}
    if (
        "-" in signs
        and signs <= {"+", "-", ""}
        and ("+" in signs or _SIGN.fullmatch(text_in(table.heading, column - 1)))
    ):
        line, row = next((n, row) for n, row in enumerate(table.body(), table.start) if text_in(row, column - 1) == "-")
        message = "this may be the sign of the reading, but it stands in a cell of its own and is not used"
        at = table.sheet.cell(line, row, column - 1)
        yield warning("data-file", message, "put each sign in the cell of its number", at)


def unstable_warnings(table: DataTable) -> Iterator[Diagnostic]:
    """Among a balance's stable weighings, `ST` or `S S`, one that has another status."""
    rows = [(line, row) for line, row in enumerate(table.head[table.start :], table.start) if not is_blank(row)]
    for column in (0, 1):
        statuses = {text_in(row, column) for _, row in rows}
        for line, row in rows if statuses & {"ST", "S"} and statuses <= {"ST", "US", "OL", "S", "D"} else ():
            if text_in(row, column) not in ("ST", "S"):
                message = "this status says that the balance was not at rest, but the reading is counted"
                yield warning(
                    "data-file", message, "delete the line if it is no reading", table.sheet.cell(line, row, column)
                )
                return


def hidden_warnings(table: DataTable, lines: Iterable[int]) -> list[Diagnostic]:
    """A spreadsheet's own AVERAGE counts hidden lines too, but whoever hid them may have meant them to be left out."""
    hidden = set(chain.from_iterable(table.sheet.hidden))
    counted_lines = [line for line in lines if line in hidden] if hidden else []
    if not counted_lines:
        return []
    message = f"this line is hidden or filtered out in the workbook, but is counted{likewise(len(counted_lines))}"
    row = next(islice(table.sheet.rows(), counted_lines[0], None))
    advice = "show the line if it is to count, and delete it if not"
    return [warning("data-file", message, advice, table.sheet.cell(counted_lines[0], row, 0))]


def gap_warnings(table: DataTable, column: int, gaps: list[NotedLine], name: str | None) -> Iterator[Diagnostic]:
    if gaps:
        what = "an empty cell, which is" if len(gaps) == 1 else f"{len(gaps)} empty cells, which are"
        message = f"the column {f'{quoted(name)} ' if name else ''}has {what} left out"
        at = table.sheet.cell(gaps[0].line, gaps[0].row, column)
        yield warning("data-file", message, "fill in the reading, or delete the line", at)
