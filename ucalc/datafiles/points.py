"""A table of calibration points: a column for each name that the points set."""

import re
from difflib import get_close_matches
from functools import partial
from typing import NamedTuple

from ucalc.datafiles.cells import cell_quantity, notation, plain_cell
from ucalc.datafiles.sheet import Cells, Sheet, cell_text
from ucalc.datafiles.table import (
    DataTable,
    TableAddress,
    columns_named,
    filled,
    is_blank,
    is_numeric,
    open_table,
    split_heading,
    table_under,
)
from ucalc.diagnostics import Diagnostic, counted, error, quoted, suggestion, try_each, warning
from ucalc.sources.files import Files
from ucalc.sources.tree import Tree, YamlSequence
from ucalc.text import Text, text_at
from ucalc.units.parser import OwnUnits

MOST_POINTS = 100_000
_LONGEST_NAME = 80  # Of a heading that is compared with every name.


Assignments = tuple[tuple[Text, Tree], ...]
"""Names with their values, as a point in a budget would spell them."""


class PointsAddress(NamedTuple):
    """`label` is the heading of the column that names the points. `columns` gives a heading for each name."""

    table: TableAddress
    label: Text | None
    columns: dict[Text, Text]


class Settable(NamedTuple):
    """What a budget lets a table set. `gathers` holds every such name, and whether its cells are readings."""

    gathers: dict[str, bool]
    temperatures: set[str]
    simultaneous: set[str]


def _find_table(sheet: Sheet, head: list[Cells], names: list[str], own: OwnUnits) -> DataTable | None:
    folded = {split_heading(name)[0].casefold() for name in names}
    counts = [sum(split_heading(cell_text(cell))[0].casefold() in folded for cell in row) for row in head]
    line = counts.index(max(counts)) if any(counts) else None
    if line is None or (sheet.delimiter and len(head[line]) < 2):
        return None
    return table_under(sheet, head, line, own)


def _returning_label(label: Text, first_line: int, others: int) -> Diagnostic:
    """Rising and falling readings under one label would be one point, with the hysteresis for its scatter."""
    message = (
        f"the label {quoted(label)} of line {first_line} comes back here, and all its lines are taken as one point"
    )
    if others:
        message += f"; likewise for {counted(others, 'other label')}"
    advice = "label separate points differently, as `10 V up` and `10 V down`; put the lines of one point together"
    return warning("data-file", message, advice, label)


class _PointTable:
    """Lines with one label are one point. Without a label column, each line is a point."""

    def __init__(self, table: DataTable, address: PointsAddress, settable: Settable, own: OwnUnits) -> None:
        self.table = table
        self.settable = settable
        self.names = settable.gathers
        self.own = own
        self.warnings: list[Diagnostic] = []
        labels = columns_named(table.heading, "label")
        label = address.label or (table.sheet.cell(table.line, table.heading, labels[0]) if labels else None)
        self.label = None if label is None else table.column(label)
        self.keys: dict[int, Text] = {}
        for name, heading in address.columns.items():
            if table.column(heading) in self.keys:
                raise error("data-file", f"{quoted(heading)} is named twice", "give each name its own column", heading)
            self.add_column(table.column(heading), name, may_pass=False)
        for column, cell in enumerate([] if address.columns else table.heading):
            if cell_text(cell) and column != self.label:
                self.add_column(column, table.sheet.cell(table.line, table.heading, column))
        if not self.keys:
            advice = "head the columns like the inputs, or name them with `columns`"
            raise error("data-file", "no column of this table names an input", advice, address.table.file)
        self.units = {column: table.unit(column, own) for column in self.keys}
        self.notations = {column: notation(table, column, address.table.decimal) for column in self.keys}

    def add_column(self, column: int, cell: Text, may_pass: bool = True) -> None:
        """A column of remarks is passed over. One whose heading is nearly a name is taken for a slip."""
        name = split_heading(cell)[0]
        found = [name] if name in self.names else [each for each in self.names if each.casefold() == name.casefold()]
        if len(found) != 1:
            message = f"the column {quoted(name)} names no input or constant"
            if found or get_close_matches(name[:_LONGEST_NAME], self.names, 1) or not may_pass:
                advice = "name an input, a constant or a statement, or choose the columns with `columns`"
                raise error("data-file", message, suggestion(name, self.names, advice), cell)
            if any(is_numeric(row[column]) for row in self.table.sample() if column < len(row)):
                advice = "name it like an input, or choose the columns with `columns`"
                self.warnings.append(warning("data-file", f"{message}, and is passed over", advice, cell))
            return
        if found[0] in self.keys.values():
            raise error("data-file", f"two columns are named {quoted(name)}", "delete one of them", cell)
        self.keys[column] = text_at(found[0], cell.source, cell.line, cell.column)

    def value(self, cell: Text, column: int) -> Text:
        """A cell as a point would spell it in the budget, with the unit of its heading."""
        if "." not in self.keys[column] or not re.search(r"[^\W\d]", cell) or self.names[self.keys[column]]:
            number, unit, _ = cell_quantity(cell, self.notations[column], self.own)
            symbol = str(unit or self.units[column] or "")
            if symbol in ("C", "F") and self.keys[column] in self.settable.temperatures:
                symbol = f"°{symbol}"  # As loggers write degrees.
            text = f"{number!r} {symbol}"
        else:
            text = plain_cell(cell, self.notations[column])
            if self.units[column] and re.fullmatch(r"[-+0-9.eE]+", text):
                text = f"{text} {self.units[column]}"
        return text_at(text.strip(), cell.source, cell.line, cell.column)

    def lines(self) -> dict[str, list[tuple[int, Cells]]]:
        sheet, width = self.table.sheet, len(self.table.heading)
        points: dict[str, list[tuple[int, Cells]]] = {}
        label = ""
        returns: list[tuple[Text, int]] = []
        for line, row in enumerate(self.table.body(), self.table.start):
            if is_blank(row):
                continue
            if filled(row[width:]) or (sheet.delimiter == " " and len(row) < width):
                advice = "a decimal comma needs `;` or a tab between cells"
                raise error("data-file", "this line does not match the heading", advice, sheet.cell(line, row, 0))
            above = label
            label = str(len(points) + 1) if self.label is None else str(sheet.cell(line, row, self.label)) or label
            if not label:
                raise error("data-file", "this line has no label", "name its point", sheet.cell(line, row, 0))
            if label != above and label in points:
                returns.append((sheet.cell(line, row, self.label or 0), points[label][0][0] + 1))
            points.setdefault(label, []).append((line, row))
            if len(points) > MOST_POINTS:
                raise error("limit", f"more than {MOST_POINTS} points", "split the table", sheet.cell(line, row, 0))
        if returns:
            self.warnings.append(_returning_label(*returns[0], len({label for label, _ in returns}) - 1))
        return points

    def point(self, label: str, lines: list[tuple[int, Cells]]) -> Assignments:
        assignments: list[tuple[Text, Tree]] = []
        for column, key in self.keys.items():
            cells = [self.table.sheet.cell(line, row, column) for line, row in lines]
            values = [self.value(cell, column) for cell in cells if cell]
            if not values:
                message = f"the point {quoted(label)} has no value for {quoted(key)}"
                raise error("data-file", message, "fill in the cell", cells[0])
            if self.names[key]:
                self.check_gaps(label, key, cells)
                assignments.append((key, _as_readings(values)))
                continue
            if other := next((value for value in values if value != values[0]), None):
                message = f"the lines of the point {quoted(label)} disagree on {quoted(key)}"
                raise error("data-file", message, "only an input with `readings` gathers its cells", other)
            assignments.append((key, values[0]))
        return tuple(assignments)

    def check_gaps(self, label: str, key: Text, cells: list[Text]) -> None:
        last = max(index for index, cell in enumerate(cells) if cell)
        gap = next((cell for cell in cells[:last] if not cell), None)
        if gap is None:
            return
        if key in self.settable.simultaneous:
            advice = "fill it in, or delete the whole line"
            raise error("data-file", "one of the simultaneous readings is missing", advice, gap)
        message = f"a reading of {quoted(key)} is missing at the point {quoted(label)}, and is left out"
        self.warnings.append(warning("data-file", message, "fill it in", gap))


def _as_readings(values: list[Text]) -> YamlSequence:
    """Cells as the quoted items of a list."""
    readings = YamlSequence(text_at(value, value.source, 0, value.column, "'") for value in values)
    readings.source, readings.line, readings.column = values[0].source, 0, values[0].column
    return readings


def read_point_table(
    address: PointsAddress, settable: Settable, files: Files, own: OwnUnits
) -> tuple[dict[str, Assignments], list[Diagnostic]]:
    """What each point sets, by its label, and warnings about the table."""
    headings = [*(address.columns.values() or settable.gathers), address.label or "label"]
    table = open_table(address.table, files, partial(_find_table, names=headings, own=own))
    if not isinstance(table, DataTable) or not table.sample():
        advice = (
            "head its columns `label` and like the inputs, or name them: `label: Setpoint, columns: {t_S: Reference}`"
        )
        raise error("data-file", f"{quoted(address.table.file)} holds no table of points", advice, address.table.file)
    reader = _PointTable(table, address, settable, own)
    lines = reader.lines()
    points = try_each(lines, lambda label: reader.point(label, lines[label]))
    return dict(zip(lines, points, strict=True)), reader.warnings
