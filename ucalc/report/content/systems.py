"""What is printed about fits, adjustments and comparisons."""

from collections.abc import Sequence

import numpy as np

from ucalc.evaluation.consistency import Agreement, Observation
from ucalc.evaluation.equivalence import Equivalence, Pair, Participant
from ucalc.expression.parser import Equation
from ucalc.model.inputs.fits import FitResult
from ucalc.report.content.document import (
    Block,
    Column,
    Depth,
    Equations,
    Heading,
    IntervalChart,
    Line,
    Paragraph,
    PlaneChart,
    Series,
    Table,
    labelled,
)
from ucalc.report.wording import numbers
from ucalc.report.wording.names import at_point, written_expression
from ucalc.report.wording.numbers import EMPTY, Cell
from ucalc.report.wording.phrases import joined, phrase, symbol
from ucalc.report.wording.systems import PAIR_MATRIX_KEY, agreement_text, comparison_text, fit_text, pairs_text
from ucalc.statistics.arrays import Array
from ucalc.statistics.student import student_factor
from ucalc.units.unit import Unit, convert

_MOST_RESIDUALS = 200
_MOST_PLOTTED = 2000
_BAND_PROBABILITY = 0.95
_WIDEST_MATRIX = 12
_MOST_FAILED_PAIRS = 100
# A residual is shown as 0 below this part of its observation's u, plus this part of its value: it is rounding.
_NOISE_IN_U, _NOISE_IN_VALUE = 1e-9, 1e-14


def _residual_table(fit: FitResult) -> Table:
    """With the stated uncertainties of a weighted fit."""
    shown = numbers.readable_unit(fit.residual_sd, fit.y_unit)

    def values(array: Array, unit: Unit) -> list[Cell]:
        return [Cell(text, unit.symbol) for text in numbers.series(array[:_MOST_RESIDUALS].tolist())]

    def amounts(array: Array, unit: Unit, shown: Unit | None = None) -> list[Cell]:
        shown = shown or numbers.readable_unit(float(array.max()), unit)
        return [numbers.amount(each, unit, shown) for each in array[:_MOST_RESIDUALS].tolist()]

    columns: dict[str, list[Cell]] = {symbol("x"): values(fit.x, fit.x_unit), symbol("y"): values(fit.y, fit.y_unit)}
    if fit.has_uncertain_x:
        columns[phrase("$u$($x$)")] = amounts(fit.u_x, fit.x_unit)
    if fit.is_weighted:
        columns[phrase("$u$($y$)")] = amounts(fit.u_y, fit.y_unit)
    columns["Residual"] = amounts(
        np.where(abs(fit.residuals) > _NOISE_IN_U * fit.residual_sd, fit.residuals, 0), fit.y_unit, shown
    )
    return Table(list(map(Column, columns)), list(map(Line, zip(*columns.values(), strict=True))))


def _fit_charts(fit: FitResult) -> list[Block]:
    """The band is often too narrow to see about the curve, so it stands about the residuals' zero too."""
    stride = len(fit.x) // _MOST_PLOTTED + 1
    x, curve, u = fit.drawn
    half_width = float(student_factor(_BAND_PROBABILITY, fit.dof)) * u
    shown = numbers.readable_unit(fit.residual_sd, fit.y_unit)

    def chart(label: str, unit: Unit, data: Array, line: Array, names: tuple[str, ...]) -> PlaneChart:
        def points(xs: Array, ys: Array) -> list[tuple[float, float]]:
            return list(zip(xs.tolist(), convert(ys, fit.y_unit, unit).tolist(), strict=True))

        outline = points(x, line + half_width) + points(x, line - half_width)[::-1]
        series = [
            Series(names[0], outline, "band"),
            Series(names[1], points(x, line), "line"),
            Series(names[2], points(fit.x[::stride], data[::stride]), "dots"),
        ]
        return PlaneChart(
            labelled(symbol("x"), fit.x_unit), labelled(label, unit), [each for each in series if each.points]
        )

    band = f"{100 * _BAND_PROBABILITY:g} % band of the curve"
    if fit.loses_digits:
        x = curve = half_width = np.array([])
    return [
        chart(symbol("y"), fit.y_unit, fit.y, curve, (band, "curve", "data")),
        chart("residual", shown, fit.residuals, 0 * curve, ("", "", "")),
    ]


def fit_blocks(fit: FitResult, depth: Depth, curve: Equation | None = None) -> list[Block]:
    text = fit_text(fit)
    if depth == "screen":
        return [Paragraph(text, "remark")]
    if len(fit.x) > _MOST_RESIDUALS:
        text = phrase("{} The first {} are listed.", text, _MOST_RESIDUALS)
    charts = _fit_charts(fit) if depth == "full" else []
    heading = f"Curve and residuals of the fit {fit.name}" if depth == "full" else f"Residuals of the fit {fit.name}"
    equation = [Equations([curve])] if curve and depth == "full" else []
    return [Heading(heading, 2), *equation, Paragraph(text), *charts, _residual_table(fit)]


def _observation_line(observation: Observation, heaviest: float, shown: Unit) -> Line:
    unit, u = observation.unit, observation.standard_uncertainty
    is_noise = abs(observation.residual) <= _NOISE_IN_U * u + _NOISE_IN_VALUE * abs(observation.value)
    cells = [
        Cell(written_expression(observation.name)),
        numbers.estimate(observation.value, unit, u, computed=True),
        numbers.amount(u, unit, shown),
        numbers.fixed(observation.weight / heaviest, 3),
        numbers.amount(0.0 if is_noise else observation.residual, unit, shown),
        numbers.fixed(observation.normalised, 2),
        Cell("disagrees") if observation.disagrees else EMPTY,
    ]
    return Line(cells, "bad" if observation.disagrees else "")


def adjustment_blocks(agreement: Agreement) -> list[Block]:
    columns = [
        Column("Observation", "text"),
        Column("Value"),
        Column("Standard uncertainty", short="u"),
        Column("Relative weight", short="Weight"),
        Column("Residual"),
        Column("Normalised", short="Norm."),
        Column("Remark", "text"),
    ]
    heaviest = max(each.weight for each in agreement.observations)
    units = numbers.column_units([(each.standard_uncertainty, each.unit) for each in agreement.observations])
    lines = [
        _observation_line(each, heaviest, shown) for each, shown in zip(agreement.observations, units, strict=True)
    ]
    table = Table(columns, lines)
    heading = Heading(at_point("Adjustment", agreement.point), 2, f"weights: {agreement.weighting}")
    return [heading, table.trimmed(), Paragraph(agreement_text(agreement))]


def _pair_matrix(comparison: Equivalence) -> Table:
    cells = {}
    for pair in comparison.pairs:
        first, second = pair.between
        for between, difference in (((first, second), pair.difference), ((second, first), -pair.difference)):
            cell = numbers.fixed(difference / pair.expanded_uncertainty if pair.expanded_uncertainty else None, 2)
            cells[between] = cell if pair.compatible else cell._replace(unit="*")
    names = [each.name for each in comparison.participants]
    lines = [Line([Cell(symbol(first)), *(cells.get((first, second), EMPTY) for second in names)]) for first in names]
    return Table([Column(symbol("E_n"), "text"), *(Column(symbol(name)) for name in names)], lines)


def _pair_table(pairs: Sequence[Pair], unit: Unit) -> Table:
    lines = [
        Line(
            [
                Cell(joined(" − ", map(symbol, pair.between))),
                numbers.estimate(pair.difference, unit, pair.expanded_uncertainty, computed=True),
                numbers.amount(pair.expanded_uncertainty, unit, unit, digits=2),
                Cell("yes" if pair.compatible else "no"),
            ]
        )
        for pair in pairs
    ]
    return Table(
        [Column("Pair", "text"), Column("Difference"), Column(symbol("U")), Column("Compatible", "text")], lines
    )


def _pair_blocks(comparison: Equivalence, depth: Depth) -> list[Block]:
    if comparison.pairs[0].compatible is None:
        return []
    blocks: list[Block] = [Heading("Pairs", 2)]
    shown: Sequence[Pair] = [pair for pair in comparison.pairs if pair.compatible is False][:_MOST_FAILED_PAIRS]
    text = pairs_text(comparison.pairs)
    if len(comparison.participants) > _WIDEST_MATRIX:
        text += " The JSON and CSV hold every pair."
    else:
        blocks += [_pair_matrix(comparison), Paragraph(PAIR_MATRIX_KEY, "remark")]
        if depth == "full":
            shown = comparison.pairs
    if shown:
        blocks.append(_pair_table(shown, comparison.unit))
    return [*blocks, Paragraph(text)]


def _participant_line(participant: Participant, unit: Unit) -> Line:
    expanded, is_outlier = participant.expanded_uncertainty, abs(participant.en or 0) > 1
    remarks: list[str] = [] if participant.included else ["excluded"]
    if is_outlier:
        remarks.append(phrase("|$E_n$| > 1"))
    cells = [
        Cell(symbol(participant.name)),
        numbers.estimate(participant.estimate, unit, expanded, computed=False),
        numbers.estimate(participant.difference, unit, expanded, computed=True),
        numbers.amount(expanded, unit, unit, digits=2),
        numbers.fixed(participant.en, 2),
        Cell(joined(", ", remarks)),
    ]
    return Line(cells, "bad" if is_outlier else "")


def comparison_blocks(comparison: Equivalence, depth: Depth) -> list[Block]:
    unit, reference, expanded = comparison.unit, comparison.reference, comparison.reference_uncertainty
    columns = [
        Column("Participant", "text"),
        Column("Estimate"),
        Column("Difference"),
        Column(symbol("U")),
        Column(symbol("E_n")),
        Column("Remark", "text"),
    ]
    table = Table(columns, [_participant_line(each, unit) for each in comparison.participants])
    band = None if expanded is None else (reference - expanded, reference + expanded)
    items = [(symbol(each.name), each.estimate, each.interval) for each in comparison.participants]
    return [
        Heading(at_point("Degrees of equivalence", comparison.agreement.point), 2),
        table.trimmed(),
        IntervalChart(labelled("reference", unit), items, (reference, band)),
        Paragraph(comparison_text(comparison)),
        *_pair_blocks(comparison, depth),
    ]
