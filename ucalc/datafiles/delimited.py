"""Delimited text as loggers and spreadsheets write it: the ways to cut it into cells."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice

from ucalc.datafiles.sheet import HEAD, Cells, Sheet
from ucalc.diagnostics import error
from ucalc.sources.encodings import detect_encoding
from ucalc.text import Place

# A unit in brackets stays with its heading, and a quoted heading stays whole.
_WORD = re.compile(r'"([^"]*)"|(\S+(?:\s[\[(][^\])]*[\])])?)')


def _open(data: bytes, encoding: str) -> io.TextIOWrapper:
    return io.TextIOWrapper(io.BytesIO(data), encoding, newline=None)


def _words(line: str) -> Cells:
    if "[" in line or "(" in line or '"' in line:
        return [quoted or plain for quoted, plain in _WORD.findall(line)]
    return line.split()


def _rows(data: bytes, encoding: str, delimiter: str, name: str) -> Iterator[Cells]:
    """One row for each line of the file, so that a row's number is its line's."""
    lines = _open(data, encoding)
    if delimiter == " ":
        yield from map(_words, lines)
        return
    reader = csv.reader(lines, delimiter=delimiter or "\0", skipinitialspace=True)
    try:
        if b'"' not in data:
            yield from reader
            return
        line = 0
        for row in reader:
            yield row
            line += 1
            if reader.line_num - line > 20:
                raise csv.Error("a quoted cell does not end")
            while line < reader.line_num:
                line += 1
                yield []
    except csv.Error as fault:
        advice = "look for a quote that is not closed, at or above this line"
        raise error("data-file", f"the file cannot be read: {fault}", advice, Place(name, reader.line_num)) from None


def text_sheets(data: bytes, name: str, expected: Sequence[str]) -> list[Sheet]:
    """The file as each delimiter would cut it, the likeliest first. The empty delimiter leaves lines whole."""
    encoding = detect_encoding(data, name, "data-file", expected)
    lines = partial(_open, data, encoding.name)
    head = "".join(islice(lines(), HEAD))
    declared = re.match(r'"?sep=(.)"?\s*\n', head)
    delimiters = [declared[1]] if declared and declared[1] != '"' else [mark for mark in "\t;|," if mark in head]
    guess = encoding.name if encoding.is_guess else None
    return [
        Sheet(name, partial(_rows, data, encoding.name, mark, name), mark, guessed_encoding=guess, lines=lines)
        for mark in (*delimiters, " ", "")
    ]


def whole_lines(sheet: Sheet) -> Sheet:
    """The file of a sheet with each line as one cell."""
    lines = sheet.lines
    assert lines is not None
    return sheet._replace(rows=lambda: ([line.rstrip("\n")] for line in lines()), delimiter="")
