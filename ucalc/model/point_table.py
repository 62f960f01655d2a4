"""A table of calibration points: a column for each name that the points set."""

import re
from difflib import get_close_matches
from typing import NamedTuple

import numpy as np

from ucalc.diagnostics import Diagnostic, counted, error, quoted, suggestion, try_each, warning
from ucalc.sources.files import Files
from ucalc.sources.tree import Tree, YamlSequence
from ucalc.statistics.arrays import Indices, positions_by_code
from ucalc.tables.addresses import PointsAddress, Settable
from ucalc.tables.cells import is_numeric
from ucalc.tables.columns import Columns
from ucalc.tables.headings import split_heading
from ucalc.tables.opening import not_found, open_table
from ucalc.tables.table import DataTable
from ucalc.tables.unit_hints import suits
from ucalc.text import ColumnSource, Text, loose_text, text_at
from ucalc.units.numbers import typed_digits
from ucalc.units.parser import OwnUnits
from ucalc.units.unit import ONE, Unit

MOST_POINTS = 100_000
_LONGEST_NAME = 80  # Of a heading that is compared with every name.
# The keys whose bare numbers are in the unit of their input.
_IN_OWNERS_UNIT = re.compile(
    r"\.(value|readings|standard|expanded|half_width|limit_half_width|resolution|sd|pooled_sd|amount|bound)$"
)

Assignments = tuple[tuple[Text, Tree], ...]
"""Names with their values, as a point in a budget would spell them."""


class PointTable(NamedTuple):
    """What each point sets, by its label, and the column that each name was read from."""

    points: dict[str, Assignments]
    sources: dict[str, ColumnSource]
    warnings: list[Diagnostic]


def _returning_label(label: Text, first_line: int, others: int) -> Diagnostic:
    """Rising and falling readings under one label would be one point, with the hysteresis for its scatter."""
    message = (
        f"the label {quoted(label)} of line {first_line} appears again here, and all its lines are taken as one point"
    )
    if others:
        message += f"; likewise for {counted(others, 'other label')}"
    advice = "label separate points differently, as `10 V up` and `10 V down`; put the lines of one point together"
    return warning("data-file", message, advice, label)


class _PointReader:
    """Lines with one label are one point. Without a label column, each line is a point."""

    def __init__(self, table: DataTable, address: PointsAddress, settable: Settable, own: OwnUnits) -> None:
        self.table, self.grid, self.file = table, table.grid, address.table.file
        self.settable, self.names = settable, settable.gathers
        self.warnings: list[Diagnostic] = []
        self.label = table.column(address.label, self.file) if address.label else table.label_column
        self.keys: dict[int, Text] = {}
        for name, headings in address.columns.items():
            self._add_named_columns(name, headings)
        for column, cell in enumerate([] if address.columns else table.heading):
            if cell and column != self.label:
                self._add_column(column, self.grid.cell(table.layout.heading or 0, column))
        if not self.keys:
            advice = "use the names of the inputs as column headings, or name the columns with `columns`"
            raise error("data-file", "no column of this table names an input", advice, self.file)
        self._check_comments()
        self.statements = [column for column, key in self.keys.items() if "." in key and not self.names[key]]
        self.readings = Columns(table, address.table, list(self.keys), own, label=self.label, with_text=self.statements)
        self.columns: dict[Text, list[int]] = {}
        self.units: dict[int, list[Unit | None]] = {}
        self.unit_sources: dict[int, tuple[str, str] | None] = {}
        for column, key in self.keys.items():
            self.columns.setdefault(key, []).append(column)
            self._find_units(column, key, address.table.file_unit)

    def _find_units(self, column: int, key: Text, stated: Unit | None) -> None:
        """`file_unit` is for the columns that it suits."""
        wanted = self.settable.units.get(_IN_OWNERS_UNIT.sub("", key), ONE)
        numbers = self.readings.columns[column]
        if column in self.statements:
            numbers.forget_units_in_cells()
        chosen = numbers.chosen_unit(key, wanted, stated if suits(stated, wanted) else None)
        self.warnings += chosen.refusals
        usual = chosen.hint.unit if chosen.hint else None
        self.units[column] = [chosen.by_code.get(code, usual) for code in numbers.line_units.codes.tolist()]
        self.unit_sources[column] = (str(usual), chosen.hint.where) if chosen.hint else None

    def _add_named_columns(self, name: Text, headings: tuple[Text, ...]) -> None:
        """Several columns are repeated readings, side by side."""
        columns = [self.table.column(heading, self.file) for heading in headings]
        for position, heading in enumerate(headings):
            if columns[position] in (*self.keys, *columns[:position]):
                raise error("data-file", f"{quoted(heading)} is named twice", "give each name its own column", heading)
        self._add_column(columns[0], name, may_pass=False)
        key = self.keys[columns[0]]
        if len(columns) > 1 and not self.names[key]:
            advice = f"give the input {quoted(key)} `readings: []`, or name one column"
            raise error("data-file", f"{quoted(key)} has no readings, and so takes only one column", advice, name)
        self.keys |= dict.fromkeys(columns, key)

    def _add_column(self, column: int, cell: Text, may_pass: bool = True) -> None:
        """A column of remarks is passed over. One whose heading is nearly a name is taken for a slip."""
        name = split_heading(cell)[0]
        if name not in self.names and name.removesuffix(".value") in self.names:
            name = name.removesuffix(".value")
        found = [name] if name in self.names else [each for each in self.names if each.casefold() == name.casefold()]
        if len(found) != 1:
            message = f"the column {quoted(name)} names no input or constant"
            if may_pass and column in self.table.chosen_by:
                return
            if found or get_close_matches(name[:_LONGEST_NAME], self.names, 1) or not may_pass:
                advice = "name an input, a constant or a statement, or choose the columns with `columns`"
                raise error("data-file", message, suggestion(name, self.names, advice), cell)
            if any(is_numeric(row[column]) for row in self.table.sample if column < len(row)):
                advice = "name it like an input, or choose the columns with `columns`"
                self.warnings.append(warning("data-file", f"{message}, and is ignored", advice, cell))
            return
        if found[0] in self.keys.values():
            advice = f"give each its own heading; list repeated readings as in `columns: {{{name}: [First, Second]}}`"
            raise error("data-file", f"two columns are named {quoted(name)}", advice, cell)
        self.keys[column] = text_at(found[0], cell.source, cell.line, cell.column)

    def _check_comments(self) -> None:
        for line in self.table.comments.tolist() if self.label == 0 else ():
            if re.fullmatch("#[0-9]+", at := self.grid.cell(line, 0)):
                advice = f"write `No. {at[1:]}` for a label, or put a space after the `#` for a comment"
                raise error("data-file", f"{quoted(at)} may be a label, or make its line a comment", advice, at)

    def _value(self, position: int, column: int) -> Text:
        """A cell as a point would spell it in the budget, with its unit. It is empty where the cell is."""
        numbers, unit = self.readings.columns[column], self.units[column][position]
        cell, number = numbers.plain(self.readings.lines[position]), float(numbers.values[position])
        typed = typed_digits(cell)
        if np.isnan(number) or (column in self.statements and typed and typed[1]):
            return cell
        digits = typed[0] if typed and float(typed[0]) == number else repr(number)
        return text_at(f"{digits} {unit or ONE}".strip(), cell.source, cell.line, cell.column)

    def positions_by_label(self) -> dict[str, Indices]:
        """The lines of each point, by their positions among those of the readings."""
        lines = self.readings.lines
        if self.label is None:
            labels, codes = [str(each + 1) for each in range(min(len(lines), MOST_POINTS + 1))], np.arange(len(lines))
        else:
            labels, codes = self.readings.labels(self.label, lines, "this line has no label")
        if len(labels) > MOST_POINTS:
            at = self.grid.cell(lines[np.argmax(codes == MOST_POINTS)], 0)
            raise error("limit", f"more than {MOST_POINTS} points", "split the table", at)
        points = dict(zip(labels, positions_by_code(codes), strict=True))
        returning = np.flatnonzero((np.diff(codes) != 0) & (codes[1:] <= np.maximum.accumulate(codes)[:-1])) + 1
        for position in returning[:1]:
            at, first = self.grid.cell(lines[position], self.label or 0), points[labels[codes[position]]][0]
            self.warnings.append(_returning_label(at, lines[first] + 1, len(set(codes[returning])) - 1))
        return points

    def point(self, label: str, positions: Indices) -> Assignments:
        assignments: list[tuple[Text, Tree]] = []
        for key, columns in self.columns.items():
            cells = [self._value(position, column) for position in positions.tolist() for column in columns]
            values = list(filter(None, cells))
            if not values:
                message = f"the point {quoted(label)} has no value for {quoted(key)}"
                raise error("data-file", message, "fill in the cell", cells[0])
            if self.names[key]:
                self._check_gaps(label, key, cells)
                assignments.append((key, _as_readings(values)))
                continue
            if other := next((value for value in values if not _is_same(value, values[0])), None):
                message = f"the lines of the point {quoted(label)} disagree on {quoted(key)}"
                advice = "only an input with `readings` can have different values on the lines of one point"
                raise error("data-file", message, advice, other)
            assignments.append((key, values[0]))
        return tuple(assignments)

    def _check_gaps(self, label: str, key: Text, cells: list[Text]) -> None:
        last = max(index for index, cell in enumerate(cells) if cell)
        gap = next((cell for cell in cells[:last] if not cell), None)
        if gap is None:
            return
        if key in self.settable.simultaneous:
            advice = "fill it in, or delete the whole line"
            raise error("data-file", "one of the simultaneous readings is missing", advice, gap)
        message = f"a reading of {quoted(key)} is missing at the point {quoted(label)}, and is left out"
        self.warnings.append(warning("data-file", message, "fill it in", gap))

    def source(self, columns: list[int]) -> ColumnSource:
        name = ", ".join(self.table.heading_of(column) or str(column + 1) for column in columns)
        return self.readings.source(name, self.readings.lines)._replace(unit=self.unit_sources[columns[0]])


def _is_same(first: Text, second: Text) -> bool:
    """`10 V` and `10.0 V` are."""
    if first == second:
        return True
    one, other = typed_digits(first), typed_digits(second)
    return bool(one and other and float(one[0]) == float(other[0]) and one[1] == other[1])


def _as_readings(values: list[Text]) -> YamlSequence:
    """Cells as the quoted items of a list."""
    readings = YamlSequence(text_at(value, value.source, 0, value.column, "'") for value in values)
    readings.source, readings.line, readings.column = values[0].source, 0, values[0].column
    return readings


def read_point_table(address: PointsAddress, settable: Settable, files: Files, own: OwnUnits) -> PointTable:
    named = [heading for each in address.columns.values() for heading in each]
    names = named or [loose_text(name, "") for name in (*settable.gathers, "label")]
    table = open_table(address.table, files, [*names, *filter(None, [address.label])], own, may_be_short=bool(named))
    if table is None and named:
        raise not_found(address.table, files, named[0], own)
    if table is None or not len(table.lines):
        advice = (
            "use `label` and the names of the inputs as column headings, or name the columns: `label: Setpoint, "
            "columns: {t_S: Reference}`"
        )
        file = address.table.file
        raise error("data-file", f"{quoted(file)} contains no table of points", advice, file)
    reader = _PointReader(table, address, settable, own)
    positions = reader.positions_by_label()
    points = try_each(positions, lambda label: reader.point(label, positions[label]))
    sources = {str(key): reader.source(columns) for key, columns in reader.columns.items()}
    return PointTable(dict(zip(positions, points, strict=True)), sources, reader.readings.messages + reader.warnings)
