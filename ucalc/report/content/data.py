"""An evaluation as the data of JSON format 1. Its keys are released: more may be added, and none changed."""

import math
from typing import Any

from ucalc.diagnostics import Diagnostic
from ucalc.evaluation.conformity import Conformity, reaches
from ucalc.evaluation.consistency import Agreement
from ucalc.evaluation.detection import Detection
from ucalc.evaluation.equivalence import Equivalence
from ucalc.evaluation.results import BudgetEvaluation, Correlation, OutputResult, Rounding
from ucalc.methods.basis import (
    Basis,
    BayesBasis,
    BoundsBasis,
    ConvolutionBasis,
    GrabeBasis,
    GumBasis,
    Inc1Basis,
    KrenBasis,
    MonteCarloBasis,
    SecondOrderBasis,
    TypeSubtotals,
)
from ucalc.methods.figures import ResultRow
from ucalc.report.wording.rounding import plain
from ucalc.report.wording.stated import Stated, stated
from ucalc.report.wording.statement import statement
from ucalc.statistics.arrays import finite

Data = dict[str, Any]


def diagnostic_data(diagnostic: Diagnostic) -> Data:
    return {key: getattr(diagnostic, key) for key in ("level", "code", "message", "help", "file", "line", "column")}


def _row_data(line: ResultRow) -> Data:
    data = {
        "name": line.name,
        "estimate": line.estimate,
        "unit": line.unit and line.unit.symbol,
        "standard_uncertainty": line.standard_uncertainty,
        "type": line.type,
        "distribution": line.distribution,
        "dof": None if line.dof == math.inf else line.dof,
        "sensitivity": line.sensitivity,
        "contribution": line.contribution,
        "correlation": line.correlation,
        "share": line.share,
    }
    if line.row and line.row.category:
        data["category"] = line.row.category
    return data | line.extras if line.extras else data


def _subtotal_data(subtotals: TypeSubtotals) -> Data:
    return {"type_a": subtotals.type_a, "type_b": subtotals.type_b}


def _details(basis: Basis | None) -> Data:
    match basis:
        case GumBasis() | Inc1Basis():
            return _subtotal_data(basis.subtotals) | {
                "uncertainty_of_uncertainty": basis.reliability.uncertainty_of_uncertainty,
                "uncertainty_interval": list(basis.reliability.uncertainty_interval),
            }
        case SecondOrderBasis():
            return _details(basis.first_order) | {"mean_shift": basis.mean_shift}
        case BayesBasis() | ConvolutionBasis():
            return _subtotal_data(basis.subtotals)
        case KrenBasis():
            return {
                "k_m": basis.k_m,
                "risk": basis.risk,
                "chance_correlation": basis.chance_correlation,
                "expanded_chance_correlation": basis.expanded_chance_correlation,
            }
        case MonteCarloBasis():
            return {
                "trials": basis.trials,
                "seed": basis.seed,
                "dropped": basis.dropped,
                "symmetric": list(basis.symmetric),
                "shortest": list(basis.shortest),
                "tolerance": basis.tolerance,
                "numerical_error": basis.numerical_error,
                "interactions": basis.interactions,
            }
        case BoundsBasis():
            parts = {"random": basis.random, "systematic": basis.systematic}
            return parts if basis.apart is None else parts | {"apart": basis.apart}
        case GrabeBasis():
            return {
                "random": basis.random,
                "systematic": basis.systematic,
                "simple_bound": basis.simple_bound,
                "groups": basis.groups,
            }
        case None:
            return {}


def _conformity_data(conformity: Conformity, result: OutputResult) -> Data:
    nominal, expanded, size = conformity.tolerance.nominal, result.assessment.stated_uncertainty, None
    if nominal is not None and expanded is not None and result.has_value:
        error, (below, above) = result.figures.estimate - nominal, reaches(result.figures, expanded)
        size = max(abs(error - below), abs(error + above))
    return {
        "decision": conformity.decision,
        "probability": conformity.probability,
        "tur": conformity.tur,
        "acceptance": [finite(end) for end in conformity.acceptance],
        "rule": conformity.tolerance.rule,
        "limits": [finite(end) for end in conformity.tolerance.limits],
        "error_plus_uncertainty": size,
        "guard_band": conformity.band.multiple,
        "false_accept": conformity.risks and conformity.risks.false_accept,
        "false_reject": conformity.risks and conformity.risks.false_reject,
    }


def _detection_data(detection: Detection) -> Data:
    task, best = detection.task, detection.best
    return {
        "threshold": detection.threshold,
        "limit": detection.limit,
        "detected": detection.detected,
        "best_estimate": best.estimate,
        "best_uncertainty": best.uncertainty,
        "interval": list(best.interval),
        "gross": str(task.gross),
        "alpha": task.alpha,
        "beta": task.beta,
        "gamma": task.gamma,
    }


def _rounded_data(shown: Stated) -> Data:
    data = {
        "estimate": plain(shown.estimate),
        "expanded_uncertainty": None if shown.uncertainty is None else plain(shown.uncertainty),
    }
    if shown.apart:
        data |= {"in_uncertainty_unit": plain(shown.apart[0]), "uncertainty_unit": shown.apart[1].symbol}
    return data


def _result_data(result: OutputResult, rounding: Rounding) -> Data:
    figures, assessment, shown = result.figures, result.assessment, stated(result, rounding)
    return {
        "output": figures.output,
        "point": result.point,
        "method": figures.method,
        "unit": figures.unit.symbol,
        "estimate": figures.estimate,
        "standard_uncertainty": figures.standard_uncertainty,
        "dof": finite(figures.dof),
        "coverage_factor": figures.coverage_factor,
        "coverage_probability": figures.coverage_probability,
        "expanded_uncertainty": figures.expanded_uncertainty,
        "stated_uncertainty": assessment.stated_uncertainty,
        "relative_expanded_uncertainty": result.part(assessment.stated_uncertainty),
        "interval": figures.interval and list(figures.interval),
        "rounded": _rounded_data(shown),
        "statement": statement(result, rounding),
        "columns": [
            {"name": each.name, "value": finite(float(each.value)), "unit": each.unit.symbol} for each in result.columns
        ],
        "rows": [_row_data(line) for line in figures.rows],
        "subtotals": [
            {
                "name": name,
                "standard_uncertainty": None if figures.standard_uncertainty is None else size,
                "share": share,
            }
            for name, (size, share) in result.categories.items()
        ],
        "details": _details(figures.basis),
        "validation": assessment.validation and assessment.validation._asdict(),
        "conformity": assessment.conformity and _conformity_data(assessment.conformity, result),
        "detection": result.detection and _detection_data(result.detection),
    }


def _correlation_data(pair: Correlation) -> Data:
    return {"between": list(pair.between), "point": pair.point, "r": pair.r}


def _test_data(agreement: Agreement) -> Data:
    return {key: getattr(agreement, key) for key in ("point", "chi_squared", "dof", "p_value", "birge_ratio")}


def _adjustment_data(agreement: Agreement) -> Data:
    seen = agreement.observations
    return _test_data(agreement) | {
        "weighting": agreement.weighting,
        "observations": [each.name for each in seen],
        "weights": [each.weight for each in seen],
        "residuals": [each.residual for each in seen],
        "normalised_residuals": [each.normalised for each in seen],
        "disagree": [each.name for each in seen if each.disagrees],
    }


def _comparison_data(comparison: Equivalence) -> Data:
    return _test_data(comparison.agreement) | {
        "unit": comparison.unit.symbol,
        "tau": comparison.tau,
        "intersection": comparison.intersection,
        "participants": [each._asdict() for each in comparison.participants],
        "pairs": [each._asdict() for each in comparison.pairs],
    }


def _first_and_further(by_point: list[Data]) -> Data | None:
    if not by_point:
        return None
    first, *further = by_point
    return first | {"further_points": further} if further else first


def budget_data(evaluation: BudgetEvaluation) -> Data:
    if evaluation.saved is not None:
        return evaluation.saved
    references = [
        {"name": each.name, "source": each.source, "uncertainty": each.uncertainty}
        for each in evaluation.provenance.references
    ]
    return {
        "file": evaluation.file,
        "title": evaluation.provenance.title,
        "status": evaluation.status,
        "method": evaluation.method,
        "diagnostics": [diagnostic_data(each) for each in evaluation.diagnostics],
        "results": [_result_data(result, evaluation.rounding) for result in evaluation.results],
        "correlations": [_correlation_data(pair) for pair in evaluation.correlations],
        "input_correlations": [_correlation_data(pair) for pair in evaluation.input_correlations],
        "adjustment": _first_and_further([_adjustment_data(each) for each in evaluation.adjustments]),
        "comparison": _first_and_further([_comparison_data(each) for each in evaluation.comparisons]),
    } | ({"reference_functions": references} if references else {})
