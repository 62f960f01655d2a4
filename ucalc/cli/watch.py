"""`ucalc eval --watch`: evaluating again at every save."""

import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NoReturn

from ucalc.cli.output import Destination
from ucalc.cli.streams import screen_of, tell, write
from ucalc.diagnostics import BudgetError, error, listed, quoted
from ucalc.evaluation.results import BudgetEvaluation
from ucalc.report.content.document import Report
from ucalc.report.wording.movement import Glance, ResultName, glances_of, movement_lines
from ucalc.sources.watching import Watcher


def _say(sentences: Sequence[str], style: str) -> None:
    screen = screen_of(sys.stderr)
    lines = (screen.styled(line, style) for sentence in sentences for line in screen.wrapped(sentence, "", "  "))
    write("\n" + "".join(f"{line}\n" for line in lines), sys.stderr)


def _waiting(evaluations: Sequence[BudgetEvaluation], read: Sequence[Path]) -> str:
    what = listed(map(str, read), most=4) if len(evaluations) == 1 else "these budgets and the files that they read"
    return f"Watching {what}. Ctrl+C stops."


def _delivered(report: Report, destination: Destination) -> list[str]:
    """What is to be said of the output file."""
    try:
        destination.deliver(report)
        is_written = destination.takes(report)
    except BudgetError as fault:  # A viewer may hold the file open for a while.
        tell(fault.diagnostics)
        is_written = False
    if destination.path is None:
        return []
    return [f"{quoted(destination.path)} {'is written' if is_written else 'is NOT written, and may be out of date'}."]


def watch(paths: Sequence[Path], evaluate: Callable[[], Report], destination: Destination) -> NoReturn:
    """Only an interrupt ends it. Each budget is compared with its last valid evaluation."""
    if Path("-") in paths:
        raise error("invalid-value", "standard input cannot be watched", "save the budget as a file, and name that")
    watcher = Watcher(paths)
    known: dict[ResultName, Glance] = {}
    while True:
        report = evaluate()
        of_output = _delivered(report, destination)
        invalid = {each.file for each in report.evaluations if each.status == "invalid"}
        kept = {name: glance for name, glance in known.items() if name.file in invalid}
        before = {name: glance for name, glance in known.items() if name.file not in invalid}
        now = glances_of(report.evaluations)
        if now and (known or destination.path):  # At first, a table on the screen says it all.
            _say(movement_lines(before, now, names_files=len(report.evaluations) > 1), "statement")
        known = kept | now
        read = list(dict.fromkeys(path for each in report.evaluations for path in each.provenance.read))
        _say([*of_output, _waiting(report.evaluations, read)], "remark")
        changed = watcher.wait(read)
        _say([f"── {time.strftime('%H:%M:%S')}: {listed(map(str, changed), most=4) or 'a file'} changed"], "heading")
