"""Where the table of a grid stands: the line of its heading, and the line on which its body starts."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ucalc.tables import headings
from ucalc.tables.cells import has_digit, is_comment, is_counting, is_failed_reading, is_numeric
from ucalc.tables.grid import HEAD, Cells, Grid, filled, text_in
from ucalc.units.instruments import instrument_unit
from ucalc.units.parser import OwnUnits

_MOST_SUBHEADINGS = 4
_SAMPLE = 50  # So many lines tell what stands under a heading.


class TableLayout(NamedTuple):
    """`heading` is None for a table without one. Lines of units may lie between it and `start`."""

    heading: int | None
    start: int


class Match(NamedTuple):
    """How well a line suits as the heading of some names. The greater match is the better one."""

    has_numbers: bool
    exact_names: int
    short_names: int
    numbers_beneath: int
    has_only_words: bool


def position_of(name: str) -> int | None:
    return int(name) - 1 if re.fullmatch("[1-9][0-9]{0,3}", name) else None


def shape_of(row: Cells) -> tuple[int, ...]:
    """The columns in which a line has figures. That is none where it has no number."""
    return tuple(column for column, text in enumerate(row) if has_digit(text)) if any(map(is_numeric, row)) else ()


def _is_subheading(row: Cells, below: Cells, own: OwnUnits) -> bool:
    """Whether a row beneath a heading holds units or the like. A lone word might be a reading that failed."""
    texts = [text for text in row if text]
    if not has_digit(row[0]) and has_digit(below[0]) and not is_numeric(text_in(row, 1)):
        # An oscilloscope puts settings after the units, in columns that stay empty further down.
        texts = [text for column, text in enumerate(row) if text and (text_in(below, column) or not is_numeric(text))]
    if any(is_failed_reading(text) or is_numeric(text) for text in texts):
        return False
    known = [
        text[0] in "[("
        or not text.strip("-=_")
        or headings.is_remark(text)
        or instrument_unit(headings.without_brackets(text), own)
        for text in texts
    ]
    return all(known) or (any(known) and not any(text[0].isdigit() for text in texts))


class Layouts:
    """Finds tables in one grid. With `first`, the table is the one that holds that line."""

    def __init__(self, grid: Grid, first: int | None, own: OwnUnits) -> None:
        self.grid, self.first, self.own = grid, first, own

    def _lines_from(self, start: int, count: int) -> Iterator[tuple[int, Cells]]:
        """The next lines that are neither blank nor comments."""
        lines = start + np.flatnonzero(~self.grid.is_blank[start : start + 10 * HEAD])
        for line in lines.tolist():
            if count and not is_comment((row := self.grid.row(line))[0]):
                count -= 1
                yield line, row
            elif not count:
                return

    def _under(self, heading: int) -> TableLayout:
        start = heading + 1
        rows = list(self._lines_from(start, _MOST_SUBHEADINGS + 1))
        for (line, row), (_, below) in pairwise(rows):
            if not _is_subheading(row, below, self.own):
                break
            start = line + 1
        return TableLayout(heading, start)

    def _is_heading_of_numbers(self, line: int, row: Cells) -> bool:
        """Whether a row such as `Time,101,102` or `1,2,3` is a heading, and no line of readings."""
        below = next((each for _, each in self._lines_from(line + 1, 1)), [])
        if any(text and not has_digit(text) and has_digit(text_in(below, column)) for column, text in enumerate(row)):
            return True
        above = self.grid.row(line - 1) if line else []
        numbered = [column for column, text in enumerate(row) if text.isdigit()]
        if (len(above) == len(row) and any(map(is_numeric, above))) or len(numbered) < max(filled(row), 2):
            return not any(map(is_numeric, row))
        counts = is_counting(list(filter(None, row))) and not is_counting([row[0], text_in(below, 0)])
        return counts or all(re.search("[.,]", text_in(below, column)) for column in numbered)

    @cached_property
    def _candidates(self) -> list[tuple[int, Cells, str]]:
        """The lines that may be a heading, each with its row and its folded text."""
        lines = list(range(min(self.grid.height, HEAD)))
        if self.first is not None:
            last = self.first + int(np.argmax(np.append(self.grid.has_figure[self.first :], True)))
            of_words = self.grid.lines_of_words(last)
            lines = sorted({*lines[: last + 1], *of_words[-HEAD:].tolist()})
        return [
            (line, row, headings.folded(" ".join(row)))
            for line, row in zip(lines, map(self.grid.row, lines), strict=True)
        ]

    def _numbers_beneath(self, layout: TableLayout, column: int) -> int:
        """How many numbers follow in a column before any other text, but for readings that failed."""
        count = 0
        for _, row in self._lines_from(layout.start, _SAMPLE):
            text = text_in(row, column)
            if text and not (is_numeric(text) or is_failed_reading(text)):
                break
            count += bool(text)
        return count

    def _matches(self, names: Sequence[str], may_be_short: bool) -> Iterator[tuple[Match, TableLayout]]:
        wanted = {name: headings.folded(name) for name in names}
        seen: list[Cells] = []
        for line, row, text in self._candidates:
            present = [name for name in names if wanted[name] in text]
            if not present:
                continue
            if any(map(is_numeric, present)) and not self._is_heading_of_numbers(line, row):
                present = [name for name in present if not is_numeric(name)]
            exact = [found[0] for name in present if (found := headings.columns_named(row, name))]
            meant = [found[0] for name in present if may_be_short and (found := headings.columns_meant(row, name))]
            if (exact or meant) and (self.first is not None or row not in seen):
                seen.append(row)
                layout = self._under(line)
                count = max(self._numbers_beneath(layout, column) for column in {*exact, *meant})
                if count or exact or not any(map(is_numeric, row)):
                    nearness = count if self.first is None else line
                    yield Match(count > 0, len(exact), len(meant), nearness, not self.grid.has_figure[line]), layout

    def named(self, names: Sequence[str], may_be_short: bool) -> tuple[Match, TableLayout] | None:
        """The table whose heading has most of some names. A title or a list of settings has fewer numbers beneath."""
        return max(self._matches(names, may_be_short), key=lambda found: found[0], default=None)

    def _start_of_numbers(self) -> tuple[int, Cells] | None:
        """The first line of the shape that holds most figures. Settings above it end with a blank line."""
        rows = dict(self._lines_from(self.first or 0, HEAD))
        shapes = {line: shape_of(row) for line, row in rows.items()}
        figures = Counter(shape for shape in reversed(shapes.values()) for _ in shape)
        if not figures:
            return None
        usual = figures.most_common(1)[0][0]
        lines = [line for line in rows if shapes[line] == usual]
        ends = (
            line for line in rows if line < lines[len(lines) // 2] and shapes[line] != usual and line + 1 not in rows
        )
        last_setting = max((line for line in ends if self.grid.has_figure[line]), default=-1)
        start = next(line for line in lines if line > last_setting)
        return start, rows[start]

    @cached_property
    def by_its_numbers(self) -> TableLayout | None:
        """The table that holds most figures, under the fullest of the lines of text just above them."""
        if (found := self._start_of_numbers()) is None:
            return None
        start, row = found
        of_text: list[int] = []
        for line, above, _ in reversed([each for each in self._candidates if each[0] < start and any(each[1])]):
            has_readings = any(is_numeric(text) or is_failed_reading(text) for text in above)
            if (
                has_readings
                and not of_text
                and line + 1 == start
                and len(above) >= len(row)
                and not is_comment(above[0])
            ):
                start = line
            elif has_readings and not is_comment(above[0]):
                break
            elif not self.grid.has_figure[line] and len(above) >= filled(row) and filled(above) >= min(filled(row), 2):
                of_text.append(line)
        # A comment is the heading only where there is no other.
        comments = [line for line in of_text if is_comment(self.grid.text(line, 0))]
        lines = [line for line in of_text if line not in comments] or [line for line in comments if len(row) > 1]
        layouts = [self._under(line) for line in lines[:_MOST_SUBHEADINGS]]
        heads = [each for each in reversed(layouts) if each.start == layouts[0].start]
        return max(heads, key=lambda each: filled(self.grid.row(each.heading or 0)), default=TableLayout(None, start))
