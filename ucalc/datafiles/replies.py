"""Readings side by side on one line, as a meter answers a query."""

import re
from functools import partial
from itertools import pairwise

from ucalc.datafiles.sheet import HEAD, Cells, Sheet, cell_text, filled, is_blank, is_numeric
from ucalc.datafiles.table import DataTable, is_miscut


def _are_clearly_apart(cells: list[str]) -> bool:
    """`70,1,70,2` may be two numbers or four, and `1,234.5` or `1 234` one or two."""
    has_thousands = any(a.lstrip("-+").isdigit() and re.fullmatch(r"[0-9]{3}\.[0-9]*", b) for a, b in pairwise(cells))
    return not has_thousands and sum(bool(re.search("[.eE]|^[-+]", cell)) for cell in cells) > len(cells) / 2


def reply_table(sheet: Sheet, head: list[Cells], decimal: str | None) -> DataTable | None:
    """The only line of numbers in a file as a column, unless a heading names its cells."""
    *above, line = [line for line, row in enumerate(head) if not is_blank(row)] or [0]
    cells = [cell for row in head[line : line + 1] for cell in row if cell_text(cell)]
    if len(cells) < 2 or not is_numeric(cells[0]) or is_miscut(sheet, cells):
        return None
    if any(filled(head[each]) == len(cells) or any(map(is_numeric, head[each])) for each in above):
        return None
    is_stated = decimal == "point" and len(cells) > 2
    if sheet.delimiter in (",", " ") and not is_stated and not _are_clearly_apart(cells):
        return None
    titles = [[" ".join(map(cell_text, head[each]))] for each in above]
    rows = [*titles, *([cell] for cell in cells)]
    pieces = sheet._replace(rows=partial(iter, rows), hidden=(), only_line=line)
    return DataTable(pieces, rows[: len(titles) + HEAD], len(titles) - 1, len(titles))
