"""Delivering a report: its format, where it goes, its messages and the exit status."""

import codecs
import re
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from ucalc.cli.replacing import refuse_replacing
from ucalc.cli.saving import is_plain_file, open_descriptor, refuse_inputs, save
from ucalc.cli.streams import is_terminal, progress, screen_of, tell, under_actions, write
from ucalc.diagnostics import BudgetError, Diagnostic, counted, error, listed, note, quoted
from ucalc.evaluation.batch import STANDARD_INPUT, BudgetSource, open_model, run_batch, sources_at
from ucalc.evaluation.guard import guarded
from ucalc.evaluation.job import Job, make_job
from ucalc.evaluation.results import BudgetEvaluation, invalid_evaluation, worst_status
from ucalc.evaluation.settings import Settings
from ucalc.report.content.budget import evaluation_report
from ucalc.report.content.document import Report
from ucalc.report.formats.registry import FORMATS, glyph_warnings, render
from ucalc.report.formats.terminal.screen import Screen
from ucalc.schema.fields import keyword
from ucalc.sources.encodings import decode
from ucalc.sources.files import LARGEST_BUDGET, Files, too_large
from ucalc.text import Place, loose_text

STATUSES = {"ok": 0, "failed": 1, "invalid": 2}
_ALIASES = {"md": "markdown", "tex": "latex", "text": "table", "excel": "xlsx"}
_ENDINGS = {name: each.endings for name, each in FORMATS.items()}


def source_at(path: Path) -> BudgetSource:
    if str(path) != "-":
        return BudgetSource(path)
    data = sys.stdin.buffer.read(LARGEST_BUDGET + 1) if sys.stdin else b""
    if len(data) > LARGEST_BUDGET:
        raise too_large(STANDARD_INPUT, LARGEST_BUDGET, Place(STANDARD_INPUT))
    return BudgetSource(Path(STANDARD_INPUT), data)


def named_sources(paths: Sequence[Path], with_certificates: bool = False) -> list[BudgetSource]:
    by_path = ([source_at(path)] if str(path) == "-" else sources_at(path, with_certificates) for path in paths)
    return [each for sources in by_path for each in sources]


def is_batch(paths: Sequence[Path], sources: Sequence[BudgetSource]) -> bool:
    """A folder always is."""
    return len(sources) > 1 or (sources[0].data is None and sources[0].path != paths[0])


def run_all(
    sources: list[BudgetSource], work: Callable[[Job], BudgetEvaluation], settings: Settings
) -> list[BudgetEvaluation]:
    if len(sources) == 1:
        with progress("trials") as advance:
            return list(run_batch(sources, work, replace(settings, progress=advance)))
    evaluations = []
    with progress("budgets") as advance:
        for evaluation in run_batch(sources, work, settings):
            evaluations.append(evaluation)
            if advance:
                advance(len(evaluations), len(sources))
    return evaluations


def status_of(evaluations: Sequence[BudgetEvaluation]) -> int:
    return STATUSES[worst_status(evaluations)]


def status_under(method_flags: list[str] | None, evaluations: Sequence[BudgetEvaluation]) -> int:
    """With `--method all`, a method that cannot run is one more line of the result, and no fault of the call."""
    ran = [each for each in evaluations if each.status != "invalid"]
    asks_for_all = "all" in map(str.lower, method_flags or ())
    return status_of(ran if ran and asks_for_all else evaluations)


def text_of(source: BudgetSource) -> str:
    """Empty for what cannot be read."""
    try:
        return decode(Files().read(source.path, LARGEST_BUDGET) if source.data is None else source.data, "").content
    except BudgetError:
        return ""


def protect(path: Path, evaluations: Sequence[BudgetEvaluation]) -> None:
    """Refuse to write over a file that was read, or that an invalid budget names and so did not get to read."""
    if not path.is_file():
        return
    refuse_inputs(path, (file for each in evaluations for file in each.provenance.read))
    mention = re.compile(rf"(?<![\w.-]){re.escape(path.name)}(?![\w-])")
    for file in (file for each in evaluations if each.status == "invalid" for file in each.provenance.read):
        if mention.search(text_of(BudgetSource(file))):
            raise error(
                "output",
                f"{quoted(path)} may be an input of {quoted(file)}, and is not written over",
                "choose another name",
            )


def _unvalidated_note(evaluation: BudgetEvaluation) -> Diagnostic | None:
    """A report that goes to a file must not reach an assessor with this verdict unseen."""
    checked = [(each.figures.output, each.assessment.validation) for each in evaluation.results]
    failed = [output for output, validation in checked if validation and not validation.validated]
    if not failed:
        return None
    message = f"Monte Carlo does not validate {counted(len(failed), 'result')} of {listed(dict.fromkeys(failed))}"
    advice = (
        "the test is strict: read in the report how many trials the interval contains, or use `--method monte-carlo`"
    )
    return note("not-validated", message, advice, Place(evaluation.file))


class Destination:
    """The format and the place of a command's result, checked before any work is done."""

    def __init__(
        self,
        name: str | None,
        path: Path | None,
        force: bool = False,
        formats: Mapping[str, tuple[str, ...]] = _ENDINGS,
    ) -> None:
        """`formats` are those that the command has, with their endings."""
        self.path = None if path is None or str(path) == "-" else path
        self.force = force
        self._has_written = False  # A watch writes its own file again and again.
        by_ending = [key for key, each in formats.items() if self.path and self.path.suffix.lower() in each]
        if name is None and self.path and not by_ending and open_descriptor(self.path) is None:
            endings = listed((each[0] for each in formats.values()), "or", 12)
            raise error(
                "output",
                f"the ending of {quoted(self.path)} names no format",
                f"add `--format`, or end it in {endings}",
            )
        if name is not None:
            self.format = keyword(
                loose_text(name, "--format"), formats, _ALIASES | ({"xml": "dcc"} if "dcc" in formats else {})
            )
        else:
            self.format = by_ending[0] if by_ending else "table"
        if self.format in FORMATS and FORMATS[self.format].binary and self.path is None and is_terminal(sys.stdout):
            raise error("output", f"a terminal cannot show {self.format}", f"add `--output report.{self.format}`")

    def takes(self, report: Report) -> bool:
        """A document that only says why there is no result must not replace one that has results."""
        tells_failure = ("json", "junit") if self.path else ("json", "junit", "table", "markdown", "csv")
        return self.format in tells_failure or any(each.status != "invalid" for each in report.evaluations)

    def _deliver(self, report: Report, doubts: list[Diagnostic], own: Callable[[], str] | None) -> None:
        if not self.takes(report):
            return
        report = report._replace(blocks=cache(report.blocks))  # The search for missing glyphs needs them too.
        screen = Screen() if self.path else screen_of(sys.stdout)
        content = guarded(report.evaluations[0].file, own or (lambda: render(report, self.format, screen)))
        if own is None:
            doubts += guarded(report.evaluations[0].file, lambda: glyph_warnings(report, self.format))
        if isinstance(content, str) and (self.path or self.format != "table"):
            content = content.encode(errors="backslashreplace")
        elif isinstance(content, str) and under_actions():
            content = re.sub(r"(?m)^(\s*):(?=:)", r"\1: ", content)  # A title must not pass for a workflow command.
        if self.path is None:
            write(content)
            return
        protect(self.path, report.evaluations)
        doubts += filter(None, map(_unvalidated_note, report.evaluations))
        assert isinstance(content, bytes)
        # Excel takes a CSV file for UTF-8 only if it says so.
        if self.format == "csv" and is_plain_file(self.path):
            content = codecs.BOM_UTF8 + content
        if is_plain_file(self.path) and not (self.force or self._has_written):
            refuse_replacing(self.path, content)
        save(self.path, content)
        self._has_written = True

    def deliver(self, report: Report, status: int | None = None, own: Callable[[], str] | None = None) -> int:
        """`own` gives the content in a format that only this command has."""
        doubts: list[Diagnostic] = []
        try:
            self._deliver(report, doubts, own)
        finally:
            tell([*report.diagnostics, *doubts])
        return status_of(report.evaluations) if status is None else status


def study(path: Path, settings: Settings, work: Callable[[Job], Report], **keys: Any) -> Report:
    """The report of a study on one file. For an invalid file, the study's own JSON has only the empty `keys`."""
    source = source_at(path)
    files = Files(source.path, settings.root)
    try:
        return guarded(str(source.path), lambda: work(make_job(open_model(source, files, settings), settings)))
    except BudgetError as fault:
        invalid = invalid_evaluation(str(source.path), fault).having_read([source.path, *files.opened])
        report = evaluation_report([invalid])
        return report._replace(data=lambda: report.data() | keys)
