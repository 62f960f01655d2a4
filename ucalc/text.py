"""Text that remembers where it was written, so that a message can point at it."""

from functools import cached_property
from typing import NamedTuple, Protocol


class Place(NamedTuple):
    """A stretch of one line of a file. Lines and columns count from 1."""

    file: str
    line: int | None = None
    column: int | None = None
    length: int = 1
    excerpt: str | None = None

    def place(self) -> "Place":
        return self


class ColumnSource(NamedTuple):
    """Where a column of numbers was written, for the table of results. Lines count from 1.

    `passed_over` counts the lines that are no readings, by what they are. `unit` says which was found, and where.
    Each entry of `where` has a column, its cells, and whether lines with those are left out in place of chosen.
    """

    file: str
    sheet: str | None
    column: str | None
    first_line: int
    last_line: int
    passed_over: tuple[tuple[str, int], ...]
    where: tuple[tuple[str, tuple[str, ...], bool], ...] = ()
    unit: tuple[str, str] | None = None


class Located(Protocol):
    """Anything that can say where it stands. The work is put off until a message needs it."""

    def place(self) -> Place: ...


class Source:
    """The decoded content of a file, under the name that messages give it."""

    def __init__(self, name: str, content: str) -> None:
        self.name = name
        self.content = content

    @cached_property
    def lines(self) -> list[str]:
        return self.content.split("\n")

    def at(self, line: int, column: int, length: int = 1) -> Place:
        """The place at a line and column that count from 0."""
        if line >= len(self.lines) or (line == len(self.lines) - 1 and line and not self.lines[line]):
            line = max(len(self.content.rstrip().split("\n")) - 1, 0)
            column = len(self.lines[line])
        excerpt = self.lines[line]
        return Place(self.name, line + 1, column + 1, max(1, min(length, len(excerpt) - column)), excerpt)


class Text(str):
    """A scalar as it was written. `style` is YAML's: empty for plain text, else the quote or block mark."""

    __slots__ = ("column", "line", "source", "style")
    source: Source
    line: int
    column: int
    style: str

    def place(self) -> Place:
        return self.part(0, len(self))

    def part(self, start: int, end: int) -> Place:
        """The place of `self[start:end]`, found by matching characters, since YAML folds lines and strips quotes."""
        lines, line, column = self.source.lines, self.line, self.column
        if self.style in ("|", ">"):
            line, column = line + 1, 0
        elif self.style:
            column += 1
        if line < len(lines) and lines[line].startswith(self[:end], column):
            return self.source.at(line, column + start, end - start)
        column -= 1
        for character in "".join(self[: start + 1].split()):
            while line < len(lines) and (found := lines[line].find(character, column + 1)) < 0:
                line, column = line + 1, -1
            if line >= len(lines):
                return self.source.at(self.line, self.column)
            column = found
        return self.source.at(line, max(column, 0), end - start)


def text_at(content: str, source: Source, line: int = 0, column: int = 0, style: str = "") -> Text:
    text = Text(content)
    text.source, text.line, text.column, text.style = source, line, column, style
    return text


def loose_text(content: str, origin: str) -> Text:
    """Text that comes from no file, such as the value of a command-line flag."""
    return text_at(content, Source(origin, content))


class Span(NamedTuple):
    """A part of a text."""

    text: Text
    start: int
    end: int

    def place(self) -> Place:
        return self.text.part(self.start, self.end)

    def __str__(self) -> str:
        return self.text[self.start : self.end]

    def cut(self) -> Text:
        """The part as a text of its own, which keeps its place."""
        text, part = self.text, _Cut(self)
        part.span, part.source, part.line, part.column, part.style = self, text.source, text.line, text.column, ""
        return part


class _Cut(Text):
    __slots__ = ("span",)
    span: Span

    def part(self, start: int, end: int) -> Place:
        return self.span.text.part(self.span.start + start, self.span.start + end)


def whole(text: Text) -> Span:
    return Span(text, 0, len(text))
