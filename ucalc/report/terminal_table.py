"""Tables for a terminal: decimals aligned, and nothing ever cut.

A table that is too wide first loses its air, then shortens its words, and at last continues in a second table.
"""

import re
import textwrap
from functools import cache
from itertools import zip_longest
from typing import NamedTuple

from ucalc.report.document import EMPTY, Cell, Column, Line, Table
from ucalc.report.screen import Screen, bar, padded, text_width

_WHOLE = re.compile(r"[^.e]*")
_SHAPE = re.compile(r"^([AB] )(?:(u-sh)aped|(two)-point|(logn)ormal|(rect|tri|trap|curv|norm|gam|exp)\w+)$")
_LONGEST_BAR = 10
_NARROWEST_PROSE = 18
# From loose to tight: the tightness, whether the units of sensitivities go beneath their numbers, the gap between
# columns, and the room that is kept for bars. Tightness 1 breaks long headings, 2 moves a unit that a whole column
# shares to its heading, 3 shortens the distributions, 4 has symbols for headings, and 5 gives up the alignment.
_LAYOUTS = (
    (0, False, 2, 6), (1, False, 2, 6), (2, False, 2, 6), (3, False, 2, 5), (3, False, 1, 4), (4, False, 1, 4),
    (3, False, 1, 0), (4, False, 1, 0), (3, True, 1, 4), (4, True, 1, 0), (5, False, 1, 0), (5, True, 1, 0),
)  # fmt: skip


class _Laid(NamedTuple):
    """A column as text. A cell of prose has several lines."""

    heading: list[str]
    cells: list[list[str]]
    width: int
    right: bool


def _numbers(cells: list[Cell], screen: Screen, aligned: bool) -> list[str]:
    texts = [screen.text(str(cell)) for cell in cells]
    if not aligned:
        return texts
    heads = [len(match[0]) if (match := _WHOLE.match(cell.text)) else 0 for cell in cells]
    # A result in a much smaller unit than its inputs would push them all aside.
    before = max(heads[:-1]) if len(cells) > 3 and cells[-1].unit != cells[0].unit and any(heads[:-1]) else max(heads)
    lined = [" " * (before - head) + text for text, head in zip(texts, heads, strict=True)]
    width = max(map(text_width, lined))
    return [padded(text, width) for text in lined]


def _heading(column: Column, screen: Screen, tightness: int, width: int) -> list[str]:
    if 0 < tightness < 4 and column.narrow:
        return column.narrow.split()
    heading = screen.text(column.short if column.short and tightness > 2 else column.heading)
    words = textwrap.wrap(heading, max(width, len(heading) // 2 + 2), break_long_words=False, break_on_hyphens=False)
    return [heading] if len(heading) < 9 else words


def _lay(column: Column, cells: list[Cell], screen: Screen, tightness: int, stacked: bool) -> _Laid:
    right, units = column.is_number, {cell.unit for cell in cells if cell.text}
    shared = units.pop() if tightness >= 2 and len(units) == 1 and len(cells) > 1 and column.kind != "share" else ""
    stacked = stacked and column.kind == "ratio" and not shared
    beneath = [screen.text(cell.unit) * stacked for cell in cells]
    cells = [cell._replace(unit="") for cell in cells] if stacked or shared else cells
    texts = _numbers(cells, screen, tightness < 5) if right else [screen.text(str(cell)) for cell in cells]
    if tightness >= 3 and column.short and not right:
        texts = [_SHAPE.sub(r"\1\2\3\4\5", text) for text in texts]
    width = max(map(text_width, {*texts, *beneath}))
    words = _heading(column, screen, tightness, width) + [f"[{screen.text(shared)}]"] * bool(shared)
    lines = [[text, unit] if unit else [text] for text, unit in zip(texts, beneath, strict=True)]
    return _Laid(words, lines, max([width, *map(text_width, words)]), right)


def _overhangs(line: Line) -> bool:
    """Whether the label of a subtotal may run on into the empty cells beside it."""
    return line.style == "group" and len(line.cells) > 3 and not any(cell.text for cell in line.cells[1:3])


def _rewrapped(laid: _Laid, width: int) -> _Laid:
    cells = [
        textwrap.wrap(cell[0], width, break_long_words=False, break_on_hyphens=False) or [""] for cell in laid.cells
    ]
    return laid._replace(cells=cells, width=max(text_width(line) for cell in [*cells, laid.heading] for line in cell))


def _span(columns: list[_Laid], gap: int) -> int:
    return 1 + sum(column.width for column in columns) + gap * (len(columns) - 1)


def _fitted(table: Table, screen: Screen) -> tuple[list[_Laid], int, bool]:
    """The loosest layout that fits, its gap, and whether it does fit."""
    cells = [[line.cells[index] for line in table.lines] for index in range(len(table.columns))]
    cells[0] = [EMPTY if _overhangs(line) else line.cells[0] for line in table.lines]
    wants_bar = table.columns[-1].kind == "share"

    @cache
    def layout(tightness: int, stacked: bool) -> list[_Laid]:
        return [_lay(column, own, screen, tightness, stacked) for column, own in zip(table.columns, cells, strict=True)]

    for tightness, stacked, gap, room in _LAYOUTS:
        columns = list(layout(tightness, stacked))
        for index, column in enumerate(table.columns):
            excess = _span(columns, gap) - screen.width
            if column.kind == "prose" and excess > 0:
                columns[index] = _rewrapped(columns[index], max(columns[index].width - excess, _NARROWEST_PROSE))
        if _span(columns, gap) + room * wants_bar <= screen.width:
            return columns, gap, True
    return layout(1, False), 2, False


def _draw(table: Table, columns: list[_Laid], gap: int, screen: Screen, with_bars: bool) -> list[str]:
    def joined(texts: tuple[str, ...]) -> str:
        return " " + (" " * gap).join(
            padded(text, each.width, each.right) for text, each in zip(texts, columns, strict=True)
        )

    span = _span(columns, gap)
    room = min(screen.width - span - 1, _LONGEST_BAR) if with_bars else 0
    rule = " " + screen.text("─") * (span - 1)
    headings = list(zip_longest(*(column.heading[::-1] for column in columns), fillvalue=""))[::-1]
    lines = [screen.styled(joined(texts).rstrip(), "heading") for texts in headings] + [rule]
    largest = max([1.0, *(abs(line.cells[-1].value or 0) for line in table.lines)]) if room >= 3 else 0
    for index, line in enumerate(table.lines):
        lines += [rule] * (line.style == "total")
        for texts in zip_longest(*(column.cells[index] for column in columns), fillvalue=""):
            text, share = joined(texts), line.cells[-1].value if texts[-1] else None
            if _overhangs(line) and any(texts):
                label, free = " " + screen.text(line.cells[0].text), len(text) - len(text.lstrip())
                lines += [label] * (text_width(label) >= free)
                text = text if text_width(label) >= free else label + text[text_width(label) :]
            if largest and share and not line.style:
                text += " " + screen.text(bar(share / largest, room))
            lines.append(screen.styled(text.rstrip(), line.style))
    return lines


def table_lines(table: Table, screen: Screen, split: bool = True) -> list[str]:
    if not table.lines or not table.columns:
        return []
    columns, gap, fits = _fitted(table, screen)
    with_bars = table.columns[-1].kind == "share"
    if fits or not split or columns[0].width > screen.width * 0.7:
        return _draw(table, columns, gap, screen, with_bars)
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
    drawn = [_draw(table, part, gap, screen, with_bars and part is parts[-1]) for part in parts]
    return [line for lines in drawn for line in ["", *lines]][1:]
