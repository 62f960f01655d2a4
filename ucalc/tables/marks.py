"""What makes a line unlike the readings, apart from its value: a word, or the lack of its number."""

import re
from collections import Counter
from typing import NamedTuple

import numpy as np

from ucalc.tables.cells import has_digit, is_counting, is_failed_reading, is_numeric
from ucalc.tables.grid import text_in
from ucalc.tables.statistic_words import CERTAIN, names_a_statistic
from ucalc.tables.table import DataTable

WORD, NO_NUMBER = "a word in place of its number", "no number"


class Mark(NamedTuple):
    """What the cell in a `column` says of its line: `WORD`, `NO_NUMBER`, or what `names_a_statistic` gives."""

    kind: str
    column: int


def _numbers_a_line(text: str) -> bool:
    """Whether a text is such as a line's number, letter or time."""
    return has_digit(text) or (len(text) == 1 and text.isascii() and text.isupper())


def _stem(text: str) -> str:
    """`Run ` for `Run 3`, and nothing for a number or a letter."""
    return re.sub("[0-9]+|^[A-Z]$", "", text)


class Marks:
    """For the readings in a `column`. Any word is usual in the column `label`, which names points or occasions.

    `first` is the first column that the readings fill, if it lies to their left. `key` is the first but for `label`,
    if it numbers the lines or gives their time. Lines are known by their position among those of the table.
    """

    def __init__(self, table: DataTable, column: int, label: int | None) -> None:
        self.grid, self.lines, self.column, self.label = table.grid, table.lines, column, label
        rows = [row for row in table.sample if text_in(row, column)]
        self.usual = [row for row in rows if not any(map(names_a_statistic, row[: column + 1]))] or rows
        leading = [each for each in range(column) if self.usual_texts(each)]
        self.first = next(iter(leading), None)
        key = next((each for each in leading if each != label), None)
        self.key = None if key is None or self._holds_words(key) else key

    def usual_texts(self, column: int) -> list[str]:
        return [text for row in self.usual if (text := text_in(row, column))]

    def _holds_words(self, column: int) -> bool:
        texts = self.usual_texts(column)
        return column == self.label or (bool(texts) and 2 * sum(map(_numbers_a_line, texts)) <= len(texts))

    def _without_number(self, column: int) -> dict[int, Mark]:
        """Where half the lines have none, a number holds for the lines beneath it."""
        empty = np.flatnonzero(self.grid.are_empty(self.lines, column) & ~self.grid.are_empty(self.lines, self.column))
        return dict.fromkeys(empty.tolist(), Mark(NO_NUMBER, column)) if 2 * len(empty) < len(self.lines) else {}

    def _words_for_number(self, key: int) -> dict[int, Mark]:
        """After `3` or `Run 3`, `U95` is a word too. A series may return to its `Centre`."""
        usual = self.usual_texts(key)
        stems = {_stem(text) for text in usual[:-1] if _numbers_a_line(text)}
        numbers = list(filter(is_numeric, usual))
        is_channel = bool(numbers) and not is_counting(numbers)  # Of other readings, some of which may have failed.
        positions = np.flatnonzero(~self.grid.are_figures(self.lines, key)).tolist()
        texts = self.grid.texts(self.lines[positions], key)
        returning = texts[0] if positions[:1] == [0] and texts[0] in texts[1:] else None
        marks = {}
        for position, text in zip(positions, texts, strict=True):
            is_last = position == len(self.lines) - 1 > 2
            breaks_pattern = len(stems) == 1 and (is_last or "" in stems) and _stem(text) not in stems
            is_word = any(map(str.isalpha, text)) and (breaks_pattern or not _numbers_a_line(text))
            if is_word and text != returning and not (is_channel and is_failed_reading(text)):
                marks[position] = Mark(WORD, key)
        return marks

    def _statistics_in(self, column: int, lines: np.ndarray) -> dict[int, Mark]:
        """Where the readings have figures, any such word is certain. Among words, `Max` may be a load or a name."""
        positions = np.searchsorted(self.lines, lines).tolist()
        texts = self.grid.texts(lines, column)
        counts = Counter(text[:3].lower() for text in texts)
        is_among_words = column > self.column or (column < self.column and self._holds_words(column))
        marks = {}
        for index, (position, text) in enumerate(zip(positions, texts, strict=True)):
            kind, count = names_a_statistic(text) if is_among_words else CERTAIN, counts[text[:3].lower()]
            is_a_label = kind != CERTAIN and (positions[0] == 0 or (column == self.label and count > 1))
            ends_the_table = len(self.lines) - position == len(positions) - index
            if kind == CERTAIN and is_among_words and not ends_the_table:
                kind = WORD  # Between `Low` and `High`, even `Median` needs its value.
            if kind and not is_a_label and 2 * count <= len(self.lines):  # Most lines have `Avg` under `Mode`.
                marks[position] = Mark(kind, column)
        return marks

    def found(self) -> dict[int, Mark]:
        marks: dict[int, Mark] = {}
        if self.first is not None and self.first != self.key:
            marks |= self._without_number(self.first)
        if self.key is not None:
            marks |= self._without_number(self.key)
            marks |= self._words_for_number(self.key)
        lines, columns = self.grid.find(names_a_statistic)
        is_chosen = np.isin(lines, self.lines)
        # To the right of a reading, a word labels the figure after it, or is a remark on a line that has its number.
        has_number = self.first is not None and ~self.grid.are_empty(lines, self.first)
        is_chosen &= (columns <= self.column) | ~(has_number | self.grid.are_figures(lines, columns + 1))
        for column in np.unique(columns[is_chosen])[::-1].tolist():
            marks |= self._statistics_in(column, lines[is_chosen & (columns == column)])
        return dict(sorted(marks.items()))
