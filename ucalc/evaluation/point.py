"""One point of a budget under one method."""

from collections.abc import Callable, Sequence
from itertools import combinations
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from ucalc.diagnostics import Diagnostic
from ucalc.evaluation.assessment import Assessment, assess, cmc_refusals
from ucalc.evaluation.conformity import chance_notes
from ucalc.evaluation.consistency import Agreement, agreement_messages, agreement_of
from ucalc.evaluation.detection import detect
from ucalc.evaluation.equivalence import Equivalence, equivalence_of
from ucalc.evaluation.item_uncertainty import sizes_by_value
from ucalc.evaluation.job import Job
from ucalc.evaluation.precision import noise_of, precision_warnings
from ucalc.evaluation.results import Correlation, OutputResult, RowFactor, Subtotal
from ucalc.evaluation.risk_doubts import risk_doubts
from ucalc.evaluation.validation import validate_interval
from ucalc.evaluation.weights import settle
from ucalc.methods.covariance import quadrature
from ucalc.methods.figures import Figures, ResultRow, require_finite
from ucalc.methods.method import Run
from ucalc.methods.sampled.monte_carlo import MONTE_CARLO
from ucalc.model.measurement import BudgetRow, Display, Measurement, Output
from ucalc.model.overrides import Point
from ucalc.statistics.arrays import Array, finite

_PLAIN_DISPLAY = Display()


class PointOutcome(NamedTuple):
    diagnostics: Sequence[Diagnostic]
    results: Sequence[OutputResult] = ()
    correlations: Sequence[Correlation] = ()
    input_correlations: Sequence[Correlation] = ()
    adjustments: Sequence[Agreement] = ()
    comparisons: Sequence[Equivalence] = ()


def _subtotals(
    figures: Figures, measurement: Measurement, label: Callable[[BudgetRow], str | None]
) -> dict[str, Subtotal]:
    """Those of the rows that have the same label."""
    lines: dict[str, list[ResultRow]] = {}
    for line in figures.rows:
        if line.row and line.reached and (name := label(line.row)):
            lines.setdefault(name, []).append(line)
    positions = {row.name: index for index, row in enumerate(measurement.rows)} if lines else {}
    found = {}
    for name, own in lines.items():
        shares = [line.share for line in own if line.share is not None]
        share, expanded = sum(shares) if shares else None, figures.expanded_uncertainty
        if figures.standard_uncertainty is None:
            found[name] = Subtotal(share * expanded if share and expanded else None, share)
            continue
        terms = np.zeros(len(measurement.rows))
        terms[[positions[line.name] for line in own]] = [line.contribution or 0.0 for line in own]
        found[name] = Subtotal(float(quadrature(measurement, terms[None]).total[0]), share)
    return found


def _input_correlations(measurement: Measurement, label: str | None) -> list[Correlation]:
    """Each pair once. A row that only borrows the standard deviation of a fit is not listed with its r of 0."""
    found: dict[frozenset[str], Correlation] = {}
    for link in measurement.links:
        names, matrix = [measurement.rows[index].name for index in link.rows], link.matrix.tolist()
        for i, j in combinations(range(len(names)), 2):
            if matrix[i][j] or link.kind != "fit":
                between = (names[i], names[j])
                found.setdefault(frozenset(between), Correlation(between, label, matrix[i][j]))
    return list(found.values())


def _output_correlations(outputs: tuple[Output, ...], matrix: Array | None, label: str | None) -> list[Correlation]:
    return [
        Correlation((outputs[i].name, outputs[j].name), label, None if matrix is None else finite(matrix[i, j]))
        for i, j in combinations(range(len(outputs)), 2)
    ]


def _assessed(
    job: Job, run: Run, point: Point, measurement: Measurement, output: Output, figures: Figures
) -> tuple[Assessment, list[Diagnostic]]:
    require_finite(output, figures.estimate, figures.standard_uncertainty, *(figures.interval or ()))
    demands = measurement.demands_on(output)
    validation = None
    warnings: list[Diagnostic] = []
    if job.settings.validate or demands.validated:
        validation, warnings = validate_interval(figures, output, measurement, job.run(MONTE_CARLO))
    sizes, refusals = sizes_by_value(job, run, point, measurement, output) if figures.spread else (None, [])
    assessment = assess(
        figures, output, demands, validation, noise_of(figures, output, measurement, demands.cmc), sizes
    )
    return assessment, [
        *warnings,
        *refusals,
        *assessment.unmet,
        *cmc_refusals(figures, demands),
        *chance_notes(figures, assessment.conformity, output),
        *risk_doubts(figures, assessment, output._replace(at=demands.tolerance_at)),
        *precision_warnings(figures, output, measurement),
    ]


def evaluate_point(job: Job, run: Run, point: Point, measurement: Measurement) -> PointOutcome:
    measurement, systems = settle(measurement, job.method, run)
    outcome = job.method.evaluate(measurement, run)
    diagnostics = [*measurement.diagnostics, *outcome.diagnostics]

    adjustments, comparisons = [], []
    for settled in systems:
        agreement = agreement_of(settled, point.label)
        diagnostics += agreement_messages(settled, agreement)
        if settled.system.file:  # A chained budget gives its messages, and keeps its tables to itself.
            continue
        if settled.system.kind == "comparison":
            comparisons.append(equivalence_of(settled, agreement, measurement, job.method, run))
        else:
            adjustments.append(agreement)

    groups = {
        measurement.rows[row].name: number
        for number, group in enumerate(measurement.groups)
        for row in group.rows.tolist()
    }
    factors = tuple(
        RowFactor([measurement.rows[row].name for row in link.rows], link.factor)
        for link in measurement.links
        if link.factor is not None
    )
    results, columns = [], measurement.column_values()
    is_chained, has_categories = len(job.model.chain.budgets) > 1, any(row.category for row in measurement.rows)
    for output, figures in zip(measurement.outputs, outcome.figures, strict=True):
        assessment, messages = _assessed(job, run, point, measurement, output, figures)
        detection, doubts = detect(job, run, point, measurement, output, figures)
        diagnostics += messages + doubts
        subtotals = _subtotals(figures, measurement, attrgetter("input.file")) if is_chained else {}
        reached = measurement.program.cone(output.slot).slots
        fractions = tuple(each for each in measurement.fractions if each.slot in reached)
        results.append(
            OutputResult(
                point.label,
                figures,
                assessment,
                subtotals=subtotals,
                groups=groups,
                fractions=fractions,
                factors=factors,
                categories=_subtotals(figures, measurement, attrgetter("category")) if has_categories else {},
                relative=measurement.demands_on(output).relative,
                expected_unit=output.expected_unit,
                has_value=output.has_value,
                display=measurement.displays.get(output.name, _PLAIN_DISPLAY),
                columns=columns,
                constants=measurement.constants,
                detection=detection,
            )
        )
    return PointOutcome(
        diagnostics=diagnostics,
        results=results,
        correlations=_output_correlations(measurement.outputs, outcome.correlations, point.label),
        input_correlations=_input_correlations(measurement, point.label),
        adjustments=adjustments,
        comparisons=comparisons,
    )
