"""`ucalc explain`."""

import sys
from typing import Annotated

import typer

from ucalc.cli import options as o
from ucalc.cli.streams import screen_of, write
from ucalc.diagnostics import NOTE_CODES, WARNING_CODES, error, quoted, suggestion
from ucalc.report.wording.explanations import EXPLANATIONS


def run(
    code: Annotated[
        str | None,
        typer.Argument(
            metavar="[CODE]",
            autocompletion=o.completer(lambda: list(EXPLANATIONS)),
            help="Without one, all are listed.",
        ),
    ] = None,
) -> int:
    """Explain a message in detail.

    \b
    Example:
      ucalc explain nonlinear
    """
    screen = screen_of(sys.stdout)
    if code is None:
        write("".join(f"{name:20}{each.levels}\n" for name, each in EXPLANATIONS.items()))
        return 0
    name = code.lower().rpartition("[")[2].strip("]: ")
    if name not in EXPLANATIONS:
        advice = suggestion(name, EXPLANATIONS, "`ucalc explain` lists them")
        raise error("unknown-name", f"{quoted(code)} is not the code of a message", advice)
    levels, text, example = EXPLANATIONS[name]
    lines = [f"{name} ({levels})", "", *screen.wrapped(text)]
    if example:
        lines += ["", "This budget raises it:", "", *(f"    {screen.text(line)}" for line in example.splitlines())]
    if name in WARNING_CODES + NOTE_CODES:
        effect = "silences a warning or a note, but no error"
        if "refusal" in levels:
            effect = f"gives a refused figure as it is written, with a note. It {effect}"
        lines += ["", *screen.wrapped(f"`allow: [{name}]` in a budget {effect}.")]
    write("\n".join(lines) + "\n")
    return 0
