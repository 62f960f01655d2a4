"""Tables for a terminal: decimals aligned, and nothing ever cut.

A table that is too wide first loses its air, then shortens its words, and at last continues in a second table.
"""

import re
import textwrap
from enum import IntEnum
from functools import cache, partial
from itertools import repeat, zip_longest
from typing import NamedTuple

from ucalc.report.content.document import Column, Line, Table
from ucalc.report.formats.terminal.screen import Screen, bar, text_width
from ucalc.report.wording.numbers import EMPTY, Cell

_SHAPE = re.compile(r"^([AB] )(?:(u-sh)aped|(two)-point|(logn)ormal|(rect|tri|trap|curv|norm|gam|exp)\w+)$")
_LONGEST_BAR = 10
_NARROWEST_PROSE = 18


class _Tightness(IntEnum):
    """Each step adds to those before it."""

    LOOSE = 0
    BROKEN_HEADINGS = 1
    UNITS_IN_HEADINGS = 2
    SHORT_WORDS = 3
    SYMBOLS = 4
    UNALIGNED = 5


class _Layout(NamedTuple):
    """`gap` lies between columns, and `bar` is kept free. `stacked` puts the unit of a sensitivity beneath it."""

    tightness: _Tightness
    gap: int
    bar: int
    stacked: bool = False


# In the order in which they are tried.
_LAYOUTS = (
    _Layout(_Tightness.LOOSE, gap=2, bar=6),
    _Layout(_Tightness.BROKEN_HEADINGS, gap=2, bar=4),
    _Layout(_Tightness.UNITS_IN_HEADINGS, gap=2, bar=4),
    _Layout(_Tightness.UNITS_IN_HEADINGS, gap=1, bar=5),
    _Layout(_Tightness.SHORT_WORDS, gap=2, bar=4),
    _Layout(_Tightness.SHORT_WORDS, gap=1, bar=4),
    _Layout(_Tightness.SYMBOLS, gap=1, bar=4),
    _Layout(_Tightness.SHORT_WORDS, gap=1, bar=0),
    _Layout(_Tightness.SYMBOLS, gap=1, bar=0),
    _Layout(_Tightness.SHORT_WORDS, gap=1, bar=4, stacked=True),
    _Layout(_Tightness.SYMBOLS, gap=1, bar=0, stacked=True),
    _Layout(_Tightness.UNALIGNED, gap=1, bar=0),
    _Layout(_Tightness.UNALIGNED, gap=1, bar=0, stacked=True),
)
_WHEN_SPLIT = _Layout(_Tightness.BROKEN_HEADINGS, gap=2, bar=0)


class _Laid(NamedTuple):
    """A column as text. A cell may have several lines."""

    heading: list[str]
    cells: list[str]
    width: int
    right: bool


def _texts(cells: list[Cell], screen: Screen, with_units: bool) -> list[str]:
    texts = [f"{text} {unit}" if unit and with_units else text for text, unit, _ in cells]
    joined = "".join(texts)
    return texts if screen.text(joined) == joined else [screen.text(text) for text in texts]


def _widths(texts: list[str]) -> list[int]:
    joined = "".join(texts)
    simple = joined.isascii() or all(text_width(letter) == 1 for letter in set(joined))
    return list(map(len if simple else text_width, texts))


def _padded(texts: list[str], width: int, right: bool = False) -> list[str]:
    pad = str.rjust if right else str.ljust
    if "".join(texts).isascii():
        return list(map(pad, texts, repeat(width)))
    return [pad(text, width + len(text) - own) for text, own in zip(texts, _widths(texts), strict=True)]


def _aligned(texts: list[str], cells: list[Cell]) -> list[str]:
    heads = [len(text.partition(".")[0].partition("e")[0]) for text, _, _ in cells]
    # A result in a much smaller unit than its inputs would push them all aside.
    before = max(heads[:-1]) if len(cells) > 3 and cells[-1].unit != cells[0].unit and any(heads[:-1]) else max(heads)
    lined = [" " * (before - head) + text for text, head in zip(texts, heads, strict=True)]
    return _padded(lined, max(_widths(lined)))


def _heading(column: Column, screen: Screen, tightness: _Tightness, width: int) -> list[str]:
    if _Tightness.LOOSE < tightness < _Tightness.SYMBOLS and column.narrow:
        return column.narrow.split()
    heading = screen.text(column.short if column.short and tightness >= _Tightness.SHORT_WORDS else column.heading)
    words = textwrap.wrap(heading, max(width, len(heading) // 2 + 2), break_long_words=False, break_on_hyphens=False)
    return [heading] if len(heading) < 9 else words


class _ColumnLayout:
    """One column, laid out at any tightness. Its cells are set again only where that changes them."""

    def __init__(self, column: Column, cells: list[Cell], screen: Screen) -> None:
        self.column, self.cells, self.screen = column, cells, screen
        units = {cell.unit for cell in cells if cell.text}
        self.shared = units.pop() if len(units) == 1 and len(cells) > 1 and column.kind != "share" else ""
        self.body = cache(self._body)

    def _body(self, shared: bool, stacked: bool, terse: bool) -> tuple[list[str], int]:
        texts = _texts(self.cells, self.screen, not (shared or stacked))
        if self.column.is_number:
            texts = texts if terse else _aligned(texts, self.cells)
        elif terse:
            texts = list(map(cache(partial(_SHAPE.sub, r"\1\2\3\4\5")), texts))
        width = max(_widths(texts))
        if stacked:
            units = [self.screen.text(cell.unit) for cell in self.cells]
            texts = [f"{text}\n{unit}" if unit else text for text, unit in zip(texts, units, strict=True)]
            width = max(width, *_widths(units))
        return texts, width

    def laid(self, layout: _Layout) -> _Laid:
        column, tightness = self.column, layout.tightness
        in_heading = bool(self.shared) and tightness >= _Tightness.UNITS_IN_HEADINGS
        if column.is_number:
            terse = tightness >= _Tightness.UNALIGNED
        else:
            terse = tightness >= _Tightness.SHORT_WORDS and column.short is not None
        texts, width = self.body(in_heading, layout.stacked and column.kind == "ratio" and not in_heading, terse)
        words = _heading(column, self.screen, tightness, width)
        if in_heading:
            words.append(f"[{self.screen.text(self.shared)}]")
        return _Laid(words, texts, max(width, *_widths(words)), column.is_number)


def _overhangs(line: Line) -> bool:
    """Whether the label of a subtotal may run on into the empty cells beside it."""
    return line.style == "group" and len(line.cells) > 3 and not any(cell.text for cell in line.cells[1:3])


def _rewrapped(laid: _Laid, width: int) -> _Laid:
    cells = [textwrap.wrap(cell, width, break_long_words=False, break_on_hyphens=False) for cell in laid.cells]
    widest = max(text_width(line) for cell in [*cells, laid.heading] for line in cell)
    return laid._replace(cells=["\n".join(cell) for cell in cells], width=widest)


def _span(columns: list[_Laid], gap: int) -> int:
    return 1 + sum(column.width for column in columns) + gap * (len(columns) - 1)


def _fitted(table: Table, screen: Screen) -> tuple[list[_Laid], int, bool]:
    """The loosest layout that fits, its gap, and whether it does fit."""
    cells = [[line.cells[index] for line in table.lines] for index in range(len(table.columns))]
    cells[0] = [EMPTY if _overhangs(line) else line.cells[0] for line in table.lines]
    wants_bar = table.columns[-1].kind == "share"

    own = [_ColumnLayout(column, texts, screen) for column, texts in zip(table.columns, cells, strict=True)]
    for layout in _LAYOUTS:
        columns = [each.laid(layout) for each in own]
        for index, column in enumerate(table.columns):
            excess = _span(columns, layout.gap) - screen.width
            if column.kind == "prose" and excess > 0:
                columns[index] = _rewrapped(columns[index], max(columns[index].width - excess, _NARROWEST_PROSE))
        if _span(columns, layout.gap) + (layout.bar if wants_bar else 0) <= screen.width:
            return columns, layout.gap, True
    return [each.laid(_WHEN_SPLIT) for each in own], _WHEN_SPLIT.gap, False


def _grid(columns: list[_Laid], rows: list[tuple[str, ...]], gap: int) -> list[str]:
    by_column = zip(columns, zip(*rows, strict=True), strict=True)
    padded = [_padded(list(texts), column.width, column.right) for column, texts in by_column]
    return [" " + (" " * gap).join(texts) for texts in zip(*padded, strict=True)]


def _draw(
    table: Table, columns: list[_Laid], gap: int, screen: Screen, with_bars: bool, asides: dict[int, str]
) -> list[str]:
    span = _span(columns, gap)
    room = min(screen.width - span - 1, _LONGEST_BAR) if with_bars else 0
    rule = " " + screen.text("─") * (span - 1)
    headings = list(zip_longest(*(column.heading[::-1] for column in columns), fillvalue=""))[::-1]
    lines = [screen.styled(text.rstrip(), "heading") for text in _grid(columns, headings, gap)] + [rule]
    largest = max([1.0, *(abs(line.cells[-1].value or 0) for line in table.lines)]) if room >= 3 else 0
    rows, owners = [], []
    for position, texts in enumerate(zip(*(column.cells for column in columns), strict=True)):
        parts = (
            list(zip_longest(*(text.split("\n") for text in texts), fillvalue=""))
            if "\n" in "".join(texts)
            else [texts]
        )
        rows += parts
        owners += [(position, number == 0, number == len(parts) - 1) for number in range(len(parts))]
    for text, (position, first, last) in zip(_grid(columns, rows, gap), owners, strict=True):
        line = table.lines[position]
        share = line.cells[-1].value
        if first and line.style == "total":
            lines.append(rule)
        elif first and _overhangs(line):
            label, free = " " + screen.text(line.cells[0].text), len(text) - len(text.lstrip())
            if text_width(label) < free:
                text = label + text[text_width(label) :]
            else:
                lines.append(label)
        elif first and largest and share and not line.style:
            text += " " + screen.text(bar(share / largest, room))
        lines.append(screen.styled(text.rstrip(), line.style))
        if last and position in asides:
            lines += [screen.styled(each, "remark") for each in screen.wrapped(asides[position], "   ")]
    return lines


def _without_asides(table: Table) -> tuple[Table, dict[int, str]]:
    """The other columns, and what the asides say, by the position of their line."""
    apart = [index for index, column in enumerate(table.columns) if column.aside]
    if not apart:
        return table, {}
    asides, lines = {}, []
    for position, line in enumerate(table.lines):
        if said := [f"{table.columns[i].heading} = {line.cells[i]}" for i in apart if line.cells[i].text]:
            asides[position] = ", ".join(said)
        lines.append(line._replace(cells=[cell for index, cell in enumerate(line.cells) if index not in apart]))
    return table._replace(columns=[column for column in table.columns if not column.aside], lines=lines), asides


def table_lines(table: Table, screen: Screen, split: bool = True) -> list[str]:
    if not table.lines or not table.columns:
        return []
    table, asides = _without_asides(table)
    columns, gap, fits = _fitted(table, screen)
    with_bars = table.columns[-1].kind == "share"
    if fits or not split or columns[0].width > screen.width * 0.7:
        return _draw(table, columns, gap, screen, with_bars, asides)
    parts = [[columns[0]]]
    for column in columns[1:]:
        if len(parts[-1]) > 1 and _span([*parts[-1], column], gap) > screen.width:
            parts.append([columns[0]])
        parts[-1].append(column)
    if len(parts) == 2 and len(parts[1]) < 4 < len(parts[0]) and with_bars:
        # Keep the sensitivity, the contribution and the share together.
        moved = 4 - len(parts[1])
        second = [columns[0], *parts[0][-moved:], *parts[1][1:]]
        parts = [parts[0][:-moved], second] if _span(second, gap) <= screen.width else parts
    drawn = [
        _draw(table, part, gap, screen, with_bars and part is parts[-1], asides if part is parts[0] else {})
        for part in parts
    ]
    return [line for lines in drawn for line in ["", *lines]][1:]
