"""The risks of a decision in a report: their sentences, and their chart against the guard band."""

import math
from collections.abc import Sequence
from operator import itemgetter

from ucalc.evaluation.results import OutputResult
from ucalc.report.content.document import Block, Depth, Paragraph, PlaneChart, Series, labelled
from ucalc.report.wording.names import label
from ucalc.report.wording.phrases import joined, phrase
from ucalc.report.wording.risks import COLUMNS_MEANING, WHICH_RISK, risks_text
from ucalc.statistics.risk import Risks

_STEPS = 60
_PAST_BAND = 1.25  # The chart goes to so many times U, or the band if that is wider.


def _risk_chart(result: OutputResult) -> list[Block]:
    """It ends where the acceptance limits meet."""
    conformity = result.assessment.conformity
    assert conformity and conformity.inspection and conformity.risks
    used, limits = conformity.band.multiple, conformity.tolerance.limits
    sides = conformity.band.sides
    meeting = (limits[1] - limits[0]) / sum(sides) if sum(sides) else 0.0
    widest = max(min(_PAST_BAND * max(used, 1), meeting), used if meeting else 0.0)
    if not 0 < widest < math.inf:
        return []
    multiples = [widest * step / _STEPS for step in range(_STEPS + 1)]
    risks = {each: conformity.risks_with(each) for each in multiples}
    series = [
        Series("false accept", [(x, 100 * each.false_accept) for x, each in risks.items()], "line"),
        Series("false reject", [(x, 100 * each.false_reject) for x, each in risks.items()], "line"),
        Series("this budget's rule", [(used, 100 * risk) for risk in conformity.risks], "dots"),
    ]
    return [PlaneChart(phrase("guard band / $U$"), labelled("share of all items", "%"), series)]


def risk_blocks(result: OutputResult, depth: Depth, is_point: bool) -> list[Block]:
    """A table of points has said once what the risks are, and has one chart."""
    text = risks_text(result)
    if not text or is_point:
        return [Paragraph(text)] if text else []
    return [Paragraph(joined(" ", [text, WHICH_RISK])), *(_risk_chart(result) if depth == "full" else ())]


def _rank(risks: Risks) -> tuple[float, float]:
    """Guard bands that are solved for one risk give all points the same false accepts, but for noise."""
    return float(f"{risks.false_accept:.5g}"), risks.false_reject


def table_risk_blocks(results: Sequence[OutputResult], depth: Depth) -> list[Block]:
    """What follows a table with a line a result. The chart is that of the point with the most false accepts."""
    decided = ((each, each.assessment.conformity) for each in results)
    ranked = [(_rank(conformity.risks), each) for each, conformity in decided if conformity and conformity.risks]
    if not ranked:
        return []
    _, worst = max(ranked, key=itemgetter(0))
    blocks: list[Block] = [Paragraph(COLUMNS_MEANING)]
    if depth == "full" and worst.point is not None:
        where = phrase("The risk of a false accept is nowhere higher than at the point {}.", label(worst.point))
        blocks += [Paragraph(joined(" ", [where, risks_text(worst)])), *_risk_chart(worst)]
    return blocks
