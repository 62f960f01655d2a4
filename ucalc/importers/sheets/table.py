"""The lines beneath the headings, sorted into rows, sections, totals and correlations."""

import re
from dataclasses import dataclass, field
from itertools import compress
from typing import NamedTuple

import numpy as np

from ucalc.diagnostics import error, quoted
from ucalc.importers.sheets import words
from ucalc.importers.sheets.cells import Printed, SheetCell, figure_in, looks_like_figure
from ucalc.importers.sheets.layout import SIZE_ROLES, SheetLayout
from ucalc.importers.sheets.lines import HOW, RowLine
from ucalc.importers.sheets.sums import check_last_row, find_sums, sums_its_column
from ucalc.importers.sheets.totals import Total, labelled_totals, result_totals, totals_across
from ucalc.tables.cells import is_failed_reading
from ucalc.tables.choices import Lines
from ucalc.tables.grid import text_in
from ucalc.tables.numbers import DecimalMark, decimal_mark, marks_shown
from ucalc.tables.selection import are_within
from ucalc.text import Place, loose_text

_CORRELATIONS = ["Correlation of", "and", "r"]
_OWN_SUBTITLE = re.compile(r"(.*), by ([\w-]+)\. Contributions are (?:in (.+)|a pure number)\.")
_MOST_LINES = 10_000
_SHORTEST_LABEL_ABOVE = 4  # Above the table, `U` may be a voltage.


class OwnWorkbook(NamedTuple):
    """What ucalc's own workbook says above its table."""

    method: str
    unit: str


@dataclass
class SheetTable:
    """`unfilled` are rows with no figure, and `strays` the lines beneath the totals that hold one.

    `parts` are subtotals, and `guessed` the sums that only their figure tells.
    """

    layout: SheetLayout
    mark: DecimalMark
    title: str
    own: OwnWorkbook | None
    rows: list[RowLine] = field(default_factory=list)
    unfilled: list[RowLine] = field(default_factory=list)
    strays: list[RowLine] = field(default_factory=list)
    parts: list[RowLine] = field(default_factory=list)
    guessed: list[RowLine] = field(default_factory=list)
    totals: list[Total] = field(default_factory=list)
    correlations: list[tuple[SheetCell, SheetCell, float]] = field(default_factory=list)

    def totals_of(self, kind: str) -> list[Total]:
        """Those above the last row are subtotals, unless there are no others."""
        found = [each for each in self.totals if each.kind == kind]
        below = [each for each in found if not self.rows or each.figure.cell.line > self.rows[-1].line]
        return below or [each for each in found[-1:] if not each.is_by_figure]


def _decimal_mark(layout: SheetLayout, stated: str | None) -> DecimalMark:
    if stated and stated.lower() not in ("point", "comma"):
        at = loose_text(stated, "--decimal")
        raise error("invalid-value", f"{quoted(stated)} is no decimal mark", "write `point` or `comma`", at)
    columns = [column for role, column in layout.columns.items() if role in words.FIGURE_ROLES]
    cells = [cell for line in layout.lines for column in columns for cell in layout.grid[line][column : column + 1]]
    return decimal_mark(stated and stated.lower(), marks_shown(cells))


def _texts_above(layout: SheetLayout) -> list[list[str]]:
    """The lines between the last table and this one, without those of totals."""
    lines = (layout.grid[line] for line in range(layout.heading_lines.start))
    texts = [[text for column in range(len(row)) if (text := text_in(row, column))] for row in lines]
    ends = [number for number, each in enumerate(texts, 1) if any(map(words.total_named, each)) and len(each) > 1]
    start = 0 if layout.is_first else max(ends, default=layout.heading_lines.start - 1)
    return [each for number, each in enumerate(texts[start:], start + 1) if each and number not in ends]


def _new_table(layout: SheetLayout, decimal: str | None) -> SheetTable:
    above = _texts_above(layout)
    own = _OWN_SUBTITLE.fullmatch(above[-1][0]) if above else None
    title = ": ".join(each.rstrip(":") for each in above[0][:2]) if above else ""
    return SheetTable(
        layout=layout,
        mark=_decimal_mark(layout, decimal),
        title=" ".join(title.split()),
        own=OwnWorkbook(own[2], own[3] or "1") if own else None,
    )


def _is_row(table: SheetTable, line: RowLine, is_labelled: bool) -> bool:
    """A row may be named like a total, and a line beneath the totals is a row only if it is filled in like one."""
    size = table.layout.size_role
    is_below = any(each.kind in ("standard", "expanded") for each in table.totals)
    if not is_labelled and not is_below:
        has_figure = any(looks_like_figure(line.text(role)) for role in SIZE_ROLES)
        return has_figure or (
            line.cell(size) is not None and (any(map(line.cell, HOW)) or is_failed_reading(line.text(size)))
        )
    if line.cell(size) and line.has_figure("sensitivity"):
        return True
    if not line.has_figure(size):
        return False
    if not is_labelled:
        return any(map(line.cell, HOW))
    return (line.has_figure("divisor") or words.says_more_than_total(line.name)) and not is_below


def _is_aside(line: RowLine) -> bool:
    """A figure that only serves another row, such as a reflection coefficient, has no divisor and adds nothing."""
    has_columns = {"divisor", "contribution"} <= line.layout.columns.keys()
    return has_columns and all(words.means_nothing(line.text(role)) for role in (*HOW, "type", *SIZE_ROLES[1:]))


def _is_result_line(line: RowLine, others: list[RowLine]) -> bool:
    """EA-4/02 ends its table with the output, whose line lacks what every row has."""
    usual = [role for role in (*SIZE_ROLES[:2], *HOW) if others and all(each.cell(role) for each in others)]
    lacking = [role for role in usual if not line.cell(role)]
    is_named_as_result = not line.name or line.cell("estimate") is not None or " " not in line.name
    return len(lacking) > 1 and not line.has_figure(*HOW) and is_named_as_result


def _read_correlations(table: SheetTable, lines: range) -> None:
    for line in lines:
        first, second, r = (table.layout.cell(line, column) for column in range(3))
        if not r.text:
            return
        table.correlations.append((first, second, figure_in(r, table.mark).number))


def _read_lines(table: SheetTable) -> None:
    layout, section = table.layout, ""
    headings = {cell for line in layout.heading_lines for cell in layout.grid[line]}
    lines = iter(layout.lines)
    for number in lines:
        line = RowLine(layout, number, section)
        texts = [text for column in range(len(layout.headings)) if (text := text_in(layout.grid[number], column))]
        if texts[:3] == _CORRELATIONS:
            _read_correlations(table, range(number + 1, layout.lines.stop))
            return
        if headings.issuperset(texts):
            continue
        if totals := totals_across(layout, number, table.mark):
            table.totals += totals
            next(lines, None)
            continue
        is_labelled = any(map(words.total_named, texts if not line.has_figure("value") else [line.name]))
        if _is_row(table, line, is_labelled):
            (table.unfilled if _is_aside(line) else table.rows).append(line)
        elif is_labelled and (totals := labelled_totals(layout, number, table.mark)):
            table.totals += totals
        elif (
            len(texts) == 1
            and not table.totals
            and re.search(r"=\s*±?\s*[0-9]", line.name)
            and words.names_a_source(line.name)
        ):
            table.unfilled.append(line)  # A source in a sentence is no name of a section.
        elif len(texts) == 1 and not is_labelled and not looks_like_figure(texts[0]):
            section = texts[0].rstrip(":")
        elif line.has_figure(*SIZE_ROLES) and table.totals and not is_labelled:
            table.strays.append(line)
        elif line.name and not table.totals and not is_labelled and not looks_like_figure(line.name):
            table.unfilled.append(line)


def _totals_above(table: SheetTable) -> list[Total]:
    lines = range(table.layout.heading_lines.start if table.layout.is_first else 0)
    found = [each for line in lines for each in labelled_totals(table.layout, line, table.mark)]
    kinds = ("standard", "expanded", "k", "probability")
    return [
        each
        for each in found
        if each.kind in kinds and (len(each.label) >= _SHORTEST_LABEL_ABOVE or each.kind == "k" or each.k)
    ]


def _take_sums_from_rows(table: SheetTable) -> None:
    def stated() -> Printed | None:
        return next((each.figure for each in reversed(table.totals) if each.kind == "standard"), None)

    summaries = [table.rows.pop()] if sums_its_column(table.rows, table.mark) else []
    if table.rows and not stated() and _is_result_line(table.rows[-1], table.rows[:-1]):
        result = table.rows.pop()
        table.totals += result_totals(table.layout, result.line, result.name, table.mark)
    if not table.own:
        table.rows, totals, table.parts, table.guessed = find_sums(table.rows, table.mark, stated())
        table.totals += [each._replace(is_by_figure=True) for each in totals]
    table.parts += summaries


def _keep_lines(table: SheetTable, stated: Lines) -> None:
    for found in (table.rows, table.unfilled, table.strays):
        is_chosen = are_within(np.array([each.line for each in found], np.intp), stated, table.layout.sheet)
        found[:] = compress(found, is_chosen)


def read_table(layout: SheetLayout, decimal: str | None, lines: Lines | None) -> SheetTable:
    """`lines` are those that the user has named as its rows."""
    if sum(any(layout.grid[line]) for line in layout.lines) > _MOST_LINES:
        advice = "a log of readings is not imported, but named in a budget: `readings: {file: ..., column: ...}`"
        raise error("limit", f"the table has more than {_MOST_LINES} lines", advice, layout.heading_cell(0))
    table = _new_table(layout, decimal)
    _read_lines(table)
    if lines:
        _keep_lines(table, lines)
    _take_sums_from_rows(table)
    table.totals[:0] = _totals_above(table)
    if not (lines and lines.is_closed) and not table.own and not table.totals_of("standard"):
        check_last_row(table.rows, table.mark)
    if not table.rows:
        message = f"the table under the headings on line {layout.heading_lines.start + 1} has no row with a figure"
        place = Place(layout.sheet.name, layout.heading_lines.start + 1)
        raise error("data-file", message, "fill in the sheet, or choose another with `--sheet`", place)
    return table
