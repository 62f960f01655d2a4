"""The sheets of xlsx and ods workbooks, read by calamine."""

import io
import zipfile
import zlib
from functools import partial
from typing import Any

from ucalc.datafiles.sheet import Cells, Sheet
from ucalc.datafiles.workbook_looks import Looks, workbook_looks
from ucalc.datafiles.workbook_xml import as_shown
from ucalc.diagnostics import BudgetError, error, quoted, suggestion
from ucalc.text import Place, Text


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def _grids(data: bytes, name: str, sheet: Text | None) -> dict[str, list[Cells]]:
    from python_calamine import CalamineWorkbook

    if not data.startswith(b"PK"):
        advice = "save it as xlsx, ods or CSV, without a password"
        raise error("data-file", f"{quoted(name)} is an old or protected workbook", advice, Place(name))
    book: Any = CalamineWorkbook.from_filelike(io.BytesIO(as_shown(data, name)))
    names = book.sheet_names
    if sheet is not None:
        names = [each for each in names if each == sheet] or [
            each for each in names if each.strip().casefold() == sheet.strip().casefold()
        ]
        if not names:
            advice = suggestion(sheet, book.sheet_names, f"its sheets are {', '.join(map(quoted, book.sheet_names))}")
            raise error("data-file", f"{quoted(name)} has no sheet {quoted(sheet)}", advice, sheet)
    # A merged range has its value in its first cell, and nothing here needs its extent.
    sheets = {title: book.get_sheet_by_name(title, load_merged_cells=False) for title in names}
    return {title: cells.to_python(skip_empty_area=False) for title, cells in sheets.items()}


def _sheet(name: str, title: str, grid: list[Cells], looks: Looks) -> Sheet:
    return Sheet(
        name, partial(iter, grid), title=title, hidden=tuple(looks.hidden), suffixes=tuple(looks.suffixes.items())
    )


def workbook_sheets(data: bytes, name: str, sheet: Text | None) -> list[Sheet]:
    """The named sheet, or else all of them."""
    from python_calamine import CalamineError

    try:
        grids = _grids(data, name, sheet)
        looks = workbook_looks(data)
    except BudgetError:
        raise
    except (CalamineError, zipfile.BadZipFile, zlib.error, OSError, ValueError, EOFError, RuntimeError) as fault:
        advice = "open it in a spreadsheet program and save it again"
        raise error("data-file", f"{quoted(name)} is not a readable workbook: {fault}", advice, Place(name)) from None
    return [_sheet(name, title, grid, looks.get(title, Looks())) for title, grid in grids.items()]
