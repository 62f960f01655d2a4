"""The sheets of xlsx and ods workbooks, read by calamine.

Calamine gives an error cell (`#N/A`) as an empty one, and fills the whole rectangle between distant cells. So the
XML is looked at first: errors are turned into text, and a grid that would not fit in memory is refused.
"""

import io
import re
import zipfile
import zlib
from functools import partial
from typing import Any

from ucalc.diagnostics import BudgetError, error, quoted, suggestion
from ucalc.schema.files import LARGEST_DATA, too_large
from ucalc.schema.sheet import Row, Sheet
from ucalc.text import Place, Text

_MOST_CELLS = 20_000_000
_XLSX_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]+)([0-9]+)"')
_XLSX_ERROR = re.compile(rb'(<(?:\w+:)?c [^>]*?\bt=)"e"')
_XLSX_UNSAVED = re.compile(rb'<c ([^>]*?)(?: t="\w+")?><f\b[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>')
_ODS_ERROR = re.compile(rb'office:string-value=""(?=[^>]*calcext:value-type="error")')
_ODS_REPEAT = re.compile(rb'number-(?:rows|columns)-repeated="([0-9]{8,})"')


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def _cells(xml: bytes) -> int:
    width = height = 0
    for match in _XLSX_CELL.finditer(xml):
        width = max(width, (len(match[1]) - 1) * 26 ** (len(match[1]) - 1) + 26 if len(match[1]) > 1 else 8)
        height = max(height, int(match[2][:12]))
    return width * height + max((int(count[:12]) for count in _ODS_REPEAT.findall(xml)), default=0) * 2


def _with_errors_as_text(data: bytes, name: str) -> bytes:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > LARGEST_DATA:
            raise too_large(f"{name}, unpacked,", LARGEST_DATA, Place(name))
        mended = {}
        for member in archive.namelist():
            if member == "content.xml" or re.fullmatch(r"xl/worksheets/[^/]+\.xml", member):
                xml = archive.read(member)
                if _cells(xml) > _MOST_CELLS:
                    advice = "delete stray cells far from the table, or save the table as CSV"
                    raise error("limit", f"a sheet of {quoted(name)} spans too many cells", advice, Place(name))
                text = _ODS_ERROR.sub(b"", _XLSX_ERROR.sub(rb'\1"str"', xml))
                text = _XLSX_UNSAVED.sub(rb'<c \1 t="str"><v>(a formula with no saved value)</v></c>', text)
                if text != xml:
                    mended[member] = text
        if not mended:
            return data
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w") as copy:
            for member in dict.fromkeys(archive.namelist()):
                copy.writestr(member, mended.get(member) or archive.read(member))
        return buffer.getvalue()


def _grids(data: bytes, name: str, sheet: Text | None) -> dict[str, list[Row]]:
    from python_calamine import CalamineWorkbook

    if not data.startswith(b"PK"):
        advice = "save it as xlsx, ods or CSV, without a password"
        raise error("data-file", f"{quoted(name)} is an old or protected workbook", advice, Place(name))
    book: Any = CalamineWorkbook.from_filelike(io.BytesIO(_with_errors_as_text(data, name)))
    names = book.sheet_names
    if sheet is not None:
        names = [each for each in names if each == sheet] or [
            each for each in names if each.strip().casefold() == sheet.strip().casefold()
        ]
        if not names:
            advice = suggestion(sheet, book.sheet_names, f"its sheets are {', '.join(map(quoted, book.sheet_names))}")
            raise error("data-file", f"{quoted(name)} has no sheet {quoted(sheet)}", advice, sheet)
    return {each: book.get_sheet_by_name(each).to_python(skip_empty_area=False) for each in names}


def workbook_sheets(data: bytes, name: str, sheet: Text | None) -> dict[str, Sheet]:
    """The named sheet, or else all of them."""
    from python_calamine import CalamineError

    try:
        grids = _grids(data, name, sheet)
    except BudgetError:
        raise
    except (CalamineError, zipfile.BadZipFile, zlib.error, OSError, ValueError, EOFError, RuntimeError) as fault:
        advice = "open it in a spreadsheet program and save it again"
        raise error("data-file", f"{quoted(name)} is not a readable workbook: {fault}", advice, Place(name)) from None
    return {title: Sheet(name, partial(iter, grid)) for title, grid in grids.items()}
