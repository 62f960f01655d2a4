"""Headings that come back inside a table, where a logger began a new page or files were joined."""

import re

from ucalc.datafiles.sheet import Cells, cell_text, is_blank, text_in
from ucalc.datafiles.table import DataTable


def _texts(row: Cells) -> tuple[str, ...]:
    return tuple(filter(None, map(cell_text, row)))


def _setting(row: Cells) -> str:
    """What a line above the heading has each time. A logger's settings get other values, but a unit must stay."""
    if re.search("(?i)unit|einheit", text_in(row, 0)):
        return " ".join(_texts(row))
    return re.sub("[0-9]+|:.*", "", "".join(_texts(row)[:1]))


def repeated_lines(table: DataTable) -> frozenset[int]:
    """The lines of the body that repeat the heading, with those that stood under and above it the first time."""
    if table.line < 0:
        return frozenset()
    heading, beneath = _texts(table.heading), {_texts(row) for row in table.head[table.line + 1 : table.start]}
    settings = {each for each in map(_setting, table.head[: table.line]) if any(map(str.isalpha, each))}
    settings -= {_setting(row) for row in table.sample()[:1]}
    found: set[int] = set()
    before: list[int] = []
    for line, row in enumerate(table.body(), table.start):
        if _texts(row) == heading:
            found.update([*before, line])
        elif line - 1 in found and _texts(row) in beneath:
            found.add(line)
        elif not is_blank(row):
            before = [*before, line] if _setting(row) in settings else []
    return frozenset(found)
