"""`ucalc solve`."""

from typing import Annotated

import typer

from ucalc.cli import options as o

_CLAIM = (
    "y, u(y), U(y), TUR(y), false_accept(y), false_reject(y) or detection_limit(y); then <= or >=, and an amount. "
    "TUR is the test uncertainty ratio."
)


def run(
    file: o.File,
    vary: Annotated[
        list[str], typer.Option("--vary", metavar="NAME=FROM..TO", help="Anything that --set takes, and its range.")
    ],
    until: Annotated[list[str], typer.Option("--until", metavar="CLAIM", help=_CLAIM)],
    whole: Annotated[
        bool, typer.Option("--whole", help="Try only whole numbers, as for a number of readings.")
    ] = False,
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
    root: o.Root = None,
) -> int:
    """Find the value at which a claim about a result becomes true.

    \b
    Example:
      ucalc solve balance.yaml --vary 'R=1 mg..200 g' --until 'U(W) <= 0.1 % of W'
      ucalc solve meter.yaml --vary 'V_S.expanded=0 mV..1 mV' --until 'TUR(E) >= 4'
    """
    from ucalc.cli.output import Destination, study
    from ucalc.diagnostics import error
    from ucalc.evaluation.settings import read_settings
    from ucalc.model.overrides import parse_assignment
    from ucalc.report.content.solve import NO_SOLUTION, solve_report
    from ucalc.studies.claims import ONE_AT_A_TIME
    from ucalc.studies.solve import solve

    if len(until) > 1:
        raise error("invalid-value", "`--until` is given more than once", ONE_AT_A_TIME)
    if len(vary) > 1:
        raise error("invalid-value", "`--vary` is given more than once", "vary one name, and fix the others by `--set`")
    destination, varied = Destination(format, output, force), parse_assignment(vary[0], "--vary")
    settings = read_settings(
        method, set, data=data, points=points, k=k, probability=probability, trials=trials, seed=seed, root=root
    )
    report = study(file, settings, lambda job: solve_report(solve(job, varied, until[0], whole)), **NO_SOLUTION)
    return destination.deliver(report)
