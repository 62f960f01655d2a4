"""Standard output and error: their abilities, messages, the progress bar and the exit status."""

import errno
import functools
import os
import shutil
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, ParamSpec, TextIO

import typer

from ucalc.diagnostics import BudgetError, Diagnostic, error
from ucalc.report.formats.terminal.messages import annotation, message_text
from ucalc.report.formats.terminal.screen import Screen

P = ParamSpec("P")
_PATIENCE = 0.5
_NEEDED = "µδ±─█▏∞"


def is_terminal(stream: TextIO | None) -> bool:
    return stream is not None and stream.isatty()


def screen_of(stream: TextIO | None) -> Screen:
    narrow: str | None = getattr(stream, "encoding", None) or "ascii"
    try:
        _NEEDED.encode(str(narrow))
        narrow = None
    except LookupError:
        narrow = "ascii"
    except UnicodeError:
        pass
    colour = False
    if is_terminal(stream):
        from rich.console import Console

        console = Console(file=stream)
        colour = console.color_system not in (None, "windows") and not console.no_color
    return Screen(max(shutil.get_terminal_size().columns, 40), narrow, colour)


def unwritable(stream: TextIO, fault: OSError) -> BudgetError:
    """The error for a stream that has failed. It is shut, so that what it still holds fails no second time."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
    return error(
        "output", f"the result cannot be written: {fault.strerror}", "check its destination, and make room for it"
    )


def write(content: str | bytes, stream: TextIO | None = None) -> None:
    """Write to a stream. A reader that has gone away, as `head` does, is no error."""
    stream = stream or sys.stdout
    try:
        if isinstance(content, bytes):
            stream.flush()
            view = memoryview(content)
            while view:
                view = view[stream.buffer.write(view) :]
        else:
            stream.write(content)
        stream.flush()
    except AttributeError:  # The stream was closed before the start.
        return
    except OSError as fault:
        refusal = unwritable(stream, fault)
        if not isinstance(fault, BrokenPipeError) and fault.errno != errno.EINVAL and stream is not sys.stderr:
            raise refusal from None


def under_actions() -> bool:
    return os.environ.get("GITHUB_ACTIONS") == "true"


def _in_workspace(diagnostic: Diagnostic) -> Diagnostic:
    """GitHub finds the file of an annotation from the top of the workspace, wherever the step runs."""
    workspace, at = os.environ.get("GITHUB_WORKSPACE"), diagnostic.place
    if not workspace or at is None or not os.path.lexists(at.file):
        return diagnostic
    file = Path(os.path.realpath(Path(at.file).parent), Path(at.file).name)
    top = os.path.realpath(workspace)
    return (
        replace(diagnostic, place=at._replace(file=str(file.relative_to(top))))
        if file.is_relative_to(top)
        else diagnostic
    )


def tell(diagnostics: Iterable[Diagnostic]) -> None:
    screen = screen_of(sys.stderr)
    texts = [
        message_text(each, screen) + (annotation(_in_workspace(each)) if under_actions() else "")
        for each in diagnostics
    ]
    if texts:
        space_above = "\n" if is_terminal(sys.stderr) else ""
        write(space_above + "\n".join(texts), sys.stderr)


def command(run: Callable[P, int]) -> Callable[P, None]:
    """Turn what a command returns or raises into messages and an exit status."""

    @functools.wraps(run)
    def wrapped(*args: P.args, **kwargs: P.kwargs) -> None:
        try:
            status = run(*args, **kwargs)
        except BudgetError as fault:
            tell(fault.diagnostics)
            status = 2
        except KeyboardInterrupt:
            write("interrupted\n", sys.stderr)
            status = 130
        raise typer.Exit(status)

    return wrapped


@contextmanager
def progress(label: str) -> Iterator[Callable[[int, int | None], None] | None]:
    """A bar on a terminal, which appears only once the work has taken a while."""
    if not is_terminal(sys.stderr):
        yield None
        return
    bar: Any = None
    due = time.monotonic() + _PATIENCE

    def advance(done: int, total: int | None) -> None:
        nonlocal bar, due
        if time.monotonic() < due:
            return
        due = time.monotonic() + 0.1
        if bar is None:
            from rich.console import Console
            from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

            columns = (BarColumn(), MofNCompleteColumn(), label, TimeElapsedColumn())
            bar = Progress(*columns, console=Console(stderr=True), transient=True, auto_refresh=False)
            bar.add_task(label, total=total)
            bar.start()
        bar.update(bar.task_ids[0], completed=done, total=total, refresh=True)

    try:
        yield advance
    finally:
        if bar is not None:
            bar.stop()
