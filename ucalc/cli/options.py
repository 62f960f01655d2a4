"""The flags that several commands share. Values are read by the same rules as those in a file."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer


def completer(choices: Callable[[], list[str]]) -> Callable[[str], list[str]]:
    def complete(incomplete: str) -> list[str]:
        return [choice for choice in choices() if choice.startswith(incomplete)]

    return complete


def _methods() -> list[str]:
    from ucalc.methods.registry import METHODS

    return list(METHODS)


def _formats() -> list[str]:
    from ucalc.report.formats.registry import FORMATS

    return list(FORMATS)


_FORMATS = "table, json, csv, markdown, latex, html, pdf, xlsx, junit or dsi."

Paths = Annotated[
    list[Path],
    typer.Argument(metavar="PATH...", readable=False, help="Budget files, folders, or - for standard input."),
]
File = Annotated[Path, typer.Argument(metavar="FILE", readable=False, help="A budget file.")]
Method = Annotated[
    str | None,
    typer.Option("--method", "-m", metavar="METHOD", autocompletion=completer(_methods), help="See `ucalc methods`."),
]
Methods = Annotated[
    list[str] | None,
    typer.Option(
        "--method",
        "-m",
        metavar="METHOD",
        autocompletion=completer(_methods),
        help="May be repeated; `all` is every method.",
    ),
]
Format = Annotated[
    str | None, typer.Option("--format", "-f", metavar="FORMAT", autocompletion=completer(_formats), help=_FORMATS)
]
Output = Annotated[
    Path | None,
    typer.Option(
        "--output", "-o", metavar="FILE", readable=False, help="Write to a file. Its ending picks the format."
    ),
]
Set = Annotated[
    list[str] | None,
    typer.Option(
        "--set", metavar="NAME=VALUE", help="Override a value or a stated uncertainty: 'V_S=10 V', 'V_S.expanded=2 mV'."
    ),
]
Points = Annotated[
    str | None, typer.Option("--points", metavar="FILE", help="A table of points, in place of the budget's own.")
]
Data = Annotated[
    list[str] | None,
    typer.Option("--data", metavar="[OLD=]NEW", help="A data file in place of the budget's only one, or of OLD."),
]
K = Annotated[str | None, typer.Option("--k", "-k", metavar="NUMBER", help="A fixed coverage factor.")]
Probability = Annotated[
    str | None, typer.Option("--probability", metavar="P", help="The coverage probability: 0.95 or 95%.")
]
Trials = Annotated[str | None, typer.Option("--trials", metavar="N", help="Monte Carlo trials: a number or auto.")]
Seed = Annotated[str | None, typer.Option("--seed", metavar="N", help="The seed of the random numbers.")]
Strict = Annotated[bool, typer.Option("--strict", help="Treat warnings as failures, with exit status 1.")]
Jobs = Annotated[
    int | None,
    typer.Option(
        "--jobs",
        "-j",
        metavar="N",
        min=1,
        max=1024,
        help="Processes or threads. The default is one for each processor core.",
    ),
]
Root = Annotated[
    Path | None,
    typer.Option(
        "--root",
        metavar="DIR",
        readable=False,
        help="The folder under which budgets may read files. The default is UCALC_ROOT, or else the git work tree.",
    ),
]
Force = Annotated[
    bool, typer.Option("--force", help="Let --output replace a certificate, or a file of data that is not ucalc's.")
]
