"""From another tool's file to a budget that ucalc has checked."""

import re
from pathlib import Path

from ucalc.diagnostics import Diagnostic, error
from ucalc.evaluation.evaluate import read_job
from ucalc.evaluation.job import make_job
from ucalc.evaluation.settings import Settings
from ucalc.importers.draft import Draft
from ucalc.importers.nist import import_nist, is_nist
from ucalc.importers.sheets.budget import import_sheet
from ucalc.importers.sheets.choice import SheetRequest
from ucalc.importers.suncal import import_suncal
from ucalc.sources.encodings import decode
from ucalc.sources.files import LARGEST_BUDGET, Files
from ucalc.tables.opening import is_workbook
from ucalc.text import loose_text

_SHEET_ENDINGS = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods")
_OTHER_TOOL = re.compile(rb"(?m)^[^\w\n,;]*((variable[0-9]+|nbVar)\s*=|(mode|functions)[\"']?:\s)")


def _is_sheet(path: Path, data: bytes) -> bool:
    """Another tool's file is known by a key that opens a line, whatever its name."""
    ending = path.suffix.lower()
    is_table = ending in _SHEET_ENDINGS or (ending == ".txt" and b"\t" in data)
    return is_workbook(data) or (is_table and not _OTHER_TOOL.search(data.replace(b"\0", b"")))


def _other_tool(data: bytes, name: str, request: SheetRequest) -> Draft:
    flags = {
        "--sheet": request.sheet,
        "--column": request.columns,
        "--unit": request.unit,
        "--decimal": request.decimal,
        "--lines": request.lines,
        "--encoding": request.encoding,
    }
    for flag, value in flags.items():
        if value:
            advice = "remove it, or give a file that ends in .xlsx, .ods or .csv"
            raise error("syntax", f"`{flag}` is for spreadsheets", advice, loose_text(flag, "the command line"))
    source = decode(data, name)
    return import_nist(source) if is_nist(source) else import_suncal(source, request.table)


def import_file(path: Path, request: SheetRequest) -> tuple[str, list[Diagnostic]]:
    """The budget's text, and the warnings about it and about what was left out."""
    data = Files().read(path, LARGEST_BUDGET)
    draft = (import_sheet if _is_sheet(path, data) else _other_tool)(data, str(path), request)
    draft.comments = list(dict.fromkeys(draft.comments))
    checked = read_job(make_job(draft.model(), Settings(method="gum", is_draft=True)))
    # The audit has named each divisor by its cell.
    further = [each for each in checked.diagnostics if each.code != "divisor"]
    return draft.text(), [*dict.fromkeys(draft.warnings), *further]
