"""A table of calibration points: a column for each name that the points set."""

import math
import re
from difflib import get_close_matches
from functools import partial
from typing import NamedTuple

from ucalc.datafiles.addresses import PointsAddress, Settable
from ucalc.datafiles.cells import cell_quantity, notation, plain_cell
from ucalc.datafiles.headings import columns_beginning, columns_named, split_heading, tidy_heading
from ucalc.datafiles.labels import names_a_statistic, names_a_sum_or_mean
from ucalc.datafiles.line_warnings import hidden_warnings
from ucalc.datafiles.repeats import repeated_lines
from ucalc.datafiles.sheet import Cells, Sheet, cell_text, filled, is_blank, is_numeric, text_in
from ucalc.datafiles.table import DataTable, Match, open_table, table_under
from ucalc.datafiles.unit_columns import column_units
from ucalc.datafiles.unit_hints import as_degrees, choose_unit
from ucalc.diagnostics import Diagnostic, counted, error, quoted, suggestion, try_each, warning
from ucalc.sources.encodings import guess_note
from ucalc.sources.files import Files
from ucalc.sources.tree import Tree, YamlSequence
from ucalc.text import ColumnSource, Text, text_at, whole
from ucalc.units.instruments import instrument_unit
from ucalc.units.numbers import typed_digits
from ucalc.units.parser import OwnUnits, parse_unit
from ucalc.units.unit import ONE, Unit

MOST_POINTS = 100_000
_ROUNDED_TOTAL = 0.005  # A total may be shown to three digits.
_LONGEST_NAME = 80  # Of a heading that is compared with every name.


Assignments = tuple[tuple[Text, Tree], ...]
"""Names with their values, as a point in a budget would spell them."""


class PointTable(NamedTuple):
    """What each point sets, by its label, and the column that each name was read from."""

    points: dict[str, Assignments]
    sources: dict[str, ColumnSource]
    warnings: list[Diagnostic]


def _find_table(sheet: Sheet, head: list[Cells], names: list[str], short: list[str], own: OwnUnits) -> Match | None:
    """The table whose heading has most of the names. Those that are `short` may be the start of a heading."""
    folded = {split_heading(name)[0].casefold() for name in names}
    exact = [sum(split_heading(cell_text(cell))[0].casefold() in folded for cell in row) for row in head]
    counts = exact if any(exact) else [sum(bool(columns_beginning(row, name)) for name in short) for row in head]
    line = counts.index(max(counts)) if any(counts) else None
    if line is None or (sheet.delimiter and len(head[line]) < 2):
        return None
    return Match(table_under(sheet, head, line, own), doubt=not any(exact))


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
        self.table = table
        self.settable = settable
        self.names = settable.gathers
        self.first = table.sample()[0]
        self.own = own
        self.warnings: list[Diagnostic] = []
        labels = columns_named(table.heading, "label")
        label = address.label or (table.sheet.cell(table.line, table.heading, labels[0]) if labels else None)
        self.label = None if label is None else table.column(label)
        self.keys: dict[int, Text] = {}
        for name, headings in address.columns.items():
            self.add_named_columns(name, headings)
        for column, cell in enumerate([] if address.columns else table.heading):
            if cell_text(cell) and column != self.label:
                self.add_column(column, table.sheet.cell(table.line, table.heading, column))
        if not self.keys:
            advice = "use the names of the inputs as column headings, or name the columns with `columns`"
            raise error("data-file", "no column of this table names an input", advice, address.table.file)
        self.units: dict[int, Unit | None] = {}
        self.beside: dict[int, int] = {}
        self.sources: dict[int, tuple[str, str] | None] = {}
        self.columns: dict[Text, list[int]] = {}
        for column, key in self.keys.items():
            self.columns.setdefault(key, []).append(column)
            self.find_unit(column, key)
        self.notations = {column: notation(table, column, address.table.decimal) for column in self.keys}

    def wanted(self, key: str) -> Unit:
        """The unit of the input whose value or readings a name sets."""
        return self.settable.units.get(re.sub(r"\.(value|readings)$", "", key), ONE)

    def find_unit(self, column: int, key: Text) -> None:
        hints, beside = column_units(self.table, column, None, self.own)
        chosen, warnings = choose_unit(hints, key, self.wanted(key))
        self.warnings += warnings
        self.units[column] = chosen.unit if chosen else None
        self.sources[column] = (str(chosen.unit), chosen.where) if chosen else None
        if beside is not None and chosen and chosen.at is hints[0].at:
            self.beside[column] = beside

    def unit_on(self, line: int, row: Cells, column: int) -> Unit | None:
        """The unit of a column, which one beside it may change from line to line."""
        if column in self.beside and (cell := self.table.sheet.cell(line, row, self.beside[column])):
            self.units[column] = instrument_unit(cell, self.own) or parse_unit(whole(cell), self.own)
        return self.units[column]

    def add_named_columns(self, name: Text, headings: tuple[Text, ...]) -> None:
        """Several columns are repeated readings, side by side."""
        columns = [self.table.column(heading) for heading in headings]
        for position, heading in enumerate(headings):
            if columns[position] in (*self.keys, *columns[:position]):
                raise error("data-file", f"{quoted(heading)} is named twice", "give each name its own column", heading)
        self.add_column(columns[0], name, may_pass=False)
        key = self.keys[columns[0]]
        if len(columns) > 1 and not self.names[key]:
            advice = f"give the input {quoted(key)} `readings: []`, or name one column"
            raise error("data-file", f"{quoted(key)} has no readings, and so takes only one column", advice, name)
        self.keys |= dict.fromkeys(columns, key)

    def add_column(self, column: int, cell: Text, may_pass: bool = True) -> None:
        """A column of remarks is passed over. One whose heading is nearly a name is taken for a slip."""
        name = split_heading(cell)[0]
        if name not in self.names and name.removesuffix(".value") in self.names:
            name = name.removesuffix(".value")
        found = [name] if name in self.names else [each for each in self.names if each.casefold() == name.casefold()]
        if len(found) != 1:
            message = f"the column {quoted(name)} names no input or constant"
            if found or get_close_matches(name[:_LONGEST_NAME], self.names, 1) or not may_pass:
                advice = "name an input, a constant or a statement, or choose the columns with `columns`"
                raise error("data-file", message, suggestion(name, self.names, advice), cell)
            if any(is_numeric(row[column]) for row in self.table.sample() if column < len(row)):
                advice = "name it like an input, or choose the columns with `columns`"
                self.warnings.append(warning("data-file", f"{message}, and is ignored", advice, cell))
            return
        if found[0] in self.keys.values():
            advice = f"give each its own heading; list repeated readings as in `columns: {{{name}: [First, Second]}}`"
            raise error("data-file", f"two columns are named {quoted(name)}", advice, cell)
        self.keys[column] = text_at(found[0], cell.source, cell.line, cell.column)

    def value(self, cell: Text, column: int, given: Unit | None) -> Text:
        """A cell as a point would spell it in the budget, with the unit that is `given` for it."""
        if "." not in self.keys[column] or not re.search(r"[^\W\d]", cell) or self.names[self.keys[column]]:
            number, unit, _ = cell_quantity(cell, self.notations[column], self.own)
            typed = typed_digits(plain_cell(cell, self.notations[column]))
            digits = typed[0] if typed and float(typed[0]) == number else repr(number)
            text = f"{digits} {as_degrees(unit or given or ONE, self.wanted(self.keys[column]))}"
        else:
            text = plain_cell(cell, self.notations[column])
            if given and re.fullmatch(r"[-+0-9.eE]+", text):
                text = f"{text} {given}"
        return text_at(text.strip(), cell.source, cell.line, cell.column)

    def is_summary(self, line: int, row: Cells) -> bool:
        """A point may be labelled `Max`, so a summary has its word where others have a number, or has no label."""
        for column, cell in enumerate(row):
            first = text_in(self.first, column)
            is_out_of_place = is_numeric(first) or (
                not first and self.label is not None and not text_in(row, self.label)
            )
            if column != self.label and names_a_statistic(cell) and is_out_of_place:
                at = self.table.sheet.cell(line, row, column)
                message = f"the line with {quoted(at)} is treated as a summary, and is left out"
                self.warnings.append(warning("data-file", message, "if it is a summary, delete it", at))
                return True
        return False

    def source(self, columns: list[int], file: str, lines: list[int]) -> ColumnSource:
        sheet = self.table.sheet
        return ColumnSource(
            file=file,
            sheet=sheet.title,
            column=", ".join(tidy_heading(self.table.heading[column]) for column in columns),
            first_line=min(lines) + 1,
            last_line=max(lines) + 1,
            passed_over=(),
            guessed_encoding=sheet.guessed_encoding,
            unit=self.sources[columns[0]],
        )

    def lines(self) -> dict[str, list[tuple[int, Cells]]]:
        sheet, width = self.table.sheet, len(self.table.heading)
        points: dict[str, list[tuple[int, Cells]]] = {}
        label = ""
        returns: list[tuple[Text, int]] = []
        for line, row in enumerate(self.table.body(), self.table.start):
            if self.label == 0 and re.fullmatch(r"#[0-9]+", text_in(row, 0)):
                at = self.table.sheet.cell(line, row, 0)
                advice = f"write `No. {at[1:]}` for a label, or put a space after the `#` for a comment"
                raise error("data-file", f"{quoted(at)} may be a label, or make its line a comment", advice, at)
            if is_blank(row) or self.is_summary(line, row):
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
        for key, columns in self.columns.items():
            places = [(line, row, column) for line, row in lines for column in columns]
            cells = [self.table.sheet.cell(*place) for place in places]
            units = [self.unit_on(*place) for place in places]
            values = [
                self.value(cell, at[2], unit) for cell, at, unit in zip(cells, places, units, strict=True) if cell
            ]
            if not values:
                message = f"the point {quoted(label)} has no value for {quoted(key)}"
                raise error("data-file", message, "fill in the cell", cells[0])
            if self.names[key]:
                self.check_gaps(label, key, cells)
                assignments.append((key, _as_readings(values)))
                continue
            if other := next((value for value in values if not _is_same(value, values[0])), None):
                message = f"the lines of the point {quoted(label)} disagree on {quoted(key)}"
                raise error(
                    "data-file",
                    message,
                    "only an input with `readings` can have different values on the lines of one point",
                    other,
                )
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


def _numbers(assignments: Assignments) -> list[float]:
    cells = (cell for _, value in assignments for cell in (value if isinstance(value, list) else [value]))
    return [float(typed[0]) for cell in cells if (typed := typed_digits(str(cell)))]


def _totals_the_others(points: list[Assignments]) -> bool:
    """Whether each figure of the last point is the sum, or each the mean, of those above it."""
    *above, last = map(_numbers, points)
    if len(above) < 2 or any(len(each) != len(last) for each in above):
        return False
    sums = [sum(column) for column in zip(*above, strict=True)]
    return any(
        all(
            math.isclose(figure, total / count, rel_tol=_ROUNDED_TOTAL)
            for figure, total in zip(last, sums, strict=True)
        )
        for count in (1, len(above))
    )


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
    named: list[str] = [heading for each in address.columns.values() for heading in each]
    headings = [*(named or settable.gathers), address.label or "label"]
    find = partial(_find_table, names=headings, short=named, own=own)
    table = open_table(address.table, files, headings, find)
    table = table._replace(repeats=repeated_lines(table)) if isinstance(table, DataTable) else table
    if not isinstance(table, DataTable) or not table.sample():
        advice = (
            "use `label` and the names of the inputs as column headings, or name the columns: `label: Setpoint, "
            "columns: {t_S: Reference}`"
        )
        raise error(
            "data-file", f"{quoted(address.table.file)} contains no table of points", advice, address.table.file
        )
    reader = _PointReader(table, address, settable, own)
    lines = reader.lines()
    points = try_each(lines, lambda label: reader.point(label, lines[label]))
    numbers = sorted(line for each in lines.values() for line, _ in each)
    warnings = reader.warnings + hidden_warnings(table, numbers)
    last = next(reversed(lines), "")
    if names_a_sum_or_mean(last) and _totals_the_others(points):
        message = f"the line {quoted(last)} looks like a summary of the lines above it, but is evaluated as a point"
        at = table.sheet.cell(*lines[last][0], reader.label or 0)
        warnings.append(warning("data-file", message, "if it is a summary, delete it", at))
    if table.sheet.guessed_encoding and not "".join(lines).isascii():
        warnings.append(guess_note(table.sheet.name, table.sheet.guessed_encoding))
    sources = {str(key): reader.source(each, address.table.file, numbers) for key, each in reader.columns.items()}
    return PointTable(dict(zip(lines, points, strict=True)), sources, warnings)
