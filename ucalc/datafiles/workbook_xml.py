"""What calamine does not tell of a workbook, found in its XML.

Calamine gives an error cell (`#N/A`) as an empty one and 51 % as 0.51, knows nothing of hidden lines, and fills the
whole rectangle between distant cells. So such cells become text first, and a grid that would not fit in memory is
refused.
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
_XLSX_NUMBER = re.compile(rb'<c (r="\w+" s="([0-9]+)")(?: t="n")?>(?:<f\b[^<]*(?:</f>)?)?<v>([-+.0-9eE]+)</v>')
_ODS_PERCENT = re.compile(rb'office:value-type="percentage" office:value="([-+.0-9eE]+)"')
_ODS_ERROR = re.compile(rb'<table:table-cell\b([^>]*?calcext:value-type="error"[^>]*?)(?<!/)>(<text:p>([^<"]*))?')
_ODS_UNSAVED = re.compile(rb"<table:table-cell\b((?![^>]*value-type)[^>]*table:formula=[^>]*?)(/?)>")
_ODS_HIDDEN = re.compile(rb'table:visibility="(?:collapse|filter)"')
_ODS_TABLE_OR_ROW = re.compile(rb"<table:table(?:-row)?(?=[\s>])[^>]*>")
_XLSX_HIDDEN = re.compile(rb'<(?:\w+:)?row [^>]*?\bhidden="(?:1|true)"[^>]*>')
_XLSX_FORMULA = re.compile(rb'<c ([^>]*?)(?: t="\w+")?><f\b[^<]*(?:</f>)?<v>([^<]*)</v></c>')
NEVER_CALCULATED = "#FORMULA"
_UNSAVED = NEVER_CALCULATED.encode()
_ODS_REPEAT = re.compile(rb'number-(?:rows|columns)-repeated="([0-9]{8,})"')


def _member(archive: zipfile.ZipFile, name: str) -> bytes:
    return archive.read(name) if name in archive.namelist() else b""


def _cells(xml: bytes) -> int:
    width = height = 0
    for match in _XLSX_CELL.finditer(xml):
        width = max(width, (len(match[1]) - 1) * 26 ** (len(match[1]) - 1) + 26 if len(match[1]) > 1 else 8)
        height = max(height, int(match[2][:12]))
    return width * height + max((int(count[:12]) for count in _ODS_REPEAT.findall(xml)), default=0) * 2


def _percent_styles(archive: zipfile.ZipFile) -> set[bytes]:
    """The numbers of the cell styles that show 0.51 as 51 %."""
    xml = _member(archive, "xl/styles.xml")
    # A sign is only drawn in quotes or after `\\`, and after `_` or `*` it only pads.
    own = (tag for tag in re.findall(rb"<numFmt [^>]*>", xml) if b"%" in re.sub(rb"&quot;.*?&quot;|[\\_*].", b"", tag))
    formats = {b"9", b"10", *(number for tag in own for number in re.findall(rb'numFmtId="([0-9]+)"', tag))}
    styles = re.findall(rb"<xf\b[^>]*>", xml.partition(b"<cellXfs")[2].partition(b"</cellXfs>")[0])
    return {
        b"%d" % index
        for index, tag in enumerate(styles)
        if formats.intersection(re.findall(rb'numFmtId="([0-9]+)"', tag))
    }


def _percentages_as_text(xml: bytes, styles: set[bytes]) -> bytes:
    def shown(number: bytes) -> bytes:
        return b"%.15g %%" % (100 * float(number))

    def cell(match: re.Match[bytes]) -> bytes:
        return b'<c %b t="str"><v>%b</v>' % (match[1], shown(match[3])) if match[2] in styles else match[0]

    xml = _ODS_PERCENT.sub(lambda match: b'office:value-type="string" office:string-value="%b"' % shown(match[1]), xml)
    return _XLSX_NUMBER.sub(cell, xml) if styles else xml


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
        if sum(member.file_size for member in archive.infolist()) > LARGEST_DATA:
            raise too_large(f"{name}, unpacked,", LARGEST_DATA, Place(name))
        mended, styles = {}, _percent_styles(archive)
        awaits_calculation = re.search(rb'fullCalcOnLoad="(1|true)"', _member(archive, "xl/workbook.xml")) is not None
        for member in archive.namelist():
            if member == "content.xml" or re.fullmatch(r"xl/worksheets/[^/]+\.xml", member):
                xml = archive.read(member)
                if _cells(xml) > _MOST_CELLS:
                    advice = "delete stray cells far from the table, or save the table as CSV"
                    raise error("limit", f"a sheet of {quoted(name)} spans too many cells", advice, Place(name))
                text = _percentages_as_text(_faults_as_text(xml, awaits_calculation), styles)
                if text != xml:
                    mended[member] = text
        if not mended:
            return data
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w") as copy:
            for member in dict.fromkeys(archive.namelist()):
                copy.writestr(member, mended.get(member) or archive.read(member))
        return buffer.getvalue()


def _attribute(tag: bytes, name: bytes) -> str:
    match = re.search(rb"""[\s:]%b=(?:"([^"]*)"|'([^']*)')""" % name, tag)
    return html.unescape((match[1] or match[2] or b"").decode(errors="replace")) if match else ""


def _hidden_in_xlsx(archive: zipfile.ZipFile) -> dict[str, tuple[range, ...]]:
    links = re.findall(rb"<(?:\w+:)?Relationship\b[^>]*>", _member(archive, "xl/_rels/workbook.xml.rels"))
    targets = {_attribute(tag, b"Id"): _attribute(tag, b"Target").removeprefix("/xl/") for tag in links}
    hidden = {}
    for tag in re.findall(rb"<(?:\w+:)?sheet\b[^>]*>", _member(archive, "xl/workbook.xml")):
        xml = _member(archive, f"xl/{targets.get(_attribute(tag, b'id'))}")
        numbers = (_attribute(row, b"r") for row in _XLSX_HIDDEN.findall(xml))
        hidden[_attribute(tag, b"name")] = tuple(range(int(each) - 1, int(each)) for each in numbers if each.isdigit())
    return hidden


def _hidden_in_ods(archive: zipfile.ZipFile) -> dict[str, tuple[range, ...]]:
    xml = _member(archive, "content.xml")
    hidden: dict[str, list[range]] = {}
    title, line = "", 0
    for tag in _ODS_TABLE_OR_ROW.findall(xml) if _ODS_HIDDEN.search(xml) else ():
        if not tag.startswith(b"<table:table-row"):
            title, line = _attribute(tag, b"name"), 0
            continue
        lines = range(line, line + int(_attribute(tag, b"number-rows-repeated") or 1))
        hidden.setdefault(title, []).extend([lines] if _ODS_HIDDEN.search(tag) else [])
        line = lines.stop
    return {title: tuple(lines) for title, lines in hidden.items()}


def hidden_lines(data: bytes) -> dict[str, tuple[range, ...]]:
    """The lines of each sheet that are hidden or filtered out, counted from 0."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return _hidden_in_xlsx(archive) | _hidden_in_ods(archive)
