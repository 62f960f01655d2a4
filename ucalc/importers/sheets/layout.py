"""Where a table stands in its sheet, and what each of its columns holds."""

from dataclasses import dataclass, field

from ucalc.importers.sheets import words
from ucalc.importers.sheets.cells import SheetCell, looks_like_figure
from ucalc.tables.grid import Cells, Grid, text_in

SIZE_ROLES = ("value", "standard", "contribution")
MOST_COLUMNS = 200


@dataclass
class SheetLayout:
    """`lines` are those beneath the headings. `units` gives the column that holds the units of a role.

    `size_role` is that of the column from which the rows are made. A table that `is_relative` has absolute
    uncertainties too, which are passed over. The lines above one that `is_first` belong to no other.
    """

    sheet: Grid
    grid: list[Cells]
    heading_lines: range
    headings: list[str]
    lines: range
    columns: dict[str, int] = field(default_factory=dict)
    units: dict[str, int] = field(default_factory=dict)
    size_role: str = ""
    is_first: bool = False
    is_relative: bool = False
    unplaced: list[int] = field(default_factory=list)
    used_assignments: set[str] = field(default_factory=set)

    def cell(self, line: int, column: int) -> SheetCell:
        return SheetCell(self.sheet, line, self.grid[line], column)

    def unit_beside(self, line: int, role: str) -> str:
        return self.cell(line, self.units[role]).text if role in self.units else ""

    def heading_cell(self, column: int) -> SheetCell:
        lines = (line for line in self.heading_lines if text_in(self.grid[line], column))
        return self.cell(next(lines, self.heading_lines.start), column)

    def heading(self, role: str) -> str:
        return self.headings[self.columns[role]] if role in self.columns else ""


def texts_of(row: Cells) -> list[str]:
    return [text for text in row[:MOST_COLUMNS] if text]


def is_wordy(row: Cells) -> bool:
    texts = texts_of(row)
    figures = list(filter(looks_like_figure, texts))
    # Headings may name the points: `0 °C`, `100 °C`.
    are_points = len(texts) > len(figures) + 2 and all(words.roles_of(each) for each in texts if each not in figures)
    return bool(texts) and (not figures or (are_points and not any(each[-1].isdigit() for each in figures)))
