"""What `ucalc simulate`, `sweep` and `region` print."""

import math
from collections.abc import Callable
from typing import Any

from ucalc.report import figures
from ucalc.report.budget_blocks import closing_blocks, message_blocks, opening_blocks, title_of
from ucalc.report.document import (
    EMPTY,
    Block,
    Cell,
    Column,
    Depth,
    Heading,
    Line,
    Paragraph,
    PlaneChart,
    Report,
    Series,
    Table,
    labelled,
    text_cells,
)
from ucalc.report.json_format import budget_data
from ucalc.report.records import records, result_records
from ucalc.report.rounding import round_uncertainty
from ucalc.studies.evaluation import Evaluation
from ucalc.studies.region import Region
from ucalc.studies.simulate import Score, Simulation
from ucalc.studies.sweep import Capability, Formula, Sweep


def _report(
    evaluations: list[Evaluation], aside: str, body: list[Block], table: Callable[[], Table], data: dict[str, Any]
) -> Report:
    first = next((each for each in evaluations if each.results), evaluations[0])
    messages = list(dict.fromkeys(message for each in evaluations for message in each.diagnostics))

    def blocks(depth: Depth) -> list[Block]:
        return (
            opening_blocks(first, depth, aside) + body + message_blocks(messages, depth) + closing_blocks(first, depth)
        )

    return Report(
        title_of(first),
        evaluations,
        blocks,
        table,
        lambda: {"budgets": [*map(budget_data, evaluations)], **data},
        messages,
    )


def _score_line(score: Score, several: bool, size: float | None) -> Line:
    ends = [figures.percentage(end, 2) for end in score.fraction_interval or (None, None)]
    short = score.fraction_interval is not None and score.fraction_interval[1] < (score.claimed or 0)
    remarks = [score.reason, "less than claimed" * short, f"no result in {score.failed} runs" * bool(score.failed)]
    cells = [
        *text_cells(score.point, score.output if several else None, score.method), figures.percentage(score.claimed, 2),
        figures.percentage(score.fraction, 2), *ends,
        figures.amount(score.mean_expanded, score.unit, figures.readable_unit(size, score.unit)),
        Cell("; ".join(filter(None, remarks))),
    ]  # fmt: skip
    return Line(cells, "bad" if short else "")


def simulation_report(simulation: Simulation) -> Report:
    scores = simulation.scores
    columns = [
        Column("Point", "text"), Column("Output", "text"), Column("Method", "text"), Column("Claims"), Column("Covers"),
        Column("Low"), Column("High"), Column("Mean U"), Column("Remark", "prose"),
    ]  # fmt: skip
    sizes = {(score.point, score.output): score.mean_expanded for score in reversed(scores) if score.mean_expanded}
    several = len({score.output for score in scores}) > 1
    table = Table(columns, [_score_line(score, several, sizes.get((score.point, score.output))) for score in scores])
    errors = "Type B errors are drawn from their distributions"
    errors += f", but for {'; '.join(simulation.biases)}." if simulation.biases else "."
    text = (
        "Covers is the share of runs whose interval holds the true value; Low and High are its 95 % binomial interval. "
    )
    entries = [score._asdict() | {"unit": score.unit.symbol} for score in scores]
    keys = (
        "point",
        "output",
        "method",
        "claimed",
        "fraction",
        "low",
        "high",
        "mean_expanded",
        "unit",
        "failed",
        "reason",
    )
    flat = [entry | dict(zip(("low", "high"), entry["fraction_interval"] or (), strict=False)) for entry in entries]
    data = {"runs": simulation.runs, "seed": simulation.seed, "coverage": entries}
    aside = f"{simulation.runs} runs, seed {simulation.seed}"
    return _report(
        simulation.evaluations, aside, [table.trimmed(), Paragraph(text + errors)], lambda: records(keys, flat), data
    )


def _formula_line(name: str, formula: Formula, capability: Capability, sweep: Sweep) -> Line:
    """Coefficients are rounded up, so that the printed formula does not understate either."""
    a, b = (figures.decimal_text(round_uncertainty(value, 3, "up")) for value in formula[:2])
    unit, varied = capability.unit.symbol, sweep.unit.symbol
    per = f"{unit or 1}/{varied if varied.isalnum() else f'({varied})'}" if varied else unit
    x = f"|{sweep.name}|" if min(sweep.values) < 0 else sweep.name
    first, second = f"{a} {unit}".rstrip(), f"{b} {per}".rstrip() + f" × {x}"
    text = f"U = {first} + {second}" if name == "linear" else f"U = Q[{first}, {second}]"
    return Line([Cell(name), Cell(text), figures.percentage(formula.overstatement)])


def _capability_blocks(capability: Capability, sweep: Sweep) -> list[Block]:
    results, unit = capability.results, capability.unit
    shown = figures.readable_unit(max(result.expanded_uncertainty or 0 for result in results), unit)
    lines = []
    for value, result in zip(sweep.values, results, strict=True):
        largest = max((line for line in result.rows if line.share), key=lambda line: line.share or 0, default=None)
        cells = [
            Cell(figures.significant(value, 6, False), sweep.unit.symbol, value),
            figures.estimate(result.estimate, unit, result.expanded_uncertainty, True),
            figures.amount(result.expanded_uncertainty, unit, shown), figures.fixed(result.coverage_factor, 2),
            *((Cell(largest.name), figures.percentage(largest.share)) if largest else (EMPTY, EMPTY)),
        ]  # fmt: skip
        lines.append(Line(cells))
    columns = [
        Column(sweep.name),
        Column(capability.output),
        Column("U"),
        Column("k"),
        Column("Dominant row", "text"),
        Column("Share", "share"),
    ]
    start, end, linear, root = sweep.values[0], sweep.values[-1], capability.linear, capability.quadrature
    grid = [start * (end / start) ** (i / 200) if sweep.log else start + (end - start) * i / 200 for i in range(201)]
    series = [
        Series("linear", [(x, linear.a + linear.b * abs(x)) for x in grid], "line"),
        Series("quadrature", [(x, math.hypot(root.a, root.b * x)) for x in grid], "line"),
        Series(
            "U",
            [(x, result.expanded_uncertainty or 0) for x, result in zip(sweep.values, results, strict=True)],
            "dots",
        ),
    ]
    formulas = [
        _formula_line("linear", linear, capability, sweep),
        _formula_line("quadrature", root, capability, sweep),
    ]
    return [
        Heading(f"U of {capability.output} across {sweep.name}", 2),
        Table(columns, lines).trimmed(),
        PlaneChart(labelled(sweep.name, sweep.unit), labelled("U", unit), series, sweep.log and start > 0),
        Table([Column("CMC", "text"), Column("Formula", "text"), Column("Largest overstatement")], formulas),
        Paragraph(
            f"Neither formula is below U at {'or between ' * sweep.between}these values. Q[a, b] is √(a² + b²).",
            "remark",
        ),
    ]


def sweep_report(sweep: Sweep) -> Report:
    body = [block for capability in sweep.capabilities for block in _capability_blocks(capability, sweep)]
    formulas = [
        {
            "output": each.output,
            "unit": each.unit.symbol,
            "linear": each.linear._asdict(),
            "quadrature": each.quadrature._asdict(),
        }
        for each in sweep.capabilities
    ]
    data = {"varied": {"name": sweep.name, "unit": sweep.unit.symbol, "values": sweep.values}, "cmc": formulas}
    evaluations = [sweep.evaluation]
    return _report(evaluations, f"method: {sweep.evaluation.method}", body, lambda: result_records(evaluations), data)


def region_chart(region: Region) -> PlaneChart:
    shape, series = region.shape, []
    if shape.sample is not None:
        series.append(Series("trials", (shape.centre + shape.sample).tolist(), "cloud"))
    if shape.box is not None:
        series.append(
            Series("box", (shape.centre + shape.box * [[1, 1], [-1, 1], [-1, -1], [1, -1]]).tolist(), "closed")
        )
    outlines = {"ellipse": shape.ellipse}
    if shape.polygon is not None:
        outlines = {"Hotelling's ellipse": shape.ellipse, "security polygon": shape.polygon, "their sum": shape.outline}
    series += [
        Series(name, (shape.centre + each).tolist(), "closed") for name, each in outlines.items() if len(each) > 1
    ]
    series.append(Series("estimate", [shape.centre.tolist()], "dots"))
    x_label, y_label = map(labelled, region.names, region.units)
    return PlaneChart(x_label, y_label, series)


def region_report(region: Region) -> Report:
    shape, chance = region.shape, figures.percentage(region.probability, 2)
    sizes = {
        "u": (shape.covariance.diagonal() ** 0.5),
        "Reach of ellipse": shape.ellipse.max(axis=0),
        "Half-width of box": shape.box,
    }
    if shape.polygon is not None:
        sizes |= {"Reach of polygon": shape.polygon.max(axis=0), "Reach of sum": shape.outline.max(axis=0)}
    lines = [
        Line([
            Cell(name), figures.estimate(float(shape.centre[i]), unit, float(shape.outline[:, i].max()), True),
            *(EMPTY if values is None else figures.amount(float(values[i]), unit) for values in sizes.values()),
        ])
        for i, (name, unit) in enumerate(zip(region.names, region.units, strict=True))
    ]  # fmt: skip
    table = Table([Column("Output", "text"), Column("Estimate"), *map(Column, sizes)], lines).trimmed()
    ellipse, box = figures.fixed(shape.ellipse_factor, 3), figures.fixed(shape.box_factor, 3)
    text = f"The ellipse (factor {ellipse}) holds both values with a probability of {chance}, and the box (factor {box}) with at least that."
    if shape.polygon is not None:
        text = (
            f"Hotelling's ellipse (factor {ellipse}) holds the random errors with a probability of {chance}. "
            * bool(ellipse.text)
        )
        text += "The security polygon holds every systematic error within the bounds. No probability is claimed for their sum."
    if shape.correlation is not None:
        text += f" The correlation{' of the random errors' * (shape.polygon is not None)} is {figures.fixed(shape.correlation, 3)}."
    outlines = {
        key: None if (each := getattr(shape, key)) is None else (shape.centre + each).tolist()
        for key in ("ellipse", "polygon", "outline")
    }
    data = {
        "outputs": list(region.names), "method": region.evaluation.method, "coverage_probability": region.probability,
        "centre": shape.centre.tolist(), "covariance": shape.covariance.tolist(), "correlation": shape.correlation,
        "ellipse_factor": shape.ellipse_factor, "box_factor": shape.box_factor, **outlines,
    }  # fmt: skip
    vertices: list[dict[str, object]] = [
        {"shape": key, "x": x, "y": y} for key, points in outlines.items() for x, y in points or ()
    ]
    body: list[Block] = [
        Heading(f"Joint region of {' and '.join(region.names)}", 2),
        table,
        region_chart(region),
        Paragraph(text),
    ]
    return _report(
        [region.evaluation],
        f"method: {region.evaluation.method}",
        body,
        lambda: records(("shape", "x", "y"), vertices),
        data,
    )
