"""`ucalc eval`."""

from typing import Annotated

import typer

from ucalc.cli import options as o
from ucalc.text import loose_text


def run(
    paths: o.Paths,
    method: o.Method = None,
    format: o.Format = None,
    output: o.Output = None,
    force: o.Force = False,
    set: o.Set = None,
    points: o.Points = None,
    data: o.Data = None,
    k: o.K = None,
    probability: o.Probability = None,
    trials: o.Trials = None,
    seed: o.Seed = None,
    validate: Annotated[bool, typer.Option("--validate", help="Check the interval against Monte Carlo.")] = False,
    sort: Annotated[
        str, typer.Option("--sort", metavar="ORDER", help="Order of the rows: file, share, contribution or name.")
    ] = "file",
    detail: Annotated[bool, typer.Option("--detail", help="Print the budget of every file, point and output.")] = False,
    watch: Annotated[
        bool, typer.Option("--watch", help="Evaluate again whenever a file is saved, and show how U moved.")
    ] = False,
    strict: o.Strict = False,
    jobs: o.Jobs = None,
    root: o.Root = None,
) -> int:
    """Evaluate budgets, and print the table and the statement.

    \b
    Example:
      ucalc eval budget.yaml
      ucalc eval budget.yaml -m monte-carlo -o report.pdf
      ucalc eval budget.yaml --watch
      ucalc eval budget.yaml --points run.csv
      ucalc eval budgets/ --strict -o results.xml
    """
    from ucalc.cli.output import Destination, is_batch, named_sources, run_all
    from ucalc.evaluation.evaluate import evaluate_job
    from ucalc.evaluation.settings import read_settings
    from ucalc.report.content.budget import evaluation_report
    from ucalc.report.content.budget_table import SORTS, with_sorted_rows
    from ucalc.report.content.document import Report
    from ucalc.schema.fields import keyword

    destination, order = Destination(format, output, force), keyword(loose_text(sort, "--sort"), SORTS)
    settings = read_settings(
        method,
        set,
        data=data,
        points=points,
        k=k,
        probability=probability,
        trials=trials,
        seed=seed,
        jobs=jobs,
        validate=validate,
        strict=strict,
        root=root,
    )

    def evaluate() -> Report:
        sources = named_sources(paths)
        evaluations = [with_sorted_rows(each, order) for each in run_all(sources, evaluate_job, settings)]
        return evaluation_report(evaluations, is_batch(paths, sources), detail)

    if watch:
        from ucalc.cli.watch import watch as keep_evaluating

        keep_evaluating(paths, evaluate, destination)
    return destination.deliver(evaluate())
