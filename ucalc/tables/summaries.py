"""The lines of a table that are unlike its readings.

Such a line is a summary, and is left out, if its word or its value shows that. Any other is refused. No list of words
covers every language, so a value that equals a statistic of the readings above it counts as much as a word.
"""

import math
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from ucalc.statistics.arrays import Array, Indices
from ucalc.tables.cells import has_digit, is_counting, is_failed_reading, is_numeric
from ucalc.tables.marks import NO_NUMBER, WORD, Mark, Marks
from ucalc.tables.numbers import decimals_of
from ucalc.tables.statistic_words import CERTAIN
from ucalc.tables.table import DataTable

_LAST_LINES = 12  # A summary with no mark is looked for among so many lines at the end.
_FEWEST_STEPS = 5  # Of their last digit. Readings that span so many seldom equal their mean.
_MOST_TESTED = 200  # So many lines are held against all readings above them, and further ones against their group.
_HALF_STEP = 0.51  # Of the last digit, with room for a statistic that lies just between two.
_NOISE = 1e-12  # Of a statistic, from the order in which it was summed.
_COARSEST = 0.2  # A standard deviation that is rounded by a larger part than this would fit any number.
_RARE = {"mean", "scatter", "sum"}  # A reading is seldom equal to one of these, and often to the largest.


class Fate(Enum):
    SUMMARY = auto()
    REFUSED = auto()
    REMARK = auto()  # A line of text, which holds no reading.


class UnlikeLine(NamedTuple):
    """`column` is that of the cell in which it differs from the readings."""

    fate: Fate
    column: int


def lines_with(fate: Fate, unlike: dict[int, UnlikeLine]) -> list[int]:
    return [line for line in unlike if unlike[line].fate is fate]


def statistics_equal_to(value: float, readings: Array, decimals: int) -> set[str]:
    """Which statistics of some readings come to a value, when they are rounded to so many decimals."""
    n = len(readings)
    if n < 2:
        return set()
    low, high, s = readings.min(), readings.max(), readings.std(ddof=1)
    figures = [("mean", readings.mean()), ("median", np.median(readings)), ("sum", readings.sum()), ("count", n)]
    figures += [("min", low), ("max", high), ("range", high - low)]
    scatters = (s, s / math.sqrt(n), s * math.sqrt(1 - 1 / n), s * s)
    figures += [("scatter", scatter) for scatter in scatters if abs(value - scatter) < _COARSEST * scatter]
    half_step = _HALF_STEP * 10.0**-decimals
    return {name for name, figure in figures if abs(value - figure) <= half_step + _NOISE * abs(figure)}


class _Sorter:
    """Lines are known by their position among those of the table, which is that of their value."""

    def __init__(self, table: DataTable, column: int, values: Array, label: int | None) -> None:
        self.grid, self.lines, self.column, self.values = table.grid, table.lines, column, values
        self.marks = Marks(table, column, label)
        self.is_reading = ~np.isnan(values)
        self.last_number = np.flatnonzero(self.is_reading).max(initial=-1)
        self.unlike: dict[int, UnlikeLine] = {}

    def _text(self, position: int, column: int | None) -> str:
        return "" if column is None else self.grid.text(self.lines[position], column)

    def _readings(self, start: int, stop: int) -> Indices:
        return start + np.flatnonzero(self.is_reading[start:stop])

    def _decimals(self, *positions: int) -> int:
        """The most that the last of some lines have."""
        return max(decimals_of(self._text(each, self.column), self.values[each]) for each in positions[-_LAST_LINES:])

    def _further_decimals(self, position: int, readings: Indices) -> int:
        return self._decimals(position) - self._decimals(*readings[-_LAST_LINES:])

    def _statistics(self, position: int, readings: Indices) -> set[str]:
        """Among equal readings, only further decimals tell their mean from one more."""
        decimals = self._decimals(*readings[-_LAST_LINES:], position)
        if len(readings) and np.all(self.values[readings] == self.values[position]):
            return {"mean"} if self._further_decimals(position, readings) > 0 else set()
        return statistics_equal_to(self.values[position], self.values[readings], decimals)

    def _follows_gap(self, position: int) -> bool:
        """Whether a blank line stands above a line, and none above the one before it."""
        is_blank = self.grid.is_blank
        return position > 1 and is_blank[self.lines[position] - 1] and not is_blank[self.lines[position - 1] - 1]

    def _is_summary_by_value(self, position: int, mark: Mark, readings: Indices, is_at_end: bool) -> bool:
        statistics = self._statistics(position, readings)
        if mark.kind not in (WORD, NO_NUMBER):
            return is_at_end and mark.kind in statistics
        # A label may hold for the lines beneath it. Then a reading that happens to equal the mean has none either.
        may_be_reading = mark.kind == NO_NUMBER and (not is_at_end or mark.column == self.marks.label)
        if may_be_reading and position - 1 not in self.unlike:
            return bool(statistics & _RARE) and self._further_decimals(position, readings) > 0
        return bool(statistics & _RARE)

    def _may_be_no_reading(self, position: int, mark: Mark) -> bool:
        """For a line at the end that has no number, or a word such as `Max` among other words."""
        if mark.kind != NO_NUMBER:
            above = self.grid.texts(self.lines[:position][-_MOST_TESTED:], mark.column)
            return mark.column != self.marks.label and self._text(position, mark.column) not in above
        keys = self.marks.usual_texts(mark.column)
        is_shorter_column = all(map(is_numeric, keys)) and not is_counting(keys[:2])
        all_have_one = not self.grid.are_empty(self.lines[self._readings(0, position)], mark.column).any()
        return self._follows_gap(position) or (mark.column == self.marks.key and all_have_one and not is_shorter_column)

    def _fate(self, position: int, mark: Mark, groups: list[Indices], is_at_end: bool) -> Fate | None:
        """That of a marked line, which may be a statistic of one of some groups of readings. None for a reading."""
        text, above = self._text(position, self.column), self.unlike.get(position - 1)
        if not has_digit(text) and not is_failed_reading(text):
            # Words in the column of the readings may head another table. They are refused as no number.
            is_last = position > self.last_number and mark.kind in (WORD, CERTAIN)
            is_remark = is_last or (not text and mark.kind != WORD and mark.column != self.marks.label)
            return Fate.REMARK if is_remark else None
        may_be_statistic = mark.kind not in (WORD, NO_NUMBER)
        goes_on = above == (Fate.SUMMARY, mark.column) and (
            is_at_end or (may_be_statistic and mark.column != self.marks.label)
        )
        if mark.kind == CERTAIN or goes_on:
            return Fate.SUMMARY
        if any(self._is_summary_by_value(position, mark, readings, is_at_end) for readings in groups):
            return Fate.SUMMARY
        return Fate.REFUSED if mark.kind == WORD or (is_at_end and self._may_be_no_reading(position, mark)) else None

    def _sort_marked(self) -> None:
        marks = self.marks.found()
        is_plain = self.is_reading.copy()
        is_plain[list(marks)] = False
        last_plain = np.flatnonzero(is_plain).max(initial=-1)
        last_summary, group = -1, range(0)  # The group has the readings since the last summary but one.
        for number, (position, mark) in enumerate(marks.items()):
            group = range(last_summary + 1, position) or group
            is_tested_in_full = number < _MOST_TESTED or len(marks) - number <= _LAST_LINES
            groups = [self._readings(0, position)] if is_tested_in_full else []
            if group.start and (is_tested_in_full or len(group) <= _MOST_TESTED):
                groups.append(self._readings(group.start, group.stop))
            if fate := self._fate(position, mark, groups, position > last_plain):
                self.unlike[position], self.is_reading[position] = UnlikeLine(fate, mark.column), False
                last_summary = position if fate is Fate.SUMMARY else last_summary

    def _is_numbered(self, position: int) -> bool:
        """Whether a line has its own time, or the number that follows that of the line above."""
        keys = [self._text(each, self.marks.first) for each in (position - 1, position)]
        return has_digit(keys[1]) and (not is_numeric(keys[1]) or is_counting(keys))

    def _fate_of_end(self, above: Indices, last: Indices) -> Fate | None:
        """That of the last lines, which have no mark. They may have more decimals, lie far off, or follow a gap."""
        recent, step = self.values[above[-_MOST_TESTED:]], 10.0 ** -self._decimals(*above[-_LAST_LINES:])
        is_far = len(above) > 2 and np.abs(self.values[last] - np.median(recent)).max() > 2 * max(np.ptp(recent), step)
        further_decimals = self._further_decimals(last[0], above)
        stands_apart = self._follows_gap(last[0]) and not self._text(last[0], self.marks.first)
        if self._is_numbered(last[0]) or not (is_far or stands_apart or further_decimals > 0):
            return None
        statistics = [self._statistics(last[0], above) & (_RARE | {"count"} if len(last) > 1 else _RARE)]
        statistics += [self._statistics(position, above) for position in last[1:] if statistics[0]]
        has_mean_and_scatter = is_far and len(last) > 1 and {"mean", "scatter"} <= set().union(*statistics)
        # Among readings of a few steps, one that equals their mean is no surprise.
        are_fine = len(above) > 2 and np.ptp(recent) > _FEWEST_STEPS * step
        is_unlikely = further_decimals > 0 or is_far or (len(last) == 1 and are_fine)
        is_finer = further_decimals > 1 and len(above) > 2
        if all(statistics) and (is_finer or has_mean_and_scatter or (stands_apart and is_unlikely)):
            return Fate.SUMMARY
        is_odd = (statistics[0] and further_decimals > 0 and len(above) > 2) or (
            stands_apart and (is_far or statistics[0])
        )
        return Fate.REFUSED if len(last) == 1 and is_odd else None

    def sorted_lines(self) -> dict[int, UnlikeLine]:
        self._sort_marked()
        readings = self._readings(0, len(self.lines))
        for count in range(max(len(readings) - _LAST_LINES, 2), len(readings)):
            if fate := self._fate_of_end(readings[:count], readings[count:]):
                self.unlike |= dict.fromkeys(readings[count:].tolist(), UnlikeLine(fate, self.column))
                break
        return {int(self.lines[position]): unlike for position, unlike in sorted(self.unlike.items())}


def unlike_lines(table: DataTable, column: int, values: Array, label: int | None) -> dict[int, UnlikeLine]:
    """By their lines. `values` has a number or NaN for each line of the table, all in one unit."""
    with np.errstate(all="ignore"):
        return _Sorter(table, column, values, label).sorted_lines()
