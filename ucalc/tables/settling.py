"""The keys that a message offers to write beside `file`."""

import json
import re

from ucalc.diagnostics import counted
from ucalc.edits import Edit, entry_before
from ucalc.statistics.arrays import Indices
from ucalc.tables.addresses import TableAddress
from ucalc.tables.headings import tidy_heading
from ucalc.tables.selection import lines_entry
from ucalc.tables.table import DataTable

_LONGEST_LINES = 60  # In characters. More is better said by `where`.
_MOST_CELLS = 5


def adding(address: TableAddress, entry: str) -> list[Edit]:
    """The edit that adds an entry such as `lines: 2..5`. There is none where the budget has that key already."""
    is_stated = getattr(address, entry.partition(":")[0])
    return entry_before(address.key, entry) if address.key and not is_stated else []


def _scalar(text: str) -> str:
    return text if re.fullmatch(r"[-+]?[\w.]+(?: [\w.]+)*", text) else json.dumps(text, ensure_ascii=False)


def where_not(table: DataTable, unwanted: Indices, column: int) -> str | None:
    """The `where` that leaves out the lines with the cells of some lines, if those have few."""
    texts = table.grid.labels(unwanted, column)[0]
    if len(texts) > _MOST_CELLS or "" in texts:
        return None
    heading = table.heading_of(column)
    is_unique = heading and list(map(tidy_heading, table.heading)).count(heading) == 1
    name = heading if is_unique else str(column + 1)
    cells = _scalar(texts[0]) if len(texts) == 1 else f"[{', '.join(map(_scalar, texts))}]"
    return f"where: {{{_scalar(name)}: {{not: {cells}}}}}"


def leaving_out(table: DataTable, address: TableAddress, unwanted: Indices, column: int) -> str:
    """The entry that leaves out some lines, which differ from the others in a column."""
    entry = lines_entry(table.lines, unwanted, address.lines) if len(unwanted) < len(table.lines) else "lines: ..."
    return entry if len(entry) <= _LONGEST_LINES else where_not(table, unwanted, column) or entry


def likewise(count: int) -> str:
    """The end of a message that shows the first of so many lines."""
    return f"; likewise {counted(count - 1, 'other line')}" if count > 1 else ""
