"""A table as a document sets it: numbers cut at their decimal point, and a shared unit above its column."""

import math
import re
import textwrap
from collections.abc import Sequence
from typing import NamedTuple

from ucalc.report.content.document import Column, Line, Table
from ucalc.report.formats.si import FEWEST_GROUPED, after_number, si_figures, si_unit
from ucalc.report.formats.typography import Piece, Typography
from ucalc.report.wording.numbers import Cell
from ucalc.report.wording.phrases import Phrase

LONGEST_UNWRAPPED = 26  # Characters of a text that keeps one line in its cell.
EM_A_CHARACTER = 0.48
_NARROWEST_HEADING = 11
_PADDING, _BAR = 2, 7  # The characters that the space beside a column, and the bar of a share, amount to.
_DIGITS = re.compile(r"([0-9]+)(?:\.([0-9]+))?")

Pieces = list[Piece]


class GridColumn(NamedTuple):
    """A cell of a number has two parts, which meet at its decimal point. `width` counts characters, unwrapped.

    `indent` is the room before the numbers, in em, that brings them under the middle of a wider heading.
    """

    kind: str
    heading: list[Pieces]
    cells: list[tuple[Pieces, ...]]
    width: int
    is_number: bool
    wraps: bool
    indent: float


class TableGrid(NamedTuple):
    columns: list[GridColumn]
    lines: Sequence[Line]

    @property
    def least_width(self) -> int:
        """In characters, with all that can be wrapped as narrow as it reads well."""
        widths = (min(each.width, LONGEST_UNWRAPPED) if each.wraps else each.width for each in self.columns)
        return sum(width + _PADDING for width in widths) + sum(_BAR for each in self.columns if each.kind == "share")

    def wrapped_shares(self) -> list[float]:
        """The part of the spare width that each column gets. Long texts get more, but not in proportion."""
        weights = [math.sqrt(min(each.width, 4 * LONGEST_UNWRAPPED)) if each.wraps else 0.0 for each in self.columns]
        return [weight / (sum(weights) or 1) for weight in weights]


def _length(pieces: Pieces) -> int:
    return sum(len(piece.text) for piece in pieces)


def _fewest_grouped(cells: Sequence[Cell]) -> tuple[int, int]:
    """The format does not vary within a column: beside a grouped number, four digits are grouped too."""
    found = [match.groups("") for cell in cells if (match := _DIGITS.search(cell.text))]
    before, behind = (max((len(each[side]) for each in found), default=0) for side in (0, 1))
    return FEWEST_GROUPED - (before >= FEWEST_GROUPED), FEWEST_GROUPED - (behind >= FEWEST_GROUPED)


def _number_parts(cell: Cell, fewest: tuple[int, int]) -> tuple[Pieces, Pieces]:
    text = si_figures(cell.text, fewest) + after_number(cell.unit)
    whole = re.match(r"[^.\u00a0°′″]*", text)
    cut = whole.end() if whole else 0
    return [Piece(text[:cut])], [Piece(text[cut:])]


def _heading(column: Column, unit: str, width: int, typography: Typography) -> list[Pieces]:
    title = column.heading if column.title is None else column.title
    words: list[str] = [title]
    if column.kind != "prose" and not isinstance(title, Phrase):
        words = textwrap.wrap(
            title,
            max(_NARROWEST_HEADING, len(title) // 2 + 1, 0 if column.is_number else width),
            break_long_words=False,
            break_on_hyphens=False,
        )
    lines = [[Piece(each.text, each.style or "strong") for each in typography.pieces(line)] for line in words]
    return [*lines, typography.pieces(column.symbol), [Piece(si_unit(unit))] if unit else []]


def _column(column: Column, cells: list[Cell], typography: Typography) -> GridColumn:
    units = {cell.unit for cell in cells if cell.text}
    is_shared = len(units) == 1 and len(cells) > 1 and column.kind not in ("share", "prose")
    unit = units.pop() if is_shared else ""
    cells = [cell._replace(unit="") for cell in cells] if unit else cells
    parts: list[tuple[Pieces, ...]]
    is_number = column.is_number or (column.kind == "range" and all(cell.text[:1] in "±" for cell in cells))
    if is_number:
        fewest = _fewest_grouped(cells)
        parts = [_number_parts(cell, fewest) for cell in cells]
    else:
        parts = [(typography.pieces(cell if cell.unit or column.kind == "range" else cell.text),) for cell in cells]
    width = sum(max(map(_length, side)) for side in zip(*parts, strict=True))
    heading = _heading(column, unit, width, typography)
    return GridColumn(
        kind=column.kind,
        heading=heading,
        cells=parts,
        width=max(width, *map(_length, heading)),
        is_number=is_number,
        wraps=not is_number and width > LONGEST_UNWRAPPED,
        indent=round(max(max(map(_length, heading)) - width, 0) * EM_A_CHARACTER / 2, 1),
    )


def _aligned_headings(columns: list[GridColumn]) -> list[GridColumn]:
    """Symbols share a line, and units another."""
    kept = [any(each.heading[index] for each in columns) for index in (-2, -1)]
    aligned = []
    for each in columns:
        *title, symbol, unit = each.heading
        below = [line for line, is_kept in zip((symbol, unit), kept, strict=True) if is_kept]
        aligned.append(each._replace(heading=[*title, *below]))
    return aligned


def grid_of(table: Table, typography: Typography) -> TableGrid:
    columns = [
        _column(column, [line.cells[index] for line in table.lines], typography)
        for index, column in enumerate(table.columns)
    ]
    return TableGrid(_aligned_headings(columns), table.lines)
