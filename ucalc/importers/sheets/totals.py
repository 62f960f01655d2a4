"""The figures beneath the rows of a sheet: u, its dof, k and U."""

import re
from contextlib import suppress
from typing import NamedTuple

from ucalc.diagnostics import BudgetError
from ucalc.importers.sheets.cells import (
    K_IN_TEXT,
    Printed,
    SheetCell,
    dof_in,
    figure_in,
    looks_like_figure,
)
from ucalc.importers.sheets.layout import SheetLayout
from ucalc.importers.sheets.unit_names import is_unit, unit_in_heading
from ucalc.importers.sheets.words import are_totals_across, total_named
from ucalc.tables.numbers import DecimalMark

UNREAD = "unread"
"""The kind of a total whose cell holds no number."""

_LEAST_PROBABILITY = 60  # In percent.
_IN_LABEL = re.compile(r"[=:]\s*(±?\s*[0-9][^(;=]*?)[\s,]*(?:[(;].*)?$")


class Total(NamedTuple):
    """`k` is the coverage factor that stands on the line of an expanded uncertainty.

    One that `is_by_figure` was found by being the sum of the rows above it.
    """

    kind: str
    label: str
    figure: Printed
    k: Printed | None = None
    is_by_figure: bool = False


def _figure(kind: str, cell: SheetCell, mark: DecimalMark, text: str | None = None) -> Total:
    with suppress(BudgetError):
        if figure := dof_in(cell, mark) if kind == "dof" and text is None else figure_in(cell, mark, text):
            return Total(kind, "", figure)
    return Total(UNREAD, "", Printed(0.0, 0.0, "", cell))


def _own_figure(
    layout: SheetLayout, label: SheetCell, kind: str, cells: list[SheetCell], mark: DecimalMark
) -> Total | None:
    """The figure of a label: that among the contributions, or else the first after it, or else one within it."""
    beside = {"dof": (), "k": (layout.columns.get("dof"),)}.get(
        kind, tuple(map(layout.columns.get, ("dof", "divisor")))
    )
    figures = [cell for cell in cells if cell.is_for_figure]
    figures = [cell for cell in figures if cell.column not in beside] or figures[:1]
    preferred = layout.columns.get("contribution", layout.columns.get("standard"))
    if cell := next((each for each in figures if each.column == preferred), next(iter(figures), None)):
        is_among_contributions = kind == "estimate" and cell.column == preferred
        total = _figure("standard" if is_among_contributions else kind, cell, mark)
        after = layout.cell(cell.line, cell.column + 1).text
        unit = total.figure.unit or (after if is_unit(after) and not looks_like_figure(after) else "")
        return total._replace(label=label.text, figure=total.figure._replace(unit=unit or unit_in_heading(label.text)))
    match = _IN_LABEL.search(label.text if kind == "k" else K_IN_TEXT.sub("", label.text).replace("()", ""))
    is_a_sentence = match and kind != "k" and not _IN_LABEL.search(re.sub(r"\(.*?\)", "", label.text))
    return _figure(kind, label, mark, match[1])._replace(label=label.text) if match and not is_a_sentence else None


def factor_in(cell: SheetCell, mark: DecimalMark) -> Printed | None:
    """The figure of `k = 2` within a text."""
    match = K_IN_TEXT.search(cell.text)
    return found.figure if match and (found := _figure("k", cell, mark, match[1])).kind == "k" else None


def _factor_on_line(layout: SheetLayout, total: Total, cells: list[SheetCell], mark: DecimalMark) -> Printed | None:
    for cell in cells:
        if k := factor_in(cell, mark):
            return k
        is_divisor = cell.column == layout.columns.get("divisor") and cell.column != total.figure.cell.column
        if is_divisor and cell.is_for_figure and (found := _figure("k", cell, mark)).kind == "k":
            return found.figure
    return None


def _dof_on_line(layout: SheetLayout, line: int, mark: DecimalMark, taken: list[Total]) -> list[Total]:
    if "dof" not in layout.columns:
        return []
    cell = layout.cell(line, layout.columns["dof"])
    is_free = cell.is_for_figure and all(each.figure.cell.column != cell.column for each in taken)
    return [_figure("dof", cell, mark)] if is_free else []


def totals_across(layout: SheetLayout, line: int, mark: DecimalMark) -> list[Total]:
    """A line of labels, each above its figure."""
    labels = [cell for column in range(len(layout.headings)) if (cell := layout.cell(line, column)).text]
    if line + 1 not in layout.lines or not are_totals_across([cell.text for cell in labels]):
        return []
    totals = []
    for label in labels:
        if (cell := layout.cell(line + 1, label.column)).is_for_figure:
            total = _figure(total_named(label.text) or UNREAD, cell, mark)
            figure = total.figure._replace(unit=total.figure.unit or unit_in_heading(label.text))
            totals.append(total._replace(label=label.text, figure=figure, k=factor_in(label, mark)))
    return totals if len(totals) > 1 else []


def _beside_factor(total: Total, k: Printed) -> list[Total]:
    """The figure beside a label such as `k=2` is U, unless it is that k again, or its probability."""
    figure = total.figure
    if total.kind != "k" or abs(figure.number - k.number) <= k.step / 2:
        return [total]
    is_probability = figure.unit == "%" and figure.number > _LEAST_PROBABILITY
    beside = Total("probability" if is_probability else "expanded", total.label, figure, k)
    return [Total("k", total.label, k), beside]


def labelled_totals(layout: SheetLayout, line: int, mark: DecimalMark) -> list[Total]:
    """A line may have several labels, each with its figure after it."""
    cells = [layout.cell(line, column) for column in range(len(layout.headings))]
    labels = [(cell, kind) for cell in cells if (kind := total_named(cell.text))]
    if any(kind == "expanded" for _, kind in labels):
        labels = [(cell, kind) for cell, kind in labels if not (kind == "k" and K_IN_TEXT.match(cell.text))]
    ends = [cell.column for cell, _ in labels[1:]] + [len(cells)]
    totals = []
    for (label, kind), end in zip(labels, ends, strict=False):
        own = cells[label.column + 1 : end]
        if label is labels[0][0] and label.column > layout.columns[layout.size_role]:
            # The names stand to the right of the figures.
            own = own if any(cell.is_for_figure for cell in cells[label.column :]) else cells[: label.column]
        total = _own_figure(layout, label, kind, own, mark)
        if total and kind == "k" and (k := factor_in(label, mark)):
            totals += _beside_factor(total, k)
        elif total:
            totals.append(
                total._replace(k=_factor_on_line(layout, total, cells, mark)) if kind == "expanded" else total
            )
    if any(each.kind == "standard" for each in totals):
        totals += _dof_on_line(layout, line, mark, totals)
    return totals


def result_totals(layout: SheetLayout, line: int, name: str, mark: DecimalMark) -> list[Total]:
    """The estimate and u on a last line that has only the name of the output."""

    def total(kind: str, *roles: str) -> list[Total]:
        for role in roles:
            if role in layout.columns and (cell := layout.cell(line, layout.columns[role])).is_for_figure:
                found = _figure(kind, cell, mark)
                unit = found.figure.unit or layout.unit_beside(line, role) or unit_in_heading(layout.heading(role))
                return [found._replace(label=name, figure=found.figure._replace(unit=unit))]
        return []

    totals = total("estimate", "estimate") + total("standard", "contribution", "standard")
    return totals + _dof_on_line(layout, line, mark, totals)
