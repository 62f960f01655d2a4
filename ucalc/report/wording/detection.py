"""The sentences on detection (ISO 11929)."""

from decimal import Decimal

from ucalc.evaluation.detection import Detection, NoLimit
from ucalc.report.wording import numbers
from ucalc.report.wording.numbers import Cell
from ucalc.report.wording.phrases import figure, joined, phrase, symbol
from ucalc.report.wording.probability import exact_percent
from ucalc.report.wording.rounding import round_like, round_uncertainty
from ucalc.statistics.student import one_sided_factor
from ucalc.units.unit import Unit, convert

NOT_DETECTED = "not detected"
_DIGITS = 3


def _cell(number: Decimal, unit: Unit) -> Cell:
    return Cell(numbers.decimal_text(number), unit.for_people.symbol, float(number))


def threshold_cell(detection: Detection, unit: Unit) -> Cell:
    return _cell(round_uncertainty(convert(detection.threshold, unit, unit.for_people), _DIGITS), unit)


def limit_cell(detection: Detection, unit: Unit) -> Cell:
    """Rounded up, so that it promises no more than it holds."""
    if detection.limit is None:
        return Cell("none")
    return _cell(round_uncertainty(convert(detection.limit, unit, unit.for_people), _DIGITS, "up"), unit)


def not_detected_line(output: str, detection: Detection, unit: Unit) -> str:
    return phrase("{}: {} (decision threshold {})", symbol(output), NOT_DETECTED, threshold_cell(detection, unit))


def no_limit_text(detection: Detection, unit: Unit) -> str:
    if not isinstance(detection.limit_or_reason, NoLimit):
        return ""
    (highest, relative), most = detection.limit_or_reason, 1 / one_sided_factor(detection.task.beta)
    if relative >= most and highest > detection.threshold:
        return phrase(
            "There is no detection limit: at every value, $u$ is at least {} of it, and it would have to be below {}.",
            numbers.percentage(relative),
            numbers.percentage(most),
        )
    reason = "There is no detection limit: the budget gives no result above {}, and even that is too often missed."
    return phrase(reason, numbers.amount(highest, unit))


def limits_meaning(detection: Detection) -> str:
    alpha, beta = (figure(exact_percent(each)) for each in (detection.task.alpha, detection.task.beta))
    return phrase(
        "After {}, a blank gives a result above the decision threshold with the probability $α$ = {}, and a "
        "true value at the detection limit gives one below it with the probability $β$ = {}. The signal is {}.",
        "ISO 11929",  # As text, so that its digits are not set in groups.
        alpha,
        beta,
        symbol(detection.task.gross),
    )


def _best_text(detection: Detection, unit: Unit) -> str:
    best, shown = detection.best, unit.for_people
    u = round_uncertainty(convert(best.uncertainty, unit, shown))
    estimate, low, high = (
        _cell(round_like(convert(each, unit, shown), u), unit) for each in (best.estimate, *best.interval)
    )
    return phrase(
        "As the true value cannot be negative, its best estimate is {}, with a standard uncertainty of {}, and it "
        "lies from {} to {} with a probability of {}.",
        estimate,
        _cell(u, unit),
        low,
        high,
        figure(exact_percent(1 - detection.task.gamma)),
    )


def detection_text(detection: Detection, unit: Unit) -> str:
    """ISO 11929 reports the best estimate only for what is detected."""
    verdict = "Detected: the result is above" if detection.detected else "Not detected: the result is not above"
    sentences = [
        phrase("{} the decision threshold, {}.", verdict, threshold_cell(detection, unit)),
        no_limit_text(detection, unit) or phrase("The detection limit is {}.", limit_cell(detection, unit)),
        limits_meaning(detection),
        _best_text(detection, unit) if detection.detected else "",
    ]
    return joined(" ", sentences)
