"""`ucalc region`."""

from pathlib import Path
from typing import Annotated

import typer

from ucalc.cli import options as o
from ucalc.diagnostics import error, quoted
from ucalc.text import loose_text


def run(
    file: o.File,
    first: Annotated[str, typer.Argument(metavar="Y1", help="The output along the x axis.")],
    second: Annotated[str, typer.Argument(metavar="Y2", help="The output along the y axis.")],
    plot: Annotated[
        Path | None, typer.Option("--plot", metavar="FILE", help="Draw the region to a .svg or .png file.")
    ] = None,
    point: Annotated[
        str | None, typer.Option("--point", metavar="LABEL", help="Which point, where there are several.")
    ] = None,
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
    """Give the joint region of two outputs.

    \b
    Example:
      ucalc region impedance.yaml R X --plot region.svg
    """
    from ucalc.cli.output import Destination, protect, study
    from ucalc.cli.saving import save
    from ucalc.evaluation.guard import guarded
    from ucalc.evaluation.settings import read_settings
    from ucalc.report.content.document import PlaneChart
    from ucalc.report.content.region import region_report
    from ucalc.report.formats.registry import load
    from ucalc.studies.region import region

    destination, kind = Destination(format, output, force), plot.suffix.lower()[1:] if plot else "svg"
    if kind not in ("svg", "png"):
        raise error("output", f"{quoted(plot)} is not a picture's name", "end it in `.svg` or `.png`")
    names = loose_text(first, "--Y1"), loose_text(second, "--Y2")
    label = None if point is None else loose_text(point, "--point")
    report = study(
        file,
        read_settings(method, set, data=data, k=k, probability=probability, trials=trials, seed=seed, root=root),
        lambda job: region_report(region(job, names, label)),
        ellipse_factor=None,
        box_factor=None,
        polygon=None,
        outline=None,
    )
    chart = next((block for block in report.blocks("screen") if isinstance(block, PlaneChart)), None)
    if plot and chart:
        protect(plot, report.evaluations)
        charts = load("charts", "`--plot`")
        save(plot, guarded(str(file), lambda: charts.picture(chart, kind)))
        report = report._replace(diagnostics=[*report.diagnostics, *charts.glyph_warnings([chart])])
    return destination.deliver(report)
