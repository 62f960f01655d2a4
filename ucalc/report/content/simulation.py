"""What `ucalc simulate` prints."""

from ucalc.report.content.data import Data
from ucalc.report.content.document import Column, Line, Paragraph, Report, Table, text_cells
from ucalc.report.content.records import ends_record, records
from ucalc.report.content.study import study_report
from ucalc.report.wording import numbers
from ucalc.report.wording.names import label
from ucalc.report.wording.numbers import Cell
from ucalc.report.wording.phrases import phrase, symbol
from ucalc.report.wording.stated import for_people
from ucalc.report.wording.studies import covers_less, score_remark, simulation_text
from ucalc.studies.simulate import Score, Simulation
from ucalc.units.unit import Unit

_COLUMNS = [
    Column("Point", "text"),
    Column("Output", "text"),
    Column("Method", "text"),
    Column("Claims"),
    Column("Covers"),
    Column("Low"),
    Column("High"),
    Column(phrase("Mean $U$")),
    Column("Remark", "prose"),
]
_KEYS = ("point", "output", "method", "claimed", "fraction", "low", "high", "mean_expanded", "unit", "failed", "reason")


def _score_line(score: Score, with_output: bool, shown: Unit) -> Line:
    low, high = score.fraction_interval or (None, None)
    cells = [
        *text_cells(score.point and label(score.point), symbol(score.output) if with_output else None, score.method),
        *(numbers.percentage(each, 2) for each in (score.claimed, score.fraction, low, high)),
        numbers.amount(score.mean_expanded, score.unit, shown),
        Cell(score_remark(score)),
    ]
    return Line(cells, "bad" if covers_less(score) else "")


def _score_table(scores: list[Score]) -> Table:
    """The methods of one result share the prefix that suits the first U among them."""
    first_u = {(score.point, score.output): score.mean_expanded for score in reversed(scores) if score.mean_expanded}
    with_output = len({score.output for score in scores}) > 1
    lines = [
        _score_line(score, with_output, numbers.readable_unit(first_u.get((score.point, score.output)), score.unit))
        for score in scores
    ]
    return Table(_COLUMNS, lines).trimmed()


def _as_expected(simulation: Simulation) -> list[Score]:
    """The scores, to be shown in the units that the author expects."""
    results = (result for each in simulation.evaluations for result in for_people(each).results)
    units = {result.figures.output: result.figures.unit for result in results}
    return [score._replace(unit=units.get(score.output, score.unit)) for score in simulation.scores]


def simulation_report(simulation: Simulation) -> Report:
    entries: list[Data] = [score._asdict() | {"unit": score.unit.symbol} for score in simulation.scores]
    return study_report(
        simulation.evaluations,
        aside=f"{simulation.runs} runs, seed {simulation.seed}",
        body=[_score_table(_as_expected(simulation)), Paragraph(simulation_text(simulation))],
        records=lambda: records(_KEYS, (entry | ends_record(entry["fraction_interval"]) for entry in entries)),
        data={"runs": simulation.runs, "seed": simulation.seed, "coverage": entries},
    )
