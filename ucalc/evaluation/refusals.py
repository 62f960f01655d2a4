"""The figures and the lines of a refusal.

Each meaning is written into a copy of the file, and that copy is evaluated. So a line that a message offers does give
the figure beside it.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from ucalc.diagnostics import Allowed, BudgetError, Diagnostic, Meaning, Refusal, quoted
from ucalc.edits import Edited, edited
from ucalc.evaluation.job import Job
from ucalc.evaluation.point import evaluate_point
from ucalc.evaluation.results import OutputResult
from ucalc.methods.variance.gum import GUM
from ucalc.model.overrides import Point
from ucalc.units.levels import reference_of
from ucalc.units.unit import convert, with_unit

_FEWEST_DIGITS, _MOST_DIGITS = 5, 12
_LONGEST_LINE = 400
_MOST_TRIED = 20  # Further refusals keep their general help.
_MOST_BYTES_READ = 4_000_000  # Each refusal reads the budget and its data anew, so a large one has fewer tried.
_ROLES = ("estimate", "decision threshold", "u", "U", "upper limit", "lower limit", "CMC")


class _Reported(NamedTuple):
    number: float
    unit: str

    def text(self, digits: int) -> str:
        return with_unit(f"{float(f'{self.number:.{digits}g}') + 0.0:.{_MOST_DIGITS}g}", self.unit)


_FigureName = tuple[str, str]
"""One of the roles, and the output that it belongs to."""


class _Trial(NamedTuple):
    """What a budget gives at one point, and the number of its refusals there."""

    figures: dict[_FigureName, _Reported]
    refusals: int


class _Offer(NamedTuple):
    condition: str
    lines: dict[int, str]
    figures: dict[_FigureName, _Reported]


def _figures(result: OutputResult) -> Iterator[tuple[_FigureName, _Reported]]:
    figures, assessment = result.figures, result.assessment
    lower, upper = assessment.conformity.tolerance.limits if assessment.conformity else (None, None)
    threshold = result.detection.threshold if result.detection else None
    sizes = (figures.estimate, threshold, figures.standard_uncertainty, figures.expanded_uncertainty)
    unit = result.expected_unit or figures.unit
    for role, size in zip(_ROLES, (*sizes, upper, lower, assessment.cmc), strict=True):
        if size is not None:
            is_difference = role in ("u", "U", "CMC") and reference_of(unit)
            yield (
                (role, figures.output),
                _Reported(convert(size, figures.unit, unit), "dB" if is_difference else unit.symbol),
            )


def _trial(job: Job, point: Point) -> _Trial | None:
    """None where the budget has no result. Monte Carlo would take too long for a message, so `gum` stands in."""
    settings = replace(job.settings, validate=False, progress=None)
    job = replace(job, settings=settings, method=GUM if job.method.draws else job.method)
    try:
        outcome = evaluate_point(job, job.run(job.method), point, job.measurement(point))
    except BudgetError:
        return None
    refusals = {each for each in (*outcome.diagnostics, *job.model.warnings()) if isinstance(each, Refusal)}
    return _Trial(dict(pair for result in outcome.results for pair in _figures(result)), len(refusals))


def _trial_after(job: Job, point: Point, file: str, change: Edited) -> _Trial | None:
    try:
        model = job.model.rewritten(file, change.content)
    except BudgetError:
        return None
    if model is None:
        return None
    if any(point is own for own in job.model.points):
        point = next((each for each in model.points if each.label == point.label), point)
    return _trial(replace(job, model=model), point)


def _offer(job: Job, point: Point, meaning: Meaning, written: _Trial | None) -> _Offer | None:
    """None where the edits cannot be made, or do not settle the refusal."""
    for in_quotes in (False, True) if meaning.edits else ():
        change = edited(meaning.edits, in_quotes)
        trial = change and _trial_after(job, point, meaning.edits[0].at.text.source.name, change)
        if change and trial:
            is_settled = written is None or trial.refusals < written.refusals
            is_short = all(len(line) <= _LONGEST_LINE for line in change.lines.values())
            return _Offer(meaning.condition, change.lines, trial.figures) if is_settled and is_short else None
    return None


def _differing_figure(versions: list[dict[_FigureName, _Reported]]) -> tuple[_FigureName, int] | None:
    """The first figure in which the versions of a budget differ, and the digits that it takes to show that."""
    shared = [name for name in versions[0] if all(name in figures for figures in versions)]
    shared.sort(key=lambda name: _ROLES.index(name[0]))
    for name in shared:
        for digits in range(_FEWEST_DIGITS, _MOST_DIGITS + 1):
            if len({figures[name].text(digits) for figures in versions}) > 1:
                return name, digits
    return None


def _lines_text(lines: dict[int, str], marked: int | None) -> str:
    text = " and ".join(f"`{line}`" for line in lines.values())
    return text if marked in lines else f"{text} on line {' and '.join(map(str, lines))}"


def _with_offers(refusal: Refusal, written: _Trial | None, offers: list[_Offer]) -> Diagnostic:
    message = refusal.message
    lines = [f"{offer.condition}, write {_lines_text(offer.lines, refusal.line)}" for offer in offers]
    if offers and (found := _differing_figure([each.figures for each in (written, *offers) if each])):
        (role, output), digits = found
        subject = quoted(output) if role == "estimate" else f"the {role} of {quoted(output)}"
        texts = [offer.figures[role, output].text(digits) for offer in offers]
        lines = [f"{line} for {text}" for line, text in zip(lines, texts, strict=True)]
        if written:
            as_written = written.figures[role, output].text(digits)
            others = [
                f"{text} {offer.condition}" for offer, text in zip(offers, texts, strict=True) if text != as_written
            ]
            message += f"; {subject} is {', and '.join([f'{as_written} as written', *others])}"
    if len(offers) < max(len(refusal.meanings), 2):
        lines.append(f"in general, {refusal.help}" if offers else refusal.help)
    return replace(refusal, message=message, help="; ".join(lines))


class Refusals:
    """Gives the refusals of one job their figures."""

    def __init__(self, job: Job) -> None:
        self.job = job
        size = sum(map(len, job.model.files.opened.values()))
        self.left = min(max(_MOST_BYTES_READ // (size or 1), 1), _MOST_TRIED)
        self._written: dict[str | None, _Trial | None] = {}

    def _explained(self, refusal: Refusal, point: Point) -> Diagnostic:
        if not refusal.meanings or not self.left:
            return refusal
        self.left -= 1
        if point.label not in self._written:
            self._written[point.label] = _trial(self.job, point)
        written = self._written[point.label]
        offers = (_offer(self.job, point, meaning, written) for meaning in refusal.meanings)
        return _with_offers(refusal, written, [offer for offer in offers if offer])

    def settled(self, refusal: Refusal, point: Point) -> Diagnostic:
        """The message that the user gets: an error, or a note where the budget allows the figure as written."""
        found = self._explained(refusal, point)
        if self.job.model.allows(refusal):
            return Allowed("note", found.code, f"under `allow`, {found.message}", found.help, found.place)
        level = "warning" if self.job.settings.is_draft else found.level
        return Diagnostic(level, found.code, found.message, found.help, found.place)
