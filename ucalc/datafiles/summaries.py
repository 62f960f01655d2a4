"""Lines of statistics in a table, which would pass for readings.

No list of words covers every language. So a line is also known by how it differs from the readings, and by its
number being a statistic of the readings above it.
"""

import math
import re
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from ucalc.datafiles.labels import Labels
from ucalc.datafiles.sheet import Cells, filled, is_counting, text_in
from ucalc.diagnostics import BudgetError
from ucalc.statistics.arrays import Array

LAST_LINES = 12
"""A summary with no label is looked for among so many lines at the end."""
_HALF_STEP = 0.51  # Of the last digit, with room for a statistic that lies just between two.
_NOISE = 1e-12  # Of a statistic, from the order in which it was summed.
_COARSEST = 0.2  # A standard deviation that is rounded by a larger part than this would fit any number.
_NEAR_MEAN = 0.1  # Of the standard deviation.
_MOST_TESTED = 200  # Labelled lines that are held against the statistics of all the readings above them.


class NotedLine(NamedTuple):
    """A line that may be no reading. `position` is that of its value among all, and `fault` what is wrong with it."""

    position: int
    line: int
    row: Cells
    fault: BudgetError | None = None


class Summaries(NamedTuple):
    """`doubtful` lines are not like the others, but still count as readings."""

    left_out: list[NotedLine]
    doubtful: list[NotedLine]


def _decimals(value: float) -> int:
    return max(-int(Decimal(f"{value:.13g}").as_tuple().exponent), 0) if math.isfinite(value) else 0


class _Statistics:
    """What a spreadsheet or an instrument would write under some readings."""

    def __init__(self, values: Array) -> None:
        self.values, self.count = values, len(values)
        self.decimals = max(map(_decimals, values[-LAST_LINES:].tolist()), default=0)
        with np.errstate(all="ignore"):
            self.mean, self.sd = (float(values.mean()), float(values.std(ddof=1))) if self.count > 1 else (0.0, 0.0)

    def shows(self, value: float, statistic: float) -> bool:
        """Whether a value is a statistic, rounded to its own decimals or to those of the readings."""
        half_step = _HALF_STEP * 10.0 ** -max(_decimals(value), self.decimals)
        return self.sd > 0 and abs(value - statistic) <= half_step + _NOISE * abs(statistic)

    def is_mean(self, value: float) -> bool:
        return self.shows(value, self.mean)

    def is_scatter(self, value: float) -> bool:
        n = max(self.count, 1)
        figures = (self.sd, self.sd / math.sqrt(n), self.sd * math.sqrt(1 - 1 / n), self.sd * self.sd)
        return any(self.shows(value, each) and abs(value - each) < _COARSEST * each for each in figures)

    def is_telling(self, value: float) -> bool:
        """Whether a value is a statistic that a reading is seldom equal to."""
        return self.is_mean(value) or self.is_scatter(value) or self.shows(value, self.mean * self.count)

    def begins_pair(self, numbers: list[float]) -> bool:
        """Whether numbers begin with a statistic, and hold both the mean and the scatter."""
        first = numbers[0]
        if not self.is_telling(first) or (self.is_mean(first) and self.is_scatter(first)):
            return False
        return any(map(self.is_mean, numbers)) and any(map(self.is_scatter, numbers))

    def is_far(self, value: float) -> bool:
        """Whether a value is further from the readings than they are from each other, or is no number."""
        span = max(float(np.ptp(self.values)), 10.0**-self.decimals)
        return not self.values.min() - span <= value <= self.values.max() + span

    def is_any(self, value: float) -> bool:
        if not self.sd > 0:
            return False
        low, high = float(self.values.min()), float(self.values.max())
        others = (low, high, high - low, self.count, float(np.median(self.values)))
        return self.is_telling(value) or any(self.shows(value, each) for each in others)


class _End:
    """The last lines of a table. Their numbers are the last of the `values`."""

    def __init__(self, lines: list[NotedLine], values: Array, labels: Labels) -> None:
        self.lines, self.values, self.labels = lines, values, labels
        self.numbers: list[float] = values[len(values) - len(lines) :].tolist()

    def above(self, index: int) -> _Statistics:
        return _Statistics(self.values[: len(self.values) - len(self.lines) + index])

    def stands_apart(self, index: int) -> bool:
        """Whether a line follows a gap, or has more cells or fewer than all the lines above it have."""
        earlier, before, line = self.lines[index - 2 : index + 1]
        widths = {filled(each.row) for each in self.lines[:index]}
        if not self.labels.repeats.isdisjoint(range(before.line, line.line)):
            return False
        return line.line - before.line > before.line - earlier.line or (
            len(widths) == 1 and filled(line.row) not in widths
        )

    def counts_on(self, index: int) -> bool:
        """Whether a line has the number that follows that of the line above."""
        keys = [text_in(each.row, self.labels.key or 0) for each in self.lines[index - 1 : index + 1]]
        return index > 0 and self.labels.key is not None and is_counting(keys)

    def further_decimals(self, index: int) -> int:
        return _decimals(self.numbers[index]) - max(map(_decimals, self.numbers[:index]))

    def are_no_readings(self, index: int) -> bool:
        """Whether a run of labelled lines is more than readings with a name, such as `Centre` after `1` to `4`."""
        lines, above = self.lines[index:], self.above(index)
        if self.labels.is_surely_summary(lines[0].row):
            return True
        if self.counts_on(index) or self.labels.recurs(lines[0].row):
            return self.counts_on(index) and above.is_telling(self.numbers[index])
        if self.labels.word(lines[0].row) is not None:
            return above.count < 2 or above.is_any(self.numbers[index]) or above.is_far(self.numbers[index])
        return any(above.is_telling(number) or above.is_far(number) for number in self.numbers[index:])

    def starts_summary(self, index: int) -> bool:
        """Whether the lines from this one on are a summary."""
        rows, numbers = [each.row for each in self.lines[index:]], self.numbers[index:]
        labelled = [self.labels.label(row) is not None for row in rows]
        keyless = [self.labels.lacks_key(row) for row in rows]
        if labelled[0] and all(map(any, zip(labelled, keyless, strict=True))):
            return len(rows) < len(self.values) and self.are_no_readings(index)
        if index < 2 or self.counts_on(index):
            return False
        is_unlike = self.stands_apart(index) or (self.further_decimals(index) > 1 and index > 2)
        low, high = min(self.numbers[:index]), max(self.numbers[:index])
        leaps = index > 2 and not all(2 * low - high <= number <= 2 * high - low for number in numbers)
        if not (labelled[0] or keyless[0] or is_unlike or leaps):
            return False
        above = self.above(index)
        if all(keyless) and any(map(above.is_telling, numbers)):
            return True
        is_pair = above.begins_pair(numbers)
        opens = (labelled[0] and self.are_no_readings(index)) or is_pair or (is_unlike and above.is_telling(numbers[0]))
        return opens and all(named or above.is_any(number) for named, number in zip(labelled, numbers, strict=True))

    def lacks_its_number(self) -> bool:
        """Whether the last line has no number or time. A first column of other readings may just be shorter."""
        keys = [key for each in self.lines if (key := text_in(each.row, self.labels.key or 0))]
        are_readings = all(re.fullmatch(r"[-+]?[0-9]*[.,][0-9]+", key) for key in keys) and keys != sorted(keys)
        return self.labels.lacks_key(self.lines[-1].row) and not are_readings and len(set(keys)) == len(keys) > 1

    def is_doubtful(self) -> bool:
        """Whether the last line is unlike the others, though that does not make it a summary."""
        last = len(self.lines) - 1
        if last < 2 or self.counts_on(last):
            return False
        if self.lacks_its_number():
            return True
        if self.stands_apart(last):
            above, value = self.above(last), self.numbers[last]
            is_outside = not above.values.min() <= value <= above.values.max()
            is_near = abs(value - above.mean) <= _NEAR_MEAN * above.sd > 0
            return is_near or (is_outside and above.is_any(value)) or (last > 2 and above.is_far(value))
        return last > 2 and self.further_decimals(last) > 0 and self.above(last).is_telling(self.numbers[last])


def _inner_summaries(values: Array, labelled: list[NotedLine], labels: Labels) -> Summaries:
    """Among noted lines that have readings beneath them: a statistic of all readings so far, or of a group."""
    found = Summaries([], [])
    readings = np.ones(len(values), dtype=bool)
    group = range(0)
    for number, noted in enumerate(labelled):
        after_last = found.left_out[-1].position + 1 if found.left_out else 0
        group = range(after_last, noted.position) or group
        has_words_for_key = labels.has_words_for_key(noted.row)
        is_summary = labels.is_surely_summary(noted.row)
        if not is_summary and has_words_for_key and noted.position == number:  # It stands above all readings.
            is_summary = _Statistics(np.delete(values, [each.position for each in labelled])).is_far(values[number])
        elif not is_summary and number < _MOST_TESTED and not labels.recurs(noted.row):
            blocks = (values[: noted.position][readings[: noted.position]], values[group.start : group.stop])
            value = values[noted.position]
            fitting = [each for each in map(_Statistics, blocks) if each.is_telling(value)]
            # Without a label, a reading that happens to equal the mean must be told by its decimals.
            is_summary = any(not labels.lacks_key(noted.row) or _decimals(value) > each.decimals for each in fitting)
            is_summary |= bool(fitting) and after_last == noted.position > 0
            found.doubtful.extend([noted] if fitting and not is_summary else [])
        if is_summary:
            readings[noted.position] = False
            found.left_out.append(noted)
        elif has_words_for_key and not labels.recurs(noted.row):
            found.doubtful.append(noted)
    return found


def without(values: Array, lines: list[NotedLine]) -> Array:
    return np.delete(values, [each.position for each in lines]) if lines else values


def find_summaries(values: Array, labelled: list[NotedLine], tail: list[NotedLine], labels: Labels) -> Summaries:
    """Sort out the `labelled` lines, which may just lack their number, and the last. An unreadable value is NaN."""
    positions = {each.position for each in labelled}
    last_plain = next((each for each in reversed(range(len(values))) if each not in positions), -1)
    left_out, doubtful = _inner_summaries(values, [each for each in labelled if each.position < last_plain], labels)
    # A long run of labelled lines at the end reaches further back than the tail.
    ending = {each.line: each for each in (*labelled, *tail) if each.position >= min(last_plain + 1, tail[0].position)}
    lines = sorted(set(ending) - {each.line for each in left_out})
    end = _End([ending[line] for line in lines], without(values, left_out), labels)
    start = next((index for index in range(min(len(lines), LAST_LINES)) if end.starts_summary(index)), None)
    if start is not None:
        return Summaries(left_out + end.lines[start:], [each for each in doubtful if each.line < lines[start]])
    named = [each for each in end.lines if each.position > last_plain and labels.has_words_for_key(each.row)]
    doubtful += [each for each in named if not labels.recurs(each.row)] or (end.lines[-1:] if end.is_doubtful() else [])
    return Summaries(left_out, doubtful)
