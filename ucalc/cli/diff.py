"""`ucalc diff`."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from ucalc.cli import options as o
from ucalc.cli.streams import progress
from ucalc.diagnostics import error
from ucalc.text import loose_text


def run(
    paths: Annotated[
        list[Path],
        typer.Argument(
            metavar="FILE [NEW]", readable=False, help="One budget; or two, of which either may be a saved JSON result."
        ),
    ],
    methods: o.Methods = None,
    rev: Annotated[
        str | None, typer.Option("--rev", metavar="REV", help="Compare a budget or a folder with a git revision.")
    ] = None,
    fail_over: Annotated[
        str | None,
        typer.Option(
            "--fail-over",
            metavar="PART",
            help="Exit with 1 if U or the estimate moves by more than this percentage of the first U.",
        ),
    ] = None,
    format: o.Format = None,
    output: o.Output = None,
    force: o.Force = False,
    set: o.Set = None,
    k: o.K = None,
    probability: o.Probability = None,
    trials: o.Trials = None,
    seed: o.Seed = None,
    jobs: o.Jobs = None,
    root: o.Root = None,
) -> int:
    """Compare methods, budgets or revisions side by side.

    \b
    Example:
      ucalc diff budget.yaml -m gum -m grabe
      ucalc diff result.json budget.yaml
      ucalc diff budgets --rev main --fail-over '5 %'
    """
    from ucalc.cli.output import Destination, source_at, status_under
    from ucalc.evaluation.settings import read_methods, read_settings
    from ucalc.report.content.diff import diff_report, folder_diff_report
    from ucalc.studies.diff import compare, read_part
    from ucalc.studies.revisions import revision_sides
    from ucalc.studies.sides import file_sides, method_sides

    destination, names = Destination(format, output, force), read_methods(methods)
    part = None if fail_over is None else read_part(loose_text(fail_over, "--fail-over"))
    by_method = len(names) > 1
    kinds_asked = [by_method, len(paths) == 2, rev is not None]
    if len(paths) > 2 or kinds_asked.count(True) != 1:
        advice = "give one file with `-m A -m B` or `-m all`, a file or a folder with `--rev`, or two files"
        raise error("invalid-value", "`diff` needs exactly one kind of thing to compare", advice)
    method = names[0] if len(names) == 1 else None
    settings = read_settings(method, set, k=k, probability=probability, trials=trials, seed=seed, jobs=jobs, root=root)
    sources = [source_at(path) for path in paths]
    with progress("trials") as advance:
        settings = replace(settings, progress=advance)
        if by_method:
            sides = method_sides(sources[0], names, settings)
        elif rev is None:
            sides = file_sides(sources[0], sources[1], settings)
        else:
            pairs = revision_sides(sources[0], loose_text(rev, "--rev"), settings)
            if os.path.isdir(paths[0]):  # noqa: PTH112 (never raises, whatever the name)
                return destination.deliver(folder_diff_report([compare(each, False, part) for each in pairs]))
            sides = pairs[0]
    diff = compare(sides, by_method, part)
    return destination.deliver(diff_report(diff), status_under(methods, diff.sides))
