"""What a sheet holds and its budget does not. Nothing is left out in silence."""

from ucalc.diagnostics import counted, listed, quoted, warning
from ucalc.importers.draft import Draft
from ucalc.importers.sheets.cells import column_letter, is_uncalculated
from ucalc.importers.sheets.factors import PlacedSource
from ucalc.importers.sheets.layout import SIZE_ROLES, SheetLayout
from ucalc.importers.sheets.table import SheetTable
from ucalc.importers.sheets.totals import UNREAD
from ucalc.importers.sheets.words import FIGURE_ROLES, ROLES, means_nothing
from ucalc.model.inputs.divisors import shape_of
from ucalc.text import Place

_MOST_NAMED = 5


def _where(layout: SheetLayout) -> str:
    line = f"line {layout.heading_lines.start + 1}"
    return f"{line} of {quoted(layout.sheet.title)}" if layout.sheet.title else line


def name_other_tables(draft: Draft, layout: SheetLayout, tables: list[SheetLayout]) -> None:
    others = [f"{number} on {_where(each)}" for number, each in enumerate(tables, 1) if each is not layout]
    if others:
        named = ", ".join(others[:_MOST_NAMED]) + (", and so on" if len(others) > _MOST_NAMED else "")
        message = f"only the table on {_where(layout)} is imported, out of {counted(len(tables), 'table')}"
        advice = f"choose another with `--calculation N`: {named}"
        draft.warnings.append(warning("not-imported", message, advice, Place(layout.sheet.name)))


def _name_columns(draft: Draft, table: SheetTable) -> None:
    layout = table.layout
    free = [role for role in (*FIGURE_ROLES[:-1], "distribution", "unit", "description") if role not in layout.columns]
    for column in sorted(layout.unplaced):
        if all(means_nothing(layout.cell(each.line, column).text) for each in table.rows):
            continue
        letter, heading = column_letter(column), layout.headings[column]
        roles = listed([*(role for role in free if role != "unit" or not layout.units), "ignore"], "or", len(ROLES))
        advice = f"say what it contains with `--column ROLE={letter}`, where ROLE may be {roles}"
        draft.leave_out(
            f"column {letter}{f', {quoted(heading)},' if heading else ''}", layout.heading_cell(column), advice
        )


def _name_lines(draft: Draft, table: SheetTable) -> None:
    layout = table.layout
    for line in table.unfilled:
        entered = [layout.cell(line.line, layout.columns[role]).text for role in SIZE_ROLES if role in layout.columns]
        if any(entered) and all(map(means_nothing, entered)):
            draft.comments.append(f"Not imported: {quoted(line.name)}, which is {quoted(next(filter(None, entered)))}.")
        else:
            lacks = "divisor" if line.has_figure("value") else "figure"
            draft.leave_out(f"{quoted(line.name)}, which has no {lacks},", line.at, "enter one if it is a source")
    for line in table.strays:
        advice = (
            "if it is a source, give it a divisor or move it up among the rows; if it is a total, give it a usual "
            "label so that it is checked"
        )
        draft.leave_out(f"{quoted(line.label)}, beneath the totals,", line.at, advice)
    draft.comments += [f"Not imported: the subtotal {quoted(line.label)}." for line in table.parts]
    for line in table.guessed:
        message = f"{quoted(line.label)} is treated as a sum of the rows above it, since its figure equals that sum"
        draft.warnings.append(warning("not-imported", message, "if it is a source, add it to the budget", line.at))
    if layout.is_relative:
        letter = column_letter(layout.columns["standard"])
        draft.comments.append(f"The rows are the relative uncertainties in column {letter}.")
    for line in table.rows:
        if line.line in layout.sheet.hidden_lines:
            message = f"{quoted(line.name)} is on a hidden line, and is imported like the others"
            draft.warnings.append(warning("data-file", message, "delete the row if it is not to count", line.at))


def _name_unchecked(draft: Draft, table: SheetTable) -> None:
    cells = [line.cell(role) for line in table.rows for role in ("standard", "contribution")]
    unread = [cell for cell in cells if cell and is_uncalculated(cell.text)]
    unread += [each.figure.cell for each in table.totals if each.kind == UNREAD]
    if unread:
        message = f"there is no figure to check in {listed(cell.address for cell in unread)}"
        advice = "open the sheet in a spreadsheet program, correct or recalculate these cells, and save it"
        draft.warnings.append(warning("data-file", message, advice, unread[0]))


def name_omissions(draft: Draft, table: SheetTable, placed: list[PlacedSource]) -> None:
    _name_columns(draft, table)
    _name_lines(draft, table)
    _name_unchecked(draft, table)
    for each in placed:
        source, cell = each.source, each.source.line.cell("distribution")
        if each.doubt:
            advice = "check the row in the budget"
            draft.warnings.append(
                warning("not-imported", f"{quoted(source.line.name)}: {each.doubt}", advice, source.size.cell)
            )
        is_only_a_type = source.type and not source.distribution
        is_told_by_divisor = (
            not source.distribution
            and source.divisor
            and shape_of(source.divisor.number, source.divisor.text) != "normal"
        )
        if cell and not (source.kept_distribution or means_nothing(cell.text) or is_only_a_type or is_told_by_divisor):
            advice = "u is as in the sheet; add the `distribution` by hand before you use Monte Carlo"
            draft.leave_out(f"the distribution {quoted(cell.text)} of {quoted(source.line.name)}", cell, advice)
