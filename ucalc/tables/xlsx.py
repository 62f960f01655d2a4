"""The sheets of an xlsx workbook (ECMA-376), as a spreadsheet shows them."""

import posixpath
import re
from collections.abc import Callable
from datetime import datetime, timedelta
from functools import lru_cache, partial
from typing import NamedTuple
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from ucalc.tables.grid import Grid
from ucalc.tables.sheets import NEVER_CALCULATED, Sheet, local, shown_number

_DATE_FORMATS = (*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59))
_BUILT_IN = {"9": "0%", "10": "0.00%"} | dict.fromkeys(map(str, _DATE_FORMATS), "yyyy")
# In a format, these are text or padding, and so is what stands in brackets, but for elapsed time.
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]')
_AFTER_DIGITS = re.compile(r'(?:[0#?]|General)(,*)((?:"[^"]*"|[\\_*].|[^0#?"\\_*,.])*)$')
_LAST_DAY = 2_958_465  # 9999-12-31
_TRUE = ("1", "true")
_SHARED = ("sharedStrings", "styles")


class _NumberFormat(NamedTuple):
    """A number is shown times `factor`, with the `suffix` after it."""

    factor: float = 1.0
    suffix: str = ""
    is_date: bool = False


_PLAIN = _NumberFormat()


def _format(code: str) -> _NumberFormat:
    """Such as `0.0%`, `0.000" mV"` or `0.00," kV"`, where each comma after the digits divides by 1000."""
    first = re.match(r'(?:"[^"]*"|\\.|[^;])*', code)
    code = first[0] if first else ""
    bare = _LITERAL.sub("", code)
    if "%" in bare:
        return _NumberFormat(100.0, "%")
    if re.search("(?i)[dmyhs]", bare) and not re.search(r"(?<![s.0])[0#?]|General", bare):
        return _NumberFormat(is_date=True)
    match = _AFTER_DIGITS.search(code)
    return (
        _NumberFormat(1000.0 ** -len(match[1]), re.sub(r'[_*].|["\\]', "", match[2]).strip(" )"))
        if match
        else _NumberFormat()
    )


def _text(item: Element) -> str:
    """That of a string or its runs, without the phonetic ones."""
    runs = (each for child in item if local(child.tag) != "rPh" for each in child.iter())
    return "".join(each.text or "" for each in runs if local(each.tag) == "t").replace("_x000D_", "")


@lru_cache(maxsize=1024)
def _column(letters: str) -> int:
    column = 0
    for letter in letters.upper()[:4]:
        column = 26 * column + ord(letter) - ord("@")
    return column - 1


class _XlsxReader:
    def __init__(self, archive: ZipFile, name: str) -> None:
        self.archive, self.name = archive, name
        main = dict(self._links("").values())["officeDocument"]
        self.root, self.links = fromstring(archive.read(main)), self._links(main)
        parts = {kind: fromstring(archive.read(part)) for kind, part in self.links.values() if kind in _SHARED}
        self.strings = [_text(item) for item in parts.get("sharedStrings", ())]
        styles = parts.get("styles", Element(""))
        own = {each.get("numFmtId"): each.get("formatCode", "") for each in styles.iterfind("{*}numFmts/{*}numFmt")}
        numbers = (style.get("numFmtId", "") for style in styles.iterfind("{*}cellXfs/{*}xf"))
        self.formats = {str(index): _format(own.get(n) or _BUILT_IN.get(n, "")) for index, n in enumerate(numbers)}
        self.first_day = datetime(1904, 1, 1) if self._is_set("workbookPr", "date1904") else datetime(1899, 12, 30)

    def _is_set(self, element: str, attribute: str) -> bool:
        return any(each.get(attribute) in _TRUE for each in self.root.iterfind(f"{{*}}{element}"))

    def _links(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the path of each part that a part refers to, by its id."""
        folder, file = posixpath.split(part)
        links = {}
        for link in fromstring(self.archive.read(posixpath.join(folder, "_rels", f"{file}.rels"))):
            path = posixpath.normpath(posixpath.join("/", folder, link.attrib["Target"])).lstrip("/")
            links[link.attrib["Id"]] = link.attrib["Type"].rpartition("/")[2], path
        return links

    def _date(self, days: float) -> str:
        moment = self.first_day + timedelta(milliseconds=round(timedelta(days) / timedelta(milliseconds=1)))
        return str(moment.time()) if days < 1 else str(moment).removesuffix(" 00:00:00")

    def _shown(self, cell: Element, parts: dict[str, Element]) -> str:
        kind, value = cell.get("t", "n"), parts["v"].text if "v" in parts else None
        if "is" in parts:
            return _text(parts["is"])
        if not value:
            return NEVER_CALCULATED if "f" in parts and not (kind == "str" and "v" in parts) else ""
        if kind == "s":
            return self.strings[int(value)]
        if kind == "b":
            return "TRUE" if value in _TRUE else "FALSE"
        if kind != "n":
            return value
        number, style = float(value), self.formats.get(cell.get("s", "0"), _PLAIN)
        if style.is_date:
            return self._date(number) if 0 <= number < _LAST_DAY else "########"
        return shown_number(number, style.factor, style.suffix)

    def grid(self, title: str, is_hidden: bool, part: str) -> Grid:
        sheet, line = Sheet(self.name, title, is_hidden), -1
        zeros: list[tuple[int, int]] = []  # The formulas whose result is 0.
        has_results = False
        for _, row in iterparse(self.archive.open(part)):
            if not row.tag.endswith("}row") and row.tag != "row":
                continue
            line, column = int(row.get("r", line + 2)) - 1, -1
            if row.get("hidden") in _TRUE:
                sheet.hidden_lines.append(line)
            for cell in row:
                column = _column(cell.attrib["r"].rstrip("0123456789")) if "r" in cell.attrib else column + 1
                parts = {local(child.tag): child for child in cell}
                if text := self._shown(cell, parts):
                    sheet.put(line, column, text)
                if "f" in parts and "v" in parts and parts["v"].text == "0":
                    zeros.append((line, column))
                elif "f" in parts and text != NEVER_CALCULATED:
                    has_results = True
            row.clear()
        # A program that writes formulas without calculating them gives 0 for all, and asks for a calculation.
        for line, column in zeros if not has_results and self._is_set("calcPr", "fullCalcOnLoad") else ():
            sheet.put(line, column, NEVER_CALCULATED)
        return sheet.grid()


def xlsx_sheets(archive: ZipFile, name: str) -> dict[str, Callable[[], Grid]]:
    """By its title, what reads each sheet."""
    book = _XlsxReader(archive, name)
    readers: dict[str, Callable[[], Grid]] = {}
    for sheet in book.root.iterfind("{*}sheets/{*}sheet"):
        keys = {local(key): value for key, value in sheet.attrib.items()}
        is_hidden = keys.get("state", "visible") != "visible"
        readers[keys["name"]] = partial(book.grid, keys["name"], is_hidden, book.links[keys["id"]][1])
    return readers
