"""The rounded result, and the statement for the certificate."""

import math
from decimal import Decimal
from typing import NamedTuple

from ucalc.evaluation.conformity import reaches
from ucalc.evaluation.results import OutputResult, Rounding
from ucalc.expression.noise import denoised
from ucalc.methods.figures import Figures
from ucalc.report.wording import numbers
from ucalc.report.wording.basis import method_sentence, stated_parts
from ucalc.report.wording.decisions import conformity_text
from ucalc.report.wording.rounding import plain, round_like, round_uncertainty, shifted
from ucalc.statistics.arrays import Interval
from ucalc.units.unit import with_unit

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
# An interval is off centre where its two sides differ by over this part of U, and by more than so many floats.
_OFF_CENTRE, _NOISE_STEPS = 0.1, 4
_MOST_ZEROS = 4  # With more zeros before or behind its digits, a result gets a power of ten.


class Stated(NamedTuple):
    """`interval` is set where it is clearly off centre, and so has to be printed as an interval."""

    estimate: Decimal
    uncertainty: Decimal | None
    interval: tuple[Decimal, Decimal] | None


def at_point(name: str, point: str | None) -> str:
    return f"{name} at {point}" if point else name


def cmc_governs(result: OutputResult) -> bool:
    assessment = result.assessment
    return (assessment.stated_uncertainty or 0) - assessment.noise.uncertainty > (
        result.figures.expanded_uncertainty or 0
    )


def paper_estimate(result: OutputResult) -> float:
    """The estimate without the noise of binary arithmetic, which must not decide a rounding."""
    return denoised(result.figures.estimate, result.assessment.noise.estimate)


def _stated_interval(result: OutputResult, interval: Interval) -> Interval:
    """A CMC widens the short side of a skewed interval, and never narrows the long one."""
    if not cmc_governs(result):
        return interval
    below, above = reaches(result.figures, result.assessment.stated_uncertainty)
    return result.figures.estimate - below, result.figures.estimate + above


def _is_off_centre(estimate: float, interval: Interval, expanded: float) -> bool:
    below, above = estimate - interval[0], interval[1] - estimate
    return abs(above - below) > _OFF_CENTRE * expanded + _NOISE_STEPS * math.ulp(estimate)


def stated(result: OutputResult, rounding: Rounding, factor: float = 1.0) -> Stated:
    """U to its digits, and the estimate to the same place (GUM 7.2.6). With no U, that of the larger part.

    `factor` leads to another unit, which comes before the rounding.
    """
    figures, assessment = result.figures, result.assessment
    estimate, expanded, noise = paper_estimate(result) * factor, assessment.stated_uncertainty, assessment.noise
    if expanded is None or figures.interval is None:
        part = denoised(max(stated_parts(figures).values(), default=0.0), noise.uncertainty)
        largest = round_uncertainty(part * factor, rounding.digits, rounding.mode)
        return Stated(round_like(estimate, largest), uncertainty=None, interval=None)
    size, floor = (denoised(each or 0.0, noise.uncertainty) * factor for each in (expanded, assessment.cmc))
    uncertainty = round_uncertainty(size, rounding.digits, rounding.mode, floor)
    low, high = _stated_interval(result, figures.interval)
    interval = None
    if _is_off_centre(figures.estimate, (low, high), expanded):
        interval = round_like(low * factor, uncertainty), round_like(high * factor, uncertainty)
    return Stated(round_like(estimate, uncertainty), uncertainty, interval)


def headline(figures: Figures, shown: Stated) -> str:
    """`m_X = (10000.025 ± 0.059) g`, with a power of ten where plain decimals would be mostly zeros."""
    estimate, uncertainty, ends = shown
    first_place = max(abs(estimate), uncertainty or estimate).adjusted() if estimate or uncertainty else 0
    last_place = int((estimate if uncertainty is None else uncertainty).as_tuple().exponent)
    exponent = first_place if first_place < -_MOST_ZEROS or last_place > _MOST_ZEROS else 0
    power_of_ten = f" × 10{str(exponent).translate(_SUPERSCRIPTS)}" if exponent else ""
    tail = with_unit(power_of_ten, figures.unit)

    def text(number: Decimal) -> str:
        return plain(shifted(number, -exponent)) if number or last_place else "0"

    if uncertainty is None:
        return f"{figures.output} = {text(estimate)}{tail}"
    if ends:
        return f"{figures.output} = {text(estimate)}{tail}, within [{text(ends[0])}, {text(ends[1])}]{tail}"
    both = f"{text(estimate)} ± {text(uncertainty)}"
    return f"{figures.output} = ({both}){tail}" if tail else f"{figures.output} = {both}"


def meaning_text(result: OutputResult, rounding: Rounding) -> str:
    """What the stated uncertainty is."""
    text = method_sentence(result.figures, rounding._replace(noise=result.assessment.noise.uncertainty))
    if cmc_governs(result):
        computed = numbers.amount(result.figures.expanded_uncertainty, result.figures.unit, digits=2)
        text += f" That gives {computed}; the uncertainty stated is the laboratory's capability (CMC), which is larger."
    return text


def statement(result: OutputResult, rounding: Rounding) -> str:
    sentences = [f"{headline(result.figures, stated(result, rounding))}.", meaning_text(result, rounding)]
    if conformity := result.assessment.conformity:
        sentences.append(conformity_text(conformity, result.figures.unit))
    return " ".join(filter(None, sentences))
