"""The sentences about fits, adjustments and comparisons."""

from collections.abc import Sequence

from ucalc.evaluation.consistency import Agreement
from ucalc.evaluation.equivalence import Equivalence, Pair
from ucalc.model.inputs.fits import FitResult
from ucalc.report.wording import numbers
from ucalc.report.wording.sources import source_text

PAIR_MATRIX_KEY = "Row less column, over the U of that difference. * marks a pair that is not compatible."


def _test_text(chi_squared: float, dof: int, p_value: float) -> str:
    return f"χ² = {numbers.significant(chi_squared)} at {dof} dof, p = {numbers.significant(p_value, 2)}"


def fit_text(fit: FitResult) -> str:
    kind = "weighted by the stated uncertainties" if fit.is_weighted else f"{fit.dof:g} degrees of freedom"
    kind += " of x and y" if fit.has_uncertain_x else ""
    deviation = numbers.amount(fit.residual_sd, fit.y_unit)
    text = f"Fit {fit.name}: {len(fit.x)} points, {kind}; the residuals' standard deviation is {deviation}."
    text += f" {_test_text(*fit.test)}." if fit.test else ""
    return text + "".join(f" {key} is from {source_text(source)}." for key, source in fit.sources.items())


def agreement_text(agreement: Agreement) -> str:
    if agreement.chi_squared is None:
        return "Exact observations contradict each other."
    if agreement.p_value is None or agreement.birge_ratio is None:
        return "No observation is redundant, so their agreement cannot be tested."
    text = (
        f"{_test_text(agreement.chi_squared, agreement.dof, agreement.p_value)}; "
        f"the Birge ratio is {numbers.significant(agreement.birge_ratio)}."
    )
    if agreement.widening == "birge" and agreement.birge_ratio > 1:
        text += " The uncertainties are widened by it."
    return text


def comparison_text(comparison: Equivalence) -> str:
    unit, expanded = comparison.unit, comparison.reference_uncertainty
    text = agreement_text(comparison.agreement)
    if comparison.tau is not None:
        text += f" The standard deviation between laboratories is τ = {numbers.amount(comparison.tau, unit)}."
    if comparison.intersection:
        low, high = (numbers.estimate(end, unit, expanded, computed=True) for end in comparison.intersection)
        text += f" The included participants' intervals have {low} to {high} in common."
    elif expanded is not None:
        text += " The included participants' intervals have no part in common."
    return text


def pairs_text(pairs: Sequence[Pair]) -> str:
    compatible = sum(pair.compatible is not False for pair in pairs)
    return f"{compatible} of {len(pairs)} pairs are compatible."
