"""The statement for the certificate."""

import math
from collections.abc import Sequence
from decimal import Decimal

from ucalc.evaluation.results import OutputResult, Rounding
from ucalc.methods.figures import Figures
from ucalc.report.wording import numbers
from ucalc.report.wording.basis import method_sentence
from ucalc.report.wording.decisions import conformity_text
from ucalc.report.wording.detection import detection_text, not_detected_line
from ucalc.report.wording.phrases import figure, joined, phrase, symbol
from ucalc.report.wording.risks import risks_text
from ucalc.report.wording.rounding import plain, shifted
from ucalc.report.wording.stated import (
    Stated,
    cmc_governs,
    contribution_unit,
    error_cell,
    relative_cell,
    stated,
    uncertainty_cell,
)
from ucalc.units.unit import superscript

NOT_FROM_CMC = "A probability of conformance follows from the computed uncertainty, not from the CMC."
_MOST_ZEROS = 4  # With more zeros before or behind its digits, a result gets a power of ten.
_SAME_PRODUCT = 1e-6  # U is k·u where they differ by no more than this part.


def headline(figures: Figures, shown: Stated) -> str:
    """`m_X = (10000.025 ± 0.059) g`, with a power of ten where plain decimals would be mostly zeros."""
    estimate, uncertainty, ends = shown[:3]
    first_place = max(abs(estimate), uncertainty or estimate).adjusted() if estimate or uncertainty else 0
    last_place = int((estimate if uncertainty is None else uncertainty).as_tuple().exponent)
    exponent = first_place if first_place < -_MOST_ZEROS or last_place > _MOST_ZEROS else 0
    power_of_ten = f" × 10{superscript(exponent)}" if exponent else ""
    name, tail = symbol(figures.output), figure(power_of_ten, shown.unit)

    def text(number: Decimal) -> str:
        return figure(plain(shifted(number, -exponent)) if number or last_place else "0")

    if not shown.has_value:
        if uncertainty is None:
            return phrase("{} has no value, and no $U$ by this method", name)
        reach = phrase(", from {} to {}{}", text(ends[0]), text(ends[1]), tail) if ends else ""
        size = uncertainty_cell(shown) if shown.apart else joined("", [text(uncertainty), tail])
        return phrase("$U$({}) = {}{}", name, size, reach)
    value = phrase("{} = {}{}", name, text(estimate), tail)
    if uncertainty is None:
        return value
    if ends:
        return phrase("{}, within [{}, {}]{}", value, text(ends[0]), text(ends[1]), tail)
    if shown.apart:
        return phrase("{}, $U$ = {}", value, uncertainty_cell(shown))
    return phrase("{} = ({} ± {}){}" if tail else "{} = {} ± {}{}", name, text(estimate), text(uncertainty), tail)


def meaning_text(result: OutputResult, rounding: Rounding) -> str:
    """What the stated uncertainty is."""
    sentences = [method_sentence(result.figures, rounding._replace(noise=result.assessment.noise.uncertainty))]
    if result.is_undetected:
        sentences.insert(0, phrase("As measured, {}.", headline(result.figures, stated(result, rounding))))
    if cmc_governs(result):
        computed = numbers.amount(result.figures.expanded_uncertainty, result.figures.unit, digits=2)
        larger = "That gives {}; the uncertainty stated is the laboratory's capability (CMC), which is larger."
        sentences.append(phrase(larger, computed))
    return joined(" ", [*sentences, step_text([result])])


def expansion_text(result: OutputResult) -> str:
    """The step from the table's last line to U, before it is rounded."""
    figures = result.figures
    u, k = figures.standard_uncertainty, figures.coverage_factor
    if not u or k is None or not math.isclose(k * u, figures.expanded_uncertainty or 0, rel_tol=_SAME_PRODUCT):
        return ""
    shown = contribution_unit(result)
    sizes = (numbers.amount(each, figures.unit, shown, digits=4) for each in (u, figures.expanded_uncertainty))
    return phrase("$U$ = $k$·$u$({name}) = {k} × {} = {}", *sizes, name=symbol(figures.output), k=numbers.fixed(k, 3))


def step_text(results: Sequence[OutputResult]) -> str:
    sizes = {
        numbers.amount(
            each.display.step, each.figures.unit, each.display.step_unit or each.figures.unit, 6, zeros=False
        )
        for each in results
    }
    if sizes == {numbers.EMPTY}:
        return ""
    step = phrase("a step of {}", sizes.pop()) if len(sizes) == 1 else "the step of its display"
    return phrase("The estimate is rounded to {}, and the uncertainty up to it.", step)


def result_line(result: OutputResult, rounding: Rounding) -> str:
    """The headline, with the relative U where that is asked for. What is not detected is stated as that."""
    if result.detection and result.is_undetected:
        return not_detected_line(result.figures.output, result.detection, result.figures.unit)
    line, relative = headline(result.figures, stated(result, rounding)), relative_cell(result, rounding)
    if result.relative is None or not relative.text:
        return line
    of = result.relative.of
    return phrase("{}; $U$ is {} of {}", line, relative, symbol(of) if of and of.isidentifier() else of or "the value")


def has_probability_beside_cmc(result: OutputResult) -> bool:
    """Whether a probability of conformance stands beside a U that is larger than the one it follows from."""
    conformity = result.assessment.conformity
    return bool(conformity and conformity.probability is not None and result.has_value and cmc_governs(result))


def decision_text(result: OutputResult) -> str | None:
    conformity = result.assessment.conformity
    if conformity is None:
        return None
    if result.has_value:
        caveat = NOT_FROM_CMC if has_probability_beside_cmc(result) else ""
        return joined(" ", [conformity_text(conformity, result.figures.unit), caveat])
    ratio = "" if conformity.tur is None else f" The test uncertainty ratio is {numbers.number(conformity.tur)}."
    return f"With no value, nothing is decided on conformity.{ratio}"


def error_text(result: OutputResult, rounding: Rounding) -> str:
    conformity, size = result.assessment.conformity, error_cell(result, rounding)
    if conformity is None or not size.text:
        return ""
    origin = ", counted from the centre of the tolerance," if conformity.tolerance.nominal else ""
    return phrase("|error| + $U${} is {}.", origin, size)


def statement(result: OutputResult, rounding: Rounding) -> str:
    detected = result.detection and detection_text(result.detection, result.figures.unit)
    sentences = [
        f"{result_line(result, rounding)}.",
        meaning_text(result, rounding),
        detected,
        decision_text(result),
        risks_text(result),
    ]
    return " ".join(filter(None, sentences))
