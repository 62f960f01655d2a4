"""Finding the tables of a sheet by their headings."""

from collections.abc import Iterator
from itertools import takewhile

from ucalc.importers.sheets import words
from ucalc.importers.sheets.columns import SAMPLE, Assigned, assignment_of, place_columns
from ucalc.importers.sheets.layout import MOST_COLUMNS, SIZE_ROLES, SheetLayout, is_wordy, texts_of
from ucalc.importers.sheets.unit_names import is_unit, unit_in_heading
from ucalc.importers.sheets.words import plain
from ucalc.tables.grid import HEAD, Cells, Grid, text_in

_MOST_HEADING_LINES = 3
_FEWEST_ON_HEADING_LINE = 3  # A line with fewer cells above the headings is a title.


def _continues_heading(row: Cells) -> bool:
    """A second line of headings is neither the name of a section nor a row with nothing entered."""
    texts = texts_of(row)
    is_row = any(len(text) > 1 and words.distribution_named(text) and not words.roles_of(text) for text in texts)
    has_heading = len(texts) > 1 and any(words.roles_of(text) for text in texts[1:])
    return is_wordy(row) and not is_row and (has_heading or any(is_unit(text.strip("±()[] ")) for text in texts))


def _layout_from(sheet: Grid, grid: list[Cells], start: int, assigned: Assigned) -> SheetLayout | None:
    """The table whose headings begin on this line, if there is one."""
    if len(texts_of(grid[start])) < 2 or not is_wordy(grid[start]) or words.are_totals_across(texts_of(grid[start])):
        return None
    further = takewhile(_continues_heading, grid[start + 1 : start + _MOST_HEADING_LINES])
    lines = range(start, start + 1 + len(list(further)))
    width = min(max(map(len, grid[start : lines.stop + SAMPLE])), MOST_COLUMNS)
    headings = [" ".join(" ".join(text_in(grid[line], column) for line in lines).split()) for column in range(width)]
    known = [
        column
        for column, each in enumerate(headings)
        if each and (words.roles_of(each) or assignment_of(assigned, each, column))
    ]
    if len(known) < (1 if assigned else 2):
        return None
    layout = SheetLayout(sheet, grid, lines, headings, range(lines.stop, len(grid)))
    place_columns(layout, assigned)
    says_how = assigned or any(role in layout.columns for role in ("divisor", "distribution", *SIZE_ROLES[1:]))
    says_how = says_how or "k=" in plain(layout.heading("value")).replace(" ", "")
    return layout if says_how and layout.heading(layout.size_role) else None


def _merit(layout: SheetLayout) -> tuple[int, int]:
    named = [layout.headings[column] for column in (*layout.columns.values(), *layout.units.values())]
    first = texts_of(layout.grid[layout.heading_lines.start])
    is_title = len(first) < _FEWEST_ON_HEADING_LINE or any(text.endswith(":") for text in first)
    facts = sum(bool(words.roles_of(each)) + bool(unit_in_heading(each)) for each in named)
    return facts, -len(layout.heading_lines) if is_title else len(layout.heading_lines)


def _layouts(sheet: Grid, grid: list[Cells], assigned: Assigned) -> Iterator[SheetLayout]:
    line, last = 0, 0
    while line < len(grid) and (last or line < HEAD):
        if _layout_from(sheet, grid, line, assigned) is None:
            line += 1
            continue
        # A title or a line of notes may read as headings too. The true ones are the last before the figures.
        end = next((each for each in range(line, len(grid)) if texts_of(grid[each]) and not is_wordy(grid[each])), line)
        rivals = [
            found for each in range(line, min(end, line + HEAD)) if (found := _layout_from(sheet, grid, each, assigned))
        ]
        if rivals:
            yield max(rivals, key=_merit)
        line = last = max(end, line + 1)


def _has_total(layout: SheetLayout, lines: range) -> bool:
    """A heading that is repeated may have the words of one."""
    headings = [layout.grid[line] for line in layout.heading_lines]
    rows = (layout.grid[line] for line in lines if layout.grid[line] not in headings)
    return any(words.total_named(text) in ("standard", "expanded") for row in rows for text in texts_of(row))


def find_tables(sheet: Grid, assigned: Assigned) -> list[SheetLayout]:
    """Each table runs to the headings of the next. Headings that a new page repeats go on with the same table."""
    grid = [[] if is_blank else sheet.row(line) for line, is_blank in enumerate(sheet.is_blank.tolist())]
    tables: list[SheetLayout] = []
    for found in _layouts(sheet, grid, assigned):
        if tables:
            last = tables[-1]
            above = range(last.lines.start, found.heading_lines.start)
            if list(filter(None, found.headings)) == list(filter(None, last.headings)) and not _has_total(last, above):
                continue
            last.lines = above
        found.is_first = not tables
        tables.append(found)
    return tables
