"""The readings behind a budget, with n, mean and s. A long series is a plot with that summary."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ucalc.evaluation.provenance import ExactValue
from ucalc.model.measurement import MOST_LISTED, BudgetRow, Record
from ucalc.report.content.document import (
    Block,
    Column,
    Heading,
    Line,
    Paragraph,
    PlaneChart,
    Series,
    Table,
    labelled,
    text_cells,
)
from ucalc.report.wording import numbers
from ucalc.report.wording.names import at_point, label, row_name
from ucalc.report.wording.numbers import Cell
from ucalc.report.wording.phrases import figure, joined, phrase, symbol
from ucalc.statistics.arrays import Array
from ucalc.statistics.readings import mean, standard_deviation
from ucalc.units.unit import Unit

_MOST_DOTS = 1000  # A longer series is drawn as the range of each of so many stretches.
_MOST_PLOTS = 20


class _Taken(NamedTuple):
    """`part` names an occasion or a group."""

    name: str
    point: str | None
    part: str
    values: Array
    unit: Unit
    record: Record


def _is_same(first: Record | None, second: Record | None) -> bool:
    if first is second or first is None or second is None:
        return first is second
    return len(first.groups) == len(second.groups) and all(map(np.array_equal, first.groups, second.groups))


def _parts(record: Record, word: str) -> Iterator[tuple[str, Array]]:
    """The means of occasions are what a row's s is taken from, so they follow as a series."""
    groups = record.groups
    if len(groups) == 1 and word == "occasion":
        yield "", groups[0]
        return
    if len(groups) <= MOST_LISTED:
        yield from ((f"{word} {number}", values) for number, values in enumerate(groups, 1))
    else:
        yield f"all {len(groups)} {word}s", np.concatenate(groups)
    if word == "occasion":
        yield "their means", np.array([mean(each) for each in groups])


def _of_row(by_point: Mapping[str | None, BudgetRow], key: str, word: str) -> Iterator[_Taken]:
    """Readings that all points share are given once."""
    first = next(iter(by_point.values()))
    is_shared = all(_is_same(getattr(first, key), getattr(row, key)) for row in by_point.values())
    for point, row in [(None, first)] if is_shared else by_point.items():
        if record := getattr(row, key):
            for part, values in _parts(record, word):
                yield _Taken(name=row_name(row), point=point, part=part, values=values, unit=row.unit, record=record)


def _listed(series: _Taken, u: float | None) -> str:
    values = series.values
    if len(values) > MOST_LISTED:
        low, high = numbers.series([float(values.min()), float(values.max())])
        return phrase("from {} to {}", figure(low), figure(high, series.unit))
    texts = numbers.series(values.tolist(), series.unit, series.record.first)
    if series.part == "their means":
        texts = [numbers.estimate(each, series.unit, u and u / 10, computed=True).text for each in values.tolist()]
    return phrase("{}{}", joined("; ", map(figure, texts)), figure("", series.unit))


def _line(series: _Taken, shown: Unit) -> Line:
    values, unit = series.values, series.unit
    sd = standard_deviation(values) if len(values) > 1 else None
    u = sd and sd / len(values) ** 0.5
    cells = [
        *text_cells(series.name, series.point and label(series.point), series.part),
        Cell(str(len(values))),
        numbers.estimate(mean(values), unit, u, computed=True),
        numbers.amount(sd, unit, shown),
        Cell(_listed(series, u)),
    ]
    return Line(cells)


def _chart(series: _Taken) -> PlaneChart:
    values, centre = series.values, mean(series.values)
    drawn = [Series("mean", [(1, centre), (len(values), centre)], "line")]
    if len(values) <= _MOST_DOTS:
        drawn.insert(0, Series("readings", list(enumerate(values.tolist(), 1)), "specks"))
    else:
        starts = np.linspace(0, len(values), _MOST_DOTS, endpoint=False).astype(int)
        high, low = (
            list(zip((starts + 1).tolist(), each.reduceat(values, starts).tolist(), strict=True))
            for each in (np.maximum, np.minimum)
        )
        drawn.insert(0, Series("range of the readings", high + low[::-1], "band"))
    name = joined(", ", [at_point(series.name, series.point), series.part])
    return PlaneChart(phrase("number of the reading of {}", name), labelled("reading", series.unit), drawn)


def readings_blocks(rows: Mapping[str, Mapping[str | None, BudgetRow]], constants: Sequence[ExactValue]) -> list[Block]:
    """`rows` has each row at each point. A constant is among the readings where it is a column of a file."""
    found = [
        series
        for by_point in rows.values()
        for key, word in (("readings", "occasion"), ("pooled", "pooled group"))
        for series in _of_row(by_point, key, word)
    ]
    for name, _, _, own in constants:
        if own and len(own.values):
            record = Record([own.values], None)
            found.append(
                _Taken(name=symbol(name), point=None, part="", values=own.values, unit=own.unit, record=record)
            )
    if not found:
        return []
    sizes = [(standard_deviation(each.values) if len(each.values) > 1 else None, each.unit) for each in found]
    columns = [
        Column("Quantity", "text"),
        Column("Point", "text"),
        Column("Series", "text"),
        Column(symbol("n")),
        Column("Mean"),
        Column(symbol("s")),
        Column("Readings", "prose"),
    ]
    lines = list(map(_line, found, numbers.column_units(sizes)))
    long = [each for each in found if len(each.values) > MOST_LISTED]
    blocks: list[Block] = [Heading("Readings", 2), Table(columns, lines).trimmed(), *map(_chart, long[:_MOST_PLOTS])]
    if len(long) > _MOST_PLOTS:
        blocks.append(Paragraph(f"These are the first {_MOST_PLOTS} of {len(long)} long series.", "remark"))
    return blocks
