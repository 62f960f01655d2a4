"""The lines that `lines` and `where` choose."""

from contextlib import suppress
from datetime import date
from itertools import compress

import numpy as np

from ucalc.diagnostics import error, listed, quoted, suggestion
from ucalc.statistics.arrays import Indices
from ucalc.tables.cells import dates_in, is_numeric
from ucalc.tables.choices import TO_THE_END, Condition, Lines
from ucalc.tables.grid import Flags, Grid, without
from ucalc.tables.headings import folded
from ucalc.text import Text

_MOST_DIGITS = 15  # A longer number is a serial number, which a float cannot hold.


def are_within(lines: Indices, stated: Lines, grid: Grid) -> Flags:
    last = max(each.start + 1 if each.stop == TO_THE_END else each.stop for each in stated.ranges)
    if last > grid.height:
        message = f"`lines` reaches to line {last}, and {quoted(grid.name)} ends on line {grid.height}"
        raise error(
            "data-file", message, f"correct it, or write `{stated.first + 1}..` for all further lines", stated.at
        )
    is_chosen = np.zeros(grid.height, bool)
    for each in stated.ranges:
        is_chosen[each.start : each.stop] = True
    return is_chosen[lines]


def lines_entry(lines: Indices, unwanted: Indices, stated: Lines | None) -> str:
    """The `lines` that take some lines of a table without the `unwanted` ones, as a budget writes that."""
    kept = without(lines, unwanted)
    outside = [each.stop for each in stated.ranges] if stated else []
    breaks = np.searchsorted(kept, np.union1d(unwanted, np.array(outside, np.intp)))
    runs = [(run[0] + 1, run[-1] + 1) for run in np.split(kept, np.unique(breaks)) if len(run)]
    is_pair = len(runs) == 2 and all(first == last for first, last in runs)  # `[3, 5]` could be meant as `3..5`.
    parts = [f"{first}..{last}" if first < last or is_pair else str(first) for first, last in runs]
    return f"lines: {parts[0]}" if len(parts) == 1 else f"lines: [{', '.join(parts)}]"


def _label(text: str) -> float | str:
    """The form in which `1`, `1.0` and `1,0` are one label, and so are `Low` and `low`, but not `1 mΩ` and `1 MΩ`."""
    with suppress(ValueError):
        if text[-1:].isdigit() and len(text) <= _MOST_DIGITS:
            return float(text.replace(",", "."))
    return text.replace(" ", "").replace(",", ".") if is_numeric(text) else folded(text) or text


def dates_of(texts: list[str], at: Text) -> list[date | None]:
    """The day of each text. All have their parts in one order, which one of them must show."""
    found = [dates_in(text) for text in texts]
    orders = [order for order in ("dmy", "mdy") if all(order in each for each in found if each and "ymd" not in each)]
    unclear = (text for text, each in zip(texts, found, strict=True) if len(set(each.values())) > 1)
    if len(orders) != 1 and (text := next(unclear, None)):
        message = f"in this column, {quoted(text)} may have its day or its month first"
        raise error("data-file", message, "write the date as the file does", at)
    return [each.get("ymd") or each.get(next(iter(orders), "dmy")) for each in found]


def _matches(cell: Text, texts: list[str], labels: list[float | str]) -> Flags:
    """A date such as 2026-03-01 matches all times of that day, however the file writes it."""
    wanted, day = _label(cell), dates_in(cell).get("ymd") if len(cell) <= len("2026-03-01") else None
    if day:
        return np.array([each == day for each in dates_of(texts, cell)], bool)
    is_day = bool(dates_in(cell))
    matches = np.array(
        [
            label == wanted or (is_day and text.startswith(f"{cell} "))
            for text, label in zip(texts, labels, strict=True)
        ],
        bool,
    )
    found = list(compress(texts, matches))
    if isinstance(wanted, float) and not wanted.is_integer() and len({text.replace(",", ".") for text in found}) > 1:
        if not cell.style:
            advice = f'write `"{cell}"` in quotes for that spelling alone, or a list of all in quotes'
            raise error("data-file", f"{listed(found)} may be one number, or different labels", advice, cell)
        return np.array([text == cell for text in texts], bool)
    return matches


def _check_blocks(condition: Condition, grid: Grid, lines: Indices, column: int, is_met: Flags) -> None:
    """A label that stands only on the first line of its block, as in merged cells, would choose that line alone."""
    is_empty = grid.are_empty(lines, column)
    follows = np.flatnonzero(is_met[:-1] & is_empty[1:] & ~is_met[1:] & grid.has_figure[lines[1:]])
    has_blocks = len(follows) and not is_empty[0] and not np.any(is_met[:-1] & is_met[1:])
    if has_blocks and (not condition.is_negated or 3 * is_empty.sum() >= len(lines)):  # Or it has `NA` and a gap.
        first = int(follows[0])
        block = lines[first : first + 1 + int(np.argmin(np.append(is_empty[first + 1 :], False)))]
        label = grid.text(lines[first], column)
        entry = lines_entry(lines, block, None) if condition.is_negated else lines_entry(block, block[:0], None)
        message = f"this cell of {quoted(condition.column)} is empty, and may stand for the {quoted(label)} above it"
        advice = (
            f"if it does, fill it in, or write `{entry}` in place of `where` for this block; if not, write `-` in it"
        )
        raise error("data-file", message, advice, grid.cell(lines[first + 1], column))


def meet(condition: Condition, grid: Grid, lines: Indices, column: int) -> Flags:
    """Which lines meet one condition of `where`."""
    texts, codes = grid.labels(lines, column)
    labels, is_named = list(map(_label, texts)), np.zeros(len(texts), bool)
    for cell in condition.cells:
        matches = _matches(cell, texts, labels)
        if not matches.any() and not condition.is_negated:
            message = (
                f"no line of {quoted(grid.name)} that is chosen has {quoted(cell)} under {quoted(condition.column)}"
            )
            present = list(filter(None, texts))
            advice = suggestion(cell, present[:1000], f"that column has {listed(present[:1000]) or 'nothing'}")
            raise error("data-file", message, advice + grid.encoding_advice(), cell)
        is_named |= matches
    _check_blocks(condition, grid, lines, column, is_named[codes])
    return is_named[codes] != condition.is_negated
