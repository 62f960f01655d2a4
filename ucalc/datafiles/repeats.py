"""Headings that come back inside a table, where a logger began a new page or files were joined."""

import re

from ucalc.datafiles.headings import names_in
from ucalc.datafiles.sheet import Cells, cell_text, has_digit, is_blank
from ucalc.datafiles.table import DataTable
from ucalc.datafiles.unit_headings import NAMES_UNITS
from ucalc.diagnostics import BudgetError, error


def _texts(row: Cells) -> tuple[str, ...]:
    return tuple(filter(None, map(cell_text, row)))


def _setting(row: Cells) -> str:
    """What a line above the heading has each time, while a logger's settings get other values."""
    return re.sub("[0-9]+|:.*", "", "".join(_texts(row)[:1]))


def _other_units(table: DataTable, line: int, row: Cells) -> BudgetError:
    advice = "put the lines from here on in a file of their own, or write each reading's unit in its cell"
    return error("data-file", "the heading appears again with other units", advice, table.sheet.cell(line, row, 0))


def repeated_lines(table: DataTable) -> frozenset[int]:
    """The lines of the body that repeat the heading, with those that stood under and above it the first time."""
    if table.line < 0:
        return frozenset()
    heading, names = _texts(table.heading), names_in(table.heading)
    above, beneath = table.head[: table.line], {_texts(row) for row in table.head[table.line + 1 : table.start]}
    settings = {each for each in map(_setting, above) if any(map(str.isalpha, each))}
    settings -= {_setting(row) for row in table.sample()[:1]}
    found: set[int] = set()
    before: dict[int, Cells] = {}
    for line, row in enumerate(table.body(), table.start):
        texts = _texts(row)
        if texts and texts[0][0].isdigit() and texts != heading:
            before = {}
        elif names_in(row) == names:
            of_units = {n: each for n, each in before.items() if NAMES_UNITS.search(_setting(each))}
            changed = [n for n, each in of_units.items() if _texts(each) not in map(_texts, above)]
            if changed or texts != heading:
                raise _other_units(table, *((changed[0], before[changed[0]]) if changed else (line, row)))
            found.update([*before, line])
        elif line - 1 in found and texts in beneath:
            found.add(line)
        elif line - 1 in found and beneath and texts and not any(map(has_digit, texts)):
            raise _other_units(table, line, row)
        elif not is_blank(row):
            before = before | {line: row} if _setting(row) in settings else {}
    return frozenset(found)
