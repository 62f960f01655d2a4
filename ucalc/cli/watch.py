"""`ucalc eval --watch`: evaluating again at every save."""

import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NoReturn

from ucalc.cli.streams import screen_of, tell, write
from ucalc.diagnostics import BudgetError, error, listed
from ucalc.evaluation.results import BudgetEvaluation
from ucalc.report.content.document import Report
from ucalc.report.wording.movement import ResultName, StatedSize, movement_lines, stated_sizes
from ucalc.sources.watching import Watcher


def _say(sentences: Sequence[str], style: str) -> None:
    screen = screen_of(sys.stderr)
    lines = (screen.styled(line, style) for sentence in sentences for line in screen.wrapped(sentence, "", "  "))
    write("\n" + "".join(f"{line}\n" for line in lines), sys.stderr)


def _waiting(evaluations: Sequence[BudgetEvaluation], read: Sequence[Path]) -> str:
    what = listed(map(str, read), most=4) if len(evaluations) == 1 else "these budgets and the files that they read"
    return f"Watching {what}. Ctrl+C stops."


def watch(paths: Sequence[Path], evaluate: Callable[[], Report], deliver: Callable[[Report], int]) -> NoReturn:
    """Only an interrupt ends it. U is compared with that of the last valid evaluation."""
    if Path("-") in paths:
        raise error("invalid-value", "standard input cannot be watched", "save the budget as a file, and name that")
    watcher = Watcher(paths)
    known: dict[ResultName, StatedSize] = {}
    while True:
        report = evaluate()
        try:
            deliver(report)
        except BudgetError as fault:  # A viewer may hold the output open for a while.
            tell(fault.diagnostics)
        sizes = stated_sizes(report.evaluations)
        if lines := movement_lines(known, sizes, names_files=len(report.evaluations) > 1):
            _say(lines, "statement")
        known |= sizes
        read = list(dict.fromkeys(path for each in report.evaluations for path in each.provenance.read))
        _say([_waiting(report.evaluations, read)], "remark")
        changed = watcher.wait(read)
        _say([f"── {time.strftime('%H:%M:%S')}: {listed(map(str, changed), most=4) or 'a file'} changed"], "heading")
