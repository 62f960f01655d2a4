"""The figures and the lines of a refusal.

Each meaning is written into a copy of the file, and that copy is evaluated. So a line that a message offers does give
the figure beside it.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from ucalc.diagnostics import Allowed, BudgetError, Diagnostic, Meaning, Refusal, quoted
from ucalc.edits import Edit, changed_lines, edited
from ucalc.evaluation.job import Job
from ucalc.evaluation.point import evaluate_point
from ucalc.evaluation.results import OutputResult
from ucalc.methods.variance.gum import GUM
from ucalc.model.overrides import Point
from ucalc.units.levels import reference_of
from ucalc.units.unit import convert, with_unit

_FEWEST_DIGITS, _MOST_DIGITS = 5, 12
_LONGEST_OFFER = 600  # In characters.
# Each trial reads and compiles the budget anew, so a large one has fewer. Further refusals keep their general help.
_FEWEST_TRIALS, _MOST_TRIALS = 3, 60
_MOST_BYTES_READ, _BYTES_A_STEP = 4_000_000, 200  # A step of the program takes as long as so many bytes of data.
_MOST_ROUNDS = 3  # Of further edits for one meaning, where each brings the next refusal to light.
_ROLES = ("estimate", "decision threshold", "u", "U", "upper limit", "lower limit", "CMC")


class _Reported(NamedTuple):
    number: float
    unit: str

    def text(self, digits: int) -> str:
        return with_unit(f"{float(f'{self.number:.{digits}g}') + 0.0:.{_MOST_DIGITS}g}", self.unit)


_FigureName = tuple[str, str]
"""One of the roles, and the output that it belongs to."""


class _Trial(NamedTuple):
    """What a budget gives at one point, and its refusals there."""

    figures: dict[_FigureName, _Reported]
    refusals: list[Refusal]


class _Offer(NamedTuple):
    condition: str
    file: str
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
    refusals = [each for each in (*outcome.diagnostics, *job.model.warnings()) if isinstance(each, Refusal)]
    return _Trial(dict(pair for result in outcome.results for pair in _figures(result)), list(dict.fromkeys(refusals)))


def _like_edits(trial: _Trial | None, refusal: Refusal, condition: str) -> list[Sequence[Edit]]:
    """Those of one meaning, for each refusal of a trial that has it on the same line."""
    alike = (
        each for each in (trial.refusals if trial else ()) if (each.file, each.line) == (refusal.file, refusal.line)
    )
    return [
        meaning.edits for each in alike for meaning in each.meanings if meaning.condition == condition and meaning.edits
    ]


def _differing_figure(versions: list[dict[_FigureName, _Reported]]) -> tuple[_FigureName, int] | None:
    """The first figure in which the versions of a budget differ, and the digits that it takes to show that."""
    shared = [name for name in versions[0] if all(name in figures for figures in versions)]
    shared.sort(key=lambda name: _ROLES.index(name[0]))
    for name in shared:
        for digits in range(_FEWEST_DIGITS, _MOST_DIGITS + 1):
            if len({figures[name].text(digits) for figures in versions}) > 1:
                return name, digits
    return None


def _lines_text(offer: _Offer, refusal: Refusal) -> str:
    text = " and ".join(f"`{line}`" for line in offer.lines.values())
    where = f"on line {' and '.join(map(str, offer.lines))}"
    if refusal.code == "data-file":
        return f"{text} {where} of {Path(offer.file).name}"
    return text if refusal.line in offer.lines else f"{text} {where}"


def _with_offers(refusal: Refusal, written: _Trial | None, offers: list[_Offer]) -> Diagnostic:
    message = refusal.message
    lines = [f"{offer.condition}, write {_lines_text(offer, refusal)}" for offer in offers]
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
    if len(offers) < 2:
        lines.append(f"in general, {refusal.help}" if offers else refusal.help)
    return replace(refusal, message=message, help="; ".join(lines))


class Refusals:
    """Gives the refusals of one job their figures."""

    def __init__(self, job: Job) -> None:
        self.job = job
        size = sum(map(len, job.model.files.opened.values())) + _BYTES_A_STEP * len(job.model.chain.compiler.spans)
        self.trials_left = min(max(_MOST_BYTES_READ // size, _FEWEST_TRIALS), _MOST_TRIALS)
        self._trials: dict[tuple[str | None, str | None], _Trial | None] = {}

    def _trial_of(self, point: Point, file: str, content: str) -> _Trial | None:
        """Of the budget with other content for one of its files."""
        job, key = self.job, (point.label, content)
        if key not in self._trials and self.trials_left:
            self.trials_left -= 1
            self._trials[key] = None
            with suppress(BudgetError):
                if model := job.model.rewritten(file, content):
                    if any(point is own for own in job.model.points):
                        point = next((each for each in model.points if each.label == point.label), point)
                    self._trials[key] = _trial(replace(job, model=model), point)
        return self._trials.get(key)

    def _after(self, point: Point, groups: list[Sequence[Edit]]) -> tuple[str, _Trial] | None:
        """The content of a file after all groups of edits, or after the first if they overlap, and what it gives."""
        together = list(chain.from_iterable(groups))
        edits = together if together and edited(together) else next(iter(groups), ())
        for in_quotes in (False, True) if edits else ():
            content = edited(edits, in_quotes)
            if content and (trial := self._trial_of(point, edits[0].at.text.source.name, content)):
                return content, trial
        return None

    def _offer(self, point: Point, refusal: Refusal, meaning: Meaning, written: _Trial | None) -> _Offer | None:
        """None where the edits cannot be made, or do not settle the refusal.

        Like refusals on its line get the same meaning, as both temperatures of `p*t_2/t_1` must.
        """
        found = meaning.edits and self._after(point, [meaning.edits, *_like_edits(written, refusal, meaning.condition)])
        if not found:
            return None
        for _ in range(_MOST_ROUNDS):
            found = self._after(point, _like_edits(found[1], refusal, meaning.condition)) or found
        content, trial = found
        source = meaning.edits[0].at.text.source
        lines = changed_lines(source.content, content)
        is_settled = written is None or len(trial.refusals) < len(written.refusals)
        is_short = 0 < sum(map(len, lines.values())) <= _LONGEST_OFFER
        return _Offer(meaning.condition, source.name, lines, trial.figures) if is_settled and is_short else None

    def _explained(self, refusal: Refusal, point: Point) -> Diagnostic:
        if not refusal.meanings or not self.trials_left:
            return refusal
        if (point.label, None) not in self._trials:
            self._trials[point.label, None] = _trial(self.job, point)
        written, distinct = self._trials[point.label, None], dict[object, _Offer]()
        for meaning in refusal.meanings:
            if offer := self._offer(point, refusal, meaning, written):
                distinct.setdefault(tuple(offer.lines.items()), offer)
        return _with_offers(refusal, written, list(distinct.values()))

    def settled(self, refusal: Refusal, point: Point) -> Diagnostic:
        """The message that the user gets: an error, or a note where the budget allows the figure as written."""
        found = self._explained(refusal, point)
        if self.job.model.allows(refusal):
            return Allowed("note", found.code, f"under `allow`, {found.message}", found.help, found.place)
        level = "warning" if self.job.settings.is_draft else found.level
        return Diagnostic(level, found.code, found.message, found.help, found.place)
