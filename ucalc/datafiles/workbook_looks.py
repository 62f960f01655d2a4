"""What a spreadsheet shows and calamine does not tell: which lines are hidden, and which text follows a number."""

import html
import io
import re
import zipfile
from dataclasses import dataclass, field

from ucalc.datafiles.workbook_xml import XLSX_NUMBER, attribute, member, number_formats

_XLSX_HIDDEN = re.compile(rb'<(?:\w+:)?row [^>]*?\bhidden="(?:1|true)"[^>]*>')
_ODS_HIDDEN = re.compile(rb'table:visibility="(?:collapse|filter)"')
_ODS_PART = re.compile(rb"<table:(table|table-row|(?:covered-)?table-cell)(?=[\s>/])([^>]*)>(?:<text:p>([^<]*))?")
_ODS_SUFFIX = re.compile(rb"</number:number><number:text>|<number:number[^>]*/><number:text>")


@dataclass
class Looks:
    """Lines and columns count from 0. `suffixes` gives the last line that has a text in a column."""

    hidden: list[range] = field(default_factory=list)
    suffixes: dict[tuple[int, str], int] = field(default_factory=dict)


def _suffix(code: str) -> str:
    """The text after the number in a format such as `0.000" mV"` or `0.0\\ \\V`."""
    match = re.search(r'(?:[0#?]|General)((?: |"[^"]*"|\\.|_.)+)$', code.partition(";")[0])
    return re.sub(r'_.|["\\]', "", match[1]).strip(" )") if match else ""


def _xlsx_sheet(xml: bytes, suffixes: dict[bytes, str]) -> Looks:
    numbers = (attribute(row, b"r") for row in _XLSX_HIDDEN.findall(xml))
    looks = Looks([range(int(each) - 1, int(each)) for each in numbers if each.isdigit()])
    for match in XLSX_NUMBER.finditer(xml) if suffixes else ():
        if match[2] in suffixes and (place := re.match(rb'r="([A-Z]+)([0-9]+)"', match[1])):
            column = sum((letter - ord("@")) * 26**power for power, letter in enumerate(reversed(place[1])))
            looks.suffixes[column - 1, suffixes[match[2]]] = int(place[2]) - 1
    return looks


def _xlsx_looks(archive: zipfile.ZipFile) -> dict[str, Looks]:
    links = re.findall(rb"<(?:\w+:)?Relationship\b[^>]*>", member(archive, "xl/_rels/workbook.xml.rels"))
    targets = {attribute(tag, b"Id"): "xl/" + attribute(tag, b"Target").removeprefix("/xl/") for tag in links}
    suffixes = {style: text for style, code in number_formats(archive).items() if (text := _suffix(code))}
    sheets = re.findall(rb"<(?:\w+:)?sheet\b[^>]*>", member(archive, "xl/workbook.xml"))
    parts = {attribute(tag, b"name"): targets.get(attribute(tag, b"id"), "") for tag in sheets}
    return {title: _xlsx_sheet(member(archive, part), suffixes) for title, part in parts.items()}


def _ods_looks(archive: zipfile.ZipFile) -> dict[str, Looks]:
    """An ods file holds each cell as it is shown."""
    xml = member(archive, "content.xml")
    is_plain = not (
        _ODS_HIDDEN.search(xml) or _ODS_SUFFIX.search(xml) or _ODS_SUFFIX.search(member(archive, "styles.xml"))
    )
    found: dict[str, Looks] = {}
    looks, lines, column = Looks(), range(0), 0
    for kind, tag, shown in [] if is_plain else (match.groups() for match in _ODS_PART.finditer(xml)):
        if kind == b"table":
            looks, lines = found.setdefault(attribute(tag, b"name"), Looks()), range(0)
        elif kind == b"table-row":
            lines, column = range(lines.stop, lines.stop + int(attribute(tag, b"number-rows-repeated") or 1)), 0
            looks.hidden += [lines] if _ODS_HIDDEN.search(tag) else []
        else:
            text = html.unescape(shown.decode(errors="replace")) if shown and b'type="float"' in tag else ""
            if suffix := re.sub(r"^[-+(0-9.,\s]*(?:E[-+][0-9]+)?", "", text).strip(" )"):
                looks.suffixes[column, suffix] = lines.start
            column += int(attribute(tag, b"number-columns-repeated") or 1)
    return found


def workbook_looks(data: bytes) -> dict[str, Looks]:
    """The looks of each sheet, by its title."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return _xlsx_looks(archive) | _ods_looks(archive)
