"""The sheets of an OpenDocument workbook, as a spreadsheet shows them."""

from collections.abc import Callable
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from ucalc.tables.grid import Grid
from ucalc.tables.sheets import NEVER_CALCULATED, Sheet, local, shown_number

_OFFICE, _TABLE, _TEXT, _STYLE, _NUMBER = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "table", "text", "style", "datastyle")
)
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_MOST_COLUMNS = 16_384
_DEEPEST_STYLE = 10


def _text(element: Element) -> str:
    """That of a paragraph. Spaces, tabs and line breaks may be elements of their own."""
    inner = (" " if local(child.tag) in ("s", "tab", "line-break") else _text(child) for child in element)
    return (element.text or "") + "".join(text + (child.tail or "") for text, child in zip(inner, element, strict=True))


class _OdsReader:
    """Reads the elements of a file in their order, in which the styles come before the sheets."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.styles: dict[str | None, Element] = {}
        self.sheets: list[Sheet] = []
        self._formats: dict[str | None, tuple[float, str]] = {}
        self._begin_sheet()

    def _begin_sheet(self) -> None:
        self.sheet, self.line = Sheet(self.name, "", is_hidden=False), 0
        self.column_styles: list[str | None] = []

    def _format(self, name: str | None, depth: int = 0) -> tuple[float, str]:
        """The factor by which a style shows a number, and the text after it. That for positive numbers counts."""
        style = self.styles.get(name)
        if style is None or depth > _DEEPEST_STYLE:
            return 1.0, ""
        if style.tag == f"{_STYLE}style":
            further = style.get(f"{_STYLE}data-style-name") or style.get(f"{_STYLE}parent-style-name")
            return self._format(further, depth + 1)
        if (first := style.find(f"{_STYLE}map")) is not None:
            return self._format(first.get(f"{_STYLE}apply-style-name"), depth + 1)
        factor, after = 1.0, None
        for part in style:
            if local(part.tag) in ("number", "scientific-number"):
                factor, after = 1 / float(part.get(f"{_NUMBER}display-factor", 1)), ""
            elif part.tag == f"{_NUMBER}text" and after is not None:
                after += part.text or ""
        return factor, (after or "").strip(" )")

    def _shown(self, cell: Element, style: str | None) -> str:
        kind = cell.get(f"{_OFFICE}value-type")
        is_error = cell.get(f"{_CALC}value-type") == "error"
        if kind == "percentage" and not is_error:
            return shown_number(float(cell.attrib[f"{_OFFICE}value"]), 100.0, "%")
        if kind in ("float", "currency") and not is_error:
            if style not in self._formats:
                self._formats[style] = self._format(style)
            return shown_number(float(cell.attrib[f"{_OFFICE}value"]), *self._formats[style])
        if kind == "date":
            return cell.attrib[f"{_OFFICE}date-value"].replace("T", " ").removesuffix(" 00:00:00")
        paragraphs = [_text(child) for child in cell if child.tag == f"{_TEXT}p"]
        if kind is None and not paragraphs and f"{_TABLE}formula" in cell.attrib:
            return NEVER_CALCULATED
        if kind == "boolean":
            return cell.get(f"{_OFFICE}boolean-value", "").upper()
        stated = cell.get(f"{_OFFICE}string-value") or cell.get(f"{_OFFICE}time-value")
        return " ".join(paragraphs) or stated or ("#N/A" if is_error else "")

    def _read_row(self, row: Element) -> None:
        lines = range(self.line, self.line + int(row.get(f"{_TABLE}number-rows-repeated", 1)))
        column, row_style = 0, row.get(f"{_TABLE}default-cell-style-name")
        for cell in row:
            columns = range(column, column + int(cell.get(f"{_TABLE}number-columns-repeated", 1)))
            for column in columns:
                usual = row_style or (self.column_styles[column] if column < len(self.column_styles) else None)
                text = self._shown(cell, cell.get(f"{_TABLE}style-name", usual))
                if not text:
                    break
                for line in lines:
                    self.sheet.put(line, column, text)
            column = columns.stop
        if row.get(f"{_TABLE}visibility") in ("collapse", "filter") and lines.start in self.sheet.rows:
            self.sheet.hidden_lines += lines
        self.line = lines.stop
        row.clear()

    def _end_sheet(self, table: Element) -> None:
        style = self.styles.get(table.get(f"{_TABLE}style-name", ""), Element(""))
        self.sheet.title = table.get(f"{_TABLE}name", "")
        self.sheet.is_hidden = any(each.get(f"{_TABLE}display") == "false" for each in style)
        self.sheets.append(self.sheet)
        self._begin_sheet()

    def read(self, element: Element) -> None:
        if element.tag == f"{_TABLE}table-row":
            self._read_row(element)
        elif element.tag == f"{_TABLE}table-column":
            count = min(
                int(element.get(f"{_TABLE}number-columns-repeated", 1)), _MOST_COLUMNS - len(self.column_styles)
            )
            self.column_styles += [element.get(f"{_TABLE}default-cell-style-name")] * count
        elif element.tag == f"{_TABLE}table":
            self._end_sheet(element)
        elif element.tag in (f"{_STYLE}style", f"{_NUMBER}number-style"):
            self.styles[element.get(f"{_STYLE}name", "")] = element


def ods_sheets(archive: ZipFile, name: str) -> dict[str, Callable[[], Grid]]:
    """By its title, what gives each sheet."""
    book = _OdsReader(name)
    for part in filter(archive.namelist().__contains__, ("styles.xml", "content.xml")):
        for _, element in iterparse(archive.open(part)):
            book.read(element)
    return {sheet.title: sheet.grid for sheet in book.sheets}
