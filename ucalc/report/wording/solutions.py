"""The sentences of `solve`."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR

from ucalc.report.wording import numbers
from ucalc.report.wording.names import key_name, label, written_limit
from ucalc.report.wording.phrases import figure, joined, phrase, symbol
from ucalc.report.wording.probability import exact_percent
from ucalc.report.wording.risks import risk_cell
from ucalc.report.wording.rounding import last_place, round_to_step, round_uncertainty
from ucalc.statistics.stretches import Stretch
from ucalc.studies.claims import RISKS, Claim
from ucalc.studies.solve import ClaimSolution
from ucalc.units.unit import ONE

_DIGITS = 6
_MOST_IN_HEADLINE = 2
_NAMES = {"false_accept": "false accept", "false_reject": "false reject", "detection_limit": "detection limit"}


def figure_name(claim: Claim) -> str:
    name = symbol(claim.figure) if claim.figure in ("u", "U") else _NAMES.get(claim.figure, claim.figure)
    return phrase("{}({})", name, symbol(claim.output.name)) if claim.figure else symbol(claim.output.name)


def bound_text(claim: Claim) -> str:
    bound = claim.bound
    if isinstance(bound, float):
        return figure(exact_percent(bound) if claim.figure in RISKS else f"{bound:.10g}")
    return written_limit(bound, claim.output.unit)


def claim_text(claim: Claim) -> str:
    return phrase("{} {} {}", figure_name(claim), claim.sign, bound_text(claim))


def _shown(solution: ClaimSolution, value: float) -> str:
    return phrase("{}{}", figure(numbers.short_exponent(f"{value + 0.0:.15g}"), solution.unit), solution.range.base)


def _rounded(solution: ClaimSolution, value: float, room: float, direction: str | None = None) -> float:
    """Digits are counted from the value, or from the `room` that it has if that is less."""
    if solution.is_whole or not value or not room:
        return value
    step = last_place(round_uncertainty(min(abs(value), room), _DIGITS))
    return float(round_to_step(value, float(step), direction))


def value_text(solution: ClaimSolution, value: float, holds: str = "") -> str:
    """The end of a stretch is rounded toward the side on which the claim `holds`."""
    if not holds:
        return _shown(solution, _rounded(solution, value, solution.ends[1] - solution.ends[0]))
    room = next(each.high - each.low for each in solution.stretches if value in (each.low, each.high))
    return _shown(solution, _rounded(solution, value, room, ROUND_CEILING if holds == "above" else ROUND_FLOOR))


def setting_text(solution: ClaimSolution) -> str:
    """A solution has all its digits, so that `--set` gives the same budget."""
    text = _shown(solution, solution.value) if solution.stretches else value_text(solution, solution.value)
    return phrase("{} = {}", key_name(solution.range.key), text)


def _stretch_text(solution: ClaimSolution, stretch: Stretch) -> str:
    """An end that is only that of the range goes unsaid, beside a crossing."""
    name, ends = key_name(solution.range.key), solution.ends
    low = value_text(solution, stretch.low, "above")
    high = value_text(solution, stretch.high, "below")
    if stretch.low == stretch.high:
        return phrase("{} = {}", name, low)
    if stretch.low_is_crossing and stretch.high == ends[1]:
        return phrase("{} ≥ {}", name, low)
    if stretch.high_is_crossing and stretch.low == ends[0]:
        return phrase("{} ≤ {}", name, high)
    return phrase("{} ≤ {} ≤ {}", low, name, high)


def answer_line(solution: ClaimSolution) -> str:
    if not solution.stretches:
        return phrase("{} holds nowhere in the range", claim_text(solution.claim))
    texts = [_stretch_text(solution, each) for each in solution.stretches]
    if len(texts) > _MOST_IN_HEADLINE:
        texts[1:] = [f"in {len(texts) - 1} more stretches"]
    return phrase("{} holds for {}", claim_text(solution.claim), joined(" and ", texts))


def _figure_text(solution: ClaimSolution, value: float) -> object:
    claim, unit = solution.claim, solution.claim.output.unit
    if claim.figure in RISKS:
        return risk_cell(value)
    if math.isinf(value):
        return "infinite"
    if not claim.figure:
        return figure(numbers.significant(value, 10, zeros=False), unit)
    return numbers.amount(value, ONE if claim.figure == "TUR" else unit, digits=4)


def _outcome_sentence(solution: ClaimSolution) -> str:
    crossings, standing = solution.crossings, solution.standings[solution.value]
    if not solution.stretches:
        sides = (_figure_text(solution, each) for each in (standing.figure, standing.bound))
        return phrase("It comes nearest at {}, with {} against {}.", setting_text(solution), *sides)
    if not crossings:
        return phrase("The claim holds in the whole range. The budget is shown for {}.", setting_text(solution))
    if len(crossings) == 1:
        return phrase("The budget is shown for {}.", setting_text(solution))
    named = (phrase("{} (it holds {})", value_text(solution, *each), each[1]) for each in crossings)
    sentence = "The claim changes at {} values: {}. The budget is shown for the first, {}."
    return phrase(sentence, len(crossings), joined(", ", named), setting_text(solution))


def search_text(solution: ClaimSolution) -> str:
    name, (low, high) = key_name(solution.range.key), (value_text(solution, each) for each in solution.ends)
    point = solution.standings[solution.value].point
    sentences = [
        phrase("{} was varied from {} to {}{}.", name, low, high, ", in whole numbers" if solution.is_whole else ""),
        phrase("The claim is checked at every point, and {} decides.", label(point)) if point else "",
        _outcome_sentence(solution),
        "Another seed moves the answer within the noise of the trials." if solution.draws else "",
    ]
    return joined(" ", sentences)
