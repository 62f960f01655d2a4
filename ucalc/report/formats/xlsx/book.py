"""A workbook: a sheet for each result, with live formulas under `gum`, and one with all the figures."""

import io
import re
from datetime import datetime

import xlsxwriter
from xlsxwriter.utility import xl_col_to_name

from ucalc.evaluation.results import OutputResult
from ucalc.report.content.document import Report, Table
from ucalc.report.formats.plain_text import clean
from ucalc.report.formats.xlsx.budget_sheet import BudgetSheet
from ucalc.report.formats.xlsx.cells import SheetColumn, Worksheet

_MOST_SHEETS = 100
_LONGEST_SHEET_NAME = 28


def _write_table(sheet: Worksheet, table: Table) -> None:
    for position, own in enumerate(table.columns):
        column = SheetColumn(xl_col_to_name(position), own.heading)
        sheet.put(column.at(1), column.heading, bold=True)
        for number, line in enumerate(table.lines, 2):
            cell = line.cells[position]
            sheet.put(column.at(number), cell.text if cell.value is None else cell.value)
    sheet.sheet.set_column(0, len(table.columns), 16)
    sheet.sheet.freeze_panes(1, 0)


def _sheet_name(number: int, result: OutputResult) -> str:
    name = clean(f"{number} {result.figures.output} {result.point or ''}")
    return re.sub(r"[\[\]:*?/\\']", " ", name)[:_LONGEST_SHEET_NAME].strip()


def render(report: Report) -> bytes:
    """A workbook opens on its first sheet: the budget where there is only one, and else the figures of all."""
    buffer = io.BytesIO()
    book = xlsxwriter.Workbook(buffer, {"in_memory": True})
    book.set_properties({"created": datetime(2000, 1, 1)})  # A fixed date keeps the bytes the same.
    bold = book.add_format({"bold": True})
    results = [(result, each) for each in report.evaluations for result in each.results if each.saved is None]
    if len(results) != 1:
        _write_table(Worksheet(book, "Figures", bold), report.records().trimmed())
    for number, (result, evaluation) in enumerate(results[:_MOST_SHEETS], 1):
        BudgetSheet(Worksheet(book, _sheet_name(number, result), bold), result, evaluation).write()
    if len(results) == 1:
        _write_table(Worksheet(book, "Figures", bold), report.records().trimmed())
    book.close()
    return buffer.getvalue()
