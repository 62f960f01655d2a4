"""The sentences about fits, adjustments and comparisons."""

from collections.abc import Sequence

from ucalc.evaluation.consistency import Agreement
from ucalc.evaluation.equivalence import Equivalence, Pair
from ucalc.model.inputs.fits import FitResult
from ucalc.report.wording import numbers
from ucalc.report.wording.phrases import joined, phrase
from ucalc.report.wording.sources import source_text

PAIR_MATRIX_KEY = phrase(
    "Row minus column, divided by the $U$ of that difference. {} marks a pair that is not compatible.", "*"
)


def _test_text(chi_squared: float, dof: int, p_value: float) -> str:
    return phrase("$χ$² = {} at {} dof, $p$ = {}", numbers.number(chi_squared), dof, numbers.number(p_value, 2))


def fit_text(fit: FitResult) -> str:
    kind = "weighted by the stated uncertainties" if fit.is_weighted else f"{fit.dof:g} degrees of freedom"
    text = phrase(
        "Fit {}: {} points, {}{}; the residuals' standard deviation is {}.",
        fit.name,
        len(fit.x),
        kind,
        phrase(" of $x$ and $y$") if fit.has_uncertain_x else "",
        numbers.amount(fit.residual_sd, fit.y_unit),
    )
    sources = (f"{key} is from {source_text(source)}." for key, source in fit.sources.items())
    return joined(" ", [text, fit.test and phrase("{}.", _test_text(*fit.test)), *sources])


def agreement_text(agreement: Agreement) -> str:
    if agreement.chi_squared is None:
        return "Exact observations contradict each other."
    if agreement.p_value is None or agreement.birge_ratio is None:
        return "No observation is redundant, so their agreement cannot be tested."
    is_widened = agreement.widening == "birge" and agreement.birge_ratio > 1
    return phrase(
        "{}; the Birge ratio is {}.{}",
        _test_text(agreement.chi_squared, agreement.dof, agreement.p_value),
        numbers.number(agreement.birge_ratio),
        " The uncertainties are widened by it." if is_widened else "",
    )


def comparison_text(comparison: Equivalence) -> str:
    unit, expanded = comparison.unit, comparison.reference_uncertainty
    sentences = [agreement_text(comparison.agreement)]
    if comparison.tau is not None:
        tau = numbers.amount(comparison.tau, unit)
        sentences.append(phrase("The standard deviation between laboratories is $τ$ = {}.", tau))
    if comparison.intersection:
        low, high = (numbers.estimate(end, unit, expanded, computed=True) for end in comparison.intersection)
        sentences.append(phrase("The included participants' intervals have {} to {} in common.", low, high))
    elif expanded is not None:
        sentences.append("The included participants' intervals have no part in common.")
    return joined(" ", sentences)


def pairs_text(pairs: Sequence[Pair]) -> str:
    compatible = sum(pair.compatible is not False for pair in pairs)
    return f"{compatible} of {len(pairs)} pairs are compatible."
