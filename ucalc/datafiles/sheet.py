"""A grid of cells from a data file, whatever its format."""

import re
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Any, NamedTuple

from ucalc.diagnostics import counted
from ucalc.sources.encodings import tidy
from ucalc.text import Source, Text, text_at

Cells = list[Any]
HEAD = 500
"""The heading of a table is looked for within this many lines."""


_LARGEST_WHOLE = 1e15  # From here on a float may not be the whole number that was typed.
_FAILED_READING = re.compile(r"(?i)ovld|ol|over(load|range|flow)|nan|n/a|-?inf|err(or)?|#[a-z/0]+[!?]?")
_NUMERIC = re.compile(r"[-+−–']?\s*[.,]?[0-9][0-9.,'’ ]*(?:[eE][-+−]?[0-9]+)?(?:\s*[^\s0-9:.,;|\t-][^;,|\t]*)?")
_CHANNEL = re.compile(r"[0-9]+ ?[(<\[](?![0-9])")  # `101 (VDC)` is a heading.
_DIGIT = re.compile("[0-9]")


def cell_text(cell: object) -> str:
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() and abs(cell) < _LARGEST_WHOLE else repr(cell)
    return tidy(str(cell)).strip()


def filled(row: Cells) -> int:
    return sum(1 for cell in row if cell_text(cell))


def text_in(row: Cells, column: int) -> str:
    """The text of a cell, which is empty beyond the ends of its row."""
    return cell_text(row[column]) if 0 <= column < len(row) else ""


def is_blank(row: Cells) -> bool:
    """Whether a row is empty or a comment. A spreadsheet's error, such as `#N/A`, is no comment."""
    first = text_in(row, 0)
    is_comment = first.startswith("#") and not re.match(r"#[A-ZÄÖÜ/0#]+[!?]?$", first)
    return is_comment or not any(map(cell_text, row))


def is_numeric(cell: object) -> bool:
    text = cell_text(cell)[:100]
    return bool(_NUMERIC.fullmatch(text)) and not _CHANNEL.match(text)


def is_failed_reading(cell: object) -> bool:
    return bool(_FAILED_READING.fullmatch(cell_text(cell)))


def has_digit(text: str) -> bool:
    return _DIGIT.search(text) is not None


def is_counting(texts: list[str]) -> bool:
    """Whether texts are whole numbers, each one more than the last."""
    numbers = [int(text) for text in texts if re.fullmatch("[0-9]{1,18}", text)]
    return len(numbers) == len(texts) and all(after == before + 1 for before, after in pairwise(numbers))


def likewise(count: int) -> str:
    """The end of a message that shows the first of so many lines."""
    return f"; likewise {counted(count - 1, 'other line')}" if count > 1 else ""


class _OneLine(Source):
    """One row as the excerpt of a message."""

    def __init__(self, name: str, line: int, content: str) -> None:
        super().__init__(name, content)
        self.line = line

    def at(self, line: int, column: int, length: int = 1) -> Any:
        return super().at(0, column, length)._replace(line=self.line + 1)


class Sheet(NamedTuple):
    """`rows` starts a new pass over the grid. `delimiter` is None for a workbook, whose sheets have a `title`.

    `hidden` are the lines that a spreadsheet does not show. `suffixes` are the texts that it shows after numbers:
    each with its column, and then the last line that has it. `guessed_encoding` is a code page that may be another.
    `lines` gives a text file uncut. Where the rows are the pieces of a single line, `only_line` is that line.
    """

    name: str
    rows: Callable[[], Iterator[Cells]]
    delimiter: str | None = None
    title: str | None = None
    hidden: tuple[range, ...] = ()
    suffixes: tuple[tuple[tuple[int, str], int], ...] = ()
    guessed_encoding: str | None = None
    lines: Callable[[], Iterator[str]] | None = None
    only_line: int | None = None

    def line_of(self, row: int) -> int:
        """The line of the file that holds a row. Both count from 0."""
        return row if self.only_line is None else self.only_line

    def cell(self, line: int, row: Cells, column: int) -> Text:
        """A cell as text with its place. Lines count from 0."""
        cells = [" ".join(cell_text(cell).splitlines()) for cell in row]
        cells += [""] * (column + 1 - len(cells))
        mark = " | " if self.delimiter is None else self.delimiter
        offset = sum(len(cell) + len(mark) for cell in cells[:column])
        return text_at(cells[column], _OneLine(self.name, self.line_of(line), mark.join(cells)), 0, offset)
