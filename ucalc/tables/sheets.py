"""What the readers of xlsx and ods share: a sheet that is filled cell by cell, and a number as it is shown."""

from functools import lru_cache

from ucalc.diagnostics import error, quoted
from ucalc.sources.encodings import tidy
from ucalc.tables.grid import Cells, Grid, StoredNumber
from ucalc.tables.headings import looks_like_unit
from ucalc.text import Place
from ucalc.units.instruments import instrument_unit

NEVER_CALCULATED = "#FORMULA"
SCALED = "#SCALED"
"""These stand for a formula with no result, and for a number that is shown in thousands without a unit."""

_MOST_CELLS = 20_000_000
_LARGEST_WHOLE = 1e15  # From here on a float may not be the whole number that was typed.


@lru_cache(maxsize=64)
def local(tag: str) -> str:
    """The name of an XML element or attribute, without its namespace."""
    return tag.rpartition("}")[2]


def shown_number(number: float, factor: float = 1.0, suffix: str = "") -> str:
    """A number with all its digits, in the unit that its format shows: 0.51 as `51 %`, and 1100 as `1.1 kV`."""
    if factor < 1 and not instrument_unit(suffix):
        return SCALED
    if factor != 1:
        number = float(f"{number * factor:.15g}")
    digits = str(int(number)) if number.is_integer() and abs(number) < _LARGEST_WHOLE else repr(number)
    is_unit = suffix and (instrument_unit(suffix) or looks_like_unit(suffix))
    return StoredNumber(f"{digits} {suffix}" if is_unit else digits)


class Sheet:
    """Only cells with something in them are put into it, so a colour far from the table costs nothing."""

    def __init__(self, name: str, title: str, is_hidden: bool) -> None:
        self.name, self.title, self.is_hidden = name, title, is_hidden
        self.rows: dict[int, Cells] = {}
        self.hidden_lines: list[int] = []
        self._cells = 0

    def put(self, line: int, column: int, text: str) -> None:
        row = self.rows.setdefault(line, [])
        self._cells += max(column + 1 - len(row), 0)
        if self._cells + line > _MOST_CELLS:
            message = f"a sheet of {quoted(self.name)} spans more than {_MOST_CELLS} cells"
            raise error("limit", message, "delete stray cells, or save the table as CSV", Place(self.name))
        row += [""] * (column + 1 - len(row))
        row[column] = text if type(text) is StoredNumber else tidy(text).strip()

    def grid(self) -> Grid:
        empty: Cells = []
        grid = Grid.of_rows(self.name, [self.rows.get(line, empty) for line in range(max(self.rows, default=-1) + 1)])
        grid.title, grid.is_hidden, grid.hidden_lines = self.title, self.is_hidden, self.hidden_lines
        return grid
