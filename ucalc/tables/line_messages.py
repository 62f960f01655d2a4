"""Messages about the lines of a table that are left out, or that may not belong to it."""

from collections.abc import Iterator

import numpy as np

from ucalc.diagnostics import Diagnostic, Meaning, listed, quoted, refusal, warning
from ucalc.statistics.arrays import Indices
from ucalc.tables.addresses import TableAddress
from ucalc.tables.cells import is_comment, is_failed_reading
from ucalc.tables.grid import filled
from ucalc.tables.headings import columns_meant, split_heading
from ucalc.tables.selection import lines_entry
from ucalc.tables.settling import adding, leaving_out, likewise
from ucalc.tables.summaries import Fate, UnlikeLine, lines_with
from ucalc.tables.table import DataTable
from ucalc.text import Text


class LineMessages:
    def __init__(self, table: DataTable, address: TableAddress) -> None:
        self.table, self.grid, self.address = table, table.grid, address

    def _cell(self, line: int, unlike: UnlikeLine, column: int) -> Text:
        return self.grid.cell(line, unlike.column) or self.grid.cell(line, column)

    def summaries(self, unlike: dict[int, UnlikeLine], column: int) -> Iterator[Diagnostic]:
        if lines := lines_with(Fate.SUMMARY, unlike):
            at = self._cell(lines[0], unlike[lines[0]], column)
            entry = leaving_out(self.table, self.address, np.array(lines), unlike[lines[0]].column)
            message = f"the line with {quoted(at)} is treated as a summary, and is left out{likewise(len(lines))}"
            advice = f"if it is one, write `{entry}` beside `file`; if it is a reading, write it like the others"
            yield warning("data-file", message, advice, at)

    def unlike(self, unlike: dict[int, UnlikeLine], column: int) -> Iterator[Diagnostic]:
        """A budget that states its `lines` from the first to the last has said that they are readings."""
        lines, stated = lines_with(Fate.REFUSED, unlike), self.address.lines
        if lines and not (stated and stated.is_closed):
            at = self._cell(lines[0], unlike[lines[0]], column)
            summaries = np.array(lines_with(Fate.SUMMARY, unlike), np.intp)
            unwanted = np.union1d(summaries, lines)
            entries = {
                "if it is no reading": leaving_out(self.table, self.address, unwanted, unlike[lines[0]].column),
                "if it is one": lines_entry(self.table.lines, summaries, stated),
            }
            message = f"the line with {quoted(at)} is not like the readings{likewise(len(lines))}"
            advice = "; ".join(f"{condition}, write `{entry}` beside `file`" for condition, entry in entries.items())
            meanings = (Meaning(condition, adding(self.address, entry)) for condition, entry in entries.items())
            yield refusal("data-file", message, advice, at, *meanings)

    def above_the_table(self, column: int) -> Iterator[Diagnostic]:
        """Unless such a line stands under a heading of its own, which has another name for the column."""
        line = self.table.above[1]
        if line is None or self.address.lines:
            return
        of_words = self.grid.lines_of_words(line)
        other = self.grid.row(of_words[-1]) if len(of_words) else []
        name = split_heading(self.table.heading_of(column))[0]
        if not name or filled(other) < max(filled(self.table.heading), 2) or columns_meant(other, name):
            entry = f"lines: {self.table.lines[0] + 1}.."
            message = "this line looks like a reading, but stands above the table"
            advice = f"if it is a reading, move it among the others; if not, write `{entry}` beside `file`"
            yield refusal("data-file", message, advice, self.grid.cell(line, column))

    def titled_parts(self, column: int) -> Iterator[Diagnostic]:
        """A heading that comes again under a new title, such as `As left`, may begin other readings."""
        lines, stated = self.table.lines, self.address.lines
        positions = np.searchsorted(lines, self.table.repeats) - 1
        before = lines[positions[positions > 0]]
        titles = before[~self.grid.has_figure[before] & self.grid.are_empty(before, column)]
        if len(titles) and titles[0] < lines[-1] and not (stated and stated.is_closed):
            at, parts = self.grid.cell(titles[0], 0), (lines[lines < titles[0]], lines[lines > titles[0]])
            choices = listed((lines_entry(part, titles, stated) for part in parts), "or")
            advice = f"write {choices} beside `file` for one part, or `{lines_entry(lines, titles, stated)}` for all"
            yield refusal("data-file", f"under {quoted(at)}, another table with the same heading begins", advice, at)

    def other_heading(self, column: int) -> Iterator[Diagnostic]:
        """A line of words between the heading and the `lines` may be the heading of another table."""
        start, first, name = self.table.layout.start, self.table.lines[0], self.table.heading_of(column)
        between = start + np.flatnonzero(~self.grid.has_figure[start:first]) if self.address.lines else np.arange(0)
        for line in between[~self.grid.are_empty(between, column)][-1:].tolist():
            text = self.grid.cell(line, column)
            may_head = filled(self.grid.row(line)) == filled(self.table.heading) > 1 or split_heading(text)[1]
            if may_head and not is_failed_reading(text) and not is_comment(self.grid.text(line, 0)):
                message = f"the chosen lines stand under {quoted(text)}, and not under {quoted(name)}"
                advice = "check `column` and `lines`; if this line is no heading, add `allow: [data-file]`"
                yield refusal("data-file", message, advice, text)

    def hidden(self, lines: Indices) -> Iterator[Diagnostic]:
        """A spreadsheet's own AVERAGE counts hidden lines too, but whoever hid them may have meant otherwise."""
        hidden = lines[np.isin(lines, self.grid.hidden_lines)]
        if len(hidden):
            message = f"this line is hidden or filtered out in the workbook, but is counted{likewise(len(hidden))}"
            advice = "show the line if it is to count; if not, leave it out with `where` or `lines`"
            yield warning("data-file", message, advice, self.grid.cell(hidden[0], 0))

    def gaps(self, lines: Indices, column: int) -> Iterator[Diagnostic]:
        if len(lines):
            name, at = self.table.heading_of(column), self.grid.cell(lines[0], column)
            what = "an empty cell, which is" if len(lines) == 1 else f"{len(lines)} empty cells, which are"
            message = f"the column {f'{quoted(name)} ' if name else ''}has {what} left out"
            yield warning("data-file", message, "fill in the reading, or delete the line", at)
