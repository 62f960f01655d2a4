"""Lines that look like readings and are refused: a code for a failure, a bad status, a sign that stands apart."""

import re
from collections.abc import Iterator

import numpy as np

from ucalc.diagnostics import Diagnostic, Meaning, quoted, refusal
from ucalc.statistics.arrays import Array, Indices
from ucalc.tables.addresses import TableAddress
from ucalc.tables.grid import among
from ucalc.tables.settling import adding, leaving_out, likewise, where_not
from ucalc.tables.table import DataTable

_SIGNS = {"+", "-", "−", ""}
_SIGN_HEADING = re.compile(r"(?i)|sign|vorzeichen|pol(arity)?|\+/?-|±")
_STATUS_HEADING = re.compile("(?i)status|state|flag|quality")
_FAILED_STATUS = re.compile("(?i)err(or)?|fehler|invalid|bad|fault|ovld|over(load|range)")
_AT_REST, _NOT_AT_REST = {"ST", "S", "S S", "Stable", "stable"}, {"US", "OL", "D", "S D", "?", "Unstable", "unstable"}
# What loggers write for a reading that failed: nines, the limits of their integers, and some makers' own codes.
_NINES = [float(f"{'9' * whole}.{'9' * decimals}") for whole in range(2, 8) for decimals in range(4)]
_FAILURE_CODES = {*_NINES, 127, 6999, 7999, 888.8, 888.88, 8888, 32767, 32768, 65535, 3276.7, 3276.8, 327.67, 327.68}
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
    codes = [code for code in ends if abs(code) in _FAILURE_CODES and not 0 < code < 200]
    readings = values[~np.isnan(values)] if codes else values
    if len(codes) == 2 and all(_lies_far(code, readings[~np.isin(readings, codes)], _FAR) for code in codes):
        return codes
    return [
        code for code in codes if _lies_far(code, readings[readings != code], _FAR_IF_NEGATIVE if code < 0 else _FAR)
    ]


class Suspects:
    def __init__(self, table: DataTable, address: TableAddress) -> None:
        self.table, self.grid, self.address = table, table.grid, address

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

    def marked_as_failed(self, lines: Indices) -> Iterator[Diagnostic]:
        for column in range(len(self.table.heading)):
            if _STATUS_HEADING.match(self.table.heading[column]):
                statuses, codes = self.grid.labels(lines, column)
                has_failed = np.array([_FAILED_STATUS.fullmatch(status) is not None for status in statuses])[codes]
                if has_failed.any():
                    yield self._no_readings("this status says that the reading failed", lines[has_failed], column)

    def failure_codes(self, lines: Indices, column: int, values: Array) -> Iterator[Diagnostic]:
        """Several such readings hide each other from a test for outliers."""
        is_failure = np.isin(values, _failure_codes(values))
        if is_failure.any():
            text = self.grid.text(lines[is_failure][0], column)
            message = f"{quoted(text)} looks like a logger's code for a reading that failed"
            yield self._no_readings(message, lines[is_failure], column)
