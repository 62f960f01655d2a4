"""The print-out of a balance: a line for each weighing, with a status, a spaced sign and a unit."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import partial
from itertools import islice
from typing import NamedTuple

from ucalc.datafiles.delimited import whole_lines
from ucalc.datafiles.sheet import HEAD, Cells, Sheet, has_digit, is_blank, likewise, text_in
from ucalc.datafiles.table import DataTable
from ucalc.diagnostics import Diagnostic, error, listed, quoted, warning
from ucalc.text import Text
from ucalc.units.instruments import instrument_unit
from ucalc.units.parser import OwnUnits

# `N  + 70.1 g` (Sartorius), `S S  70.1 g` (Mettler Toledo), `ST,+0070.1 g` (A&D), `70.1 g ? N` (Ohaus),
# `01A+0070.100` (a Mitutoyo gauge).
_WEIGHING = re.compile(
    r"""(?P<count> [0-9]{1,4}[:.]? \s+ (?= [A-Za-z+-] | [0-9]+[.,] ) )?
    (?P<before> [A-Za-z*?][A-Za-z\#*?]{0,7} (?:[ ,][A-Za-z]{1,3})? | 0[0-9]A )? [:,]? \s*
    (?P<sign> [-+−]? ) \s* (?P<number> [0-9]+ (?:[.,][0-9]+)? (?:[eE][-+][0-9]+)? )
    (?: \s* (?P<unit> [^\W\d]+ | % ) (?P<after> (?: \s+ [A-Za-z*?]{1,5} ){0,2} ) )?""",
    re.VERBOSE,
)
_DATE_OR_TIME = re.compile(r"[0-9]{1,2}:[0-9]{2}|[0-9]+([-./])\w+\1[0-9]+")


class Weighing(NamedTuple):
    """A sign or a unit makes it sure that a line is no `Serial 1234`. A status or a count marks it as a print's."""

    status: str
    quantity: str
    is_sure: bool
    is_marked: bool


class PrintOut(NamedTuple):
    """A table of one column, with the weighings of one `status`."""

    table: DataTable
    status: str
    warnings: tuple[Diagnostic, ...]


def _weighing(row: Cells, own: OwnUnits) -> Weighing | None:
    match = _WEIGHING.fullmatch(
        re.sub(r"\[([0-9])\]", r"\1", text_in(row, 0)[:100])
    )  # A last digit may be in brackets.
    if not match:
        return None
    status = " ".join(f"{match['before'] or ''} {match['after'] or ''}".split())
    is_sure = bool(instrument_unit(match["unit"], own) if match["unit"] else match["sign"])
    quantity = f"{match['sign']}{match['number']} {match['unit'] or ''}".strip()
    return Weighing(status=status, quantity=quantity, is_sure=is_sure, is_marked=bool(status or match["count"]))


def _rows(lines: Sheet, status: str, own: OwnUnits) -> Iterator[Cells]:
    for row in lines.rows():
        found = _weighing(row, own)
        yield [found.quantity] if found and found.status == status else []


def _status(statuses: Counter[str], asked: Text | None, at: Text) -> str | None:
    """The status that the budget asks for, or else that of most lines."""
    if asked:
        return next((status for status in statuses if status.casefold() == " ".join(asked.casefold().split())), None)
    (commonest, count), *others = statuses.most_common()
    if others and count <= others[0][1]:
        message = (
            f"the lines of this print-out are of several kinds: {listed(status or '(none)' for status in statuses)}"
        )
        advice = "choose the readings by their status, as in `column: N` for net weights, or delete the other lines"
        raise error("data-file", message, advice, at)
    return commonest


def _others(lines: Sheet, status: str, is_chosen: bool, own: OwnUnits) -> tuple[Diagnostic, ...]:
    """A warning of the weighings with another status, and of what stands among the readings and is no date."""
    left_out: list[tuple[int, Cells]] = []
    between: list[tuple[int, Cells]] | None = None
    for line, row in enumerate(lines.rows()):
        found = _weighing(row, own)
        if found and found.status == status:
            left_out += between or []
            between = []
        elif found and found.is_sure:
            left_out += [] if is_chosen else [(line, row)]
        elif between is not None and not is_blank(row) and not _DATE_OR_TIME.search(text := text_in(row, 0)):
            between += [(line, row)] if has_digit(text) or any(map(str.isalpha, text)) else []
    if not left_out:
        return ()
    first = lines.cell(*min(left_out), 0)
    message = f"{quoted(first)} is not like the readings of this print-out, and is left out{likewise(len(left_out))}"
    return (warning("data-file", message, "if it is a reading, write it like the others; if not, delete it", first),)


def printed_table(sheet: Sheet, asked: Text | None, own: OwnUnits) -> PrintOut | None:
    """The readings of a text file whose weighings carry a status or a number, or None for any other file."""
    if sheet.delimiter is None or sheet.only_line is not None:
        return None
    lines = whole_lines(sheet)
    head = list(islice(lines.rows(), HEAD))
    found = {line: each for line, row in enumerate(head) if (each := _weighing(row, own)) and each.is_sure}
    marked = [line for line, each in found.items() if each.is_marked]
    texts = [text_in(row, 0) for row in head if not is_blank(row)]
    with_figures = [text for text in texts if has_digit(text) and not _DATE_OR_TIME.search(text)]
    if len(marked) < max(len(found) / 2, 1) or len(found) < len(with_figures) / 2:
        return None
    statuses = Counter(each.status for each in found.values())
    status = _status(statuses, asked, lines.cell(marked[0], head[marked[0]], 0))
    if status is None:
        return None
    chosen = lines._replace(rows=partial(_rows, lines, status, own), delimiter="")
    table = DataTable(chosen, list(islice(chosen.rows(), HEAD)), line=-1, start=0)
    return PrintOut(table, status, _others(lines, status, asked is not None, own))
