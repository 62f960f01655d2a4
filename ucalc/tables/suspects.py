"""Messages about lines that are left out, and about lines that would be counted although they may be no readings."""

import re
from collections.abc import Iterator

import numpy as np

from ucalc.diagnostics import Diagnostic, Meaning, quoted, refusal, warning
from ucalc.statistics.arrays import Array, Indices
from ucalc.tables.addresses import TableAddress
from ucalc.tables.cells import is_comment, is_failed_reading
from ucalc.tables.grid import among, filled
from ucalc.tables.headings import split_heading
from ucalc.tables.selection import lines_entry
from ucalc.tables.settling import adding, leaving_out, likewise, where_not
from ucalc.tables.summaries import Fate, UnlikeLine, lines_with
from ucalc.tables.table import DataTable
from ucalc.text import Text

_SIGNS = {"+", "-", "−", ""}
_SIGN_HEADING = re.compile(r"(?i)|sign|vorzeichen|pol(arity)?|\+/?-|±")
_AT_REST, _NOT_AT_REST = {"ST", "S", "S S", "Stable", "stable"}, {"US", "OL", "D", "S D", "?", "Unstable", "unstable"}
# What loggers write for a reading that failed: nines, the limits of their integers, and some makers' own codes.
_NINES = [float(f"{'9' * whole}.{'9' * decimals}") for whole in range(2, 8) for decimals in range(4)]
_FAILURE_CODES = {*_NINES, 6999, 7999, 888.8, 888.88, 8888, 32767, 32768, 65535, 3276.7, 3276.8, 327.67, 327.68}
# A code lies so many times the range of the other readings from them. Decades of calibration points lie 9 times.
_FAR, _FAR_IF_NEGATIVE = 12, 2
_SURE_CODE = -999  # This and lower codes are refused even where no other readings are there to compare.
_TO_COUNT = "to count them, add `allow: [data-file]`"


def _lies_far(code: float, others: Array, times: float) -> bool:
    distance = np.abs(others - code).min(initial=np.inf)
    if len(others) < 2:
        return code <= _SURE_CODE and distance > abs(code) / 2
    return distance > max(times * np.ptp(others), abs(code) / 2)


def _failure_codes(values: Array) -> list[float]:
    """The least and the greatest value, where they are such codes and lie far from the other readings."""
    ends = {np.fmin.reduce(values), np.fmax.reduce(values)}
    codes = [code for code in ends if abs(code) in _FAILURE_CODES and not 0 < code < 100]
    readings = values[~np.isnan(values)] if codes else values
    if len(codes) == 2 and all(_lies_far(code, readings[~np.isin(readings, codes)], _FAR) for code in codes):
        return codes
    return [
        code for code in codes if _lies_far(code, readings[readings != code], _FAR_IF_NEGATIVE if code < 0 else _FAR)
    ]


class Suspects:
    """Words the messages about one table."""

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
        line = self.table.above[1]
        if line is not None and self.address.lines is None:
            entry = f"lines: {self.table.lines[0] + 1}.."
            message = "this line looks like a reading, but stands above the table"
            advice = f"if it is a reading, move it among the others; if not, write `{entry}` beside `file`"
            yield refusal("data-file", message, advice, self.grid.cell(line, column))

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

    def signs_apart(self, lines: Indices, column: int) -> Iterator[Diagnostic]:
        """A `-` under another heading may only say that nothing is entered."""
        if not column or self.table.first_in(column - 1) not in _SIGNS:
            return
        signs, codes = self.grid.labels(lines, column - 1)
        minus = next((code for code, sign in enumerate(signs) if sign in ("-", "−")), None)
        are_signs = "+" in signs or _SIGN_HEADING.fullmatch(self.table.heading_of(column - 1))
        if minus is not None and are_signs and set(signs) <= _SIGNS:
            message = "this may be the sign of the reading, but it stands in a cell of its own"
            advice = "put each sign in the cell of its number; if the signs do not count, add `allow: [data-file]`"
            yield refusal("data-file", message, advice, self.grid.cell(lines[np.argmax(codes == minus)], column - 1))

    def _no_readings(self, message: str, lines: Indices, column: int) -> Diagnostic:
        """A `where` serves for the next file too."""
        entry = where_not(self.table, lines, column) or leaving_out(self.table, self.address, lines, column)
        advice = f"to leave out such lines, write `{entry}` beside `file`; {_TO_COUNT}"
        meaning = Meaning("without such lines", adding(self.address, entry))
        return refusal("data-file", message + likewise(len(lines)), advice, self.grid.cell(lines[0], column), meaning)

    def not_at_rest(self, lines: Indices) -> Iterator[Diagnostic]:
        """Among a balance's stable weighings, those with another status. Under a heading, `S` and `D` may be labels."""
        found, columns = self.grid.find(_NOT_AT_REST.__contains__)
        for column in np.unique(columns).tolist():
            unstable, statuses = (
                among(found[columns == column], lines),
                set(self.grid.labels(lines, column)[0]),
            )
            is_named = re.match("(?i)$|stat|stab", self.table.heading_of(column))
            are_statuses = statuses <= {*_AT_REST, *_NOT_AT_REST, ""} and (is_named or {"ST", "US"} <= statuses)
            if len(unstable) and are_statuses and (statuses & {*_AT_REST, "?", "US"}):
                yield self._no_readings("this status says that the balance was not at rest", unstable, column)

    def failure_codes(self, lines: Indices, column: int, values: Array) -> Iterator[Diagnostic]:
        """Several such readings hide each other from a test for outliers."""
        is_failure = np.isin(values, _failure_codes(values))
        if is_failure.any():
            text = self.grid.text(lines[is_failure][0], column)
            message = f"{quoted(text)} looks like a logger's code for a reading that failed"
            yield self._no_readings(message, lines[is_failure], column)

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
