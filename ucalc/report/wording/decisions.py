"""The sentences on conformity and on validation."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR

from ucalc.evaluation.conformity import Conformity
from ucalc.evaluation.validation import Validation
from ucalc.methods.figures import Figures
from ucalc.model.measurement import RiskTarget, Tolerance
from ucalc.report.wording import numbers
from ucalc.report.wording.numbers import Cell
from ucalc.report.wording.phrases import figure, joined, phrase
from ucalc.report.wording.probability import exact_percent
from ucalc.report.wording.rounding import last_place, round_to_step, round_uncertainty
from ucalc.statistics.arrays import Interval
from ucalc.units.unit import Unit, convert

_MEANINGS = {
    "simple": "A result passes where it lies within the tolerance, whatever its uncertainty.",
    "guarded": "A result passes where it lies at least {band} inside the limits, and else fails.",
    "non-binary": (
        "A result passes where it lies at least {band} inside the limits, and fails where it lies more than {band} "
        "outside them. In between, it is a conditional pass inside the limits, and a conditional fail outside."
    ),
}
_GUARD_RULES = {
    "rss": "a guard band by the root of the difference of squares (RSS)",
    "dobbert": "Dobbert's managed guard band",
}
_BAND_DIGITS = 3
ALL_DIGITS = 15  # For limits that are rounded already.


def limits_text(limits: Interval, unit: Unit, digits: int = 12) -> str:
    shown = unit.for_people
    lower, upper = (figure(f"{convert(limit, unit, shown) + 0.0:.{digits}g}", shown) for limit in limits)
    if limits[0] == -math.inf:
        return phrase("at most {}", upper)
    if limits[1] == math.inf:
        return phrase("at least {}", lower)
    return phrase("{} to {}", lower, upper)


def limits_cell(limits: Interval, unit: Unit, digits: int | None = None) -> Cell:
    """For a column of a table. Limits far from 0 get the digits that tell them apart."""
    shown = unit.for_people
    low, high = (convert(limit, unit, shown) for limit in limits)
    digits = digits or (6 if low == -high else 12)
    lower, upper = (numbers.significant(limit, digits, zeros=False) for limit in (low, high))
    if math.isinf(low):
        return Cell(f"≤ {upper}", shown.symbol)
    if math.isinf(high):
        return Cell(f"≥ {lower}", shown.symbol)
    return Cell(f"±{upper}" if lower == f"-{upper}" else f"{lower} to {upper}", shown.symbol)


def has_stated_band(tolerance: Tolerance) -> bool:
    """Whether the guard band is a stated multiple of U, from which a reader can find the acceptance limits."""
    return isinstance(tolerance.guard, float)


def rounded_acceptance(conformity: Conformity, unit: Unit) -> Interval | None:
    """Rounded inward, at the third digit of the guard band. None where that is stated, or no result can pass."""
    if has_stated_band(conformity.tolerance) or conformity.band.accepts_nothing:
        return None
    shown, (lower, upper) = unit.for_people, conformity.acceptance
    size = min(max(conformity.band.at_lower, conformity.band.at_upper), upper - lower)
    if size <= 0:
        return conformity.acceptance
    step = float(last_place(round_uncertainty(convert(size, unit, shown), _BAND_DIGITS)))

    def rounded(end: float, direction: str) -> float:
        if math.isinf(end):
            return end
        return convert(float(round_to_step(convert(end, unit, shown), step, direction)), shown, unit)

    return rounded(lower, ROUND_CEILING), rounded(upper, ROUND_FLOOR)


def _band(tolerance: Tolerance) -> str:
    if not has_stated_band(tolerance):
        return "the guard band"
    return phrase("$U$") if tolerance.guard == 1 else phrase("{}·$U$", f"{tolerance.guard:g}")


def _band_origin(tolerance: Tolerance) -> str:
    if isinstance(tolerance.guard, RiskTarget):
        risk = figure(exact_percent(tolerance.guard.false_accept))
        return phrase("the least guard band that keeps the risk of a false accept within {}", risk)
    if isinstance(tolerance.guard, str):
        return _GUARD_RULES[tolerance.guard]
    return phrase("a guard band of {}", _band(tolerance))


def rule_sentence(tolerance: Tolerance) -> str:
    if tolerance.rule == "simple":
        return "The decision rule is simple acceptance, with no guard band."
    name = "guarded acceptance" if tolerance.rule == "guarded" else "non-binary"
    return phrase("The decision rule is {}, with {}.", name, _band_origin(tolerance))


def rule_meaning(tolerance: Tolerance) -> str:
    """What each decision means, for a reader who has not heard of the rule."""
    return phrase(_MEANINGS[tolerance.rule] + " Decisions are made before rounding.", band=_band(tolerance))


def acceptance_sentence(conformity: Conformity, unit: Unit) -> str:
    if conformity.band.accepts_nothing:
        return "Here it takes up the whole tolerance, so no result passes."
    limits = rounded_acceptance(conformity, unit)
    if limits is None:
        return ""
    start = "from " if all(map(math.isfinite, limits)) else ""
    return phrase("A result passes if it is {}{}.", start, limits_text(limits, unit, ALL_DIGITS))


def conformity_sentences(conformity: Conformity, unit: Unit) -> list[str]:
    limits = limits_text(conformity.tolerance.limits, unit)
    return [
        phrase("Conformity with the tolerance ({}): {}.", limits, conformity.decision),
        joined(" ", [rule_sentence(conformity.tolerance), acceptance_sentence(conformity, unit)]),
    ]


def conformity_text(conformity: Conformity, unit: Unit) -> str:
    sentences = conformity_sentences(conformity, unit)
    if conformity.probability is not None:
        sentences.append(phrase("The probability of conformance is {}.", numbers.chance(conformity.probability)))
    if conformity.tur is not None:
        sentences.append(phrase("The TUR is {}.", numbers.number(conformity.tur)))
    return joined(" ", sentences)


def verdict(validation: Validation) -> str:
    return "validated" if validation.validated else "not validated"


def validation_text(validation: Validation, figures: Figures) -> str:
    shown = numbers.readable_unit(figures.expanded_uncertainty, figures.unit)
    low = numbers.amount(validation.d_low, figures.unit, shown, digits=2)
    high = numbers.amount(validation.d_high, figures.unit, shown, digits=2)
    delta = numbers.amount(validation.tolerance, figures.unit, shown, digits=1)
    return phrase(
        "{}: the ends differ from those of Monte Carlo by {} and {}, and the numerical tolerance is {}. The interval "
        "contains {} of {} trials (seed {}).{}",
        verdict(validation).capitalize(),
        low,
        high,
        delta,
        numbers.percentage(validation.coverage, 2),
        figure(validation.trials),
        validation.seed,
        "" if validation.validated else " The method monte-carlo states the interval that they give.",
    )
