"""What `ucalc sweep` prints."""

import math

from ucalc.methods.figures import Figures
from ucalc.report.content.document import (
    Block,
    Column,
    Heading,
    Line,
    Paragraph,
    PlaneChart,
    Report,
    Series,
    Table,
    labelled,
)
from ucalc.report.content.records import result_records
from ucalc.report.content.study import study_report
from ucalc.report.wording import numbers
from ucalc.report.wording.names import key_name, row_name
from ucalc.report.wording.numbers import EMPTY, Cell
from ucalc.report.wording.phrases import phrase, symbol
from ucalc.report.wording.studies import linear_formula_text, quadrature_formula_text, sweep_text
from ucalc.studies.sweep import Capability, Sweep
from ucalc.units.unit import Unit, convert, expecting

_CURVE_STEPS = 200


def _step_line(value: float, figures: Figures, sweep: Sweep, shown: Unit, of_estimates: Unit) -> Line:
    dominant = max((line for line in figures.rows if line.share), key=lambda line: line.share or 0, default=None)
    cells = [
        Cell(numbers.significant(value, 6, zeros=False), sweep.unit.symbol, value),
        numbers.estimate(figures.estimate, of_estimates, figures.expanded_uncertainty, computed=True),
        numbers.amount(figures.expanded_uncertainty, figures.unit, shown),
        numbers.fixed(figures.coverage_factor, 2),
        Cell(row_name(dominant)) if dominant else EMPTY,
        numbers.percentage(dominant.share) if dominant else EMPTY,
    ]
    return Line(cells)


def _step_table(capability: Capability, sweep: Sweep) -> Table:
    shown = numbers.readable_unit(max(each.expanded_uncertainty or 0 for each in capability.results), capability.unit)
    columns = [
        Column(key_name(sweep.name)),
        Column(symbol(capability.output)),
        Column(symbol("U")),
        Column(symbol("k")),
        Column("Dominant row", "text"),
        Column("Share", "share"),
    ]
    steps = zip(sweep.values, capability.results, strict=True)
    larger = numbers.unit_for_estimate(max(abs(each.estimate) for each in capability.results), capability.unit)
    of_estimates = expecting(capability.unit, larger)
    return Table(
        columns, [_step_line(value, figures, sweep, shown, of_estimates) for value, figures in steps]
    ).trimmed()


def _chart(capability: Capability, sweep: Sweep) -> PlaneChart:
    start, end = sweep.values[0], sweep.values[-1]
    if sweep.log:
        grid = [start * (end / start) ** (step / _CURVE_STEPS) for step in range(_CURVE_STEPS + 1)]
    else:
        grid = [start + (end - start) * step / _CURVE_STEPS for step in range(_CURVE_STEPS + 1)]
    linear, quadrature = capability.linear, capability.quadrature
    steps = zip(sweep.values, capability.results, strict=True)
    series = [
        Series("linear", [(x, linear.a + linear.b * abs(x)) for x in grid], "line"),
        Series("quadrature", [(x, math.hypot(quadrature.a, quadrature.b * x)) for x in grid], "line"),
        Series(symbol("U"), [(x, figures.expanded_uncertainty or 0) for x, figures in steps], "dots"),
    ]
    return PlaneChart(
        labelled(key_name(sweep.name), sweep.unit),
        labelled(symbol("U"), capability.unit),
        series,
        sweep.log and start > 0,
    )


def _formula_table(capability: Capability, sweep: Sweep) -> Table:
    formulas = (
        ("linear", linear_formula_text(capability, sweep), capability.linear),
        ("quadrature", quadrature_formula_text(capability, sweep), capability.quadrature),
    )
    lines = [Line([Cell(name), Cell(text), numbers.percentage(each.overstatement)]) for name, text, each in formulas]
    return Table([Column("CMC", "text"), Column("Formula", "text"), Column("Largest overstatement")], lines)


def _as_expected(capability: Capability, sweep: Sweep) -> Capability:
    """The same in the unit that the author expects."""
    unit = next(each.expected_unit for each in sweep.evaluation.results if each.figures.output == capability.output)
    if unit is None:
        return capability
    scale = convert(1.0, capability.unit, unit)
    results = [
        each._replace(
            unit=unit, estimate=scale * each.estimate, expanded_uncertainty=scale * (each.expanded_uncertainty or 0)
        )
        for each in capability.results
    ]
    linear, quadrature = (
        each._replace(a=scale * each.a, b=scale * each.b) for each in (capability.linear, capability.quadrature)
    )
    return capability._replace(unit=unit, results=results, linear=linear, quadrature=quadrature)


def _capability_blocks(capability: Capability, sweep: Sweep) -> list[Block]:
    return [
        Heading(phrase("$U$ of {} across {}", symbol(capability.output), key_name(sweep.name)), 2),
        _step_table(capability, sweep),
        _chart(capability, sweep),
        _formula_table(capability, sweep),
        Paragraph(sweep_text(sweep), "remark"),
    ]


def sweep_report(sweep: Sweep) -> Report:
    formulas = [
        {
            "output": each.output,
            "unit": each.unit.symbol,
            "linear": each.linear._asdict(),
            "quadrature": each.quadrature._asdict(),
        }
        for each in sweep.capabilities
    ]
    return study_report(
        [sweep.evaluation],
        aside=f"method: {sweep.evaluation.method}",
        body=[
            block
            for capability in sweep.capabilities
            for block in _capability_blocks(_as_expected(capability, sweep), sweep)
        ],
        records=lambda: result_records([sweep.evaluation]),
        data={"varied": {"name": sweep.name, "unit": sweep.unit.symbol, "values": sweep.values}, "cmc": formulas},
    )
