"""An xlsx or ods file, and the choice among its sheets."""

import io
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from xml.etree.ElementTree import ParseError
from zipfile import BadZipFile, ZipFile

from ucalc.diagnostics import BudgetError, error, listed, quoted, suggestion
from ucalc.sources.files import LARGEST_DATA, too_large
from ucalc.tables.grid import Grid
from ucalc.tables.ods import ods_sheets
from ucalc.tables.xlsx import xlsx_sheets
from ucalc.text import Place, Text

_DAMAGE = (
    BadZipFile,
    zlib.error,
    ParseError,
    OSError,
    EOFError,
    RuntimeError,
    ValueError,
    LookupError,
    ArithmeticError,
)


class Workbook:
    """A sheet is read when it is first asked for."""

    def __init__(self, data: bytes, name: str) -> None:
        self.name = name
        self._grids: dict[str, Grid] = {}
        if not data.startswith(b"PK"):
            advice = "save it as xlsx, ods or CSV, without a password"
            raise error("data-file", f"{quoted(name)} is an old or protected workbook", advice, Place(name))
        with self._refusing_damage():
            archive = ZipFile(io.BytesIO(data))
            if sum(part.file_size for part in archive.infolist()) > LARGEST_DATA:
                raise too_large(f"{name}, unpacked,", LARGEST_DATA, Place(name))
            self._readers = (ods_sheets if "content.xml" in archive.namelist() else xlsx_sheets)(archive, name)

    @contextmanager
    def _refusing_damage(self) -> Iterator[None]:
        try:
            yield
        except BudgetError:
            raise
        except _DAMAGE as fault:
            message = f"{quoted(self.name)} is not a readable workbook: {fault}"
            advice = "open it in a spreadsheet program, and save it as xlsx or ods"
            raise error("data-file", message, advice, Place(self.name)) from None

    def _titles(self, sheet: Text) -> list[str]:
        titles = [each for each in self._readers if each.strip().casefold() == sheet.strip().casefold()]
        if not titles:
            advice = suggestion(sheet, self._readers, f"its sheets are {listed(self._readers, most=20)}")
            raise error("data-file", f"{quoted(self.name)} has no sheet {quoted(sheet)}", advice, sheet)
        return [sheet] if sheet in titles else titles

    def grids(self, sheet: Text | None) -> list[Grid]:
        """The named sheet, or else all of them."""
        titles = list(self._readers) if sheet is None else self._titles(sheet)
        with self._refusing_damage():
            self._grids |= {title: self._readers[title]() for title in titles if title not in self._grids}
        return [self._grids[title] for title in titles]
