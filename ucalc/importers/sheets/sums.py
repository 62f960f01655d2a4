"""Lines among the rows that are sums of other rows, whatever their label. Counted as sources, they would swell U."""

import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ucalc.diagnostics import BudgetError, error, quoted
from ucalc.importers.sheets import words
from ucalc.importers.sheets.cells import Printed, figure_in
from ucalc.importers.sheets.lines import HOW, RowLine
from ucalc.importers.sheets.totals import Total, factor_in
from ucalc.tables.numbers import DecimalMark
from ucalc.tables.statistic_words import names_a_statistic
from ucalc.tables.summaries import statistics_equal_to

_LONGEST_RUN = 200
_NOISE = 0.002
_USUAL_FACTORS = (2.0, 1.96, 3.0)
_NEAR = 0.1  # A line that is named as a sum may miss it by so much, where the rows are rounded coarsely.
_STALE = 0.25  # A total that is out of date is taken to miss the sum by at most so much.


class FoundSums(NamedTuple):
    """`guessed` are the sums that only their figure tells, and `parts` the subtotals."""

    rows: list[RowLine]
    totals: list[Total]
    parts: list[RowLine]
    guessed: list[RowLine]


def _printed(line: RowLine, mark: DecimalMark) -> Printed | None:
    """What a line adds to the root sum of squares, where the sheet prints that."""
    role = "contribution" if "contribution" in line.layout.columns else "standard"
    with suppress(BudgetError):
        if cell := line.cell(role) or line.cell("standard"):
            return figure_in(cell, mark)
    return None


def _is_bare(line: RowLine) -> bool:
    """Whether a line has its figure, and nothing that says where that comes from."""
    return not (
        line.has_figure("value", *HOW) or words.distribution_named(line.text("distribution")) not in (None, "normal")
    )


def _is_sum(figure: Printed, parts: list[Printed], k: float, is_named: bool) -> bool:
    u = math.hypot(*(each.number for each in parts))
    largest = max(abs(each.number) for each in parts)
    if figure.number < largest or (figure.number == largest and not is_named):
        return False
    slack = k * sum(abs(each.number) * each.step for each in parts) / (2 * u) if u and is_named else 0.0
    return abs(figure.number - k * u) <= figure.step / 2 + min(slack, _NEAR * k * u) + _NOISE * k * u


def _run_of(figure: Printed, above: list[Printed | None], is_named: bool) -> int:
    """How many of the figures just above it a figure is the sum of, or 0."""
    run: list[Printed] = []
    found = 0
    for each in reversed(above[-_LONGEST_RUN:]):
        if each is None:
            break
        run.append(each)
        if len(run) > 1 and _is_sum(figure, run, 1, is_named):
            found = len(run)
    return found


def _is_unlike(line: RowLine, rows: list[RowLine]) -> bool:
    """Whether it lacks a cell that most rows have."""
    roles = ("value", "type", *HOW)
    return any(not line.cell(role) and 2 * sum(bool(each.cell(role)) for each in rows) > len(rows) for role in roles)


def _as_expanded(line: RowLine, figure: Printed, above: list[Printed | None], mark: DecimalMark) -> Total | None:
    parts, k = [each for each in above if each], factor_in(line.at, mark)
    factors = (k.number,) if k else _USUAL_FACTORS
    is_whole = len(parts) == len(above) > 1
    return (
        Total("expanded", line.name, figure, k)
        if is_whole and any(_is_sum(figure, parts, each, True) for each in factors)
        else None
    )


def sums_its_column(rows: list[RowLine], mark: DecimalMark) -> bool:
    """Whether the last line is the `Total` or the `Mean` of each column by itself. `Range` may be a source."""
    if len(rows) < 3:
        return False
    name = rows[-1].name
    statistic = "mean" if words.plain(name) in ("mean", "average", "mittelwert") else names_a_statistic(name)
    if statistic not in ("sum", "mean"):
        return False
    with suppress(BudgetError):
        *above, last = (figure_in(cell, mark) for line in rows if (cell := line.cell(line.layout.size_role)))
        sizes, decimals = np.array([each.number for each in above]), round(-math.log10(last.step))
        return last.cell.line == rows[-1].line and statistic in statistics_equal_to(last.number, sizes, decimals)
    return False


def check_last_row(rows: list[RowLine], mark: DecimalMark) -> None:
    """In a table with no total, the last line may be one that is out of date, under a label that is not known."""
    *above, last = [_printed(line, mark) for line in rows] or [None]
    parts = [abs(each.number) for each in above if each]
    if not last or len(parts) < 2 or not _is_bare(rows[-1]) or words.names_a_source(rows[-1].name):
        return
    u, figure = math.hypot(*parts), abs(last.number)
    if _is_unlike(rows[-1], rows[:-1]) or (
        figure >= max(parts) and abs(figure - u) <= _STALE * u and figure != parts[-1]
    ):
        message = (
            f"{quoted(rows[-1].label)} may be a source, or a total that is out of date; u is "
            f"{math.hypot(u, figure):.3g} with it, and {u:.3g} without"
        )
        first = rows[0].line + 1
        advice = (
            f"if it is a total, add `--lines {first}..{rows[-2].line + 1}`; if it is a source, add "
            f"`--lines {first}..{rows[-1].line + 1}`"
        )
        raise error("data-file", message, advice, rows[-1].at)


def find_sums(lines: list[RowLine], mark: DecimalMark, stated: Printed | None) -> FoundSums:
    """A figure alone proves little, so a sum needs a further sign.

    It is named as one, is unlike the rows, ends a table that has no `stated` total, or is left out of that total.
    """
    found = FoundSums([], [], [], [])
    above: list[Printed | None] = []
    figures = [_printed(line, mark) for line in lines]
    whole = math.hypot(*(each.number for each in figures if each))
    for position, (line, figure) in enumerate(zip(lines, figures, strict=True)):
        is_named = words.may_name_sum(line.name)
        is_left_out = (
            stated and figure and abs(math.hypot(stated.number, figure.number) - whole) <= stated.step + _NOISE * whole
        )
        is_at_end = not stated and position >= len(lines) - (1 if not found.totals else 2)
        if (
            figure
            and _is_bare(line)
            and (is_named or is_at_end or is_left_out or _is_unlike(line, found.rows[-_LONGEST_RUN:]))
        ):
            run = _run_of(figure, above, is_named)
            total = Total("standard", line.name, figure) if run and run == len(above) else None
            if not run and (is_named or found.totals):
                total = _as_expanded(line, figure, above, mark)
            if run or total:
                if total:
                    found.totals.append(total)
                else:
                    found.parts.append(line)
                if not is_named:
                    found.guessed.append(line)
                continue
        found.rows.append(line)
        above.append(figure)
    return found
