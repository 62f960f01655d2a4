"""Budgets that read one column of a file, and what comes of them."""

import io
import re
import zipfile
from typing import NamedTuple

from support import budget, evaluation


class Read(NamedTuple):
    mean: float | None
    n: int | None
    flags: list[str]


def reading(column, unit, more=""):
    keys = f', column: "{column}"' if column else ""
    stated = f', unit: "{unit}"' if unit else ""
    return budget("y = x", x=f"readings: {{file: run.csv{keys}{more}}}{stated}")


def read(write, content, column="U", unit="V", more=""):
    """Only messages about the reading of the file are `flags`."""
    write("run.csv", content)
    found = evaluation(reading(column, unit, more))
    statistical = ("outlier", "not-in-control", "identical-readings", "dominant-row")
    flags = [f"{each.level} {each.code}" for each in found.diagnostics if each.code not in statistical]
    if not found.results:
        return Read(None, None, flags)
    figures = found.results[0].figures
    return Read(figures.estimate, round(figures.rows[0].dof) + 1, flags)


def ods(cells, tags=None, styles=""):
    tags = tags or ["<table:table-row>"] * len(cells)
    rows = "".join(f"{tag}{cell}</table:table-row>" for tag, cell in zip(tags, cells, strict=True))
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "style")
    )
    spaces += ' xmlns:number="urn:oasis:names:tc:opendocument:xmlns:datastyle:1.0"'
    spaces += ' xmlns:calcext="urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0"'

    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("styles.xml", f"<office:document-styles {spaces}>{styles}</office:document-styles>")
        body = f'<office:spreadsheet><table:table table:name="Data">{rows}</table:table></office:spreadsheet>'
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body>{body}</office:body></office:document-content>",
        )
    return buffer.getvalue()


REFUSED = (None, None, ["error data-file"])


def offered(write, content, column="U", unit="V"):
    """What a refused file gives with each entry that the help offers to write beside `file`."""
    write("run.csv", content)
    (fault,) = (each for each in evaluation(reading(column, unit)).diagnostics if each.level == "error")
    entries = re.findall(r"(lines: (?:\[.*?\]|[0-9.]+)|where: {.*?}}|file_unit: [^`,]+|encoding: \w+)", fault.help)
    return [read(write, content, column, unit, f", {entry}") for entry in dict.fromkeys(entries)]
