"""A table: its heading, and those lines of its body that a budget asks for."""

import re
from functools import cached_property

import numpy as np

from ucalc.diagnostics import BudgetError, error, listed, quoted
from ucalc.slips import slips_for
from ucalc.statistics.arrays import Indices
from ucalc.tables.addresses import TableAddress
from ucalc.tables.cells import is_comment, is_numeric
from ucalc.tables.grid import HEAD, Cells, Grid, among, filled, text_in, without
from ucalc.tables.headings import columns_meant, columns_named, names_in, split_heading, tidy_heading
from ucalc.tables.layout import TableLayout, position_of, shape_of
from ucalc.tables.numbers import marks_shown
from ucalc.tables.selection import are_within, meet
from ucalc.tables.statistic_words import CERTAIN, names_a_statistic
from ucalc.text import Text

_MOST_LISTED = 20
_SAMPLE = 50


def headings_of(heading: Cells, last: str = "and") -> str:
    return listed(filter(None, map(tidy_heading, heading)), last, _MOST_LISTED)


def no_column(name: Text, grid: Grid, heading: Cells, file: str) -> BudgetError:
    advice = "it has no heading: leave `column` out for its only column, or count from the left, as in `column: 2`"
    if filled(heading):
        advice = f"its headings are {headings_of(heading)}"
        if near := slips_for(name, [split_heading(cell)[0] for cell in heading]):
            advice = f"did you mean {listed(near, 'or')}? Its headings are {headings_of(heading)}"
    return error("data-file", f"{quoted(file)} has no column {quoted(name)}", advice + grid.encoding_advice(), name)


def _setting(row: Cells) -> str:
    """What a line above the heading has each time, while a logger's settings get other values."""
    return re.sub("[0-9]+|:.*", "", row[0])


class DataTable:
    """`lines` are those that may hold readings. Of the others, these are kept for an account of the file:

    `comments`; `repeats` of the heading; `unwanted`, which `lines` or `where` leave out; and `excepted`, which `not`
    leaves out, and which are gaps among the readings.
    """

    def __init__(self, grid: Grid, layout: TableLayout, address: TableAddress) -> None:
        self.grid, self.layout = grid, layout
        self.heading = [] if layout.heading is None else grid.row(layout.heading)
        body = layout.start + np.flatnonzero(~grid.is_blank[layout.start :])
        lines = body[are_within(body, address.lines, grid)] if address.lines else body
        self.unwanted = len(body) - len(lines)
        found, columns = grid.find(is_comment)
        self.comments = among(found[columns == 0], lines)
        lines = without(lines, self.comments)
        self.repeats = self._repeats(lines)
        self.lines = without(lines, self.repeats)
        self._check_widths()
        self.excepted = self.lines[:0]
        self.chosen_by: list[int] = []
        for condition in sorted(address.where, key=lambda each: each.is_negated):
            self.chosen_by.append(self.column(condition.column, address.file))
            is_met = meet(condition, grid, self.lines, self.chosen_by[-1])
            self.unwanted += int(np.sum(~is_met))
            if condition.is_negated:
                self.excepted = np.union1d(self.excepted, self.lines[~is_met])
            self.lines = self.lines[is_met]

    @cached_property
    def head(self) -> list[Cells]:
        return [self.grid.row(line) for line in self.lines[:HEAD].tolist()]

    @property
    def sample(self) -> list[Cells]:
        """The first rows, which tell what a column holds."""
        return self.head[:_SAMPLE]

    @cached_property
    def marks_shown(self) -> set[str]:
        """The decimal marks that the first rows show beyond doubt."""
        return marks_shown(text for row in self.head for text in row)

    @cached_property
    def label_column(self) -> int | None:
        return next(iter(columns_named(self.heading, "label")), None)

    def first_in(self, column: int) -> str:
        return next(filter(None, (text_in(row, column) for row in self.sample)), "")

    def heading_of(self, column: int) -> str:
        return tidy_heading(text_in(self.heading, column))

    def column(self, name: Text, file: str) -> int:
        """The column of a name. A number that is no heading counts the columns from the left."""
        found, position = columns_meant(self.heading, name), position_of(name)
        if len(found) > 1 and self.layout.heading is not None:
            twins = dict.fromkeys(map(self.heading_of, found))
            choices = twins if len(twins) == len(found) else [column + 1 for column in found]
            at = self.grid.cell(self.layout.heading, found[1])
            raise error("data-file", f"two columns are named {quoted(name)}", f"write {listed(choices, 'or')}", at)
        if found:
            return found[0]
        if position is None or position >= max(len(self.heading), self.grid.widths[self.lines[:HEAD]].max(initial=0)):
            raise no_column(name, self.grid, self.heading, file)
        return position

    @cached_property
    def above(self) -> tuple[list[int], int | None]:
        """The lines of titles and settings above the table, and the line before those if it is like the readings."""
        top = self.layout.start if self.layout.heading is None else self.layout.heading
        first = next(iter(self.sample), [""])
        lines: list[int] = []
        for line in reversed(np.flatnonzero(~self.grid.is_blank[:top])[-HEAD:].tolist()):
            row = self.grid.row(line)
            is_alike = shape_of(row) == shape_of(first) != () and not is_comment(row[0])
            if is_alike and ((is_numeric(row[0]) and is_numeric(first[0])) or _setting(row) == _setting(first)):
                return lines, line
            lines.insert(0, line)
        return lines, None

    def _repeats(self, lines: Indices) -> Indices:
        """The lines that repeat the heading, as on a new page, with those that stood under and above it."""
        if self.layout.heading is None:
            return lines[:0]
        grid, names, heading = self.grid, names_in(self.heading), list(filter(None, self.heading))
        word = next((name for name in names if name[:1].isalpha()), None)
        with_word = among(grid.find(lambda text: word and word in text and names_in([text]) == [word])[0], lines)
        again = [line for line in with_word.tolist() if names_in(grid.row(line)) == names]
        beneath = [list(filter(None, grid.row(line))) for line in range(self.layout.heading + 1, self.layout.start)]
        settings = {_setting(row) for row in grid.head[: self.layout.heading] if any(map(str.isalpha, _setting(row)))}
        settings -= {_setting(grid.row(line)) for line in lines[:1].tolist()}
        found = []
        for line in again:
            for offset, expected in enumerate([heading, *beneath][: grid.height - line]):
                row = list(filter(None, grid.row(line + offset)))
                if row != expected and (not offset or not grid.has_figure[line + offset]):
                    raise self._other_units(line + offset, lines)
                found += [line + offset] if row == expected else []
            before = int(np.searchsorted(lines, line)) - 1
            while before >= 0 and _setting(grid.row(lines[before])) in settings:
                found.append(lines[before])
                before -= 1
        return np.unique(np.array(found, np.intp))

    def _other_units(self, line: int, lines: Indices) -> BudgetError:
        parts = f"`lines: {lines[0] + 1}..{line}` or `lines: {line + 1}..`"
        advice = f"choose one part, with {parts}; or write each reading's unit in its cell"
        return error("data-file", "the heading appears again with other units", advice, self.grid.cell(line, 0))

    def _check_widths(self) -> None:
        """A decimal comma between commas makes a cell more, and an empty cell between spaces one less."""
        grid, lines = self.grid, self.lines[self.grid.has_figure[self.lines]]
        if not grid.delimiter or not len(lines):
            return
        width = len(self.heading) or int(np.bincount(grid.widths[lines[:HEAD]]).argmax())
        is_misfit = grid.are_filled_beyond(lines, width)
        if grid.delimiter == " ":
            is_misfit |= grid.widths[lines] < width
        misfits = lines[is_misfit]
        if len(misfits):  # A summary may have its word after its last cell.
            misfits = without(misfits, grid.find(lambda text: names_a_statistic(text) == CERTAIN)[0])
        for line in misfits[:1].tolist():
            others = "the heading has" if self.heading else "others have"
            message = f"this line has {grid.widths[line]} cells, but {others} {width}"
            advice = "a decimal comma needs `;` or a tab between cells, and an empty cell needs its separator"
            if line > self.lines[0]:
                advice += f"; if the table ends above this line, add `lines: {self.lines[0] + 1}..{line}`"
            raise error("data-file", message, advice, grid.cell(line, 0))
