"""The cells of a sheet or a text file, whatever its format, each with its place."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ucalc.statistics.arrays import Indices
from ucalc.text import Source, Text, text_at

Cells = list[str]
Flags = NDArray[np.bool_]

HEAD = 500
"""The heading of a table is looked for within this many lines."""

CELL_END = "\0"
_BLOCK = 1 << 18  # So many bytes are searched at a time.
_CHUNK = 16_384  # So many cells are made into strings at a time.
_IS_DIGIT, _IS_SIGN = (np.isin(np.arange(256), list(characters)) for characters in (b"0123456789", b"+-.,"))


class StoredNumber(str):
    """A cell that a workbook holds as a number. It has a decimal point, and has lost the zeros at its end."""


class _OneLine(Source):
    """One row as the excerpt of a message."""

    def __init__(self, name: str, line: int, content: str) -> None:
        super().__init__(name, content)
        self.line = line

    def at(self, line: int, column: int, length: int = 1) -> Any:
        return super().at(0, column, length)._replace(line=self.line + 1)


def packed(rows: Iterable[Cells]) -> str:
    """Rows in the form that a `Grid` takes. A line break within a cell becomes a space."""
    return "".join(CELL_END.join(row).replace("\n", " ") + "\n" for row in rows)


def factorised(chunks: Iterable[Cells]) -> tuple[list[str], Indices]:
    """The different texts in the order in which they first come, and the position of each text among them."""
    positions: dict[str, int] = {}
    codes = [np.empty(0, np.intp)]
    for texts in chunks:
        for text in dict.fromkeys(texts):
            positions.setdefault(text, len(positions))
        codes.append(np.fromiter(map(positions.__getitem__, texts), np.intp, len(texts)))
    return list(positions), np.concatenate(codes)


def among(lines: Indices, others: Indices) -> Indices:
    """Those of some lines that are among the others, each once. The others are in order."""
    is_there = np.searchsorted(others, lines, side="right") > np.searchsorted(others, lines)
    return np.unique(lines[is_there])


def without(lines: Indices, others: Indices | Sequence[int]) -> Indices:
    return lines[~np.isin(lines, others)] if len(others) else lines


class Grid:
    """Lines and columns count from 0, and a cell beyond the end of its line is empty.

    The cells are kept as one text, in which `CELL_END` or a line break follows each. Millions of strings would take
    ten times the memory. Cells are numbered in the order of that text.
    """

    delimiter: str | None = None  # None for a workbook, and empty where each line is one cell.
    code_page: str | None = None  # The encoding that was detected for a file that is not Unicode.
    title: str | None = None  # That of a workbook's sheet.
    is_hidden = False
    hidden_lines: Sequence[int] = ()
    only_line: int | None = None  # Where the rows are the pieces of a single line of the file.

    def __init__(self, name: str, cells: bytes, stored: Flags | None = None) -> None:
        """`cells` is that text in UTF-8. `stored` says for each cell whether it is a `StoredNumber`."""
        self.name = name
        self._bytes = np.frombuffer(cells + bytes(2), np.uint8)
        starts, first_cells = [np.zeros(1, np.int32)], [np.zeros(1, np.int32)]
        count = 0
        for offset in range(0, len(cells) + 1, _BLOCK):
            block = self._bytes[offset : min(offset + _BLOCK, len(cells) + 1)]
            ends = np.flatnonzero((block == 0) | (block == ord("\n")))
            starts.append((offset + ends + 1).astype(np.int32))
            first_cells.append((count + np.flatnonzero(block[ends]) + 1).astype(np.int32))
            count += len(ends)
        self._starts, self._first_cell = np.concatenate(starts), np.concatenate(first_cells)
        self._stored = None if stored is None else np.append(stored, False)
        self.height = len(self._first_cell) - 1
        self.widths = np.diff(self._first_cell)

    @classmethod
    def of_rows(cls, name: str, rows: Sequence[Cells]) -> "Grid":
        stored = np.fromiter((type(cell) is StoredNumber for row in rows for cell in row or [""]), bool)
        return cls(name, packed(rows).encode(errors="replace"), stored if stored.any() else None)

    def _numbers(self, lines: Indices, column: int | Indices) -> Indices:
        """The numbers of some cells of a column. One more cell, which is empty, follows the last line."""
        cells: Any = self._first_cell.take(lines) + column
        cells[(self.widths.take(lines) <= column) | (column < 0)] = self._first_cell[-1]
        return cells

    def _chunks(self, cells: Indices) -> Iterator[Cells]:
        for start in range(0, len(cells), _CHUNK):
            chunk = cells[start : start + _CHUNK]
            lengths = self._starts[chunk + 1] - self._starts[chunk]
            positions = np.repeat(self._starts[chunk + 1] - np.cumsum(lengths), lengths) + np.arange(lengths.sum())
            yield self._bytes[positions].tobytes().decode().replace("\n", CELL_END).split(CELL_END)[:-1]

    def chunks(self, lines: Indices, column: int) -> Iterator[Cells]:
        """The texts of a column on some lines, some thousands at a time."""
        return self._chunks(self._numbers(lines, column))

    def texts(self, lines: Indices, column: int) -> Cells:
        return list(chain.from_iterable(self.chunks(lines, column)))

    def labels(self, lines: Indices, column: int) -> tuple[list[str], Indices]:
        return factorised(self.chunks(lines, column))

    def row(self, line: int) -> Cells:
        first, last = self._first_cell[line : line + 2]
        row = self._bytes[self._starts[first] : self._starts[last] - 1].tobytes().decode().split(CELL_END)
        if self._stored is None:
            return row
        flags = self._stored[first:last].tolist()
        return [StoredNumber(text) if is_stored else text for text, is_stored in zip(row, flags, strict=True)]

    def text(self, line: int, column: int) -> str:
        if not 0 <= column < self.widths[line]:
            return ""
        cell = self._first_cell[line] + column
        text = self._bytes[self._starts[cell] : self._starts[cell + 1] - 1].tobytes().decode()
        return StoredNumber(text) if self._stored is not None and self._stored[cell] else text

    @cached_property
    def head(self) -> list[Cells]:
        return [self.row(line) for line in range(min(self.height, HEAD))]

    @cached_property
    def _is_empty(self) -> Flags:
        return np.diff(self._starts) == 1

    @cached_property
    def _is_figure(self) -> Flags:
        is_figure = np.empty(len(self._starts) - 1, bool)
        for offset in range(0, len(is_figure), _BLOCK):
            starts = self._starts[:-1][offset : offset + _BLOCK]
            first, second = self._bytes.take(starts), self._bytes.take(starts + 1)
            is_figure[offset : offset + _BLOCK] = _IS_DIGIT.take(first) | (
                _IS_SIGN.take(first) & _IS_DIGIT.take(second)
            )
        return is_figure

    def are_figures(self, lines: Indices, column: int | Indices) -> Flags:
        """Which cells begin as a number, a date or a time does."""
        return self._is_figure[self._numbers(lines, column)]

    def are_empty(self, lines: Indices, column: int) -> Flags:
        return self._is_empty[self._numbers(lines, column)]

    def filled_down(self, lines: Indices, column: int) -> Indices:
        """For each of some lines, the last one so far that has something in a column, or else the first."""
        return lines[np.maximum.accumulate(np.where(self.are_empty(lines, column), 0, np.arange(len(lines))))]

    def are_stored(self, lines: Indices, column: int) -> Flags:
        return np.zeros(len(lines), bool) if self._stored is None else self._stored[self._numbers(lines, column)]

    def are_filled_beyond(self, lines: Indices, width: int) -> Flags:
        """Which lines have something after their first `width` cells."""
        is_filled = self.widths[lines] > width
        start, end = self._first_cell[lines[is_filled]] + width, self._first_cell[lines[is_filled] + 1]
        is_filled[is_filled] = self._starts[end] - self._starts[start] > end - start
        return is_filled

    @cached_property
    def is_blank(self) -> Flags:
        """For each line, whether all its cells are empty."""
        return np.diff(self._starts[self._first_cell]) == self.widths

    @cached_property
    def has_figure(self) -> Flags:
        """For each line, whether some cell begins like a number."""
        return np.logical_or.reduceat(self._is_figure, self._first_cell)[:-1]

    def lines_of_words(self, stop: int) -> Indices:
        """The lines above `stop` that have text and no figure, as titles and headings do."""
        return np.flatnonzero(~(self.has_figure[:stop] | self.is_blank[:stop]))

    @cached_property
    def _words(self) -> tuple[Indices, list[str], Indices]:
        cells = np.flatnonzero(~(self._is_empty | self._is_figure))
        return cells, *factorised(self._chunks(cells))

    def find(self, test: Callable[[str], object]) -> tuple[Indices, Indices]:
        """The lines and columns of the cells that pass a test, among those that are filled and no figures."""
        cells, texts, codes = self._words
        found = cells[np.array([bool(test(text)) for text in texts], bool)[codes]]
        lines = np.searchsorted(self._first_cell, found, side="right") - 1
        return lines, found - self._first_cell[lines]

    def line_of(self, line: int) -> int:
        """The line of the file that holds a row."""
        return int(line) if self.only_line is None else self.only_line

    def cell(self, line: int, column: int) -> Text:
        """A cell as text with its place."""
        cells = self.row(line)
        cells += [""] * (column + 1 - len(cells))
        mark = " | " if self.delimiter is None else self.delimiter
        offset = sum(map(len, cells[:column])) + column * len(mark)
        return text_at(cells[column], _OneLine(self.name, self.line_of(line), mark.join(cells)), 0, offset)

    def encoding_advice(self) -> str:
        """The end of a help, for a message that a wrong code page could have caused."""
        if self.code_page is None:
            return ""
        advice = "if its letters are wrong, add a line such as `encoding: cp1252`"
        return f"; the file is read as {self.code_page}, and {advice}"


def text_in(row: Cells, column: int) -> str:
    """The text of a cell, which is empty beyond the ends of its row."""
    return row[column] if 0 <= column < len(row) else ""


def filled(row: Cells) -> int:
    return len(row) - row.count("")
