"""What `ucalc solve` prints."""

import math
from collections.abc import Sequence

import numpy as np

from ucalc.evaluation.results import BudgetEvaluation
from ucalc.report.content.budget import budget_blocks
from ucalc.report.content.data import Data, budget_data
from ucalc.report.content.document import Block, Depth, Paragraph, PlaneChart, Report, Series, labelled
from ucalc.report.content.frame import title_of
from ucalc.report.content.records import Record, result_records
from ucalc.report.wording.names import key_name
from ucalc.report.wording.phrases import joined
from ucalc.report.wording.solutions import answer_line, bound_text, claim_text, figure_name, search_text, setting_text
from ucalc.report.wording.stated import for_people
from ucalc.statistics.arrays import finite
from ucalc.studies.claims import RISKS
from ucalc.studies.solve import ClaimSolution
from ucalc.units.unit import convert

_LOGARITHMIC = 100  # An axis whose ends differ by this factor is logarithmic.
_MOST_DECADES = 6  # Of a logarithmic axis, below the bound at the solution.
_EVEN_STEPS = 41
_PAST_USUAL = 4  # A figure is drawn up to so many times its usual range beyond that.
Pair = tuple[float, float]
NO_SOLUTION: Data = {"solution": None, "crossings": [], "stretches": []}


def _is_wide(values: Sequence[float]) -> bool:
    return 0 < _LOGARITHMIC * min(values) <= max(values)


def _plotted_values(solution: ClaimSolution) -> list[float]:
    """A crossing very near a start at 0 shows only on a logarithmic axis, which has no 0."""
    values, least = list(solution.standings), solution.value / _LOGARITHMIC
    if values[0] == 0 and solution.crossings and _is_wide([solution.value, values[-1]]):
        return [each for each in values if each >= least]
    return values


def _without_poles(figures: list[Pair], bounds: list[Pair], log: bool) -> list[Pair]:
    """A figure that runs off would leave nothing else to see. Its usual heights are those at even steps."""
    x, y = np.array(figures).T
    steps = (np.geomspace if log else np.linspace)(x[0], x[-1], _EVEN_STEPS)
    usual = [*np.percentile(np.interp(steps, x, y), [10, 90]), *(height for _, height in bounds)]
    low, high = min(usual), max(usual)
    reach = _PAST_USUAL * (high - low) or math.inf
    return [(at, height if low - reach <= height <= high + reach else math.nan) for at, height in figures]


def _axis_unit(solution: ClaimSolution) -> tuple[object, float]:
    """The unit that the claim's sides are drawn in, and the factor to it."""
    claim = solution.claim
    if claim.figure in (*RISKS, "TUR"):
        return ("%", 100.0) if claim.figure in RISKS else ("", 1.0)
    unit = for_people(solution.evaluation).results[claim.position].figures.unit.for_people
    return unit, convert(1.0, claim.output.unit, unit)


def _chart(solution: ClaimSolution) -> list[Block]:
    claim, (unit, scale) = solution.claim, _axis_unit(solution)
    standings = {x: solution.standings[x] for x in _plotted_values(solution)}
    figures = [(x, scale * each.figure) for x, each in standings.items() if math.isfinite(each.figure)]
    bounds = [(x, scale * each.bound) for x, each in standings.items()]
    if len(figures) < 2:
        return []
    heights, at_solution = [y for _, y in (*figures, *bounds)], scale * solution.standings[solution.value].bound
    log, log_y = _is_wide(list(standings)), _is_wide(heights) and min(heights) > at_solution / 10**_MOST_DECADES
    gaps = [(x, math.nan) for x in solution.gaps if figures[0][0] < x < figures[-1][0]]
    figures = sorted([*(figures if log_y else _without_poles(figures, bounds, log)), *gaps])
    crossings = [(x, scale * solution.standings[x].bound) for x, _ in solution.crossings if x in standings]
    series = [Series(bound_text(claim), bounds, "line"), Series(figure_name(claim), figures, "line")]
    series += [Series("crossing", crossings, "dots")] if crossings else []
    x_label = labelled(key_name(solution.range.key), _unit_text(solution))
    return [PlaneChart(x_label, labelled(figure_name(claim), unit), series, log, log_y)]


def _unit_text(solution: ClaimSolution) -> str:
    return f"{solution.unit.symbol}{solution.range.base}".strip()


def _data(solution: ClaimSolution) -> Data:
    def number(value: float) -> float:
        return int(value) if solution.is_whole else value

    standing, crossings = solution.standings[solution.value], solution.crossings
    found = {
        "name": str(solution.range.key),
        "value": number(solution.value),
        "unit": _unit_text(solution),
        "holds": crossings[0][1] if crossings else "throughout",
        "claim": str(claim_text(solution.claim)),
        "figure": finite(standing.figure),
        "bound": standing.bound,
    }
    return {
        "budgets": [budget_data(solution.evaluation)],
        "solution": found if solution.stretches else None,
        "crossings": [{"value": number(value), "holds": side} for value, side in crossings],
        "stretches": [[number(each.low), number(each.high)] for each in solution.stretches],
    }


def _records(solution: ClaimSolution) -> list[Record]:
    """A line for the solution, whose value is empty where there is none, and one for each stretch that holds."""
    evaluation = solution.evaluation
    shared: Record = {
        "file": evaluation.file,
        "title": evaluation.provenance.title,
        "output": solution.claim.output.name,
        "method": evaluation.method,
        "status": evaluation.status,
        "name": solution.range.key,
        "unit": _unit_text(solution),
    }
    value = solution.value if solution.stretches else None
    return [
        shared | {"kind": "solution", "estimate": value, "statement": answer_line(solution)},
        *(shared | {"kind": "stretch", "low": each.low, "high": each.high} for each in solution.stretches),
    ]


def _named_by_value(solution: ClaimSolution) -> BudgetEvaluation:
    """The formats that hold only results name each by the value at which it was found."""
    evaluation = solution.evaluation

    def named(point: str | None) -> str:
        return str(joined(", ", [point, setting_text(solution)]))

    return evaluation._replace(
        results=tuple(each._replace(point=named(each.point)) for each in evaluation.results),
        input_correlations=tuple(each._replace(point=named(each.point)) for each in evaluation.input_correlations),
    )


def solve_report(solution: ClaimSolution) -> Report:
    evaluation = solution.evaluation

    def blocks(depth: Depth) -> list[Block]:
        """The answer is where a reader looks first: at the end of a screen, and at the top of a document."""
        heading, *budget = budget_blocks(for_people(evaluation), depth, detail=False)
        answer = [Paragraph(answer_line(solution), "statement"), Paragraph(search_text(solution))]
        if depth == "screen":
            return [heading, *budget, *_chart(solution), *answer]
        return [heading, *answer, *_chart(solution), *budget]

    return Report(
        title=title_of(evaluation),
        evaluations=[_named_by_value(solution)],
        blocks=blocks,
        records=lambda: result_records([evaluation], _records(solution)),
        data=lambda: _data(solution),
        diagnostics=evaluation.diagnostics,
    )
