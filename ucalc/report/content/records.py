"""Flat tables of unrounded figures, for CSV and workbooks."""

import math
from collections.abc import Iterable, Iterator, Sequence

from ucalc.evaluation.consistency import Agreement
from ucalc.evaluation.equivalence import Equivalence
from ucalc.evaluation.results import BudgetEvaluation, OutputResult, Rounding
from ucalc.methods.figures import ResultRow
from ucalc.report.content.document import Column, Line, Table
from ucalc.report.wording.basis import distribution_name
from ucalc.report.wording.decisions import has_stated_band
from ucalc.report.wording.numbers import EMPTY, Cell
from ucalc.report.wording.statement import statement
from ucalc.statistics.arrays import Interval

_RESULT_KEYS = (
    "file", "title", "point", "output", "method", "kind", "name", "estimate", "unit", "standard_uncertainty", "type",
    "distribution", "dof", "sensitivity", "contribution", "correlation", "share", "coverage_factor",
    "coverage_probability", "expanded_uncertainty", "stated_uncertainty", "low", "high", "result_unit", "en",
    "lower", "upper", "tur", "probability", "decision", "status",
    "description", "statement",
)  # fmt: skip
# These follow only where some line has them.
_FURTHER_KEYS = (
    "acceptance_lower", "acceptance_upper", "false_accept", "false_reject",
    "decision_threshold", "detection_limit", "detected", "best_estimate", "best_uncertainty", "best_low", "best_high",
)  # fmt: skip


Record = dict[str, object]


def _cell(value: object) -> Cell:
    if isinstance(value, bool):
        return Cell(str(value).lower())
    if isinstance(value, int):
        return Cell(repr(value), "", value)
    if isinstance(value, float):
        return Cell(repr(float(value)), "", value) if math.isfinite(value) else EMPTY
    return EMPTY if value is None else Cell(str(value))


def ends_record(interval: Interval | None) -> Record:
    return {} if interval is None else {"low": interval[0], "high": interval[1]}


def description_of(line: ResultRow) -> str | None:
    return line.row and (line.row.description or line.row.input.description)


def records(keys: Sequence[str], entries: Iterable[Record]) -> Table:
    """An infinite dof, and whatever is not defined, is an empty cell."""
    return Table(
        [Column(key, "text") for key in keys], [Line([_cell(entry.get(key)) for key in keys]) for entry in entries]
    )


def _result_record(result: OutputResult, rounding: Rounding) -> Record:
    figures, conformity = result.figures, result.assessment.conformity
    record: Record = {
        "kind": "result",
        "name": figures.output,
        "estimate": figures.estimate,
        "unit": figures.unit,
        "standard_uncertainty": figures.standard_uncertainty,
        "distribution": distribution_name(figures),
        "dof": figures.dof,
        "coverage_factor": figures.coverage_factor,
        "coverage_probability": figures.coverage_probability,
        "expanded_uncertainty": figures.expanded_uncertainty,
        "stated_uncertainty": result.assessment.stated_uncertainty,
        **ends_record(figures.interval),
        "description": figures.description,
        "statement": statement(result, rounding),
    }
    if conformity:
        lower, upper = conformity.tolerance.limits
        record |= {
            "lower": lower,
            "upper": upper,
            "tur": conformity.tur,
            "probability": conformity.probability,
            "decision": conformity.decision,
        }
    if conformity and (conformity.risks or not has_stated_band(conformity.tolerance)):
        record |= {"acceptance_lower": conformity.acceptance[0], "acceptance_upper": conformity.acceptance[1]}
        record |= conformity.risks._asdict() if conformity.risks else {}
    if detection := result.detection:
        record |= {
            "decision_threshold": detection.threshold,
            "detection_limit": detection.limit,
            "detected": detection.detected,
            "best_estimate": detection.best.estimate,
            "best_uncertainty": detection.best.uncertainty,
            "best_low": detection.best.interval[0],
            "best_high": detection.best.interval[1],
        }
    return record


def _result_records(evaluation: BudgetEvaluation) -> Iterator[Record]:
    """With points, there is a line for each result and none for the rows."""
    with_rows = not evaluation.has_points
    for result in evaluation.results:
        figures = result.figures
        shared: Record = {
            "point": result.point,
            "output": figures.output,
            "method": figures.method,
            "result_unit": figures.unit,
        }
        for line in figures.rows if with_rows else ():
            yield shared | line._asdict() | {"kind": "row", "description": description_of(line)}
        yield shared | _result_record(result, evaluation.rounding)


def _residual_records(agreement: Agreement) -> Iterator[Record]:
    for each in agreement.observations:
        yield {
            "point": agreement.point,
            "kind": "residual",
            "name": each.name,
            "estimate": each.residual,
            "unit": each.unit,
        }


def _comparison_records(comparison: Equivalence, method: str | None) -> Iterator[Record]:
    shared: Record = {"point": comparison.agreement.point, "method": method, "unit": comparison.unit}
    for each in comparison.participants:
        yield shared | {
            "kind": "participant",
            "name": each.name,
            "estimate": each.difference,
            "expanded_uncertainty": each.expanded_uncertainty,
            "en": each.en,
        }
    decisions = {True: "compatible", False: "not compatible", None: None}
    for pair in comparison.pairs:
        yield shared | {
            "kind": "pair",
            "name": " - ".join(pair.between),
            "estimate": pair.difference,
            "expanded_uncertainty": pair.expanded_uncertainty,
            "decision": decisions[pair.compatible],
        }


def _entries(evaluation: BudgetEvaluation) -> list[Record]:
    found = list(_result_records(evaluation))
    if not evaluation.results:
        found.append({"kind": "file", "statement": next((each.message for each in evaluation.diagnostics), None)})
    for agreement in evaluation.adjustments:
        found += _residual_records(agreement)
    for comparison in evaluation.comparisons:
        found += _comparison_records(comparison, evaluation.method)
    file: Record = {"file": evaluation.file, "title": evaluation.provenance.title, "status": evaluation.status}
    return [file | record for record in found]


def result_records(evaluations: Sequence[BudgetEvaluation], first: Sequence[Record] = ()) -> Table:
    entries = [*first, *(entry for evaluation in evaluations for entry in _entries(evaluation))]
    return records([*_RESULT_KEYS, *(key for key in _FURTHER_KEYS if any(key in each for each in entries))], entries)
