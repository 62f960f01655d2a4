"""Which table of a file is imported, and what the user has said about it."""

from collections.abc import Sequence
from typing import NamedTuple

from ucalc.diagnostics import BudgetError, counted, error, listed, quoted, suggestion
from ucalc.importers.sheets.layout import SheetLayout
from ucalc.importers.sheets.search import find_tables
from ucalc.importers.sheets.words import IGNORE, ROLES
from ucalc.schema.data_files import read_encoding
from ucalc.tables.delimited import TextFile
from ucalc.tables.opening import is_workbook
from ucalc.tables.workbook import Workbook
from ucalc.text import Place, Text, loose_text

_OWN_FIGURES = ["kind", "file"]


class SheetRequest(NamedTuple):
    """The flags of `ucalc import`. `table` counts from 1."""

    sheet: str | None = None
    columns: Sequence[str] = ()
    unit: str | None = None
    decimal: str | None = None
    lines: str | None = None
    encoding: str | None = None
    table: int | None = None


def _assigned(flags: Sequence[str]) -> dict[Text, str]:
    """The role for each heading or letter."""
    assigned: dict[Text, str] = {}
    for flag in flags:
        written, _, column = (part.strip() for part in flag.partition("="))
        role, at = written.lower(), loose_text(flag, "--column")
        if not column:
            raise error("syntax", "`--column` takes ROLE=HEADING", "write `--column value=Limit`, or `value=C`", at)
        if role not in ROLES:
            advice = suggestion(role, ROLES, f"choose {listed(ROLES, 'or', len(ROLES))}")
            raise error("invalid-value", f"{quoted(written)} is no role of a column", advice, at)
        if column in assigned or (role not in (IGNORE, "unit") and role in assigned.values()):
            raise error("duplicate-key", f"{quoted(flag)} repeats a role or a column", "keep one", at)
        assigned[loose_text(column, "--column")] = role
    return assigned


def _tables(data: bytes, name: str, request: SheetRequest, assigned: dict[str, str]) -> list[SheetLayout]:
    """Those of hidden sheets count only where `--sheet` names one."""
    if request.sheet and not is_workbook(data):
        at = loose_text(request.sheet, "--sheet")
        raise error("invalid-value", f"{quoted(name)} is a text file, and has no sheets", "remove `--sheet`", at)
    if is_workbook(data):
        grids = Workbook(data, name).grids(loose_text(request.sheet, "--sheet") if request.sheet else None)
    else:
        file = TextFile(
            data, name, read_encoding(loose_text(request.encoding, "--encoding")) if request.encoding else None
        )
        grids = [file.grid(file.delimiter(commas_separate=True))]
    found = [table for grid in grids if request.sheet or not grid.is_hidden for table in find_tables(grid, assigned)]
    return [each for each in found if not set(_OWN_FIGURES) <= set(each.headings)]


def no_table(name: str) -> BudgetError:
    advice = (
        "it needs a line of headings such as `Source`, `Value`, `Distribution` and `Divisor` above its figures; "
        "name other headings with `--column value=HEADING --column divisor=HEADING`, and a hidden sheet with `--sheet`"
    )
    return error("data-file", f"no uncertainty budget is found in {quoted(name)}", advice, Place(name))


def chosen_table(data: bytes, name: str, request: SheetRequest) -> tuple[SheetLayout, list[SheetLayout]]:
    """The table, and all that there are."""
    assigned = _assigned(request.columns)
    tables = _tables(data, name, request, {str(column): role for column, role in assigned.items()})
    if not tables:
        raise no_table(name)
    if (request.table or 1) > len(tables):
        message = f"{quoted(name)} has only {counted(len(tables), 'table')}"
        raise error("invalid-value", message, "choose one of those", loose_text(str(request.table), "--calculation"))
    layout = tables[(request.table or 1) - 1]
    for column in assigned:
        if column not in layout.used_assignments:
            headings = list(filter(None, layout.headings))
            advice = suggestion(column, headings, f"give its letter in capitals, or one of {listed(headings, 'or')}")
            raise error("unknown-name", f"the table has no column {quoted(column)}", advice, column)
    return layout, tables
