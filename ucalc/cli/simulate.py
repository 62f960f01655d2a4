"""`ucalc simulate`."""

from dataclasses import replace
from typing import Annotated

import typer

from ucalc.cli import options as o
from ucalc.cli.streams import progress
from ucalc.text import loose_text


def run(
    file: o.File,
    methods: o.Methods = None,
    runs: Annotated[
        str | None,
        typer.Option("--runs", metavar="N", help="Simulated measurements: 10000, or 1000 with a slow method."),
    ] = None,
    bias: Annotated[
        list[str] | None,
        typer.Option(
            "--bias", metavar="ROW=ERROR", help="Fix the actual error of a Type B row: a value, or a constant's name."
        ),
    ] = None,
    format: o.Format = None,
    output: o.Output = None,
    force: o.Force = False,
    set: o.Set = None,
    data: o.Data = None,
    k: o.K = None,
    probability: o.Probability = None,
    trials: o.Trials = None,
    seed: o.Seed = None,
    jobs: o.Jobs = None,
    root: o.Root = None,
) -> int:
    """Find how often each method's interval covers the true value.

    \b
    Example:
      ucalc simulate budget.yaml -m gum -m grabe --bias 'x.bias=10 µm'
    """
    from ucalc.cli.output import STATUSES, Destination, status_under, study
    from ucalc.evaluation.settings import read_methods, read_settings
    from ucalc.model.overrides import parse_assignment
    from ucalc.report.content.simulation import simulation_report
    from ucalc.schema.fields import whole_number
    from ucalc.studies.simulate import MOST_RUNS, simulate

    destination, names = Destination(format, output, force), read_methods(methods)
    count = None if runs is None else whole_number(1, MOST_RUNS)(loose_text(runs, "--runs"))
    biases = [parse_assignment(text, "--bias") for text in bias or ()]
    settings = read_settings(
        None, set, data=data, k=k, probability=probability, trials=trials, seed=seed, jobs=jobs, root=root
    )
    with progress("runs") as advance:
        report = study(
            file,
            replace(settings, progress=advance),
            lambda job: simulation_report(simulate(job, names, biases, count)),
            runs=None,
            seed=None,
            coverage=[],
        )
    # The requirements are those of the real measurement, and a simulation does not fail by them.
    status = status_under(methods, report.evaluations)
    return destination.deliver(report, STATUSES["ok"] if status == STATUSES["failed"] else status)
