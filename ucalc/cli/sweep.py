"""`ucalc sweep`."""

from typing import Annotated

import typer

from ucalc.cli import options as o

_MOST_STEPS = 100_000


def run(
    file: o.File,
    vary: Annotated[
        list[str],
        typer.Option(
            "--vary", metavar="NAME=FROM..TO", help="An input or a constant, and its range. Several move together."
        ),
    ],
    steps: Annotated[
        int,
        typer.Option("--steps", metavar="N", min=2, max=_MOST_STEPS, help="The number of values, both ends included."),
    ] = 11,
    log: Annotated[bool, typer.Option("--log", help="Space the values logarithmically.")] = False,
    method: o.Method = None,
    format: o.Format = None,
    output: o.Output = None,
    force: o.Force = False,
    set: o.Set = None,
    data: o.Data = None,
    k: o.K = None,
    probability: o.Probability = None,
    trials: o.Trials = None,
    seed: o.Seed = None,
    root: o.Root = None,
) -> int:
    """Show U across a range, with formulas that cover it.

    The formulas can serve as a calibration and measurement capability (CMC).

    \b
    Example:
      ucalc sweep budget.yaml --vary 'L=1 mm..100 mm'
      ucalc sweep budget.yaml --vary 'V_S=1 V..10 V' --vary 'V_i=1 V..10 V'
    """
    from ucalc.cli.output import Destination, study
    from ucalc.evaluation.settings import read_settings
    from ucalc.model.overrides import parse_assignment
    from ucalc.report.content.sweep import sweep_report
    from ucalc.studies.sweep import sweep

    destination, varied = Destination(format, output, force), [parse_assignment(text, "--vary") for text in vary]
    settings = read_settings(method, set, data=data, k=k, probability=probability, trials=trials, seed=seed, root=root)
    return destination.deliver(study(file, settings, lambda job: sweep_report(sweep(job, varied, steps, log)), cmc=[]))
