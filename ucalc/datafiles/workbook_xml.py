"""Mending the XML of a workbook before calamine reads it.

Calamine gives an error cell (`#N/A`) as an empty one and 51 % as 0.51, and fills the whole rectangle between distant
cells. So such cells become text first, and a grid that would not fit in memory is refused.
"""

import html
import io
import re
import zipfile

from ucalc.diagnostics import error, quoted
from ucalc.sources.files import LARGEST_DATA, too_large
from ucalc.text import Place

_MOST_CELLS = 20_000_000
_XLSX_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]+)([0-9]+)"')
_XLSX_ERROR = re.compile(rb'(<(?:\w+:)?c [^>]*?\bt=)"e"')
_XLSX_UNSAVED = re.compile(rb'<c ([^>]*?)(?: t="\w+")?><f\b[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>')
XLSX_NUMBER = re.compile(rb'<c (r="\w+" s="([0-9]+)")(?: t="n")?>(?:<f\b[^<]*(?:</f>)?)?<v>([-+.0-9eE]+)</v>')
_ODS_PERCENT = re.compile(rb'office:value-type="percentage" office:value="([-+.0-9eE]+)"')
_ODS_ERROR = re.compile(rb'<table:table-cell\b([^>]*?calcext:value-type="error"[^>]*?)(?<!/)>(<text:p>([^<"]*))?')
_ODS_UNSAVED = re.compile(rb"<table:table-cell\b((?![^>]*value-type)[^>]*table:formula=[^>]*?)(/?)>")
_XLSX_FORMULA = re.compile(rb'<c ([^>]*?)(?: t="\w+")?><f\b[^<]*(?:</f>)?<v>([^<]*)</v></c>')
NEVER_CALCULATED = "#FORMULA"
_UNSAVED = NEVER_CALCULATED.encode()
_ODS_REPEAT = re.compile(rb'number-(?:rows|columns)-repeated="([0-9]{8,})"')


def member(archive: zipfile.ZipFile, name: str) -> bytes:
    return archive.read(name) if name in archive.namelist() else b""


def _cells(xml: bytes) -> int:
    width = height = 0
    for match in _XLSX_CELL.finditer(xml):
        width = max(width, (len(match[1]) - 1) * 26 ** (len(match[1]) - 1) + 26 if len(match[1]) > 1 else 8)
        height = max(height, int(match[2][:12]))
    return width * height + max((int(count[:12]) for count in _ODS_REPEAT.findall(xml)), default=0) * 2


def number_formats(archive: zipfile.ZipFile) -> dict[bytes, str]:
    """The format of each cell style of an xlsx file, by the style's number. Few built-in ones matter."""
    xml = member(archive, "xl/styles.xml")
    own = {attribute(tag, b"numFmtId"): attribute(tag, b"formatCode") for tag in re.findall(rb"<numFmt [^>]*>", xml)}
    formats = {"9": "0%", "10": "0.00%"} | own
    styles = re.findall(rb"<xf\b[^>]*>", xml.partition(b"<cellXfs")[2].partition(b"</cellXfs>")[0])
    return {b"%d" % index: formats.get(attribute(tag, b"numFmtId"), "") for index, tag in enumerate(styles)}


def _percent_styles(archive: zipfile.ZipFile) -> set[bytes]:
    """The styles that show 0.51 as 51 %. A sign is only drawn in quotes or after `\\`, and after `_` or `*` it pads."""
    return {style for style, code in number_formats(archive).items() if "%" in re.sub(r'".*?"|[\\_*].', "", code)}


def attribute(tag: bytes, name: bytes) -> str:
    match = re.search(rb"""[\s:]%b=(?:"([^"]*)"|'([^']*)')""" % name, tag)
    return html.unescape((match[1] or match[2] or b"").decode(errors="replace")) if match else ""


def _percentages_as_text(xml: bytes, styles: set[bytes]) -> bytes:
    def shown(number: bytes) -> bytes:
        return b"%.15g %%" % (100 * float(number))

    def cell(match: re.Match[bytes]) -> bytes:
        return b'<c %b t="str"><v>%b</v>' % (match[1], shown(match[3])) if match[2] in styles else match[0]

    xml = _ODS_PERCENT.sub(lambda match: b'office:value-type="string" office:string-value="%b"' % shown(match[1]), xml)
    return XLSX_NUMBER.sub(cell, xml) if styles else xml


def _faults_as_text(xml: bytes, awaits_calculation: bool) -> bytes:
    """A program that writes formulas without calculating them gives them no value, or 0 for all."""

    def ods_cell(attributes: bytes, text: bytes) -> bytes:
        repeated = b"".join(re.findall(rb' table:number-columns-repeated="[0-9]+"', attributes))
        return b'<table:table-cell%b office:value-type="string" office:string-value="%b"' % (repeated, text)

    xml = _ODS_ERROR.sub(lambda match: ods_cell(match[1], match[3] or b"#N/A") + b">" + (match[2] or b""), xml)
    xml = _ODS_UNSAVED.sub(lambda match: ods_cell(match[1], _UNSAVED) + match[2] + b">", xml)
    as_text = rb'<c \1 t="str"><v>%b</v></c>' % _UNSAVED
    if awaits_calculation and {match[2] for match in _XLSX_FORMULA.finditer(xml)} == {b"0"}:
        xml = _XLSX_FORMULA.sub(as_text, xml)
    return _XLSX_UNSAVED.sub(as_text, _XLSX_ERROR.sub(rb'\1"str"', xml))


def as_shown(data: bytes, name: str) -> bytes:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > LARGEST_DATA:
            raise too_large(f"{name}, unpacked,", LARGEST_DATA, Place(name))
        mended, styles = {}, _percent_styles(archive)
        awaits_calculation = re.search(rb'fullCalcOnLoad="(1|true)"', member(archive, "xl/workbook.xml")) is not None
        for part in archive.namelist():
            if part == "content.xml" or re.fullmatch(r"xl/worksheets/[^/]+\.xml", part):
                xml = archive.read(part)
                if _cells(xml) > _MOST_CELLS:
                    advice = "delete stray cells far from the table, or save the table as CSV"
                    raise error("limit", f"a sheet of {quoted(name)} spans too many cells", advice, Place(name))
                text = _percentages_as_text(_faults_as_text(xml, awaits_calculation), styles)
                if text != xml:
                    mended[part] = text
        if not mended:
            return data
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w") as copy:
            for part in dict.fromkeys(archive.namelist()):
                copy.writestr(part, mended.get(part) or archive.read(part))
        return buffer.getvalue()
