"""The cells of a worksheet, and their addresses."""

import math
from typing import Any, NamedTuple

from ucalc.report.formats.plain_text import clean

_LONGEST_TEXT = 32_000  # A cell holds 32 767 characters.


class SheetColumn(NamedTuple):
    letter: str
    heading: str

    def at(self, line: int) -> str:
        return f"{self.letter}{line}"

    def over(self, lines: range) -> str:
        return f"${self.letter}${lines.start}:${self.letter}${lines.stop - 1}"


class Worksheet:
    """Lines and columns count as in the spreadsheet: from 1, and from A."""

    def __init__(self, book: Any, name: str, bold: Any) -> None:
        self.sheet = book.add_worksheet(name)
        self.bold = bold

    def put(self, cell: str, value: object, formula: str | None = None, bold: bool = False) -> None:
        """Text is always written as text. A formula is saved with its value, for readers that do not calculate."""
        style = self.bold if bold else None
        if isinstance(value, float) and not math.isfinite(value):
            value = "∞"
        if formula:
            self.sheet.write_formula(cell, f"={formula}", style, "" if value is None else value)
        elif isinstance(value, int | float):
            self.sheet.write_number(cell, value, style)
        elif value is not None and str(value):
            self.sheet.write_string(cell, clean(str(value))[:_LONGEST_TEXT], style)
