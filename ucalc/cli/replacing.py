"""What `--output` does not replace without `--force`: a certificate, and the laboratory's own data and budgets."""

import codecs
import re
import zipfile
from contextlib import suppress
from pathlib import Path

from ucalc.diagnostics import error, quoted

_MOST_READ = 20_000_000  # No certificate is larger.
_TABLES = (".csv", ".tsv")
_WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")
# A certificate in each of its formats: PDF, HTML, XML, JSON and text. A report has the title of its budget.
_CERTIFICATE = re.compile(
    rb"<dc:title>.{0,99}>Calibration certificate |<title>Calibration certificate |<(\w+:)?digitalCalibrationCertificate"
    rb'|\A.{0,99}"certificate": ?\{|End of the certificate\.\s+Evaluated by ucalc',
    re.DOTALL,
)
# How the CSV of each command starts.
_OWN_HEADINGS = (
    b"file,title,point,output,method,",
    b"side,file,point,output,",
    b"point,output,method,claimed,",
    b"shape,x,y",
)
_LINE_OF_NUMBERS = re.compile(rb"[-+\s]*[0-9][-+0-9.,;:/eET\s]*([^\s0-9]{1,4}\s*)?")


def _is_own_workbook(path: Path) -> bool:
    """ucalc gives a workbook no author, the year 2000, and the sheet `Figures`. Saving it by hand changes its date."""
    with suppress(zipfile.BadZipFile, KeyError), zipfile.ZipFile(path) as book:
        is_unchanged = book.read("docProps/core.xml").count(b">2000-01-01T00:00:00Z<") == 2
        return is_unchanged and b'name="Figures"' in book.read("xl/workbook.xml")
    return False


def _has_readings(content: bytes) -> bool:
    """Whether most lines of a text are numbers."""
    lines = [line for line in content[: _MOST_READ // 100].replace(b"\0", b"").splitlines() if line.strip()]
    return 2 * sum(_LINE_OF_NUMBERS.fullmatch(line) is not None for line in lines) > len(lines)


def _kind(path: Path, content: bytes) -> str | None:
    """What a file is, where it is one to keep."""
    ending = path.resolve().suffix.lower()
    if _CERTIFICATE.search(content):
        return "a certificate"
    if ending in _WORKBOOKS or content.startswith(b"PK\x03\x04"):
        return None if _is_own_workbook(path) else "a workbook that ucalc did not write"
    if content.removeprefix(codecs.BOM_UTF8).startswith(_OWN_HEADINGS):
        return None
    if ending in _TABLES or _has_readings(content):
        return "a file of data that ucalc did not write"
    return "a YAML file" if ending in (".yaml", ".yml") else None


def refuse_replacing(path: Path, content: bytes) -> None:
    """`content` is what would be written to a plain file. The same bytes lose nothing, nor does an empty file."""
    try:
        with path.open("rb") as file:
            old = file.read(_MOST_READ)
        kind = _kind(path, old) if old and old != content else None
    except OSError:  # There is no such file, or writing it will say what is wrong.
        return
    if kind:
        advice = "choose another name; `--force` replaces it, and its content is then lost"
        raise error("output", f"{quoted(path)} is {kind}, and is not written over", advice)
