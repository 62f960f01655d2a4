"""What `ucalc diff` prints."""

from collections import Counter
from pathlib import PurePath
from typing import NamedTuple

from ucalc.diagnostics import Diagnostic, counted
from ucalc.evaluation.results import OutputResult
from ucalc.methods.figures import Figures
from ucalc.report.content.diff_data import diff_data, diff_records
from ucalc.report.content.document import (
    Block,
    Column,
    Depth,
    Facts,
    Heading,
    IntervalChart,
    Line,
    Paragraph,
    Report,
    Table,
    labelled,
    text_cells,
)
from ucalc.report.content.frame import message_blocks, opening_blocks, source_facts, title_heading
from ucalc.report.content.inputs import constant_blocks
from ucalc.report.wording import numbers
from ucalc.report.wording.basis import stated_parts
from ucalc.report.wording.names import at_point, row_name
from ucalc.report.wording.numbers import EMPTY, Cell
from ucalc.report.wording.phrases import joined, symbol
from ucalc.report.wording.stated import for_people, shown_figures
from ucalc.report.wording.studies import (
    cannot_run_text,
    decision_changes_text,
    difference_text,
    no_interval_text,
    row_change_text,
)
from ucalc.studies.diff import Diff, Difference, by_point_and_output
from ucalc.units.unit import Unit, convert


class _Compared(NamedTuple):
    """One side's figures for one result, with its U over that of the first side."""

    label: str
    figures: Figures
    ratio: float | None


def _label(diff: Diff, index: int) -> str:
    if diff.by_method:
        return str(diff.sides[index].method)
    names = [PurePath(each.file).name for each in diff.sides]
    if len(set(names)) == len(names):
        return names[index]
    return "old" if index == 0 else "new"


def _overview_line(side: _Compared, smallest: float | None, shown: Unit) -> Line:
    figures, unit = side.figures, side.figures.unit
    ends = (numbers.estimate(end, unit, smallest, computed=True) for end in figures.interval or (None, None))
    cells = [
        Cell(side.label),
        numbers.estimate(figures.estimate, unit, smallest, computed=True),
        numbers.amount(figures.standard_uncertainty, unit, shown),
        numbers.fixed(figures.coverage_factor, 2),
        numbers.amount(figures.expanded_uncertainty, unit, shown),
        *(end._replace(unit="") for end in ends),
        numbers.fixed(side.ratio, 2),
    ]
    return Line(cells)


def _chart(sides: list[_Compared]) -> IntervalChart:
    first = sides[0].figures
    axis = first.unit.for_people
    scale = convert(1.0, first.unit, axis)
    intervals = [
        (label, scale * each.estimate, each.interval and (scale * each.interval[0], scale * each.interval[1]))
        for label, each, _ in sides
    ]
    return IntervalChart(labelled(symbol(first.output), axis), intervals)


def _overview(sides: list[_Compared], heading: str) -> list[Block]:
    """All estimates are cut at the digits of the smallest U."""
    first = sides[0].figures
    smallest = min(filter(None, (side.figures.expanded_uncertainty for side in sides)), default=None)
    shown = numbers.readable_unit(smallest, first.unit)
    columns = [Column(heading, "text"), *map(Column, ("Estimate", *map(symbol, "ukU"), "Low", "High", "Ratio"))]
    table = Table(columns, [_overview_line(side, smallest, shown) for side in sides])
    remarks = [
        Paragraph(no_interval_text(side.label, side.figures, shown), "remark")
        for side in sides
        if side.figures.interval is None and stated_parts(side.figures)
    ]
    return [table.trimmed(), *remarks, _chart(sides)]


def _shares(sides: list[_Compared]) -> list[Block]:
    """The longer of the two lists, rows or methods, runs down the table."""
    shares = {
        (row_name(line), side.label): line.share
        for side in sides
        for line in side.figures.rows
        if line.reached and line.share is not None and (line.row or abs(line.share) >= numbers.LEAST_SHOWN_SHARE)
    }
    down = list(dict.fromkeys(name for name, _ in shares))
    across = list(dict.fromkeys(label for _, label in shares))
    if len(across) > len(down):
        down, across = across, down
        shares = {(label, name): share for (name, label), share in shares.items()}
    lines = [
        Line([Cell(first), *(numbers.percentage(shares.get((first, second))) for second in across)]) for first in down
    ]
    return [Table([Column("Share", "text"), *map(Column, across)], lines)] if lines else []


def _changes(difference: Difference, first: Figures) -> list[Block]:
    unit, shown = first.unit, numbers.readable_unit(first.expanded_uncertainty, first.unit)
    lines = []
    for row in difference.rows:
        if row.change != "unchanged" or row.effect:
            shares = [numbers.percentage(each and each.share) for each in (row.before, row.after)]
            effect = numbers.amount(row.effect, unit, shown)
            lines.append(
                Line(
                    [
                        Cell(row_name(line) if (line := row.after or row.before) else row.name),
                        Cell(row_change_text(row)),
                        *shares,
                        effect,
                    ]
                )
            )
    if difference.other_effect:
        effect = numbers.amount(difference.other_effect, unit, shown)
        lines.append(Line([*text_cells("other", "the coverage factor or the method"), EMPTY, EMPTY, effect]))
    columns = [
        Column("Row", "text"),
        Column("Change", "prose"),
        Column("Share before"),
        Column("Share after"),
        Column("Effect on U"),
    ]
    summary = Paragraph(joined(" ", [difference_text(difference, unit), decision_changes_text(difference)]))
    return [Table(columns, lines).trimmed(), summary] if lines else [summary]


def _result_blocks(diff: Diff, result: OutputResult, differences: list[Difference]) -> list[Block]:
    first, expected = result.figures, result.figures.unit.expected
    sides = [_Compared(_label(diff, diff.first), first, 1.0 if first.expanded_uncertainty else None)]
    for each in differences:
        if each.after:
            sides.append(
                _Compared(
                    _label(diff, each.side),
                    shown_figures(each.after.figures, expected),
                    each.expanded_ratio,
                )
            )
    if diff.by_method:
        return _overview(sides, "Method") + _shares(sides)
    if len({side.figures.method for side in sides}) > 1:
        sides = [side._replace(label=f"{side.label} ({side.figures.method})") for side in sides]
    return _overview(sides, "Budget") + [block for each in differences for block in _changes(each, first)]


def _all_result_blocks(diff: Diff) -> list[Block]:
    first_results = by_point_and_output(for_people(diff.sides[diff.first]))
    by_result: dict[tuple[str | None, str], list[Difference]] = {key: [] for key in first_results}
    for difference in diff.differences:
        by_result.setdefault((difference.point, difference.output), []).append(difference)
    blocks: list[Block] = []
    for (point, output), differences in by_result.items():
        first, name = first_results.get((point, output)), at_point(symbol(output), point)
        if len(by_result) > 1:
            blocks.append(Heading(name, 2))
        if first is None or any(each.after is None for each in differences):
            blocks.append(Paragraph(f"{name} is {'removed' if first else 'added'}.", "bad"))
        else:
            blocks += _result_blocks(diff, first, differences)
    return blocks


def _opening(diff: Diff, depth: Depth) -> list[Block]:
    first = diff.sides[diff.first]
    if diff.by_method:
        return opening_blocks(first, depth, "") + (constant_blocks(first) if depth == "full" else [])
    heading = title_heading(diff.sides[-1], title=" against ".join(side.file for side in diff.sides))
    facts = [fact for side in diff.sides for fact in source_facts(side.provenance)]
    return [heading, Facts(facts, "remark")] if depth == "full" and facts else [heading]


def _body(diff: Diff, depth: Depth) -> list[Block]:
    opening = _opening(diff, depth)
    invalid = [index for index, side in enumerate(diff.sides) if side.status == "invalid"]
    if len(invalid) == len(diff.sides) or (invalid and not diff.by_method):
        return [] if depth == "screen" else opening[:1]
    if not invalid and not all(side.results for side in diff.sides):
        return [*opening, Paragraph(f"This budget is {'removed' if diff.sides[0].results else 'new'}.", "bad")]
    reasons = [Paragraph(cannot_run_text(_label(diff, index), diff.sides[index]), "bad") for index in invalid]
    return [*opening, *_all_result_blocks(diff), *reasons]


def _messages(diff: Diff) -> list[Diagnostic]:
    return list(dict.fromkeys([*(each for side in diff.sides for each in side.diagnostics), *diff.diagnostics]))


def diff_report(diff: Diff) -> Report:
    first = diff.sides[diff.first] if diff.sides[diff.first].results else diff.sides[-1]
    messages = _messages(diff)
    return Report(
        title=first.provenance.title or "Comparison of budgets",
        evaluations=diff.sides,
        blocks=lambda depth: _body(diff, depth) + message_blocks(messages, depth, diff.sides),
        records=lambda: diff_records(diff),
        data=lambda: diff_data(diff),
        diagnostics=messages,
    )


def _fate(diff: Diff) -> str:
    then, now = diff.sides
    if "invalid" in (then.status, now.status):
        return "invalid"
    if not then.results or not now.results:
        return "added" if now.results else "removed"
    return "unchanged" if then.provenance.digest == now.provenance.digest else "changed"


def folder_diff_report(diffs: list[Diff]) -> Report:
    """Each budget of a folder against its revision. One whose files are all unchanged is only counted."""
    fates = [_fate(diff) for diff in diffs]
    tally = ", ".join(f"{count} {fate}" for fate, count in sorted(Counter(fates).items()))
    shown = [diff for diff, fate in zip(diffs, fates, strict=True) if fate != "unchanged"]
    messages = list(dict.fromkeys(each for diff in shown for each in _messages(diff)))
    sides = [side for diff in diffs for side in diff.sides]
    # One list of sides, in which each is compared with the one before it.
    differences = [each._replace(side=2 * n + each.side) for n, diff in enumerate(diffs) for each in diff.differences]
    joined = Diff(sides, False, 0, differences, [each for diff in diffs for each in diff.diagnostics])

    def blocks(depth: Depth) -> list[Block]:
        bodies = [block for diff in shown for block in _body(diff, depth)]
        return [
            *bodies,
            Paragraph(f"{counted(len(diffs), 'budget')}: {tally}."),
            *message_blocks(messages, depth, sides),
        ]

    return Report(
        title="Comparison of budgets",
        evaluations=sides,
        blocks=blocks,
        records=lambda: diff_records(joined),
        data=lambda: diff_data(joined),
        diagnostics=messages,
    )
