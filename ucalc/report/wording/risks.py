"""The sentences on false accepts and false rejects."""

from collections.abc import Sequence

from ucalc.evaluation.results import OutputResult
from ucalc.model.measurement import RiskTarget
from ucalc.report.wording import numbers
from ucalc.report.wording.numbers import EMPTY, Cell
from ucalc.report.wording.phrases import figure, joined, phrase
from ucalc.report.wording.stated import cmc_governs
from ucalc.statistics.risk import Inspection
from ucalc.units.unit import Unit, convert

_LEAST_SHOWN = 1e-6
WHICH_RISK = (
    "False accepts and false rejects are shares of all the items, if each were measured by this budget. The "
    "probability of conformance is about one item alone, and follows from its measured value."
)
COLUMNS_MEANING = (
    "False accept is the share of all items that are out of tolerance and pass, and false reject the share that are "
    "in tolerance and do not pass. Both hold for the population that the budget states, and the budget of their line. "
    "The probability of conformance is about the measured item alone."
)


def risk_cell(risk: float | None) -> Cell:
    if risk is None:
        return EMPTY
    if risk < _LEAST_SHOWN:
        return Cell(f"<{100 * _LEAST_SHOWN:g}", "%", risk)
    return Cell(numbers.significant(100 * risk), "%", risk)


def _population_text(inspection: Inspection, unit: Unit) -> str:
    population, shown = inspection.population, unit.for_people
    return phrase(
        "The items that come in are taken as {}, with a mean of {} and a standard deviation of {}, so that {} are in "
        "tolerance.",
        population.distribution.name,
        figure(f"{convert(population.value, unit, shown) + 0.0:.12g}", shown),
        numbers.amount(population.standard, unit, zeros=False),
        numbers.chance(population.within(inspection.limits)),
    )


def target_basis_text(results: Sequence[OutputResult]) -> str:
    """For a certificate: what a guard band for a risk assumes. The results are those of one output."""
    decided = [each.assessment.conformity for each in results]
    inspections = [
        each.inspection for each in decided if each and each.inspection and isinstance(each.tolerance.guard, RiskTarget)
    ]
    if not inspections:
        return ""
    shares = [each.population.within(each.limits) for each in inspections]
    return phrase(
        "The risk of a false accept is the share of all items that are out of tolerance and pass. It is worked out for "
        "a {} population of items, of which {} are in tolerance.",
        inspections[0].population.distribution.name,
        joined(" to ", {str(cell): cell for cell in map(numbers.chance, (min(shares), max(shares)))}.values()),
    )


def risks_text(result: OutputResult) -> str:
    conformity = result.assessment.conformity
    if conformity is None or conformity.inspection is None or conformity.risks is None:
        return ""
    return phrase(
        "{} Of all these items, {} are out of tolerance and pass (the risk of a false accept), and {} are in "
        "tolerance and do not pass (the risk of a false reject).{}{}",
        _population_text(conformity.inspection, result.figures.unit),
        *map(risk_cell, conformity.risks),
        " Each item has the uncertainty that the budget gives at its value." if conformity.inspection.sizes else "",
        " Both follow from the computed uncertainty, and not from the CMC." if cmc_governs(result) else "",
    )
