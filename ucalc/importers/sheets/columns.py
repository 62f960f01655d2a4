"""The role of each column, from its heading, its cells and the user's flags."""

import re
from collections.abc import Mapping
from itertools import islice, takewhile

from ucalc.importers.sheets import words
from ucalc.importers.sheets.cells import column_letter, is_uncalculated, looks_like_figure
from ucalc.importers.sheets.layout import MOST_COLUMNS, SIZE_ROLES, SheetLayout, is_wordy, texts_of
from ucalc.importers.sheets.unit_names import is_unit, unit_in_heading
from ucalc.importers.sheets.words import FIGURE_ROLES, IGNORE, TEXT_ROLES, plain
from ucalc.tables.cells import is_counting
from ucalc.tables.grid import Cells, filled, text_in

Assigned = Mapping[str, str]
"""The user's role for a column, by its heading or letter."""

SAMPLE = 200
"""A column is told by so many lines."""

_SHARES_NOISE = 3  # Rounded percentages may miss 100 by so much.


def assignment_of(assigned: Assigned, heading: str, column: int) -> str | None:
    names = (name for name in assigned if heading and plain(name) == plain(heading))
    return next(names, column_letter(column) if column_letter(column) in assigned else None)


def _holds_figures(cells: list[str]) -> bool:
    entered = [text for text in cells if not words.means_nothing(text) and not is_uncalculated(text)]
    figures = sum(looks_like_figure(re.sub(r"(?i)^k\s*=\s*", "", text)) for text in entered)
    return 2 * figures >= len(entered)


def _are_shares(heading: str, cells: list[str]) -> bool:
    if "%" not in heading + "".join(cells):
        return False
    numbers = (re.fullmatch(r"(-?[0-9]{1,3}(?:[.,][0-9]+)?) ?%?", text) for text in cells)
    return abs(sum(float(each[1].replace(",", ".")) for each in numbers if each) - 100) < _SHARES_NOISE


def _role_by_content(heading: str, cells: list[str]) -> str | None:
    """The first role of the heading that the cells suit."""
    has_figures = _holds_figures(cells)
    is_empty = all(words.means_nothing(text) for text in cells)
    for role in words.roles_of(heading):
        if role == "contribution" and _are_shares(heading, cells):
            return IGNORE
        if role == "type" and not all(re.fullmatch(r"(type? )?[ab]|-*", plain(text)) for text in cells):
            continue
        if role == "distribution" and any(map(words.distribution_named, cells)):
            return role
        if is_empty or has_figures == (role not in TEXT_ROLES) or (role == "unit" and all(map(is_unit, cells))):
            return role
    if len(cells) > 1 and is_counting(cells) and cells[0] == "1":
        return IGNORE
    return (
        "unit" if cells and not heading and all(is_unit(text) or words.means_nothing(text) for text in cells) else None
    )


def _sample(layout: SheetLayout) -> list[Cells]:
    """The lines above the first total that have a figure."""

    def is_no_total(row: Cells) -> bool:
        return not any(words.total_named(each) and not words.says_more_than_total(each) for each in texts_of(row)[:2])

    lines = (layout.grid[line] for line in islice(layout.lines, SAMPLE))
    rows = takewhile(lambda row: not words.are_totals_across(texts_of(row)), lines)
    with_figures = [row for row in rows if filled(row[:MOST_COLUMNS]) > 1 and not is_wordy(row)]
    return with_figures[:1] + list(takewhile(is_no_total, with_figures[1:]))


def _second_role(role: str, columns: dict[str, int]) -> str | None:
    """What a column is where its role is taken."""
    second = {"source": "description", "standard": "contribution", "description": IGNORE}.get(role)
    return second if second not in columns else None


def _place_units(layout: SheetLayout, unit_columns: list[int]) -> None:
    """A column of units belongs to the figures on its left. One that stands elsewhere serves the row's size."""
    role_at = {column: role for role, column in layout.columns.items()}
    size, spare = layout.size_role, []
    for column in unit_columns:
        owner = role_at.get(column - 1, "")
        if owner in FIGURE_ROLES and owner not in ("divisor", "dof"):
            layout.units[owner] = column
        else:
            spare.append(column)
    if size not in layout.units and (spare or "estimate" in layout.units):
        layout.units[size] = spare.pop(0) if spare else layout.units["estimate"]
    layout.unplaced += spare


def _fill_gaps(layout: SheetLayout, content: list[list[str]]) -> None:
    columns = layout.columns
    is_amount = "divisor" in columns or "factor" in columns or "standard" not in columns
    if (
        "value" not in columns
        and "estimate" in columns
        and is_amount
        and words.may_be_amount(layout.heading("estimate"))
    ):
        columns["value"] = columns.pop("estimate")
    if "source" not in columns:
        names = [column for column in layout.unplaced if not _holds_figures(content[column])]
        if names:
            columns["source"] = names[0]
            layout.unplaced.remove(names[0])
        elif "description" in columns:
            columns["source"] = columns.pop("description")


def _choose_relative(layout: SheetLayout, assigned_roles: set[str]) -> None:
    """A product's budget has a column of u(x)/x beside that of u(x), and only the first can be summed."""
    columns, heading = layout.columns, layout.heading("contribution")
    is_second_standard = words.roles_of(heading)[:1] == ("standard",) and "standard" in columns
    if not (is_second_standard and words.is_relative(heading) and not words.is_relative(layout.heading("standard"))):
        return
    if assigned_roles.isdisjoint(SIZE_ROLES) and not unit_in_heading(layout.heading("standard")):
        layout.is_relative = True
        for role in ("value", "standard", "divisor", "factor"):
            columns.pop(role, None)
        columns["standard"] = columns.pop("contribution")


def place_columns(layout: SheetLayout, assigned: Assigned) -> None:
    sample = _sample(layout)
    content = [[text for row in sample if (text := text_in(row, column))] for column in range(len(layout.headings))]
    names = [assignment_of(assigned, heading, column) for column, heading in enumerate(layout.headings)]
    layout.used_assignments = set(filter(None, names))
    unit_columns = []
    for column in sorted(range(len(names)), key=lambda each: names[each] is None):
        name = names[column]
        role = assigned[name] if name else _role_by_content(layout.headings[column], content[column])
        if role and role in layout.columns:
            role = _second_role(role, layout.columns)
        if role == "unit":
            unit_columns.append(column)
        elif role is None:
            layout.unplaced.append(column)
        elif role != IGNORE:
            layout.columns[role] = column
    _fill_gaps(layout, content)
    _choose_relative(layout, set(assigned.values()))
    layout.size_role = next(
        (role for role in SIZE_ROLES if role in layout.columns and content[layout.columns[role]]), ""
    )
    _place_units(layout, [] if layout.is_relative else unit_columns)
