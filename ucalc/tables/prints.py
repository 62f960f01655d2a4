"""Files that are no tables, turned into one column: the print-out of a balance, and a meter's reply on one line."""

import re
from collections import Counter
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ucalc.diagnostics import error, listed
from ucalc.tables.cells import has_digit, is_comment, is_numeric
from ucalc.tables.delimited import TextFile
from ucalc.tables.grid import Grid, filled
from ucalc.tables.statistic_words import names_a_statistic
from ucalc.text import Text
from ucalc.units.instruments import instrument_unit
from ucalc.units.parser import OwnUnits

# `N  + 70.1 g` (Sartorius), `S S  70.1 g` (Mettler Toledo), `ST,+0070.1 g` (A&D), `70.1 g ? N` (Ohaus),
# `01A+0070.100` (a Mitutoyo gauge).
_WEIGHING = re.compile(
    r"""(?P<count> [0-9]{1,4}[:.]? \s+ (?= [A-Za-z+-] | [0-9]+[.,] ) )?
    (?P<before> [A-Za-z*?][A-Za-z\#*?]{0,7} (?:[ ,][A-Za-z]{1,3})? | 0[0-9]A )? [:,]? \s*
    (?P<sign> [-+−]? ) \s* (?P<number> [0-9]+ (?:[.,][0-9]+)? (?:[eE][-+][0-9]+)? )
    (?: ,? \s* (?P<unit> [^\W\d]+ | % ) (?P<after> (?: \s+ [A-Za-z*?]{1,5} ){0,2} ) )?""",
    re.VERBOSE,
)
_DATE_OR_TIME = re.compile(r"[0-9]{1,2}:[0-9]{2}|[0-9]+([-./])\w+\1[0-9]+")
_LONGEST = 100


class _Weighing(NamedTuple):
    """A status or a count marks it as a print's."""

    status: str
    quantity: str
    is_marked: bool


def _weighing(line: str, own: OwnUnits) -> _Weighing | None:
    """A sign or a unit makes it sure that a line is no `Serial 1234`. A last digit may be in brackets."""
    match = _WEIGHING.fullmatch(re.sub(r"\[([0-9])\]", r"\1", line[:_LONGEST]))
    if not match or not (instrument_unit(match["unit"], own) if match["unit"] else match["sign"]):
        return None
    status = " ".join(f"{match['before'] or ''} {match['after'] or ''}".split())
    return _Weighing(
        status, f"{match['sign']}{match['number']} {match['unit'] or ''}".strip(), bool(status or match["count"])
    )


def _is_print(head: list[str], own: OwnUnits) -> bool:
    with_figures = [
        line for line in head if has_digit(line) and not _DATE_OR_TIME.search(line) and not is_comment(line)
    ]
    weighings = list(filter(None, (_weighing(line, own) for line in with_figures)))
    return 2 * sum(each.is_marked for each in weighings) >= len(weighings) >= max(len(with_figures) / 2, 1)


def printed_column(file: TextFile, asked: Text | None, own: OwnUnits) -> tuple[Grid, str] | None:
    """The weighings of a print-out that have the status `asked` for, or the only one, and that status.

    Text between them stays, and so is refused as no number, unless it is a date, a time or a rule.
    """
    if not _is_print(file.head, own):
        return None
    grid = file.grid("")
    texts = grid.texts(np.arange(grid.height), 0)
    found = [_weighing(text, own) for text in texts]
    statuses = Counter(each.status for each in found if each and not names_a_statistic(each.status))
    chosen = [each for each in statuses if asked is None or each.casefold() == " ".join(asked.casefold().split())]
    if len(chosen) > 1:
        usual = statuses.most_common(1)[0][0]
        other = next(line for line, each in enumerate(found) if each and each.status in chosen and each.status != usual)
        message = f"the lines of this print-out are of several kinds: {listed(each or '(none)' for each in chosen)}"
        advice = f'choose the readings by their status, as in `column: "{usual}"`'
        raise error("data-file", message, advice, grid.cell(other, 0))
    if not chosen:
        return None
    lines = [line for line, each in enumerate(found) if each and each.status == chosen[0]]
    rows = [[""] for _ in texts]
    for line in range(lines[0], lines[-1] + 1):
        if weighing := found[line]:
            rows[line] = [weighing.quantity if weighing.status == chosen[0] else ""]
        elif any(map(str.isalnum, texts[line])) and not _DATE_OR_TIME.search(texts[line]):
            rows[line] = [texts[line]]
    column = Grid.of_rows(grid.name, rows)
    column.delimiter = ""
    return column, chosen[0]


def _are_clearly_apart(cells: list[str]) -> bool:
    """`70,1,70,2` may be two numbers or four, and `1,234.5` or `1 234` one or two."""
    has_thousands = any(a.lstrip("-+").isdigit() and re.fullmatch(r"[0-9]{3}\.[0-9]*", b) for a, b in pairwise(cells))
    return not has_thousands and sum(bool(re.search("[.eE]|^[-+]", cell)) for cell in cells) > len(cells) / 2


def reply_column(grid: Grid, decimal: str | None) -> Grid | None:
    """The only line of numbers in a file as a column, unless a heading names its cells."""
    *above, line = [line for line, row in enumerate(grid.head) if any(row) and not is_comment(row[0])] or [0]
    cells = [cell for row in grid.head[line : line + 1] for cell in row if cell]
    if len(cells) < 2 or not is_numeric(cells[0]) or not grid.is_blank[line + 1 :].all():
        return None
    if any(filled(grid.head[each]) == len(cells) or any(map(is_numeric, grid.head[each])) for each in above):
        return None
    if grid.delimiter in (",", " ") and not (decimal == "point" and len(cells) > 2) and not _are_clearly_apart(cells):
        return None
    column = Grid.of_rows(
        grid.name, [*([" ".join(grid.head[each]).strip()] for each in above), *([cell] for cell in cells)]
    )
    column.delimiter, column.title, column.only_line = grid.delimiter, grid.title, line
    return column
