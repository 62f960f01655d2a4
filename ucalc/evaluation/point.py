"""One point of a budget under one method."""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from ucalc.diagnostics import Diagnostic
from ucalc.evaluation.assessment import Assessment, assess
from ucalc.evaluation.conformity import chance_notes
from ucalc.evaluation.consistency import Agreement, agreement_messages, agreement_of
from ucalc.evaluation.equivalence import Equivalence, equivalence_of
from ucalc.evaluation.job import Job
from ucalc.evaluation.precision import noise_of, precision_warnings
from ucalc.evaluation.results import Correlation, OutputResult, RowFactor
from ucalc.evaluation.validation import validate_interval
from ucalc.evaluation.weights import settle
from ucalc.methods.covariance import quadrature
from ucalc.methods.figures import Figures, require_finite
from ucalc.methods.method import Run
from ucalc.methods.sampled.monte_carlo import MONTE_CARLO
from ucalc.model.measurement import Demands, Measurement, Output
from ucalc.model.overrides import Point
from ucalc.statistics.arrays import Array, finite

_NO_DEMANDS = Demands()


class PointOutcome(NamedTuple):
    diagnostics: Sequence[Diagnostic]
    results: Sequence[OutputResult] = ()
    correlations: Sequence[Correlation] = ()
    input_correlations: Sequence[Correlation] = ()
    adjustments: Sequence[Agreement] = ()
    comparisons: Sequence[Equivalence] = ()


def _subtotals(figures: Figures, measurement: Measurement) -> dict[str, float]:
    """What the rows of each chained file come to: in quadrature where the method has a u, else as their part of U."""
    contributions: dict[str, float] = {}
    shares: dict[str, float] = {}
    for line in figures.rows:
        if line.row and (file := line.row.input.file):
            contributions[line.name] = line.contribution or 0.0
            shares[file] = shares.get(file, 0.0) + (line.share or 0.0)
    if figures.standard_uncertainty is None:
        expanded = figures.expanded_uncertainty
        return {file: share * expanded for file, share in shares.items() if share and expanded}
    terms = np.array([contributions.get(row.name, 0.0) for row in measurement.rows])
    files = np.array([row.input.file for row in measurement.rows])
    return {file: float(quadrature(measurement, (terms * (files == file))[None]).total[0]) for file in shares}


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
    job: Job, measurement: Measurement, output: Output, figures: Figures
) -> tuple[Assessment, list[Diagnostic]]:
    require_finite(output, figures.estimate, figures.standard_uncertainty, *(figures.interval or ()))
    demands = measurement.demands.get(output.name, _NO_DEMANDS)
    validation = None
    warnings: list[Diagnostic] = []
    if job.settings.validate or demands.validated:
        validation, warnings = validate_interval(figures, output, measurement, job.run(MONTE_CARLO))
    assessment = assess(figures, output, demands, validation, noise_of(figures, output, measurement, demands.cmc))
    return assessment, [
        *warnings,
        *assessment.unmet,
        *chance_notes(figures, assessment.conformity, output),
        *precision_warnings(figures, output, measurement),
    ]


def evaluate_point(job: Job, run: Run, point: Point) -> PointOutcome:
    measurement, systems = settle(job.measurement(point), job.method, run)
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
    results = []
    for output, figures in zip(measurement.outputs, outcome.figures, strict=True):
        assessment, messages = _assessed(job, measurement, output, figures)
        diagnostics += messages
        subtotals = _subtotals(figures, measurement) if len(job.model.chain.budgets) > 1 else {}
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
