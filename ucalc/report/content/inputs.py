"""What went into a budget, for an assessor: how each input is stated, the constants, and each point's own values."""

from collections.abc import Iterator, Sequence

from ucalc.evaluation.results import BudgetEvaluation, OutputResult
from ucalc.model.measurement import BudgetRow, InputQuantity, NamedValue
from ucalc.model.origins import FromReadings
from ucalc.report.content.document import Block, Column, Heading, Line, Paragraph, Table, text_cells
from ucalc.report.content.readings import readings_blocks
from ucalc.report.wording import numbers
from ucalc.report.wording.names import component_name, label, row_name, written_limit, written_values
from ucalc.report.wording.numbers import EMPTY, Cell
from ucalc.report.wording.origins import chained_text, evaluation_text, varying_text
from ucalc.report.wording.phrases import figure, joined, phrase, symbol
from ucalc.report.wording.probability import exact_percent
from ucalc.report.wording.sources import points_remark
from ucalc.schema.outputs import PopulationSpec
from ucalc.units.unit import ONE, Unit

_MOST_COLUMNS = 8  # Of values beside the point's label. Further ones go into another table.


def _at_each_point(evaluation: BudgetEvaluation) -> dict[str | None, OutputResult]:
    return {result.point: result for result in evaluation.results}


def _rows_by_name(evaluation: BudgetEvaluation) -> dict[str, dict[str | None, BudgetRow]]:
    """Each row at each point."""
    found: dict[str, dict[str | None, BudgetRow]] = {}
    for result in evaluation.results:
        for line in result.figures.rows:
            if line.row:
                found.setdefault(line.name, {})[result.point] = line.row
    return found


def _common_statement(rows: Sequence[BudgetRow]) -> str | None:
    """Most rows are one object at all points."""
    texts = map(evaluation_text, {id(row): row for row in rows}.values())
    first = next(texts)
    return first if all(text == first for text in texts) else None


def _value_cell(quantity: InputQuantity) -> Cell:
    return numbers.estimate(quantity.estimate, quantity.unit or ONE, None, computed=False, written=quantity.written)


def _input_table(evaluation: BudgetEvaluation, rows: dict[str, dict[str | None, BudgetRow]]) -> Table:
    chained = {each.name: each for each in evaluation.provenance.chained}
    by_input: dict[str, list[list[BudgetRow]]] = {}
    for by_point in rows.values():
        at_points = list(by_point.values())
        by_input.setdefault(at_points[0].input.name, []).append(at_points)
    lines = []
    for name, own in by_input.items():
        own.sort(key=lambda at_points: bool(component_name(at_points[0])))
        if component_name(first := own[0][0]):
            origin = chained.pop(name, None)
            lines.append(Line(text_cells(symbol(name), first.input.description, None, origin and chained_text(origin))))
        for at_points in own:
            row, text = at_points[0], _common_statement(at_points) or varying_text(at_points)
            cells = text_cells(component_name(row) or row_name(row), row.description, row.category, text)
            lines.append(Line(cells, is_indented=bool(component_name(row))))
    lines += [
        Line(text_cells(symbol(each.name), each.description, None, chained_text(each))) for each in chained.values()
    ]
    columns = [
        Column("Quantity", "text"),
        Column("Description", "prose"),
        Column("Category", "text"),
        Column("Uncertainty, as stated", "prose"),
    ]
    return Table(columns, lines).trimmed()


def _population_text(spec: PopulationSpec, unit: Unit) -> str:
    if spec.in_tolerance is not None:
        return phrase("normal and centred, {} in tolerance", figure(exact_percent(spec.in_tolerance)))
    sizes = (written_limit(each, unit) for each in (spec.value, spec.standard) if each is not None)
    return phrase("{}, mean {}, standard deviation {}", spec.distribution, *sizes)


def _demand_blocks(evaluation: BudgetEvaluation) -> list[Block]:
    lines = []
    for output, unit, tolerance, cmc, population in evaluation.provenance.demands:
        limits = (phrase("{} {}", key.replace("_", "-"), written_limit(limit, unit)) for key, limit in tolerance)
        items = _population_text(population, unit) if population else None
        lines.append(Line(text_cells(symbol(output), joined(", ", limits), items, cmc and written_limit(cmc, unit))))
    columns = [
        Column("Output", "text"),
        *(Column(f"{each}, as stated", "prose") for each in ("Tolerance", "Population", "CMC")),
    ]
    return [Heading("Tolerances and capabilities", 2), Table(columns, lines).trimmed()] if lines else []


def constant_blocks(evaluation: BudgetEvaluation) -> list[Block]:
    lines = [
        Line(text_cells(symbol(each.name), written_values(each.text), each.description))
        for each in evaluation.provenance.constants
    ]
    columns = [Column("Quantity", "text"), Column("Value", "text"), Column("Description", "prose")]
    return [Heading("Exact values", 2), Table(columns, lines).trimmed()] if lines else []


def _constant_cell(constant: NamedValue) -> Cell:
    if isinstance(constant.value, float):
        return numbers.estimate(constant.value, constant.unit, None, computed=False, written=constant.written)
    return Cell(joined("; ", map(figure, numbers.series(constant.value.tolist()))), constant.unit.symbol)


def _point_columns(
    results: dict[str | None, OutputResult], rows: dict[str, dict[str | None, BudgetRow]]
) -> Iterator[tuple[Column, list[Cell]]]:
    """Whatever differs between points, but for the readings and their mean."""
    for own in zip(*(result.constants for result in results.values()), strict=True):
        column = Column(symbol(own[0].name), "number" if isinstance(own[0].value, float) else "prose")
        yield column, list(map(_constant_cell, own))
    for name, by_point in {next(iter(each.values())).input.name: each for each in rows.values()}.items():
        inputs = [by_point[point].input if point in by_point else None for point in results]
        if any(each and each.written for each in inputs) and len({each and each.estimate for each in inputs}) > 1:
            yield Column(symbol(name)), [_value_cell(each) if each else EMPTY for each in inputs]


def _statement_lines(rows: dict[str, dict[str | None, BudgetRow]]) -> list[Line]:
    """Those of the rows that the points state anew. Plain readings have their own table."""
    lines = []
    for by_point in rows.values():
        own = list(by_point.values())
        if _common_statement(own) is None and not all(isinstance(row.origin, FromReadings) for row in own):
            lines += [Line(text_cells(row_name(row), label(at), evaluation_text(row))) for at, row in by_point.items()]
    return lines


def _point_blocks(evaluation: BudgetEvaluation, rows: dict[str, dict[str | None, BudgetRow]]) -> list[Block]:
    results = _at_each_point(evaluation)
    varying = list(_point_columns(results, rows))
    blocks: list[Block] = []
    for start in range(0, len(varying), _MOST_COLUMNS):
        columns, cells = zip(*varying[start : start + _MOST_COLUMNS], strict=True)
        lines = [Line([Cell(label(point)), *own]) for point, *own in zip(results, *cells, strict=True)]
        blocks.append(Table([Column("Point", "text"), *columns], lines))
    if lines := _statement_lines(rows):
        blocks.append(
            Table(
                [Column("Quantity", "text"), Column("Point", "text"), Column("Uncertainty, as stated", "prose")], lines
            )
        )
    if evaluation.point_sources:
        blocks.append(Paragraph(points_remark(dict(evaluation.point_sources)), "remark"))
    return [Heading("Values at the points", 2), *blocks] if blocks else []


def input_blocks(evaluation: BudgetEvaluation) -> list[Block]:
    rows = _rows_by_name(evaluation)
    table = _input_table(evaluation, rows)
    blocks: list[Block] = [Heading("Inputs", 2), table] if table.lines else []
    blocks += _demand_blocks(evaluation) + constant_blocks(evaluation)
    if evaluation.has_points:
        blocks += _point_blocks(evaluation, rows)
    return blocks + readings_blocks(rows, evaluation.provenance.constants)
