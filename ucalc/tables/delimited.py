"""Text as loggers and spreadsheets write it, cut into cells."""

import csv
import io
import re
from collections import Counter
from functools import cached_property

from ucalc.diagnostics import error
from ucalc.sources.encodings import encoding_of, text_of
from ucalc.tables.cells import has_digit, is_comment, is_numeric
from ucalc.tables.grid import CELL_END, HEAD, Cells, Grid, packed
from ucalc.text import Place, Text
from ucalc.units.instruments import instrument_unit

# Between spaces, a unit in brackets stays with its heading, and so does a `#` before it.
_WORD = re.compile(r'"([^"]*)"|((?:^#\s+)?\S+(?:\s[\[(][^\])]*[\])])?)')
_DECLARED = re.compile(r'"?sep=([^"])"?[,;\s]*')
_PADDING = re.compile(r"(?<![^\0\n])[ \t]+|(?<![ \t])[ \t]++(?=[\0\n])")
_WITH_DECIMAL_COMMA = re.compile(r"(?<!\S)[-+]?[0-9]+(?:\.[0-9]{3})*,[0-9]+(?:[eE][-+]?[0-9]+)?(?!\S)")
_LONGEST_LINE = 2000  # So much of a line tells its delimiter.
_MOST_LINES_IN_A_CELL = 20


def _cut(line: str, delimiter: str) -> Cells:
    if delimiter != " ":
        return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])]
    if "[" in line or "(" in line or '"' in line or "#" in line:
        return [quoted or plain for quoted, plain in _WORD.findall(line)]
    return line.split()


def _lines(text: str) -> io.TextIOWrapper:
    """StringIO would hold four bytes for each character."""
    return io.TextIOWrapper(io.BytesIO(text.encode(errors="replace")), "utf-8", newline="\n")


def _without_quotes(text: str, delimiter: str, name: str) -> str:
    """Lines in the form of a grid's cells. Empty lines follow a cell of several, so that all keep their numbers."""
    reader = csv.reader(_lines(text), delimiter=delimiter or CELL_END, skipinitialspace=True)
    advice = "look for a quote that is not closed, at or above this line"
    try:
        rows = list(map(CELL_END.join, reader))
    except csv.Error as fault:
        raise error("data-file", f"the file cannot be read: {fault}", advice, Place(name, reader.line_num)) from None
    line = 1
    for index, row in enumerate(rows if len(rows) < reader.line_num or rows[-1].endswith("\n") else ()):
        breaks = row.count("\n")
        if breaks > _MOST_LINES_IN_A_CELL or line + breaks > reader.line_num:
            raise error("data-file", "a quoted cell does not end", advice, Place(name, line))
        rows[index], line = row.replace("\n", " ") + "\n" * breaks, line + breaks + 1
    return "\n".join(rows) + "\n"


class TextFile:
    """A data file that is text. It is cut once for each delimiter that is asked for."""

    def __init__(self, data: bytes, name: str, encoding: Text | None) -> None:
        self.name, self._data, self._stated = name, data, encoding
        self._encoding = encoding or encoding_of(data)
        self._grids: dict[str, Grid] = {}
        self._delimiters: dict[bool | None, str] = {}

    def _text(self) -> str:
        text = text_of(self._data, self._encoding, self.name, "data-file", self._stated).replace(CELL_END, "")
        return text if text.endswith("\n") else f"{text}\n"

    @cached_property
    def head(self) -> list[str]:
        return [line[:_LONGEST_LINE].strip(" ") for line in self._text()[: HEAD * _LONGEST_LINE].split("\n")[:HEAD]]

    def delimiter(self, commas_separate: bool | None) -> str:
        """That which sets a number apart on most lines. It is empty where each line is one cell.

        `commas_separate` is what the budget implies for a line such as `1,5`. Otherwise its heading decides.
        """
        if commas_separate not in self._delimiters:
            declared = _DECLARED.fullmatch(self.head[0])
            self._delimiters[commas_separate] = declared[1] if declared else _voted(self.head, commas_separate)
        return self._delimiters[commas_separate]

    def grid(self, delimiter: str) -> Grid:
        if delimiter not in self._grids:
            grid = self._grids[delimiter] = Grid(self.name, self._cells(delimiter).encode(errors="replace"))
            grid.delimiter = delimiter
            grid.code_page = None if self._stated or str(self._encoding).startswith("utf") else self._encoding
        return self._grids[delimiter]

    def _cells(self, delimiter: str) -> str:
        text = self._text()
        if _DECLARED.fullmatch(self.head[0]):
            text = text[text.index("\n") :]
        if delimiter == " ":
            return packed(_cut(line, " ") for line in _lines(text))
        end = text.index("\n", text.rindex('"')) + 1 if '"' in text else 0  # Often only the heading has quotes.
        quoted = _without_quotes(text[:end], delimiter, self.name) if end else ""
        text = quoted + (text[end:].replace(delimiter, CELL_END) if delimiter else text[end:])
        return _PADDING.sub("", text) if _is_padded(text, " ") or _is_padded(text, "\t") else text


def _is_padded(cells: str, space: str) -> bool:
    """Whether some cell begins or ends with a space. That is far quicker to ask than to remove them."""
    with_spaces = cells[: cells.rfind(space) + 2]
    return cells[0] == space or any(f"{space}{end}" in with_spaces or f"{end}{space}" in with_spaces for end in "\0\n")


def _heads(heading: str, delimiter: str, line: str) -> bool:
    """Whether a line of text has as many cells as a line beneath it. `Voltage, mV` is one, and so may be a title."""
    if delimiter == "," and ", " in heading and (" " in line or instrument_unit(heading.rpartition(", ")[2])):
        return ", " in line
    return len(_cut(heading, delimiter)) == len(_cut(line, delimiter))


def _sets_number_apart(line: str, delimiter: str) -> bool:
    cells = _cut(line, delimiter) if delimiter in line else []
    return len(cells) > 1 and any(map(is_numeric, cells))


def _commas_separate(line: str, heading: str, implied: bool | None) -> bool:
    """A comma may also be a decimal mark, as in `1,5` and `A 1,5`, or part thousands, as in `1,000.5`."""
    if _WITH_DECIMAL_COMMA.search(line):
        return (bool(implied) and " " not in line) or (implied is not False and _heads(heading, ",", line))
    return not is_numeric(line) or not heading or bool(implied) or _heads(heading, ",", line)


def _spaces_separate(line: str, heading: str, implied: bool | None) -> bool:
    """A space may also part thousands, a number from its unit, or a setting from its value."""
    cells = _cut(line, " ")
    is_headed = _heads(heading, " ", line)
    if is_numeric(line):
        return (is_headed or bool(implied)) and is_numeric(cells[0]) and not instrument_unit(" ".join(cells[1:]))
    return is_headed or sum(map(has_digit, cells)) > 1 or _WITH_DECIMAL_COMMA.search(line) is not None


def _delimiter_of(line: str, heading: str, implied: bool | None) -> str | None:
    """The first that sets a number apart, or none for a line that is one number. None for a line of text."""
    for delimiter in "\t;|":
        if _sets_number_apart(line, delimiter):
            return delimiter
    if _sets_number_apart(line, ",") and _commas_separate(line, heading, implied):
        return ","
    if _sets_number_apart(line, " ") and _spaces_separate(line, heading, implied):
        return " "
    return "" if is_numeric(line.strip('"')) else None


def _voted(lines: list[str], commas_separate: bool | None) -> str:
    votes: Counter[str] = Counter()
    heading = ""  # The last line of text above the numbers. A comment counts only where there is no other.
    for line in filter(None, lines):
        delimiter = None if is_comment(line) else _delimiter_of(line, heading, commas_separate)
        if delimiter is not None:
            votes[delimiter] += 1
        elif not is_comment(line) or is_comment(heading or "#"):
            heading = line if not votes or len(_cut(line, ",")) > 1 else heading
    if votes:
        return max(reversed(votes), key=votes.__getitem__)
    return next((delimiter for delimiter in "\t;|, " if any(delimiter in line for line in lines[-3:])), "")
