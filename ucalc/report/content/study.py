"""The frame around what a study of one budget prints."""

from collections.abc import Callable

from ucalc.evaluation.results import BudgetEvaluation
from ucalc.report.content.data import Data, budget_data
from ucalc.report.content.document import (
    Block,
    Depth,
    Report,
    Table,
)
from ucalc.report.content.frame import message_blocks, opening_blocks, title_of
from ucalc.report.content.inputs import constant_blocks


def study_report(
    evaluations: list[BudgetEvaluation], aside: str, body: list[Block], records: Callable[[], Table], data: Data
) -> Report:
    first = next((each for each in evaluations if each.results), evaluations[0])
    messages = list(dict.fromkeys(message for each in evaluations for message in each.diagnostics))

    def blocks(depth: Depth) -> list[Block]:
        opening = opening_blocks(first, depth, aside)
        constants = constant_blocks(first) if depth == "full" else []
        return opening + constants + body + message_blocks(messages, depth, evaluations)

    return Report(
        title=title_of(first),
        evaluations=evaluations,
        blocks=blocks,
        records=records,
        data=lambda: {"budgets": [budget_data(each) for each in evaluations], **data},
        diagnostics=messages,
    )
